"""Proves a condition by real arithmetic from the facts that seem to concern it. Not trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.kernel import normal
from verify.kernel.context import Context
from verify.kernel.facts import Fact
from verify.kernel.poly import FUNCTIONALS, Atom, Part, all_atoms, atoms_of, functionals, remembered, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Arithmetic, ByFact, Evident, is_evident, stronger
from verify.kernel.smtlib import Obligation
from verify.kernel.solver import Solver
from verify.search import matching
from verify.search.suggestions import Suggestions

ROUNDS = 4
MAX_HYPOTHESES = 70
EVIDENT = Proof(Evident())


def at_once(context: Context, goal: Atom) -> Proof | None:
    """A proof that needs no search: the goal is known, or plain from its form."""
    if goal in context.known:
        return Proof(ByFact(context.known[goal].citation))
    if is_evident(goal):
        return EVIDENT
    known = (context.known[other] for other in stronger(goal) if other in context.known)
    return next((Proof(ByFact(fact.citation)) for fact in known), None)


def prove(solver: Solver, suggestions: Suggestions, context: Context, goal: Atom, wide: bool) -> Proof | str:
    """A proof, or the solver's answer. A `wide` attempt also takes in earlier steps and norm inequalities."""
    facts = _Selection(suggestions, context, goal, wide).facts()
    plain = wide and not _has_functionals(goal) and goal != normal.FALSE
    if plain and facts == _Selection(suggestions, context, goal, wide=False).facts():
        return "sat"
    answer = solver.decide(_obligation(facts, goal))
    if answer.verdict != "unsat":
        return answer.verdict
    fewer = [facts[index] for index in answer.core]
    needed = fewer if solver.decide(_obligation(fewer, goal)).verdict == "unsat" else facts
    return Proof(Arithmetic(tuple(fact.citation for fact in needed)))


def _obligation(facts: Sequence[Fact], goal: Atom) -> Obligation:
    return Obligation(tuple(fact.condition for fact in facts), goal)


def _has_functionals(goal: Atom) -> bool:
    return goal.kind in normal.COMPARE and bool(functionals(goal.argument))


@remembered
def _is_simple(fact: Fact) -> bool:
    """Linear, and so cheap to have whether it matters or not."""
    if any(atom.kind not in ("app", "holds", "pick", "all") for atom in fact.seen):
        return False
    return fact.body.kind not in normal.COMPARE or all(len(m) < 2 for m in fact.body.argument.terms)


class _Selection:
    """Grows a set of facts outward from the goal's atoms."""

    def __init__(self, suggestions: Suggestions, context: Context, goal: Atom, wide: bool) -> None:
        self.suggestions, self.context, self.wide = suggestions, context, wide
        self.free = goal.free | context.free
        self.present: dict[Atom, None] = dict.fromkeys(visible(goal))
        self.chosen: dict[Atom, Fact] = {}
        self.pool = [
            fact for fact in context.closed if wide or fact.source.kind != "step" or _is_invariant(fact)
        ]
        self.pool += (*context.local, *suggestions.for_goal(context, goal))
        for fact in context.local:
            if not fact.variables and (
                _is_simple(fact) or (goal == normal.FALSE and (wide or not fact.functionals))
            ):
                self._take(fact)

    def _take(self, fact: Fact) -> None:
        if fact.condition != normal.TRUE and fact.condition not in self.chosen:
            self.chosen[fact.condition] = fact
            self.present.update(dict.fromkeys(fact.seen))

    def _concerns(self, fact: Fact, matched: bool) -> bool:
        known = self.context.known
        for guard in fact.guards:
            opaque = any(atom.kind == "all" for atom in visible(guard))
            if normal.negation(guard) in known or (opaque and guard not in known):
                return False
        names_maximum = self.wide and not matched and matching.hidden_maximisers(fact.body)
        if fact.functionals and not names_maximum and not (self.wide and self._has_values_of(fact)):
            return (any if self.wide else all)(atom in self.present for atom in fact.functionals)
        if fact.source.kind == "step" and not matched:
            return all(atom in self.present for atom in visible(fact.body) if atom.kind == "app")
        return matched or any(atom in self.present for atom in visible(fact.body))

    def _has_values_of(self, fact: Fact) -> bool:
        """Are all the values of functions present that the fact speaks of beside its sums?"""
        applied = [atom for atom in visible(fact.body) if atom.kind == "app" and atom.parts]
        return bool(applied) and all(atom in self.present for atom in applied)

    def _is_near(self, fact: Fact, instance: Fact) -> bool:
        """Does the instance speak of a value that is present, or of one that may equal it?"""
        if instance.body.kind == "eq" and any(
            a.parts and a in self.present for a in instance.body.argument.atoms
        ):
            return True
        applied = [atom for atom in visible(instance.body) if atom.kind == "app" and len(atom.parts) > 1]
        if not applied or instance.functionals or any(atom in self.present for atom in applied):
            return True
        if any(variable.sort == "element" for variable in fact.variables):
            return False
        return any(
            other.symbol == atom.symbol
            and all(a == b or _may_equal(a) for a, b in zip(atom.parts, other.parts, strict=False))
            for atom in applied
            for other in self.present
        )

    def _candidates(self, pool: list[Fact], arguments: matching.Arguments) -> Iterator[Fact]:
        has_functionals = self.wide or any(atom.kind in FUNCTIONALS for atom in self.present)
        for fact in pool:
            if not fact.variables:
                if fact.condition not in self.chosen and self._concerns(fact, False):
                    yield fact
            elif has_functionals or not fact.functionals:
                for instance in matching.instances(fact, arguments, self.free):
                    is_new = instance.condition not in self.chosen
                    if is_new and self._is_near(fact, instance) and self._concerns(instance, True):
                        yield instance

    def facts(self) -> list[Fact]:
        arguments: matching.Arguments = {}
        done = 0
        for round_number in range(ROUNDS):
            new, done = list(self.present)[done:], len(self.present)
            if (round_number and not new) or len(self.chosen) > MAX_HYPOTHESES:
                break
            deep = (
                a
                for atom in new
                for a in (all_atoms(atom) if self.wide or atom.kind in ("norm", "vector") else (atom,))
            )
            before = sum(map(len, arguments.values()))
            grown = sum(map(len, matching.collect(deep, arguments).values())) > before
            hidden = (pick for atom in new for pick in matching.hidden_maximisers(atom))
            own = [fact for atom in dict.fromkeys((*new, *hidden)) for fact in self.suggestions.about(atom)]
            self.pool += own
            found = list(
                self._candidates(
                    self.pool
                    if grown or not round_number
                    else [f for f in self.pool if not f.variables or f in own],
                    arguments,
                )
            )
            if round_number < 2:
                found += self.suggestions.among(list(self.present))
            if self.wide and round_number < 2:
                found += self.suggestions.about_vectors(list(self.present))
            for fact in found:
                self._take(fact)
        return list(self.chosen.values())[: 2 * MAX_HYPOTHESES]


def _is_invariant(fact: Fact) -> bool:
    """A simple fact about every index, such as the sign of a sequence."""
    return bool(fact.variables) and _is_simple(fact)


def _may_equal(argument: Part) -> bool:
    """A constant, an element or a chosen index: these often equal others without looking it."""
    atoms = atoms_of(argument)
    return all(
        atom.kind == "pick" or (atom.symbol is not None and atom.symbol.sort == "element") for atom in atoms
    )
