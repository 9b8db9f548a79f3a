"""`boundcheck run`, from files to figures, bounds and exit status."""

import json
import random
from fractions import Fraction as F

import pytest

from adversaries.guarantees import assessment
from adversaries.model import instance_files
from adversaries.model.instance import Action, Instance, Repeat, void_action

TRACE = "round,action,reward,stock\n" + "".join(f"{t},serve,1,1\n" for t in range(1, 17))
GUARD = ": B_{t,i} < 1"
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


def test_each_resource_has_its_use_and_the_round_in_which_it_ran_short(run, trace, tmp_path):
    (stock,) = run(trace, *PARAMETERS, "--eta", "0.01")[1]["resources"]
    assert stock == {"name": "stock", "unit": 1, "budget": 4, "used": 3.5, "left": 0.5, "ran_short": 5}
    # The duals stay too low to matter, so a quarter of the rounds empties the budget.
    (only,) = run(serving(tmp_path, 400_000, eta="1e-9"))[1]["resources"]
    assert only["ran_short"] == 100_001


@pytest.mark.parametrize("options", [(), ("--variant", "no-freeze")])
def test_a_trace_in_its_own_units_runs_as_a_copy_scaled_beforehand(run, tmp_path, options):
    draw, rounds = random.Random(1), 200
    rows = [(t, draw.randint(0, 5000), draw.randint(-9, 64), draw.randint(0, 700)) for t in range(rounds)]
    rows += [(t, 5000 - t, 64, 700 - t) for t in range(0, rounds, 3)]

    def write(name, cents, gpu, disk):
        lines = (f"{t},job,{F(r, cents)},{F(g, gpu)},{F(d, disk)}\n" for t, r, g, d in rows)
        (tmp_path / name).write_text("round,action,reward,gpu,disk\n" + "".join(lines))
        return tmp_path / name

    # 1600 / (200 * 64) = 1/8 is the tighter share, so a unit of disk is 30000 / (200 / 8) = 1200.
    _, own, _ = run(write("own.csv", 100, 1, 1), "--budgets", "1600,30000", "--baseline", *options)
    _, scaled, _ = run(
        write("scaled.csv", 5000, 64, 1200), "--rho", "1/8", "--beta", 0, "--baseline", *options
    )
    for key in ("rho", "beta", "eta", "forced_rounds", "max_dual_l1"):
        assert own[key] == scaled[key]
    for key in ("reward", "opt_adv", "alpha_regret", "opt_relaxed"):
        assert own[key] == pytest.approx(50 * scaled[key], rel=1e-9)
    assert own["baseline"]["reward"] == pytest.approx(50 * scaled["baseline"]["reward"], rel=1e-12)
    for ours, theirs, unit in zip(own["resources"], scaled["resources"], (64, 1200), strict=True):
        assert (ours["used"], ours["ran_short"]) == (
            pytest.approx(theirs["used"] * unit),
            theirs["ran_short"],
        )
    assert own["forced_rounds"] > 0


def test_the_baselines_run_raises_the_lower_end(run, tmp_path):
    # Algorithm 1 never spends a budget below 1, and the baseline does.
    (tmp_path / "small.csv").write_text("round,action,reward,stock\n1,a,1,0.25\n2,a,1,0.25\n")
    _, result, _ = run(tmp_path / "small.csv", "--rho", "1/4", "--beta", 0, "--baseline", "--opt-seconds", 0)
    assert (result["reward"], result["opt"]["lower"]) == (0, 2)


def test_the_given_papers_pseudocode_is_played(run, trace, tmp_path, bundled_tex):
    assert bundled_tex.count(GUARD) == 1
    (tmp_path / "main.tex").write_text(bundled_tex.replace(GUARD, GUARD.replace("1", "3")))
    _, result, _ = run(trace, *PARAMETERS, "--eta", "0.01", "--paper", tmp_path / "main.tex")
    assert (result["variant"], result["min_budget"]) == ("custom", 2)


def test_a_plot_names_the_resources_and_replaces_only_a_plot(command, trace, tmp_path):
    plot = tmp_path / "run.svg"
    assert command("run", trace, "--budgets", 4, "--plot", plot).status == 0
    assert all(words in plot.read_text() for words in ("stock", "Budget left", "Duals", "Reward so far"))
    plot.write_text("<svg>mine</svg>")
    assert command("run", trace, "--budgets", 4, "--plot", plot).status == 2
    assert plot.read_text() == "<svg>mine</svg>"


def test_long_numbers_are_shortened_and_two_statements_are_told_apart(command, trace):
    out = command("run", trace, "--rho", "0.2345678901234567", "--beta", 0).out
    assert "eta ~ 1.59868 " in out
    assert all(f"alpha-regret [{n}]" in out and f"\n[{n}] " in out for n in (1, 2))


def test_the_slack_adds_up_to_the_gap(run, tmp_path):
    _, result, bounds = run(serving(tmp_path, 100, eta="3/10"), "--slack")
    split = result["slack"]["splits"]["alpha-regret"]
    gap = bounds["alpha-regret"]["bound"] - result["alpha_regret"]
    assert sum(part["amount"] for part in split["parts"]) == pytest.approx(gap)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "trace.csv: error: a trace holds no parameters"),
        (
            ("--rho", "1", "--beta", "0"),
            "between 0 and 1, not 1; for a trace in its own units give --budgets",
        ),
        (("--budgets", "4,5"), "one number for each resource (stock), and has 2"),
        (("--budgets", "1e900"), "between 1e-100 and 1e100"),
        (("--budgets", "0"), "must be positive"),
        (("--budgets", "4", "--rho", "1/4"), "give one"),
        (("--rescale",), "--rescale needs --budgets, or --rho"),
        (("--budgets", "4", "--plot", "run.docx"), "must end in .svg"),
        ((*PARAMETERS, "--eta", "0"), "eta must be positive"),
        ((*PARAMETERS, "--eta", "1", "--unknown-beta"), "give one"),
        ((*PARAMETERS, "--eta", "1", "--variant", "other"), "unknown variant"),
    ],
)
def test_unusable_calls(command, trace, options, message):
    done = command("run", trace, *options)
    assert done.status == 2 and message in done.err
