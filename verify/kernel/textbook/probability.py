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
    equal,
    expectation,
    implies,
    indicator,
    operation,
    surely,
)
from verify.kernel.textbook.schema import Assuming, Statement, Table, always

table = Table()
UNION = "the union bound"


def _probability(event: Formula) -> Formula:
    return expectation(indicator(event))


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


@table.entry("the expectation of a product of independent factors")
def independent_product(
    over: Indexes, x: Random, j: Integer, k: Integer, g: Sequence, h: Sequence
) -> Statement:
    independent = operation("independent", over.bind("function", x))
    return Assuming(independent, over.has(j), over.has(k), ~equal(j, k)).then(
        equal(expectation(g(x(j)) * h(x(k))), expectation(g(x(j))) * expectation(h(x(k))))
    )
