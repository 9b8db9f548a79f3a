"""Estimates of stochastic regret against exact enumeration, and the search over distributions."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from adversaries.algorithms import exact
from adversaries.model import instance_files
from adversaries.model.instance import Action, Instance, Variant
from adversaries.search import tuner
from adversaries.search.allowance import Allowance
from adversaries.search.outcome import ENGINES
from adversaries.search.problem import Goal, Problem
from adversaries.search.stochastic.attack import search
from adversaries.search.stochastic.distribution import Distribution
from adversaries.search.stochastic.estimate import estimate_regret, merged
from adversaries.search.stochastic.ladders import Ladders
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
    probabilities = [Fraction(2 * r, requests * (requests - 1)) for r in range(requests)]
    rounds = Distribution([[Action(0, [0])]] * requests, probabilities).draw(
        100_000, np.random.default_rng(0)
    )
    assert np.bincount(rounds) / 100_000 == pytest.approx([float(p) for p in probabilities], abs=0.006)
    assert rounds.min() == 1


@pytest.mark.parametrize("probabilities", [["1/2", "1/3"], ["3/2", "-1/2"], ["1"]])
def test_probabilities_are_checked(probabilities):
    with pytest.raises(InputError, match="probabilities"):
        Distribution(APART.requests, probabilities)


def test_the_search_finds_the_loss_to_noise_and_saves_its_distribution(tmp_path):
    task = Problem(Goal.REGRET, 10_000, 4, Fraction(1, 4), Fraction(1, 4), Fraction(3, 100))
    found = search(task, Allowance(evaluations=400), 0, ["adaptive"])
    assert len(found.witness.requests) > 1
    assert found.estimate.regret.low > 0.7 * task.eta * 10_000 * 4 * (1 - task.rho**2) / 2
    instance_files.save(found.witness, tmp_path / "witness.json")
    witness = instance_files.load(tmp_path / "witness.json")
    assert witness == found.witness
    parameters = {"horizon": 10_000, "rho": task.rho, "beta": task.beta, "eta": task.eta}
    again = estimate_regret(Distribution.of(witness), samples=20, seed=1, **parameters).regret
    assert again.low < found.estimate.regret.high and found.estimate.regret.low < again.high


def test_one_request_adds_the_loss_to_forced_rounds_to_that_of_sawing():
    task = Problem(Goal.REGRET, 10_000, 4, Fraction(1, 4), Fraction(1, 4), Fraction(1, 100))
    found = search(task, Allowance(evaluations=200), 0, ENGINES)
    assert (len(found.witness.requests), found.estimate.samples) == (1, 1)
    sawing, forcing = task.eta * 10_000 * 3 * (1 - task.rho**2) / 2, 1 / (4 * task.eta * task.margin**2)
    assert found.estimate.regret.low > 0.95 * (sawing + forcing)
    (request,), run = found.witness.requests, exact.replay(found.witness)
    steady = max(action.reward for action in request if max(action.consumption) <= task.rho)
    assert float(10_000 * steady - run.reward) == pytest.approx(found.estimate.regret.mean, rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_the_fluid_limit_of_a_ladder_is_what_a_run_loses(seed):
    random = np.random.default_rng(seed)
    rho, beta = (Fraction(int(random.integers(low, 10)), 10) for low in (1, 0))
    task = Problem(
        Goal.REGRET, 20_000, [1, 4][seed % 2], rho, beta, Fraction(1, 10 ** int(random.integers(1, 5)))
    )
    family = Ladders(task)
    best = tuner.refine(family, Allowance(evaluations=20))[0]
    assert family.judge(best.settings) == pytest.approx(best.score, rel=0.03, abs=2 / float(task.margin))


def test_another_algorithm_is_attacked_as_it_is():
    margins = Fraction(1, 2), Fraction(1, 2)
    task = Problem(Goal.REGRET, 400, 2, Fraction(1, 4), Fraction(1, 4), Fraction(1, 10), margins=margins)
    task = replace(task, algorithm=Variant.NO_FREEZE.algorithm)
    found = search(task, Allowance(evaluations=100), 0, ["mechanisms", "adaptive"])
    assert (found.witness.algorithm, found.witness.margins) == (task.algorithm, margins)
    assert [engine.value > 5 for engine in found.engines] == [True, True]
    assert found.estimate.regret.low > 5


def test_the_result_does_not_depend_on_the_number_of_processes():
    task = Problem(Goal.REGRET, 50, 1, Fraction(1, 2), Fraction(0), Fraction(1, 5))
    one, two = (search(task, Allowance(evaluations=3400), 0, ["mechanisms"], jobs) for jobs in (1, 2))
    assert one == two


def test_hypothesis_alone_finds_a_distribution_with_regret():
    task = Problem(Goal.REGRET, 200, 1, Fraction(1, 2), Fraction(0), Fraction(1, 5))
    found = search(task, Allowance(evaluations=600), 0, ["phases"])
    assert found.engine == "phases"
    assert found.estimate.regret.low > 1
