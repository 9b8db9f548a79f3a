"""How a result is shown. The results are built here, so that each test pins one thing."""

import json
import shlex
from dataclasses import replace
from pathlib import Path

import click
import pytest

from boundcheck.output.messages import messages
from boundcheck.output.pytest_items import cases
from boundcheck.output.replays import save_counterexamples
from boundcheck.output.summary import conclusion, result_json, summary_lines
from boundcheck.output.watch import changes, watch
from verify.check import checker
from verify.errors import InputError, Place
from verify.latex.document import Document
from verify.logic.theory import Theory
from verify.results import Assumption, CheckResult, Claim, Counterexample, Step, Understood


def result_with(paper=Path("main.tex"), *, files=(), line=508, **fields):
    """A lemma whose only step has these fields, a theorem that rests on it, and a lemma that does not."""
    file = str(paper)
    document = Document(paper, (paper, *files), "", (), (), (), (), (), (), lambda offset: Place(file))
    fields = {"source": "a \\le b", "reading": "a \\leq b", "verdict": "refuted", **fields}
    verdict = "proved" if fields["verdict"] == "proved" else "unproved"
    claims = [
        Claim("b4", "Lemma B.4", "Greedy step", Place(file, 500), verdict),
        Claim("stre", "Theorem 4.2", "", Place(file, 300), verdict, ("b4",)),
        Claim("ogd", "Lemma B.2", "", Place(file, 400), "proved"),
    ]
    steps = [
        Step(0, "b4", "proof", Place(file, line, 7), line, **fields),
        Step(1, "stre", "statement", Place(file, 301, 1), 302, "c < d", verdict="proved", rules=("Jensen",)),
    ]
    return CheckResult(document, Theory(), claims=claims, steps=steps)


def test_one_slip_gives_one_message_that_says_it_all():
    result = result_with(counterexample=Counterexample({"a": "2", "b": "1"}, "2", "1"))
    (message,) = messages(result, {})
    assert click.unstyle(message.text()).splitlines() == [
        "main.tex:508:7: error: refuted: a step in the proof of Lemma B.4 (b4: Greedy step)",
        "    formula         a \\le b",
        "    read as         a \\leq b",
        "    counterexample  a = 2, b = 1",
        "                    the left side is 2, the right side is 1",
        "    unsupported     Lemma B.4 (b4), Theorem 4.2 (stre)",
    ]


def test_explain_shows_the_rules_of_proved_steps():
    assert ("by", "Jensen") in messages(result_with(), {}, explain=True)[1].details


def test_a_paper_cannot_drive_the_terminal_or_the_workflow():
    result = result_with(Path("a,b:c.tex"), source="x\x1b[2J\n::error::100%")
    (message,) = messages(result, {})
    assert "\x1b[2J" not in message.text()
    assert "\n" not in message.annotation()
    assert message.annotation().startswith("::error file=a%2Cb%3Ac.tex,line=508,")
    assert "100%25" in message.annotation()


def test_a_paper_without_steps_fails_with_a_message():
    result = result_with()
    result.steps.clear()
    assert "nothing to check" in messages(result, {})[0].headline
    assert "nothing to check" in next(cases(result, {})).failure


def test_a_refuting_run_is_saved_where_the_replay_command_says(tmp_path):
    paper = tmp_path / "my paper.tex"
    result = result_with(paper, counterexample=Counterexample({}, instance={"format": 1}))
    words = shlex.split(save_counterexamples(result)[0])
    assert words[:2] + words[3:] == ["boundcheck", "replay", "--paper", str(paper), "--line", "508"]
    assert json.loads(Path(words[2]).read_text()) == {"format": 1}
    assert (tmp_path / ".boundcheck/.gitignore").read_text() == "*\n"
    Path(words[2]).write_text("edited")
    save_counterexamples(result)
    assert Path(f"{words[2]}.kept").read_text() == "edited"


def test_a_run_is_saved_elsewhere_if_its_folder_cannot_be_made(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / ".boundcheck").write_text("mine")
    result = result_with(tmp_path / "a.tex", counterexample=Counterexample({}, instance={}))
    assert Path(shlex.split(save_counterexamples(result)[0])[2]).is_file()
    assert (tmp_path / ".boundcheck").read_text() == "mine"


