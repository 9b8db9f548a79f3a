"""The names that mark a paper's structure."""

from __future__ import annotations

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: Environments that hold a formula, with the number of arguments that come before it.
MATH_ENVIRONMENTS = {
    **dict.fromkeys(_words("equation align gather multline eqnarray flalign displaymath math dmath"), 0),
    **dict.fromkeys(_words("alignat xalignat xxalignat IEEEeqnarray empheq"), 1),
}
LISTS = _words("itemize enumerate description list compactitem compactenum inparaenum asparaenum trivlist")
#: Environments that only arrange text. What any other one stipulates ends with it.
LAYOUTS = _words(
    """document center flushleft flushright minipage subequations multicols frame appendix
    appendices spacing singlespace samepage sloppypar widetext small footnotesize frontmatter"""
)
#: Tabular environments, with the number of arguments that come before the cells.
TABULARS = {"tabular": 1, "longtable": 1, "tblr": 1, "tabular*": 2, "tabularx": 2, "tabulary": 2}
DRAWINGS = _words("tikzpicture tikzcd pgfpicture picture pspicture forest circuitikz thebibliography")
SECTIONS = ("chapter", "section", "subsection", "subsubsection")
REFERENCES = _words("ref eqref cref Cref autoref Autoref nameref vref labelcref prettyref thmref uses")

CITATIONS = _words("cite citep citet citealp citealt citeauthor citeyear parencite textcite autocite")
#: Notes between authors, which are no part of the paper.
NOTES = _words("todo marginpar marginnote missingfigure fxnote fxwarning fxerror fxfatal pdfcomment")
NOTES |= _words("sout xout deleted")
#: Commands that change only how words look. Any other command among words is a token that no grammar has.
STYLES = _words(
    r"""emph textit textbf textsc texttt textrm textsf textsl textup textmd textnormal text mbox hbox
    underline uline hl em it bf sc tt rm sf sl itshape bfseries scshape upshape slshape mdseries normalfont
    rmfamily sffamily ttfamily tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge
    noindent indent centering raggedright raggedleft smallskip medskip bigskip hfill vfill hfil newpage
    clearpage leavevmode relax nobreak allowbreak nopagebreak sloppy fussy qed qedhere maketitle
    tableofcontents allowdisplaybreaks displaystyle boldmath unboldmath phantomsection null strut
    added footnotemark hline samepage - / @ ! " ' ` ^ ~ = . c v H"""
)

#: Commands whose first arguments are not the paper's words, with how many there are.
SILENT_COMMANDS = {
    **dict.fromkeys(_words("toprule midrule bottomrule linebreak pagebreak"), 0),
    **dict.fromkeys(CITATIONS | NOTES, 1),
    **dict.fromkeys(_words("vspace hspace color textcolor colorbox rowcolor cellcolor cline cmidrule"), 1),
    **dict.fromkeys(_words("includegraphics bibliography bibliographystyle pagestyle thispagestyle"), 1),
    **dict.fromkeys(_words("lean index pageref theoremstyle parbox raisebox scalebox rotatebox"), 1),
    **dict.fromkeys(_words("author date thanks affiliation address email label documentclass"), 1),
    **dict.fromkeys(_words("setlength addtolength rule resizebox multirow multicolumn fcolorbox"), 2),
    "addcontentsline": 3,
}

#: Redefining these changes how the paper looks, not what they mark, so such definitions are ignored.
STRUCTURAL_COMMANDS = frozenset(SECTIONS) | _words(
    "begin end item label ref eqref cref Cref autoref cite citep citet footnote caption title maketitle"
    " author thanks paragraph appendix par input include usepackage newtheorem tag nonumber intertext"
    " todo left right proof endproof \\"
)

#: The heading of each theorem-like environment that document classes provide, by its usual names.
USUAL_HEADINGS = {
    name: heading
    for heading, short in {
        "Theorem": "thm theo",
        "Lemma": "lem lemm",
        "Proposition": "prop propo",
        "Corollary": "cor coro corol",
        "Claim": "clm",
        "Fact": "",
        "Observation": "obs",
        "Property": "",
        "Definition": "defn defi dfn",
        "Remark": "rem rmk",
        "Example": "",
        "Assumption": "",
        "Conjecture": "conj",
    }.items()
    for name in (heading.lower(), *short.split())
}
_IN_A_NAME = re.compile(
    r"theorem|lemma|proposition|corollary|claim|(?<!ri)thm|(?<![a-z])(?:lem|prop|cor)(?=box|rep|env|[^a-z]|$)"
)
_NOT_A_CLAIM = re.compile(
    r"d[eé]f|rem|example|exemple|beispiel|bemerkung|assum|hypoth|conj|not(e|ation)|problem|question|exercise"
    r"|condition|axiom|warning|recomm|convention|setting|model|algorithm|protocol|case|step|open|solution",
    re.IGNORECASE,
)


def usual_heading(environment: str) -> str | None:
    """The heading that an environment's name suggests: `lemma`, but also `lemmabox` or `mainthm`."""
    name = environment.rstrip("*").lower()
    if name in USUAL_HEADINGS:
        return USUAL_HEADINGS[name]
    found = None if is_proof(name) else _IN_A_NAME.search(name)
    return found and USUAL_HEADINGS[found[0]]


def is_claim(heading: str) -> bool:
    """Whether an environment with this heading asserts something. One that is not known is taken to."""
    words = heading.split() or [""]
    return words[-1].lower() in ("theorem", "lemma") or not any(map(_NOT_A_CLAIM.match, words))


def is_proof(environment: str) -> bool:
    name = environment.lower().rstrip("*")
    return ("proof" in name and name != "prooftree") or name in ("pf", "prf", "preuve", "beweis")


def marks_structure(environment: str) -> bool:
    """Whether the reader knows the environment by this name, however the paper defines it."""
    name = environment.rstrip("*")
    known = (MATH_ENVIRONMENTS, LISTS, TABULARS, USUAL_HEADINGS, ("restatable", "algorithm", "algorithmic"))
    return is_proof(name) or any(name in names for names in known)
