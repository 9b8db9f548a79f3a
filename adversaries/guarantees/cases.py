"""The cases of a step on a run: the values of its variables that meet its assumptions.

Rounds, resources and actions are enumerated. Other variables, such as a comparator, range over infinitely
many values, so they are sampled.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from random import Random
from typing import Any

from adversaries.model.rationals import exact
from adversaries.programs.roles import settle_roles
from verify.errors import InputError
from verify.evaluate.failures import NoValue, Undefined
from verify.evaluate.frames import Frame, key
from verify.evaluate.reals import Real, floor
from verify.evaluate.world import Compiled, Values, World
from verify.logic.program import assigned
from verify.logic.terms import Ref, Symbol, conjunction, conjuncts
from verify.logic.theory import Question
from verify.refute.assignments import Assignment, Entry, signature
from verify.refute.judge import Judge, comparison, describe, speaks_of_chance
from verify.refute.repair import Goal, Trial, goal
from verify.refute.sampling import Sampler


@dataclass(frozen=True)
class Case:
    """Values for all of a step's variables. Those that depend on the outcome are part of `world`."""

    world: World
    outcome: int
    indices: dict[Symbol, int]
    #: The indices and the other variables together.
    variables: Values
    sampled: Assignment | None = None

    @property
    def at(self) -> tuple[World, Values, int]:
        """The arguments with which to evaluate a term of the step."""
        return self.world, self.variables, self.outcome

    def entries(self) -> dict[Entry, Any]:
        indices = {Entry(symbol): value for symbol, value in self.indices.items()}
        return indices | (self.sampled.entries if self.sampled else {})


@dataclass(frozen=True)
class _Level:
    """One enumerated variable, its limits, and the assumptions that can be judged once it has a value."""

    symbol: Symbol
    key: str
    lows: list[Compiled]
    highs: list[Compiled]
    condition: Compiled | None


