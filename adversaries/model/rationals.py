"""Exact numbers as they are written in instances, traces and grids."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral

from verify.errors import InputError
from verify.errors import brief as brief

Numeric = Fraction | int | float | str | Decimal

MAX_DIGITS = 1000
"""The longest number, and the largest exponent: `1e999999999` would otherwise fill the memory."""

_NUMBER = re.compile(r"[+-]?(?:\d+ */ *\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)


def exact(value: object, what: str = "a number") -> Fraction:
    """`value` as a fraction. A float counts as the decimal that it prints as, so 0.1 is 1/10."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Fraction(int(value))
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    match = _NUMBER.fullmatch(text)
    if not match:
        raise InputError(f"{what} must be a decimal or a fraction such as 0.25 or 1/4, not {brief(value)}")
    if len(text) > MAX_DIGITS or abs(int(match["exponent"] or 0)) > MAX_DIGITS:
        raise InputError(f"{what} has more than {MAX_DIGITS} digits: {brief(value)}")
    try:
        return Fraction(text.replace(" ", ""))
    except ZeroDivisionError:
        raise InputError(f"{what} divides by zero: {text}") from None


def show(value: Fraction) -> str:
    """Text that reads back as exactly `value`: a short decimal where there is one, else a fraction."""
    quotient = str(value)
    places = value.denominator.bit_length()
    scale, remainder = divmod(10**places, value.denominator)
    if remainder or value.denominator == 1:
        return quotient
    whole, part = divmod(abs(value.numerator) * scale, 10**places)
    decimal = f"{'-' * (value < 0)}{whole}.{str(part).zfill(places).rstrip('0')}"
    return decimal if len(decimal) <= len(quotient) + 1 else quotient


def round_down(value: Fraction) -> float:
    """The largest float that is at most `value`."""
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)


def round_up(value: Fraction) -> float:
    """The smallest float that is at least `value`."""
    nearest = float(value)
    return nearest if nearest >= value else math.nextafter(nearest, math.inf)
