"""Finds what telescopes in a sum, which facts to add up over rounds, and which sums to shift or peel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, permutations
from typing import TYPE_CHECKING, NamedTuple

from verify.kernel import binders, normal
from verify.kernel.context import Goal
from verify.kernel.facts import Compare, Fact
from verify.kernel.normal import app
from verify.kernel.poly import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Poly,
    add_all,
    all_atoms,
    divide,
    of,
    product,
    remembered,
)
from verify.kernel.rules.algebra import ByWayOf
from verify.kernel.rules.base import Proof
from verify.kernel.rules.sums import Over, Peel, Shift, Telescoping, TermByTerm
from verify.logic.terms import Symbol
from verify.search import matching

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_PEELED = 3
MAX_INSTANCES = 2
INDEX = Symbol("#term", "int")


@remembered
def _earlier(atom: Atom) -> Poly:
    return binders.substitute(of(atom), {INDEX: app(INDEX) - 1})


@remembered
def _is_subscripted(atom: Atom) -> bool:
    """Is it a value of a sequence, and not just a function of the index such as a step size?"""
    return any(inner.kind == "app" and inner.parts and INDEX in inner.free for inner in all_atoms(atom))


def _parted(monomial: Monomial) -> tuple[Monomial, Monomial]:
    """The values of sequences in it, and its other factors."""
    values = tuple(atom for atom in monomial if _is_subscripted(atom))
    return values, tuple(atom for atom in monomial if atom not in values)


def _back(monomial: Monomial) -> Poly:
    result = ONE
    for atom in monomial:
        result = result * (_earlier(atom) if INDEX in atom.free else of(atom))
    return result


@remembered
def potential_in(term: Poly) -> tuple[Poly, Poly]:
    """P for which the term holds `P(k) - P(k-1)`; and P for which it holds that but for weights."""
    exact, weighted = {}, {}
    signs = {(_parted(monomial)[0], c > 0) for monomial, c in term.terms.items()}
    for monomial, c in term.terms.items():
        if not any(INDEX in atom.free and atom.parts for atom in monomial):
            continue
        if all(term.terms.get(m, 0) * c * sign < 0 for m, sign in _back(monomial).terms.items()):
            exact[monomial] = c
        values = _parted(monomial)[0]
        if values and all((m, c * sign < 0) in signs for m, sign in _back(values).terms.items()):
            weighted[monomial] = c
    return Poly(exact), Poly(weighted)


@remembered
def _summand(atom: Atom) -> Poly:
    """The term of a sum over a whole range, also of one inside an expectation."""
    if atom.kind == "expect":
        return binders.expectation(_summand(atom.argument.atoms[0]))
    return binders.opened_poly(atom, INDEX)[1]


def plain_sum(atom: Atom) -> Atom | None:
    """The sum that the atom is, or is the expectation of, if that has no guard."""
    inner = atom.argument.as_atom() if atom.kind == "expect" else atom
    return inner if inner and inner.kind == "sum" and inner.guard == normal.TRUE else None


def summands(gap: Poly, dimensions: tuple[Poly, ...]) -> dict[tuple[Poly, Poly], Poly]:
    """For each range of rounds, the term of the gap's sums over it."""
    found: dict[tuple[Poly, Poly], Poly] = {}
    for monomial, c in gap.terms.items():
        for position, atom in enumerate(monomial):
            if (inner := plain_sum(atom)) and inner.high not in dimensions and INDEX not in atom.free:
                others = product(monomial[:position] + monomial[position + 1 :], c)
                found[inner.low, inner.high] = found.get((inner.low, inner.high), ZERO) + others * _summand(
                    atom
                )
                break
    return found


def _before(potential: Poly) -> Poly:
    return add_all(_back(monomial) * c for monomial, c in potential.terms.items())


def in_own_terms(terms: dict[tuple[Poly, Poly], Poly], gap: Poly) -> Iterator[tuple[int, Telescoping]]:
    """With a cost: differences that cancel, free if the gap has an end of them; then summation by parts."""
    for (low, high), term in terms.items():
        exact, weighted = potential_in(term)
        if whole := next((p for p in (exact, weighted) if p and term == p - _before(p)), None):
            yield 0, Telescoping(INDEX, low, high, -whole)
            continue
        if exact:
            ends: list[Poly] = [binders.substitute(exact, {INDEX: end}) for end in (low - 1, high)]
            moved = {atom for end in ends for atom in end.atoms}.difference(exact.atoms)
            is_main = any(map(_is_subscripted, exact.atoms)) or not any(map(_is_subscripted, term.atoms))
            yield (
                0 if is_main and not moved.isdisjoint(gap.atoms) else 1,
                Telescoping(INDEX, low, high, -exact),
            )
        if weighted and weighted != exact:
            yield 1, Telescoping(INDEX, low, high, -weighted)
            yield 2, Telescoping(INDEX, low + 1, high, -weighted)


