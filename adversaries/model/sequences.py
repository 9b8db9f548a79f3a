"""Sequences of request indices, with nested repeats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby, repeat

from adversaries.model.rationals import brief
from verify.errors import InputError

MAX_HORIZON = 10**10
MAX_NESTING = 50


@dataclass(frozen=True, slots=True, init=False)
class Repeat:
    """A part of the sequence played `times` times over."""

    times: int
    sequence: tuple[Item, ...]

    def __init__(self, times: int, sequence: Iterable[Item]) -> None:
        object.__setattr__(self, "times", times)
        object.__setattr__(self, "sequence", tuple(sequence))


Item = int | Repeat


def length(sequence: Iterable[Item]) -> int:
    """The number of rounds in a sequence, without expanding it."""
    return sum(item.times * length(item.sequence) if isinstance(item, Repeat) else 1 for item in sequence)


def expand(sequence: Iterable[Item]) -> Iterator[int]:
    """The request index of each round, lazily."""
    return chain.from_iterable(map(_expand_item, sequence))


def _expand_item(item: Item) -> Iterable[int]:
    if not isinstance(item, Repeat):
        return (item,)
    size = length(item.sequence)
    if not size or not item.times:
        return ()
    if size <= 4096:
        return chain.from_iterable(repeat(tuple(expand(item.sequence)), item.times))
    return chain.from_iterable(map(expand, repeat(item.sequence, item.times)))


def compress(rounds: Iterable[int]) -> tuple[Item, ...]:
    """A sequence that expands to `rounds`, with runs of one request folded into repeats."""
    items: list[Item] = []
    for index, run in groupby(rounds):
        times = sum(1 for _ in run)
        items += [Repeat(times, [int(index)])] if times > 3 else [int(index)] * times
    return tuple(items)


def check_sequence(sequence: Iterable[Item], requests: int, where: str, depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(f"the sequence nests repeats more than {MAX_NESTING} deep")
    for position, item in enumerate(sequence):
        if isinstance(item, Repeat):
            if type(item.times) is not int or not 0 <= item.times <= MAX_HORIZON:
                raise InputError(
                    f"{where}[{position}]: repeat must be a whole number from 0 to the horizon limit of "
                    f"{MAX_HORIZON:,}, not {brief(item.times)}"
                )
            check_sequence(item.sequence, requests, f"{where}[{position}].sequence", depth + 1)
        elif type(item) is not int or not 0 <= item < requests:
            raise InputError(
                f"{where}[{position}]: {brief(item)} is not a request index from 0 to {requests - 1}"
            )
