"""How much the general engines find on Algorithm 1, and what a second core gives. Prints Markdown tables.

The reference at each setting is what the engines that were derived from Algorithm 1 reach, measured in the
same run. The general ones know only the program and the model. Exits with 1 if a target is missed.
"""

from __future__ import annotations

import sys
import time
from statistics import median

from adversaries.guarantees.bounds import Bounds, read_bounds
from adversaries.search.attack import attack
from adversaries.search.outcome import GENERAL_ENGINES, TUNED_ENGINES

SETTINGS = (
    ("alpha-regret", 400, 1, "1/3", "0"),
    ("alpha-regret", 22_500, 1, "1/5", "3/4"),
    ("alpha-regret", 22_500, 2, "2/5", "1/2"),
    ("alpha-regret", 90_000, 3, "1/4", "1/8"),
    ("alpha-regret", 10**6, 8, "1/2", "1/4"),
    ("dual-norm", 22_500, 1, "1/5", "1/5"),
    ("dual-norm", 90_000, 3, "1/3", "1/4"),
    ("dual-norm", 90_000, 12, "1/4", "1/8"),
)
EVALUATIONS, TIMED_EVALUATIONS = 1000, 8000
TARGET_REACH, TARGET_SPEEDUP = 0.8, 1.7


def reach(bounds: Bounds) -> float:
    """Prints what each set of engines reaches, and returns the median of the ratios."""
    print("| Guarantee | T | m | rho | beta | Tuned engines | General engines | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    ratios = []
    for guarantee, horizon, resources, rho, beta in SETTINGS:
        tuned, general = (
            float(
                attack(
                    guarantee, horizon=horizon, resources=resources, rho=rho, beta=beta,
                    evaluations=EVALUATIONS, engines=engines, bounds=bounds,
                ).value
            )
            for engines in (TUNED_ENGINES, GENERAL_ENGINES)
        )  # fmt: skip
        ratios.append(general / tuned)
        where = f"{guarantee} | {horizon:,} | {resources} | {rho} | {beta}"
        print(f"| {where} | {tuned:.4g} | {general:.4g} | {ratios[-1]:.2f} |", flush=True)
    return median(ratios)


def speedup(bounds: Bounds) -> float:
    """Prints the wall time of one attack on one core and on two, and returns the least of the ratios."""
    print("\n| Attack | Seconds on one core | On two | Ratio |")
    print("|---|--:|--:|--:|")
    ratios = []
    for name, engines in (("tuned engines", TUNED_ENGINES), ("general engines", GENERAL_ENGINES)):
        times, witnesses = [], []
        for jobs in (1, 2):
            start = time.perf_counter()
            found = attack(
                "alpha-regret", horizon=40_000, resources=3, rho="1/4", beta="1/8",
                evaluations=TIMED_EVALUATIONS, engines=engines, bounds=bounds, jobs=jobs,
            )  # fmt: skip
            times.append(time.perf_counter() - start)
            witnesses.append(found.witness)
        if witnesses[0] != witnesses[1]:
            raise AssertionError("the number of cores changed the witness")
        ratios.append(times[0] / times[1])
        print(f"| {name} | {times[0]:.1f} | {times[1]:.1f} | {ratios[-1]:.2f} |", flush=True)
    return min(ratios)


def main() -> int:
    bounds = read_bounds()
    measured = {
        "the median reach": (reach(bounds), TARGET_REACH),
        "two cores": (speedup(bounds), TARGET_SPEEDUP),
    }
    missed = [
        f"{name}: {value:.2f} is below {target:g}"
        for name, (value, target) in measured.items()
        if value < target
    ]
    print(*missed, sep="\n", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