def test_check_gives_status_and_json(command, monkeypatch):
    monkeypatch.setattr(checker, "check", lambda *arguments, **options: result_with())
    done = command("check", "--format", "json")
    step = json.loads(done.out)["steps"][0]
    assert done.status == 1
    assert (step["claim"], step["file"], step["line"], step["end_line"]) == ("b4", "main.tex", 508, 508)
    assert (step["verdict"], step["unsupported"]) == ("refuted", ["b4", "stre"])


def test_failures_in_pytest_name_the_claim_and_the_line():
    failures = {case.name: case.failure for case in cases(result_with(), {}) if case.failure}
    assert list(failures) == ["Lemma B.4 (b4)", "Theorem 4.2 (stre)", "Lemma B.4 (b4), line 508"]
    assert failures["Lemma B.4 (b4), line 508"].startswith("Lemma B.4, line 508: refuted")
    assert "rests on Lemma B.4, line 508" in failures["Theorem 4.2 (stre)"]


def test_watch_shows_only_what_changed():
    def shown(old, new):
        return [click.unstyle(text) for text in changes(messages(old, {}), messages(new, {}))]

    assert shown(result_with(), result_with(line=520)) == []
    (gone,) = shown(result_with(), result_with(verdict="proved"))
    assert gone.startswith("main.tex:508:7: gone:")
    (edited,) = shown(result_with(), result_with(source="a < b"))
    assert "a < b" in edited


@pytest.mark.parametrize("saved", ["main.tex", "part.tex", "main.toml"])
def test_watch_waits_for_the_paper_its_parts_and_its_spec(tmp_path, monkeypatch, saved):
    paper, part = tmp_path / "main.tex", tmp_path / "part.tex"
    paper.write_text("")
    part.write_text("")
    events = []

    def sleep(seconds):
        events.append("wait")
        assert len(events) < 20, "the save went unnoticed"
        if events.count("wait") == 3:
            (tmp_path / saved).write_text("edited")

    monkeypatch.setattr("time.sleep", sleep)
    outcomes = watch(lambda: events.append("check") or result_with(paper, files=[part]), paper, None)
    next(outcomes), next(outcomes)
    assert events == ["check", "wait", "wait", "wait", "wait", "check"]


def test_watch_outlives_a_broken_save_and_misses_none_made_during_a_check(tmp_path):
    paper = tmp_path / "main.tex"
    paper.write_text("broken")

    def check():
        if paper.read_text() == "broken":
            paper.write_text("mended at once")
            raise InputError("a brace is not closed")
        return result_with(paper)

    outcomes = watch(check, paper, None)
    assert [type(next(outcomes)[0]), type(next(outcomes)[0])] == [InputError, CheckResult]


def test_a_step_proved_from_a_failed_one_is_counted_apart():
    result = result_with()
    result.steps[1].rests_on_unproved = (0,)
    assert click.unstyle(conclusion(result)) == "Not proved: 2 steps (1 refuted, 1 conditional)."
    assert [step["conditional"] for step in result_json(result, {})["steps"]] == [False, True]


def test_a_verdict_names_what_it_takes_on_trust():
    result = result_with(verdict="proved")
    result.claims[2].verdict, result.claims[2].cited = "unproved", True
    result.claims[0].understood = (Understood(("a < b",), "a \\leq b"),)
    result.assumed.append(Assumption("trusted", None, Place("main.toml", 3), "a < 1"))
    *lines, last = map(click.unstyle, summary_lines(result))
    assert last == "Proved: 2 steps and 2 claims, given Lemma B.2 (ogd)."
    assert lines[-1] == "  main.toml:3: trusted: a < 1"
    assert "if a < b then a \\leq b" in " ".join(" ".join(summary_lines(result, list_assumed=True)).split())


def test_likely_slips_come_first_and_a_long_list_is_cut(command, monkeypatch):
    result, values = result_with(verdict="unread"), Counterexample({"a": "2"}, "2", "1")
    unread = result.steps[0]
    result.steps += [replace(unread, index=index, verdict="unproved") for index in range(2, 30)]
    result.steps[20].suspicion = result.steps[25].suspicion = values
    result.steps[25].previous, result.steps[27].proved_if = 1, ("a > 0",)
    result.steps[29].verdict = "refuted"
    for step in result.steps:
        step.source = f"step {step.index}"
    order = [int(dict(message.details)["formula"][5:]) for message in messages(result, {})]
    assert (order[:5], order[-1]) == ([29, 25, 27, 20, 2], 0)
    monkeypatch.setattr(checker, "check", lambda *arguments, **options: result)
    assert "17 more messages" in command("check").out
    assert command("check", "--all").out.count("error:") == 29
