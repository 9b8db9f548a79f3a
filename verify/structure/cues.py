"""What the words before a formula say about its role. The spec overrides them.

A formula that no cue marks is a step, which is the safe side: it has to be proved.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, TypeAlias

from verify.structure.passages import Passage

Cue: TypeAlias = Literal["", "every", "if", "assume", "let"]

_CONCLUDES = re.compile(
    r"\b(then|thus|hence|therefore|so|since|because|as|have|has|holds?|get|gets|gives?|obtains?|yields?|yielding"
    r"|impl(y|ies)|guarantees?|satisf(y|ies)|ensures?|shows?|proves?|follows?|conclude|see|note|notice|bounded|only)\b"
)
_STRONG: tuple[tuple[Cue, str], ...] = (
    ("every", r"for (all|any|each|every)|fix(ed)?|given any"),
    ("assume", r"assum(e|ing)|suppos(e|ing)|consider the case"),
    ("let", r"let|define|set|setting|choose|choosing|take|taking|pick|denote|write"),
    ("if", r"if|when|whenever|provided"),
)
_OPENS = [(cue, re.compile(rf"\b({words})\b")) for cue, words in _STRONG]
#: In a statement, these also bring in a hypothesis when they stand right before it.
_QUALIFIES = re.compile(r"\b(for|with|given|where|such that|under)\b")
_JOINS = re.compile(r"^\W*(and|and that|with|such that|that|be)?\W*$")
_PICKS = re.compile(r"\b(take|taking|set|setting|choose|choosing|pick|write)\b\W+\w")
MAX_WORDS_BETWEEN = 4


def _own_cue(words: str, statement: bool) -> Cue | None:
    """The cue in the clause that ends at the formula; None if the clause does not say."""
    clause = re.split(r"[.;]\s", words)[-1]
    openings: list[tuple[int, Cue]] = [
        (m.end(), cue) for cue, pattern in _OPENS for m in pattern.finditer(clause)
    ]
    if statement:
        openings += [(m.end(), "let" if m[0] == "where" else "if") for m in _QUALIFIES.finditer(clause)]
    concluded = max((m.end() for m in _CONCLUDES.finditer(clause)), default=-1)
    if not openings or (last := max(openings, key=lambda opening: opening[0]))[0] < concluded:
        return "" if concluded >= 0 else None
    between = clause[last[0] :]
    if "," in between or ":" in between or "only if" in clause:
        return ""
    return last[1] if len(between.split()) <= MAX_WORDS_BETWEEN * (1 + statement) else ""


def cues(passages: Sequence[Passage], *, statement: bool) -> dict[Passage, Cue]:
    found: dict[Passage, Cue] = {}
    relations = Counter(passage.sentence for passage in passages if passage.is_relation)
    running: Cue = ""
    previous: Passage | None = None
    for passage in passages:
        cue = _own_cue(passage.before, statement)
        if cue is None:
            same = previous is not None and previous.sentence == passage.sentence
            joined = same and bool(_JOINS.match(passage.before)) and any(map(str.isalpha, passage.before))
            listed = same and running in ("let", "assume") and passage.before.strip() == ","
            cue = running if joined or listed else ""
        # A display is a hypothesis only if the words plainly say so.
        plain = re.search(r"\b(assume|suppose|let|define|where|if)( that)?\W*$", passage.before)
        alone = relations[passage.sentence] == 1
        picks = cue == "let" and not statement and _PICKS.search(passage.before)
        if (
            passage.is_relation
            and passage.op not in ("=", ":=", "in")
            and (picks or (cue == "every" and alone))
        ):
            cue = ""  # "Taking roots, $a < b$" and "For all reals, $a < b$" claim something.
        found[passage] = "" if passage.math.display and not plain and passage.before != "and" else cue
        running, previous = found[passage], passage
    return found
