"""The tuned loops, the interpreter and the public classes agree, and match runs worked out on paper."""

import doctest
import os
import shutil
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries.algorithms import exact, players, simulator
from adversaries.algorithms import online as algorithm
from adversaries.algorithms.online import DualDescent, ReplenishingDualDescent
from adversaries.algorithms.schedule import assemble
from adversaries.model.instance import (
    VARIANTS,
    Action,
    Instance,
    Repeat,
    compress,
    expand,
    length,
    void_action,
)
from verify.errors import InputError

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=80)
FIGURES = ("reward", "forced_rounds", "max_dual_l1", "min_budget", "opt_adv", "alpha_regret")


@st.composite
def instances(draw):
    """Coarse values, so that ties between actions and budgets of exactly 1 are common."""
    resources, grid = draw(st.sampled_from([1, 3])), draw(st.sampled_from([2, 3, 10]))

    def values(low, high):
        return st.integers(low, high).map(lambda n: F(n, grid))

    def vectors(high):
        return st.lists(values(-grid, high), min_size=resources, max_size=resources)

    beta = draw(values(0, grid))
    void = st.builds(Action, st.just(0), vectors(-int(beta * grid)))
    others = st.lists(st.builds(Action, values(0, grid), vectors(grid)), max_size=3)
    requests = draw(st.lists(st.builds(lambda a, b: [a, *b], void, others), min_size=1, max_size=4))
    items = st.recursive(
        st.integers(0, len(requests) - 1),
        lambda inner: st.builds(Repeat, st.integers(0, 4), st.lists(inner, max_size=3)),
        max_leaves=6,
    )
    return Instance(
        rho=draw(values(1, grid - 1)),
        beta=beta,
        eta=draw(st.sampled_from(["1/2", "1/7", "0.03", "3"])),
        requests=requests,
        sequence=[0, *draw(st.lists(items, max_size=6))],
        variant=draw(st.sampled_from(list(VARIANTS))),
    )


def always_serve(**changes):
    """One request whose only paying action consumes a whole unit."""
    menu = [void_action("1/4", 1), Action(1, [1])]
    instance = Instance(rho="1/4", beta="1/4", eta="1/10", requests=[menu], sequence=[Repeat(8, [0])])
    return replace(instance, **changes)


def assert_same_figures(floats, run):
    for name in FIGURES:
        assert getattr(floats, name) == pytest.approx(float(getattr(run, name)), abs=1e-9), name


@pytest.mark.parametrize(
    ("variant", "reward", "forced", "norm", "least"),
    [
        # Budgets 2, 1, 0; four forced rounds bring it back to 1; one more is served; the last is forced.
        ("paper", 3, 5, "0.225", 0),
        ("no-guard", 8, 0, "0.6", -6),
        # Serves from 2 down to -1, waits four rounds for 0, and serves once more.
        ("late-guard", 4, 4, "0.3", -1),
        # The dual of 0.15 is lost in the forced rounds.
        ("no-freeze", 3, 5, "0.15", 0),
    ],
)
def test_runs_worked_out_on_paper(variant, reward, forced, norm, least):
    run = exact.replay(always_serve(variant=variant))
    assert (run.reward, run.forced_rounds, run.max_dual_l1, run.min_budget) == (
        reward,
        forced,
        F(norm),
        least,
    )
    assert run.alpha_regret == F(2, 5) * 8 - reward


def test_duals_go_negative_only_without_projection():
    idle = always_serve(requests=[[void_action("1/4", 1)]])
    assert exact.replay(idle).max_dual_l1 == 0
    assert exact.replay(replace(idle, variant="no-projection")).max_dual_l1 == F(2, 5)


def test_the_baseline_plays_what_fits_and_updates_with_what_it_proposed():
    run = exact.replay(
        always_serve(requests=[[void_action("1/4", 1), Action(1, ["0.9"])]]), baseline=True, full=True
    )
    assert [state.action for state in run.trajectory[1:]] == [1, 1, 0, 0, 0, 1, 0, 0]
    assert run.max_dual_l1 == 8 * F(1, 10) * (F(9, 10) - F(1, 4))


