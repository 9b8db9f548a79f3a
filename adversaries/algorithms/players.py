"""The two exact players of an instance: the interpreter, and for Algorithm 1 a loop tuned to integers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import add, mul, sub
from typing import Any

from gmpy2 import mpq

from adversaries.algorithms.interpreter import Interpreter
from adversaries.model.instance import Instance
from adversaries.model.scaled import rankings, scale
from adversaries.programs.builtin import ALGORITHM_1
from adversaries.programs.cycles import budget_threshold


@dataclass(frozen=True, slots=True)
class State:
    """The run after round `t`: `duals` are the latest (for Algorithm 1, lambda_{t+1}), and `budgets` B_{t+1}.

    `request`, `action` and `forced` describe round `t` itself (None, None and False at t = 0);
    `reward`, `opt_adv` and `forced_rounds` are totals so far.
    """

    t: int
    request: int | None
    action: int | None
    forced: bool
    duals: tuple[Fraction, ...]
    budgets: tuple[Fraction, ...]
    reward: Fraction
    opt_adv: Fraction
    forced_rounds: int


class Player(ABC):
    """A run in progress. Budgets count in 1/`unit`, and totals of reward in a unit of the player's choice."""

    unit: int = 1
    rounded = False
    #: Above this, the size of a budget changes no choice. None if cycles of the run cannot be skipped.
    threshold: Any = None
    watches_budgets = True
    budgets: list[Any]

    def __init__(self, instance: Instance) -> None:
        self.plan = [[0] * len(request) for request in instance.requests]
        self.t = self.forced_rounds = 0
        self.reward: Any = 0
        self.opt_adv: Any = 0
        self.last: tuple[int | None, int | None, bool] = (None, None, False)

    @abstractmethod
    def advance(self, rounds: Iterable[int]) -> None:
        """Plays these requests."""

    @abstractmethod
    def memory(self) -> object:
        """All that the algorithm carries into the next round, but for the budgets."""

    @abstractmethod
    def state(self) -> State:
        """The run so far, in the model's units."""

    @abstractmethod
    def extremes(self) -> tuple[Fraction, Fraction]:
        """The largest norm of the duals and the least budget, so far."""


def player_for(instance: Instance) -> Player:
    return Tuned(instance) if instance.algorithm == ALGORITHM_1 else Interpreted(instance)


def _fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


class Interpreted(Player):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.run = Interpreter(instance.algorithm, instance.parameters)
        self.threshold = budget_threshold(instance.algorithm)
        self.watches_budgets = "budget" in instance.algorithm.reads
        self.rewards = [[mpq(action.reward) for action in request] for request in instance.requests]
        self.uses = [
            [list(map(mpq, action.consumption)) for action in request] for request in instance.requests
        ]
        self.budgets = self.run.budgets
        self.max_norm, self.min_budget = sum(map(abs, self.run.duals)), self.budgets[0]

    def advance(self, rounds: Iterable[int]) -> None:
        run = self.run
        run["budget"], run["t"] = self.budgets, self.t
        for request in rounds:
            rewards = self.rewards[request]
            played = run.step(rewards, self.uses[request])
            self.max_norm = max(self.max_norm, sum(map(abs, run.duals)))
            self.min_budget = min(self.min_budget, *run.budgets)
            self.plan[request][played] += 1
            self.reward += rewards[played]
            self.opt_adv += max(rewards)
            self.forced_rounds += run.forced
            self.last = (request, played, run.forced)
        self.budgets, self.t, self.rounded = run.budgets, run["t"], run.rounded

    def memory(self) -> object:
        return [self.run[name] for name in self.run.algorithm.variables]

    def state(self) -> State:
        return State(
            self.t,
            *self.last,
            duals=tuple(map(_fraction, self.run.duals)),
            budgets=tuple(map(_fraction, self.budgets)),
            reward=_fraction(self.reward),
            opt_adv=_fraction(self.opt_adv),
            forced_rounds=self.forced_rounds,
        )

    def extremes(self) -> tuple[Fraction, Fraction]:
        return _fraction(self.max_norm), _fraction(self.min_budget)


class Tuned(Player):
    """Algorithm 1 with budgets in 1/unit and duals in eta/unit, so that a round takes integers alone."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.scaled = scaled = scale(instance.requests, instance.rho)
        self.unit = self.threshold = scaled.unit
        self.dual_unit = instance.eta / scaled.unit
        self.rankings = rankings(scaled, instance.eta, instance.horizon)
        self.gradients = [[[b - scaled.rho for b in used] for used in menu] for menu in scaled.consumptions]
        self.best = [max(rewards) for rewards in scaled.rewards]
        self.duals = [0] * instance.resources
        self.budgets = [scaled.rho * instance.horizon] * instance.resources
        self.max_norm, self.min_budget = 0, self.budgets[0]

    def advance(self, rounds: Iterable[int]) -> None:
        """This is the hot loop, so the state lives in locals."""
        duals, budgets, unit = self.duals, self.budgets, self.unit
        rewards, consumptions = self.scaled.rewards, self.scaled.consumptions
        lowest = min(budgets)
        for request in rounds:
            forced, played = lowest < unit, 0
            if not forced:
                paid, costs, size, unpack = self.rankings[request]
                scores = unpack((paid - sum(map(mul, duals, costs))).to_bytes(size))
                played = scores.index(max(scores))
                duals = [p if p > 0 else 0 for p in map(add, duals, self.gradients[request][played])]
                if (norm := sum(duals)) > self.max_norm:
                    self.max_norm = norm
            budgets = list(map(sub, budgets, consumptions[request][played]))
            if (lowest := min(budgets)) < self.min_budget:
                self.min_budget = lowest
            self.plan[request][played] += 1
            self.reward += rewards[request][played]
            self.opt_adv += self.best[request]
            self.forced_rounds += forced
            self.t += 1
            self.last = (request, played, forced)
        self.duals, self.budgets = duals, budgets

    def memory(self) -> object:
        return self.duals

    def state(self) -> State:
        return State(
            self.t,
            *self.last,
            duals=tuple(price * self.dual_unit for price in self.duals),
            budgets=tuple(Fraction(left, self.unit) for left in self.budgets),
            reward=Fraction(self.reward, self.scaled.reward_unit),
            opt_adv=Fraction(self.opt_adv, self.scaled.reward_unit),
            forced_rounds=self.forced_rounds,
        )

    def extremes(self) -> tuple[Fraction, Fraction]:
        return self.max_norm * self.dual_unit, Fraction(self.min_budget, self.unit)
