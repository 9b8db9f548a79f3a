"""Suggestions from cvxpy and HiGHS. Nothing here is trusted, and a failed solve suggests zeros."""

from __future__ import annotations

import contextlib
import time
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from adversaries.offline.certificates import Allocation, Knapsack, Plan

THOROUGH, QUICK = (120, 1000), (30, 50)
"""The integer program's effort: how many of the relaxation's closest calls it reconsiders, and its nodes."""
_LARGE = 5000  # From this many variables on, the interior-point method beats the simplex method.


class Matrices:
    """The problem in floats. The best reward is scaled to 1, as solvers' tolerances are absolute."""

    def __init__(self, problem: Knapsack) -> None:
        top = max(problem.rewards) or 1
        self.scale = top / problem.reward_unit
        self.rewards = np.array([reward / top for reward in problem.rewards])
        self.usage = np.array([[used / problem.unit for used in row] for row in problem.usage])
        self.capacity = np.array([capacity / problem.unit for capacity in problem.capacities])
        self.counts = np.array(problem.counts, dtype=float)
        self.group = np.repeat(np.arange(len(problem.menus)), [len(menu) for menu in problem.menus])
        self.members = sparse.csr_array((np.ones(len(self.group)), (self.group, np.arange(len(self.group)))))


def relax(problem: Allocation, deadline: float) -> tuple[list[float], list[float]]:
    """A point and the resource prices of the linear relaxation."""
    import cvxpy

    data = Matrices(problem)
    size = max(1.0, data.counts.max() / 1e6)
    plan = cvxpy.Variable(len(data.rewards), nonneg=True)
    budget = data.usage @ plan <= data.capacity / size
    program = cvxpy.Problem(
        cvxpy.Maximize(data.rewards @ plan), [budget, data.members @ plan == data.counts / size]
    )
    options = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    _solve(program, deadline, solver="ipm" if plan.size >= _LARGE else "simplex", **options)
    point, prices = _values(plan.value, plan.size), _values(budget.dual_value, len(data.usage))
    return (point * size).tolist(), (prices * data.scale).tolist()


def integer_point(
    problem: Allocation, start: Plan, prices: list[float], deadline: float, *, thorough: bool
) -> list[float]:
    """A point of the integer program, which differs from `start` only on the closest calls."""
    import cvxpy

    data = Matrices(problem)
    scores = data.rewards * data.scale - np.array(prices) @ data.usage
    margins = [_margin(scores[menu.start : menu.stop].tolist()) for menu in problem.menus]
    requests, nodes = THOROUGH if thorough else QUICK
    core = np.argsort(margins, kind="stable")[:requests]
    free = np.isin(data.group, core)
    point = np.array(start, dtype=float)
    # Solving for the change keeps the numbers small at any horizon.
    change = cvxpy.Variable(int(free.sum()), integer=True)
    constraints = [
        data.usage[:, free] @ change <= data.capacity - data.usage @ point,
        data.members[core][:, free] @ change == 0,
        change >= -np.minimum(point[free], 1e6),
    ]
    program = cvxpy.Problem(cvxpy.Maximize(data.rewards[free] @ change), constraints)
    _solve(program, deadline, mip_rel_gap=0.0, mip_max_nodes=nodes, mip_feasibility_tolerance=1e-9)
    point[free] += np.round(_values(change.value, change.size))
    return list(point.tolist())


def _margin(scores: list[float]) -> float:
    scores.sort()
    return scores[-1] - scores[-2] if len(scores) > 1 else np.inf


def _solve(program: Any, deadline: float, **options: object) -> None:
    import cvxpy

    seconds = deadline - time.monotonic()
    # cvxpy warns of an inaccurate solve, and raises ValueError for a status that it does not know.
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(cvxpy.SolverError, ValueError):
        if seconds > 0:
            program.solve(solver=cvxpy.HIGHS, highs_options={"time_limit": seconds, **options})


def _values(values: Any, size: int) -> NDArray[np.float64]:
    if values is None:
        return np.zeros(size)
    flat = np.asarray(values, dtype=float).reshape(size)
    return np.where(np.isfinite(flat), flat, 0.0)
