"""Plays an input a few thousand rounds at a time, so that no round is ever an object for long."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from operator import add, mul, sub

import numpy as np
from gmpy2 import mpq

from adversaries.algorithms.interpreter import Interpreter
from adversaries.model import integers
from adversaries.model.instance import Instance
from adversaries.model.integers import Floats, Indices, Integers
from adversaries.model.menus import Menus
from adversaries.model.traces import Trace
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.builtin import ALGORITHM_1

#: How many rounds a history holds, besides the start.
SAMPLES = 500
_BLOCK_ENTRIES = 2**19


@dataclass(frozen=True, slots=True, eq=False)
class History:
    """The state after some of the rounds, in floats. `duals` and `budgets` have a column a resource."""

    rounds: Indices
    reward: Floats
    duals: Floats
    budgets: Floats


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a run came to, in the model's units. `plan` gives the rounds that played each action."""

    reward: Fraction
    forced_rounds: int
    max_dual_l1: Fraction
    #: For each resource its lowest budget, or where only that is known the lowest of all.
    min_budgets: tuple[Fraction, ...]
    #: For each resource, the first round that starts with its budget below 1; None if no round does.
    #: Empty if the run was too long to be followed.
    short: tuple[int | None, ...]
    plan: Integers = field(compare=False, repr=False)
    history: History | None = field(compare=False, repr=False)
    in_floats: bool = False
    #: The algorithm took a root or the like, which was rounded to 256 bits.
    rounded: bool = False


