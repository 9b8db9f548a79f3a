"""Maximisers, and the inequalities between sums and norms over one range of indexes."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Element,
    Indexes,
    Integer,
    Predicate,
    Real,
    Sequence,
    equal,
    sqrt,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always

table = Table()
MAXIMISER = "a maximiser is at least as good as any other choice"
ONE_TERM = "a sum of terms that are not negative is at least any one of them"
CAUCHY_SCHWARZ = "the Cauchy-Schwarz inequality"


@table.entry(MAXIMISER)
def maximiser(over: Indexes, a: Sequence, k: Integer) -> Statement:
    best = over.bind("argmax", a)
    return Assuming(over.has(k)).then(a(best) >= a(k), over.has(best))


@table.entry("a maximum is at least the mean")
def maximiser_and_mean(low: Integer, high: Integer, a: Sequence) -> Statement:
    over = Indexes(low, high)
    return Assuming(low <= high).then((high - low + 1) * a(over.bind("argmax", a)) >= over.sum(a))


@table.entry(MAXIMISER)
def maximiser_of_elements(guard: Predicate, a: Sequence, k: Element) -> Statement:
    best = Indexes(None, None, guard).bind("argmax", a)
    return Assuming(guard(k)).then(a(best) >= a(k), guard(best))


@table.entry(ONE_TERM)
def one_term(over: Indexes, a: Sequence, k: Integer) -> Statement:
    return Assuming(over.all(lambda j: a(j) >= 0), over.has(k)).then(over.sum(a) >= a(k))


@table.entry(ONE_TERM)
def one_coordinate(over: Indexes, a: Sequence, k: Integer) -> Statement:
    return Assuming(over.has(k)).then(over.norm(a) >= abs(a(k)))


@table.entry("the l2 norm is at most the l1 norm")
def l2_below_l1(over: Indexes, a: Sequence) -> Statement:
    l1 = over.sum(lambda k: abs(a(k)))
    return always(over.norm(a) <= l1, over.norm(a) ** 2 <= l1**2)


@table.entry(CAUCHY_SCHWARZ)
def l1_below_l2(over: Indexes, a: Sequence) -> Statement:
    l1, l2, n = over.sum(lambda k: abs(a(k))), over.norm(a), over.sum(lambda _: 1)
    return always(l1 <= sqrt(n) * l2, l1**2 <= n * l2**2, over.sum(a) ** 2 <= n * l2**2)


@table.entry(CAUCHY_SCHWARZ)
def cauchy_schwarz(over: Indexes, a: Sequence, b: Sequence) -> Statement:
    inner, lengths = over.sum(lambda k: a(k) * b(k)), over.norm(a) * over.norm(b)
    return always(inner <= lengths, -inner <= lengths, inner**2 <= lengths**2)


@table.entry(CAUCHY_SCHWARZ)
def sum_of_roots(over: Indexes, a: Sequence) -> Statement:
    roots, n = over.sum(lambda k: sqrt(a(k))), over.sum(lambda _: 1)
    return Assuming(over.all(lambda k: a(k) >= 0)).then(roots**2 <= n * over.sum(a), over.sum(a) <= roots**2)


@table.entry("the triangle inequality")
def triangle(over: Indexes, a: Sequence, b: Sequence) -> Statement:
    return always(over.norm(lambda k: a(k) + b(k)) <= over.norm(a) + over.norm(b))


@table.entry("the triangle inequality")
def absolute_sum(over: Indexes, a: Sequence) -> Statement:
    return always(abs(over.sum(a)) <= over.sum(lambda k: abs(a(k))))


@table.entry("Hölder's inequality")
def bounded_factor(over: Indexes, a: Sequence, b: Sequence, bound: Real) -> Statement:
    inner, most = over.sum(lambda k: a(k) * b(k)), bound * over.sum(lambda k: abs(b(k)))
    return Assuming(over.all(lambda k: abs(a(k)) <= bound)).then(inner <= most, -inner <= most)


@table.entry("a sum is at most the number of its terms times the largest")
def bounded_coordinates(over: Indexes, a: Sequence, bound: Real) -> Statement:
    n = over.sum(lambda _: 1)
    return Assuming(over.all(lambda k: abs(a(k)) <= bound)).then(
        over.norm(a) ** 2 <= n * bound**2, over.sum(lambda k: abs(a(k))) <= n * bound
    )


@table.entry("taking a term out of a sum")
def sum_step(low: Integer, high: Integer, a: Sequence) -> Statement:
    return Assuming(low <= high).then(
        equal(Indexes(low, high).sum(a), Indexes(low, high - 1).sum(a) + a(high))
    )


@table.entry("exchanging two sums")
def sum_exchange(low: Integer, high: Integer, first: Integer, last: Integer, a: Sequence) -> Statement:
    outer, inner = Indexes(low, high), Indexes(first, last)
    return always(
        equal(
            outer.sum(lambda j: inner.sum(lambda k: a(j, k))),
            inner.sum(lambda k: outer.sum(lambda j: a(j, k))),
        )
    )
