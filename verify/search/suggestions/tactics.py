"""The tactics for one goal: which of them apply, and in which order."""

from __future__ import annotations

from typing import TYPE_CHECKING

from verify.kernel import binders
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Claim, Compare
from verify.kernel.poly import Poly, all_atoms, functionals, holds_functional, visible
from verify.kernel.rules.algebra import ByWayOf, ClearDenominator
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Cut, stronger
from verify.search import telescopes
from verify.search.matching import shape
from verify.search.suggestions import membership
from verify.search.suggestions.citing import Cite
from verify.search.suggestions.elimination import Elimination, Problem
from verify.search.suggestions.knowledge import PROPERTIES, Knowledge, is_over_rounds
from verify.search.suggestions.laws import TextbookLaws
from verify.search.suggestions.lemmas import by_lemmas, by_logarithms
from verify.search.suggestions.points import Point, point_of
from verify.search.suggestions.pool import Pool
from verify.search.suggestions.rewriting import Equations, Rewriting
from verify.search.suggestions.searching import by_any, having

if TYPE_CHECKING:
    from verify.search.backtracking import Search

#: How many facts may be subtracted.
DEPTH = 4
_ELEMENTARY = ("ln", "exp", "power", "prod", "abs")


class Tactics:
    def __init__(self, cite: Cite, search: Search) -> None:
        self.cite, self.search = cite, search
        self._knowledge: dict[Context, Knowledge] = {}
        #: The goals that a tactic has left to the search, and those that it has failed on.
        self._tried: set[tuple[Context, Claim]] = set()
        self._inducting = False

    def knowledge(self, goal: Goal) -> Knowledge:
        if (context := goal.context) not in self._knowledge:
            self._knowledge[context] = Knowledge((*context.closed, *context.local))
        return self._knowledge[context]

    def proof(self, goal: Goal, fuel: int) -> Proof | None:
        if isinstance(goal.claim, Compare):
            return self._comparison(goal, fuel) or (self._elementary(goal, fuel) if fuel else None)
        if goal.claim.kind in PROPERTIES:
            return by_any(
                self.search, goal, membership.giving_property(self.cite, self.knowledge(goal), goal.claim)
            )
        for strict in stronger(goal.claim):
            if any(map(holds_functional, strict.argument.atoms)) and (
                proof := self.search.solve(goal.context, strict, fuel)
            ):
                return (
                    Proof(Cut(strict), (proof, rest))
                    if (rest := self.search.solve(goal.context.assuming(strict), goal.claim, 0))
                    else None
                )
        if goal.claim.kind == "holds" and goal.claim.parts and not goal.claim.arguments[-1].integer:
            return self._membership(goal)
        return None

    def _rewriting(self, goal: Goal, equations: Equations | None = None) -> Rewriting:
        knowledge = self.knowledge(goal)
        return Rewriting(
            self.search,
            equations or knowledge.equations,
            TextbookLaws(self.cite, knowledge, goal.condition),
            goal,
        )

    def _membership(self, goal: Goal) -> Proof | None:
        knowledge = self.knowledge(goal)

        def directly(goal: Goal) -> Proof | None:
            return by_any(
                self.search, goal, membership.giving_membership(self.cite, knowledge, goal.condition)
            )

        if proof := directly(goal) or self._rewriting(goal).proof(
            goal, lambda new: directly(new) if new != goal else None
        ):
            return proof
        if self._inducting:
            return None
        self._inducting = True
        try:
            return next(
                filter(
                    None,
                    (self.search.apply(rule, goal, 0) for rule in membership.inductions(knowledge, goal)),
                ),
                None,
            )
        finally:
            self._inducting = False

    def _elementary(self, goal: Goal, fuel: int) -> Proof | None:
        """For logarithms, exponentials, powers, products and maximum norms."""
        gap = goal.comparison.gap
        if any(map(is_over_rounds, gap.atoms)):
            return None
        if proof := self._cleared(goal, fuel):
            return proof
        if not any(a.kind in _ELEMENTARY or (a.kind == "root" and holds_functional(a)) for a in visible(gap)):
            return None
        if proof := by_lemmas(self.search, self.cite, goal):
            return proof

        def finish(rest: Goal) -> Proof | None:
            return self.search.solve(rest.context, rest.claim, fuel) if rest != goal else None

        transcendental = any(atom.kind in ("ln", "exp", "power") for atom in visible(gap))
        rewritten = transcendental and self._rewriting(goal).proof(goal, finish)
        return rewritten or by_logarithms(self.search, self.cite, goal, fuel)

    def _needs_opening(self, knowledge: Knowledge, gap: Poly) -> bool:
        """Is there a sum over rounds that neither a fact nor Jensen's inequality can remove?"""
        if not knowledge.accumulated.isdisjoint(gap.free):
            return False
        if all(shape(atom) in knowledge.shapes for atom in gap.atoms if is_over_rounds(atom)):
            return False
        values = (atom for atom in gap.atoms if atom.kind == "app" and atom.symbol in knowledge.functions)
        means = (
            inner.kind == "sum" or inner.symbol in knowledge.defined
            for atom in values
            for inner in all_atoms(atom)
        )
        return not any(means)

    def _comparison(self, goal: Goal, fuel: int) -> Proof | None:
        knowledge, gap = self.knowledge(goal), goal.comparison.gap
        if len(gap.terms) == 1 and (proof := self._cleared(goal, fuel)):
            return proof
        if (
            gap.random
            and any(atom.kind == "expect" for atom in gap.atoms)
            and (proof := self._averaged(goal, fuel))
        ):
            return proof
        heavy = list(filter(knowledge.is_heavy, gap.atoms))
        if not heavy and knowledge.defined.isdisjoint(gap.free):
            return None
        if not (fuel or knowledge.is_analytic or any(atom.kind == "ln" for atom in heavy)):
            return None
        key = (goal.context, goal.claim)
        if key in self._tried or any(atom.kind == "iverson" for atom in gap.atoms):
            return None
        self._tried.add(key)
        if self._needs_opening(knowledge, gap):
            return None
        full = self._rewriting(goal)
        # Updates are put in last: the lines before, and a sum of squares, are plainer without them.
        partial = self._rewriting(goal, knowledge.equations.definitions)
        differ = partial.poly(goal.context, gap) != full.poly(goal.context, gap)
        return (differ and self._eliminated(goal, partial, 1)) or self._eliminated(goal, full, DEPTH)

    def _eliminated(self, goal: Goal, rewriting: Rewriting, depth: int) -> Proof | None:
        def written_out(point: Point) -> Point:
            return point_of(rewriting.poly(goal.context, point.argument))

        def solved(rest: Goal) -> Proof | None:
            self._tried.add((rest.context, rest.claim))
            gap = rest.comparison.gap
            is_quadratic = all(atom.kind == "sum" for atom in functionals(gap)) and bool(functionals(gap))
            return self.search.solve(rest.context, rest.claim, 0 if is_quadratic else 1)

        def finish(rest: Goal) -> Proof | None:
            laws = list(pool.norm_laws([rest.comparison.gap]))
            return having(self.search, rest, laws, solved) or solved(rest)

        knowledge = self.knowledge(goal)
        pool = Pool(self.cite, knowledge, goal.context, written_out)
        problem = Problem(rewriting, pool.facts, knowledge.is_heavy, finish)
        return Elimination(self.search, goal, problem).proof(depth)

    def _cleared(self, goal: Goal, fuel: int) -> Proof | None:
        """By clearing a denominator that has a sum in it, which arithmetic cannot show to be positive."""
        inverses = (a for a in goal.comparison.gap.atoms if a.kind == "inv" and holds_functional(a))
        return next(
            filter(None, (self.search.apply(ClearDenominator(a), goal, fuel) for a in inverses)), None
        )

    def _averaged(self, goal: Goal, fuel: int) -> Proof | None:
        """Averages the terms that only look random, such as those of a deterministic first point."""
        gap, rewriting = (
            goal.comparison.gap,
            self._rewriting(goal, self.knowledge(goal).equations.definitions),
        )
        rule = ByWayOf(binders.expectation(gap))
        averaged, difference = rule.applied(goal)
        if rewriting.poly(goal.context, difference.comparison.gap):
            return None
        same = rewriting.proof(difference, lambda rest: self.search.solve(rest.context, rest.claim, 0))
        proof = same and (
            self._summed(averaged, fuel) or self.search.solve(averaged.context, averaged.claim, fuel)
        )
        return Proof(rule, (proof, same)) if proof and same else None

    def _summed(self, goal: Goal, fuel: int) -> Proof | None:
        """A goal with a first point in it is most likely the sum of a line about one round."""
        dimensions = self.search.tools.sizes.dimensions
        terms = telescopes.summands(goal.comparison.gap, dimensions) if fuel else {}
        moves = (
            telescopes.from_facts(terms, self.knowledge(goal).comparisons, goal.condition.free, dimensions)
            if terms
            else []
        )
        return moves[0](self.search, goal, fuel - 1) if moves else None
