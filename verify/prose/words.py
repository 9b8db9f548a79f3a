"""A sentence's tokens as the grammar takes them: words in one spelling, and what each can be."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from verify.latex.document import Sentence, Token
from verify.latex.sentences import ends_in_stop
from verify.prose.chart import Position
from verify.prose.formulas import ParseFormula, categories, last_mark
from verify.prose.lexicon import lexicon
from verify.prose.parts import LABEL, joints
from verify.prose.patterns import ENGLISH
from verify.syntax.tree import Number

_BRITISH = re.compile(r"(?<=im|ar|al|il|om)is(?=(e|es|ed|er|ers|ing|ation|ations)\Z)|(?<=anal)ys(?=e|ing)")
_NUMERAL = re.compile(r"\d{1,12}(\.\d{1,12})?")
_SURNAME = re.compile(r"[A-ZÀ-Ž][a-zà-ž]+(['’]s)?")
_CONTRACTIONS = {"n't": "not", "'ll": "will", "'re": "are", "'ve": "have", "'s": "'s"}
_STEMS = {"wo": "will"}
_QUOTES = ("``", "''", '"', "“", "”")
_ASIDE_MARKS = ("(", ")", "---", "--", "—", "–")
#: In the keys of a sentence, joined by spaces: brackets that only point elsewhere, and numbers of parts.
_POINTER = re.compile(
    r"\( (?:(?:see|cf|also|e\.g|,|and|line|lines|section|appendix|figure|table) )*"
    r"(?:(?:<citation>|<reference>|<name>) (?:, |and )*)+\) "
    r"|(?<![^ ])(?<!by )(?<!in )(?<!of )<citation> "
    rf"|(?:(?<=[,:;] )|(?<=and )|(?<=that )|(?<=then )|^)\( (?:{LABEL}) \) "
)


class Word(NamedTuple):
    """`key` is the word, the mark, or the kind of its token in angle brackets."""

    key: str
    token: Token


@cache
def vocabulary() -> frozenset[str]:
    entries = (words for found in lexicon().values() for words, _, _ in found)
    return frozenset(ENGLISH.words()).union(
        *entries, ("'s", "<formula>", "<reference>", "<citation>", "<name>")
    )


def unknown_in(words: Sequence[Word]) -> list[Word]:
    """A word with a capital may be someone's name, unless it only opens the sentence."""
    owns = [word.key for word in words[1:2]] == ["'s"]
    return [
        word
        for at, word in enumerate(words)
        if word.key not in vocabulary()
        and not (_NUMERAL.fullmatch(word.key) or (is_surname(word) and (at or owns)))
    ]


def is_surname(word: Word) -> bool:
    return word.key not in vocabulary() and bool(_SURNAME.fullmatch(word.token.text))


def is_finished(sentence: Sentence) -> bool:
    last = sentence.tokens[-1]
    return ends_in_stop(last.text) if last.math else last.text.endswith((".", ")", "?", "!"))


def acronyms_in(sentences: Sequence[Sentence]) -> frozenset[str]:
    """Names that the text brings in as "Online Gradient Descent (OGD)"."""
    found = set()
    for tokens in (sentence.tokens for sentence in sentences):
        for at in (at for at, token in enumerate(tokens[:-2]) if token.text == "("):
            short = tokens[at + 1].text
            initials = "".join(token.text[0] for token in tokens[max(0, at - len(short)) : at])
            if (
                tokens[at + 2].text == ")"
                and len(short) > 1
                and short.isupper()
                and initials.upper() == short
            ):
                found.add(short)
    return frozenset(found)


def words_of(sentence: Sentence, acronyms: frozenset[str] = frozenset()) -> list[Word]:
    """Brackets and dashes set words apart as commas do. The marks at the end are left out."""
    words: list[Word] = []
    for word in _without_pointers(_parted(list(_spelled(sentence.tokens, acronyms)))):
        key = "," if word.key in _ASIDE_MARKS else word.key
        if key in (",", ":", ";", ".") and words and words[-1].key == ",":
            words.pop()
        if key != "," or (words and words[-1].key not in (":", ";", ".")):
            words.append(Word(key, word.token))
    while words and words[-1].key in (".", ",", ";", ":", "!"):
        words.pop()
    return words


