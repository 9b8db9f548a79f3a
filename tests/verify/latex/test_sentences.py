"""Sentences with their tokens and places, theorems of other packages, strays, and chapters."""

import pytest

from verify.latex.loading import read_document


def test_sentences_end_at_stops_items_and_paragraphs_but_not_abbreviations(read):
    paper = read("Draws are i.i.d.\\ with mean $m$, cf. Fig. 2. Let $x > 0.$ Then\n\n$y$\\begin{itemize}"
                 "\\item[(a)] one \\item[if $z$] two\\end{itemize}")  # fmt: skip
    assert list(map(str, paper.sentences)) == [
        "Draws are i.i.d. with mean $m$, cf. Fig. 2.",
        "Let $x > 0.$",
        "Then",
        "$y$",
        "one",
        "if $z$ two",
    ]
    assert [len(sentence.position.items) for sentence in paper.sentences] == [0, 0, 0, 0, 1, 1]


def test_a_sentence_knows_its_section_and_environment(read):
    paper = read(
        "\\section{A}\\subsection{B}"
        "\\begin{assumption}\\label{a}It holds.\\footnote{Really.}\\end{assumption}"
        "\\section{C} Done."
    )
    found = {str(sentence): sentence.position for sentence in paper.sentences}
    assert [title for _, title in found["It holds."].sections] == ["A", "B"]
    assert (found["It holds."].environment.name, found["It holds."].environment.labels) == (
        "Assumption 1",
        ("a",),
    )
    assert found["Really."].environment.kind == "footnote"
    assert [title for _, title in found["Done."].sections] == ["C"]
    assert paper.labels == {"a": "assumption"}


def test_an_unknown_command_is_a_token_and_a_note_is_nothing(read):
    (sentence,) = read("It \\emph{is} \\negate{so}\\todo[inline]{was $a < 0$} $b\\todo{$c$}$").sentences
    assert [(token.kind, token.text.strip()) for token in sentence.tokens] == [
        ("word", "It"),
        ("word", "is"),
        ("command", "\\negate"),
        ("word", "so"),
        ("formula", "b"),
    ]


@pytest.mark.parametrize(
    ("declaration", "opening", "name", "label"),
    [
        ("\\newtheoremrep{result}{Lemma}", "resultrep}\\label{a}", "Lemma 1", "a"),
        (
            "\\newtcbtheorem[number within=section]{box}{Theorem}{colback=red}{th}",
            "box}{T}{a}",
            "Theorem 0.1",
            "th:a",
        ),
        ("\\newtcbtheorem{box}{Theorem}{}{th}", "box*}{T}", "Theorem", "theorem-1"),
        ("\\mdtheorem[style=x]{result}{Proposition}", "result}\\label{a}", "Proposition 1", "a"),
        ("\\newkeytheorem{result}[name=Lemma]", "result}[name=T, label=a]", "Lemma 1", "a"),
        ("", "lemmabox}\\label{a}", "Lemma 1", "a"),
    ],
)
def test_theorems_of_other_packages(read, declaration, opening, name, label):
    environment = opening.partition("}")[0]
    (theorem,) = read(f"{declaration}\\begin{{{opening} $x$\\end{{{environment}}}").theorems
    assert (theorem.name, theorem.label, theorem.statement.prose) == (name, label, "$")


@pytest.mark.parametrize(
    "text",
    [
        "\\begin{proof}$a$\\end{proof}",
        "\\noindent\\textbf{Lemma 1.} For all $x$, $x > 0$.",
        "\\paragraph{Theorem 2 (Main)} $x > 0$.",
        "{\\bf Claim:} $x > 0$.",
        "\\begin{tcolorbox}[colback=red,title=Lemma 3] $x > 0$\\end{tcolorbox}",
        "\\usepackage{ourstyle}\\begin{result} $x > 0$\\end{result}",
    ],
)
def test_what_looks_like_a_claim_or_a_proof_is_reported(read, text):
    assert len(read(text).strays) == 1


def test_talk_of_claims_and_second_proofs_are_no_strays(read):
    paper = read(
        "\\usepackage{ourstyle}Lemma 1 shows it. \\begin{center}$a$\\end{center}\\section{Lemmas}"
        "\\begin{lemma}\\label{a}$a$\\end{lemma}\\begin{proof}[Sketch]$b$\\end{proof}"
        "\\begin{proof}[Proof of Lemma \\ref{a}]$c$\\end{proof}"
    )
    assert (paper.strays, paper.missing) == ((), ())


@pytest.mark.parametrize(
    ("name", "chapter"),
    [
        ("one.tex", "$\\R$"),
        ("parts/one.tex", "\\documentclass[../main.tex]{subfiles}\\begin{document}$\\R$\\end{document}"),
    ],
)
def test_a_chapter_is_read_alone_with_the_macros_of_its_paper(read, folder, name, chapter):
    main = (
        f"\\documentclass{{book}}\\usepackage{{own}}\\begin{{document}}$b$\\input{{{name}}}\\end{{document}}"
    )
    read(main, {name: chapter, "own.sty": "\\def\\R{r}", "other.tex": "$\\R$"})
    assert [math.text for math in read_document(folder / name).text] == ["r"]
    assert [math.text for math in read_document(folder / "other.tex").text] == ["\\R"]


def test_a_chain_goes_on_in_the_next_display(read, formulas):
    assert formulas("$$a,$$ \\begin{align} &= b \\end{align}") == ["a\\\\&=b"]
    assert formulas("Assume $$a = b$$ and so $$\\le c$$") == ["a=b", "\\lec"]
    (proof,) = read("\\begin{proof}$$a = b$$ and so $$\\le c$$\\end{proof}").loose_proofs
    (math,) = proof.formulas
    assert math.text.split() == ["a", "=", "b\\\\", "\\le", "c"]
