"""Whether a later hypothesis of a statement adds to an earlier one, or takes its place."""

from __future__ import annotations

from verify.latex.document import Sentence
from verify.prose.hypotheses import Hypothesis
from verify.prose.symbols import mentioned

#: By these, a hypothesis adds to the earlier ones on its subject, and does not take their place.
FURTHER = frozenset({"further", "furthermore", "also", "addition", "additionally", "moreover", "particular"})
#: By these, a case is set beside an earlier one.
ALIKE = frozenset({"similarly", "likewise", "hand"})


def keys_of(sentence: Sentence) -> set[str]:
    return {token.text.lower() for token in sentence.tokens}


def are_rivals(old: Hypothesis, new: Hypothesis) -> bool:
    trees = old.act.fact.tree, new.act.fact.tree
    same_letters = trees[0] and trees[1] and mentioned(trees[0]) == mentioned(trees[1])
    return bool(old.subjects & new.subjects or same_letters)


class Lists:
    """Which list each item is in."""

    def __init__(self) -> None:
        self._by_end: dict[int, int] = {}

    def note(self, sentence: Sentence) -> None:
        for start, end in sentence.position.items:
            self._by_end.setdefault(end, self._by_end.get(start, start))

    def are_siblings(self, first: Sentence, second: Sentence) -> bool:
        pairs = zip(first.position.items, second.position.items, strict=False)
        return any(one != other and self._by_end[one[1]] == self._by_end[other[1]] for one, other in pairs)
