"""Textbook facts about particular atoms. Trusted; docs/trusted.md lists them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations

from verify.kernel import binders, normal
from verify.kernel.binders import Range
from verify.kernel.facts import Compare, Fact, Source, facts_of
from verify.kernel.normal import absolute, conjuncts, logarithm, nonnegative, positive, zero
from verify.kernel.poly import ONE, Atom, OutOfReach, Poly, constant, of, product

MAXIMISER = Source("textbook", "a maximiser is at least as good as any other choice")
ONE_TERM = Source("textbook", "a sum of terms that are not negative is at least any one of them")
NORMS = Source("textbook", "the l2 norm is at most the l1 norm")
CAUCHY_SCHWARZ = Source("textbook", "the Cauchy-Schwarz inequality")
LOGARITHM = Source("textbook", "bounds and laws of the logarithm")
EXPONENTIAL = Source("textbook", "bounds and laws of the exponential")
HALF = Fraction(1, 2)


def _at_least(source: Source, gap: Poly, *guards: Atom) -> Fact:
    return Fact(source, Compare(gap, "ge"), guards)


@cache
def about(atom: Atom) -> tuple[Fact, ...]:
    """The facts that concern this atom alone."""
    makers = {"pick": _maximiser, "sum": _one_term, "norm": _one_term, "ln": _logarithm, "exp": _exponential}
    try:
        return tuple(makers[atom.kind](atom)) if atom.kind in makers else ()
    except OutOfReach:
        return ()


def _maximiser(atom: Atom) -> Iterator[Fact]:
    over, body = binders.opened_poly(atom)
    if not body:
        return
    inside, variables = conjuncts(over.condition), (over.variable,)
    best = binders.substitute(body, {over.variable: of(atom)})
    yield from facts_of(Compare(best - body, "ge"), MAXIMISER, inside, variables)
    if over.guard is normal.TRUE:
        yield from facts_of(over.contains(of(atom)), MAXIMISER, (nonnegative(over.high - over.low),))
    else:
        yield from facts_of(over.contains(of(atom)), MAXIMISER, inside, variables)


def _one_term(atom: Atom) -> Iterator[Fact]:
    over, body = binders.opened_poly(atom)
    if atom.kind == "norm" or normal.never_negative(body):
        term = absolute(body) if atom.kind == "norm" else body
        yield Fact(ONE_TERM, Compare(of(atom) - term, "ge"), conjuncts(over.condition), (over.variable,))


def _enclosure(kind: str, value: Fraction) -> tuple[Fraction, Fraction] | None:
    """Rational bounds on the logarithm or exponential of a number, by interval arithmetic."""
    from mpmath import iv
    from mpmath.libmp import to_rational

    if (kind == "ln" and value <= 0) or (kind == "exp" and abs(value) > 1000):
        return None
    point = iv.mpf(value.numerator) / iv.mpf(value.denominator)
    low, high = (iv.log(point) if kind == "ln" else iv.exp(point))._mpi_
    return Fraction(*map(int, to_rational(low))), Fraction(*map(int, to_rational(high)))


def _of_number(atom: Atom, source: Source) -> Iterator[Fact]:
    if bounds := _enclosure(atom.kind, Fraction(atom.poly().offset)):
        yield _at_least(source, of(atom) - bounds[0])
        yield _at_least(source, -of(atom) + bounds[1])


def _logarithm(atom: Atom) -> Iterator[Fact]:
    u, value = atom.poly(), of(atom)
    if u.as_constant() is not None:
        yield from _of_number(atom, LOGARITHM)
        return
    z = u - 1
    yield _at_least(LOGARITHM, z - value, positive(u))
    yield _at_least(LOGARITHM, u * value - z, positive(u))
    yield _at_least(LOGARITHM, value * (u + 1) - z * 2, nonnegative(z))
    yield _at_least(LOGARITHM, z * 2 - value * (u + 1), positive(u), nonnegative(-z))
    yield _at_least(LOGARITHM, value - z + z * z, nonnegative(z + HALF))
    if len(u.terms) == 1 and u.as_atom() is None:
        ((monomial, c),) = u.terms.items()
        factors = [constant(c), *map(of, monomial)]
        parts = sum(map(logarithm, factors), start=constant(0))
        yield Fact(LOGARITHM, Compare(value - parts, "eq"), tuple(map(positive, factors)))
    elif (inner := u.as_atom()) and inner.kind in ("inv", "root"):
        scale = -1 if inner.kind == "inv" else Fraction(1, inner.poly(1).offset)
        yield Fact(
            LOGARITHM, Compare(value - logarithm(inner.poly()) * scale, "eq"), (positive(inner.poly()),)
        )


def _exponential(atom: Atom) -> Iterator[Fact]:
    x, value = atom.poly(), of(atom)
    if x.as_constant() is not None:
        yield from _of_number(atom, EXPONENTIAL)
        return
    yield _at_least(EXPONENTIAL, value - x - 1)
    yield _at_least(EXPONENTIAL, ONE - value * (ONE - x))
    yield _at_least(EXPONENTIAL, x * x + x + 1 - value, nonnegative(ONE - x))
    yield _at_least(EXPONENTIAL, x * x * HALF + x + 1 - value, nonnegative(-x))
    yield _at_least(EXPONENTIAL, value - x * x * HALF - x - 1, nonnegative(x))


def among(atoms: Sequence[Atom]) -> Iterator[Fact]:
    """The facts that relate the logarithms and exponentials among these atoms to each other."""
    logs = [(atom.poly(), of(atom)) for atom in atoms if atom.kind == "ln"][:5]
    powers = [(atom.poly(), of(atom)) for atom in atoms if atom.kind == "exp"][:5]
    for (u, log_u), (v, log_v) in permutations(logs, 2):
        yield _at_least(LOGARITHM, u - v - v * (log_u - log_v), positive(u), positive(v))
    for (u, log_u), (v, log_v) in combinations(logs, 2):
        for w, log_w in [*logs, (ONE, constant(0))]:
            if w not in (u, v):
                guards = (positive(u), positive(v), zero(u * v - w))
                yield Fact(LOGARITHM, Compare(log_u + log_v - log_w, "eq"), guards)
    for (x, exp_x), (y, exp_y) in permutations(powers, 2):
        yield _at_least(EXPONENTIAL, exp_x - exp_y * (x - y + 1))
    for index, (x, exp_x) in enumerate(powers):
        for y, exp_y in powers[index:]:
            for z, exp_z in [*powers, (constant(0), ONE)]:
                if not x + y - z:
                    yield Fact(EXPONENTIAL, Compare(exp_x * exp_y - exp_z, "eq"))
        for u, log_u in logs:
            for power in (1, -1, 2, -2):
                gap = exp_x - u**power if power > 0 else exp_x * u**-power - 1
                yield Fact(EXPONENTIAL, Compare(gap, "eq"), (positive(u), zero(x - log_u * power)))


_COORDINATE = binders.variable()


def vector_in(atom: Atom) -> tuple[Range, Poly] | None:
    """The vector whose l2 norm, squared l2 norm or l1 norm the atom is."""
    if atom.kind not in ("norm", "sum") or _COORDINATE in atom.free:
        return None
    over, body = binders.opened_poly(atom, _COORDINATE)
    if atom.kind == "norm":
        return over, body
    if (inner := body.as_atom()) and inner.kind == "abs":
        return over, inner.poly()
    monomial = next(iter(body.terms), ())
    return (over, product(monomial[::2])) if monomial and monomial[::2] == monomial[1::2] else None


@cache
def about_vector(over: Range, vector: Poly) -> tuple[Fact, ...]:
    length, l1 = binders.norm(over, vector), binders.total(over, absolute(vector))
    size, plain = binders.total(over, ONE), binders.total(over, vector)
    return (
        _at_least(NORMS, l1 - length),
        _at_least(NORMS, l1 * l1 - length * length),
        _at_least(CAUCHY_SCHWARZ, normal.root(size) * length - l1),
        _at_least(CAUCHY_SCHWARZ, size * length * length - l1 * l1),
        _at_least(CAUCHY_SCHWARZ, size * length * length - plain * plain),
    )


@cache
def about_pair(over: Range, first: Poly, second: Poly) -> tuple[Fact, ...]:
    lengths, inner = (
        binders.norm(over, first) * binders.norm(over, second),
        binders.total(over, first * second),
    )
    return (
        _at_least(CAUCHY_SCHWARZ, lengths - inner),
        _at_least(CAUCHY_SCHWARZ, lengths + inner),
        _at_least(CAUCHY_SCHWARZ, lengths * lengths - inner * inner),
    )


def about_vectors(atoms: Sequence[Atom]) -> Iterator[Fact]:
    """The inequalities between the norms among these atoms."""
    vectors = list(dict.fromkeys(filter(None, map(vector_in, atoms))))[:4]
    for (over, first), (other, second) in combinations(vectors, 2):
        if over == other:
            yield from about_pair(over, first, second)
    for over, vector in vectors:
        yield from about_vector(over, vector)
