"""A table of sentences and their meanings, and of sentences that must stay unread."""

import re
import tomllib
from pathlib import Path

import pytest

from verify.latex.loading import read_document
from verify.prose.reading import read_sentences
from verify.syntax.parser import parse_formula
from verify.syntax.printer import to_tex
from verify.syntax.tree import Op

TABLE = tomllib.loads(Path(__file__).with_name("sentences.toml").read_text())
IN_WORDS = (
    "is",
    "on",
    "wrt",
    "the",
    "setting",
    "under",
    "hypotheses",
    "likely",
    "surely",
    "not",
    "or",
    "iff",
)


def shown(tree):
    if isinstance(tree, Op) and tree.op in (*IN_WORDS, "and", "exists", "forall", "implies"):
        parts = list(map(shown, tree.args))
        name = parts.pop(1) if tree.op == "is" else tree.op
        return f"{name}({', '.join(parts)})"
    plain = re.sub(r"\\(?:text|mathbb|mathcal)\{([^{}]*)\}", r"\1", to_tex(tree))
    return re.sub(r"\\([lg])eq", lambda found: "<=" if found[1] == "l" else ">=", plain).replace("\\", "")


def read(tmp_path, text, plain):
    (path := tmp_path / "note.tex").write_text(text)
    sentences = read_document(path).sentences
    return read_sentences(sentences, lambda math: parse_formula(math.text, lambda x: x.text in "fF"), plain)


def acts_of(meanings):
    return [
        " ".join(
            (act.kind, *(f"[{c.role} {shown(c.fact.tree)}]" for c in act.conditions), shown(act.fact.tree))
        )
        for meaning in meanings
        for act in meaning.acts
        if act.kind != "name"
    ]


@pytest.mark.parametrize(
    ("plain", "text"), [(plain, text) for plain in ("claim", "state") for text in TABLE[plain]]
)
def test_meaning(tmp_path, plain, text):
    meanings = read(tmp_path, text, plain)
    assert [meaning.unread for meaning in meanings if meaning.unread] == []
    assert acts_of(meanings) == TABLE[plain][text]


@pytest.mark.parametrize("text", TABLE["unread"])
def test_unread(tmp_path, text):
    last = read(tmp_path, text, "state")[-1]
    assert last.acts == ()
    assert TABLE["unread"][text] in f"{last.unread.words}: {last.unread.reason}"


def test_only_some_ways_of_naming_a_symbol_start_it_afresh(tmp_path):
    text = r"Let $a$ be any number. Let $b \le 1$. Fix a point $c \in K$. Let $d$ be the step size."
    acts = (act for meaning in read(tmp_path, text, "claim") for act in meaning.acts)
    assert {name.text for act in acts for name in act.introduces} == {"a", "c"}


def test_a_sentence_of_endless_asides_is_refused_and_not_searched(tmp_path):
    (meaning,) = read(tmp_path, "Then $a > 0$" + ", where $b > 0$ and $c > 0$" * 40 + ".", "claim")
    assert "more than" in meaning.unread.reason


@pytest.mark.parametrize(
    ("sort", "text"), [(sort, text) for sort, texts in TABLE["remarks"].items() for text in texts]
)
def test_remark(tmp_path, sort, text):
    (meaning,) = read(tmp_path, text, "state")
    assert (meaning.remark or "none", meaning.unread is None) == (sort, sort == "calm")


def test_a_statement_has_no_remarks(tmp_path):
    (meaning,) = read(tmp_path, "This bound is tight.", "claim")
    assert meaning.unread and not meaning.remark


def test_a_statement_may_pick_one_index_but_not_gather_many(tmp_path):
    picks = r"Let $t$ be the last round such that $u_t > 1$."
    gathers = r"Let $A$ be the set of rounds $t$ such that $u_t > 1$."
    assert [bool(read(tmp_path, text, "claim")[0].unread) for text in (picks, gathers)] == [False, True]


def test_a_definite_subject_is_no_mere_instance(tmp_path):
    (meaning,) = read(tmp_path, r"The loss of the learner is $u = 2 v$.", "state")
    assert meaning.unread is None and "state u = 2 v" in acts_of([meaning])
