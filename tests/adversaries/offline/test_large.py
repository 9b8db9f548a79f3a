"""Pricing and cores enclose the optimum of the whole problem, also when the prices are wrong."""

import math
import random
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest

from adversaries import offline
from adversaries.model.instance import Action, void_action
from adversaries.model.menus import Menus
from adversaries.offline.large import LargeAllocation
from adversaries.offline.pricing import Pricing

RHO = F(1, 8)


def requests_of(kind, size, seed=0):
    draw = random.Random(seed)
    denominator = 10**30 if kind == "long" else 1000

    def value(low=0):
        return F(draw.randint(low * denominator, denominator), denominator)

    def action(k):
        if kind in ("dense", "long"):
            return Action(value(), [value(), value(), value(-1) / 2])
        bid = value()  # With ties, each bid pays what it costs, so all score 0 at the best prices.
        return Action(bid, [(bid if kind == "ties" else 1) if i == k else 0 for i in range(3)])

    return [(void_action(0, 3), *map(action, draw.sample(range(3), 2))) for _ in range(size)]


def assert_feasible(found, requests, counts):
    actions, plan = [action for request in requests for action in request], list(map(int, found.plan))
    assert min(plan) >= 0 and np.reshape(plan, (-1, 3)).sum(axis=1).tolist() == list(counts)
    assert sum(n * action.reward for n, action in zip(plan, actions, strict=True)) == found.lower
    for i in range(3):
        assert sum(n * a.consumption[i] for n, a in zip(plan, actions, strict=True)) <= RHO * int(sum(counts))


@pytest.mark.parametrize("most", [1, 10**6])
@pytest.mark.parametrize("kind", ["dense", "assignment", "ties", "long"])
def test_the_core_solves_the_whole_relaxation(monkeypatch, kind, most):
    monkeypatch.setattr(offline, "CORE_ACTIONS", 150)
    monkeypatch.setattr(offline.branching, "is_narrow", lambda lower, upper: 100 * (upper - lower) <= upper)
    requests, counts = requests_of(kind, 600), np.random.default_rng(0).integers(1, most + 1, 600)
    found = offline.optimum_of_menus(Menus.of(requests), counts, RHO)
    whole = offline.optimum(requests, counts.tolist(), RHO, integer=False)
    assert_feasible(found, requests, counts)
    assert found.is_relaxation_solved and whole.is_relaxation_solved
    assert found.relaxed_lower <= whole.relaxed_upper and whole.relaxed_lower <= found.relaxed_upper
    assert 0.99 * found.upper <= found.lower <= found.upper


@pytest.mark.parametrize("lying", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_against_enumeration(monkeypatch, seed, lying):
    requests, counts, draw = requests_of("dense", 6, seed), np.ones(6, np.int64), random.Random(seed)
    monkeypatch.setattr(offline, "CORE_ACTIONS", 3)
    if lying:
        prices = [draw.choice([0, 0.3, 5]) for _ in range(3)]
        plan = np.array([draw.choice([-1, 0, 1, 7]) for _ in range(18)])
        monkeypatch.setattr(Pricing, "minimise", lambda *_: (prices, plan))
        monkeypatch.setattr(Pricing, "doubtful", lambda *_: np.array([draw.randrange(6)]))
    found = offline.optimum_of_menus(Menus.of(requests), counts, RHO)
    best = max(
        sum(action.reward for action in plan)
        for plan in product(*requests)
        if all(sum(used) <= 6 * RHO for used in zip(*(action.consumption for action in plan), strict=True))
    )
    assert_feasible(found, requests, counts)
    assert found.lower == best == found.upper


@pytest.mark.parametrize("kind", ["dense", "long"])
@pytest.mark.parametrize("price", [0.0, 0.37, 1e9, 1e99, -1.0, math.nan, math.inf])
def test_the_bound_is_weak_duality_without_overflow(kind, price):
    requests = requests_of(kind, 20)
    menus = Menus.of(requests)
    bound = LargeAllocation(menus, np.full(20, 10**8), RHO * 20 * 10**8).dual_bound([price] * 3)
    p = F(price) if 0 < price < math.inf else 0
    scores = (max(action.reward - p * sum(action.consumption) for action in request) for request in requests)
    assert float(bound / menus.reward_unit) == pytest.approx(
        10**8 * float(sum(scores) + p * 60 * RHO), rel=1e-9
    )
