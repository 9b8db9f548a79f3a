"""The effort that a search may spend, in seconds or in evaluations, and its sharing among engines."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from verify.errors import InputError

Progress = Callable[[float, str], None]

DEFAULT_SECONDS = 10.0
EVALUATIONS_PER_SECOND = 1000
"""A nominal speed, for an engine that must decide in advance whether a job fits in its seconds."""


@dataclass
class Allowance:
    """Runs out with whichever limit comes first.

    Time counts from the first evaluation of each part, so loading and compiling cost no engine its turn.
    With no limit in seconds nothing here reads differently from one run to the next.
    """

    seconds: float = math.inf
    evaluations: float = math.inf
    progress: Progress | None = None
    name: str = ""
    whole: Allowance | None = None
    spent: float = 0
    elapsed: float = 0.0
    _last: float | None = field(default=None, repr=False)

    @classmethod
    def of(
        cls, seconds: float | None, evaluations: int | None, progress: Progress | None = None
    ) -> Allowance:
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"seconds must be a positive number, not {seconds}")
        if evaluations is not None and evaluations < 1:
            raise InputError(f"evaluations must be at least 1, not {evaluations}")
        if seconds is None and evaluations is None:
            seconds = DEFAULT_SECONDS
        return cls(float(seconds or math.inf), evaluations or math.inf, progress)

    @property
    def used(self) -> float:
        """The share that is gone."""
        if self.seconds <= 0 or self.evaluations <= 0:
            return 1.0
        return max(self.elapsed / self.seconds, self.spent / self.evaluations)

    @property
    def exhausted(self) -> bool:
        return self.used >= 1

    @property
    def room(self) -> float:
        """About how many evaluations are left."""
        return max(
            0, min(self.evaluations - self.spent, (self.seconds - self.elapsed) * EVALUATIONS_PER_SECOND)
        )

    def part(self, share: float, name: str | None = None) -> Allowance:
        """A share of what is left. What the part does not spend stays here."""
        seconds, evaluations = self.seconds - self.elapsed, self.evaluations - self.spent
        return Allowance(share * seconds, share * evaluations, name=name or self.name, whole=self)

    def spend(self, evaluations: float = 1) -> None:
        """Record finished evaluations, and the time since the previous ones."""
        now = time.monotonic()
        seconds = 0.0 if self._last is None else now - self._last
        self._last = now
        level: Allowance | None = self
        while level:
            level.spent += evaluations
            level.elapsed += seconds
            if level.progress:
                level.progress(min(level.used, 1.0), self.name)
            level = level.whole
