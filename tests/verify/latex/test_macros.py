"""Macros and conditionals give what TeX would typeset."""

import pytest

EXPANSIONS = [
    (r"\def\1{\mathbf{1}}\def\({\left(}\def\){\right)} $\(\1\)$", r"\left(\mathbf{1}\right)"),
    (r"\newcommand{\R}{\mathbb{R}} $\R^n$", r"\mathbb{R}^n"),
    (r"\newcommand*\f[2]{#2-#1} $\f a{bc}$", "bc-a"),
    (r"\newcommand{\n}[2][2]{|#2|_#1} $\n{x}+\n[1]{y}$", "|x|_2+|y|_1"),
    (r"\newcommand{\a}{1}\renewcommand{\a}{2}\providecommand{\a}{3} $\a$", "2"),
    (r"\def\a{1}{\def\a{2}}\begingroup\def\a{3}\endgroup\begin{center}\def\a{4}\end{center} $\a$", "1"),
    (r"\def\a{1}{\gdef\a{2}\global\def\b{3}} $\a\b$", "23"),
    (r"\def\p(#1,#2){#1+#2} $\p(a,{b,c})$", "a+{b,c}"),
    (r"\def\p#1\stop{[#1]} $\p a+b\stop$", "[a+b]"),
    (r"\def\a{1}\let\b=\a\edef\c{\a}\def\a{2} $\a\b\c$", "211"),
    (r"\let\old\leq\renewcommand{\leq}{\,\old} $a\leq b$", r"a\,\leqb"),
    (r"\let\t\phi\let\phi\varphi\let\varphi\t $\phi\varphi$", r"\varphi\phi"),
    (r"\let\nc\newcommand\nc{\a}{1} $\a$", "1"),
    (r"\def\make#1{\def\made##1{#1+##1}}\make{a} $\made{b}$", "a+b"),
    (r"\DeclareMathOperator*{\argmax}{arg\,max} $\argmax_x$", r"\operatorname{arg\,max}_x"),
    (
        r"\DeclarePairedDelimiter\abs{|}{|} $\abs{a}\abs*{b}\abs[\big]{c}$",
        r"\left|a\right|\left|b\right|\left|c\right|",
    ),
    (r"\DeclarePairedDelimiterX{\ip}[2]{<}{>}{#1,#2} $\ip*{a}{b}$", r"\left<a,b\right>"),
    (r"\def\a{#1}\def\abs{\@ifstar{s}{n}} $\abs*+\abs$", "s+n"),
    (r"\NewDocumentCommand\f{s o m}{\IfBooleanT{#1}{-}#3\IfValueT{#2}{_#2}} $\f{a}\f*[i]{b}$", "a-b_i"),
    (r"\newcommand{\f}[1][]{\ifthenelse{\equal{#1}{}}{f}{f_#1}} $\f+\f[i]$", "f+f_i"),
    (
        r"\def\a{12}\def\b{m+1} $\frac\a\b+\frac{1}\b+\sqrt\b+\frac12$",
        r"\frac{12}{m+1}+\frac{1}{m+1}+\sqrt{m+1}+\frac12",
    ),
    (r"\def\k{\ensuremath{k+1}} $2\k$", "2k+1"),
    (r"\def\k{\ensuremath{k\le1}\xspace} so \k holds", r"k\le1"),
    (r"\def\k{\ifmmode k<1\else$k<1$\fi} so \k", "k<1"),
    (r"\def\be{\begin{equation}}\def\ee{\end{equation}} \be a=b \ee", "a=b"),
    (r"\newcommand{\al}[1]{\begin{align*}#1\end{align*}} \al{a&=b}", "a&=b"),
    (r"\newenvironment{eq}[1][x]{\[#1+}{\]} \begin{eq}[y] a=b \end{eq}", "y+a=b"),
    (r"\newenvironment{eq}{\equation}{\endequation} \begin{eq} a=b \end{eq}", "a=b"),
    (r"\NewEnviron{eq}{\[{\BODY}\]} \begin{eq} a=b \end{eq}", "{a=b}"),
    (
        r"\def\all#1{\ifx\all#1\else\one{#1}\expandafter\all\fi}"
        r"\def\one#1{\expandafter\def\csname c#1\endcsname{\mathcal{#1}}}\all ABC\all $\cA\cC$",
        r"\mathcal{A}\mathcal{C}",
    ),
    (r"\def\f#1{\some@internal{#1}} $\f{a}$", r"\f{a}"),
    (r"\ifpdf\def\c{1}\else\def\c{2}\fi $\c$", r"\c"),
]


@pytest.mark.parametrize(("text", "expected"), EXPANSIONS)
def test_expansion(formulas, text, expected):
    assert formulas(text) == [expected]


def test_a_command_does_not_fuse_with_the_letter_after_it(read):
    (math,) = read(r"\def\r#1#2{#1#2}\def\x{x} $a\le\x \r\ge y$").text
    assert math.text.split() == ["a\\le", "x", "\\ge", "y"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$a$ % $b$\n 5\\% $c$ \\\\% $d$", "ac"),
        ("$a% }$\n$", "a"),
        ("\\begin{comment}\n$b { \n\\end{comment} $a$", "a"),
        (r"\excludecomment{old}\begin{old}$b$\end{old} $a$", "a"),
        ("\\begin{verbatim}\n$b % \\end{verbatim} $a$", "a"),
        (r"\verb|$%| \url{x.org/a%20b} $a$", "a"),
        (r"\iffalse $b \iff \ifx\x\y\else\fi { \else $a$ \fi", "a"),
        (r"\iftrue $a$ \else $b$ \fi $c\iff$", r"ac\iff"),
        (r"\if0 $b$ \fi $a$", "a"),
        (r"\newif\iflong \iflong $b$ \fi \longtrue \iflong $a$ \else $b$ \fi", "a"),
        (r"\def\v{1} \ifnum\v=1 $a$ \else $b$ \fi \ifnum\v>1 $b$ \fi", "a"),
        (r"\ifdefined\v $b$ \else $a$ \fi \ifx\v\undefined $c$ \fi", "ac"),
        (r"\newtoggle{t}\toggletrue{t}\iftoggle{t}{$a$}{$b$}", "a"),
        (r"\ifpdf $a$ \else $b$ \fi \ifthenelse{\isodd{1}}{$c$}{$d$}", "abcd"),
        (r"\iftrue \ifpdf $a$ \else $b$ \fi $c$ \else $d$ \fi", "abc"),
        (r"\newcommand{\hide}[1]{} \hide{$b$} $a$", "a"),
        (r"\author{$b$}\begin{document} $a$ \end{document} $b", "a"),
        (r"\begin{tikzpicture} ($(a)+(b)$) \end{tikzpicture} $a$", "a"),
    ],
)
def test_what_tex_skips_is_skipped(formulas, text, expected):
    assert "".join(formulas(text)) == expected


def test_arguments_keep_their_place_and_made_text_stands_at_the_use(read):
    paper = read("\\newcommand{\\new}[1]{{\\color{red}#1}}\\def\\c{1+2}\n\\new{\n  $a =\n \\c < b$}")
    (math,) = paper.text
    places = {mark: paper.place(math.start + math.text.index(mark)) for mark in "a+b"}
    assert {mark: (at.line, at.column) for mark, at in places.items()} == {
        "a": (3, 4),
        "+": (4, 2),
        "b": (4, 7),
    }
