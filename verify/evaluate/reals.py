"""Exact real numbers built from rationals by arithmetic, roots, logarithms and exponentials.

A rational is an `int`, a `Fraction` or an `mpq`. Any other number is a `Real`: a sum of rational multiples
of products of powers of positive atoms. Most equalities, such as sqrt(8) = 2 sqrt(2), show in that form.
The remaining comparisons go to intervals, which also settle equality between algebraic numbers.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import gmpy2
from gmpy2 import mpq

from verify.evaluate.enclosure import Arithmetic, Interval, arithmetic
from verify.evaluate.failures import Undecided, Undefined

#: A rational or a `Real`. gmpy2's types are unknown to the type checker.
Number: TypeAlias = Any

#: The longest result of a power, in binary digits: 10^{10^{10}} would fill the memory.
MAX_POWER_BITS = 1 << 20
#: The most pairs of terms in one product of sums.
MAX_PRODUCT_TERMS = 50_000
PRECISIONS = (64, 256, 1024, 8192)
_SMALL_PRIMES = tuple(n for n in range(2, 200) if all(n % d for d in range(2, n)))


class Kind(IntEnum):
    WHOLE = 0  #: an integer above 1; its exponent lies strictly between 0 and 1
    SUM = 1  #: a positive `Real` of several terms; its exponent is below 1
    LOG = 2  #: the logarithm of a number above 1
    EXP = 3  #: e to the power of 1, or of one product of atoms
    PI = 4  #: its argument is 1


class Atom(NamedTuple):
    kind: Kind
    argument: Number


Monomial: TypeAlias = frozenset[tuple[Atom, Number]]
_ONE: Monomial = frozenset()


class Real:
    """A number that is not plainly rational. `==` compares forms; `sign(a - b)` compares values."""

    __slots__ = ("_enclosures", "_hash", "terms")

    def __init__(self, terms: dict[Monomial, Number]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._enclosures: dict[int, Interval] = {}

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Real) and self.terms == other.terms

    def __reduce__(self) -> tuple[Any, ...]:
        return Real, (self.terms,)

    def __add__(self, other: Number) -> Number:
        return total((self, other))

    def __mul__(self, other: Number) -> Number:
        if not isinstance(other, Real):
            return Real({monomial: c * other for monomial, c in self.terms.items()}) if other else 0
        if len(self.terms) * len(other.terms) > MAX_PRODUCT_TERMS:
            raise Undecided("a product has too many irrational terms")
        pairs = ((a, c, b, d) for a, c in self.terms.items() for b, d in other.terms.items())
        return total(_product(c * d, (*a, *b)) for a, c, b, d in pairs)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __abs__(self) -> Number:
        return self * sign(self)

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __lt__(self, other: Number) -> bool:
        return sign(self - other) < 0

    def __le__(self, other: Number) -> bool:
        return sign(self - other) <= 0

    def __gt__(self, other: Number) -> bool:
        return sign(self - other) > 0

    def __ge__(self, other: Number) -> bool:
        return sign(self - other) >= 0

    def __float__(self) -> float:
        return float(approximate(self))

    def __repr__(self) -> str:
        return f"Real({float(self)!r})"


def total(numbers: Iterable[Number]) -> Number:
    """The sum, in time linear in the number of terms."""
    rational: Number = 0
    terms: dict[Monomial, Number] = {}
    for number in numbers:
        if type(number) is Real:
            for monomial, coefficient in number.terms.items():
                terms[monomial] = terms.get(monomial, 0) + coefficient
        else:
            rational += number
    if not terms:
        return rational
    rational += terms.pop(_ONE, 0)
    terms = {monomial: coefficient for monomial, coefficient in terms.items() if coefficient}
    return Real(terms | {_ONE: mpq(rational)} if rational else terms) if terms else rational


def divide(a: Number, b: Number) -> Number:
    if type(b) is Real:
        return 1 if a == b and b else a * power(b, -1)
    if not b:
        raise Undefined("division by zero")
    return a * (1 / mpq(b))


def equal(a: Number, b: Number) -> bool:
    return sign(a - b) == 0 if type(a) is Real or type(b) is Real else bool(a == b)


def floor(x: Number) -> int:
    if not isinstance(x, Real):
        return int(x.numerator // x.denominator)
    for low, high in _enclosures(x):
        if gmpy2.get_exp(high) < MAX_POWER_BITS and high - low < 0.5:
            top, bottom = high.as_integer_ratio()
            nearest = int(top // bottom)
            return nearest - (x < nearest)
    raise Undecided("a number is too large to round")


def power(base: Number, exponent: Number) -> Number:
    """`base ** exponent`. 0^0 is 1, and a negative base needs a whole exponent."""
    if isinstance(exponent, Real):
        if (side := sign(base)) > 0:
            return exp(exponent * log(base))
        if side == 0 and exponent > 0:
            return 0
        if not equal(exponent, whole := floor(exponent)):
            raise Undefined("an irrational power of a number that is not positive")
        exponent = whole
    if exponent.denominator == 1 and (exponent >= 0 or not isinstance(base, Real)):
        return _whole_power(base, int(exponent))
    if (side := sign(base)) == 0:
        if exponent < 0:
            raise Undefined("division by zero")
        return 0
    if side < 0:
        if exponent.denominator != 1:
            raise Undefined("a root of a negative number")
        return power(-base, exponent) * (-1 if exponent % 2 else 1)
    return _product(1, ((atom, own * exponent) for atom, own in _factors(base)))


def log(x: Number) -> Number:
    if sign(x) <= 0:
        raise Undefined("the logarithm of a number that is not positive")
    return total(_log_of_atom(atom) * exponent for atom, exponent in _factors(x))


def exp(x: Number) -> Number:
    result: Number = 1
    for monomial, coefficient in x.terms.items() if isinstance(x, Real) else [(_ONE, mpq(x))]:
        (atom, exponent), *others = monomial or [(None, 0)]
        if atom and atom.kind is Kind.LOG and exponent == 1 and not others:
            result *= power(atom.argument, coefficient)
        else:
            result *= _product(1, [(Atom(Kind.EXP, _product(1, monomial)), coefficient)])
    return result


def pi() -> Number:
    return _product(1, [(Atom(Kind.PI, 1), 1)])


def enclosure(x: Number) -> tuple[Number, Number]:
    """Rationals just below and above the number."""
    low, high = _enclose(x, arithmetic(PRECISIONS[0]))
    return mpq(*low.as_integer_ratio()), mpq(*high.as_integer_ratio())


def sign(x: Number) -> int:
    """-1, 0 or 1, for certain."""
    if not isinstance(x, Real):
        return int(x > 0) - int(x < 0)
    if len(signs := {coefficient > 0 for coefficient in x.terms.values()}) == 1:
        return 1 if True in signs else -1
    for low, high in _enclosures(x):
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
        if not isinstance(cleared := _clear_denominators(x), Real):
            return sign(cleared)
        if (gap := _separation(x)) and -gap < low and high < gap:
            return 0
    raise Undecided("two numbers are too close to tell apart, and are not plainly equal")


def approximate(x: Number, bits: int = 54) -> Any:
    """The number in floating point, with a wide range of exponents. For display only."""
    if not isinstance(x, Real):
        return gmpy2.mpfr(mpq(x), max(64, bits))
    for low, high in _enclosures(x):
        if high - low <= abs(high) / 2**bits:
            return low
    if not sign(x):
        return gmpy2.mpfr(0)
    raise Undecided("a number cannot be approximated")


def size(x: Number) -> int:
    """The binary digits of a rational's longer part; for a `Real`, of its longest coefficient."""
    if isinstance(x, Real):
        return max(map(size, x.terms.values()))
    return int(max(abs(x.numerator), x.denominator).bit_length())


