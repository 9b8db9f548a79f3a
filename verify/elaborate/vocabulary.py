"""The symbols of a paper and their kinds."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal, TypeAlias

from verify.elaborate.values import Family
from verify.logic.terms import Ref, Sort, Symbol, Term
from verify.logic.theory import Theory
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node

#: A name without bold, and its number of subscripts, counting a vector's coordinate.
Key: TypeAlias = tuple[str, int]
Chance: TypeAlias = Literal["fixed", "draw", "past", "present", "outcome"]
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


def is_letter(node: Node) -> bool:
    return (
        isinstance(node, Name)
        and not node.below
        and node.text != "\\varnothing"
        and bool(_LETTER.fullmatch(node.text))
    )


@dataclass
class Vocabulary:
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
    #: Each maximum over whole plans that has been read, with its maximiser and its value.
    plans: dict[object, tuple[Family, Term]] = field(default_factory=dict)
    _arities: dict[tuple[Symbol, tuple[object, ...]], Symbol] = field(default_factory=dict)

    def is_vector(self, name: Name) -> bool:
        return is_bold(name) or (name.text, len(name.below)) in self.plain_vectors

    def key(self, name: Name) -> Key:
        return base_of(name), len(name.below) + self.is_vector(name)

    def declare(self, name: Name, sort: Sort = "real", chance: Chance = "fixed") -> Symbol:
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

    def undeclared(self, key: Key, vector: bool, shown: str) -> Symbol:
        """A symbol that nothing is known of, so that it may also be random."""
        declared = key[0] in self.functions and key[0] not in self.parts and not self.open
        symbol = Symbol(key[0], "real", "outcome" if self.theory.draws and not declared else "fixed", key[1])
        if vector:
            self.theory.vectors.add(symbol)
        if not self.open and not declared:
            self.doubts.setdefault(symbol, f"the spec does not declare {shown}")
        return symbol

    def applied(self, symbol: Symbol, signature: tuple[object, ...], shown: str) -> Symbol:
        """The symbol as used with one kind of arguments. Other uses of its name are other symbols."""
        if (symbol, signature) not in self._arities:
            taken = sum(key[0] == symbol for key in self._arities)
            variant = replace(symbol, serial=symbol.serial + 100 * taken) if taken else symbol
            if any(isinstance(part, Symbol) for part in signature):
                variant = replace(symbol, name=shown, serial=symbol.serial + 100 * (taken + 1))
                self.doubts[variant] = f"{shown} is taken as an unknown of its own"
            elif symbol in self.doubts or (taken and not self.open):
                self.doubts[variant] = self.doubts.get(symbol, f"{shown} has other arguments than elsewhere")
            if symbol in self.theory.vectors:
                self.theory.vectors.add(variant)
            self._arities[symbol, signature] = variant
        return self._arities[symbol, signature]

    @property
    def dimension(self) -> Term:
        if self.theory.dimension is None:
            self.theory.dimension = Symbol("\\text{dim}", "size")
        return Ref(self.theory.dimension)
