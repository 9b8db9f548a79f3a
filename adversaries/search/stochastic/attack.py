"""The search for a distribution with large regret.

Three sets of samples are kept apart: the engines select on the first, their finalists are compared on the
second, and the winner is measured on the third. So selection cannot flatter the reported figure.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adversaries.model.instance import Instance, Repeat
from adversaries.search import tuner
from adversaries.search.allowance import Allowance
from adversaries.search.lanes import Lane, spread
from adversaries.search.outcome import EngineResult
from adversaries.search.problem import Problem
from adversaries.search.stochastic import ladders
from adversaries.search.stochastic.distribution import Distribution
from adversaries.search.stochastic.estimate import Estimate, check_horizon, estimate_regret
from adversaries.search.stochastic.three_requests import ThreeRequests
from verify.errors import InputError

SEARCHING_PART = 0.6
LADDERS_PART = 0.25
FINALS_EFFORT = 4
MOST_SAMPLES = 2000
FEWEST_EXAMPLES = 20
KNOB_STEPS = 48


class WorstDistribution(NamedTuple):
    engine: str
    witness: Instance
    estimate: Estimate
    engines: tuple[EngineResult, ...]


class _Finalist(NamedTuple):
    result: EngineResult
    distribution: Distribution


def search(
    problem: Problem, allowance: Allowance, seed: int, engines: Collection[str], jobs: int = 1
) -> WorstDistribution:
    check_horizon(problem.horizon)
    if set(engines) == {"exact"}:
        raise InputError("the exact engine does not apply to stochastic regret")
    searching, measuring = allowance.part(SEARCHING_PART), allowance.part(1 - SEARCHING_PART, "fresh samples")
    lanes = spread(lambda lane: _finalists(problem, lane, seed, engines), searching, jobs)
    names = dict.fromkeys(finalist.result.name for lane in lanes for finalist in lane)
    finalists = [_best([f for lane in lanes for f in lane if f.result.name == name]) for name in names]
    winner, distribution = max(finalists, key=_value)
    estimate = estimate_regret(
        distribution,
        horizon=problem.horizon,
        rho=problem.rho,
        beta=problem.beta,
        eta=problem.eta,
        algorithm=problem.algorithm,
        margins=problem.margins,
        samples=MOST_SAMPLES,
        seed=seed,
        allowance=measuring,
    )
    rounds = distribution.draw(problem.horizon, np.random.default_rng([seed, 4])).tolist()
    witness = problem.instance(
        distribution.requests, rounds if any(rounds) else [Repeat(problem.horizon, [0])]
    )
    results = tuple(finalist.result for finalist in finalists)
    return WorstDistribution(winner.name, witness.with_extra(distribution.extra()), estimate, results)


def _value(finalist: _Finalist) -> float:
    return finalist.result.value or 0


def _best(finalists: Sequence[_Finalist]) -> _Finalist:
    """The best of one engine's finalists, with the evaluations of them all."""
    result, distribution = max(finalists, key=_value)
    return _Finalist(replace(result, evaluations=sum(f.result.evaluations for f in finalists)), distribution)


def _finalists(problem: Problem, lane: Lane, seed: int, engines: Collection[str]) -> list[_Finalist]:
    """The best distribution of each engine and family. Each lane selects on samples of its own."""
    finalists = []
    if "mechanisms" in engines and lane.number == 0 and problem.resources <= ladders.MOST_RESOURCES:
        finalists.append(_best_ladder(problem, lane.allowance.part(LADDERS_PART, "mechanisms")))
    family = ThreeRequests(problem, np.random.default_rng([seed, 0, lane.number]))
    judge = ThreeRequests(problem, np.random.default_rng([seed, 3]), FINALS_EFFORT)
    random = np.random.default_rng([seed, 1, lane.number])
    for name, (settings, spent) in _tuned(family, lane.allowance, random, engines).items():
        result = EngineResult(name, judge.score(settings), round(spent), family.describe(settings))
        finalists.append(_Finalist(result, family.distribution(settings)))
    return finalists


def _best_ladder(problem: Problem, allowance: Allowance) -> _Finalist:
    family = ladders.Ladders(problem)
    settings = tuner.refine(family, allowance)[0].settings
    value = family.judge(settings)
    allowance.spend(family.run_cost)
    result = EngineResult("mechanisms", value, round(allowance.spent), family.describe(settings))
    return _Finalist(result, family.distribution(settings))


def _tuned(
    family: ThreeRequests, allowance: Allowance, random: np.random.Generator, engines: Collection[str]
) -> dict[str, tuple[tuner.Settings, float]]:
    """Each engine's best settings, and the evaluations that it took."""
    finalists: dict[str, tuple[tuner.Settings, float]] = {}
    trials: list[tuner.Trial] = []
    if "mechanisms" in engines:
        part = allowance.part(0.5, "mechanisms")
        trials = tuner.refine(family, part)
        finalists["mechanisms"] = trials[0].settings, part.spent
    if "adaptive" in engines:
        part = allowance.part(0.6, "adaptive")
        best = tuner.evolve(family, trials or tuner.survey(family, part), part, random)
        finalists["adaptive"] = best.settings, part.spent
    part = allowance.part(1, "phases")
    if "phases" in engines and (not finalists or part.room >= FEWEST_EXAMPLES * 2 * family.cost):
        finalists["phases"] = _hunt(family, part, random), part.spent
    return finalists


def _hunt(family: ThreeRequests, allowance: Allowance, random: np.random.Generator) -> tuner.Settings:
    """Let hypothesis set every knob, with no starting point."""
    from hypothesis import strategies as st

    from adversaries.search.hunt import hunt

    def settings(steps: tuple[int, ...]) -> tuner.Settings:
        pairs = zip(family.knobs, steps, strict=True)
        return {
            knob.name: knob.clip(knob.high - (knob.high - knob.low) * step / KNOB_STEPS)
            for knob, step in pairs
        }

    examples = st.tuples(*[st.integers(0, KNOB_STEPS)] * len(family.knobs))
    steps, _ = hunt(
        examples, lambda steps: family.score(settings(steps)), allowance, random, cost=family.cost + 2
    )
    return settings(steps)
