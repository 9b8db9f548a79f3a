"""What sums, products, maxima and quantifiers mean."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from verify.elaborate import sets
from verify.elaborate.values import (
    Element,
    Elements,
    Family,
    Meaningless,
    Numbers,
    Scalar,
    Value,
    Vector,
    is_integer,
    value_of,
)
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Lambda, Ref, Symbol, Term, apply, conjunction, fresh, number
from verify.logic.theory import Plan
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def over_set(op: str, holder: Numbers, body: Callable[[Term], Term], name: str = "t") -> Bind:
    if holder.limits is None or not holder.integers:
        raise Meaningless("the set is not known to be a finite set of integers")
    index = fresh(name)
    return Bind(op, index, *holder.limits, holder.also(Ref(index)), body(Ref(index)))


@dataclass(frozen=True)
class Domain:
    """What a variable runs over. Each use gets a variable of its own."""

    scope: Scope
    name: Name
    holder: Numbers | Elements
    conditions: tuple[Node, ...] = ()

    def at(self, value: Term) -> Scope:
        kind = Element if isinstance(self.holder, Elements) else Scalar
        return self.scope.binding({sets.bound_key(self.scope, self.name): kind(value)})

    def bind(self, op: str, body: Callable[[Scope], Term]) -> Bind:
        if isinstance(self.holder, Elements):
            variable, limits, guard = fresh(self.name.text, "element"), (None, None), TRUE
        elif self.holder.limits is None:
            raise Meaningless(f"{to_tex(self.name)} does not run over a finite set of integers")
        else:
            variable = fresh(self.name.text)
            limits, guard = self.holder.limits, self.holder.also(Ref(variable))  # type: ignore[assignment]
        inner = self.at(Ref(variable))
        return Bind(
            op, variable, *limits, conjunction(guard, *map(inner.condition, self.conditions)), body(inner)
        )


def domain(scope: Scope, below: Sequence[Node], above: Node | None = None, counting: bool = True) -> Domain:
    """With `counting`, a variable in an interval runs over its integers, as in a sum."""
    first, *conditions = below
    holder: Value
    match first:
        case Op("=", (Name() as name, start)) if above is not None:
            holder = _counted(scope.number(start), scope.number(above))
        case _ if above is not None:
            raise Meaningless("an upper limit needs a lower one of the form `t = 1`")
        case Op("=", (Name() as name, Op("tuple", members))):
            holder = sets.counted(scope, members)
        case Op("in", (Name() as name, node)):
            holder = scope.set(node)
            interval = isinstance(node, Op) and node.op in ("closed", "open-closed", "closed-open", "tuple")
            if isinstance(holder, Numbers) and not holder.integers:
                constant = holder.limits is not None and all(
                    isinstance(end, terms.Const) for end in holder.limits
                )
                if not interval or (constant and not counting):
                    raise Meaningless(f"{to_tex(node)} is not known to hold only integers")
        case Op("and", (Op("<" | "<=", (low, Name() as name)), Op("<" | "<=", (middle, high)))) if (
            name == middle
        ):
            limits = _counted(scope.number(low), scope.number(high)).limits
            holder, conditions = Numbers(limits=limits), [first, *conditions]
        case Name() as name:
            holder = _usual_range(scope, name)
        case Op("<" | "<=" | ">" | ">=" | "!=", (Name() as name, _)):
            holder, conditions = _with_end(scope, _usual_range(scope, name), first), [first, *conditions]
        case _:
            raise Meaningless(f"the prover has no meaning for the range {to_tex(first)}")
    if not isinstance(holder, Numbers | Elements) or any(isinstance(part, Name) for part in conditions):
        raise Meaningless(f"{to_tex(name)} must be one variable that runs over integers or elements")
    declared = scope.vocabulary.find(name) or Symbol("")
    if isinstance(holder, Numbers) and not (
        counting or holder.integers or (declared in scope.vocabulary.variables and declared.sort == "int")
    ):
        raise Meaningless(f"{to_tex(name)} runs over a continuum")
    return Domain(scope, name, holder, tuple(conditions))


def _counted(low: Term, high: Term) -> Numbers:
    if not (is_integer(low) and is_integer(high)):
        raise Meaningless("the limits of an index must be declared integers")
    return Numbers(limits=(low, high), integers=True)


def _with_end(scope: Scope, usual: Value, bound: Node) -> Value:
    """`t < n` takes the place of the usual range's upper end, and `t > n` of its lower one."""
    if (
        not isinstance(usual, Numbers)
        or usual.limits is None
        or not isinstance(bound, Op)
        or bound.op == "!="
    ):
        return usual
    (low, high), end = usual.limits, scope.number(bound.args[1])
    limits = _counted(*((low, end) if bound.op[0] == "<" else (end, high))).limits
    return Numbers(usual.also, limits, usual.integers)


def _usual_range(scope: Scope, name: Name) -> Value:
    vocabulary = scope.vocabulary
    if (symbol := vocabulary.find(name)) in vocabulary.variables and (
        usual := vocabulary.variables[symbol][1]
    ):
        return scope.home.set(usual)
    raise Meaningless(f"nothing says what {to_tex(name)} runs over")


def quantified(scope: Scope, op: str, binders: Sequence[Node], body: Node) -> Term:
    return domain(scope, binders, counting=False).bind(op, lambda inner: inner.condition(body))


