"""Proves a comparison of inner products and function values by subtracting multiples of facts.

The search is on polynomials alone, with every equation of the setting put in. It removes, one at a time, the
terms that keep the gap from being a sum of squares. Only a combination that succeeds has its side
conditions proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from verify.kernel import normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import ZERO, Atom, Monomial, Poly, Rational, divide, remembered
from verify.kernel.rules.algebra import ClearDenominator, UseFact
from verify.kernel.rules.base import Proof
from verify.search.simplify import Simplifier
from verify.search.suggestions.citing import INDEX, opened
from verify.search.suggestions.knowledge import is_over_rounds
from verify.search.suggestions.rewriting import Rewriting
from verify.search.suggestions.searching import guard_proofs

if TYPE_CHECKING:
    from verify.search.backtracking import Search

#: A gap as a linear form: the coefficient of each product of heavy atoms.
Form: TypeAlias = dict[Monomial, Poly]
#: How much of the search's effort one elimination may use.
MAX_EFFORT = 24
MAX_BRANCHES = 4
MAX_ENDINGS = 3
#: How many terms one step may add to a gap.
MAX_GROWTH = 40
#: Bringing this many facts to a plain form counts as work on one goal.
GAPS_PER_GOAL = 8


class Step(NamedTuple):
    fact: Fact
    weight: Poly


class Node(NamedTuple):
    #: The gap as the rules leave it, and with the equations put in.
    raw: Poly
    gap: Poly
    steps: tuple[Step, ...]


class Problem(NamedTuple):
    """What the elimination works with."""

    rewriting: Rewriting
    #: The facts that concern some terms.
    facts: Callable[[Sequence[Poly]], list[Fact]]
    is_heavy: Callable[[Atom], bool]
    #: Proves a gap in which nothing is left to eliminate.
    finish: Callable[[Goal], Proof | None]


def sign(coefficient: Poly) -> int:
    """1 or -1 if all terms have that sign, taking each symbol to be positive; else 0."""
    signs = {1 if c > 0 else -1 for c in coefficient.terms.values()}
    return signs.pop() if len(signs) == 1 else 0


class Signs:
    """Guesses the sign of a coefficient, also of one such as `1 - a/b` where `a < b` is known."""

    def __init__(self, context: Context, is_heavy: Callable[[Atom], bool]) -> None:
        gaps = (known.argument for known in context.known if known.kind in ("ge", "gt"))
        self.positive = [gap for gap in gaps if not sign(gap) and not any(map(is_heavy, gap.atoms))]
        self._found: dict[Poly, int] = {}

    def __call__(self, coefficient: Poly) -> int:
        if coefficient not in self._found:
            self._found[coefficient] = sign(coefficient) or self._by_factor(coefficient)
        return self._found[coefficient]

    def _by_factor(self, coefficient: Poly) -> int:
        for atom in coefficient.atoms if self.positive else ():
            if atom.kind == "inv" and sign(atom.argument) > 0:
                coefficient = ClearDenominator(atom).simplified(coefficient)
        quotients = (divide(coefficient, gap) for gap in self.positive)
        return next(filter(None, map(sign, filter(None, quotients))), 0)


@remembered
def _factors(atom: Atom) -> Monomial | None:
    """The two vectors of which the atom is the inner product."""
    if atom.kind == "expect" and (inner := atom.argument.as_atom()):
        return _factors(inner)
    if atom.kind != "sum" or INDEX in atom.free:
        return None
    (monomial,) = opened(atom)[1].terms
    return monomial if len(monomial) == 2 else None


def _is_left_to_rules(atom: Atom) -> bool:
    """A sum over rounds, or of probabilities, is compared term by term."""
    inner = atom.argument.as_atom() if atom.kind == "expect" else None
    return is_over_rounds(atom) or bool(inner and inner.kind == "sum" and inner.guard.random)


def _is_cross_term(key: Monomial) -> bool:
    return len(key) == 1 and len(set(_factors(key[0]) or ())) > 1


def _is_square(key: Monomial) -> bool:
    return len(set(_factors(key[0]) or ())) == 1 if len(key) == 1 else len(set(key)) == 1


def obstacles(form: Form, sign: Signs) -> list[Monomial]:
    """The terms that must go before the form can be plainly at least 0."""
    inner = {key: factors for key in form if len(key) == 1 and (factors := _factors(key[0]))}
    squares = {a for key, (a, b) in inner.items() if a == b and sign(form[key]) >= 0}
    lengths = any(atom.kind == "norm" for key in form for atom in key if sign(form[key]) >= 0)

    def is_harmless(key: Monomial) -> bool:
        if key in inner:
            return squares.issuperset(inner[key]) and (sign(form[key]) >= 0 or len(set(inner[key])) > 1)
        if all(atom.kind in ("norm", "dual norm") or normal.is_nonnegative(atom) for atom in key):
            return sign(form[key]) >= 0 or (len(key) > 1 and len(set(key)) > 1) or (lengths and bool(squares))
        return len(key) > 1 and (sign(form[key]) >= 0 or len(set(key)) > 1)

    return [key for key in form if key and not is_harmless(key)]


class Elimination:
    def __init__(self, search: Search, goal: Goal, problem: Problem) -> None:
        self.search, self.goal, self.problem = search, goal, problem
        self.context, self.relation = goal.context, goal.comparison.relation
        self.last_goal, self.endings_left = search.goals_left - MAX_EFFORT, MAX_ENDINGS
        self.sign = Signs(self.context, problem.is_heavy)
        self.seen: dict[Poly, int] = {}
        self.unusable: set[Fact] = set()
        self._forms: dict[Poly, Form] = {}
        self._gaps: dict[Poly, Poly] = {}

    def proof(self, depth: int) -> Proof | None:
        raw = self.goal.comparison.gap
        return self._explore(Node(raw, self._plain(raw), ()), depth)

    def _plain(self, raw: Poly) -> Poly:
        if raw not in self._gaps:
            self.search.spend(1 if len(self._gaps) % GAPS_PER_GOAL == 1 else 0)
            self._gaps[raw] = self._simplified(self.problem.rewriting.poly(self.context, raw))
        return self._gaps[raw]

    def _simplified(self, gap: Poly) -> Poly:
        return Simplifier(self.context, self.search.by_arithmetic).simplified(gap)

    def _form(self, gap: Poly) -> Form:
        if gap not in self._forms:
            groups: dict[Monomial, dict[Monomial, Rational]] = {}
            for monomial, c in gap.terms.items():
                key = tuple(filter(self.problem.is_heavy, monomial))
                groups.setdefault(key, {})[tuple(atom for atom in monomial if atom not in key)] = c
            self._forms[gap] = {key: Poly(groups[key]) for key in sorted(groups)}
        return self._forms[gap]

    def _explore(self, node: Node, depth: int) -> Proof | None:
        if self.seen.get(node.gap, -1) >= depth or self.endings_left <= 0:
            return None
        first_visit, self.seen[node.gap] = node.gap not in self.seen, depth
        form = self._form(node.gap)
        blocking = [key for key in form if key] if self.relation == "eq" else obstacles(form, self.sign)
        is_open = node.steps and all(any(map(_is_left_to_rules, key)) for key in blocking)
        if (not blocking or is_open) and first_visit and (proof := self._ended(node)):
            return proof
        if depth == 0 or not any(form) or self.search.goals_left < self.last_goal:
            return None
        self.search.spend(1)
        for child in self._children(node, form, blocking):
            usable = self.unusable.isdisjoint(step.fact for step in child.steps)
            if usable and (proof := self._explore(child, depth - 1)):
                return proof
        return None

    def _children(self, node: Node, form: Form, blocking: list[Monomial]) -> list[Node]:
        """The best steps by the facts that can remove the obstacle which fewest facts can."""
        used = self.unusable.union(step.fact for step in node.steps)
        facts = [fact for fact in self.problem.facts([node.raw, node.gap]) if fact not in used]
        pivots = blocking or [
            key for key in form if key and (self.sign(form[key]) <= 0 or not _is_square(key))
        ]
        options = {key: list(self._steps(facts, key, form[key])) for key in pivots}
        # An inner product of two vectors may instead become harmless when a fact brings in their squares.
        needed = [{step.fact for step in options[key]} for key in blocking if not _is_cross_term(key)]
        fewest = min(needed, key=len, default=set(facts))
        steps = dict.fromkeys(step for found in options.values() for step in found if step.fact in fewest)
        children = [self._after(node, step) for step in steps if self._is_modest(node, step)]
        for first, second in islice(self._pairs([step.fact for step in steps], form), MAX_BRANCHES):
            children += self._after_both(node, first, second, pivots)
        return sorted(children, key=self._distance)[:MAX_BRANCHES]

    def _is_modest(self, node: Node, step: Step) -> bool:
        """A weight of many terms makes a gap that takes long to simplify, and leads nowhere."""
        size = len(step.weight.terms) * len(step.fact.body.argument.terms)
        return size <= MAX_GROWTH and len(node.gap.terms) <= 2 * MAX_GROWTH

    def _own_form(self, fact: Fact) -> Form:
        assert isinstance(fact.claim, Compare)
        return self._form(self._plain(fact.claim.gap))

    def _pairs(self, facts: list[Fact], form: Form) -> Iterator[tuple[Fact, Fact]]:
        """Facts whose sum is rid of a function value that the gap lacks, as two tangents are."""
        for first, second in combinations(dict.fromkeys(facts), 2):
            one, other = self._own_form(first), self._own_form(second)
            values = (key for key in one if len(key) == 1 and key[0].kind == "app")
            if (keys := [key for key in values if key not in form]) and all(
                other.get(k) == -one[k] for k in keys
            ):
                yield first, second

    def _after_both(self, node: Node, first: Fact, second: Fact, pivots: list[Monomial]) -> list[Node]:
        one, other, form = self._own_form(first), self._own_form(second), self._form(node.gap)
        together = ((form[key], one.get(key, ZERO) + other.get(key, ZERO)) for key in pivots)
        weights = dict.fromkeys(self._ratio(own, theirs) for own, theirs in together if theirs)
        return [
            self._after(self._after(node, Step(first, weight)), Step(second, weight))
            for weight in weights
            if self.sign(weight) >= 0 and self._is_modest(node, Step(first, weight))
        ]

    def _ratio(self, coefficient: Poly, theirs: Poly) -> Poly:
        return divide(coefficient, theirs) or self._simplified(coefficient * normal.inverse(theirs))

    def _distance(self, node: Node) -> tuple[int, int, int]:
        form = self._form(node.gap)
        return len(obstacles(form, self.sign)), len(form), len(node.gap.terms)

    def _steps(self, facts: list[Fact], key: Monomial, coefficient: Poly) -> Iterator[Step]:
        for fact in facts:
            assert isinstance(fact.claim, Compare)
            theirs, relation = self._own_form(fact).get(key), fact.claim.relation
            if theirs is None or self.relation == "eq" != relation:
                continue
            if relation == "eq" or self.sign(theirs) * self.sign(coefficient) >= 0:
                yield Step(fact, self._ratio(coefficient, theirs))

    def _after(self, node: Node, step: Step) -> Node:
        assert isinstance(step.fact.claim, Compare)
        gap = step.fact.claim.gap
        rest = self._simplified(node.gap - step.weight * self._plain(gap))
        return Node(node.raw - step.weight * gap, rest, (*node.steps, step))

    def _ended(self, node: Node) -> Proof | None:
        if node.gap == self.goal.comparison.gap:
            return None
        for step in node.steps:
            if guard_proofs(self.search, self.context, step.fact) is None:
                self.unusable.add(step.fact)
                del self.seen[node.gap]
                return None
        goal, chain = self.goal, []
        for step in node.steps:
            rule = UseFact(step.fact.citation, step.weight)
            *sides, goal = rule.applied(goal)
            proofs = tuple(filter(None, (self.search.solve(side.context, side.claim, 0) for side in sides)))
            if len(proofs) < len(sides):
                return None
            chain.append((rule, proofs))
        self.endings_left -= 1 if node.gap.atoms else 0
        proof = self.problem.rewriting.proof(goal, self.problem.finish)
        for rule, proofs in reversed(chain):
            proof = proof and Proof(rule, (*proofs, proof))
        return proof
