"""Hypothesis as an optimiser: climb with `target()`, then shrink the best example.

Shrinking a mere violation would lead to a tiny one, so the failure here is "nearly the worst seen".
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import hypothesis
import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, strategies
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.database import InMemoryExampleDatabase

from adversaries.search.allowance import Allowance

Example = TypeVar("Example")

BATCH = 400
"""Hypothesis starts to climb halfway through a run, so a long hunt is many runs that share their best."""
SHRINKING_SHARE = 0.2
SHRINKING_LOSS = 0.01


class _Spent(BaseException):
    """Not an `Exception`, so that hypothesis stops rather than treats it as a failure."""


class _NearlyWorst(Exception):
    """The failure that hypothesis shrinks."""


def hunt(
    examples: strategies.SearchStrategy[Example],
    score: Callable[[Example], float],
    allowance: Allowance,
    random: np.random.Generator,
    *,
    cost: int,
) -> tuple[Example, float]:
    """A simple example with a high score. Each one scored takes `cost` evaluations of the allowance.

    For a seed to fix the result, `examples` must draw no integer beyond 99 and no float or text: hypothesis
    mixes those with constants from whichever modules happen to be loaded.
    """
    kept: list[tuple[Example, float]] = []
    part = allowance.part(1 - SHRINKING_SHARE)
    goal: float | None = None

    def visit(example: Example) -> None:
        if kept and part.exhausted:
            raise _Spent
        value = score(example)
        if kept:  # Hypothesis loads its tables after the first example; the clock starts after that.
            part.spend(cost)
        hypothesis.target(value)
        if goal is None and (not kept or value > kept[0][1]):
            kept[:] = [(example, value)]
        elif goal is not None and value >= goal:
            if len(repr(example)) <= len(repr(kept[0][0])):
                kept[:] = [(example, value)]
            raise _NearlyWorst

    database = InMemoryExampleDatabase()

    def run(count: int, *phases: Phase) -> None:
        options = hypothesis.settings(
            database=database,
            derandomize=False,
            deadline=None,
            max_examples=count,
            phases=phases,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        # A seed switches the database off, so the settings go on after it.
        seeded = hypothesis.seed(int(random.integers(2**32)))(hypothesis.given(examples)(visit))
        with _home(), contextlib.suppress(_Spent, _NearlyWorst):
            options(seeded)()

    while not (kept and part.exhausted):
        before = part.spent
        run(int(min(BATCH, max(8, part.room / cost))), Phase.reuse, Phase.generate, Phase.target)
        if part.spent == before:
            break
    part, goal = allowance.part(1), kept[0][1] - SHRINKING_LOSS * abs(kept[0][1])
    run(BATCH, Phase.reuse, Phase.shrink)
    return kept[0]


@contextlib.contextmanager
def _home() -> Iterator[None]:
    """Keep hypothesis's caches out of the user's working folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    set_hypothesis_home_dir(
        os.environ.get("HYPOTHESIS_STORAGE_DIRECTORY") or cache / "boundcheck" / "hypothesis"
    )
    try:
        yield
    finally:
        set_hypothesis_home_dir(None)
