"""What a set means: a condition on its members, with limits where it is finite."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING

from verify.elaborate import calculus
from verify.elaborate.customs import simplex_size
from verify.elaborate.domains import Domain, domain
from verify.elaborate.kinds import form_of
from verify.elaborate.memberships import has_two_sides, holds_infinity
from verify.elaborate.points import (
    difference,
    each_coordinate,
    over,
    over_coordinates,
    space_of,
    whole,
)
from verify.elaborate.set_operations import combined, narrowed
from verify.elaborate.values import (
    Box,
    Element,
    Meaningless,
    Numbers,
    Point,
    Region,
    Scalar,
    Set,
    Space,
    Vector,
    as_number,
    as_point,
    is_integer,
)
from verify.elaborate.vocabulary import base_of
from verify.logic.terms import FALSE, TRUE, Const, Relation, Term, apply, conjunction, minus, number
from verify.syntax.binding import free_names, shifted, walk
from verify.syntax.printer import to_tex
from verify.syntax.runs import counts_down
from verify.syntax.tree import DOTS, INFINITIES, INFINITY, Big, Call, Name, Node, Number, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

SET_OPERATORS = (
    "closed",
    "open-closed",
    "closed-open",
    "set",
    "such",
    "cap",
    "cup",
    "setminus",
    "reals",
    "integers",
)
EMPTY = Name("\\varnothing")
_NATURALS = {r"\mathbb{N}": 0, r"\mathbb{N}^+": 1, r"\mathbb{N}^*": 1}
_INTERVALS: dict[str, tuple[Relation, Relation]] = {
    "closed": ("<=", "<="),
    "open-closed": ("<", "<="),
    "closed-open": ("<=", "<"),
    "tuple": ("<", "<"),
}


def is_set(scope: Scope, node: Node) -> bool:
    """Is the tree a set wherever it stands? `[n]`, `(a, b)` and the empty set's sign need not be."""
    if isinstance(node, Op):
        return node.op in SET_OPERATORS or (node.op == "pow" and is_set(scope, node.args[0]))
    if not isinstance(node, Name):
        return False
    bodies = (d.body for d in scope.definitions(base_of(node)) if len(d.head.below) == len(node.below))
    body = next(bodies, None)
    inferred = scope.vocabulary.kind_of(node).shape == "set"
    return inferred or node in scope.vocabulary.sets or (isinstance(body, Op) and is_set(scope, body))


def numbers(scope: Scope, node: Node) -> Numbers:
    if not isinstance(value := meaning(scope, node), Numbers):
        raise Meaningless(f"{to_tex(node)} is not known to be a set of numbers")
    return value


def meaning(scope: Scope, node: Node) -> Set:
    if node == EMPTY:
        return Numbers(lambda _: FALSE, (number(1), number(0)), integers=True)
    if isinstance(node, Name) and node.text in _NATURALS and node.below in ((), (Number(Fraction(0)),)):
        return Numbers(lambda value: apply("<=", number(_NATURALS[node.text]), value), integers=True)
    if (size := simplex_size(node)) is not None and not scope.definitions(r"\Delta"):
        scope.vocabulary.note(f"{to_tex(node)} is the set of probability vectors of dimension {to_tex(size)}")
        return simplex(_dimension(scope, size))
    if isinstance(node, Big) and node.op in ("argmax", "argmin") and node.below:
        return _optimisers(node, domain(scope, node.below, node.above, node.body, "extremum"))
    if isinstance(node, Op):
        if holds_infinity(node):
            raise Meaningless(f"{to_tex(node)} holds infinity, which is no number")
        if (found := _written(scope, node) or _built(scope, node)) is None:
            raise Meaningless(f"the prover has no meaning for the set {to_tex(node)}")
        return found
    if not isinstance(value := scope.value(node), Set):
        raise Meaningless(f"nothing is known of the set {to_tex(node)}")
    return value