def _whole_power(base: Number, exponent: int) -> Number:
    if not isinstance(base, Real):
        if exponent < 0 and not base:
            raise Undefined("division by zero")
        if abs(exponent) > 1 and base in (0, 1, -1):
            return base if exponent % 2 else base * base
        if abs(exponent) * size(base) > MAX_POWER_BITS:
            raise Undecided(f"a power has more than {MAX_POWER_BITS:,} binary digits")
        return mpq(base) ** exponent
    if len(base.terms) == 1:
        ((monomial, coefficient),) = base.terms.items()
        return _product(_whole_power(coefficient, exponent), ((a, e * exponent) for a, e in monomial))
    if exponent > 64:
        raise Undecided("a sum of irrational terms is raised to a power above 64")
    return math.prod([base] * exponent)


def _product(coefficient: Number, factors: Iterable[tuple[Atom, Number]]) -> Number:
    """The product in normal form: whole powers of integers and of sums are multiplied out."""
    exponents: dict[Atom, Number] = {}
    for atom, exponent in factors:
        exponents[atom] = exponents.get(atom, 0) + exponent
    kept = []
    for atom, exponent in exponents.items():
        if atom.kind <= Kind.SUM and (whole := floor(exponent)) and (whole > 0 or atom.kind is Kind.WHOLE):
            coefficient *= _whole_power(atom.argument, whole)
            exponent -= whole
        if exponent:
            kept.append((atom, mpq(exponent)))
    return Real({frozenset(kept): mpq(1)}) * coefficient if kept else coefficient


