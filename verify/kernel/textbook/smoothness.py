"""Smooth and Lipschitz functions.

An entry that speaks of the dual norm has a second form, `euclidean`, for the norm that is its own dual.
"""

from __future__ import annotations

from collections.abc import Callable

from verify.kernel.textbook.formulas import (
    Real,
)
from verify.kernel.textbook.schema import Assuming, Statement, Stating, Table
from verify.kernel.textbook.spaces import Function, Point, Region, Space

table = Table()
SMOOTH = "smoothness"
LIPSCHITZ = "Lipschitz continuity"


def _with_dual(space: Space, euclidean: bool) -> tuple[Function, Function]:
    """The variable `norm` and its dual, or the Euclidean norm twice."""
    norm = space.function(lambda x: x.length) if euclidean else Function.named("norm", space)
    return norm, norm if euclidean else space.function(norm.dual)


def _in_both_norms(text: str) -> Callable[[Stating], Stating]:
    general, euclidean = table.entry(text, euclidean=False), table.entry(text, "euclidean", euclidean=True)
    return lambda stating: general(euclidean(stating))


@table.entry(SMOOTH)
def smooth_is_differentiable(space: Space, f: Function, domain: Region, c: Real, norm: Function) -> Statement:
    return Assuming(f.is_smooth(domain, c, norm)).then(f.is_differentiable(domain))


@table.entry(SMOOTH)
def smooth_upper(
    space: Space, f: Function, domain: Region, c: Real, norm: Function, x: Point, y: Point
) -> Statement:
    return Assuming(f.is_smooth(domain, c, norm), domain.is_convex, domain.has(x), domain.has(y)).then(
        f.bregman(y, x) <= c / 2 * norm(y - x) ** 2
    )


@table.entry(SMOOTH)
def smooth_lower(
    space: Space, f: Function, domain: Region, c: Real, norm: Function, x: Point, y: Point
) -> Statement:
    return Assuming(f.is_smooth(domain, c, norm), domain.is_convex, domain.has(x), domain.has(y)).then(
        f.bregman(y, x) >= -c / 2 * norm(y - x) ** 2
    )


@_in_both_norms(SMOOTH)
def smooth_gradient(
    space: Space, euclidean: bool, f: Function, domain: Region, c: Real, x: Point, y: Point
) -> Statement:
    norm, dual = _with_dual(space, euclidean)
    change, distance = dual(f.gradient(y) - f.gradient(x)), norm(y - x)
    return Assuming(f.is_smooth(domain, c, norm), domain.has(x), domain.has(y)).then(
        change <= c * distance, change**2 <= c**2 * distance**2
    )


@_in_both_norms("co-coercivity of the gradient of a smooth convex function")
def cocoercive(space: Space, euclidean: bool, f: Function, c: Real, x: Point, y: Point) -> Statement:
    norm, dual = _with_dual(space, euclidean)
    return Assuming(f.is_smooth(space.whole, c, norm), f.is_convex(space.whole), c > 0).then(
        f.bregman(y, x) >= dual(f.gradient(y) - f.gradient(x)) ** 2 / (2 * c)
    )


@_in_both_norms(SMOOTH)
def self_bounding(space: Space, euclidean: bool, f: Function, c: Real, least: Real, x: Point) -> Statement:
    norm, dual = _with_dual(space, euclidean)
    return Assuming(f.is_smooth(space.whole, c, norm), space.whole.all(lambda y: f(y) >= least)).then(
        dual(f.gradient(x)) ** 2 <= 2 * c * (f(x) - least)
    )


@table.entry("the modulus of strong convexity is at most the constant of smoothness")
def condition_number(space: Space, f: Function, mu: Real, c: Real, norm: Function) -> Statement:
    return Assuming(f.is_strongly_convex(space.whole, mu, norm), f.is_smooth(space.whole, c, norm)).then(
        mu <= c
    )


@table.entry(LIPSCHITZ)
def lipschitz(
    space: Space, f: Function, domain: Region, c: Real, norm: Function, x: Point, y: Point
) -> Statement:
    return Assuming(f.is_lipschitz(domain, c, norm), domain.has(x), domain.has(y)).then(
        f(y) - f(x) <= c * norm(y - x), f(x) - f(y) <= c * norm(y - x)
    )


@_in_both_norms(LIPSCHITZ)
def lipschitz_gradient(space: Space, euclidean: bool, f: Function, c: Real, x: Point) -> Statement:
    """On a smaller domain this fails: the function may be steep in a direction that leaves it."""
    norm, dual = _with_dual(space, euclidean)
    size = dual(f.gradient(x))
    return Assuming(f.is_lipschitz(space.whole, c, norm)).then(size <= c, size**2 <= c**2)


@_in_both_norms(LIPSCHITZ)
def lipschitz_subgradient(
    space: Space, euclidean: bool, f: Function, c: Real, g: Point, x: Point
) -> Statement:
    norm, dual = _with_dual(space, euclidean)
    return Assuming(f.is_lipschitz(space.whole, c, norm), f.has_subgradient(g, x, space.whole)).then(
        dual(g) <= c, dual(g) ** 2 <= c**2
    )
