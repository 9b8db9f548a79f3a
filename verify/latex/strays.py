"""Text that looks like a claim or a proof, and was not read as one. A paper that has any must not pass."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator

from verify.latex.document import Block, Sentence
from verify.latex.syntax import Node

_HEADING = "(?:Theorem|Lemma|Proposition|Corollary|Claim|THEOREM|LEMMA|PROPOSITION|COROLLARY)"
#: A heading, perhaps with a number and a title, and then a stop or the start of a sentence.
_RUN_IN = re.compile(
    rf"(?:Main |Key )?{_HEADING}(?: [A-Z]?[\d.]*\d\w?| [A-Z])?(?: \(.*?\))?(?: [.:]|$| [A-Z$])"
)
_TITLED = re.compile(rf"\s*(?:\[[^\]]*title\s*=[^\],]*|\{{[^{{}}]*){_HEADING}")
_STOCK = re.compile(
    r"document|center|flush\w+|minipage|frame|appendi\w+|subequations|multicols|small|footnotesize|keywords?"
    r"|tcolorbox|mdframed|framed|shaded|boxedminipage|quot\w+|\w*figure|frontmatter|ack\w*|sloppypar|toappendix|"
)
_ADVICE = "put it in an environment that \\newtheorem declares"


def typed_headings(sentences: Iterable[Sentence]) -> Iterator[tuple[int, str]]:
    r"""`\textbf{Lemma 1.}` and the like, in running text."""
    for sentence in sentences:
        if not re.fullmatch(f"Main|Key|{_HEADING}", sentence.tokens[0].text):
            continue
        words = " ".join("$" if t.math else t.text for t in sentence.tokens if t.kind != "command")
        if found := _RUN_IN.match(words):
            heading = found[0].rstrip(" .:$") if found[0][-1] in ".:$" or found[0] == words else found[0][:-2]
            yield (
                sentence.start,
                f"\u201c{heading}\u201d looks like a claim, and was not read as one: {_ADVICE}",
            )


def odd_environments(nodes: Iterable[Node], text: str, absent: Collection[str]) -> Iterator[tuple[int, str]]:
    """Boxes with the title of a claim, and environments that one of the `absent` packages may make one."""
    for node in nodes:
        name = node.name.rstrip("*")
        if _TITLED.match(text, node.start, node.end):
            yield node.start, f"this {name} has the title of a claim, and was not read as one: {_ADVICE}"
        elif absent and not _STOCK.fullmatch(name) and any(child.formula for child in node.children):
            packages = " or ".join(sorted(absent))
            yield (
                node.start,
                f"the environment {name} is not known, and {packages} may make it a claim: {_ADVICE}",
            )


def unclaimed(proofs: Iterable[Block]) -> Iterator[tuple[int, str]]:
    for proof in proofs:
        yield proof.start, "this proof belongs to no claim: name the claim in its heading with \\ref"
