"""The words of remarks, which `everyday.toml` lists, in all their forms."""

from __future__ import annotations

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TypeAlias

from verify.prose.chart import Position
from verify.prose.formulas import ParseFormula, categories
from verify.prose.lexicon import lexicon, with_s
from verify.prose.remarks.traits import (
    AMOUNT,
    ASSUMED,
    DEFINED,
    EFFECT,
    EXPLAINS,
    HEDGE,
    INHERITED,
    KIND,
    LOOSE,
    NOTATION,
    POINTS,
    PRAISE,
    PREMISE,
    SIZE,
    SORT,
    TELLS,
    TOPIC,
    VARIES,
)
from verify.prose.words import Word, american, is_surname
from verify.syntax.binding import walk
from verify.syntax.tree import ANY, Name, Node, Op

_Entry: TypeAlias = tuple[tuple[str, ...], str, int]

#: The key of a word that stands for a relation and all that follows it.
FORMULAS = "<formulas>"
_TRAITS = {
    "loose": LOOSE, "points": POINTS, "varies": VARIES, "premise": PREMISE, "assumed": ASSUMED,
    "hedge": HEDGE, "topic": TOPIC, "amount": AMOUNT, "notation": NOTATION, "praise": PRAISE, "size": SIZE,
    "kind": KIND, "defined": DEFINED, "sort": SORT, "tells": TELLS, "effect": EFFECT, "explains": EXPLAINS,
}  # fmt: skip
_PLURALS = {"analysis": "analyses", "hypothesis": "hypotheses", "phenomenon": "phenomena"}
_PLURALS |= {"minimum": "minima", "maximum": "maxima", "optimum": "optima", "radius": "radii"}
_AFTER_A_NAME = re.compile(r"'s|et al|(introduced|proposed|observed|noticed|showed|proved|discovered)\b")
_PREFIX = re.compile("(re|un|non|over|under|out|mis)(?=.{3})")
_METHOD = re.compile(r"[A-Z][a-z]+[A-Z]\w+")


def _suffixed(word: str, suffix: str) -> set[str]:
    """The spellings that a word may have with a suffix that starts with a vowel."""
    stem = word[:-1] + "i" if re.search("[^aeou]y$", word) and suffix != "ing" else word.removesuffix("e")
    return {stem + suffix, word + word[-1] + suffix}


def _forms(part: str, entry: str, traits: int, irregular: Sequence[str]) -> Iterator[tuple[str, str, int]]:
    yield entry, part, traits
    if part == "noun":
        yield _PLURALS.get(entry) or with_s(entry), "plural", traits
    elif part == "adjective":
        yield from ((form, part, traits) for end in ("er", "est") for form in _suffixed(entry, end))
        adverb = re.sub("(?<=[bp])le$", "", re.sub("ic$", "ical", re.sub("y$", "i", entry))) + "ly"
        yield adverb, "adverb", LOOSE if traits & KIND else traits & INHERITED
    elif part == "verb":
        verb, space, particle = entry.partition(" ")
        for form in (with_s(verb), *_suffixed(verb, "ed"), *_suffixed(verb, "ing"), *irregular):
            is_present = form.endswith("s")
            parts = ("doing",) if form.endswith("ing") else ("verb",) if is_present else ("verb", "done")
            yield from ((form + space + particle, each, traits) for each in parts)


@cache
def _listed() -> dict[str, list[tuple[str, str, int, list[str]]]]:
    """Each entry with its traits and irregular forms, under the first two letters of each of its forms."""
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    irregular, found = table.pop("irregular"), defaultdict(list)
    for part, groups in table.items():
        for names, text in groups.items():
            traits = sum(_TRAITS[name] for name in names.split())
            for entry in map(str.strip, text.split(",")):
                forms = irregular.get(entry.split()[0], "").split()
                for start in {form.split()[0][:2] for form in (entry, *forms)}:
                    found[start].append((part, entry, traits, forms))
    return dict(found)


@cache
def _starting(start: str) -> dict[str, list[_Entry]]:
    found = defaultdict(list)
    for listed in _listed().get(start, ()):
        for form, category, traits in _forms(*listed):
            words = tuple(map(american, form.split()))
            found[words[0]].append((words, f"<{category}>", traits))
    return dict(found)


def _entries(key: str) -> list[_Entry]:
    """Those that start with a word. A prefix makes a loose word of a listed one."""
    found = [(words, "<noun>", TOPIC) for words, kind, _ in lexicon().get(key, ()) if kind == "<proper name>"]
    found += _starting(key[:2]).get(key, ())
    if any(traits & SORT for words, _, traits in found if len(words) == 1):
        return [
            (words, kind, traits | SORT * (kind == "<verb>" and len(words) == 1))
            for words, kind, traits in found
        ]
    if found or not (prefix := _PREFIX.match(key)):
        return found
    return [
        ((key,), category, LOOSE | (KIND if traits & (KIND | PREMISE) else 0))
        for words, category, traits in _entries(key[prefix.end() :])
        if len(words) == 1 and category not in ("<noun>", "<plural>")
    ]


def everyday_positions(words: Sequence[Word], parse: ParseFormula) -> list[Position]:
    keys = tuple(word.key for word in words)
    positions = []
    for at, word in enumerate(words):
        here: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for entry, category, traits in _entries(word.key):
            if keys[at : at + len(entry)] == entry:
                here[category].append((at + len(entry), traits))
        if own := _own_category(word, parse) or ("<surname>" if not here and _is_surname(words, at) else ""):
            here[own].append((at + 1, TOPIC if own == "<noun>" else 0))
        positions.append(Position(word.key, here))
    return [*positions, Position("", {})]


def _own_category(word: Word, parse: ParseFormula) -> str:
    key, token = word
    if key == FORMULAS:
        return key
    if token.math is not None:
        return "<symbol>" if not token.math.display and _is_mention(categories(token.math, parse)) else ""
    if key in ("<reference>", "<citation>") or key.isdigit():
        return "<label>"
    return "<noun>" if key == "<name>" or _METHOD.fullmatch(token.text) else ""


def _is_surname(words: Sequence[Word], at: int) -> bool:
    """Any word has a capital where it opens a sentence, so what follows it must show it to be a name."""
    after = " ".join(word.key for word in words[at + 1 : at + 3])
    is_paired = after.startswith("and ") and is_surname(words[at + 2])
    return is_surname(words[at]) and bool(at or is_paired or _AFTER_A_NAME.match(after))


def _is_mention(found: dict[str, object]) -> bool:
    """Is the formula a term that names no space of numbers, and is no pattern for a notation?"""
    term = found.get("<term>")
    if not isinstance(term, Node):
        return False
    nodes = list(walk(term))
    names = (node for node in nodes if isinstance(node, Name))
    spaces = any(isinstance(node, Op) and node.op in ("reals", "integers", "unread") for node in nodes)
    return not spaces and not any(name == ANY or name.text.startswith("\\mathbb") for name in names)
