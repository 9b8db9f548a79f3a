"""Canonical sums, norms, choices and expectations, and substitution. Part of the trusted base.

Sums and expectations are linear: each is split into one atom a monomial, and factors that do not depend
on the index (or on chance) are taken out. Bound variables are named by their height, so two terms that
differ only in those names are the same atom.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import NamedTuple, TypeVar

from verify.kernel import normal
from verify.kernel.measurability import is_known_at
from verify.kernel.normal import FALSE, TRUE, all_of, any_of, app, conjuncts, iverson, negation, within
from verify.kernel.poly import (
    BINDERS,
    ONE,
    SQUARES,
    ZERO,
    Atom,
    OutOfReach,
    Part,
    Poly,
    add_all,
    atoms_of,
    constant,
    make,
    of,
    product,
)
from verify.logic.terms import Sort, Symbol

P = TypeVar("P", Poly, Atom)
_serials = count(1)


def variable(sort: Sort = "int") -> Symbol:
    """A variable that occurs nowhere yet."""
    return Symbol("v", sort, serial=-next(_serials))


class Range(NamedTuple):
    """The values of `variable` in `low..high` that meet `guard`. An element's limits are 0 and unused."""

    variable: Symbol
    low: Poly
    high: Poly
    guard: Atom = TRUE

    @property
    def condition(self) -> Atom:
        if self.variable.sort == "element":
            return self.guard
        return all_of((within(self.low, app(self.variable), self.high), self.guard))

    def contains(self, value: Poly) -> Atom:
        return substitute(self.condition, {self.variable: value})


def _bind(kind: str, bound: Symbol, *parts: Part) -> Atom:
    height = max((atom.height for part in parts for atom in atoms_of(part)), default=0)
    name = Symbol(f"#{height}", bound.sort)
    rename = _renaming(bound, name)
    return make(kind, name, *(rename.part(part) for part in parts))


def _bind_range(kind: str, over: Range, body: Part) -> Atom:
    limits = conjuncts(over._replace(guard=TRUE).condition)
    guard = all_of(part for part in conjuncts(over.guard) if part not in limits)
    return _bind(kind, over.variable, over.low, over.high, guard, body)


def opened(atom: Atom, at: Symbol | None = None) -> tuple[Range, Part]:
    """A binder's range and body, in terms of `at` or of a new variable."""
    assert atom.symbol is not None
    at = at or variable(atom.symbol.sort)
    rename = _renaming(atom.symbol, at)
    if atom.kind == "draw":
        return Range(at, ZERO, ZERO), rename.poly(atom.poly())
    over = Range(at, atom.poly(0), atom.poly(1), rename.condition(atom.condition(2)))
    return over, rename.part(atom.parts[3])


def opened_poly(atom: Atom, at: Symbol | None = None) -> tuple[Range, Poly]:
    over, body = opened(atom, at)
    assert isinstance(body, Poly)
    return over, body


def _linear(body: Poly, stays: Callable[[Atom], bool], functional: Callable[[Poly], Poly]) -> Poly:
    return add_all(
        functional(product(filter(stays, monomial))) * product((a for a in monomial if not stays(a)), c)
        for monomial, c in body.terms.items()
    )


def total(over: Range, body: Poly) -> Poly:
    """The sum of the body over the range."""
    return _linear(body, lambda atom: over.variable in atom.free, lambda inner: _sum_of_monomial(over, inner))


def _sum_of_monomial(over: Range, body: Poly) -> Poly:
    (monomial,) = body.terms
    guard = all_of((over.guard, *(atom.condition() for atom in monomial if atom.kind == "iverson")))
    over, body = over._replace(guard=guard), product(atom for atom in monomial if atom.kind != "iverson")
    if (
        guard is FALSE
        or (over.high - over.low).as_constant() is not None
        and (over.high - over.low).offset < 0
    ):
        return ZERO
    if (point := _only_value(over)) is not None:
        try:
            return iverson(over.contains(point)) * substitute(body, {over.variable: point})
        except OutOfReach:
            pass
    inner = body.as_atom()
    if inner and inner.kind == "expect" and not over.condition.random:
        return expectation(total(over, inner.poly()))
    atom = _bind_range("sum", over, body)
    if body == ONE and atom.parts[2] is TRUE:
        return normal.maximum(over.high - over.low + 1, ZERO)
    return of(atom)


