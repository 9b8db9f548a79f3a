"""Canonical scalar operations and conditions. Trusted.

Every identity used here holds with no side condition once the operations are made total: the inverse of
0, an even root of a negative number and a logarithm of a number that is not positive are all 0. So `x/x`
is not cancelled here. That a formula stays away from those points is proved separately.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from types import MappingProxyType

from verify.kernel.poly import (
    ONE,
    ZERO,
    Atom,
    Kind,
    OutOfReach,
    Poly,
    Rational,
    constant,
    make,
    of,
    product,
    remembered,
)
from verify.logic.terms import Symbol

TRUE = make("and", None)
FALSE = make("or", None)
MAX_DEGREE = 64
MAX_BITS = 100_000


def app(symbol: Symbol, *args: Poly) -> Poly:
    return of(make("app", symbol, *args))


def is_positive(atom: Atom) -> bool:
    """Above 0 by its form alone."""
    if atom.kind == "app":
        return atom.symbol is not None and atom.symbol.sort == "size"
    if atom.kind in ("inv", "root"):
        return always_positive(atom.argument)
    return atom.kind in ("exp", "pi")


@remembered
def is_nonnegative(atom: Atom) -> bool:
    """At least 0 by its form alone."""
    if atom.kind in ("abs", "norm", "iverson") or is_positive(atom):
        return True
    if atom.kind == "root":
        return atom.degree % 2 == 0 or never_negative(atom.argument)
    if atom.kind in ("sum", "prod", "draw", "named"):
        return never_negative(atom.body)
    return atom.kind in ("inv", "expect", "given") and never_negative(atom.argument)


def never_negative(poly: Poly) -> bool:
    """At least 0 by its form alone, each size being at least 1."""
    surplus: Rational = 0
    for monomial, c in poly.terms.items():
        if monomial and (c < 0 or not all(monomial.count(a) % 2 == 0 or is_nonnegative(a) for a in monomial)):
            return False
        if all(atom.kind == "app" and is_positive(atom) for atom in monomial):
            surplus += c
    return surplus >= 0


def always_positive(poly: Poly) -> bool:
    """Above 0 by its form alone."""
    return bool(poly) and all(c > 0 and all(map(is_positive, m)) for m, c in poly.terms.items())


def _monic(poly: Poly) -> tuple[Rational, Poly]:
    scale = poly.leading()[1]
    return scale, poly if scale == 1 else poly * (1 / Fraction(scale))


def inverse(poly: Poly) -> Poly:
    if not poly:
        return ZERO
    if len(poly.terms) > 1:
        scale, monic = _monic(poly)
        return of(make("inv", None, monic)) * (1 / Fraction(scale))
    ((monomial, c),) = poly.terms.items()
    result = constant(1 / Fraction(c))
    for atom in monomial:
        result = result * (atom.argument if atom.kind == "inv" else of(make("inv", None, of(atom))))
    return result


def _whole_root(value: int, degree: int) -> int | None:
    low, high = 0, 1 << (value.bit_length() // degree + 1)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if middle**degree < value else (low, middle)
    return low if low**degree == value else None


def _radicand(atom: Atom) -> Poly:
    return atom.argument


def _plain_root(poly: Poly, degree: int) -> Poly:
    squaring = _radicand if degree == 2 and never_negative(poly) else None
    return of(make("root", None, poly, constant(degree), squaring=squaring))


def _number_root(value: Fraction, degree: int) -> Poly:
    top, bottom = _whole_root(value.numerator, degree), _whole_root(value.denominator, degree)
    if top is not None and bottom is not None:
        return constant(Fraction(top, bottom))
    inside, outside = value.numerator * value.denominator ** (degree - 1), Fraction(1, value.denominator)
    for prime in (2, 3, 5, 7):
        while inside % prime**degree == 0:
            inside, outside = inside // prime**degree, outside * prime
    return _plain_root(constant(inside), degree) * outside


def root(poly: Poly, degree: int = 2) -> Poly:
    """The root, with positive factors taken out of it one by one."""
    if not poly or degree == 1:
        return poly
    if len(poly.terms) > 1:
        return _plain_root(poly, degree)
    ((monomial, c),) = poly.terms.items()
    result = _number_root(abs(Fraction(c)), degree)
    for atom in filter(is_positive, monomial):
        flipped = atom.kind == "inv"
        result = result * (inverse(root(atom.argument, degree)) if flipped else _plain_root(of(atom), degree))
    rest = product((atom for atom in monomial if not is_positive(atom)), 1 if c > 0 else -1)
    if (sign := rest.as_constant()) is not None:
        return result * sign if sign > 0 or degree % 2 else ZERO
    return result * _plain_root(rest, degree)


def absolute(poly: Poly) -> Poly:
    if never_negative(poly):
        return poly
    if never_negative(-poly):
        return -poly
    scale, monic = _monic(poly)
    return of(make("abs", None, monic, squaring=_squared_argument)) * max(scale, -scale)


def _squared_argument(atom: Atom) -> Poly:
    return atom.argument * atom.argument


def maximum(left: Poly, right: Poly) -> Poly:
    return (left + right + absolute(left - right)) * Fraction(1, 2)


def floor(poly: Poly) -> Poly:
    if (value := poly.as_constant()) is not None:
        return constant(math.floor(value))
    return poly if poly.integer else of(make("floor", None, poly))


def logarithm(poly: Poly) -> Poly:
    if (atom := poly.as_atom()) is not None and atom.kind == "exp":
        return atom.argument
    return ZERO if poly == ONE else of(make("ln", None, poly))


def exponential(poly: Poly) -> Poly:
    return of(make("exp", None, poly)) if poly else ONE


def power(base: Poly, exponent: Poly) -> Poly:
    """Any power. With an exponent that is no constant, it is opaque unless the base is plainly positive."""
    if (value := exponent.as_constant()) is None:
        if always_positive(base):
            return exponential(exponent * logarithm(base))
        return of(make("power", None, base, exponent))
    if value.denominator > MAX_DEGREE:
        raise OutOfReach(f"a root of a degree above {MAX_DEGREE}")
    base, times = root(base, value.denominator), abs(value.numerator)
    base = inverse(base) if value < 0 else base
    if (number := base.as_constant()) is not None:
        if times * (number.numerator.bit_length() + number.denominator.bit_length()) > MAX_BITS:
            raise OutOfReach(f"a number of more than {MAX_BITS} bits")
        return constant(number**times)
    if times * max(map(len, base.terms)) > MAX_DEGREE:
        raise OutOfReach(f"a polynomial of a degree above {MAX_DEGREE}")
    return base**times


@remembered
def iverson(condition: Atom) -> Poly:
    """1 where the condition holds, else 0."""
    if condition.kind == "and":
        return product(iverson(part).atoms[0] for part in condition.conditions())
    return ZERO if condition == FALSE else of(make("iverson", None, condition, squaring=of))


def _whole_multiple(poly: Poly) -> Poly | None:
    """A positive multiple that is an integer plus a constant, its coefficients having no common factor."""
    if not all(atom.integer for atom in poly.atoms):
        return None
    values = [c for monomial, c in poly.terms.items() if monomial]
    scale = Fraction(math.lcm(*(c.denominator for c in values)), math.gcd(*(c.numerator for c in values)))
    return poly if scale == 1 else poly * scale


@remembered
def nonnegative(poly: Poly) -> Atom:
    if (value := poly.as_constant()) is not None:
        return TRUE if value >= 0 else FALSE
    if (whole := _whole_multiple(poly)) is not None:
        return make("ge", None, whole + (math.floor(whole.offset) - whole.offset))
    scale, monic = _monic(poly)
    return make("ge", None, monic if scale > 0 else -monic)


@remembered
def positive(poly: Poly) -> Atom:
    if (value := poly.as_constant()) is not None:
        return TRUE if value > 0 else FALSE
    if (whole := _whole_multiple(poly)) is not None:
        return make("ge", None, whole + (math.ceil(whole.offset) - 1 - whole.offset))
    scale, monic = _monic(poly)
    return make("gt", None, monic if scale > 0 else -monic)


@remembered
def zero(poly: Poly) -> Atom:
    if (value := poly.as_constant()) is not None:
        return TRUE if value == 0 else FALSE
    if (whole := _whole_multiple(poly)) is None:
        return make("eq", None, _monic(poly)[1])
    if whole.offset.denominator != 1:
        return FALSE
    return make("eq", None, whole if whole.leading()[1] > 0 else -whole)


COMPARE = MappingProxyType({"ge": nonnegative, "gt": positive, "eq": zero})


@remembered
def negation(condition: Atom) -> Atom:
    match condition.kind:
        case "ge":
            return positive(-condition.argument)
        case "gt":
            return nonnegative(-condition.argument)
        case "not":
            return condition.condition()
        case "and":
            return any_of(map(negation, condition.conditions()))
        case "or":
            return all_of(map(negation, condition.conditions()))
    return make("not", None, condition)


def _connect(kind: Kind, conditions: Iterable[Atom], absorbing: Atom) -> Atom:
    parts = {part for c in conditions for part in (c.conditions() if c.kind == kind else (c,))}
    if absorbing in parts or any(part.kind == "not" and part.condition() in parts for part in parts):
        return absorbing
    return parts.pop() if len(parts) == 1 else make(kind, None, *sorted(parts))


def all_of(conditions: Iterable[Atom]) -> Atom:
    return _connect("and", conditions, FALSE)


def any_of(conditions: Iterable[Atom]) -> Atom:
    return _connect("or", conditions, TRUE)


def implication(conditions: Iterable[Atom], conclusion: Atom) -> Atom:
    return any_of((*map(negation, conditions), conclusion))


def surely(condition: Atom) -> Atom:
    """The condition holds in every outcome."""
    return all_of(make("surely", None, part) if part.random else part for part in conjuncts(condition))


def conjuncts(condition: Atom) -> tuple[Atom, ...]:
    return condition.conditions() if condition.kind == "and" else (condition,)


def within(low: Poly, value: Poly, high: Poly) -> Atom:
    return all_of((nonnegative(value - low), nonnegative(high - value)))
