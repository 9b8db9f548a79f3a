"""Interval arithmetic on MPFR numbers. Every operation is correctly rounded, and rounded outward."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import gmpy2

from verify.evaluate.failures import Undecided


class Interval(NamedTuple):
    low: Any
    high: Any


class Arithmetic:
    """Operations that keep `bits` binary digits."""

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.down = gmpy2.context(precision=bits, round=gmpy2.RoundDown)
        self.up = gmpy2.context(precision=bits, round=gmpy2.RoundUp)

    def rational(self, value: Any) -> Interval:
        value = gmpy2.mpq(value)
        return _finite(gmpy2.mpfr(value, self.bits, self.down), gmpy2.mpfr(value, self.bits, self.up))

    def pi(self) -> Interval:
        return Interval(self.down.const_pi(), self.up.const_pi())

    def add(self, a: Interval, b: Interval) -> Interval:
        return _finite(self.down.add(a.low, b.low), self.up.add(a.high, b.high))

    def multiply(self, a: Interval, b: Interval) -> Interval:
        corners = [(x, y) for x in a for y in b]
        return _finite(min(self.down.mul(*c) for c in corners), max(self.up.mul(*c) for c in corners))

    def exp(self, a: Interval) -> Interval:
        return _finite(self.down.exp(a.low), self.up.exp(a.high))

    def log(self, a: Interval) -> Interval:
        if not a.low > 0:
            raise Undecided("a number is too near 0 to enclose its logarithm")
        return _finite(self.down.log(a.low), self.up.log(a.high))

    def power(self, a: Interval, exponent: Any) -> Interval:
        """A positive number to a rational power."""
        if exponent == 1:
            return a
        if 2 * exponent == 1 and a.low >= 0:
            return _finite(self.down.sqrt(a.low), self.up.sqrt(a.high))
        return self.exp(self.multiply(self.log(a), self.rational(exponent)))


@cache
def arithmetic(bits: int) -> Arithmetic:
    return Arithmetic(bits)


def _finite(low: Any, high: Any) -> Interval:
    if not (gmpy2.is_finite(low) and gmpy2.is_finite(high)):
        raise Undecided("a number is too large to enclose")
    return Interval(low, high)
