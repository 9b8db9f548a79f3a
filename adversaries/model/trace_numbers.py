"""Reads the numbers in a trace exactly: plain decimals a column at a time, and other spellings one by one."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from adversaries.model import integers
from adversaries.model.integers import Indices, Integers
from adversaries.model.rationals import exact
from adversaries.model.scaled import common_denominator
from adversaries.model.trace_rows import Cells, Header
from verify.errors import InputError, Place, brief

_WIDEST = 26  # Longer cells are read one by one.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*")
_SAMPLE = 2**20  # How much of a file is searched for its decimal mark.


@dataclass(frozen=True, slots=True)
class Column:
    """The numbers `values / denominator`."""

    values: Integers
    denominator: int

    def over(self, denominator: int) -> Integers:
        """The numerators over a multiple of the denominator."""
        return integers.times(self.values, denominator // self.denominator)

    def at(self, row: int) -> Fraction:
        return Fraction(int(self.values[row]), self.denominator)


def joined(parts: Sequence[Column], *, holding: Fraction = Fraction(0)) -> Column:
    """The parts end to end, over a denominator that also suits `holding`."""
    denominator = common_denominator([holding, *(Fraction(1, part.denominator) for part in parts)])
    return Column(np.concatenate([part.over(denominator) for part in parts]), denominator)


def read_column(
    cells: Cells, lines: Indices, file: str, read: Callable[[str], Fraction], marks: str
) -> Column:
    """`read` takes each cell that is no plain decimal with one of `marks` as its decimal mark."""
    digits, places, is_plain = _plain_decimals(cells, marks)
    others: dict[str, Fraction] = {}
    texts = [cells.text(row) for row in np.flatnonzero(~is_plain).tolist()]
    for text, line in zip(texts, lines[~is_plain].tolist(), strict=True):
        try:
            others[text] = others[text] if text in others else read(text)
        except InputError as error:
            raise InputError(error.cause, Place(file, line)) from None
    most = int(places.max())
    denominator = common_denominator([Fraction(1, 10**most), *others.values()])
    factors = integers.from_list([denominator // 10**place for place in range(most + 1)])
    kind = np.int64 if factors.dtype != object else object
    if kind is not object and np.abs(digits * factors[places].astype(float)).max() > 2.0**62:
        kind = object
    values = digits.astype(kind) * factors.astype(kind)[places]
    if texts:
        rest = integers.from_list([int(others[text] * denominator) for text in texts])
        values = values.astype(np.result_type(values, rest))
        values[~is_plain] = rest
    return Column(integers.narrowed(values), denominator)


def _plain_decimals(cells: Cells, marks: str) -> tuple[Indices, Indices, NDArray[np.bool_]]:
    """For each cell such as -12.50: its digits as a number, its decimal places, and True."""
    widths = cells.ends - cells.starts
    digits, places = np.zeros(len(widths), np.int64), np.zeros(len(widths), np.int8)
    digit_count, mark_count = np.zeros_like(places), np.zeros_like(places)
    fits = np.ones(len(widths), bool)
    for position in range(min(int(widths.max()), _WIDEST)):
        byte = cells.byte(position)
        is_digit = (digit := byte - np.uint8(ord("0"))) < 10
        if position > 17:
            fits &= ~is_digit | (digits < 10**17)
        digits = np.where(is_digit, digits * 10 + digit, digits)
        digit_count += is_digit
        places += is_digit & (mark_count > 0)
        for mark in marks:
            mark_count += byte == ord(mark)
    is_negative = cells.byte(0) == ord("-")
    is_plain = (
        fits & (digit_count > 0) & (mark_count <= 1) & (digit_count + mark_count + is_negative == widths)
    )
    digits = np.where(is_negative, -digits, digits)
    return np.where(is_plain, digits, 0), np.where(is_plain, places, 0).astype(np.int64), is_plain


def round_number(cell: str) -> Fraction:
    """Rounds are whole, so 1,000 and 1 000 have one reading; 1.000 has two."""
    if grouped := _GROUPED.fullmatch(cell):
        if grouped[1] == "." and cell.count(".") == 1 and cell.endswith(".000"):
            raise InputError(f"the round {cell} could be {cell[:-4]} or {cell[:-4]}000; write it plainly")
        return exact(re.sub(r"\D", "", cell))
    try:
        if (number := exact(cell.replace(",", "."))).denominator == 1:
            return number
    except InputError:
        pass
    raise InputError(f"the round must be a whole number, not {brief(cell)}")


class Spelling:
    """How one file writes its rewards and its consumption.

    In the model's units values lie in [-1, 1], so a comma in one can only be a decimal comma. In a trace's
    own units 1,234 has two readings, and the file's other numbers must show which mark is the decimal one.
    """

    def __init__(self, text: str, header: Header, *, own_units: bool) -> None:
        self.own_units = own_units
        sample = text[header.body : header.body + _SAMPLE] if own_units else ""
        #: The marks that the file shows to be decimal.
        self.shown = "".join(mark for mark in ".," if _shows_decimal(sample, mark, header.delimiter))
        #: The marks that are decimal wherever they stand.
        self.marks = {"": ".", ".,": ""}.get(self.shown, self.shown) if own_units else ".,"

    def value(self, name: str, cell: str) -> Fraction:
        if not cell:
            raise InputError(f"the column {brief(name)} is empty")
        bare = re.sub(r"\s*[$€£¥]\s*", "", cell, count=1).removesuffix("%").rstrip()
        if accounted := re.fullmatch(r"\((\d.*)\)|(\d.*)-", bare):  # How ledgers write a negative amount.
            bare = f"-{accounted[1] or accounted[2]}"
        plain = (self._ungrouped(bare) if self.own_units else bare).replace(",", ".")
        try:
            return exact(plain) / 100 if cell.endswith("%") else exact(plain)
        except InputError:
            if name.casefold() == "reward" or re.search(r"\d", cell):
                return exact(cell, f"the column {brief(name)}")
            raise InputError(
                f"the column {brief(name)} holds {brief(cell)}, not a number; every column beside round, "
                "action and reward is a resource, so remove it if it is not one"
            ) from None

    def _ungrouped(self, cell: str) -> str:
        """The number without the marks between its thousands."""
        grouped = _GROUPED.match(cell.lstrip("+-\N{MINUS SIGN}"))
        if not grouped or not re.fullmatch(r"(?:[.,]\d+)?", rest := grouped.string[grouped.end() :]):
            return cell
        if (mark := grouped[1]) in ".," and not rest and cell.count(mark) == 1:
            if mark in self.marks:
                return cell
            if len(self.shown) != 1:
                readings = f"{cell.replace(mark, '.')} or {cell.replace(mark, '')}"
                raise InputError(f"the number {cell} could be {readings}; write numbers as in 1234.5")
        return cell if rest.startswith(mark) else cell.replace(mark, "")


def _shows_decimal(sample: str, mark: str, delimiter: str) -> bool:
    """Whether some cell is a number in which `mark` cannot stand between thousands."""
    edge = '"' if mark == delimiter else re.escape(delimiter) + '"\n'
    other, mark = re.escape(".,".replace(mark, "")), re.escape(mark)
    forms = rf"(?:0|\d{{4,}}|\d+(?:{other}\d{{3}})+){mark}\d+|\d+{mark}(?:\d\d?|\d{{4,}})"
    if other == re.escape(delimiter):
        forms = rf"(?:0|\d{{4,}}){mark}\d+|\d+{mark}(?:\d\d?|\d{{4,}})"
    return bool(
        re.search(rf"[{edge}][ $€£¥+\-\N{{MINUS SIGN}}]*(?:{forms})[ $€£¥%]*[{edge}]", f"\n{sample}\n")
    )
