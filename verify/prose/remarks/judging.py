"""Tells whether a sentence is a remark, and of which sort."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from verify.prose.chart import Chart, TooInvolved
from verify.prose.formulas import ParseFormula
from verify.prose.remarks import clauses, phrases
from verify.prose.remarks.everyday import everyday_positions
from verify.prose.remarks.traits import (
    ASSUMED,
    DEED,
    DENIES,
    HEDGE,
    LOOSE,
    POINTS,
    PREMISE,
    REMARKS,
    REPORT,
    VARIES,
)
from verify.prose.words import Word

#: Importing these gives `REMARKS` its rules.
RULES = (phrases, clauses)
MAX_WORDS, _MOST_READINGS = 50, 100


def judge_remark(words: Sequence[Word], parse: ParseFormula) -> Literal["calm", "loose", ""]:
    """What sort of remark the words are, if they are one."""
    if len(words) > MAX_WORDS or any(word.token.math and word.token.math.display for word in words):
        return ""
    try:
        readings = Chart(REMARKS, everyday_positions(words, parse), _MOST_READINGS).parses("<remark>", 0)
    except (TooInvolved, RecursionError):
        return ""
    found = [reading.value for reading in readings if reading.end == len(words)]
    if any(map(_is_calm, found)):
        return "calm"
    return "loose" if any(not (traits & ASSUMED and traits & (LOOSE | DENIES)) for traits in found) else ""


def _is_calm(traits: int) -> bool:
    changes_subject = traits & POINTS and traits & (VARIES | DENIES)
    acts = traits & (DEED | REPORT) and not traits & HEDGE
    return not (traits & LOOSE or changes_subject or acts or (traits & DENIES and traits & PREMISE))
