"""Rewrites terms by the equations in scope: updates, first values and definitions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from verify.kernel import binders, normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import Atom, Part, Poly, all_atoms, constant, of, remembered, visible
from verify.kernel.rules.algebra import Replace, Rewrite, UseFact
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.rules.logic import Evident
from verify.logic.terms import Symbol
from verify.search.suggestions.points import matched
from verify.search.suggestions.searching import Searcher

MAX_DEPTH = 6
MAX_STEPS = 60
_OPENED = ("sum", "prod", "norm", "vector")


class Equation(NamedTuple):
    """A fact whose gap is a value minus `defined`."""

    fact: Fact
    defined: Atom
    #: Whether the value has the same symbol in it.
    recursive: bool


@remembered
def equation_of(fact: Fact) -> Equation | None:
    """The left side of an equation of the setting, if that is one symbol with its subscripts."""
    if not isinstance(fact.claim, Compare) or fact.claim.relation != "eq" or fact.source.kind == "step":
        return None
    gap = fact.claim.gap
    lone = [m[0] for m, c in gap.terms.items() if len(m) == 1 and m[0].kind == "app" and abs(c) == 1]
    lone.sort(
        key=lambda atom: (
            -sum(x.offset for x in atom.arguments),
            len(gap.by_power(atom)[1].atoms),
            gap.terms[atom,],
        )
    )
    for atom in lone:
        others = list(all_atoms(Poly({m: c for m, c in gap.terms.items() if m != (atom,)})))
        if atom not in others and not atom.integer and atom.symbol not in fact.variables:
            return Equation(fact, atom, any(other.symbol == atom.symbol for other in others))
    return None


def equations_of(facts: Iterable[Fact]) -> dict[Symbol | None, list[Equation]]:
    found: dict[Symbol | None, list[Equation]] = {}
    for equation in filter(None, map(equation_of, facts)):
        found.setdefault(equation.defined.symbol, []).append(equation)
    return found


class Rewriting:
    """Puts each defined value in. An update is used only for a value that is written as a later one."""

    def __init__(self, search: Searcher, equations: dict[Symbol | None, list[Equation]], goal: Part) -> None:
        self.search, self.equations = search, equations
        self.subscripts = {x for atom in all_atoms(goal) if atom.kind == "app" for x in atom.arguments}
        self._values: dict[tuple[Context, Atom], Part] = {}
        self._depth = 0

    def touches(self, part: Part) -> bool:
        return not part.free.isdisjoint(self.equations)

    def poly(self, context: Context, poly: Poly) -> Poly:
        """What `proof` makes of the term."""
        if not self.touches(poly) or self._depth > MAX_DEPTH * 3:
            return poly
        self._depth += 1
        try:
            changed = {a: new for a in _outermost(poly) if (new := self._value(context, a)) != of(a)}
        finally:
            self._depth -= 1
        return binders.replace_visible(poly, changed) if changed else poly

    def _value(self, context: Context, atom: Atom) -> Part:
        if (key := (context, atom)) not in self._values:
            self._values[key] = of(atom)  # Equations may go round in a circle.
            if self.touches(atom) and (step := self._step(context, atom)) is not None:
                self._values[key] = step.value
        return self._values[key]

    def _step(self, context: Context, atom: Atom) -> _Step | None:
        if atom.kind == "app":
            found = self._instance(context, atom)
            return found and _Step(Replace(atom, value := self.poly(context, found[1])), value)
        if atom.kind in ("expect", "given"):
            body = self.poly(context.keeping(lambda condition: not condition.random), atom.argument)
            new = binders.build(atom.kind, None, (body, *atom.parts[1:]))
            return _Step(Rewrite(atom, None, body), new) if body != atom.argument else None
        if atom.kind not in _OPENED:
            return None
        variable = context.new_variable(atom)
        over, old = binders.opened_poly(atom, variable)
        body = self.poly(context.assuming(over.condition), old)
        return (
            _Step(Rewrite(atom, variable, body), binders.close(atom.kind, over, body))
            if body != old
            else None
        )

    def _instance(self, context: Context, atom: Atom) -> tuple[Fact, Poly] | None:
        """An equation that holds for the atom, and the value that it gives."""
        for fact, defined, _ in self.equations.get(atom.symbol, ()):
            values = matched(defined, atom, fact.variables)
            if values is None or not self._steps_back(defined, atom):
                continue
            instance = fact.instance(tuple(values.items()))
            if instance is None or not isinstance(instance.claim, Compare):
                continue
            scale = instance.claim.gap.terms.get((atom,))
            if scale and all(self.search.solve(context, guard, 0) for guard in instance.guards):
                return instance, of(atom) - instance.claim.gap * normal.inverse(constant(scale))
        return None

    def _steps_back(self, defined: Atom, atom: Atom) -> bool:
        recursive = any(
            equation.recursive for equation in self.equations[atom.symbol] if equation.defined == defined
        )
        for pattern, subscript in zip(defined.arguments, atom.arguments, strict=True):
            if pattern.atoms and pattern.integer and subscript.atoms and (recursive or pattern.offset > 0):
                return subscript.offset >= max(pattern.offset, 1) or subscript - 1 in self.subscripts
        return True

    def proof(self, goal: Goal, finish: Callable[[Goal], Proof | None]) -> Proof | None:
        """Rewrites the goal, and has `finish` prove what that leaves."""
        steps: list[tuple[Rule, Proof]] = []
        for _ in range(MAX_STEPS):
            context, seen = goal.context, goal.claim.gap if isinstance(goal.claim, Compare) else goal.claim
            atom = next((a for a in _outermost(seen) if self._value(context, a) != of(a)), None)
            if atom is None or (step := self._step(context, atom)) is None:
                break
            equal, goal = step.rule.applied(goal)
            if (justified := self._justified(equal, atom)) is None:
                return None
            steps.append((step.rule, justified))
        proof = finish(goal)
        for rule, justified in reversed(steps):
            proof = proof and Proof(rule, (justified, proof))
        return proof

    def _justified(self, equal: Goal, atom: Atom) -> Proof | None:
        if atom.kind != "app":
            return self.proof(equal, _evident)
        found = self._instance(equal.context, atom)
        assert found is not None
        fact = found[0]
        assert isinstance(fact.claim, Compare)
        rule = UseFact(fact.citation, normal.inverse(constant(fact.claim.gap.terms[atom,])))
        *guards, rest = rule.applied(equal)
        proofs = [*(self.search.solve(g.context, g.claim, 0) for g in guards), self.proof(rest, _evident)]
        return Proof(rule, tuple(filter(None, proofs))) if all(proofs) else None


class _Step(NamedTuple):
    rule: Rule
    value: Part


def _evident(goal: Goal) -> Proof | None:
    return Proof(Evident()) if goal.condition == normal.TRUE else None


@remembered
def _outermost(part: Part) -> tuple[Atom, ...]:
    """The visible atoms that a rule can rewrite."""
    return tuple(a for a in visible(part) if a.kind in ("app", "expect", "given", *_OPENED))
