"""Turning an adaptive adversary's tape into a fixed input that makes the algorithm play the same moves.

Against alpha-regret a round offers three actions: void; the wanted consumption, at the least reward that
beats void; and the costliest consumption, at the largest reward that is still refused. No other menu that
yields the same move loses more. Against the other guarantees the wanted consumption simply pays 1.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from adversaries.model.instance import Action, Instance, Item, Repeat, Request, length, void_action
from adversaries.search.folding import fold
from adversaries.search.problem import Goal, Problem
from adversaries.search.tape import Floats, Tape, reward_unit


def instance_of(problem: Problem, tape: Tape, *, compact: bool = True) -> Instance:
    """The tape as an instance, with idle rounds after its end.

    With `compact`, rounds with the same move at nearby duals share one request, which costs a little regret.
    """
    lattice, duals = tape.lattice, tape.duals
    priced = problem.goal is Goal.ALPHA_REGRET
    active = priced & (tape.forced == 0)
    weighted = duals * tape.sizes * lattice.price * active[:, None]
    needed = (weighted * (tape.moves + lattice.void)).sum(axis=1)
    gap = (weighted * (lattice.up - tape.moves)).sum(axis=1)
    unit = reward_unit(problem)
    needed, gap = np.maximum(needed, -2 / unit), np.minimum(gap, 1 + 2 / unit)

    kinds = _classes(tape.forced, *tape.moves.T)
    wanted = max(64, 512 // problem.resources) if compact else len(kinds)
    labels = _group(tape, kinds, needed, gap, wanted, 1 / unit)
    count = int(labels.max(initial=-1)) + 1
    most_needed, least_gap = np.full(count, -math.inf), np.full(count, math.inf)
    np.maximum.at(most_needed, labels, needed)
    np.minimum.at(least_gap, labels, gap)

    requests: dict[Request, int] = {}
    index = np.zeros(count, dtype=np.int64)
    for label, row in enumerate(np.unique(labels, return_index=True)[1]):
        paid = min(unit, max(0, math.ceil(most_needed[label] * unit) + 1)) if priced else unit
        request = _request(problem, tape, row, paid, math.floor(least_gap[label] * unit) - 1, unit)
        index[label] = requests.setdefault(request, len(requests))
    sequence = _sequence(tape, index[labels])
    if left := problem.horizon - length(sequence):
        idle = requests.setdefault((void_action(problem.beta, problem.resources),), len(requests))
        sequence.append(Repeat(left, [idle]))
    return problem.instance(requests, sequence)


def _classes(*columns: NDArray[np.generic]) -> NDArray[np.int64]:
    """Number the distinct rows from 0."""
    order = np.lexsort(columns)
    changes = np.zeros(len(order), dtype=bool)
    for column in columns:
        ordered = column[order]
        changes[1:] |= ordered[1:] != ordered[:-1]
    labels = np.empty(len(order), dtype=np.int64)
    labels[order] = np.cumsum(changes)
    return labels


def _group(
    tape: Tape, kinds: NDArray[np.int64], needed: Floats, gap: Floats, wanted: int, finest: float
) -> NDArray[np.int64]:
    """Group rounds of one kind whose rewards are close. A skipped cycle weighs more, and stays exact."""
    looped = np.zeros(len(kinds), dtype=bool)
    for start, stop, _ in tape.loops():
        looped[start:stop] = True
    wanted += int(kinds.max(initial=0)) + int(looped.sum())
    width = finest if len(kinds) <= wanted else max(finest, float(np.abs(needed).max()) / wanted)
    while True:
        widths = np.where(looped, finest, width)
        labels = _classes(kinds, looped, needed // widths, gap // widths)
        if labels.max(initial=0) <= wanted or width > 1:
            return labels
        width *= 1.5


def _request(problem: Problem, tape: Tape, row: int, paid: int, gap: int, unit: int) -> Request:
    sizes = tape.sizes.astype(int)
    most = -problem.beta if tape.forced[row] else Fraction(1)  # -beta may lie between steps of the lattice.
    levels = [min(most, problem.rho + Fraction(move) / int(tape.lattice.unit)) for move in tape.moves[row]]
    wanted = [level for level, size in zip(levels, sizes, strict=True) for _ in range(size)]
    if max(levels) <= -problem.beta:
        paid, menu = 0, [Action(0, wanted)]
    else:
        menu = [void_action(problem.beta, problem.resources), Action(Fraction(paid, unit), wanted)]
    refused = unit if tape.forced[row] else min(unit, paid + gap)
    if problem.goal is Goal.ALPHA_REGRET and refused > paid:
        menu.append(Action(Fraction(refused, unit), [1] * problem.resources))
    return tuple(menu)


def _sequence(tape: Tape, rounds: NDArray[np.int64]) -> list[Item]:
    sequence: list[Item] = []
    done = 0
    for start, stop, times in tape.loops():
        sequence += [*fold(rounds[done:start]), Repeat(times, fold(rounds[start:stop]))]
        done = stop
    return sequence + fold(rounds[done:])