@seeded
@given(instances(), st.booleans())
def test_replay_follows_the_class_round_by_round(instance, baseline):
    options = {"horizon": instance.horizon, "resources": instance.resources, "exact": True}
    options |= {"rho": instance.rho, "eta": instance.eta}
    method = (
        DualDescent(**options) if baseline else ReplenishingDualDescent(**options, variant=instance.variant)
    )
    run = exact.replay(instance, full=True, baseline=baseline)
    for request, state in zip(instance.rounds(), run.trajectory[1:], strict=True):
        decision = method.step(instance.requests[request])
        assert (state.request, state.action, state.forced) == (request, decision.index, decision.forced)
        assert (state.duals, state.budgets, state.reward) == (method.duals, method.budgets, method.reward)
    assert run.forced_rounds == method.forced_rounds
    assert run.max_dual_l1 == max(sum(map(abs, state.duals)) for state in run.trajectory)
    assert run.min_budget == min(min(state.budgets) for state in run.trajectory)
    assert run.opt_adv == sum(max(a.reward for a in instance.requests[r]) for r in instance.rounds())
    assert list(map(sum, run.plan)) == instance.counts()


@seeded
@given(instances())
def test_both_tuned_loops_agree_with_the_interpreter_even_at_ties(instance):
    instance = replace(instance, variant="paper")
    interpreted = exact.play(instance, players.Interpreted(instance), samples=instance.horizon)
    assert exact.replay(instance, full=True) == interpreted
    assert_same_figures(simulator.run(instance), interpreted)


