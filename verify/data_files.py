"""Specs, grids and instances: their text, their data, and where in the text a value stands."""

from __future__ import annotations

import bisect
import contextlib
import json
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, TypeAlias

from verify.errors import InputError, Place, brief
from verify.files import parse_toml, read_text
from verify.limits import MAX_SOURCE_BYTES

#: The keys and positions that lead to a value, such as `("requests", 3, "reward")`.
Route: TypeAlias = tuple[str | int, ...]

_STATEMENT = re.compile(r"""(?m)^[ \t]*(?:\[[^,\n]*\][ \t]*(?:#|$)|[\w"'][^=\n]*=)""")


@dataclass(frozen=True)
class DataFile:
    """A parsed file, kept with its text so that any error can name a line and a column."""

    path: Path
    text: str
    data: Any
    syntax: Literal["toml", "json"]

    @classmethod
    def read_toml(cls, path: Path) -> DataFile:
        text = read_text(path, limit=MAX_SOURCE_BYTES)
        return cls(path, text, parse_toml(text, path), "toml")

    @classmethod
    def parse_json(cls, text: str, path: Path) -> DataFile:
        """Numbers stay exact: a whole one such as 1e6 becomes a float, and 0.1 a `Decimal`."""
        return cls(path, text, _parse_json(text, path), "json")

    def error(self, route: Route, cause: str) -> InputError:
        return InputError(cause, self.place(route))

    def place(self, route: Route) -> Place:
        """Where the value stands (in TOML, its key). Just the file, if the value is not in the text."""
        offset = None
        if route and _holds(self.data, route):
            offset = (_toml_offset if self.syntax == "toml" else _json_offset)(self.text, route)
        if offset is None:
            return Place(str(self.path))
        line_start = self.text.rfind("\n", 0, offset)
        return Place(str(self.path), self.text.count("\n", 0, offset) + 1, offset - line_start)


def _holds(data: Any, route: Route) -> bool:
    try:
        for step in route:
            data = data[step] if isinstance(data, list | dict) or step else data  # A lone value is item 0.
    except (LookupError, TypeError):
        return False
    return True


def _toml_offset(text: str, route: Route) -> int | None:
    """tomllib keeps no places, so bisect for the first statement after which the value exists."""
    import tomllib

    starts = [found.start() for found in _STATEMENT.finditer(text)]

    def exists_after(index: int) -> bool:
        for end in (*starts[index + 1 :], len(text)):
            with contextlib.suppress(ValueError):  # The cut lies inside a value of several lines.
                return _holds(tomllib.loads(text[:end]), route)
        return True

    if (index := bisect.bisect_left(range(len(starts)), True, key=exists_after)) == len(starts):
        return None
    key = next(step for step in reversed(route) if isinstance(step, str))
    found = re.compile(rf"""(?<![\w\\-]){re.escape(key)}(?=["']?[ \t]*[=\].])""").search(text, starts[index])
    return found.start() if found else starts[index]


def _json_offset(text: str, route: Route) -> int:
    skip, separators = json.JSONDecoder().raw_decode, re.compile(r"[^\s,:]")

    def next_value(position: int) -> int:
        found = separators.search(text, position)
        return found.start() if found else position

    at = next_value(0)
    for step in route:
        at = next_value(at + 1)
        if isinstance(step, int):
            for _ in range(step):
                at = next_value(skip(text, at)[1])
            continue
        while True:
            key, end = skip(text, at)
            at = next_value(end)
            if key == step:
                break
            at = next_value(skip(text, at)[1])
    return at


def _parse_json(text: str, path: Path) -> Any:
    try:
        return json.loads(text, parse_float=_exact_number, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = Place(str(path), error.lineno, error.colno)
        raise InputError(f"not valid JSON: {_syntax_cause(text, error)}", place) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", Place(str(path))) from None
    except InputError as error:
        raise InputError(error.cause, Place(str(path))) from None
    except (ValueError, ArithmeticError):
        raise InputError("the JSON holds a number with too many digits", Place(str(path))) from None


def _syntax_cause(text: str, error: json.JSONDecodeError) -> str:
    cause = error.msg[:1].lower() + error.msg[1:]
    if not text.strip():
        return "the file is empty"
    if text[error.pos : error.pos + 1] in tuple("“”‘’'"):
        return f"{cause}; use straight double quotes"
    if text.startswith(("//", "/*", "#", "```"), error.pos):
        return "JSON has no comments or fences; remove this line"
    if text[: error.pos].rstrip().endswith(",") and text.startswith(("]", "}"), error.pos):
        return "remove the comma before this bracket"
    return cause


def _exact_number(text: str) -> float | Decimal:
    number = Decimal(text)
    is_whole = number.adjusted() < 15 and number == number.to_integral_value()
    return float(number) if is_whole else number


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data and data[key] != value:
            raise InputError(f"the key {brief(key)} appears twice in one object, with different values")
        data[key] = value
    return data
