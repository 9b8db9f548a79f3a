"""The engines against one run, taking turns on one allowance, and the exact replay of what they find."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from adversaries.algorithms import exact
from adversaries.model.instance import Instance
from adversaries.search import tuner
from adversaries.search.allowance import Allowance
from adversaries.search.lanes import Lane, spread
from adversaries.search.outcome import ENGINES, EngineResult, as_float
from adversaries.search.problem import Finding, Goal, Problem

if TYPE_CHECKING:
    from adversaries.search.climbs import Climbs, Drains
    from adversaries.search.saws import Saws

FEWEST_EXAMPLES = 20
"""Hypothesis is not started for fewer examples than this."""
#: The part of what the earlier engines left that each may spend. The last one gets it all.
_PARTS = {"mechanisms": 0.7, "exact": 0.4, "adaptive": 0.6, "lookahead": 0.5, "evolution": 0.8, "phases": 1.0}


@dataclass(frozen=True, slots=True)
class Worst:
    engine: str
    witness: Instance
    run: exact.Run
    value: Fraction
    engines: tuple[EngineResult, ...]


@dataclass
class _Tuning:
    """A family of adversaries, the way to turn its settings into an input, and its best trials so far."""

    family: tuner.Family
    build: Callable[[tuner.Settings], Instance]
    describe: Callable[[tuner.Settings], str]
    trials: list[tuner.Trial]

    def finding(self, trial: tuner.Trial) -> Finding:
        return Finding(trial.score, lambda: self.build(trial.settings), self.describe(trial.settings))


def search(
    problem: Problem, allowance: Allowance, seed: int, engines: Collection[str], jobs: int = 1
) -> Worst | None:
    """The worst input that the named engines find, on `jobs` cores. None if each of them had to give up."""
    names = [name for name in ENGINES if name in engines]
    lanes = spread(lambda lane: _Engines(problem, lane, seed).run(names), allowance, jobs)
    if not (found := [worst for worst, _ in lanes if worst]):
        return None
    worst = max(found, key=lambda each: (each.value, -names.index(each.engine)))
    results = [_merged([results[name] for _, results in lanes]) for name in names]
    own = next(result for result in worst.engines if result.name == worst.engine)
    return replace(
        worst,
        engines=tuple(replace(own, evaluations=r.evaluations) if r.name == own.name else r for r in results),
    )


def family_for(problem: Problem) -> Saws | Climbs | Drains:
    """The adversaries that were derived from Algorithm 1."""
    from adversaries.search.climbs import Climbs, Drains
    from adversaries.search.saws import Saws

    if problem.goal is Goal.ALPHA_REGRET:
        return Saws(problem)
    return Drains(problem) if problem.goal is Goal.BUDGET else Climbs(problem)


def _merged(results: Sequence[EngineResult]) -> EngineResult:
    best = max(results, key=lambda result: -math.inf if result.value is None else result.value)
    return replace(best, evaluations=sum(result.evaluations for result in results))


class _Engines:
    """One lane of a search. Lanes divide a family's starting points among them, and draw other numbers."""

    def __init__(self, problem: Problem, lane: Lane, seed: int) -> None:
        self.problem, self.lane, self.seed = problem, lane, seed

    def run(self, names: Sequence[str]) -> tuple[Worst | None, dict[str, EngineResult]]:
        engines: dict[str, Callable[[Allowance], Finding | None]] = {
            "mechanisms": lambda part: self._refine(self._tuned, part, scan=False),
            "exact": self._exact,
            "adaptive": lambda part: self._evolve(self._tuned, part),
            "lookahead": lambda part: self._refine(self._lookahead, part, scan=True),
            "evolution": lambda part: self._evolve(self._lookahead, part),
            "phases": lambda part: self._phases(part, alone=len(names) == 1),
        }
        results, findings = {}, {}
        for name in names:
            part = self.lane.allowance.part(1.0 if name == names[-1] else _PARTS[name], name)
            found, spent = engines[name](part), math.ceil(part.spent)
            if found:
                findings[name] = found
                results[name] = EngineResult(name, found.estimate, spent, found.description, found.exact_over)
            else:
                results[name] = EngineResult(
                    name, None, spent, "had too little of the allowance for this size"
                )
        return _confirm(self.problem, findings, results), results

    def _random(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, purpose, self.lane.number])

    @cached_property
    def _tuned(self) -> _Tuning:
        from adversaries.search.fixed_input import instance_of

        problem, family = self.problem, family_for(self.problem)
        return _Tuning(
            family, lambda settings: instance_of(problem, family.record(settings)), family.describe, []
        )

    @cached_property
    def _lookahead(self) -> _Tuning:
        from adversaries.search.lookahead import Lookahead

        family = Lookahead(self.problem)
        return _Tuning(family, family.instance, family.describe, [])

    def _survey(self, tuning: _Tuning, part: Allowance) -> list[tuner.Trial]:
        starts = list(tuning.family.starts())
        return tuner.survey(tuning.family, part, starts[self.lane.number % len(starts) :: self.lane.of])

    def _refine(self, tuning: _Tuning, part: Allowance, *, scan: bool) -> Finding:
        surveyed = self._survey(tuning, part.part(0.5) if scan else part)
        tuning.trials = tuner.refine(tuning.family, part, surveyed, scan=scan)
        return tuning.finding(tuning.trials[0])

    def _evolve(self, tuning: _Tuning, part: Allowance) -> Finding | None:
        if tuning.trials and (part.exhausted or not tuning.family.knobs):
            return None
        starts = tuning.trials or self._survey(tuning, part)
        return tuning.finding(tuner.evolve(tuning.family, starts, part, self._random(1)))

    def _exact(self, part: Allowance) -> Finding | None:
        from adversaries.search import dynamic

        return None if self.lane.number else dynamic.search(self.problem, part)

    def _phases(self, part: Allowance, *, alone: bool) -> Finding | None:
        from adversaries.search import phases

        if not alone and part.room < FEWEST_EXAMPLES * phases.cost(self.problem):
            return None
        return phases.search(self.problem, part, self._random(0))


def _confirm(
    problem: Problem, findings: dict[str, Finding], results: dict[str, EngineResult]
) -> Worst | None:
    """Replay exactly every finding that may be the worst. On equal values the earlier engine is credited."""
    worst = None
    for name, finding in sorted(findings.items(), key=lambda entry: -float(f"{entry[1].estimate:.9g}")):
        # Fixing an input costs each finding a little, so one that is barely ahead before is not ahead after.
        if worst and finding.estimate <= worst.value + abs(worst.value) / 10**4:
            break
        witness = finding.build()
        run = exact.replay(witness)
        value = Fraction(problem.value(run))
        if not finding.exact_over:
            results[name] = replace(results[name], value=as_float(value))
        if not worst or value > worst.value:
            worst = Worst(name, witness, run, value, ())
    return worst and replace(worst, engines=tuple(results.values()))
