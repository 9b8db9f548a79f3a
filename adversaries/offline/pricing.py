"""Suggests prices for a large problem, by minimising its dual over m numbers. Nothing here is trusted.

The dual is the budgets' worth plus each round's best score. The maximum is smoothed to a log-sum-exp, whose
temperature falls level by level; that also shares out rounds whose actions tie. A level takes the gradient
in one pass over all menus, and then lets L-BFGS work on a sample of those that are close to a tie.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from adversaries.model import integers
from adversaries.model.integers import Floats, Indices, Integers
from adversaries.model.menus import Menus
from adversaries.offline.large import LargeAllocation

_SAMPLE_ACTIONS = 10_000
_MAX_LEVELS = 40
_COOLING, _COLDEST = 5, 1e-7
_RADIUS = 12.0  # How far a level may move a price, in temperatures.
_CLOSE = 6  # A menu within this many temperatures of a tie counts as undecided.


@dataclass(frozen=True, slots=True)
class _Priced:
    """Some menus at some prices. `gaps` is each action's distance below the best score of its menu."""

    menus: Menus
    counts: Indices
    usage: Floats
    gaps: Floats

    def shares(self, temperature: float) -> Floats:
        weights = np.exp(-np.minimum(self.gaps / temperature, 200))
        return weights / self.menus.spread(self.menus.totals(weights))