def _uncontracted(word: str) -> list[str]:
    for end, spelled_out in _CONTRACTIONS.items():
        if word.endswith(end):
            stem = word.removesuffix(end)
            is_verb = end == "'s" and stem in ("it", "that", "there", "here")
            return (
                ["cannot"] if word == "can't" else [_STEMS.get(stem, stem), "is" if is_verb else spelled_out]
            )
    return [word]


def american(word: str) -> str:
    return word if word in vocabulary() else _BRITISH.sub(lambda found: found[0][0] + "z", word)


def _spelled(tokens: Sequence[Token], acronyms: frozenset[str]) -> Iterator[Word]:
    for index, token in enumerate(tokens):
        if token.kind == "name" or token.text in acronyms:
            yield from _name(token)
        elif token.kind == "word":
            key = american(token.text.lower().rstrip("."))
            yield from (Word(part, token) for part in _uncontracted(key.replace("’", "'")))
        elif token.kind in ("mark", "command"):
            if token.text not in _QUOTES and not _is_hyphen(tokens, index):
                yield Word(token.text, token)
        else:
            yield Word(f"<{token.kind}>", token)
            if token.math and (mark := last_mark(token.math)):
                yield Word(mark, Token("mark", mark, token.end - 1))


def _name(token: Token) -> list[Word]:
    """Words with two capitals in small capitals are a name, unless the grammar has them."""
    keys = token.text.lower().replace("-", " ").split()
    is_name = sum(map(str.isupper, token.text)) > 1 and not vocabulary().issuperset(keys)
    return [Word("<name>", token)] if is_name else [Word(key, token) for key in keys]


def _is_hyphen(tokens: Sequence[Token], index: int) -> bool:
    if tokens[index].text not in ("-", "--") or not 0 < index < len(tokens) - 1:
        return False
    before, mark, after = tokens[index - 1 : index + 2]
    joined = before.kind in ("word", "formula") and mark.start - before.end <= 2 * (before.kind == "formula")
    names = before.text[0].isupper() and after.text[0].isupper()
    return joined and after.kind == "word" and after.text[0].isalpha() and (mark.text == "-" or names)


def _parted(words: list[Word]) -> list[Word]:
    for joint in reversed(joints([word.key for word in words])):
        words[joint.start : joint.stop] = [Word(";", words[joint.start].token)]
    return words


def _without_pointers(words: list[Word]) -> list[Word]:
    keys = [word.key.replace(" ", "_") for word in words]
    if "(" not in keys and "<citation>" not in keys:
        return words
    text = " ".join(keys) + " "
    dropped: set[int] = set()
    for found in _POINTER.finditer(text):
        first = text.count(" ", 0, found.start())
        if found[0] != "( <reference> ) ":
            dropped.update(range(first, first + found[0].count(" ")))
        else:
            dropped.update((first, first + 2))
    return [word for index, word in enumerate(words) if index not in dropped]


def positions_of(words: Sequence[Word], parse: ParseFormula, *, leads_on: bool) -> list[Position]:
    """With `leads_on`, there is one more position, for the list or the formula that comes after."""
    keys = tuple(word.key for word in words)
    positions = []
    for at, (key, token) in enumerate(words):
        here: dict[str, list[tuple[int, object]]] = defaultdict(list)
        for entry, category, value in lexicon().get(key, ()):
            if keys[at : at + len(entry)] == entry:
                here[category].append((at + len(entry), value))
        for category, value in _own_categories(key, token, parse).items():
            here[category].append((at + 1, value))
        if is_surname(words[at]):
            here["<surname>"].append((at + 1, key))
        positions.append(Position(key if key[0] != "<" else "", here))
    more = [Position("", {"<more>": [(len(words) + 1, True)]})] if leads_on else []
    return [*positions, *more, Position("", {})]


def _own_categories(key: str, token: Token, parse: ParseFormula) -> dict[str, object]:
    if key == "<formula>" and token.math:
        return categories(token.math, parse)
    if _NUMERAL.fullmatch(key):
        return {"<numeral>": key, "<number>": Number(Fraction(key))}
    named = {"<reference>": "<reference>", "<name>": "<proper name>", "'s": "<possessive>"}
    named["<citation>"] = "<citation>"
    return {named[key]: token.text} if key in named else {}
