"""Time and peak memory of long runs, each in a fresh process. Prints a Markdown table.

Exits with 1 if a run needs more than 500 MB.
"""

from __future__ import annotations

import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from math import isqrt

from adversaries.model.instance import Action, Instance, Repeat, void_action

LIMIT_MB = 500
CASES = (
    ("kernel", 4, 10**4),
    ("kernel", 4, 10**6),
    ("kernel", 4, 10**8),
    ("exact replay", 4, 10**6),
    ("exact replay", 16, 10**6),
)


def repeating(size: int, horizon: int) -> Instance:
    """Random menus of `size` actions on `size` resources, in nested repeats that settle into no cycle."""
    draw = random.Random(0)

    def value(least: int) -> Fraction:
        return Fraction(draw.randint(least, 10**4), 10**4)

    def action() -> Action:
        return Action(value(0), [value(-2500) for _ in range(size)])

    requests = [[void_action("1/4", size), *(action() for _ in range(size - 1))] for _ in range(50)]
    sequence = [Repeat(horizon // 1000, [Repeat(19, range(50)), Repeat(25, [3, 7])])]
    return Instance(
        rho="1/4", beta="1/4", eta=Fraction(2, isqrt(horizon)), requests=requests, sequence=sequence
    )


def measure(engine: str, size: int, horizon: int) -> tuple[float, float]:
    """CPU seconds of the run, and the peak resident megabytes of the whole process."""
    from adversaries.algorithms import exact

    if engine == "kernel":
        from adversaries.algorithms import simulator

        simulator.run(repeating(size, 1000))  # Loads the machine code.
    instance, start = repeating(size, horizon), time.process_time()
    run = simulator.run(instance) if engine == "kernel" else exact.replay(instance)
    seconds = time.process_time() - start
    assert run.horizon == horizon and run.reward > 0 and run.min_budget >= 0
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> int:
    print("| Engine | Actions x resources | T | Seconds | Peak MB |\n|---|---|--:|--:|--:|")
    peaks = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(measure, *CASES[0]).result()  # Fills the kernel's cache.
        for engine, size, horizon in CASES:
            seconds, peak = pool.submit(measure, engine, size, horizon).result()
            peaks.append(peak)
            print(f"| {engine} | {size} x {size} | {horizon:,} | {seconds:.2f} | {peak:.0f} |", flush=True)
    return max(peaks) > LIMIT_MB


if __name__ == "__main__":
    sys.exit(main())
