"""A symbol that is understood only in part keeps all that the setting ties to it from being refuted."""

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
