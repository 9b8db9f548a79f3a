"""Distributions with a single request, whose menu lets the resources move independently of each other.

The best plan spends rho of everything in every round. Algorithm 1 is led away from it in two ways at once:

- the first resource climbs a *ladder*: each rung overspends for a little more reward, and is the best choice
  until the dual reaches its price. All that is overspent comes back as forced rounds, which earn nothing;
- the others *saw*: two groups take turns to consume 1, and to replenish 1 at a cost in reward that the
  group's duals only just justify.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from adversaries.algorithms import simulator
from adversaries.model.instance import Action, Repeat, Request
from adversaries.search.problem import Problem
from adversaries.search.stochastic.distribution import Distribution, short
from adversaries.search.tuner import Knob, Settings

RUNGS = 3
TIE_MARGIN = 1e-3
"""The part of a saw's gain that is given up to keep each choice clear of a tie."""
MOST_RESOURCES = 64
"""Resources that move independently cannot be run as one, and a wider loop is slow to compile."""
ENTRIES_PER_EVALUATION = 100_000


class Ladders:
    """For Algorithm 1 a score is the regret in the fluid limit, which needs no run.

    Any other algorithm is run, and the knob `step` is the logarithm of its apparent learning rate.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.run_cost = 2 + problem.horizon * problem.resources / ENTRIES_PER_EVALUATION
        self.cost = 0.05 if problem.is_tuned else self.run_cost
        self.steps = [math.log(problem.eta)]
        reach = 0.0
        if not problem.is_tuned:
            self.steps.append(-math.log(problem.margin * math.sqrt(problem.resources * problem.horizon)))
            reach = math.log(30)
        self.knobs = (
            Knob("step", min(self.steps) - reach, max(self.steps) + reach),
            Knob("climbers", 0, 1, whole=True),
            *(Knob(f"{name} {k}", 0.01, 1) for name in ("price", "time") for k in range(RUNGS)),
        )

    def starts(self) -> Iterator[Settings]:
        shapes = [(1, 0.7, 4), (0, 1, 1), (1, 1, 4), (1, 0.35, 4), (1, 0.7, 1), (1, 1, 1)]
        for (climbers, peak, slowing), step in product(shapes, self.steps):
            prices = {f"price {k}": (k + 1) / (k + 2) for k in range(RUNGS - 1)}
            times = {f"time {k}": slowing ** (k + 1 - RUNGS) for k in range(RUNGS)}
            yield {"step": step, "climbers": climbers, f"price {RUNGS - 1}": peak} | prices | times

    def score(self, settings: Settings) -> float:
        return _Menu(self.problem, settings).fluid_regret() if self.problem.is_tuned else self.judge(settings)

    def judge(self, settings: Settings) -> float:
        """The regret of a run, against the plan that always plays the best action within the budget rate."""
        problem, request = self.problem, _Menu(self.problem, settings).request()
        steady = max(action.reward for action in request if max(action.consumption) <= problem.rho)
        run = simulator.run(problem.instance([request], [Repeat(problem.horizon, [0])]))
        return float(steady * problem.horizon) - run.reward

    def distribution(self, settings: Settings) -> Distribution:
        return Distribution([_Menu(self.problem, settings).request()], [1])

    def describe(self, settings: Settings) -> str:
        menu = _Menu(self.problem, settings)
        parts = ["one resource is overspent ever more slowly"] if menu.climbs else []
        if sawing := sum(menu.groups):
            parts.append(f"{sawing} duals saw up and down" if sawing > 1 else "one dual saws up and down")
        return f"repeats one request, on which {' and '.join(parts)}"


class _Rung(NamedTuple):
    #: The consumption above rho, and the reward that it adds.
    excess: float
    gain: float
    #: It is played for `rounds`, until the dual is `price`.
    price: float
    rounds: float


class _Menu:
    """The request of one setting of the knobs."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.climbs = problem, settings["climbers"] > 0
        self.rho, self.margin = float(problem.rho), float(problem.margin)
        self.eta = math.exp(settings["step"])
        sawing = problem.resources - 1 if self.climbs else problem.resources
        self.groups = (sawing + 1) // 2, sawing // 2
        self.rungs = self._ladder(settings) if self.climbs else [_Rung(0, 0, 0, problem.horizon)]
        self.penalties = [self._penalty(size) for size in self.groups]

    def fluid_regret(self) -> float:
        forced = self.rungs[-1].price / (self.eta * self.margin)
        sawn = (self.problem.horizon - forced) * sum(self.penalties) / 2
        return forced * (1 - self.rungs[0].gain) + sawn - sum(rung.gain * rung.rounds for rung in self.rungs)

    def request(self) -> Request:
        rho, one = self.problem.rho, Fraction(1)
        first, second = self.groups
        # Resting must lose to the rise that starts the saw, and that rise to the saw's own moves.
        nudge = TIE_MARGIN * min(1, self.eta * (1 - self.rho)) / 4
        saws = [
            (2 * nudge, [rho] * (first + second)),
            (nudge, [one] * first + [rho] * second),
            (self.penalties[0], [-one] * first + [one] * second),
            (self.penalties[1], [one] * first + [-one] * second),
        ]
        ladder: list[tuple[Fraction, list[Fraction]]] = [(Fraction(0), [])]
        if self.climbs:
            ladder = [(short(rung.gain), [min(one, rho + short(rung.excess))]) for rung in self.rungs]
            ladder.append((Fraction(0), [rho]))
        steady = 1 - ladder[0][0]
        offers = (
            Action(max(Fraction(0), steady + gain - short(penalty)), climbing + sawing)
            for (gain, climbing), (penalty, sawing) in product(ladder, saws if first else [(0.0, [])])
        )
        return *self.problem.prescribed, *offers

    def _ladder(self, settings: Settings) -> list[_Rung]:
        """The rungs from the steepest on. Each price is a fraction of the next, and each time a weight."""
        horizon, repaid = self.problem.horizon, self.eta * self.margin
        # No dual gets higher: rewards cannot pay for it, or the horizon is too short.
        price = min(1 / self.margin, self.eta * (1 - self.rho) * float(self.problem.alpha) * horizon)
        prices = [price := price * settings[f"price {k}"] for k in reversed(range(RUNGS))][::-1]
        weights = [settings[f"time {k}"] for k in range(RUNGS)]
        active = max(1, horizon - prices[-1] / repaid)
        climbed: list[_Rung] = []
        price, excess, left = 0.0, 1 - self.rho, float(horizon)
        for wanted, weight in zip(prices, weights, strict=True):
            planned, rise = active * weight / sum(weights), max(0, wanted - price) / self.eta
            excess = min(excess, rise / planned)  # Rewards are concave, so no rung is steeper than the last.
            slowdown = 1 + excess / self.margin  # A round, and the forced rounds that pay it back.
            rounds = min(rise / excess if excess else planned, left / slowdown)
            price, left = price + self.eta * excess * rounds, max(0, left - rounds * slowdown)
            climbed.append(_Rung(excess, 0.0, price, rounds))
        rungs = [_Rung(0.0, 0.0, price, 0.0)]
        for rung in reversed(climbed):
            rungs.insert(0, rung._replace(gain=rungs[0].gain + rung.price * (rung.excess - rungs[0].excess)))
        return rungs[:-1]

    def _penalty(self, size: int) -> float:
        """The most reward that the algorithm gives up to replenish a group, rather than rest or play void."""
        duals = size * self.eta * (1 - self.rho)
        lead_of_void = max(0, self.margin * self.rungs[-1].price - duals * (1 - float(self.problem.beta)))
        return max(0, min(duals * (1 + self.rho), 1 - self.rungs[0].gain - lead_of_void)) * (1 - TIE_MARGIN)
