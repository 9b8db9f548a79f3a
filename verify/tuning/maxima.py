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
    if not (_of_powers(search) or _by_candidates(search)):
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
