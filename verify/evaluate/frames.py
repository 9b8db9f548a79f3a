"""What compiled terms run in: the values of one outcome, and what the outcomes of a world share."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from verify.evaluate.failures import Exhausted, Undefined
from verify.evaluate.reals import Number
from verify.logic.terms import Symbol

#: Values by `key(symbol)`, beside the entries below. Strings look up much faster than symbols do.
Frame: TypeAlias = dict[str, Any]
Code: TypeAlias = Callable[[Frame], Any]
MEMO, SCOPE, DRAWS = "memo", "scope", "draws"


def key(symbol: Symbol) -> str:
    return sys.intern(f"{symbol.serial} {symbol.sort} {symbol.chance} {symbol.name}")


class Point(tuple[Number, ...]):
    """A vector as one value: an argument of a function, or the value of a variable of the sort `vector`."""

    def __call__(self, coordinate: int) -> Number:
        if not 1 <= coordinate <= len(self):
            raise Undefined(f"a vector has no coordinate {coordinate}")
        return self[coordinate - 1]


class Meter:
    """Counts work, so that a search ends at the same point on every machine."""

    def __init__(self, allowance: float = math.inf) -> None:
        self.left = allowance

    def spend(self, work: int) -> None:
        if work > self.left:
            raise Exhausted
        self.left -= work


@dataclass
class Scope:
    """What the outcomes of a world share."""

    #: The values of an element variable.
    elements: Sequence[int]
    #: The values of an unlimited variable that only numbers requests; empty if they are not known.
    requests: Sequence[int]
    #: Each value of one fresh draw, as its probability and the index that numbers it.
    fresh: Sequence[tuple[Number, int]]
    meter: Meter
    #: Each outcome with its probability; empty for a world that has no distribution.
    outcomes: list[tuple[Number, Frame]] = field(default_factory=list)
    memo: dict[Any, Any] = field(default_factory=dict)


@contextmanager
def bound(frame: Frame, values: Frame) -> Iterator[Frame]:
    """The frame with further values, for a while."""
    before = {name: frame[name] for name in values if name in frame}
    frame.update(values)
    try:
        yield frame
    finally:
        for name in values:
            del frame[name]
        frame.update(before)
