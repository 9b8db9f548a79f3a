"""Whole reports: of the bundled paper, of a failing copy, and of another paper."""

import json
import os
import re
import shlex
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import boundcheck
from adversaries.model.instance import VARIANTS
from adversaries.model.instance_files import from_dict
from adversaries.search.stochastic.distribution import Distribution
from adversaries.search.stochastic.estimate import estimate_regret
from boundcheck import cli
from boundcheck.report import build
from boundcheck.report.findings import exponent
from boundcheck.report.sections.words import number

pytestmark = pytest.mark.usefixtures("remembered_proofs")

ROOT = Path(__file__).parents[3]
KEPT = ROOT / "reports"
HOSTILE = r"""\newtheorem{lemma}{Lemma}
\title{<script>alert(1)</script> *bold* [a](b)}
\begin{document}
\begin{lemma}[<img src=x onerror=alert(2)>]\label{<b>"a"</b>}
\[ 2 \le 1 \]
\[ \text{<script>alert(3)</script>} \le \frac{}{} \]
\end{lemma}
\begin{lemma}\label{fine} \[ 1 \le 2 \] \end{lemma}
\begin{proof} By Lemma~\ref{<b>"a"</b>}. \end{proof}
\end{document}
"""


def index_of(folder):
    return json.loads((folder / "report.json").read_text())


def written(folder, *words):
    status = cli.run(["report", "--quick", "--out", str(folder / "out"), *map(str, words)])
    return status, folder / "out"


@pytest.fixture(scope="module")
def fresh(tmp_path_factory, remembered_proofs):
    status, out = written(tmp_path_factory.mktemp("bundled"))
    assert status == 0
    return out


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("other")
    (paper := folder / "<i>é & `x`.tex").write_text(HOSTILE)
    status, out = written(folder, paper)
    assert status == 1
    return out


@pytest.fixture(params=["fresh", "kept"])
def report(request):
    """A report made now, and the one in the repository."""
    return KEPT if request.param == "kept" else request.getfixturevalue("fresh")


def test_both_papers_hold_and_mutants_are_caught(report):
    index = index_of(report)
    assert (index["format"], index["holds"], index["broken"], index["not_attacked"]) == (1, True, [], {})
    assert index["sharper"]["check"]["holds"]
    assert not any(attack["broken"] for attack in index["attacks"])
    broken = {mutant["variant"] for mutant in index["mutants"] if mutant["broken"]}
    assert broken >= ({*VARIANTS, "custom"} - {"paper"} if report == KEPT else {"no-guard"})


def test_the_sharper_bounds_are_attacked_wherever_the_old_ones_are(report):
    keys = "guarantee", "unknown_beta", "T", "m", "rho", "beta"
    regrets = [
        a for a in index_of(report)["attacks"] if "regret" in a["guarantee"] and a["variant"] == "paper"
    ]
    old, new = ({tuple(map(a.get, keys)) for a in regrets if a["source"] == s} for s in ("paper", "sharper"))
    assert old == new != set()


def test_the_witnesses_replay_to_the_figures(report):
    saved = [a for key in ("attacks", "mutants") for a in index_of(report)[key] if a["witness"]]
    assert {attack["witness"] for attack in saved} == {
        f"witnesses/{p.name}" for p in report.glob("witnesses/*")
    }
    text = (report / "README.md").read_text()
    for attack in saved:
        instance = boundcheck.load_instance(report / attack["witness"])
        run = boundcheck.replay(instance)
        values = {"alpha-regret": run.alpha_regret, "dual-norm": run.max_dual_l1, "budget": -run.min_budget}
        assert values[attack["guarantee"]] == Fraction(attack["exact_value"])
        assert (run.horizon, run.resources, instance.eta) == (
            attack["T"],
            attack["m"],
            Fraction(attack["eta"]),
        )
        assert number(float(values[attack["guarantee"]])) in text


def test_a_stochastic_witness_gives_its_estimate_again(report):
    attack = max(
        (a for a in index_of(report)["attacks"] if a["estimate"]), key=lambda a: (-a["T"], a["share"])
    )
    given = {key: attack[key] for key in ("rho", "beta", "eta")}
    requests = from_dict(given | attack["distribution"] | {"sequence": [0]}).requests
    distribution = Distribution(requests, attack["distribution"]["probabilities"])
    samples, seed = max(2, attack["estimate"]["samples"]), attack["seed"]
    estimate = estimate_regret(distribution, horizon=attack["T"], samples=samples, seed=seed, **given)
    assert estimate.regret.mean == pytest.approx(attack["value"])


def test_the_parts_of_each_gap_add_up(report):
    slack = index_of(report)["paper"]["slack"]
    assert set(slack) == {"alpha-regret", "dual-norm"}
    for guarantee, measured in slack.items():
        split = measured["splits"][guarantee]
        assert sum(part["amount"] for part in split["parts"]) == pytest.approx(
            split["bound"] - split["reached"]
        )
        assert not [step for step in measured["steps"] if step["status"] == "fails"]


def test_a_report_is_whole_and_tells_nothing_of_the_machine(report):
    files = {path.relative_to(report).as_posix(): path for path in report.rglob("*") if path.is_file()}
    assert sorted(files) == [".boundcheck-written", *index_of(report)["files"]]
    text = files["README.md"].read_text()
    anchors = {f"#{name}" for name in re.findall(r'<a id="(\w+)"', text)}
    assert set(re.findall(r"\]\(([\w#][^) ]*)\)", re.sub(r"\$`.*?`\$", "", text))) <= {*files, *anchors}
    assert not [
        name for name, path in files.items() if re.search(rf"{ROOT}/|/tmp/|site-packages", path.read_text())
    ]


