"""Which hypotheses a statement's conclusions get, and what becomes of words that are not understood."""

import pytest

from verify.structure.reader import read_paper


@pytest.fixture
def read(tmp_path):
    def read_lemma(text, spec=None, before=""):
        (path := tmp_path / "note.tex").write_text(
            f"{before}\\begin{{lemma}}\\label{{l}}\n{text}\n\\end{{lemma}}"
        )
        if spec is not None:
            path.with_suffix(".toml").write_text(f"format = 1\n{spec}")
        return read_paper(path, None, False)[0]

    return read_lemma


def understood(result):
    return [
        "".join(f"{', '.join(x.hypotheses)}:{x.conclusion}".split()) for x in result.claims[-1].understood
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Let $x > 1$. Then $x > 0$. If $y > 1$, then $x y > 1$.", ["x>1:x>0", "x>1,y>1:xy>1"]),
        ("Let $x > 1$. Then $x > 0$ for all $x < 5$.", ["x<5:x>0"]),
        ("Let $x > 1$. Then $x > 0$. Now suppose $x < 2$. Then $x > 1$.", ["x>1:x>0", "x<2:x>1"]),
        ("Let $x > 1$. Then $x > 0$. Suppose also $x < 2$. Then $x < 3$.", ["x>1:x>0", "x>1,x<2:x<3"]),
        ("Let $x > 1$. Then $x > 0$. Conversely, if $y > 0$, then $x > 1$.", ["x>1:x>0", "y>0:x>1"]),
        ("Let $x > 1$. Then $x < c x$, where $c > 1$.", ["x>1,c>1:x<cx"]),
        ("Let $x > 1$. Then $x > 0$, where $x > 2$.", ["x>1:x>0", "x>1:x>2"]),
        ("Let $x > 1$. The update keeps $x > 2$. Then $x > 0$.", ["x>1:x>2", "x>1:x>0"]),
        (r"\begin{itemize}\item Let $x > 1$. \item Let $y > 1$. Then $x y > 1$.\end{itemize}", ["y>1:xy>1"]),
        (
            r"Assume \begin{itemize}\item $x > 1$; \item $y > 1$.\end{itemize} Then $x y > 1$.",
            ["x>1,y>1:xy>1"],
        ),
    ],
)
def test_hypotheses_govern_by_the_grammar(read, text, expected):
    assert understood(read(text)) == expected


@pytest.mark.parametrize(
    ("hypothesis", "is_closed"),
    [("Let $a_i > 0$", True), ("Let $a_j > 0$", False), ("Let the largest number $a_i$ be positive", False)],
)
def test_a_free_index_stands_for_any_only_if_nothing_picks_one(read, hypothesis, is_closed):
    (part,) = read(hypothesis + r". Then $\sum_{i=1}^n a_i > 0$.").claims[0].understood
    assert any("holds for every $i$" in text for text in part.conventions) == is_closed


def test_a_cited_setting_is_the_claims_scene_and_not_its_conditions(read):
    first = r"\begin{lemma}\label{k}Let $x < 9$. If $x > 0$, then $x^3 > 0$.\end{lemma}"
    (part,) = read(r"In the setting of Lemma \ref{k}, $x^3 > 0$.", before=first).claims[1].understood
    assert "x < 9" in part.hypotheses
    assert "x > 0" not in part.hypotheses


@pytest.mark.parametrize("rest", ["This is tight.", "We take $x > 2$."])
def test_words_left_over_are_unread_at_their_line_and_stop_the_conclusion(read, rest):
    conclusion, words = read(f"Let $x > 1$. Then $x > 0$.\n{rest}").steps
    assert (conclusion.question, conclusion.verdict) == (None, "unproved")
    assert (words.verdict, words.place.line) == ("unread", 3)
    assert "[means]" in words.reason


def test_a_literal_statement_is_its_formulas_and_is_shown_as_trusted(read):
    result = read("Let $x > 1$. Then, remarkably, $x > 0$.", "[claims.l]\nliteral = true")
    assert understood(result) == ["x>1:x>0"]
    assert [assumption.kind for assumption in result.assumed if "remarkably" in assumption.text] == [
        "trusted"
    ]


def test_a_claim_for_any_value_cannot_lean_on_the_models_range(read):
    spec = "[symbols]\nreals = ['r']\n[model]\ngiven = ['r > ?']"
    wider, same = (
        read(f"For every $r > {low}$, $r > 0$.", spec, "Let $r > 0$.").steps[-1] for low in (-1, 0)
    )
    assert "it has only r > 0" in wider.reason
    assert same.question is not None


@pytest.mark.parametrize(
    ("text", "may_refute"),
    [
        (r"Let $x > 0$. Then $x \le C$, where $C$ is a constant.", False),
        (r"Let $x > 0$. Then $x \le C$, with $C > 0$.", False),
        (r"\[ x^3 \ge 0, \qquad x \ge 0. \]", False),
        (r"Let $x > 0$. Then $x \le C$, where $C = 2$.", True),
    ],
)
def test_a_statement_that_may_be_meant_more_weakly_is_not_refuted(read, text, may_refute):
    assert read(text).steps[0].question.context_known == may_refute
