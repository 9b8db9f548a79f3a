"""What writers take for granted. Only steps get it, never a statement, and it is shown as a premise."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction

from verify.elaborate.binders import binder_of
from verify.elaborate.customs import gradient_of
from verify.structure.setting.equations import equation_of
from verify.structure.setting.mentions import Key, declared_by, indexes_in, key_of, names_in
from verify.syntax.binding import walk
from verify.syntax.properties import is_, said
from verify.syntax.tree import CONSTANTS, Big, Call, Name, Node, Number, Op

_BEST = Name("x^*")
_MODULI = ("smooth", "lipschitz", "strongly convex", "lipschitz gradient")


def _factors(node: Node) -> Iterator[Name]:
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Op) and node.op in ("mul", "div", "root", "pow"):
        for part in node.args if node.op in ("mul", "div") else node.args[:1]:
            yield from _factors(part)


def _positive_by_custom(node: Node) -> Iterator[Name]:
    if (fact := said(node)) and fact.property in _MODULI:
        yield from (name for parameter in fact.parameters[:1] for name in _factors(parameter))
    elif isinstance(node, Op) and node.op in ("div", "root", "ln", "log"):
        yield from _factors(node.args[node.op == "div"])


def _through(name: Name, facts: Iterable[Node]) -> Iterator[Name]:
    """The factors of the value that a fact gives to a name; and the name, unless it may be negative."""
    equations = (equation for fact in facts if (equation := equation_of(fact)))
    values = [equation.right for equation in equations if key_of(equation.head) == key_of(name)]
    yield from _factors(values[-1]) if values else ()
    is_root = any(isinstance(value, Op) and value.op == "root" for value in values[-1:])
    yield from [name] if not values or (is_root and not name.below) else ()


def customary_signs(stated: Sequence[Node], used: Sequence[Node], facts: Sequence[Node]) -> list[Node]:
    """`x > 0` for each modulus, and each factor that the claim divides by, to which no fact gives a range."""
    ranged = {key_of(name) for fact in facts for name in declared_by(fact) if _is_range(fact)}
    free = {key_of(name) for name in names_in(*stated) - CONSTANTS} - ranged
    tuned = {key_of(equation.head) for fact in facts if (equation := equation_of(fact))}
    names = [name for tree in stated for node in walk(tree) for name in _positive_by_custom(node)]
    names += [
        x for tree in used for node in walk(tree) for x in _positive_by_custom(node) if key_of(x) in tuned
    ]
    found: dict[Node, None] = {}
    for name in (factor for each in dict.fromkeys(names) for factor in _through(each, facts)):
        sign: Node = Op(">", (name, Number(Fraction(0))))
        for index in indexes_in(name):
            sign = Op("forall", (index, sign))
        if key_of(name) in free:
            found[sign] = None
    small = (name for tree in stated for name in _below_one(tree) if key_of(name) in free and not name.below)
    return [*found, *(Op("<", (name, Number(Fraction(1)))) for name in dict.fromkeys(small))]


def _below_one(tree: Node) -> Iterator[Name]:
    r"""The `\delta` of `\log(1/\delta)` under a root."""
    roots = (node for node in walk(tree) if isinstance(node, Op) and node.op == "root")
    for node in (node for root in roots for node in walk(root)):
        match node:
            case Op("log" | "ln", (Op("div", (Number(one), Name() as name)),)) if one == 1:
                yield name


def summed_signs(stated: Sequence[Node], ranged: Collection[Key]) -> list[Node]:
    """The members of a sequence that a sum of the claim divides by are positive, over that sum's range."""
    found: list[Node] = []
    for node in (
        node for tree in stated for node in walk(tree) if isinstance(node, Big) and node.op == "sum"
    ):
        binder = binder_of(node.below, node.above) if node.below else None
        if binder is None or binder.conditions or len(binder.variables) != 1:
            continue
        index, holder, *_ = binder.variables[0]
        match node.body:
            case Op("div", (_, below)) if holder is not None:
                members = (
                    name for name in _factors(below) if name.below == (index,) and key_of(name) not in ranged
                )
                over = Op("in", (index, holder))
                found += (Op("forall", (over, Op(">", (x, Number(Fraction(0)))))) for x in members)
    return found


def customary_facts(written: Sequence[Node], facts: Sequence[Node], *, has_subgradients: bool) -> list[Node]:
    """What the notation presupposes of a gradient, a projection, and a starred point."""
    nodes = [node for tree in (*written, *facts) for node in walk(tree)]
    calls = [node for node in nodes if isinstance(node, Call)]
    properties = (fact for tree in facts if (fact := said(tree)) and isinstance(fact.subject, Name))
    convex = [fact for fact in properties if fact.property in ("convex", "strongly convex")]
    differentiated = () if has_subgradients else {gradient_of(call.head) for call in calls}
    found: list[Node] = [
        is_(fact.subject, "differentiable", *([Op("on", (fact.on,))] if fact.on else ()))
        for fact in convex
        if fact.subject in differentiated and not indexes_in(fact.subject)
    ]
    valued = {call.head for call in calls if call.args == (_BEST,) and not gradient_of(call.head)}
    if len(valued) == 1 and not any(_BEST in _subjects(fact) for fact in facts):
        objectives = (fact for fact in convex if fact.subject in valued and not indexes_in(fact.subject))
        found += (is_(_BEST, "minimiser", x.subject, *filter(None, [x.on])) for x in objectives)
    return [tree for tree in dict.fromkeys((*found, *_of_projections(nodes))) if tree not in facts]


def _of_projections(nodes: Sequence[Node]) -> Iterator[Node]:
    """The set is closed, and iterates that are projected onto it start in it."""
    for node in nodes:
        match node:
            case Op("project", (Name() as region, _)):
                yield is_(region, "closed")
            case Op("=" | ":=" | "gets", (Name(text, (Op("add"),)), Op("project", (region, _)))):
                zeroth, first = (Name(text, (Number(Fraction(k)),)) for k in (0, 1))
                yield Op("in", (zeroth if zeroth in nodes else first, region))


def _subjects(fact: Node) -> set[Name]:
    equation = equation_of(fact)
    return {equation.head} if equation else declared_by(fact)


def _is_range(fact: Node) -> bool:
    """Does it bear on a sign? Being an integer does not, nor a limit such as `d` in `f(x) \\le d`."""
    match fact:
        case Op("<" | "<=", (Name(), Number(limit))) | Op(">" | ">=", (Number(limit), Name())):
            return not limit
        case Op("<" | "<=" | ">" | ">=", (left, right)):
            return not (names_in(left) and names_in(right))
        case Op("in", (_, Op("integers", (_, Name("\\text{any}"))))) | Op("is", _):
            return False
    return True
