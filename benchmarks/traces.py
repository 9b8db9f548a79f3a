"""`boundcheck run` on traces of distinct rounds with 6 resources, from file to answer. Prints Markdown.

Each figure is the processor time of a fresh process. Exits with 1 if a target is missed. `--quick` leaves out
the million rounds, and `--patient` lets HiGHS finish, where it is otherwise stopped once it has lost.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

RESOURCES, ACTIONS = 6, 3
ROUNDS, MANY_ROUNDS = 100_000, 1_000_000
MOST_IMPORTS, LEAST_SPEEDUP, WIDEST_GAP, MOST_GROWTH, MOST_MB = 30, 5, 1e-3, 12, 1000
#: What each resource has for a round, in its own units. The jobs would use about twice as much.
SUPPLY = (2, 30, 250, 2500, 20_000, 300_000)


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str


def write_trace(path: Path, rounds: int) -> None:
    """Jobs that pay more, on the whole, the more they use; resources of six orders of magnitude."""
    random = np.random.default_rng(0)
    row = "%d,job,%.2f" + ",%.1f" * RESOURCES + "\n"
    with path.open("w") as file:
        file.write("round,action,reward," + ",".join(f"r{i}" for i in range(RESOURCES)) + "\n")
        for first in range(0, rounds, 10_000):
            shares = random.random((10_000 * ACTIONS, RESOURCES))
            rewards = 70 * shares.mean(axis=1) + 30 * random.random(len(shares))
            numbers = np.arange(len(shares)) // ACTIONS + first + 1
            table = np.column_stack([numbers, rewards, shares * 10.0 ** np.arange(1, RESOURCES + 1)])
            file.write(row * len(table) % tuple(table.ravel().tolist()))


def measure(*words: str) -> Measured:
    # An installed package has its bytecode, so a checkout may keep its own.
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    with subprocess.Popen(
        [sys.executable, *words], stdout=subprocess.PIPE, text=True, env=variables
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, output
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(usage.ru_utime + usage.ru_stime, megabytes, output)


def run(path: Path, rounds: int) -> tuple[Measured, float]:
    """The measurement, and the width of the enclosure of OPT as a share of it."""
    write_trace(path, rounds)
    budgets = ",".join(str(amount * rounds) for amount in SUPPLY)
    measured = measure("-m", "boundcheck", "run", str(path), "--budgets", budgets, "--format", "json")
    result = json.loads(measured.output)
    assert result["T"] == rounds and result["exact"]
    return measured, 1 - result["opt"]["lower"] / result["opt"]["upper"]


def highs_seconds(path: Path, method: str, limit: float) -> float | None:
    """HiGHS's time on the whole relaxation, without reading or building it; None if it passes `limit`."""
    words = [sys.executable, __file__, "--highs", str(path), method, str(limit)]
    done = subprocess.run(words, stdout=subprocess.PIPE, text=True)
    assert done.returncode in (0, -signal.SIGPROF)
    return float(done.stdout) if done.returncode == 0 else None


def solve_with_highs(path: Path, method: str, limit: float) -> None:
    """HiGHS can overrun its own time limit by minutes, so a timer ends the process."""
    from scipy import sparse
    from scipy.optimize import linprog

    from adversaries.model import traces

    budgets = [Fraction(amount * ROUNDS) for amount in SUPPLY]
    trace = traces.parse(path.read_text(), path, traces.Supply(budgets=budgets, own_units=True))
    rewards, usage = trace.menus.in_floats()
    members = sparse.csr_array((np.ones(len(rewards)), np.arange(len(rewards)), trace.menus.starts))
    capacity, start = np.full(RESOURCES, float(trace.rho * ROUNDS)), time.process_time()
    signal.setitimer(signal.ITIMER_PROF, limit)
    found = linprog(
        -rewards, sparse.csr_array(usage), capacity, members, np.bincount(trace.order), method=method
    )
    assert found.status == 0
    print(time.process_time() - start)


def main() -> int:
    imports = min(measure("-c", "import sympy, z3").seconds for _ in range(3))
    rows: list[tuple[str, str, str, bool]] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        run(path, 10_000)  # Fills the caches.
        ours, gap = run(path, ROUNDS)
        title, ratio = f"{ROUNDS:,} rounds", ours.seconds / imports
        times = f"{ours.seconds:.1f} s / {imports:.2f} s = {ratio:.1f}"
        rows.append(
            (f"{title}, against `import sympy, z3`", times, f"<= {MOST_IMPORTS}", ratio <= MOST_IMPORTS)
        )
        rows.append((f"{title}, width of OPT", f"{gap:.4%}", f"<= {WIDEST_GAP:.1%}", gap <= WIDEST_GAP))
        limit = 3600 if "--patient" in sys.argv else (LEAST_SPEEDUP + 0.1) * ours.seconds
        for method, name in (("highs-ipm", "interior point"), ("highs-ds", "simplex")):
            finished = highs_seconds(path, method, limit)
            seconds = finished or limit
            ratio = seconds / ours.seconds
            times = f"{'' if finished else 'over '}{seconds:.1f} s / {ours.seconds:.1f} s = {ratio:.1f}"
            rows.append(
                (f"HiGHS ({name}) against that", times, f">= {LEAST_SPEEDUP}", ratio >= LEAST_SPEEDUP)
            )
        if "--quick" not in sys.argv:
            many, gap = run(path, MANY_ROUNDS)
            title, ratio = f"{MANY_ROUNDS:,} rounds", many.seconds / ours.seconds
            times = f"{many.seconds:.1f} s / {ours.seconds:.1f} s = {ratio:.1f}"
            rows.append((f"{title}, against {ROUNDS:,}", times, f"<= {MOST_GROWTH}", ratio <= MOST_GROWTH))
            rows.append((f"{title}, memory", f"{many.megabytes:.0f} MB", "< 1 GB", many.megabytes < MOST_MB))
            rows.append((f"{title}, width of OPT", f"{gap:.4%}", f"<= {WIDEST_GAP:.1%}", gap <= WIDEST_GAP))
    print("| Figure | Measured | Target | Met |\n|---|--:|--:|---|")
    for *cells, met in rows:
        print(f"| {' | '.join(map(str, cells))} | {'yes' if met else 'NO'} |")
    return 0 if all(row[3] for row in rows) else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--highs"]:
        solve_with_highs(Path(sys.argv[2]), sys.argv[3], float(sys.argv[4]))
    else:
        sys.exit(main())
