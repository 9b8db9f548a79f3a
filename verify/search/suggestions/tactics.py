"""The tactics for one goal: which of them apply, and in which order."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from verify.kernel import binders, normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Claim, Compare
from verify.kernel.poly import Atom, Poly, all_atoms, divide, functionals, holds_functional, of, visible
from verify.kernel.rules.algebra import ByWayOf, ClearDenominator, Squaring, UseFact
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.rules.logic import Cut, stronger
from verify.search import telescopes
from verify.search.matching import shape
from verify.search.suggestions import membership
from verify.search.suggestions.citing import Cite
from verify.search.suggestions.elimination import Elimination, Problem, sign
from verify.search.suggestions.knowledge import PROPERTIES, Knowledge, is_heavy, is_over_rounds
from verify.search.suggestions.laws import TextbookLaws
from verify.search.suggestions.lemmas import (
    by_an_end,
    by_lemmas,
    by_logarithms,
    by_one_term,
    by_taking_logarithms,
    is_wrapper,
)
from verify.search.suggestions.points import Point, point_of
from verify.search.suggestions.pool import Pool
from verify.search.suggestions.rewriting import Rewriting
from verify.search.suggestions.searching import by_any, having

if TYPE_CHECKING:
    from verify.search.backtracking import Search

#: How many facts may be subtracted.
DEPTH = 4
_TRANSCENDENTAL = ("ln", "exp", "power")


class Tactics:
    def __init__(self, cite: Cite, search: Search) -> None:
        self.cite, self.search = cite, search
        self._knowledge: dict[Context, Knowledge] = {}
        #: The goals that elimination has failed on, is working on, or has left to the search.
        self._tried: set[tuple[Context, Claim]] = set()
        self._inducting = False

    def proof(self, goal: Goal, fuel: int) -> Proof | None:
        claim = goal.claim
        if isinstance(claim, Compare):
            return self._comparison(goal, claim.gap, fuel)
        if claim.kind in PROPERTIES:
            return by_any(self.search, goal, membership.giving_property(self.cite, self._known(goal), claim))
        if claim.kind == "holds" and claim.parts and not claim.arguments[-1].integer:
            return self._member(goal) or self._member_by_induction(goal)
        return self._nonzero(goal, fuel)

    def _known(self, goal: Goal) -> Knowledge:
        if (context := goal.context) not in self._knowledge:
            self._knowledge[context] = Knowledge((*context.closed, *context.local))
        return self._knowledge[context]

    def _rewriting(self, goal: Goal, *, updates: bool = True) -> Rewriting:
        knowledge = self._known(goal)
        equations = knowledge.equations if updates else knowledge.equations.definitions
        return Rewriting(self.search, equations, TextbookLaws(self.cite, knowledge, goal.condition), goal)

    def _solve(self, goal: Goal, fuel: int = 0) -> Proof | None:
        return self.search.solve(goal.context, goal.claim, fuel)

    def _by_first(self, rules: Iterable[Rule], goal: Goal, fuel: int) -> Proof | None:
        return next(filter(None, (self.search.apply(rule, goal, fuel) for rule in rules)), None)

    def _nonzero(self, goal: Goal, fuel: int) -> Proof | None:
        """A term with a sum in it is not 0 if it has a sign."""
        signs = (c for c in stronger(goal.condition) if any(map(holds_functional, c.argument.atoms)))
        return self._by_first(map(Cut, signs), goal, fuel)

    def _member(self, goal: Goal) -> Proof | None:
        def directly(claim: Goal) -> Proof | None:
            facts = membership.giving_membership(self.cite, self._known(goal), claim.condition)
            return by_any(self.search, claim, facts)

        return directly(goal) or self._rewriting(goal).proof(goal, directly)

    def _member_by_induction(self, goal: Goal) -> Proof | None:
        if self._inducting:
            return None
        self._inducting = True
        try:
            return self._by_first(membership.inductions(self._known(goal), goal), goal, 0)
        finally:
            self._inducting = False

    def _comparison(self, goal: Goal, gap: Poly, fuel: int) -> Proof | None:
        proof = None
        if len(gap.terms) == 1:
            proof = self._cleared(goal, fuel) or by_an_end(self.search, self.cite, goal)
        if gap.random and any(atom.kind == "expect" for atom in gap.atoms):
            proof = proof or self._averaged(goal, fuel)
        proof = proof or self._without_factor(goal, fuel)
        proof = proof or self._by_elimination(goal, fuel) or self._by_coordinates(goal)
        if proof or not fuel:
            return proof
        if any(map(is_over_rounds, gap.atoms)):
            return by_one_term(self.search, self.cite, goal)
        proof = self._cleared(goal, fuel) or self._elementary(goal, fuel) or self._unsigned(goal, fuel - 1)
        return proof or self._squared(goal, fuel)

    def _squared(self, goal: Goal, fuel: int) -> Proof | None:
        """For two products, of which one has the root of a sum in it."""
        gap, relation = goal.comparison
        smaller = -Poly({m: c for m, c in gap.terms.items() if c < 0})
        roots = (atom for atom in gap.atoms if atom.kind == "root" and atom.degree == 2 and is_wrapper(atom))
        if len(gap.terms) != 2 or len(smaller.terms) != 1 or relation == "eq" or not any(roots):
            return None
        return self.search.apply(Squaring(smaller), goal, fuel)

    def _without_factor(self, goal: Goal, fuel: int) -> Proof | None:
        """Leaves out a length or a root that all terms have, which no fact about the rest speaks of."""
        gap, relation = goal.comparison
        common = [a for a in gap.atoms if is_heavy(a) and all(a in monomial for monomial in gap.terms)]
        if not common or len(gap.terms) < 2 or relation == "gt" or not (rest := divide(gap, of(common[0]))):
            return None
        rule = Cut(Compare(rest, relation))
        lemma, last = rule.applied(goal)
        if last.context is goal.context:
            return None
        first = self._solve(lemma, fuel)
        second = first and self.search.apply(UseFact(last.context.local[-1].citation, of(common[0])), last, 0)
        return Proof(rule, (first, second)) if first and second else None

    def _by_coordinates(self, goal: Goal) -> Proof | None:
        """For one coordinate of a gradient, which the laws of differentiation or of optimality may give."""
        if all(atom.kind != "gradient" for atom in goal.comparison.gap.atoms):
            return None

        def finish(rest: Goal) -> Proof | None:
            return self.search.by_arithmetic(rest.context, rest.condition) if rest != goal else None

        return self._rewriting(goal).proof(goal, finish)

    def _cleared(self, goal: Goal, fuel: int) -> Proof | None:
        """By clearing a denominator that has a sum in it, which arithmetic cannot show to be positive."""
        inverses = (a for a in goal.comparison.gap.atoms if a.kind == "inv" and holds_functional(a))
        return self._by_first(map(ClearDenominator, inverses), goal, fuel)

    def _unsigned(self, goal: Goal, fuel: int) -> Proof | None:
        """Bounds an absolute value of inner products or function values on each side."""
        gap, relation = goal.comparison
        for atom in (atom for atom in gap.atoms if atom.kind == "abs" and relation != "eq"):
            rest, factor, *higher = gap.by_power(atom)
            if sign(factor) < 0 and not higher and any(map(self._known(goal).is_heavy, atom.argument.atoms)):
                sides = (normal.COMPARE[relation](rest + factor * atom.argument * way) for way in (1, -1))
                rule = Cut(normal.all_of(sides))
                both, last = rule.applied(goal)
                first = self._solve(both, max(fuel, 1))
                second = first and self.search.by_arithmetic(last.context, last.condition, True)
                return Proof(rule, (first, second)) if first and second else None
        return None

    def _elementary(self, goal: Goal, fuel: int) -> Proof | None:
        """For logarithms, exponentials, powers, products, roots of sums and maximum norms."""
        atoms = visible(goal.comparison.gap)
        transcendental = any(atom.kind in _TRANSCENDENTAL for atom in atoms)
        others = (a.kind in ("prod", "abs") or is_wrapper(a) or _has_curved_terms(a) for a in atoms)
        proof = by_lemmas(self.search, self.cite, goal) if transcendental or any(others) else None
        if proof or not transcendental:
            return proof

        def finish(rest: Goal) -> Proof | None:
            return self._solve(rest, fuel) if rest != goal else None

        return (
            by_taking_logarithms(self.search, self.cite, goal, self._known(goal).comparisons)
            or self._rewriting(goal).proof(goal, finish)
            or by_logarithms(self.search, self.cite, goal, fuel)
        )

    def _averaged(self, goal: Goal, fuel: int) -> Proof | None:
        """Averages the terms that only look random, such as those of a deterministic first point."""
        rewriting = self._rewriting(goal, updates=False)
        rule = ByWayOf(binders.expectation(goal.comparison.gap))
        averaged, difference = rule.applied(goal)
        if rewriting.poly(goal.context, difference.comparison.gap):
            return None
        same = rewriting.proof(difference, self._solve)
        proof = same and (self._summed(averaged, fuel) or self._solve(averaged, fuel))
        return Proof(rule, (proof, same)) if proof and same else None

    def _summed(self, goal: Goal, fuel: int) -> Proof | None:
        """A goal with a first point in it is most likely the sum of a line about one round."""
        dimensions = self.search.tools.sizes.dimensions
        if not fuel or not (terms := telescopes.summands(goal.comparison.gap, dimensions)):
            return None
        moves = telescopes.from_facts(terms, self._known(goal).comparisons, goal.condition.free, dimensions)
        return moves[0](self.search, goal, fuel - 1) if moves else None

    def _by_elimination(self, goal: Goal, fuel: int) -> Proof | None:
        key, gap = (goal.context, goal.claim), goal.comparison.gap
        if key in self._tried or not _suits_elimination(self._known(goal), gap, fuel):
            return None
        if any(symbol.sort == "vector" for symbol in gap.free):  # Most often a premise about all points.
            stated = self._known(goal).instances([gap], gap.free | goal.context.free)
            if proof := by_any(self.search, goal, stated):
                return proof
        self._tried.add(key)
        try:
            # Updates are put in last: the lines before, and a sum of squares, are plainer without them.
            partial, full = self._rewriting(goal, updates=False), self._rewriting(goal)
            differ = partial.poly(goal.context, gap) != full.poly(goal.context, gap)
            proof = self._eliminated(goal, partial, 1) if differ else None
            return proof or self._eliminated(goal, full, DEPTH)
        except BaseException:  # The search was stopped, and a later stage may have more effort for it.
            self._tried.discard(key)
            raise

    def _eliminated(self, goal: Goal, rewriting: Rewriting, depth: int) -> Proof | None:
        def written_out(point: Point) -> Point:
            return point_of(rewriting.poly(goal.context, point.argument))

        def solved(rest: Goal) -> Proof | None:
            self._tried.add((rest.context, rest.claim))
            kinds = {atom.kind for atom in functionals(rest.comparison.gap)}
            return self._solve(rest, 0 if kinds == {"sum"} else 1)

        def finish(rest: Goal) -> Proof | None:
            return having(self.search, rest, pool.norm_laws([rest.comparison.gap]), solved) or solved(rest)

        knowledge = self._known(goal)
        pool = Pool(self.cite, knowledge, goal.context, written_out)
        return Elimination(
            self.search, goal, Problem(rewriting, pool.facts, knowledge.is_heavy, finish)
        ).proof(depth)


def _has_curved_terms(atom: Atom) -> bool:
    return atom.kind == "sum" and any(factor.kind in ("ln", "root") for factor in atom.body.atoms)


def _suits_elimination(knowledge: Knowledge, gap: Poly, fuel: int) -> bool:
    """Where the setting has no convex analysis, the search's own moves go first."""
    heavy = list(filter(knowledge.is_heavy, gap.atoms))
    if (not heavy and knowledge.defined.isdisjoint(gap.free)) or any(a.kind == "iverson" for a in gap.atoms):
        return False
    if not (fuel or knowledge.is_analytic or any(atom.kind == "ln" for atom in heavy)):
        return False
    # A sum over rounds must be opened first, unless a fact or Jensen's inequality can remove it.
    if all(shape(atom) in knowledge.shapes for atom in heavy if is_over_rounds(atom)):
        return True
    inside = (inner for atom in heavy if atom.kind == "app" for inner in all_atoms(atom))
    at_mean = any(inner.kind == "sum" or inner.symbol in knowledge.defined for inner in inside)
    return at_mean or not knowledge.accumulated.isdisjoint(gap.free)
