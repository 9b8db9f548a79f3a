"""Ways of using facts that several tactics share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from verify.kernel.context import Context, Goal
from verify.kernel.facts import Fact
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import ByFact, Have

if TYPE_CHECKING:
    from verify.search.backtracking import Search


def by_any(search: Search, goal: Goal, facts: Iterable[Fact]) -> Proof | None:
    """By the first fact that claims the goal and whose guards hold."""
    fitting = (fact for fact in facts if fact.body == goal.condition)
    return next(filter(None, (search.apply(ByFact(fact.citation), goal, 0) for fact in fitting)), None)


def guard_proofs(search: Search, context: Context, fact: Fact, fuel: int = 0) -> tuple[Proof, ...] | None:
    proofs = []
    for guard in fact.guards:
        if (proof := search.solve(context, guard, fuel)) is None:
            return None
        proofs.append(proof)
    return tuple(proofs)


def having(
    search: Search, goal: Goal, facts: Iterable[Fact], finish: Callable[[Goal], Proof | None], fuel: int = 0
) -> Proof | None:
    """Assumes the claims of the facts whose guards hold, if there are any, and has `finish` go on."""
    steps, first = [], goal.context
    for fact in facts:
        new = fact.body not in goal.context.known
        if new and (guards := guard_proofs(search, first, fact, fuel)) is not None:
            steps.append((Have(fact.citation), guards))
            goal = goal.assuming(fact.claim)
    proof = finish(goal) if steps else None
    for rule, guards in reversed(steps):
        proof = proof and Proof(rule, (*guards, proof))
    return proof
