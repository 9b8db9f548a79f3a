"""Definitions: abbreviations that are expanded where they are used, and so can assume nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from verify.elaborate.values import Meaningless, Scalar, Value
from verify.elaborate.vocabulary import Key, base_of
from verify.logic.terms import Named
from verify.syntax.binding import free_names, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

#: A subscript as written, or the value that stands in its place.
Index: TypeAlias = Node | Scalar


@dataclass(eq=False)
class Definition:
    head: Name
    args: tuple[Node, ...]
    body: Node | Callable[[Scope], Value]
    #: The names on the left that stand for any value. All else there must be written the same way.
    parameters: frozenset[Name]
    #: Where the body is read. None is the paper's global scope, in which definitions see each other.
    scope: Scope | None = None
    _value: Value | None = field(default=None, init=False)
    _open: bool = field(default=False, init=False)

    @cached_property
    def base(self) -> str:
        return base_of(self.head)

    @cached_property
    def loose(self) -> frozenset[Key]:
        """The plain names of the body that are no parameters. They keep the meaning that they have here."""
        names = () if callable(self.body) else free_names(self.body)
        return frozenset((name.text, 0) for name in names if not name.below and name not in self.parameters)

    def match(
        self, scope: Scope, indexes: tuple[Index, ...], args: tuple[Node, ...]
    ) -> dict[Key, Value] | None:
        """The parameters' values, if this use has the definition's form."""
        if len(indexes) != len(self.head.below) or len(args) != len(self.args):
            return None
        pairs: list[tuple[Name, Index]] = []
        for pattern, use in zip((*self.head.below, *self.args), (*indexes, *args), strict=True):
            if not self._pair(scope, pattern, use, pairs):
                return None
        if any(first == second and a != b for first, a in pairs for second, b in pairs):
            return None
        if not self.loose.isdisjoint(scope.bound):
            raise Meaningless(f"{to_tex(self.head)} depends on a variable that is bound where it is used")
        return {scope.vocabulary.key(name): scope.value(use) for name, use in pairs}

    def _pair(self, scope: Scope, pattern: Node, use: Index, pairs: list[tuple[Name, Index]]) -> bool:
        if isinstance(pattern, Name) and pattern in self.parameters:
            pairs.append((pattern, use))
            return True
        if isinstance(pattern, Name) and isinstance(use, Name) and pattern.text == use.text:
            below: tuple[Index, ...] = use.below
            if base_of(use) in scope.vocabulary.parts and len(below) < len(pattern.below):
                below = (scope.draw_number(), *below)
            elif scope.vocabulary.key(use) in scope.bound:
                return False
            inner = zip(pattern.below, below, strict=False)
            return len(below) == len(pattern.below) and all(self._pair(scope, p, u, pairs) for p, u in inner)
        if (
            isinstance(pattern, Op)
            and isinstance(use, Op)
            and (pattern.op, len(pattern.args)) == (use.op, len(use.args))
        ):
            return all(self._pair(scope, p, u, pairs) for p, u in zip(pattern.args, use.args, strict=True))
        return pattern == use

    def expand(self, home: Scope, values: dict[Key, Value]) -> Value:
        if self._value is not None:
            return self._value
        if self._open:
            raise Meaningless(f"{to_tex(self.head)} is defined in terms of itself")
        self._open = True
        try:
            scope = (self.scope or home).binding(values)
            value = self.body(scope) if callable(self.body) else scope.value(self.body)
        finally:
            self._open = False
        if not values:
            self._value = value = (
                Scalar(Named(to_tex(self.head), value.term)) if isinstance(value, Scalar) else value
            )
        return value


def left_side(node: Node) -> tuple[Name, tuple[Node, ...]] | None:
    """The name and arguments that a formula with this left side would define."""
    return (
        (node.head, node.args) if isinstance(node, Call) else (node, ()) if isinstance(node, Name) else None
    )


def definition(scope: Scope, left: Node, body: Node, *, local: bool) -> Definition | None:
    """The definition `left := body`; None if the left side cannot be defined."""
    if (parts := left_side(left)) is None:
        return None
    head, args = parts
    vocabulary = scope.vocabulary
    used = {base_of(node) for node in walk(body) if isinstance(node, Name)}
    inside = [node for part in (*head.below, *args) for node in walk(part)]

    def stands_for_any(name: Name) -> bool:
        if (symbol := vocabulary.find(name)) is not None:
            return symbol in vocabulary.variables and not name.below
        special = name in vocabulary.sets or name == vocabulary.law or base_of(name) in vocabulary.parts
        taken = name.below or special or scope.defines(name) or base_of(name) == vocabulary.draw
        return not taken and base_of(name) in used

    parameters = frozenset(node for node in inside if isinstance(node, Name) and stands_for_any(node))
    if any(isinstance(node, Op) and node.op != "given" for node in inside) and parameters:
        return None  # `x_{t+1} = ...` is a recurrence, which says something.
    return Definition(head, args, body, parameters, scope if local else None)
