"""A grid file, and the cells that it stands for."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated, Any, TypeVar

from msgspec import Meta

from adversaries.model.instance import MAX_HORIZON, MAX_RESOURCES, Variant, check_parameters
from adversaries.model.rationals import exact, show
from adversaries.search.problem import Goal
from verify.data_files import DataFile
from verify.errors import InputError, brief
from verify.schemas import Table, check_format, convert

FORMAT = 1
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
    path: Path
    paper: Path | None
    spec: Path | None


Item = TypeVar("Item")
Axis = Annotated[list[Item], Meta(min_length=1)]


class GridFile(Table, frozen=True):
    """A sweep's grid. Each axis is one value or a list, and the cells are all their combinations."""

    guarantee: Axis[Goal]
    horizon: Axis[Annotated[int, Meta(ge=1, le=MAX_HORIZON, description="The number of rounds, T.")]]
    resources: Axis[Annotated[int, Meta(ge=1, le=MAX_RESOURCES, description="The number of resources, m.")]]
    rho: Annotated[Axis[Fraction], Meta(description="The budget of a round, strictly between 0 and 1.")]
    beta: Annotated[Axis[Fraction], Meta(description="What the void action replenishes, from 0 to 1.")]
    eta: Annotated[Axis[str | float], Meta(description="A learning rate, known-beta or unknown-beta.")] = []
    variant: Axis[Variant] = []
    seed: Axis[Annotated[int, Meta(ge=0)]] = []
    evaluations: Axis[Annotated[int, Meta(ge=1)]] = []
    seconds: Axis[Fraction] = []
    paper: Annotated[str | None, Meta(description="Relative to this file. Default: the bundled paper.")] = (
        None
    )
    spec: str | None = None
    format: int = FORMAT


_OTHER_NAMES = {
    "t": "horizon",
    "m": "resources",
    "tuning": "eta",
    "unknown_beta": "eta",
    "budget": "evaluations",
}


def load(path: Path) -> Grid:
    """Read a grid file."""
    file = DataFile.read_toml(path)
    check_format(file, FORMAT)
    given = convert(file, GridFile, number=exact, other_names=_OTHER_NAMES)

    def checked(key: str, read: Callable[[Any], Item]) -> list[Item]:
        try:
            return [read(value) for value in getattr(given, key)]
        except InputError as error:
            raise file.error((key,), error.cause) from None

    listed: list[list[Any]] = [
        [goal.value for goal in given.guarantee],
        given.horizon,
        given.resources,
        checked("rho", partial(_parameter, "rho")),
        checked("beta", partial(_parameter, "beta")),
        checked("eta", _eta) or [TUNINGS[0]],
        checked("variant", lambda name: Variant.named(name).value) or [Variant.PAPER.value],
        given.seed or [0],
        given.evaluations or [None if given.seconds else DEFAULT_EVALUATIONS],
        checked("seconds", _seconds) or [None],
    ]
    axes = [list(dict.fromkeys(values)) for values in listed]
    if (size := math.prod(map(len, axes))) > MAX_CELLS:
        raise file.error((), f"the grid has {size:,} cells, past the limit of {MAX_CELLS:,}")
    paper, spec = (None if name is None else path.parent / name for name in (given.paper, given.spec))
    return Grid(tuple(Cell(*values) for values in product(*axes)), path, paper, spec)


def _parameter(key: str, value: Fraction) -> Fraction:
    check_parameters(**{"rho": Fraction(1, 2), key: value})
    return value


def _eta(value: str | float) -> Fraction | str:
    if isinstance(value, str) and value[:1].isalpha():
        if value not in TUNINGS:
            raise InputError(f"eta must be a number, {' or '.join(TUNINGS)}, not {brief(value)}")
        return value
    return _parameter("eta", exact(value, "eta"))


def _seconds(value: Fraction) -> Fraction:
    if not 0 < value < 10**9:
        raise InputError(f"seconds must be positive and below 1e9, not {show(value)}")
    return value
