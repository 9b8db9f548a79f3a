"""The compiled loop in which an adversary plays against an algorithm of which it knows nothing in advance.

In each round the adversary wants some consumption to be taken. It first shows a copy of the algorithm a trial
request, and reads off the objective of its `argmax`. From that it sets the least reward at which the wanted
action is taken, and the largest at which the costliest one is still refused. Then the real request is played.
The prices are right if the objective is affine in reward and consumption. If it is not, the run is merely
less bad: its value is that of what the algorithm really did.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from adversaries.algorithms import machine_code
from adversaries.algorithms.pointers import call_step, start_of
from adversaries.algorithms.source import DUALS, FAULT

ALPHA_REGRET, DUAL_NORM, OVERDRAFT = range(3)
#: The columns of a tape, which has a row for each round that was not skipped. `MOVE` is a row of the plan's
#: moves, of which `KEPT` parts in `PARTS` were affordable. Rewards count in quanta, and are `ABSENT` for an
#: action that was not offered. The `PERIOD` rows that end at a row are played `REPEATS` more times.
MOVE, KEPT, VOID, PAID, REFUSED, DECOY, PERIOD, REPEATS = range(8)
COLUMNS, PARTS, ABSENT = 8, 1024, -1
#: What the void action consumes: the most that it may, -1, or the move itself.
LEAST, DEEPEST, THE_MOVE = range(3)
#: The further actions of a trial request, after the prescribed ones.
_DEEPEST, _UNPAID, _PAID, _TRIMMED, _HIGHEST, _TRIALS = range(6)
_CLOSE = 1e-11


class Game(NamedTuple):
    """`step` is the address of the compiled algorithm, and `prescribed[k, i]` what opens each request."""

    step: int
    state_size: int
    given: Any
    prescribed: Any
    goal: int
    alpha: float
    quanta: int
    #: As `programs.cycles.budget_threshold` gives it: NaN for None, and -inf if no budget is read.
    threshold: float
    most_rows: int


class Plan(NamedTuple):
    """Phase j lasts until round `ends[j]`, and cycles through `moves[starts[j]:starts[j + 1]]`.

    A wanted action pays at least `floor` quanta.
    """

    moves: Any
    starts: Any
    ends: Any
    floor: int


def _compiled(function: Callable[..., Any]) -> Any:
    return machine_code.njit(function, nogil=True, error_model="numpy")


def _inlined(function: Callable[..., Any]) -> Any:
    """Without reference counts, which would cost more than a round."""
    return machine_code.njit(function, error_model="numpy", _nrt=False)


@_inlined
def _try_out(game: Game, plan: Plan, move: int, work: Any, t: int) -> None:
    """Leaves the algorithm's objectives in `work.scores`; NaN if it does not choose."""
    first, m = game.prescribed.shape
    for i in range(m):
        wanted = plan.moves[move, i]
        work.trial_uses[first + _UNPAID, i] = work.trial_uses[first + _PAID, i] = wanted
        work.trial_uses[first + _TRIMMED, i] = min(wanted, game.prescribed[0, i])
    for i in range(game.state_size):
        work.copy[i] = work.state[i]
    work.scores[0] = math.nan
    call_step(
        game.step, start_of(work.copy), start_of(game.given), start_of(work.budgets),
        start_of(work.trial_rewards), start_of(work.trial_uses), start_of(work.scores), first + _TRIALS, m, t,
    )  # fmt: skip


