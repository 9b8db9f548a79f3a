"""Nudging values until conditions hold, since random values almost never meet an equality.

This only proposes. Whatever it arrives at is confirmed afresh before anything is called a counterexample.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import Any, TypeAlias

from gmpy2 import mpq

from verify.evaluate import reals
from verify.evaluate.failures import NoValue
from verify.evaluate.reals import Number, Real
from verify.evaluate.world import Compiled, Values, World
from verify.logic.terms import Apply, Bind, Named, Ref, Symbol, Term, apply, implies
from verify.logic.theory import Plan
from verify.refute.assignments import Assignment, Entry

_REBUILD_COST = 60
_MARGINS = (0, 0, 1, mpq(1, 2), mpq(1, 10), mpq(1, 1000))


@dataclass(frozen=True)
class Comparison:
    whole: Compiled
    op: str
    sides: tuple[Compiled, Compiled]
    #: For a side that is one symbol at some arguments: the side's position, the symbol and the arguments.
    plain: tuple[tuple[int, Symbol, tuple[Compiled, ...]], ...]


@dataclass(frozen=True)
class Junction:
    whole: Compiled
    every: bool
    parts: tuple[Goal, ...]


@dataclass(frozen=True)
class Everywhere:
    whole: Compiled
    variable: Symbol
    limits: tuple[Compiled, Compiled]
    body: Goal


@dataclass(frozen=True)
class Opaque:
    whole: Compiled


Goal: TypeAlias = Comparison | Junction | Everywhere | Opaque


def goal(term: Term, variables: Sequence[Symbol] = ()) -> Goal:
    """A condition, taken apart into the comparisons that can be repaired one by one."""
    whole = Compiled(term, variables)
    match term:
        case Named(_, value):
            return goal(value, variables)
        case Apply("not", (Apply("<" | "<=" as op, (a, b)),)):
            return goal(apply("<=" if op == "<" else "<", b, a), variables)
        case Apply("and" | "or", parts):
            return Junction(whole, term.op == "and", tuple(goal(part, variables) for part in parts))
        case Apply("=" | "<" | "<=", (a, b)):
            plain = tuple(
                (position, side.symbol, tuple(Compiled(argument, variables) for argument in side.args))
                for position, side in enumerate((a, b))
                if isinstance(side, Ref)
            )
            return Comparison(whole, term.op, (Compiled(a, variables), Compiled(b, variables)), plain)
        case Bind("forall", variable, low, high, guard, body) if low and high:
            limits = Compiled(apply("ceil", low), variables), Compiled(apply("floor", high), variables)
            return Everywhere(whole, variable, limits, goal(implies(guard, body), [*variables, variable]))
    return Opaque(whole)


class Trial:
    """A world whose unknown symbols can still be changed."""

    def __init__(self, base: World, assignment: Assignment, random: Random, plans: Iterable[Plan] = ()):
        self.base, self.assignment, self.random, self.plans = base, assignment, random, tuple(plans)
        #: Entries that an equality decides. Other conditions leave them alone.
        self.decided: set[Entry] = set()
        self.change({})

    def change(self, entries: dict[Entry, Any]) -> None:
        self.base.scope.meter.spend(_REBUILD_COST * len(self.base.frames) + len(entries))
        self.assignment.entries.update(entries)
        self.world = self.base.extended(self.assignment.values, self.plans)

    def meet(self, goals: Sequence[Goal], variables: Values | None = None, sweeps: int = 3) -> bool:
        """Try to make all the goals hold in every outcome, and say whether they do."""
        for sweep in range(sweeps + 1):
            settled = True
            for target in goals:
                for outcome in self.world.outcomes:
                    if not target.whole.holds(self.world, variables, outcome):
                        if sweep == sweeps:
                            return False
                        settled = False
                        self._repair(target, variables or {}, outcome)
            if settled:
                break
        return True

    def _repair(self, target: Goal, variables: Values, outcome: int) -> None:
        if target.whole.holds(self.world, variables, outcome):
            return
        with suppress(NoValue):
            if isinstance(target, Junction):
                options = [part for part in target.parts if not isinstance(part, Opaque)]
                for part in target.parts if target.every else options[-1:]:
                    self._repair(part, variables, outcome)
            elif isinstance(target, Everywhere):
                low, high = (limit(self.world, variables, outcome) for limit in target.limits)
                for point in range(low, high + 1):
                    self._repair(target.body, {**variables, target.variable: point}, outcome)
            else:
                self._move(target, variables, outcome)

    def _move(self, target: Goal, variables: Values, outcome: int) -> None:
        """Make the first proposed change after which the target holds."""
        self.change({})
        self.assignment.read.clear()
        target.whole.holds(self.world, variables, outcome)
        draws, arities = self.world.draws(outcome), self.assignment.arities
        read = [self.assignment.entry(s, draws, ()) for s in arities if not arities[s]]
        read = [entry for entry in read if entry.symbol in target.whole.constants] + [*self.assignment.read]
        free = [entry for entry in read if entry not in self.decided]
        for proposal in self._proposals(target, free, variables, outcome):
            if all(map(_fits, proposal, proposal.values())):
                before = {entry: self.assignment.entries[entry] for entry in proposal}
                self.change(proposal)
                if target.whole.holds(self.world, variables, outcome):
                    if isinstance(target, Comparison) and target.op == "=" and len(proposal) == 1:
                        self.decided.update(proposal)
                    return
                self.change(before)

    def _proposals(
        self, target: Goal, free: list[Entry], variables: Values, outcome: int
    ) -> Iterator[dict[Entry, Any]]:
        if isinstance(target, Comparison):
            with suppress(NoValue):
                yield from self._solutions(target, free, variables, outcome)
        for _ in range(3 if free else 0):
            entry = self.random.choice(free)
            yield {entry: self.assignment.choose(entry)}

    def _solutions(
        self, target: Comparison, free: list[Entry], variables: Values, outcome: int
    ) -> Iterator[dict[Entry, Any]]:
        """Set a side that is one entry; solve as if the gap were linear in one; or scale a whole vector."""
        entries, exact = self.assignment.entries, target.op == "="
        sides = [side(self.world, variables, outcome) for side in target.sides]
        margin = 0 if exact else self.random.choice(_MARGINS[2 * (target.op == "<") :])

        def beyond(entry: Entry, root: Number, direction: int) -> dict[Entry, Any]:
            if exact:
                return {entry: root}
            scale = 1 if entry.symbol.sort != "real" else 1000 if isinstance(root, Real) else None
            value = root + direction * margin
            return {
                entry: mpq(-direction * reals.floor(-direction * value * scale), scale) if scale else value
            }

        for position, symbol, arguments in target.plain:
            if symbol in self.assignment.arities:
                at = tuple(argument(self.world, variables, outcome) for argument in arguments)
                entry = self.assignment.entry(symbol, self.world.draws(outcome), at)
                if exact or entry in free:
                    yield beyond(entry, sides[1 - position], 1 if position else -1)
        numeric = [entry for entry in free if entry.symbol.sort in ("real", "int", "size")]
        if self.random.random() < 0.5:
            yield from self._scalings(numeric, *sides)
        for entry in self.random.sample(numeric, min(2, len(numeric))):
            start = entries[entry]
            try:
                self.change({entry: start + 1})
                left, right = (side(self.world, variables, outcome) for side in target.sides)
            finally:
                self.change({entry: start})
            if slope := right - left - (sides[1] - sides[0]):
                yield beyond(entry, start - reals.divide(sides[1] - sides[0], slope), reals.sign(slope))
        yield from self._scalings(numeric, *sides)

    def _scalings(self, entries: list[Entry], left: Number, right: Number) -> Iterator[dict[Entry, Any]]:
        """A whole vector scaled, as would balance sides of degree 1 or 2 in it."""
        if left and right and (tables := [entry.symbol for entry in entries if entry.arguments]):
            symbol, ratio = self.random.choice(tables), reals.divide(right, left)
            factors = [ratio, reals.divide(1, ratio)]
            for factor in factors + [reals.power(abs(f), mpq(1, 2)) for f in factors]:
                yield {e: self.assignment.entries[e] * factor for e in entries if e.symbol == symbol}


def _fits(entry: Entry, value: Any) -> bool:
    """Whether the value is of the symbol's sort, and short enough to be worth showing."""
    if isinstance(value, bool):
        return entry.symbol.sort == "bool"
    if entry.symbol.sort == "real":
        return reals.size(value) < 400 and (not isinstance(value, Real) or len(value.terms) <= 16)
    whole = entry.symbol.sort != "bool" and not isinstance(value, Real) and value.denominator == 1
    return whole and (entry.symbol.sort != "size" or value >= 1)
