"""How far the cases and suppositions of a proof reach, going by its words. All of this is only a hint."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from verify.elaborate.scope import Scope
from verify.elaborate.sets import is_set
from verify.latex.document import Sentence, spelled
from verify.prose.hints import Outline, Role
from verify.structure.introductions import for_all_that_follows
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.script import Premise
from verify.structure.spans import END, Layout, Supposition
from verify.syntax.binding import free_names
from verify.syntax.tree import Name, Node, Op

_CONDITIONS = (Role.IF, Role.EVERY, Role.SOME, Role.WITH)
_ANY_ROUND = re.compile(r"\b(every|each|any|all) (round|step)")
_NAMED_BY_A_WORD = re.compile(r"_\{\\text\{(\w+)\}\}$")


def item_end(sentence: Sentence) -> int:
    return sentence.position.items[-1][1] if sentence.position.items else END


def _offset(outline: Outline, at: int) -> int:
    """The offset in the paper of a place in a sentence's words."""
    return outline.sentence.tokens[outline.words.count(" ", 0, at)].start


def _comparisons(passage: Passage) -> Iterator[tuple[frozenset[Node], Node]]:
    for index in range(len(passage.chain.links)):
        if isinstance(link := passage.link(index), Op):
            yield frozenset(link.args[:1] if link.op in ("in", "notin") else link.args), link


def are_alternatives(first: Passage, second: Passage) -> bool:
    """Do they say different things of the same two sides, or give one symbol different values?"""
    if first.op in ("=", ":=") and second.op in ("=", ":=") and first.left == second.left:
        return first.tree != second.tree
    pairs = ((a, b) for a in _comparisons(first) for b in _comparisons(second))
    return any(ours == theirs and this != that for (ours, this), (theirs, that) in pairs)


def _are_two_sides(first: Passage, second: Passage, name: Name) -> bool:
    if first.tree is None or second.tree is None or not first.left == second.left == name:
        return False
    shared = free_names(first.tree) & free_names(second.tree) - {name}
    return {first.op[:1], second.op[:1]} == {"<", ">"} and bool(shared)


