"""Dividing the words and formulas of a block into tokens and sentences."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from verify.latex.document import Position, Sentence, Token
from verify.latex.source import PARAGRAPH

#: Stand in the joined text for a token that is ready, and for the end of a sentence.
READY, BREAK = "\x01", "\x02"

_ABBREVIATIONS = "cf resp vs viz etc al eq eqs eqn ineq thm lem prop cor def sec fig alg app ch pp"
_TOKEN = re.compile(
    rf"(?P<short>(?:[a-z]\.)+[a-z](?![^\W_])\.?|(?:{'|'.join(_ABBREVIATIONS.split())})\.)"
    r"|(?P<word>\d+(?:\.\d+)+|[^\W_]+(?:['’][^\W_]+)*)"
    rf"|(?P<stop>[.?!](?!\.)(?=[)'\"’”]*(?:[ \t\n{PARAGRAPH}{BREAK}]|\Z)))"
    rf"|(?P<mark>-+|\.\.\.|``|''|[^\s{READY}{BREAK}])|[{READY}{BREAK}{PARAGRAPH}]",
    re.IGNORECASE,
)
_FIRST_WORD = re.compile(
    r"\s+(?:Then|The|Thus|Hence|Therefore|Let|We|If|For|By|Since|Assume|Suppose|Now|This|It|In|Moreover)\b"
)


class Run(NamedTuple):
    """Some words as they stand at an offset, or one token that is ready."""

    text: str
    start: int
    position: Position
    token: Token | None = None


def divide(runs: Sequence[Run]) -> list[Sentence]:
    sentences: list[Sentence] = []
    tokens: list[Token] = []
    position, paragraph, stopped = Position(), -1, ""
    for token, run, stop in _tokens(runs):
        closes = token is not None and token.kind == "mark" and token.text in (")", "''", '"', "”")
        if token is not None and tokens and stopped and not (closes and stopped == "."):
            sentences.append(Sentence(tuple(tokens), position, paragraph))
            tokens = []
        if token is None:
            stopped = stop if stopped != PARAGRAPH else stopped
            continue
        if not tokens:
            position = run.position
            paragraph = token.start if paragraph < 0 or stopped == PARAGRAPH else paragraph
        stopped = stop or (stopped if closes and tokens else "")
        tokens.append(token)
    return [*sentences, Sentence(tuple(tokens), position, paragraph)] if tokens else sentences


def _tokens(runs: Sequence[Run]) -> Iterator[tuple[Token | None, Run, str]]:
    """Each token with its run, and with what ends the sentence there, if anything does."""
    text = "".join(run.text for run in runs)
    starts = [0, *accumulate(len(run.text) for run in runs)]
    for found in _TOKEN.finditer(text):
        index = bisect_right(starts, found.start()) - 1
        run, kind = runs[index], found.lastgroup
        at = run.start + found.start() - starts[index]
        if kind is None:
            shown = run.token is not None and run.token.math is not None and run.token.math.display
            stop = "." if shown and _FIRST_WORD.match(text, found.end()) else ""
            yield (run.token, run, stop) if found[0] == READY else (None, run, found[0])
        elif kind in ("word", "short"):
            ends = kind == "short" and bool(_FIRST_WORD.match(text, found.end()))
            yield Token("word", found[0], at), run, "." if ends else ""
        else:
            ends = kind == "stop" or (found[0] == "." and bool(_FIRST_WORD.match(text, found.end())))
            yield Token("mark", found[0], at), run, "." if ends else ""