@settings(seeded, max_examples=40)
@given(instances(), st.integers(30, 400), st.booleans(), st.sampled_from([0, 3]))
def test_skipping_cycles_changes_nothing(instance, times, baseline, samples):
    body = [Repeat(times, list(instance.rounds())[:5]), len(instance.requests) - 1]
    nested = replace(instance, sequence=[Repeat(1 + 600 // times, body), 0])
    flat = replace(nested, sequence=list(nested.rounds()))
    options = {"baseline": baseline, "samples": samples}
    assert exact.replay(nested, **options) == exact.replay(flat, **options)


@pytest.mark.parametrize("player", [players.Tuned, players.Interpreted])
def test_a_long_run_that_settles_is_mostly_skipped(monkeypatch, player):
    menu = [void_action("1/4", 3), Action(1, [1, 0, "-1/2"])]
    instance = always_serve(requests=[menu], sequence=[Repeat(10**6, [0])])
    strides, advance = [], player.advance
    monkeypatch.setattr(player, "advance", lambda *given: strides.append(advance(*given)))
    assert_same_figures(simulator.run(instance), exact.play(instance, player(instance)))
    assert len(strides) < 1000


def random_arrays(seed, requests, actions, resources):
    random = np.random.default_rng(seed)
    rewards = random.random((requests, actions))
    consumption = random.uniform(-0.2, 1, (requests, actions, resources))
    rewards[:, 0], consumption[:, 0] = 0, -0.1
    return rewards, consumption


@pytest.mark.parametrize(("requests", "actions", "resources"), [(300, 4, 3), (5, 19, 9)])
def test_the_tuned_loop_on_wide_menus_and_on_requests_that_never_recur(requests, actions, resources):
    rewards, consumption = random_arrays(0, requests, actions, resources)
    order = np.arange(300) % requests
    menus = [list(map(Action, paid, used)) for paid, used in zip(rewards, consumption, strict=True)]
    parameters = {"rho": 0.113, "beta": 0.1, "eta": 0.05}
    instance = Instance(requests=menus, sequence=order.tolist(), **parameters)
    run = exact.replay(instance)
    assert run.forced_rounds > 0
    assert_same_figures(simulator.run(simulator.pack_arrays(rewards, consumption, order, **parameters)), run)
    assert_same_figures(simulator.run(instance), run)


def test_a_batch_does_not_depend_on_the_number_of_threads():
    packed = simulator.pack_arrays(*random_arrays(1, 6, 4, 3), [0], rho=0.2, beta=0.1, eta=0.05)
    batch = [packed.with_sequence(np.random.default_rng(seed).integers(0, 6, 5000)) for seed in range(6)]
    alone = [simulator.run(source) for source in batch]
    assert len({figures.reward for figures in alone}) == len(batch)
    assert simulator.run_many(batch, jobs=3) == alone


@pytest.mark.parametrize("sequence", [[6], [-1], np.array([0, 99]), []])
def test_the_tuned_loop_refuses_a_sequence_that_would_read_outside_its_tables(sequence):
    with pytest.raises(InputError):
        simulator.pack_arrays(*random_arrays(1, 6, 4, 3), sequence, rho=0.2, beta=0.1, eta=0.05)


def test_memory_does_not_grow_with_the_horizon():
    simulator.run(always_serve())
    instance = always_serve(sequence=[Repeat(1000, [Repeat(999, [0, 0]), 0, 0])])
    tracemalloc.start()
    figures = simulator.run(instance)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert figures.opt_adv == figures.horizon == 2_000_000
    assert peak < 100_000


def test_repeats_of_nothing_take_no_time():
    idle = Repeat(10**9, [Repeat(10**9, [Repeat(0, [0])])])
    assert list(expand([idle, 0])) == [0]
    assert assemble([idle, 0]).steps.tolist() == [[0, 0, 1, 1]]


def test_samples_are_taken_from_the_full_trajectory():
    instance = always_serve(sequence=[Repeat(50, [0])])
    full, sampled = exact.replay(instance, full=True), exact.replay(instance, samples=4)
    assert sampled.trajectory == tuple(full.trajectory[t] for t in (0, 12, 25, 37, 50))
    assert replace(sampled, trajectory=()) == exact.replay(instance)


@seeded
@given(st.lists(st.integers(0, 1), max_size=40))
def test_compressing_keeps_the_rounds(rounds):
    assert list(expand(compress(rounds))) == rounds
    assert length(compress(rounds)) == len(rounds)


def test_the_class_in_floats():
    instance = always_serve()
    method = ReplenishingDualDescent(horizon=8, resources=1, rho=0.25, eta=0.1)
    assert [method.step(instance.requests[0]).index for _ in range(8)] == [1, 1, 0, 0, 0, 0, 1, 0]
    assert method.duals == pytest.approx((0.225,))
    assert all(type(value) is float for value in (*method.duals, *method.budgets, method.reward))
    with pytest.raises(InputError, match="all 8 rounds"):
        method.step(instance.requests[0])


@pytest.mark.parametrize(
    "menu", [[], [Action(0, [0]), Action(2, [0])], [Action(0, ["0.1"])], [Action(0, [0, 0])]]
)
def test_a_refused_request_changes_nothing(menu):
    method = ReplenishingDualDescent(horizon=8, resources=1, rho=0.25, eta=0.1)
    with pytest.raises(InputError):
        method.step(menu)
    assert (method.rounds, method.budgets) == (0, (2.0,))


def test_the_documented_example():
    assert doctest.testmod(algorithm) == (0, 3)


def test_an_install_that_cannot_be_written_caches_the_tuned_loop_in_the_users_folder(tmp_path):
    package = Path(simulator.__file__).parent
    shutil.copytree(package.parent, tmp_path / "adversaries", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "adversaries/algorithms/__pycache__").touch()  # Blocks the folder even for root.
    home = tmp_path / "home"
    environment = os.environ | {"HOME": str(home), "XDG_CACHE_HOME": str(home), "NUMBA_CACHE_DIR": ""}
    code = "from adversaries.algorithms.tuned_loop import loop_for; loop_for(4, 1)"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, check=True)
    assert list(home.rglob("*loop_4x1*.nbc"))
