"""Parse the text of a formula, with its macros already expanded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from verify.errors import InputError
from verify.syntax.binding import bound_names, depth, free_names, quantified
from verify.syntax.cursor import Brace
from verify.syntax.items import MAX_DEPTH, MAX_LENGTH, Item, Unreadable, has, split
from verify.syntax.layout import LEFT_OUT, Statement, statements
from verify.syntax.lists import is_logical, trimmed
from verify.syntax.operands import Reader, as_subject
from verify.syntax.runs import run_in
from verify.syntax.scanner import scan
from verify.syntax.tree import ANY, DOTS, OPERATORS, Chain, Link, Name, Node, Op, Side

_SEVERAL = "several relations stand at one brace"
_TOO_DEEP = f"more than {MAX_DEPTH} operators stand one inside another"


def parse_formula(text: str, is_function: Callable[[Name], bool]) -> tuple[Chain, ...]:
    """The chains of a formula. Never raises: a side that cannot be read has no tree, and says why.

    A name before parentheses is applied to them if `is_function` says so, and else multiplies them.
    """
    readings = _readings(text)
    for answers, chains in readings:
        if all(is_function(name) == answer for name, answer in answers.items()):
            return chains
    asked: dict[Name, bool] = {}
    chains = _parse(text, Reader(lambda name: asked.setdefault(name, is_function(name))))
    readings.append((asked, chains))
    return chains


@lru_cache(maxsize=4096)
def _readings(text: str) -> list[tuple[dict[Name, bool], tuple[Chain, ...]]]:
    """The readings of a text so far, each with what it took to be functions. A paper repeats its formulas."""
    return []


def _parse(text: str, reader: Reader) -> tuple[Chain, ...]:
    try:
        found = _statements(text)
        braces = (_brace_chain(reader, brace, found) for brace in scan(text).braces)
        return (*(_chain(reader, statement) for statement in found), *filter(None, braces))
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
            conditions = [(role, _tree(reader, items, 0)) for role, items in statement.conditions]
            trees.append(quantified(tree, conditions))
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
        return statements(scan(text).items)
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
    if links and sides[0].tree is not None:
        sides[0] = replace(sides[0], tree=as_subject(sides[0].tree, trimmed(split(items, kind)[0]), links[0]))
    for index, link in enumerate(links):
        if link.scripted:
            side = sides[index + 1]
            sides[index + 1] = Side(None, side.start, side.end, "a relation has a script", link.start)
    conditions = tuple(replace(_side(reader, items, 0), role=role) for role, items in statement.conditions)
    joints = tuple(Link(OPERATORS[link.text], link.start) for link in links)
    return _across_dots(Chain(tuple(sides), joints, conditions, statement.aside))


def _across_dots(chain: Chain) -> Chain:
    r"""`a \le q b \le \dots \le c` links `q b` to `c`. The members of a sequence are left as a run."""
    trees = [side.tree or ANY for side in chain.sides]
    if DOTS not in trees[1:-1] or run_in(trees):
        return chain
    at = trees.index(DOTS, 1)
    before, dots, links = trees[at - 1], chain.sides[at], chain.links[at - 1 : at + 1]
    orders = {link.op for link in links} - {"="}
    if len(orders) > 1 or not orders <= {"<=", ">="} or (isinstance(before, Name) and before.below):
        return chain
    return Chain(
        chain.sides[:at] + chain.sides[at + 1 :],
        (*chain.links[: at - 1], Link(min(orders, default="="), links[1].at), *chain.links[at + 1 :]),
        (*chain.conditions, Side(None, dots.start, dots.end, LEFT_OUT, dots.start, "words")),
        chain.aside,
    )


def _brace_chain(reader: Reader, brace: Brace, found: list[Statement]) -> Chain | None:
    """The relation at a brace, under the conditions of its row and the ranges of the sums around it."""
    label = trimmed(brace.label)
    if not has(label, "relation") or not (said := statements(label)):
        return None
    leans = said[0].items[:1] and said[0].items[0].kind == "relation"
    host = next(
        (each for each in reversed(found) if each.items and each.items[0].start <= brace.start), found[0]
    )
    items = [*brace.content, *said[0].items] if leans else said[0].items
    chain = _chain(reader, Statement(items, host.conditions + said[0].conditions, aside=True))
    if len(said) > 1:
        return replace(chain, sides=tuple(Side(None, s.start, s.end, _SEVERAL, s.start) for s in chain.sides))
    names = {name for side in chain.sides if side.tree for name in free_names(side.tree)}
    ranges = [
        side for item in _operators_before(host.items, brace.start) for side in _range(reader, item, names)
    ]
    first, *middle, last = chain.sides if len(chain.sides) > 1 else (*chain.sides, *chain.sides)
    sides = (replace(first, start=brace.start), *middle, replace(last, end=brace.end))[: len(chain.sides)]
    return replace(chain, sides=sides, conditions=(*ranges, *chain.conditions))


def _operators_before(items: list[Item], at: int) -> list[Item]:
    """The big operators of the side that holds an offset, up to there."""
    found: list[Item] = []
    for item in items:
        if item.start <= at < item.end:
            return found + [big for part in item.parts for big in _operators_before(part, at)]
        if item.start > at:
            break
        found = [] if item.kind in ("relation", "sign") else [*found, item] if item.kind == "big" else found
    return found


def _range(reader: Reader, item: Item, names: set[Name]) -> list[Side]:
    try:
        below = reader.conditions(item.below or [], item.start) if item.below else ()
        above = reader.read(item.above, item.start) if item.above else None
    except Unreadable as error:
        return [Side(None, item.start, item.end, error.problem, error.at, "forall")]
    if names.isdisjoint(bound_names(below)):
        return []
    match below:
        case (Op("=", (index, first)), *rest) if above is not None:
            below = (Op("in", (index, Op("set", (first, DOTS, above)))), *rest)
    return [
        Side(part, item.start, item.end, role="where" if place else "forall")
        for place, part in enumerate(below)
    ]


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
