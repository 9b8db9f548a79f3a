"""Depth-first proof search, limited by counts and not by a clock, so that each run finds the same."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.context import Context, Goal, Refused, Scope
from verify.kernel.facts import Claim, Compare, as_comparison
from verify.kernel.poly import FUNCTIONALS, Atom, OutOfReach, Poly, functionals, visible
from verify.kernel.rules.algebra import UnderIndicator
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.rules.logic import Alternative, Cases, Conjunction, Contradiction, ForAll, is_evident
from verify.kernel.rules.probability import Surely
from verify.kernel.rules.sums import Shift, Telescoping
from verify.kernel.solver import OutOfTime, Solver
from verify.kernel.theorems import Replay
from verify.logic.terms import Symbol
from verify.search import arithmetic, induction
from verify.search.candidates import Candidate, Ranking
from verify.search.simplify import Simplifier
from verify.search.strategy import Moves, Sizes
from verify.search.suggestions import Suggestions
from verify.search.telescopes import Summed
from verify.search.witnesses import witnesses

#: The total cost of the moves on one path, for each successive attempt.
ATTEMPTS = (0, 1, 2, 3, 5)
#: A number of goals, of which each stage of one step's search may work on a share.
EFFORT = 320
#: Each of them also allows for polynomials of this many factors in all.
FACTORS_PER_GOAL = 120
MAX_DEPTH = 40
#: The textbook's tactics are not tried on a gap with more terms.
MAX_TERMS = 40
#: What a problem counts for that z3 cannot decide.
HARD_PROBLEM = 20


class Exhausted(Exception):
    """The search has reached its limit."""


class Tools(NamedTuple):
    solver: Solver
    suggestions: Suggestions
    sizes: Sizes
    #: The sequences whose sign the model has.
    signed: frozenset[Symbol] = frozenset()


class Search:
    """One step's search, in one scope. It remembers what it has tried."""

    def __init__(self, tools: Tools, scope: Scope, effort: int = EFFORT) -> None:
        self.tools, self.scope = tools, scope
        self.allow(effort)
        self.depth = 0
        self.timed_out = False
        self._has_tactics = True
        self._ranked: dict[tuple[Context, Compare, bool], list[Candidate]] = {}
        self._outcomes: dict[tuple[Context, Claim], Proof | int] = {}
        self._decided: dict[tuple[Context, Atom, bool], Proof | None] = {}
        self._by_goal: dict[Atom, list[Proof]] = {}

    def allow(self, effort: int) -> None:
        self.goals_left, self.factors_left = effort, effort * FACTORS_PER_GOAL

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self.scope.facts, self.tools.suggestions, self._handle)

    def prove(self, goal: Goal, attempts: Iterable[int] = ATTEMPTS) -> Proof | None:
        return next(filter(None, (self.solve(goal.context, goal.claim, fuel) for fuel in attempts)), None)

    def spend(self, goals: int) -> None:
        """Counts work as that of so many goals, and raises `Exhausted` at the limit."""
        self.goals_left -= goals
        if self.goals_left < 0 or self.factors_left < 0:
            raise Exhausted

    def _handle(self, gap: Poly) -> None:
        self.factors_left -= sum(map(len, gap.terms))
        self.spend(0)

    @contextmanager
    def without_tactics(self) -> Iterator[None]:
        """Leaves out the textbook's tactics for comparisons, which are slow and can use up the effort."""
        self._has_tactics, earlier = False, self._outcomes
        self._outcomes = {key: proof for key, proof in earlier.items() if isinstance(proof, Proof)}
        try:
            yield
        finally:
            proved = {key: proof for key, proof in self._outcomes.items() if isinstance(proof, Proof)}
            self._has_tactics, self._outcomes = True, earlier | proved

    def _tactics(self, goal: Goal, fuel: int) -> Proof | None:
        claim = goal.claim
        is_wanted = not isinstance(claim, Compare) or (
            self._has_tactics and len(claim.gap.terms) <= MAX_TERMS
        )
        return self.tools.suggestions.tactics(self, goal, fuel) if is_wanted else None

    def _at_once(self, context: Context, goal: Atom) -> Proof | None:
        """Also a proof that arithmetic found in another context, if what it assumes is assumed here."""
        for proof in self._by_goal.get(goal, ()):
            sources = (citation.source for citation in proof.rule.citations)
            if all(source in context.assumed for source in sources if source.kind in ("assumption", "local")):
                return proof
        return arithmetic.at_once(context, goal)

    def by_arithmetic(self, context: Context, goal: Atom, wide: bool = False) -> Proof | None:
        if (proof := self._at_once(context, goal)) is not None:
            return proof
        if (key := (context, goal, wide)) not in self._decided:
            self.spend(1)
            try:
                outcome = arithmetic.prove(self.tools.solver, self.tools.suggestions, context, goal, wide)
            except OutOfTime:
                if self.timed_out:
                    raise
                outcome, self.timed_out = "unknown", True
            self._decided[key] = outcome if isinstance(outcome, Proof) else None
            if isinstance(outcome, Proof):
                self._by_goal.setdefault(goal, []).append(outcome)
            elif outcome == "unknown":
                self.spend(HARD_PROBLEM)
        return self._decided[key]

    def solve(self, context: Context, claim: Claim, fuel: int) -> Proof | None:
        known = self._outcomes.get((context, claim), -1)
        if isinstance(known, Proof):
            return known
        if known >= fuel or self.depth > MAX_DEPTH:
            return None
        self._outcomes[context, claim] = fuel  # A goal that comes back to itself fails.
        self.depth += 1
        try:
            if isinstance(claim, Compare):
                proof = self._comparison(context, claim, fuel)
            else:
                proof = self._condition(context, claim, fuel)
        except OutOfReach:
            proof = None
        finally:
            self.depth -= 1
        if proof is not None:
            self._outcomes[context, claim] = proof
        return proof

    def apply(self, rule: Rule, goal: Goal, fuel: int) -> Proof | None:
        proofs = []
        try:
            premises = rule.applied(goal)
        except OutOfReach:
            return None
        for premise in premises:
            proof = self.solve(premise.context, premise.claim, 0 if premise.aside else fuel)
            if proof is None and isinstance(rule, Cases):
                proof = self.apply(Contradiction(), premise, 0)
            if proof is None:
                return None
            proofs.append(proof)
        return Proof(rule, tuple(proofs))

    def fitting(self, proof: Proof | None, goal: Goal) -> Proof | None:
        """A proof that was found with fewer assumptions, unless the others change the names that it uses."""
        with suppress(Refused):
            if proof is not None:
                Replay(self.tools.solver).check(goal, proof)
            return proof
        return None

    def _guessing(self, rule: Rule, goal: Goal, fuel: int) -> Proof | None:
        """A move that adds terms to the goal gets half of what is left, so that others get their turn."""
        goals, factors = self.goals_left // 2, self.factors_left // 2
        self.goals_left, self.factors_left = self.goals_left - goals, self.factors_left - factors
        try:
            return self.apply(rule, goal, fuel)
        except Exhausted:
            return None
        finally:
            self.goals_left, self.factors_left = self.goals_left + goals, self.factors_left + factors

    def _condition(self, context: Context, claim: Atom, fuel: int) -> Proof | None:
        if (proof := self._at_once(context, claim)) is not None:
            return proof
        if isinstance(comparison := as_comparison(claim), Compare):
            return self.solve(context, comparison, fuel)
        goal = Goal(context, claim)
        if claim.kind == "all" and claim.symbol is not None:
            return self.apply(ForAll(context.new_variable(claim, sort=claim.symbol.sort)), goal, fuel)
        if claim.kind in ("and", "surely"):
            return self.apply(Conjunction() if claim.kind == "and" else Surely(), goal, fuel)
        if proof := self._tactics(goal, fuel) or self.by_arithmetic(context, claim):
            return proof
        hard = {atom for atom in visible(claim) if atom.kind in FUNCTIONALS or atom.kind in ("all", "surely")}
        rules: list[Rule] = []
        if claim.kind == "or" and hard:
            rules = [Alternative(part) for part in claim.conditions() if not hard.isdisjoint(visible(part))]
        elif claim.kind == "not" and hard:
            rules = [*witnesses(claim), Contradiction(supposed=True)]
        proof = next(filter(None, (self.apply(rule, goal, fuel) for rule in rules)), None)
        return proof or (self.by_arithmetic(context, claim, wide=True) if fuel else None)

    def _comparison(self, context: Context, goal: Compare, fuel: int) -> Proof | None:
        if goal.condition in context.known:
            return arithmetic.at_once(context, goal.condition)
        self._handle(goal.gap)
        simplifier = Simplifier(context, self.by_arithmetic)
        goal = goal._replace(gap=simplifier.simplified(goal.gap))
        if goal.gap.as_constant() is not None and goal.condition == normal.TRUE:
            proof: Proof | None = arithmetic.EVIDENT
        elif (rule := _common_indicator(goal)) is not None:
            proof = self.apply(rule, Goal(context, goal), fuel)
        else:
            proof = self._at_once(context, goal.condition) if not functionals(goal.gap) else None
            proof = proof or self._tactics(Goal(context, goal), fuel)
            if proof is None and functionals(goal.gap):
                proof = self._by_rules(context, goal, fuel)
            elif proof is None:
                proof = self._cleared(context, goal, wide=fuel > 0)
            proof = proof or (self._by_induction(Goal(context, goal), fuel - 1) if fuel else None)
        return simplifier.before(proof)

    def _by_induction(self, goal: Goal, fuel: int) -> Proof | None:
        rules = islice(induction.between_indexes(goal), induction.MAX_INDUCTIONS)
        return next(
            filter(None, (induction.by_induction(self, rule, goal, max(fuel, 1)) for rule in rules)), None
        )

    def _cleared(self, context: Context, goal: Compare, wide: bool) -> Proof | None:
        simplifier = Simplifier(context, self.by_arithmetic)
        cleared = goal._replace(gap=simplifier.cleared(goal.gap)).condition
        proof = self.by_arithmetic(context, cleared)
        return simplifier.before(proof or (self.by_arithmetic(context, cleared, wide=True) if wide else None))

    def _by_rules(self, context: Context, goal: Compare, fuel: int) -> Proof | None:
        if is_evident(goal):
            return arithmetic.EVIDENT
        plain = goal.relation != "eq" and all(c > 0 for c in goal.gap.terms.values())
        if plain and all(map(normal.is_nonnegative, functionals(goal.gap))):  # noqa: SIM102
            if proof := self.by_arithmetic(context, goal.condition):
                return proof
        self.spend(1)

        def ranked(norms: bool) -> list[Candidate]:
            if (key := (context, goal, norms)) not in self._ranked:
                simplify = Simplifier(context, self.by_arithmetic).simplified
                self._ranked[key] = self._ranking.candidates(context, goal, simplify, norms)
            return self._ranked[key]

        def holds(guard: Atom) -> bool:
            return self.solve(context, guard, 0) is not None

        for cost, rule in Moves(context, goal, self.tools.sizes, holds, fuel).all(ranked):
            if cost <= fuel and (proof := self._make(rule, Goal(context, goal), fuel - cost)):
                return proof
        return None

    def _make(self, move: Rule | Summed | None, goal: Goal, fuel: int) -> Proof | None:
        if move is None:
            return self._cleared(goal.context, goal.comparison, wide=True)
        if isinstance(move, Telescoping | Shift):
            return self._guessing(move, goal, fuel)
        return self.apply(move, goal, fuel) if isinstance(move, Rule) else move(self, goal, fuel)


def _common_indicator(goal: Compare) -> Rule | None:
    terms = goal.gap.terms
    common = [a for a in next(iter(terms), ()) if a.kind == "iverson" and all(a in m for m in terms)]
    if not common or goal.relation == "gt":
        return None
    return UnderIndicator(normal.all_of(atom.condition() for atom in common))
