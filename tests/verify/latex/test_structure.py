"""Claims, proofs, sentences, pseudocode and tables."""

from itertools import groupby

import pytest

from verify.errors import InputError


def texts(formulas):
    return "".join("".join(math.text.split()) for math in formulas)


def lemma(label, body=""):
    return rf"\begin{{lemma}}\label{{{label}}}{body}\end{{lemma}}"


def proof(body, heading=""):
    return rf"\begin{{proof}}{heading} ${body}$\end{{proof}}"


@pytest.mark.parametrize(
    "text",
    [
        rf"\begin{{{name}}} a=b \end{{{name}}}"
        for name in ("align", "align*", "equation", "gather*", "multline")
    ]
    + [rf"\begin{{{name}}} a=b \end{{{name}}}" for name in ("eqnarray*", "flalign", "displaymath")]
    + [r"\[a=b\]", "$$a=b$$", r"\begin{alignat*}{2}a=b\end{alignat*}", "\\[a\n\n=b\\]"]
    + [
        r"\begin{subequations}\begin{equation}a\label{x}=b\tag*{$*$}\nonumber\end{equation}\end{subequations}"
    ],
)
def test_displays(read, text):
    (math,) = read(text).text
    assert (texts([math]), math.display) == ("a=b", True)


def test_delimiters_inside_a_formula(formulas):
    inner = r"\begin{split}a\\[2pt]\text{if$b$}\$\end{split}"
    assert formulas(rf"$a$$b$ \(c\) \\[1ex] \[{inner}\]") == ["a", "b", "c", inner]


def test_intertext_and_reasons_in_tags_are_formulas_of_their_own(read):
    paper = read(r"\begin{align} a &= b \label{one} \\ \intertext{as $c$,} &= d \tag{by $e<f$} \end{align}")
    assert [texts([math]) for math in paper.text] == [r"a&=b\\&=d", "c", "e<f"]
    display = paper.text[0]
    assert (display.environment, [label for _, label in display.labels]) == ("align", ["one"])
    assert paper.place(display.start + display.text.index("d")).column == 60


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("$a$ and $b$. Then $c$? $d$", "ab c d"),
        (r"$a$, i.e. $b$, \emph{e.g.} $c$ i.i.d. by Eq. 3.5 or so.\ $d$ i.i.d. Then $e$", "abcd e"),
        (r"$a$ \[b.\] $c$ \[d,\] $e.$ $f$", "ab. cd,e. f"),
        (r"\begin{align}a.\label{x}\\ \end{align} $b$", r"a.\\ b"),
        (r"\[\left(a\right.\] $b...$ $c$", r"\left(a\right.b...c"),
        ("$a$\n% note\n$b$\n\\def\\x{}\n$c$ %\n \n$d$", "abc d"),
        (r"$a$ \begin{itemize}\item $b$ \item[$c$] $d$\end{itemize} $e$", "a b cd e"),
        (r"$a$\footnote{See $n$. Or $o$.} $b$.\footnote{$p$} $c$", "ab n o p c"),
    ],
)
def test_sentences(read, text, sentences):
    found = read(text).text
    assert " ".join(texts(group) for _, group in groupby(found, lambda math: math.sentence)) == sentences
    assert [math.sentence for math in found] == sorted(math.sentence for math in found)


def test_items_end_where_the_next_begins(read):
    a, b, c, d, e = read(
        r"\begin{enumerate}[i]\item$a$\begin{itemize}\item$b$\end{itemize}$c$\item$d$\end{enumerate}$e$"
    ).text
    assert b.start < b.item_end < c.start < a.item_end == c.item_end < d.start < d.item_end < e.start
    assert e.item_end is None


def test_prose_and_references(read):
    body = r"By \emph{Lemma}~\ref{a}\cite[p.~2]{x}, $u \overset{\eqref{b}}{=} v$ and \cref{c,d} $w$."
    block = read(lemma("x", body)).theorems[0].statement
    assert (block.prose, block.references) == ("By Lemma [a], $ and [c, d] $.", ("a", "b", "c", "d"))
    assert block.prose.startswith("By Lemma [a], $ and [c, d]")


