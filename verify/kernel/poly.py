"""The data of the normal form: polynomials with rational coefficients over atoms.

An atom is whatever is no sum or product: a symbol with its arguments, an inverse, a root, a sum over an
index, an expectation. Conditions are atoms too. Both are immutable, and compare by their structure alone.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, wraps
from hashlib import blake2b
from typing import Any, Literal, Protocol, TypeAlias, TypeVar, cast, get_args

from verify.logic.terms import Analysis, Property, Symbol

Rational: TypeAlias = int | Fraction
Monomial: TypeAlias = "tuple[Atom, ...]"
Relation: TypeAlias = Literal["ge", "gt", "eq"]
Binder: TypeAlias = Literal["sum", "prod", "norm", "pick", "all", "draw", "vector", "function", "set"]
Scalar: TypeAlias = Literal[
    "app", "inv", "root", "abs", "floor", "ln", "exp", "power", "pi", "iverson", "named"
]
Logical: TypeAlias = Literal["holds", "not", "and", "or", "surely"]
Kind: TypeAlias = Relation | Binder | Scalar | Logical | Literal["expect", "given"] | Analysis | Property

#: Atoms that bind `symbol`. Their parts are `(low, high, guard, body)`, or `(guard, body)` with no limits.
BINDERS = frozenset(get_args(Binder))
#: Atoms that stand for many values at once. Arithmetic sees them as unknowns; the rules open them.
FUNCTIONALS = frozenset({"sum", "norm", "expect", "given", "draw", "named"})
#: Atoms that speak of all outcomes at once, and so are the same in each.
OVER_OUTCOMES = frozenset({"expect", "surely", "independent"})
#: Atoms whose parts are not read at the values and the outcome at hand.
CLOSED = BINDERS | FUNCTIONALS | OVER_OUTCOMES
#: Operations that only the textbook gives a meaning.
OPAQUE = frozenset({"power", "pi", *get_args(Analysis), *get_args(Property)})
CONDITIONS = frozenset({"all", *get_args(Relation), *get_args(Logical), *get_args(Property)})
MAX_TERMS = 4000
MAX_FACTORS = 200


class OutOfReach(Exception):
    """A term is too large for the normal form, or an operation is not allowed on it."""


class _Owner(Protocol):
    memo: dict[Any, Any]


_Function = TypeVar("_Function", bound=Callable[..., Any])


def remembered(function: _Function) -> _Function:
    """Keeps a pure function's results on its first argument, so that they are freed with it."""

    @wraps(function)
    def wrapper(owner: _Owner, *args: object) -> object:
        key = (function, *args) if args else function
        if (result := owner.memo.get(key, wrapper)) is wrapper:
            result = owner.memo[key] = function(owner, *args)
        return result

    return cast(_Function, wrapper)


@lru_cache(maxsize=4096)
def spelling(symbol: Symbol | None) -> str:
    """A text that no other symbol has."""
    return f"{symbol.name!r}{symbol.sort},{symbol.chance},{symbol.serial};" if symbol else ";"


class Atom(bytes):
    """Build atoms with the functions of `normal` and `binders`, which keep them canonical.

    The bytes are a digest of the structure, so atoms hash, compare and sort at the speed of strings. They
    start with `stamp`, which ignores the symbols' serials: no order depends on what was read before.
    """

    kind: Kind
    symbol: Symbol | None
    parts: tuple[Part, ...]
    free: frozenset[Symbol]
    #: How deep binders nest in it.
    height: int
    integer: bool
    random: bool
    stamp: int
    serials: int
    #: For an atom whose square is a simpler polynomial: the function that gives it.
    squaring: Callable[[Atom], Poly] | None
    memo: dict[Any, Any]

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

    @property
    def argument(self) -> Poly:
        """The only or first operand; of a comparison, what it compares with 0."""
        return self.poly(0)

    @property
    def arguments(self) -> tuple[Poly, ...]:
        return tuple(part for part in self.parts if isinstance(part, Poly))

    @property
    def time(self) -> Poly:
        """How many draws a conditional expectation is given."""
        return self.poly(1)

    @property
    def degree(self) -> int:
        return int(self.poly(1).offset)

    @property
    def limited(self) -> bool:
        return len(self.parts) == 4

    @property
    def low(self) -> Poly:
        return self.poly(0) if self.limited else ZERO

    @property
    def high(self) -> Poly:
        return self.poly(1) if self.limited else ZERO

    @property
    def guard(self) -> Atom:
        return self.condition(-2)

    @property
    def body(self) -> Poly:
        return self.poly(-1)

    @property
    @remembered
    def square(self) -> Poly:
        return self.squaring(self) if self.squaring else Poly({(self, self): 1})

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.kind, self.symbol, self.parts, self.squaring)

    def __repr__(self) -> str:
        name = self.symbol.name if self.symbol else ""
        head = name if self.kind in ("app", "holds", "named") else f"{self.kind}{name}"
        return f"{head}({', '.join(map(repr, self.parts))})" if self.parts and self.kind != "named" else head

    __str__ = __repr__


