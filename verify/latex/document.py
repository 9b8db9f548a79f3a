"""What the reader finds in a paper.

Offsets index the *expanded* document: all files joined in reading order, with macros expanded.
Sorting by offset gives reading order, and `Document.place` leads back to the source.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from verify.errors import Place


@dataclass(frozen=True, slots=True)
class Math:
    r"""One inline or displayed formula, without its delimiters.

    `text[k]` stands at offset `start + k`. Comments, `\label`, `\tag`, `\nonumber` and `\intertext{...}`
    are blanked, and `&` and `\\` are kept. A formula inside `\intertext` is a `Math` of its own.
    """

    text: str
    start: int
    display: bool
    #: Equal for the formulas of one sentence, and growing through the document.
    sentence: int = 0
    #: The offset at which the innermost `\item` around the formula ends; None outside lists.
    item_end: int | None = None
    #: The environment that it fills, without a star (`align`, `gather`); "" for `$` and `\[`.
    environment: str = ""
    #: The equation labels in it, each with its offset.
    labels: tuple[tuple[int, str], ...] = ()


class Token(NamedTuple):
    """A word, a punctuation mark, a formula, a reference, a citation, or a command that is not known.

    A `name` is a few words in small capitals or typewriter type, as algorithms are called.
    """

    kind: Literal["word", "mark", "formula", "reference", "citation", "name", "command"]
    #: As written. For a reference it is the label, and for a formula its TeX.
    text: str
    start: int
    math: Math | None = None

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(eq=False, slots=True)
class Environment:
    """What encloses some sentences, other than a claim or a proof."""

    #: In lower case: `assumption`, `definition`, `remark`, `abstract`, `footnote`, `heading`, `caption`...
    kind: str
    start: int
    end: int
    #: As printed (`Assumption 2`), if it is theorem-like.
    name: str = ""
    labels: tuple[str, ...] = ()


class Position(NamedTuple):
    """Where a sentence stands in the paper's outline."""

    #: The titles of the sections around it, the outermost first, each with its offset.
    sections: tuple[tuple[int, str], ...] = ()
    #: The list items around it, the outermost first, each as (start, end).
    items: tuple[tuple[int, int], ...] = ()
    environment: Environment | None = None


@dataclass(frozen=True, eq=False, slots=True)
class Sentence:
    """Tokens up to a full stop, an item or the end of a paragraph. It has at least one."""

    tokens: tuple[Token, ...]
    position: Position = Position()
    #: The offset at which its paragraph starts.
    paragraph: int = 0

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return max(token.end for token in self.tokens)

    @property
    def formulas(self) -> tuple[Math, ...]:
        return tuple(token.math for token in self.tokens if token.math)

    def __str__(self) -> str:
        return spelled(self.tokens)


def spelled(tokens: tuple[Token, ...]) -> str:
    """Tokens as one line of TeX."""
    forms = {"formula": "${}$", "reference": "\\ref{{{}}}", "citation": "\\cite{{{}}}"}
    text = ""
    for token in tokens:
        joined = not text or text[-1] in "(-" or (token.kind == "mark" and token.text in ",.;:)-?!")
        text += ("" if joined else " ") + forms.get(token.kind, "{}").format(" ".join(token.text.split()))
    return text


@dataclass(frozen=True, slots=True)
class Block:
    """The body of a statement or a proof."""

    start: int
    end: int
    formulas: tuple[Math, ...]
    #: The labels that it refers to, in order.
    references: tuple[str, ...] = ()
    #: All its words as plain text, with `$` in place of each formula.
    prose: str = ""
    #: In reading order. A footnote's come after the sentence that it is in.
    sentences: tuple[Sentence, ...] = ()


@dataclass(frozen=True, slots=True)
class Theorem:
    """A lemma, theorem, proposition, corollary or the like. Remarks and definitions are running text."""

    #: Its `\label`, or a made-up unique one such as `lemma-3`.
    label: str
    #: As printed: `Lemma B.4`.
    name: str
    #: The optional argument of the environment, or "".
    title: str
    statement: Block
    proof: Block | None


@dataclass(frozen=True, slots=True)
class Command:
    """One line of pseudocode. The branches of an `if` and the body of a loop are nested in it."""

    kind: Literal["require", "state", "for", "while", "if", "return"]
    start: int
    #: The formulas on the line (for `if` and loops, in the condition), without those in comments.
    formulas: tuple[Math, ...]
    #: The words on the line as plain text, with `$` in place of each formula.
    prose: str = ""
    body: tuple[Command, ...] = ()
    #: The `else` branch. An `\ElsIf` is an `if` alone in it.
    otherwise: tuple[Command, ...] = ()
    #: The comments from its start to that of the next command.
    comments: tuple[Block, ...] = ()


@dataclass(frozen=True, slots=True)
class Table:
    r"""A tabular environment: rows of cells, each cell its plain text and its formulas.

    A `\multirow` cell stands in every row that it spans. Empty cells follow a `\multicolumn`.
    """

    label: str
    start: int
    rows: tuple[tuple[Block, ...], ...]


@dataclass(frozen=True)
class Document:
    """A whole paper."""

    path: Path
    #: Every file that was read, the root first.
    files: tuple[Path, ...]
    title: str
    theorems: tuple[Theorem, ...]
    #: Formulas in running text: outside statements, proofs, pseudocode and tables.
    text: tuple[Math, ...]
    #: Proofs that belong to no statement.
    loose_proofs: tuple[Block, ...]
    algorithms: tuple[tuple[Command, ...], ...]
    tables: tuple[Table, ...]
    #: What was not read, each as (place, message): a file that the paper asks for, or a relation that
    #: stands outside any formula in a statement or proof. Such a paper must not pass.
    missing: tuple[tuple[Place, str], ...]
    #: The source position of an offset. Text made by a macro stands where the macro is used.
    place: Callable[[int], Place]
    #: The running text, with its headings, captions and footnotes.
    sentences: tuple[Sentence, ...] = ()
    #: What each label names, in lower case: `lemma`, `assumption`, `algorithm`, `equation`, `section`...
    labels: Mapping[str, str] = field(default_factory=dict)
    #: Proofs of no claim, and text that looks like a claim and was not read as one, each as (place, message).
    strays: tuple[tuple[Place, str], ...] = ()
