"""Canonical sums, norms, quantifiers and expectations, and substitution into them. Trusted.

Sums and expectations are linear: each is split into one atom a monomial, and factors that do not depend
on the index (or on the outcome) are taken out. Bound variables are named by their height, so two terms that
differ only in those names are the same atom.

A vector, function or set that stands as an argument is a number here: any one-to-one code for it will do.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeVar, cast

from verify.kernel import normal
from verify.kernel.measurability import is_known_at
from verify.kernel.normal import FALSE, TRUE, all_of, any_of, app, conjuncts, iverson, negation, within
from verify.kernel.poly import (
    BINDERS,
    CONDITIONS,
    ONE,
    OVER_OUTCOMES,
    ZERO,
    Atom,
    Kind,
    OutOfReach,
    Part,
    Poly,
    add_all,
    atoms_of,
    constant,
    make,
    of,
    product,
    remembered,
    spelling,
    visible,
)
from verify.logic.terms import Sort, Symbol

P = TypeVar("P", bound=Part)


def unused(sort: Sort, *parts: Part, besides: Iterable[Symbol] = (), stem: str = "#o") -> Symbol:
    """The first of a row of names that none of the terms mentions."""
    taken = frozenset(besides).union(*(part.free for part in parts))
    return next(name for depth in count() if (name := Symbol(f"{stem}{depth}", sort)) not in taken)


class Range(NamedTuple):
    """The values of `variable` in `low..high` that meet `guard`; if not `limited`, all that meet it.

    The limits of a variable of the sort `vector` are those of its coordinates, and do not restrict it.
    """

    variable: Symbol
    low: Poly
    high: Poly
    guard: Atom = TRUE
    limited: bool = True

    @property
    def bounds(self) -> Atom:
        if not self.limited or self.variable.sort == "vector":
            return TRUE
        return _within(self.high, self.low, self.variable)

    @property
    def condition(self) -> Atom:
        return all_of((self.bounds, self.guard))

    def contains(self, value: Poly) -> Atom:
        return substitute(self.condition, {self.variable: value})


def _within(high: Poly, low: Poly, variable: Symbol) -> Atom:
    return _index_within(high, low, variable) if high.atoms else within(low, app(variable), high)


@remembered
def _index_within(high: Poly, low: Poly, variable: Symbol) -> Atom:
    return within(low, app(variable), high)


def unlimited(variable: Symbol, guard: Atom = TRUE) -> Range:
    return Range(variable, ZERO, ZERO, guard, limited=False)


def _bind(kind: Kind, over: Range, body: Part) -> Atom:
    variable, limits = over.variable, (over.low, over.high) if over.limited else ()
    if variable.chance != "fixed" or (over.limited and variable.sort not in ("int", "vector")):
        raise OutOfReach(f"{variable.name} cannot be bound so")
    if not all(limit.integer and variable not in limit.free for limit in limits):
        raise OutOfReach("the limits of an index are not known to be integers")
    guard = over.guard
    if guard != TRUE:
        guard = all_of(part for part in conjuncts(guard) if part not in conjuncts(over.bounds))
    parts = (*limits, guard, body)
    height = max((atom.height for part in parts for atom in atoms_of(part)), default=0)
    name = Symbol(f"#{height}", variable.sort)
    if name != variable and any(name in part.free for part in parts):
        raise OutOfReach("a bound variable would be captured")
    rename = _Renaming(variable, name)
    squaring = _squared_norm if kind == "norm" else None
    return make(kind, name, *limits, rename.condition(guard), rename.part(body), squaring=squaring)


def opened(atom: Atom, at: Symbol | None = None) -> tuple[Range, Part]:
    """A binder's range and body, in terms of `at`, or else of a variable that the atom does not mention."""
    if atom.kind not in BINDERS or atom.symbol is None:
        raise OutOfReach("it binds no variable")
    return _opened(atom, at or unused(atom.symbol.sort, atom))


@remembered
def _opened(atom: Atom, at: Symbol) -> tuple[Range, Part]:
    assert atom.symbol is not None
    if at in atom.free or (at.sort, at.chance) != (atom.symbol.sort, "fixed"):
        raise OutOfReach(f"{at.name} cannot stand for the bound variable")
    rename = _Renaming(atom.symbol, at)
    over = Range(at, atom.low, atom.high, rename.condition(atom.guard), atom.limited)
    return over, rename.part(atom.parts[-1])


def opened_poly(atom: Atom, at: Symbol | None = None) -> tuple[Range, Poly]:
    over, body = opened(atom, at)
    if not isinstance(body, Poly):
        raise OutOfReach("a condition stands where a number is needed")
    return over, body