def make(
    kind: Kind, symbol: Symbol | None, *parts: Part, squaring: Callable[[Atom], Poly] | None = None
) -> Atom:
    digest = blake2b(f"{kind} {spelling(symbol)}".encode(), digest_size=20)
    stamps = [zlib.crc32(f"{kind} {symbol.name if symbol else ''}".encode())]
    inner: list[Atom] = []
    for part in parts:
        stamps.append(part.stamp)
        digest.update(part.digest if isinstance(part, Poly) else b"A" + part)
        inner += atoms_of(part)
    free: frozenset[Symbol] = frozenset()
    height, serials = 0, symbol.serial if symbol else 0
    for other in inner:
        free, serials = free | other.free, serials + other.serials
        height = other.height if other.height > height else height
    stamp = hash(tuple(stamps))
    atom = Atom((stamp + 2**63).to_bytes(8) + (serials % 2**64).to_bytes(8) + digest.digest())
    if kind in BINDERS:
        free, height = free - {symbol}, height + 1
    elif symbol is not None and kind != "named":
        free = free | {symbol}
    atom.kind, atom.symbol, atom.parts, atom.squaring, atom.memo = kind, symbol, parts, squaring, {}
    atom.free, atom.height, atom.stamp, atom.serials = free, height, stamp, serials
    atom.integer, atom.random = _is_integer(kind, symbol, parts), _is_random(kind, symbol, inner)
    return atom


def _restored(
    kind: Kind, symbol: Symbol | None, parts: tuple[Part, ...], squaring: Callable[[Atom], Poly] | None
) -> Atom:
    return make(kind, symbol, *parts, squaring=squaring)


def _is_integer(kind: str, symbol: Symbol | None, parts: tuple[Part, ...]) -> bool:
    if kind in ("app", "pick"):
        return symbol is not None and symbol.sort in ("int", "size")
    if kind in ("abs", "sum", "prod"):
        return parts[-1].integer
    return kind in ("iverson", "floor")


def _is_random(kind: str, symbol: Symbol | None, inner: list[Atom]) -> bool:
    if kind in OVER_OUTCOMES:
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
    first = atom.argument.as_atom() if atom.parts else None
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

    __slots__ = ("_atoms", "_digest", "_free", "_hash", "_stamp", "memo", "terms")

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms
        self.memo: dict[Any, Any] = {}
        self._hash: int | None = None
        self._stamp: int | None = None
        self._digest: bytes | None = None
        self._atoms: tuple[Atom, ...] | None = None
        self._free: frozenset[Symbol] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Poly, (self.terms,)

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
            self._atoms = tuple(sorted({a for monomial in self.terms for a in monomial}))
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
        if self._stamp is None:
            self._stamp = sum([hash((c, *[atom.stamp for atom in m])) for m, c in self.terms.items()])
        return self._stamp

    @property
    def digest(self) -> bytes:
        if self._digest is None:
            terms = [
                b"%x/%x,%d:" % (c.numerator, c.denominator, len(monomial)) + b"".join(monomial)
                for monomial, c in self.terms.items()
            ]
            self._digest = b"P" + blake2b(b"".join(sorted(terms)), digest_size=20).digest()
        return self._digest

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
        monomial = max(self.terms, key=lambda m: (len(m), m[::-1]))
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
        return list(self._by_power(atom)) if atom in self.atoms else [self]

    @remembered
    def _by_power(self, atom: Atom) -> tuple[Poly, ...]:
        groups: dict[int, dict[Monomial, Rational]] = {0: {}}
        for monomial, c in self.terms.items():
            if power := monomial.count(atom):
                start = monomial.index(atom)
                monomial = monomial[:start] + monomial[start + power :]
            groups.setdefault(power, {})[monomial] = c
        return tuple(Poly(groups.get(power, {})) for power in range(max(groups) + 1))

    def __repr__(self) -> str:
        factors = (monomial if c == 1 and monomial else (c, *monomial) for monomial, c in self.terms.items())
        return " + ".join("*".join(map(str, each)) for each in factors) or "0"


Part: TypeAlias = Poly | Atom
ZERO = Poly({})
ONE = Poly({(): 1})


def _tidy(value: Rational) -> Rational:
    return value if type(value) is int or value.denominator != 1 else value.numerator


def constant(value: Rational) -> Poly:
    return Poly({(): _tidy(value)} if value else {})


def of(atom: Atom) -> Poly:
    return Poly({(atom,): 1})


def product(atoms: Iterable[Atom], coefficient: Rational = 1) -> Poly:
    monomial = tuple(sorted(atoms))
    if len(monomial) > MAX_FACTORS:
        raise OutOfReach("the expanded form has too high a degree")
    for index in range(len(monomial) - 1) if len(set(monomial)) < len(monomial) else ():
        if monomial[index].squaring and monomial[index] == monomial[index + 1]:
            return product(monomial[:index] + monomial[index + 2 :], coefficient) * monomial[index].square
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


@remembered
def all_atoms(part: Part) -> tuple[Atom, ...]:
    """Every atom inside, under binders too, each once."""
    if isinstance(part, Poly):
        return tuple(dict.fromkeys([inner for atom in reversed(part.atoms) for inner in all_atoms(atom)]))
    return tuple(
        dict.fromkeys([part, *[atom for piece in reversed(part.parts) for atom in all_atoms(piece)]])
    )


@remembered
def visible(part: Part) -> tuple[Atom, ...]:
    """The atoms that arithmetic sees: those under no binder and no functional, without connectives."""
    if isinstance(part, Poly):
        return tuple(dict.fromkeys([inner for atom in part.atoms for inner in visible(atom)]))
    own = () if part.kind in ("ge", "gt", "eq", "not", "and", "or") else (part,)
    inner = () if part.kind in CLOSED else [atom for piece in part.parts for atom in visible(piece)]
    return tuple(dict.fromkeys((*own, *inner)))


def functionals(poly: Poly) -> list[Atom]:
    """The sums, norms and expectations that are factors of its terms."""
    return [atom for atom in poly.atoms if atom.kind in FUNCTIONALS]


def holds_functional(atom: Atom) -> bool:
    """Does arithmetic see a functional in it, as in the inverse of a sum?"""
    return any(inner.kind in FUNCTIONALS for inner in visible(atom))
