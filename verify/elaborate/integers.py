"""Which symbols are integers by convention: the limits of sums, and the indexes of sequences."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate.customs import COUNTING_LETTERS, INDEX_LETTERS, letter_of
from verify.elaborate.letters import Evidence, Letter


def find_integers(evidence: Evidence, letters: Sequence[Letter]) -> None:
    """Limits of sums are integers, and so are the customary letters in the subscripts of a sequence."""
    candidates = [x for x in letters if x.slot.root().shape in (None, "number") and "real" not in x.declared]
    while True:
        counted = [letter for letter in evidence.letters() if letter.integer]
        evidence.discrete.update(p for letter in counted for p in letter.positions if p.number >= 0)
        ends = {end for letter in counted for end in letter.ends if _may_count(end)}
        new = [x for x in candidates if not x.integer and (x in ends or _counts(x, evidence))]
        if not new:
            return
        for letter in new:
            letter.integer = True


def _may_count(end: Letter) -> bool:
    r"""Below a sum, `1 \le t \le x` has a meaning for any real `x`, so only custom makes it an integer."""
    return not end.continuous and not _is_given_as_real(end)


def _is_given_as_real(letter: Letter) -> bool:
    """With a range and no more, a letter is any real in it, unless it is one that counts by custom."""
    text = letter_of(letter.name)
    return letter.ranged and text not in COUNTING_LETTERS and not text.isupper()


def _counts(letter: Letter, evidence: Evidence) -> bool:
    if letter.dimension or (letter.counts and not _is_given_as_real(letter)) or "integer" in letter.declared:
        return True
    abstract = letter.slot.root().abstract and letter.slot.root().shape is None
    if letter.arguments is not None or abstract:
        return False
    if letter_of(letter.name) not in INDEX_LETTERS:
        free = not (letter.ranged or letter.continuous or letter.name.below)
        return free and not evidence.discrete.isdisjoint(letter.positions)
    subscript = any(position.number >= 0 for position in letter.positions)
    return not evidence.discrete.isdisjoint(letter.positions) or (subscript and not letter.continuous)
