"""The table of textbook facts. Trusted: a proof may cite any entry, at any values of its variables.

Each module holds one family. An entry is a `Schema`, written as a function of its variables that returns
the assumptions and the conclusion. An entry is true wherever its assumptions are, whatever value is given to
a division by 0 or to a root or logarithm outside its domain.
"""

from __future__ import annotations

from verify.kernel.textbook import (
    constants,
    convexity,
    entropy,
    exponentials,
    jensen,
    norms,
    optimality,
    powers,
    probability,
    series,
    sets,
    smoothness,
    sums,
)
from verify.kernel.textbook.schema import Entry, Schema

_FAMILIES = (
    constants,
    convexity,
    entropy,
    exponentials,
    jensen,
    norms,
    optimality,
    powers,
    probability,
    series,
    sets,
    smoothness,
    sums,
)
ENTRIES: dict[str, Entry] = {entry.name: entry for family in _FAMILIES for entry in family.table.entries}

__all__ = ["ENTRIES", "Schema", "lookup"]


def lookup(name: str) -> Schema | None:
    """The entry of this name. `ln 3/2` and `exp -2` name the rational bounds on those numbers."""
    return ENTRIES[name].schema() if name in ENTRIES else constants.enclosure(name)
