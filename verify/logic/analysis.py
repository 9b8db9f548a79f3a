"""Builds the terms of convex analysis: points, functions, sets, and what is said of them.

A *point* is a `vector` binder, or any other term for a point of the real line. A *dimension* is a term, or
None for the real line. Functions and sets are `function` and `set` binders.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeGuard

from verify.logic.terms import (
    TRUE,
    Bind,
    Lambda,
    Ref,
    Symbol,
    Term,
    apply,
    as_value,
    fresh,
    minus,
    negative,
    number,
    substitute,
)

ONE = number(1)


def is_vector(point: Term) -> TypeGuard[Bind]:
    return isinstance(point, Bind) and point.op == "vector"


def dimension_of(value: Term) -> Term | None:
    """The dimension of a point, or of the space of a function or set."""
    if is_vector(value) or (isinstance(value, Bind) and value.variable.sort == "vector"):
        return value.high
    return None


def vector(dimension: Term | None, coordinate: Callable[[Term], Term]) -> Term:
    """The point with these coordinates."""
    if dimension is None:
        return coordinate(ONE)
    index = fresh("i")
    return Bind("vector", index, ONE, dimension, TRUE, coordinate(Ref(index)))


def coordinate(point: Term, index: Term) -> Term:
    return substitute(point.body, {point.variable: Lambda((), index)}) if is_vector(point) else point


def difference(left: Term, right: Term) -> Term:
    return vector(dimension_of(left), lambda i: minus(coordinate(left, i), coordinate(right, i)))


def inner(left: Term, right: Term) -> Term:
    if not is_vector(left):
        return apply("mul", left, right)
    index = fresh("i")
    body = apply("mul", coordinate(left, Ref(index)), coordinate(right, Ref(index)))
    return Bind("sum", index, left.low, left.high, TRUE, body)


def length(point: Term) -> Term:
    """The Euclidean norm."""
    return replace(point, op="norm") if is_vector(point) else apply("abs", point)


def new_point(dimension: Term | None, name: str = "x") -> tuple[Symbol, Term]:
    """A variable to bind, and the point that it stands for."""
    variable = fresh(name, "real" if dimension is None else "vector")
    return variable, Ref(variable) if dimension is None else vector(dimension, lambda i: Ref(variable, (i,)))


def function(dimension: Term | None, value: Callable[[Term], Term], domain: Bind | None = None) -> Bind:
    """The function with this value at each point, on a set or else on the whole space."""
    variable, point = new_point(dimension)
    guard = TRUE if domain is None else at(domain, point)
    return Bind("function", variable, dimension and ONE, dimension, guard, value(point))


def set_of(dimension: Term | None, contains: Callable[[Term], Term]) -> Bind:
    return replace(function(dimension, contains), op="set")


def for_all(dimension: Term | None, holds: Callable[[Term], Term], domain: Bind | None = None) -> Bind:
    """The condition holds at each point of a set, or else of the whole space."""
    return replace(function(dimension, holds, domain), op="forall")


def at(binder: Bind, point: Term) -> Term:
    """A function's value at a point, or the condition that a set contains it."""
    return substitute(binder.body, {binder.variable: as_value(binder.variable, point)})


def domain_of(f: Bind) -> Bind:
    return replace(f, op="set", guard=TRUE, body=f.guard)


def euclidean(dimension: Term | None) -> Bind:
    """The Euclidean norm as a function: the `norm` of a property whose text names none."""
    return function(dimension, length)


def gradient(f: Bind, point: Term) -> Term:
    """The gradient as a point. It does not depend on the domain, so that is left out."""
    return vector(dimension_of(f), lambda i: apply("gradient", replace(f, guard=TRUE), point, i))


def projection(onto: Bind, point: Term) -> Term:
    return vector(dimension_of(onto), lambda i: apply("projection", onto, point, i))


def bregman(f: Bind, point: Term, centre: Term) -> Term:
    """`f(point) - f(centre) - <gradient at centre, point - centre>`."""
    rise = inner(gradient(f, centre), difference(point, centre))
    return minus(minus(at(f, point), at(f, centre)), rise)


def negated(f: Bind) -> Bind:
    """`-f`. Concave functions and maximisers are stated by it."""
    return replace(f, body=negative(f.body))


def diameter_at_most(region: Bind, bound: Term, norm: Bind | None = None) -> Term:
    dimension = dimension_of(region)
    measure = norm or euclidean(dimension)

    def near(x: Term) -> Term:
        return for_all(dimension, lambda y: apply("<=", at(measure, difference(x, y)), bound), region)

    return for_all(dimension, near, region)


def least_at(f: Bind, point: Term) -> Term:
    """No point of the domain has a smaller value. This does not say that the point is in the domain."""
    return for_all(dimension_of(f), lambda y: apply("<=", at(f, point), at(f, y)), domain_of(f))
