"""Worlds, and the value of a term in one.

>>> from verify.logic.terms import Ref, Symbol, apply, number
>>> x = Symbol("x")
>>> evaluate(apply("div", Ref(x), number(6)), World({x: 4}))
Fraction(2, 3)
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from typing import Any, TypeAlias

from gmpy2 import mpq

from verify.evaluate.compiler import Node, compile_term
from verify.evaluate.display import fraction
from verify.evaluate.failures import NoValue, Undecided, Undefined
from verify.evaluate.frames import DRAWS, MEMO, SCOPE, Frame, Meter, Point, Scope, key
from verify.evaluate.reals import Real
from verify.logic.terms import Symbol, Term
from verify.logic.theory import Plan

#: For each symbol a number, a truth value or an element; or, if it takes arguments, a function of them,
#: which raises `Undefined` outside its domain. Elements are the integers from 0.
Values: TypeAlias = Mapping[Symbol, Any]
Draws: TypeAlias = tuple[int, ...]

#: `FRESH + k` numbers a fresh draw that came out as k. No round has such a number.
FRESH = 10**15
MAX_OUTCOMES = 4096
MAX_PLANS = 4096


@dataclass(frozen=True)
class IidDraws:
    """`length` independent draws, each of which comes out as k with the probability `probabilities[k]`."""

    probabilities: Sequence[Fraction]
    length: int
    #: The symbols' values in one outcome.
    values: Callable[[Draws], Values] = lambda _: {}


class World:
    """Values for symbols, in each outcome if there is `chance`.

    There are `elements` elements. An unlimited quantifier over draws tries `requests`, and with chance
    every draw. Each of `plans` is solved by enumeration when it is first needed.
    """

    def __init__(
        self,
        values: Values,
        *,
        elements: int = 1,
        requests: Sequence[int] = (),
        plans: Iterable[Plan] = (),
        chance: IidDraws | None = None,
        meter: Meter | None = None,
    ) -> None:
        self.scope = Scope(range(elements), requests, (), meter or Meter())
        self.frames: list[Frame] = [{**_entries(values), SCOPE: self.scope, MEMO: {}, DRAWS: ()}]
        if chance:
            self._branch(chance)
        self._solve(plans)

    def extended(self, values: Callable[[Draws], Values], plans: Iterable[Plan] = ()) -> World:
        """This world with further symbols, whose values may depend on the outcome."""
        other = copy.copy(self)
        other.scope = replace(self.scope, memo={})
        other.frames = [
            {**frame, **_entries(values(frame[DRAWS])), SCOPE: other.scope, MEMO: {}} for frame in self.frames
        ]
        other.scope.outcomes = [(p, f) for (p, _), f in zip(self.scope.outcomes, other.frames, strict=False)]
        other._solve(plans)
        return other

    @property
    def outcomes(self) -> range:
        return range(len(self.frames))

    def draws(self, outcome: int) -> Draws:
        return tuple(self.frames[outcome][DRAWS])

    def gives(self, symbol: Symbol) -> bool:
        return self.frames[0].get(key(symbol)) is not None

    def _branch(self, chance: IidDraws) -> None:
        weights = [mpq(p) for p in chance.probabilities]
        if sum(weights) != 1 or min(weights) <= 0:
            raise ValueError("the probabilities must be positive and add up to 1")
        if chance.length * math.log2(len(weights)) > math.log2(MAX_OUTCOMES):
            raise Undecided(f"there are more than {MAX_OUTCOMES:,} outcomes to enumerate")
        self.scope.fresh = [(weight, FRESH + k) for k, weight in enumerate(weights)]
        self.scope.requests = [*range(1, chance.length + 1), *(index for _, index in self.scope.fresh)]
        for draws in product(range(len(weights)), repeat=chance.length):
            frame = {**self.frames[0], **_entries(chance.values(draws)), MEMO: {}, DRAWS: draws}
            self.scope.outcomes.append((math.prod(weights[k] for k in draws), frame))
        self.frames = [frame for _, frame in self.scope.outcomes]

    def _solve(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            solver = _Solver(plan)
            for outcome, frame in enumerate(self.frames):
                frame[key(plan.symbol)] = solver.lazily(self, outcome)


class Compiled:
    """A term, ready to be evaluated many times. `variables` get their values at each call."""

    def __init__(self, term: Term, variables: Iterable[Symbol] = ()) -> None:
        self.term = term
        self._keys = {symbol: key(symbol) for symbol in variables}

    @cached_property
    def _node(self) -> Node:
        """Compiled on first use: a search for a counterexample never reaches most of a long scope."""
        return compile_term(self.term, self._keys)

    @cached_property
    def variables(self) -> frozenset[Symbol]:
        """Those that it depends on."""
        return frozenset(symbol for symbol, name in self._keys.items() if name in self._node.variables)

    @property
    def constants(self) -> frozenset[Symbol]:
        """The symbols that a world must give."""
        return self._node.constants

    @cached_property
    def _needs(self) -> dict[str, Symbol]:
        return {key(symbol): symbol for symbol in self.constants | self.variables}

    def __call__(self, world: World, variables: Values | None = None, outcome: int = 0) -> Any:
        """The exact value: a truth value, a rational of any type, or a `Real`. Raises `NoValue`."""
        return self.at(world, {key(s): _exact(s, v) for s, v in (variables or {}).items()}, outcome)

    def at(self, world: World, entries: Frame, outcome: int = 0) -> Any:
        """As a call, for hot loops: the variables' values are already keyed and exact."""
        frame = world.frames[outcome]
        if entries:
            frame = frame | entries
        world.scope.meter.spend(self._node.cost)
        try:
            return self._node.code(frame)
        except KeyError as error:
            if (symbol := self._needs.get(error.args[0])) is None:
                raise
            raise Undecided(f"{symbol.name} has no value here") from None

    def holds(self, world: World, variables: Values | None = None, outcome: int = 0) -> bool | None:
        """True, False, or None for a condition that is undefined or undecided."""
        try:
            return bool(self(world, variables, outcome))
        except NoValue:
            return None


