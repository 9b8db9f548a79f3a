"""A paper in several files, and the limits on what a paper may ask for."""

import pytest

from verify.errors import InputError
from verify.limits import MAX_INPUT_DEPTH, MAX_INPUTS, MAX_TEX_NESTING


@pytest.mark.parametrize(
    "command",
    [r"\input{sub/a}", r"\input{sub/a.tex}", r"\input sub/a ", r"\include{sub/a}", r"\import{sub/}{a}"]
    + [r"\def\dir{sub}\input{\dir/a}", r'\input{"sub/a"}'],
)
def test_inclusion(formulas, command):
    assert formulas(f"$1$ {command} $3$", {"sub/a.tex": "$2$ % no line end"}) == ["1", "2", "3"]


def test_places_and_files(read, folder):
    paper = read(r"\input{a b} $z$", {"a b.tex": "é\r\n\r\n $y$\\endinput $n$".encode("utf-16")})
    assert [str(paper.place(math.start)) for math in paper.text] == [
        f"{folder / 'a b.tex'}:3:3",
        f"{folder / 'main.tex'}:1:14",
    ]
    assert paper.files == (folder / "main.tex", folder / "a b.tex")


def test_a_subfile_does_not_end_the_paper(formulas):
    part = r"\documentclass[main]{subfiles}\begin{document}$1$\end{document} $0$"
    assert formulas(r"\begin{document}\subfile{a} $2$\end{document}", {"a.tex": part}) == ["1", "2"]


def test_local_packages_give_macros_and_theorems(read):
    style = r"""\ProvidesPackage{mine}\RequirePackage{amsmath,mine,more} \newtheorem{key}{Key Lemma}
        \def\section{\@startsection{section}{1}} \DeclareOption{x}{\def\c{0}} \catcode`\$=3 $"""
    paper = read(
        r"\usepackage[x]{amsthm, mine}\begin{document}\begin{key}$\c$\end{key}\end{document}",
        {"mine.sty": style, "more.sty": r"\newcommand\c{7}"},
    )
    assert [(claim.name, claim.statement.formulas[0].text) for claim in paper.theorems] == [
        ("Key Lemma 1", "7")
    ]
    assert paper.missing == ()


def test_packages_that_are_programs(read, formulas):
    loop = r"\ProvidesPackage{wrapfig}[2003/01/31]\def\a{\a}\a"
    assert formulas(r"\usepackage{wrapfig} $a$", {"wrapfig.sty": loop}) == ["a"]
    assert formulas(r"\ExplSyntaxOn \let:N \iffalse \ExplSyntaxOff $a$") == ["a"]
    with pytest.raises(InputError, match="% boundcheck: installed odd"):
        read(r"\usepackage{odd}", {"odd.sty": loop})
    assert formulas("% boundcheck: installed odd\n\\usepackage{odd} $a$") == ["a"]


def test_missing_files_are_named_and_the_rest_is_read(read):
    paper = read("\\usepackage{amsmath,notation,neurips_2024}\n\\input{gone} $a$")
    assert [(place.line, message.split()[0]) for place, message in paper.missing] == [(2, "gone.tex")]
    assert len(paper.text) == 1
    assert read("% boundcheck: installed rare\n\\usepackage{rare}").missing == ()


@pytest.mark.parametrize("how", ["relative", "absolute", "link", "linked folder", "package"])
def test_nothing_outside_the_folder_is_read_unless_allowed(read, folder, how):
    outside = folder.parent / "other.tex"
    for path in (outside, outside.with_suffix(".sty")):
        path.write_text(r"\def\c{7}")
    (folder / "link.tex").symlink_to(outside)
    (folder / "up").symlink_to(folder.parent)
    command = {
        "relative": r"\input{../other}",
        "absolute": rf"\input{{{outside}}}",
        "link": r"\input{link}",
        "linked folder": r"\input{up/other}",
        "package": r"\usepackage{../other}",
    }[how]
    paper = read(command + r" $\c$")
    assert (paper.text[0].text, len(paper.files)) == (r"\c", 1)
    assert "outside the paper's folder" in paper.missing[0][1]
    assert read(command + r" $\c$", allow_outside=True).text[0].text == "7"


def test_a_cycle_is_refused_but_a_repeat_is_not(read, formulas):
    with pytest.raises(InputError, match=r"b.tex:1:1: .*main.tex -> a.tex -> b.tex -> a.tex"):
        read(r"\input{a}", {"a.tex": r"\input{b}", "b.tex": r"\input{a}"})
    assert formulas(r"\input{a}\input{a}", {"a.tex": "$1$"}) == ["1", "1"]


def test_limits_on_files(read):
    with pytest.raises(InputError, match="files nest deeper"):
        read(r"\input{0}", {f"{k}.tex": rf"\input{{{k + 1}}}" for k in range(MAX_INPUT_DEPTH + 1)})
    with pytest.raises(InputError, match="reads more than"):
        read(r"\input{0}" * (MAX_INPUTS + 1), {"0.tex": ""})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\def\a{\a}\a", r"does \\a call itself"),
        (r"\def\a{x\b}\def\b{\a\a}$\a$", "call itself"),
        (r"\def\a{\a}\input{\a}", "call itself"),
        (r"\newenvironment{e}{\begin{e}}{}\begin{e}", "nest deeper"),
        (r"\def\a#1{\a{#1#1}}\a{" + "x" * 1000 + "}", "expands to more than"),
        (r"\def\a{xx}" + r"\edef\a{\a\a}" * 40, "expands to more than"),
        ("{" * 10_000, "nest deeper"),
        ("$" + r"\frac{" * 1000 + "}{1}" * 1000 + "$", "nest deeper"),
        (r"\begin{algorithmic}" + r"\If{a}" * 1000 + r"\end{algorithmic}", "nests deeper"),
    ],
    ids=lambda value: value[:30],
)
def test_runaway_input_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_loop_that_neither_nests_nor_grows_is_refused(read, monkeypatch):
    monkeypatch.setattr("verify.latex.engine.MAX_EXPANSIONS", 1000)
    with pytest.raises(InputError, match="call itself"):
        read(r"\def\a#1{#1#1}\a\a")


@pytest.mark.parametrize(
    ("opener", "closer"),
    [
        ("{", "}"),
        (r"\begin{lemma}", r"\end{lemma}"),
        (r"\begin{tabular}{c}", r"\end{tabular}"),
        (r"\footnote{", "}"),
    ],
)
def test_nesting_up_to_the_limit_is_read(read, opener, closer):
    depth = MAX_TEX_NESTING - 2
    assert len(read("$a$" + opener * depth + closer * depth).text) == 1
