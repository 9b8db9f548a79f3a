"""Depth-first proof search with a budget counted in goals, so that verdicts are the same on every run."""

from __future__ import annotations

from verify.kernel import normal, rules, solver
from verify.kernel.context import Context, Proof, Share
from verify.kernel.facts import Compare
from verify.kernel.poly import FUNCTIONALS, Atom, OutOfReach, Work, functionals, visible
from verify.kernel.rules import Reduction
from verify.kernel.simplify import Simplifier
from verify.search import arithmetic, strategy
from verify.search.candidates import Candidate, candidates

#: The total cost of the moves on one path, for each successive attempt.
ATTEMPTS = (0, 1, 2, 3, 5)
BUDGET = 700
#: Each unit of the budget also allows this much algebra.
WORK_PER_UNIT = 1500
MAX_DEPTH = 40
HARD_PROBLEM = 70


class Exhausted(Exception):
    """The search has used up its budget."""


class Search:
    """One step's search. It remembers what it has tried."""

    def __init__(self, budget: int = BUDGET) -> None:
        self.left = budget
        self.depth = 0
        self.work_limit = Work.done + budget * WORK_PER_UNIT
        self.timed_out = False
        self._ranked: dict[tuple[Context, Compare, bool], list[Candidate]] = {}
        self._outcomes: dict[tuple[Context, Compare | Atom], Proof | int] = {}
        self._decided: dict[tuple[Context, Atom, bool], Proof | None] = {}

    def prove(self, context: Context, claim: Compare | Atom) -> Proof | None:
        return next(filter(None, (self.solve(context, claim, fuel) for fuel in ATTEMPTS)), None)

    def prove_all(self, reduction: Reduction | None) -> Proof | None:
        return next(filter(None, (self.apply(reduction, fuel) for fuel in ATTEMPTS)), None)

    def _spend(self, amount: int) -> None:
        self.left -= amount
        if self.left < 0 or Work.done > self.work_limit:
            raise Exhausted

    def by_arithmetic(self, context: Context, goal: Atom, wide: bool = False) -> Proof | None:
        if (proof := arithmetic.at_once(context, goal)) is not None:
            return proof
        if (key := (context, goal, wide)) not in self._decided:
            self._spend(1)
            try:
                outcome = arithmetic.prove(context, goal, wide)
            except solver.OutOfTime:
                if self.timed_out:
                    raise
                outcome, self.timed_out = "unknown", True
            self._decided[key] = outcome if isinstance(outcome, Proof) else None
            self._spend(HARD_PROBLEM * (outcome == "unknown"))
        return self._decided[key]

    def solve(self, context: Context, claim: Compare | Atom, fuel: int) -> Proof | None:
        known = self._outcomes.get((context, claim), -1)
        if isinstance(known, Proof):
            return known
        if known >= fuel or self.depth > MAX_DEPTH:
            return None
        self._spend(0)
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

    def apply(self, reduction: Reduction | None, fuel: int) -> Proof | None:
        if reduction is None:
            return None
        premises: list[Proof] = []
        shares = [reduction.share] if reduction.share else []
        for goal in reduction.goals:
            proof = self.solve(goal.context, goal.claim, 0 if goal.aside else fuel)
            if proof is None and reduction.rule == "cases":
                proof = self.apply(rules.by_contradiction(goal.context), 0)
            if proof is None:
                return None
            premises.append(proof)
            if (where := goal.continues) is not None:
                shares += [Share(*s[:2], normal.all_of((where, s.condition))) for s in proof.shares]
        sources = (reduction.share.fact.source,) if reduction.share else ()
        return Proof(reduction.rule, sources, tuple(premises), None, tuple(shares))

    def _condition(self, context: Context, goal: Atom, fuel: int) -> Proof | None:
        if (proof := arithmetic.at_once(context, goal)) is not None:
            return proof
        if goal.kind in normal.COMPARE:
            return self.solve(context, Compare(goal.poly(), goal.kind), fuel)
        if goal.kind in ("and", "all"):
            return self.apply(rules.by_logic(context, goal), fuel)
        if (proof := self.by_arithmetic(context, goal)) is not None:
            return proof
        hard = [atom for atom in visible(goal) if atom.kind in FUNCTIONALS or atom.kind == "all"]
        attempts = []
        if goal.kind == "or" and hard:
            parts = [part for part in goal.conditions() if not set(hard).isdisjoint(visible(part))]
            attempts = [rules.one_alternative(context, goal, part) for part in parts]
        elif goal.kind == "not" and hard:
            attempts = [rules.by_logic(context, goal)]
        proof = next(filter(None, (self.apply(attempt, fuel) for attempt in attempts)), None)
        return proof or (self.by_arithmetic(context, goal, wide=True) if fuel else None)

    def _comparison(self, context: Context, goal: Compare, fuel: int) -> Proof | None:
        simplifier = Simplifier(context, self.by_arithmetic)
        goal = goal._replace(gap=simplifier.simplified(goal.gap))
        if goal.gap.as_constant() is not None and goal.condition is normal.TRUE:
            proof: Proof | None = Proof("normal form")
        elif (reduction := rules.under_indicator(context, goal)) is not None:
            proof = self.apply(reduction, fuel)
        elif functionals(goal.gap):
            proof = self._by_rules(context, goal, fuel)
        else:
            proof = arithmetic.at_once(context, goal.condition)
            if proof is None:
                cleared = goal._replace(gap=simplifier.cleared(goal.gap)).condition
                proof = self.by_arithmetic(context, cleared)
                proof = proof or (self.by_arithmetic(context, cleared, wide=True) if fuel else None)
        if proof is None or not simplifier.proofs:
            return proof
        return Proof("", (), (*simplifier.proofs, proof), None, proof.shares)

    def _by_rules(self, context: Context, goal: Compare, fuel: int) -> Proof | None:
        if goal.relation == "ge" and normal.never_negative(goal.gap):
            return Proof("normal form")
        plain = goal.relation != "eq" and all(c > 0 for c in goal.gap.terms.values())
        if plain and all(map(normal.is_nonnegative, functionals(goal.gap))):  # noqa: SIM102
            if proof := self.by_arithmetic(context, goal.condition):
                return proof
        self._spend(1)

        def ranked(norms: bool) -> list[Candidate]:
            if (key := (context, goal, norms)) not in self._ranked:
                simplify = Simplifier(context, self.by_arithmetic).simplified
                self._ranked[key] = candidates(context, goal, simplify, norms)
            return self._ranked[key]

        moves = strategy.moves(
            context, goal, ranked, lambda guard: self.solve(context, guard, 0) is not None, fuel
        )
        for cost, move in moves:
            if cost > fuel:
                continue
            if move is None:
                proof = self._by_all_arithmetic(context, goal)
            else:
                try:
                    proof = self.apply(move(), fuel - cost)
                except OutOfReach:
                    continue
            if proof is not None:
                return proof
        return None

    def _by_all_arithmetic(self, context: Context, goal: Compare) -> Proof | None:
        simplifier = Simplifier(context, self.by_arithmetic)
        cleared = goal._replace(gap=simplifier.cleared(goal.gap)).condition
        proof = self.by_arithmetic(context, cleared) or self.by_arithmetic(context, cleared, wide=True)
        return proof and Proof("", (), (*simplifier.proofs, proof))
