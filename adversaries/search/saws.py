"""Adversaries against alpha-regret: saw the duals up and down, then run one resource out.

An active round loses at most -<lambda, b - rho>, and loses just that while the duals are small and the move
is not cheaper than void. Over a cycle this adds up to eta/2 times the squared moves. Two kinds of resource
share the work:

- an *anchor* saws above zero and wastes no budget, so it can still be run out at the end; its dual also
  keeps the deep moves of the others from being cheaper than void;
- a *cutter* rises from zero and is replenished through the floor, where the projection hides part of the move.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from adversaries.search import loops
from adversaries.search.problem import Problem
from adversaries.search.tape import MAX_TAPE_ENTRIES, Floats, Lattice, Tape, cost_of
from adversaries.search.tuner import Knob, Settings

LONGEST_CYCLE = 256
SHORT_ENDGAME = 200
"""Sawing on through a longer endgame would add many requests to the witness, and next to no regret."""


class Saws:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.lattice = lattice = Lattice.of(problem)
        self.sizes = np.ones(problem.resources)
        self.up = max(1.0, lattice.up)
        #: The dual, in lattice steps, at which the costliest action is refused even at reward 1.
        self.saturation = lattice.unit / float(problem.eta * (1 + problem.beta))
        slowest = (self.up + lattice.down) / min(self.up, lattice.void)
        self.longest = min(LONGEST_CYCLE, max(16, math.ceil(2 * slowest)))
        m = problem.resources
        self.limit = MAX_TAPE_ENTRIES // m
        self.cost = cost_of(min(problem.horizon, self.limit, self._endgame(1, 0)[0]), m)
        self.knobs = (
            Knob("peak", 0, 3),
            Knob("descent", 0, 1.2),
            Knob("height", 0, math.log1p(4 * m * lattice.unit / lattice.void)),
            Knob("anchors", 0, m, whole=True),
            Knob("period", 2, self.longest, whole=True),
            Knob("rise", 1, min(LONGEST_CYCLE // 4, math.ceil(2 * lattice.down / self.up)), whole=True),
            Knob("linger", 0, min(LONGEST_CYCLE // 4, math.ceil(2 * self.up / lattice.void)), whole=True),
            Knob("cutters", 0, m, whole=True),
            Knob("depth", 0, 1),
            Knob("dive", 0, 1),
            Knob("reach", 0, 1),
            Knob("stagger", 0, 1, whole=True),
            Knob("sink", 0, 0 if problem.variant.projects else 2),
        )

    def starts(self) -> Iterator[Settings]:
        problem, lattice, m = self.problem, self.lattice, self.problem.resources
        replenished = float(problem.beta / problem.margin)
        base = {
            "peak": 1 + replenished / 2,
            "descent": float(replenished > 0),
            "dive": 0,
            "sink": 0,
            "anchors": m,
            "period": self._best_period(1),
            "depth": 1,
            "height": 0,
            "stagger": 1,
            "cutters": m,
            "rise": 1,
            "linger": 0,
            "reach": 1,
        }
        if not problem.variant.projects:
            yield base | {"sink": 1, "peak": 0}
        if not problem.variant.freezes:
            yield from (base | {"peak": peak, "descent": 0} for peak in (1, 0.5, 0.25, 2))
        yield base | {"height": math.log(2) * (m > 1)}
        yield base | {"anchors": 0, "peak": 0}
        yield base
        yield base | {"depth": 0, "period": self._best_period(0)}
        # Over a tooth of n rises and one fall a cutter gains, per round and in units of eta:
        rises = np.arange(1, min(LONGEST_CYCLE // 4, lattice.down // self.up) + 1)
        gains = rises / (rises + 1) * (lattice.down - (rises - 1) * self.up / 2)
        best_rise = int(rises[gains.argmax()])
        for anchors, rise in product(range(min(m, 4)), sorted({best_rise, 1}, reverse=True)):
            if not anchors:
                yield base | {"anchors": 0, "rise": rise, "peak": 0, "linger": rise == 1}
                continue
            # The height at which the anchors' duals outweigh the fall of the cutters.
            lift = (m - anchors) * self.up * (lattice.down - lattice.void) / lattice.unit / lattice.void / 2
            for depth, height in product((1, 0), (lift / anchors, 0)):
                shape = {"depth": depth, "period": self._best_period(depth), "height": math.log1p(height)}
                yield base | shape | {"anchors": anchors, "rise": rise}
        yield base | {"anchors": 0, "peak": 0, "linger": self.up // lattice.void}
        yield from (base | {"height": math.log(2), "reach": reach} for reach in (0.5, 0.2))

    def score(self, settings: Settings) -> float:
        return self._play(settings, 0)[0]

    def record(self, settings: Settings) -> Tape:
        return self._play(settings, self._play(settings, 0)[1])[2]

    def describe(self, settings: Settings) -> str:
        anchors, cutters = self._counts(settings)
        parts = [f"{anchors} above zero"] * (anchors > 0) + [f"{cutters} against the floor"] * (cutters > 0)
        words = f"saws the duals ({', '.join(parts)})" if parts else "leaves the duals at zero"
        if forced := int(self._forced_rounds(self.record(settings))):
            words += f", and runs a resource out so that {forced:,} rich rounds are forced"
        return words

    @staticmethod
    def _forced_rounds(tape: Tape) -> float:
        skipped = sum((times - 1) * tape.forced[start:stop].sum() for start, stop, times in tape.loops())
        return float(tape.forced.sum() + skipped)

    def _play(self, settings: Settings, rows: int) -> tuple[float, int, Tape]:
        lattice, horizon = self.lattice, self.problem.horizon
        endgame, descent = self._endgame(settings["peak"], settings["descent"])
        tape = Tape.blank(lattice, self.sizes, rows)
        value, rows = loops.saw(
            lattice,
            self._targets(settings),
            horizon - round(endgame),
            horizon - round(descent),
            self._fall(settings["dive"]),
            endgame <= SHORT_ENDGAME,
            self.limit,
            tape.rows,
        )
        return value, rows, tape

    def _endgame(self, peak: float, descent: float) -> tuple[float, float]:
        """The rounds of the whole endgame, and of the descent that ends it.

        A dual of `peak` is an overspend that the rest of the horizon must make up: at rho in each round that
        moves the duals, and at rho + beta in each forced round that does not.
        """
        lattice, height = self.lattice, peak * self.saturation
        falling = descent * height / lattice.void
        repaid = lattice.void if lattice.freezes else max(lattice.rho, 1e-9)
        rounds = height / self.up + max(0, height - lattice.rho * falling) / repaid + falling
        longest = min(lattice.horizon, self.limit * 3 // 4)
        return (rounds, falling) if rounds <= longest else (longest, falling * longest / rounds)

    def _fall(self, depth: float) -> float:
        """A downward move between that of void and the deepest."""
        return float(round(self.lattice.void + depth * (self.lattice.down - self.lattice.void)))

    def _counts(self, settings: Settings) -> tuple[int, int]:
        anchors = int(settings["anchors"])
        return anchors, min(int(settings["cutters"]), self.problem.resources - anchors)

    def _best_period(self, depth: float) -> int:
        """The shortest period whose full rises and falls nearly cancel."""
        share = self.up / (self.up + self._fall(depth))
        periods = np.arange(2, self.longest + 1)
        falls = np.clip(np.round(share * periods), 1, periods - 1)
        return int(periods[np.argmin(np.abs(falls / periods - share) + 1e-9 * periods)])

    def _targets(self, settings: Settings) -> Floats:
        """Where each dual should be after each round of the cycle."""
        lattice = self.lattice
        anchors, cutters = self._counts(settings)
        rise, linger = int(settings["rise"]), int(settings["linger"])
        tooth = rise + linger + 1 if cutters else 1
        period = int(settings["period"]) if anchors else 1
        if math.lcm(period, tooth) > LONGEST_CYCLE // 4:
            period = max(1, round(period / tooth)) * tooth
        rounds = np.arange(math.lcm(period, tooth))[:, None]
        below = -math.inf if self.problem.variant.projects else 0.0
        targets = np.full((len(rounds), self.problem.resources), below)
        if anchors:
            targets[:, :anchors] = self._anchor_cycle(settings, anchors, period)[rounds[:, 0] % period]
        if cutters:
            path = np.cumsum([lattice.up] * rise + [-lattice.void] * linger + [below])
            path[-1] = below
            offsets = np.arange(cutters) * tooth // cutters * int(settings["stagger"])
            targets[:, anchors : anchors + cutters] = path[(rounds + offsets) % tooth]
        return targets

    def _anchor_cycle(self, settings: Settings, anchors: int, period: int) -> Floats:
        """Full rises and falls, spread evenly and out of step, trimmed just enough to close the cycle."""
        up = max(1, round(self.up * settings["reach"]))
        down = max(1, round(self._fall(settings["depth"]) * settings["reach"]))
        falls = min(period - 1, max(1, round(period * up / (up + down))))
        clock = (np.arange(period + 1)[:, None] * falls + np.arange(anchors) * period // anchors) // period
        falling = np.diff(clock, axis=0) > 0
        moves = np.where(falling, -down, up).astype(float)
        excess = (period - falls) * up - falls * down
        trimmed = np.where(falling == (excess < 0), np.abs(moves), 0)
        path = np.cumsum(moves, axis=0) - np.sign(excess) * np.minimum(
            np.cumsum(trimmed, axis=0), abs(excess)
        )
        height = math.expm1(settings["height"]) * self.lattice.unit - settings["sink"] * self.saturation
        # Staying a step above zero keeps the half step that `loops` takes off the first round.
        cycle: Floats = path - path.min(axis=0) + round(height) + 1
        return cycle