def _factors(x: Number) -> Iterator[tuple[Atom, Number]]:
    """A positive number as powers of atoms."""
    if not isinstance(x, Real):
        yield from _whole_factors(int(x.numerator))
        yield from ((atom, -exponent) for atom, exponent in _whole_factors(int(x.denominator)))
    elif len(x.terms) == 1:
        ((monomial, coefficient),) = x.terms.items()
        yield from (*_factors(coefficient), *monomial)
    else:
        scale = max(map(abs, x.terms.values()))
        yield from (*_factors(scale), (Atom(Kind.SUM, divide(x, scale)), 1))


@lru_cache(maxsize=4096)
def _whole_factors(n: int) -> tuple[tuple[Atom, int], ...]:
    """Small primes and perfect powers only: a full factorisation could take for ever."""
    found = []
    for prime in _SMALL_PRIMES:
        if n % prime == 0:
            n, times = gmpy2.remove(n, prime)
            found.append((Atom(Kind.WHOLE, prime), times))
        if n == 1:
            return tuple(found)
    times = 1
    for prime in _SMALL_PRIMES[:4]:
        while (root := gmpy2.iroot(n, prime))[1]:
            n, times = root[0], times * prime
    return (*found, (Atom(Kind.WHOLE, int(n)), times))


def _log_of_atom(atom: Atom) -> Number:
    if atom.kind is Kind.EXP:
        return atom.argument
    value = _product(1, [(atom, 1)])
    if (side := sign(value - 1)) == 0:
        return 0
    return _product(side, [(Atom(Kind.LOG, value if side > 0 else _product(1, [(atom, -1)])), 1)])


def _clear_denominators(x: Number) -> Number:
    """A positive multiple in which no sum is divided by, so that (1 + r)/(1 + r) - 1 plainly cancels."""
    while isinstance(x, Real):
        below = [(a, e) for monomial in x.terms for a, e in monomial if a.kind is Kind.SUM and e < 0]
        if not below:
            break
        atom, exponent = min(below, key=lambda factor: factor[1])
        x = total(_product(c, (*monomial, (atom, -exponent))) for monomial, c in x.terms.items())
    return x


def _enclosures(x: Real) -> Iterator[Interval]:
    """Ever narrower intervals around the number."""
    for bits in PRECISIONS:
        try:
            interval = _enclose(x, arithmetic(bits))
        except Undecided:
            continue
        yield interval


def _enclose(x: Number, using: Arithmetic) -> Interval:
    if not isinstance(x, Real):
        return using.rational(x)
    if using.bits not in x._enclosures:
        result = using.rational(0)
        for monomial, coefficient in x.terms.items():
            term = using.rational(coefficient)
            for atom, exponent in monomial:
                inner = using.pi() if atom.kind is Kind.PI else _enclose(atom.argument, using)
                if atom.kind is Kind.EXP:
                    factor = using.exp(using.multiply(inner, using.rational(exponent)))
                else:
                    factor = using.power(using.log(inner) if atom.kind is Kind.LOG else inner, exponent)
                term = using.multiply(term, factor)
            result = using.add(result, term)
        x._enclosures[using.bits] = result
    return x._enclosures[using.bits]


def _separation(x: Real) -> Number:
    """A size that x has at least, unless it is 0. Nothing is known unless x is plainly algebraic.

    This is Liouville's inequality: 2^-(degree * logarithmic Weil height), with both bounded above.
    """
    orders: dict[Atom, int] = {}

    def height(y: Number) -> Number:
        if not isinstance(y, Real):
            return size(y)
        bits: Number = len(y.terms)
        for monomial, coefficient in y.terms.items():
            bits += size(coefficient)
            for atom, exponent in monomial:
                orders[atom] = math.lcm(orders.get(atom, 1), int(exponent.denominator))
                bits += abs(exponent) * height(atom.argument)
        return bits

    bound = (floor(height(x)) + 1) * math.prod(orders.values())
    return 0 if bound > PRECISIONS[-1] or any(a.kind > Kind.SUM for a in orders) else mpq(1, 2**bound)
