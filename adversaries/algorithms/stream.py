"""Plays any algorithm in compiled floats on requests that come in blocks, and tells what each round did."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adversaries.algorithms import compiler, machine_code
from adversaries.algorithms.interpreter import require_margins
from adversaries.algorithms.pointers import call_step, shifted, start_of
from adversaries.algorithms.simulator import FloatFault, Floats, without_gaps
from adversaries.algorithms.source import DUALS, FAULT, FORCED, Layout
from adversaries.programs.algorithm import Algorithm, Parameters
from verify.errors import InputError


class Played(NamedTuple):
    """For each round of a block: the action's position, whether it was forced, and the duals after it."""

    actions: NDArray[np.int64]
    forced: NDArray[np.bool_]
    duals: Floats


def _play(
    step: int, state: Any, given: Any, budgets: Any, rewards: Any, uses: Any, done: int, out: Any
) -> None:
    rounds, k, m = uses.shape
    scores = np.zeros(k)
    s, p, budget, f, b = (
        start_of(state),
        start_of(given),
        start_of(budgets),
        start_of(rewards),
        start_of(uses),
    )
    if done == 0:
        call_step(step, s, p, budget, f, b, start_of(scores), k, m, 0)
    for r in range(rounds):
        action = call_step(
            step, s, p, budget, shifted(f, r * k), shifted(b, r * k * m), start_of(scores), k, m, done + r + 1
        )
        out.actions[r], out.forced[r] = action, state[FORCED] != 0
        for i in range(m):
            budgets[i] -= uses[r, action, i]
            out.duals[r, i] = state[DUALS + i]


_compiled_play = machine_code.njit(_play, nogil=True)


class Stream:
    """A run in progress. It holds no round that it has played."""

    def __init__(self, algorithm: Algorithm, parameters: Parameters) -> None:
        require_margins(algorithm, parameters)
        self._step, self._given = compiler.step_of(algorithm), compiler.given_block(parameters)
        self._state = np.zeros(Layout.of(algorithm).size(parameters.resources))
        self.budgets = np.full(parameters.resources, float(parameters.horizon * parameters.rho))
        self.rounds = 0

    def play(self, rewards: Floats, uses: Floats) -> Played:
        """Plays `rewards[t, k]` and `uses[t, k, i]` in order. Fill a short menu with the reward `-inf`."""
        if uses.shape != (*rewards.shape, len(self.budgets)) or rewards.ndim != 2 or not rewards.shape[1]:
            raise InputError(f"expected shapes (t, k) and (t, k, m), not {rewards.shape} and {uses.shape}")
        rewards, uses = without_gaps(rewards.astype(float, copy=False), uses.astype(float, copy=False))
        rounds = len(rewards)
        played = Played(
            np.zeros(rounds, np.int64), np.zeros(rounds, np.bool_), np.zeros((rounds, len(self.budgets)))
        )
        _compiled_play(
            self._step.address, self._state, self._given, self.budgets, rewards, uses, self.rounds, played
        )
        self.rounds += rounds
        if self._state[FAULT]:
            raise FloatFault
        return played