@_inlined
def _set_prices(game: Game, plan: Plan, move: int, scores: Any, row: Any) -> None:
    first, m = game.prescribed.shape
    row[MOVE], row[KEPT], row[VOID], row[PAID], row[REFUSED], row[DECOY] = (
        move,
        PARTS,
        LEAST,
        game.quanta,
        ABSENT,
        1,
    )
    taken, slope = scores[first + _UNPAID], scores[first + _PAID] - scores[first + _UNPAID]
    if not (slope > 0 and scores[0] == scores[0]):  # No price can be read: offer the most for the move.
        return
    rival = scores[0]
    if scores[first + _DEEPEST] < rival:
        row[VOID], rival = DEEPEST, scores[first + _DEEPEST]
    replenishes = True
    for i in range(m):
        replenishes &= plan.moves[move, i] <= game.prescribed[0, i]
    if replenishes and plan.floor == 0:
        row[VOID], row[PAID] = THE_MOVE, ABSENT
    else:
        for k in range(1, first):
            rival = max(rival, scores[k])
        top, trimmed = slope * (1 - 2 / game.quanta), scores[first + _TRIMMED]
        if rival - taken > top:
            row[KEPT] = _coarse(PARTS * (top - rival + trimmed) / (trimmed - taken))
            taken = trimmed + (taken - trimmed) * row[KEPT] / PARTS
        if game.goal == ALPHA_REGRET:
            row[PAID] = _quanta(max((rival - taken) / slope * game.quanta + 1.5, plan.floor), game.quanta)
        taken += slope * row[PAID] / game.quanta
    if game.goal == ALPHA_REGRET:
        _set_decoy(
            game, (taken - scores[first + _HIGHEST]) / slope, (taken - scores[first + _DEEPEST]) / slope, row
        )


@_inlined
def _set_decoy(game: Game, highest: float, deepest: float, row: Any) -> None:
    """Given the rewards at which consuming 1 and -1 of everything would tie with what is to be taken."""
    refused = _quanta(max(highest, deepest) * game.quanta - 0.5, game.quanta)
    if refused > max(row[PAID], 0):
        row[REFUSED], row[DECOY] = refused, 1 if highest >= deepest else -1


@_inlined
def _quanta(amount: float, most: int) -> int:
    return int(min(amount, most)) if amount > 0 else 0


@_inlined
def _coarse(parts: float) -> Any:
    """Rounded down to six significant bits, so that a slowly changing move needs few distinct requests."""
    whole, step = _quanta(parts, PARTS), 1
    while whole >= 64 * step:
        step *= 2
    return whole // step * step


@_inlined
def _offer(game: Game, plan: Plan, row: Any, work: Any) -> Any:
    """Writes the request that a row stands for, and returns its length."""
    first, m = game.prescribed.shape
    decoy = first if row[PAID] == ABSENT else first + 1
    for i in range(m):
        wanted, least = plan.moves[row[MOVE], i], game.prescribed[0, i]
        trimmed = min(wanted, least)
        work.uses[0, i] = least if row[VOID] == LEAST else -1.0 if row[VOID] == DEEPEST else wanted
        work.uses[first, i] = trimmed + (wanted - trimmed) * (row[KEPT] / PARTS)
        work.uses[decoy, i] = row[DECOY]
    work.rewards[first] = row[PAID] / game.quanta
    work.rewards[decoy] = row[REFUSED] / game.quanta
    return decoy if row[REFUSED] == ABSENT else decoy + 1


@_inlined
def _play_round(game: Game, k: int, work: Any, t: int, value: float) -> float:
    """Plays the request, and returns the value of the run so far."""
    m = len(work.budgets)
    played = call_step(
        game.step, start_of(work.state), start_of(game.given), start_of(work.budgets), start_of(work.rewards),
        start_of(work.uses), start_of(work.copy), k, m, t,
    )  # fmt: skip
    norm, lowest, richest = 0.0, math.inf, 0.0
    for i in range(m):
        work.budgets[i] -= work.uses[played, i]
        norm, lowest = norm + abs(work.state[DUALS + i]), min(lowest, work.budgets[i])
    for action in range(k):
        richest = max(richest, work.rewards[action])
    if game.goal == ALPHA_REGRET:
        return float(value + game.alpha * richest - work.rewards[played])
    return max(value, norm if game.goal == DUAL_NORM else -lowest)