@remembered
def _at_index(fact: Fact) -> tuple[Fact, ...]:
    """For each index of a fact about one round: the fact at `INDEX`."""
    found = (fact.specialised({v: app(INDEX)}) for v in fact.variables if v.sort == "int")
    return tuple(each for each in found if each and not any(map(_is_a_limit, all_atoms(each.body))))


def _of_one_round(facts: Iterable[Fact], terms: Iterable[Poly], free: frozenset[Symbol]) -> Iterator[Compare]:
    """What the facts that share a value with the terms say at `INDEX`."""
    inside = [atom for term in terms for atom in all_atoms(term)]
    arguments = matching.collect(inside, {})
    sequences = {atom.symbol for atom in inside if atom.kind == "app" and atom.parts and INDEX in atom.free}
    for fact in facts:
        if fact.variables and isinstance(fact.claim, Compare) and not sequences.isdisjoint(fact.body.free):
            for each in _at_index(fact):
                instances = islice(matching.instances(each, arguments, free), MAX_INSTANCES)
                yield from (instance.claim for instance in instances if isinstance(instance.claim, Compare))


def _is_a_limit(atom: Atom) -> bool:
    return atom.kind == "sum" and INDEX in atom.high.free


class Summed(NamedTuple):
    """A move: subtracts the sum over `low..high` of a term that a fact shows not to be negative."""

    low: Poly
    high: Poly
    term: Poly
    dimensions: tuple[Poly, ...]

    def __call__(self, search: Search, goal: Goal, fuel: int) -> Proof | None:
        fixed = Poly({m: c for m, c in self.term.terms.items() if not any(INDEX in atom.free for atom in m)})
        spread = fixed * (self.high - self.low + 1)
        rule = ByWayOf(binders.total(binders.Range(INDEX, self.low, self.high), self.term - fixed) + spread)
        whole, rest = rule.applied(goal)
        limits = (self.low, self.high) if spread else None
        first = search.apply(TermByTerm(Over("other", self.dimensions), spread, limits), whole, 1)
        second = first and search.solve(rest.context, rest.claim, fuel)
        return Proof(rule, (first, second)) if first and second else None


def from_facts(
    terms: dict[tuple[Poly, Poly], Poly],
    facts: Iterable[Fact],
    free: frozenset[Symbol],
    dimensions: tuple[Poly, ...],
) -> list[Summed]:
    """The facts about one round whose sums would cancel some of the terms, those that cancel most first."""
    found: dict[Summed, tuple[int, int]] = {}
    for gap, relation in _of_one_round(facts, terms.values(), free):
        own = dict.fromkeys(filter(None, (_parted(monomial)[0] for monomial in gap.terms)))
        for (low, high), term in terms.items():
            if (values := next((v for v in own if _cofactor(term, v)), None)) is None:
                continue
            wanted, given = _cofactor(term, values), _cofactor(gap, values)
            weight = divide(wanted, given) or wanted * normal.inverse(given)
            if relation == "eq" or any(c > 0 for c in weight.terms.values()):
                cancelled = sum(1 for v in own if _cofactor(term, v))
                moving = potential_in(gap)[1]
                left = len(own) - cancelled - 2 * len(moving.terms)
                found.setdefault(Summed(low, high, weight * gap, dimensions), (-cancelled, max(left, 0)))
    return sorted(found, key=found.__getitem__)


def alignment(gap: Poly) -> Peel | None:
    """Of two sums of the same terms whose limits are a few apart: takes a term out of the longer."""
    sums = [atom for atom in gap.atoms if atom.kind == "sum" and atom.guard == normal.TRUE]
    for atom, other in permutations(sums, 2):
        if matching.family(atom) == matching.family(other):
            after, before = (atom.high - other.high).as_constant(), (other.low - atom.low).as_constant()
            if after is not None and before is not None and 0 < max(after, before) <= MAX_PEELED:
                return Peel(atom, "last" if after > 0 else "first")
    return None


def _cofactor(term: Poly, values: Monomial) -> Poly:
    parted = ((_parted(monomial), c) for monomial, c in term.terms.items())
    return add_all(product(others, c) for (own, others), c in parted if own == values)


def shifts(gap: Poly, elsewhere: Iterable[Atom]) -> Iterator[Shift]:
    """The shifts by one that give a sum the terms of another, in the gap or `elsewhere`."""
    sums = [atom for atom in gap.atoms if atom.kind == "sum" and INDEX not in atom.free]
    others = [atom for atom in elsewhere if atom.kind == "sum" and INDEX not in atom.free]
    ranges = {(matching.family(atom), atom.low, atom.high) for atom in sums}
    pairs = [*permutations(sums, 2), *((a, b) for a in sums for b in others if b not in sums)]
    for atom, other in pairs:
        if (matching.family(other), atom.low, atom.high) in ranges:  # Such a pair is left to telescope.
            continue
        if matching.shape(atom) == matching.shape(other) and _summand(atom) != _summand(other):
            if _back(*_summand(atom).terms) == _summand(other):
                yield Shift(atom, ONE)
            elif other not in sums and _back(*_summand(other).terms) == _summand(atom):
                yield Shift(atom, -ONE)
