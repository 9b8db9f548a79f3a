"""What the running text stipulates, each with the part of the paper in which it is in force."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from functools import cached_property
from typing import Generic, Literal, TypeVar

from verify.errors import Place
from verify.latex.document import Sentence
from verify.structure.setting.mentions import Key, covers, letter_of, letters_in, names_in, sizes_in
from verify.structure.spans import END
from verify.syntax.tree import Name, Node

#: How many of the givens on one letter are still looked at after they lapse.
_REMEMBERED = 16


class Kind(Enum):
    #: The text only names the symbol, or says what sort of thing it is.
    NAME = "name"
    DECLARATION = "declaration"
    #: It is an integer because the text counts things with it: "$K$ arms".
    COUNT = "count"
    ASSUMPTION = "assumption"
    #: An equation that only fixes its own symbol: a definition, an update or a first value.
    EQUATION = "equation"
    #: The range that an index has wherever no other is given.
    RANGE = "range"


@dataclass(eq=False)
class Given:
    kind: Kind
    fact: Node
    #: The fact under its conditions, for all values of its indexes.
    tree: Node
    subjects: frozenset[Name]
    sentence: Sentence
    place: Place
    text: str
    #: The ranges and conditions that its own sentence gives.
    conditions: tuple[Node, ...] = ()
    #: `presumed` is from a sentence that was not understood. Only the steps of a proof may rest on it.
    origin: Literal["text", "pseudocode", "spec", "presumed"] = "text"
    #: It is in scope only for the claims that name one of each of these: a label, or a setting.
    requires: tuple[frozenset[str], ...] = ()
    until: int = END
    #: Why it is not in force after that, if the paper may mean it to be.
    lapse: str = ""
    #: Where the paper has plainly left it behind.
    horizon: int = END
    #: It is a condition of these definitions or assignments, and holds only for what uses one of them.
    guards: frozenset[Key] = frozenset()
    #: The label of the one claim that it is for, if it is.
    claim: str | None = None
    #: Its words single out one value of the symbol: "let", "fix", "there is".
    singles_out: bool = False

    @cached_property
    def start(self) -> int:
        return self.sentence.start

    @cached_property
    def names(self) -> frozenset[Name]:
        return (
            frozenset(x for x in names_in(self.tree) if letter_of(x) not in self._functions) | self.subjects
        )

    @cached_property
    def _functions(self) -> set[str]:
        """The subscripts that it is given for all functions as. Their gradients are not free either."""
        free = names_in(self.tree)
        bound = names_in(*(part for name in self.subjects for part in name.below)) - free
        return {name.text for name in bound if Name(f"\\nabla {name.text}") in free}

    @cached_property
    def letters(self) -> frozenset[str]:
        return frozenset(letters_in([self.tree]) - self._functions) | {
            letter_of(name) for name in self.subjects
        }

    @cached_property
    def bears_on(self) -> frozenset[str]:
        """The letters of which it says something."""
        own = {letter_of(name) for name in self.subjects}
        if self.kind is not Kind.ASSUMPTION:
            return frozenset(own)
        return frozenset(own | {letter_of(name) for name in names_in(self.fact) - sizes_in(self.fact)})

    def is_about(self, name: Name) -> bool:
        return any(covers(name, subject) for subject in self.subjects)


class Weight(IntEnum):
    """How far a sentence that was not understood may bear on a symbol."""

    #: It may assume something of it, so nothing is refuted.
    MENTIONS = 1
    #: It is the first to name it, so the symbol's kind is not known.
    INTRODUCES = 2
    #: It says what the symbol is, or takes back what was said.
    DECLARES = 3


@dataclass(eq=False)
class Obstacle:
    sentence: Sentence
    weight: Weight
    #: None if it may bear on any symbol.
    name: Name | None
    until: int = END
    #: The words at which the grammar stopped.
    words: str = ""
    #: What it calls the symbol is not known to be an ordinary thing, so it may be no number or vector.
    has_strange_words: bool = True
    #: If it names no symbol: it bears on those taken from the setting, on capitals, or on every formula.
    concerns: Literal["borrowed", "capitals", "all"] = "borrowed"


Item = TypeVar("Item", Given, Obstacle)


class _History(Generic[Item]):
    """Things that each last until some offset. Asking costs only as much as there is in force."""

    def __init__(self) -> None:
        self._starts: list[int] = []
        self._items: list[Item] = []
        #: For each item: all that were in force once it was added.
        self._in_force: list[list[Item]] = []

    def add(self, item: Item, at: int, replaces: Callable[[Item], bool] = lambda _: False) -> None:
        at = max([at, *self._starts[-1:]])
        self._in_force.append([other for other in self.at(at) if not replaces(other)] + [item])
        self._starts.append(at)
        self._items.append(item)

    def at(self, offset: int) -> list[Item]:
        count = bisect_right(self._starts, offset)
        return [item for item in self._in_force[count - 1] if offset < item.until] if count else []

    def latest(self, offset: int) -> list[Item]:
        count = bisect_right(self._starts, offset)
        return self._items[max(count - _REMEMBERED, 0) : count]


class Setting:
    """All that a paper's running text gives. It grows as the text is read, and can be asked at any offset."""

    def __init__(self) -> None:
        self.all: list[Given] = []
        #: The sentences and the pseudocode that were not understood, in order, with the words at fault.
        self.unread: list[tuple[Sentence, str]] = []
        #: Those of them that are remarks, and can at most take back what stands before them.
        self.loose: set[Sentence] = set()
        self._givens: dict[str, _History[Given]] = defaultdict(_History)
        self._mentions: dict[str, _History[Given]] = defaultdict(_History)
        self._obstacles: dict[str | None, _History[Obstacle]] = defaultdict(_History)

    def add(self, given: Given) -> None:
        self.all.append(given)
        for letter in given.bears_on:
            self._givens[letter].add(given, given.start)
        for letter in given.letters:
            self._mentions[letter].add(given, given.start)

    def obstruct(self, obstacle: Obstacle, at: int = 0) -> None:
        def is_redundant(other: Obstacle) -> bool:
            is_alike = (other.name, other.has_strange_words) == (obstacle.name, obstacle.has_strange_words)
            return (
                is_alike
                and (other.weight, other.concerns) == (obstacle.weight, obstacle.concerns)
                and other.until <= obstacle.until
            )

        history = self._obstacles[letter_of(obstacle.name) if obstacle.name else None]
        history.add(obstacle, max(at, obstacle.sentence.start + 1), is_redundant)

    def unread_before(self, at: int) -> int:
        """How many of those stand before an offset."""
        return bisect_left(self.unread, at, key=lambda entry: entry[0].start)

    def mentioning(self, letter: str, at: int) -> list[Given]:
        return self._mentions[letter].at(at)

    def on(self, letter: str, at: int) -> list[Given]:
        """The givens in force that bear on a letter."""
        return self._givens[letter].at(at)

    def lately_on(self, letter: str, at: int) -> list[Given]:
        """Those, and the latest that have lapsed."""
        return list(dict.fromkeys((*self.on(letter, at), *self._givens[letter].latest(at))))

    def about(self, name: Name, at: int) -> list[Given]:
        """Those whose subject is this symbol, or a member of this sequence."""
        return [given for given in self.on(letter_of(name), at) if given.is_about(name)]

    def obstacles(self, letter: str | None, at: int) -> list[Obstacle]:
        return self._obstacles[letter].at(at)

    def retire(self, givens: Iterable[Given], at: int, lapse: str = "") -> None:
        for given in (given for given in givens if given.origin != "spec"):
            given.until, given.lapse = min(given.until, at), lapse

    def clear(self, name: Name, at: int, most: Weight) -> None:
        """What is now said of a symbol settles the doubts about it, up to some weight."""
        for obstacle in self.obstacles(letter_of(name), at):
            if obstacle.name and covers(name, obstacle.name) and obstacle.weight <= most:
                if most is Weight.DECLARES:
                    obstacle.until = at
                elif obstacle.weight is Weight.INTRODUCES:
                    self.obstruct(replace(obstacle, weight=Weight.MENTIONS), at)
                    obstacle.until = at
