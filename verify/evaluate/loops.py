"""Code for the operations that bind a variable."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from gmpy2 import mpq

from verify.evaluate import reals
from verify.evaluate.failures import NoValue, Undecided, Undefined
from verify.evaluate.frames import MEMO, SCOPE, Code, Frame, Point
from verify.evaluate.operations import operation
from verify.evaluate.reals import Number

Domain: TypeAlias = Callable[[Frame], Sequence[int]]

#: The most values that one variable may run through.
MAX_RANGE = 10**7
#: Shorter sums are added up afresh.
_SHORT = 24


def interval(lows: Sequence[Code], highs: Sequence[Code]) -> Domain:
    """The integers from the largest of `lows` to the least of `highs`."""

    low = lows[0] if len(lows) == 1 else operation("max", lows)
    high = highs[0] if len(highs) == 1 else operation("min", highs)

    def values(frame: Frame) -> range:
        first, last = low(frame), high(frame)
        if last - first >= MAX_RANGE:
            raise Undecided(f"a variable runs through more than {MAX_RANGE:,} values")
        return range(first, last + 1)

    return values


@dataclass(frozen=True, slots=True)
class Loop:
    """`body` at each value of the variable `name` in `domain` for which `guard` holds."""

    name: str
    domain: Domain
    guard: Code | None
    body: Code
    #: The work in one pass through the guard and the body.
    cost: int

    def code(self, op: str) -> Code:
        match op:
            case "sum":
                return lambda frame: reals.total(self.values(frame, self.domain(frame)).values())
            case "prod":
                return self.product
            case "norm":
                return self.norm
            case "vector":
                return lambda frame: Point(self.values(frame, self.domain(frame)).values())
            case "function" | "set":
                return lambda frame: self.values(frame, self.domain(frame))
            case "argmax":
                return self.argmax
            case "draw":
                return self.draw
            case "forall" | "exists":
                return lambda frame: self.quantify(frame, op == "exists")
        raise Undecided(f"the operation {op} is unknown")

    def values(self, frame: Frame, points: Sequence[int]) -> dict[int, Any]:
        name, guard, body = self.name, self.guard, self.body
        frame[SCOPE].meter.spend(len(points) * self.cost)
        before, found = frame.get(name), {}
        try:
            for point in points:
                frame[name] = point
                if guard is None or guard(frame):
                    found[point] = body(frame)
        finally:
            frame[name] = before
        return found

    def product(self, frame: Frame) -> Number:
        factors = self.values(frame, self.domain(frame)).values()
        if sum(map(reals.size, factors)) > reals.MAX_POWER_BITS:
            raise Undecided(f"a product has more than {reals.MAX_POWER_BITS:,} binary digits")
        return math.prod(factors)

    def norm(self, frame: Frame) -> Number:
        return reals.power(self.norm_squared(frame), mpq(1, 2))

    def norm_squared(self, frame: Frame) -> Number:
        return reals.total([x * x for x in self.values(frame, self.domain(frame)).values()])

    def argmax(self, frame: Frame) -> int:
        """The first of the largest, as in the implemented algorithm."""
        if not (found := self.values(frame, self.domain(frame))):
            raise Undefined("a maximum or minimum over an empty set")
        return max(found, key=found.__getitem__)

    def draw(self, frame: Frame) -> Number:
        if not (fresh := frame[SCOPE].fresh):
            raise Undecided("an expectation needs a distribution, and this is a single run")
        found = self.values(frame, [index for _, index in fresh])
        return reals.total(found[index] * probability for probability, index in fresh if index in found)

    def quantify(self, frame: Frame, decisive: bool) -> bool:
        """`exists` if `decisive`, else `forall`, in Kleene's logic."""
        name, guard, body = self.name, self.guard, self.body
        points = self.domain(frame)
        frame[SCOPE].meter.spend(len(points) * self.cost)
        before, failure = frame.get(name), None
        try:
            for point in points:
                frame[name] = point
                try:
                    if (guard is None or guard(frame)) and bool(body(frame)) is decisive:
                        return decisive
                except NoValue as error:
                    failure = error
        finally:
            frame[name] = before
        if failure:
            raise failure
        return not decisive

    def running_sum(self, summand: Code) -> Code:
        """A sum whose limits move. Running totals, kept by the label `summand`, make T of them cost O(T)."""

        def run(frame: Frame) -> Number:
            points = self.domain(frame)
            if len(points) > _SHORT and (totals := self._totals(frame, summand(frame), points)):
                return totals[points[-1]] - totals[points[0] - 1]
            return reals.total(self.values(frame, points).values())

        return run

    def _totals(self, frame: Frame, label: Any, points: Sequence[int]) -> dict[int, Number] | None:
        """Totals from some start, covering `points`. None if their terms are irrational."""
        totals: dict[int, Number] | None = frame[MEMO].get(label)
        if totals is None or points[0] - 1 not in totals:
            totals = frame[MEMO][label] = {points[0] - 1: 0}
        missing = range(next(reversed(totals)) + 1, points[-1] + 1)
        terms = self.values(frame, missing)
        if any(type(term) is reals.Real for term in terms.values()):
            return None
        for point in missing:
            totals[point] = totals[point - 1] + terms.get(point, 0)
        return totals
