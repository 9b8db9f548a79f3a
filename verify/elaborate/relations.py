"""What a relation means between numbers, vectors, elements and sets."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from verify.elaborate import big, sets
from verify.elaborate.values import Box, Element, Elements, Meaningless, Numbers, Scalar, Value, Vector
from verify.logic.terms import TRUE, Bind, Const, Ref, Term, apply, conjunction, fresh, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

COMPARISONS = ("=", ":=", "=:", "gets", "!=", "<", "<=", ">", ">=")
RELATIONS = (*COMPARISONS, "in", "notin", "subset", "maps")


def compare(op: str, left: Term, right: Term) -> Term:
    """The comparison with its smaller side first."""
    if op in (">", ">="):
        return apply(op.replace(">", "<"), right, left)
    if op == "!=":
        return apply("not", apply("=", left, right))
    return apply(op if op in ("<", "<=") else "=", left, right)


def each_coordinate(scope: Scope, condition: Callable[[Term], Term]) -> Term:
    index = fresh("i")
    body = condition(Ref(index))
    return TRUE if body == TRUE else Bind("forall", index, number(1), scope.vocabulary.dimension, TRUE, body)


def meaning(scope: Scope, node: Op) -> Term:
    op = node.op
    if op == "maps":
        return _maps(scope, *node.args)
    left, right = node.args
    if op in ("in", "notin"):
        members = left.args if isinstance(left, Op) and left.op == "tuple" else (left,)
        inside = [contains(scope, scope.set(right), scope.value(member)) for member in members]
        return conjunction(*(inside if op == "in" else (apply("not", part) for part in inside)))
    if isinstance(left, Op) and left.op == "tuple" and op in ("<", "<=", ">", ">=", "!="):  # `a, b > 0`
        return conjunction(*(meaning(scope, Op(op, (member, right))) for member in left.args))
    if op == "subset" or sets.is_set(scope, left) or sets.is_set(scope, right):
        return _between_sets(scope, op, left, right)
    return between_values(scope, op, scope.value(left), scope.value(right))


def between_values(scope: Scope, op: str, left: Value, right: Value) -> Term:
    if isinstance(left, Scalar) and isinstance(right, Scalar):
        return compare(op, left.term, right.term)
    if isinstance(left, Element) and isinstance(right, Element) and op in COMPARISONS[:5]:
        return compare(op, left.term, right.term)
    first, second = (
        Vector(lambda _: number(0)) if side == Scalar(number(0)) else side for side in (left, right)
    )
    if not (isinstance(first, Vector) and isinstance(second, Vector)):
        raise Meaningless("the two sides are of different kinds")
    equal = each_coordinate(scope, lambda i: compare("=" if op == "!=" else op, first.at(i), second.at(i)))
    return apply("not", equal) if op == "!=" else equal


def contains(scope: Scope, holder: Value, member: Value) -> Term:
    if isinstance(holder, Numbers) and isinstance(member, Scalar):
        return holder.contains(member.term)
    if isinstance(holder, Box) and isinstance(member, Vector):
        return each_coordinate(scope, lambda i: holder.side.contains(member.at(i)))
    if isinstance(holder, Elements) and isinstance(member, Element):
        return TRUE
    raise Meaningless("a member and its set are of different kinds")


def _subset(inner: Numbers, outer: Numbers) -> Term:
    return big.over_set("forall", inner, outer.contains)


def _between_sets(scope: Scope, op: str, left: Node, right: Node) -> Term:
    first, second = sets.numbers(scope, left), sets.numbers(scope, right)
    if not (first.integers or second.integers):
        raise Meaningless("only sets of integers can be compared")
    if op == "subset":
        if (
            isinstance(left, Op)
            and left.op == "closed"
            and first.limits
            and not all(isinstance(end, Const) for end in first.limits)
            and second.limits
            and second.also(number(0)) == TRUE
        ):
            # An interval of rounds has its ends in order, and may be empty.
            (low, high), (least, most) = first.limits, second.limits
            after = apply("add", high, number(1))
            return conjunction(apply("<=", least, low), apply("<=", low, after), apply("<=", high, most))
        return _subset(first, second)
    if op not in COMPARISONS[:5]:
        raise Meaningless("sets have no order")
    if sets.EMPTY in (left, right):
        some = big.over_set("exists", second if left == sets.EMPTY else first, lambda _: TRUE)
        return some if op == "!=" else apply("not", some)
    same = conjunction(_subset(first, second), _subset(second, first))
    return apply("not", same) if op == "!=" else same


def _maps(scope: Scope, function: Node, domain: Node, image: Node) -> Term:
    if not isinstance(function, Name) or not isinstance(scope.set(domain), Elements):
        raise Meaningless(
            f"only a function on the set of elements can be given a range, not {to_tex(function)}"
        )
    point = fresh("x", "element")
    inner = scope.binding({("#x", 0): Element(Ref(point))})
    body = contains(inner, inner.set(image), inner.value(Call(function, (Name("#x"),))))
    return Bind("forall", point, None, None, TRUE, body)
