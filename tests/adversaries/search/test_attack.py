"""`attack` against the bounds read from the paper, from Python and from the command line."""

import json
import pickle
import re
from fractions import Fraction
from pathlib import Path

import pytest

import verify
from adversaries.algorithms import exact
from adversaries.guarantees.bounds import read_bounds
from adversaries.model import instance_files
from adversaries.search.attack import attack
from adversaries.search.outcome import TUNED_ENGINES
from adversaries.search.pausing import map_pausing
from verify.errors import InputError

QUICK = {"evaluations": 60, "engines": ["mechanisms"]}
SMALL = {"horizon": 10_000, "resources": 2, "rho": "1/2", "beta": "1/4"}
WORDS = ["--horizon", 10_000, "--resources", 2, "--rho", "1/2", "--beta", "1/4", "--evaluations", 60]


@pytest.fixture(scope="module")
def bounds():
    return read_bounds()


@pytest.mark.parametrize("unknown_beta", [False, True])
@pytest.mark.parametrize("guarantee", ["dual-norm", "alpha-regret", "regret", "budget"])
def test_the_paper_survives_under_both_tunings(bounds, guarantee, unknown_beta):
    result = attack(guarantee, **SMALL, **QUICK, unknown_beta=unknown_beta, bounds=bounds)
    assert result.eta == (Fraction(3, 100) if unknown_beta else Fraction(1, 50))
    assert (result.hypothesis_holds, result.exceeded, result.broken) == (True, False, False)
    assert float(result.value) == pytest.approx(0, abs=1e-3) if guarantee == "budget" else result.share > 0.02
    assert json.loads(json.dumps(result.to_dict()))["value"] == float(result.value)


@pytest.mark.parametrize(
    ("guarantee", "variant", "horizon", "resources", "rho", "beta"),
    [
        ("budget", "no-guard", 50, 3, "9/10", "1"),
        ("budget", "late-guard", 900, 2, "3/4", "0"),
        ("budget", "late-guard", 7, 1, "1/100", "1/2"),
        ("dual-norm", "no-projection", 2500, 2, "1/3", "1/3"),
        ("alpha-regret", "no-projection", 40_000, 1, "1/2", "1/2"),
        ("alpha-regret", "no-freeze", 40_000, 1, "1/5000", "3/4"),
    ],
)
def test_each_broken_variant_is_caught_where_the_algorithm_holds(
    bounds, guarantee, variant, horizon, resources, rho, beta
):
    where = {"horizon": horizon, "resources": resources, "rho": rho, "beta": beta, "bounds": bounds}
    assert attack(guarantee, **where, **QUICK, variant=variant).broken
    assert not attack(guarantee, **where, **QUICK).exceeded


def test_the_pause_matters_only_when_rho_is_tiny_beside_beta(bounds):
    cells = map_pausing(rhos=["1/10", "1/10000"], betas=[0, 1], bounds=bounds)
    assert [(cell.rho, cell.beta) for cell in cells if cell.unpaused.broken] == [(Fraction(1, 10_000), 1)]
    assert not any(cell.paused.exceeded for cell in cells)


def test_a_seed_and_evaluations_fix_the_result_of_every_engine(bounds):
    where = {"horizon": 36, "resources": 1, "rho": "1/2", "beta": "1/2", "bounds": bounds}
    first, second = (attack("alpha-regret", **where, evaluations=500, seed=3) for _ in range(2))
    assert first == second == pickle.loads(pickle.dumps(first))
    assert [engine.name for engine in first.engines if engine.value] == list(TUNED_ENGINES)
    assert sum(engine.evaluations for engine in first.engines) <= 530


def test_a_learning_rate_is_set_against_the_statement_that_covers_it(bounds):
    given = attack("alpha-regret", **SMALL, **QUICK, eta="3/100", bounds=bounds)
    tuned = attack("alpha-regret", **SMALL, **QUICK, unknown_beta=True, bounds=bounds)
    assert (given.hypothesis_holds, given.bound) == (True, tuned.bound)


def test_a_vacuous_bound_and_a_failed_hypothesis_are_said(bounds):
    vacuous = attack("alpha-regret", **SMALL | {"horizon": 100}, **QUICK, bounds=bounds)
    assert vacuous.vacuous
    assert "vacuous" in vacuous.notes[0]
    assert not attack("alpha-regret", **SMALL | {"horizon": 10**6}, **QUICK, bounds=bounds).notes
    outside = attack("dual-norm", **SMALL, **QUICK, eta=50, bounds=bounds)
    assert (outside.exceeded, outside.hypothesis_holds, outside.broken) == (True, False, False)
    assert "promises nothing" in outside.notes[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"guarantee": "regrets"}, "choose from"),
        ({"variant": "no-brakes"}, "choose from"),
        ({"engines": ["luck"]}, "choose from"),
        ({"engines": ["exact"], "horizon": 10**6}, "cannot finish"),
        ({"rho": 1}, "rho must lie"),
        ({"eta": 0}, "eta must be positive"),
        ({"horizon": 2.5}, "whole number"),
        ({"horizon": 10**9}, "replay exactly"),
        ({"guarantee": "regret", "horizon": 10**8}, "horizons up to"),
        ({"seconds": 0}, "seconds must be"),
        ({"evaluations": 0}, "evaluations must be"),
    ],
)
def test_an_unusable_call_is_refused(bounds, change, cause):
    with pytest.raises(InputError, match=cause):
        attack(**{"guarantee": "budget", **SMALL, **QUICK, "bounds": bounds} | change)


