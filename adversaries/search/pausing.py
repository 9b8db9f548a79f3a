"""Where it matters that the duals pause in forced rounds.

Without the pause, replenishment pulls a dual down again, so a resource can be kept exhausted for about
1/(eta rho) rounds rather than 1/(eta (rho + beta)). That outgrows the bound once rho is tiny beside beta.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from adversaries.guarantees.bounds import Bounds, read_bounds
from adversaries.model.instance import Variant
from adversaries.model.rationals import Numeric
from adversaries.search.allowance import Progress
from adversaries.search.attack import AttackResult, attack

RHOS = tuple(Fraction(1, 10**power) for power in range(1, 5))
BETAS = tuple(Fraction(quarters, 4) for quarters in (0, 1, 2, 4))


@dataclass(frozen=True, slots=True)
class PauseCell:
    """The worst alpha-regret found at one point, for Algorithm 1 and for its variant `no-freeze`."""

    rho: Fraction
    beta: Fraction
    paused: AttackResult
    unpaused: AttackResult


def map_pausing(
    *,
    horizon: int = 10_000,
    resources: int = 1,
    rhos: Iterable[Numeric] = RHOS,
    betas: Iterable[Numeric] = BETAS,
    evaluations: int = 60,
    bounds: Bounds | None = None,
    progress: Progress | None = None,
) -> list[PauseCell]:
    """Attack both algorithms at each rho and beta, at the known-beta rate. The result never varies."""
    bounds = bounds or read_bounds()
    points, cells = list(product(rhos, betas)), []
    for done, (rho, beta) in enumerate(points, 1):
        paused, unpaused = (
            attack(
                "alpha-regret",
                horizon=horizon,
                resources=resources,
                rho=rho,
                beta=beta,
                variant=variant,
                evaluations=evaluations,
                bounds=bounds,
                engines=["mechanisms"],
            )
            for variant in (Variant.PAPER, Variant.NO_FREEZE)
        )
        cells.append(PauseCell(paused.witness.rho, paused.witness.beta, paused, unpaused))
        if progress:
            progress(done / len(points), f"rho = {rho}, beta = {beta}")
    return cells
