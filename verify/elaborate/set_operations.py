"""Intersections, unions and differences of sets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from verify.elaborate.points import contains, space_of
from verify.elaborate.values import Numbers, Point, Region, Scalar, Set, Space, is_integer
from verify.logic.terms import Term, apply, conjunction


def narrowed(holder: Set, holds: Callable[[Point], Term]) -> Set:
    if isinstance(holder, Numbers):
        return replace(holder, also=lambda x: conjunction(holder.also(x), holds(Scalar(x))), clip=None)
    finite = isinstance(holder, Region) and holder.finite
    return Region(space_of(holder), lambda x: conjunction(contains(holder, x), holds(x)), finite)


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


def combined(op: str, first: Set, second: Set) -> Set:
    if isinstance(first, Numbers) and isinstance(second, Numbers):
        if op == "cup" and first.integers != second.integers:
            return Numbers(lambda x: apply("or", first.contains(x), second.contains(x)))
        return _OPERATIONS[op](first, second)
    if op == "cup":
        space = (
            space_of(first) if isinstance(second, Numbers) == isinstance(first, Numbers) else Space("real")
        )
        return Region(space, lambda x: apply("or", contains(first, x), contains(second, x)))
    if op == "cap":
        return narrowed(first, lambda x: contains(second, x))
    return narrowed(first, lambda x: apply("not", contains(second, x)))
