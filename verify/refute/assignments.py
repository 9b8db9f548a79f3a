"""Values for unknown symbols, chosen one entry at a time as an evaluation asks for them.

So a sequence or a function needs no domain in advance, and what is left at the end is just what was used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any, NamedTuple, TypeAlias

from verify.evaluate.failures import Undecided, Undefined
from verify.evaluate.reals import Number, Real, equal
from verify.evaluate.world import FRESH, Draws, IidDraws, Values, World
from verify.logic.terms import Ref, Symbol, Term, free_symbols, walk
from verify.logic.theory import Theory


class Entry(NamedTuple):
    """A symbol at some arguments, in the outcomes that agree on the draws `seen`."""

    symbol: Symbol
    arguments: tuple[Number, ...] = ()
    seen: Draws = ()


Chooser: TypeAlias = Callable[[Entry], Any]


def signature(terms: Iterable[Term]) -> dict[Symbol, int]:
    """The free symbols, in order of appearance, with the number of arguments that each takes."""
    found: dict[Symbol, int] = {}
    for term in terms:
        free = free_symbols(term)
        found |= {p.symbol: len(p.args) for p in walk(term) if isinstance(p, Ref) and p.symbol in free}
    return found


class Assignment:
    """Values for the symbols of `arities`, which depend on the draws no more than their `chance` allows."""

    def __init__(
        self, arities: Mapping[Symbol, int], choose: Chooser, entries: Mapping[Entry, Any] | None = None
    ) -> None:
        self.arities = arities
        self.choose = choose
        self.entries = dict(entries or {})
        #: The entries that were asked for since this was last cleared.
        self.read: dict[Entry, None] = {}
        self._irrational = any(isinstance(a, Real) for entry in self.entries for a in entry.arguments)

    def values(self, draws: Draws) -> Values:
        return {
            symbol: partial(self.value, symbol, draws) if arity else self.value(symbol, draws)
            for symbol, arity in self.arities.items()
        }

    def value(self, symbol: Symbol, draws: Draws, *arguments: Number) -> Any:
        entry = self.entry(symbol, draws, arguments)
        try:
            self.read[entry] = None
        except TypeError:
            raise Undecided(f"{symbol.name} has no table of values at functions or sets") from None
        if (value := self.entries.get(entry)) is None:
            value = self.entries[entry] = self.choose(entry)
        return value

    def entry(self, symbol: Symbol, draws: Draws, arguments: tuple[Number, ...]) -> Entry:
        entry = _entry(symbol, draws, arguments)
        self._irrational = self._irrational or Real in map(type, arguments)
        if self._irrational and entry not in self.entries:
            # Equal numbers can differ in form, and a function must not tell them apart.
            for other in self.entries:
                same_table = (other.symbol, other.seen) == (symbol, entry.seen)
                if same_table and all(map(equal, other.arguments, entry.arguments)):
                    return other
        return entry


def _entry(symbol: Symbol, draws: Draws, arguments: tuple[Number, ...]) -> Entry:
    if symbol.chance == "fixed" or not draws:
        return Entry(symbol, arguments)
    if symbol.chance == "outcome" or not arguments:
        return Entry(symbol, arguments, draws)
    if not isinstance(index := arguments[0], int):
        raise Undefined(f"{symbol.name} needs a whole number to say which draw is meant")
    if symbol.chance != "draw":
        return Entry(symbol, arguments, draws[: max(0, index - (symbol.chance == "past"))])
    if index < FRESH and not 1 <= index <= len(draws):
        raise Undefined(f"there is no draw {index}")
    return Entry(symbol, arguments[1:], (index - FRESH if index >= FRESH else draws[index - 1],))


def random_world(
    terms: Iterable[Term],
    seed: int,
    *,
    theory: Theory | None = None,
    values: Values | None = None,
    elements: int = 3,
    draws: int = 0,
) -> World:
    """A world in which each free symbol of `terms` has small random values, apart from those in `values`.

    With `draws`, or if the theory has some, that many coins are tossed (3 by default). The theory's plans
    are solved; its axioms are not enforced.
    """
    random, theory, given = Random(seed), theory or Theory(), dict(values or {})
    if theory.draws:
        draws = int(given.setdefault(theory.draws, draws or 3))

    def choose(entry: Entry) -> Any:
        sort = entry.symbol.sort
        if sort == "real":
            return Fraction(random.randint(-6, 6), random.choice((1, 1, 2, 3, 4)))
        low, high = {"int": (-1, 4), "size": (1, 4), "element": (0, elements - 1), "bool": (0, 1)}[sort]
        return bool(random.randint(low, high)) if sort == "bool" else random.randint(low, high)

    planned = [part for plan in theory.plans for part in (plan.length, plan.objective, plan.constraint)]
    known = {*given, *(plan.symbol for plan in theory.plans)}
    unknown = {s: arity for s, arity in signature([*terms, *planned]).items() if s not in known}
    heads = Fraction(random.randint(1, 4), 5)
    world = World(given, elements=elements, chance=IidDraws((heads, 1 - heads), draws))
    return world.extended(Assignment(unknown, choose).values, theory.plans)
