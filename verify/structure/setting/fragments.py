"""The properties that parts of an unread sentence give to its symbols, such as "a convex function $f$"."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from verify.latex.document import Sentence, Token
from verify.prose.descriptions import has_formal_word
from verify.prose.meaning import Act
from verify.structure.paper import Paper
from verify.syntax.properties import said

#: How many tokens before or after a symbol may describe it.
_REACH = 14
_ARTICLES = ("a", "an", "any", "some")
_COPULAS = ("is", "are", "be")
_BREAKS = (",", ".", ";", ":", "(", "and", "with", "then", "that", "which", "where")
#: From here on, a sentence no longer says how things are to be.
_TURN = re.compile(r"then|thus|hence|therefore|so|not|no|unless|or|example|called|would|but")


def described(paper: Paper, sentence: Sentence, *, with_conditions: bool = False) -> Iterator[Act]:
    """Each phrase around a formula is read as an assumption of its own. The longest that is read counts."""
    words = paper.outline(sentence).words.split(" ")
    turns = (
        k for k, word in enumerate(words) if _TURN.fullmatch(word) or (word == "if" and not with_conditions)
    )
    words = words[: next(turns, len(words))]
    for at in (at for at, word in enumerate(words) if word == "$"):
        for opening, spans in (("Fix", _before(words, at)), ("Suppose", _after(words, at))):
            phrases = (sentence.tokens[a:b] for a, b in spans if has_formal_word(words[a:b]))
            readings = (_read(paper, sentence, opening, phrase) for phrase in phrases)
            yield from next(filter(None, readings), ())


def _before(words: Sequence[str], at: int) -> list[tuple[int, int]]:
    starts = (start for start in range(max(at - _REACH, 0), at) if words[start] in _ARTICLES)
    return [(start, at + 1) for start in starts][-1:]


def _after(words: Sequence[str], at: int) -> list[tuple[int, int]]:
    if at + 1 == len(words) or words[at + 1] not in _COPULAS:
        return []
    ends = range(min(at + _REACH, len(words)), at + 2, -1)
    return [(at, end) for end in ends if end == len(words) or words[end] in _BREAKS]


def _read(paper: Paper, sentence: Sentence, opening: str, phrase: Sequence[Token]) -> list[Act]:
    phrase = [token._replace(text="is") if token.text == "be" else token for token in phrase]
    tokens = (Token("word", opening, phrase[0].start), *phrase, Token("mark", ".", phrase[-1].end))
    acts = paper.meaning_of(Sentence(tokens, paragraph=sentence.paragraph)).acts
    facts = (act for act in acts if act.kind == "assume" and act.fact.tree and said(act.fact.tree))
    return [replace(act, introduces=()) for act in facts]
