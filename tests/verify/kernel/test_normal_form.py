"""The normal form has the value of the term that it came from."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.kernel import binders, normal
from verify.kernel.poly import OutOfReach, divide
from verify.kernel.translate import condition_of, poly_of, term_of
from verify.logic.terms import Lambda, Ref, Symbol, apply, minus, number, substitute

seeded = settings(max_examples=150, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10**6)
X, Y, K = Symbol("x"), Symbol("y"), Symbol("k", "int")


def assert_same(maker, first, second, chance=False):
    for attempt in range(2):
        world = maker.world([first, second], attempt, chance)
        for outcome in world.outcomes:
            if maker.value(first, world, outcome=outcome) is not None:
                distance = apply("abs", minus(first, second))
                close = maker.value(apply("<", distance, number(Fraction(1, 10**9))), world, outcome=outcome)
                assert close is not False, (first, second)


@seeded
@given(seeds)
def test_numbers_keep_their_values(terms, seed):
    maker = terms(seed)
    term = maker.number(3)
    assert_same(maker, term, term_of(poly_of(term)))


@seeded
@given(seeds)
def test_conditions_and_their_negations_keep_their_values(terms, seed):
    maker = terms(seed)
    term = maker.condition(2)
    same, opposite = term_of(condition_of(term)), term_of(normal.negation(condition_of(term)))
    world = maker.world([term])
    assert maker.value(same, world) == maker.value(term, world) != maker.value(opposite, world)


@settings(seeded, max_examples=60)
@given(seeds)
def test_expectations_keep_their_values(terms, seed):
    maker = terms(seed)
    term = maker.chancy(3, number(2))
    assert_same(maker, term, term_of(poly_of(term)), chance=True)


@settings(seeded, max_examples=150)
@given(seeds)
def test_substitution_agrees_with_that_on_terms(terms, seed):
    maker = terms(seed)
    term, value, index = maker.number(3, roots=False), maker.number(1, roots=False), maker.index()
    direct = substitute(term, {X: Lambda((), value), K: Lambda((), index)})
    assert_same(
        maker, direct, term_of(binders.substitute(poly_of(term), {X: poly_of(value), K: poly_of(index)}))
    )


@settings(seeded, max_examples=150)
@given(seeds)
def test_what_looks_nonnegative_is(terms, seed):
    maker = terms(seed)
    square = apply("pow", maker.leaf(()), number(2))
    term = apply("add", apply("mul", square, maker.number(1)), apply("abs", maker.number(2)), maker.leaf(()))
    for poly in (poly_of(term), *map(normal.absolute, [poly_of(term)])):
        if normal.never_negative(poly):
            assert maker.value(apply("<=", number(0), term_of(poly)), maker.world([term])) is not False


@settings(seeded, max_examples=100)
@given(seeds)
def test_a_quotient_multiplies_back(terms, seed):
    maker = terms(seed)
    factor, divisor = poly_of(maker.number(2)), poly_of(maker.number(1))
    for dividend in (factor * divisor, factor):
        if divisor and (quotient := divide(dividend, divisor)) is not None:
            assert_same(maker, term_of(dividend), apply("mul", term_of(quotient), term_of(divisor)))


def test_a_quotient_is_not_cancelled_without_its_context():
    assert poly_of(apply("div", Ref(X), Ref(X))).as_constant() is None


def test_an_integer_variable_takes_no_fraction():
    with pytest.raises(OutOfReach):
        binders.substitute(normal.app(K), {K: poly_of(number(Fraction(1, 2)))})


def test_no_random_value_goes_inside_an_expectation():
    drawn = Ref(Symbol("d", chance="draw"), (number(1),))
    average = poly_of(apply("expect", apply("max", drawn, Ref(Y))))
    with pytest.raises(OutOfReach):
        binders.substitute(average, {Y: poly_of(drawn)})