def opened_condition(atom: Atom, at: Symbol | None = None) -> tuple[Range, Atom]:
    over, body = opened(atom, at)
    if not isinstance(body, Atom):
        raise OutOfReach("a number stands where a condition is needed")
    return over, body


def _linear(body: Poly, stays: Callable[[Atom], bool], functional: Callable[[Poly], Poly]) -> Poly:
    return add_all(
        functional(product(filter(stays, monomial))) * product((a for a in monomial if not stays(a)), c)
        for monomial, c in body.terms.items()
    )


def _unscaled(atom: Atom) -> Poly:
    """A sum or a norm, with the factor taken out that a new name for its index has left in its body."""
    if atom.kind not in ("sum", "norm") or (scale := atom.body.leading()[1]) == 1:
        return of(atom)
    body = atom.body * normal.inverse(constant(scale))
    plain = make(atom.kind, atom.symbol, *atom.parts[:-1], body, squaring=atom.squaring)
    return of(plain) * (max(scale, -scale) if atom.kind == "norm" else scale)


def _require_finite(over: Range) -> None:
    if not over.limited or over.variable.sort != "int":
        raise OutOfReach("an index with no limits")


def total(over: Range, body: Poly) -> Poly:
    """The sum of the body over the range."""
    _require_finite(over)
    return _linear(body, lambda atom: over.variable in atom.free, lambda inner: _sum_of_monomial(over, inner))


def _sum_of_monomial(over: Range, body: Poly) -> Poly:
    (monomial,) = body.terms
    if indicators := [atom.condition() for atom in monomial if atom.kind == "iverson"]:
        over = over._replace(guard=all_of((over.guard, *indicators)))
        body = product(atom for atom in monomial if atom.kind != "iverson")
    span = (over.high - over.low).as_constant()
    if over.guard == FALSE or (span is not None and span < 0):
        return ZERO
    if (point := _only_value(over)) is not None:
        try:
            return iverson(over.contains(point)) * substitute(body, {over.variable: point})
        except OutOfReach:
            pass
    inner = body.as_atom()
    if inner and inner.kind == "expect" and not over.condition.random:
        return expectation(total(over, inner.argument))
    atom = _bind("sum", over, body)
    if body == ONE and atom.guard == TRUE:
        return normal.maximum(over.high - over.low + 1, ZERO)
    return _unscaled(atom)


def _only_value(over: Range) -> Poly | None:
    for part in conjuncts(over.guard):
        if part.kind == "eq":
            index = app(over.variable)
            for point in (index - part.argument, index + part.argument):
                if over.variable not in point.free and point.integer:
                    return point
    return over.low if over.low == over.high else None


def norm(over: Range, body: Poly) -> Poly:
    """The root of the sum of the body's squares."""
    _require_finite(over)
    return _unscaled(_bind("norm", over, body)) if body else ZERO


def _squared_norm(atom: Atom) -> Poly:
    over, body = opened_poly(atom)
    return total(over, body * body)


def pick(over: Range, body: Poly) -> Poly:
    """A value of the range at which the body is largest; any value of its sort if the range is empty."""
    finite = over.variable.sort == "element" or (over.limited and over.variable.sort == "int")
    if over.variable.sort not in ("int", "real", "element") or (body and not finite):
        raise OutOfReach("a maximum that may not be attained")
    return of(_bind("pick", over, body))


def every(over: Range, body: Atom) -> Atom:
    body = all_of(part for part in conjuncts(body) if part not in conjuncts(over.condition))
    return TRUE if body == TRUE or over.guard == FALSE else _bind("all", over, body)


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
    return _linear(
        body, lambda a: draw in a.free, lambda x: x if x == ONE else of(_bind("draw", unlimited(draw), x))
    )


def named(name: str, value: Poly) -> Poly:
    return of(make("named", Symbol(name), value))


def close(kind: Kind, over: Range, body: Part) -> Part:
    """The binder of this kind, in canonical form."""
    if isinstance(body, Atom) != (kind in ("all", "set")):
        raise OutOfReach("numbers and conditions are mixed up")
    if isinstance(body, Atom):
        return every(over, body) if kind == "all" else of(_bind(kind, over, body))
    if kind in ("sum", "norm", "pick"):
        return {"sum": total, "norm": norm, "pick": pick}[kind](over, body)
    if kind == "draw":
        return over_draw(over.variable, body)
    if kind in ("prod", "vector"):
        _require_finite(over)
    return of(_bind(kind, over, body))


