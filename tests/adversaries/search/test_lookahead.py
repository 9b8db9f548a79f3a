"""The engines that know only the program and the model."""

from fractions import Fraction as F
from random import Random

import pytest

from adversaries.algorithms import exact
from adversaries.model.instance import joint_margin
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.builtin import ALGORITHM_1, BASELINE, NO_PROJECTION
from adversaries.search.allowance import Allowance
from adversaries.search.engines import search
from adversaries.search.lanes import spread
from adversaries.search.lookahead import Lookahead
from adversaries.search.problem import Goal, Problem
from verify.errors import InputError


def edited(old, new):
    return Algorithm.parse([line.replace(old, new) for line in ALGORITHM_1.lines])


RESTORING = edited("action = void", "action = restoring(argmax(-budget[i] for i in resources))")


def problem(goal, horizon, resources, rho, beta, eta, algorithm=ALGORITHM_1, margins=()):
    return Problem(Goal(goal), horizon, resources, F(rho), F(beta), F(eta), algorithm, margins)


@pytest.mark.parametrize("goal", ["alpha-regret", "dual-norm", "budget"])
@pytest.mark.parametrize("algorithm", [ALGORITHM_1, NO_PROJECTION, BASELINE, RESTORING], ids=range(4))
def test_a_fixed_input_reaches_what_its_adversary_reached(goal, algorithm):
    random, margins = Random(0), (F(1, 2), F(1, 3), F(1)) if algorithm is RESTORING else ()
    family = Lookahead(
        task := problem(
            goal, 300, 3, "0.3", joint_margin(margins) if margins else "1/7", "0.0731", algorithm, margins
        )
    )
    for _ in range(8):
        settings = {knob.name: knob.clip(random.uniform(knob.low, knob.high)) for knob in family.knobs}
        witness = family.instance(settings)
        score, reached = family.score(settings), float(task.value(exact.replay(witness)))
        assert (witness.horizon, witness.margins) == (300, margins)
        # Idle rounds after the worst moment may add to it, and coarser rewards take a little.
        assert reached >= score - 0.006 * abs(score) - 1e-9


@pytest.mark.parametrize(
    ("task", "known"),
    [
        # The values that the adversaries derived from Algorithm 1 are held to in test_search.py.
        (problem("alpha-regret", 10_000, 1, "1/2", "0", "0.03"), 75),
        (problem("alpha-regret", 10_000, 1, "1/2", "0", "0.001"), 500),
        (problem("alpha-regret", 90_000, 3, "0.7", "0.2", "0.005"), 344),
        (problem("dual-norm", 10_000, 1, "1/4", "1/4", "0.03"), 2),
        (problem("dual-norm", 40_000, 4, "1/4", "1/4", "0.015"), 3.38),
    ],
)
def test_alone_they_come_near_what_is_known_of_algorithm_1(task, known):
    assert search(task, Allowance(evaluations=400), 0, ["lookahead", "evolution"]).value >= 0.8 * known


def test_an_algorithm_with_no_value_on_some_input_is_refused():
    task = problem("budget", 100, 1, "1/2", "0", "0.3", edited("eta *", "eta / use(action, i) *"))
    with pytest.raises(InputError, match="divides by zero"):
        search(task, Allowance(evaluations=100), 0, ["lookahead"])


def test_lanes_are_fixed_by_the_evaluations_and_not_by_the_cores():
    def work(lane):
        return lane.number, lane.of, lane.allowance.evaluations

    alone = spread(work, Allowance(evaluations=8000), 1)
    assert alone == spread(work, Allowance(evaluations=8000), 3) == [(n, 4, 2000) for n in range(4)]
    assert len(spread(work, Allowance(seconds=1), 3)) == 3


def test_an_error_in_another_process_is_raised_in_this_one():
    def work(lane):
        if lane.number:
            raise InputError("from the second lane")

    with pytest.raises(InputError, match="second lane"):
        spread(work, Allowance(seconds=1), 2)


def test_two_cores_find_the_witness_that_one_does():
    task = problem("budget", 60, 2, "1/3", "0", "0.3", edited("< 1", "< 2 / 3"))
    one, two = (search(task, Allowance(evaluations=2000), 5, ["lookahead"], jobs) for jobs in (1, 2))
    assert one == two
    assert one.value == pytest.approx(1 / 3, abs=1e-3)
