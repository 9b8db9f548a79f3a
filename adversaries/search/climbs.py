"""Adversaries against the dual norm and the budget: pay the algorithm to consume.

A reward of 1 buys any move with <lambda, b + beta> <= 1. One dual alone can so be led to 1/(rho + beta).
Replenishing it then pays for raising several cheaper ones, and replenishing those for raising more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from adversaries.search import loops
from adversaries.search.problem import Problem
from adversaries.search.tape import MAX_TAPE_ENTRIES, Floats, Lattice, Tape, cost_of
from adversaries.search.tuner import Knob, Settings

MOST_GROUPS = 7
TIME_CONSTANTS = 6
"""A lone dual nears its limit exponentially; this many time constants leave about a quarter of a percent."""


class Climbs:
    """Raise one group of resources after another."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lattice = Lattice.of(problem)
        self.later = range(1, min(problem.resources, MOST_GROUPS))
        self.limit = MAX_TAPE_ENTRIES // 4
        self.longest = min(problem.horizon, self.limit * 3 // 4, _climbing_time(problem))
        self.cost = cost_of(self.longest, 1 + len(self.later))
        self.knobs = (
            *(Knob(f"size {j}", 0, 1) for j in self.later[:-1]),
            *(Knob(f"cue {j}", 0, 1) for j in self.later[:-1]),
            Knob("alone", 0, 1),
            Knob("opening", 0, 1),
            Knob("heat", 0, min(1, problem.resources - 1), whole=True),
        )

    def starts(self) -> Iterator[Settings]:
        hurried = self.problem.horizon < 2 * self.longest
        for alone in (0.9, 0.6, 0.3, 0) if hurried else (1, 0):
            for stages in range(len(self.later), 0, -1) or (1,):
                for cue in (0.5, 0.25, 1):
                    yield {
                        **{f"size {j}": j / stages for j in self.later},
                        **{f"cue {j}": cue**j for j in self.later},
                        "alone": alone,
                        "opening": 1,
                        "heat": 1 if self.problem.beta < 1 else 0,
                    }
                    if stages == 1 or not alone:
                        break
                if not alone:
                    break

    def score(self, settings: Settings) -> float:
        return self._play(settings, 0)[0] * float(self.problem.eta) / self.lattice.unit

    def record(self, settings: Settings) -> Tape:
        return self._play(settings, self._play(settings, 0)[1])[2]

    def describe(self, settings: Settings) -> str:
        sizes = self._groups(settings)[0]
        if len(sizes) == 1:
            return "pays the algorithm to consume for as long as a reward of 1 can"
        groups = ", ".join(str(int(size)) for size in sizes)
        return f"raises the duals in groups of {groups}, replenishing the earlier groups to pay for the later"

    def _groups(self, settings: Settings) -> tuple[Floats, Floats]:
        """Sizes and cues. A size knob places the end of its group on a logarithmic scale from 1 to m."""
        m = self.problem.resources
        cues = {round(m ** settings[f"size {j}"]): settings[f"cue {j}"] for j in self.later[:-1]}
        ends = sorted({1, m, *cues})
        return np.diff([0.0, *ends]), np.array([cues.get(end, 0.0) for end in ends], dtype=float)

    def _play(self, settings: Settings, rows: int) -> tuple[float, int, Tape]:
        lattice = self.lattice
        sizes, cues = self._groups(settings)
        tape = Tape.blank(lattice, sizes, rows)
        # Time to spare banks budget. It cannot while rounds are forced, but those bank just as much.
        wait = max(0, self.problem.horizon - 8 * self.longest)
        alone, opening = (
            round(settings["alone"] * self.longest),
            float(round(settings["opening"] * lattice.up)),
        )
        plan = loops.Climb(wait, alone, opening, heat=settings["heat"] > 0, overdraw=False, limit=self.limit)
        value, rows = loops.climb(lattice, sizes, cues, plan, tape.rows)
        return value, rows, tape


class Drains:
    """Spend exactly rho a round, which leaves the duals at zero, and overspend one resource at the end."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lattice = Lattice.of(problem)
        self.sizes = np.array([size for size in (1, problem.resources - 1) if size], dtype=float)
        # Waiting any longer would bring the budget under the guard.
        self.shortest = min(problem.horizon, math.ceil(1 / problem.rho))
        self.longest = min(problem.horizon - self.shortest, MAX_TAPE_ENTRIES // 8, _climbing_time(problem))
        self.cost = cost_of(self.longest, len(self.sizes))
        self.knobs = (
            Knob("length", 0, math.log1p(self.longest)),
            Knob("opening", 0, 1),
            Knob("heat", 0, min(1, problem.resources - 1), whole=True),
        )

    def starts(self) -> Iterator[Settings]:
        for rounds in (self.longest, 1, 2, 0, 4, math.ceil(1 / (1 - self.problem.rho)) + 1):
            for heat in range(min(2, self.problem.resources)):
                yield {"length": math.log1p(rounds), "opening": 1, "heat": heat}

    def score(self, settings: Settings) -> float:
        return self._play(settings, 0)[0] / self.lattice.unit

    def record(self, settings: Settings) -> Tape:
        return self._play(settings, self._play(settings, 0)[1])[2]

    def describe(self, settings: Settings) -> str:
        return f"keeps the duals at zero, and overspends in the last {self._rounds(settings):,} rounds"

    def _rounds(self, settings: Settings) -> int:
        return self.shortest + round(math.expm1(settings["length"]))

    def _play(self, settings: Settings, rows: int) -> tuple[float, int, Tape]:
        lattice, rounds = self.lattice, self._rounds(settings)
        tape = Tape.blank(lattice, self.sizes, rows)
        wait, opening = self.problem.horizon - rounds, float(round(settings["opening"] * lattice.up))
        heat, limit = settings["heat"] > 0, MAX_TAPE_ENTRIES // 4
        plan = loops.Climb(wait, rounds, opening, heat=heat, overdraw=True, limit=limit)
        value, rows = loops.climb(lattice, self.sizes, self.sizes, plan, tape.rows)
        return value, rows, tape


def _climbing_time(problem: Problem) -> int:
    """Rounds in which a lone dual gets close to 1/(rho + beta): at full speed, then as rewards allow."""
    at_full_speed = 1 / ((1 - problem.rho) * (1 + problem.beta))
    return math.ceil((at_full_speed + TIME_CONSTANTS / problem.margin**2) / problem.eta) + 4
