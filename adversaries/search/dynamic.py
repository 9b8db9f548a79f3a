"""Exact worst cases, by dynamic programming over the duals and the budgets.

The class searched is every input whose consumptions come from a given set, with any menus and any rewards.
The rewards need no grid, because the best ones follow from the move (see `fixed_input`).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
from numpy.typing import NDArray

from adversaries.model.rationals import show
from adversaries.search.allowance import Allowance
from adversaries.search.fixed_input import instance_of
from adversaries.search.problem import Finding, Goal, Problem
from adversaries.search.tape import Floats, Lattice, Tape

Integers = NDArray[np.int64]

MOVES_PER_EVALUATION = 4000
ROUND_OVERHEAD = 600
"""What a round costs before any move is tried, counted in moves."""
MOST_MOVES_A_ROUND = 2**21
MOST_MOVES = 2**27
_SAFE = 2**60
"""Stands for every budget that can no longer reach the guard, which merges the states that differ in it."""


def search(problem: Problem, allowance: Allowance) -> Finding | None:
    """The worst case over the finest class that the allowance covers, or None if it covers none."""
    finding = None
    for levels in _classes(problem):
        if not (finer := worst_case(problem, levels, allowance)):
            break
        finding = finer
    return finding


def _classes(problem: Problem) -> Iterator[list[Fraction]]:
    """Ever larger sets of consumptions, each holding the one before."""
    corners = sorted({Fraction(-1), -problem.beta, problem.rho, Fraction(1)})
    yield corners
    steps = math.lcm(problem.rho.denominator, problem.beta.denominator)
    while steps <= 64:
        yield [Fraction(step, steps) for step in range(-steps, steps + 1)]
        steps *= 2


def worst_case(problem: Problem, levels: Sequence[Fraction], allowance: Allowance) -> Finding | None:
    """The supremum over inputs whose consumptions all lie in `levels`, which must hold -1, -beta and 1.

    It gives up, with None, as soon as the rounds left would cost more than the allowance has.
    """
    unit = math.lcm(problem.rho.denominator, *(level.denominator for level in levels))
    choices = len(levels) ** problem.resources
    if choices > MOST_MOVES_A_ROUND or unit**2 * problem.horizon * problem.resources >= 2**56:
        return None
    game = _Game(problem, levels, unit)
    budgets = np.full((1, problem.resources), int(problem.rho * unit) * problem.horizon)
    layer = _Layer(np.zeros_like(budgets), budgets, np.zeros(1), np.zeros(1, int), np.zeros(1, int))
    if problem.goal is Goal.BUDGET:
        layer.values[0] = -float(problem.rho * problem.horizon)
    links, done, charged = [], 0, 0
    allowance.spend(0)
    for left in range(problem.horizon, 0, -1):
        cost = len(layer.values) * choices + ROUND_OVERHEAD
        if cost > MOST_MOVES_A_ROUND or cost * left > min(
            allowance.room * MOVES_PER_EVALUATION, MOST_MOVES - done
        ):
            return None
        layer = game.advance(layer, left - 1)
        links.append((layer.parents.astype(np.int32), layer.choices.astype(np.int32)))
        done += cost
        allowance.spend(done // MOVES_PER_EVALUATION - charged)
        charged = done // MOVES_PER_EVALUATION
    state = int(layer.values.argmax())
    value, path = float(layer.values[state]), []
    for parents, chosen in reversed(links):
        path.append(int(chosen[state]))
        state = int(parents[state])
    tape = game.record(path[::-1])
    listed = (
        f"a multiple of 1/{unit}" if len(levels) == 2 * unit + 1 else f"one of {', '.join(map(show, levels))}"
    )
    return Finding(
        value,
        lambda: instance_of(problem, tape, compact=False),
        "plays the best of all sequences of moves, found by dynamic programming",
        exact_over=f"all inputs in which every consumption is {listed}",
    )


@dataclass(frozen=True, slots=True, eq=False)
class _Layer:
    """The states after some round, each with its best value and the state and move that reach it."""

    duals: Integers
    budgets: Integers
    values: Floats
    parents: Integers
    choices: Integers


class _Game:
    def __init__(self, problem: Problem, levels: Sequence[Fraction], unit: int) -> None:
        self.problem, self.unit = problem, unit
        self.rules = rules = Lattice.of(problem, unit)
        self.rho, self.up, self.void = map(int, (rules.rho, rules.up, rules.void))
        steps = [int((level - problem.rho) * unit) for level in levels]
        self.moves = np.array(list(product(steps, repeat=problem.resources)), dtype=np.int64)
        self.voids = self.moves.max(axis=1) <= -self.void
        # Void wins a tie, so a move can be bought only if it needs strictly less than a reward of 1.
        self.affordable = min(_SAFE, math.ceil(unit**2 / problem.eta) - 1)
        # A lone dual rises only from below 1/(rho + beta), which limits how much can still be overspent.
        lone = math.ceil(unit / (problem.eta * problem.margin)) + self.up
        self.highest = min(_SAFE, lone) if problem.resources == 1 else _SAFE

    def advance(self, layer: _Layer, left: int) -> _Layer:
        """Try every move from every state. `left` rounds remain after this one."""
        rules, duals = self.rules, layer.duals
        forced = layer.budgets.min(axis=1) < self.unit
        cost = duals @ self.moves.T
        needed = cost + self.void * duals.sum(axis=1)[:, None]
        possible = self.voids | ~forced[:, None] & (needed <= self.affordable)
        parents, choices = np.nonzero(possible)
        forced, moves = forced[parents], self.moves[choices]
        moved = np.maximum(duals[parents] + moves, 0)
        moved = np.where(forced[:, None], duals[parents], moved)
        budgets = layer.budgets[parents] - moves - self.rho
        values = layer.values[parents]
        if self.problem.goal is Goal.ALPHA_REGRET:
            costliest = self.up * duals.sum(axis=1)
            paid = np.where(self.voids[choices], 0, np.maximum(0, needed[possible])) * rules.price
            refused = np.minimum(1, paid + (costliest[parents] - cost[possible]) * rules.price)
            values = values + np.where(forced, rules.alpha, rules.alpha * refused - paid)
        elif self.problem.goal is Goal.DUAL_NORM:
            values = np.maximum(values, moved.sum(axis=1) * rules.price * self.unit)
        else:
            values = np.maximum(values, -budgets.min(axis=1) / self.unit)
        spendable = np.minimum(self.unit * left, self.rho * left + self.highest - moved)
        if self.problem.goal is not Goal.BUDGET:
            budgets[budgets - spendable >= self.unit] = _SAFE
        else:  # Spending rho a round ends below 1, so a budget that stays above 1 is never the least.
            budgets[budgets - spendable > self.unit] = _SAFE
        order = np.lexsort((-values, *moved.T, *budgets.T))
        states = np.hstack([moved, budgets])[order]
        best = order[np.concatenate([[True], (states[1:] != states[:-1]).any(axis=1)])]
        return _Layer(moved[best], budgets[best], values[best], parents[best], choices[best])

    def record(self, path: list[int]) -> Tape:
        rules, size = self.rules, self.problem.resources
        tape = Tape.blank(rules, np.ones(size), len(path))
        duals, budgets = np.zeros(size), np.full(size, rules.rho * rules.horizon)
        for row, move in enumerate(self.moves[path]):
            forced = budgets.min() < self.unit
            tape.forced[row], tape.duals[row], tape.moves[row] = forced, duals, move
            budgets = budgets - move - rules.rho
            if not forced:
                duals = np.maximum(duals + move, 0)
        return tape
