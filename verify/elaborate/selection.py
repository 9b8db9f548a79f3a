"""Symbols that an assumption ties to the outcome without being an equation for them.

"Let $k$ be such that $X_k \\ge 0$" may make k random, and so may "let $X \\le c \\le X + 1$" for c.
A limit on one side only, as in $|X| \\le B$, is a constant by custom.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, TypeAlias

from verify.elaborate.customs import ROUND_LETTER
from verify.syntax.binding import free_names, walk
from verify.syntax.tree import Name, Node, Op

#: An assumed relation, with its free symbols.
Relation: TypeAlias = tuple[Op, frozenset[Name]]
#: Whether a formula has a value that depends on the outcome.
Varies: TypeAlias = Callable[[Node], bool]
#: Whether a relation limits a symbol from below (1) or from above (-1).
Side: TypeAlias = Literal[1, -1]


def picked_indexes(relations: Sequence[Relation], varies: Varies) -> Iterator[Name]:
    """The indexes of random members. A round is fixed by custom, unless its member is compared with others."""
    for relation, free in relations:
        members = (name for name in outside_averages(relation) if varies(name))
        for member in members:
            indexes = (index for index in member.below if isinstance(index, Name) and index in free)
            yield from (i for i in indexes if i.text != ROUND_LETTER or _has_rival(relation, member, i))


def enclosed(relations: Sequence[Relation], varies: Varies) -> set[Name]:
    """The symbols that random quantities limit on both sides, directly or through other symbols."""
    limited: set[tuple[Name, Side]] = set()
    orders = [(list(_sides(relation)), relation, free) for relation, free in relations]
    while True:
        known = len(limited)
        for sides, relation, free in orders:
            for name, side in sides:
                through = any(
                    (other, side) in limited for other, own in sides if own != side and other != name
                )
                if name in free and (through or varies(relation)):
                    limited.add((name, side))
        if len(limited) == known:
            return {name for name, side in limited if side == 1 and (name, -1) in limited}


def _sides(relation: Op) -> Iterator[tuple[Name, Side]]:
    match relation:
        case Op("<" | "<=", (smaller, larger)) | Op(">" | ">=", (larger, smaller)):
            yield from _signed(smaller, -1)
            yield from _signed(larger, 1)
        case Op("in", (member, _)):
            yield from _both_ways(member)


def _signed(node: Node, side: Side) -> Iterator[tuple[Name, Side]]:
    """The plain symbols of one side of an inequality. Factors are taken to be positive."""
    other: Side = -1 if side == 1 else 1
    match node:
        case Name(_, ()):
            yield node, side
        case Op("neg", (inner,)):
            yield from _signed(inner, other)
        case Op("div", (top, bottom)):
            yield from _signed(top, side)
            yield from _signed(bottom, other)
        case Op("abs" | "pow", (Op("add", parts), *_)) if any(_is_negated(part) for part in parts):
            yield from _both_ways(node.args[0])
        case Op(op, parts) if not is_average(node) and op != "norm":
            for part in parts:
                yield from _signed(part, side)


def _both_ways(node: Node) -> Iterator[tuple[Name, Side]]:
    yield from _signed(node, 1)
    yield from _signed(node, -1)


def _is_negated(node: Node) -> bool:
    return isinstance(node, Op) and node.op == "neg"


def _has_rival(relation: Node, member: Name, index: Name) -> bool:
    """Does the relation have a member of the same sequence at an unrelated index?"""
    others = (name for name in walk(relation) if isinstance(name, Name) and name.text == member.text)
    return any(name.below and index not in free_names(name) for name in others)


def is_average(node: Node) -> bool:
    return isinstance(node, Op) and node.op in ("expect", "prob")


def outside_averages(node: Node) -> Iterator[Name]:
    """The symbols that the value varies with. An expectation varies with none, unless it is conditional."""
    if not isinstance(node, Op):
        yield from free_names(node)
        return
    conditional = bool(node.args) and isinstance(node.args[0], Op) and node.args[0].op == "given"
    for part in node.args if conditional or not is_average(node) else ():
        yield from outside_averages(part)
