"""The last lines above a step, and the short ways to cite one or to hand a few to the solver. Not trusted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

from verify.kernel import normal
from verify.kernel.context import Goal
from verify.kernel.facts import Fact, Substitution
from verify.kernel.poly import FUNCTIONALS, Atom, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Arithmetic, ByFact
from verify.kernel.smtlib import Obligation
from verify.kernel.solver import OutOfTime
from verify.kernel.theorems import Theorem
from verify.search.arithmetic import at_once

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_LINES = 40
MAX_INVARIANTS = 8
#: A step mostly follows from so many of the lines just above it.
JUST_ABOVE = 5


def lines_among(theorems: Iterable[Theorem]) -> list[Theorem]:
    """The first steps, which are the model's invariants and the lemmas cited, and the latest ones."""
    steps = [theorem for theorem in theorems if theorem.source.kind == "step"]
    return list(dict.fromkeys((*steps[:MAX_INVARIANTS], *steps[-MAX_LINES:])))


def cited(search: Search, goal: Goal, theorem: Theorem, values: Substitution = ()) -> Proof | None:
    """The goal is the theorem at these values, and the theorem's assumptions plainly hold."""
    for fact in filter(None, (fact.instance(values) for fact in theorem.facts)):
        if fact.body == goal.condition:
            rule = ByFact(fact.citation)
            premises = rule.applied(goal)
            proofs = tuple(takewhile(bool, (plainly(search, premise) for premise in premises)))
            return Proof(rule, tuple(filter(None, proofs))) if len(proofs) == len(premises) else None
    return None


def plainly(search: Search, goal: Goal) -> Proof | None:
    """A proof of a side condition, with no search among sums."""
    if proof := at_once(goal.context, goal.condition):
        return proof
    if normal.negation(goal.condition) in goal.context.known:
        return None
    if any(atom.kind in FUNCTIONALS for atom in visible(goal.condition)):
        return search.by_arithmetic(goal.context, goal.condition)
    return search.solve(goal.context, goal.claim, 0)


def decided(search: Search, facts: Sequence[Fact], condition: Atom) -> Proof | None:
    """One call of the solver, on these facts alone."""
    try:
        answer = search.tools.solver.decide(Obligation(tuple(fact.condition for fact in facts), condition))
    except OutOfTime:
        return None
    return Proof(Arithmetic(tuple(fact.citation for fact in facts))) if answer.verdict == "unsat" else None
