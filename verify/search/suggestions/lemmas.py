"""Proves a comparison by arithmetic, once some facts are at hand whose conditions arithmetic cannot see."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, combinations, islice, takewhile
from typing import TYPE_CHECKING

from verify.kernel import binders, normal
from verify.kernel.context import Goal
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, Poly, all_atoms, holds_functional, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import ByFact, Cut, is_evident
from verify.search.matching import collect, instances, slots_inside
from verify.search.suggestions import elementary, sums
from verify.search.suggestions.citing import Cite, indexes, opened, sequence, within_reach
from verify.search.suggestions.knowledge import is_heavy
from verify.search.suggestions.searching import having

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_PAIRS = 3


def _quantified(cite: Cite, gap: Poly) -> Iterator[Fact]:
    """The facts about the gap's atoms that assume something of all the terms of a sum or a product."""
    atoms = visible(gap)
    for atom in atoms:
        if atom.kind == "prod":
            yield from elementary.finite_product(cite, atom)
        elif atom.kind == "power" and holds_product(atom):
            yield from elementary.power(cite, atom)
        elif atom.kind == "sum":
            yield from _terms_of(cite, atom, atoms)
            yield from sums.of_known_terms(cite, atom)
    yield from elementary.between_products(cite, atoms)
    yield from sums.against_largest(cite, atoms)


def holds_product(atom: Atom) -> bool:
    return any(inner.kind == "prod" for inner in visible(atom))


def _terms_of(cite: Cite, total: Atom, atoms: tuple[Atom, ...]) -> Iterator[Fact]:
    over, body = opened(total)
    slots = {slot for slot, argument in slots_inside(body) if over.variable in argument.free}
    places = (x for atom in atoms for slot, x in slots_inside(atom) if slot in slots and x.integer)
    for k in dict.fromkeys(places):
        term: Poly = binders.substitute(body, {over.variable: k})
        if set(term.atoms) <= set(atoms):
            yield from cite("one term", **indexes(over), a=sequence(over, body), k=k)


def _merged_exponentials(cite: Cite, gap: Poly) -> Iterator[Fact]:
    for monomial in gap.terms:
        exponents = [atom.argument for atom in monomial if atom.kind == "exp"]
        for x, y in zip(accumulate(exponents), exponents[1:], strict=False):
            yield from cite("exp of sum", x=x, y=y)


def is_wrapper(atom: Atom) -> bool:
    """Is it a monotone function of something that arithmetic alone knows little about?"""
    return atom.kind in ("ln", "inv", "root", "exp") and (holds_functional(atom) or is_heavy(atom))


def _signs(wrappers: Sequence[Atom]) -> Iterator[list[Atom]]:
    for u in dict.fromkeys(atom.argument for atom in wrappers if atom.kind != "exp"):
        yield [normal.positive(u), normal.nonnegative(u)]


def _orders(wrappers: Sequence[Atom]) -> Iterator[list[Atom]]:
    """How the arguments of two like functions lie to each other."""
    for first, second in islice(
        ((a, b) for a, b in combinations(wrappers, 2) if a.kind == b.kind), MAX_PAIRS
    ):
        difference = first.argument - second.argument
        yield [normal.zero(difference), normal.nonnegative(difference), normal.nonnegative(-difference)]


class _Lemmas:
    """A goal with the lemmas assumed that have been proved so far."""

    def __init__(self, search: Search, goal: Goal) -> None:
        self.search, self.goal = search, goal
        self.proved: list[tuple[Atom, Proof]] = []

    def _is_open(self, condition: Atom) -> bool:
        return not is_evident(condition) and condition not in self.goal.context.known

    def add(self, choices: Iterable[Sequence[Atom]], fuel: int) -> bool:
        """Of each row of conditions, the first that holds. Says whether there was a new one."""
        before = len(self.proved)
        for conditions in choices:
            for condition in takewhile(self._is_open, conditions):
                if proof := self.search.solve(self.goal.context, condition, fuel):
                    self.proved.append((condition, proof))
                    self.goal = self.goal.assuming(condition)
                    break
        return len(self.proved) > before

    def concluding(self, facts: Sequence[Fact]) -> Proof | None:
        def finish(last: Goal) -> Proof | None:
            return self.search.by_arithmetic(last.context, last.condition)

        def widely(last: Goal) -> Proof | None:
            return finish(last) or self.search.by_arithmetic(last.context, last.condition, wide=True)

        proof = having(self.search, self.goal, facts, widely) or (finish(self.goal) if self.proved else None)
        for condition, lemma in reversed(self.proved):
            proof = proof and Proof(Cut(condition), (lemma, proof))
        return proof


