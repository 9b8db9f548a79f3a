"""The best plan in hindsight, enclosed between two numbers that do not depend on any solver being right.

Solvers only suggest plans and prices. The lower end is the reward of a plan checked in exact arithmetic, and
the upper end is weak duality at exact prices, so a time limit or a failed solve can only widen the enclosure.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from adversaries.model.instance import Request
from adversaries.model.integers import Indices, Integers
from adversaries.model.menus import Menus
from adversaries.model.rationals import Numeric, exact
from adversaries.offline import branching, solvers
from adversaries.offline.certificates import Allocation, Plan, WholeAllocation
from adversaries.offline.large import LargeAllocation
from adversaries.offline.pricing import Pricing

DEFAULT_SECONDS = 60.0
#: About how many actions go to the solver at once. A larger problem is first priced, and only its core does.
CORE_ACTIONS = 3000
#: The relaxation counts as solved when its two ends agree this closely.
TOLERANCE = Fraction(1, 10**7)
_MAX_CORE_ACTIONS = 50_000
_CORES = 6  # Each has twice the size of the last.
_SHARES = 2**48
"""A plan of the relaxation is a whole-number plan for rounds cut into this many shares."""


@dataclass(frozen=True, slots=True)
class Optimum:
    """`lower <= OPT <= upper`, and likewise for the linear relaxation.

    `plan` is feasible and earns `lower`. It gives the rounds that play each action of each request in turn.
    """

    lower: Fraction
    upper: Fraction
    relaxed_lower: Fraction
    relaxed_upper: Fraction
    plan: Plan | Integers = field(compare=False, repr=False)

    @property
    def is_relaxation_solved(self) -> bool:
        return self.relaxed_upper - self.relaxed_lower <= TOLERANCE * self.relaxed_upper


def optimum(
    requests: Sequence[Request],
    counts: Sequence[int],
    rho: Numeric,
    *,
    integer: bool = True,
    seconds: float = DEFAULT_SECONDS,
    known: Sequence[Plan] = (),
) -> Optimum:
    """Enclose the paper's OPT for a horizon in which `requests[r]` arrives `counts[r]` times.

    The work depends on the number of distinct requests, not on the horizon. Without `integer`, only the
    relaxation is solved and rounded, which is quicker and leaves a gap of about one round a resource.
    `known` has plans to improve on. Work is capped by counts, so results repeat unless `seconds` runs out.
    """
    problem = WholeAllocation(requests, counts, exact(rho, "rho"))
    deadline = time.monotonic() + seconds
    rounded, shared, prices = _relax(problem, deadline)
    relaxed_upper = min(problem.dual_bound(prices), problem.dual_bound([0.0] * len(prices)))
    best = max([rounded, *(problem.feasible_near(problem.merge(plan)) for plan in known)], key=problem.value)
    upper = problem.round_down(relaxed_upper)
    if integer and problem.value(best) < upper:
        best, upper = _narrow(problem, rounded, best, upper, prices, deadline)
    ends = (problem.value(best), upper, max(shared, Fraction(problem.value(best))), relaxed_upper)
    return _in_rewards(ends, problem.reward_unit, problem.split(best))


def optimum_of_menus(
    menus: Menus,
    counts: Indices,
    rho: Fraction,
    *,
    seconds: float = DEFAULT_SECONDS,
    known: Sequence[Integers] = (),
) -> Optimum:
    """`optimum` for any number of distinct requests, in linear time.

    Only m constraints couple the rounds, so prices for those decide nearly all of them. The rest, the core,
    goes to the solver while the others stay fixed, and the bound at the core's prices tests that choice.
    """
    if len(menus.rewards) <= CORE_ACTIONS:
        plans = [plan.tolist() for plan in known]
        return optimum(menus.requests(), counts.tolist(), rho, seconds=seconds, known=plans)
    problem, deadline = LargeAllocation(menus, counts, rho * int(counts.sum())), time.monotonic() + seconds
    pricing = Pricing(problem)
    best, shared, prices, relaxed_upper = _relax_large(problem, pricing, deadline)
    best = max([best, *map(problem.feasible_near, known)], key=problem.value)
    upper = math.floor(relaxed_upper)
    if not branching.is_narrow(problem.value(best), upper) and time.monotonic() < deadline:
        chosen = problem.undecided(prices, problem.value(best))
        is_complete = 0 < len(menus.actions_of(chosen)) <= _MAX_CORE_ACTIONS
        if not is_complete:
            chosen = pricing.doubtful(_core_size(menus, CORE_ACTIONS), prices, prices, best)
        core, actions = problem.core(chosen, best), menus.actions_of(chosen)
        start = best[actions].tolist()
        best[actions], narrower = _narrow(core, start, start, upper, prices, deadline)
        upper = narrower if is_complete else upper
    lower = problem.value(best)
    return _in_rewards((lower, upper, max(shared, Fraction(lower)), relaxed_upper), menus.reward_unit, best)


def _relax(problem: Allocation, deadline: float) -> tuple[Plan, Fraction, list[float]]:
    """A feasible plan near the relaxation's optimum, the reward of a fractional one, and prices."""
    point, prices = solvers.relax(problem, deadline)
    shares = problem.value(problem.feasible_near(point, shares=_SHARES)) - problem.base
    return problem.feasible_near(point), problem.base + Fraction(shares, _SHARES), prices


