"""Reading sentences."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

from verify.latex.document import Math, Sentence
from verify.prose.meaning import Act, Meaning, Unread
from verify.syntax.tree import Chain

ParseFormula: TypeAlias = Callable[[Math], tuple[Chain, ...]]


def read_sentences(
    sentences: Sequence[Sentence], parse: ParseFormula, plain: Literal["state", "claim", "assume"] = "state"
) -> list[Meaning]:
    """The meaning of each of some consecutive sentences. `plain` is the kind of a plain assertion."""
    return [Meaning(s, unread=Unread(str(s), s.start, s.end, "it is not understood")) for s in sentences]


def skim(sentence: Sentence, parse: ParseFormula) -> tuple[Act, ...]:
    """The acts of those parts of a sentence that the grammar covers. They are hints, and never trusted."""
    return read_sentences([sentence], parse)[0].acts