def by_lemmas(search: Search, cite: Cite, goal: Goal) -> Proof | None:
    gap, lemmas = goal.comparison.gap, _Lemmas(search, goal)
    found = within_reach(_quantified(cite, gap))
    facts = [fact for fact in found if any(guard.kind == "all" for guard in fact.guards)]
    facts += within_reach(_merged_exponentials(cite, gap))
    wrappers = list(filter(is_wrapper, visible(gap)))
    lemmas.add(_signs(wrappers), 0)
    if proof := lemmas.concluding(facts):
        return proof
    return lemmas.concluding(facts) if lemmas.add(_orders(wrappers), 1) else None


def by_one_term(search: Search, cite: Cite, goal: Goal) -> Proof | None:
    """For a sum beside one of its own terms."""
    atoms = goal.comparison.gap.atoms
    facts = (fact for atom in atoms if atom.kind == "sum" for fact in _terms_of(cite, atom, atoms))
    return _concluding(search, list(within_reach(facts)), goal)


def by_an_end(search: Search, cite: Cite, goal: Goal) -> Proof | None:
    """A sum is positive if its first or last term is, and none is negative."""
    gap, relation = goal.comparison
    if relation != "gt" or (total := gap.as_atom()) is None or total.kind != "sum":
        return None
    over, body = opened(total)
    facts = (cite("one term", **indexes(over), a=sequence(over, body), k=k) for k in (over.low, over.high))
    return next(filter(None, (_concluding(search, each, goal) for each in facts)), None)


def sides(gap: Poly) -> tuple[Poly, Poly] | None:
    """The smaller and the larger side, if each is a product and their logarithms are plainer."""
    if len(gap.terms) != 2:
        return None
    (first, a), (second, b) = sorted(gap.terms.items(), key=lambda term: term[1])
    if a > 0 or b < 0 or not any(atom.kind in ("exp", "power") for atom in gap.atoms):
        return None
    return Poly({first: -a}), Poly({second: b})


def by_taking_logarithms(search: Search, cite: Cite, goal: Goal, stated: Iterable[Fact]) -> Proof | None:
    """From a comparison of two products with powers in them."""
    gap, free = goal.comparison.gap, goal.condition.free | goal.context.free
    if all(atom.kind != "ln" for atom in gap.atoms):
        return None
    arguments = collect(all_atoms(gap), {})
    products = (f for f in stated if not f.body.free.isdisjoint(gap.free) and sides(f.body.argument))
    for fact in islice((each for f in products for each in instances(f, arguments, free)), MAX_PAIRS):
        if both := sides(fact.body.argument):
            logarithms = cite("ln increases", u=both[0], v=both[1])[-1:]
            proof = having(search, goal, [fact], partial(_concluding, search, logarithms))
            if proof := proof or _concluding(search, logarithms, goal):
                return proof
    return None


def _concluding(search: Search, facts: Sequence[Fact], goal: Goal) -> Proof | None:
    return _Lemmas(search, goal).concluding(facts)


def _by_exponentials(cite: Cite, gap: Poly) -> list[Fact]:
    """For a bound on the logarithm of a sum: the bound on the sum itself."""
    logarithms = [atom for atom in gap.atoms if atom.kind == "ln" and is_wrapper(atom)]
    rest, *factors = gap.by_power(logarithms[0]) if len(logarithms) == 1 else (gap,)
    if len(factors) != 1 or not (scale := factors[0].as_constant()):
        return []
    own, bound = logarithms[0].argument, normal.exponential(-rest * normal.inverse(factors[0]))
    return cite("ln increases", u=bound, v=own) if scale > 0 else cite("ln increases", u=own, v=bound)


def by_logarithms(search: Search, cite: Cite, goal: Goal, fuel: int) -> Proof | None:
    gap = goal.comparison.gap
    both = sides(gap)
    for fact in cite("ln reflects", u=both[0], v=both[1]) if both else _by_exponentials(cite, gap):
        if fact.body == goal.condition:
            return search.apply(ByFact(fact.citation), goal, fuel)
    return None
