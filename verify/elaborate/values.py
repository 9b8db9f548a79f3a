"""What a part of a formula can stand for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Binder,
    Const,
    Named,
    Ref,
    Sort,
    Symbol,
    Term,
    apply,
    between,
    conjunction,
    fresh,
    number,
)


class Meaningless(Exception):
    """The formula was read, but the prover has no meaning for it. The message says what is needed."""


@dataclass(frozen=True)
class Scalar:
    term: Term


@dataclass(frozen=True)
class Element:
    """A member of an abstract set, such as an action."""

    term: Term


@dataclass(frozen=True)
class Truth:
    term: Term


@dataclass(frozen=True)
class Vector:
    at: Callable[[Term], Term]
    #: None for the vectors of zeros and of ones, which take the dimension of what they stand beside.
    dimension: Term | None = None
    transposed: bool = False
    #: For a vector that is one symbol with its subscripts: those.
    handle: Ref | None = None


@dataclass(frozen=True)
class Space:
    """All the values of one sort: the integers, the reals, the elements, or the vectors of a dimension."""

    sort: Sort
    dimension: Term | None = None

    def bind(
        self,
        op: Binder,
        body: Callable[[Point], Term],
        guard: Callable[[Point], Term] = lambda _: TRUE,
        name: str = "x",
    ) -> Bind:
        variable = fresh(name, self.sort)
        if self.sort != "vector":
            point: Point = value_of(variable)
            return Bind(op, variable, None, None, guard(point), body(point))
        point = Vector(lambda i: Ref(variable, (i,)), self.dimension)
        return Bind(op, variable, number(1), self.dimension, guard(point), body(point))


@dataclass(frozen=True)
class Numbers:
    """A set of numbers: those within the limits, if it has any, that meet `also`."""

    also: Callable[[Term], Term] = lambda _: TRUE
    limits: tuple[Term, Term] | None = None
    integers: bool = False
    #: The nearest point of the set, if it is a closed interval.
    clip: Callable[[Term], Term] | None = None

    def contains(self, value: Term) -> Term:
        whole = TRUE if not self.integers or is_integer(value) else apply("=", value, apply("floor", value))
        inside = between(self.limits[0], value, self.limits[1]) if self.limits else TRUE
        return conjunction(whole, inside, self.also(value))


@dataclass(frozen=True)
class Box:
    """The vectors whose every coordinate lies in one set of numbers."""

    side: Numbers
    dimension: Term


@dataclass(frozen=True)
class Elements:
    """All the elements: the one abstract set that a spec names."""


@dataclass(frozen=True)
class Region:
    """Any other set: the points of a space that meet a condition."""

    space: Space
    contains: Callable[[Point], Term]
    finite: bool = False
    #: All its members, if it is given as a list.
    members: tuple[Point, ...] | None = None


@dataclass(frozen=True)
class Function:
    """A function of one argument. `space` is None if nothing shows what kind of argument it takes."""

    at: Callable[[Point], Value]
    space: Space | None = None
    domain: Set | None = None


@dataclass(frozen=True)
class History:
    """What is known after so many draws."""

    time: Term


@dataclass(frozen=True)
class Mixture:
    """A distribution over a few elements, as (element, probability)."""

    outcomes: tuple[tuple[Term, Term], ...]


@dataclass(frozen=True)
class Family:
    """A sequence that is bound as a whole, as in a maximum over all plans."""

    at: Callable[[Term], Value]


Point: TypeAlias = Scalar | Element | Vector
Set: TypeAlias = Numbers | Box | Elements | Region
Value: TypeAlias = Point | Set | Truth | Function | History | Mixture | Family

KIND_NAMES = {
    Scalar: "a number",
    Element: "an element",
    Truth: "a condition",
    Vector: "a vector",
    Numbers: "a set of numbers",
    Box: "a set of vectors",
    Elements: "the set of elements",
    Region: "a set",
    Function: "a function",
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


def as_point(value: Value) -> Point:
    if not isinstance(value, Point):
        raise Meaningless(f"{KIND_NAMES[type(value)]} stands where a number or a point is needed")
    return value


def as_number(value: Value) -> Term:
    if not isinstance(value, Scalar):
        raise Meaningless(f"{KIND_NAMES[type(value)]} stands where a number is needed")
    return value.term