class Cases:
    """Adds suppositions to a layout, each with the reach that its sentence suggests."""

    def __init__(self, paper: Paper, sentences: Sequence[Sentence], layout: Layout) -> None:
        self.paper, self.sentences, self.layout = paper, sentences, layout
        self.outlines = [paper.outline(sentence) for sentence in sentences]
        self.rank = {sentence: rank for rank, sentence in enumerate(sentences)}
        #: The latest case, which "otherwise" is about, with the rank of its sentence.
        self._opened: list[tuple[int, Passage]] = []

    def _relations(self, rank: int) -> list[Passage]:
        return [p for p in self.paper.passages_in(self.sentences[rank].formulas) if p.is_relation]

    def _openers(self, rank: int) -> list[Passage]:
        roles = (Role.IF, Role.ASSUME, Role.LET)
        return [p for p in self._relations(rank) if self.paper.role(p) in roles or p.op == ":="]

    def _later(self, rank: int) -> Iterator[int]:
        limit = item_end(self.sentences[rank])
        return (k for k in range(rank + 1, len(self.sentences)) if self.sentences[k].start < limit)

    def consequences_end(self, rank: int) -> int:
        """The end of a sentence, and of those after it that draw its consequences."""
        first = last = self.sentences[rank]
        for k in self._later(rank):
            has_case = any(self.paper.role(p) in (Role.IF, Role.ASSUME) for p in self._relations(k))
            if not self.outlines[k].goes_on or has_case or self.sentences[k].paragraph != first.paragraph:
                break
            last = self.sentences[k]
        return last.end + 1

    def _alternative(self, rank: int, case: Passage) -> int | None:
        """Where the next case of the same distinction starts."""
        inner = False
        for k in self._later(rank):
            openers = self._openers(k)
            if any(are_alternatives(case, other) for other in openers):
                return self.sentences[k].start
            if self.outlines[k].is_otherwise and not inner:
                return self.sentences[k].start
            inner = any(self.paper.role(p) is Role.IF for p in openers) or (
                inner and not self.outlines[k].is_otherwise
            )
        return None

    def _closed_at(self, rank: int) -> int:
        closing = (
            k for k in self._later(rank) if self.outlines[k].closes_cases or self.outlines[k].induction
        )
        return next((self.sentences[k].start for k in closing), item_end(self.sentences[rank]))

    def _clause(self, rank: int, condition: Passage) -> tuple[int, int]:
        """The part of its sentence that a condition is for, where the sentence has several "if"s."""
        sentence, relations = self.sentences[rank], self._relations(rank)
        conditional = [self.paper.role(p) in _CONDITIONS for p in relations]
        leads = conditional[0]
        pairs = list(zip(relations, relations[1:], conditional, conditional[1:], strict=False))
        if leads:
            last_step = max(
                (p.start for p, c in zip(relations, conditional, strict=True) if not c), default=0
            )
            cuts = [b.start for _, b, c, _ in pairs if not c and self.paper.role(b) is Role.IF]
            cuts = [cut for cut in cuts if cut < last_step]
        else:
            last_condition = max(p.start for p, c in zip(relations, conditional, strict=True) if c)
            cuts = [b.start for _, b, c, d in pairs if c and not d and b.start < last_condition]
        start = max((cut for cut in cuts if cut <= condition.start), default=sentence.start)
        ends = (cut for cut in cuts if cut > condition.start)
        is_general = leads and self.paper.role(condition) is not Role.IF
        return start, END if is_general else min(ends, default=END)

    def add_condition(self, passage: Passage, about: Name | None) -> None:
        """A condition holds for its clause and its consequences, or as a case until the next one."""
        sentence = self.paper.sentence_of(passage)
        rank = self.rank[sentence]
        start, end = self._clause(rank, passage) if self.paper.role(passage) in _CONDITIONS else (0, END)
        if end == END and self.paper.role(passage) is Role.IF:
            self._opened.append((rank, passage))
            end = self._case_end(rank, passage)
        elif end == END:
            end = sentence.end + 1
        self.layout.suppositions.append(Supposition(max(start, sentence.start), end, passage, about=about))

    def add_range(self, passage: Passage, name: Name) -> None:
        r"""It lasts until the variable is put beyond a like limit, as by `t > n` after `t \le n`."""
        sentence = self.paper.sentence_of(passage)
        for earlier in self.layout.suppositions:
            is_range = earlier.about == name and earlier.start < sentence.start
            if is_range and isinstance(earlier.what, Passage) and _are_two_sides(earlier.what, passage, name):
                earlier.end = min(earlier.end, sentence.start)
        self.layout.suppositions.append(Supposition(sentence.start, item_end(sentence), passage, about=name))

    def _case_end(self, rank: int, case: Passage) -> int:
        words = self.outlines[rank].words
        is_heading = words.rstrip(" .:)").endswith("$") and len(self._relations(rank)) == 1
        alternative = self._alternative(rank, case)
        if alternative or is_heading or words.startswith(("(", "case", "in the case", "in case")):
            return min(alternative or END, self._closed_at(rank))
        return self.consequences_end(rank)

    def add_assumption(self, passage: Passage) -> None:
        """It holds until an alternative to it is opened."""
        sentence = self.paper.sentence_of(passage)
        rank = self.rank[sentence]
        if self.paper.role(passage) is Role.ASSUME:
            self._opened.append((rank, passage))
        end = self._alternative(rank, passage) or item_end(sentence)
        assumed = passage.opening if passage.op in (":=", "=") else passage
        general = None if self.paper.has_model else for_all_that_follows(self.paper, assumed)
        self.layout.suppositions.append(Supposition(passage.start, end, general or assumed))

    def add_otherwise(self) -> None:
        for rank, outline in enumerate(self.outlines):
            before = [entry for entry in self._opened if entry[0] < rank]
            is_spelt_out = any(self.paper.role(p) is Role.IF for p in self._relations(rank))
            if outline.is_otherwise and before and not is_spelt_out:
                self._opened.remove(before[-1])
                start = self.sentences[rank].start
                self.layout.suppositions.append(
                    Supposition(start, self._closed_at(rank), before[-1][1], True)
                )

    def add_parts(self, parts: Sequence[tuple[Sentence, Sequence[Premise]]]) -> None:
        """A condition in words that one part of the statement has too brings in that part's hypotheses."""
        for rank, outline in enumerate(self.outlines):
            for words in map(spelled, outline.worded):
                alike = {sentence: own for sentence, own in parts if f" {words}" in f" {sentence}"}
                for premise in next(iter(alike.values())) if len(alike) == 1 else ():
                    start = self.sentences[rank].start
                    self.layout.suppositions.append(Supposition(start, self.consequences_end(rank), premise))

    def add_named_sets(self, scope: Scope) -> None:
        r"""With a set `T_{\text{active}}`, "in an active round" puts the round in it for the paragraph."""
        if not scope.vocabulary.sets or not (sets := self._sets_by_word(scope)):
            return
        rounds = next(iter(scope.vocabulary.sets.values()))[1]
        member = self._usual_member(scope, rounds)
        pattern = re.compile(rf"(^|\b(in|during|an?|each|every|any|for) )({'|'.join(sets)}) (round|step)s?\b")
        latest = None
        for rank, outline in enumerate(self.outlines):
            if latest is not None and (anew := _ANY_ROUND.search(outline.words)):
                latest.end = min(latest.end, _offset(outline, anew.start()))
            if member is None or not (found := pattern.search(outline.words)):
                continue
            start, paragraph = self.sentences[rank].start, self.sentences[rank].paragraph
            if latest is not None:
                latest.end = min(latest.end, start)
            ends = (s.start for s in self.sentences[rank:] if s.paragraph != paragraph)
            end = min(next(ends, END), self._closed_at(rank))
            latest = Supposition(start, end, Op("in", (member, sets[found[3]])), about=member)
            self.layout.suppositions.append(latest)
            if anew := _ANY_ROUND.search(outline.words[found.end() :]):
                latest.end = _offset(outline, found.end() + anew.start())

    def _sets_by_word(self, scope: Scope) -> dict[str, Name]:
        """The word may be the set's subscript, or stand beside it in the paper: "the active rounds $A$"."""
        names = [*scope.vocabulary.sets, *(made.head for made in scope.shared if is_set(scope, made.head))]
        sets = {word: name for name, word in self.paper.adjectives.items() if name in names}
        return sets | {found[1]: name for name in names if (found := _NAMED_BY_A_WORD.search(name.text))}

    @staticmethod
    def _usual_member(scope: Scope, rounds: Node) -> Name | None:
        last = rounds.args[-1] if isinstance(rounds, Op) else None
        usual = scope.vocabulary.variables.values()
        return next(
            (name for name, within in usual if isinstance(within, Op) and within.args[-1] == last), None
        )
