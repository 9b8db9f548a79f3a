"""What the words around a symbol leave open, and how far that reaches."""

import pytest

from verify.check.checker import check

SETTING = r"Let $b, c \in \mathbb{R}$. Let $h \colon \mathbb{R} \to \mathbb{R}$ be continuous."


@pytest.mark.parametrize(
    ("link", "verdict"),
    [(r"Assume $h(0) \le b$ and $b \le c$.", "unproved"), (r"Assume $b \le c$.", "refuted")],
)
def test_a_doubt_passes_through_the_assumptions(tmp_path, link, verdict):
    lemma = r"\begin{lemma} We have $c \ge 1$. \end{lemma}"
    (paper := tmp_path / "main.tex").write_text(
        rf"\begin{{document}}{SETTING} {link} {lemma}\end{{document}}"
    )
    assert check(paper).claims[0].verdict == verdict


@pytest.mark.parametrize(
    ("setting", "claim", "verdict"),
    [
        ("", r"\pi > 3", "proved"),
        (r"Let $\pi$ be a policy.", r"\pi > 3", "unproved"),
        ("Let $e$ be an action.", "e > 2", "unproved"),
        ("Let $n$ be the dimension.", r"n^2 \ge n", "unproved"),
    ],
)
def test_a_noun_keeps_its_symbol_from_being_any_number(tmp_path, setting, claim, verdict):
    lemma = rf"\begin{{lemma}} We have ${claim}$. \end{{lemma}}"
    (paper := tmp_path / "main.tex").write_text(rf"\begin{{document}}{setting} {lemma}\end{{document}}")
    assert check(paper).claims[0].verdict == verdict
