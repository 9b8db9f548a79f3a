"""What the variables of a sum, an extremum or a quantifier run over."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, TypeAlias

from verify.elaborate.binders import Variable, binder_of
from verify.elaborate.customs import gradient_of
from verify.elaborate.findings import Position
from verify.elaborate.kinds import form_of
from verify.elaborate.memberships import is_continuum
from verify.elaborate.points import over, space_of, whole
from verify.elaborate.uses import INTERVALS
from verify.elaborate.values import Element, Meaningless, Numbers, Point, Scalar, Set, Value, is_integer
from verify.elaborate.vocabulary import base_of, bound_key
from verify.logic.terms import (
    TRUE,
    Bind,
    Binder,
    Const,
    Ref,
    Term,
    apply,
    between,
    conjunction,
    conjuncts,
    number,
)
from verify.syntax.binding import bound_names, free_names, shifted, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

#: In a `sum` every variable counts. With no range, a variable of an `extremum` has that of the sums.
Use: TypeAlias = Literal["sum", "extremum", "quantifier", "assumption"]
_BINDING = ("forall", "exists", "such")
_BIG: tuple[Use, ...] = ("sum", "extremum")


@dataclass(frozen=True)
class Domain:
    """Variables with their sets, and conditions on them. Each use gets variables of its own."""

    scope: Scope
    variables: tuple[tuple[Name, Set], ...]
    conditions: tuple[Node, ...] = ()
    #: The variables' sets as the text has them.
    written: tuple[Node | None, ...] = ()

    @property
    def holder(self) -> Set:
        return self.variables[0][1]

    def at(self, value: Term | Point) -> Scope:
        """The scope in which the first variable has this value."""
        if isinstance(value, Term):
            value = Element(value) if space_of(self.holder).sort == "element" else Scalar(value)
        return self.scope.binding({bound_key(self.variables[0][0]): value})

    def rest(self, value: Term | Point) -> Domain:
        return Domain(self.at(value), self.variables[1:], self.conditions)

    def bind(self, op: Binder, body: Callable[[Scope], Term]) -> Bind:
        name, holder = self.variables[0]
        guards: list[Term] = []

        def inside(point: Point) -> Term:
            if len(self.variables) > 1:
                return self.rest(point).bind(op, body)
            guards.extend(map(self.at(point).condition, self.conditions))
            return body(self.at(point))

        made = over(op, holder, inside, name.text)
        return _tightened(replace(made, guard=conjunction(made.guard, *guards)))


def _tightened(made: Bind) -> Bind:
    """With what its guard says of its ends moved into the limits, and nothing said twice."""
    parts = list(dict.fromkeys(conjuncts(made.guard)))
    index, low, high = Ref(made.variable), made.low, made.high
    if made.variable.sort == "int" and low is not None and high is not None:
        after, before = apply("<", low, index), apply("<", index, high)
        made = replace(
            made,
            low=_moved(low, 1) if after in parts else low,
            high=_moved(high, -1) if before in parts else high,
        )
        implied = {after, before, *conjuncts(between(low, index, high))}
        parts = [part for part in parts if part not in implied]
    return replace(made, guard=conjunction(*parts))


def _moved(end: Term, step: int) -> Term:
    return Const(end.value + step) if isinstance(end, Const) else apply("add", end, number(step))


def domain(scope: Scope, below: Sequence[Node], above: Node | None, body: Node, use: Use) -> Domain:
    if (binder := binder_of(below, above, big=use in _BIG)) is None:
        raise Meaningless(f"the prover has no meaning for the range {to_tex(below[0])}")
    for variable in (variable for variable in binder.variables if variable.name.below):
        _refuse_other_members(variable.name, body)
    if use in _BIG:
        _refuse_second_index(scope, below[0])
    variables = tuple(
        (variable.name, _holder(scope, variable, binder.conditions, body, use))
        for variable in binder.variables
    )
    return Domain(
        scope, variables, binder.conditions, tuple(variable.holder for variable in binder.variables)
    )


def _refuse_second_index(scope: Scope, first: Node) -> None:
    """Below a sum, `i < j` runs over pairs, unless `j` has a value already."""
    match first:
        case Op("<" | "<=" | ">" | ">=" | "!=", (Name(), Name("i" | "j" | "k" | "l", ()) as other)):
            vocabulary = scope.vocabulary
            known = (
                vocabulary.properties.get(form_of(other)) or vocabulary.find(other) or scope.defines(other)
            )
            if not known and bound_key(other) not in scope.bound and (other.text in "ij" or first.op == "!="):
                raise Meaningless(f"two readings: {to_tex(first)} binds one index, or both")


def _refuse_other_members(name: Name, body: Node) -> None:
    """Under "for all x_1", an `x_i` may or may not be that one."""
    inner = {n for node in walk(body) if isinstance(node, Big) for n in bound_names(node.below)}
    inner |= {
        n
        for node in walk(body)
        if isinstance(node, Op) and node.op in _BINDING
        for n in bound_names(node.args[:1])
    }
    if not inner.isdisjoint(free_names(name) - {name}):
        raise Meaningless(f"{to_tex(name)} is bound as a whole sequence, and only its members can be")
    for other in (node for node in walk(body) if isinstance(node, Name) and node.text == name.text):
        literal = all((shifted(part) or (part,))[0] is None for part in (*other.below, *name.below))
        if other != name and len(other.below) == len(name.below) and not literal:
            raise Meaningless(f"{to_tex(name)} is bound, and {to_tex(other)} may be the same")


def _holder(scope: Scope, variable: Variable, conditions: Sequence[Node], body: Node, use: Use) -> Set:
    vocabulary, name = scope.vocabulary, variable.name
    kind = vocabulary.bound_kind(body, name)
    counts = use == "sum" or (kind.shape == "number" and kind.sort != "real")
    if variable.holder is not None:
        holder = scope.set(variable.holder)
        interval = isinstance(variable.holder, Op) and variable.holder.op in INTERVALS
        if (
            isinstance(holder, Numbers)
            and interval
            and counts
            and (use == "sum" or not is_continuum(variable.holder))
        ):
            return replace(holder, integers=True)
        return holder
    symbol = vocabulary.find(name)
    declared = symbol and vocabulary.variables.get(symbol)
    usual = scope.home.set(declared[1]) if declared and declared[1] else None
    if usual is None and (region := _domain_of_argument(scope, variable, body)) is not None:
        return region
    if kind.shape != "number":
        if variable.low is not None and variable.high is not None:
            raise Meaningless(f"{to_tex(name)} is no number, and stands between two ends")
        return usual or whole(scope.space(kind))
    low, high = (scope.number(end) if end else None for end in (variable.low, variable.high))
    if counts and (low is None or high is None):
        first, last = _usual_ends(scope, variable, usual, conditions, body, use)
        low, high = low or first, high or last
    return _between(low, high, counts) if counts or low or high else usual or Numbers()


def _domain_of_argument(scope: Scope, variable: Variable, body: Node) -> Set | None:
    """With no range, the argument of a function runs over the function's domain."""
    domains = scope.vocabulary.domains
    if not domains or variable.low is not None or variable.high is not None:
        return None
    heads = (node.head for node in walk(body) if isinstance(node, Call) and node.args == (variable.name,))
    found = {domains[text] for head in heads if (text := (gradient_of(head) or head).text) in domains}
    if len(found) > 1:
        raise Meaningless(f"{to_tex(variable.name)} has no range, and its functions differ in their domains")
    return scope.set(found.pop()) if found else None


