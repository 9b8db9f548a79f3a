"""The data of the normal form: polynomials with rational coefficients over shared atoms.

An atom is whatever is no sum or product: a symbol with its arguments, an inverse, a root, a sum over an
index, an expectation. Conditions are atoms too. Equal atoms are one object, so they compare by identity.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import attrgetter
from typing import TypeAlias

from verify.logic.terms import Symbol

Rational: TypeAlias = int | Fraction
Monomial: TypeAlias = "tuple[Atom, ...]"

#: Atoms that bind `symbol`; their parts are `(low, high, guard, body)`, and for `draw` just `(body,)`.
BINDERS = frozenset({"sum", "prod", "norm", "pick", "all", "draw"})
#: Atoms that stand for many values at once. Arithmetic sees them as unknowns; the rules open them.
FUNCTIONALS = frozenset({"sum", "norm", "expect", "given", "draw", "named"})
CONDITIONS = frozenset({"ge", "gt", "eq", "holds", "not", "and", "or", "all"})
MAX_TERMS = 4000
MAX_FACTORS = 200


class OutOfReach(Exception):
    """A term is too large for the normal form, or a substitution is not allowed in it."""


class Work:
    """Counts the factors that have been multiplied, so that a search can be limited without a clock."""

    done = 0


class Atom:
    """Build atoms with the functions of `normal` and `binders`, which keep them canonical."""

    __slots__ = ("free", "height", "integer", "kind", "order", "parts", "random", "stamp", "symbol")

    def __init__(self, kind: str, symbol: Symbol | None, parts: tuple[Part, ...], serial: int) -> None:
        self.kind, self.symbol, self.parts = kind, symbol, parts
        free = frozenset[Symbol]().union(*(part.free for part in parts))
        inner = [atom for part in parts for atom in atoms_of(part)]
        binds = kind in BINDERS
        if symbol is not None and kind != "named":
            free = free - {symbol} if binds else free | {symbol}
        self.free: frozenset[Symbol] = free
        self.height: int = max((atom.height for atom in inner), default=0) + binds
        self.integer: bool = _is_integer(kind, symbol, parts)
        self.random: bool = _is_random(kind, symbol, inner)
        # The stamp depends on structure alone, so the order of atoms is the same in every process.
        name = f"{kind} {symbol.name if symbol else ''}"
        self.stamp: int = hash((zlib.crc32(name.encode()), *(part.stamp for part in parts)))
        self.order: tuple[int, int] = (self.stamp, serial)

    def poly(self, index: int = 0) -> Poly:
        part = self.parts[index]
        assert isinstance(part, Poly)
        return part

    def condition(self, index: int = 0) -> Atom:
        part = self.parts[index]
        assert isinstance(part, Atom)
        return part

    def conditions(self) -> tuple[Atom, ...]:
        return tuple(part for part in self.parts if isinstance(part, Atom))

    def __repr__(self) -> str:
        name = self.symbol.name if self.symbol else ""
        head = name if self.kind in ("app", "holds", "named") else f"{self.kind}{name}"
        return f"{head}({', '.join(map(repr, self.parts))})" if self.parts and self.kind != "named" else head


_atoms: dict[tuple[str, Symbol | None, tuple[Part, ...]], Atom] = {}
by_order = attrgetter("order")


def make(kind: str, symbol: Symbol | None, *parts: Part) -> Atom:
    key = (kind, symbol, parts)
    if (atom := _atoms.get(key)) is None:
        atom = _atoms[key] = Atom(kind, symbol, parts, len(_atoms))
    return atom


def _is_integer(kind: str, symbol: Symbol | None, parts: tuple[Part, ...]) -> bool:
    if kind in ("app", "pick"):
        return symbol is not None and symbol.sort in ("int", "size")
    if kind in ("abs", "sum", "prod"):
        return parts[-1].integer
    return kind in ("iverson", "floor")


def _is_random(kind: str, symbol: Symbol | None, inner: list[Atom]) -> bool:
    if kind == "expect":
        return False
    if kind == "draw":
        assert symbol is not None
        return any(_random_apart_from(atom, symbol) for atom in inner)
    own = kind in ("app", "holds") and symbol is not None and symbol.chance != "fixed"
    return own or any(atom.random for atom in inner)


def is_part_of_draw(atom: Atom, draw: Symbol) -> bool:
    """Is the atom a component of the draw with this number?"""
    if atom.kind not in ("app", "holds") or atom.symbol is None or atom.symbol.chance != "draw":
        return False
    first = atom.poly().as_atom()
    return first is not None and first.kind == "app" and first.symbol == draw


def _random_apart_from(atom: Atom, draw: Symbol) -> bool:
    if not atom.random or draw not in atom.free or atom.kind in ("given", "draw"):
        return atom.random
    if atom.kind in ("app", "holds") and atom.symbol and atom.symbol.chance != "fixed":  # noqa: SIM102
        if not is_part_of_draw(atom, draw):
            return True
    return any(_random_apart_from(inner, draw) for part in atom.parts for inner in atoms_of(part))


class Poly:
    """A sum of monomials, each a sorted tuple of atoms with repeats. Immutable."""

    __slots__ = ("_atoms", "_free", "_hash", "_powers", "terms")

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms
        self._hash: int | None = None
        self._atoms: tuple[Atom, ...] | None = None
        self._free: frozenset[Symbol] | None = None
        self._powers: dict[Atom, tuple[Poly, ...]] | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Poly) and self.terms == other.terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def atoms(self) -> tuple[Atom, ...]:
        if self._atoms is None:
            self._atoms = tuple(sorted({a for monomial in self.terms for a in monomial}, key=by_order))
        return self._atoms

    @property
    def free(self) -> frozenset[Symbol]:
        if self._free is None:
            self._free = frozenset[Symbol]().union(*(atom.free for atom in self.atoms))
        return self._free

    @property
    def random(self) -> bool:
        return any(atom.random for atom in self.atoms)

    @property
    def integer(self) -> bool:
        return all(a.integer for a in self.atoms) and all(c.denominator == 1 for c in self.terms.values())

    @property
    def stamp(self) -> int:
        return sum(hash((c, *(atom.stamp for atom in monomial))) for monomial, c in self.terms.items())

    @property
    def offset(self) -> Rational:
        return self.terms.get((), 0)

    def as_constant(self) -> Rational | None:
        return self.offset if len(self.terms) == (() in self.terms) else None

    def as_atom(self) -> Atom | None:
        if len(self.terms) != 1:
            return None
        ((monomial, coefficient),) = self.terms.items()
        return monomial[0] if coefficient == 1 and len(monomial) == 1 else None

    def leading(self) -> tuple[Monomial, Rational]:
        """The largest term in an order that multiplication respects."""
        if len(self.terms) == 1:
            return next(iter(self.terms.items()))
        monomial = max(self.terms, key=lambda m: (len(m), [atom.order for atom in reversed(m)]))
        return monomial, self.terms[monomial]

    def __add__(self, other: Poly | Rational) -> Poly:
        return add_all((self, other if isinstance(other, Poly) else constant(other)))

    def __neg__(self) -> Poly:
        return Poly({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self + -other

    def __mul__(self, other: Poly | Rational) -> Poly:
        if not isinstance(other, Poly):
            return Poly({m: _tidy(c * other) for m, c in self.terms.items()} if other else {})
        if len(self.terms) * len(other.terms) > 4 * MAX_TERMS:
            raise OutOfReach("the expanded form has too many terms")
        if (scale := other.as_constant()) is not None:
            return self if scale == 1 else self * scale
        if (scale := self.as_constant()) is not None:
            return other if scale == 1 else other * scale
        return add_all(
            [
                product(left + right, a * b)
                for left, a in self.terms.items()
                for right, b in other.terms.items()
            ]
        )

    def __pow__(self, exponent: int) -> Poly:
        result = ONE
        for _ in range(exponent):
            result = result * self
        return result

    def by_power(self, atom: Atom) -> list[Poly]:
        """The coefficients of 1, `atom`, its square, and so on."""
        if self._powers is None:
            self._powers = {}
        if atom not in self._powers:
            groups: dict[int, dict[Monomial, Rational]] = {0: {}}
            for monomial, c in self.terms.items():
                if power := monomial.count(atom):
                    start = monomial.index(atom)
                    monomial = monomial[:start] + monomial[start + power :]
                groups.setdefault(power, {})[monomial] = c
            self._powers[atom] = tuple(Poly(groups.get(power, {})) for power in range(max(groups) + 1))
        return list(self._powers[atom])

    def __repr__(self) -> str:
        shown = ("*".join([str(c)] * (c != 1 or not m) + list(map(repr, m))) for m, c in self.terms.items())
        return " + ".join(shown) or "0"


Part: TypeAlias = Poly | Atom
ZERO = Poly({})
ONE = Poly({(): 1})
#: Atoms whose square is a simpler polynomial, with that square.
SQUARES: dict[Atom, Poly] = {}


def _tidy(value: Rational) -> Rational:
    return value if type(value) is int or value.denominator != 1 else value.numerator


def constant(value: Rational) -> Poly:
    return Poly({(): _tidy(value)} if value else {})


def of(atom: Atom) -> Poly:
    return Poly({(atom,): 1})


def product(atoms: Iterable[Atom], coefficient: Rational = 1) -> Poly:
    monomial = tuple(sorted(atoms, key=by_order))
    Work.done += len(monomial)
    if len(monomial) > MAX_FACTORS:
        raise OutOfReach("the expanded form has too high a degree")
    for index in range(len(monomial) - 1) if len(set(monomial)) < len(monomial) else ():
        if monomial[index] is monomial[index + 1] and monomial[index] in SQUARES:
            return product(monomial[:index] + monomial[index + 2 :], coefficient) * SQUARES[monomial[index]]
    return Poly({monomial: _tidy(coefficient)})


def add_all(polys: Iterable[Poly]) -> Poly:
    terms: dict[Monomial, Rational] = {}
    for poly in polys:
        if not terms:
            terms = poly.terms.copy()
            continue
        for monomial, c in poly.terms.items():
            if monomial not in terms:
                terms[monomial] = c
            elif total := terms[monomial] + c:
                terms[monomial] = _tidy(total)
            else:
                del terms[monomial]
    if len(terms) > MAX_TERMS:
        raise OutOfReach("the expanded form has too many terms")
    return Poly(terms)


def without(monomial: Monomial, factors: Monomial) -> Monomial | None:
    """The monomial divided by the factors, if it has them all."""
    rest = list(monomial)
    for atom in factors:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def divide(dividend: Poly, divisor: Poly) -> Poly | None:
    """The polynomial that gives `dividend` when multiplied by `divisor`, if long division finds one."""
    lead, scale = divisor.leading()
    if len(divisor.terms) == 1:
        rests = {without(monomial, lead): c for monomial, c in dividend.terms.items()}
        whole = Poly({rest: c for rest, c in rests.items() if rest is not None})
        return None if None in rests else whole if scale == 1 else whole * (1 / Fraction(scale))
    quotient = ZERO
    for _ in range(4 * len(dividend.terms) + 1):
        if not dividend:
            return quotient
        monomial, c = dividend.leading()
        if (rest := without(monomial, lead)) is None:
            return None
        term = Poly({rest: _tidy(Fraction(c) / scale)})
        quotient, dividend = quotient + term, dividend - term * divisor
    return None


def atoms_of(part: Part) -> tuple[Atom, ...]:
    return part.atoms if isinstance(part, Poly) else (part,)


def all_atoms(part: Part) -> Iterator[Atom]:
    """Every atom inside, under binders too, each once and before those inside it."""
    seen: set[Atom] = set()
    stack = list(atoms_of(part))
    while stack:
        if (atom := stack.pop()) not in seen:
            seen.add(atom)
            yield atom
            stack.extend(inner for piece in atom.parts for inner in atoms_of(piece))


_visible: dict[Atom, tuple[Atom, ...]] = {}


def visible(part: Part) -> tuple[Atom, ...]:
    """The atoms that arithmetic sees: those under no binder and no functional, without connectives."""
    if isinstance(part, Poly):
        return tuple(dict.fromkeys(inner for atom in part.atoms for inner in visible(atom)))
    if part not in _visible:
        own = () if part.kind in ("ge", "gt", "eq", "not", "and", "or") else (part,)
        closed = part.kind in BINDERS or part.kind in FUNCTIONALS
        inner = () if closed else (atom for piece in part.parts for atom in visible(piece))
        _visible[part] = tuple(dict.fromkeys((*own, *inner)))
    return _visible[part]


def functionals(poly: Poly) -> list[Atom]:
    """The sums, norms and expectations that are factors of its terms."""
    return [atom for atom in poly.atoms if atom.kind in FUNCTIONALS]


def holds_functional(atom: Atom) -> bool:
    """Does arithmetic see a functional in it, as in the inverse of a sum?"""
    return any(inner.kind in FUNCTIONALS for inner in visible(atom))
