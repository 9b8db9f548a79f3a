"""Jensen's inequality, for weighted sums and for expectations."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from verify.kernel.textbook.formulas import (
    Formula,
    Indexes,
    Random,
    Sequence,
    all_of,
    equal,
    exp,
    expectation,
    ln,
    sqrt,
    surely,
)
from verify.kernel.textbook.schema import Assuming, Statement, Stating, Table
from verify.kernel.textbook.spaces import Function, Point, Points, Region, Space

table = Table()
JENSEN = "Jensen's inequality"


class Curve(NamedTuple):
    """A convex function of a number, on its domain."""

    value: Callable[[Formula], Formula]
    domain: Callable[[Formula], Formula] = lambda _: all_of()


CURVES = {
    "exp": Curve(exp),
    "square": Curve(lambda x: x**2),
    "abs": Curve(abs),
    "ln": Curve(lambda x: -ln(x), lambda x: x > 0),
    "root": Curve(lambda x: -sqrt(x), lambda x: x >= 0),
    "inverse": Curve(lambda x: 1 / x, lambda x: x > 0),
}


def _for_each_curve(stating: Stating) -> Stating:
    for name, curve in CURVES.items():
        table.entry(JENSEN, name, curve=curve)(stating)
    return stating


def _are_weights(over: Indexes, w: Sequence) -> Formula:
    return all_of(over.all(lambda k: w(k) >= 0), equal(over.sum(w), 1))


def _is_mean(p: Point, over: Indexes, w: Sequence, x: Points, domain: Region) -> Formula:
    mean = p.space.point(lambda i: over.sum(lambda k: w(k) * x(k)[i]))
    return all_of(_are_weights(over, w), over.all(lambda k: domain.has(x(k))), p.equals(mean))


@table.entry(JENSEN)
def jensen(
    space: Space, f: Function, domain: Region, over: Indexes, w: Sequence, x: Points, p: Point
) -> Statement:
    return Assuming(f.is_convex(domain), _is_mean(p, over, w, x, domain)).then(
        f(p) <= over.sum(lambda k: w(k) * f(x(k)))
    )


@table.entry("the set is convex")
def mean_inside(space: Space, region: Region, over: Indexes, w: Sequence, x: Points, p: Point) -> Statement:
    return Assuming(region.is_convex, _is_mean(p, over, w, x, region)).then(region.has(p))


@_for_each_curve
def jensen_for(curve: Curve, over: Indexes, w: Sequence, x: Sequence) -> Statement:
    return Assuming(_are_weights(over, w), over.all(lambda k: curve.domain(x(k)))).then(
        curve.value(over.sum(lambda k: w(k) * x(k))) <= over.sum(lambda k: w(k) * curve.value(x(k)))
    )


@table.entry(JENSEN)
def expected_jensen(space: Space, f: Function, domain: Region, x: Random) -> Statement:
    point = space.point(x if space.dimension else lambda _: x)
    mean = space.point(lambda i: expectation(point[i]))
    return Assuming(f.is_convex(domain), surely(domain.has(point))).then(f(mean) <= expectation(f(point)))


@_for_each_curve
def expected_jensen_for(curve: Curve, x: Random) -> Statement:
    return Assuming(surely(curve.domain(x))).then(curve.value(expectation(x)) <= expectation(curve.value(x)))
