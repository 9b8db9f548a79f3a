"""Which facts to subtract from a goal, and with what weight. Not trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.context import Context
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import (
    FUNCTIONALS,
    ONE,
    Atom,
    Poly,
    add_all,
    all_atoms,
    divide,
    functionals,
    holds_functional,
    of,
    product,
    remembered,
)
from verify.search import matching
from verify.search.suggestions import Suggestions


@remembered
def merged(gap: Poly) -> Poly:
    """The gap with sums that differ only in their ranges taken for one."""
    same = {atom: matching.family(atom) for atom in gap.atoms if atom.kind == "sum"}
    if not same:
        return gap
    return add_all(product((same.get(a, a) for a in monomial), c) for monomial, c in gap.terms.items())


def _without_names(gap: Poly) -> set[Atom]:
    heavy = functionals(gap)
    return {atom for atom in heavy if atom.kind != "named"} or set(heavy)


def is_count(atom: Atom) -> bool:
    return atom.kind == "sum" and atom.body == ONE


def weight(gap: Poly) -> float:
    """How far a gap is from plain arithmetic. Sums that cancel but for their ranges count little."""
    rough = merged(gap)
    products = {tuple(a for a in monomial if a.kind in FUNCTIONALS) for monomial in rough.terms}
    sizes = (0.5 if is_count(atom) else 1 for atom in functionals(rough))
    return sum(sizes) + sum(len(factors) > 1 for factors in products) + len(functionals(gap)) / 8


class Candidate(NamedTuple):
    weight: float
    size: int
    fact: Fact
    factor: Poly
    #: Subtracting it removes every functional that it has.
    clean: bool


def _sign(poly: Poly) -> int:
    signs = {1 if c > 0 else -1 for c in poly.terms.values()}
    return signs.pop() if len(signs) == 1 else 0


def _factor(gap: Poly, fact_gap: Poly, pivot: Atom, partner: Atom, signed: bool) -> Poly | None:
    """What to multiply a fact by so that subtracting it removes the partner from the gap."""
    *lower, scale = fact_gap.by_power(pivot)
    powers = gap.by_power(partner)
    if len(lower) > 1:
        return divide(powers[-1], scale) if len(powers) == len(lower) + 1 else None
    wanted = powers[1]
    if signed and len(powers) == 2 and _sign(wanted) * _sign(scale) < 0:
        return None
    if functionals(scale):
        return divide(wanted, scale)
    if len(powers) == 3 and len(scale.terms) == 1:
        wanted = wanted + powers[2] * (of(pivot) - lower[0] * normal.inverse(scale))
    return divide(wanted, scale) or wanted * normal.inverse(scale)


def _squaring_factors(gap: Poly, fact: Fact, theirs: Poly, length: Atom) -> Iterator[Poly]:
    """For a fact `R - N >= 0` and a gap with the square of N: multiples of `R + N`."""
    bound, slope = theirs.by_power(length)
    square, (scale,) = length.square, list(slope.terms.values())[:1]
    if slope.as_constant() is None or scale > 0 or functionals(bound) or not functionals(square):
        return
    pivot = max(functionals(square), key=lambda atom: len(matching.shape(atom)))
    alike = (atom for atom in functionals(gap) if matching.shape(atom) == matching.shape(pivot))
    for partner in alike if fact.source.kind == "local" else {pivot}.intersection(gap.atoms):
        if share := divide(-gap.by_power(partner)[1], square.by_power(pivot)[1] * scale**2):
            yield share * (bound - slope * of(length))


def _factors(gap: Poly, rough: Poly, fact: Fact) -> Iterator[tuple[Poly | None, bool]]:
    """Each factor, and whether it rests on a functional that the fact and the goal have in common."""
    assert isinstance(fact.claim, Compare)
    theirs, signed = fact.claim.gap, fact.claim.relation != "eq"
    for pivot in functionals(theirs):
        if pivot.kind == "norm" and pivot not in gap.atoms:
            yield from ((factor, False) for factor in _squaring_factors(gap, fact, theirs, pivot))
        if pivot in gap.atoms:
            yield _factor(gap, theirs, pivot, pivot, signed), True
        elif (same := merged(of(pivot)).atoms[0]) in rough.atoms and same in merged(theirs).atoms:
            yield _factor(rough, merged(theirs), same, same, signed), False
        elif fact.source.kind == "local":  # An induction hypothesis, for the next index.
            alike = (atom for atom in functionals(gap) if matching.shape(atom) == matching.shape(pivot))
            yield from ((_factor(gap, theirs, pivot, partner, signed), False) for partner in alike)


@remembered
def _shapes(fact: Fact) -> frozenset[str]:
    squares = (part for atom in fact.functionals if atom.kind == "norm" for part in functionals(atom.square))
    return frozenset(map(matching.shape, (*fact.functionals, *squares)))


def named_elements(facts: tuple[Fact, ...]) -> list[tuple[matching.Slot, Poly]]:
    """Elements that the axioms speak of, such as a void action. A maximiser is worth comparing with them."""
    axioms = [fact for fact in facts if fact.source.kind == "axiom" and not fact.functionals]
    variables = {variable for fact in axioms for variable in fact.variables}
    found = matching.collect((atom for fact in axioms for atom in fact.seen), {})
    return [
        (slot, value)
        for slot, values in found.items()
        for value in values
        if value.free and all(s.sort == "element" and s not in variables for s in value.free)
    ]


class Ranking:
    """Ranks the facts of one scope against goals."""

    def __init__(
        self, closed: tuple[Fact, ...], suggestions: Suggestions, spend: Callable[[Poly], None]
    ) -> None:
        self.suggestions, self.spend = suggestions, spend
        self.closed = [
            fact for fact in reversed(closed) if fact.functionals and isinstance(fact.claim, Compare)
        ]
        self.elements = named_elements(closed)

    def _facts_for(self, context: Context, goal: Compare, textbook_too: bool) -> Iterator[Fact]:
        heavy = functionals(goal.gap)
        shapes = set(map(matching.shape, heavy))
        inside = list(all_atoms(goal.gap))
        arguments = matching.collect(inside, {})
        for slot, element in self.elements:
            if slot in arguments:
                arguments[slot][element] = None
        picks = (a for a in inside if a.kind == "pick" and not matching.is_bound(a))
        own = [fact for atom in picks for fact in self.suggestions.about(atom)]
        own += self.suggestions.for_goal(context, goal)
        for fact in (*reversed(context.local), *self.closed, *own):
            if isinstance(fact.claim, Compare) and not shapes.isdisjoint(_shapes(fact)):
                yield from matching.instances(fact, arguments, goal.gap.free | context.free)
        if textbook_too:
            lengths = [atom for atom in heavy if atom.kind == "norm"]
            yield from self.suggestions.about_vectors([*lengths, *heavy])

    def _multiples(self, context: Context, goal: Compare, norms: bool) -> Iterator[tuple[Fact, Poly, bool]]:
        seen, rough = set(), merged(goal.gap)
        for fact in self._facts_for(context, goal, norms):
            if not isinstance(fact.claim, Compare) or goal.relation == "eq" != fact.claim.relation:
                continue
            if any(normal.negation(guard) in context.known for guard in fact.guards):
                continue
            for factor, exact in _factors(goal.gap, rough, fact):
                if factor and (fact.condition, factor) not in seen and _is_usable(factor, goal, fact.claim):
                    seen.add((fact.condition, factor))
                    yield fact, factor, exact

    def candidates(
        self, context: Context, goal: Compare, simplify: Callable[[Poly], Poly], norms: bool
    ) -> list[Candidate]:
        """The facts that share a sum or an expectation with the goal, by what subtracting them leaves."""
        found = []
        for fact, factor, exact in self._multiples(context, goal, norms):
            assert isinstance(fact.claim, Compare)
            gap = fact.claim.gap
            factor = simplify(factor) if len(factor.atoms) > 1 else factor
            rest = goal.gap - factor * gap
            self.spend(rest)
            if len(functionals(rest)) > len(functionals(goal.gap)) + 4:
                continue
            rest = simplify(rest)
            if exact or any(atom.kind == "norm" for atom in factor.atoms):
                clean = exact and _without_names(gap).isdisjoint(rest.atoms)
            else:
                left = {atom for atom in functionals(merged(rest)) if not is_count(atom)}
                clean = bool(fact.values) and left.isdisjoint(merged(gap).atoms)
            if not rest.atoms and rest.offset >= 0 and all(guard in context.known for guard in fact.guards):
                return [Candidate(0, 0, fact, factor, clean)]
            found.append(Candidate(weight(rest), len(rest.terms), fact, factor, clean))
        return sorted(found, key=lambda candidate: candidate[:2])


def _is_usable(factor: Poly, goal: Compare, fact: Compare) -> bool:
    if fact.relation != "eq" and all(c < 0 for c in factor.terms.values()):
        return False
    return not any(
        matching.is_family(atom)
        or (atom.kind == "inv" and atom not in goal.gap.atoms and holds_functional(atom))
        for atom in factor.atoms
    )
