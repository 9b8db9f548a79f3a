"""What a part of a formula can stand for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from verify.logic.terms import TRUE, Apply, Bind, Const, Named, Ref, Symbol, Term, between, conjunction


class Meaningless(Exception):
    """The formula was read, but the prover has no meaning for it. The message says what is needed."""


@dataclass(frozen=True)
class Scalar:
    term: Term


@dataclass(frozen=True)
class Element:
    """A member of the abstract set: an action."""

    term: Term


@dataclass(frozen=True)
class Truth:
    term: Term


@dataclass(frozen=True)
class Vector:
    at: Callable[[Term], Term]
    transposed: bool = False
    #: For a vector that is one symbol with its subscripts: those.
    handle: Ref | None = None


@dataclass(frozen=True)
class Numbers:
    """A set of numbers: those within the limits, if it has any, that meet `also`."""

    also: Callable[[Term], Term] = lambda _: TRUE
    limits: tuple[Term, Term] | None = None
    integers: bool = False

    def contains(self, value: Term) -> Term:
        if self.integers and not is_integer(value):
            raise Meaningless("a member of a set of integers must be declared an integer")
        inside = between(self.limits[0], value, self.limits[1]) if self.limits else TRUE
        return conjunction(inside, self.also(value))


@dataclass(frozen=True)
class Box:
    """The vectors whose every coordinate lies in one set of numbers."""

    side: Numbers
    #: The nearest point of `side`, if it is a closed interval.
    clip: Callable[[Term], Term] | None = None


@dataclass(frozen=True)
class Elements:
    """The whole abstract set."""


@dataclass(frozen=True)
class History:
    """The first so many draws."""

    time: Term


@dataclass(frozen=True)
class Mixture:
    """A distribution over a few elements, as (element, probability)."""

    outcomes: tuple[tuple[Term, Term], ...]


@dataclass(frozen=True)
class Family:
    """A sequence that is bound as a whole, as in a maximum over all plans."""

    at: Callable[[Term], Value]


Value: TypeAlias = Scalar | Element | Truth | Vector | Numbers | Box | Elements | History | Mixture | Family

KIND_NAMES = {
    Scalar: "a number",
    Element: "an element",
    Truth: "a condition",
    Vector: "a vector",
    Numbers: "a set of numbers",
    Box: "a set of vectors",
    Elements: "the set of elements",
    History: "a history",
    Mixture: "a distribution",
    Family: "a sequence",
}


def is_integer(term: Term) -> bool:
    match term:
        case Const(value):
            return value.denominator == 1
        case Ref(symbol) | Bind("argmax", symbol):
            return symbol.sort in ("int", "size")
        case Bind("sum" | "prod"):
            return is_integer(term.body)
        case Named(_, value):
            return is_integer(value)
        case Apply("add" | "mul" | "abs" | "max" | "min", args):
            return all(map(is_integer, args))
        case Apply("pow", (base, Const(power))):
            return is_integer(base) and power.denominator == 1 and power >= 0
    return isinstance(term, Apply) and term.op in ("floor", "ceil")


def value_of(symbol: Symbol, *args: Term) -> Scalar | Element:
    return (Element if symbol.sort == "element" else Scalar)(Ref(symbol, args))