def play(
    source: Trace | Instance,
    algorithm: Algorithm,
    parameters: Parameters,
    *,
    in_floats: bool = False,
    progress: Callable[[float], None] = lambda share: None,
) -> Outcome:
    """Run any algorithm. Even `in_floats`, rewards and budgets are exact for the actions that are played."""
    menus, horizon = source.menus if isinstance(source, Trace) else Menus.of(source.requests), source.horizon
    player = _player(menus, algorithm, parameters, in_floats)
    budgets = [_Budget(parameters.rho * horizon, step) for step in menus.steps]
    plan, reward, done = np.zeros(len(menus.rewards), integers.type_for(horizon)), 0, 0
    states = [(0, 0.0, player.duals(), [float(budget.left) for budget in budgets])]
    stride = -(-horizon // SAMPLES)
    for shown in _in_blocks(
        source, min(stride, max(_BLOCK_ENTRIES // int(menus.sizes.max()) // len(budgets), 1))
    ):
        played = menus.starts[shown] + player.choose(menus.select(shown))
        np.add.at(plan, played, 1)
        reward += int(integers.running_sums(menus.rewards[played])[-1])
        for budget, column in zip(budgets, menus.columns, strict=True):
            budget.spend(column[played], done)
        done += len(shown)
        if done >= min(states[-1][0] + stride, horizon):
            left = [float(budget.left) for budget in budgets]
            states.append((done, reward / menus.reward_unit, player.duals(), left))
            progress(done / horizon)
    return Outcome(
        reward=Fraction(reward, menus.reward_unit),
        forced_rounds=player.forced_rounds,
        max_dual_l1=player.max_dual_l1(),
        min_budgets=tuple(budget.least for budget in budgets),
        short=tuple(None if budget.short == horizon + 1 else budget.short for budget in budgets),
        plan=plan,
        history=History(*map(np.array, zip(*states, strict=True))),
        in_floats=in_floats,
        rounded=player.rounded,
    )


def _in_blocks(source: Trace | Instance, size: int) -> Iterator[Indices]:
    if isinstance(source, Trace):
        return (source.order[block] for block in integers.chunks(source.horizon, size))
    rounds, blocks = source.rounds(), integers.chunks(source.horizon, size)
    return (np.fromiter(rounds, np.int64, block.stop - block.start) for block in blocks)


def _player(
    menus: Menus, algorithm: Algorithm, parameters: Parameters, in_floats: bool
) -> _DualDescent | _Interpreted | _Compiled:
    if in_floats:
        return _Compiled(algorithm, parameters)
    return (
        _DualDescent(menus, parameters) if algorithm == ALGORITHM_1 else _Interpreted(algorithm, parameters)
    )


class _Budget:
    """One resource's budget, followed through the consumption of the played actions."""

    def __init__(self, initial: Fraction, step: Fraction) -> None:
        self.left = self.least = initial
        self.step = step
        self.short = 1 if initial < 1 else None

    def spend(self, uses: Integers, rounds_before: int) -> None:
        spent = integers.running_sums(uses)
        self.least = min(self.least, self.left - int(spent.max()) * self.step)
        if self.least < 1 and self.short is None:
            self.short = rounds_before + int((spent > (self.left - 1) // self.step).argmax()) + 2
        self.left -= int(spent[-1]) * self.step


class _DualDescent:
    """Algorithm 1 in whole numbers. Budgets count in 1/`unit`, and duals in eta/`unit`."""

    rounded = False

    def __init__(self, menus: Menus, parameters: Parameters) -> None:
        self.unit = math.lcm(parameters.rho.denominator, *(step.denominator for step in menus.steps))
        self.steps = [int(step * self.unit) for step in menus.steps]
        self.rho, self.dual_unit = int(parameters.rho * self.unit), parameters.eta / self.unit
        # An action's Lagrangian is proportional to reward * `weight` - `cost` * (duals . consumption).
        self.cost, self.weight = (parameters.eta * menus.reward_unit / self.unit**2).as_integer_ratio()
        self.prices = [0] * parameters.resources
        self.budgets = [self.rho * parameters.horizon] * parameters.resources
        self.forced_rounds = self.max_norm = 0

    def choose(self, menus: Menus) -> list[int]:
        """The position of the action that is played from each menu in turn."""
        rewards = integers.times(menus.rewards, self.weight).tolist()
        columns = map(integers.times, menus.columns, self.steps)
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        duals, budgets, rho, cost, choices = self.prices, self.budgets, self.rho, self.cost, []
        # A round takes at most one unit, so high budgets need no watching.
        is_watching = min(budgets) < len(menus) * self.unit
        for start, end in pairwise(menus.starts.tolist()):
            best = start
            if is_watching and min(budgets) < self.unit:
                self.forced_rounds += 1
            else:
                top = -cost * sum(map(mul, duals, rows[start]))
                for action in range(start + 1, end):
                    if (score := rewards[action] - cost * sum(map(mul, duals, rows[action]))) > top:
                        best, top = action, score
                duals = [total - rho if total > rho else 0 for total in map(add, duals, rows[best])]
                if (norm := sum(duals)) > self.max_norm:
                    self.max_norm = norm
            if is_watching:
                budgets = list(map(sub, budgets, rows[best]))
            choices.append(best - start)
        played = (rows[start + choice] for start, choice in zip(menus.starts.tolist(), choices, strict=False))
        self.prices, self.budgets = duals, list(map(sub, self.budgets, map(sum, zip(*played, strict=True))))
        return choices

    def duals(self) -> list[float]:
        return [float(price * self.dual_unit) for price in self.prices]

    def max_dual_l1(self) -> Fraction:
        return self.max_norm * self.dual_unit


class _Interpreted:
    """Any other algorithm, exactly."""

    def __init__(self, algorithm: Algorithm, parameters: Parameters) -> None:
        self.run = Interpreter(algorithm, parameters)
        self.forced_rounds, self.max_norm = 0, sum(map(abs, self.run.duals))

    @property
    def rounded(self) -> bool:
        return self.run.rounded

    def choose(self, menus: Menus) -> list[int]:
        rewards = [mpq(paid, menus.reward_unit) for paid in menus.rewards.tolist()]
        pairs = zip(menus.columns, map(mpq, menus.steps), strict=True)
        rows = list(zip(*([n * step for n in column.tolist()] for column, step in pairs), strict=True))
        choices = []
        for start, end in pairwise(menus.starts.tolist()):
            choices.append(self.run.step(rewards[start:end], rows[start:end]))
            if self.run.forced:
                self.forced_rounds += 1
            self.max_norm = max(self.max_norm, sum(map(abs, self.run.duals)))
        return choices

    def duals(self) -> list[float]:
        return [float(max(-1e300, min(dual, 1e300))) for dual in self.run.duals]

    def max_dual_l1(self) -> Fraction:
        return Fraction(int(self.max_norm.numerator), int(self.max_norm.denominator))


class _Compiled:
    """Any algorithm, in floats."""

    rounded = False

    def __init__(self, algorithm: Algorithm, parameters: Parameters) -> None:
        from adversaries.algorithms.stream import Stream

        self.stream, self.latest = Stream(algorithm, parameters), [0.0] * parameters.resources
        self.forced_rounds, self.max_norm = 0, 0.0

    def choose(self, menus: Menus) -> Indices:
        rewards, usage = menus.in_floats()
        positions = np.arange(menus.sizes.max())
        # A short menu is filled with copies of its void action.
        actions = menus.starts[:-1, None] + np.where(positions < menus.sizes[:, None], positions, 0)
        played = self.stream.play(rewards[actions], usage.T[actions])
        self.forced_rounds += int(played.forced.sum())
        self.max_norm = max(self.max_norm, float(np.abs(played.duals).sum(axis=1).max()))
        self.latest = played.duals[-1].tolist()
        return np.where(played.actions < menus.sizes, played.actions, 0)

    def duals(self) -> list[float]:
        return self.latest

    def max_dual_l1(self) -> Fraction:
        return Fraction(min(self.max_norm, 1e300))
