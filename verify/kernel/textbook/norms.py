"""Any norm, and its dual."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Indexes,
    Real,
    equal,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always
from verify.kernel.textbook.spaces import Function, Point, Points, Space

table = Table()
NORM = "the laws of a norm"


@table.entry(NORM)
def norm_sign(space: Space, norm: Function, x: Point) -> Statement:
    return Assuming(norm.is_norm).then(norm(x) >= 0)


@table.entry(NORM)
def norm_of_multiple(space: Space, norm: Function, x: Point, c: Real) -> Statement:
    return Assuming(norm.is_norm).then(equal(norm(x * c), abs(c) * norm(x)))


@table.entry("the triangle inequality")
def norm_of_sum(space: Space, norm: Function, x: Point, y: Point) -> Statement:
    return Assuming(norm.is_norm).then(norm(x + y) <= norm(x) + norm(y))


@table.entry("the triangle inequality")
def norm_of_total(space: Space, norm: Function, over: Indexes, x: Points) -> Statement:
    total = space.point(lambda i: over.sum(lambda k: x(k)[i]))
    return Assuming(norm.is_norm).then(norm(total) <= over.sum(lambda k: norm(x(k))))


@table.entry(NORM)
def length_is_norm(space: Space) -> Statement:
    return always(space.function(lambda x: x.length).is_norm)


@table.entry(NORM)
def dual_is_norm(space: Space, norm: Function) -> Statement:
    return Assuming(norm.is_norm).then(space.function(norm.dual).is_norm)


@table.entry("Hölder's inequality")
def hoelder(space: Space, norm: Function, g: Point, x: Point) -> Statement:
    return Assuming(norm.is_norm).then(g @ x <= norm.dual(g) * norm(x), -(g @ x) <= norm.dual(g) * norm(x))
