"""Branch and bound in which every discarded case is discarded by exact weak duality.

A solver's own bound on an integer program is a float, with no certificate. Here HiGHS only suggests prices
for each case; it is called directly, so that each solve starts from the last one's basis.
"""

from __future__ import annotations

import heapq
import itertools
import time
from collections.abc import Sequence

import highspy
import numpy as np
from scipy import sparse

from adversaries.offline.certificates import Allocation, Knapsack, Plan
from adversaries.offline.solvers import Matrices

WORK = 200_000
"""The cap on cases times variables once the gap is narrow. A wide gap gets twenty times as much."""
_OVERHEAD = 100  # What a case costs beside its variables.
_OVERDRAFT_PRICE = 1e5

_Cuts = tuple[tuple[int, int, int], ...]
"""The case in which `least <= plan[j] <= most` for each `(j, least, most)`; later cuts are narrower."""


def is_narrow(lower: int, upper: int) -> bool:
    """Whether the enclosure is within 0.05%, past which more digits are not worth a wait."""
    return 2000 * (upper - lower) <= upper


def close_gap(problem: Allocation, best: Plan, prices: list[float], deadline: float) -> tuple[Plan, int]:
    """A feasible plan at least as good as `best`, and a bound on all plans, starting from `prices`.

    Every plan that beats the best one lies in some open case, so the highest open bound holds at any stop.
    """
    lower, upper = problem.value(best), problem.round_down(problem.dual_bound(prices))
    if lower >= upper:
        return best, upper
    core, kept, settled = problem.core(prices, lower)

    def improved(point: Sequence[float]) -> Plan:
        whole: list[float] = list(settled)
        for j, rounds in zip(kept, point, strict=True):
            whole[j] = rounds
        return max(best, problem.feasible_near(whole), key=problem.value)

    if not (size := len(kept)):
        return (best := improved([])), problem.value(best)
    if is_narrow(lower, upper) and size * 100 > WORK:
        return best, upper
    relaxation, order = _Relaxation(core), itertools.count()
    cases: list[tuple[int, int, _Cuts]] = [(-upper, 0, ())]
    for work in range(0, 20 * WORK, size + _OVERHEAD):
        highest = -cases[0][0] if cases else lower
        if highest <= lower or time.monotonic() > deadline or (work > WORK and is_narrow(lower, highest)):
            break
        cuts = heapq.heappop(cases)[2]
        least, most = relaxation.box(cuts)
        point, prices = relaxation.solve(least, most)
        bound = min(highest, core.round_down(core.dual_bound(prices, (least, most))))
        if bound <= lower:
            continue
        doubts = {j: abs(point[j] - round(point[j])) for j in range(size) if least[j] < most[j]}
        if max(doubts.values(), default=0) < 1e-6:
            best = improved(point if doubts else least)
            lower = problem.value(best)
        if doubts and bound > lower:
            j = max((doubt * relaxation.weights[j], j) for j, doubt in doubts.items())[1]
            cut = min(max(int(point[j]), least[j]), most[j] - 1)
            for half in ((j, least[j], cut), (j, cut + 1, most[j])):
                heapq.heappush(cases, (-bound, -next(order), (*cuts, half)))
    return best, max(lower, -cases[0][0] if cases else lower)


class _Relaxation:
    """The linear program of a case. Overdrafts are allowed at a high price, so that a case with no
    feasible plan still has prices, which then prove a bound low enough to discard it."""

    def __init__(self, problem: Knapsack) -> None:
        data = Matrices(problem)
        self.limits = [n for menu, n in zip(problem.menus, problem.counts, strict=True) for _ in menu]
        self.scale, self.weights = data.scale, (data.rewards + 1e-3).tolist()
        self.resources, size = data.usage.shape
        self.columns = np.arange(size, dtype=np.int32)
        overdrafts = -sparse.eye_array(self.resources)
        rows = sparse.block_array([[sparse.csr_array(data.usage), overdrafts], [data.members, None]]).tocsr()
        costs = np.concatenate([-data.rewards, np.full(self.resources, _OVERDRAFT_PRICE)])
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_iteration_limit", 100 * len(costs))
        self.highs.addVars(len(costs), np.zeros(len(costs)), np.full(len(costs), np.inf))
        self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        least = np.concatenate([np.full(self.resources, -np.inf), data.counts])
        most = np.concatenate([data.capacity, data.counts])
        self.highs.addRows(len(least), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)

    def box(self, cuts: _Cuts) -> tuple[Plan, Plan]:
        """The least and the most rounds of each action in a case."""
        least, most = [0] * len(self.limits), list(self.limits)
        for j, low, high in cuts:
            least[j], most[j] = low, high
        return least, most

    def solve(self, least: Plan, most: Plan) -> tuple[list[float], list[float]]:
        size = len(least)
        self.highs.changeColsBounds(size, self.columns, np.array(least, float), np.array(most, float))
        self.highs.run()
        solution = self.highs.getSolution()
        point, duals = solution.col_value[:size], solution.row_dual[: self.resources]
        if len(point) < size or len(duals) < self.resources or not np.isfinite(sum(point)):
            return [0.0] * size, [0.0] * self.resources
        return point, [-dual * self.scale for dual in duals]
