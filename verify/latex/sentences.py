"""Running words and formulas, gathered into a block and divided into sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from verify.latex.document import Block, Math, Position, Sentence, Token
from verify.latex.source import PARAGRAPH
from verify.latex.syntax import Formula, Node
from verify.latex.tokens import BREAK, READY, Run, divide

#: The space of `~` and `\ `, by which authors say that a full stop ends no sentence.
TIE = "\N{NO-BREAK SPACE}"

_STOP = re.compile(r"""[.?!][)'"’”]*[ \t\n]+""")
_ABBREVIATION = re.compile(
    r"(?:\b(?:[a-z]\.)+[a-z]|\.\.|\b(?:cf|resp|vs|viz|etc|al|eqs?|eqn|ineq|thm|lem|prop|cor|def|sec|fig|alg"
    r"|app|ch|pp?|iid|wlog|wrt))\Z",
    re.IGNORECASE,
)
_FIRST_WORD = re.compile(
    r"(?:Then|The|Thus|Hence|Therefore|Let|We|If|For|By|Since|Assume|Suppose|Now|This|It|In|Moreover)\b"
)
_GOES_ON = re.compile(
    r"(?:[\s&]|\\q?quad|\\[,;:! ])*(?:[=<>≤≥]|\\(?:[lg]eq?|[lg]eqslant|stackrel|overset)(?![a-zA-Z]))"
)
_LAST_MARK = re.compile(r"(?:(?<![\\.])(?<!right)[.,]|\\\\)\s*\Z")
#: The most characters between two displays of one chain.
_LONGEST_GAP = 2000
_AFTER_LAST_SYMBOL = re.compile(r"(?:\\end\{[^{}]*\}|\\q?quad|\\qed|\\[\\,;:! ]|[\s&~}])\Z")


def ends_in_stop(formula: str) -> bool:
    tail = formula.rstrip()[-200:]
    while found := _AFTER_LAST_SYMBOL.search(tail, max(0, len(tail) - 30)):
        tail = tail[: found.start()].rstrip()
    return tail.endswith(".") and not tail.endswith(("..", r"\right."))


def _holds_sentence_end(words: str) -> bool:
    return PARAGRAPH in words or any(
        not _ABBREVIATION.search(words, max(0, stop.start() - 12), stop.start())
        or _FIRST_WORD.match(words, stop.end())
        for stop in _STOP.finditer(words)
    )


def tidy(words: str) -> str:
    return " ".join(words.split())


class Flow:
    """Collects one block. `sentences` numbers the sentences of the whole document."""

    def __init__(self, sentences: Iterator[int], position: Position) -> None:
        self.position = position
        self.is_proof = False
        self._runs: list[Run] = []
        self._asides: list[Sentence] = []
        self.references: list[str] = []
        #: Each `\label` among the words, by its offset.
        self.labels: dict[int, str] = {}
        self.item_end: int | None = None
        self._formulas: list[Math] = []
        self._sentences = sentences
        self._sentence = -1
        self._parts: list[str] = []
        #: Where in `_parts` the words start that have not yet been searched for a stop.
        self._unsearched = 0

    def add_words(self, words: str, start: int) -> None:
        self._parts.append(words)
        self._runs.append(Run(words, start, self.position))

    def add_token(self, token: Token, printed: str = "") -> None:
        self._parts.append(printed)
        self._runs.append(Run(READY, token.start, self.position, token))

    def end_sentence(self, *, paragraph: bool = False) -> None:
        self._parts.append(PARAGRAPH)
        self._runs.append(Run(PARAGRAPH if paragraph else BREAK, 0, self.position))

    def add_formula(self, node: Node, formula: Formula) -> None:
        self.references += formula.references
        if formula.display and _GOES_ON.match(formula.text) and self._continue_chain(node, formula):
            return
        self._formulas.append(
            Math(
                formula.text,
                node.start,
                formula.display,
                self._current_sentence(),
                self.item_end,
                node.name,
                formula.labels,
            )
        )
        self.add_token(Token("formula", formula.text, node.start, self._formulas[-1]), "$")
        self._unsearched = len(self._parts)

    def _continue_chain(self, node: Node, formula: Formula) -> bool:
        """Joins a display that starts with a relation to the one before. Words may part them in a proof."""
        displays = (
            k
            for k in reversed(range(len(self._runs)))
            if (t := self._runs[k].token) and t.math and t.math.display
        )
        at = next(displays, None)
        token = None if at is None else self._runs[at].token
        if at is None or token is None or (first := token.math) is None or first.item_end != self.item_end:
            return False
        gap = node.start - first.start - len(first.text)
        worded = any(run.text.strip() and run.text != BREAK for run in self._runs[at + 1 :])
        if not 2 <= gap <= _LONGEST_GAP or (worded and not self.is_proof):
            return False
        start = _LAST_MARK.sub(lambda found: " " * len(found[0]), first.text)
        text = start + "\\\\".ljust(gap) + formula.text
        whole = replace(first, text=text, labels=first.labels + formula.labels)
        self._formulas[self._formulas.index(first)] = whole
        self._runs[at] = self._runs[at]._replace(token=token._replace(text=text, math=whole))
        return True

    def start_footnote(self, position: Position) -> Flow:
        """A flow for a footnote here, to be handed to `add_footnote`. The sentence around it goes on."""
        stopped = "".join(self._parts[self._unsearched :]).endswith(".")
        self._current_sentence()
        self._unsearched = len(self._parts)
        if stopped:
            self.end_sentence()
        note = Flow(self._sentences, position)
        note.item_end = self.item_end
        return note

    def add_footnote(self, note: Flow) -> None:
        self._formulas += note._formulas
        self.references += note.references
        self._asides += divide(note._runs)

    def add_aside(self, block: Block) -> None:
        """Take in the formulas of a heading, which is a sentence of its own."""
        self._formulas += block.formulas
        self.references += block.references
        self._asides += block.sentences
        self._parts += block.prose, PARAGRAPH

    def block(self, start: int, end: int) -> Block:
        formulas = sorted(self._formulas, key=lambda formula: formula.sentence)
        sentences = sorted((*divide(self._runs), *self._asides), key=lambda sentence: sentence.start)
        prose = tidy("".join(self._parts))
        return Block(start, end, tuple(formulas), tuple(self.references), prose, tuple(sentences))

    def _current_sentence(self) -> int:
        if self._sentence < 0 or _holds_sentence_end("".join(self._parts[self._unsearched :])):
            self._sentence = next(self._sentences)
        return self._sentence
