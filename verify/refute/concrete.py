"""Explicit functions, sets and norms to try in place of the abstract ones.

Each has a few unknown coefficients, which the search chooses like any other number. Nothing here makes a
function convex or smooth: the hypotheses that say so are checked on whatever is chosen.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum

from verify.logic import analysis
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Lambda,
    Ref,
    Symbol,
    Term,
    apply,
    between,
    conjunction,
    free_symbols,
    fresh,
    number,
    walk,
)

_ONE, _TWO = number(1), number(2)


class Family(Enum):
    """What stands for a function; the norm that goes with it is the l2 norm, or the l1 norm."""

    QUADRATIC = "quadratic"
    KINKED = "kinked"


@dataclass(frozen=True)
class Abstract:
    """A symbol that takes points: the positions of those among its arguments, each with its dimension."""

    symbol: Symbol
    arity: int
    points: dict[int, Term | None]
    is_norm: bool


def abstract_symbols(terms: Iterable[Term]) -> list[Abstract]:
    """The symbols that are taken at vectors, or at reals that a binder ranges over."""
    parts = [part for term in terms for part in walk(term)]
    bound = {part.variable for part in parts if isinstance(part, Bind)}
    reals = {variable for variable in bound if variable.sort == "real"}
    norms = set(_norms(parts))
    found: dict[Symbol, Abstract] = {}
    for use in (part for part in parts if isinstance(part, Ref) and part.symbol not in bound):
        for position, argument in enumerate(use.args):
            if analysis.is_vector(argument) or reals & free_symbols(argument):
                new = Abstract(use.symbol, len(use.args), {}, use.symbol in norms)
                found.setdefault(use.symbol, new).points[position] = analysis.dimension_of(argument)
    return list(found.values())


def _norms(parts: list[Term]) -> Iterator[Symbol]:
    for part in parts:
        match part:
            case Apply("is norm", (Bind(body=Ref(symbol)),)):
                yield symbol


@dataclass
class Choice:
    """An explicit value for each abstract symbol."""

    family: Family
    values: dict[Symbol, Lambda] = field(default_factory=dict)
    #: Each as TeX, by the symbol's TeX.
    shown: dict[str, str] = field(default_factory=dict)
    #: The coefficients that are vectors.
    vectors: set[Symbol] = field(default_factory=set)
    #: The least and the greatest coordinate in each set that depends on no index.
    corners: list[Term] = field(default_factory=list)

    def add(self, abstract: Abstract) -> None:
        parameters, points, indexes = [], [], []
        for position in range(abstract.arity):
            if position in abstract.points:
                variable, point = analysis.new_point(abstract.points[position])
                points.append(point)
            else:
                variable = fresh("t", "real")
                indexes.append(Ref(variable))
            parameters.append(variable)
        if abstract.symbol.sort == "bool":
            body = self._box(abstract.symbol, points, tuple(indexes))
        elif abstract.is_norm:
            body = self._norm(abstract.symbol, points[0])
        else:
            body = self._function(abstract.symbol, points, tuple(indexes))
        self.values[abstract.symbol] = Lambda(tuple(parameters), body)

    def _box(self, symbol: Symbol, points: list[Term], indexes: tuple[Term, ...]) -> Term:
        low, high = (Ref(_coefficient(name, symbol), indexes) for name in ("low", "high"))
        self.shown[symbol.name] = f"the box with sides [{low.symbol.name}, {high.symbol.name}]"
        if not indexes:
            self.corners += [low, high]
        sides: list[Term] = []
        for point in points:
            if analysis.is_vector(point):
                sides.append(replace(point, op="forall", body=between(low, point.body, high)))
            else:
                sides.append(between(low, point, high))
        return conjunction(*sides)

    def _norm(self, symbol: Symbol, point: Term) -> Term:
        euclidean = self.family is Family.QUADRATIC
        self.shown[symbol.name] = f"the {'l2' if euclidean else 'l1'} norm"
        return analysis.length(point) if euclidean else _summed(point, apply("abs", _entry(point)))

    def _function(self, symbol: Symbol, points: list[Term], indexes: tuple[Term, ...]) -> Term:
        offset = Ref(_coefficient("c", symbol), indexes)
        terms: list[Term] = [offset]
        texts = []
        for position, (point, letter) in enumerate(zip(points, "xyzuvw", strict=False)):
            primes = "'" * position
            curve, slope = (_coefficient(name + primes, symbol) for name in "ab")
            entry = _entry(point)
            if self.family is Family.QUADRATIC:
                size, shown = apply("div", apply("mul", entry, entry), _TWO), rf"\|{letter}\|_2^2/2"
            else:
                size, shown = apply("abs", entry), rf"\|{letter}\|_1"
            at = (Ref(point.variable),) if analysis.is_vector(point) else ()
            self.vectors.update([slope] if at else [])
            terms.append(apply("mul", Ref(curve, indexes), _summed(point, size)))
            terms.append(_summed(point, apply("mul", Ref(slope, (*indexes, *at)), entry)))
            texts.append(rf"{curve.name} {shown} + \langle {slope.name}, {letter} \rangle")
        self.shown[f"{symbol.name}({', '.join('xyzuvw'[: len(points)])})"] = " + ".join(
            [*texts, offset.symbol.name]
        )
        return apply("add", *terms)


def _coefficient(letter: str, of: Symbol) -> Symbol:
    return Symbol(f"{letter}[{of.name}]", "real", of.chance, of.serial)


def _entry(point: Term) -> Term:
    return point.body if analysis.is_vector(point) else point


def _summed(point: Term, body: Term) -> Term:
    """The sum, over the point's coordinates, of a term in its `_entry`."""
    return Bind("sum", point.variable, _ONE, point.high, TRUE, body) if analysis.is_vector(point) else body


def choices(terms: Iterable[Term]) -> list[Choice]:
    """One for each family, or one that changes nothing if nothing is abstract."""
    abstract = abstract_symbols(terms)
    found = [Choice(family) for family in (Family if abstract else [Family.QUADRATIC])]
    for choice in found:
        for each in abstract:
            choice.add(each)
    return found
