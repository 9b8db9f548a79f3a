"""The compiled loops in which an adaptive adversary plays against Algorithm 1.

Each returns its value and the number of rows that it played. It fills the tape if that has room, so a first
call with an empty tape both scores and measures. They share one file because numba's cache does not notice a
change in another.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from adversaries.algorithms import machine_code
from adversaries.search.tape import Floats, Lattice

_compiled = functools.partial(machine_code.njit, nogil=True)


class Endgame(NamedTuple):
    """How a saw exhausts resource 0."""

    #: From this round it is consumed as fast as the algorithm can be paid to.
    ramp: int
    #: From this round its dual falls by `dive` a round.
    descent: int
    dive: float
    #: Whether the other resources keep to their cycle meanwhile.
    busy: bool


class Climb(NamedTuple):
    """After `wait` rounds that bank budget, group 0 rises for `alone` rounds, first by `opening`."""

    wait: int
    alone: int
    opening: float
    #: Whether the groups yet to join saw up and down, since replenishing them pays for part of the climb.
    heat: bool
    #: Whether the value is the overdraft. The wait then banks nothing, and the budget is steered onto the
    #: guard before the last large request.
    overdraw: bool
    #: The most rounds to play after the wait.
    limit: int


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
        if not forced:
            duals[i] = max(0.0, duals[i] + move[i])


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
        needed += duals[i] * (move[i] + rules.void)
        gap += duals[i] * (rules.up - move[i])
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
def _is_forced(rules: Lattice, budgets: Floats) -> bool:
    forced = False
    for i in range(len(budgets)):
        forced |= budgets[i] < rules.unit
    return forced


@_compiled
def _steer(
    rules: Lattice, endgame: Endgame, t: int, targets: Floats, row: int, duals: Floats, move: Floats
) -> None:
    """The move of an active round: towards a row of the cycle, unless the endgame takes over."""
    for i in range(len(duals)):
        wanted = np.floor(targets[row, i] - duals[i] + 0.5)
        if (t == rules.horizon - 1 and duals[i] > 0) or (t >= endgame.ramp and i > 0 and not endgame.busy):
            wanted = -rules.down
        elif t >= endgame.ramp and i == 0:
            wanted = rules.up if t < endgame.descent else -endgame.dive
        move[i] = min(rules.up, max(-rules.down, wanted))


@_compiled
def _regret_of(rules: Lattice, duals: Floats, move: Floats) -> float:
    """The most that an active round with this move can lose. The move is first made affordable."""
    needed, gap = _prices(rules, duals, move)
    if needed > rules.top_reward:
        _make_affordable(rules, duals, move, needed)
        needed, gap = _prices(rules, duals, move)
    paid = max(0.0, needed)
    return rules.alpha * min(1.0, paid + gap) - paid


@_compiled
def _recurrences(rules: Lattice, before: Floats, after: Floats, period: int, all_forced: bool) -> float:
    """How often a cycle must recur: with the same duals, and no budget crossing the guard.

    `before` and `after` each hold a row of duals and a row of budgets.
    """
    times = math.inf
    for i in range(before.shape[1]):
        spent = before[1, i] - after[1, i]
        if after[0, i] != before[0, i] or (spent != 0 and all_forced):
            return 0.0
        if spent > 0:
            times = min(times, np.floor((after[1, i] - (period + 1) * rules.unit) / spent))
    return times


@_compiled
def saw(rules: Lattice, targets: Floats, endgame: Endgame, limit: int, tape: Floats) -> tuple[float, int]:
    """The alpha-regret of steering the duals round the cycle `targets`, and then exhausting resource 0."""
    period, size = targets.shape
    state, before, move = np.zeros((2, size)), np.zeros((2, size)), np.zeros(size)
    duals, budgets = state[0], state[1]
    budgets += rules.rho * rules.horizon
    regret = 0.0
    t = row = active = 0
    while t < rules.horizon and row < limit:
        end = endgame.ramp if t < endgame.ramp else endgame.descent if t < endgame.descent else rules.horizon
        for i in range(size):
            before[0, i], before[1, i] = duals[i], budgets[i]
        old_regret, old_active = regret, active
        rounds = min(period, end - t)
        for _ in range(rounds):
            forced = _is_forced(rules, budgets)
            if forced:
                move.fill(-rules.void)
                regret += rules.alpha
            else:
                _steer(rules, endgame, t, targets, active % period, duals, move)
                if active == 0:
                    _leave_lattice(rules, move)
                regret += _regret_of(rules, duals, move)
                active += 1
            _play(rules, forced, duals, budgets, move, tape, row)
            t, row = t + 1, row + 1
        if rounds < period or (active - old_active) % period or old_active == 0 < active:
            continue
        fitting = float((min(end, rules.horizon - 1) - t) // period)
        times = min(fitting, _recurrences(rules, before, state, period, active == old_active))
        if times > 0:
            for i in range(size):
                budgets[i] -= times * (before[1, i] - budgets[i])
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
def _wait(rules: Lattice, plan: Climb, duals: Floats, budgets: Floats, tape: Floats) -> int:
    """Play the wait as one repeated row, and give the number of rows that it takes."""
    if not plan.wait:
        return 0
    move = np.zeros(len(duals)) - (0.0 if plan.overdraw else rules.down)
    _play(rules, False, duals, budgets, move, tape, 0)
    budgets -= (plan.wait - 1) * (move[0] + rules.rho)
    if len(tape):
        tape[0, 1], tape[0, 2] = 1, plan.wait - 1
    return 1


@_compiled
def _land_on_guard(rules: Lattice, budget: float, move: Floats) -> None:
    landing = np.floor(budget - rules.unit - rules.rho)
    if -rules.rho < landing < move[0]:
        move[0] = landing


@_compiled
def _norm(sizes: Floats, duals: Floats) -> float:
    norm = 0.0
    for j in range(len(sizes)):
        norm += sizes[j] * duals[j]
    return norm


@_compiled
def climb(rules: Lattice, sizes: Floats, cues: Floats, plan: Climb, tape: Floats) -> tuple[float, int]:
    """The largest norm of the duals (in lattice steps) from raising one group of resources after another.

    Group j + 1 joins once group j stalls or has reached `cues[j]` times the dual of group 0. The rows after
    the best moment are not counted.
    """
    size = len(sizes)
    duals, move = np.zeros(size), np.zeros(size)
    budgets = np.zeros(size) + rules.rho * rules.horizon
    best = -budgets[0] if plan.overdraw else 0.0
    rows = row = _wait(rules, plan, duals, budgets, tape)
    entered, stalled, record, first = 1, 0, 0.0, True
    for t in range(min(rules.horizon - plan.wait, plan.limit)):
        forced = _is_forced(rules, budgets)
        while entered < size and t >= plan.alone:
            if entered > 1 and stalled < 2 and duals[entered - 1] < cues[entered - 1] * duals[0]:
                break
            entered, stalled, record = entered + 1, 0, 0.0
        for j in range(size):
            move[j] = rules.up if plan.heat and duals[j] == 0 and not forced else -rules.down
        if not forced:
            _raise_cheapest(rules, duals, sizes, entered, move)
            move[0] = min(move[0], plan.opening) if first else move[0]
            if plan.overdraw and t + plan.wait < rules.horizon - 1:
                _land_on_guard(rules, budgets[0], move)
            if first:
                _leave_lattice(rules, move)
            first, stalled = False, stalled + 1
        _play(rules, forced, duals, budgets, move, tape, row)
        row += 1
        norm = _norm(sizes, duals)
        value = -budgets[0] if plan.overdraw else norm
        if value > best:
            best, rows = value, row
        watched = duals[entered - 1] if entered < size else norm
        if watched > record:
            stalled, record = 0, watched
        if entered == size and t >= plan.alone and stalled > 8 and not plan.overdraw:
            break
    return best, rows
