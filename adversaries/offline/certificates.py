"""The offline problem in whole numbers, with the two exact arguments that bound it.

This is all that the enclosure of OPT trusts, beside the case split in `branching` and `large`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence, Sized
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, count, pairwise
from operator import mul

from adversaries.model.instance import Request, check_parameters, check_requests, check_size
from adversaries.model.scaled import scale
from verify.errors import InputError

Plan = list[int]
"""For each action of each distinct request in turn, the number of rounds that play it."""

_PRICE_SCALE = 2**80


@dataclass
class Knapsack:
    """Maximise `base + rewards . plan` subject to `usage[i] . plan <= capacities[i]`.

    The entries `menus[g]` of a plan add up to `counts[g]`. Rewards count in 1/`reward_unit`, and
    consumption, one column an action, in 1/`unit`.
    """

    rewards: list[int]
    columns: list[tuple[int, ...]]
    menus: list[range]
    counts: list[int]
    capacities: list[int]
    reward_unit: int
    unit: int
    base: int = 0

    def __post_init__(self) -> None:
        self.usage = list(zip(*self.columns, strict=True))
        self._step = math.gcd(self.base, *self.rewards) or 1

    def value(self, plan: Plan) -> int:
        earned: int = sum(map(mul, self.rewards, plan))
        return self.base + earned

    def round_down(self, bound: Fraction) -> int:
        """The largest reward up to `bound` that a whole-number plan could have."""
        return bound // self._step * self._step

    def dual_bound(self, prices: Sequence[float], box: tuple[Plan, Plan] | None = None) -> Fraction:
        """Weak duality: no feasible plan, even a fractional one, earns more, whatever `prices` are.

        With `box`, the bound is on plans that lie between its two corners, and is negative if none does.
        """
        scores, total, unit = self._price(prices)
        for menu, rounds in zip(self.menus, self.counts, strict=True):
            if box is None:
                total += rounds * max(scores[menu.start : menu.stop])
                continue
            least, most = box
            left = rounds - sum(least[menu.start : menu.stop])
            for j in sorted(menu, key=scores.__getitem__, reverse=True):
                extra = min(left, most[j] - least[j])
                if extra < 0:
                    return Fraction(-1)
                total += (least[j] + extra) * scores[j]
                left -= extra
            if left:
                return Fraction(-1)
        return Fraction(total, unit)

    def core(self, prices: Sequence[float], lower: int) -> tuple[Knapsack, list[int], Plan]:
        """A smaller problem that holds every plan earning more than `lower`, which must be attainable.

        Playing an action once lowers the dual bound by its distance from its menu's best score, so distant
        actions are dropped, and a menu left with one action is settled. Also gives the core's actions as
        indices here, and the plan of the settled menus.
        """
        scores, _, unit = self._price(prices)
        room = int((self.dual_bound(prices) - lower) * unit)
        settled, menus, counts = [0] * len(scores), [], []
        for menu, rounds in zip(self.menus, self.counts, strict=True):
            top = max(scores[menu.start : menu.stop])
            near = [j for j in menu if top - scores[j] <= room]
            if len(near) == 1:
                settled[near[0]] = rounds
            else:
                menus.append(near)
                counts.append(rounds)
        kept = [j for menu in menus for j in menu]
        left = [c - sum(map(mul, row, settled)) for c, row in zip(self.capacities, self.usage, strict=True)]
        rewards, columns = [self.rewards[j] for j in kept], [self.columns[j] for j in kept]
        units = (self.reward_unit, self.unit)
        return (
            Knapsack(rewards, columns, _ranges(menus), counts, left, *units, self.value(settled)),
            kept,
            settled,
        )

    def _price(self, prices: Sequence[float]) -> tuple[list[int], int, int]:
        """Each action's reward less its cost, the bound's constant term, and their common denominator."""
        weights = [int(p * _PRICE_SCALE) * self.reward_unit if 0 < p < 1e100 else 0 for p in prices]
        unit = _PRICE_SCALE * self.unit
        scores = [
            f * unit - sum(map(mul, weights, b)) for f, b in zip(self.rewards, self.columns, strict=True)
        ]
        return scores, self.base * unit + sum(map(mul, weights, self.capacities)), unit


def _ranges(menus: Iterable[Sized]) -> list[range]:
    return [range(*ends) for ends in pairwise(accumulate(map(len, menus), initial=0))]


@dataclass
class Allocation(Knapsack):
    """A problem whose menus start with their void action. `known` is a feasible plan, if all void is none."""

    known: Plan | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._void_of = [menu[0] for menu in self.menus for _ in menu]

    def feasible_near(self, point: Sequence[float], *, shares: int = 1) -> Plan:
        """A plan that fits the budget exactly, whatever `point` is. Each round counts as `shares` parts."""
        plan = [0] * len(self.rewards)
        for menu, rounds in zip(self.menus, self.counts, strict=True):
            left = rounds * shares
            for j in menu[1:]:
                if 0 < point[j] < math.inf:
                    plan[j] = min(left, int(point[j] * shares + 1e-6))
                    left -= plan[j]
            plan[menu[0]] = left
        # Every pass moves toward all void, ever faster, so this ends.
        for attempt in count():
            limits = zip(self.usage, self.capacities, strict=True)
            over, usage = max((sum(map(mul, row, plan)) - most * shares, row) for row, most in limits)
            if over <= 0:
                break
            if not self._shed(plan, usage, over << attempt // (4 * len(self.usage))):
                assert self.known is not None
                return [rounds * shares for rounds in self.known]
        return plan

    def _shed(self, plan: Plan, usage: Sequence[int], excess: int) -> bool:
        """Free `excess` of one resource by playing void where that loses least. False if none is freed."""
        relief = {j: usage[j] - usage[self._void_of[j]] for j, rounds in enumerate(plan) if rounds}
        costly = [j for j in relief if relief[j] > 0]
        for j in sorted(costly, key=lambda j: self.rewards[j] * _PRICE_SCALE * self.unit // relief[j]):
            moved = min(plan[j], -(-excess // relief[j]))
            plan[j] -= moved
            plan[self._void_of[j]] += moved
            excess -= moved * relief[j]
            if excess <= 0:
                break
        return bool(costly)


class WholeAllocation(Allocation):
    """The whole offline problem, with equal requests merged."""

    def __init__(self, requests: Sequence[Request], counts: Sequence[int], rho: Fraction) -> None:
        if len(counts) != len(requests) or min(counts, default=0) < 0 or not any(counts):
            raise InputError("each request needs a count of at least 0, and some count must be positive")
        check_parameters(rho=rho)
        resources = len(requests[0][0].consumption) if requests[0] else 0
        check_size(horizon=1, resources=resources)
        check_requests(requests, beta=Fraction(0), resources=resources)
        whole = scale(requests, rho)
        groups: dict[tuple[tuple[int, ...], tuple[tuple[int, ...], ...]], list[int]] = {}
        for r, key in enumerate(zip(map(tuple, whole.rewards), map(tuple, whole.consumptions), strict=True)):
            if counts[r]:
                groups.setdefault(key, []).append(r)
        self._members = list(groups.values())
        self._given = list(zip(_ranges(requests), map(int, counts), strict=True))
        super().__init__(
            rewards=[reward for rewards, _ in groups for reward in rewards],
            columns=[used for _, menu in groups for used in menu],
            menus=_ranges(menu for _, menu in groups),
            counts=[sum(self._given[r][1] for r in members) for members in self._members],
            capacities=[whole.rho * sum(map(int, counts))] * resources,
            reward_unit=whole.reward_unit,
            unit=whole.unit,
        )

    def merge(self, given: Sequence[int]) -> Plan:
        """The plan for one that lists the actions of all the given requests in turn."""
        return [
            sum(int(given[self._given[r][0][k]]) for r in members)
            for members, menu in zip(self._members, self.menus, strict=True)
            for k in range(len(menu))
        ]

    def split(self, plan: Plan) -> Plan:
        """The inverse of `merge`."""
        given, left = [0] * self._given[-1][0].stop, list(plan)
        for members, menu in zip(self._members, self.menus, strict=True):
            for r in members:
                actions, rounds = self._given[r]
                for k, j in zip(actions, menu, strict=True):
                    given[k] = min(rounds, left[j])
                    left[j] -= given[k]
                    rounds -= given[k]
        return given
