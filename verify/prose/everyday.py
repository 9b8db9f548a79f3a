"""The words of remarks, which `everyday.toml` lists, and the traits by which a remark is judged."""

from __future__ import annotations

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from verify.prose.chart import Position
from verify.prose.formulas import ParseFormula, categories
from verify.prose.lexicon import lexicon, with_s
from verify.prose.words import Word, american, is_surname
from verify.syntax.binding import walk
from verify.syntax.tree import ANY, Name, Node, Op

# Traits that a phrase has from any of its words.
#: It could widen, deny or limit something: "also", "not", "general".
LOOSE = 1
#: It speaks of what the text does next; and of a range of cases. Together they may change the subject.
POINTS, VARIES = 2, 4
#: It names a property that a text may assume; or an assumption as such.
PREMISE, ASSUMED = 8, 16
#: It denies that something changes or depends on another thing.
DENIES = 32
#: It tells what is done, which may be one more step of an algorithm.
DEED = 64
#: It says that it is not meant exactly: "intuitively".
HEDGE = 128
INHERITED = 255
# Traits of a phrase's head.
#: A noun for a piece of reasoning or a method, which no formula stands for.
TOPIC = 256
#: A noun for a number, which declares nothing of a symbol after it.
AMOUNT = 512
#: A noun for a sign that a text could give another meaning.
NOTATION = 1024
#: An adjective of merit; of degree; and one that would change what sort of thing a symbol is.
PRAISE, SIZE, KIND = 2048, 4096, 8192
#: A verb for what an author does; and for what a thing brings about.
TELLS, EFFECT = 16384, 32768

_TRAITS = {
    "loose": LOOSE, "points": POINTS, "varies": VARIES, "premise": PREMISE, "assumed": ASSUMED,
    "hedge": HEDGE, "topic": TOPIC, "amount": AMOUNT, "notation": NOTATION, "praise": PRAISE, "size": SIZE,
    "kind": KIND, "tells": TELLS, "effect": EFFECT,
}  # fmt: skip
_PLURALS = {"analysis": "analyses", "hypothesis": "hypotheses", "phenomenon": "phenomena"}
_PLURALS |= {"minimum": "minima", "maximum": "maxima", "optimum": "optima", "radius": "radii"}
_METHOD = re.compile(r"[A-Z][a-z]*[A-Z]\w+")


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
def _entries() -> dict[str, list[tuple[tuple[str, ...], str, int]]]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    irregular, found = table.pop("irregular"), defaultdict(list)
    for part, groups in table.items():
        for names, text in groups.items():
            traits = sum(_TRAITS[name] for name in names.split())
            for entry in map(str.strip, text.split(",")):
                for form, category, value in _forms(part, entry, traits, irregular.get(entry, "").split()):
                    words = tuple(map(american, form.split()))
                    found[words[0]].append((words, f"<{category}>", value))
    for first, entries in lexicon().items():
        found[first] += [(words, "<noun>", TOPIC) for words, kind, _ in entries if kind == "<proper name>"]
    return dict(found)


def everyday_positions(words: Sequence[Word], parse: ParseFormula) -> list[Position]:
    keys = tuple(word.key for word in words)
    positions = []
    for at, word in enumerate(words):
        here: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for entry, category, traits in _entries().get(word.key, ()):
            if keys[at : at + len(entry)] == entry:
                here[category].append((at + len(entry), traits))
        if own := _own_category(word, parse, is_listed=bool(here)):
            here[own].append((at + 1, TOPIC if own == "<noun>" else 0))
        positions.append(Position(word.key, here))
    return [*positions, Position("", {})]


def _own_category(word: Word, parse: ParseFormula, *, is_listed: bool) -> str:
    key, token = word
    if token.math is not None:
        return "<symbol>" if not token.math.display and _is_mention(categories(token.math, parse)) else ""
    if key in ("<reference>", "<citation>") or key.isdigit():
        return "<label>"
    if key == "<name>" or _METHOD.fullmatch(token.text):
        return "<noun>"
    return "<surname>" if is_surname(word) and not is_listed else ""


def _is_mention(found: dict[str, object]) -> bool:
    """Is the formula a term that names no space of numbers, and is no pattern for a notation?"""
    term = found.get("<term>")
    if not isinstance(term, Node):
        return False
    nodes = list(walk(term))
    names = (node for node in nodes if isinstance(node, Name))
    spaces = any(isinstance(node, Op) and node.op in ("reals", "integers", "unread") for node in nodes)
    return not spaces and not any(name == ANY or name.text.startswith("\\mathbb") for name in names)
