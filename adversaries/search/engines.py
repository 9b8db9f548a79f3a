"""The engines against one run, taking turns on one allowance, and the exact replay of what they find."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from adversaries.algorithms import exact
from adversaries.model.instance import Instance
from adversaries.search import dynamic, tuner
from adversaries.search.allowance import Allowance
from adversaries.search.climbs import Climbs, Drains, Sinks
from adversaries.search.fixed_input import freeze
from adversaries.search.outcome import EngineResult
from adversaries.search.problem import Finding, Goal, Problem
from adversaries.search.saws import Saws

FEWEST_PROGRAMS = 20
"""Hypothesis is not started for fewer examples than this."""


@dataclass(frozen=True, slots=True)
class Worst:
    engine: str
    witness: Instance
    run: exact.Run
    value: Fraction
    engines: tuple[EngineResult, ...]


def family_for(problem: Problem) -> Saws | Climbs | Drains | Sinks:
    if problem.goal is Goal.ALPHA_REGRET:
        return Saws(problem)
    if problem.goal is Goal.BUDGET:
        return Drains(problem)
    return Climbs(problem) if problem.variant.projects else Sinks(problem)


def search(problem: Problem, allowance: Allowance, seed: int, engines: Collection[str]) -> Worst | None:
    """The worst input that the named engines find. None if each of them had to give up."""
    family = family_for(problem)
    trials: list[tuner.Trial] = []

    def finding(trial: tuner.Trial) -> Finding:
        settings = trial.settings
        return Finding(
            trial.score, lambda: freeze(problem, family.record(settings)), family.describe(settings)
        )

    def mechanisms(part: Allowance) -> Finding:
        trials.extend(tuner.refine(family, part))
        return finding(trials[0])

    def programs(part: Allowance) -> Finding | None:
        from adversaries.search import phases

        if len(engines) > 1 and part.room < FEWEST_PROGRAMS * phases.cost(problem):
            return None
        return phases.search(problem, part, np.random.default_rng([seed, 0]))

    def adaptive(part: Allowance) -> Finding | None:
        if trials and (part.exhausted or not family.knobs):
            return None
        starts = trials or tuner.survey(family, part)
        return finding(tuner.evolve(family, starts, part, np.random.default_rng([seed, 1])))

    # Each takes its share of what the earlier ones left. The first two mostly finish long before that.
    turns: list[tuple[str, float, Callable[[Allowance], Finding | None]]] = [
        ("mechanisms", 0.7, mechanisms),
        ("exact", 0.4, lambda part: dynamic.search(problem, part)),
        ("adaptive", 0.6, adaptive),
        ("phases", 1.0, programs),
    ]
    turns = [turn for turn in turns if turn[0] in engines]
    results, findings = {}, {}
    for name, share, engine in turns:
        part = allowance.part(1.0 if name == turns[-1][0] else share, name)
        found, spent = engine(part), math.ceil(part.spent)
        if found:
            findings[name] = found
            results[name] = EngineResult(name, found.estimate, spent, found.description, found.exact_over)
        else:
            results[name] = EngineResult(name, None, spent, "had too little of the budget for this size")
    return _confirm(problem, findings, results)


def _confirm(
    problem: Problem, findings: dict[str, Finding], results: dict[str, EngineResult]
) -> Worst | None:
    """Replay exactly every finding that may be the worst. On equal values the earlier engine is credited."""
    worst = None
    for name, finding in sorted(findings.items(), key=lambda entry: -float(f"{entry[1].estimate:.9g}")):
        # Freezing costs each finding a little, so one that is barely ahead before it is not ahead after.
        if worst and finding.estimate <= worst.value + abs(worst.value) / 10**4:
            break
        witness = finding.build()
        run = exact.replay(witness)
        value = Fraction(problem.goal.of(run))
        if not finding.exact_over:
            results[name] = replace(results[name], value=float(value))
        if not worst or value > worst.value:
            worst = Worst(name, witness, run, value, ())
    return worst and replace(worst, engines=tuple(results.values()))
