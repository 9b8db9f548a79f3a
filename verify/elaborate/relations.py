"""What a relation means between numbers, vectors, elements and sets."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from verify.elaborate import sets
from verify.elaborate.extrema import Extremum, NoQuantifier, Unknowns, eliminated, if_bounded
from verify.elaborate.guesses import is_choice, is_in_proof
from verify.elaborate.points import ZERO, common_dimension, contains, each_coordinate, over
from verify.elaborate.spreading import spread
from verify.elaborate.values import (
    Element,
    Meaningless,
    Numbers,
    Point,
    Scalar,
    Set,
    Value,
    Vector,
    as_number,
    as_point,
)
from verify.logic.terms import TRUE, Const, Term, apply, conjunction, free_symbols, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

EQUALITIES = ("=", ":=", "=:", "gets")
COMPARISONS = (*EQUALITIES, "!=", "<", "<=", ">", ">=")
RELATIONS = (*COMPARISONS, "in", "notin", "subset", "supset", "maps")


def compare(op: str, left: Term, right: Term) -> Term:
    """The comparison with its smaller side first."""
    if op in (">", ">="):
        return apply("<" if op == ">" else "<=", right, left)
    if op == "!=":
        return apply("not", apply("=", left, right))
    return apply("<" if op == "<" else "<=" if op == "<=" else "=", left, right)


def meaning(scope: Scope, node: Op) -> Term:
    if (each := spread(node)) is not node:
        return scope.condition(each)
    op = node.op
    if op == "maps":
        return maps(scope, *node.args)
    left, right = node.args
    if op in ("in", "notin"):
        inside = contains(scope.set(right), as_point(scope.value(left)))
        return inside if op == "in" else apply("not", inside)
    if op in ("subset", "supset"):
        return _inclusion(scope, *((left, right) if op == "subset" else (right, left)))
    if sets.is_set(scope, left) or sets.is_set(scope, right):
        return _between_sets(scope, op, left, right)
    if is_choice(node) and is_in_proof(scope, node):
        scope.vocabulary.note(f"in the proof, {to_tex(node)} says that it is one of the best points")
        return scope.condition(Op("in", (left, right)))
    may_be_unknown = op not in ("<", ">", "!=") and scope.vocabulary.kinds  # Infinity would break these.
    if may_be_unknown and scope.unknowns is not None:
        return _comparison(scope, node, scope.unknowns)
    try:
        return _comparison(scope, node, [])
    except NoQuantifier:
        if not may_be_unknown:
            raise
    condition = _comparison(scope, node, unknowns := Unknowns())
    for symbol in (symbol for symbol in free_symbols(condition) if unknowns and symbol.sort != "size"):
        scope.vocabulary.doubts.setdefault(symbol, f"{to_tex(unknowns[0].node)} is taken as an unknown")
    return condition


def _comparison(scope: Scope, node: Op, extrema: list[Extremum]) -> Term:
    op, (first, second) = node.op, map(replace(scope, extrema=extrema).value, node.args)
    if extrema and not isinstance(extrema, Unknowns):
        return _with_extrema(op, as_number(first), as_number(second), extrema)
    if extrema and op in ("<=", ">=") and isinstance(first, Scalar) and isinstance(second, Scalar):
        return if_bounded(*((first.term, second.term) if op == "<=" else (second.term, first.term)))
    return between_values(op, first, second)


def _with_extrema(op: str, left: Term, right: Term, extrema: list[Extremum]) -> Term:
    if op in EQUALITIES:
        return conjunction(eliminated("<=", left, right, extrema), eliminated("<=", right, left, extrema))
    if op == "!=":
        return apply("not", _with_extrema("=", left, right, extrema))
    smaller, larger = (left, right) if op[0] == "<" else (right, left)
    return eliminated("<" if op in "<>" else "<=", smaller, larger, extrema)


def between_values(op: str, left: Value, right: Value) -> Term:
    if isinstance(left, Scalar) and isinstance(right, Scalar):
        return compare(op, left.term, right.term)
    if isinstance(left, Element) and isinstance(right, Element) and op in (*EQUALITIES, "!="):
        return compare(op, left.term, right.term)
    first, second = (Vector(lambda _: number(0)) if side == ZERO else side for side in (left, right))
    if not (isinstance(first, Vector) and isinstance(second, Vector)):
        raise Meaningless("the two sides are of different kinds")
    dimension = common_dimension(first.dimension, second.dimension)
    holds = each_coordinate(
        dimension, lambda i: compare("=" if op == "!=" else op, first.at(i), second.at(i))
    )
    return apply("not", holds) if op == "!=" else holds


def _subset(inner: Set, outer: Set) -> Term:
    every = over(
        "forall", inner, lambda point: contains(outer, point), "t" if isinstance(inner, Numbers) else "x"
    )
    return TRUE if every.body == TRUE else every


def _inclusion(scope: Scope, left: Node, right: Node) -> Term:
    first, second = scope.set(left), scope.set(right)
    interval = isinstance(left, Op) and left.op == "closed"
    if not (interval and isinstance(first, Numbers) and isinstance(second, Numbers) and second.integers):
        return _subset(first, second)
    if first.limits is None or all(isinstance(end, Const) for end in first.limits):
        return _subset(first, second)
    if second.limits is None or second.also(number(0)) != TRUE:
        return _subset(replace(first, integers=True), second)
    # An interval of rounds has its ends in order, and may be empty.
    (low, high), (least, most) = first.limits, second.limits
    after = apply("add", high, number(1))
    return conjunction(apply("<=", least, low), apply("<=", low, after), apply("<=", high, most))


def _between_sets(scope: Scope, op: str, left: Node, right: Node) -> Term:
    if op not in (*EQUALITIES, "!="):
        raise Meaningless("sets have no order")
    if sets.EMPTY in (left, right):
        some = over("exists", scope.set(right if left == sets.EMPTY else left), lambda _: TRUE, "t")
        return some if op == "!=" else apply("not", some)
    first, second = scope.set(left), scope.set(right)
    same = conjunction(_subset(first, second), _subset(second, first))
    return apply("not", same) if op == "!=" else same


def maps(scope: Scope, function: Node, domain: Node, image: Node) -> Term:
    """That the function's values on the domain lie in the image."""
    if not isinstance(function, Name):
        raise Meaningless(f"only a named function can be given a range, not {to_tex(function)}")
    values = scope.set(image)

    def lands(point: Point) -> Term:
        return contains(
            values, as_point(scope.binding({("#", 0): point}).value(Call(function, (Name("#"),))))
        )

    every = over("forall", scope.set(domain), lands)
    return TRUE if every.body == TRUE else every
