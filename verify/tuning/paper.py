"""Rederive a paper's learning rates and final bounds from the bounds that its proofs reach."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import sympy

from verify.logic.terms import Apply, Lambda, Term, apply, free_symbols, number, substitute
from verify.results import CheckResult
from verify.tuning.algebra import ZERO, Algebra, Expr, Inexpressible, expanded
from verify.tuning.minimise import minimise
from verify.tuning.notation import term_tex
from verify.tuning.numeric import estimate
from verify.tuning.results import Curve, Minimum, Rate, Tuning
from verify.tuning.sources import (
    Prescription,
    TunableBound,
    chain,
    cited_claims,
    inequality,
    is_scalar,
    sources,
)
from verify.tuning.state import Minimisation

#: A curve reaches this factor past the smallest and the largest rate that it marks.
CURVE_MARGIN = 8


def tune_paper(result: CheckResult) -> list[Tuning]:
    """One tuning for each claim that prescribes a rate and whose proof has a bound in it."""
    return [tune_source(result, source) for source in sources(result)]


def tune_source(result: CheckResult, source: TunableBound) -> Tuning:
    step = source.bound.step
    label = source.prescriptions[0].statement.step.claim
    name = next((claim.name for claim in result.claims if claim.label == label), "the running text")
    algebra = _algebra(result, source)
    conditions = tuple(
        term_tex(condition)
        for condition in source.bound.assumptions
        if source.variable in free_symbols(condition) and is_scalar(condition) and _is_limit(condition)
    )
    failing = _failing(result, source)
    try:
        search = minimise(algebra, source.bound.larger)
        tuning = Tuning(
            label, name, step.index, step.place, *_outcome(result, source, search), conditions, failing
        )
        if failing and (carried := _carried(result, source, search)):
            minimum, rates = _outcome(result, source, minimise(algebra, algebra.term(carried[1])))
            return replace(tuning, carried=(carried[0], replace(tuning, minimum=minimum, rates=rates)))
    except Inexpressible as error:
        minimum = Minimum(source.variable.name, source.bound.larger_tex, "", "", False, (), str(error))
        return Tuning(label, name, step.index, step.place, minimum, (), conditions, failing)
    return tuning


def _is_limit(condition: Term) -> bool:
    return isinstance(condition, Apply) and condition.op != "=" and ZERO not in condition.args


def _algebra(result: CheckResult, source: TunableBound) -> Algebra:
    """Under the hypotheses that all of the source's statements share, apart from those on the rate."""
    first, *others = (each.statement.assumptions for each in source.prescriptions)
    shared = [
        c for c in first if source.variable not in free_symbols(c) and all(c in each for each in others)
    ]
    question = source.prescriptions[0].statement.step.question
    return Algebra(question.theory if question else result.theory, shared, source.variable)


def _failing(result: CheckResult, source: TunableBound) -> tuple[int, ...]:
    """A step that was only read has no reason and no proved neighbour; it has not failed."""
    if not any(step.verdict == "proved" for step in result.steps):
        return ()
    links = chain(result, source.bound.step)
    failed = {link.index for link in links if link.verdict != "proved"}
    return tuple(sorted(failed.union(*(link.rests_on_unproved for link in links))))


def _outcome(
    result: CheckResult, source: TunableBound, search: Minimisation
) -> tuple[Minimum, tuple[Rate, ...]]:
    return search.minimum(), tuple(_rate(result, source, each, search) for each in source.prescriptions)


def _rate(
    result: CheckResult, source: TunableBound, prescription: Prescription, search: Minimisation
) -> Rate:
    algebra, statement = search.algebra, prescription.statement
    rate = algebra.expr(prescription.rate)
    gives = algebra.at(search.bound, rate)
    stated = algebra.at(algebra.expr(statement.larger), rate)
    setting, best = _best_rate(result, source, prescription, search)
    best_rate = best_bound = latex = ""
    if best is not None:
        best_rate, best_bound = search.tex(best), search.tex(algebra.at(search.bound, best))
        latex = f"With ${search.name} = {best_rate}$,\n\\[ {statement.smaller_tex} \\leq {best_bound}. \\]"
    own = [c for c in statement.assumptions if source.variable not in free_symbols(c)]
    at_rate = substitute(algebra.term(search.bound), {source.variable: Lambda((), prescription.rate)})
    delivered = algebra.proves(apply("<", ZERO, prescription.rate), *own) and algebra.proves(
        apply("<=", at_rate, algebra.term(stated)), *own
    )
    return Rate(
        step=statement.step.index,
        place=statement.step.place,
        setting=setting,
        quantity=statement.smaller_tex,
        rate=search.tex(rate),
        stated=statement.larger_tex,
        gives=search.tex(gives),
        delivered=delivered,
        exact=algebra.is_same(gives, stated),
        best_rate=best_rate,
        best_bound=best_bound,
        is_best=best is not None and algebra.is_same(rate, best),
        latex=latex,
    )


