"""Splits a trace into its header and blocks of cells, as spreadsheets and people save it."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from adversaries.model.instance import MAX_RESOURCES
from adversaries.model.integers import Indices
from verify.errors import InputError, Place, brief

_DELIMITERS = ",;\t|"
_NAMED = ("round", "action", "reward")
_MAX_TITLE_LINES = 50
_BLOCK_CHARACTERS, _BLOCK_ROWS = 2**20, 2**14
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|N[VB]|[A-Z/0]+[!?]|#+)")
_OPEN_QUOTE = 'a quote opens here and is not closed in this row; close it, and write a quote in a name as ""'


@dataclass(frozen=True, slots=True)
class Header:
    """Which column holds what. The rows start at character `body` of the text, below line `line`."""

    file: str
    line: int
    body: int
    delimiter: str
    names: list[str]
    round: int
    action: int
    reward: int
    resources: list[int]


@dataclass(frozen=True, slots=True)
class Cells:
    """One column of a block: cell k is `data[starts[k]:ends[k]]`, in UTF-8."""

    data: NDArray[np.uint8]
    starts: Indices
    ends: Indices

    def text(self, row: int) -> str:
        return self.data[self.starts[row] : self.ends[row]].tobytes().decode().strip()

    def byte(self, position: int) -> NDArray[np.uint8]:
        """Each cell's byte at a position, or 0 past its end."""
        at = self.starts + position
        return np.where(at < self.ends, self.data.take(at, mode="clip"), 0)


@dataclass(frozen=True, slots=True)
class Block:
    """Some thousand rows: the line of each, the columns, and how far into the text they reach."""

    lines: Indices
    columns: list[Cells]
    reached: int


def find_header(text: str, file: str) -> Header:
    """The first row that names the three fixed columns; it also shows the delimiter."""
    lines = list(islice(_lines(text, 0, len(text)), 2 * _MAX_TITLE_LINES))
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for above, line in enumerate(lines[:_MAX_TITLE_LINES]):
        for delimiter in () if line.startswith("# ") else _DELIMITERS:
            reader = csv.reader(lines[above:], delimiter=delimiter, skipinitialspace=True)
            try:
                names = [" ".join(cell.split()) for cell in next(reader)]
            except csv.Error:
                continue
            missing = [name for name in _NAMED if name not in map(str.casefold, names)]
            if missing:
                nearest = max(nearest, (len(_NAMED) - len(missing), -above - 1, missing))
                continue
            last = above + reader.line_num
            if last > above + 1 and any(name.count(delimiter) >= len(_NAMED) for name in names):
                raise InputError(_OPEN_QUOTE, Place(file, above + 1))
            return _header(names, delimiter, Place(file, last), sum(map(len, lines[:last])))
    found, line_above, missing = nearest
    if found:
        raise InputError(f"the header lacks the column {' and '.join(missing)}", Place(file, -line_above))
    cause = "found no header" if text.strip() else "the file is empty"
    raise InputError(f"{cause}; a trace starts with round,action,reward and a column a resource", Place(file))


def _header(names: list[str], delimiter: str, place: Place, body: int) -> Header:
    keys = [name.casefold() for name in names]
    resources = [column for column, key in enumerate(keys) if key and key not in _NAMED]
    if not 1 <= len(resources) <= MAX_RESOURCES:
        raise InputError(f"the header must name 1 to {MAX_RESOURCES} resources, not {len(resources)}", place)
    for key in filter(None, keys):
        if keys.count(key) > 1:
            raise InputError(f"the header has the column {brief(key)} twice", place)
    round_, action, reward = map(keys.index, _NAMED)
    return Header(place.file, place.line, body, delimiter, names, round_, action, reward, resources)


def blocks(text: str, header: Header) -> Iterator[Block]:
    """The rows below the header, without blank ones, comments and repeats of the header."""
    start, line = header.body, header.line
    if text.find('"', start) >= 0:  # A quoted cell may span lines, so the text cannot be cut at any line.
        yield from _Rows(text, start, len(text), line, header).blocks()
        return
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        if block := _plain_block(text[start:end], line, end, header):
            yield block
        else:
            yield from _Rows(text, start, end, line, header).blocks()
        start, line = end, line + text.count("\n", start, end)