def evaluate(term: Term, world: World, variables: Values | None = None, outcome: int = 0) -> Any:
    """A `bool`, a `Fraction` or a `Real`. Raises `Undefined` or `Undecided`, which are both `NoValue`."""
    value = Compiled(term, variables or ())(world, variables, outcome)
    return value if isinstance(value, bool | Real | Point) else fraction(value)


def holds(term: Term, world: World, variables: Values | None = None) -> bool | None:
    """Whether a condition holds in every outcome; None if that is undefined or undecided."""
    compiled = Compiled(term, variables or ())
    answers = {compiled.holds(world, variables, outcome) for outcome in world.outcomes}
    return False if False in answers else None if None in answers else True


def _entries(values: Values) -> Frame:
    return {key(symbol): _exact(symbol, value) for symbol, value in values.items()}


def _exact(symbol: Symbol, value: Any) -> Any:
    if isinstance(value, bool | Real | Point):
        return value
    if symbol.sort in ("int", "size") and callable(value):
        return _Whole(value)
    if isinstance(value, float):
        raise TypeError(f"the value of {symbol.name} must be exact, not the float {value}")
    if callable(value):
        return value
    if symbol.sort != "real" and value.denominator != 1:
        raise ValueError(f"the value of {symbol.name} must be whole, not {value}")
    return int(value) if value.denominator == 1 else mpq(value)


@dataclass(frozen=True)
class _Whole:
    function: Callable[..., Any]

    def __call__(self, *arguments: Any) -> int:
        return int(self.function(*arguments))


class _Solver:
    """Finds the first best plan by trying all."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.parts: list[Compiled] = []

    def lazily(self, world: World, outcome: int) -> Callable[[int], int]:
        best = cache(lambda: self.solve(world, outcome))
        return lambda position: _sequence(best())(position)

    def solve(self, world: World, outcome: int) -> tuple[int, ...]:
        plan, elements = self.plan, world.scope.elements
        self.parts = self.parts or [
            Compiled(term, [plan.symbol]) for term in (plan.length, plan.constraint, plan.objective)
        ]
        length, feasible, objective = self.parts
        size = int(length(world, None, outcome))
        if size * math.log2(len(elements)) > math.log2(MAX_PLANS):
            raise Undecided(f"there are more than {MAX_PLANS:,} plans to enumerate")
        worth = {}
        for choices in product(elements, repeat=size):
            values = {key(plan.symbol): _sequence(choices)}
            if feasible.at(world, values, outcome):
                worth[choices] = objective.at(world, values, outcome)
        if not worth:
            raise Undefined("no plan meets the constraint")
        return max(worth, key=worth.__getitem__)


def _sequence(choices: Sequence[int]) -> Callable[[int], int]:
    def choice(position: int) -> int:
        if not 1 <= position <= len(choices):
            raise Undefined(f"a plan has no position {position}")
        return choices[position - 1]

    return choice
