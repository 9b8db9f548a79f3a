"""Notes with remarks and chosen symbols: each true one passes, and its false twin does not."""

import pytest


def lemma(statement):
    return rf"\begin{{lemma}} {statement} \end{{lemma}} \begin{{proof}} Clear. \end{{proof}}"


CUBE = lemma("$x^3 > 0$.")
RANDOM = "Let $X$ be a random variable. "
PULLED_OUT = lemma(r"$\mathbb{E}[c X] = c \mathbb{E}[X]$.")
TWINS = {
    "a loose remark": (
        "Many bounds fail in general. Let $x > 0$." + CUBE,
        "Let $x > 0$. Many bounds fail in general." + CUBE,
    ),
    "a calm remark": (
        "Let $x > 0$. The next lemma is a handy tool." + CUBE,
        "Let $x > 0$. The next lemma also covers the other case." + CUBE,
    ),
    "a choice after an observation": (
        RANDOM + "Choose $c > 0$." + PULLED_OUT,
        RANDOM + "After observing $X$, choose $c > 0$." + PULLED_OUT,
    ),
    "a number that is singled out": (
        RANDOM + "Let $c$ be a constant." + PULLED_OUT,
        RANDOM + r"Let $c$ be the smallest number such that $c \ge X$." + PULLED_OUT,
    ),
    "a denied condition": (
        RANDOM + lemma(r"If $X \ge 1$, then $\mathbb{E}[X] \ge 1$."),
        RANDOM + lemma(r"$\mathbb{E}[X] \ge 1$ unless $X < 1$."),
    ),
    "a rival supposition": (
        lemma(r"Suppose $x \ge 0$. Then $|x| = x$. If moreover $x \le 1$, then $x^2 \le x$."),
        lemma(r"Suppose $x \ge 0$. Then $|x| = x$. If $x \le 0$, then $|x| = x$."),
    ),
}


@pytest.mark.parametrize(("true", "false"), TWINS.values(), ids=TWINS)
def test_twins(check, true, false):
    assert {step.verdict for step in check(true).steps} == {"proved"}
    assert {step.verdict for step in check(false).steps} & {"unproved", "unread", "refuted"}
