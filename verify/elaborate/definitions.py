"""Definitions: abbreviations that are expanded where they are used, and so can assume nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from verify.elaborate.customs import gradient_of
from verify.elaborate.findings import Key
from verify.elaborate.spreading import spread
from verify.elaborate.values import Element, Meaningless, Scalar, Value, Vector, is_integer
from verify.elaborate.vocabulary import base_of, bound_key
from verify.logic.printing import tex
from verify.logic.terms import TRUE, Named, Ref, Term, conjunction, free_symbols, fresh
from verify.syntax.binding import free_names, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import INFINITIES, Big, Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

#: A subscript or an argument as written, or the value that stands in its place.
Index: TypeAlias = Node | Value
_COORDINATE = Ref(fresh("i"))


@dataclass(eq=False)
class Definition:
    head: Name
    args: tuple[Node, ...]
    body: Node | Callable[[Scope], Value]
    #: The names on the left that stand for any value. All else there must be written the same way.
    parameters: frozenset[Name]
    #: Where the body is read. None is the paper's global scope, in which definitions see each other.
    scope: Scope | None = None
    #: It says nothing where one of these conditions on its parameters fails.
    ranges: tuple[Node, ...] = ()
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
        self, scope: Scope, indexes: tuple[Index, ...], args: tuple[Index, ...]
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
        if not all(self._stands_for_itself(scope, key) for key in self.loose.intersection(scope.bound)):
            raise Meaningless(f"{to_tex(self.head)} depends on a variable that is bound where it is used")
        return {bound_key(name): scope.operand(use) for name, use in pairs}

    def _stands_for_itself(self, scope: Scope, key: Key) -> bool:
        """Is the variable bound to the free symbol of its name, as where `g(x) := ...` is used at `x`?"""
        bound, free = scope.bound[key], (self.scope or scope.home).value(Name(key[0]))
        if isinstance(bound, Vector) and isinstance(free, Vector):
            return bound.at(_COORDINATE) == free.at(_COORDINATE)
        return isinstance(bound, Scalar | Element) and bound == free

    def _pair(self, scope: Scope, pattern: Node, use: Index, pairs: list[tuple[Name, Index]]) -> bool:
        if isinstance(pattern, Name) and pattern in self.parameters:
            pairs.append((pattern, use))
            return True
        if isinstance(pattern, Name) and isinstance(use, Name) and pattern.text == use.text:
            below: tuple[Index, ...] = use.below
            if base_of(use) in scope.vocabulary.parts and len(below) < len(pattern.below):
                below = (scope.draw_number(), *below)
            elif bound_key(use) in scope.bound:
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

    def applies(self, at: Scope, values: dict[Key, Value]) -> Term:
        """The condition under which it defines the symbol for these values."""
        if not self.ranges:
            return TRUE
        return conjunction(*map((self.scope or at.home).binding(values).condition, self.ranges))

    def expand(self, at: Scope, values: dict[Key, Value]) -> Value:
        if self._value is not None:
            return self._value
        if self._open:
            raise Meaningless(f"{to_tex(self.head)} is defined in terms of itself")
        self._open, pending = True, len(at.extrema or ())
        try:
            scope = replace((self.scope or at.home).binding(values), extrema=at.extrema)
            value = self.body(scope) if callable(self.body) else scope.defined(self.head, self.body)
        finally:
            self._open = False
        if not values and pending == len(at.extrema or ()):
            self._value = value = (
                Scalar(Named(to_tex(self.head), value.term)) if isinstance(value, Scalar) else value
            )
        elif isinstance(value, Scalar) and pending == len(at.extrema or ()) and (name := self._name(values)):
            value = Scalar(Named(name, value.term))
        return value

    def _name(self, values: dict[Key, Value]) -> str:
        """How a term of a defined sequence is written, such as a potential in round t + 1; else empty."""
        given = [values.get(bound_key(name)) if isinstance(name, Name) else None for name in self.head.below]
        indexes = [value.term for value in given if isinstance(value, Scalar) and is_integer(value.term)]
        is_bound = any(symbol.serial for index in indexes for symbol in free_symbols(index))
        if self.args or callable(self.body) or len(indexes) < len(given) or is_bound:
            return ""
        return f"{to_tex(replace(self.head, below=()))}_{{{', '.join(map(tex, indexes))}}}"


def left_side(node: Node) -> tuple[Name, tuple[Node, ...]] | None:
    """The name and arguments that a formula with this left side would define."""
    return (
        (node.head, node.args) if isinstance(node, Call) else (node, ()) if isinstance(node, Name) else None
    )


def definition(
    scope: Scope, left: Node, body: Node, *, local: bool, ranges: Sequence[Node] = ()
) -> Definition | None:
    """The definition `left := body`, where the `ranges` hold. None if it is no mere abbreviation."""
    left, body = scope.indexed(left), scope.indexed(body)
    if (parts := left_side(left)) is None or _is_choice(scope, body):
        return None
    head, args = parts
    inside = [node for part in (*head.below, *args) for node in walk(part)]
    conditions = tuple(spread(condition) for condition in ranges if not isinstance(condition, Name))
    used = {base_of(node) for tree in (body, *ranges) for node in walk(tree) if isinstance(node, Name)}
    used |= {text.removeprefix(r"\nabla ") for text in used}
    parameters = frozenset(n for n in inside if isinstance(n, Name) and _stands_for_any(scope, n, used))
    if any(isinstance(node, Op) and node.op != "given" for node in inside) and parameters:
        return None  # `x_{t+1} = ...` is a recurrence, which says something.
    if gradient_of(head) and args and parameters.isdisjoint(args):
        return None  # The gradient at one point has a meaning already, so this says something too.
    return Definition(head, args, body, parameters, scope if local else None, conditions)


def _stands_for_any(scope: Scope, name: Name, used: set[str]) -> bool:
    vocabulary = scope.vocabulary
    if (symbol := vocabulary.find(name)) is not None:
        return symbol in vocabulary.variables and not name.below
    special = name in vocabulary.sets or name == vocabulary.law or base_of(name) in vocabulary.parts
    taken = name.below or special or scope.defines(name) or base_of(name) == vocabulary.draw
    return not taken and base_of(name) in used


def _is_choice(scope: Scope, body: Node) -> bool:
    """Is it something that no term denotes, so that only a relation can speak of it?"""
    if body in INFINITIES or getattr(body, "op", "") in ("order", "lim", "int"):
        return True
    if not isinstance(body, Big) or body.op in ("sum", "prod") or not scope.vocabulary.kinds:
        return False
    try:
        scope.value(body)
    except Meaningless:
        return True
    return body.op.startswith("arg") and scope.vocabulary.open
