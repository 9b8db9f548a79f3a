"""The enclosure of OPT holds against enumeration, whatever the solvers answer."""

import math
import random
from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries import offline
from adversaries.model.instance import Action, void_action
from adversaries.offline import branching, solvers
from adversaries.offline.certificates import WholeAllocation
from verify.errors import InputError

RHO = F(1, 5)


def problem(seed):
    draw = random.Random(seed)
    resources = draw.randint(1, 3)

    def action():
        return Action(F(draw.randint(0, 97), 97), [F(draw.randint(-3, 9), 9) for _ in range(resources)])

    def void():
        return Action(0, [F(-draw.randint(0, 1), 7) for _ in range(resources)])

    requests = [(void(), *(action() for _ in range(draw.randint(0, 2)))) for _ in range(3)]
    return [*requests, requests[0]], [draw.randint(1, 2), draw.randint(0, 2), 2, 1]


def fits(actions):
    return all(
        sum(used) <= RHO * len(actions) for used in zip(*(a.consumption for a in actions), strict=True)
    )


def enumerated(requests, counts):
    rounds = [request for request, count in zip(requests, counts, strict=True) for _ in range(count)]
    return max(sum(a.reward for a in plan) for plan in product(*rounds) if fits(plan))


def assert_encloses(found, requests, counts):
    assert found.lower <= enumerated(requests, counts) <= found.upper <= found.relaxed_upper
    assert found.lower <= found.relaxed_lower <= found.relaxed_upper
    entries = iter(found.plan)
    plan = [[next(entries) for _ in request] for request in requests]
    assert list(map(sum, plan)) == counts
    rows = zip(requests, plan, strict=True)
    played = [a for menu, row in rows for a, times in zip(menu, row, strict=True) for _ in range(times)]
    assert fits(played)
    assert sum(a.reward for a in played) == found.lower


@pytest.mark.parametrize("seed", range(20))
def test_small_problems_are_solved_exactly(seed):
    requests, counts = problem(seed)
    found = offline.optimum(requests, counts, RHO)
    assert_encloses(found, requests, counts)
    assert found.lower == found.upper
    assert found.relaxed_upper - found.relaxed_lower < 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_branching_alone_finds_the_optimum(seed):
    requests, counts = problem(seed)
    whole = WholeAllocation(requests, counts, RHO)
    start = whole.feasible_near([0] * len(whole.rewards))
    best, upper = branching.close_gap(whole, start, [0.0] * len(whole.usage), math.inf)
    assert whole.value(best) == upper == enumerated(requests, counts) * whole.reward_unit


@pytest.mark.parametrize("seed", range(12))
def test_lying_solvers_cannot_make_a_number_wrong(monkeypatch, seed):
    requests, counts = problem(seed)
    draw, resources = random.Random(seed), len(requests[0][0].consumption)

    def lies(size, *odd):
        return [draw.choice([0, 1, 2, 0.4, 1e30, -3, *odd]) for _ in range(size)]

    odd = (math.nan, math.inf)
    monkeypatch.setattr(solvers, "relax", lambda p, _: (lies(len(p.rewards), *odd), lies(resources, *odd)))
    monkeypatch.setattr(solvers, "integer_point", lambda p, *_, thorough: lies(len(p.rewards), *odd))
    monkeypatch.setattr(
        branching._Relaxation, "solve", lambda _, low, high: (lies(len(low)), lies(resources))
    )
    monkeypatch.setattr(branching, "WORK", 300)
    assert_encloses(offline.optimum(requests, counts, RHO), requests, counts)


@settings(derandomize=True, deadline=None, database=None, max_examples=40)
@given(st.integers(0, 1000), st.lists(st.floats(), min_size=3, max_size=3))
def test_any_prices_bound_the_optimum(seed, prices):
    requests, counts = problem(seed)
    whole = WholeAllocation(requests, counts, RHO)
    assert whole.dual_bound(prices[: len(whole.usage)]) >= enumerated(requests, counts) * whole.reward_unit


@pytest.mark.parametrize("seed", range(20))
def test_the_core_holds_every_plan_that_beats_the_known_one(seed):
    requests, counts = problem(seed)
    whole = WholeAllocation(requests, counts, RHO)
    point, prices = solvers.relax(whole, math.inf)
    best, upper = branching.close_gap(whole, whole.feasible_near(point), prices, math.inf)
    assert whole.value(best) == upper == enumerated(requests, counts) * whole.reward_unit


def test_a_time_limit_only_widens():
    requests, counts = problem(3)
    found = offline.optimum(requests, counts, RHO, seconds=0)
    assert_encloses(found, requests, counts)
    assert found.lower < found.upper
    best = offline.optimum(requests, counts, RHO)
    assert offline.optimum(requests, counts, RHO, seconds=0, known=[best.plan]).lower == best.lower


def test_a_plan_that_overdraws_by_less_than_any_tolerance_is_not_counted():
    menu = (void_action(0, 1), Action(1, [1]))
    found = offline.optimum([menu], [4], F(1, 2) - F(1, 10**15))
    assert found.lower == found.upper == 1


def test_a_billion_equal_rounds():
    # Serving x rounds uses x - (T - x)/4 <= T/4, so x = 2T/5.
    menu = (void_action("1/4", 1), Action(1, [1]))
    found = offline.optimum([menu], [10**9 + 1], F(1, 4))
    assert found.lower == found.upper == 4 * 10**8
    assert float(offline.fluid_bound([menu], [F(1)], F(1, 4))) == pytest.approx(0.4)


def test_rewards_far_below_the_solvers_tolerance():
    menus = [(void_action(0, 1), Action(F(n, 10**14), ["0.6"])) for n in (3, 5, 4)]
    found = offline.optimum(menus, [1, 1, 1], F(1, 2))
    assert found.lower == found.upper == F(9, 10**14)


@pytest.mark.parametrize("counts", [[0], [-1], [1, 1]])
def test_bad_counts_are_refused(counts):
    with pytest.raises(InputError, match="count"):
        offline.optimum([(void_action(0, 1),)], counts, RHO)