class Probe:
    """A step's question, prepared for evaluation on runs."""

    def __init__(self, question: Question) -> None:
        self.question, self.theory = question, question.theory
        settle_roles(self.theory)
        conditions = [part for assumption in question.assumptions for part in conjuncts(assumption)]
        given = {*self.theory.roles.values(), *(plan.symbol for plan in self.theory.plans)}
        given |= assigned(self.theory.program) if self.theory.program else set()
        free = {s: n for s, n in signature([question.claim, *conditions]).items() if s not in given}
        indices = [
            s for s, n in free.items() if not n and s.chance == "fixed" and s.sort in ("int", "element")
        ]
        #: The symbols that are sampled, with the number of their arguments.
        self.sampled = {symbol: arity for symbol, arity in free.items() if symbol not in indices}
        self._fixed = [symbol for symbol in self.sampled if symbol.chance == "fixed"]
        self.judge = Judge(question, [*indices, *self._fixed])
        self.stochastic = self.judge.averages or any(map(speaks_of_chance, conditions))
        #: The variables that the claim speaks of. For the others, one suitable value is enough.
        self.used = self.judge.claim.variables | self.judge.claim.constants
        self.relevant = len(self.used.intersection(indices))
        self.samples = not self.used.isdisjoint(self.sampled)
        self.indices = sorted(indices, key=lambda symbol: (symbol not in self.used, symbol.name))
        compiled = [Compiled(condition, indices) for condition in conditions]
        self._on_sampled = [c for c in compiled if not c.constants.isdisjoint(self.sampled)]
        pending = [c for c in compiled if c not in self._on_sampled]
        self._closed = [c for c in pending if not c.variables]
        self._levels = [self._level(position, pending) for position in range(len(indices))]

    def _level(self, position: int, conditions: list[Compiled]) -> _Level:
        symbol, known = self.indices[position], set(self.indices[: position + 1])
        mine = [c for c in conditions if symbol in c.variables and c.variables <= known]
        limits: tuple[list[Compiled], list[Compiled]] = [], []
        for smaller, relation, larger in filter(None, (comparison(c.term) for c in mine)):
            for upper, (own, other) in enumerate([(larger, smaller), (smaller, larger)]):
                if own == Ref(symbol) and symbol not in (limit := Compiled(other, known)).variables:
                    for side in (0, 1) if relation == "=" else (upper,):
                        limits[side].append(limit)
        together = Compiled(conjunction(*(condition.term for condition in mine)), known) if mine else None
        return _Level(symbol, key(symbol), *limits, together)

    @cached_property
    def _goals(self) -> list[Goal]:
        return [goal(condition.term, self.indices) for condition in self._on_sampled]

    def cases(
        self, world: World, outcome: int = 0, *, seeds: Sequence[int] = (0, 1, 2), most: int | None = None
    ) -> Iterator[Case]:
        """Cases that meet the assumptions in one outcome.

        Each enumerated variable takes at most `most` values, evenly spread. Sampled symbols are all 0 for
        the seed 0, all 1 for the seed 1, and otherwise random.
        """
        kept: dict[int, tuple[Trial, Case]] = {}
        for entries in self.bindings(world, outcome, most):
            indices = self.indices_of(entries)
            if not self.sampled:
                yield Case(world, outcome, indices, indices)
                continue
            for seed in seeds:
                # A sample is kept while it suits, since the sums that were made with it are remembered.
                if seed not in kept or not kept[seed][0].meet(self._goals, indices, sweeps=0):
                    trial = self._trial(world, seed)
                    if not trial.meet(self._goals, indices, sweeps=2):
                        continue
                    kept[seed] = trial, self._case(world, outcome, {}, trial.assignment)
                sample = kept[seed][1]
                yield Case(sample.world, outcome, indices, {**indices, **sample.variables}, sample.sampled)
                if not self.samples:
                    break

    def _case(self, world: World, outcome: int, indices: dict[Symbol, int], assignment: Assignment) -> Case:
        values = assignment.values(())
        fixed = {s: cache(values[s]) if self.sampled[s] else values[s] for s in self._fixed}
        if len(fixed) < len(self.sampled):
            world = world.extended(assignment.values)
        return Case(world, outcome, indices, {**indices, **fixed}, assignment)

    def _trial(self, world: World, seed: int) -> Trial:
        sampler = Sampler(Random(seed), 0.1, [], len(world.scope.elements))
        sampler.positive = seed % 4 != 3
        if seed < 2:
            sampler.level(self.sampled, seed)
        return Trial(world, Assignment(self.sampled, sampler), sampler.random)

    def has_many_cases(self, world: World) -> bool:
        """Whether the claim has two variables that each run through the rounds."""
        if self.relevant < 2:
            return False
        first = next(self.bindings(world, most=12), None)
        horizon, resources = self._sizes(world)
        levels = self._levels[: self.relevant]
        if first is None:
            return True
        spans = [len(_values(level, world, first, 0, max(horizon, resources) + 1)) for level in levels]
        return sum(span > max(resources + 2, horizon // 2) for span in spans) > 1

    def _sizes(self, world: World) -> list[int]:
        return [world.frames[0][key(self.theory.roles[role])] for role in ("horizon", "resources")]

    def indices_of(self, entries: Frame) -> dict[Symbol, int]:
        return {level.symbol: entries[level.key] for level in self._levels}

    def bindings(self, world: World, outcome: int = 0, most: int | None = None) -> Iterator[Frame]:
        """Values of the enumerated variables, keyed for `Compiled.at`, that meet their assumptions."""
        if not all(condition.holds(world, None, outcome) for condition in self._closed):
            return
        beyond = max(self._sizes(world)) + 1

        def extend(entries: Frame, depth: int) -> Iterator[Frame]:
            level, last = self._levels[depth], depth == len(self._levels) - 1
            span = _values(level, world, entries, outcome, beyond)
            values: Iterable[int] = _spread(span, most) if most else span
            if depth >= self.relevant:
                values = chain((v for v in span if v > 0), (v for v in span if v <= 0))
            for value in values:
                inner = {**entries, level.key: value}
                try:
                    if level.condition and not level.condition.at(world, inner, outcome):
                        continue
                except NoValue:
                    continue
                for complete in (inner,) if last else extend(inner, depth + 1):
                    yield complete
                    if depth >= self.relevant:
                        return

        yield from extend({}, 0) if self._levels else [{}]

    def shown(self, case: Case) -> dict[str, str]:
        """The variables' values as text, without sampled ones that the claim does not speak of."""
        entries = case.entries().items()
        return describe({e: v for e, v in entries if self.samples or e.symbol in case.indices}, self.theory)

    def stored(self, case: Case) -> dict[str, Any] | None:
        """The variables' values as JSON data; None if one is irrational."""
        data: dict[str, Any] = {}
        for entry, value in case.entries().items():
            if Real in map(type, (value, *entry.arguments)):
                return None
            text = str(int(value) if isinstance(value, bool) else value)
            if self.sampled.get(entry.symbol) or entry.seen:
                data.setdefault(entry.symbol.name, {})[_position(entry)] = text
            else:
                data[entry.symbol.name] = text
        return data

    def restored(self, data: Mapping[str, Any], world: World, outcome: int) -> Case | None:
        """The case that `stored` wrote; None if the data lack one of this step's variables."""
        if any(symbol.name not in data for symbol in (*self.indices, *self.sampled)):
            return None

        def read(entry: Entry) -> Any:
            symbol, value = entry.symbol, data[entry.symbol.name]
            if isinstance(value, Mapping) and (value := value.get(_position(entry))) is None:
                raise Undefined(f"the instance gives no value of {symbol.name} at {_position(entry)}")
            number = exact(value, f"the variable {symbol.name}")
            if symbol.sort != "real" and number.denominator != 1:
                raise InputError(f"the variable {symbol.name} must be a whole number, not {number}")
            return {"real": number, "bool": bool(number)}.get(symbol.sort, int(number))

        assignment = Assignment(self.sampled, read)
        try:
            indices = {symbol: read(Entry(symbol)) for symbol in self.indices}
            return self._case(world, outcome, indices, assignment)
        except NoValue:
            return None


def _position(entry: Entry) -> str:
    """`2,1` for the arguments, followed by `|0,1` for the draws that the value depends on."""
    return ",".join(map(str, entry.arguments)) + f"|{','.join(map(str, entry.seen))}" * bool(entry.seen)


def _values(level: _Level, world: World, entries: Frame, outcome: int, beyond: int) -> Sequence[int]:
    """Whole numbers that may suit a variable. Without a limit, those that can number a round or resource."""
    if level.symbol.sort == "element":
        return world.scope.elements
    try:
        low = max((floor(limit.at(world, entries, outcome)) for limit in level.lows), default=0)
        high = min((floor(limit.at(world, entries, outcome)) for limit in level.highs), default=beyond)
    except NoValue:
        return ()
    return range(max(low, -beyond), min(high, 2 * beyond) + 1)


def _spread(values: Sequence[int], most: int) -> Sequence[int]:
    """At most about `most` of the values, with the two at each end, where limits may be strict."""
    if len(values) <= most:
        return values
    return sorted({*values[:2], *values[:: -(-len(values) // most)], *values[-2:]})
