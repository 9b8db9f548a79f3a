"""Instances of the textbook's entries, named by the entry and the values of its variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeAlias

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Range
from verify.kernel.context import Book
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, OutOfReach, Part, Poly, Rational, constant
from verify.logic.terms import Symbol

Value: TypeAlias = Poly | Function | Rational
#: The variable in terms of which sums are opened and coordinates are written.
INDEX = Symbol("#index", "int")


class Cite:
    def __init__(self, book: Book) -> None:
        self.book = book

    def __call__(self, name: str, /, **values: Value) -> list[Fact]:
        """The entry's facts at these values, but for those that are trivial or cannot apply."""
        found = []
        for fact in self.book.facts(name):
            given = {v: values[v.name[1:]] for v in fact.variables if v.name[1:] in values}
            instance = fact.specialised(
                {v: x if isinstance(x, Poly | Function) else constant(x) for v, x in given.items()}
            )
            if instance and instance.body != normal.TRUE and normal.FALSE not in instance.guards:
                found.append(instance)
        return found


def within_reach(facts: Iterable[Fact]) -> Iterator[Fact]:
    """The facts, up to the first that the normal form cannot hold."""
    with suppress(OutOfReach):
        yield from facts


def sequence(over: Range, body: Part) -> Function:
    return Function((over.variable,), body)


def indexes(over: Range) -> dict[str, Value]:
    """The values for an entry's range of indexes."""
    return {"low": over.low, "high": over.high, "guard": sequence(over, over.guard)}


def opened(atom: Atom) -> tuple[Range, Poly]:
    """A sum, product, norm or vector in terms of `INDEX`, so that the bodies of two can be compared."""
    return binders.opened_poly(atom, None if INDEX in atom.free else INDEX)


def is_closed(part: Part) -> bool:
    """Is it free of the variables of binders around it?"""
    return not any(symbol.name[0] == "#" and symbol.name[1:].isdigit() for symbol in part.free)
