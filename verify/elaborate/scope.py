"""A point in a paper: the names in force there, and what a tree means under them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from verify.elaborate import assumptions, big, names, operators, probability, sets
from verify.elaborate.definitions import Definition, Index
from verify.elaborate.extrema import Extremum, Unknowns
from verify.elaborate.findings import Key
from verify.elaborate.kinds import Kind
from verify.elaborate.values import KIND_NAMES, Function, Meaningless, Scalar, Set, Space, Truth, Value
from verify.elaborate.vocabulary import Vocabulary, base_of
from verify.logic.terms import Const, Ref, Symbol, Term, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Number, Op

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
    #: Inside a comparison: the extrema met so far that have no term of their own.
    extrema: list[Extremum] | None = None

    def binding(self, values: Mapping[Key, Value]) -> Scope:
        return replace(self, bound={**self.bound, **values}, extrema=self.unknowns) if values else self

    @property
    def unknowns(self) -> Unknowns | None:
        """The extrema for the inside of a binder or an average, where no quantifier can replace one."""
        return self.extrema if isinstance(self.extrema, Unknowns) else None

    def defining(self, definition: Definition) -> Scope:
        return replace(self, local=(*self.local, definition))

    @property
    def home(self) -> Scope:
        return Scope(self.vocabulary, self.shared)

    def definitions(self, base: str) -> list[Definition]:
        return [d for d in (*reversed(self.local), *reversed(self.shared)) if d.base == base]

    def defines(self, name: Name) -> bool:
        return any(d.head == name for d in self.definitions(base_of(name)))

    def indexed(self, node: Node) -> Node:
        """The tree with its shorthands written out, so that every index is a subscript."""
        return self.vocabulary.shorthands.expanded(node)

    def draw_number(self) -> Scalar:
        if self.draw is None:
            raise Meaningless("a part of a draw stands without a subscript, outside an average over draws")
        return Scalar(self.draw)

    def value(self, node: Index) -> Value:
        match node:
            case Name():
                return names.meaning(self, node, ())
            case Number(value):
                return Scalar(Const(value))
            case Op() | Call() if self.vocabulary.shorthands and (
                full := self.vocabulary.shorthands.at_root(node)
            ):
                return self.value(full)
            case Op():
                return operators.meaning(self, node)
            case Call(head, args):
                return names.meaning(self, head, args)
            case Big():
                return big.meaning(self, node)
        return node

    def operand(self, node: Index) -> Value:
        """A subscript or an argument, where a function's name stands for the function."""
        return (isinstance(node, Name) and names.function_named(self, node)) or self.value(node)

    def function(self, name: Name) -> Function | None:
        return names.function_named(self, name, needed=True)

    def arithmetic(self, node: Node) -> Value:
        """An operand of arithmetic, where braces around one expression only group."""
        match node:
            case Op("set", (inner,)) if not isinstance(inner, Name):  # `{x}` may be a fractional part.
                return self.value(inner)
        return self.value(node)

    def defined(self, head: Name, body: Node) -> Value:
        """The right side of a definition. `[n]` and `(a, b)` are sets there if what they define is one."""
        shape = self.vocabulary.kind_of(head).shape
        if shape == "event":
            return Truth(probability.event(self, body))
        return self.set(body) if shape == "set" else self.value(body)

    def expecting(self, node: Index, kind: type[V]) -> V:
        value = self.value(node)
        if not isinstance(value, kind):
            shown = to_tex(node) if isinstance(node, Node) else "a subscript"
            raise Meaningless(f"{shown} is {KIND_NAMES[type(value)]}, where {KIND_NAMES[kind]} is needed")
        return value

    def number(self, node: Index) -> Term:
        return self.expecting(node, Scalar).term

    def condition(self, node: Node) -> Term:
        """Exactly what the tree says."""
        return self.expecting(node, Truth).term

    def assumption(self, node: Node) -> Term:
        """What follows from the tree. It may say less, so it can be assumed and must never be claimed."""
        return assumptions.meaning(self, node)

    def set(self, node: Node) -> Set:
        return sets.meaning(self, node)

    def dimension(self, kind: Kind) -> Term:
        if kind.dimension is None:
            return self.vocabulary.dimension
        return (replace(self, bound={}) if self.bound else self).number(kind.dimension)

    def space(self, kind: Kind) -> Space:
        if kind.shape == "vector":
            return Space("vector", self.dimension(kind))
        if kind.shape not in ("number", "element"):
            raise Meaningless("only numbers, vectors and elements can be variables or members of a set")
        return Space("element" if kind.shape == "element" else "real" if kind.sort == "real" else "int")

    def symbol(self, name: Name) -> Symbol:
        """The free symbol that a name with no arguments is; for a vector, that of its coordinates."""
        vocabulary = self.vocabulary
        known = vocabulary.find(name)
        return known or vocabulary.undeclared(vocabulary.key(name), vocabulary.is_vector(name), to_tex(name))

    def conventions(self, terms: Iterable[Term]) -> list[str]:
        """What was taken for granted to give these terms, and the others of this scope, their meaning."""
        of_symbol = self.vocabulary.conventions
        used = (part.symbol for term in terms for part in walk(term) if isinstance(part, Ref))
        return [*dict.fromkeys(of_symbol[x] for x in used if x in of_symbol), *self.vocabulary.notes]
