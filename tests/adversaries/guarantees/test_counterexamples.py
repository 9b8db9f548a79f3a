"""Wrong edits of the bundled paper get short runs that show them, and `replay` shows them again."""

import json
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import boundcheck
from adversaries.algorithms import exact
from adversaries.guarantees.counterexamples import refute_on_runs
from adversaries.model import instance_files
from verify.check.checker import read
from verify.logic.terms import apply


@cache
def original():
    return read()


@pytest.fixture
def slip(bundled_tex, tmp_path):
    """The paper after an edit, and the steps that the edit changed."""

    def edit(old, new):
        assert old in bundled_tex
        (paper := tmp_path / "main.tex").write_text(bundled_tex.replace(old, new))
        known = {step.reading for step in original().steps}
        return paper, [step for step in read(paper).steps if step.reading not in known]

    return edit


@pytest.mark.parametrize(
    ("old", "new", "which", "longest"),
    [
        pytest.param(r"+ \eta^2 \|\bm{b}_t - \bm{\rho} \|_2^2 + 2", "+ 2", 0, 2, id="a comparator"),
        pytest.param(r"\rho T - 2 + \beta |", r"\rho T + \beta |", 0, 2, id="a forced round"),
        pytest.param(
            r"\leq\sqrt{m}\|\bm{\lambda}_t\|_2", r"\leq\sqrt{m/2}\|\bm{\lambda}_t\|_2", 0, 2, id="roots"
        ),
        pytest.param(r"{1}{\sqrt{m}} \\", r"{1}{\sqrt{m}} + 10^{-12} \\", 1, 2, id="a corner"),
        pytest.param(
            r"\leq T\bar{\mathcal{L}}", r"\leq \frac{T}{2}\bar{\mathcal{L}}", 0, 2, id="a distribution"
        ),
    ],
)
def test_a_slip_is_refuted_by_a_short_instance_that_replays(slip, command, old, new, which, longest):
    paper, changed = slip(old, new)
    found = refute_on_runs(changed[which].question)
    (file := paper.with_suffix(".json")).write_text(json.dumps(found.instance))
    assert instance_files.load(file).horizon <= longest
    outcome = command(
        "replay", file, "--paper", paper, "--line", changed[which].place.line, "--format", "json"
    )
    shown = [(s["left"], s["right"]) for s in json.loads(outcome.out)["steps"] if s["status"] == "fails"]
    assert outcome.status == 1 and (found.left, found.right) in shown


def test_the_sides_are_those_of_the_real_run(slip):
    _, (step, *_) = slip(r"\|_1 \leq \frac{4\sqrt{m}}{\rho+\beta}. \]", r"\|_1 \leq \eta. \]")
    found = refute_on_runs(step.question)
    instance = instance_files.from_dict(found.instance)
    state = exact.replay(instance, full=True).trajectory[int(found.values["t"]) - 1]
    assert Fraction(found.left) == sum(state.duals) > instance.eta == Fraction(found.right)
    assert instance.eta <= Fraction(1, 2 * instance.resources)
    assert refute_on_runs(step.question) == found


def test_a_true_step_is_not_refuted():
    assert refute_on_runs(original().steps[original().guarantees["dual-norm"][0]].question) is None


def test_a_run_that_breaks_the_papers_model_is_no_counterexample():
    question = original().steps[original().guarantees["budget"][0]].question
    false = replace(question, claim=apply("not", question.claim))
    assert refute_on_runs(false) is not None
    assert refute_on_runs(replace(false, context_known=False)) is None
    denial = replace(question.theory.axioms[0], condition=apply("not", question.theory.axioms[-1].condition))
    assert refute_on_runs(replace(false, theory=replace(question.theory, axioms=[denial]))) is None


@pytest.fixture
def instance_file(tmp_path):
    def write(**further):
        menu = [{"reward": "0", "consumption": ["0"]}, {"reward": "1", "consumption": ["1"]}]
        data = {"format": 1, "rho": "1/2", "beta": "0", "eta": "1/4", "requests": [menu], "sequence": [0] * 6}
        (file := tmp_path / "run.json").write_text(json.dumps(data | further))
        return file

    return write


def line_of(guarantee):
    return original().steps[original().guarantees[guarantee][0]].place.line


def test_replay_shows_a_true_step_where_it_is_tightest(command, instance_file):
    outcome = command("replay", instance_file(), "--line", line_of("dual-norm"))
    assert outcome.status == 0
    assert [line.split()[-1] for line in outcome.out.splitlines()[2:]] == ["4", "3/8", "8"]


def test_replay_says_when_a_run_is_not_the_papers(command, instance_file):
    outcome = command("replay", instance_file(variant="no-guard"), "--line", line_of("budget"))
    assert outcome.status == 1 and "does not follow the paper" in outcome.out


@pytest.mark.parametrize(
    ("further", "cause"),
    [
        ({"distribution": ["1/2"]}, "add up to 1"),
        ({"distribution": "fair"}, "one probability for each request"),
        ({"variables": {"t": "1/2"}}, "whole number"),
        ({"variables": [1]}, "variables must be an object"),
    ],
)
def test_replay_refuses_a_bad_file(command, instance_file, further, cause):
    outcome = command("replay", instance_file(**further), "--line", line_of("dual-norm"))
    assert outcome.status == 2 and cause in outcome.err and "run.json" in outcome.err


def test_replay_names_the_nearest_step(command, instance_file):
    outcome = command("replay", instance_file(), "--line", 1)
    assert outcome.status == 2 and "the nearest is on line" in outcome.err


def test_a_wrong_algorithm_is_refuted_by_its_own_run_and_a_right_one_passes(bundled_tex, tmp_path):
    (paper := tmp_path / "main.tex").write_text(
        bundled_tex.replace("B_{t,i} < 1$}", r"B_{t,i} < \frac{1}{2}$}")
    )
    result = read(paper)
    overdraft = result.steps[result.guarantees["budget"][0]]
    run = exact.replay(instance_files.from_dict(refute_on_runs(overdraft.question).instance))
    assert run.min_budget < 0
    step = r"\State $\bm{\lambda}_{t+1} \gets \Pi_{\mathbb{R}^m_{\geq 0}}(\bm{\lambda}_t + \eta "
    old, new = (
        step + r"(\bm{b}_t(x_t) - \bm{\rho}))$",
        r"\State $\bm{w} \gets \bm{b}_t(x_t) - \bm{\rho}$" + step + r"\bm{w})$",
    )
    assert old in bundled_tex
    paper.write_text(bundled_tex.replace(old, new))
    assert boundcheck.check(paper).holds
