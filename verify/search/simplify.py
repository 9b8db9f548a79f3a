"""Simplifies a gap by what is known in its context: settled indicators, cancelled factors. Not trusted."""

from __future__ import annotations

from collections.abc import Callable

from verify.kernel import normal
from verify.kernel.context import Context
from verify.kernel.poly import Atom, Poly, holds_functional, visible
from verify.kernel.rules.algebra import (
    Cancel,
    ClearDenominator,
    DropAbsolute,
    RaiseRoot,
    Settle,
    Simplification,
)
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import stronger

MAX_DENOMINATORS = 8


class Simplifier:
    """Applies the rules whose conditions it can prove, and remembers them for `before`."""

    def __init__(self, context: Context, holds: Callable[[Context, Atom], Proof | None]) -> None:
        self.context, self.holds = context, holds
        self.steps: list[tuple[Simplification, tuple[Proof, ...]]] = []

    def before(self, proof: Proof | None) -> Proof | None:
        """A proof of the first goal, from one of the simplified goal."""
        for rule, conditions in reversed(self.steps):
            proof = proof and Proof(rule, (*conditions, proof))
        return proof

    def _tried(self, rule: Simplification, gap: Poly) -> Poly:
        if (result := rule.simplified(gap)) == gap:
            return gap
        proofs = []
        for condition in rule.conditions():
            if (proof := self.holds(self.context, condition)) is None:
                return gap
            proofs.append(proof)
        self.steps.append((rule, tuple(proofs)))
        return result

    def simplified(self, gap: Poly) -> Poly:
        if known := self._settling(gap):
            gap = self._tried(Settle(known), gap)
        for atom in gap.atoms:
            if atom.kind == "root" and len(gap.by_power(atom)) > atom.degree:
                gap = self._tried(RaiseRoot(atom), gap)
            elif atom.kind == "abs" and _is_a_count(atom.argument):
                gap = self._tried(DropAbsolute(atom, negative=True), self._tried(DropAbsolute(atom), gap))
        for atom in gap.atoms:
            if atom.kind == "inv" and any(atom in m and atom.argument.atoms[0] in m for m in gap.terms):
                gap = self._tried(Cancel(atom), gap)
        return gap

    def _settling(self, gap: Poly) -> tuple[Atom, ...]:
        found: dict[Atom, None] = {}
        for atom in visible(gap):
            if atom.kind == "iverson":
                for parts in map(normal.conjuncts, (atom.condition(), normal.negation(atom.condition()))):
                    if all(part in self.context.known or self._is_beyond(part) for part in parts):
                        found.update(dict.fromkeys(parts))
                        break
        return tuple(found)

    def _is_beyond(self, condition: Atom) -> bool:
        """Does it say that an index is not 0, say, where that is known to be at least 1?"""
        equation = condition.condition() if condition.kind == "not" else condition
        if equation == condition or equation.kind != "eq" or not equation.argument.integer:
            return False
        return any(sign in self.context.known for sign in stronger(condition))

    def cleared(self, gap: Poly) -> Poly:
        """The gap times its positive denominators, which spares the solver much work."""
        for _ in range(MAX_DENOMINATORS):
            inverses = (atom for atom in gap.atoms if atom.kind == "inv" and not holds_functional(atom))
            atom = next((a for a in inverses if self.holds(self.context, normal.positive(a.argument))), None)
            if atom is None:
                break
            gap = self._tried(ClearDenominator(atom), gap)
        return gap


def _is_a_count(value: Poly) -> bool:
    """Is it a difference of indexes? The number of terms of a sum is the larger of that and 0."""
    return all(atom.integer and atom.kind == "app" and not atom.parts for atom in value.atoms)
