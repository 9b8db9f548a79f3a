"""The gap below each stated bound is split among the steps, exactly and where it belongs."""

import json
from fractions import Fraction

import pytest

from adversaries.algorithms import exact
from adversaries.guarantees import slack
from adversaries.guarantees.bounds import Bounds, Setting
from adversaries.guarantees.short_runs import CLIMBING, climb
from adversaries.model.instance import Action, Instance, Repeat, void_action
from adversaries.programs.builtin import ALGORITHM_1
from boundcheck.report.notes import checked
from verify.evaluate import reals

#: The bundled papers that are about Algorithm 1 and bound its alpha-regret.
PAPERS = ("replenishable-budgets", "sharper")
QUARTER = Fraction(1, 4)


@pytest.fixture(scope="module")
def results():
    return {name: checked(name) for name in PAPERS}


@pytest.fixture
def result(results):
    return results["replenishable-budgets"]


def sawtooth(result, horizon, known_beta=True, rest=0):
    """Cheap and rich offers, with the duals clipped at 0 for `rest` rounds, and forced rounds at the end."""
    void = void_action(QUARTER, 2)
    requests = [(void,), (void, Action(1, [1, "1/2"]), Action("0.3", ["0.2", 0])), (void, Action(1, [1, 1]))]
    sequence = [Repeat(rest, [0]), Repeat(horizon - rest - 20, [1]), Repeat(20, [2])]
    eta = Bounds.of(result).rate(Setting(horizon, 2, QUARTER, QUARTER), known_beta)
    return Instance(rho=QUARTER, beta=QUARTER, eta=eta, requests=requests, sequence=sequence)


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize(
    ("horizon", "known_beta", "rest"), [(400, True, 0), (700, False, 0), (400, True, 200)]
)
def test_the_parts_add_up_to_the_gap(results, paper, horizon, known_beta, rest):
    result = results[paper]
    instance = sawtooth(result, horizon, known_beta, rest)
    run, found = exact.replay(instance), slack.measure(result, instance, every_step=False)
    setting = Setting(horizon, 2, QUARTER, QUARTER, instance.eta)
    assert "alpha-regret" in found.splits
    for name, split in found.splits.items():
        reached = run.alpha_regret if name == "alpha-regret" else run.max_dual_l1
        gap = Bounds.of(result).get(name, known_beta).exact(setting) - reached
        assert reals.equal(reals.total(part.exact for part in split.parts), gap)
        assert all(part.share > -1e-9 for part in split.parts)
        assert len(split.parts) >= 2
        assert sum(part.share for part in split.parts if part.step == split.step) < 1e-6


def test_parts_have_the_values_that_the_proof_implies(result):
    instance = sawtooth(result, 400)
    assert exact.replay(instance).forced_rounds
    splits = slack.measure(result, instance, every_step=False).splits
    # Merging 1/2 + 8m into 9m, at m = 2; and the last line of the induction, times sqrt(m).
    merged = (2 - Fraction(1, 2)) / (instance.eta * Fraction(1, 2) ** 2)
    assert merged in [part.exact for part in splits["alpha-regret"].parts]
    last_line = 4 * reals.power(2, Fraction(1, 2)) - 1
    assert any(reals.equal(part.exact, last_line) for part in splits["dual-norm"].parts)


def test_what_the_projection_loses_is_booked_on_its_own_line(result):
    split = slack.measure(result, sawtooth(result, 400, rest=200), every_step=False).splits["alpha-regret"]
    assert any(r"\Pi" in result.steps[part.step].source and part.amount > 0 for part in split.parts)


def test_the_induction_is_followed_through_rounds_with_large_duals(result):
    instance = climb(Setting(int(CLIMBING[0]), int(CLIMBING[1]), *CLIMBING[2:])).instance(ALGORITHM_1)
    split = slack.measure(result, instance, every_step=False).splits["dual-norm"]
    assert reals.equal(reals.total(part.exact for part in split.parts), split.exact_gap)
    assert {result.steps[part.step].claim for part in split.parts} == {"selfb", "b4"}
    assert all(part.amount >= 0 for part in split.parts)


def test_every_step_is_measured(result):
    instance = sawtooth(result, 300)
    found = slack.measure(result, instance)
    assert {step.status for step in found.steps.values()} >= {"holds", "inapplicable", "stochastic"}
    assert not any(step.status == "fails" for step in found.steps.values())
    assert found.steps[result.guarantees["budget"][0]].least == float(exact.replay(instance).min_budget)
    assert json.loads(json.dumps(found.to_dict()))["splits"]["dual-norm"]["loosest"]
    assert sum("line" in line for line in slack.describe(result, found)) == 6


def test_a_run_outside_the_hypotheses_has_no_split(result):
    found = slack.measure(result, sawtooth(result, 100).with_eta(5), every_step=False)
    assert not found.splits and set(found.notes) == {"alpha-regret", "dual-norm"}
