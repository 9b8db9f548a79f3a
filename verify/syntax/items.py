"""A formula as TeX sets it: a row of items, each with its scripts, and the limits on its size."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

MAX_LENGTH = 50_000
MAX_NESTING = 40
MAX_DEPTH = 100
MAX_DIGITS = 100
MAX_EXPONENT = 10_000

#: Kinds that are an operand by themselves, and kinds with which one can also begin.
OPERANDS = frozenset({"number", "name", "group", "command", "environment", "problem", "prose"})
STARTS = OPERANDS | {"big", "function"}
ENDS = OPERANDS | {"factorial"}
#: Kinds that need an operand on either side.
INFIX = frozenset({"sign", "times", "slash", "setop", "relation", "implies", "logic"})


class Unreadable(Exception):
    """A formula has no reading, or more than one. `at` indexes its text."""

    def __init__(self, problem: str, at: int) -> None:
        super().__init__(problem, at)
        self.problem = problem
        self.at = at


def two_readings(first: str, second: str, at: int) -> Unreadable:
    return Unreadable(f"two readings: {first} or {second}", at)


@dataclass(slots=True, eq=False)
class Item:
    """A symbol, a bracketed group or a command with its arguments.

    `text` is canonical: one spelling for each meaning. An item of kind `problem` holds a message, which is
    raised only when its side is read, so that the neighbouring sides stay readable.
    """

    kind: str
    text: str
    start: int
    end: int
    #: The content of a group, or the arguments of a command.
    parts: Sequence[list[Item]] = field(default=())
    below: list[Item] | None = None
    above: list[Item] | None = None
    primes: int = 0
    bold: bool = False
    #: For a name: it was declared an operator. For a bar: `open` or `close`, if its spelling says so.
    role: str = ""
    #: For a relation: words set over or under it that are not understood.
    remark: str = ""
    #: An `&`, or a wide space, stands before it.
    tab: bool = False
    gap: bool = False

    @property
    def scripted(self) -> bool:
        return self.below is not None or self.above is not None or self.primes > 0

    @property
    def content(self) -> list[Item]:
        return self.parts[0]

    def is_group(self, *brackets: str) -> bool:
        return self.kind == "group" and self.text in brackets


def problem(message: str, start: int, end: int) -> Item:
    return Item("problem", message, start, end)


def split(items: list[Item], *kinds: str) -> list[list[Item]]:
    """The runs between the items of the given kinds."""
    runs: list[list[Item]] = [[]]
    for item in items:
        if item.kind in kinds:
            runs.append([])
        else:
            runs[-1].append(item)
    return runs


def find(items: list[Item], kinds: Container[str]) -> int | None:
    for index, item in enumerate(items):
        if item.kind in kinds:
            return index
    return None


def has(items: list[Item], *kinds: str) -> bool:
    return find(items, kinds) is not None


def spelling(items: list[Item] | None) -> str:
    """The canonical texts of a short run, joined: what tables of fixed notations are keyed by."""
    return "".join(item.text + "^" * item.scripted for item in items or ())