def test_titles(read):
    paper = read(
        r"\title{On $\alpha$\\ regret\thanks{x}}\begin{document}"
        + r"""
        \begin{lemma}[H\"older \cite{h}]\end{lemma}\end{document}"""
    )
    assert (paper.title, paper.theorems[0].title) == ("On α regret", "Hölder")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            r"\newtheorem{T}{Theorem}[section]\newtheorem{L}[T]{Lemma}\newtheorem{R}[T]{Remark}"
            r"\section{} T \section*{} R L \section{} L \appendix\section{}\section{} T",
            "Theorem 1.1, Lemma 1.3, Lemma 2.1, Theorem B.1",
        ),
        (r"\newtheorem{T}{Satz}\newtheorem*{L}{Lemma} T L \setcounter{T}{6} T", "Satz 1, Lemma, Satz 7"),
        (
            r"\documentclass{book}\newtheorem{T}{Theorem}\numberwithin{T}{section}"
            r"\chapter{}\section{} T \appendix\chapter{}\section{} T",
            "Theorem 1.1.1, Theorem A.1.1",
        ),
        (
            r"\declaretheorem[name=Theorem,numberwithin=section]{T}\declaretheorem[sibling=T,name=Lemma]{L}"
            r"\section{} T L",
            "Theorem 1.1, Lemma 1.2",
        ),
        (r"\newtheorem{T}{Theorem} {\renewcommand{\theT}{S\Roman{T}} T } T", "Theorem SI, Theorem 2"),
        (
            r"\begin{thm}\end{thm}\begin{definition}\end{definition}\begin{lemma*}\end{lemma*}",
            "Theorem 1, Lemma",
        ),
        (r"\newenvironment{T}{\begin{quote}\begin{lemma}}{\end{lemma}\end{quote}} T", "Lemma 1"),
    ],
)
def test_printed_numbers(read, text, names):
    words = [rf"\begin{{{word}}}\end{{{word}}}" if word in ("T", "L", "R") else word for word in text.split()]
    assert ", ".join(claim.name for claim in read(" ".join(words)).theorems) == names


def test_labels_are_unique_and_are_not_taken_from_equations_or_items(read):
    bare = r"\begin{lemma}\[a\label{eq}\]\begin{itemize}\item\label{part}\end{itemize}\end{lemma}"
    paper = read(bare + lemma("a") + lemma("a") + lemma("lemma-1"))
    assert [claim.label for claim in paper.theorems] == ["lemma-2", "a", "a-1", "lemma-1"]


RESTATABLE = r"\begin{restatable}[Title]{lemma}{first}\label{a}\end{restatable}"


@pytest.mark.parametrize(
    ("text", "owners", "loose"),
    [
        (lemma("a") + proof(1) + lemma("b") + proof(2) + proof(3), {"a": "1", "b": "2"}, "3"),
        (RESTATABLE + lemma("b") + r"\first*" + proof(1), {"a": "1", "b": None}, ""),
        (
            lemma("a") + lemma("b") + proof(1, r"[Proof of Lemma~\ref{a}]") + proof(2),
            {"a": "1", "b": "2"},
            "",
        ),
        (proof(1, r"[Proof of \cref{a}]") + lemma("a"), {"a": "1"}, ""),
        (lemma("a") + lemma("b") + proof(1, "[Proof of Lemma 1]"), {"a": "1", "b": None}, ""),
        (lemma("a") + lemma("b") + proof(1, r"{\bf of Lemma \ref{a}}"), {"a": "1", "b": None}, ""),
        (lemma("a") + lemma("b") + proof(1, r"[Proof using Lemma \ref{a}]"), {"a": None, "b": "1"}, ""),
        (lemma("a") + proof(1, r"[Proof of Lemma \ref{gone}]"), {"a": None}, "1"),
        (lemma("a") + r"\section{Other}" + proof(1), {"a": None}, "1"),
        (
            lemma("a") + r"\section{Proof of Lemma \ref{a}}" + lemma("b") + proof(2) + proof(1),
            {"a": "1", "b": "2"},
            "",
        ),
        (lemma("a") + proof("0$$0", "[Proof sketch]") + proof(1), {"a": "1"}, "00"),
        (lemma("a") + proof(f"1$ {lemma('b')}{proof(2)} $3"), {"a": "13", "b": "2"}, ""),
        (r"\begin{lemma}{\label{a}}\end{lemma}\proof{Proof.} $1$ \endproof", {"a": "1"}, ""),
        (lemma("a") + r"\proof $1$ \qed", {"a": None}, ""),
        (lemma("a", proof(1)) + proof(2), {"a": "1"}, "2"),
        (lemma("a", "$x$") + r"\begin{lemma*}[Lemma \ref{a}] $x$\end{lemma*}" + proof(1), {"a": "1"}, ""),
        (
            lemma("a", "$x$") + r"\begin{lemma*}[Lemma \ref{a}] $y$\end{lemma*}" + proof(1),
            {"a": None, "lemma-1": "1"},
            "",
        ),
        (
            r"\newenvironment{pf}{{\bf Proof.}}{$\Box$}" + lemma("a") + r"\begin{pf}$1$\end{pf}",
            {"a": "1"},
            "",
        ),
        (lemma("a") + lemma("b") + r"\begin{proofof}{\ref{a}}$1$\end{proofof}", {"a": "1", "b": None}, ""),
    ],
)
def test_which_proof_belongs_to_which_claim(read, text, owners, loose):
    paper = read(text)
    assert {claim.label: claim.proof and texts(claim.proof.formulas) for claim in paper.theorems} == owners
    assert "".join(texts(block.formulas) for block in paper.loose_proofs) == loose


