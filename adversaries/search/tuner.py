"""Tuning a family of adversaries: from derived starting points, knob by knob, and then with CMA-ES."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from adversaries.search.allowance import Allowance

Settings = Mapping[str, float]

POLISHED = 4
POLISH_WIDTHS = (1 / 4, 1 / 12, 1 / 48, 1 / 200)
SCANNED_POINTS = 13
RESTART_STEPS = (0.03, 0.1, 0.25)
PATIENCE = 24
"""Restarts of CMA-ES in a row that may bring nothing before the family counts as tuned."""


@dataclass(frozen=True, slots=True)
class Knob:
    """A parameter of a family, with its range."""

    name: str
    low: float
    high: float
    whole: bool = False

    def clip(self, value: float) -> float:
        value = min(self.high, max(self.low, float(value)))
        return round(value) if self.whole else value


class Family(Protocol):
    """Adversaries that differ by the settings of a few knobs."""

    @property
    def knobs(self) -> tuple[Knob, ...]: ...

    @property
    def cost(self) -> float:
        """The evaluations that the latest score counts as."""

    def starts(self) -> Iterator[Settings]:
        """Settings derived for the problem at hand, the most promising first."""

    def score(self, settings: Settings) -> float:
        """The value reached, in floats."""


@dataclass(frozen=True, slots=True)
class Trial:
    score: float
    settings: Settings

    def beats(self, other: Trial) -> bool:
        """Better by more than rounding."""
        return self.score > other.score + 1e-9 * abs(other.score)


def _try(family: Family, settings: Settings, allowance: Allowance) -> Trial:
    clipped = {knob.name: knob.clip(settings[knob.name]) for knob in family.knobs}
    trial = Trial(family.score(clipped), clipped)
    allowance.spend(family.cost)
    return trial


def survey(family: Family, allowance: Allowance, starts: Iterable[Settings] | None = None) -> list[Trial]:
    """The trials of `starts`, or of the family's, best first. One is made however little is allowed."""
    trials = []
    for settings in family.starts() if starts is None else starts:
        trials.append(_try(family, settings, allowance))
        if allowance.exhausted:
            break
    return sorted(trials, key=lambda trial: -trial.score)


def refine(
    family: Family, allowance: Allowance, surveyed: list[Trial] | None = None, *, scan: bool = False
) -> list[Trial]:
    """Try the starting points, and polish the best few that differ. The best trial comes first.

    With `scan`, each knob first runs through its whole range.
    """
    surveyed = surveyed or survey(family, allowance)
    trials = list({trial.score: trial for trial in reversed(surveyed)}.values())[::-1]
    for position, trial in enumerate(trials[:POLISHED]):
        trials[position] = _polish(family, _scan(family, trial, allowance) if scan else trial, allowance)
    trials.sort(key=lambda trial: -trial.score)
    return [_polish(family, trials[0], allowance), *trials[1:]]


def _scan(family: Family, best: Trial, allowance: Allowance) -> Trial:
    for knob in family.knobs:
        for value in dict.fromkeys(map(knob.clip, np.linspace(knob.low, knob.high, SCANNED_POINTS))):
            if allowance.exhausted:
                return best
            if (trial := _try(family, {**best.settings, knob.name: value}, allowance)).beats(best):
                best = trial
    return best


def _polish(family: Family, best: Trial, allowance: Allowance) -> Trial:
    """Turn one knob at a time, by ever smaller steps. It gains most of what there is in few evaluations."""
    for width in POLISH_WIDTHS:
        for knob in family.knobs:
            step = width * (knob.high - knob.low)
            step = max(1, round(step)) if knob.whole else step
            for change in (step, -step):
                while (value := knob.clip(best.settings[knob.name] + change)) != best.settings[knob.name]:
                    if allowance.exhausted:
                        return best
                    trial = _try(family, {**best.settings, knob.name: value}, allowance)
                    if not trial.beats(best):
                        break
                    best = trial
    return best


def evolve(family: Family, starts: list[Trial], allowance: Allowance, random: np.random.Generator) -> Trial:
    """Run CMA-ES over and over, alternately from the best settings so far and from the other `starts`."""
    best = starts[0]
    restart = fruitless = 0
    while family.knobs and not allowance.exhausted and fruitless < PATIENCE:
        start = starts[(restart // 2 + 1) % len(starts)] if restart % 2 else best
        fruitless += 1
        step = RESTART_STEPS[restart % len(RESTART_STEPS)]
        for trial in _generations(family, start, step, allowance, random):
            if trial.beats(best):
                best, fruitless = trial, 0
        restart += 1
    return best


def _generations(
    family: Family, start: Trial, step: float, allowance: Allowance, random: np.random.Generator
) -> Iterator[Trial]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # cma warns on import when it cannot plot.
        import cma

    knobs = [knob for knob in family.knobs if knob.high > knob.low]
    # A point is an offset from the start in shares of each range, and `_try` clips it. An unused coordinate
    # is added because cma does not work in one dimension.
    options = {
        "randn": lambda *shape: random.standard_normal(shape),
        "seed": np.nan,
        "verbose": -9,
        "popsize": 16,
        "maxiter": 60,
        "tolx": 1e-4,
        "tolflatfitness": 3,
        "signals_filename": "",
    }
    strategy = cma.CMAEvolutionStrategy(np.zeros(max(2, len(knobs))), step, options)
    while not strategy.stop():
        points, losses = strategy.ask(), []
        for point in points:
            if allowance.exhausted:
                return
            turned = {
                knob.name: start.settings[knob.name] + offset * (knob.high - knob.low)
                for knob, offset in zip(knobs, point, strict=False)
            }
            trial = _try(family, {**start.settings, **turned}, allowance)
            losses.append(-trial.score)
            yield trial
        strategy.tell(points, losses)
