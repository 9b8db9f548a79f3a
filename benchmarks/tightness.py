"""How far the least bound of verify/papers/sharper.tex is above the worst input found, on random parameters.

Run it with `python benchmarks/tightness.py`. The bounds are evaluated from the note's statements, and the
attacks are limited by evaluations, so the figures do not depend on the machine. The bounds and the
adversaries were developed on other samples than that of the default seed.
"""

from __future__ import annotations

import argparse
import math
import random
import statistics
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import verify
from adversaries.guarantees.bounds import Bounds, Setting, read_bounds
from adversaries.search.attack import attack

NOTE = Path(verify.__file__).parent / "papers" / "sharper.tex"
AIMS = {"alpha-regret": 2, "dual-norm": 2, "regret": 4}
EVALUATIONS = 150
HORIZONS, RHOS, ETAS = (1e3, 1e5), (0.02, 0.9), (1e-4, 1.0)
RESOURCES = (1, 2, 3, 4, 8, 16)


class Cell(NamedTuple):
    #: The least bound that applies, divided by the witness.
    factor: float
    setting: Setting


def sample(seed: int, count: int) -> Iterator[Setting]:
    """T, rho and eta are log-uniform. Beta is 0 or 1 a quarter of the time each, and otherwise uniform."""
    generator = random.Random(seed)

    def log_uniform(low: float, high: float) -> Fraction:
        return Fraction(f"{math.exp(generator.uniform(math.log(low), math.log(high))):.2g}")

    for _ in range(count):
        between = Fraction(generator.randint(1, 99), 100)
        yield Setting(
            horizon=int(log_uniform(*HORIZONS)),
            resources=generator.choice(RESOURCES),
            rho=log_uniform(*RHOS),
            beta=generator.choice([Fraction(0), Fraction(1), between, between]),
            eta=log_uniform(*ETAS),
        )


def measure(bounds: Bounds, guarantee: str, setting: Setting) -> Cell:
    """A witness is replayed exactly. For stochastic regret it counts with the low end of its 99% interval."""
    found = attack(
        guarantee,
        horizon=setting.horizon,
        resources=setting.resources,
        rho=setting.rho,
        beta=setting.beta,
        eta=setting.eta,
        evaluations=EVALUATIONS,
        bounds=bounds,
        engines=["mechanisms"],
    )
    reached = found.estimate.regret.low if found.estimate else float(found.value)
    bound = min(stated.value(setting) for stated in bounds.all(guarantee) if stated.applies(setting))
    return Cell(bound / reached if reached > 0 else math.inf, setting)


def row(guarantee: str, cells: list[Cell]) -> str:
    factors = [cell.factor for cell in cells]
    worst, at = max(cells, key=lambda cell: cell.factor)
    within = sum(factor <= AIMS[guarantee] for factor in factors)
    where = (
        f"T = {at.horizon}, m = {at.resources}, ρ = {float(at.rho):g}, β = {float(at.beta):g}, "
        f"η = {float(at.eta or 0):g}"
    )
    return (
        f"| {guarantee} | {min(factors):.3f} | {statistics.median(factors):.2f} | {worst:.2f} "
        f"| {within} of {len(cells)} within {AIMS[guarantee]} | {where} |"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=314)
    parser.add_argument("--count", type=int, default=60, help="how many settings to draw")
    parser.add_argument("--note", type=Path, default=NOTE, help="another statement of the bounds")
    options = parser.parse_args()
    bounds, settings = read_bounds(options.note), list(sample(options.seed, options.count))
    print("| Bound / witness | Least | Median | Worst | Aim | Worst at |\n|---|--:|--:|--:|---|---|")
    least = math.inf
    for guarantee in AIMS:
        cells = [measure(bounds, guarantee, setting) for setting in settings]
        least = min(least, *(cell.factor for cell in cells))
        print(row(guarantee, cells), flush=True)
    if least < 1:
        print("\nA witness exceeds a bound.")
    return 1 if least < 1 else 0


if __name__ == "__main__":
    raise SystemExit(main())
