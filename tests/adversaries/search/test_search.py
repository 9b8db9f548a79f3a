"""The engines: what they claim is what an exact replay gives, and it is close to the true worst case."""

import functools
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries.algorithms import exact, simulator
from adversaries.model import instance_files
from adversaries.model.instance import Variant, expand
from adversaries.search import dynamic, phases, tuner
from adversaries.search.allowance import Allowance
from adversaries.search.engines import family_for, search
from adversaries.search.fixed_input import instance_of
from adversaries.search.folding import fold
from adversaries.search.hunt import hunt
from adversaries.search.problem import Goal, Problem

GOALS = [Goal.ALPHA_REGRET, Goal.DUAL_NORM, Goal.BUDGET]
seeded = settings(derandomize=True, deadline=None, database=None)


def problem(goal, horizon, resources, rho, beta, eta, variant="paper"):
    return Problem(
        Goal(goal),
        horizon,
        resources,
        Fraction(rho),
        Fraction(beta),
        Fraction(eta),
        Variant(variant).algorithm,
    )


def worst(task, evaluations=150, engines=("mechanisms",), seed=0):
    return search(task, Allowance(evaluations=evaluations), seed, engines)


problems = st.builds(
    problem,
    st.sampled_from(GOALS),
    st.sampled_from([1, 2, 7, 60, 500]),
    st.sampled_from([1, 2, 3, 9]),
    st.sampled_from(["1/1000", "1/10", "1/3", "1/2", "0.97", "0.123456789"]),
    st.sampled_from(["0", "1/7", "1/2", "1"]),
    st.sampled_from(["1/10000", "0.0237", "1/3", "5"]),
)


@settings(seeded, max_examples=60)
@given(problems, st.randoms(use_true_random=True))
def test_a_fixed_input_reaches_what_its_adversary_reached_while_watching(task, random):
    family = family_for(task)
    chosen = {knob.name: knob.clip(random.uniform(knob.low, knob.high)) for knob in family.knobs}
    witness = instance_of(task, family.record(chosen), compact=False)
    assert (witness.horizon, witness.resources) == (task.horizon, task.resources)
    score, reached = family.score(chosen), float(task.value(exact.replay(witness)))
    if task.goal is Goal.ALPHA_REGRET:
        assert reached == pytest.approx(score, abs=task.horizon * 1e-4)
    else:  # The idle rounds after the tape may add to it.
        assert reached >= score - 1e-6 * max(1, abs(score))


@settings(seeded, max_examples=60)
@given(st.lists(st.tuples(st.lists(st.integers(0, 3), max_size=5), st.integers(1, 30)), max_size=5))
def test_folding_keeps_every_round(blocks):
    rounds = [index for block, times in blocks for index in block * times] * 3
    assert list(expand(fold(np.array(rounds, dtype=np.int64)))) == rounds


def test_folding_finds_nested_repeats():
    (outer,) = fold(np.array(([0, 1] * 40 + [2]) * 50))
    assert outer.times == 50
    assert len(outer.sequence) == 2


@pytest.mark.parametrize(
    ("task", "least"),
    [
        # With two or more resources, anti-phase saws lose eta (1 - rho^2)/2 a round on each.
        (problem("alpha-regret", 40_000, 4, "1/4", "1/4", "0.015"), 1125),
        (problem("alpha-regret", 10**6, 16, "1/3", "0", "0.002"), 14_200),
        (problem("alpha-regret", 90_000, 3, "0.7", "0.2", "0.005"), 344),
        # One resource can lose alpha eta (1 - rho) a round, or 1/(2 eta) by running out at beta = 0.
        (problem("alpha-regret", 10_000, 1, "1/2", "0", "0.03"), 74.99),
        (problem("alpha-regret", 10_000, 1, "1/2", "0", "0.001"), 500),
        # One dual reaches 1/(rho + beta), and spreading it gains most of a factor sqrt(m).
        (problem("dual-norm", 10_000, 1, "1/4", "1/4", "0.03"), 1.995),
        (problem("dual-norm", 40_000, 4, "1/4", "1/4", "0.015"), 3.38),
        (problem("dual-norm", 40_000, 16, "1/4", "0", "0.03"), 14),
        (problem("dual-norm", 10**6, 9, "1/1000", "0.1", "0.01"), 24),
    ],
)
def test_a_small_budget_gives_a_strong_and_compact_witness(task, least):
    found = worst(task)
    assert found.value >= least
    assert len(instance_files.dumps(found.witness)) < 150_000


@pytest.mark.parametrize("goal", GOALS)
def test_witnesses_keep_away_from_ties(goal):
    """Plain floats, with none of the scaling that keeps ties exact, make the same choices."""
    task = problem(goal, 20_000, 3, "1/10", "3/10", "0.0173")
    found = worst(task)
    rewards = np.full((len(found.witness.requests), 3), -math.inf)
    uses = np.zeros((*rewards.shape, 3))
    for r, request in enumerate(found.witness.requests):
        for k, action in enumerate(request):
            rewards[r, k], uses[r, k] = action.reward, action.consumption
    packed = simulator.pack_arrays(rewards, uses, found.witness.sequence, rho=0.1, beta=0.3, eta=0.0173)
    plan = simulator.run(packed).plan
    assert [tuple(row[: len(want)]) for row, want in zip(plan, found.run.plan, strict=True)] == list(
        found.run.plan
    )


