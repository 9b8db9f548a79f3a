"""Tells whether a sentence is a remark, and of which sort."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from verify.prose.chart import Chart, TooInvolved
from verify.prose.forms import NOTHING, Form, walk
from verify.prose.formulas import ParseFormula, categories
from verify.prose.remarks import clauses, phrases
from verify.prose.remarks.everyday import FORMULAS, everyday_positions
from verify.prose.remarks.traits import (
    ASSUMED,
    DEED,
    DENIES,
    HEDGE,
    LOOSE,
    NAMES,
    OCCASION,
    POINTS,
    PREMISE,
    REMARKS,
    REPORT,
    VARIES,
)
from verify.prose.words import Word
from verify.syntax.tree import Big, Call, Name, Op

#: Importing these gives `REMARKS` its rules.
RULES = (phrases, clauses)
MAX_WORDS, _MOST_READINGS = 50, 100


def _readings(words: Sequence[Word], parse: ParseFormula) -> list[int]:
    if len(words) > MAX_WORDS:
        return []
    try:
        readings = Chart(REMARKS, everyday_positions(words, parse), _MOST_READINGS).parses("<remark>", 0)
    except (TooInvolved, RecursionError):
        return []
    return [reading.value for reading in readings if reading.end == len(words)]


def judge_remark(words: Sequence[Word], parse: ParseFormula) -> Literal["calm", "loose", ""]:
    """What sort of remark the words are, if they are one."""
    found = _readings(words, parse)
    if any(map(_is_calm, found)):
        return "calm"
    return "loose" if any(not (traits & ASSUMED and traits & (LOOSE | DENIES)) for traits in found) else ""


def _judge_preamble(words: Sequence[Word], parse: ParseFormula) -> Literal["names", "announces", ""]:
    """What the words do with the relation that is their last, if they are a calm remark that leads to it."""
    found = _readings([*words[:-1], Word(FORMULAS, words[-1].token)], parse)
    plain = [traits for traits in found if _is_calm(traits) and not traits & (VARIES | DENIES)]
    if any(traits & NAMES and not traits & (OCCASION | DEED) for traits in plain):
        return "names"
    return "announces" if plain else ""


def _is_calm(traits: int) -> bool:
    changes_subject = traits & POINTS and traits & (VARIES | DENIES)
    acts = traits & (DEED | REPORT) and not traits & HEDGE
    return not (traits & LOOSE or changes_subject or acts or (traits & DENIES and traits & PREMISE))


def after_preamble(
    words: Sequence[Word], parse: ParseFormula
) -> tuple[int, Literal["state", "claim"]] | None:
    """Where the first relation stands, if a calm remark leads to it, and how it is then to be taken.

    Only an equation that gives a symbol a computed value is stated. All else is claimed, and so is checked.
    """
    forms = (
        categories(word.token.math, parse).get("<relation>") if word.token.math else None for word in words
    )
    at, form = next(((at, form) for at, form in enumerate(forms) if isinstance(form, Form)), (0, NOTHING))
    if not at or not (verdict := _judge_preamble(words[: at + 1], parse)):
        return None
    match [part.fact.tree for part in walk(form) if part.fact and part.fact.chain][:1]:
        case [Op("=" | ":=", (Name() | Call(), Op() | Big()))] if verdict == "names":
            return at, "state"
    return None if verdict == "names" else (at, "claim")