class Pricing:
    """Inside, a resource counts in its typical use, so that all prices have the size of a reward."""

    def __init__(self, problem: LargeAllocation) -> None:
        self.problem, self.random = problem, np.random.default_rng(0)
        used, users, earned = np.zeros(len(problem.menus.columns)), np.zeros(len(problem.menus.columns)), 0.0
        for which, _, part in problem.menus.parts():
            rewards, usage = part.in_floats()
            used, users = used + np.abs(usage).sum(axis=1), users + np.count_nonzero(usage, axis=1)
            earned += float(part.highest(rewards) @ problem.counts[which])
        self.typical_use = np.where(used > 1e-200, used / np.maximum(users, 1), 1.0)
        self.typical_reward = max(earned / float(problem.counts.sum()), 1e-200)

    def minimise(self, few: int, deadline: float) -> tuple[list[float], Integers]:
        """Prices at which only a `few` menus are undecided, unless more tie; and a plan that suits them."""
        prices, temperature = np.zeros(len(self.typical_use)), self.typical_reward / 4
        radius = _RADIUS
        for _ in range(_MAX_LEVELS):
            if time.monotonic() > deadline:
                break
            use, distances = self._survey(prices, temperature)
            step = self._descend(prices, temperature, radius, use, distances)
            prices = np.maximum(prices + temperature * step / self.typical_use, 0)
            if np.abs(step).max() > 0.99 * radius:
                radius *= 2
            elif (
                distances < _CLOSE * temperature
            ).sum() <= few or temperature < _COLDEST * self.typical_reward:
                break
            else:
                temperature, radius = temperature / _COOLING, _RADIUS
        return prices.tolist(), self._rounded(prices, temperature)

    def doubtful(self, size: int, best_prices: list[float], prices: list[float], plan: Integers) -> Indices:
        """At most `size` menus: those where `plan` is worst at `prices`, and those closest to a tie."""
        regrets = np.concatenate(
            [part.menus.totals(part.gaps * plan[actions]) for actions, part in self._parts(np.array(prices))]
        )
        distances = np.concatenate([self._distances(part) for _, part in self._parts(np.array(best_prices))])
        noise = self.random.random(len(distances)) * self.typical_reward * 1e-6  # Ties are drawn by lot.
        urgency = -(distances + noise) / self.problem.counts.clip(1)
        worst = np.argsort(-regrets)[: size // 2]
        urgency[worst[regrets[worst] > 0]] = np.inf
        return np.sort(np.argsort(-urgency)[:size])

    def _priced(self, menus: Menus, counts: Indices, prices: Floats) -> _Priced:
        rewards, usage = menus.in_floats()
        scores = rewards - prices @ usage
        usage /= self.typical_use[:, None]
        return _Priced(menus, counts, usage, menus.spread(menus.highest(scores)) - scores)

    def _parts(self, prices: Floats) -> Iterator[tuple[slice, _Priced]]:
        for which, actions, part in self.problem.menus.parts():
            yield actions, self._priced(part, self.problem.counts[which], prices)

    def _distances(self, part: _Priced) -> Floats:
        """For each menu, about how far the prices must move before another action is best."""
        menus = part.menus
        best = menus.spread(menus.highest(np.where(part.gaps == 0, np.arange(len(part.gaps)), 0)))
        change = sum(np.abs(row - row[best]) for row in part.usage)
        far = np.full(len(best), 1e30 * self.typical_reward)
        return np.minimum.reduceat(
            np.divide(part.gaps, change, out=far, where=change > 1e-30), menus.starts[:-1]
        )

    def _survey(self, prices: Floats, temperature: float) -> tuple[Floats, Floats]:
        """The use of each resource under the smoothed choice, and each menu's distance from a tie."""
        use, distances = np.zeros(len(prices)), []
        for _, part in self._parts(prices):
            use += part.usage @ (part.shares(temperature) * part.menus.spread(part.counts))
            distances.append(self._distances(part))
        return use, np.concatenate(distances)

    def _descend(
        self, prices: Floats, temperature: float, radius: float, use: Floats, distances: Floats
    ) -> Floats:
        """The step that minimises the sample's dual, tilted so that it starts with the true gradient."""
        from scipy.optimize import minimize

        problem = self.problem
        interest = problem.counts / (1 + (distances / (_CLOSE * temperature)) ** 2) + 1e-100
        size = max(_SAMPLE_ACTIONS * len(problem.menus) / len(problem.menus.rewards), 100)
        odds = np.minimum(interest * size / interest.sum(), 1)
        odds = np.minimum(odds * size / odds.sum(), 1)  # What the certain menus left over.
        chosen = np.flatnonzero(self.random.random(len(odds)) < odds)
        sample = self._priced(problem.menus.select(chosen), problem.counts[chosen], prices)
        menus, weights, total = sample.menus, sample.counts / odds[chosen], interest.sum()
        sample_use = sample.usage @ (sample.shares(temperature) * menus.spread(weights))
        tilt, start = float(problem.budget) / self.typical_use - use + sample_use, -sample.gaps / temperature

        def dual(step: Floats) -> tuple[float, Floats]:
            scores = start - step @ sample.usage
            top = menus.highest(scores)
            powers = np.exp(np.maximum(scores - menus.spread(top), -200))
            sums = menus.totals(powers)
            gradient = tilt - sample.usage @ (powers * menus.spread(weights / sums))
            return float(weights @ (top + np.log(sums)) + step @ tilt) / total, gradient / total

        bounds = [(max(-radius, -price), radius) for price in prices * self.typical_use / temperature]
        options = {"maxfun": 100, "gtol": 1e-7, "ftol": 1e-13}
        found = minimize(
            dual, np.zeros(len(prices)), jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        return np.nan_to_num(np.asarray(found.x, dtype=np.float64))

    def _rounded(self, prices: Floats, temperature: float) -> Integers:
        """The smoothed choice in whole rounds, rounded at random so that the errors cancel."""
        plans = []
        for _, part in self._parts(prices):
            menus, shares = part.menus, part.shares(temperature)
            sums = np.cumsum(shares)
            within = sums - menus.spread((sums - shares)[menus.starts[:-1]])
            counts = menus.spread(part.counts)
            reached = np.minimum(within * counts + menus.spread(self.random.random(len(menus))), counts)
            plans.append(integers.narrowed(np.diff(reached.astype(np.int64), prepend=0)))
        return np.concatenate(plans)
