"""The least value of a bound over a positive variable, with the argument that it is the least."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import sympy

from verify.logic.terms import Apply, Lambda, Ref, Term, apply, free_symbols, substitute
from verify.tuning.algebra import MAX_POWER, ZERO, Algebra, Expr, Inexpressible, expanded
from verify.tuning.notation import term_tex
from verify.tuning.results import Line, Minimum
from verify.tuning.typeset import typeset

#: Past this many operations, sympy is not asked to solve anything: it has no limit of its own.
MAX_OPERATIONS = 120


@dataclass
class Search:
    """Where the minimisation of `bound` stands. `rate` is None until a candidate is found."""

    algebra: Algebra
    bound: Expr
    rate: Expr | None = None
    #: The bound is shown to fall up to `rate` and to rise after it.
    proved: bool = False
    reason: str = ""
    lines: list[Line] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.algebra.variable.name

    def tex(self, expr: Expr) -> str:
        return typeset(self.algebra, expr)

    def minimum(self, defaults: tuple[str, ...] = ()) -> Minimum:
        rate, value = "", ""
        if self.rate is not None:
            rate, value = self.tex(self.rate), self.tex(self.algebra.at(self.bound, self.rate))
        lines = [*self.lines, Line("Its value there is", value)] if value else self.lines
        return Minimum(
            self.name, self.tex(self.bound), rate, value, self.proved, tuple(lines), self.reason, defaults
        )


def minimise(algebra: Algebra, term: Term, limits: Sequence[Term] = ()) -> Search:
    """`limits` are conditions on the variable, beside its being positive."""
    x = algebra.x
    search = Search(algebra, _collected(algebra, expanded(algebra.expr(term))))
    # Only plain limits are used in the arguments below, which need the rates to form an interval.
    interval = [apply("<", ZERO, Ref(algebra.variable)), *(c for c in limits if _is_plain(algebra, c))]
    slope = expanded(sympy.diff(search.bound, x))
    if undefined := algebra.undefined(term, *interval):
        search.reason = f"it is not shown {undefined}"
    elif any(part.has(x) for part in search.bound.atoms(sympy.Max, sympy.Min, sympy.Abs)):
        _balance(search)
    elif slope == 0:
        search.reason = f"the bound does not depend on ${search.name}$"
    else:
        search.lines.append(Line(f"The bound's derivative in ${search.name}$ is", search.tex(slope)))
        if not (_two_powers(search, _powers(slope, x)) or _monotone(search, slope, interval)):
            _stationary(search, slope, interval)
    if search.rate is not None and limits:
        _restrict(search, limits)
    return search


def _is_plain(algebra: Algebra, limit: Term) -> bool:
    if not isinstance(limit, Apply) or limit.op not in ("<", "<="):
        return False
    return [side for side in limit.args if algebra.variable in free_symbols(side)] == [Ref(algebra.variable)]


def _collected(algebra: Algebra, bound: Expr) -> Expr:
    """With one term for each power of the variable."""
    terms = [
        (algebra.block(factor) if power and factor.is_Add else factor) * algebra.x**power
        for power, factor in _powers(bound, algebra.x).items()
    ]
    return sympy.Add(*terms) if terms else bound


def _powers(expr: Expr, x: Expr) -> dict[Expr, Expr]:
    """The coefficient of each power of x; empty if `expr` is no sum of such."""
    powers: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(expr):
        coefficient, power = term.as_coeff_exponent(x)
        if coefficient.has(x) or not power.is_Rational:
            return {}
        powers[power] = powers.get(power, 0) + coefficient
    return powers


def _monotone(search: Search, slope: Expr, interval: list[Term]) -> bool:
    """A bound that only falls, or only rises, is least at the end of the allowed range, if it has one."""
    algebra = search.algebra
    gradient = algebra.term(slope)
    falls = algebra.proves(apply("<", gradient, ZERO), *interval)
    if not (falls or algebra.proves(apply("<", ZERO, gradient), *interval)):
        return False
    ends = _ends(algebra, interval, upper=falls)
    if ends:
        search.rate, search.proved = (sympy.Min if falls else sympy.Max)(*ends), True
        says = f"It is {'negative' if falls else 'positive'}, so the bound is least at the end of the range,"
        search.lines.append(Line(says, f"{search.name} = {search.tex(search.rate)}"))
    else:
        way = "falls" if falls else "rises"
        search.reason = f"the bound {way} over the whole range of ${search.name}$, so it has no minimum"
    return True


def _two_powers(search: Search, powers: dict[Expr, Expr]) -> bool:
    """The usual case: the derivative is `b x^q - a x^p` with p < q, and changes sign once if a, b > 0."""
    if len(powers) != 2:
        return False
    algebra = search.algebra
    (low, falling), (high, rising) = sorted(powers.items())
    falling, rising = sympy.factor_terms(-falling), sympy.factor_terms(rising)
    doubtful = [part for part in (falling, rising) if not algebra.is_positive(part)]
    if any(algebra.is_at_most(part, sympy.S.Zero) for part in doubtful):
        return False
    gap = high - low
    search.rate = (falling / rising) ** (1 / gap)
    search.lines.append(Line("It is zero only at", f"{search.name} = {search.tex(search.rate)}"))
    if unknown := [search.tex(part) for part in doubtful]:
        search.reason = "it is the minimum if " + " and ".join(f"${tex} > 0$" for tex in unknown)
        search.reason += ", which the hypotheses do not show"
        return True
    factor, change = search.tex(rising * algebra.x**low), search.tex(algebra.x**gap - falling / rising)
    says = "It is negative before that and positive after it, so this is the global minimum: it equals"
    search.lines.append(Line(says, rf"{factor} \cdot \left({change}\right)"))
    search.proved = True
    return True


def _stationary(search: Search, slope: Expr, interval: list[Term]) -> None:
    """Any other bound: sympy proposes the zeros of the derivative, and the prover checks its sign."""
    algebra, x = search.algebra, Ref(search.algebra.variable)
    search.reason = "no zero of the derivative was found in closed form"
    for candidate in _zeros(slope, algebra.x):
        try:
            rate, gradient = algebra.term(candidate), algebra.term(slope)
        except Inexpressible:
            continue
        if not algebra.proves(apply("<", ZERO, rate)):
            continue
        if (
            not algebra.undefined(gradient, *interval)
            and algebra.proves(apply("<=", gradient, ZERO), *interval, apply("<=", x, rate))
            and algebra.proves(apply("<=", ZERO, gradient), *interval, apply("<=", rate, x))
        ):
            search.rate, search.proved, search.reason = candidate, True, ""
            search.lines.append(Line("It is zero at", f"{search.name} = {search.tex(candidate)}"))
            search.lines.append(
                Line("It is at most 0 before that and at least 0 after it, so this is the global minimum.")
            )
            return
        search.reason = (
            f"the derivative is zero at ${search.name} = {search.tex(candidate)}$, "
            f"but that is not shown to be the global minimum"
        )


def _zeros(expr: Expr, x: Expr) -> list[Expr]:
    """The solutions of a linear or quadratic equation in x, or in one function of x."""
    if sympy.count_ops(expr) > MAX_OPERATIONS or any(
        abs(p.exp) > MAX_POWER for p in expr.atoms(sympy.Pow) if p.exp.is_Number
    ):
        return []
    zeros = []
    for factor in sympy.Mul.make_args(sympy.factor_terms(sympy.numer(sympy.together(expr)))):
        polynomial = factor.as_poly() if factor.has(x) and not factor.is_positive else None
        unknowns = [part for part in polynomial.gens if part.has(x)] if polynomial is not None else []
        if polynomial is not None and len(unknowns) == 1 and polynomial.degree(unknowns[0]) <= 2:
            with suppress(NotImplementedError):
                zeros += sympy.solve(factor, x, check=False, simplify=False)
    return zeros


def _balance(search: Search) -> None:
    """The maximum of a falling and a rising part is least where they meet."""
    algebra = search.algebra
    search.reason = f"the bound has a corner in ${search.name}$, and no minimum was found"
    corners = [part for part in search.bound.atoms(sympy.Max) if part.has(algebra.x) and len(part.args) == 2]
    for candidate in _zeros(corners[0].args[0] - corners[0].args[1], algebra.x) if corners else ():
        least = apply("<=", algebra.term(algebra.at(search.bound, candidate)), algebra.term(search.bound))
        if algebra.is_positive(candidate) and algebra.proves(least, apply("<", ZERO, Ref(algebra.variable))):
            search.rate, search.proved, search.reason = candidate, True, ""
            search.lines.append(
                Line("The parts of the maximum meet at", f"{search.name} = {search.tex(candidate)}")
            )
            search.lines.append(Line(f"The prover shows that no ${search.name} > 0$ gives less."))
            return


def _ends(algebra: Algebra, limits: Sequence[Term], *, upper: bool) -> list[Expr]:
    """The limits `x <= end`, or `end <= x`, that may be attained."""
    ends = []
    for limit in limits:
        if isinstance(limit, Apply) and limit.op == "<=":
            inner, end = limit.args if upper else limit.args[::-1]
            if inner == Ref(algebra.variable) and algebra.variable not in free_symbols(end) and end != ZERO:
                ends.append(algebra.expr(end))
    return ends


def _restrict(search: Search, limits: Sequence[Term]) -> None:
    """A bound that falls and then rises is least at the allowed point nearest to its free minimiser."""
    algebra, free = search.algebra, search.rate

    def unmet(rate: Expr) -> list[Term]:
        value = {algebra.variable: Lambda((), algebra.term(rate))}
        conditions = (apply("<", ZERO, Ref(algebra.variable)), *limits)
        return [limit for limit in conditions if not algebra.proves(substitute(limit, value))]

    if not (broken := unmet(free)):
        search.lines.append(Line(f"That value of ${search.name}$ is allowed by the hypotheses."))
        return
    rate = free
    for upper in (True, False) if not search.bound.has(sympy.Max, sympy.Abs) else ():
        for end in _ends(algebra, broken, upper=upper):
            beyond = algebra.is_at_most(end, rate) if upper else algebra.is_at_most(rate, end)
            rate = end if beyond else (sympy.Min if upper else sympy.Max)(rate, end)
    if rate != free and not unmet(rate):
        search.rate = rate
        search.lines.append(Line("The nearest allowed value is", f"{search.name} = {search.tex(rate)}"))
    elif search.proved:
        search.proved, search.reason = False, f"the minimiser is not shown to meet ${term_tex(broken[0])}$"
