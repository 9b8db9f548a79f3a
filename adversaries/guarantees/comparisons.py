"""Claims that compare bounds: the two tunings with each other, and a table of rates with the theorems.

They are stated in prose or by a table's layout, so they are no relations of the paper. This module makes
them steps; the checker proves them like any other.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Literal

from adversaries.guarantees.rate_table import Entry, Row, as_term, rows
from verify.errors import Place
from verify.logic.terms import (
    Lambda,
    Named,
    Ref,
    Relation,
    Symbol,
    Term,
    apply,
    free_symbols,
    number,
    substitute,
    walk,
)
from verify.logic.theory import Question
from verify.results import CheckResult, Step
from verify.syntax.printer import relation_tex, to_tex
from verify.syntax.tree import Name, Node, Number, Op
from verify.tuning.notation import term_tex
from verify.tuning.numeric import estimate
from verify.tuning.sources import Inequality, inequality, prescriptions, sources

_REGRETS = ("regret", "alpha-regret")
#: Where a comparison is tried out in floats, to choose its constant or its form. It is then proved for all.
_TRIALS = {
    "horizon": (1, 10**4),
    "resources": (1, 4),
    "rho": (1 / 64, 1 / 2, 63 / 64),
    "beta": (0, 1 / 64, 1),
}


@dataclass(frozen=True)
class _Quantity:
    term: Term
    tex: str


def comparison_steps(result: CheckResult) -> list[Step]:
    """Steps of kind `table`, numbered to follow `result.steps`. Nothing is proved here."""
    if not set(_TRIALS) <= set(parameters(result)):
        return []
    tables = [rows(table, _quantities(result)) for table in result.document.tables]
    steps = [
        *_tunings(result),
        *(step for table in tables for row in table for step in _row(result, row, table)),
    ]
    return [replace(step, index=len(result.steps) + offset) for offset, step in enumerate(steps)]


def parameters(result: CheckResult) -> dict[str, Symbol]:
    """The algorithm's parameters by role; empty for a paper about something else."""
    return {role: symbol for role, symbol in result.theory.roles.items() if role in (*_TRIALS, "eta")}


def _quantities(result: CheckResult) -> dict[str, Term]:
    """What a table may speak of, by its TeX: the parameters, and the numbers defined from them."""
    known = set(parameters(result).values())
    defined = {tex: term for tex, term in result.abbreviations.items() if free_symbols(term) <= known}
    return defined | {symbol.name: Ref(symbol) for symbol in known}


def _step(
    result: CheckResult,
    place: Place,
    left: _Quantity,
    op: Relation | Literal[">"],
    right: _Quantity,
    says: str,
) -> Step:
    flipped = op == ">"
    claim = apply("<", right.term, left.term) if op == ">" else apply(op, left.term, right.term)
    relation = relation_tex(op)
    return Step(
        index=0,
        claim=None,
        kind="table",
        place=place,
        end_line=place.line,
        source=says,
        reading=f"{left.tex} {relation} {right.tex}",
        left=left.tex,
        relation=relation,
        right=right.tex,
        question=Question(result.theory, claim, flipped=flipped),
    )


def _trials(result: CheckResult) -> list[dict[Symbol, float]]:
    symbols = [result.theory.roles[role] for role in _TRIALS]
    return [dict(zip(symbols, values, strict=True)) for values in product(*_TRIALS.values())]


def _statements(result: CheckResult, guarantee: str) -> list[Inequality]:
    found = (inequality(result.steps[index]) for index in result.guarantees.get(guarantee, ()))
    return [statement for statement in found if statement]


def _stated(result: CheckResult, statement: Inequality) -> _Quantity | None:
    """A statement's bound at its own rate; None if that is no function of the parameters."""
    bound = statement.larger
    for found in prescriptions(statement.step):
        bound = substitute(bound, {found.variable: Lambda((), found.rate)})
    closed = free_symbols(bound) <= {result.theory.roles[role] for role in _TRIALS}
    return _Quantity(bound, statement.larger_tex) if closed else None


def _tunings(result: CheckResult) -> Iterator[Step]:
    """Not knowing beta never helps.

    An author may round the known-beta bound up. Its place is then taken by what the proof gives.
    """
    for guarantee in _REGRETS:
        statements = _statements(result, guarantee)[:2]
        bounds = [bound for statement in statements if (bound := _stated(result, statement))]
        if len(bounds) < 2:
            continue
        says = f"the bound on {statements[1].smaller_tex} for unknown beta is never the smaller one"
        gap = apply("div", bounds[0].term, bounds[1].term)
        if any(estimate(gap, point) > 1 + 1e-9 for point in _trials(result)):
            bounds = _delivered(result, statements) or bounds
        yield _step(result, statements[1].step.place, bounds[0], "<=", bounds[1], says)