def _written(scope: Scope, node: Op) -> Set | None:
    match node.op, node.args:
        case "range", (last,):
            return _integers(number(1), scope.number(last))
        case op, (low, high) if op in _INTERVALS:
            return _interval(scope, op, low, high)
        case "set", (high, Name(r"\dots"), low) if counts_down(high, low):
            return counted(scope, (low, DOTS, high))
        case "set" | "list", members if DOTS in members:
            return counted(scope, members)
        case "set", members:
            return _listed([as_point(scope.value(member)) for member in members])
        case "reals" | "integers", (size, Name(sign)):
            side = _signed(node.op, sign)
            return side if size == Number(Fraction(1)) else Box(side, _dimension(scope, size))
        case "pow", (side, size):
            return Box(numbers(scope, side), _dimension(scope, size))
    return None


def _built(scope: Scope, node: Op) -> Set | None:
    match node.op, node.args:
        case "such", (Op("in", (Name(), _)) | Name() as first, *conditions):
            return _such(scope, node, first, conditions)
        case "cap" | "cup" | "setminus", parts:
            return reduce(lambda one, other: combined(node.op, one, other), map(scope.set, parts))
        case "partial", (Call(function, (point,)),):
            return subdifferential(scope, function, point)
    return None


def _dimension(scope: Scope, size: Node) -> Term:
    if has_two_sides(size):
        raise Meaningless("matrices have no meaning here")
    if not is_integer(dimension := scope.number(size)):
        raise Meaningless(f"the dimension {to_tex(size)} must be an integer")
    return dimension


def simplex(dimension: Term) -> Region:
    def holds(point: Point) -> Term:
        assert isinstance(point, Vector)
        signs = each_coordinate(dimension, lambda i: apply("<=", number(0), point.at(i)))
        return conjunction(signs, apply("=", over_coordinates("sum", dimension, point.at), number(1)))

    return Region(Space("vector", dimension), holds)


def subdifferential(scope: Scope, name: Node, at: Node) -> Region:
    function, centre = calculus.located(calculus.function_of(scope, name), scope.value(at))
    space = space_of(centre)

    def holds(slope: Point) -> Term:
        def below(point: Point) -> Term:
            rise = calculus.inner_product(slope, difference(point, centre))
            return apply(
                "<=", apply("add", as_number(function.at(centre)), rise), as_number(function.at(point))
            )

        return over("forall", function.domain or whole(space), below, "y")

    return Region(space, holds)


def _optimisers(node: Big, among: Domain) -> Set:
    if len(among.variables) > 1:
        raise Meaningless(f"{to_tex(node)} chooses several variables")

    def is_best(point: Point) -> Term:
        here = among.at(point)
        best = as_number(here.arithmetic(node.body))

        def no_better(inner: Scope) -> Term:
            other = as_number(inner.arithmetic(node.body))
            return apply("<=", *((best, other) if node.op == "argmin" else (other, best)))

        return conjunction(*map(here.condition, among.conditions), among.bind("forall", no_better))

    return narrowed(among.holder, is_best)


def _integers(low: Term, high: Term) -> Numbers:
    if not (is_integer(low) and is_integer(high)):
        raise Meaningless("the ends of a range must be declared integers")
    return Numbers(limits=(low, high), integers=True)


def _interval(scope: Scope, op: str, low: Node, high: Node) -> Numbers:
    start, end = (None if node in INFINITIES else scope.number(node) for node in (low, high))
    if low == INFINITIES[0] or high == INFINITIES[1]:
        raise Meaningless("an interval starts or ends at the wrong infinity")
    after, before = _INTERVALS[op]

    def also(value: Term) -> Term:
        above = TRUE if start is None else apply(after, start, value)
        return conjunction(above, TRUE if end is None else apply(before, value, end))

    def clip(value: Term) -> Term:
        value = value if start is None else apply("max", value, start)
        value = value if end is None else apply("min", value, end)
        if start is None or end is None:
            return value
        ordered = apply(
            "pow", minus(end, start), number(Fraction(1, 2))
        )  # Undefined if the interval is empty.
        return apply("add", value, apply("mul", number(0), ordered))

    closed = (start is None or after == "<=") and (end is None or before == "<=")
    if start is None or end is None or not (is_integer(start) and is_integer(end)):
        return Numbers(also, clip=clip if closed else None)
    return Numbers(limits=(start, end), clip=clip) if closed else Numbers(also, (start, end))


