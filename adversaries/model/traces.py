"""Traces: a CSV table with one row an action, held as arrays so that every round may be different."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from adversaries.model import integers, units
from adversaries.model.instance import Instance, check_parameters, compress
from adversaries.model.integers import Indices, Integers
from adversaries.model.menus import Menus
from adversaries.model.rationals import show
from adversaries.model.trace_numbers import Column, Spelling, joined, read_column, round_number
from adversaries.model.trace_rows import Block, Header, blocks, find_header
from adversaries.model.units import Units
from verify.errors import InputError, Place

_LARGEST = Fraction(10**100)  # So that every figure fits in a float.
_OWN_UNITS = "; for a trace in its own units give --budgets, or --rescale with --rho"


@dataclass(frozen=True, slots=True, eq=False)
class Trace:
    """An input inside the model: round t shows `menus[order[t]]`. `units` is None if the file was too."""

    menus: Menus
    order: Indices
    rho: Fraction
    beta: Fraction
    names: tuple[str, ...]
    units: Units | None

    @property
    def horizon(self) -> int:
        return len(self.order)

    @property
    def resources(self) -> int:
        return len(self.names)

    def instance(self, eta: Fraction) -> Instance:
        """The same input with an object for each action, which takes some twenty times the memory."""
        return Instance(
            rho=self.rho,
            beta=self.beta,
            eta=eta,
            requests=self.menus.requests(),
            sequence=compress(self.order.tolist()),
            extra={"resources": list(self.names)},
        )


@dataclass(frozen=True, slots=True)
class Supply:
    """What there is of the resources: `rho` of each a round, or `budgets` in all.

    With `own_units`, these and `beta` are in the trace's units, and a `beta` of None stands for what the
    void rows show.
    """

    rho: Fraction | None = None
    budgets: Sequence[Fraction] | None = None
    beta: Fraction | None = None
    own_units: bool = False

    def check(self, header: Header) -> None:
        if not self.own_units:
            if self.rho is None or self.beta is None:
                cause = "a trace holds no parameters: give --rho and --beta, or --budgets"
                raise InputError(cause, Place(header.file))
            try:
                check_parameters(rho=self.rho, beta=self.beta)
            except InputError as error:
                raise InputError(error.cause + _OWN_UNITS) from None
        elif self.budgets is None and self.rho is None:
            raise InputError("--rescale needs --budgets, or --rho for a round's budget in the trace's units")
        elif self.budgets is not None and len(self.budgets) != len(header.resources):
            names = ", ".join(header.names[column] for column in header.resources)
            cause = f"--budgets needs one number for each resource ({names}), and has {len(self.budgets)}"
            hint = "; every column beside round, action and reward is a resource"
            raise InputError(cause + hint, Place(header.file, header.line))
        elif min(self.budgets or [self.rho or Fraction(0)]) <= 0 or (self.beta or 0) < 0:
            raise InputError("each budget must be positive, and beta must not be negative")


def parse(
    text: str, path: Path, supply: Supply, progress: Callable[[float], None] = lambda share: None
) -> Trace:
    """The trace in the text of the file `path`. Rounds are played in the order of their numbers."""
    header = find_header(text, str(path))
    supply.check(header)
    spelling = Spelling(text, header, own_units=supply.own_units)
    parts = []
    for block in blocks(text, header):
        parts.append(_read_block(block, header, spelling))
        progress(block.reached / len(text))
    if not parts:
        raise InputError("there is no row below the header", Place(header.file, header.line))
    beta = supply.beta or Fraction(0)
    rows = _Rows.join(parts, beta)
    _check_ranges(rows, header, own_units=supply.own_units)
    starts, positions = _arrange(rows, header)
    _check_voids(rows, header, beta)
    reward = _spread(rows.values.pop(0), positions, int(starts[-1]), Fraction(0))
    usage = [_spread(rows.values.pop(0), positions, int(starts[-1]), -beta) for _ in header.resources]
    del rows, positions
    return _in_model(starts, reward, usage, supply, tuple(header.names[k] for k in header.resources))


@dataclass(frozen=True, slots=True)
class _Rows:
    """Rows as they stand in the file. `values` holds the rewards, and then each resource's consumption."""

    lines: Integers
    rounds: Integers
    is_void: NDArray[np.bool_]
    values: list[Column]

    @classmethod
    def join(cls, parts: list[_Rows], beta: Fraction) -> _Rows:
        """Empties `parts` on the way, so that no column is held twice."""
        values = [joined([part.values.pop(0) for part in parts], holding=beta) for _ in parts[0].values[:]]
        arrays = zip(*((part.lines, part.rounds, part.is_void) for part in parts), strict=True)
        lines, rounds, is_void = map(np.concatenate, arrays)
        parts.clear()
        return cls(lines, rounds, is_void, values)

    def refuse(self, faulty: NDArray[np.bool_], header: Header, cause: Callable[[int], str]) -> None:
        if faulty.any():
            row = int(faulty.argmax())
            raise InputError(cause(row), Place(header.file, int(self.lines[row])))


def _read_block(block: Block, header: Header, spelling: Spelling) -> _Rows:
    def read(column: int, one: Callable[[str], Fraction], marks: str) -> Column:
        return read_column(block.columns[column], block.lines, header.file, one, marks)

    rounds = read(header.round, round_number, "").values
    numeric = (header.reward, *header.resources)
    values = [read(k, partial(spelling.value, header.names[k]), spelling.marks) for k in numeric]
    return _Rows(integers.narrowed(block.lines), rounds, _void_rows(block, header), values)


