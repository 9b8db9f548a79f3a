"""The least value of a bound over a positive variable, with the argument that it is the least."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from verify.logic.terms import Apply, Lambda, Ref, Term, apply, free_symbols, substitute
from verify.tuning.algebra import ZERO, Algebra, Expr, Inexpressible, expanded
from verify.tuning.maxima import minimise_maximum
from verify.tuning.notation import term_tex
from verify.tuning.results import Line
from verify.tuning.state import Minimisation, powers_in, zeros


def minimise(algebra: Algebra, term: Term, limits: Sequence[Term] = ()) -> Minimisation:
    """`limits` are conditions on the variable, beside its being positive."""
    x = algebra.x
    search = Minimisation(algebra, _collected(algebra, expanded(algebra.expr(term))))
    # Only plain limits are used in the arguments below, which need the rates to form an interval.
    interval = [apply("<", ZERO, Ref(algebra.variable)), *(c for c in limits if _is_plain(algebra, c))]
    slope = expanded(sympy.diff(search.bound, x))
    if undefined := algebra.undefined(term, *interval):
        search.reason = f"it is not shown {undefined}"
    elif any(part.has(x) for part in search.bound.atoms(sympy.Max, sympy.Min, sympy.Abs)):
        minimise_maximum(search)
    elif slope == 0:
        search.reason = f"the bound does not depend on ${search.name}$"
    else:
        search.lines.append(Line(f"The bound's derivative in ${search.name}$ is", search.tex(slope)))
        if not (_two_powers(search, powers_in(slope, x)) or _monotone(search, slope, interval)):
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
        for power, factor in powers_in(bound, algebra.x).items()
    ]
    return sympy.Add(*terms) if terms else bound


def _monotone(search: Minimisation, slope: Expr, interval: list[Term]) -> bool:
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


def _two_powers(search: Minimisation, powers: dict[Expr, Expr]) -> bool:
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


def _stationary(search: Minimisation, slope: Expr, interval: list[Term]) -> None:
    """Any other bound: sympy proposes the zeros of the derivative, and the prover checks its sign."""
    algebra, x = search.algebra, Ref(search.algebra.variable)
    search.reason = "no zero of the derivative was found in closed form"
    for candidate in zeros(slope, algebra.x):
        try:
            rate, gradient = algebra.term(candidate), algebra.term(slope)
        except Inexpressible:
            continue
        if not algebra.proves(apply("<", ZERO, rate)):
            continue
        if not algebra.undefined(gradient, *interval) and (
            _rises_through_zero(search, slope, candidate)
            or (
                algebra.proves(apply("<=", gradient, ZERO), *interval, apply("<=", x, rate))
                and algebra.proves(apply("<=", ZERO, gradient), *interval, apply("<=", rate, x))
            )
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


def _rises_through_zero(search: Minimisation, slope: Expr, candidate: Expr) -> bool:
    """The bound is convex by its form, and its derivative vanishes at the candidate."""
    x = search.algebra.x
    return bool(sympy.diff(slope, x).is_nonnegative) and search.algebra.is_same(slope.subs(x, candidate), 0)


def _ends(algebra: Algebra, limits: Sequence[Term], *, upper: bool) -> list[Expr]:
    """The limits `x <= end`, or `end <= x`, that may be attained."""
    ends = []
    for limit in limits:
        if isinstance(limit, Apply) and limit.op == "<=":
            inner, end = limit.args if upper else limit.args[::-1]
            if inner == Ref(algebra.variable) and algebra.variable not in free_symbols(end) and end != ZERO:
                ends.append(algebra.expr(end))
    return ends


def _restrict(search: Minimisation, limits: Sequence[Term]) -> None:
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
        search.rate, search.value = rate, None
        search.lines.append(Line("The nearest allowed value is", f"{search.name} = {search.tex(rate)}"))
    elif search.proved:
        search.proved, search.reason = False, f"the minimiser is not shown to meet ${term_tex(broken[0])}$"
