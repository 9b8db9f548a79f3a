"""A parser that finds every cheapest reading of a sentence, top down and with each result kept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from verify.prose.patterns import Element, Grammar, Rule

#: A match under way: where it has got to, its values, and its cost.
_Partial: TypeAlias = tuple[int, tuple[Any, ...], int]

#: The most actions that one sentence may run, and the most readings that the same words may have.
MAX_WORK, MAX_READINGS = 60_000, 24


class TooInvolved(Exception):
    """The sentence has too many partial readings."""


class Parse(NamedTuple):
    end: int
    value: Any
    cost: int


class Position(NamedTuple):
    word: str
    #: The categories of the lexicon that start here, each with where it ends and its value.
    entries: Mapping[str, Sequence[tuple[int, Any]]]


class Chart:
    """The readings of one sentence. The last of its `positions` is empty."""

    def __init__(self, grammar: Grammar, positions: Sequence[Position], most: int = MAX_READINGS) -> None:
        self._grammar, self._positions, self._most = grammar, positions, most
        self._words = [position.word for position in positions]
        self._all_words = frozenset(self._words)
        self._keys = [frozenset((position.word, *position.entries)) for position in positions]
        self._found: list[dict[str, list[Parse]]] = [{} for _ in positions]
        self._usable: dict[str, tuple[list[Rule], list[Rule]]] = {}
        self._work = 0
        #: The first position that no rule got past.
        self.reached = 0

    def parses(self, category: str, at: int) -> list[Parse]:
        if (found := self._found[at].get(category)) is None:
            possible = not self._grammar.first(category).isdisjoint(self._keys[at])
            found = self._found[at][category] = self._derive(category, at) if possible else []
        return found

    def _rules(self, category: str) -> tuple[list[Rule], list[Rule]]:
        """Its plain and its growing rules, without those that need a word that the sentence lacks."""
        if category not in self._usable:
            lacks = self._all_words.isdisjoint
            plain, growing = (
                [rule for rule in rules if not any(map(lacks, rule.needs))]
                for rules in (self._grammar.plain(category), self._grammar.growing(category))
            )
            self._usable[category] = plain, growing
        return self._usable[category]

    def _derive(self, category: str, at: int) -> list[Parse]:
        best: dict[int, list[Parse]] = {}
        for end, value in self._positions[at].entries.get(category, ()):
            self._keep(best, Parse(end, value, 0))
        plain, growing = self._rules(category)
        excludes = self._keys[at].isdisjoint
        for rule in plain:
            if not excludes(rule.starts) and (matches := self._match(rule.elements, [(at, (), 0)])):
                self._apply(rule, matches, best)
        if not best:
            return []
        done = at
        while growing and (done := min((end for end in best if end > done), default=0)):
            excludes = self._keys[done].isdisjoint
            for rule in growing:
                if not excludes(rule.starts):
                    seeds = [
                        (done, (value,), cost + rule.per_word * (done - at)) for _, value, cost in best[done]
                    ]
                    self._apply(rule, self._match(rule.elements, seeds), best)
        self.reached = max(self.reached, *best)
        return [parse for parses in best.values() for parse in parses]

    def _apply(self, rule: Rule, matches: list[_Partial], best: dict[int, list[Parse]]) -> None:
        for end, values, cost in matches:
            if end in best and best[end][0].cost < cost + rule.cost:
                continue
            self._work += 1
            if self._work > MAX_WORK:
                raise TooInvolved
            if (value := rule.action(*values)) is not None:
                self._keep(best, Parse(end, value, cost + rule.cost))

    def _match(self, elements: Sequence[Element], partials: list[_Partial]) -> list[_Partial]:
        for kind, name, optional, words, choices in elements:
            after: list[_Partial] = []
            if kind == "choice":
                for choice in choices:
                    after += self._match(choice, partials)
            elif kind == "words":
                after = [(at + 1, values, cost) for at, values, cost in partials if self._words[at] in words]
            else:
                for at, values, cost in partials:
                    for end, value, more in self._found[at].get(name) or self.parses(name, at):
                        after.append((end, (*values, value) if kind == "value" else values, cost + more))
            if optional:
                after += [(at, (*v, None), c) for at, v, c in partials] if kind == "value" else partials
            if not after:
                return after
            partials = after
        return partials

    def _keep(self, best: dict[int, list[Parse]], parse: Parse) -> None:
        rivals = best.get(parse.end)
        if rivals is None or parse.cost < rivals[0].cost:
            best[parse.end] = [parse]
        elif parse.cost == rivals[0].cost and parse not in rivals:
            if len(rivals) >= self._most:
                raise TooInvolved
            rivals.append(parse)
