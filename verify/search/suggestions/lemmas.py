"""Proves a comparison by arithmetic, once some facts are at hand whose conditions arithmetic cannot see."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from verify.kernel import normal
from verify.kernel.context import Goal
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, Poly, functionals, holds_functional, of, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import ByFact, Cut, is_evident
from verify.search.suggestions import elementary, sums
from verify.search.suggestions.citing import INDEX, Cite, indexes, opened, sequence, within_reach
from verify.search.suggestions.points import matched
from verify.search.suggestions.searching import having

if TYPE_CHECKING:
    from verify.search.backtracking import Search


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
    yield from elementary.between_products(cite, atoms)
    yield from sums.against_largest(cite, atoms)


def holds_product(atom: Atom) -> bool:
    return any(inner.kind == "prod" for inner in visible(atom))


def _terms_of(cite: Cite, total: Atom, atoms: tuple[Atom, ...]) -> Iterator[Fact]:
    over, body = opened(total)
    for atom in atoms if body.as_atom() else ():
        if INDEX in (values := matched(body, of(atom), [INDEX]) or {}):
            yield from cite("one term", **indexes(over), a=sequence(over, body), k=values[INDEX])


def by_lemmas(search: Search, cite: Cite, goal: Goal) -> Proof | None:
    gap = goal.comparison.gap
    found = within_reach(_quantified(cite, gap))
    facts = [fact for fact in found if any(guard.kind == "all" for guard in fact.guards)]
    arguments = (a.argument for a in visible(gap) if a.kind in ("ln", "inv", "root") and holds_functional(a))
    signs = [
        c
        for c in dict.fromkeys(map(normal.positive, arguments))
        if not is_evident(c) and c not in goal.context.known
    ]
    proved = [(c, proof) for c in signs if (proof := search.solve(goal.context, c, 0))]
    if not facts and (not proved or functionals(gap)):
        return None
    for condition, _ in proved:
        goal = goal.assuming(condition)

    def finish(last: Goal) -> Proof | None:
        return search.by_arithmetic(last.context, last.condition)

    proof = having(search, goal, facts, finish) or (finish(goal) if proved else None)
    for condition, lemma in reversed(proved):
        proof = proof and Proof(Cut(condition), (lemma, proof))
    return proof


def sides(gap: Poly) -> tuple[Poly, Poly] | None:
    """The smaller and the larger side, if each is a product and their logarithms are plainer."""
    if len(gap.terms) != 2:
        return None
    (first, a), (second, b) = sorted(gap.terms.items(), key=lambda term: term[1])
    if a > 0 or b < 0 or not any(atom.kind in ("exp", "power") for atom in gap.atoms):
        return None
    return Poly({first: -a}), Poly({second: b})


def by_logarithms(search: Search, cite: Cite, goal: Goal, fuel: int) -> Proof | None:
    if (both := sides(goal.comparison.gap)) is None:
        return None
    for fact in cite("ln reflects", u=both[0], v=both[1]):
        if fact.body == goal.condition:
            return search.apply(ByFact(fact.citation), goal, fuel)
    return None
