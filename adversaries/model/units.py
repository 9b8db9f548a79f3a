"""Maps a trace in its own units into the paper's model, exactly.

The model wants rewards in [0, 1], consumption in [-1, 1], and one budget, rho T, for every resource. Rewards
are divided by the largest one. With budgets B_i, and M_i the most that an action moves of resource i, let

    rho = min_i B_i / (T M_i),    and divide resource i by  B_i / (rho T).

That is the largest rho that keeps consumption in range. The same plans are feasible before and after, and
the result does not depend on the units in which the trace was written.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

#: The model needs rho < 1. Where no budget could ever run out, any rho would do, and this one is taken.
AMPLE_RHO = Fraction(1, 2)


@dataclass(frozen=True, slots=True)
class Units:
    """What the model's 1 is in the user's units: of reward, and of each resource."""

    reward: Fraction
    resources: tuple[Fraction, ...]

    @classmethod
    def of_model(cls, resources: int) -> Units:
        return cls(Fraction(1), (Fraction(1),) * resources)


def fit(
    largest_reward: Fraction, largest_use: Sequence[Fraction], budgets: Sequence[Fraction], horizon: int
) -> tuple[Fraction, Units]:
    """The model's rho, and the units."""
    limits = (budget / (horizon * most) for budget, most in zip(budgets, largest_use, strict=True) if most)
    rho = min(limits, default=Fraction(1))
    rho = rho if rho < 1 else AMPLE_RHO
    return rho, Units(largest_reward or Fraction(1), tuple(budget / (rho * horizon) for budget in budgets))
