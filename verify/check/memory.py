"""What one check keeps for the next, so that a save under `--watch` repeats only the work that it changes.

Each result is kept under everything that it depends on, so a verdict is the same with or without it. A
remembered proof still goes through the kernel.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from itertools import count
from typing import Any, TypeVar, cast

from verify.kernel.solver import Solver

Result = TypeVar("Result")


class Memory:
    """Holds the solver, and the results that the last two checks used."""

    def __init__(self) -> None:
        self.solver = Solver()
        self._current: dict[Hashable, Any] = {}
        self._previous: dict[Hashable, Any] = {}
        self._numbers = count()

    def start_check(self) -> None:
        self._current, self._previous = {}, self._current

    def recall(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        if key not in self._current:
            self._current[key] = self._previous.pop(key) if key in self._previous else compute()
        return cast(Result, self._current[key])

    def number(self, value: Hashable) -> int:
        """The same number for equal values. A large value is then compared once, not in every key."""
        return self.recall(("number", value), lambda: next(self._numbers))
