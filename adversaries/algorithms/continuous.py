"""Requests whose actions are not a finite menu. Pass one to `step` of either algorithm in place of a menu."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from adversaries.algorithms.online import Real
from adversaries.model.instance import Action
from verify.errors import InputError

TOLERANCE = 1e-6
"""How far a solver's point may lie outside the action set, or its values outside the model's ranges."""


@dataclass(frozen=True, slots=True)
class CustomActions:
    """An action set known through your own maximiser.

    `maximiser(duals)` returns an `Action` with the largest reward less consumption priced at `duals`.
    Its `label` comes back in the decision.
    """

    maximiser: Callable[[Sequence[Real]], Action]
    void: Action

    def maximise(self, duals: Sequence[Real]) -> Action:
        action: object = self.maximiser(duals)
        if not isinstance(action, Action):
            raise InputError(f"the maximiser must return an Action, not {type(action).__name__}")
        return action


class ConvexActions:
    """The points of a convex set, with a concave reward and convex consumption, beside the void action.

    `reward`, `consumption` (a vector, or a list with an entry a resource) and `constraints` are cvxpy
    expressions in `variable`. The program is compiled once; to change it between rounds, build it from
    cvxpy parameters and set their values. The chosen point is the `label` of the action played.
    """

    def __init__(
        self, variable: Any, *, reward: Any, consumption: Any, void: Action, constraints: Iterable[Any] = ()
    ) -> None:
        import cvxpy

        self.variable, self.void = variable, void
        self._constraints = list(constraints)
        self._reward = cvxpy.Expression.cast_to_const(reward)
        parts = consumption if isinstance(consumption, list | tuple) else [consumption]
        self._consumption = cvxpy.hstack([cvxpy.vec(cvxpy.Expression.cast_to_const(b), "C") for b in parts])
        if self._reward.size != 1 or not self._reward.is_concave():
            raise InputError(f"the reward must be one number, concave by cvxpy's rules: {self._reward}")
        if not self._consumption.is_convex():
            raise InputError(f"the consumption must be convex by cvxpy's rules: {self._consumption}")
        if not all(isinstance(c, cvxpy.Constraint) and c.is_dcp() for c in self._constraints):
            raise InputError("each constraint must be convex by cvxpy's rules")
        if self._consumption.size != len(void.consumption):
            raise InputError(
                f"the consumption has {self._consumption.size} entries, and the void action's has "
                f"{len(void.consumption)}"
            )
        self._duals = cvxpy.Parameter(self._consumption.size, nonneg=True)
        # Pricing a bound on the consumption keeps the duals from multiplying the caller's parameters,
        # which would make cvxpy compile the program again in every round. The cap keeps it finite at a
        # price of 0, and lies beyond the model's range so that a set which leaves the model is noticed.
        priced = cvxpy.Variable(self._consumption.size)
        self._program = cvxpy.Problem(
            cvxpy.Maximize(cvxpy.sum(self._reward) - self._duals @ priced),
            [*self._constraints, self._consumption <= priced, priced <= 2],
        )

    def maximise(self, duals: Sequence[Real]) -> Action:
        """The best point at these prices. Its figures are evaluated at the point, not read off the solver."""
        import cvxpy

        if min(duals) < 0:
            raise InputError("a convex action set cannot be priced at negative duals")
        self._duals.value = np.array(duals, dtype=float)
        with warnings.catch_warnings(action="ignore"):
            try:
                self._program.solve()
            except (cvxpy.SolverError, cvxpy.error.ParameterError) as error:
                raise InputError(f"the Lagrangian could not be maximised: {error}") from None
            if self._program.status not in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE):
                raise InputError(f"the Lagrangian has no maximiser: the program is {self._program.status}")
            # A point a hair outside a root's domain would have no reward at all.
            point = self.variable.project(np.round(self.variable.value, 8) + 0.0)
            self.variable.value = point
            if not all(np.max(constraint.violation()) <= TOLERANCE for constraint in self._constraints):
                raise InputError("the solver's point lies outside the action set; try rescaling the set")
            reward = _within(self._reward.value, 0, "reward")[0]
            return Action(reward, _within(self._consumption.value, -1, "consumption"), np.array(point))


def _within(values: Any, least: int, what: str) -> list[float]:
    flat = np.ravel(values).astype(float)
    if not np.all((least - TOLERANCE <= flat) & (flat <= 1 + TOLERANCE)):
        raise InputError(f"the {what} at the best point is {flat.round(6).tolist()}, outside [{least}, 1]")
    return list(np.clip(flat, least, 1).tolist())