def _plain_block(text: str, above: int, reached: int, header: Header) -> Block | None:
    """The cells, found by numpy, if every line is a full row with nothing that needs care."""
    if "#" in text or not all(header.names[1:]):
        return None
    data = np.frombuffer((text.removesuffix("\n") + "\n").encode(), np.uint8)
    is_line_end = data == ord("\n")
    ends = np.flatnonzero(is_line_end | (data == ord(header.delimiter)))
    rows, width = int(is_line_end.sum()), len(header.names)
    if len(ends) != rows * width or not is_line_end[ends[width - 1 :: width]].all():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    if f"{header.delimiter} " in text:
        while (is_padded := data[starts] == ord(" ")).any():
            starts += is_padded
    columns = [Cells(data, starts[k::width].copy(), ends[k::width].copy()) for k in range(width)]
    first = columns[header.round].byte(0)
    if not ((first >= ord("0")) & (first <= ord("9"))).all():
        return None
    return Block(np.arange(rows) + above + 1, columns, reached)


def _lines(text: str, start: int, end: int) -> Iterator[str]:
    while start < end:
        stop = text.find("\n", start, end) + 1 or end
        yield text[start:stop]
        start = stop


class _Rows:
    """Reads a part of the text with the csv module, which alone would let an open quote swallow rows."""

    def __init__(self, text: str, start: int, end: int, above: int, header: Header) -> None:
        self.header, self.lines = header, _lines(text, start, end)
        self.reached, self.line = start, above
        #: The first line of the row that is being read; 0 between rows.
        self.opened = 0
        # An unnamed first column is the row index that pandas and R write.
        self.unnamed = [column for column, name in enumerate(header.names) if column and not name]

    def blocks(self) -> Iterator[Block]:
        rows = self._rows()
        while batch := list(islice(rows, _BLOCK_ROWS)):
            lines, cells = zip(*batch, strict=True)
            yield Block(
                np.array(lines), [_cells(column) for column in zip(*cells, strict=True)], self.reached
            )

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        header, width = self.header, len(self.header.names)
        try:
            for raw in csv.reader(
                self._without_comments(), delimiter=header.delimiter, skipinitialspace=True
            ):
                if self.line > self.opened and any("\n" in c and header.delimiter in c for c in raw):
                    raise self._error(_OPEN_QUOTE)
                cells = list(map(str.strip, raw)) + [""] * (width - len(raw))
                if any(cells) and not self._is_aside(cells):
                    self._check_width(cells)
                    yield self.opened, cells[:width]
                self.opened = 0
        except csv.Error:
            raise self._error(_OPEN_QUOTE) from None

    def _without_comments(self) -> Iterator[str]:
        for line in self.lines:
            self.line, self.reached = self.line + 1, self.reached + len(line)
            if self.opened or not self._is_comment(line):
                self.opened = self.opened or self.line
                yield line
        if self.opened:
            raise self._error(_OPEN_QUOTE)

    def _is_comment(self, line: str) -> bool:
        """A line that starts with #, unless that is an action's name or a spreadsheet's error."""
        if "#" not in line or not line.lstrip().startswith("#"):
            return False
        cells = [cell.strip(' "\n') for cell in line.split(self.header.delimiter)]
        if len(cells) < len(self.header.names):
            return True
        is_action = self.header.action == 0 and cells[self.header.round][:1].isdigit()
        return not is_action and not (_SPREADSHEET_ERROR.fullmatch(cells[0]) and any(cells[1:]))

    def _is_aside(self, cells: list[str]) -> bool:
        """A repeat of the header, or a comment that a spreadsheet has put in quotes."""
        if cells[self.header.round][:1].isdigit():
            return False
        is_header = [" ".join(cell.split()) for cell in cells[: len(self.header.names)]] == self.header.names
        return is_header or (cells[0].startswith("#") and not any(cells[1:]))

    def _check_width(self, cells: list[str]) -> None:
        if any(cells[len(self.header.names) :]) or (self.unnamed and any(cells[k] for k in self.unnamed)):
            cause = "the row has a value in a column that the header does not name"
            hint = "; decimal commas need quotes, or semicolons between columns"
            raise self._error(cause + hint if self.header.delimiter == "," else cause)

    def _error(self, cause: str) -> InputError:
        return InputError(cause, Place(self.header.file, self.opened))


def _cells(texts: tuple[str, ...]) -> Cells:
    """No text file holds a zero byte, so that can mark the end of each cell."""
    data = np.frombuffer("\0".join([*texts, ""]).encode(), np.uint8)
    ends = np.flatnonzero(data == 0)
    return Cells(data, np.concatenate([[0], ends[:-1] + 1]), ends)