def _between(low: Term | None, high: Term | None, integers: bool) -> Numbers:
    if integers and low is not None and high is not None:
        first = low if is_integer(low) else apply("ceil", low)
        return Numbers(limits=(first, high if is_integer(high) else apply("floor", high)), integers=True)

    def also(value: Term) -> Term:
        above = TRUE if low is None else apply("<=", low, value)
        return conjunction(above, TRUE if high is None else apply("<=", value, high))

    return Numbers(also, integers=integers)


def _usual_ends(
    scope: Scope, variable: Variable, usual: Value | None, conditions: Sequence[Node], body: Node, use: Use
) -> tuple[Term | None, Term | None]:
    """The ends that an index has where the text gives none."""
    vocabulary, name = scope.vocabulary, variable.name
    if isinstance(usual, Numbers) and usual.limits is not None and usual.also(number(1)) == TRUE:
        return usual.limits
    if usual is not None:
        raise Meaningless(f"the usual range of {to_tex(name)} is no interval of integers")
    if use not in _BIG and (variable.low is not None or _has_own_range(variable, conditions, body)):
        return None, None
    if (size := _coordinates(scope, name, body)) is not None:
        return number(1), size
    if use in _BIG and name in vocabulary.usual:
        elsewhere = scope.set(vocabulary.usual[name])
        if isinstance(elsewhere, Numbers) and elsewhere.limits and elsewhere.also(number(1)) == TRUE:
            vocabulary.note(f"where {name.text} has no range, it runs over {to_tex(vocabulary.usual[name])}")
            return elsewhere.limits
    if variable.low is not None:
        return None, None
    first = _first_index(scope, name, body, use)
    if use in _BIG and first == 0:
        raise Meaningless(f"two readings: {name.text} starts at 0, or at 1")
    vocabulary.note(f"where {name.text} has no first value, it is an integer from {first} on")
    return number(first), None


