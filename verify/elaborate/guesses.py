"""Notation with a likely reading and another one. Only the lines of a proof get the likely one.

A line of a proof is only a means to its claim, so no reading of it can make a false claim pass.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from verify.elaborate.points import as_argument
from verify.elaborate.values import Truth, Value
from verify.logic.terms import free_symbols
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def ambiguous(trees: Iterable[Node]) -> set[Node]:
    nodes = (node for tree in trees for node in walk(tree) if isinstance(node, Op))
    return {node for node in nodes if node.op in ("outside", "extended") or is_choice(node)}


def is_choice(node: Node) -> bool:
    r"""`x = \arg\min ...` says that `x` is a minimiser, and perhaps that there is no other."""
    match node:
        case Op("=" | ":=" | "gets", (Name() | Call(), Big("argmin" | "argmax"))):
            return True
    return False


def is_in_proof(scope: Scope, node: Node) -> bool:
    return bool(found := scope.vocabulary.only_in_proof) and scope.indexed(node) in found


def guessed(scope: Scope, value: Value, reading: str) -> Value:
    """The value, with the reading shown. No step that has its symbols is refuted."""
    scope.vocabulary.note(f"in the proof, {reading}")
    for symbol in free_symbols(value.term if isinstance(value, Truth) else as_argument(value)):
        if symbol.sort != "size":
            scope.vocabulary.doubts.setdefault(symbol, f"it is a guess that {reading}")
    return value
