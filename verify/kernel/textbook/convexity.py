"""Convex and strongly convex functions.

A function is convex on `domain`. It may be known to be differentiable on another set, `regular`.
"""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Real,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table
from verify.kernel.textbook.spaces import Function, Point, Region, Space

table = Table()
CONVEX = "convexity"
STRONG = "strong convexity"


@table.entry(CONVEX)
def domain_is_convex(space: Space, f: Function, domain: Region) -> Statement:
    return Assuming(f.is_convex(domain)).then(domain.is_convex)


@table.entry(CONVEX)
def convex_tangent(
    space: Space, f: Function, domain: Region, regular: Region, x: Point, y: Point
) -> Statement:
    return Assuming(
        f.is_convex(domain), domain.has(x), domain.has(y), f.is_differentiable(regular), regular.has(x)
    ).then(f.bregman(y, x) >= 0)


@table.entry(CONVEX)
def convex_tangent_everywhere(space: Space, f: Function, x: Point, y: Point) -> Statement:
    """A function that is convex on the whole space has a subgradient at each point."""
    return Assuming(f.is_convex(space.whole)).then(f.bregman(y, x) >= 0)


@table.entry(CONVEX)
def convex_chord(
    space: Space, f: Function, domain: Region, x: Point, y: Point, w: Real, p: Point
) -> Statement:
    between = (w >= 0, w <= 1, p.equals(x * (1 - w) + y * w))
    return Assuming(f.is_convex(domain), domain.has(x), domain.has(y), *between).then(
        f(p) <= (1 - w) * f(x) + w * f(y)
    )


@table.entry("concavity")
def concave_tangent(
    space: Space, f: Function, domain: Region, regular: Region, x: Point, y: Point
) -> Statement:
    concave = space.function(lambda z: -f(z)).is_convex(domain)
    return Assuming(concave, domain.has(x), domain.has(y), f.is_differentiable(regular), regular.has(x)).then(
        f.bregman(y, x) <= 0
    )


@table.entry(STRONG)
def strong_is_convex(space: Space, f: Function, domain: Region, mu: Real, norm: Function) -> Statement:
    return Assuming(f.is_strongly_convex(domain, mu, norm), mu >= 0).then(f.is_convex(domain))


@table.entry(STRONG)
def strong_tangent(
    space: Space, f: Function, domain: Region, regular: Region, mu: Real, norm: Function, x: Point, y: Point
) -> Statement:
    return Assuming(
        f.is_strongly_convex(domain, mu, norm),
        domain.has(x),
        domain.has(y),
        f.is_differentiable(regular),
        regular.has(x),
    ).then(f.bregman(y, x) >= mu / 2 * norm(y - x) ** 2)


@table.entry(STRONG)
def strong_tangent_everywhere(
    space: Space, f: Function, mu: Real, norm: Function, x: Point, y: Point
) -> Statement:
    return Assuming(f.is_strongly_convex(space.whole, mu, norm), mu >= 0).then(
        f.bregman(y, x) >= mu / 2 * norm(y - x) ** 2
    )


@table.entry(STRONG)
def strong_chord(
    space: Space, f: Function, domain: Region, mu: Real, norm: Function, x: Point, y: Point, w: Real, p: Point
) -> Statement:
    between = (w >= 0, w <= 1, p.equals(x * (1 - w) + y * w))
    return Assuming(f.is_strongly_convex(domain, mu, norm), domain.has(x), domain.has(y), *between).then(
        f(p) <= (1 - w) * f(x) + w * f(y) - mu / 2 * w * (1 - w) * norm(y - x) ** 2
    )
