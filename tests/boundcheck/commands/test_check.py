"""`check`, `prove` and `init` from end to end."""

import json
import shlex
import signal
import subprocess
import sys
from functools import partial
from subprocess import PIPE

import pytest

NOTE = "\\newtheorem{lemma}{Lemma}\\begin{document}\n\\input{part}\n\\end{document}\n"
PART = "\\begin{lemma}\\label{sum}\n\\[ 1 + 1 \\le 3. \\]\n\\end{lemma}\n"


@pytest.fixture
def note(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "note.tex").write_text(NOTE)
    (tmp_path / "part.tex").write_text(PART)
    return tmp_path


def test_a_false_step_is_placed_in_the_included_file(command, note):
    assert command("check", "note.tex").status == 0
    (note / "part.tex").write_text(PART.replace("3", "1"))
    text, github = (command("check", "note.tex", "--format", form) for form in ("text", "github"))
    assert (text.status, github.status) == (1, 1)
    assert text.out.startswith("part.tex:2:4: error: refuted: the statement of Lemma 1 (sum)")
    assert github.out.startswith("::error file=part.tex,line=2,")


def test_a_missing_file_is_named_and_fails_the_paper(command, note):
    (note / "note.tex").write_text(NOTE.replace("{part}", "{part}\\input{lost}"))
    done = command("check", "note.tex")
    assert done.status == 1
    assert "lost" in done.out.splitlines()[0]


def test_a_claim_in_words_alone_gets_a_message(command, note):
    (note / "part.tex").write_text(PART + "\\begin{lemma}\\label{words} All is well. \\end{lemma}")
    done = command("check", "note.tex")
    assert done.status == 1
    assert done.out.startswith("part.tex:4:")
    assert "Lemma 2 (words)" in done.out.splitlines()[0]


def test_a_paper_that_holds_loads_nothing_heavy(modules_loaded, note):
    loaded = modules_loaded("from boundcheck import cli\nassert cli.run(['check', 'note.tex']) == 0")
    assert not {"rich", "numpy", "numba", "cvxpy", "hypothesis", "matplotlib", "pytest"} & loaded


def test_the_printed_command_replays_a_refuting_run(command, bundled_tex, tmp_path):
    paper = tmp_path / "my paper.tex"
    paper.write_text(bundled_tex.replace(r"\rho T - 1, \label{ex}", r"\rho T, \label{ex}"))
    steps = json.loads(command("check", paper, "--format", "json").out)["steps"]
    (false,) = (step for step in steps if step["verdict"] != "proved")
    assert false["unsupported"] == ["stre", "advr", "aux1", "aux2"]
    assert command(*shlex.split(false["counterexample"]["replay"])[1:]).status == 1


def test_watch_follows_an_included_file_until_ctrl_c(note):
    words = [sys.executable, "-m", "boundcheck", "check", "note.tex", "--watch", "--format", "json"]
    # A shell starts a background job with Ctrl-C ignored, and children inherit that.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, stdout=PIPE, stderr=PIPE, text=True, preexec_fn=heeding) as process:
        try:
            assert json.loads(process.stdout.readline())["holds"]
            (note / "saved").write_text(PART.replace("3", "1"))
            (note / "saved").replace(note / "part.tex")
            assert not json.loads(process.stdout.readline())["holds"]
        finally:
            process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130


@pytest.mark.parametrize(
    ("words", "verdict", "status"),
    [
        ([r"2ab \le a^2 + b^2"], "proved", 0),
        ([r"0 \le a^2 \le a"], "refuted", 1),
        ([r"n \le n^2", "--integers", "k,n"], "proved", 0),
        ([r"f(x) \le f(x) + 1", "--functions", "f"], "proved", 0),
        ([r"0 \le 1/2\eta"], "unread", 2),
        ([r"x \le 10^{10^{10}}"], "unread", 2),
    ],
)
def test_prove_gives_a_verdict_and_a_status(command, words, verdict, status):
    text, done = command("prove", *words), command("prove", *words, "--format", "json")
    answer = json.loads(done.out)
    assert (answer["verdict"], done.status, text.status) == (verdict, status, status)
    assert bool(answer["counterexample"]) == (verdict == "refuted")


def test_init_writes_a_spec_that_check_finds_and_never_overwrites(command, note):
    assert command("init", "note.tex").status == 0
    assert "note.toml, beside the paper" in command("check", "note.tex").out
    (note / "note.toml").write_text("mine")
    assert command("init", "note.tex").status == 2
    assert (note / "note.toml").read_text() == "mine"
