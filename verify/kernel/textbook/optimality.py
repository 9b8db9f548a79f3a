"""What holds at the minimiser of an objective, and the gradients of objectives.

An objective is `<a, x> + sum_i q_i x_i^2 + b f(x) + sum_k w_k h_k(x)`, up to a constant. The entries with the
suffix `quadratic` have only the first two terms, `plain` the first three, and `summed` all four.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias, get_args

from verify.kernel.textbook.formulas import (
    Formula,
    Indexes,
    Real,
    Sequence,
    equal,
)
from verify.kernel.textbook.schema import Assuming, Statement, Stating, Table
from verify.kernel.textbook.spaces import Function, Point, Region, Space

table = Table()
Parts: TypeAlias = Literal["quadratic", "plain", "summed"]
OPTIMALITY = "the first-order condition of optimality"


class Objective(NamedTuple):
    function: Function
    #: The gradient at the point in question, and the conditions under which it is that.
    gradient: Point
    conditions: tuple[Formula, ...]


def _objective(space: Space, parts: Parts, x: Point) -> Objective:
    a, q = Point.named("a", space), Point.named("q", space)
    quadratic = space.function(lambda y: a @ y + space.point(lambda i: q[i] * y[i]) @ y)
    slope = space.point(lambda i: a[i] + 2 * q[i] * x[i])
    if parts == "quadratic":
        return Objective(quadratic, slope, ())
    b, f, regular = Real.named("b"), Function.named("f", space), Region.named("regular", space)
    plain = Objective(
        space.function(lambda y: quadratic(y) + b * f(y)),
        slope + f.gradient(x) * b,
        (f.is_differentiable(regular), regular.has(x)),
    )
    if parts == "plain":
        return plain
    over, w, h = Indexes.named("over"), Sequence.named("w"), _functions(space, "h")
    shared = Region.named("shared", space)
    return Objective(
        space.function(lambda y: plain.function(y) + over.sum(lambda k: w(k) * h(k)(y))),
        plain.gradient + space.point(lambda i: over.sum(lambda k: w(k) * h(k).gradient(x)[i])),
        (*plain.conditions, over.all(lambda k: h(k).is_differentiable(shared)), shared.has(x)),
    )


def _functions(space: Space, name: str) -> Callable[[Formula], Function]:
    return lambda k: space.function(lambda y: Sequence.named(name)(k, Formula(y.term)))


def _for_each_objective(text: str) -> Callable[[Stating], Stating]:
    def enter(stating: Stating) -> Stating:
        for parts in get_args(Parts):
            table.entry(text, parts, parts=parts)(stating)
        return stating

    return enter


@_for_each_objective("the rules of differentiation")
def gradient_of(space: Space, parts: Parts, constant: Real, x: Point) -> Statement:
    objective, gradient, conditions = _objective(space, parts, x)
    shifted = space.function(lambda y: objective(y) + constant)
    return Assuming(*conditions).then(shifted.gradient(x).equals(gradient))


@_for_each_objective(OPTIMALITY)
def stationary(space: Space, parts: Parts, x: Point) -> Statement:
    objective, gradient, conditions = _objective(space, parts, x)
    return Assuming(*conditions, objective.is_least_at(x, space.whole)).then(
        space.each_coordinate(lambda i: equal(gradient[i], 0))
    )


@_for_each_objective(OPTIMALITY)
def optimal(space: Space, parts: Parts, region: Region, x: Point, u: Point) -> Statement:
    objective, gradient, conditions = _objective(space, parts, x)
    return Assuming(
        *conditions, region.is_convex, region.has(x), region.has(u), objective.is_least_at(x, region)
    ).then(gradient @ (u - x) >= 0)


@table.entry("the condition of optimality with a convex term")
def proximal(
    space: Space, region: Region, domain: Region, b: Real, f: Function, x: Point, u: Point
) -> Statement:
    """The term `b f` need not be differentiable."""
    quadratic, gradient, _ = _objective(space, "quadratic", x)
    objective = space.function(lambda y: quadratic(y) + b * f(y))
    return Assuming(
        f.is_convex(domain),
        b >= 0,
        domain.has(x),
        domain.has(u),
        region.is_convex,
        region.has(x),
        region.has(u),
        objective.is_least_at(x, region),
    ).then(gradient @ (u - x) + b * (f(u) - f(x)) >= 0)


@table.entry("a strongly convex function grows quadratically from its minimiser")
def growth(
    space: Space,
    region: Region,
    domain: Region,
    a: Point,
    b: Real,
    f: Function,
    mu: Real,
    norm: Function,
    x: Point,
    u: Point,
) -> Statement:
    objective = space.function(lambda y: a @ y + b * f(y))
    return Assuming(
        f.is_strongly_convex(domain, mu, norm),
        b >= 0,
        domain.has(x),
        domain.has(u),
        region.is_convex,
        region.has(x),
        region.has(u),
        objective.is_least_at(x, region),
    ).then(objective(u) >= objective(x) + b * mu / 2 * norm(u - x) ** 2)
