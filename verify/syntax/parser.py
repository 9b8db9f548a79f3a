"""Parse the text of a formula, with its macros already expanded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from verify.errors import InputError
from verify.syntax.binding import depth
from verify.syntax.items import MAX_DEPTH, MAX_LENGTH, Item, Unreadable, has, split
from verify.syntax.layout import Statement, is_logical, statements, trimmed
from verify.syntax.operands import Reader
from verify.syntax.scanner import scan
from verify.syntax.tree import Chain, Link, Name, Node, Op, Side

_TOO_DEEP = f"more than {MAX_DEPTH} operators stand one inside another"


def parse_formula(text: str, is_function: Callable[[Name], bool]) -> tuple[Chain, ...]:
    """The chains of a formula. Never raises: a side that cannot be read has no tree, and says why.

    A name before parentheses is applied to them if `is_function` says so, and else multiplies them.
    """
    reader = Reader(is_function)
    try:
        return tuple(_chain(reader, statement) for statement in _statements(text))
    except Unreadable as error:
        # Whatever relations it holds were not found, and must not pass unnoticed.
        side = Side(None, 0, len(text), error.problem, error.at)
        return (Chain((side, side), (Link("=", error.at),)),)


def parse_expression(text: str, is_function: Callable[[Name], bool]) -> Node:
    """A formula as one tree, in which a chain is the `and` of its links."""
    reader = Reader(is_function)
    try:
        trees: list[Node] = []
        for statement in _statements(text):
            tree = _tree(reader, _without_repeated_links(statement.items), 0)
            for keyword, condition in reversed(statement.conditions):
                tree = Op("forall" if keyword == "forall" else "implies", (_tree(reader, condition, 0), tree))
            trees.append(tree)
        if not trees:
            raise Unreadable("it is empty", 0)
    except Unreadable as error:
        shown = text if len(text) <= 200 else text[:200] + "..."
        raise InputError(f"cannot read `{shown}` at character {error.at + 1}: {error.problem}") from None
    return trees[0] if len(trees) == 1 else Op("and", tuple(trees))


def _statements(text: str) -> list[Statement]:
    if len(text) > MAX_LENGTH:
        raise Unreadable(f"the formula is longer than {MAX_LENGTH} characters", 0)
    try:
        return statements(scan(text))
    except RecursionError:
        raise Unreadable(_TOO_DEEP, 0) from None


def _without_repeated_links(items: list[Item]) -> list[Item]:
    """A relation that ends one row and begins the next counts once."""
    repeated = {
        first
        for first, row, second in zip(items, items[1:], items[2:], strict=False)
        if row.kind == "row" and first.kind == second.kind == "relation" and first.text == second.text
    }
    return [item for item in items if item not in repeated] if repeated else items


def _chain(reader: Reader, statement: Statement) -> Chain:
    items = _without_repeated_links(statement.items)
    if has(items[:1], "exists"):
        kind = ""
    elif has(items, "implies"):
        kind = "implies"
    else:
        mapping = has(items, "colon") and any(item.kind == "relation" and item.text == "to" for item in items)
        kind = "" if mapping or is_logical(items) else "relation"
    links = [item for item in items if item.kind == kind]
    places = [links[0].start if links else 0, *(link.end for link in links)]
    sides = [_side(reader, side, at) for side, at in zip(split(items, kind), places, strict=True)]
    for index, link in enumerate(links):
        if link.scripted:
            side = sides[index + 1]
            sides[index + 1] = Side(None, side.start, side.end, "a relation has a script", link.start)
    conditions = tuple(replace(_side(reader, items, 0), role=role) for role, items in statement.conditions)
    return Chain(tuple(sides), tuple(Link(link.text, link.start) for link in links), conditions)


def _side(reader: Reader, items: list[Item], at: int) -> Side:
    items = trimmed(items)
    if not items:
        return Side(None, at, at, "a relation has nothing on this side", at)
    start, end = items[0].start, items[-1].end
    try:
        return Side(_tree(reader, items, at), start, end)
    except Unreadable as error:
        return Side(None, start, end, error.problem, error.at)


def _tree(reader: Reader, items: list[Item], at: int) -> Node:
    try:
        tree = reader.read(items, at)
    except RecursionError:
        raise Unreadable(_TOO_DEEP, items[0].start) from None
    if items[-1].end - items[0].start > MAX_DEPTH and depth(tree) > MAX_DEPTH:
        raise Unreadable(_TOO_DEEP, items[0].start)
    return tree
