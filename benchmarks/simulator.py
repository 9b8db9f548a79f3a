"""The compiled loops beside a NumPy loop and plain C loops, on the same inputs. Prints two Markdown tables.

The first is for the tuned loop of Algorithm 1, the second for a loop that is compiled from an edited program.

The contenders take turns, each keeps its best time, and all must agree on the run's figures.
Exits with 1 if a ratio is below its target. Needs a C compiler (`cc`, or $CC).
"""

from __future__ import annotations

import ctypes
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from adversaries.algorithms import simulator
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.builtin import ALGORITHM_1

SHAPES = ((4, 4), (2, 1), (16, 16))
HORIZON, NUMPY_HORIZON, TRACE_HORIZON = 10**6, 10**4, 10**5
REQUESTS, TURNS, BATCH = 64, 5, 32
RHO, BETA = 0.25, 0.25
TARGETS = {"NumPy": 200.0, "C": 1.0, "two cores": 1.7}
EDITED = Algorithm.parse(
    [
        "momentum[i] = 0",
        *ALGORITHM_1.lines[:-1],
        "        momentum[i] = momentum[i] / 2 + use(action, i) - budget[i] / (T - t + 1)",
        "        dual[i] = max(min(dual[i] + eta * momentum[i], 2), 0)",
    ]
)

Results = tuple[float, ...]


@dataclass(frozen=True)
class Input:
    rewards: NDArray[np.float64]
    consumption: NDArray[np.float64]
    sequence: NDArray[np.int64]

    @property
    def eta(self) -> float:
        return 1 / ((RHO + BETA) * math.sqrt(len(self.sequence)))

    def packed(self, algorithm: Algorithm = ALGORITHM_1) -> simulator.Packed:
        return simulator.pack_arrays(
            self.rewards,
            self.consumption,
            self.sequence,
            rho=RHO,
            beta=BETA,
            eta=self.eta,
            algorithm=algorithm,
        )


def make_input(actions: int, resources: int, order: str) -> Input:
    """Uniform random menus, on which the budgets bind."""
    random = np.random.default_rng(0)
    requests = TRACE_HORIZON if order == "all distinct" else REQUESTS
    rewards = random.random((requests, actions))
    consumption = random.uniform(-BETA, 1, (requests, actions, resources))
    rewards[:, 0], consumption[:, 0] = 0, -BETA
    sequences = {
        "random": random.integers(0, requests, HORIZON),
        "cyclic": np.arange(HORIZON) % requests,
        "all distinct": np.arange(requests),
    }
    return Input(rewards, consumption, sequences[order])


def numpy_loop(given: Input) -> Results:
    """One round at a time on small arrays, as research code does it."""
    eta, resources = given.eta, given.consumption.shape[2]
    duals, budgets = np.zeros(resources), np.full(resources, RHO * len(given.sequence))
    reward = opt_adv = max_norm = 0.0
    forced_rounds, min_budget = 0, budgets[0]
    lowest = min_budget
    for request in given.sequence:
        f, b = given.rewards[request], given.consumption[request]
        choice = 0
        if lowest < 1:
            forced_rounds += 1
        else:
            choice = int(np.argmax(f - b @ duals))
            duals = np.maximum(duals + eta * (b[choice] - RHO), 0)
        budgets -= b[choice]
        lowest = budgets.min()
        reward, opt_adv = reward + f[choice], opt_adv + f.max()
        max_norm, min_budget = max(max_norm, duals.sum()), min(min_budget, lowest)
    return reward, forced_rounds, max_norm, min_budget, opt_adv


def compile_c(folder: Path, *flags: str) -> Callable[[Input], Results]:
    library = folder / f"loop{''.join(flags)}.so"
    source = Path(__file__).with_suffix(".c")
    subprocess.run(
        [os.environ.get("CC", "cc"), *flags, "-shared", "-fPIC", "-o", library, source], check=True
    )
    run = ctypes.CDLL(str(library)).run
    run.argtypes = [*[ctypes.c_int64] * 3, *[ctypes.c_void_p] * 3, *[ctypes.c_double] * 2, ctypes.c_void_p]

    def c_loop(given: Input) -> Results:
        figures = np.zeros(5)
        arrays = (array.ctypes.data for array in (given.sequence, given.rewards, given.consumption))
        run(len(given.sequence), *given.consumption.shape[1:], *arrays, RHO, given.eta, figures.ctypes.data)
        return tuple(figures)

    return c_loop


