"""What a spec assumes is tied to the text that supports it."""

import pytest

from verify.structure.reader import BUNDLED, read_paper

MODEL = "[symbols]\nreals = ['a']\n[model]\ngiven = ['a \\in ?']\n"
CLAIM = r"\begin{lemma} We have $a \le 1$. \end{lemma}"


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (r"Let $a \in [0,1]$.", True),
        (r"The wobble $a \in [0,1]$ is a tuning knob.", True),
        (r"If the budget is small, then $a \in [0,1]$.", False),
        (r"We have $a \in [0,1]$ with probability at least $1/2$.", False),
        (r"The wobble $a \in [0,1]$ most of the time.", False),
        (r"In the stochastic setting, let $a \in [0,1]$.", False),
        (r"Let $a \in [0,1]$. Against an adversary the rate is $a \in [0,100]$.", False),
        (r"Let $a \in [0,1]$. In what follows $a$ may also be negative.", False),
    ],
)
def test_a_given_must_be_said_outright(check, text, holds):
    assert check(text + CLAIM, MODEL).holds == holds


def test_without_the_sentence_on_independence_no_bound_in_expectation_is_posed(tmp_path):
    text = BUNDLED.read_text()
    (paper := tmp_path / "paper.tex").write_text(
        text.replace("are independent draws from", "form a chain with")
    )
    result, _ = read_paper(paper, None, False)
    assert {step.claim for step in result.steps if step.question is None} == {"stre"}
    assert all("no sentence" in step.reason for step in result.steps if step.question is None)


def test_a_definition_in_a_sentence_needs_no_entry(check):
    assert check(r"Let $a \in [0,1]$. We write $c = 2a$. \begin{lemma} $c \le 2$. \end{lemma}", MODEL).holds
