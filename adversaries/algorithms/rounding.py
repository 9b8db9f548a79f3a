"""The operations whose values need not be rational, and the one rounding that exact runs allow."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

#: An irrational value is rounded to the nearest number of this many significant bits.
PRECISION = 256
#: So is a variable whose numerator or denominator has grown longer than this, as with steps of 1/t.
LONGEST = 1024
#: No value may lie beyond 2 to this power, or nearer to 0 than its inverse.
RANGE = 20_000


class Undefined(ArithmeticError):
    """An operation has no value. The message names it."""


def _context() -> Any:
    return gmpy2.context(precision=PRECISION)


def _rational(value: Any) -> Any:
    if not gmpy2.is_finite(value) or abs(gmpy2.get_exp(value)) > RANGE:
        raise Undefined(f"a value leaves the range from 2^-{RANGE} to 2^{RANGE}")
    return mpq(value)


def shortened(value: Any) -> Any:
    """The nearest number of `PRECISION` significant bits."""
    return _rational(mpfr(value, PRECISION))


@lru_cache(maxsize=256)
def power(base: Any, exponent: Any) -> tuple[Any, bool]:
    """The value, and whether it is exact. So it is for the functions below."""
    base, exponent = mpq(base), mpq(exponent)
    if (base < 0 and exponent.denominator > 1) or (base == 0 and exponent < 0):
        raise Undefined("a root of a negative number, or a negative power of 0, is taken")
    length = max(base.numerator.bit_length(), base.denominator.bit_length())
    if length * abs(exponent.numerator) <= 8 * LONGEST and exponent.denominator <= LONGEST:
        roots = [
            gmpy2.iroot(abs(whole), exponent.denominator) for whole in (base.numerator, base.denominator)
        ]
        if all(exact for _, exact in roots):
            return (gmpy2.sign(base) * mpq(roots[0][0], roots[1][0])) ** exponent.numerator, True
    wide = 2 * PRECISION
    value = _context().pow(mpfr(base, wide), mpfr(exponent, wide))
    return _rational(value if value or not base else mpfr("nan")), False


def logarithm(value: Any) -> tuple[Any, bool]:
    if value <= 0:
        raise Undefined("a logarithm of a number that is not positive is taken")
    return _rational(_context().log(mpfr(value, 2 * PRECISION))), value == 1


def exponential(value: Any) -> tuple[Any, bool]:
    return _rational(_context().exp(mpfr(value, 2 * PRECISION)) or mpfr("nan")), value == 0