def compiled(packed: simulator.Packed) -> Results:
    run = simulator.run(packed)
    return run.reward, run.forced_rounds, run.max_dual_l1, run.min_budget, run.opt_adv


def best_times(*contenders: Callable[[], object], clock: Callable[[], float]) -> list[float]:
    times = [math.inf] * len(contenders)
    for _ in range(TURNS):
        for index, contender in enumerate(contenders):
            start = clock()
            contender()
            times[index] = min(times[index], clock() - start)
    return times


def measure(
    given: Input, plain: Callable[[Input], Results], native: Callable[[Input], Results]
) -> list[float]:
    """Nanoseconds a round, then the tuned loop's ratios to NumPy, C, native C and itself on one core."""
    packed, short = given.packed(), replace(given, sequence=given.sequence[:NUMPY_HORIZON])
    np.testing.assert_allclose(compiled(short.packed()), numpy_loop(short), rtol=1e-6)
    for loop in (plain, native):
        np.testing.assert_allclose(compiled(packed), loop(given), rtol=1e-6)
    ours, in_numpy, in_c, in_native_c = best_times(
        lambda: compiled(packed),
        lambda: numpy_loop(short),
        lambda: plain(given),
        lambda: native(given),
        clock=time.process_time,
    )
    one, two = best_times(
        lambda: simulator.run_many([packed] * BATCH, jobs=1),
        lambda: simulator.run_many([packed] * BATCH, jobs=2),
        clock=time.perf_counter,
    )
    rounds = len(given.sequence)
    in_numpy *= rounds / len(short.sequence)
    return [ours / rounds * 1e9, in_numpy / ours, in_c / ours, in_native_c / ours, one / two]


def edited_table(cases: list[tuple[tuple[int, int], str]], folder: Path) -> list[str]:
    """Prints the table for the edited algorithm, and returns the targets that it misses."""
    plain, native = (
        compile_c(folder, "-O3", "-DEDITED"),
        compile_c(folder, "-O3", "-DEDITED", "-march=native"),
    )
    print("\n| Edited algorithm: actions x resources | Requests | ns a round | vs C | vs native C |")
    print("|---|---|--:|--:|--:|")
    missed = []
    for (actions, resources), order in cases:
        given = make_input(actions, resources, order)
        packed = given.packed(EDITED)
        np.testing.assert_allclose(compiled(packed), plain(given), rtol=1e-6)
        contenders = partial(compiled, packed), partial(plain, given), partial(native, given)
        ours, in_c, in_native_c = best_times(*contenders, clock=time.process_time)
        name, each = f"{actions} x {resources} | {order}", ours / len(given.sequence) * 1e9
        print(f"| {name} | {each:.1f} | {in_c / ours:.2f} | {in_native_c / ours:.2f} |", flush=True)
        if in_c / ours < TARGETS["C"]:
            missed.append(f"edited, {name}: C is below {TARGETS['C']:g}")
    return missed


def main() -> int:
    cases = [(shape, order) for shape in SHAPES for order in ("random", "cyclic")] + [
        (SHAPES[0], "all distinct")
    ]
    missed = []
    print("| Actions x resources | Requests | ns a round | vs NumPy | vs C | vs native C | Two cores |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        loops = compile_c(Path(folder), "-O3"), compile_c(Path(folder), "-O3", "-march=native")
        for (actions, resources), order in cases:
            each, numpy, c, native, cores = measure(make_input(actions, resources, order), *loops)
            name = f"{actions} x {resources} | {order}"
            print(f"| {name} | {each:.1f} | {numpy:.0f} | {c:.1f} | {native:.1f} | {cores:.2f} |", flush=True)
            ratios = zip(TARGETS.items(), (numpy, c, cores), strict=True)
            missed += [
                f"{name}: {what} is below {target:g}" for (what, target), ratio in ratios if ratio < target
            ]
        missed += edited_table(cases, Path(folder))
    print(*missed, sep="\n", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
