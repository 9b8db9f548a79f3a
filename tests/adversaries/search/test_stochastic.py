"""Estimates of stochastic regret against exact enumeration, and the search over distributions."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from adversaries.algorithms import exact
from adversaries.model import instance_files
from adversaries.model.instance import Action, Instance
from adversaries.search.allowance import Allowance
from adversaries.search.outcome import ENGINES
from adversaries.search.problem import Goal, Problem
from adversaries.search.stochastic.attack import search
from adversaries.search.stochastic.distribution import Distribution
from adversaries.search.stochastic.estimate import estimate_regret, merged
from verify.errors import InputError

PARAMETERS = {"rho": Fraction(2, 5), "beta": Fraction(1, 4), "eta": Fraction(1, 2)}
APART = Distribution(
    [
        [Action(0, ["-1/4", "-1/2"]), Action("0.9", [1, "1/4"]), Action("0.3", [0, "1/2"])],
        [Action(0, [-1, "-1/4"]), Action("0.6", ["1/2", 1])],
    ],
    ["2/3", "1/3"],
)
TOGETHER = Distribution(
    [[Action(0, ["-1/4"] * 3), Action("0.8", [1] * 3)], [Action(0, [-1] * 3)]], ["0.7", "0.3"]
)


def enumerated_regret(distribution, horizon):
    """E[OPT] - E[reward] over every sequence and every plan, with no solver."""
    total = Fraction(0)
    for rounds in itertools.product(range(len(distribution.requests)), repeat=horizon):
        best = max(
            sum(action.reward for action in plan)
            for plan in itertools.product(*(distribution.requests[r] for r in rounds))
            if max(map(sum, zip(*(a.consumption for a in plan), strict=True))) <= PARAMETERS["rho"] * horizon
        )
        run = exact.replay(Instance(requests=distribution.requests, sequence=rounds, **PARAMETERS))
        total += math.prod(distribution.probabilities[r] for r in rounds) * (best - run.reward)
    return total


@pytest.mark.parametrize("distribution", [APART, TOGETHER])
def test_the_interval_holds_the_enumerated_regret(distribution):
    truth = enumerated_regret(distribution, 5)
    estimate = estimate_regret(distribution, horizon=5, samples=3000, **PARAMETERS)
    assert estimate.regret.low <= truth <= estimate.regret.high
    assert estimate.regret.high - estimate.regret.low < truth / 8
    assert estimate.fluid_regret.low > truth


def test_intervals_cover_about_as_often_as_they_say():
    truth = enumerated_regret(TOGETHER, 3)
    intervals = [
        estimate_regret(TOGETHER, horizon=3, samples=60, seed=seed, confidence=0.6, **PARAMETERS).regret
        for seed in range(20)
    ]
    assert 7 <= sum(interval.low <= truth <= interval.high for interval in intervals) <= 17


def test_resources_that_move_together_run_as_one():
    rounds = TOGETHER.draw(200, np.random.default_rng(0)).tolist()
    whole = Instance(requests=TOGETHER.requests, sequence=rounds, **PARAMETERS)
    one, three = exact.replay(merged(whole)), exact.replay(whole)
    assert (one.resources, one.plan, one.max_dual_l1) == (1, three.plan, three.max_dual_l1)


@pytest.mark.parametrize("requests", [3, 12])
def test_draws_follow_the_probabilities(requests):
    chances = [Fraction(2 * r, requests * (requests - 1)) for r in range(requests)]
    rounds = Distribution([[Action(0, [0])]] * requests, chances).draw(100_000, np.random.default_rng(0))
    assert np.bincount(rounds) / 100_000 == pytest.approx([float(p) for p in chances], abs=0.006)
    assert rounds.min() == 1


@pytest.mark.parametrize("chances", [["1/2", "1/3"], ["3/2", "-1/2"], ["1"]])
def test_probabilities_are_checked(chances):
    with pytest.raises(InputError, match="probabilities"):
        Distribution(APART.requests, chances)


def test_the_search_finds_the_loss_to_noise_and_saves_its_distribution(tmp_path):
    task = Problem(Goal.REGRET, 10_000, 4, Fraction(1, 4), Fraction(1, 4), Fraction(3, 100))
    found = search(task, Allowance(evaluations=400), 0, ENGINES)
    assert found.estimate.regret.low > 0.7 * task.eta * 10_000 * 4 * (1 - task.rho**2) / 2
    instance_files.save(found.witness, tmp_path / "witness.json")
    witness = instance_files.load(tmp_path / "witness.json")
    assert witness == found.witness
    parameters = {"horizon": 10_000, "rho": task.rho, "beta": task.beta, "eta": task.eta}
    again = estimate_regret(Distribution.of(witness), samples=20, seed=1, **parameters).regret
    assert again.low < found.estimate.regret.high and found.estimate.regret.low < again.high


def test_hypothesis_alone_finds_a_distribution_with_regret():
    task = Problem(Goal.REGRET, 200, 1, Fraction(1, 2), Fraction(0), Fraction(1, 5))
    found = search(task, Allowance(evaluations=600), 0, ["phases"])
    assert found.engine == "phases"
    assert found.estimate.regret.low > 1
