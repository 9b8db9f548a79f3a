"""What a condition on random quantities picks is random, and a limit on one side is a constant."""

import pytest

from verify.check.checker import check

SETTING = r"Let $X$ and $Y$ be random variables in $[0,1]$. "
SCALED = r"\mathbb{E}[\eta Y] = \eta \mathbb{E}[Y]"


def verdict(tmp_path, hypotheses, claim):
    lemma = rf"\begin{{lemma}}{SETTING}{hypotheses} Then ${claim}$.\end{{lemma}}"
    (paper := tmp_path / "main.tex").write_text(rf"\begin{{document}}{lemma}\end{{document}}")
    return check(paper).claims[0].verdict


@pytest.mark.parametrize(
    ("hypotheses", "claim"),
    [
        (r"Let $\eta \ge 0$ satisfy $X \le \eta \le X + 1/10$.", SCALED),
        (r"Let $\eta \ge 0$ satisfy $|\eta - X| \le 1/10$.", SCALED),
        (r"Let $\eta \ge 0$ satisfy $(X - \eta)^2 \le 1/10$.", SCALED),
        (r"Let $\eta \in [X, X + 1]$.", SCALED),
        (r"Let $\eta \ge 0$ and $c \ge 0$ satisfy $X \le c$, $c \le \eta$ and $\eta \le X$.", SCALED),
        (r"Let $b$ satisfy $X \le b$ and $b \le X$.", r"\mathbb{E}[X] = b"),
        (r"Let $\eta > 0$ satisfy $\eta X \le 1$.", SCALED),
        (r"Let $\eta = 1$ if $X > 1/2$, and let $\eta = 0$ otherwise.", SCALED),
        (r"Let $c = 1$ if $X > 1/2$, and let $c = 0$ otherwise.", r"\Pr(X > 1/2) = c"),
        (r"Let $\eta \in \mathbb{R}$ satisfy $g(\eta, X) \le 0$.", SCALED),
        (r"Let $a_1, \dots, a_n$ be real numbers.", r"\mathbb{E}[a_1 X] = a_1 \mathbb{E}[X]"),
        (r"Let $S = \{t \in [T] : t X \ge 1\}$, and let $t \in S$.", r"\Pr(t X \ge 1) = 1"),
    ],
)
def test_what_may_depend_on_the_outcome_is_neither_constant_nor_refuted(tmp_path, hypotheses, claim):
    assert verdict(tmp_path, hypotheses, claim) == "unproved"


@pytest.mark.parametrize(
    ("hypotheses", "claim"),
    [
        (r"Let $\eta > 0$, and assume that $\eta X \le 1$ almost surely.", SCALED),
        (r"Let $\eta > 0$ be deterministic, with $\eta X \le 1$.", SCALED),
        (r"Let $\eta > 0$ satisfy $-\eta \le X - Y \le \eta$.", SCALED),
        (r"Let $a \le b$ satisfy $a \le X \le b$.", r"a \le \mathbb{E}[X] \le b"),
        (r"Let $\eta = \mathbb{E}[X]$, and assume $|X - \eta| \le 1/2$.", SCALED),
    ],
)
def test_a_limit_on_one_side_is_a_constant(tmp_path, hypotheses, claim):
    assert verdict(tmp_path, hypotheses, claim) == "proved"


@pytest.mark.parametrize(
    ("claim", "expected"),
    [(r"\mathbb{E}[2 Z_k] = 2 \mathbb{E}[Z_k]", "proved"), (r"\mathbb{E}[Z_k] = 0", "unproved")],
)
def test_a_picked_index_allows_what_holds_for_a_random_one(tmp_path, claim, expected):
    centred = r"Let $Z_1, \dots, Z_n$ be random variables with mean $0$. Let $k \in [n]$ satisfy $Z_k \ge 0$."
    assert verdict(tmp_path, centred, claim) == expected