def worst_over_menus(task, levels):
    """The worst value of each goal, by offering the algorithm every menu of three actions in every state.

    At eta = 2/5 on these levels every price is a multiple of 1/10, so rewards just beside those suffice.
    """
    vectors = np.array(list(itertools.product(map(float, levels), repeat=task.resources)))
    tenths = np.arange(11) / 10
    paid = np.minimum(1, [0, *(tenths + 0.002)])
    refused = np.clip([*(tenths + 0.001), *(tenths - 0.001)], 0, 1)
    voids = np.flatnonzero(vectors.max(axis=1) <= -task.beta)
    grid = np.meshgrid(voids, range(len(vectors)), range(len(vectors)), paid, refused)
    *uses, first, second = (column.ravel() for column in grid)
    uses, rewards = np.array(uses), np.array([0 * first, first, second])
    owed, menus = float(task.alpha) * rewards.max(axis=0), np.arange(len(first))
    rho, eta = float(task.rho), float(task.eta)

    @functools.cache
    def best(left, duals, budgets):
        regret, norm, overdraft = -math.inf if left else 0, eta * sum(map(abs, duals)), -min(budgets)
        if left:
            forced = min(budgets) < 1
            scores = np.round(rewards - eta * (vectors @ duals)[uses], 9)
            choice = 0 * menus if forced else scores.argmax(axis=0)
            used, lost = uses[choice, menus], owed - rewards[choice, menus]
            for index in np.unique(used):
                moved = duals if forced else np.maximum(duals + vectors[index] - rho, 0)
                later = best(left - 1, tuple(moved), tuple(budgets - vectors[index]))
                regret = max(regret, lost[used == index].max() + later[0])
                norm, overdraft = max(norm, later[1]), max(overdraft, later[2])
        return regret, norm, overdraft

    return best(task.horizon, (0.0,) * task.resources, (rho * task.horizon,) * task.resources)


@pytest.mark.parametrize(("horizon", "resources", "beta", "steps"), [(7, 1, "1/2", 2), (3, 2, "0", 1)])
def test_the_exact_engine_equals_a_search_over_menus_and_is_attained(horizon, resources, beta, steps):
    levels = [Fraction(step, steps) for step in range(-steps, steps + 1)]
    tasks = [problem(goal, horizon, resources, "1/2", beta, "2/5") for goal in GOALS]
    for task, truth in zip(tasks, worst_over_menus(tasks[0], levels), strict=True):
        found = dynamic.worst_case(task, levels, Allowance(evaluations=1000))
        assert -1e-9 <= found.estimate - truth <= 0.003 * horizon
        assert float(task.value(exact.replay(found.build()))) == pytest.approx(found.estimate, abs=1e-3)


def test_parameters_too_long_for_the_lattice_still_give_a_strong_witness():
    assert worst(problem("alpha-regret", 10_000, 2, 1 / 3, 1, "0.01")).value > 88


@pytest.mark.parametrize(
    ("rho", "beta", "eta"), [("1/2", "0", "0.3"), ("1/4", "1/4", "0.3"), ("1/10", "0", "3/2")]
)
def test_the_mechanisms_come_close_to_the_exact_worst_case(rho, beta, eta):
    found = worst(problem("alpha-regret", 100, 1, rho, beta, eta), 700, ["mechanisms", "exact"])
    mechanisms, supremum = (engine.value for engine in found.engines)
    assert mechanisms >= 0.98 * supremum


def test_the_exact_engine_gives_up_early_on_what_it_cannot_finish():
    allowance = Allowance(evaluations=1000)
    assert dynamic.search(problem("alpha-regret", 10**6, 16, "1/4", "0", "0.01"), allowance) is None
    assert dynamic.search(problem("alpha-regret", 5000, 2, "1/4", "0", "0.01"), allowance) is None
    assert allowance.spent < 50


def test_cma_improves_on_the_starting_points():
    family = family_for(problem("dual-norm", 3000, 16, "1/4", "1/4", "0.03"))
    starts = tuner.survey(family, Allowance(evaluations=100))
    best = tuner.evolve(family, starts, Allowance(evaluations=150), np.random.default_rng(0))
    assert best.score > 1.005 * starts[0].score


def test_hypothesis_climbs_and_then_shrinks_without_losing_the_value():
    def score(numbers):
        return float(max(numbers))

    examples = st.lists(st.integers(0, 99), min_size=1, max_size=20)
    assert hunt(examples, score, Allowance(evaluations=300), np.random.default_rng(0), cost=1) == ([99], 99)


@pytest.mark.parametrize(
    ("task", "least"),
    [
        (problem("budget", 100, 1, "1/2", "0", "0.3", "no-guard"), 1),
        (problem("dual-norm", 1000, 2, "1/2", "1/2", "0.05", "no-projection"), 100),
        (problem("alpha-regret", 1000, 1, "1/2", "0", "0.1"), 15),
    ],
)
def test_phases_find_bad_inputs_on_their_own(task, least):
    assert worst(task, 400, ["phases"]).value >= least


@settings(seeded, max_examples=50)
@given(problems, phases.scripts())
def test_a_script_fills_the_horizon(task, script):
    assert phases.expand(task, script).horizon == task.horizon


def test_what_a_part_leaves_stays_with_the_whole():
    seen = []
    whole = Allowance.of(None, 100, lambda done, name: seen.append((done, name)))
    part = whole.part(0.5, "first")
    part.spend(20)
    assert (part.room, whole.part(0.5).room, part.exhausted) == (30, 40, False)
    part.spend(30)
    assert part.exhausted
    assert seen == [(0.2, "first"), (0.5, "first")]
