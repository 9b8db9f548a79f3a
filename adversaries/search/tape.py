"""The record of an adaptive adversary's play, and the lattice on which it moves.

An adversary that sees the duals needs to choose only the consumption that the algorithm will take: the best
rewards follow from it (see `fixed_input`). So a round is recorded as its move, b - rho.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adversaries.search.problem import Problem

Floats = NDArray[np.float64]

MAX_TAPE_ENTRIES = 2**22
_COARSEST, _FINEST = 10**4, 10**12


class Lattice(NamedTuple):
    """A problem as the compiled adversaries of Algorithm 1 see it.

    Moves and budgets count in 1/`unit` and duals in eta/`unit`. Whole numbers in floats do not round, so a
    cycle of moves brings the duals back exactly, and can be skipped.
    """

    horizon: int
    unit: float  # Also the budget below which a round is forced.
    rho: float
    up: float  # The move of b = 1.
    down: float  # Minus the move of b = -1.
    void: float  # Minus the move of b = -beta.
    price: float  # Turns a dual times a move into reward.
    alpha: float
    top_reward: float  # The most that an adversary may need to pay, leaving room to avoid a tie.

    @classmethod
    def of(cls, problem: Problem, unit: int | None = None) -> Lattice:
        unit = unit or _unit(problem)
        down = math.floor((1 + problem.rho) * unit)
        return cls(
            horizon=problem.horizon,
            unit=float(unit),
            rho=float(problem.rho * unit),
            up=float(math.floor((1 - problem.rho) * unit)),
            down=float(down),
            void=float(min(down, math.ceil(problem.margin * unit))),
            price=float(problem.eta / unit**2),
            alpha=float(problem.alpha),
            top_reward=1 - 2 / reward_unit(problem),
        )


def _unit(problem: Problem) -> int:
    unit = math.lcm(problem.rho.denominator, problem.beta.denominator)
    while unit * min(problem.margin, 1 - problem.rho) < _COARSEST and unit < _FINEST:
        unit *= 10
    return min(unit, _FINEST)


def cost_of(rounds: float, columns: int) -> float:
    """The evaluations that playing so many rounds counts as."""
    return 0.25 + rounds * (4 + columns) / 200_000


def reward_unit(problem: Problem) -> int:
    """Rewards are multiples of one over this: fine beside a round's gain, coarse beside rounding errors."""
    gain = min(Fraction(1), problem.eta) * (1 - problem.rho) * min(Fraction(1), problem.margin)
    return int(10 ** min(13, 4 + len(str(int(1 / gain)))))


@dataclass(frozen=True, slots=True, eq=False)
class Tape:
    """One row a round, and one column for each group of `sizes[j]` resources that move together.

    A row holds: whether the round was forced; a period p and a count n, meaning that the p rows ending here
    are played n more times; the duals before the round; and the move.
    """

    lattice: Lattice
    sizes: Floats
    rows: Floats

    HEADER = 3

    @classmethod
    def blank(cls, lattice: Lattice, sizes: Floats, rows: int) -> Tape:
        return cls(lattice, sizes, np.zeros((rows, cls.HEADER + 2 * len(sizes))))

    @property
    def forced(self) -> Floats:
        return self.rows[:, 0]

    @property
    def duals(self) -> Floats:
        return self.rows[:, self.HEADER : self.HEADER + len(self.sizes)]

    @property
    def moves(self) -> Floats:
        return self.rows[:, self.HEADER + len(self.sizes) :]

    def loops(self) -> list[tuple[int, int, int]]:
        """Each skipped cycle as its first row, the row after its last, and how often it is played in all."""
        ends = np.flatnonzero(self.rows[:, 2])
        return [(int(end + 1 - self.rows[end, 1]), int(end + 1), int(self.rows[end, 2]) + 1) for end in ends]