def test_the_command_writes_a_witness_that_replays_to_its_value(command, tmp_path):
    done = command("attack", "alpha-regret", *WORDS, "--out", tmp_path / "w.json", "--format", "json")
    run = exact.replay(instance_files.load(tmp_path / "w.json"))
    assert (done.status, run.alpha_regret) == (0, Fraction(json.loads(done.out)["exact_value"]))
    assert "100%" in done.err


def test_the_command_overwrites_nothing_that_it_was_not_asked_to(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("witness-budget.json").write_text("mine")
    done = command("attack", "budget", *WORDS, "--variant", "late-guard")
    assert (done.status, done.out.splitlines()[0]) == (1, "budget: BROKEN")
    assert exact.replay(instance_files.load(Path("witness-budget-2.json"))).min_budget < 0
    assert (
        command(
            "attack", "budget", *WORDS, "--paper", "witness-budget.json", "--out", "witness-budget.json"
        ).status
        == 2
    )
    assert command("attack", "budget", *WORDS, "--out", tmp_path).status == 2
    assert Path("witness-budget.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("guarantee", "stated", "edited"),
    [
        ("dual-norm", r"4 ?\\sqrt\{m\}", r"\\frac{1}{2}\\sqrt{m}"),
        ("alpha-regret", r"12 ?m ?\\sqrt\{T\}", r"\\frac{1}{4} m \\sqrt{T}"),
        ("regret", r"12 ?m ?\\sqrt\{T\}", r"\\frac{1}{4} m \\sqrt{T}"),
    ],
)
def test_a_bound_edited_to_below_what_is_attainable_is_broken(
    command, bundled_tex, tmp_path, guarantee, stated, edited
):
    text, edits = re.subn(stated, edited, bundled_tex)
    (tmp_path / "main.tex").write_text(text)
    spec = Path(verify.__file__).parent / "papers" / "replenishable-budgets.toml"
    paper = ["--paper", tmp_path / "main.tex", "--spec", spec]
    done = command("attack", guarantee, *WORDS, *paper, "--out", tmp_path / "w.json")
    assert edits
    assert (done.status, done.out.splitlines()[0]) == (1, f"{guarantee}: BROKEN")


def test_an_edited_pseudocode_is_what_is_attacked_and_its_witness_replays_alone(
    command, bundled_tex, tmp_path
):
    (paper := tmp_path / "main.tex").write_text(
        bundled_tex.replace("B_{t,i} < 1$}", r"B_{t,i} < \frac{3}{4}$}")
    )
    where = ["--horizon", 400, "--resources", 1, "--rho", "1/4", "--beta", "1/4", "--evaluations", 60]
    done = command("attack", "budget", *where, "--paper", paper, "--out", tmp_path / "w.json")
    assert (done.status, done.out.splitlines()[0]) == (1, "budget: BROKEN")
    assert exact.replay(instance_files.load(tmp_path / "w.json")).min_budget == pytest.approx(
        -1 / 4, abs=1e-3
    )
    (spec := tmp_path / "other.toml").write_text("format = 1")
    assert command("attack", "budget", *where, "--paper", paper, "--out", spec).status == 2
    assert spec.read_text() == "format = 1"


def test_an_algorithm_that_reads_beta_is_not_run_with_beta_unknown(bundled_tex, tmp_path):
    (paper := tmp_path / "main.tex").write_text(
        bundled_tex.replace("B_{t,i} < 1$}", r"B_{t,i} < 1 + \beta$}")
    )
    edited = read_bounds(paper)
    assert any("reads beta" in note for note in attack("budget", **SMALL, **QUICK, bounds=edited).notes)
    with pytest.raises(InputError, match="reads beta"):
        attack("budget", **SMALL, **QUICK, unknown_beta=True, bounds=edited)


def test_a_witness_outside_the_papers_own_model_breaks_nothing(bundled_tex, tmp_path):
    assert r"There is a $\beta \in [0,1]$" in bundled_tex
    (paper := tmp_path / "main.tex").write_text(
        bundled_tex.replace(r"a $\beta \in [0,1]$", r"a $\beta \in [1/2,1]$")
    )
    where = {**SMALL, **QUICK, "variant": "late-guard", "bounds": read_bounds(paper)}
    outside, inside = attack("budget", **where), attack("budget", **where | {"beta": "1/2"})
    assert (outside.exceeded, outside.broken, inside.broken) == (True, False, True)
    assert r"\beta \in [1/2,1]" in outside.notes[0]
