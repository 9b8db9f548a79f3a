"""Exact real arithmetic, against identities and against mpmath at high precision."""

import pickle
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.evaluate.display import show
from verify.evaluate.failures import Undecided, Undefined
from verify.evaluate.reals import divide, equal, exp, floor, log, power, sign, total

HALF = Fraction(1, 2)


def sqrt(x):
    return power(x, HALF)


def test_plain_identities_give_rationals():
    assert sqrt(Fraction(9, 4)) == Fraction(3, 2)
    assert sqrt(8) - 2 * sqrt(2) == 0
    assert power(sqrt(7), 2) == 7
    assert power(sqrt(1 + sqrt(2)), 2) - sqrt(2) == 1
    assert power(-8, 3) == -512
    assert log(6) - log(2) - log(3) == 0
    assert log(exp(Fraction(5, 3))) == Fraction(5, 3)
    assert exp(2 * log(3)) == 9
    assert power(power(2, sqrt(2)), sqrt(2)) == 4
    assert divide(log(8), log(2)) == 3
    assert sqrt(1009**2 * 4) == 2018


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2)),
        (sqrt(1009) * sqrt(1013), sqrt(1009 * 1013)),
        (divide(1, sqrt(3) + sqrt(2)), sqrt(3) - sqrt(2)),
        (divide(log(2), 1 + log(2)) + divide(1, 1 + log(2)), 1),
        (exp(log(1 + sqrt(2))), 1 + sqrt(2)),
    ],
)
def test_equal_numbers_of_different_forms(a, b):
    assert equal(a, b)
    assert sign(a - b + Fraction(1, 10**300)) == 1
    assert sign(a - b - Fraction(1, 10**300)) == -1


def test_a_near_miss_is_not_taken_for_equality():
    n = 10**40
    assert sqrt(n + 1) + sqrt(n - 1) < 2 * sqrt(n)
    assert floor(sqrt(n - 1)) == 10**20 - 1
    assert floor(-sqrt(2)) == -2
    assert floor(sqrt(3 + 2 * sqrt(2)) - sqrt(2)) == 1


def test_an_equality_that_cannot_be_shown_is_undecided():
    with pytest.raises(Undecided):
        sign(log(3 + 2 * sqrt(2)) - 2 * log(1 + sqrt(2)))


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: divide(1, 0),
        lambda: divide(1, sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)),
        lambda: power(0, -1),
        lambda: sqrt(1 - sqrt(2)),
        lambda: power(-2, sqrt(2)),
        lambda: log(0),
    ],
)
def test_undefined_values_are_reported(attempt):
    with pytest.raises(Undefined):
        attempt()


def test_huge_numbers_are_refused():
    with pytest.raises(Undecided):
        power(10, 10**10)
    with pytest.raises(Undecided):
        sign(exp(10**40) - exp(10**40 - 1) - 1)
    assert power(-1, 10**10 + 1) == -1


def test_text_and_pickling():
    assert show(Fraction(3, 4)) == "3/4"
    assert show(1 - divide(sqrt(24), 3)) == "1 - 2*sqrt(6)/3 ≈ -0.632993"
    assert show(total(sqrt(n) for n in range(200))).startswith("≈ 1878.3")
    assert pickle.loads(pickle.dumps(log(2) + sqrt(2))) == log(2) + sqrt(2)


OPERATIONS = {
    "add": (lambda a, b: a + b, lambda a, b: a + b),
    "subtract": (lambda a, b: a - b, lambda a, b: a - b),
    "multiply": (lambda a, b: a * b, lambda a, b: a * b),
    "divide": (lambda a, b: divide(a, abs(b) + 1), lambda a, b: a / (abs(b) + 1)),
    "root": (lambda a, b: sqrt(abs(a * b) + 2), lambda a, b: mpmath.sqrt(abs(a * b) + 2)),
    "cube root": (
        lambda a, b: power(abs(a) + 1, Fraction(-2, 3)),
        lambda a, b: mpmath.cbrt(abs(a) + 1) ** -2,
    ),
    "log": (lambda a, b: log(abs(a) + HALF), lambda a, b: mpmath.log(abs(a) + 0.5)),
    "exp": (lambda a, b: exp(min(a, 3)), lambda a, b: mpmath.exp(min(a, 3))),
}
trees = st.recursive(
    st.fractions(-9, 9, max_denominator=6),
    lambda inner: st.tuples(st.sampled_from(sorted(OPERATIONS)), inner, inner),
    max_leaves=8,
)


def both_ways(tree):
    if isinstance(tree, Fraction):
        return tree, mpmath.mpf(tree.numerator) / tree.denominator
    operands = zip(both_ways(tree[1]), both_ways(tree[2]), strict=True)
    return tuple(function(*pair) for function, pair in zip(OPERATIONS[tree[0]], operands, strict=True))


@settings(derandomize=True, deadline=None, database=None, max_examples=100)
@given(trees)
def test_values_agree_with_mpmath(tree):
    with mpmath.workdps(80):
        exact, nearly = both_ways(tree)
        scaled = int(mpmath.floor(nearly * 10**40))
    assert Fraction(scaled - 1, 10**40) < exact < Fraction(scaled + 2, 10**40)
