"""The offline problem on arrays, for inputs with too many distinct requests for a solver. Trusted.

It has the two exact arguments of `certificates`, a checked plan and weak duality, in time and memory that
are linear in the input.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise

import numpy as np

from adversaries.model import integers
from adversaries.model.integers import Indices, Integers
from adversaries.model.menus import Menus
from adversaries.offline.certificates import Allocation


@dataclass(frozen=True, eq=False)
class LargeAllocation:
    """Menu r arrives `counts[r]` times, and there is `budget` of each resource.

    A plan gives each action the number of rounds that play it. Rewards count in 1/`menus.reward_unit`.
    """

    menus: Menus
    counts: Indices
    budget: Fraction

    def value(self, plan: Integers) -> int:
        return integers.dot(self.menus.rewards, plan)

    def left(self, plan: Integers) -> list[Fraction]:
        """What the plan leaves of each budget."""
        pairs = zip(self.menus.columns, self.menus.steps, strict=True)
        return [self.budget - integers.dot(column, plan) * step for column, step in pairs]

    def feasible_near(self, suggestion: Integers) -> Integers:
        """A plan that fits the budget exactly, whatever whole numbers `suggestion` holds."""
        menus, voids = self.menus, self.menus.starts[:-1]
        most = int(self.counts.max())
        plan = suggestion.astype(np.int64).clip(0, most)
        plan[voids] = 0
        plan[menus.spread(menus.totals(plan) > self.counts)] = 0
        plan[voids] = self.counts - menus.totals(plan)
        plan = plan.astype(integers.type_for(most))
        # All void is feasible and every pass moves toward it, ever faster, so this ends.
        for attempt in count():
            lowest, resource = min(zip(self.left(plan), count()))
            if lowest >= 0:
                break
            self._shed(plan, resource, -lowest * 2 ** (attempt // (4 * len(menus.columns))))
        return plan

    def _shed(self, plan: Integers, resource: int, excess: Fraction) -> None:
        """Free about `excess` of one resource by playing void where that loses least."""
        menus, column, step = self.menus, self.menus.columns[resource], self.menus.steps[resource]
        played = np.flatnonzero(plan)
        voids = menus.starts[np.searchsorted(menus.starts, played, side="right") - 1]
        is_costly = column[played] > column[voids]
        played, voids = played[is_costly], voids[is_costly]
        used, unused = (
            integers.divided(column[j], step.denominator, step.numerator) for j in (played, voids)
        )
        relief = np.maximum(used - unused, 1e-200)
        order = np.argsort(integers.divided(menus.rewards[played], menus.reward_unit) / relief, kind="stable")
        played, voids, relief = played[order], voids[order], relief[order]
        needed = (
            float(min(excess, Fraction(10**30))) - np.cumsum(relief * plan[played]) + relief * plan[played]
        )
        moved = np.ceil(needed / relief).clip(0, plan[played]).astype(plan.dtype)
        moved[0] = max(moved[0], 1)
        plan[played] -= moved
        np.add.at(plan, voids, moved)

    def dual_bound(self, prices: Sequence[float]) -> Fraction:
        """Weak duality: no feasible plan, even a fractional one, earns more, whatever `prices` are."""
        weights = self._weights(prices)
        earned = sum(
            integers.dot(part.highest(scores), self.counts[which])
            for which, part, scores in self._scores(weights)
        )
        pairs = zip(weights.resources, self.menus.steps, strict=True)
        return (earned + sum(weight * self.budget / step for weight, step in pairs)) / Fraction(
            weights.reward
        )

    def undecided(self, prices: Sequence[float], lower: int) -> Indices:
        """The only menus in which two plans that earn at least `lower` can differ.

        Playing an action once lowers the dual bound by its distance from its menu's best score.
        """
        weights = self._weights(prices)
        room = math.floor((self.dual_bound(prices) - lower) * weights.reward)
        near = [
            part.totals((part.spread(part.highest(scores)) - scores <= room).astype(np.int64))
            for _, part, scores in self._scores(weights)
        ]
        return np.flatnonzero(np.concatenate(near) > 1)

    def core(self, chosen: Indices, plan: Integers) -> Allocation:
        """The small problem of the chosen menus, while the others keep to `plan`, which must be feasible."""
        menus, actions = self.menus.select(chosen), self.menus.actions_of(chosen)
        fixed = plan.copy()
        fixed[actions] = 0
        unit = math.lcm(self.budget.denominator, *(step.denominator for step in menus.steps))
        pairs = zip(menus.columns, menus.steps, strict=True)
        usage = [integers.times(column, int(step * unit)).tolist() for column, step in pairs]
        return Allocation(
            rewards=menus.rewards.tolist(),
            columns=list(zip(*usage, strict=True)),
            menus=[range(*ends) for ends in pairwise(menus.starts.tolist())],
            counts=self.counts[chosen].tolist(),
            capacities=[int(left * unit) for left in self.left(fixed)],
            reward_unit=menus.reward_unit,
            unit=unit,
            base=self.value(fixed),
            known=plan[actions].tolist(),
        )

    def _weights(self, prices: Sequence[float]) -> _Weights:
        """Whole numbers in nearly the ratio of the prices: within 64 bits, if that is fine enough."""
        menus = self.menus
        costs = [
            Fraction(price) * step * menus.reward_unit if 0 < price < 1e100 else Fraction(0)
            for price, step in zip(prices, menus.steps, strict=True)
        ]
        richest, sizes = integers.magnitude(menus.rewards) + 1, list(map(integers.magnitude, menus.columns))
        largest_score = richest + sum(cost * (size + 1) for cost, size in zip(costs, sizes, strict=True))
        reward = int(2**61 // largest_score)
        if reward * richest < 2**34 * (sum(sizes) + 1):
            return _Weights(reward := 2**60 * (sum(sizes) + 1), [int(c * reward) for c in costs], object)
        return _Weights(reward, [int(cost * reward) for cost in costs], np.int64)

    def _scores(self, weights: _Weights) -> Iterator[tuple[slice, Menus, Integers]]:
        for which, _, part in self.menus.parts():
            scores: Integers = part.rewards.astype(weights.kind) * weights.reward
            for column, weight in zip(part.columns, weights.resources, strict=True):
                if weight:
                    scores -= column.astype(weights.kind) * weight
            yield which, part, scores


@dataclass(frozen=True, slots=True)
class _Weights:
    """An action's score is its reward and its consumption, weighted so. `kind` holds any score."""

    reward: int
    resources: list[int]
    kind: type
