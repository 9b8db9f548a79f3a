"""The symbols of a paper and their kinds."""

from __future__ import annotations

import re
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cache
from hashlib import blake2b
from typing import Literal, TypeAlias, get_args

from verify.elaborate.findings import Dependence, Findings, Key
from verify.elaborate.kinds import NUMBER, Form, Kind, form_of
from verify.elaborate.values import Family
from verify.logic.terms import Ref, Sort, Symbol, Term
from verify.logic.theory import Theory
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node

#: What a subscript or an argument is. A symbol stands for a vector that is known only by its name.
Operand: TypeAlias = Literal["number", "element", "vector", "function", "set"]
Signature: TypeAlias = tuple[Operand | Symbol, ...]
_SORTS: dict[str, Sort] = {"element": "element", "set": "bool", "event": "bool"}
_DECORATED = re.compile(r"[^_^']+")
_LETTER = re.compile(r"[a-zA-Z]|\\[a-zA-Z]+")


def is_bold(name: Name) -> bool:
    return name.text.startswith("\\bm{")


def base_of(name: Name) -> str:
    """The name without bold, which a vector shares with its coordinates."""
    return _without_bold(name.text) if is_bold(name) else name.text


@cache
def _without_bold(text: str) -> str:
    depth = 0
    for index, character in enumerate(text):
        depth += (character == "{") - (character == "}")
        if character == "}" and depth == 0:
            return text[4:index] + text[index + 1 :]
    return text


def bound_key(name: Name) -> Key:
    """Where a scope keeps the value of a bound variable."""
    return (to_tex(name), -1) if name.below else (base_of(name), int(is_bold(name)))


def serial_for(*parts: object) -> int:
    """A serial that tells apart the symbols made for different things, and is the same on each reading."""
    return -int.from_bytes(blake2b(repr(parts).encode(), digest_size=6).digest())


def _with_bold(base: str) -> str:
    letter = _DECORATED.match(base)
    end = letter.end() if letter else len(base)
    return rf"\bm{{{base[:end]}}}{base[end:]}"


def is_letter(node: Node) -> bool:
    return (
        isinstance(node, Name)
        and not node.below
        and node.text != "\\varnothing"
        and bool(_LETTER.fullmatch(node.text))
    )


