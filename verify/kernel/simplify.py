"""Rewrites a gap by what is known in its context: settled indicators, cancelled factors. Trusted."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from verify.kernel import binders, normal
from verify.kernel.context import Context, Proof
from verify.kernel.poly import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Part,
    Poly,
    Rational,
    add_all,
    divide,
    holds_functional,
    of,
    product,
    visible,
    without,
)

Holds: TypeAlias = Callable[[Context, Atom], Proof | None]


class Simplifier:
    """Each rewriting keeps the gap's value (or, for `cleared`, its sign); `proofs` has their conditions."""

    def __init__(self, context: Context, holds: Holds) -> None:
        self.context, self._holds = context, holds
        self.proofs: list[Proof] = []

    def holds(self, condition: Atom) -> bool:
        if (proof := self._holds(self.context, condition)) is not None:
            self.proofs.append(proof)
        return proof is not None

    def simplified(self, gap: Poly) -> Poly:
        gap = self._settled(gap)
        for atom in gap.atoms:
            if atom.kind == "root":
                gap = self._without_powers(gap, atom)
        for atom in gap.atoms:
            if atom.kind == "inv":
                gap = self._cancelled(gap, atom)
        return gap

    def _settled(self, gap: Poly) -> Poly:
        values: dict[Atom, Part] = {}
        for atom in (atom for atom in visible(gap) if atom.kind == "iverson"):
            for condition, value in ((atom.condition(), ONE), (normal.negation(atom.condition()), ZERO)):
                if all(part in self.context.known for part in normal.conjuncts(condition)):
                    values[atom] = value
                    self.proofs.append(
                        Proof("", tuple(map(self.context.known.__getitem__, normal.conjuncts(condition))))
                    )
                    break
        return binders.replace_visible(gap, values) if values else gap

    def _without_powers(self, gap: Poly, root: Atom) -> Poly:
        degree, powers = int(root.poly(1).offset), gap.by_power(root)
        if len(powers) <= degree or not self.holds(normal.nonnegative(root.poly())):
            return gap
        return add_all(
            c * root.poly() ** (k // degree) * of(root) ** (k % degree) for k, c in enumerate(powers)
        )

    def _cancelled(self, gap: Poly, inverse: Atom) -> Poly:
        divisor = inverse.poly()
        if not any(inverse in monomial and divisor.atoms[0] in monomial for monomial in gap.terms):
            return gap
        if (factor := divisor.as_atom()) is not None:
            result = add_all(product(_cancel(m, (factor, inverse)), c) for m, c in gap.terms.items())
        else:
            groups: dict[Monomial, dict[Monomial, Rational]] = {}
            for monomial, c in gap.terms.items():
                key = tuple(atom for atom in monomial if atom is not inverse and atom not in divisor.atoms)
                groups.setdefault(key, {})[monomial] = c
            result = add_all(_divide_out(Poly(group), inverse) for group in groups.values())
        return result if result != gap and self.holds(normal.negation(normal.zero(divisor))) else gap

    def cleared(self, gap: Poly) -> Poly:
        """The gap times its positive denominators, which spares the solver much work."""
        for _ in range(8):
            inverses = (atom for atom in gap.atoms if atom.kind == "inv")
            atom = next(
                (a for a in inverses if not holds_functional(a) and self.holds(normal.positive(a.poly()))),
                None,
            )
            if atom is None:
                break
            powers = gap.by_power(atom)
            gap = add_all(c * atom.poly() ** (len(powers) - 1 - k) for k, c in enumerate(powers))
        return gap


def _cancel(monomial: Monomial, pair: Monomial) -> Monomial:
    while (shorter := without(monomial, pair)) is not None:
        monomial = shorter
    return monomial


def _divide_out(group: Poly, inverse: Atom) -> Poly:
    powers = group.by_power(inverse)
    for power in range(len(powers) - 1, 0, -1):
        if powers[power] and (quotient := divide(powers[power], inverse.poly())) is not None:
            powers[power], powers[power - 1] = ZERO, powers[power - 1] + quotient
    return add_all(c * of(inverse) ** power for power, c in enumerate(powers))