def _only_value(over: Range) -> Poly | None:
    index = app(over.variable)
    for part in conjuncts(over.guard):
        if part.kind == "eq":
            for point in (index - part.poly(), index + part.poly()):
                if over.variable not in point.free and point.integer:
                    return point
    return over.low if over.low == over.high else None


def norm(over: Range, body: Poly) -> Poly:
    """The root of the sum of the body's squares."""
    if not body:
        return ZERO
    _, scale = _bind_range("norm", over, body).poly(3).leading()
    body = body * normal.inverse(constant(scale))
    atom = _bind_range("norm", over, body)
    if atom not in SQUARES:
        SQUARES[atom] = total(over, body * body)
    return of(atom) * max(scale, -scale)


def pick(over: Range, body: Poly) -> Poly:
    """A value of the range at which the body is largest; any value of its sort if the range is empty."""
    return of(_bind_range("pick", over, body))


def every(over: Range, body: Atom) -> Atom:
    body = all_of(part for part in conjuncts(body) if part not in conjuncts(over.condition))
    return TRUE if body is TRUE or over.guard is FALSE else _bind_range("all", over, body)


def expectation(body: Poly) -> Poly:
    return _linear(body, lambda a: a.random, lambda x: x if x == ONE else of(make("expect", None, x)))


def conditional(body: Poly, time: Poly) -> Poly:
    """The expectation given the first `time` draws."""
    if time.random:
        raise OutOfReach("a conditional expectation at a random time")
    return _linear(
        body,
        lambda a: not is_known_at(a, time),
        lambda x: x if x == ONE else of(make("given", None, x, time)),
    )


def over_draw(draw: Symbol, body: Poly) -> Poly:
    """The average over one fresh draw, which `draw` numbers."""
    return _linear(body, lambda a: draw in a.free, lambda x: x if x == ONE else of(_bind("draw", draw, x)))


def named(name: str, value: Poly) -> Poly:
    return of(make("named", Symbol(name), value))


def close(kind: str, over: Range, body: Part) -> Part:
    """The binder of this kind, in canonical form."""
    if isinstance(body, Atom):
        return every(over, body)
    if kind == "draw":
        return over_draw(over.variable, body)
    if kind == "prod":
        return of(_bind_range("prod", over, body))
    return {"sum": total, "norm": norm, "pick": pick}[kind](over, body)


_UNARY = {
    "inv": normal.inverse,
    "abs": normal.absolute,
    "floor": normal.floor,
    "ln": normal.logarithm,
    "exp": normal.exponential,
    "expect": expectation,
}


class Rewriter:
    """Rebuilds a term in canonical form, with the atoms changed that `change` changes."""

    def __init__(self) -> None:
        self.done: dict[Atom, Part] = {}
        #: The symbols that the changes remove or bring in.
        self.introduces: frozenset[Symbol] = frozenset()

    def touches(self, atom: Atom) -> bool:
        return True

    def change(self, atom: Atom) -> Part | None:
        return None

    def part(self, part: Part) -> Part:
        return self.poly(part) if isinstance(part, Poly) else self.condition(part)

    def poly(self, poly: Poly) -> Poly:
        if not any(map(self.touches, poly.atoms)):
            return poly
        terms = []
        for monomial, c in poly.terms.items():
            term = product((atom for atom in monomial if not self.touches(atom)), c)
            for atom in filter(self.touches, monomial):
                factor = self.atom(atom)
                assert isinstance(factor, Poly)
                term = term * factor
            terms.append(term)
        return add_all(terms)

    def condition(self, condition: Atom) -> Atom:
        result = self.atom(condition) if self.touches(condition) else condition
        assert isinstance(result, Atom)
        return result

    def atom(self, atom: Atom) -> Part:
        if atom not in self.done:
            changed = self.change(atom)
            self.done[atom] = self.rebuilt(atom) if changed is None else changed
        return self.done[atom]

    def _variable_for(self, binder: Atom) -> Symbol:
        """A name that nothing here captures. Reusing a few names lets equal work be shared."""
        assert binder.symbol is not None
        names = (Symbol(f"#o{depth}", binder.symbol.sort) for depth in count())
        return next(name for name in names if name not in binder.free and name not in self.introduces)

    def rebuilt(self, atom: Atom) -> Part:
        kind = atom.kind
        if kind in BINDERS:
            over, body = opened(atom, self._variable_for(atom))
            over = Range(over.variable, self.poly(over.low), self.poly(over.high), self.condition(over.guard))
            return close(kind, over, self.part(body))
        if kind in ("and", "or"):
            return (all_of if kind == "and" else any_of)(map(self.condition, atom.conditions()))
        if kind in ("not", "iverson"):
            inner = self.condition(atom.condition())
            return negation(inner) if kind == "not" else iverson(inner)
        args = [self.poly(atom.poly(index)) for index in range(len(atom.parts))]
        if kind in normal.COMPARE:
            return normal.COMPARE[kind](args[0])
        if kind in _UNARY:
            return _UNARY[kind](args[0])
        if kind == "root":
            return normal.root(args[0], int(args[1].offset))
        if kind == "given":
            return conditional(*args)
        result = make(kind, atom.symbol, *args)
        return result if kind == "holds" else of(result)


