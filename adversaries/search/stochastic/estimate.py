"""The regret of a finite distribution, estimated from samples, with confidence intervals."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.special import stdtrit

from adversaries import offline
from adversaries.algorithms import simulator
from adversaries.model.instance import Action, Instance, Repeat, Variant
from adversaries.model.rationals import Numeric
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.builtin import ALGORITHM_1
from adversaries.search.allowance import Allowance
from adversaries.search.stochastic.distribution import Distribution
from verify.errors import InputError

CONFIDENCE = 0.99
MAX_HORIZON = 10**7
"""A sample is held in memory, round by round."""
INTEGER_HORIZON = 1000
"""Past this, OPT is enclosed by the relaxation and its rounding, which differ by about one reward."""
FEWEST_SAMPLES = 12
SOLVING_COST = 15
ROUNDS_PER_EVALUATION = 60_000


@dataclass(frozen=True, slots=True)
class Interval:
    mean: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Estimate:
    """Student intervals for the regret against E[OPT], and against the fluid bound, which is never smaller.

    Where OPT is only enclosed, `regret.mean` and `regret.low` use its lower end, and `regret.high` its upper.
    """

    regret: Interval
    fluid_regret: Interval
    mean_reward: float
    fluid_bound: float
    samples: int
    confidence: float


def estimate_regret(
    distribution: Distribution,
    *,
    horizon: int,
    rho: Numeric,
    beta: Numeric,
    eta: Numeric,
    variant: Variant | str | None = None,
    algorithm: Algorithm | None = None,
    margins: Sequence[Fraction] = (),
    samples: int = 100,
    seed: int = 0,
    confidence: float = CONFIDENCE,
    allowance: Allowance | None = None,
) -> Estimate:
    """Run the algorithm on fresh samples, and compare each with its own optimum, which cancels most noise.

    Sampling stops early if `allowance` runs out. A single request leaves nothing to sample, and is run once.
    """
    check_horizon(horizon)
    if samples < 2 or not 0 < confidence < 1:
        raise InputError("an interval needs at least 2 samples, and a confidence strictly between 0 and 1")
    whole = Instance(
        rho=rho,
        beta=beta,
        eta=eta,
        variant=variant,
        algorithm=algorithm,
        margins=margins,
        requests=distribution.requests,
        sequence=[Repeat(horizon, [0])],
    )
    instance = merged(whole)
    packed, random = simulator.pack(instance), np.random.default_rng([seed, 2])

    @functools.cache
    def optimum(counts: tuple[int, ...]) -> tuple[float, float]:
        if allowance:
            allowance.spend(SOLVING_COST)
        best = offline.optimum(instance.requests, counts, instance.rho, integer=horizon <= INTEGER_HORIZON)
        return float(best.lower), float(best.upper)

    fluid = float(horizon * offline.fluid_bound(instance.requests, distribution.probabilities, instance.rho))
    wanted = 1 if max(distribution.probabilities) == 1 else samples
    rows: list[tuple[float, ...]] = []
    while len(rows) < wanted and not (allowance and allowance.exhausted and len(rows) >= FEWEST_SAMPLES):
        figures = simulator.run(packed.with_sequence(distribution.draw(horizon, random)))
        rows.append((figures.reward, *optimum(tuple(map(int, figures.plan.sum(axis=1))))))
        if allowance:
            allowance.spend(1 + horizon // ROUNDS_PER_EVALUATION)
    rewards, lower, upper = np.array(rows).T
    least, most = _student(lower - rewards, confidence), _student(upper - rewards, confidence)
    return Estimate(
        regret=Interval(least.mean, least.low, max(least.high, most.high)),
        fluid_regret=_student(fluid - rewards, confidence),
        mean_reward=float(rewards.mean()),
        fluid_bound=fluid,
        samples=len(rows),
        confidence=confidence,
    )


def check_horizon(horizon: int) -> None:
    if horizon > MAX_HORIZON:
        raise InputError(
            f"stochastic regret is estimated for horizons up to {MAX_HORIZON:,}, not {horizon:,}"
        )


def merged(instance: Instance) -> Instance:
    """If m resources always move together, Algorithm 1 makes the same run on one, at m times the rate."""
    if instance.algorithm != ALGORITHM_1 or instance.margins:
        return instance
    if any(len(set(action.consumption)) > 1 for request in instance.requests for action in request):
        return instance
    return Instance(
        rho=instance.rho,
        beta=instance.beta,
        eta=instance.eta * Fraction(instance.resources),
        requests=[[Action(a.reward, a.consumption[:1]) for a in request] for request in instance.requests],
        sequence=instance.sequence,
    )


def _student(values: simulator.Floats, confidence: float) -> Interval:
    mean, count = float(values.mean()), len(values)
    if count == 1:
        return Interval(mean, mean, mean)
    radius = float(stdtrit(count - 1, (1 + confidence) / 2) * values.std(ddof=1)) / math.sqrt(count)
    return Interval(mean, mean - radius, mean + radius)
