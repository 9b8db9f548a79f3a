"""Adversaries against alpha-regret: saw the duals up and down, then run one resource out.

An active round loses at most -<lambda, b - rho>, and loses just that while the duals are small and the move
is not cheaper than void. Over a cycle this adds up to eta/2 times the squared moves. Two kinds of resource
share the work:

- an *anchor* saws above zero and wastes no budget, so it can still be run out at the end; its dual also
  keeps the deep moves of the others from being cheaper than void;
- a *cutter* rises from zero and is replenished through the floor, where the projection hides the rest.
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
SETTLING_CYCLES = 300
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
        self.cost = cost_of(0, m)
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
        )

    def starts(self) -> Iterator[Settings]:
        problem, m = self.problem, self.problem.resources
        # Replenishment makes it worth bringing the dual down again after the last forced round.
        replenished = float(problem.beta / problem.margin)
        base: dict[str, float] = {knob.name: 0 for knob in self.knobs}
        base |= {"peak": 1 + replenished / 2, "descent": math.sqrt(replenished), "reach": 1, "stagger": 1}
        base |= {"anchors": m, "cutters": m, "rise": 1} | self._anchors(depth=1, height=min(1, m - 1))
        yield base
        yield base | {"descent": 0}
        rises = self._rises()
        floor = base | {"anchors": 0, "peak": 0}
        yield from (floor | {"rise": rise} for rise in rises)
        # When one rise prices out every reward, each slow round on the way down loses as much as any can.
        slowest = self.up // self.lattice.void
        yield from (floor | {"linger": slowest * part} for part in (1, 0.75, 0.5, 0.25))
        # A shallower fall is not cheaper than void if the other anchors stand high enough.
        for depth, height in product((1, 0.85, 0.6, 0), (0, 2, 8) if m > 1 else (0,)):
            yield base | self._anchors(depth, height)
        for rise in rises:
            yield from (base | {"period": period} for period in (rise + 1, 2 * rise + 1))
        for anchors, rise in product(range(1, min(m, 4)), rises[:2]):
            # About the height at which the anchors' duals outweigh the fall of the cutters.
            lift = (m - anchors) / anchors * float((1 - problem.rho) * (1 - problem.beta) / problem.margin)
            for depth, part in product((1, 0), (0.5, 0.15, 0)):
                yield base | self._anchors(depth, part * lift) | {"anchors": anchors, "rise": rise}
            in_step = {"anchors": anchors, "rise": rise, "period": rise + 1}
            yield from (base | self._anchors(0.85, height) | in_step for height in (1, 2))
        yield from (base | {"reach": reach} for reach in (0.5, 0.2))

    def _anchors(self, depth: float, height: float) -> dict[str, float]:
        return {"depth": depth, "period": self._best_period(depth), "height": math.log1p(height)}

    def _rises(self) -> list[int]:
        """Numbers of rises before a cutter falls, starting with the one that gains most in a round."""
        most = max(1, min(LONGEST_CYCLE // 4, int(self.lattice.down // self.up)))
        best = max(
            range(1, most + 1), key=lambda n: n / (n + 1) * (self.lattice.down - (n - 1) * self.up / 2)
        )
        return list(dict.fromkeys([best, 1, (best + 1) // 2, most]))

    def score(self, settings: Settings) -> float:
        return self.follow(self._targets(settings), settings)[0]

    def record(self, settings: Settings) -> Tape:
        return self.record_cycle(self._targets(settings), settings)

    def record_cycle(self, targets: Floats, endgame: Settings) -> Tape:
        return self.follow(targets, endgame, self.follow(targets, endgame)[1])[2]

    def describe(self, settings: Settings) -> str:
        anchors, cutters = self._counts(settings)
        counts = {"above zero": anchors, "against the floor": cutters}
        parts = [f"{count} {where}" for where, count in counts.items() if count]
        words = f"saws the duals ({', '.join(parts)})" if parts else "leaves the duals at zero"
        if forced := int(self._forced_rounds(self.record(settings))):
            words += f", and runs a resource out so that {forced:,} rich rounds are forced"
        return words

    @staticmethod
    def _forced_rounds(tape: Tape) -> float:
        skipped = sum((times - 1) * tape.forced[start:stop].sum() for start, stop, times in tape.loops())
        return float(tape.forced.sum() + skipped)

    def follow(self, targets: Floats, settings: Settings, rows: int = 0) -> tuple[float, int, Tape]:
        """Play any cycle of duals, with the endgame of `settings`: its regret, rows needed, and tape."""
        lattice, horizon = self.lattice, self.problem.horizon
        endgame, descent = self._endgame(settings["peak"], settings["descent"])
        # A cycle that has not settled by then never will, and is dropped for idle rounds.
        farthest = np.abs(targets[np.isfinite(targets)]).max(initial=0) + 2 * lattice.unit
        settling = SETTLING_CYCLES * len(targets) + 2 * farthest / min(self.up, max(1, lattice.rho))
        tape = Tape.blank(lattice, self.sizes, rows)
        plan = loops.Endgame(
            ramp=horizon - round(endgame),
            descent=horizon - round(descent),
            dive=self._fall(settings["dive"]),
            busy=bool(endgame <= SHORT_ENDGAME),
        )
        value, rows = loops.saw(lattice, targets, plan, int(min(self.limit, settling + endgame)), tape.rows)
        self.cost = cost_of(rows, self.problem.resources)
        return value, rows, tape

    def _endgame(self, peak: float, descent: float) -> tuple[float, float]:
        """The rounds of the whole endgame, and of the descent that ends it.

        A dual of `peak` is an overspend that the rest of the horizon must make up: at rho in each round that
        moves the duals, and at rho + beta in each forced round that does not.
        """
        lattice, height = self.lattice, peak * self.saturation
        falling = descent * height / lattice.void
        rounds = height / self.up + max(0, height - lattice.rho * falling) / lattice.void + falling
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
        falling = self.up / (self.up + self._fall(depth))
        periods = np.arange(2, self.longest + 1)
        falls = np.clip(np.round(falling * periods), 1, periods - 1)
        return int(periods[np.argmin(np.abs(falls / periods - falling) + 1e-9 * periods)])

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
        below = -math.inf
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
        height = math.expm1(settings["height"]) * self.lattice.unit
        # Staying a step above zero keeps the half step that `loops` takes off the first round.
        cycle: Floats = path - path.min(axis=0) + round(height) + 1
        return cycle
