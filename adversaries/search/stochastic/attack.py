"""The search for a distribution with large regret.

Three sets of samples are kept apart: the engines select on the first, their finalists are compared on the
second, and the winner is measured on the third. So selection cannot flatter the reported figure.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from adversaries.model.instance import Instance, Repeat
from adversaries.search import tuner
from adversaries.search.allowance import Allowance
from adversaries.search.outcome import EngineResult
from adversaries.search.problem import Problem
from adversaries.search.stochastic.estimate import Estimate, check_horizon, estimate_regret
from adversaries.search.stochastic.three_requests import Lotteries
from verify.errors import InputError

SEARCHING_SHARE = 0.6
FINALS_EFFORT = 4
MOST_SAMPLES = 2000
FEWEST_EXAMPLES = 20
KNOB_STEPS = 48


class WorstDistribution(NamedTuple):
    engine: str
    witness: Instance
    estimate: Estimate
    engines: tuple[EngineResult, ...]


def search(problem: Problem, allowance: Allowance, seed: int, engines: Collection[str]) -> WorstDistribution:
    check_horizon(problem.horizon)
    if set(engines) == {"exact"}:
        raise InputError("the exact engine does not apply to stochastic regret")
    family = Lotteries(problem, np.random.default_rng([seed, 0]))
    finalists = _finalists(family, allowance.part(SEARCHING_SHARE), np.random.default_rng([seed, 1]), engines)
    judge = Lotteries(problem, np.random.default_rng([seed, 3]), FINALS_EFFORT)
    results = tuple(
        EngineResult(name, judge.score(settings), round(spent), _describe(family, settings))
        for name, (settings, spent) in finalists.items()
    )
    engine = max(results, key=lambda result: result.value or 0).name
    distribution = family.distribution(finalists[engine][0])
    estimate = estimate_regret(
        distribution,
        horizon=problem.horizon,
        rho=problem.rho,
        beta=problem.beta,
        eta=problem.eta,
        variant=problem.variant,
        samples=MOST_SAMPLES,
        seed=seed,
        allowance=allowance.part(1, "fresh samples"),
    )
    rounds = distribution.draw(problem.horizon, np.random.default_rng([seed, 4])).tolist()
    witness = Instance(
        rho=problem.rho,
        beta=problem.beta,
        eta=problem.eta,
        variant=problem.variant,
        requests=distribution.requests,
        sequence=rounds if any(rounds) else [Repeat(problem.horizon, [0])],
        extra=distribution.extra(),
    )
    return WorstDistribution(engine, witness, estimate, results)


def _finalists(
    family: Lotteries, allowance: Allowance, random: np.random.Generator, engines: Collection[str]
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


def _hunt(family: Lotteries, allowance: Allowance, random: np.random.Generator) -> tuner.Settings:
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


def _describe(family: Lotteries, settings: tuner.Settings) -> str:
    chances = family.distribution(settings).probabilities
    if len(chances) == 1:
        return "repeats one request"
    return f"draws {len(chances)} requests with chances {', '.join(f'{float(p):.3g}' for p in chances)}"