def _listed(members: Sequence[Point]) -> Set:
    if not all(isinstance(member, Scalar) and is_integer(member.term) for member in members):
        return Region(space_of(members[0]), lambda x: _is_among(x, members), True, tuple(members))
    values = [as_number(member) for member in members]
    limits = (values[0], values[0]) if len(values) == 1 else (apply("min", *values), apply("max", *values))
    if len(literals := [value.value for value in values if isinstance(value, Const)]) == len(values):
        limits = (Const(min(literals)), Const(max(literals)))
    return Numbers(lambda x: apply("or", *(apply("=", x, value) for value in values)), limits, integers=True)


def _is_among(point: Point, members: Sequence[Point]) -> Term:
    def equals(member: Point) -> Term:
        if isinstance(point, Element) and isinstance(member, Element):
            return apply("=", point.term, member.term)
        gap = difference(point, member)
        if isinstance(gap, Vector):
            return each_coordinate(gap.dimension, lambda i: apply("=", gap.at(i), number(0)))
        return apply("=", as_number(point), as_number(member))

    return apply("or", *map(equals, members))


def counted(scope: Scope, members: Sequence[Node]) -> Numbers:
    r"""`1, 2, \dots, n`, or `1, 2, \dots` without end."""
    start, end = members[: members.index(DOTS)], members[members.index(DOTS) + 1 :]
    steps = [shifted(member) for member in start]
    first = steps[0] if steps else None
    steady = len(start) == 1 or (first and steps == [(first[0], first[1] + k) for k in range(len(steps))])
    if not steady or len(end) > 1:
        raise Meaningless("a list with dots must count up in ones")
    low = scope.number(start[0])
    if end and end[0] != INFINITY:
        return _integers(low, scope.number(end[0]))
    _integers(low, low)
    return Numbers(lambda value: apply("<=", low, value), integers=True)


def _such(scope: Scope, node: Op, first: Node, conditions: Sequence[Node]) -> Set:
    among = domain(scope, [first], None, node, "quantifier")
    member = among.variables[0][0]
    if space_of(among.holder).sort == "vector":
        conditions = [_for_each_coordinate(scope, member, condition) for condition in conditions]
    return narrowed(among.holder, lambda point: conjunction(*map(among.at(point).condition, conditions)))


def _for_each_coordinate(scope: Scope, member: Name, condition: Node) -> Node:
    r"""In `\{w : w_j \ge 0\}`, a `j` that nothing else speaks of is any coordinate."""
    coordinates = (
        n for n in walk(condition) if isinstance(n, Name) and n.text == base_of(member) and n.below
    )
    indexes = {name.below[-1] for name in coordinates} & free_names(condition)
    for index in (
        index for index in indexes if isinstance(index, Name) and (index.text, 0) not in scope.bound
    ):
        if not scope.vocabulary.properties.get(form_of(index)):
            condition = Op("forall", (index, condition))
    return condition


def _signed(op: str, sign: str) -> Numbers:
    integers = op == "integers"
    if sign == ">":
        return Numbers(lambda x: apply("<", number(0), x), integers=integers)
    if sign == r"\geq":
        clip = None if integers else lambda x: apply("max", x, number(0))
        return Numbers(lambda x: apply("<=", number(0), x), integers=integers, clip=clip)
    return Numbers(integers=integers, clip=None if integers else lambda x: x)
