"""Assumptions that the text makes in turn, under sibling headings or as "first" and "next"."""

from __future__ import annotations

import re
from bisect import bisect_left

from verify.latex.document import Sentence
from verify.prose.bearing import adds_to_what_is_assumed, titles_a_setting, titles_an_aside
from verify.structure.paper import Paper
from verify.structure.spans import END


def _supposes(turns: str) -> re.Pattern[str]:
    verb = "(we )?(suppose|assume)"
    return re.compile(rf"({verb} (, )?({turns})|(we )?({turns}) (, )?{verb})\b")


_FIRST = _supposes("first(ly)?")
_NEXT = _supposes("next|now|second(ly)?|third(ly)?|finally|lastly|instead|conversely")


def _are_parallel(first: str, second: str) -> bool:
    """Do two titles name two sorts of one thing, as "Small rates" and "Large rates" do?"""
    one, other = ([word for word in title.split() if word.isalpha()] for title in (first, second))
    is_plain = {"of", "for", "the"}.isdisjoint((*one, *other))
    return is_plain and min(len(one), len(other)) > 1 and one != other and one[-1] == other[-1]


class Alternatives:
    def __init__(self, paper: Paper) -> None:
        self.paper, sentences = paper, paper.document.sentences
        self._headings = [s for s in sentences if (e := s.position.environment) and e.kind == "heading"]
        self._turns = [sentence.start for sentence in sentences if self._is_next(sentence)]

    def replaces(self, later: Sentence, earlier: Sentence) -> bool:
        """Does what the later one assumes of a symbol take the place of what the earlier one did?"""
        rank, sections = self._heading_rank(earlier), earlier.position.sections
        if self._is_next(later):
            return True
        if rank < 0 or rank == self._heading_rank(later) or titles_a_setting(self._title(rank)):
            return False
        return self._is_paragraph(rank) or later.position.sections[: len(sections)] != sections

    def end_of(self, sentence: Sentence) -> int:
        """Where the case ends that it stands in, whatever the next case is about."""
        rank, ends = self._heading_rank(sentence), [END]
        if rank >= 0 and self._is_paragraph(rank) and titles_an_aside(self._title(rank)):
            ends += (heading.start for heading in self._headings[rank + 1 : rank + 2])
        if rank >= 0 and not titles_a_setting(title := self._title(rank)):
            later = range(rank + 1, len(self._headings))
            ends += (self._headings[k].start for k in later if _are_parallel(title, self._title(k)))
        if _FIRST.match(self.paper.outline(sentence).words) or self._is_next(sentence):
            ends += (start for start in self._turns if start > sentence.start)
        return min(ends)

    def _is_next(self, sentence: Sentence) -> bool:
        words = self.paper.outline(sentence).words
        return bool(_NEXT.match(words)) and not adds_to_what_is_assumed(words)

    def _heading_rank(self, sentence: Sentence) -> int:
        return bisect_left(self._headings, sentence.start, key=lambda heading: heading.start) - 1

    def _title(self, rank: int) -> str:
        return self.paper.outline(self._headings[rank]).words

    def _is_paragraph(self, rank: int) -> bool:
        """Does the heading open no section of its own?"""
        before = self._headings[rank - 1].position.sections if rank else ()
        return self._headings[rank].position.sections == before
