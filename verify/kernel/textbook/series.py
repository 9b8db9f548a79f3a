"""Sums that have a closed form, or are bounded by an integral."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Indexes,
    Integer,
    Real,
    Sequence,
    equal,
    ln,
    operation,
    sqrt,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table

table = Table()
HARMONIC = "the bounds on a harmonic sum"
ROOTS = "the bounds on a sum of roots"
CLOSED_FORM = "the sum of the first powers"


@table.entry(HARMONIC)
def harmonic_sum(low: Integer, high: Integer, c: Real) -> Statement:
    total, first, last = Indexes(low, high).sum(lambda k: 1 / (k + c)), low + c, high + c
    return Assuming(first > 0, low <= high).then(
        total <= 1 / first + ln(last) - ln(first), total >= ln(last + 1) - ln(first)
    )


@table.entry(ROOTS)
def inverse_root_sum(low: Integer, high: Integer, c: Real) -> Statement:
    total, first, last = Indexes(low, high).sum(lambda k: 1 / sqrt(k + c)), low + c, high + c
    return Assuming(first > 0, low <= high).then(
        total <= 1 / sqrt(first) + 2 * sqrt(last) - 2 * sqrt(first),
        total >= 2 * sqrt(last + 1) - 2 * sqrt(first),
    )


@table.entry(ROOTS)
def root_sum(high: Integer) -> Statement:
    total = Indexes(1, high).sum(sqrt)
    return Assuming(high >= 0).then(
        3 * total >= 2 * high * sqrt(high), 3 * total <= 2 * (high + 1) * sqrt(high + 1) - 2
    )


@table.entry("the bound on a sum of inverse squares")
def inverse_square_sum(low: Integer, high: Integer) -> Statement:
    total = Indexes(low, high).sum(lambda k: 1 / k**2)
    return Assuming(low >= 1, low <= high).then(total <= 1 / low**2 + 1 / low - 1 / high)


@table.entry("the bound on a sum of inverse squares")
def basel_sum(low: Integer, high: Integer) -> Statement:
    return Assuming(low >= 1).then(6 * Indexes(low, high).sum(lambda k: 1 / k**2) <= operation("pi") ** 2)


@table.entry(CLOSED_FORM)
def arithmetic_sum(low: Integer, high: Integer) -> Statement:
    total = Indexes(low, high).sum(lambda k: k)
    return Assuming(low <= high + 1).then(equal(2 * total, high * (high + 1) - low * (low - 1)))


@table.entry(CLOSED_FORM)
def square_sum(low: Integer, high: Integer) -> Statement:
    total = Indexes(low, high).sum(lambda k: k**2)
    closed = high * (high + 1) * (2 * high + 1) - low * (low - 1) * (2 * low - 1)
    return Assuming(low <= high + 1).then(equal(6 * total, closed))


@table.entry("the geometric sum")
def geometric_sum(low: Integer, high: Integer, q: Real, shift: Integer) -> Statement:
    total = Indexes(low, high).sum(lambda k: q ** (k + shift))
    return Assuming(low + shift >= 0, low <= high + 1).then(
        equal((1 - q) * total, q ** (low + shift) - q ** (high + shift + 1))
    )


@table.entry("the geometric sum")
def geometric_sum_backwards(low: Integer, high: Integer, q: Real, shift: Integer) -> Statement:
    total = Indexes(low, high).sum(lambda k: q ** (shift - k))
    return Assuming(shift >= high, low <= high + 1).then(
        equal((1 - q) * total, q ** (shift - high) - q ** (shift - low + 1))
    )


@table.entry("the sum of terms over the root of their running total")
def self_normalised_root_sum(low: Integer, high: Integer, a: Sequence, c: Real) -> Statement:
    """Where the running total is 0, so is the term that it divides."""
    over = Indexes(low, high)
    total = over.sum(lambda t: a(t) * (1 / sqrt(c + Indexes(low, t).sum(a))))
    return Assuming(c >= 0, over.all(lambda t: a(t) >= 0)).then(
        total <= 2 * sqrt(c + over.sum(a)) - 2 * sqrt(c)
    )


@table.entry("the sum of terms over their running total")
def self_normalised_sum(low: Integer, high: Integer, a: Sequence, c: Real) -> Statement:
    over = Indexes(low, high)
    total = over.sum(lambda t: a(t) / (c + Indexes(low, t).sum(a)))
    return Assuming(c > 0, over.all(lambda t: a(t) >= 0)).then(total <= ln(c + over.sum(a)) - ln(c))
