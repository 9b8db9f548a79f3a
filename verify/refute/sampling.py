"""Which values a search for counterexamples tries, from the plainest to the most extreme."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random
from typing import Any

from gmpy2 import mpq

from verify.evaluate.failures import NoValue
from verify.evaluate.reals import Number, Real, floor, size
from verify.evaluate.world import Compiled, World
from verify.logic.terms import Apply, Const, Symbol, Term, free_symbols, walk
from verify.refute.assignments import Entry

#: In order of how easily a reader checks them.
PLAIN_REALS = (
    *map(mpq, ("1", "0", "2", "-1", "1/2", "4", "3", "-2", "1/4", "-1/2", "3/4", "3/2", "1/3")),
    *map(mpq, ("5", "9", "10", "1/10", "9/10", "-10", "100", "1/100")),
)
PLAIN_INTEGERS = (1, 2, 3, 0, 4, -1, 5, 6, 8, 9, 10, 16)
_LARGE_INTEGERS = (25, 32, 64, 100, 200, 1000, 10**4, 10**6, 10**12)
#: Entries past this position repeat one value, so that a long vector can still be written down.
_VARIED = 32


def landmarks(terms: Iterable[Term]) -> list[Number]:
    """The constants of the terms with their squares and inverses: a claim tends to turn false near one."""
    found: dict[Number, None] = {}
    for part in (part for term in terms for part in walk(term)):
        if isinstance(part, Const) or (isinstance(part, Apply) and part.op in ("pow", "div")):
            try:
                value = 0 if free_symbols(part) else Compiled(part)(World({}))
                value = mpq(floor(value * 100), 100) if isinstance(value, Real) else mpq(value)
            except NoValue:
                continue
            if value and size(value) < 200:
                found |= dict.fromkeys((value, -value, value * value, 1 / value))
    if any(isinstance(part, Apply) and part.op == "ln" for term in terms for part in walk(term)):
        found |= dict.fromkeys(mpq(10) ** int(value) for value in list(found) if 3 < abs(value) <= 300)
    return list(found)


class Sampler:
    """Chooses the entries of one trial. `reach` runs from 0, the plainest values only, to 1, anything."""

    def __init__(self, random: Random, reach: float, marks: list[Number], elements: int) -> None:
        self.random, self.reach, self.marks, self.elements = random, reach, marks or [mpq(1)], elements
        self.styles: dict[Symbol, tuple[str, Number, Number]] = {}
        self.positive = random.random() < 0.5

    def __call__(self, entry: Entry) -> Any:
        sort = entry.symbol.sort
        if sort == "bool":
            return self.random.random() < 0.5
        if sort == "element":
            return self.random.randrange(self.elements)
        if sort != "real":
            return max(1, abs(self.integer())) if sort == "size" else self.integer()
        if not entry.arguments or not isinstance(position := entry.arguments[-1], int):
            return self.real()
        if entry.symbol not in self.styles:
            style = self.random.choice(
                ("free", "free", "free", "level", "level", "spike", "falling", "rising")
            )
            self.styles[entry.symbol] = style, self.real(), self.real()
        style, usual, other = self.styles[entry.symbol]
        if style == "free" and position <= _VARIED:
            return self.real()
        if style == "spike":
            return other if position == 1 else usual
        if style in ("falling", "rising") and position >= 1:
            return usual * mpq(min(position, _VARIED)) ** (1 if style == "rising" else -1)
        return usual

    def level(self, symbols: Iterable[Symbol], value: Number) -> None:
        """Make `value` every entry of these vectors and sequences."""
        self.styles |= dict.fromkeys(symbols, ("level", value, value))

    def plain(self, values: tuple[Number, ...]) -> Number:
        return self.random.choice(values[: 3 + int(4 * self.reach * len(values))])

    def integer(self) -> int:
        if self.random.random() >= self.reach / 2:
            return int(self.plain(PLAIN_INTEGERS))
        if self.random.random() < 0.4:
            return floor(self.random.choice(self.marks)) + self.random.choice((-1, 0, 1, 1))
        return self.random.choice(_LARGE_INTEGERS)

    def real(self) -> Number:
        random = self.random
        if random.random() >= self.reach * 0.8:
            value = self.plain(PLAIN_REALS)
        elif (kind := random.random()) < 0.3:
            value = random.choice(self.marks) + mpq(
                random.choice((-1, 0, 1)), 10 ** random.choice((1, 2, 3, 9))
            )
        elif kind < 0.75:
            value = mpq(random.randint(-100, 100), random.choice((10, 20, 100)))
        else:
            value = random.choice((1, 2, 5, -1)) * mpq(10) ** random.choice(
                (-12, -6, -3, -2, 1, 2, 3, 6, 12, 40)
            )
        return abs(value) if self.positive else value
