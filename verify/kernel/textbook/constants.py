"""Rational bounds on pi, and on the logarithms and exponentials of numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from fractions import Fraction

from verify.kernel.textbook.formulas import (
    all_of,
    exp,
    ln,
    operation,
)
from verify.kernel.textbook.schema import Schema, Statement, Table, always

table = Table()
#: Bounds are rounded outward to this many binary digits.
PRECISION = 64
LARGEST_EXPONENT = 1000
_NAME = re.compile(r"(ln|exp) (-?\d{1,1000})(?:/([1-9]\d{0,999}))?")


@table.entry("the value of pi")
def pi() -> Statement:
    value = operation("pi")
    return always(value > Fraction("3.14159265358979323"), value < Fraction("3.14159265358979324"))


def enclosure(name: str) -> Schema | None:
    """The entry `ln q` or `exp q`, for a rational number q."""
    if (match := _NAME.fullmatch(name)) is None:
        return None
    q = Fraction(int(match[2]), int(match[3] or 1))
    if match[1] == "ln" and q > 0:
        value, (low, high) = ln(q), _logarithm(q)
    elif match[1] == "exp" and abs(q) <= LARGEST_EXPONENT:
        value, (low, high) = exp(q), _exponential(q)
    else:
        return None
    bounds = all_of(value >= _rounded(low, math.floor), value <= _rounded(high, math.ceil))
    return Schema((), (), bounds.term, "the value of a logarithm or an exponential")


def _rounded(value: Fraction, rounding: Callable[[Fraction], int], digits: int = PRECISION) -> Fraction:
    scale = Fraction(2) ** (digits - value.numerator.bit_length() + value.denominator.bit_length())
    return rounding(value * scale) / scale


def _exponential(q: Fraction) -> tuple[Fraction, Fraction]:
    """Halves the exponent until it is at most 1/2, sums Taylor's series, and squares again."""
    if q < 0:
        low, high = _exponential(-q)
        return 1 / high, 1 / low
    if q > Fraction(1, 2):
        low, high = _exponential(q / 2)
        return _rounded(low**2, math.floor, 2 * PRECISION), _rounded(high**2, math.ceil, 2 * PRECISION)
    *series, last = (q**k / math.factorial(k) for k in range(26))
    return sum(series, Fraction(0)), sum(series, 2 * last)  # Each later term is under half the one before.


def _logarithm(q: Fraction) -> tuple[Fraction, Fraction]:
    """`ln q = k ln 2 + ln r`, with r between 1 and 2."""
    if q < 1:
        low, high = _logarithm(1 / q)
        return -high, -low
    k = int(q).bit_length() - 1
    two, rest = _small_logarithm(Fraction(2)), _small_logarithm(q / 2**k)
    return k * two[0] + rest[0], k * two[1] + rest[1]


def _small_logarithm(r: Fraction) -> tuple[Fraction, Fraction]:
    """`ln r = 2 (z + z^3/3 + z^5/5 + ...)`, where `z = (r - 1)/(r + 1)` is between 0 and 1/3."""
    z = (r - 1) / (r + 1)
    *series, last = (2 * z**k / k for k in range(1, 50, 2))
    return sum(series, Fraction(0)), sum(series, 2 * last)