def _void_rows(block: Block, header: Header) -> NDArray[np.bool_]:
    names = block.columns[header.action]
    is_void = np.ones(len(block.lines), bool)
    for position, letter in enumerate(b"void"):
        is_void &= (names.byte(position) | 0x20) == letter  # The bit that tells a from A.
    first = names.byte(0)
    may_be_padded = (first <= ord(" ")) | (first > ord("~")) | (is_void & (names.byte(4) > 0))
    for row in np.flatnonzero(may_be_padded).tolist():
        if not (name := names.text(row)):
            cause = "the action has no name, so it is not known whether it is void"
            raise InputError(cause, Place(header.file, int(block.lines[row])))
        is_void[row] = name.casefold() == "void"
    return is_void


def _check_ranges(rows: _Rows, header: Header, *, own_units: bool) -> None:
    reward, *usage = rows.values
    rows.refuse(reward.values < 0, header, lambda row: f"the reward {show(reward.at(row))} is negative")
    if own_units:
        return
    _check_at_most_one(rows, header, reward, "the reward {} is outside [0, 1]")
    for column, k in zip(usage, header.resources, strict=True):
        _check_at_most_one(
            rows, header, column, f"the consumption {{}} of {header.names[k]} is outside [-1, 1]"
        )


def _check_at_most_one(rows: _Rows, header: Header, column: Column, cause: str) -> None:
    outside = abs(column.values) > column.denominator
    rows.refuse(outside, header, lambda row: cause.replace("{}", show(column.at(row)), 1) + _OWN_UNITS)


def _check_voids(rows: _Rows, header: Header, beta: Fraction) -> None:
    reward, *usage = rows.values

    def check_replenishes(column: Column, name: str) -> None:
        rows.refuse(
            rows.is_void & (column.values > int(-beta * column.denominator)),
            header,
            lambda row: (
                f"the void action replenishes too little: it consumes {show(column.at(row))} of "
                f"{name}, and beta = {show(beta)} allows at most {show(-beta)}"
            ),
        )

    pays = rows.is_void & (reward.values != 0)
    rows.refuse(pays, header, lambda row: f"the void action must have reward 0, not {show(reward.at(row))}")
    for column, k in zip(usage, header.resources, strict=True):
        check_replenishes(column, header.names[k])


def _arrange(rows: _Rows, header: Header) -> tuple[Indices, Integers]:
    """Where each round's menu starts, and where each row goes. The first place of a menu is the void's."""
    is_sorted = bool((rows.rounds[1:] >= rows.rounds[:-1]).all())
    order = slice(None) if is_sorted else np.argsort(rows.rounds, kind="stable")
    rounds, is_void = rows.rounds[order], rows.is_void[order]
    opens = np.concatenate([[True], rounds[1:] != rounds[:-1]])
    menu = np.cumsum(opens, dtype=np.int32) - 1
    voids = np.flatnonzero(is_void)
    if len(repeats := voids[1:][menu[voids[1:]] == menu[voids[:-1]]]):
        second = np.isin(rows.lines, rows.lines[order][repeats])
        rows.refuse(second, header, lambda row: f"round {rows.rounds[row]} has a second void row")
    # Before an action stand the void actions of all menus up to its own, and all the earlier actions.
    places = np.cumsum(~is_void, dtype=np.int32) + menu
    starts = np.append(places[opens] - ~is_void[opens], places[-1] + 1).astype(np.int64)
    places[voids] = starts[menu[voids]]
    positions = np.empty_like(places)
    positions[order] = places
    return starts, positions


def _spread(column: Column, positions: Integers, size: int, default: Fraction) -> Column:
    """The column in the order of the menus, with `default` for the void actions that the file leaves out."""
    filling = int(default * column.denominator)
    values = np.full(size, filling, integers.type_for(max(abs(filling), integers.magnitude(column.values))))
    values[positions] = column.values
    return Column(values, column.denominator)


def _in_model(
    starts: Indices, reward: Column, usage: list[Column], supply: Supply, names: tuple[str, ...]
) -> Trace:
    def largest(column: Column) -> Fraction:
        return Fraction(integers.magnitude(column.values), column.denominator)

    horizon, rho, scales = len(starts) - 1, supply.rho or Fraction(0), Units.of_model(len(usage))
    if supply.own_units:
        budgets = supply.budgets or [rho * horizon] * len(usage)
        rho, scales = units.fit(largest(reward), list(map(largest, usage)), budgets, horizon)
        if not all(1 / _LARGEST < size < _LARGEST for size in (rho, scales.reward, *scales.resources)):
            raise InputError("the amounts and the budgets must be of sizes between 1e-100 and 1e100")
    steps = tuple(1 / (c.denominator * unit) for c, unit in zip(usage, scales.resources, strict=True))
    columns = tuple(column.values for column in usage)
    if supply.beta is None:
        beta = min(-int(c[starts[:-1]].max()) * step for c, step in zip(columns, steps, strict=True))
    else:
        beta = supply.beta / max(scales.resources)
    menus, order = Menus(
        starts, reward.values, columns, int(reward.denominator * scales.reward), steps
    ).distinct()
    return Trace(menus, order, rho, beta, names, scales if supply.own_units else None)