@_inlined
def _cycles_to_skip(game: Game, work: Any, period: int, rounds_left: int) -> int:
    """As exact replay reasons, but in floats. The last cycle is left to be played."""
    for i in range(DUALS, game.state_size):
        if abs(work.state[i] - work.old_state[i]) > _CLOSE * abs(work.state[i]):
            return 0
    cycles, high = float(rounds_left // period), period + 1 + game.threshold
    for i in range(len(work.budgets)):
        drift = work.budgets[i] - work.old_budgets[i]
        if abs(drift) > _CLOSE * (1 + abs(work.budgets[i])):
            if not work.old_budgets[i] >= high:
                return 0
            if drift < 0:
                cycles = min(cycles, (work.old_budgets[i] - high) / -drift)
    return max(0, int(cycles) - 1)


@_inlined
def _remember(work: Any) -> None:
    for i in range(len(work.state)):
        work.old_state[i] = work.state[i]
    for i in range(len(work.budgets)):
        work.old_budgets[i] = work.budgets[i]


class Work(NamedTuple):
    """The loop's memory. `copy` is long enough to take a real round's objectives too."""

    state: Any
    copy: Any
    budgets: Any
    old_state: Any
    old_budgets: Any
    scores: Any
    trial_rewards: Any
    trial_uses: Any
    rewards: Any
    uses: Any
    row: Any


def work_for(game: Game) -> Work:
    first, m = game.prescribed.shape
    trial_rewards, trial_uses = np.zeros(first + _TRIALS), np.zeros((first + _TRIALS, m))
    trial_rewards[first + _PAID], trial_uses[:first] = 1, game.prescribed
    trial_uses[first + _DEEPEST], trial_uses[first + _HIGHEST] = -1, 1
    size = game.state_size
    return Work(
        state=np.zeros(size),
        copy=np.zeros(size + first + 2),
        budgets=np.zeros(m),
        old_state=np.zeros(size),
        old_budgets=np.zeros(m),
        scores=np.zeros(first + _TRIALS),
        trial_rewards=trial_rewards,
        trial_uses=trial_uses,
        rewards=np.zeros(first + 2),
        uses=trial_uses[: first + 2].copy(),
        row=np.zeros(COLUMNS, dtype=np.int64),
    )


@_inlined
def _phase(game: Game, plan: Plan, phase: int, work: Any, tape: Any, progress: Any) -> Any:
    """Takes and gives the rounds played, the rows written, the value, and the rows up to its last rise."""
    t, rows, value, telling = progress
    first, length, end = plan.starts[phase], plan.starts[phase + 1] - plan.starts[phase], plan.ends[phase]
    position, old_position, old_t, old_value, patience = 0, 0, t, value, 2 * length
    _remember(work)
    while t < end and rows < game.most_rows and not work.state[FAULT]:
        t, rows, before = t + 1, rows + 1, value
        _try_out(game, plan, first + position, work, t)
        _set_prices(game, plan, first + position, work.scores, work.row)
        if work.scores[0] == work.scores[0]:  # The cycle waits while the algorithm makes no choice.
            position = position + 1 if position + 1 < length else 0
        value = _play_round(game, _offer(game, plan, work.row, work), work, t, value)
        period, cycles = t - old_t, 0
        if position == old_position and game.threshold == game.threshold:
            cycles = _cycles_to_skip(game, work, period, end - t)
        work.row[PERIOD], work.row[REPEATS] = period, cycles
        for column in range(COLUMNS if rows <= len(tape) else 0):
            tape[rows - 1, column] = work.row[column]
        telling = rows if value > before or game.goal == ALPHA_REGRET or work.state[FAULT] else telling
        if cycles:
            for i in range(len(work.budgets)):
                work.budgets[i] += cycles * (work.budgets[i] - work.old_budgets[i])
            t += cycles * period
            value += cycles * (value - old_value) if game.goal == ALPHA_REGRET else 0.0
        if cycles or period >= patience:
            old_position, old_t, old_value, patience = (
                position,
                t,
                value,
                patience if cycles else 2 * patience,
            )
            _remember(work)
    return t, rows, value, telling


@_compiled
def play(game: Game, plan: Plan, work: Work, tape: Any) -> Any:
    """The value reached, the rows played, and how many of them matter. Fills as much as the tape holds."""
    m = len(work.budgets)
    work.budgets[:] = game.given[0] * game.given[1]
    call_step(
        game.step, start_of(work.state), start_of(game.given), start_of(work.budgets), start_of(work.rewards),
        start_of(work.uses), start_of(work.scores), 1, m, 0,
    )  # fmt: skip
    value = -work.budgets[0] if game.goal == OVERDRAFT else 0.0
    for i in range(m if game.goal == DUAL_NORM else 0):
        value += abs(work.state[DUALS + i])
    progress = (np.int64(0), np.int64(0), value, np.int64(0))
    for phase in range(len(plan.ends)):
        progress = _phase(game, plan, phase, work, tape, progress)
    return progress[2], progress[1], progress[3]