def _best_rate(
    result: CheckResult, source: TunableBound, prescription: Prescription, search: Minimisation
) -> tuple[str, Expr | None]:
    """The statement's setting, and the rate for it.

    Where the first statement's rate has a parameter that a later one does without, they are the known and
    the unknown setting of that parameter. One who does not know it tunes for the value 0.
    """
    algebra, best = search.algebra, search.rate if search.proved else None
    first, *others = (free_symbols(each.rate) for each in source.prescriptions)
    optional = {symbol for other in others for symbol in first - other}
    if len(optional) != 1:
        return "", best
    (parameter,) = optional
    name = parameter.name.lstrip("\\")
    if parameter in free_symbols(prescription.rate):
        return f"known {name}", best
    if best is not None:
        best = algebra.expr(substitute(algebra.term(best), {parameter: Lambda((), number(0))}))
    return f"unknown {name}", best


def _carried(result: CheckResult, source: TunableBound, search: Minimisation) -> tuple[str, Expr] | None:
    """The bound with the constants of a cited lemma that has the same terms with other constants."""
    algebra = search.algebra
    own = dict(term.as_coeff_Mul()[::-1] for term in sympy.Add.make_args(search.bound))
    cited = cited_claims(result, source.bound.step.claim)
    for step in result.steps:
        lemma = inequality(step) if step.kind == "statement" and step.claim in cited else None
        if lemma is None:
            continue
        slack = [
            *_scalar_terms(lemma.larger),
            *(apply("mul", number(-1), t) for t in _scalar_terms(lemma.smaller)),
        ]
        carried = expanded(algebra.expr(apply("add", *slack)))
        theirs = dict(term.as_coeff_Mul()[::-1] for term in sympy.Add.make_args(carried))
        if theirs.keys() == own.keys() and theirs != own:
            return next(claim.name for claim in result.claims if claim.label == step.claim), carried
    return None


def _scalar_terms(term: Term) -> list[Term]:
    if isinstance(term, Apply) and term.op == "add":
        return [part for summand in term.args for part in _scalar_terms(summand)]
    return [term] if is_scalar(term) else []


def tuning_curve(
    result: CheckResult, tuning: Tuning, values: Mapping[str, float], points: int = 200
) -> Curve | None:
    """The tuned bound over a logarithmic range of rates; None if it has no value there.

    `values` gives the other parameters, by their roles in the spec or by their TeX.
    """
    source = next(each for each in sources(result) if each.bound.step.index == tuning.step)
    roles = {symbol: role for role, symbol in result.theory.roles.items()}
    terms = (source.bound.larger, *(each.rate for each in source.prescriptions))
    symbols = sorted(frozenset().union(*map(free_symbols, terms)) - {source.variable}, key=lambda s: s.name)
    point = {s: float(values.get(roles.get(s, ""), values.get(s.name, math.nan))) for s in symbols}

    def on_curve(rate: float) -> tuple[float, float]:
        return rate, estimate(source.bound.larger, {**point, source.variable: rate})

    algebra = _algebra(result, source)
    if not tuning.minimum.proved:
        return None
    best = on_curve(estimate(algebra.term(minimise(algebra, source.bound.larger).rate), point))
    stated = tuple(on_curve(estimate(each.rate, point)) for each in source.prescriptions)
    marks = [rate for rate, _ in (best, *stated)]
    if not all(rate > 0 and math.isfinite(value) for rate, value in (best, *stated)):
        return None
    low, high = min(marks) / CURVE_MARGIN, max(marks) * CURVE_MARGIN
    rates, bounds = zip(
        *(on_curve(low * (high / low) ** (k / (points - 1))) for k in range(points)), strict=True
    )
    return Curve({symbol.name: value for symbol, value in point.items()}, rates, bounds, best, stated)