def _has_own_range(variable: Variable, conditions: Sequence[Node], body: Node) -> bool:
    """Does a condition say more of it than its upper end? Then no convention may narrow it."""
    premise = body.args[:1] if isinstance(body, Op) and body.op == "implies" else ()
    speaking = [part for part in (*conditions, *premise) if variable.name in _outside_subscripts(part)]
    return len(speaking) > (variable.high is not None)


def _outside_subscripts(node: Node) -> Iterator[Name]:
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Op):
        for arg in node.args:
            yield from _outside_subscripts(arg)


def _coordinates(scope: Scope, index: Name, body: Node) -> Term | None:
    """The dimension of the vectors whose coordinates the index numbers, if they have one."""
    vocabulary, sizes = scope.vocabulary, set()
    for name in (node for node in walk(scope.indexed(body)) if isinstance(node, Name)):
        if name.below[-1:] == (index,) and not vocabulary.is_vector(name):
            bound = scope.bound.get((base_of(name), 0)) or scope.bound.get((base_of(name), 1))
            if len(name.below) == 1 and (size := getattr(bound, "dimension", None)) is not None:
                sizes.add(size)
            elif (kind := vocabulary.whole_vector(vocabulary.key(name))) is not None:
                sizes.add(scope.dimension(kind))
    return sizes.pop() if len(sizes) == 1 else None


def _first_index(scope: Scope, index: Name, body: Node, use: Use) -> int:
    """The least value at which no sequence is read before its start: 0 if the text has one start so, or 1."""
    while isinstance(body, Op) and body.op == "forall":
        body = body.args[-1]
    body = scope.indexed(body)
    uses = list(_shifts(index, body))
    if use == "assumption" and isinstance(body, Op) and body.op in ("=", ":=", "gets", "in"):
        given_apart = {(position, 0) for position, _ in _shifts(index, body.args[0])}  # as `z_0` may be
        uses = [each for each in uses if each not in given_apart]
    firsts = scope.vocabulary.firsts
    start = 0 if any(firsts.get(position, 1) <= 0 for position, _ in uses) else 1
    return max([start, *(min(max(firsts.get(position, start), 0), 1) - shift for position, shift in uses)])


def _shifts(index: Name, tree: Node) -> Iterator[tuple[Position, int]]:
    if index not in free_names(tree):
        return
    for node in walk(tree):
        name = node.head if isinstance(node, Call) else node
        parts = [(-1, node.args[0])] if isinstance(node, Call) and len(node.args) == 1 else []
        for place, part in enumerate(node.below) if isinstance(node, Name) else parts:
            letter, shift = shifted(part) or (None, 0)
            if letter == index and isinstance(name, Name):
                yield Position(base_of(name), place), shift