def test_the_kept_report_is_small_and_of_the_bundled_papers(fresh):
    assert sum(path.stat().st_size for path in KEPT.rglob("*") if path.is_file()) < 2_000_000
    for source in ("paper", "sharper"):
        assert index_of(KEPT)[source]["sha256"] == index_of(fresh)[source]["sha256"], (
            "run make refresh-reports"
        )


def test_the_commands_in_a_report_give_its_figures(fresh, command, monkeypatch, tmp_path):
    monkeypatch.chdir(shutil.copytree(fresh, tmp_path / "copy"))
    attacks = index_of(fresh)["attacks"]
    line = re.search(
        r"^boundcheck run (witnesses/alpha-regret\S+) --exact$", Path("README.md").read_text(), re.M
    )
    run = json.loads(command(*shlex.split(line[0])[1:], "--format", "json").out)
    assert [run["alpha_regret"]] == [attack["value"] for attack in attacks if attack["witness"] == line[1]]
    attack = next(attack for attack in attacks if attack["source"] == "sharper" and attack["estimate"])
    assert (
        json.loads(command(*shlex.split(attack["command"])[1:], "--format", "json").out)["value"]
        == attack["value"]
    )


def test_a_failing_paper_gets_a_full_report_with_the_failure_on_top(
    bundled_tex, tmp_path, fresh, command, monkeypatch
):
    bundled_tex = bundled_tex.replace(r"\rho T - 1, \label{ex}", r"\rho T, \label{ex}")
    (paper := tmp_path / "main.tex").write_text(
        bundled_tex.replace(r"\frac{4\sqrt{m}}", r"\frac{\sqrt{m}/2}", 1)
    )
    status, out = written(tmp_path, paper, "--compact", "--jobs", 2)
    assert (status, index_of(out)["holds"], index_of(out)["broken"]) == (1, False, ["dual-norm"])
    text, whole = ((folder / "README.md").read_text() for folder in (out, fresh))
    top = text.partition("\n## ")[0]
    assert re.search(r"main.tex:\d+:\d+: \w+: the statement of Lemma 4.1", top)
    assert "Dual norm is broken" in top
    assert re.findall("^## .*", text, re.M) == re.findall("^## .*", whole, re.M)
    assert not (out / "index.html").exists()
    monkeypatch.chdir(out)
    replay = re.search(r"boundcheck (replay counterexamples/.*)", top)[1]
    assert command(*shlex.split(replay)).status == 1
    # Two processes find what one does.
    ours, theirs = (
        [a["value"] for a in index_of(f)["attacks"] if "regret" in a["guarantee"]] for f in (out, fresh)
    )
    assert ours == theirs


def test_another_paper_gets_a_report_in_which_its_text_stays_text(hostile):
    assert index_of(hostile)["attacks"] == []
    page = (hostile / "index.html").read_text()
    assert not re.search("<(script|img|b|i)[ >]", page)
    assert "&lt;script&gt;alert(1)" in page


def test_an_interrupted_run_leaves_the_last_report(hostile, command, monkeypatch):
    def interrupted(document):
        raise KeyboardInterrupt

    before = {path: path.read_bytes() for path in hostile.parent.rglob("*") if path.is_file()}
    monkeypatch.setattr(build.html, "render", interrupted)
    assert command("report", next(hostile.parent.glob("*.tex")), "--out", hostile).status == 130
    assert {path: path.read_bytes() for path in hostile.parent.rglob("*") if path.is_file()} == before


def test_growth_is_the_exponent_of_a_power_law():
    assert exponent((x, 3 * x**0.5) for x in (4, 100, 10**6)) == pytest.approx(0.5)
    assert exponent([(1, 1), (2, -1)]) is exponent([(1, 1)]) is None


@pytest.fixture(scope="module")
def browser():
    chromium = (
        os.environ.get("BOUNDCHECK_CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    )
    if os.environ.get("BOUNDCHECK_NEEDS_BROWSER"):
        assert chromium, "Chromium is not installed"
        import playwright  # noqa: F401
    elif not chromium:
        pytest.skip("Chromium is not on the PATH, and BOUNDCHECK_CHROMIUM does not name it")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=quiet)


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("which", ["fresh", "hostile"])
def test_a_real_browser_shows_it_offline_without_sideways_scrolling(browser, which, width, request, tmp_path):
    alone = Path(shutil.copy(request.getfixturevalue(which) / "index.html", tmp_path)).as_uri()
    page, events = browser.new_page(viewport={"width": width, "height": 844}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(what))
    page.on("request", lambda asked: asked.url.startswith((alone, "data:")) or events.append(asked.url))
    page.goto(alone)
    assert page.evaluate("document.querySelector('.answers').getBoundingClientRect().bottom < innerHeight")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(font => font.status))") == [
        "loaded"
    ]
    if which == "fresh":
        above, below = (page.locator("mfrac").first.locator("> *").nth(k).bounding_box() for k in (0, 1))
        assert above["y"] + above["height"] <= below["y"]
        assert page.locator("math").count() > len(
            index_of(request.getfixturevalue(which))["paper"]["check"]["steps"]
        )
        as_written = page.locator("table:has(th:text-is('As written')) td:first-child code").all_inner_texts()
        untypeset = page.locator("td code, li code, p code", has_text="\\").all_inner_texts()
        assert as_written and set(untypeset) <= set(as_written)
    assert events == []
    page.close()