_OPERATIONS: Mapping[str, Callable[..., Part]] = {
    **normal.COMPARE,
    "inv": normal.inverse,
    "abs": normal.absolute,
    "floor": normal.floor,
    "ln": normal.logarithm,
    "exp": normal.exponential,
    "power": normal.power,
    "root": lambda radicand, degree: normal.root(radicand, int(degree.offset)),
    "iverson": iverson,
    "not": negation,
    "and": lambda *parts: all_of(parts),
    "or": lambda *parts: any_of(parts),
    "surely": normal.surely,
    "expect": expectation,
    "given": conditional,
}


def build(kind: Kind, symbol: Symbol | None, parts: Sequence[Part]) -> Part:
    """The operation of this kind, which binds no variable, in canonical form."""
    if kind in _OPERATIONS:
        return _OPERATIONS[kind](*parts)
    return as_part(make(kind, symbol, *parts))


def as_part(atom: Atom) -> Part:
    return atom if atom.kind in CONDITIONS else of(atom)


class Rewriter:
    """Rebuilds a term in canonical form, with the atoms changed that `change` changes."""

    #: The symbols that the changes remove or bring in.
    introduces: frozenset[Symbol] = frozenset()

    def __init__(self) -> None:
        self.done: dict[Atom, Part] = {}

    def touches(self, atom: Atom) -> bool:
        return True

    def change(self, atom: Atom) -> Part | None:
        return None

    def part(self, part: P) -> P:
        return cast(P, self.poly(part) if isinstance(part, Poly) else self.condition(part))

    def poly(self, poly: Poly) -> Poly:
        values = {atom: self.atom(atom) for atom in poly.atoms if self.touches(atom)}
        if not values:
            return poly
        terms = []
        for monomial, c in poly.terms.items():
            term = product([atom for atom in monomial if atom not in values], c)
            for atom in monomial:
                if atom in values:
                    term = term * cast(Poly, values[atom])
            terms.append(term)
        return terms[0] if len(terms) == 1 else add_all(terms)

    def condition(self, condition: Atom) -> Atom:
        return cast(Atom, self.atom(condition)) if self.touches(condition) else condition

    def atom(self, atom: Atom) -> Part:
        if atom not in self.done:
            self.done[atom] = self.rewritten(atom)
        return self.done[atom]

    def rewritten(self, atom: Atom) -> Part:
        if (changed := self.change(atom)) is not None:
            return changed
        if atom.kind in BINDERS:
            return self.binder(atom)
        return build(atom.kind, atom.symbol, [self.part(part) for part in atom.parts])

    def binder(self, atom: Atom) -> Part:
        assert atom.symbol is not None
        over, body = opened(atom, unused(atom.symbol.sort, atom, besides=self.introduces))
        over = over._replace(low=self.poly(over.low), high=self.poly(over.high))
        return close(atom.kind, over._replace(guard=self.under(over, over.guard)), self.under(over, body))

    def under(self, over: Range, part: P) -> P:
        return self.part(part)


class _Renaming(Rewriter):
    def __init__(self, old: Symbol, new: Symbol) -> None:
        self.old, self.new, self.key = old, new, f"rename {spelling(old)}{spelling(new)}"

    def touches(self, atom: Atom) -> bool:
        return self.old in atom.free

    def atom(self, atom: Atom) -> Part:
        if self.key not in atom.memo:
            atom.memo[self.key] = self.rewritten(atom)
        return cast(Part, atom.memo[self.key])

    def change(self, atom: Atom) -> Part | None:
        if atom.kind in ("app", "holds") and atom.symbol == self.old:
            return build(atom.kind, self.new, [self.part(part) for part in atom.parts])
        return None

    def binder(self, atom: Atom) -> Part:
        """A new name for a variable changes no height, so inner binders keep their own names."""
        if atom.symbol == self.new:
            raise OutOfReach("a bound variable would be captured")
        result = make(atom.kind, atom.symbol, *map(self.part, atom.parts), squaring=atom.squaring)
        return result if atom.kind == "all" else _unscaled(result)


def renamed(part: P, old: Symbol, new: Symbol) -> P:
    """The term with another name for a symbol, whatever arguments that takes."""
    if (old.sort, old.chance) != (new.sort, new.chance) or new in part.free:
        raise OutOfReach(f"{new.name} cannot stand for {old.name}")
    return _Renaming(old, new).part(part)


class Function(NamedTuple):
    """A value for a symbol: `body` as a function of `parameters`, of which a constant has none."""

    parameters: tuple[Symbol, ...]
    body: Part

    @property
    def free(self) -> frozenset[Symbol]:
        return self.body.free.difference(self.parameters)

    def at(self, *arguments: Poly) -> Part:
        if len(arguments) != len(self.parameters) or len(set(self.parameters)) < len(arguments):
            raise OutOfReach("a function has the wrong number of arguments")
        values = zip(self.parameters, arguments, strict=True)
        return substitute(self.body, {p: _coordinates(x) if p.sort == "vector" else x for p, x in values})


