"""Where a minimisation stands, and the algebra that its methods share."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

import sympy

from verify.tuning.algebra import MAX_POWER, Algebra, Expr
from verify.tuning.results import Line, Minimum
from verify.tuning.typeset import typeset

#: Past this many operations, sympy is not asked to solve anything: it has no limit of its own.
MAX_OPERATIONS = 120


@dataclass
class Minimisation:
    """Where the minimisation of `bound` stands. `rate` is None until a candidate is found."""

    algebra: Algebra
    bound: Expr
    rate: Expr | None = None
    #: The bound at that rate, where a plainer form of it is known.
    value: Expr | None = None
    #: The bound is shown to fall up to `rate` and to rise after it.
    proved: bool = False
    reason: str = ""
    lines: list[Line] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.algebra.variable.name

    def tex(self, expr: Expr) -> str:
        return typeset(self.algebra, expr)

    def least(self) -> Expr:
        """The bound at the rate, with factors taken into maxima and minima, where they may cancel."""
        value = self.algebra.at(self.bound, self.rate) if self.value is None else self.value
        return sympy.Add(*map(_inside_extremum, sympy.Add.make_args(value)))

    def minimum(self, defaults: tuple[str, ...] = ()) -> Minimum:
        rate, value = "", ""
        if self.rate is not None:
            rate, value = self.tex(self.rate), self.tex(self.least())
        lines = [*self.lines, Line("Its value there is", value)] if value else self.lines
        return Minimum(
            self.name, self.tex(self.bound), rate, value, self.proved, tuple(lines), self.reason, defaults
        )


def _inside_extremum(term: Expr) -> Expr:
    """`a / min(u, v)` as `max(a/u, a/v)`, for positive a, u and v."""
    for factor in sympy.Mul.make_args(term):
        base, power = factor.as_base_exp()
        rest = term / factor
        positive = rest.is_positive and all(option.is_positive for option in base.args)
        if isinstance(base, sympy.Max | sympy.Min) and power.is_Rational and positive:
            largest = isinstance(base, sympy.Max) == bool(power > 0)
            return (sympy.Max if largest else sympy.Min)(*(rest * option**power for option in base.args))
    return term


def powers_in(expr: Expr, x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each power of x; empty if `expr` is no sum of such."""
    powers: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(expr):
        coefficient, power = term.as_coeff_exponent(x)
        if coefficient.has(x) or not power.is_Rational:
            return {}
        powers[power] = powers.get(power, 0) + coefficient
    return powers


def zeros(expr: Expr, x: Expr) -> list[Expr]:
    """The solutions of a linear or quadratic equation in x, or in one function of x."""
    if sympy.count_ops(expr) > MAX_OPERATIONS or any(
        abs(p.exp) > MAX_POWER for p in expr.atoms(sympy.Pow) if p.exp.is_Number
    ):
        return []
    found = []
    for factor in sympy.Mul.make_args(sympy.factor_terms(sympy.numer(sympy.together(expr)))):
        polynomial = factor.as_poly() if factor.has(x) and not factor.is_positive else None
        unknowns = [part for part in polynomial.gens if part.has(x)] if polynomial is not None else []
        if polynomial is not None and len(unknowns) == 1 and polynomial.degree(unknowns[0]) <= 2:
            with suppress(NotImplementedError):
                found += sympy.solve(factor, x, check=False, simplify=False)
    return found
