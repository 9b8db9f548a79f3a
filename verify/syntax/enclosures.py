"""What each kind of bracket means, and the environments that stand inside a formula."""

from __future__ import annotations

from typing import TYPE_CHECKING

from verify.syntax.grammar import joined
from verify.syntax.items import Item, Unreadable, find, has, spelling, split, two_readings
from verify.syntax.lists import trimmed
from verify.syntax.printer import to_tex
from verify.syntax.scripts import indices, with_scripts
from verify.syntax.tree import Big, Name, Node, Op, Operator

if TYPE_CHECKING:
    from verify.syntax.operands import Reader

_UNARY: dict[str, Operator] = {"||": "abs", "‖‖": "norm", "⌊⌋": "floor", "⌈⌉": "ceil"}
_INTERVALS: dict[str, Operator] = {"[]": "closed", "(]": "open-closed", "[)": "closed-open"}


def read_group(reader: Reader, group: Item) -> Node:
    """A group that is nobody's argument, with its scripts."""
    content, at = group.content, group.start
    if group.text == "‖‖" and group.below:
        parts = split(group.below, "comma")
        order = joined("tuple", [Name("*") if spelling(x) == "*" else reader.read(x, at) for x in parts])
        return with_scripts(reader, Op("norm", (reader.read(content, at), order)), group, below=False)
    node = _enclosed(reader, group)
    if group.text == "braces" and isinstance(node, Name) and group.below:
        node = Name(node.text, node.below + indices(reader, group.below))
        return with_scripts(reader, node, group, below=False)
    if isinstance(node, Op) and node.op == "range" and "+" in (spelling(group.below), spelling(group.above)):
        node = node.args[0]
    return with_scripts(reader, node, group)


def _enclosed(reader: Reader, group: Item) -> Node:
    content, at, brackets = group.content, group.start, group.text
    if brackets in ("()", "braces"):
        return reader.argument(content, at)[0] if has(content, "mid") else reader.read(content, at)
    if brackets in _UNARY:
        return Op(_UNARY[brackets], (reader.read(content, at),))
    if brackets == "veil":
        inside = to_tex(reader.read(content, at))
        raise two_readings(f"({inside}), as the braces group it,", f"{inside}, as it is printed", at)
    if brackets == "{}":
        return _set(reader, content, at)
    if brackets == "[]" and len(content) == 1 and content[0].kind == "environment":
        return reader.read(content, at)
    members = tuple(reader.read(part, at) for part in split(content, "comma", "mid"))
    if brackets == "<>":
        if len(members) != 2:
            raise Unreadable("an inner product needs two operands", at)
        return Op("inner", members)
    if has(content, "mid"):
        raise Unreadable("a conditioning bar stands in brackets that follow no function", at)
    return Op(
        _INTERVALS[brackets] if len(members) == 2 else "range" if len(members) == 1 else "list", members
    )


def _set(reader: Reader, content: list[Item], at: int) -> Node:
    if not content:
        return Name(r"\varnothing")
    quantified = content[0].kind in ("exists", "forall")
    if not quantified and (bar := find(content, ("colon", "mid", "subject"))) is not None:
        return Op("such", (reader.read(content[:bar], at), *reader.conditions(content[bar + 1 :], at)))
    return Op("set", (reader.read(content, at),) if has(content, "relation") else reader.each(content, at))


def read_environment(reader: Reader, item: Item) -> Node:
    at = item.start
    if (subject := find(item.content, ("subject",))) is not None:
        optimum = reader.read(trimmed(item.content[:subject]), at)
        if not isinstance(optimum, Big):
            raise Unreadable("constraints follow something that is no maximum or minimum", at)
        rows = [trimmed(row) for row in split(item.content[subject + 1 :], "row")]
        return Op("subject", (optimum, *(reader.read(row, at) for row in rows if row)))
    table = [_cells(row) for row in split(item.content, "row") if row]
    if not table:
        raise Unreadable("the environment is empty", at)
    if item.text == "matrix":
        return Op("matrix", tuple(Op("row", tuple(reader.read(cell, at) for cell in row)) for row in table))
    return Op("cases", tuple(part for row in table for part in _case(reader, row)))


def _cells(row: list[Item]) -> list[list[Item]]:
    cells: list[list[Item]] = []
    for item in row:
        if item.tab or not cells:
            cells.append([])
        cells[-1].append(item)
    return cells


def _case(reader: Reader, cells: list[list[Item]]) -> tuple[Node, Node]:
    row, at = [item for cell in cells for item in cell], cells[0][0].start
    keyword = find(row, ("if", "forall", "otherwise"))
    if keyword is None and len(cells) == 1:
        raise Unreadable("a case has no condition", at)
    value = reader.read(trimmed(cells[0] if keyword is None else row[:keyword]), at)
    if keyword is not None and row[keyword].kind == "otherwise":
        return value, Name(r"\text{otherwise}")
    return value, reader.read(trimmed(row[len(cells[0]) if keyword is None else keyword + 1 :]), at)
