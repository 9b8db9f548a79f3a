"""The rows and cells of a tabular environment."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from verify.latex.cursor import Cursor
from verify.latex.document import Block
from verify.latex.syntax import Node

_ROW_ENDS = ("\\", "cr", "crcr", "tabularnewline")


def read_rows(table: Node, read_block: Callable[[Node], Block]) -> tuple[tuple[Block, ...], ...]:
    rows: list[tuple[Block, ...]] = []
    #: For each column, a cell from above and the last row that it reaches.
    spanning: dict[int, tuple[Block, int]] = {}
    for cells in _split(table):
        row: list[Block] = []
        for cell in cells:
            block = read_block(cell)
            above, last_row = spanning.get(len(row), (block, -1))
            spanning[len(row)] = (block, len(rows) + _span(cell.children, "multirow") - 1)
            if not block.prose and len(rows) <= last_row:
                block, spanning[len(row)] = above, (above, last_row)
            row += [block] + [Block(cell.end, cell.end, ())] * (_span(cell.children, "multicolumn") - 1)
        if any(block.prose for block in row):
            rows.append(tuple(row))
    return tuple(rows)


def _split(table: Node) -> list[list[Node]]:
    rows: list[list[Node]] = [[]]
    content: list[Node] = []
    start = table.start
    for node in table.children:
        ends_row = node.kind == "command" and node.name in _ROW_ENDS
        if not ends_row and node[:2] != ("mark", "&"):
            content.append(node)
            continue
        rows[-1].append(Node("group", "", start, node.start, content))
        content, start = [], node.end
        if ends_row:
            rows.append([])
    rows[-1].append(Node("group", "", start, table.end, content))
    return rows


def _span(cell: Sequence[Node], command: str) -> int:
    cursor = Cursor(cell)
    for node in cursor:
        if node[:2] == ("command", command):
            cursor.optional()
            count = cursor.group()
            if count and count.children and re.fullmatch(r"\s*[0-9]{1,2}\s*", count.children[0].name):
                return int(count.children[0].name)
    return 1
