"""A sequence with nested repeats as a flat schedule, whose size does not depend on the horizon."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from adversaries.model.instance import Item, Repeat

PLAY, LOOP = 0, 1


@dataclass(frozen=True, slots=True)
class Schedule:
    """Each row of `steps` is one of:

    - `(PLAY, start, end, times)`: play `indices[start:end]`, `times` times over;
    - `(LOOP, start, 0, times)`: go back to row `start` until the rows between have run `times` times.
    """

    steps: NDArray[np.int64]
    indices: NDArray[np.int64]
    horizon: int


def assemble(sequence: Iterable[Item] | NDArray[np.integer]) -> Schedule:
    """The schedule for nested repeats, or for a plain array of request indices."""
    if isinstance(sequence, np.ndarray):
        flat = np.ascontiguousarray(sequence, dtype=np.int64).ravel()
        return Schedule(np.array([[PLAY, 0, len(flat), 1]], dtype=np.int64), flat, len(flat))
    steps: list[tuple[int, int, int, int]] = []
    indices: list[int] = []

    def emit(items: Iterable[Item]) -> int:
        rounds = 0
        for repeats, group in groupby(items, key=lambda item: isinstance(item, Repeat)):
            if repeats:
                rounds += sum(emit_repeat(item) for item in group if isinstance(item, Repeat))
            else:
                start = len(indices)
                indices.extend(item for item in group if not isinstance(item, Repeat))
                steps.append((PLAY, start, len(indices), 1))
                rounds += len(indices) - start
        return rounds

    def emit_repeat(item: Repeat) -> int:
        first = len(steps)
        rounds = item.times * emit(item.sequence) if item.times > 0 else 0
        if len(steps) == first + 1:
            _, start, end, times = steps[first]
            steps[first] = (PLAY, start, end, times * item.times)
        elif rounds and item.times > 1:
            steps.append((LOOP, first, 0, item.times))
        return rounds

    horizon = emit(sequence)
    return Schedule(
        np.array(steps, dtype=np.int64).reshape(-1, 4), np.array(indices, dtype=np.int64), horizon
    )
