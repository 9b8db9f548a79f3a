"""The search for values of numbers, vectors and sequences at which a claim is false.

The search is seeded and its work is counted, so it gives the same answer on every machine.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

from verify.evaluate.display import fraction
from verify.evaluate.failures import Exhausted, NoValue
from verify.evaluate.frames import Meter
from verify.evaluate.reals import floor
from verify.evaluate.world import Compiled, IidDraws, World
from verify.logic.terms import (
    Apply,
    Bind,
    Lambda,
    Ref,
    Symbol,
    Term,
    apply,
    conjuncts,
    free_symbols,
    substitute,
    walk,
)
from verify.logic.theory import Question
from verify.refute.assignments import Assignment, Chooser, Entry, signature
from verify.refute.judge import Judge, describe, speaks_of_chance
from verify.refute.repair import Trial, goal
from verify.refute.sampling import PLAIN_INTEGERS, PLAIN_REALS, Sampler, landmarks
from verify.results import Counterexample

#: Work, counted in arithmetic operations: for the search, for one trial, and for tidying what was found.
SEARCH_WORK, TRIAL_WORK, TIDY_WORK = 900_000, 300_000, 400_000
#: The trial at which z3 is asked for a corner; by then the plain values have had their turn.
_CORNER_TRIAL = 60
#: The trial from which vectors of ones are tried, just longer than the claim's constants and their squares.
_LONG_TRIAL, _LONGEST = 30, 10**4
_TRIAL_COST, _LEAST_TRIAL_WORK = 200, 120_000


def find(question: Question, goals: Sequence[Term], work: int = SEARCH_WORK) -> Found | None:
    """Values that meet the question's axioms and assumptions and make its claim false.

    Values are steered toward `goals`, which stand in for the axioms and assumptions until the end.
    """
    search = _Search(question, goals, work)
    found = search.find()
    return search.tidy(found, work * TIDY_WORK // SEARCH_WORK) if found else None


def eliminate(conditions: Iterable[Term], among: Iterable[Symbol]) -> tuple[dict[Symbol, Lambda], list[Term]]:
    """Solve the conditions `x = ...` for scalars `among` these. The solutions, and the other conditions."""
    candidates = set(among)
    solved: dict[Symbol, Lambda] = {}
    rest = []
    for condition in (part for whole in conditions for part in conjuncts(whole)):
        sides = condition.args if isinstance(condition, Apply) and condition.op == "=" else ()
        sides = tuple(substitute(side, solved) for side in sides)
        for side, other in zip(sides, reversed(sides), strict=True):
            if isinstance(side, Ref) and side.symbol in candidates - free_symbols(other):
                new = {side.symbol: Lambda((), other)}
                solved = {s: Lambda((), substitute(value.body, new)) for s, value in solved.items()} | new
                break
        else:
            rest.append(condition)
    return solved, [substitute(condition, solved) for condition in rest]


@dataclass(frozen=True)
class Found:
    counterexample: Counterexample
    entries: dict[Entry, Any]
    #: The entries that the claim itself reads.
    needed: tuple[Entry, ...]
    sampler: Sampler
    #: The number of independent draws.
    draws: int


class _Search:
    def __init__(self, question: Question, goals: Sequence[Term], work: int) -> None:
        self.theory = theory = question.theory
        self.judge = Judge(question)
        conditions = [*(axiom.condition for axiom in theory.axioms), *question.assumptions]
        planned = [part for plan in theory.plans for part in (plan.length, plan.objective, plan.constraint)]
        terms = [question.claim, *conditions, *goals, *planned]
        plans = {plan.symbol for plan in theory.plans}
        self.arities = {symbol: arity for symbol, arity in signature(terms).items() if symbol not in plans}
        self.random_draws = any(map(speaks_of_chance, terms))
        scalars = [s for s, n in self.arities.items() if not n and (s.sort, s.chance) == ("real", "fixed")]
        solved, rest = eliminate(goals, [] if plans else scalars)
        self.solved = {symbol: Compiled(value.body) for symbol, value in solved.items()}
        self.unknown = {symbol: arity for symbol, arity in self.arities.items() if symbol not in solved}
        self.conditions = [*rest, apply("not", substitute(question.claim, solved))]
        self.goals = [goal(condition) for condition in self.conditions]
        self.marks = landmarks(terms)
        bound = (part.variable for term in terms for part in walk(term) if isinstance(part, Bind))
        self.has_elements = any(symbol.sort == "element" for symbol in (*self.arities, *bound))
        self.work: float = work

    def find(self) -> Found | None:
        number = 0
        sizes = [symbol for symbol, arity in self.unknown.items() if symbol.sort == "size" and not arity]
        lengths = (
            sorted({floor(mark) + 1 for mark in self.marks if 2 < mark <= _LONGEST})[-2:] if sizes else []
        )
        while self.work > 0:
            random = Random(number)
            elements = 1 + number % 3 if self.has_elements else 1
            sampler = Sampler(random, min(1, number / 150), self.marks, elements)
            start = self.corner() if number == _CORNER_TRIAL else {}
            if 0 <= number - _LONG_TRIAL < len(lengths):
                start = {Entry(symbol): lengths[number - _LONG_TRIAL] for symbol in sizes}
                sampler.level(self.unknown, 1)
            draws = random.randint(1, 2 + (number > 20)) if self.random_draws else 0
            # Steering toward a false claim finds narrow regions, but random values are plainer.
            if found := self.attempt(start, sampler, draws, steer=number > 20 and number % 3 == 1):
                return found
            if not self.unknown:
                return None
            number += 1
        return None

    def corner(self) -> dict[Entry, Any]:
        from verify.refute.corners import corner

        scalars = [s for s, n in self.unknown.items() if not n and s.sort in ("real", "int", "size")]
        scalars.sort(key=lambda symbol: symbol.sort == "real")
        preferred = {symbol: [fraction(value) for value in _plainest(symbol)[:5]] for symbol in scalars}
        values = corner(self.conditions, preferred) if scalars else None
        return {Entry(symbol): value for symbol, value in (values or {}).items()}

    def attempt(
        self,
        start: Mapping[Entry, Any],
        sampler: Sampler,
        draws: int,
        *,
        steer: bool = False,
        sweeps: int = 3,
    ) -> Found | None:
        allowed = min(TRIAL_WORK, max(self.work, _LEAST_TRIAL_WORK))
        meter = Meter(allowed)
        counted = {Entry(self.theory.draws): draws} if draws and self.theory.draws else {}
        try:
            chance = IidDraws([Fraction(1, 2)] * 2, draws) if draws else None
            base = World({}, elements=sampler.elements, chance=chance, meter=meter)
            assignment = Assignment(self.unknown, sampler, {**start, **counted})
            trial = Trial(base, assignment, sampler.random, self.theory.plans)
            trial.decided.update(counted)
            trial.meet(self.goals if steer else self.goals[:-1], sweeps=sweeps)
            falsified = self.goals[-1].whole
            outcome = next((o for o in base.outcomes if falsified.holds(trial.world, None, o)), None)
            if outcome is None or any(assignment.entries[entry] != n for entry, n in counted.items()):
                return None
            solved = {Entry(symbol): value(trial.world) for symbol, value in self.solved.items()}
            confirmed = self.confirm(base, assignment.entries | solved, sampler, outcome)
            return Found(*confirmed, sampler, draws) if confirmed else None
        except (NoValue, Exhausted):
            return None
        finally:
            self.work -= _TRIAL_COST + allowed - meter.left

    def confirm(
        self, base: World, entries: Mapping[Entry, Any], choose: Chooser, outcome: int
    ) -> tuple[Counterexample, dict[Entry, Any], tuple[Entry, ...]] | None:
        """Judge the question as it was asked, in a new world in which nothing changes."""
        assignment = Assignment(self.arities, choose, entries)
        world = base.extended(assignment.values, self.theory.plans)
        self.judge.claim.holds(world, {}, outcome)
        needed = tuple(assignment.read)
        if not self.judge.refutes(world, {}, outcome) or not all(
            self.judge.assumed(world, {}, other) for other in world.outcomes
        ):
            return None
        sides = self.judge.shown_sides(world, {}, outcome)
        used = {entry: assignment.entries[entry] for entry in assignment.read}
        values = describe(used, self.theory)
        if draws := world.draws(outcome):
            values["outcome"] = f"{''.join(map(str, draws))}, of {len(draws)} fair coin(s)"
        return Counterexample(values, *sides), used, needed

    def tidy(self, found: Found, work: int) -> Found:
        """Swap values for plainer ones for as long as the claim stays false: whole vectors, then entries."""
        self.work = work
        for symbol in [symbol for symbol, arity in self.unknown.items() if arity]:
            found = self.swap(found, [e for e in found.entries if e.symbol == symbol], _plainest(symbol)[:2])
        for _ in range(2):
            for entry in sorted(found.entries, key=lambda entry: entry.symbol.sort == "real"):
                if entry in found.entries and entry.symbol in self.unknown and self.work > 0:
                    found = self.swap(found, [entry], _plainer(entry.symbol, found.entries[entry]))
        return found

    def swap(self, found: Found, entries: list[Entry], values: Iterable[Any]) -> Found:
        """The counterexample with these entries at the first of `values` that will do."""
        for value in values:
            if self.work <= 0:
                break
            kept = {entry: old for entry, old in found.entries.items() if entry.symbol in self.unknown}
            tidier = self.attempt(kept | dict.fromkeys(entries, value), found.sampler, found.draws, sweeps=1)
            stayed = tidier and all(tidier.entries.get(entry, value) == value for entry in entries)
            if tidier and stayed and _length(tidier) <= _length(found) + 2:
                return tidier
        return found


def _length(found: Found) -> int:
    return sum(map(len, found.counterexample.values.values()))


def _plainest(symbol: Symbol) -> Sequence[Any]:
    if symbol.sort == "real":
        return PLAIN_REALS
    least = 1 if symbol.sort == "size" else -1
    return [n for n in PLAIN_INTEGERS if n >= least] if symbol.sort in ("int", "size") else []


def _plainer(symbol: Symbol, value: Any) -> Iterator[Any]:
    """The plain values that come before this one, and then roundings of it."""
    for plain in _plainest(symbol):
        if plain == value:
            return
        yield plain
    if symbol.sort in ("int", "size"):
        yield from (int(value) // by for by in (16, 4, 2) if value > by * max(PLAIN_INTEGERS))
    if symbol.sort == "real" and hasattr(value, "denominator"):
        roundings = (round(fraction(value), digits) for digits in (0, 1, 2, 3, 6))
        yield from (near for near in roundings if near.denominator < value.denominator)
