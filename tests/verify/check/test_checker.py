"""What a verdict rests on: failed steps, cited claims, missing signs, and nothing from earlier checks."""

import json

import pytest

from verify.check import checker, lookahead
from verify.check.memory import Memory
from verify.errors import InputError
from verify.search.api import Prover

SQUARES = r"""
\begin{lemma}\label{square} Let $a \ge 1$. Then $a^2 \ge a$. \end{lemma}
\begin{proof} We have \[ a^2 = a \cdot a \ge a. \] \end{proof}
\begin{lemma}\label{mean} Let $b > 0$. Then $b + \frac{1}{b} \ge 2$. \end{lemma}
\begin{proof} We have \[ b + \frac{1}{b} = 2 + \frac{(b - 1)^2}{b} \ge 2. \] \end{proof}
"""
QUOTED = r"""
Let $a \in \mathbb{R}$.
\begin{lemma}\label{quoted} We have $a \ge 3$. \end{lemma}
\begin{lemma}\label{own} We have $a^2 \ge 9$. \end{lemma}
\begin{proof} By Lemma~\ref{quoted}, \[ a^2 \ge 3 a \ge 9. \] \end{proof}
"""


@pytest.fixture
def check(tmp_path):
    def run(body, **options):
        path = tmp_path / "note.tex"
        path.write_text(rf"\newtheorem{{lemma}}{{Lemma}}\begin{{document}}{body}\end{{document}}")
        return checker.check(path, **options)

    return run


def lemma(statement, proof="This is plain."):
    return rf"\begin{{lemma}}\label{{one}} {statement} \end{{lemma}} \begin{{proof}} {proof} \end{{proof}}"


def standing(result):
    return [
        "conditional" if s.conditional else "proved" if s.verdict == "proved" else "fails"
        for s in result.steps
    ]


def test_a_step_that_follows_only_from_a_failed_one_is_conditional(check):
    result = check(lemma("Let $y > 0$. Then $y + 1 > 1$.", r"We have \[ y \ge 5. \] Hence \[ y \ge 4. \]"))
    assert standing(result)[1:] == ["fails", "conditional"]
    assert result.claims[0].verdict == "unproved"


def test_a_failed_step_that_contradicts_its_scope_supports_nothing(check):
    result = check(lemma("Let $y > 0$. Then $y + 1 > 1$.", r"We have \[ y < 0. \] Hence \[ y \ge 4. \]"))
    assert standing(result) == ["proved", "fails", "fails"]


def test_a_cited_claim_is_assumed_and_named(check, tmp_path):
    assert not check(QUOTED).holds
    result = check(QUOTED, cite=["quoted"], proofs=tmp_path / "proofs.json")
    assert result.holds and [step.claim for step in result.steps] == ["own"] * 3
    assert [step.index for step in result.steps] == [0, 1, 2]
    assert [(claim.cited, claim.verdict) for claim in result.claims] == [
        (True, "unproved"),
        (False, "proved"),
    ]
    assert [each.claim for each in result.assumed if each.kind == "cited"] == ["quoted"]
    saved = json.loads((tmp_path / "proofs.json").read_text())["theorems"]
    assert [each["name"] for each in saved if "cited" in each.values()] == ["quoted"]
    with pytest.raises(InputError, match="did you mean `quoted`"):
        check(QUOTED, cite=["quotd"])


def test_only_the_signs_that_are_needed_are_asked_for(check):
    (step,) = check(lemma(r"Let $c, h \in \mathbb{R}$. Then $\frac{h c^2}{h^2} \cdot h \ge 0$.")).steps
    assert (step.verdict, step.proved_if) == ("unproved", ("h > 0",))


def test_after_an_edit_only_what_depends_on_it_is_searched_again(check, monkeypatch):
    memory, searched, find = Memory(), [], Prover.find
    check(SQUARES, memory=memory)
    monkeypatch.setattr(Prover, "find", lambda *arguments: searched.append(1) or find(*arguments))
    assert check("\n\n" + SQUARES, memory=memory).holds and not searched
    assert check(SQUARES.replace("(b - 1)^2}{b} \\ge 2", "(b - 1)^2}{b} \\ge 3 - 1"), memory=memory).holds
    assert not searched
    assert check(SQUARES.replace("(b - 1)^2}{b} \\ge 2", "(b - 1)^2}{b} \\ge 1"), memory=memory).holds
    assert 0 < len(searched) <= 2


def test_a_verdict_does_not_depend_on_the_checks_before_it(check):
    memory = Memory()
    edits = [("a \\ge 1", "a \\ge 0"), ("2 +", "-1 +"), ("2 +", "-2 +"), ("b > 0", "b < 0"), ("", "")]
    for old, new in edits:
        text = SQUARES.replace(old, new)
        warm, cold = check(text, memory=memory), check(text)
        assert standing(warm) == standing(cold)
        assert [step.counterexample for step in warm.steps] == [step.counterexample for step in cold.steps]
    assert warm.holds


def test_proofs_from_the_second_process_are_replayed_not_believed(check, monkeypatch):
    true, false = SQUARES, SQUARES.replace("a \\ge 1", "a \\ge 0")
    found, find = [], Prover.find
    monkeypatch.setattr(Prover, "find", lambda *arguments: found.append(find(*arguments)) or found[-1])
    expected = standing(check(false))
    monkeypatch.setattr(checker, "MIN_STEPS_AHEAD", 0)
    monkeypatch.setattr(lookahead, "is_possible", lambda: True)
    assert check(true, fork=True).holds
    monkeypatch.setattr(lookahead.Lookahead, "found", lambda self, digest: found[0][1:3])
    assert standing(check(false, fork=True)) == expected


@pytest.mark.parametrize(
    ("equation", "change"),
    [
        (r"\sum_{s=1}^n (a_s - a_{s+1}) = a_1 - a_n", "with a_{n + 1} in place of a_{n} on the right"),
        (r"\sum_{s=1}^n (a_s - a_{s-1}) = a_n - a_1", "with a_{0} in place of a_{1} on the right"),
        (r"\sum_{s=1}^n a_s = a_1 + \sum_{s=1}^n a_s", "the lower limit 2 in place of 1 on the right"),
        (r"\sum_{s=1}^n (a_s - a_{s+1}) = 2 a_1 - a_n", ""),
    ],
)
def test_an_equation_that_is_off_by_one_gets_its_correction(check, equation, change):
    (step,) = check(lemma(rf"Let $n \ge 1$ be an integer. Then ${equation}$.")).steps
    assert step.verdict != "proved" and change in step.near_miss and bool(change) == bool(step.near_miss)
