"""Grammars, and the patterns in which their rules are written.

A pattern is a sequence of words, `<category>` (whose value goes to the rule's action), `<category>?`,
`{category}` (whose value is dropped), `[optional words]` and `(one|or another)`. An action that returns
None refuses the reading. A cost is a preference: of the readings of the same words only the cheapest are
kept. A rule that adds to its own category can also prefer to add to few words, or to many: its `reach`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

Action = TypeVar("Action", bound=Callable[..., Any])
Reach: TypeAlias = Literal["any", "near", "far"]

#: A cost outweighs any reach.
_UNIT = 1000
_TOKEN = re.compile(r"<[^>]+>\??|\{[^}]+\}|[\[\]()|]|[^\s\[\]()|]+")


class Element(NamedTuple):
    kind: Literal["words", "value", "silent", "choice"]
    name: str = ""
    optional: bool = False
    #: For `words`: any one of these.
    words: frozenset[str] = frozenset()
    choices: tuple[tuple[Element, ...], ...] = ()


class Rule(NamedTuple):
    #: Without the first, for a rule that adds to its own category.
    elements: tuple[Element, ...]
    action: Callable[..., Any]
    cost: int
    #: What each word of its first part costs.
    per_word: int
    #: The words and categories that its elements can start with.
    starts: frozenset[str]
    #: It can only match in a sentence that has one of each of these.
    needs: tuple[frozenset[str], ...]


def _compile(tokens: Iterator[str]) -> tuple[tuple[Element, ...], ...]:
    choices: list[list[Element]] = [[]]
    for token in tokens:
        if token in ")]":
            break
        if token == "|":
            choices.append([])
        elif token in "([":
            choices[-1].append(_choice(_compile(tokens), optional=token == "["))
        elif token[0] == "<":
            choices[-1].append(Element("value", f"<{token.strip('<>?')}>", token[-1] == "?"))
        elif token[0] == "{":
            choices[-1].append(Element("silent", f"<{token[1:-1]}>"))
        else:
            choices[-1].append(Element("words", words=frozenset((token,))))
    return tuple(map(tuple, choices))


def _choice(choices: tuple[tuple[Element, ...], ...], *, optional: bool) -> Element:
    if all(len(choice) == 1 and choice[0].kind == "words" and not choice[0].optional for choice in choices):
        return Element("words", "", optional, frozenset().union(*(choice[0].words for choice in choices)))
    return Element("choice", "", optional, choices=choices)


class Grammar:
    def __init__(self) -> None:
        self._written: dict[str, list[tuple[str, Callable[..., Any], int, int]]] = defaultdict(list)
        self._rules: dict[str, tuple[list[Rule], list[Rule]]] = {}
        self._growing: dict[str, list[Rule]] = {}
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
        return {token for token in _TOKEN.findall(text) if token[0] not in "<{[]()|"}

    def plain(self, category: str) -> list[Rule]:
        """Its rules that do not start with the category itself."""
        return self._split(category)[0]

    def growing(self, category: str) -> list[Rule]:
        if category not in self._growing:
            rules = self._split(category)[1]
            self._growing[category] = [rule._replace(starts=self._starts(rule.elements)) for rule in rules]
        return self._growing[category]

    def first(self, category: str) -> frozenset[str]:
        if category not in self._first:
            self._first[category] = frozenset({category}).union(*(r.starts for r in self.plain(category)))
        return self._first[category]

    def _split(self, category: str) -> tuple[list[Rule], list[Rule]]:
        if category not in self._rules:
            plain, growing = [], []
            for pattern, action, cost, per_word in self._written.get(category, ()):
                for elements in _compile(iter(_TOKEN.findall(pattern))):
                    needs = tuple(e.words for e in elements[1:] if e.kind == "words" and not e.optional)
                    if elements[0].name == category:
                        growing.append(Rule(elements[1:], action, cost, per_word, frozenset(), needs))
                    else:
                        plain.append(Rule(elements, action, cost, per_word, self._starts(elements), needs))
            self._rules[category] = plain, growing
        return self._rules[category]

    def _starts(self, elements: Sequence[Element]) -> frozenset[str]:
        found: frozenset[str] = frozenset()
        for element in elements:
            if element.kind == "choice":
                starts = found.union(*map(self._starts, element.choices))
            else:
                starts = element.words if element.kind == "words" else self.first(element.name)
            found = found | starts if found else starts
            if not element.optional:
                break
        return found


#: The one grammar. The modules that `reading` lists hold its rules.
ENGLISH = Grammar()
rule, same, means, wording = ENGLISH.rule, ENGLISH.same, ENGLISH.means, ENGLISH.wording