@dataclass
class Vocabulary(Findings):
    """What a spec declares, and what is inferred for one claim."""

    theory: Theory = field(default_factory=Theory)
    #: Undeclared symbols are what they look like, and are no reason for doubt.
    open: bool = False
    symbols: dict[Key | Name, Symbol] = field(default_factory=dict)
    #: Vectors that are not written in bold, by name and number of subscripts.
    plain_vectors: set[Key] = field(default_factory=set)
    #: The symbols that every step holds for all values of, each with its usual range.
    variables: dict[Symbol, tuple[Name, Node | None]] = field(default_factory=dict)
    #: Those ranges as conditions, once they have been read.
    ranges: dict[Symbol, Term] = field(default_factory=dict)
    #: Names that seem to be matrices or complex numbers, of which nothing can be proved.
    matrices: set[str] = field(default_factory=set)
    #: Names that the paper uses against their declared kind, and how.
    misdeclared: dict[str, str] = field(default_factory=dict)
    #: The names that are applied to arguments.
    functions: set[str] = field(default_factory=set)
    #: Named sets of integers: their condition, and the set that holds them.
    sets: dict[Name, tuple[Symbol, Node]] = field(default_factory=dict)
    elements: Name | None = None
    #: An undeclared `e` is the base of the natural logarithm.
    euler: bool = False
    #: The name of a draw, the names of its parts, and its law.
    draw: str = ""
    parts: tuple[str, ...] = ()
    law: Name | None = None
    #: Symbols whose meaning is not known well enough to refute a step that has them, and why.
    doubts: dict[Symbol, str] = field(default_factory=dict)
    #: What is taken for granted of a symbol, and of the notation as a whole.
    conventions: dict[Symbol, str] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    #: Each maximum over whole plans that has been read, with its maximiser and its value.
    plans: dict[object, tuple[Family, Term]] = field(default_factory=dict)
    _arities: dict[tuple[Symbol, Signature], Symbol] = field(default_factory=dict)

    def copy(self) -> Vocabulary:
        """One that inference may add to. It shares the theory, and the symbols made for it so far."""
        shared = ("theory", "plans", "_arities")
        own = {each.name: copy(getattr(self, each.name)) for each in fields(self) if each.name not in shared}
        return replace(self, **own)

    def kind_of(self, name: Name) -> Kind:
        if (kind := self.kinds.get(form_of(name))) is not None:
            return kind
        if self.is_vector(name):
            return Kind("vector")
        symbol = self.find(name)
        if symbol is None:
            return NUMBER
        return Kind("element") if symbol.sort == "element" else Kind("number", symbol.sort)

    def bound_kind(self, body: Node, name: Name) -> Kind:
        """The kind of a variable that is bound in `body`, or else that of the free symbol of its name."""
        found = self.bound_kinds.get((self.shorthands.expanded(body), name)) if self.bound_kinds else None
        is_declared = self.find(name) in self.variables and not self.is_inferred(name)
        return self.kind_of(name) if found is None or is_declared else found

    def whole_vector(self, key: Key) -> Kind | None:
        """The kind of the vector whose coordinates have this key, if one was inferred."""
        base, count = key
        kinds = (self.kinds.get(Form(text, count - 1)) for text in (base, _with_bold(base)))
        return next((kind for kind in kinds if kind is not None and kind.shape == "vector"), None)

    def note(self, convention: str) -> None:
        self.notes[convention] = None

    def is_vector(self, name: Name) -> bool:
        return is_bold(name) or (name.text, len(name.below)) in self.plain_vectors

    def key(self, name: Name) -> Key:
        return base_of(name), len(name.below) + self.is_vector(name)

    def declare(self, name: Name, sort: Sort = "real", chance: Dependence = "fixed") -> Symbol:
        """`x_t` declares a sequence, and `t_1` one symbol."""
        exact = not all(map(is_letter, name.below)) and not self.is_vector(name)
        key = name if exact else self.key(name)
        symbol = Symbol(
            to_tex(name) if exact else base_of(name), sort, chance, 0 if exact else self.key(name)[1]
        )
        self.symbols[key] = symbol
        if self.is_vector(name):
            self.theory.vectors.add(symbol)
        return symbol

    def find(self, name: Name) -> Symbol | None:
        return self.symbols.get(name) or self.symbols.get(self.key(name))

    def is_inferred(self, name: Name) -> bool:
        """Did inference give the name its kind? A symbol that is then entered for it changes nothing."""
        return self.open and form_of(name) in self.kinds

    def undeclared(self, key: Key, vector: bool, shown: str) -> Symbol:
        """A symbol that no spec declares. If its kind was not inferred either, it may also be random."""
        form = Form(*key)
        kind = self.whole_vector(key) or self.kinds.get(form)
        vector |= kind is not None and kind.shape == "vector"
        sort = "real" if kind is None or vector else _SORTS.get(kind.shape, kind.sort)
        declared = key[0] in self.functions and key[0] not in self.parts and not self.open
        unknown = self.theory.draws and not declared and (key[1] or sort == "real")
        chance = self.chances.get(key, "outcome" if unknown else "fixed")
        # Negative, so that no bound variable has it.
        symbol = Symbol(key[0], sort, chance, -key[1] if self.open else key[1])
        if vector:
            self.theory.vectors.add(symbol)
        if kind is None and not self.open and not declared:
            self.doubts.setdefault(symbol, f"the spec does not declare {shown}")
        if kind is not None and kind.remark:
            self.conventions.setdefault(symbol, f"{shown} {kind.remark}")
        if form in self.unsure:
            self.doubts.setdefault(symbol, f"{shown} {self.unsure[form]}")
        if form in self.presumed:
            self.conventions.setdefault(symbol, f"{shown} is not random")
        return symbol

    def applied(self, symbol: Symbol, signature: Signature, shown: str) -> Symbol:
        """The symbol as used with one kind of operands. Other uses of its name are other symbols."""
        if (variant := self._arities.get((symbol, signature))) is None:
            variant = self._arities[symbol, signature] = self._variant(symbol, signature, shown)
        if symbol in self.doubts:
            self.doubts.setdefault(variant, self.doubts[symbol])
        if symbol in self.conventions:
            self.conventions.setdefault(variant, self.conventions[symbol])
        if symbol in self.theory.vectors:
            self.theory.vectors.add(variant)
        return variant

    def _variant(self, symbol: Symbol, signature: Signature, shown: str) -> Symbol:
        taken = sum(key[0] == symbol for key in self._arities)
        if any(isinstance(part, Symbol) for part in signature):
            variant = Symbol(shown, symbol.sort, symbol.chance, symbol.serial + 100 * (taken + 1))
            self.doubts[variant] = f"{shown} is taken as an unknown of its own"
            return variant
        if self.open:  # The same in every claim, whatever the order of the uses.
            code = "".join(str(get_args(Operand).index(part) + 1) for part in signature)
            return Symbol(symbol.name, symbol.sort, symbol.chance, symbol.serial - 100 * int(code or 0))
        variant = Symbol(symbol.name, symbol.sort, symbol.chance, symbol.serial + 100 * taken)
        if taken:
            self.doubts[variant] = self.doubts.get(symbol, f"{shown} has other arguments than elsewhere")
        return variant

    @property
    def dimension(self) -> Term:
        if self.theory.dimension is None:
            self.theory.dimension = Symbol("\\text{dim}", "size")
        return Ref(self.theory.dimension)
