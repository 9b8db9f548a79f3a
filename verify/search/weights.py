"""Spreads a constant over weights that add up to a known total, so that sums compare term by term."""

from __future__ import annotations

from collections.abc import Iterator

from verify.kernel import normal
from verify.kernel.context import Context
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import Atom, Poly, all_atoms, constant, remembered
from verify.kernel.rules.algebra import UseFact
from verify.search import matching


@remembered
def _weights(fact: Fact) -> Atom | None:
    """The sum of which the fact gives the value or a bound, if its terms are those of one sequence."""
    if not isinstance(fact.claim, Compare) or len(fact.claim.gap.terms) != 2 or not fact.claim.gap.offset:
        return None
    (total, *others) = fact.claim.gap.atoms
    term = total.body.as_atom() if total.kind == "sum" and not others else None
    return total if term and term.kind == "app" else None


def _is_weighted(atom: Atom, total: Atom) -> bool:
    return atom != total and atom.parts[:2] == total.parts[:2] and total.body.atoms[0].symbol in atom.free


def averaging(context: Context, gap: Poly) -> Iterator[UseFact]:
    """Multiplies the terms that are no weighted sums by the sum of the weights."""
    for fact in filter(_weights, (*context.local, *context.closed)):
        arguments = matching.collect(all_atoms(gap), {})
        for instance in matching.instances(fact, arguments, gap.free | context.free):
            if (total := _weights(instance)) is None or not isinstance(instance.claim, Compare):
                continue
            sums = {atom for atom in gap.atoms if atom.kind == "sum" and _is_weighted(atom, total)}
            rest = Poly({m: c for m, c in gap.terms.items() if sums.isdisjoint(m) and total not in m})
            if sums and rest:
                yield UseFact(instance.citation, rest * normal.inverse(constant(instance.claim.gap.offset)))
