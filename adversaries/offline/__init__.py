"""The best plan in hindsight, enclosed between two numbers that do not depend on any solver being right.

Solvers only suggest plans and prices. The lower end is the reward of a plan checked in exact arithmetic, and
the upper end is weak duality at exact prices, so a time limit or a failed solve can only widen the enclosure.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from adversaries.model.instance import Request
from adversaries.model.rationals import Numeric, exact
from adversaries.offline import branching, solvers
from adversaries.offline.certificates import Allocation

DEFAULT_SECONDS = 60.0
_SHARES = 2**48
"""A plan of the relaxation is a whole-number plan for rounds cut into this many shares."""


@dataclass(frozen=True, slots=True)
class Optimum:
    """`lower <= OPT <= upper`, and likewise for the linear relaxation.

    `plan[r][k]` rounds of request r meet action k in a feasible plan that earns `lower`.
    """

    lower: Fraction
    upper: Fraction
    relaxed_lower: Fraction
    relaxed_upper: Fraction
    plan: tuple[tuple[int, ...], ...]


def optimum(
    requests: Sequence[Request],
    counts: Sequence[int],
    rho: Numeric,
    *,
    integer: bool = True,
    seconds: float = DEFAULT_SECONDS,
    known: Sequence[Sequence[int]] | None = None,
) -> Optimum:
    """Enclose the paper's OPT for a horizon in which `requests[r]` arrives `counts[r]` times.

    The work depends on the number of distinct requests, not on the horizon. Without `integer`, only the
    relaxation is solved and rounded, which is quicker and leaves a gap of about one round a resource.
    `known` is a plan to improve on. Work is capped by counts, so results repeat unless `seconds` runs out.
    """
    problem = Allocation(requests, counts, exact(rho, "rho"))
    deadline = time.monotonic() + seconds
    point, prices = solvers.relax(problem, deadline)
    relaxed_upper = min(problem.dual_bound(prices), problem.dual_bound([0.0] * len(prices)))
    shared = Fraction(problem.value(problem.feasible_near(point, shares=_SHARES)), _SHARES)
    plans = [problem.feasible_near(point)]
    if known is not None:
        plans.append(problem.feasible_near(problem.merge(known)))
    best, upper = max(plans, key=problem.value), problem.round_down(relaxed_upper)
    if integer and problem.value(best) < upper:
        thorough = not branching.is_narrow(problem.value(best), upper)
        found = solvers.integer_point(problem, plans[0], prices, deadline, thorough=thorough)
        best = max(best, problem.feasible_near(found), key=problem.value)
        best, narrower = branching.close_gap(problem, best, prices, deadline)
        upper = min(upper, narrower)
    unit = problem.reward_unit
    return Optimum(
        lower=Fraction(problem.value(best), unit),
        upper=Fraction(upper, unit),
        relaxed_lower=max(shared, Fraction(problem.value(best))) / unit,
        relaxed_upper=relaxed_upper / unit,
        plan=problem.split(best),
    )


def fluid_bound(requests: Sequence[Request], probabilities: Sequence[Fraction], rho: Fraction) -> Fraction:
    """An exact upper bound, tight to solver accuracy, on the best reward a round under expected budgets."""
    rounds = math.lcm(*(p.denominator for p in probabilities))
    counts = [int(p * rounds) for p in probabilities]
    return optimum(requests, counts, rho, integer=False).relaxed_upper / sum(counts)