def test_no_mathematics_of_a_proof_is_lost(read):
    body = r"""$a$\footnote{$b$} \begin{tabular}{>{$}c<{$}} & $c$ \end{tabular} \unknown{$d$} \paragraph{$e$}
        \begin{remark}[$f$] $g$\end{remark} \textcolor{red}{$h$} \begin{mine} x \leq y \end{mine}"""
    paper = read(rf"\begin{{proof}}[Case $z$]{body}\end{{proof}}")
    assert sorted(texts(paper.loose_proofs[0].formulas)) == list("abcdefghz")
    ((place, message),) = paper.missing
    assert (place.line, message.split()[0]) == (2, r"\leq")


def outline(commands):
    return [(c.kind, texts(c.formulas), *map(outline, filter(None, (c.body, c.otherwise)))) for c in commands]


@pytest.mark.parametrize(
    "text",
    [
        r"""\begin{algorithmic}[1] \Require $T$ \For{$t$} \If{$a$}\label{l} \State $b$ \Comment{$n$}
        \ElsIf{$c$} \State $d$ \Else \State $e$ \EndIf \EndFor \State \Return $r$ \end{algorithmic}""",
        r"""\begin{algorithmic} \STATE {\bfseries Input:} $T$ \FOR{$t$}\IF[$n$]{$a$}\STATE{$b$}\COMMENT{$n$}
        \ELSIF{$c$} \STATE $d$ \ELSE \STATE $e$ \ENDIF \ENDFOR \RETURN $r$ \end{algorithmic}""",
        r"""\KwIn{$T$} \ForEach{$t$}{ \uIf{$a$}{$b$\tcp*[r]{$n$}} \uElseIf{$c$}{$d$\;} \lElse{$e$} }
        \Return $r$\;""",
    ],
)
def test_three_styles_of_pseudocode_read_alike(read, text):
    (algorithm,) = read(rf"\begin{{algorithm}}[t]\caption{{A}}\label{{a}}{text}\end{{algorithm}}").algorithms
    choice = ("if", "a", [("state", "b")], [("if", "c", [("state", "d")], [("state", "e")])])
    assert outline(algorithm) == [("require", "T"), ("for", "t", [choice]), ("return", "r")]
    commented = algorithm[1].body[0].body[0]
    assert [texts(comment.formulas) for comment in commented.comments] == ["n"]


def test_two_way_choice_and_repeat(read):
    (first,), (second,) = read(
        r"\begin{algorithm}\eIf{$a$}{$b$\;$c$}{$d$}\end{algorithm}"
        r"\begin{algorithmic}\Repeat\State $a$\Until{$b$}\end{algorithmic}"
    ).algorithms
    assert outline([first]) == [("if", "a", [("state", "b"), ("state", "c")], [("state", "d")])]
    assert (outline([second]), second.prose) == ([("while", "b", [("state", "a")])], "repeat until $")


def test_tables(read):
    (table,) = read(
        r"""\begin{table}\begin{tabular}{llc} \toprule \multicolumn{2}{c}{Head} & $h$
        \\[2pt] \cmidrule(lr){1-2}
        \multirow{2}{*}{Rate $r$} & $a$ & -- \cr & $b$ & $c$ \\ & x & y \\ \bottomrule
        \end{tabular}\caption{C}\label{tab}\end{table}"""
    ).tables
    assert table.label == "tab"
    assert [[cell.prose for cell in row] for row in table.rows] == [
        ["Head", "", "$"],
        ["Rate $", "$", "--"],
        ["Rate $", "$", "$"],
        ["", "x", "y"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a $x\n\n$y$", r":2:3: this \$ is never closed"),
        (r"\[ x \[ y \]", r":2:1: this \\\[ is never closed"),
        (r"$\frac{a}{b$ c", r":2:10: this \{ is n"),
        (r"$a}$", r":2:1: this \$ is not closed before the \} on line 2"),
        (r"\emph{a", r":2:6: this \{ is n"),
        ("a}", r":2:2: this \} closes nothing"),
        (r"a \]", r":2:3: this \\\] closes nothing"),
        (
            "\\begin{proof}\n\\end{lemma}",
            r":2:1: this \\begin\{proof\} is not closed before the \\end\{lemma\} on line 3",
        ),
        (r"\begin{align} a", r":2:1: this \\begin\{align\} is n"),
        (r"\newenvironment{e}{}{}\begin{e}", r":2:23: this \\begin\{e\} is n"),
        (r"\newcommand{\a}{b", r":2:16: this \{ is never closed"),
        (r"\iffalse", r":2:1: this \\iffalse is never closed"),
        (r"\begin{comment}", r":2:1: .* never closed"),
        (r"\begin{verbatim}", r":2:1: .* never closed"),
        (r"\begin{algorithmic}\For{a}\EndIf\end{algorithmic}", r":2:20: this \\For is never closed"),
    ],
)
def test_broken_tex_is_refused_at_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(f"\\begin{{document}}\n{text}\n\\end{{document}}")