def _delivered(result: CheckResult, statements: list[Inequality]) -> list[_Quantity]:
    """The proof's bound at each statement's rate."""
    for source in sources(result):
        rates = {each.statement.step.index: each.rate for each in source.prescriptions}
        if all(statement.step.index in rates for statement in statements):
            values = ({source.variable: Lambda((), rates[each.step.index])} for each in statements)
            terms = [substitute(source.bound.larger, value) for value in values]
            return [_Quantity(term, term_tex(term)) for term in terms]
    return []


def _row(result: CheckResult, row: Row, table: list[Row]) -> Iterator[Step]:
    regrets = {name: statements[0] for name in _REGRETS if (statements := _statements(result, name))}
    regret = next((each for each in regrets.values() if _bare(each.smaller_tex) == _bare(row.heading)), None)
    share = _share(result, regrets.get("alpha-regret"), row.heading)
    if regret is None and share is None:
        return
    place = result.document.place(row.ours.start)
    baseline = row.baseline or next(
        (r.baseline for r in table if r.heading == row.heading and r.baseline), None
    )
    ours, theirs = _entry(result, row.ours), _entry(result, baseline) if baseline else None
    if ours is None or (baseline and theirs is None):
        entry = baseline if baseline and ours else row.ours
        reason = entry.problem or "the entry is no formula in the algorithm's parameters"
        place = result.document.place(entry.start)
        yield Step(0, None, "table", place, place.line, entry.source, verdict="unread", reason=reason)
        return
    steps = []
    if share is not None:
        steps.append(_step(result, place, share, "=", ours, f"{row.heading} is {row.ours.source}"))
    elif regret is not None and (bound := _stated(result, regret)):
        steps.append(_order(result, place, row, bound, ours))
    if baseline and theirs:
        words = "equals" if row.is_boundary else "is strictly better than"
        says = f"{row.ours.source} {words} {baseline.source}"
        steps.append(
            _step(result, place, ours, "=" if row.is_boundary else ">" if share else "<", theirs, says)
        )
    for step in steps:
        assert step.question is not None
        yield replace(
            step, question=replace(step.question, assumptions=(row.case,)), assuming=(row.case_tex,)
        )


def _bare(tex: str) -> str:
    r"""A table may set the hyphen of `\alpha\text{-}R_T` outside the mathematics."""
    return tex.replace(r"\text{-}", "").replace(" ", "")


def _share(result: CheckResult, regret: Inequality | None, heading: str) -> _Quantity | None:
    """The competitive ratio, if the heading names it: a defined quantity within the alpha-regret."""
    known = set(parameters(result).values())
    for part in walk(regret.smaller) if regret else ():
        if isinstance(part, Named) and _bare(part.name) == _bare(heading) and free_symbols(part) <= known:
            return _Quantity(part, part.name)
    return None


def _entry(result: CheckResult, entry: Entry) -> _Quantity | None:
    tree = entry.tree.args[1] if isinstance(entry.tree, Op) and entry.tree.op == "order" else entry.tree
    term = as_term(tree, _quantities(result)) if tree else None
    return _Quantity(term, to_tex(tree)) if tree and term else None


def _order(result: CheckResult, place: Place, row: Row, bound: _Quantity, order: _Quantity) -> Step:
    """The stated bound is at most a constant times the number of resources times the entry's order."""
    tree = row.ours.tree
    says = f"the stated bound on {row.heading} is {row.ours.source}"
    if not (isinstance(tree, Op) and tree.op == "order"):
        return _step(result, place, bound, "<=", order, says)
    resources = result.theory.roles["resources"]
    scale = apply("mul", Ref(resources), order.term)
    smallest = [
        point for point in _trials(result) if point[result.theory.roles["horizon"]] == point[resources] == 1
    ]
    ratios = [
        estimate(apply("div", bound.term, scale), point)
        for point in smallest
        if estimate(row.case, point) == 1
    ]
    constant = math.ceil(max((ratio for ratio in ratios if math.isfinite(ratio)), default=1) - 1e-9)
    factors: tuple[Node, ...] = (Number(Fraction(max(constant, 1))), Name(resources.name), tree.args[1])
    larger = _Quantity(apply("mul", number(max(constant, 1)), scale), to_tex(Op("mul", factors)))
    step = _step(result, place, bound, "<=", larger, says)
    assert step.question is not None
    # The constant is ours, so values that break this inequality do not refute the entry.
    return replace(step, question=replace(step.question, context_known=False))
