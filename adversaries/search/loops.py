"""The compiled loops in which an adaptive adversary plays against the algorithm.

Each returns its value and the number of rows that it played. It fills the tape if that has room, so a first
call with an empty tape both scores and measures. They share one file because numba's cache does not notice a
change in another.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from adversaries.search.tape import Floats, Lattice

Function = TypeVar("Function", bound=Callable[..., Any])


def _compiled(function: Function) -> Function:
    try:
        return numba.njit(cache=True, nogil=True)(function)  # type: ignore[no-any-return]
    except RuntimeError:  # Nowhere to keep the cache.
        return numba.njit(nogil=True)(function)  # type: ignore[no-any-return]


@_compiled
def _coarse(move: float) -> float:
    """Round down to four significant bits, so that a slowly changing move needs few distinct requests."""
    step = 1.0
    while abs(move) >= 16 * step:
        step *= 2
    return math.floor(move / step) * step


@_compiled
def _play(
    rules: Lattice, forced: bool, duals: Floats, budgets: Floats, move: Floats, tape: Floats, row: int
) -> None:
    size = len(duals)
    for i in range(size):
        if row < len(tape):
            tape[row, 0], tape[row, 3 + i], tape[row, 3 + size + i] = forced, duals[i], move[i]
        budgets[i] -= move[i] + rules.rho
        if not (forced and rules.freezes):
            duals[i] = max(rules.floor, duals[i] + move[i])


@_compiled
def _leave_lattice(rules: Lattice, move: Floats) -> None:
    """Shift one round by half a step. No budget can then equal the guard, where rounding would decide."""
    for i in range(len(move)):
        move[i] += 0.5 if move[i] <= -rules.down else -0.5


@_compiled
def _prices(rules: Lattice, duals: Floats, move: Floats) -> tuple[float, float]:
    """The reward at which a move ties with void, and how much more the costliest action needs to tie."""
    needed = gap = 0.0
    for i in range(len(duals)):
        needed += duals[i] * (move[i] + (rules.void if duals[i] >= 0 else rules.down))
        gap += duals[i] * ((rules.up if duals[i] >= 0 else -rules.down) - move[i])
    return needed * rules.price, gap * rules.price


@_compiled
def _make_affordable(rules: Lattice, duals: Floats, move: Floats, needed: float) -> None:
    """Pull a move towards void until the largest reward can pay for it."""
    excess = 0.0
    for i in range(len(duals)):
        if duals[i] > 0 and move[i] > -rules.void:
            excess += duals[i] * (move[i] + rules.void) * rules.price
    kept = 1 - (needed - rules.top_reward) / excess if excess > 0 else 0.0
    for i in range(len(duals)):
        if duals[i] > 0 and move[i] > -rules.void:
            move[i] = max(-rules.void, _coarse(kept * (move[i] + rules.void) - rules.void))


@_compiled
def saw(
    rules: Lattice,
    targets: Floats,
    ramp: int,
    descent: int,
    dive: float,
    busy: bool,
    limit: int,
    tape: Floats,
) -> tuple[float, int]:
    """The alpha-regret of steering the duals round the cycle `targets`, and then exhausting resource 0.

    From round `ramp` resource 0 is consumed as fast as the algorithm can be paid to, and from round `descent`
    its dual falls by `dive` a round. The others keep to their cycle meanwhile if `busy`.
    """
    period, size = targets.shape
    duals, move = np.zeros(size), np.zeros(size)
    budgets = np.zeros(size) + rules.rho * rules.horizon
    old_duals, old_budgets = np.zeros(size), np.zeros(size)
    regret = old_regret = 0.0
    t = row = active = old_active = 0
    while t < rules.horizon and row < limit:
        end = ramp if t < ramp else descent if t < descent else rules.horizon
        for i in range(size):
            old_duals[i], old_budgets[i] = duals[i], budgets[i]
        old_regret, old_active = regret, active
        rounds = min(period, end - t)
        for _ in range(rounds):
            forced = False
            for i in range(size):
                forced |= budgets[i] < rules.guard
            for i in range(size):
                wanted = np.floor(targets[active % period, i] - duals[i] + 0.5)
                if forced:
                    wanted = -rules.void
                elif t == rules.horizon - 1 and duals[i] > 0 or t >= ramp and i > 0 and not busy:
                    wanted = -rules.down
                elif t >= ramp and i == 0:
                    wanted = rules.up if t < descent else -dive
                move[i] = min(rules.up, max(-rules.down, wanted))
            if forced:
                regret += rules.alpha
            else:
                if active == 0:
                    _leave_lattice(rules, move)
                needed, gap = _prices(rules, duals, move)
                if needed > rules.top_reward:
                    _make_affordable(rules, duals, move, needed)
                    needed, gap = _prices(rules, duals, move)
                paid = max(0.0, needed)
                regret += rules.alpha * min(1.0, paid + gap) - paid
                active += 1
            _play(rules, forced, duals, budgets, move, tape, row)
            t, row = t + 1, row + 1
        # Skip ahead if these rounds will recur: the same duals, and no budget crossing the guard.
        times = float((min(end, rules.horizon - 1) - t) // period)
        if rounds < period or (active - old_active) % period or old_active == 0 < active:
            continue
        for i in range(size):
            spent = old_budgets[i] - budgets[i]
            if duals[i] != old_duals[i] or spent != 0 and active == old_active:
                times = 0
            elif spent > 0:
                times = min(times, np.floor((budgets[i] - rules.guard - period * rules.unit) / spent))
        if times > 0:
            for i in range(size):
                budgets[i] -= times * (old_budgets[i] - budgets[i])
            regret += times * (regret - old_regret)
            t += int(times) * period
            if row <= len(tape):
                tape[row - 1, 1], tape[row - 1, 2] = period, times
    return regret, row


@_compiled
def _raise_cheapest(rules: Lattice, duals: Floats, sizes: Floats, entered: int, move: Floats) -> None:
    """The affordable move that adds most to the norm of the entered groups: a fractional knapsack."""
    spare = rules.top_reward / rules.price
    for j in range(len(duals)):
        if j < entered:
            move[j] = -rules.down
        spare -= sizes[j] * duals[j] * (move[j] + rules.void)
    for _ in range(entered):
        pick = -1
        for j in range(entered):
            if move[j] == -rules.down and (pick < 0 or duals[j] <= duals[pick]):
                pick = j
        weight = sizes[pick] * duals[pick]
        if weight * (rules.up + rules.down) > spare:
            move[pick] = max(-rules.down, _coarse(spare / weight - rules.down))
            return
        move[pick] = rules.up
        spare -= weight * (rules.up + rules.down)


@_compiled
def climb(
    rules: Lattice,
    sizes: Floats,
    cues: Floats,
    wait: int,
    alone: int,
    opening: float,
    heat: bool,
    overdraw: bool,
    limit: int,
    tape: Floats,
) -> tuple[float, int]:
    """The largest norm of the duals (in lattice steps) from raising one group of resources after another.

    After `wait` rounds that bank budget, group 0 rises for `alone` rounds, starting with the move `opening`.
    Group j + 1 joins once group j stalls or has reached `cues[j]` times the dual of group 0. With `heat`, the
    groups yet to join saw up and down, since replenishing them pays for part of the climb.

    With `overdraw` the value is the overdraft: the wait banks nothing, and the budget is steered onto the
    guard before the last large request. The rows after the best moment are not counted.
    """
    size = len(sizes)
    duals, move = np.zeros(size), np.zeros(size)
    budgets = np.zeros(size) + rules.rho * rules.horizon
    best = -budgets[0] if overdraw else 0.0
    row = 0
    if wait:
        move += 0.0 if overdraw else -rules.down
        _play(rules, False, duals, budgets, move, tape, 0)
        budgets -= (wait - 1) * (move[0] + rules.rho)
        if len(tape):
            tape[0, 1], tape[0, 2] = 1, wait - 1
        row = 1
    rows, entered, active, stalled = row, 1, 0, 0
    record = 0.0
    for t in range(min(rules.horizon - wait, limit)):
        forced = False
        for j in range(size):
            forced |= budgets[j] < rules.guard
        while entered < size and t >= alone:
            if entered > 1 and stalled < 2 and duals[entered - 1] < cues[entered - 1] * duals[0]:
                break
            entered, stalled, record = entered + 1, 0, 0.0
        for j in range(size):
            resting = -rules.down if duals[j] > 0 or rules.floor == 0 else 0.0
            move[j] = -rules.down if forced else rules.up if heat and duals[j] <= 0 else resting
        if not forced:
            _raise_cheapest(rules, duals, sizes, entered, move)
            if active == 0:
                move[0] = min(move[0], opening)
            landing = np.floor(budgets[0] - rules.guard - rules.rho)
            if overdraw and -rules.rho < landing < move[0] and t + wait < rules.horizon - 1:
                move[0] = landing
            if active == 0:
                _leave_lattice(rules, move)
            active += 1
        _play(rules, forced, duals, budgets, move, tape, row)
        row += 1
        norm = 0.0
        for j in range(size):
            norm += sizes[j] * abs(duals[j])
        value = -budgets[0] if overdraw else norm
        if value > best:
            best, rows = value, row
        watched = duals[entered - 1] if entered < size else norm
        stalled = 0 if watched > record else stalled + (not forced)
        record = max(record, watched)
        if entered == size and t >= alone and stalled > 8 and not overdraw:
            break
    return best, rows
