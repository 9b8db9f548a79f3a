"""Finds what telescopes in a sum, or in a fact that is to be summed, and which sums to shift."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import permutations

from verify.kernel import binders, normal
from verify.kernel.facts import Compare, Fact
from verify.kernel.normal import app
from verify.kernel.poly import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    OutOfReach,
    Poly,
    add_all,
    all_atoms,
    divide,
    of,
    product,
    remembered,
)
from verify.kernel.rules.sums import Shift, Telescoping
from verify.logic.terms import Symbol
from verify.search import matching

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


def in_own_terms(terms: dict[tuple[Poly, Poly], Poly]) -> Iterator[tuple[int, Telescoping]]:
    """With a cost: differences that cancel, and then summation by parts."""
    for (low, high), term in terms.items():
        exact, weighted = potential_in(term)
        if exact:
            yield 0, Telescoping(INDEX, low, high, -exact)
        if weighted and weighted != exact:
            yield 1, Telescoping(INDEX, low, high, -weighted)
            yield 2, Telescoping(INDEX, low + 1, high, -weighted)


@remembered
def _one_step(fact: Fact) -> tuple[tuple[Poly, Poly], ...]:
    """For a fact that compares one round with the next: its gap at `INDEX`, and the potential in that."""
    found = []
    for variable in (v for v in fact.variables if v.sort == "int" and isinstance(fact.claim, Compare)):
        assert isinstance(fact.claim, Compare)
        with suppress(OutOfReach):
            gap: Poly = binders.substitute(fact.claim.gap, {variable: app(INDEX)})
            exact, weighted = potential_in(gap)
            found += [(gap, weighted or exact)] if exact or weighted else []
    return tuple(found)


def from_facts(terms: dict[tuple[Poly, Poly], Poly], facts: Iterable[Fact]) -> Iterator[Telescoping]:
    """Where a fact bounds the terms by a difference: that difference, summed, ready to be cancelled."""
    for gap, potential in (found for fact in facts if fact.variables for found in _one_step(fact)):
        moving = {
            _parted(m)[0]
            for m in (*potential.terms, *binders.substitute(potential, {INDEX: app(INDEX) - 1}).terms)
        }
        for (low, high), term in terms.items():
            for values in dict.fromkeys(_parted(monomial)[0] for monomial in gap.terms):
                if values and values not in moving and (wanted := _cofactor(term, values)):
                    given = _cofactor(gap, values)
                    weight = divide(wanted, given) or wanted * normal.inverse(given)
                    yield Telescoping(INDEX, low, high, potential * weight)
                    break


def _cofactor(term: Poly, values: Monomial) -> Poly:
    parted = ((_parted(monomial), c) for monomial, c in term.terms.items())
    return add_all(product(others, c) for (own, others), c in parted if own == values)


def shifts(gap: Poly, elsewhere: Iterable[Atom]) -> Iterator[Shift]:
    """The shifts by one that give a sum the terms of another, in the gap or `elsewhere`."""
    sums = [atom for atom in gap.atoms if atom.kind == "sum" and INDEX not in atom.free]
    others = [atom for atom in elsewhere if atom.kind == "sum" and INDEX not in atom.free]
    pairs = [*permutations(sums, 2), *((a, b) for a in sums for b in others if b not in sums)]
    for atom, other in pairs:
        if matching.shape(atom) == matching.shape(other) and _summand(atom) != _summand(other):
            if _back(*_summand(atom).terms) == _summand(other):
                yield Shift(atom, ONE)
            elif other not in sums and _back(*_summand(other).terms) == _summand(atom):
                yield Shift(atom, -ONE)
