"""Rewrites terms by the equations in scope: updates, first values and definitions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple, Protocol

from verify.kernel import binders, normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import ZERO, Atom, Part, Poly, Rational, all_atoms, constant, of, remembered, visible
from verify.kernel.rules.algebra import Replace, Rewrite, UseFact
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.rules.logic import Evident
from verify.kernel.rules.probability import Tower, towered
from verify.logic.terms import Symbol
from verify.search.matching import settled
from verify.search.suggestions.points import matched

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_DEPTH = 12
MAX_STEPS = 60
_REPLACED = ("app", "gradient", "dual norm", "ln", "exp", "power", "abs")
_DEFINED = ("app", "given", "expect", "gradient")
_OPENED = ("sum", "prod", "norm", "vector")


class Equation(NamedTuple):
    """A fact whose gap is a value minus `defined`."""

    fact: Fact
    defined: Atom
    #: Whether the value has the same symbol in it.
    recursive: bool

    @property
    def is_update(self) -> bool:
        return self.recursive or (self.defined.kind == "app" and _latest(self.defined) > 0)


@remembered
def equation_of(fact: Fact) -> Equation | None:
    """The left side of an equation of the setting, if that is one symbol with its subscripts."""
    if not isinstance(fact.claim, Compare) or fact.claim.relation != "eq" or fact.source.kind == "step":
        return None
    gap = fact.claim.gap
    lone = [m[0] for m, c in gap.terms.items() if len(m) == 1 and m[0].kind in _DEFINED and abs(c) == 1]
    for atom in sorted(
        lone,
        key=lambda atom: (
            -_latest(atom),
            atom.kind == "expect" and atom.argument.as_atom() in lone,
            gap.terms[atom,],
        ),
    ):
        others = list(all_atoms(Poly({m: c for m, c in gap.terms.items() if m != (atom,)})))
        if [other.argument for other in others[:1] if other.kind == "expect"] == [of(atom)]:
            return Equation(fact, atom, recursive=False)  # It is not random, so it equals its expectation.
        if atom not in others and not atom.integer and atom.symbol not in fact.variables:
            return Equation(fact, atom, any(atom.symbol and other.symbol == atom.symbol for other in others))
    return None


def _latest(atom: Atom) -> Rational:
    """By how much its subscripts are ahead of their variables."""
    sequences = (inner for inner in all_atoms(atom) if inner.kind == "app")
    return max((x.offset for inner in sequences for x in inner.arguments if x.atoms and x.integer), default=0)


class Equations:
    """The equations among some facts, by what they define."""

    def __init__(self, facts: Iterable[Fact]) -> None:
        self.all = sorted(
            filter(None, map(equation_of, map(settled, facts))), key=lambda equation: equation.recursive
        )
        self.symbols = frozenset[Symbol]().union(
            *({e.defined.symbol} if e.defined.symbol else e.defined.free for e in self.all)
        )

    @cached_property
    def definitions(self) -> Equations:
        """Those that are no updates."""
        return Equations(equation.fact for equation in self.all if not equation.is_update)

    def about(self, atom: Atom) -> list[Equation]:
        return [e for e in self.all if (e.defined.kind, e.defined.symbol) == (atom.kind, atom.symbol)]


class Laws(Protocol):
    """Equations of the textbook that bring an atom to a plainer form."""

    def touches(self, part: Part) -> bool: ...

    def about(self, atom: Atom) -> Iterable[Fact]: ...


class Rewriting:
    """Puts each defined value in. An update is used only for a value that is written as a later one."""

    def __init__(self, search: Search, equations: Equations, laws: Laws, goal: Goal) -> None:
        self.search, self.equations, self.laws = search, equations, laws
        self.outside = goal.context.keeping(lambda condition: not condition.random)
        self.subscripts = {x for a in all_atoms(goal.condition) if a.kind == "app" for x in a.arguments}
        self._steps: dict[tuple[Context, Atom], _Step | None] = {}
        self._depth = 0

    def touches(self, part: Part) -> bool:
        return not part.free.isdisjoint(self.equations.symbols) or self.laws.touches(part)

    def poly(self, context: Context, poly: Poly) -> Poly:
        """What `proof` makes of the term."""
        for _ in range(MAX_STEPS):
            if (step := self._next(context, poly)) is None:
                break
            poly = binders.replace_visible(poly, {step.atom: step.value})
        return poly

    def _next(self, context: Context, part: Part) -> _Step | None:
        """Inner atoms go first."""
        atoms = _rewritable(part) if self.touches(part) and self._depth < MAX_DEPTH else ()
        for atom in filter(self.touches, atoms):
            if (key := (context, atom)) not in self._steps:
                self._steps[key] = None  # Equations may go round in a circle.
                self._depth += 1
                try:
                    self._steps[key] = self._step(context, atom)
                finally:
                    self._depth -= 1
            if step := self._steps[key]:
                return step
        return None

    def _step(self, context: Context, atom: Atom) -> _Step | None:
        if atom.kind in _REPLACED:
            return self._replacement(context, atom)
        if atom.kind in ("expect", "given"):
            body = self.poly(context.keeping(lambda condition: not condition.random), atom.argument)
            new = binders.build(atom.kind, None, (body, *atom.parts[1:]))
            if new != of(atom):
                return _Step(Rewrite(atom, None, body), atom, new)
            return self._replacement(context, atom) or self._by_tower(context, atom)
        variable = context.new_variable(atom)
        over, old = binders.opened_poly(atom, variable)
        if (body := self.poly(context.assuming(over.condition), old)) == old:
            return self._replacement(context, atom)
        return _Step(Rewrite(atom, variable, body), atom, binders.close(atom.kind, over, body))

    def _by_tower(self, context: Context, atom: Atom) -> _Step | None:
        """Takes a conditional expectation out of an expectation, or puts in one that the equations settle."""
        if atom.kind != "expect":
            return None
        inside, value = context.keeping(lambda condition: not condition.random), towered(of(atom))
        for time in self._times(atom) if value == of(atom) else ():
            conditional = binders.conditional(atom.argument, time)
            settled = self.poly(inside, conditional)
            if settled != conditional and all(inner.kind != "given" for inner in all_atoms(settled)):
                value = binders.expectation(conditional)
        if value == of(atom) or towered(value) != towered(of(atom)):
            return None
        return _Step(Replace(atom, value), atom, value, Proof(Tower(), (Proof(Evident()),)))

    def _times(self, atom: Atom) -> Iterator[Poly]:
        """The times at which an equation gives the conditional expectation of something in the atom."""
        for fact, defined, _ in self.equations.all:
            averaged = defined.argument.as_atom() if defined.kind == "given" else None
            for inner in all_atoms(atom) if averaged and averaged.parts else ():
                if averaged and inner.symbol == averaged.symbol and inner.parts:
                    values = matched(averaged.argument, inner.argument, fact.variables)
                    yield from () if values is None else [binders.substitute(defined.time, values)]

    def _replacement(self, context: Context, atom: Atom) -> _Step | None:
        """By the first equation that holds for the atom."""
        for fact in chain(self._instances(atom), self.laws.about(atom)):
            gap = fact.claim.gap if isinstance(fact.claim, Compare) and fact.claim.relation == "eq" else ZERO
            if not (scale := gap.terms.get((atom,))):
                continue
            weight = normal.inverse(constant(scale))
            value = of(atom) - gap * weight
            if atom in visible(value) or not _is_at_hand(context, fact):
                continue
            if (guards := self._guards(context, fact)) is not None:
                equal = Proof(UseFact(fact.citation, weight), (*guards, Proof(Evident())))
                return _Step(Replace(atom, value), atom, value, equal)
        return None

    def _guards(self, context: Context, fact: Fact) -> tuple[Proof, ...] | None:
        """A guard on all points is proved once, and not again under each binder."""
        proofs = []
        for guard in fact.guards:
            outer = self.search.solve(self.outside, guard, 0) if guard.kind == "all" else None
            if (
                proof := self.search.fitting(outer, Goal(context, guard))
                or self.search.solve(context, guard, 0)
            ) is None:
                return None
            proofs.append(proof)
        return tuple(proofs)

    def _instances(self, atom: Atom) -> Iterator[Fact]:
        for fact, defined, recursive in self.equations.about(atom):
            values = matched(defined, atom, fact.variables)
            if values is not None and (atom.kind != "app" or self._steps_back(defined, atom, recursive)):
                yield from filter(None, [fact.instance(tuple(values.items()))])

    def _steps_back(self, defined: Atom, atom: Atom, recursive: bool) -> bool:
        for pattern, subscript in zip(defined.arguments, atom.arguments, strict=True):
            if pattern.atoms and pattern.integer and subscript.atoms and (recursive or pattern.offset > 0):
                return subscript.offset >= max(pattern.offset, 1) or subscript - 1 in self.subscripts
        return True

    def proof(self, goal: Goal, finish: Callable[[Goal], Proof | None]) -> Proof | None:
        """Rewrites the goal, and has `finish` prove what that leaves."""
        steps: list[tuple[Rule, Proof]] = []
        for _ in range(MAX_STEPS):
            step = self._next(goal.context, goal.claim.gap if isinstance(goal.claim, Compare) else goal.claim)
            if step is None:
                break
            equal, goal = step.rule.applied(goal)
            if (justified := step.equal or self.proof(equal, _evident)) is None:
                return None
            steps.append((step.rule, justified))
        proof = finish(goal)
        for rule, justified in reversed(steps):
            proof = proof and Proof(rule, (justified, proof))
        return proof


class _Step(NamedTuple):
    rule: Rule
    atom: Atom
    value: Part
    #: A proof of the rule's equation, unless that is found by rewriting too.
    equal: Proof | None = None


def _is_at_hand(context: Context, fact: Fact) -> bool:
    """What is assumed of one outcome cannot be cited inside an expectation."""
    return fact.source.kind not in ("assumption", "local") or fact.source in context.assumed


def _evident(goal: Goal) -> Proof | None:
    return Proof(Evident()) if goal.condition == normal.TRUE else None


@remembered
def _rewritable(part: Part) -> tuple[Atom, ...]:
    """The visible atoms that a rule can rewrite, each after those inside it."""
    atoms = (atom for atom in visible(part) if atom.kind in (*_REPLACED, *_OPENED, "expect", "given"))
    return tuple(sorted(atoms, key=lambda atom: len(visible(atom))))