def _coordinates(vector: Poly) -> Function:
    """A vector as a function of the coordinate. It is 0 past its ends, so equal vectors give equal values."""
    if (atom := vector.as_atom()) is None or atom.kind != "vector":
        raise OutOfReach("a number stands where a vector is needed")
    over, body = opened_poly(atom)
    return Function((over.variable,), iverson(over.condition) * body)


class _InRange(Rewriter):
    """Drops the indicators that say that an index is within its own limits."""

    def __init__(self, over: Range) -> None:
        super().__init__()
        self.variable, self.known = over.variable, conjuncts(over.bounds)
        self.introduces = over.bounds.free

    def touches(self, atom: Atom) -> bool:
        return self.variable in atom.free and _has_indicator(atom)

    def change(self, atom: Atom) -> Part | None:
        return ONE if atom.kind == "iverson" and atom.condition() in self.known else None


@remembered
def _has_indicator(atom: Atom) -> bool:
    return atom.kind == "iverson" or any(_has_indicator(a) for part in atom.parts for a in atoms_of(part))


class _Substitution(Rewriter):
    def __init__(self, values: Mapping[Symbol, Function]) -> None:
        self.values, self.symbols = values, frozenset(values)
        self.introduces = self.symbols.union(*(value.body.free for value in values.values()))
        self.key = tuple(
            (*map(spelling, (symbol, *parameters)), body if isinstance(body, Atom) else body.digest)
            for symbol, (parameters, body) in values.items()
        )

    def touches(self, atom: Atom) -> bool:
        return not self.symbols.isdisjoint(atom.free)

    def atom(self, atom: Atom) -> Part:
        if self.key not in atom.memo:
            atom.memo[self.key] = self.rewritten(atom)
        return cast(Part, atom.memo[self.key])

    def change(self, atom: Atom) -> Part | None:
        if atom.kind in ("app", "holds") and atom.symbol is not None and atom.symbol in self.values:
            return self.values[atom.symbol].at(*map(self.poly, atom.arguments))
        # What holds for each fixed value need not hold for a random one inside an expectation.
        if (atom.kind in OVER_OUTCOMES or atom.kind == "given") and any(
            symbol.chance == "fixed" and self.values[symbol].body.random
            for symbol in self.symbols & atom.free
        ):
            raise OutOfReach("a random value for a variable inside an expectation")
        return None

    def under(self, over: Range, part: P) -> P:
        result: P = self.part(part)
        if any(symbol.sort == "vector" for symbol in self.symbols) and not over.bounds.random:
            return _InRange(over).part(result)
        return result


def _fits(symbol: Symbol, value: Function) -> bool:
    body = value.body
    if symbol.chance not in ("fixed", "outcome") or any(p.chance != "fixed" for p in value.parameters):
        return False
    if isinstance(body, Atom):
        return symbol.sort == "bool" and body.kind in CONDITIONS
    if symbol.sort == "element":
        atom = body.as_atom()
        return bool(atom and atom.kind in ("app", "pick") and atom.symbol and atom.symbol.sort == "element")
    return symbol.sort in ("real", "vector") or (symbol.sort == "int" and body.integer)


def substitute(part: P, values: Mapping[Symbol, Poly | Function], *, sizes: bool = False) -> P:
    """The term with symbols replaced by values of their sorts.

    With `sizes`, a size may take an integer value. The caller must then see to it that this is at least 1.
    """
    functions = {s: v if isinstance(v, Function) else Function((), v) for s, v in values.items()}
    for symbol, value in functions.items():
        is_size = sizes and symbol.sort == "size" and not value.parameters
        if not _fits(Symbol(symbol.name, "int", symbol.chance) if is_size else symbol, value):
            raise OutOfReach(f"{symbol.name} cannot take a value of another sort")
    return part if part.free.isdisjoint(functions) else _Substitution(functions).part(part)


class _Replacement(Rewriter):
    def __init__(self, values: Mapping[Atom, Part]) -> None:
        super().__init__()
        self.values = values

    def touches(self, atom: Atom) -> bool:
        return any(inner in self.values for inner in visible(atom))

    def change(self, atom: Atom) -> Part | None:
        return self.values.get(atom)


def replace_visible(part: P, values: Mapping[Atom, Part]) -> P:
    """The term with atoms replaced wherever they stand under no binder and no expectation."""
    return _Replacement(values).part(part)
