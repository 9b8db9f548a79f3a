"""Exact values as short text."""

from __future__ import annotations

from contextlib import suppress
from decimal import Context
from fractions import Fraction

import gmpy2
from gmpy2 import mpq

from verify.evaluate.failures import NoValue
from verify.evaluate.reals import Atom, Kind, Monomial, Number, Real, approximate

#: An exact form that is longer than this tells a reader less than its first digits do.
LONGEST = 70
DIGITS = 6


def fraction(value: Number) -> Fraction:
    """A rational as the standard library's type."""
    return Fraction(int(value.numerator), int(value.denominator))


def show(value: Number, digits: int = DIGITS) -> str:
    """`3/4`, `0.9999` or `2*sqrt(2) ≈ 2.82843`; only the approximation where the exact form is very long."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return f"({', '.join(show(coordinate, digits) for coordinate in value)})"
    text = _exact(value) if not isinstance(value, Real) or len(value.terms) < LONGEST else "..." * LONGEST
    if not isinstance(value, Real):
        if len(text) <= 7 or (value.denominator == 1 and len(text) <= LONGEST):
            return text
        if 10**20 % value.denominator == 0 and len(text) <= LONGEST:
            return f"{Context(prec=2 * LONGEST).divide(*map(int, text.split('/'))):f}"
        if (round_part := text.rstrip("0")).lstrip("-").isdigit() and len(round_part) <= DIGITS:
            return f"{round_part}e{len(text) - len(round_part)}"
    try:
        nearly = f"≈ {approximate(value, 4 * digits):.{digits}g}"
    except NoValue:
        return text
    return nearly if len(text) > LONGEST else f"{text} {nearly}"


def show_exactly(value: Number) -> str:
    """As `show`, but never without the exact form: a counterexample's values are there to be used."""
    text = show(value)
    return f"{_exact(value)} {text}" if text.startswith("≈") else text


def show_apart(a: Number, b: Number) -> tuple[str, str]:
    """Two values, with enough digits to see how they differ."""
    digits = DIGITS
    with suppress(NoValue):
        if not isinstance(a, bool) and (gap := abs(approximate(a - b))):
            digits = min(LONGEST, max(DIGITS, 2 + int(gmpy2.log10(1 + abs(approximate(a)) / gap))))
    return show(a, digits), show(b, digits)


def _exact(value: Number) -> str:
    if not isinstance(value, Real):
        return str(mpq(value))
    terms = sorted((c < 0, bool(monomial), _term(monomial, abs(c))) for monomial, c in value.terms.items())
    text = "".join(f" {'-' if negative else '+'} {term}" for negative, _, term in terms)
    return text[3:] if text[1] == "+" else f"-{text[3:]}"


def _term(monomial: Monomial, coefficient: Number) -> str:
    radicand, factors = 1, []
    for atom, exponent in monomial:
        if atom.kind is Kind.WHOLE and 2 * exponent == 1:
            radicand *= atom.argument
        else:
            factors.append(_factor(atom, exponent))
    factors.sort()
    if radicand > 1:
        factors.insert(0, f"sqrt({_exact(radicand)})")
    if coefficient.numerator != 1 or not factors:
        factors.insert(0, _exact(coefficient.numerator))
    return "*".join(factors) + ("" if coefficient.denominator == 1 else f"/{_exact(coefficient.denominator)}")


def _factor(atom: Atom, exponent: Number) -> str:
    if atom.kind is Kind.EXP:
        return f"exp({_exact(atom.argument * exponent)})"
    inner = _exact(atom.argument)
    base = {Kind.WHOLE: inner, Kind.SUM: f"({inner})", Kind.LOG: f"ln({inner})", Kind.PI: "pi"}[atom.kind]
    if 2 * exponent == 1 and atom.kind is Kind.SUM:
        return f"sqrt{base}"
    if exponent == 1:
        return base
    return f"{base}^{exponent}" if exponent > 0 and exponent.denominator == 1 else f"{base}^({exponent})"