def _relax_large(
    problem: LargeAllocation, pricing: Pricing, deadline: float
) -> tuple[Integers, Fraction, list[float], Fraction]:
    """As `_relax`, and the bound that the prices give."""
    menus = problem.menus
    size = _core_size(menus, CORE_ACTIONS)
    prices, suggestion = pricing.minimise(size // 2, deadline)
    plan = best = problem.feasible_near(suggestion)
    upper, best_prices, shared = problem.dual_bound(prices), prices, Fraction(problem.value(plan))
    for _ in range(_CORES):
        if upper - shared <= TOLERANCE * upper or time.monotonic() > deadline:
            break
        chosen = pricing.doubtful(size, best_prices, prices, plan)
        rounded, reached, prices = _relax(problem.core(chosen, plan), deadline)
        (plan := plan.copy())[menus.actions_of(chosen)] = rounded
        best, shared = max(best, plan, key=problem.value), max(shared, reached)
        upper, best_prices = min((upper, best_prices), (problem.dual_bound(prices), prices))
        size = min(2 * size, _core_size(menus, _MAX_CORE_ACTIONS))
    free = [0.0] * len(prices)
    upper, best_prices = min((upper, best_prices), (problem.dual_bound(free), free))
    return best, shared, best_prices, upper


def _core_size(menus: Menus, actions: int) -> int:
    """The number of menus that hold so many actions, but enough to balance each resource."""
    return max(actions * len(menus) // len(menus.rewards), 4 * len(menus.columns))


def _narrow(
    problem: Allocation, start: Plan, best: Plan, upper: int, prices: list[float], deadline: float
) -> tuple[Plan, int]:
    """A plan at least as good as `best`, sought near `start`, and a bound at least as low as `upper`."""
    thorough = not branching.is_narrow(problem.value(best), upper)
    found = solvers.integer_point(problem, start, prices, deadline, thorough=thorough)
    best = max(best, problem.feasible_near(found), key=problem.value)
    best, narrower = branching.close_gap(problem, best, prices, deadline)
    return best, min(upper, narrower)


def _in_rewards(ends: tuple[int, int, Fraction, Fraction], unit: int, plan: Plan | Integers) -> Optimum:
    lower, upper, relaxed_lower, relaxed_upper = (Fraction(end, unit) for end in ends)
    return Optimum(lower, upper, relaxed_lower, relaxed_upper, plan)


def fluid_bound(requests: Sequence[Request], probabilities: Sequence[Fraction], rho: Fraction) -> Fraction:
    """An exact upper bound, tight to solver accuracy, on the best reward a round under expected budgets."""
    rounds = math.lcm(*(p.denominator for p in probabilities))
    counts = [int(p * rounds) for p in probabilities]
    return optimum(requests, counts, rho, integer=False).relaxed_upper / sum(counts)
