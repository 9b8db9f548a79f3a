"""What a part with a typed label supposes stays in that part."""

import pytest

from verify.check.checker import check


def holds(folder, statement, setting=""):
    lemma = rf"\begin{{lemma}} {statement} \end{{lemma}}"
    (paper := folder / "main.tex").write_text(rf"\begin{{document}}{setting} {lemma}\end{{document}}")
    return check(paper).holds


@pytest.mark.parametrize(
    "statement",
    [
        r"Let $u$ be real. (i) Assume $u \ge 2$. Then $u^2 \ge 4$. (ii) $u^N \ge 0$.",
        r"Let $u$ be real. (a) Let $u \ge 2$. Then $u^2 \ge 4$. (b) Suppose $v \ge 1$. Then $v u^N \ge 0$.",
        r"Let $u$ be real. Then (i) if $u \ge 2$, then $u^2 \ge 4$, and (ii) $u^N \ge 0$.",
        r"Let $u$ be real. Then (1) for $u \ge 2$, $u^2 \ge 4$, and (2) $u^N \ge 0$.",
        r"Let $u$ be real. Then (i) $u^N \ge 0$, and (ii) $u^2 \ge 4$ for all $u \ge 2$.",
    ],
)
def test_each_part_stands_alone(tmp_path, statement):
    assert [holds(tmp_path, statement.replace("N", power)) for power in "45"] == [True, False]


def test_numbered_hypotheses_hold_together(tmp_path):
    assert holds(tmp_path, r"Assume that (i) $u \ge 2$, and (ii) $v \ge 3$. Then $u v \ge 6$.")


def test_an_implication_in_an_aside_supposes_nothing_before_it(tmp_path):
    assert not holds(tmp_path, r"Let $u$ be real. Then $u^5 \ge 0$, where $u \ge 2$ implies $u^2 \ge 4$.")


def test_the_value_of_an_example_ends_with_its_paragraph(tmp_path):
    setting = r"Let $u$ be real. \paragraph{Example.} Let $u = 3$."
    assert holds(tmp_path, r"$u^2 \ge u$.", setting)
    assert not holds(tmp_path, r"$u^2 \ge u$.", setting + r" \paragraph{The bound.}")
