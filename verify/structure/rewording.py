"""Puts what a spec says that a sentence means in the place of that sentence.

The replacement takes over the sentence's formulas as `#1`, `#2` and so on, so that it follows edits to them.
It is found by words of the sentence, so that it lapses when they change.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from verify.errors import InputError
from verify.latex.document import Block, Document, Math, Position, Sentence, Token
from verify.latex.tokens import READY, Run, divide
from verify.spec.schema import SpecFile

_FORMULA = re.compile(r"\$([^$]+)\$|#(\d+)|\\ref\{([^{}]*)\}")


class Rewording(NamedTuple):
    words: str
    before: Sentence
    after: list[Sentence]


def sentences_of(text: str, start: int = 0, original: Sentence | None = None) -> list[Sentence]:
    """English with `$...$` formulas, as sentences that stand at an offset."""
    position = original.position if original else Position()
    formulas = original.formulas if original else ()
    runs, at = [], 0
    for found in _FORMULA.finditer(text):
        runs.append(Run(text[at : found.start()], start + at, position))
        at = found.end()
        if found[3] is not None:
            token = Token("reference", found[3], start + found.start())
        elif found[2] is not None and not 1 <= int(found[2]) <= len(formulas):
            raise InputError(f"the sentence has {len(formulas)} formulas, so `{found[0]}` names none")
        else:
            own = Math(found[1] or "", start + found.start(), display=False)
            math = own if found[1] else formulas[int(found[2]) - 1]
            token = Token("formula", math.text, math.start, math)
        runs.append(Run(READY, token.start, position, token))
    made = divide([*runs, Run(text[at:], start + at, position)])
    return [replace(sentence, paragraph=original.paragraph) for sentence in made] if original else made


def _squeezed(text: str) -> str:
    return "".join(text.replace("~", " ").split()).lower()


class _Reworder:
    def __init__(self, spec_file: SpecFile) -> None:
        self.spec_file = spec_file
        self.keys = {_squeezed(words): words for words in spec_file.spec.means if words.strip()}
        self.done: list[Rewording] = []

    def sentences(self, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
        for sentence in sentences:
            spelled = _squeezed(str(sentence))
            if (words := next((words for key, words in self.keys.items() if key in spelled), None)) is None:
                yield sentence
                continue
            try:
                after = sentences_of(self.spec_file.spec.means[words], sentence.start, sentence)
            except InputError as error:
                raise InputError(error.cause, self.spec_file.place(words)) from None
            self.done.append(Rewording(words, sentence, after))
            yield from after

    def block(self, block: Block) -> Block:
        sentences = tuple(self.sentences(block.sentences))
        if sentences == block.sentences:
            return block
        return replace(block, sentences=sentences, formulas=_formulas(sentences))


def _formulas(sentences: Sequence[Sentence]) -> tuple[Math, ...]:
    return tuple(dict.fromkeys(math for sentence in sentences for math in sentence.formulas))


def reworded(document: Document, spec_file: SpecFile) -> tuple[Document, list[Rewording]]:
    """The document as the spec's `means` has it, and the changes made."""
    if not spec_file.spec.means:
        return document, []
    reworder = _Reworder(spec_file)
    theorems = tuple(
        replace(
            claim,
            statement=reworder.block(claim.statement),
            proof=claim.proof and reworder.block(claim.proof),
        )
        for claim in document.theorems
    )
    sentences = tuple(reworder.sentences(document.sentences))
    return replace(document, theorems=theorems, sentences=sentences, text=_formulas(sentences)), reworder.done
