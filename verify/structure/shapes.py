"""Shapes: patterns by which a spec names formulas, so that it survives edits to their constants."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from verify.syntax.binding import children
from verify.syntax.tree import Big, Call, Name, Node, Op

ANYTHING = Name("?")
#: Whether a name of a shape, subscripts aside, may stand for a name of the paper.
SameName: TypeAlias = Callable[[Name, Name], bool]


def outline(node: Node) -> object:
    """What two trees must share at the top to match. Strict and weak relations are alike."""
    if isinstance(node, Op | Big):
        return type(node), {":=": "=", "<": "<=", ">": ">="}.get(node.op, node.op)
    return type(node) if isinstance(node, Call | Name) else node


def _same_text(ours: Name, theirs: Name) -> bool:
    return ours.text == theirs.text


def matches(shape: Node, node: Node, same: SameName = _same_text) -> bool:
    """Equality, except that `?` matches any tree, and strict and weak relations match each other."""
    if shape == ANYTHING:
        return True
    if outline(shape) != outline(node):
        return False
    if isinstance(shape, Name) and isinstance(node, Name) and not same(shape, node):
        return False
    if isinstance(shape, Big) and isinstance(node, Big) and (shape.below, shape.above) == ((ANYTHING,), None):
        return matches(shape.body, node.body, same)
    ours, theirs = children(shape), children(node)
    return len(ours) == len(theirs) and all(matches(a, b, same) for a, b in zip(ours, theirs, strict=True))
