"""`boundcheck run`, from files to figures, bounds and exit status."""

import json
from fractions import Fraction as F

import pytest

from adversaries.guarantees import assessment
from adversaries.model import instance_files
from adversaries.model.instance import Action, Instance, Repeat, void_action

TRACE = "round,action,reward,stock\n" + "".join(f"{t},serve,1,1\n" for t in range(1, 17))
PARAMETERS = ("--rho", "1/4", "--beta", "0.25")


@pytest.fixture
def trace(tmp_path):
    (tmp_path / "trace.csv").write_text(TRACE)
    return tmp_path / "trace.csv"


@pytest.fixture
def run(command):
    def run(*words):
        done = command("run", *words, "--format", "json")
        result = json.loads(done.out)
        return done.status, result, {row["guarantee"]: row for row in result.get("bounds", [])}

    return run


def serving(folder, horizon, **options):
    menu = [void_action("1/4", 1), Action(1, [1])]
    parameters = {"rho": "1/4", "beta": "1/4", "eta": "1/100"} | options
    instance_files.save(
        Instance(requests=[menu], sequence=[Repeat(horizon, [0])], **parameters), folder / "in.json"
    )
    return folder / "in.json"


def test_a_trace_beside_its_optima(run, trace):
    status, result, _ = run(trace, *PARAMETERS, "--eta", "0.01", "--baseline")
    # Four rounds empty the budget; from then on four void rounds pay for one more. Offline,
    # x - (16 - x)/4 <= 4 gives x <= 6.4.
    figures = {"T": 16, "m": 1, "reward": 6, "forced_rounds": 10, "min_budget": 0, "opt_adv": 16}
    assert (status, {key: result[key] for key in figures}) == (0, figures)
    assert result["opt"] == {"lower": 6, "upper": 6}
    assert [result[key] for key in ("opt_relaxed", "alpha_regret", "max_dual_l1")] == pytest.approx(
        [6.4, 0.4, 0.045]
    )
    assert result["baseline"]["max_dual_l1"] == pytest.approx(0.12)


def test_the_default_rate_and_the_bounds_are_the_papers(run, trace):
    _, result, bounds = run(trace, *PARAMETERS)
    assert result["eta"] == F(3, 4)
    assert [bounds["alpha-regret"][key] for key in ("bound", "applies", "vacuous")] == [100, True, True]
    assert not bounds["dual-norm"]["applies"]
    _, result, bounds = run(trace, *PARAMETERS, "--unknown-beta")
    assert (result["eta"], bounds["regret"]["bound"], bounds["regret"]["value"]) == (F(3, 2), 124, None)


def test_an_edited_paper_changes_the_bound(run, tmp_path, bundled_tex):
    (tmp_path / "main.tex").write_text(bundled_tex.replace(r"4\sqrt{m}", r"0.04\sqrt{m}"))
    status, _, bounds = run(serving(tmp_path, 400), "--paper", tmp_path / "main.tex")
    assert (status, bounds["dual-norm"]["bound"], bounds["dual-norm"]["broken"]) == (1, 0.08, True)


def test_long_runs_use_floats_but_break_a_bound_only_exactly(run, tmp_path):
    path = serving(tmp_path, assessment.SHORT_HORIZON + 1)
    (status, floats, _), (_, exact, _) = run(path), run(path, "--exact")
    assert (status, floats["exact"], exact["exact"]) == (0, False, True)
    assert (floats["reward"], floats["opt"]) == (exact["reward"], exact["opt"])
    status, result, bounds = run(path, "--variant", "no-guard")
    assert (status, result["exact"], bounds["budget"]["broken"]) == (1, True, True)
    assert result["opt"] == exact["opt"]


def test_no_time_for_the_solver_gives_no_wrong_number(run, trace):
    _, result, _ = run(trace, *PARAMETERS, "--opt-seconds", "0")
    assert (result["opt_relaxed"], result["opt"]) == (None, {"lower": 6, "upper": 16})


def test_the_text_says_what_each_bound_is_worth(command, trace):
    out = command("run", trace, *PARAMETERS).out
    assert all(words in out for words in ("T = 16, m = 1", "vacuous", "does not apply", "holds"))


def test_the_slack_adds_up_to_the_gap(run, tmp_path):
    _, result, bounds = run(serving(tmp_path, 100, eta="3/10"), "--slack")
    split = result["slack"]["splits"]["alpha-regret"]
    gap = bounds["alpha-regret"]["bound"] - result["alpha_regret"]
    assert sum(part["amount"] for part in split["parts"]) == pytest.approx(gap)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "trace.csv: error: a trace holds no parameters"),
        (("--rho", "1", "--beta", "0"), "rho must lie strictly between 0 and 1"),
        ((*PARAMETERS, "--eta", "0"), "eta must be positive"),
        ((*PARAMETERS, "--eta", "1", "--unknown-beta"), "give one"),
        ((*PARAMETERS, "--eta", "1", "--variant", "other"), "unknown variant"),
    ],
)
def test_unusable_calls(command, trace, options, message):
    done = command("run", trace, *options)
    assert done.status == 2 and message in done.err
