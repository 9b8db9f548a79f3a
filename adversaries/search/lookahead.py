"""Adversaries that know only the model, and learn an algorithm's prices by trying requests on a copy of it.

A plan says what the algorithm is to be paid to consume. It has an opening at full consumption, a long middle
that cycles between a high and a low consumption, and three closing phases in which up to three groups of
resources each have a consumption of their own. `lookahead_loop` sets the rewards.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from adversaries.algorithms import compiler, exact
from adversaries.algorithms.source import FAULT, Layout
from adversaries.model.instance import Action, Instance, Item, Repeat, Request, length
from adversaries.programs.cycles import budget_threshold
from adversaries.search import lookahead_loop as loop
from adversaries.search.folding import fold
from adversaries.search.problem import Goal, Problem
from adversaries.search.tuner import Knob, Settings

CLOSINGS = GROUPS = range(3)
MOST_RISES, MOST_FALLS = 24, 8
#: A run is followed for this many rounds that cannot be skipped, and is idle after that.
MOST_ROWS = 2**18
#: Consumptions are multiples of one over this, unless they are rho or -beta.
LEVELS = 2**12
#: The first round is shifted by this, so that no budget lands on a round number, where floats would decide.
NUDGE = Fraction(1, 2**13)
#: A witness with more distinct requests may give up this part of its value to have fewer.
FEW_REQUESTS, COMPACTING_LOSS = 200, 0.005

Integers = NDArray[np.int64]

_GOALS = {Goal.ALPHA_REGRET: loop.ALPHA_REGRET, Goal.DUAL_NORM: loop.DUAL_NORM, Goal.BUDGET: loop.OVERDRAFT}
_NO_TAPE = np.zeros((0, loop.COLUMNS), dtype=np.int64)


class Lookahead:
    def __init__(self, problem: Problem) -> None:
        self.problem, algorithm = problem, problem.algorithm
        self.prescribed = problem.prescribed
        self.rho, self.void = float(problem.rho), float(self.prescribed[0].consumption[0])
        #: Exact values that floats of a plan stand for.
        self.exact = {self.rho: problem.rho, self.void: self.prescribed[0].consumption[0]}
        self.step = compiler.step_of(algorithm)
        threshold = budget_threshold(algorithm)
        scale = min(float(problem.eta), problem.horizon**-0.5)
        self.game = loop.Game(
            step=self.step.address,
            state_size=Layout.of(algorithm).size(problem.resources),
            given=compiler.given_block(problem.parameters),
            prescribed=np.array([action.consumption for action in self.prescribed], dtype=float),
            goal=_GOALS[problem.goal],
            alpha=float(problem.alpha),
            quanta=10 ** min(12, math.ceil(math.log10(1000 / scale))),
            threshold=math.nan
            if threshold is None
            else float(threshold)
            if "budget" in algorithm.reads
            else -math.inf,
            most_rows=MOST_ROWS,
        )
        self.work, self.cost, self.confirmed = loop.work_for(self.game), 1.0, False
        m, longest = problem.resources, math.log1p(min(problem.horizon, MOST_ROWS // 2))
        self.groups = GROUPS[:m]
        self.knobs = (
            Knob("rises", 1, MOST_RISES, whole=True),
            Knob("falls", 0, MOST_FALLS, whole=True),
            *(Knob(f"length {j}", 0, longest) for j in CLOSINGS),
            *(Knob(f"level {j} {g}", -1, 1) for j in CLOSINGS for g in self.groups),
            Knob("high", -1, 1),
            Knob("depth", 0, 1),
            Knob("opening", 0, longest),
            *(Knob(f"size {g}", 0, 1) for g in GROUPS[:2] if m > 2),
            *([Knob("stagger", 0, 1, whole=True)] if m > 1 else []),
            *([Knob("floor", 0, 1)] if problem.goal is Goal.ALPHA_REGRET else []),
        )

    def starts(self) -> Iterator[Settings]:
        """Every pairing of a plain middle with a plain ending, those that suit the goal first."""
        base: dict[str, float] = {knob.name: 0 for knob in self.knobs} | {"size 1": 0.5, "rises": 1}
        base |= {f"level {j} {g}": 1 if g == 0 or j == 0 else -1 for j in CLOSINGS for g in GROUPS}
        steady = [{"high": level} for level in (1, self.rho, -1, self.void)]
        cycles = [{"high": 1, "rises": n, "falls": 1, "depth": 1} for n in (1, 2, 3, 5, 8, 13)]
        cycles += [
            {"high": 1, "rises": up, "falls": down} for up, down in ((1, 1), (1, 2), (2, 1), (1, 4), (4, 1))
        ]
        primed = [
            {"high": level, "opening": math.log1p(4 * math.sqrt(self.problem.horizon))}
            for level in (self.void, -1)
        ]
        middles = steady + cycles[:1] if self.problem.goal is Goal.BUDGET else steady[:3:2]
        if self.problem.goal is Goal.ALPHA_REGRET:
            middles = cycles[:2] + steady + primed + cycles[2:]
        if self.problem.goal is Goal.BUDGET:  # An even pace, and a splurge when the budget is nearly gone.
            yield from (base | {"high": self.rho} | ending for ending in islice(self._endings(), 1, 5))
        for ending, middle in product(self._endings(), middles):
            yield base | middle | ending

    def _endings(self) -> Iterator[dict[str, float]]:
        """None; or one resource is spent at full speed, and then perhaps one further group after another."""
        root, pace = math.sqrt(self.problem.horizon), 1 / self.rho
        brief = [math.ceil(pace * units) + extra for units in (0.5, 1, 0.25, 2) for extra in (0, 1)] + [1, 2]
        long = [root * times for times in (4, 1, 16, 2, 8, 0.5)]
        yield {}
        for rounds in dict.fromkeys(brief + long if self.problem.goal is Goal.BUDGET else long + brief[:4]):
            yield {"length 2": math.log1p(rounds)}
        pairs = product(long[:3:2], long[1::2], (-1, self.void)) if len(self.groups) > 1 else ()
        for first, later, earlier in pairs:
            in_turn: dict[str, float] = {}
            for j, g in product(CLOSINGS, GROUPS):
                turn = min(j, self.groups[-1])
                in_turn[f"level {j} {g}"] = 1 if g == turn else earlier if g < turn else -1
            lengths = {f"length {j}": math.log1p(later if j else first) for j in CLOSINGS}
            yield in_turn | lengths | {"size 1": 1, "length 2": 0}
            yield in_turn | lengths

    def score(self, settings: Settings) -> float:
        value, rows, _ = loop.play(self.game, self._plan(settings), self.work, _NO_TAPE)
        self.cost = 0.2 + rows * (6 + self.problem.resources) * (6 + len(self.prescribed)) / 500_000
        if self.work.state[FAULT] and not self.confirmed:
            self.confirmed = True
            exact.replay(self.instance(settings))  # Refuses an algorithm that has no value on this input.
        return min(float(value), 1e300) if value == value else -1e300

    def describe(self, settings: Settings) -> str:
        high, rises, falls = settings["high"], int(settings["rises"]), int(settings["falls"])
        middle = f"{high:.3g} a round" if not falls else f"in cycles of {rises} high and {falls} low rounds"
        closing = sum(_rounds(settings[f"length {j}"]) for j in CLOSINGS)
        ending = (
            f", and changes course for the last {min(closing, self.problem.horizon):,} rounds"
            if closing
            else ""
        )
        return f"pays the algorithm, at its own prices, to consume {middle}{ending}"

    def _level(self, level: float) -> float:
        return level if level in self.exact else round(level * LEVELS) / LEVELS

    def _middle(self, settings: Settings) -> list[list[float]]:
        """The low rounds bring the cycle's mean to rho at depth 0, and consume -1 at depth 1."""
        m, high, rises, falls = (
            self.problem.resources,
            self._level(settings["high"]),
            settings["rises"],
            settings["falls"],
        )
        if not falls:
            return [[high] * m]
        even = min(1.0, max(-1.0, self.rho - rises * (high - self.rho) / falls))
        low = even if not settings["depth"] else self._level(even - settings["depth"] * (even + 1))
        period = int(rises + falls)
        cycle = [low if (n + 1) * falls // period > n * falls // period else high for n in range(period)]
        lags = [i * period // m if settings.get("stagger") else 0 for i in range(m)]
        return [[cycle[(n + lag) % period] for lag in lags] for n in range(period)]

    def _plan(self, settings: Settings) -> loop.Plan:
        m, horizon = self.problem.resources, self.problem.horizon
        first = min(max(1, m - 1), round(m ** settings.get("size 0", 0)))
        second = min(m, max(first + 1, round(m ** settings.get("size 1", 1))))
        phases, end = [], horizon
        for j in reversed(CLOSINGS):
            levels = [self._level(settings.get(f"level {j} {g}", 0)) for g in GROUPS]
            phases.append(
                (end, [[levels[0]] * first + [levels[1]] * (second - first) + [levels[2]] * (m - second)])
            )
            end = max(0, end - _rounds(settings[f"length {j}"]))
        phases += [(end, self._middle(settings)), (min(end, _rounds(settings["opening"])), [[1.0] * m])]
        phases = [phase for phase in reversed(phases) if phase[0]]
        nudge = float(NUDGE)
        phases.insert(
            0, (1, [[level - nudge if level > nudge - 1 else level + nudge for level in phases[0][1][0]]])
        )
        starts = np.cumsum([0, *(len(moves) for _, moves in phases)])
        floor = int(settings.get("floor", 0) ** 3 * self.game.quanta)
        moves = np.array([move for _, cycle in phases for move in cycle], dtype=float)
        return loop.Plan(moves, starts, np.array([end for end, _ in phases]), floor)

    def instance(self, settings: Settings) -> Instance:
        """The requests that the adversary made, as a fixed input. Rounds after the worst moment are idle."""
        plan = self._plan(settings)
        game, tape, distinct, labels = self._compact_tape(plan)
        moves = [[self.exact.get(level) or _short(level) for level in move] for move in plan.moves.tolist()]
        requests: dict[Request, int] = {}
        indices = [
            requests.setdefault(self._request(moves, row, game.quanta), len(requests))
            for row in distinct.tolist()
        ]
        sequence = _sequence(tape, np.array(indices, dtype=np.int64)[labels.ravel()])
        if left := self.problem.horizon - length(sequence):
            sequence.append(Repeat(left, [requests.setdefault(self.prescribed, len(requests))]))
        return self.problem.instance(requests, sequence)

    def _compact_tape(self, plan: loop.Plan) -> tuple[loop.Game, Integers, Integers, Integers]:
        """A game, its tape, the distinct rows, and which of them each row is.

        Rewards are made coarser for as long as that saves requests and loses next to nothing.
        """
        game = self.game
        best, _, rows = loop.play(game, plan, self.work, _NO_TAPE)
        while True:
            tape = np.zeros((rows, loop.COLUMNS), dtype=np.int64)
            loop.play(game, plan, self.work, tape)
            distinct, labels = np.unique(tape[:, : loop.PERIOD], axis=0, return_inverse=True)
            if len(distinct) <= FEW_REQUESTS or game.quanta <= 100:
                return game, tape, distinct, labels
            coarser, plan = game._replace(quanta=game.quanta // 10), plan._replace(floor=plan.floor // 10)
            value, _, rows = loop.play(coarser, plan, self.work, _NO_TAPE)
            if value < best - COMPACTING_LOSS * abs(best):
                return game, tape, distinct, labels
            game = coarser

    def _request(self, moves: list[list[Fraction]], row: list[int], quanta: int) -> Request:
        """As `lookahead_loop` offers it, in exact numbers."""
        move, m, (void, *restoring) = moves[row[loop.MOVE]], self.problem.resources, self.prescribed
        trimmed = [min(level, void.consumption[0]) for level in move]
        voids = {loop.LEAST: void, loop.DEEPEST: Action(0, [-1] * m), loop.THE_MOVE: Action(0, trimmed)}
        menu = [voids[row[loop.VOID]], *restoring]
        if row[loop.PAID] != loop.ABSENT:
            kept = Fraction(row[loop.KEPT], loop.PARTS)
            wanted = (low + kept * (level - low) for level, low in zip(move, trimmed, strict=True))
            menu.append(Action(Fraction(row[loop.PAID], quanta), wanted))
        if row[loop.REFUSED] != loop.ABSENT:
            menu.append(Action(Fraction(row[loop.REFUSED], quanta), [row[loop.DECOY]] * m))
        return tuple(menu)


def _rounds(knob: float) -> int:
    return round(math.expm1(knob))


def _short(level: float) -> Fraction:
    """The simple fraction that a float stands for."""
    return Fraction(level).limit_denominator(2**30)


def _sequence(tape: Integers, rounds: Integers) -> list[Item]:
    sequence: list[Item] = []
    done = 0
    for last in np.flatnonzero(tape[:, loop.REPEATS]).tolist():
        start, times = last + 1 - int(tape[last, loop.PERIOD]), int(tape[last, loop.REPEATS]) + 1
        sequence += [*fold(rounds[done:start]), Repeat(times, fold(rounds[start : last + 1]))]
        done = last + 1
    return sequence + fold(rounds[done:])
