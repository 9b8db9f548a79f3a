"""Traces: a CSV table with one row an action, read as spreadsheets and people save it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from adversaries.model.instance import (
    MAX_RESOURCES,
    Action,
    Instance,
    Request,
    check_parameters,
    compress,
    void_action,
)
from adversaries.model.instance_files import Tuning
from adversaries.model.rationals import Numeric, brief, exact
from verify.errors import InputError, Place
from verify.files import read_text

_DELIMITERS = ",;\t|"
_NAMED = ("round", "action", "reward")
_MAX_TITLE_LINES = 50
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \u00a0\u202f])\d{3}(?:\1\d{3})*")


@dataclass(frozen=True, slots=True)
class _Header:
    """Where the table starts, and which column holds what."""

    line: int
    delimiter: str
    names: list[str]
    round: int
    action: int
    reward: int
    resources: list[int]


def load(
    path: Path, *, rho: Numeric, beta: Numeric, eta: Numeric | None = None, tuning: Tuning | None = None
) -> Instance:
    """Read a trace, with `tuning` to supply eta if that is not given. Equal rounds share one request.

    Rounds are played in the order of their numbers. `extra["resources"]` holds the resources' names.
    """
    return parse(read_text(path), path, rho=rho, beta=beta, eta=eta, tuning=tuning)


def parse(
    text: str, path: Path, *, rho: Numeric, beta: Numeric, eta: Numeric | None, tuning: Tuning | None
) -> Instance:
    """`load`, for text that has been read from `path` already."""
    rho, beta = exact(rho, "rho"), exact(beta, "beta")
    check_parameters(rho=rho, beta=beta)
    if eta is None and tuning is None:
        raise InputError("a trace holds no learning rate: give eta")
    header = _find_header(text, str(path))
    requests: dict[Request, int] = {}
    order = [requests.setdefault(menu, len(requests)) for menu in _menus(text, header, beta, str(path))]
    if not order:
        raise InputError("there is no row below the header", Place(str(path), header.line))
    instance = Instance(
        rho=rho,
        beta=beta,
        eta=1 if eta is None else eta,
        requests=requests,
        sequence=compress(order),
        extra={"resources": [header.names[column] for column in header.resources]},
    )
    return instance.with_eta(tuning(instance)) if eta is None and tuning else instance


def _find_header(text: str, file: str) -> _Header:
    """The first line that names the three fixed columns; it also shows the delimiter."""
    nearest: tuple[int, int, list[str]] = (0, 0, [])
    for number, line in enumerate(text.split("\n", _MAX_TITLE_LINES)[:_MAX_TITLE_LINES], 1):
        for delimiter in _DELIMITERS:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error:
                continue
            names = [cell.strip() for cell in cells]
            missing = [name for name in _NAMED if name not in map(str.casefold, names)]
            if not missing:
                return _read_header(names, delimiter, Place(file, number))
            nearest = max(nearest, (len(_NAMED) - len(missing), -number, missing))
    found, line_above, missing = nearest
    if found:
        raise InputError(f"the header lacks the column {' and '.join(missing)}", Place(file, -line_above))
    cause = "found no header" if text.strip() else "the file is empty"
    raise InputError(f"{cause}; a trace starts with round,action,reward and a column a resource", Place(file))


def _read_header(names: list[str], delimiter: str, place: Place) -> _Header:
    keys = [name.casefold() for name in names]
    resources = [column for column, key in enumerate(keys) if key and key not in _NAMED]
    if not 1 <= len(resources) <= MAX_RESOURCES:
        raise InputError(f"the header must name 1 to {MAX_RESOURCES} resources, not {len(resources)}", place)
    for key in filter(None, keys):
        if keys.count(key) > 1:
            raise InputError(f"the header has the column {brief(key)} twice", place)
    round_, action, reward = map(keys.index, _NAMED)
    return _Header(place.line, delimiter, names, round_, action, reward, resources)


def _rows(text: str, header: _Header, file: str) -> Iterator[tuple[Place, list[str]]]:
    """The rows below the header, without blank ones, comments and repeats of the header."""
    body = "".join(text.split("\n", header.line)[header.line :])
    reader = csv.reader(io.StringIO(body), delimiter=header.delimiter, skipinitialspace=True)
    width, line = len(header.names), header.line + 1
    # An unnamed first column is the row index that pandas and R write.
    unnamed = [column for column, name in enumerate(header.names) if column and not name]
    try:
        for raw in reader:
            place, line = Place(file, line), header.line + reader.line_num + 1
            cells = [cell.strip() for cell in raw] + [""] * (width - len(raw))
            comment = cells[0].startswith("#") and not any(cells[1:])
            if not any(cells) or comment or cells[:width] == header.names:
                continue
            if any(cells[width:]) or any(cells[column] for column in unnamed):
                hint = "; decimal commas need quotes, or semicolons between columns"
                cause = "the row has a value in a column that the header does not name"
                raise InputError(cause + hint * (header.delimiter == ","), place)
            yield place, cells
    except csv.Error as error:
        raise InputError(f"not valid CSV, perhaps from an open quote: {error}", Place(file, line)) from None


def _menus(text: str, header: _Header, beta: Fraction, file: str) -> Iterator[Request]:
    voids: dict[int, Action] = {}
    others: dict[int, list[Action]] = {}
    values: dict[str, Fraction] = {}  # Traces repeat their values, and parsing them is most of the work.
    resources = len(header.resources)
    for place, cells in _rows(text, header, file):
        try:
            round_ = _round_number(cells[header.round])
            row = []
            for column in (header.reward, *header.resources):
                if cells[column] not in values:
                    values[cells[column]] = _value(cells[column], header.names[column])
                row.append(values[cells[column]])
            action = Action(row[0], row[1:])
            action.check(resources)
            menu = others.setdefault(round_, [])
            if not cells[header.action]:
                raise InputError("the action has no name, so it is not known whether it is void")
            if cells[header.action].casefold() != "void":
                menu.append(action)
            elif round_ in voids:
                raise InputError(f"round {round_} has a second void row")
            else:
                action.check_void(beta)
                voids[round_] = action
        except InputError as error:
            raise InputError(_name_resource(error.cause, header), place) from None
    default = void_action(beta, resources)
    for round_ in sorted(others):
        yield (voids.get(round_, default), *others[round_])


def _name_resource(cause: str, header: _Header) -> str:
    return re.sub(
        r"(?<= of )resource (\d+)", lambda found: header.names[header.resources[int(found[1]) - 1]], cause
    )


def _round_number(cell: str) -> int:
    """Rounds are whole, so 1,000 and 1 000 have one reading; 1.000 has two."""
    if cell.isascii() and cell.isdigit() and len(cell) < 20:
        return int(cell)
    if grouped := _GROUPED.fullmatch(cell):
        if grouped[1] == "." and cell.count(".") == 1 and cell.endswith(".000"):
            raise InputError(f"the round {cell} could be {cell[:-4]} or {cell[:-4]}000; write it plainly")
        return int(re.sub(r"\D", "", cell))
    try:
        number = exact(cell.replace(",", "."))
        if number.denominator == 1:
            return int(number)
    except InputError:
        pass
    raise InputError(f"the round must be a whole number, not {brief(cell)}")


def _value(cell: str, name: str) -> Fraction:
    """Values lie in [-1, 1], so a comma in one can only be a decimal comma."""
    if not cell:
        raise InputError(f"the column {brief(name)} is empty")
    plain = cell.replace(",", ".").removesuffix("%").rstrip()
    try:
        return exact(plain) / 100 if cell.endswith("%") else exact(plain)
    except InputError:
        if name.casefold() in _NAMED or re.search(r"\d", cell):
            return exact(cell, f"the column {brief(name)}")
        raise InputError(
            f"the column {brief(name)} holds {brief(cell)}, not a number; every column beside round, action "
            "and reward is a resource, so remove it if it is not one"
        ) from None
