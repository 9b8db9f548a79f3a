"""What the reader finds in a paper.

Offsets index the *expanded* document: all files joined in reading order, with macros expanded.
Sorting by offset gives reading order, and `Document.place` leads back to the source.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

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
    #: The words between the previous formula (or the start of the block) and this one, as plain text.
    #: A reference reads `[label]`.
    before: str = ""
    #: Equal for the formulas of one sentence, and growing through the document.
    sentence: int = 0
    #: The offset at which the innermost `\item` around the formula ends; None outside lists.
    item_end: int | None = None
    #: The environment that it fills, without a star (`align`, `gather`); "" for `$` and `\[`.
    environment: str = ""
    #: The equation labels in it, each with its offset.
    labels: tuple[tuple[int, str], ...] = ()
    #: A footnote's formulas have sentences of their own, and are listed after the sentence that it is in.
    footnote: bool = False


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
