"""Which expectations are products, since their factors are functions of independent random numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Rewriter
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, Part, Poly, all_atoms, constant, of, product
from verify.logic.terms import Symbol
from verify.search.suggestions.averages import as_total
from verify.search.suggestions.citing import INDEX, Cite, indexes, is_closed, opened, sequence
from verify.search.suggestions.points import Point, matched

_VALUE = Symbol("#value")
MAX_LISTED = 4


class _Abstraction(Rewriter):
    """Puts a variable for a random number, under binders too."""

    introduces = frozenset({_VALUE})

    def __init__(self, member: Atom) -> None:
        super().__init__()
        self.member = member

    def touches(self, atom: Atom) -> bool:
        return self.member in all_atoms(atom)

    def change(self, atom: Atom) -> Part | None:
        return normal.app(_VALUE) if atom == self.member else None


def _members(family: Atom, inside: Poly) -> dict[Atom, Poly]:
    """The family's members that stand in the term, each with its index."""
    over, body = opened(family)
    atoms = [atom for atom in all_atoms(inside) if atom.kind == "app" and atom.random and is_closed(atom)]
    found = ((matched(body, of(atom), [INDEX]) or {}).get(INDEX) for atom in atoms)
    listed = range(1, min(MAX_LISTED, int(over.high.as_constant() or 0)) + 1)
    places = (*(index for index in found if isinstance(index, Poly)), *map(constant, listed))
    values = ((binders.substitute(body, {over.variable: index}).as_atom(), index) for index in places)
    return {atom: index for atom, index in values if atom is not None and atom in atoms}


def products(cite: Cite, families: Sequence[Atom], atom: Atom) -> Iterator[Fact]:
    """For the expectation of a product of a function of one member and a function of another."""
    (factors,) = atom.argument.terms
    for family in families if len(factors) > 1 else ():
        over, body = opened(family)
        for (x, j), (y, k) in permutations(_members(family, atom.argument).items(), 2):
            own = [factor for factor in factors if x in all_atoms(factor)]
            g = _Abstraction(x).poly(product(own))
            h = _Abstraction(y).poly(product(factor for factor in factors if factor not in own))
            if x < y and not g.random and not h.random:
                functions = {"g": Function((_VALUE,), g), "h": Function((_VALUE,), h)}
                members = sequence(over, body)
                yield from cite("independent product", **indexes(over), x=members, j=j, k=k, **functions)


def over_family(cite: Cite, families: Sequence[Atom], atom: Atom) -> Iterator[Fact]:
    """For the expectation of a product over all members, of one function of each."""
    inner = atom.argument.as_atom()
    for family in families if inner and inner.kind == "prod" else ():
        (over, body), (own, factor) = opened(family), opened(atom.argument.atoms[0])
        if over == own and (member := body.as_atom()) and not (g := _Abstraction(member).poly(factor)).random:
            function = Function((over.variable, _VALUE), g)
            yield from cite("independent factors", **indexes(over), x=sequence(over, body), g=function)


def as_product(cite: Cite, exponent: Poly) -> list[Fact]:
    """For the exponential of a sum: the product of the exponentials of its terms."""
    if (total := as_total(Point(None, exponent))) is None or binders.total(*total) != exponent:
        return []
    return cite("product of exponentials", **indexes(total[0]), a=sequence(*total))
