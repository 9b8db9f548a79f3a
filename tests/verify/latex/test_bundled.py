"""The bundled paper as it is, saved in other ways, and mangled."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import verify
from verify.errors import InputError
from verify.latex.loading import read_document

PAPER = Path(verify.__file__).parent / "papers" / "replenishable-budgets.tex"
SOURCE = PAPER.read_text(encoding="utf-8")
WORDS = r"""
{ } { } [ ] $ $ $$ \[ \] \( \) % & \\ \ # #1 ## * = . x 1 é \a \a \b \def\a \def\b#1 \let \edef \newcommand
\newenvironment{e} \NewDocumentCommand \NewEnviron \DeclarePairedDelimiterX \global \csname \endcsname
\expandafter \iffalse \iftrue \ifx \if \ifnum \ifmmode \ifpdf \else \fi \newif \ifthenelse \@ifstar
\input{main} \input \usepackage \endinput \begin \end \begin{e} \end{e} \begin{document} \end{document}
\begingroup \endgroup \frac \ensuremath \verb \label \ref \tag \intertext \footnote \item \section \title
\appendix \newtheorem {lemma} \setcounter \numberwithin \declaretheorem \def\thelemma \multirow{2}
\multicolumn{2} \State \If \Else \ElsIf \EndIf \For \EndFor \Repeat \Until \eIf \; \" \sqrt \href
"""
FRAGMENTS = [*WORDS.split(), "\n", "\n\n", " "]
ENVIRONMENTS = ["lemma", "proof", "align", "restatable", "algorithmic", "algorithm", "tabular", "itemize"]
SOUP = st.recursive(
    st.sampled_from(FRAGMENTS),
    lambda inner: (
        st.lists(inner, max_size=6).map("".join)
        | st.builds(r"\begin{{{0}}}{1}\end{{{0}}}".format, st.sampled_from(ENVIRONMENTS), inner)
        | st.builds("{{{}}}".format, inner)
        | st.builds("[{}]".format, inner)
    ),
    max_leaves=20,
)
SEEDED = settings(derandomize=True, deadline=None, database=None)


def all_formulas(paper):
    blocks = [block for claim in paper.theorems for block in (claim.statement, claim.proof) if block]
    return [*paper.text, *(math for block in (*blocks, *paper.loose_proofs) for math in block.formulas)]


def test_claims_have_their_printed_numbers_and_proofs():
    paper = read_document(PAPER)
    assert {claim.label: claim.name for claim in paper.theorems} == {
        "selfb": "Lemma 4.1",
        "stre": "Theorem 4.2",
        "advr": "Theorem 4.4",
        "ogd": "Lemma B.1",
        "aux1": "Lemma B.2",
        "b4": "Lemma B.3",
        "aux2": "Lemma B.4",
    }
    by_proof = sorted(paper.theorems, key=lambda claim: claim.proof.start)
    assert [claim.label for claim in by_proof] == ["ogd", "aux1", "b4", "aux2", "selfb", "stre", "advr"]
    assert all(claim.title for claim in paper.theorems)
    assert (paper.loose_proofs, paper.missing, len(paper.algorithms), len(paper.tables)) == ((), (), 1, 1)


def test_every_display_is_found_and_every_relation_leads_back_to_its_place():
    paper, lines = read_document(PAPER), SOURCE.split("\n")
    formulas = all_formulas(paper)
    assert sum(math.display for math in formulas) == len(
        re.findall(r"\\\[|\\begin\{(?:align|equation)", SOURCE)
    )
    for math in formulas:
        for relation in re.finditer(r"\\[lg]eq|[=<>]", math.text):
            place = paper.place(math.start + relation.start())
            assert lines[place.line - 1].startswith(relation[0], place.column - 1)


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
def test_other_ways_of_saving_change_nothing(read, encoding, end):
    text = SOURCE.replace("Summary", "Résumé")
    assert all_formulas(read(text.replace("\n", end).encode(encoding))) == all_formulas(read(text))


def answers_or_refuses(path, text):
    path.write_text(text, encoding="utf-8")
    try:
        paper = read_document(path)
    except InputError as error:
        places = [error.place]
    else:
        places = [paper.place(math.start + len(math.text)) for math in all_formulas(paper)]
        assert len({claim.label for claim in paper.theorems}) == len(paper.theorems)
    assert all(1 <= place.line <= text.count("\n") + 1 for place in places)


@settings(SEEDED, max_examples=300)
@given(text=SOUP)
def test_any_tex_is_read_or_refused(tmp_path_factory, text):
    answers_or_refuses(tmp_path_factory.getbasetemp() / "main.tex", text)


@settings(SEEDED, max_examples=80)
@given(
    edits=st.lists(st.tuples(st.integers(0, len(SOURCE)), st.integers(0, 30), SOUP), min_size=1, max_size=3)
)
def test_a_mangled_paper_is_read_or_refused(tmp_path_factory, edits):
    text = SOURCE
    for start, length, new in edits:
        text = text[:start] + new + text[start + length :]
    answers_or_refuses(tmp_path_factory.getbasetemp() / "main.tex", text)
