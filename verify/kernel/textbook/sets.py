"""Convex sets, and projections onto them. A point `p` that is said to equal an expression names it."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Real,
    all_of,
    equal,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always
from verify.kernel.textbook.spaces import Point, Region, Space

table = Table()
CONVEX_SET = "the set is convex"
PROJECTION = "the properties of a projection onto a convex set"


@table.entry(CONVEX_SET)
def whole_space(space: Space) -> Statement:
    return always(space.whole.is_convex, space.whole.is_closed)


@table.entry(CONVEX_SET)
def half_space(space: Space, a: Point, c: Real) -> Statement:
    region = space.region(lambda x: a @ x + c >= 0)
    return always(region.is_convex, region.is_closed)


@table.entry(CONVEX_SET)
def open_half_space(space: Space, a: Point, c: Real) -> Statement:
    return always(space.region(lambda x: a @ x + c > 0).is_convex)


@table.entry(CONVEX_SET)
def hyperplane(space: Space, a: Point, c: Real) -> Statement:
    region = space.region(lambda x: equal(a @ x + c, 0))
    return always(region.is_convex, region.is_closed)


@table.entry(CONVEX_SET)
def orthant(space: Space, a: Point, c: Point) -> Statement:
    region = space.region(lambda x: space.each_coordinate(lambda i: a[i] * x[i] + c[i] >= 0))
    return always(region.is_convex, region.is_closed)


@table.entry(CONVEX_SET)
def box(space: Space, a: Point, c: Point) -> Statement:
    region = space.region(lambda x: space.each_coordinate(lambda i: all_of(a[i] <= x[i], x[i] <= c[i])))
    return always(region.is_convex, region.is_closed)


@table.entry(CONVEX_SET)
def ball(space: Space, c: Point, r: Real) -> Statement:
    region = space.region(lambda x: (x - c).length <= r)
    return always(region.is_convex, region.is_closed)


@table.entry(CONVEX_SET)
def convex_intersection(space: Space, first: Region, second: Region) -> Statement:
    both = space.region(lambda x: all_of(first.has(x), second.has(x)))
    return Assuming(first.is_convex, second.is_convex).then(both.is_convex)


@table.entry("the set is closed")
def closed_intersection(space: Space, first: Region, second: Region) -> Statement:
    both = space.region(lambda x: all_of(first.has(x), second.has(x)))
    return Assuming(first.is_closed, second.is_closed).then(both.is_closed)


@table.entry(CONVEX_SET)
def segment(space: Space, region: Region, x: Point, y: Point, w: Real, p: Point) -> Statement:
    between = (w >= 0, w <= 1, p.equals(x * (1 - w) + y * w))
    return Assuming(region.is_convex, region.has(x), region.has(y), *between).then(region.has(p))


@table.entry(PROJECTION)
def projection_lands(space: Space, region: Region, y: Point, p: Point, u: Point) -> Statement:
    """The point u shows that the set is not empty."""
    return Assuming(region.is_closed, region.has(u), p.equals(region.projection(y))).then(region.has(p))


@table.entry(PROJECTION)
def projection_nearer(space: Space, region: Region, y: Point, p: Point, u: Point) -> Statement:
    return Assuming(region.is_convex, region.is_closed, region.has(u), p.equals(region.projection(y))).then(
        (p - u) @ (p - u) <= (y - u) @ (y - u),
        (y - p) @ (u - p) <= 0,
        (p - y) @ (p - y) <= (u - y) @ (u - y),
    )


@table.entry(PROJECTION)
def projection_contracts(space: Space, region: Region, x: Point, y: Point, u: Point) -> Statement:
    step = region.projection(x) - region.projection(y)
    return Assuming(region.is_convex, region.is_closed, region.has(u)).then(
        step @ step <= (x - y) @ (x - y), step @ step <= step @ (x - y)
    )
