"""Values to try for a real number that is said to exist, such as the place of a maximum. Not trusted."""

from __future__ import annotations

from collections.abc import Iterator

from verify.kernel import binders, normal
from verify.kernel.poly import Atom, of
from verify.kernel.rules.logic import Witness, is_evident
from verify.search import matching


def witnesses(claim: Atom) -> Iterator[Witness]:
    """A term of the claim that makes it evident, and else the vertex of a parabola."""
    inner = claim.condition() if claim.kind == "not" else claim
    if inner == claim or inner.kind != "all" or inner.symbol is None or inner.symbol.sort != "real":
        return
    over, body = binders.opened_condition(inner)
    wanted = normal.negation(body)
    if wanted.kind in normal.COMPARE:
        values = (of(atom) for atom in wanted.argument.atoms if over.variable not in atom.free)
        evident = (x for x in values if is_evident(binders.substitute(wanted, {over.variable: x})))
        yield from map(Witness, (*evident, *matching.vertex(wanted.argument, over.variable)))
