"""Folding a list of request indices into nested repeats."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from adversaries.model.instance import Item, Repeat

LONGEST_PERIOD = 24
PASSES = 3
LEAST_SAVING = 8
"""A repeat takes about as much text as this many plain indices."""


def fold(rounds: NDArray[np.int64]) -> list[Item]:
    """A short sequence that expands to `rounds`. Each pass finds the repeats among those of the last."""
    items: list[Item] = list(range(int(rounds.max(initial=-1)) + 1))
    codes, plain = rounds, len(items)
    for _ in range(PASSES):
        period, times = _best_repeats(codes, np.where(codes < plain, 1, LEAST_SAVING))
        if not times.any():
            break
        known: dict[Item, int] = {}
        folded: list[int] = []
        at = 0
        while at < len(codes):
            if not times[at]:
                folded.append(int(codes[at]))
                at += 1
                continue
            repeat = Repeat(int(times[at]), [items[code] for code in codes[at : at + period[at]]])
            if repeat not in known:
                known[repeat] = len(items)
                items.append(repeat)
            folded.append(known[repeat])
            at += int(period[at] * times[at])
        codes = np.array(folded, dtype=np.int64)
    return [items[code] for code in codes]


def _best_repeats(
    codes: NDArray[np.int64], weights: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each position, the period and count of the repeat starting there that saves most, if any does."""
    size = len(codes)
    best_period, best_times = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    best_saving = np.full(size, LEAST_SAVING - 1)
    for period in range(1, min(LONGEST_PERIOD, size // 2) + 1):
        starts = np.arange(size - period)
        breaks = np.where(codes[:-period] == codes[period:], size - period, starts)
        copies = (np.minimum.accumulate(breaks[::-1])[::-1] - starts) // period
        saving = copies * period * weights[:-period]
        better = np.flatnonzero(saving > best_saving[:-period])
        best_saving[better], best_period[better], best_times[better] = (
            saving[better],
            period,
            copies[better] + 1,
        )
    return best_period, best_times
