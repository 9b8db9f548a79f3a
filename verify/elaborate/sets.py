"""What a set means: a condition on its members, with limits where it is finite."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

from verify.elaborate.values import Box, Meaningless, Numbers, Scalar, Value, is_integer
from verify.elaborate.vocabulary import base_of
from verify.logic.terms import FALSE, TRUE, Term, apply, conjunction, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Number, Op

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
_INFINITE = (Name("\\infty"), Op("neg", (Name("\\infty"),)))
_INTERVALS = {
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
    return node in scope.vocabulary.sets or (isinstance(body, Op) and is_set(scope, body))


def numbers(scope: Scope, node: Node) -> Numbers:
    if not isinstance(value := meaning(scope, node), Numbers):
        raise Meaningless(f"{to_tex(node)} is not known to be a set of numbers")
    return value


def meaning(scope: Scope, node: Node) -> Value:
    if node == EMPTY:
        return Numbers(lambda _: FALSE, (number(1), number(0)), integers=True)
    if node == Name("\\mathbb{N}"):
        return Numbers(lambda value: apply("<=", number(0), value), integers=True)
    if not isinstance(node, Op):
        if isinstance(value := scope.value(node), Scalar):
            raise Meaningless(f"nothing is known of the set {to_tex(node)}")
        return value
    match node.op, node.args:
        case "range", (last,):
            return _integers(number(1), scope.number(last))
        case op, (low, high) if op in _INTERVALS:
            return _interval(scope, op, low, high)
        case "set", members:
            return _listed(scope, members)
        case "such", (Op("in", (Name() as member, holder)), *conditions):
            return _such(scope, member, numbers(scope, holder), conditions)
        case "cap" | "cup" | "setminus", parts:
            return reduce(_OPERATIONS[node.op], (numbers(scope, part) for part in parts))
        case "reals" | "integers", (dimension, Name(sign)):
            return _signed(scope, node.op, dimension, sign)
        case "pow", (Op("closed", (low, high)) as side, dimension):
            _require_dimension(scope, dimension)
            least, most = scope.number(low), scope.number(high)
            # Undefined when the box is empty.
            ordered = apply(
                "pow", apply("add", most, apply("mul", number(-1), least)), number(1 / number(2).value)
            )
            return Box(
                numbers(scope, side),
                lambda x: apply(
                    "add", apply("min", apply("max", x, least), most), apply("mul", number(0), ordered)
                ),
            )
    raise Meaningless(f"the prover has no meaning for the set {to_tex(node)}")


def _integers(low: Term, high: Term) -> Numbers:
    if not (is_integer(low) and is_integer(high)):
        raise Meaningless("the ends of a range must be declared integers")
    return Numbers(limits=(low, high), integers=True)


def _interval(scope: Scope, op: str, low: Node, high: Node) -> Numbers:
    start, end = (None if node in _INFINITE else scope.number(node) for node in (low, high))
    if low == _INFINITE[0] or high == _INFINITE[1]:
        raise Meaningless("an interval starts or ends at the wrong infinity")
    after, before = _INTERVALS[op]

    def also(value: Term) -> Term:
        above = TRUE if start is None else apply(after, start, value)
        return conjunction(above, TRUE if end is None else apply(before, value, end))

    if start is None or end is None or not (is_integer(start) and is_integer(end)):
        return Numbers(also)
    return Numbers(limits=(start, end)) if op == "closed" else Numbers(also, (start, end))


def _listed(scope: Scope, members: tuple[Node, ...]) -> Numbers:
    if Name("\\dots") in members:
        return counted(scope, members)
    values = [scope.number(member) for member in members]
    whole = bool(values) and all(map(is_integer, values))
    limits = (apply("min", *values), apply("max", *values)) if whole else None
    if len(values) == 1 and whole:
        limits = (values[0], values[0])
    return Numbers(lambda x: apply("or", *(apply("=", x, value) for value in values)), limits, whole)


def counted(scope: Scope, members: tuple[Node, ...]) -> Numbers:
    r"""`1, 2, \dots, n`."""
    *start, dots, last = members if len(members) > 2 else (EMPTY, EMPTY, EMPTY)
    first = start[0]
    steady = len(start) == 1 or (
        isinstance(first, Number) and start == [Number(first.value + k) for k in range(len(start))]
    )
    if dots != Name("\\dots") or not steady:
        raise Meaningless("a list with dots must count up in ones")
    return _integers(scope.number(first), scope.number(last))


def _such(scope: Scope, member: Name, holder: Numbers, conditions: list[Node]) -> Numbers:
    def also(value: Term) -> Term:
        inner = scope.binding({bound_key(scope, member): Scalar(value)})
        return conjunction(holder.also(value), *map(inner.condition, conditions))

    return Numbers(also, holder.limits, holder.integers)


def bound_key(scope: Scope, name: Name) -> tuple[str, int]:
    return (to_tex(name), -1) if name.below else scope.vocabulary.key(name)


def _holds(holder: Numbers, value: Term, within: Numbers) -> Term:
    """Membership, for a value that is known to lie within the limits of `within`."""
    if holder.integers and not is_integer(value):
        return holder.contains(value)
    single = holder.limits is not None and holder.limits[0] == holder.limits[1]
    if single and holder.limits is not None and is_integer(value):
        return conjunction(apply("=", value, holder.limits[0]), holder.also(value))
    return holder.also(value) if holder.limits == within.limits else holder.contains(value)


def _intersection(first: Numbers, second: Numbers) -> Numbers:
    if first.limits is None:
        first, second = second, first
    also: Callable[[Term], Term] = lambda x: conjunction(first.also(x), _holds(second, x, first))  # noqa: E731
    return Numbers(also, first.limits, first.integers or second.integers)


def _difference(first: Numbers, second: Numbers) -> Numbers:
    def also(value: Term) -> Term:
        return conjunction(first.also(value), apply("not", _holds(second, value, first)))

    return Numbers(also, first.limits, first.integers)


def _union(first: Numbers, second: Numbers) -> Numbers:
    limits = first.limits if first.limits == second.limits else None
    if limits is None and first.limits and second.limits:
        limits = (
            apply("min", first.limits[0], second.limits[0]),
            apply("max", first.limits[1], second.limits[1]),
        )
    whole = Numbers(limits=limits)
    return Numbers(
        lambda x: apply("or", _holds(first, x, whole), _holds(second, x, whole)),
        limits,
        first.integers and second.integers,
    )


_OPERATIONS = {"cap": _intersection, "cup": _union, "setminus": _difference}


def _require_dimension(scope: Scope, node: Node) -> None:
    if scope.number(node) != scope.vocabulary.dimension:
        raise Meaningless(
            f"all vectors must have one dimension, and the spec does not say that it is {to_tex(node)}"
        )


def _signed(scope: Scope, op: str, dimension: Node, sign: str) -> Value:
    relation = {"\\geq": "<=", ">": "<"}.get(sign)
    side = Numbers(lambda x: apply(relation, number(0), x) if relation else TRUE, integers=op == "integers")
    if dimension == Number(number(1).value):
        return side
    _require_dimension(scope, dimension)
    clips: dict[str | None, Callable[[Term], Term]] = {
        "<=": lambda x: apply("max", x, number(0)),
        None: lambda x: x,
    }
    return Box(side, clips.get(relation) if op == "reals" else None)
