"""Probabilities of events. Every expectation that is written is taken to be finite."""

from __future__ import annotations

from verify.kernel.textbook.formulas import (
    Event,
    Formula,
    Indexes,
    Integer,
    Random,
    Real,
    Sequence,
    all_of,
    equal,
    exp,
    expectation,
    implies,
    indicator,
    operation,
    surely,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always

table = Table()
UNION = "the union bound"
INDEPENDENT = "the expectation of a product of independent factors"


def _probability(event: Formula) -> Formula:
    return expectation(indicator(event))


def _are_independent(over: Indexes, x: Random) -> Formula:
    return operation("independent", over.bind("function", x))


@table.entry("the probabilities of an event and its complement add up to 1")
def complement(event: Event) -> Statement:
    return always(equal(_probability(event) + _probability(~event), 1))


@table.entry("a conditional expectation is linear")
def conditional_sum(over: Indexes, x: Random, time: Integer) -> Statement:
    return always(
        equal(operation("given", over.sum(x), time), over.sum(lambda k: operation("given", x(k), time)))
    )


@table.entry("taking expectations")
def expected_sign(x: Random) -> Statement:
    return Assuming(surely(x >= 0)).then(expectation(x) >= 0)


@table.entry("taking expectations")
def expected_zero(x: Random) -> Statement:
    return Assuming(surely(equal(x, 0))).then(equal(expectation(x), 0))


@table.entry(UNION)
def union_bound(over: Indexes, event: Event, each: Event) -> Statement:
    return Assuming(surely(implies(event, over.any(each)))).then(
        _probability(event) <= over.sum(lambda k: _probability(each(k)))
    )


@table.entry("Markov's inequality")
def markov(x: Random, event: Event, a: Real) -> Statement:
    return Assuming(surely(x >= 0), surely(implies(event, x >= a))).then(
        a * _probability(event) <= expectation(x)
    )


@table.entry(INDEPENDENT)
def independent_product(
    over: Indexes, x: Random, j: Integer, k: Integer, g: Sequence, h: Sequence
) -> Statement:
    return Assuming(_are_independent(over, x), over.has(j), over.has(k), ~equal(j, k)).then(
        equal(expectation(g(x(j)) * h(x(k))), expectation(g(x(j))) * expectation(h(x(k))))
    )


@table.entry(INDEPENDENT)
def independent_factors(over: Indexes, x: Random, g: Sequence) -> Statement:
    return Assuming(_are_independent(over, x)).then(
        equal(
            expectation(over.product(lambda k: g(k, x(k)))), over.product(lambda k: expectation(g(k, x(k))))
        )
    )


@table.entry("Hoeffding's lemma")
def hoeffding_lemma(x: Random, s: Real, least: Real, most: Real) -> Statement:
    return Assuming(surely(all_of(least <= x, x <= most))).then(
        expectation(exp(s * (x - expectation(x)))) <= exp(s**2 * (most - least) ** 2 / 8)
    )