def meaning(scope: Scope, node: Node, constraints: Sequence[Node] = ()) -> Value:
    if not isinstance(node, Big):
        raise Meaningless(f"{to_tex(node)} is no maximum or minimum")
    op = {"sup": "max", "inf": "min"}.get(node.op, node.op)
    if op not in ("sum", "prod", "max", "min", "argmax", "argmin"):
        raise Meaningless(f"the prover has no meaning for `{node.op}`")
    if not node.below:
        return _without_range(scope, op, node)
    if op == "max" and (plan := maximising_plan(scope, node, constraints)) is not None:
        return Scalar(plan[1])
    over = domain(scope, (*node.below, *constraints), node.above, counting=op in ("sum", "prod"))
    if op in ("sum", "prod"):
        if isinstance(over.holder, Elements):
            raise Meaningless("the set of elements need not be finite")
        if op == "sum" and isinstance(sample := over.at(Ref(fresh("t"))).value(node.body), Vector):
            return Vector(
                lambda i: over.bind("sum", lambda inner: inner.expecting(node.body, Vector).at(i)),
                sample.transposed,
            )
        return Scalar(over.bind(op, lambda inner: inner.number(node.body)))
    if node.op in ("sup", "inf") and isinstance(over.holder, Elements):
        raise Meaningless("a supremum need not be attained")
    sign: Callable[[Term], Term] = terms.negative if op.endswith("min") else lambda term: term
    best = over.bind("argmax", lambda inner: sign(inner.number(node.body)))
    if op.startswith("arg"):
        return Element(best) if isinstance(over.holder, Elements) else Scalar(best)
    return Scalar(over.at(best).number(node.body))


def _without_range(scope: Scope, op: str, node: Big) -> Value:
    if op in ("max", "min"):
        sign: Callable[[Term], Term] = terms.negative if op == "min" else lambda term: term
        holder = sets.numbers(scope, node.body)
        return Scalar(over_set("argmax", holder, sign))
    vocabulary = scope.vocabulary
    constant = all(
        not part.below and vocabulary.find(part) not in vocabulary.variables for part in _names(node.body)
    )
    if op != "sum" or not constant or vocabulary.open:
        raise Meaningless(f"nothing says what {to_tex(node)} runs over")
    count = fresh("\\text{terms}")
    vocabulary.doubts[count] = "a sum has no range"
    return Scalar(Bind("sum", fresh("t"), number(1), Ref(count), TRUE, scope.number(node.body)))


def _names(node: Node) -> list[Name]:
    return [part for part in walk(node) if isinstance(part, Name)]


def maximising_plan(scope: Scope, node: Big, constraints: Sequence[Node]) -> tuple[Family, Term] | None:
    r"""For a maximum over `(x_1, \dots, x_T)` in a power of the elements: a maximiser, and the maximum."""
    match node.below:
        case (
            Op(
                "in",
                (
                    Op("tuple", (Name(text, (one,)), Name("\\dots"), Name(same, (last,)))),
                    Op("pow", (holder, power)),
                ),
            ),
        ):
            fits = text == same and last == power and scope.number(one) == number(1)
        case _:
            return None
    if (
        not fits
        or not isinstance(scope.set(holder), Elements)
        or not is_integer(length := scope.number(last))
    ):
        raise Meaningless(f"the prover has no meaning for the range of {to_tex(node)}")
    key = (node, tuple(constraints), scope.local)
    if scope.bound or scope.draw:
        raise Meaningless("a maximum over whole plans cannot stand inside another operator")
    if key not in scope.vocabulary.plans:
        symbol = Symbol(f"{text}^\\circ", "element", "outcome", fresh(text).serial)
        inner = scope.binding({(text, 1): Family(lambda t: value_of(symbol, t))})
        objective, constraint = inner.number(node.body), conjunction(*map(inner.condition, constraints))
        if any(
            part in scope.vocabulary.variables
            for part in terms.free_symbols(apply("add", objective, constraint))
        ):
            raise Meaningless("a maximum over whole plans cannot depend on a free variable")
        if constraint != TRUE or (at := _round_by_round(symbol, objective, length)) is None:
            scope.vocabulary.theory.plans.append(Plan(symbol, length, objective, constraint))
            at = lambda t: Ref(symbol, (t,))  # noqa: E731
        family = Family(lambda t: Element(at(t)))
        scope.vocabulary.plans[key] = family, scope.binding({(text, 1): family}).number(node.body)
    return scope.vocabulary.plans[key]


def _round_by_round(plan: Symbol, objective: Term, length: Term) -> Callable[[Term], Term] | None:
    """A sum with one term for each round is largest where each term is."""
    if not isinstance(objective, Bind) or (objective.op, objective.low, objective.high) != (
        "sum",
        number(1),
        length,
    ):
        return None
    uses = [part for part in terms.walk(objective) if isinstance(part, Ref) and part.symbol == plan]
    if objective.guard != TRUE or any(use.args != (Ref(objective.variable),) for use in uses):
        return None

    def at(time: Term) -> Term:
        choice = fresh("x", "element")
        values = {objective.variable: Lambda((), time), plan: Lambda((fresh("t"),), Ref(choice))}
        return Bind("argmax", choice, None, None, TRUE, terms.substitute(objective.body, values))

    return at
