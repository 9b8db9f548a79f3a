"""The least value of a bound that has a maximum in its variable."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import sympy

from verify.logic.terms import Ref, apply
from verify.tuning.algebra import ZERO, Expr, Inexpressible, expanded
from verify.tuning.results import Line
from verify.tuning.state import Minimisation, powers_in, zeros


def minimise_maximum(search: Minimisation) -> None:
    if not (_of_powers(search) or _with_one_corner(search) or _by_candidates(search)):
        search.reason = f"the bound has a corner in ${search.name}$, and no minimum was found"


def _of_powers(search: Minimisation) -> bool:
    """A constant plus a positive multiple of a maximum of terms `c x^p`, each with c > 0.

    The largest falling term and the largest rising one meet once. Before that the first is the larger, and
    after it the second, so the maximum is least there.
    """
    algebra, x = search.algebra, search.algebra.x
    constant, varying = search.bound.as_independent(x, as_Add=True)
    scale, maximum = varying.as_independent(x, as_Add=False)
    if not isinstance(maximum, sympy.Max) or not algebra.is_positive(scale):
        return False
    parts = [list(powers_in(expanded(part), x).items()) for part in maximum.args if part.has(x)]
    if not all(len(part) == 1 and algebra.is_positive(part[0][1]) for part in parts):
        return False
    falling = [(power, factor) for ((power, factor),) in parts if power < 0]
    rising = [(power, factor) for ((power, factor),) in parts if power > 0]
    if not (falling and rising):
        return False
    crossings = {(p, a): [(a / b) ** (1 / (q - p)) for q, b in rising] for p, a in falling}
    heights = [a * point**p for (p, a), points in crossings.items() for point in points]
    floors = [part for part in maximum.args if not part.has(x)]
    search.rate = sympy.Max(*(sympy.Min(*points) for points in crossings.values()))
    search.value, search.proved = constant + scale * sympy.Max(*heights, *floors), True
    search.lines += [
        Line(
            "The falling and the rising parts of the maximum meet at",
            f"{search.name} = {search.tex(search.rate)}",
        ),
        Line("A falling part is larger before that, and a rising one after it, so this is a global minimum."),
    ]
    return True


def _with_one_corner(search: Minimisation) -> bool:
    """A sum of terms `c x^p` with c > 0, plus a positive multiple of a maximum of two such terms.

    That is convex in ln x. So it is least at the corner, unless one of its two pieces turns on its own side.
    """
    algebra, x = search.algebra, search.algebra.x
    maxima = [maximum for maximum in search.bound.atoms(sympy.Max) if maximum.has(x)]
    if len(maxima) != 1 or not algebra.is_positive(scale := search.bound.coeff(maxima[0])) or scale.has(x):
        return False
    rest = expanded(search.bound - scale * maxima[0])
    parts = [list(powers_in(expanded(part), x).items()) for part in maxima[0].args]
    if len(parts) != 2 or not all(len(part) == 1 and algebra.is_positive(part[0][1]) for part in parts):
        return False
    (p, a), (q, b) = sorted((part[0] for part in parts), key=lambda term: term[0])
    before, after = (expanded(rest + scale * part) for part in (a * x**p, b * x**q))
    turns = _turn(search, before), _turn(search, after)
    if p == q or _turn(search, rest) is None or None in turns or turns[0] == 0 or turns[1] == sympy.oo:
        return False
    corner = (a / b) ** (1 / (q - p))
    early, late = sympy.Min(turns[0], corner), sympy.Max(turns[1], corner)
    search.rate, search.proved = early * late / corner, True
    if corner in (early, late):
        search.value = algebra.at(after if early == corner else before, search.rate)
    search.lines += [
        Line("The two parts of the maximum meet at", f"{search.name} = {search.tex(corner)}"),
        Line(
            f"The bound is convex in the logarithm of ${search.name}$, so it is least there, "
            "unless its derivative is zero on one side. That gives",
            f"{search.name} = {search.tex(search.rate)}",
        ),
    ]
    return True


def _turn(search: Minimisation, piece: Expr) -> Expr | None:
    """Where a falling plus a rising power is least: at 0 if none falls, and at infinity if none rises."""
    powers = powers_in(piece, search.algebra.x)
    falling, rising = ([(p, c) for p, c in powers.items() if sign * p > 0] for sign in (-1, 1))
    are_positive = all(search.algebra.is_positive(c) for _, c in falling + rising)
    if not (powers and are_positive) or len(falling) > 1 or len(rising) > 1:
        return None
    if not (falling and rising):
        return sympy.S.Zero if rising else sympy.oo
    ((p, a),), ((q, b),) = falling, rising
    return (-p * a / (q * b)) ** (1 / (q - p))


def _by_candidates(search: Minimisation) -> bool:
    """sympy proposes corners and stationary points, and the prover shows that nothing gives less."""
    algebra = search.algebra
    positive = apply("<", ZERO, Ref(algebra.variable))
    for candidate in _candidates(search):
        try:
            least = apply("<=", algebra.term(algebra.at(search.bound, candidate)), algebra.term(search.bound))
        except Inexpressible:
            continue
        if algebra.is_positive(candidate) and algebra.proves(least, positive):
            search.rate, search.proved = candidate, True
            search.lines += [
                Line(
                    "The corners and the stationary points suggest",
                    f"{search.name} = {search.tex(candidate)}",
                ),
                Line(f"The prover shows that no ${search.name} > 0$ gives less."),
            ]
            return True
    return False


def _candidates(search: Minimisation) -> Iterator[Expr]:
    x = search.algebra.x
    for maximum in sorted((m for m in search.bound.atoms(sympy.Max) if m.has(x)), key=sympy.default_sort_key):
        corners = [point for a, b in combinations(maximum.args, 2) for point in zeros(a - b, x)]
        pieces = (search.bound.xreplace({maximum: part}) for part in maximum.args)
        slopes = (sympy.diff(piece, x) for piece in pieces if not piece.has(sympy.Max, sympy.Min, sympy.Abs))
        stationary = [point for slope in slopes for point in zeros(slope, x) if point.is_positive]
        corners = [point for point in corners if point.is_real and not point.is_nonpositive]
        yield from corners
        yield from (pick(a, b) for a in corners for b in stationary for pick in (sympy.Max, sympy.Min))
