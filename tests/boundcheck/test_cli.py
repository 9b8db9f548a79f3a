"""The frame around the commands: help, refusals, interruptions and numbers."""

import json
import os
import subprocess
import sys
from fractions import Fraction

import click
import pytest

from boundcheck import cli
from boundcheck.commands import check, common
from boundcheck.output import printing
from verify import limits
from verify.errors import InputError

HEAVY = {"z3", "sympy", "numpy", "numba", "cvxpy", "lark", "hypothesis", "matplotlib", "rich", "jinja2"}


def test_help_loads_no_solver(modules_loaded):
    code = "from boundcheck import cli\nassert cli.run(['--help']) == 0"
    assert not HEAVY & modules_loaded(code)


@pytest.mark.parametrize("name", cli.COMMANDS)
def test_every_command_has_examples_and_json(command, name):
    done = command(name, "--help")
    assert done.status == 0
    assert f"boundcheck {name}" in done.out.split("Example")[1]
    assert "--format [text|json" in done.out


@pytest.mark.parametrize(("word", "hint"), [("chek", "'check'"), ("main.tex", "'check main.tex'")])
def test_an_unknown_command_gets_a_suggestion(command, word, hint):
    done = command(word)
    assert (done.status, done.out) == (2, "")
    assert hint in done.err


@pytest.mark.parametrize("option", [["--format", "json"], ["--format=json"]])
def test_a_wrong_call_is_refused_in_json_too(command, option):
    done = command("check", "--no-such-option", *option)
    assert done.status == 2
    assert "--no-such-option" in json.loads(done.out)["error"]


def test_a_missing_file_is_named(command, tmp_path):
    done = command("check", tmp_path / "gone.tex", "--format", "json")
    assert done.status == 2
    assert done.err.startswith(f"{tmp_path / 'gone.tex'}: error: ")
    assert json.loads(done.out)["file"] == str(tmp_path / "gone.tex")


def test_ctrl_c_ends_with_status_130(command, monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(check.command, "callback", interrupted)
    done = command("check")
    assert (done.status, done.err.strip()) == (130, "Interrupted.")


@pytest.mark.parametrize(
    "fault", [ImportError("libz3.so"), EOFError(), MemoryError(), RecursionError(), SystemExit(1)], ids=repr
)
def test_an_internal_failure_is_no_verdict(command, monkeypatch, fault):
    def failing(*arguments, **options):
        raise fault

    monkeypatch.setattr(check.command, "callback", failing)
    done = command("check", "--format", "json")
    assert (done.status, json.loads(done.out)["internal"]) == (2, True)
    assert "no verdict" in done.err and "Traceback" not in done.err


def test_no_solver_in_this_process_takes_ctrl_c_for_itself(command, monkeypatch):
    import z3

    settings, set_options = [], z3.Solver.set

    def recording(solver, **options):
        settings.append(options)
        set_options(solver, **options)

    monkeypatch.setattr(z3.Solver, "set", recording)
    assert command("prove", "(7x - 1234y + 5)^2 + (3x + y - 987)^2 > 0").status == 1
    assert {options.get("ctrl_c") for options in settings} == {False}


ATTACK = (
    "attack",
    "budget",
    "--horizon",
    9,
    "--resources",
    1,
    "--rho",
    0.5,
    "--beta",
    0,
    "--paper",
    "main.tex",
)


@pytest.mark.parametrize(
    "words",
    [
        (*ATTACK, "--out", "main.toml"),
        (*ATTACK, "--out", "main.tex"),
        ("check", "main.tex", "--proofs", "main.toml"),
        ("check", "main.tex", "--certificates", "."),
        ("init", "main.tex"),
        ("report", "main.tex", "--out", "figures"),
        ("run", "results.csv", "--budgets", 1, "--plot", "figures/mine.svg"),
    ],
    ids=lambda words: f"{words[0]} {words[-1]}",
)
def test_no_command_replaces_a_users_file(command, tmp_path, monkeypatch, bundled_tex, bundled_spec, words):
    files = {
        "main.tex": bundled_tex,
        "main.toml": bundled_spec,
        "results.csv": "round,action,reward,cpu\n1,a,1,1\n",
        "figures/mine.svg": "<svg/>",
        "step001-line1-1.smt2": "(mine)",
    }
    monkeypatch.chdir(tmp_path)
    (tmp_path / "figures").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = command(*words)
    assert done.status == 2 and any(name in done.err for name in (*files, "figures"))
    assert {name: (tmp_path / name).read_text() for name in files} == files


def test_numbers_may_be_longer_than_python_allows(command):
    before = sys.get_int_max_str_digits()
    assert command("prove", r"(1-1/1000)^{2000} \le 1/7").status == 0
    assert command("prove", r"(1-1/1000)^{2000} \le \exp(-2)").status == 0
    assert sys.get_int_max_str_digits() == before


def test_a_number_past_our_own_limit_is_refused():
    with pytest.raises(InputError, match="more digits than the limit"), limits.long_numbers():
        str(10**limits.MAX_NUMBER_DIGITS)


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "boundcheck", "check", "--help"]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(("text", "value"), [("0.1", "1/10"), ("1/4", "1/4"), ("1e-3", "1/1000")])
def test_numbers_are_exact(text, value):
    assert common.NUMBER.convert(text, None, None) == Fraction(value)


@pytest.mark.parametrize("text", ["nan", "inf", "1/0", "0,25", "", "1e999999999"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(click.BadParameter):
        common.NUMBER.convert(text, None, None)


def test_counts_are_whole_and_positive():
    assert common.COUNT.convert("1e6", None, None) == 10**6
    for text in ("0", "2.5"):
        with pytest.raises(click.BadParameter):
            common.COUNT.convert(text, None, None)


def test_lists_of_names_split_only_outside_brackets():
    assert common.names(("a, x_{t,i}", "", "b")) == ("a", "x_{t,i}", "b")


def test_json_holds_no_infinity():
    assert printing.plain({"a": (Fraction(1, 2), float("inf"), Fraction(3))}) == {"a": [0.5, None, 3]}
