"""Exact arithmetic on arrays of whole numbers.

An array has the narrowest type that holds its values, and holds Python's own integers if no type does. numpy
lets integers overflow silently, so products and sums go through these functions.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import mul
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

#: How many entries are worked on at once, so that temporary arrays stay small.
CHUNK = 2**16


def magnitude(values: Integers) -> int:
    """The largest absolute value; 0 of an empty array."""
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def type_for(largest: int) -> Any:
    """The narrowest type for values from `-largest` to `largest`."""
    return next((kind for kind in (np.int16, np.int32, np.int64) if largest <= np.iinfo(kind).max), object)


def narrowed(values: Integers) -> Integers:
    return values.astype(type_for(magnitude(values)), copy=False)


def from_list(values: list[int]) -> Integers:
    return narrowed(np.array(values, dtype=object))


def times(values: Integers, factor: int) -> Integers:
    if factor == 1:
        return values
    kind = type_for(max(magnitude(values), 1) * max(abs(factor), 1))
    return np.asarray(values.astype(kind) * factor)


def dot(left: Integers, right: Integers) -> int:
    fits = magnitude(left) * magnitude(right) * CHUNK < 2**63 and object not in (left.dtype, right.dtype)
    if fits:
        return sum(int(left[part].astype(np.int64) @ right[part]) for part in chunks(len(left)))
    return sum(sum(map(mul, left[part].tolist(), right[part].tolist())) for part in chunks(len(left)))


def running_sums(values: Integers) -> Integers:
    sums: Integers = np.cumsum(values, dtype=np.int64 if magnitude(values) * len(values) < 2**62 else object)
    return sums


def divided(values: Integers, denominator: int, numerator: int = 1) -> Floats:
    """`values * numerator / denominator` in floats, even where each of the three is too large for one."""
    if values.dtype == object:
        return np.asarray(values * numerator / denominator, dtype=np.float64)
    return np.asarray(values * (numerator / denominator), dtype=np.float64)


def chunks(size: int, step: int = CHUNK) -> Iterator[slice]:
    return (slice(start, min(start + step, size)) for start in range(0, size, step))
