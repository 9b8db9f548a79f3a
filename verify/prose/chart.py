"""A parser that finds every reading of a sentence under a grammar of weighted rules.

A rule's pattern is a sequence of words, `<category>` (whose value goes to the rule's action), `<category>?`,
`{category}` (whose value is dropped), `[optional words]` and `(one|or another)`. An action that returns
None refuses the reading. A cost is a preference, such as for the nearer attachment: of the readings of the
same words only the cheapest are kept, and if two of those differ, both come out. A rule that adds to its
own category can also prefer to add to few words, or to many: that is its `reach`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

Action = TypeVar("Action", bound=Callable[..., Any])
#: For one position: each word or category that starts there, with where it ends and its value.
Edges: TypeAlias = Mapping[str, Sequence[tuple[int, Any]]]
#: A match under way: where it has got to, its values, and its cost.
_Partial: TypeAlias = tuple[int, tuple[Any, ...], int]

Reach: TypeAlias = Literal["any", "near", "far"]

#: A cost outweighs any reach.
_UNIT = 1000
_PATTERN_TOKEN = re.compile(r"<[^>]+>\??|\{[^}]+\}|[\[\]()|]|[^\s\[\]()|]+")
#: The most actions that one sentence may run, and the most readings kept for the same words.
MAX_WORK, MAX_READINGS = 60_000, 24


class TooInvolved(Exception):
    """The sentence has too many partial readings."""


class _Element(NamedTuple):
    kind: Literal["word", "value", "silent", "choice"]
    name: str = ""
    optional: bool = False
    choices: tuple[tuple[_Element, ...], ...] = ()


class _Rule(NamedTuple):
    elements: tuple[_Element, ...]
    action: Callable[..., Any]
    cost: int
    #: What each word of its first part costs.
    per_word: int


class Reading(NamedTuple):
    end: int
    value: Any
    cost: int


def _compile(tokens: Iterator[str]) -> tuple[tuple[_Element, ...], ...]:
    choices: list[list[_Element]] = [[]]
    for token in tokens:
        if token in ")]":
            break
        if token == "|":
            choices.append([])
        elif token in "([":
            choices[-1].append(_Element("choice", "", token == "[", _compile(tokens)))
        elif token[0] == "<":
            choices[-1].append(_Element("value", f"<{token.strip('<>?')}>", token[-1] == "?"))
        elif token[0] == "{":
            choices[-1].append(_Element("silent", f"<{token[1:-1]}>"))
        else:
            choices[-1].append(_Element("word", token))
    return tuple(map(tuple, choices))


class Grammar:
    def __init__(self) -> None:
        self._written: dict[str, list[tuple[str, Callable[..., Any], int, int]]] = defaultdict(list)
        self._rules: dict[str, tuple[list[tuple[frozenset[str], _Rule]], list[_Rule]]] = {}
        self._first: dict[str, frozenset[str]] = {}

    def rule(
        self, category: str, *patterns: str, cost: int = 0, reach: Reach = "any"
    ) -> Callable[[Action], Action]:
        def register(action: Action) -> Action:
            weights = cost * _UNIT, {"any": 0, "near": 1, "far": -1}[reach]
            self._written[f"<{category}>"] += [(pattern, action, *weights) for pattern in patterns]
            return action

        return register

    def same(self, category: str, *patterns: str, cost: int = 0) -> None:
        """Rules whose value is that of their one category."""
        self.rule(category, *patterns, cost=cost)(lambda value: value)

    def means(self, category: str, value: object, *patterns: str, cost: int = 0) -> None:
        self.rule(category, *patterns, cost=cost)(lambda: value)

    def wording(self, category: str, *patterns: str) -> None:
        """Rules for ways to say one thing, which carry no value."""
        self.means(category, category, *patterns)

    def words(self) -> set[str]:
        text = " ".join(pattern for rules in self._written.values() for pattern, *_ in rules)
        return {token for token in _PATTERN_TOKEN.findall(text) if token[0] not in "<{[]()|"}

    def rules(self, category: str) -> tuple[list[tuple[frozenset[str], _Rule]], list[_Rule]]:
        """Its rules, each with what it can start with; and apart, those that start with the category."""
        if category not in self._rules:
            plain, growing = [], []
            for pattern, action, cost, per_word in self._written.get(category, ()):
                for elements in _compile(iter(_PATTERN_TOKEN.findall(pattern))):
                    if elements[0].name == category:
                        growing.append(_Rule(elements, action, cost, per_word))
                    else:
                        plain.append((self._starts(elements), _Rule(elements, action, cost, per_word)))
            self._rules[category] = plain, growing
        return self._rules[category]

    def first(self, category: str) -> frozenset[str]:
        if category not in self._first:
            self._first[category] = frozenset({category}).union(*(s for s, _ in self.rules(category)[0]))
        return self._first[category]

    def _starts(self, elements: Sequence[_Element]) -> frozenset[str]:
        found: set[str] = set()
        for element in elements:
            if element.kind == "choice":
                found.update(*map(self._starts, element.choices))
            else:
                found.update((element.name,) if element.kind == "word" else self.first(element.name))
            if not element.optional:
                break
        return frozenset(found)


class Chart:
    """The readings of one sentence. `edges` has an empty entry after the last position."""

    def __init__(self, grammar: Grammar, edges: Sequence[Edges]) -> None:
        self._grammar, self._edges = grammar, edges
        self._found: dict[tuple[str, int], list[Reading]] = {}
        self._work = 0
        #: The first position that no rule got past.
        self.reached = 0

    def readings(self, category: str, at: int) -> list[Reading]:
        if (found := self._found.get((category, at))) is None:
            possible = not self._grammar.first(category).isdisjoint(self._edges[at])
            found = self._found[category, at] = self._derive(category, at) if possible else []
        return found

    def _derive(self, category: str, at: int) -> list[Reading]:
        here = self._edges[at]
        best: dict[int, list[Reading]] = {}
        for end, value in here.get(category, ()):
            _keep(best, Reading(end, value, 0))
        plain, growing = self._grammar.rules(category)
        for starts, rule in plain:
            if not starts.isdisjoint(here):
                self._apply(rule, self._match(rule.elements, [(at, (), 0)]), best)
        done = at
        while growing and (done := min((end for end in best if end > done), default=0)):
            for rule in growing:
                kept = rule.elements[0].kind == "value"
                seeds = [
                    (done, (value,) if kept else (), cost + rule.per_word * (done - at))
                    for _, value, cost in best[done]
                ]
                self._apply(rule, self._match(rule.elements[1:], seeds), best)
        self.reached = max(self.reached, max(best, default=0))
        return [reading for readings in best.values() for reading in readings]

    def _apply(self, rule: _Rule, matches: list[_Partial], best: dict[int, list[Reading]]) -> None:
        for end, values, cost in matches:
            if end in best and best[end][0].cost < cost + rule.cost:
                continue
            self._work += 1
            if self._work > MAX_WORK:
                raise TooInvolved
            if (value := rule.action(*values)) is not None:
                _keep(best, Reading(end, value, cost + rule.cost))

    def _match(self, elements: Sequence[_Element], partials: list[_Partial]) -> list[_Partial]:
        edges = self._edges
        for kind, name, optional, choices in elements:
            if kind == "word":
                after = [(at + 1, values, cost) for at, values, cost in partials if name in edges[at]]
            elif kind == "choice":
                after = [match for choice in choices for match in self._match(choice, partials)]
            else:
                after = [
                    (end, (*values, value) if kind == "value" else values, cost + more)
                    for at, values, cost in partials
                    for end, value, more in self.readings(name, at)
                ]
            if optional:
                after += [(at, (*v, None), c) for at, v, c in partials] if kind == "value" else partials
            if not after:
                return after
            partials = after
        return partials


def _keep(best: dict[int, list[Reading]], reading: Reading) -> None:
    rivals = best.get(reading.end)
    if rivals is None or reading.cost < rivals[0].cost:
        best[reading.end] = [reading]
    elif reading.cost == rivals[0].cost and reading not in rivals:
        if len(rivals) >= MAX_READINGS:
            raise TooInvolved
        rivals.append(reading)


#: The one grammar. `phrases`, `predicates`, `narration`, `clauses` and `commands` hold its rules.
ENGLISH = Grammar()