@dataclass(frozen=True)
class Function:
    """A value for a symbol that takes arguments."""

    parameters: tuple[Symbol, ...]
    body: Poly


class _Substitution(Rewriter):
    def __init__(self, values: Mapping[Symbol, Function], renaming: bool = False) -> None:
        super().__init__()
        self.values, self.renaming = values, renaming
        self.symbols = frozenset(values)
        self.introduces = self.symbols.union(*(value.body.free for value in values.values()))

    def touches(self, atom: Atom) -> bool:
        return not self.symbols.isdisjoint(atom.free)

    def change(self, atom: Atom) -> Part | None:
        if atom.kind == "app" and atom.symbol is not None and atom.symbol in self.values:
            value = self.values[atom.symbol]
            args = (self.poly(atom.poly(index)) for index in range(len(atom.parts)))
            return substitute(value.body, dict(zip(value.parameters, args, strict=True)))
        # What holds for each fixed value need not hold for a random one inside an expectation.
        if atom.kind in ("expect", "given") and any(
            self.values[s].body.random for s in self.symbols & atom.free
        ):
            raise OutOfReach("a random value for a variable inside an expectation")
        return None

    def rebuilt(self, atom: Atom) -> Part:
        if self.renaming and atom.kind in BINDERS and atom.symbol is not None:
            # A new name for a variable changes no height, so inner binders keep their own names.
            result = make(atom.kind, atom.symbol, *map(self.part, atom.parts))
            if atom.kind == "norm" and result not in SQUARES:
                SQUARES[result] = self.poly(SQUARES[atom])
            return result if atom.kind == "all" else of(result)
        return super().rebuilt(atom)


@lru_cache(maxsize=4096)
def _renaming(old: Symbol, new: Symbol) -> _Substitution:
    return _Substitution({old: Function((), app(new))}, renaming=True)


@lru_cache(maxsize=4096)
def _substitution(values: tuple[tuple[Symbol, Function], ...]) -> _Substitution:
    return _Substitution(dict(values))


def _is_element(poly: Poly) -> bool:
    atom = poly.as_atom()
    return atom is not None and atom.symbol is not None and atom.symbol.sort == "element"


def substitute(part: P, values: Mapping[Symbol, Poly | Function]) -> P:
    """The term with symbols replaced by values of their sorts."""
    functions = {s: v if isinstance(v, Function) else Function((), v) for s, v in values.items()}
    for symbol, value in functions.items():
        fits = {"int": value.body.integer, "real": True, "element": _is_element(value.body)}
        if not fits.get(symbol.sort, False):
            raise OutOfReach(f"{symbol.name} cannot take a value of another sort")
    if not functions:
        return part
    rewriter = _substitution(tuple(functions.items()))
    return rewriter.poly(part) if isinstance(part, Poly) else rewriter.condition(part)


class _Replacement(Rewriter):
    def __init__(self, values: Mapping[Atom, Part]) -> None:
        super().__init__()
        self.values = values

    def change(self, atom: Atom) -> Part | None:
        if atom in self.values:
            return self.values[atom]
        if atom.kind in BINDERS or atom.kind in ("expect", "given", "named") or not atom.parts:
            return atom if atom.kind in ("all", "and", "or", "holds") else of(atom)
        return None


def replace_visible(part: P, values: Mapping[Atom, Part]) -> P:
    """The term with atoms replaced wherever they stand under no binder and no expectation."""
    rewriter = _Replacement(values)
    return rewriter.poly(part) if isinstance(part, Poly) else rewriter.condition(part)
