"""Which hypotheses of a statement govern which conclusion.

Where the words leave that open, a hypothesis is left out: the claim to prove is then the stronger one, and
is not refuted.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from verify.structure.passages import Passage

#: What may stand between a conclusion and a condition on it. "With equality if" and "even if" are asides.
_QUALIFIES = re.compile(
    r"\W*((holds|is true)\W*)?((for|if|when|whenever|where|provided|and|such that|with)\b(?!.*equal)|$)"
)
_OPENS_CLAUSE = re.compile(r"\s*(;|,?\s*(and|while|but|whereas)\b.*\b(if|for|when|whenever)\b)")


def governing(
    conclusion: Passage, conclusions: Sequence[Passage], hypotheses: Sequence[Passage]
) -> list[Passage]:
    stated = {other.sentence for other in conclusions}
    standing = [
        h
        for h in hypotheses
        if h.sentence not in stated and h.start < conclusion.start < (h.math.item_end or conclusion.end + 1)
    ]
    found = standing + _in_its_sentence(conclusion, conclusions, hypotheses)

    def replaced(h: Passage) -> bool:
        """Something new is said of the same thing, after a conclusion was drawn from this."""
        later = (other for other in found if other.left == h.left and other.start > h.start)
        return any(
            h.start < c.start < other.start for other in later for c in conclusions if c is not conclusion
        )

    return [h for h in found if not replaced(h)]


def _in_its_sentence(
    conclusion: Passage, conclusions: Sequence[Passage], hypotheses: Sequence[Passage]
) -> list[Passage]:
    starts = sorted({c.math.start for c in conclusions if c.sentence == conclusion.sentence})
    own = [h for h in hypotheses if h.sentence == conclusion.sentence]
    position = starts.index(conclusion.math.start)
    # Group k stands after k conclusions. It trails the one before it, until a new clause opens.
    groups = [
        [h for h in own if sum(start <= h.math.start for start in starts) == k]
        for k in range(len(starts) + 1)
    ]

    def split(k: int) -> tuple[list[Passage], list[Passage]]:
        opens = (n for n, h in enumerate(groups[k]) if k < len(starts) and _OPENS_CLAUSE.match(h.before))
        at = next(opens, len(groups[k])) if k else 0
        return groups[k][:at], groups[k][at:]

    leading = next((found for k in range(position, -1, -1) if (found := split(k)[1])), [])
    trailing = takewhile(
        lambda h: h.math is conclusion.math or _QUALIFIES.match(h.before), split(position + 1)[0]
    )
    return [*leading, *trailing]
