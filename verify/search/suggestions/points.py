"""Points, functions and sets in the normal form, and matching a fact's terms against a goal's."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple, TypeAlias

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Range
from verify.kernel.poly import ONE, Atom, Part, Poly, all_atoms, of, remembered
from verify.logic.terms import Symbol
from verify.search.suggestions.citing import INDEX, is_closed, opened

Values: TypeAlias = dict[Symbol, Poly | Function]
AT_INDEX = normal.app(INDEX)


class Point(NamedTuple):
    """A vector, as its coordinate at `INDEX`; or with no dimension, a number."""

    dimension: Poly | None
    coordinate: Poly

    @property
    def value(self) -> Poly | Function:
        """As the value of a variable."""
        return self.coordinate if self.dimension is None else Function((INDEX,), self.coordinate)

    @property
    def argument(self) -> Poly:
        """As the argument of a function."""
        if self.dimension is None:
            return self.coordinate
        vector = binders.close("vector", Range(INDEX, ONE, self.dimension), self.coordinate)
        assert isinstance(vector, Poly)
        return vector

    def with_coordinate(self, coordinate: Poly) -> Point:
        return Point(self.dimension, coordinate)


@remembered
def point_of(argument: Poly) -> Point:
    if (atom := argument.as_atom()) and atom.kind == "vector":
        return Point(atom.high, opened(atom)[1])
    return Point(None, argument)


class Mapping(NamedTuple):
    """A `function` or a `set`, opened."""

    dimension: Poly | None
    value: Function
    #: The condition for a point to be in the function's domain, or in the set.
    domain: Function


def variable_point(dimension: Poly | None) -> tuple[Symbol, Point]:
    """The variable of every opened `Mapping`, and the point that it stands for."""
    variable = Symbol("#point", "real" if dimension is None else "vector")
    return variable, Point(dimension, normal.app(variable, *(() if dimension is None else (AT_INDEX,))))


@remembered
def mapping_of(argument: Poly) -> Mapping | None:
    atom = argument.as_atom()
    if not atom or not atom.symbol or atom.kind not in ("function", "set") or atom.symbol.sort == "int":
        return None
    dimension = atom.high if atom.symbol.sort == "vector" else None
    variable, _ = variable_point(dimension)
    over, body = binders.opened(atom, variable)
    domain = normal.all_of((over.guard, body)) if isinstance(body, Atom) else over.guard
    return Mapping(dimension, Function((variable,), body), Function((variable,), domain))


@remembered
def vectors_in(part: Part) -> tuple[Point, ...]:
    """The vectors of which the sums and norms in a term are made."""
    found: dict[Point, None] = {}
    for atom in all_atoms(part):
        if atom.kind in ("sum", "norm", "vector") and atom.low == ONE and is_closed(atom):
            body = opened(atom)[1]
            inside = (inner for outer in body.atoms for inner in _under_averages(outer))
            coordinates = (a for a in inside if a.kind in _COORDINATES and AT_INDEX in a.arguments)
            found.update(dict.fromkeys(Point(atom.high, of(a)) for a in coordinates))
    return tuple(found)


_COORDINATES = ("app", "gradient", "projection")


def _under_averages(atom: Atom) -> tuple[Atom, ...]:
    return atom.argument.atoms if atom.kind in ("given", "abs") else (atom,)


def matched(pattern: Part, target: Part, variables: Collection[Symbol]) -> Values | None:
    """Values at which the pattern is likely to be the target. They are not checked."""
    values: Values = {}
    return values if _match(pattern, target, frozenset(variables), values) else None


def _match(pattern: Part, target: Part, variables: frozenset[Symbol], values: Values) -> bool:
    if variables.isdisjoint(pattern.free):
        return pattern == target
    if isinstance(pattern, Atom):
        if not isinstance(target, Atom) or (pattern.kind, len(pattern.parts)) != (
            target.kind,
            len(target.parts),
        ):
            return False
        if pattern.symbol != target.symbol and pattern.symbol not in variables:
            return False
        return all(_match(a, b, variables, values) for a, b in zip(pattern.parts, target.parts, strict=True))
    if not isinstance(target, Poly):
        return False
    if (found := _as_variable(pattern, target, variables)) is not None:
        return values.setdefault(*found) == found[1]
    first, second = pattern.as_atom(), target.as_atom()
    return first is not None and second is not None and _match(first, second, variables, values)


def _as_variable(
    pattern: Poly, target: Poly, variables: frozenset[Symbol]
) -> tuple[Symbol, Poly | Function] | None:
    """The variable and its value, if the pattern is a whole vector, or a number plus something known."""
    if not is_closed(target):
        return None
    point = point_of(pattern)
    for atom in point.coordinate.atoms:
        if atom.kind != "app" or atom.symbol not in variables or atom.symbol is None:
            continue
        rest = point.coordinate - of(atom)
        if point.dimension is not None and atom.arguments == (AT_INDEX,) and not rest:
            return (atom.symbol, point_of(target).value) if point_of(target).dimension is not None else None
        if point.dimension is None and not atom.parts and variables.isdisjoint(rest.free):
            return atom.symbol, target - rest
    return None


def applications(parts: Iterable[Part]) -> dict[Atom, bool]:
    """Each function value in the terms, and whether the gradient is taken there."""
    found: dict[Atom, bool] = {}
    for part in parts:
        for atom, differentiated in _applications(part):
            found[atom] = found.get(atom, False) or differentiated
    return found


@remembered
def _applications(part: Part) -> tuple[tuple[Atom, bool], ...]:
    found = []
    for atom in all_atoms(part):
        if atom.kind in ("app", "dual norm") and atom.parts and is_closed(atom):
            found.append((atom, False))
        elif atom.kind == "gradient" and all(map(is_closed, atom.arguments[:2])):
            function = mapping_of(atom.argument)
            value = function and function.value.at(atom.poly(1))
            found += [(value.atoms[0], True)] if isinstance(value, Poly) and len(value.atoms) == 1 else []
    return tuple(found)
