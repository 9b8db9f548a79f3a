"""A grid file, and the cells that it stands for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from adversaries.model.instance import Variant, check_parameters, check_size
from adversaries.model.instance_files import check_format
from adversaries.model.rationals import brief, exact, show
from adversaries.search.problem import Goal
from verify.errors import InputError, Place
from verify.files import read_text, read_toml

MAX_CELLS = 100_000
DEFAULT_EVALUATIONS = 2000
TUNINGS = ("known-beta", "unknown-beta")


@dataclass(frozen=True, slots=True)
class Cell:
    """One attack. `eta` is a learning rate, or the name of one of the paper's tunings."""

    guarantee: str
    horizon: int
    resources: int
    rho: Fraction
    beta: Fraction
    eta: Fraction | str
    variant: str
    seed: int
    evaluations: int | None
    seconds: Fraction | None

    @property
    def unknown_beta(self) -> bool:
        return self.eta == TUNINGS[1]

    @property
    def rate(self) -> Fraction | None:
        """The learning rate, unless it is left to the paper."""
        return self.eta if isinstance(self.eta, Fraction) else None

    def to_dict(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in self.__slots__}
        return {key: show(value) if isinstance(value, Fraction) else value for key, value in values.items()}

    def __str__(self) -> str:
        pattern = (
            "{guarantee} T={horizon} m={resources} rho={rho} beta={beta} eta={eta} {variant} seed={seed}"
        )
        return pattern.format_map(self.to_dict())


@dataclass(frozen=True, slots=True)
class Grid:
    """The cells in the order of the axes, and the paper whose bounds they attack (None: the bundled one)."""

    cells: tuple[Cell, ...]
    paper: Path | None
    spec: Path | None


def _whole(key: str, least: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        number = exact(value, key)
        if number.denominator != 1 or number < least:
            raise InputError(f"{key} must be a whole number of at least {least}, not {brief(value)}")
        return int(number)

    return read


def _horizon(value: object) -> int:
    check_size(horizon=(horizon := _whole("horizon", 1)(value)), resources=1)
    return horizon


def _resources(value: object) -> int:
    check_size(horizon=1, resources=(resources := _whole("resources", 1)(value)))
    return resources


def _parameter(key: str) -> Callable[[object], Fraction]:
    def read(value: object) -> Fraction:
        check_parameters(**{"rho": Fraction(1, 2), key: (number := exact(value, key))})
        return number

    return read


def _eta(value: object) -> Fraction | str:
    if isinstance(value, str) and value[:1].isalpha():
        if value not in TUNINGS:
            raise InputError(f"eta must be a number, {' or '.join(TUNINGS)}, not {brief(value)}")
        return value
    return _parameter("eta")(value)


def _seconds(value: object) -> Fraction:
    if not 0 < (seconds := exact(value, "seconds")) < 10**9:
        raise InputError(f"seconds must be positive and below 1e9, not {brief(value)}")
    return seconds


_AXES: dict[str, Callable[[object], Any]] = {
    "guarantee": lambda value: Goal.named(value).value,
    "horizon": _horizon,
    "resources": _resources,
    "rho": _parameter("rho"),
    "beta": _parameter("beta"),
    "eta": _eta,
    "variant": lambda value: Variant.named(value).value,
    "seed": _whole("seed", 0),
    "evaluations": _whole("evaluations", 1),
    "seconds": _seconds,
}
_KEYS = ("format", "paper", "spec", *_AXES)
_OTHER_NAMES = {
    "t": "horizon",
    "m": "resources",
    "tuning": "eta",
    "unknown_beta": "eta",
    "budget": "evaluations",
}


def load(path: Path) -> Grid:
    """Read a grid. Each axis is one value or a list, and the cells are all their combinations."""
    data = read_toml(path)
    defaults = {"eta": TUNINGS[0], "variant": "paper", "seed": 0, "seconds": None}
    defaults["evaluations"] = None if "seconds" in data else DEFAULT_EVALUATIONS
    axes: list[list[Any]] = []
    key, files = "format", []
    try:
        check_format(data)
        for key in data:
            _check_key(key)
        for key, read in _AXES.items():
            if key not in data and key not in defaults:
                raise InputError(f"the key {key} is missing")
            axes.append(_values(key, data[key], read) if key in data else [defaults[key]])
        for key in ("paper", "spec"):
            if not isinstance(data.get(key, ""), str):
                raise InputError(f"{key} must be one path in quotes, not {brief(data[key])}")
            files.append(path.parent / data[key] if key in data else None)
    except InputError as error:
        raise InputError(error.cause, _place_of(key, path)) from None
    if (size := math.prod(map(len, axes))) > MAX_CELLS:
        raise InputError(f"the grid has {size:,} cells, past the limit of {MAX_CELLS:,}", Place(str(path)))
    return Grid(tuple(Cell(*values) for values in product(*axes)), *files)


def _check_key(key: str) -> None:
    if key not in _KEYS:
        lowered = key.lower()
        close = [_OTHER_NAMES[lowered]] if lowered in _OTHER_NAMES else get_close_matches(lowered, _KEYS, 1)
        hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(_KEYS)}"
        raise InputError(f"unknown key {brief(key)}; {hint}")


def _values(key: str, given: object, read: Callable[[object], Any]) -> list[Any]:
    if given == []:
        raise InputError(f"{key} has no value, so the grid would have no cell")
    return list(dict.fromkeys(map(read, given if isinstance(given, list) else [given])))


def _place_of(key: str, path: Path) -> Place:
    text = read_text(path) if path.is_file() else ""
    found = re.search(rf"""(?m)^[ \t\["']*{re.escape(key)}["']?[ \t]*[=\].]""", text)
    return Place(str(path), text.count("\n", 0, found.start()) + 1, 1) if found else Place(str(path))
