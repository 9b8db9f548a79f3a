"""A point in a paper: the names in force there, and what a tree means under them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from verify.elaborate import big, names, operators, sets
from verify.elaborate.definitions import Definition, Index
from verify.elaborate.values import KIND_NAMES, Meaningless, Scalar, Truth, Value
from verify.elaborate.vocabulary import Key, Vocabulary, base_of
from verify.logic.terms import Const, Term
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Number

V = TypeVar("V", bound=Value)


@dataclass(frozen=True)
class Scope:
    vocabulary: Vocabulary
    #: The paper's own definitions, shared by all scopes.
    shared: list[Definition] = field(default_factory=list)
    #: Definitions made in a claim, the latest last.
    local: tuple[Definition, ...] = ()
    bound: Mapping[Key, Value] = field(default_factory=dict)
    #: The draw that a part written without a subscript belongs to.
    draw: Term | None = None
    #: The formula has a `\times`, so two vectors side by side may not be an inner product.
    crosses: bool = False

    def for_text(self, text: str) -> Scope:
        return replace(self, crosses=True) if "\\times" in text or "×" in text else self

    def binding(self, values: Mapping[Key, Value]) -> Scope:
        return replace(self, bound={**self.bound, **values}) if values else self

    def defining(self, definition: Definition) -> Scope:
        return replace(self, local=(*self.local, definition))

    @property
    def home(self) -> Scope:
        return Scope(self.vocabulary, self.shared)

    def definitions(self, base: str) -> list[Definition]:
        return [d for d in (*reversed(self.local), *reversed(self.shared)) if d.base == base]

    def defines(self, name: Name) -> bool:
        return any(d.head == name for d in self.definitions(base_of(name)))

    def draw_number(self) -> Scalar:
        if self.draw is None:
            raise Meaningless("a part of a draw stands without a subscript, outside an average over draws")
        return Scalar(self.draw)

    def value(self, node: Index) -> Value:
        match node:
            case Scalar():
                return node
            case Number(value):
                return Scalar(Const(value))
            case Name():
                return names.meaning(self, node, ())
            case Call(head, args):
                return names.meaning(self, head, args)
            case Big():
                return big.meaning(self, node)
        return operators.meaning(self, node)

    def expecting(self, node: Index, kind: type[V]) -> V:
        value = self.value(node)
        if not isinstance(value, kind):
            shown = "a subscript" if isinstance(node, Scalar) else to_tex(node)
            raise Meaningless(f"{shown} is {KIND_NAMES[type(value)]}, where {KIND_NAMES[kind]} is needed")
        return value

    def number(self, node: Index) -> Term:
        return self.expecting(node, Scalar).term

    def condition(self, node: Node) -> Term:
        return self.expecting(node, Truth).term

    def set(self, node: Node) -> Value:
        return sets.meaning(self, node)
