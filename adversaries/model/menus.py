"""Requests as columns of whole numbers, the form in which a million distinct ones fit in memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from adversaries.model import integers
from adversaries.model.instance import Action, Request
from adversaries.model.integers import Floats, Indices, Integers
from adversaries.model.scaled import scale

_PART = 2**14  # Menus that are worked on at once.


@dataclass(frozen=True, slots=True, eq=False)
class Menus:
    """Menu r holds the actions `starts[r]` to `starts[r + 1] - 1`, the first of which is void.

    Action j pays `rewards[j] / reward_unit`, and consumes `columns[i][j] * steps[i]` of resource i.
    """

    starts: Indices
    rewards: Integers
    columns: tuple[Integers, ...]
    reward_unit: int
    steps: tuple[Fraction, ...]

    @classmethod
    def of(cls, requests: Sequence[Request]) -> Menus:
        whole = scale(requests, Fraction(0))
        rows = [used for menu in whole.consumptions for used in menu]
        return cls(
            starts=_starts(np.array([len(request) for request in requests])),
            rewards=integers.from_list([reward for menu in whole.rewards for reward in menu]),
            columns=tuple(integers.from_list(list(column)) for column in zip(*rows, strict=True)),
            reward_unit=whole.reward_unit,
            steps=(Fraction(1, whole.unit),) * len(rows[0]),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> Indices:
        return np.diff(self.starts)

    def requests(self) -> list[Request]:
        rows = zip(self.rewards.tolist(), *(column.tolist() for column in self.columns), strict=True)
        actions = [
            Action(
                Fraction(paid, self.reward_unit), [n * step for n, step in zip(used, self.steps, strict=True)]
            )
            for paid, *used in rows
        ]
        return [
            tuple(actions[start : start + size]) for start, size in zip(self.starts, self.sizes, strict=False)
        ]

    def actions_of(self, chosen: Indices) -> Indices:
        """The indices of all actions of the chosen menus, in their order."""
        first = self.starts[chosen]
        sizes = self.starts[chosen + 1] - first
        starts = _starts(sizes)
        return np.repeat(first - starts[:-1], sizes) + np.arange(starts[-1])

    def select(self, chosen: Indices) -> Menus:
        return self._with(_starts(self.starts[chosen + 1] - self.starts[chosen]), self.actions_of(chosen))

    def parts(self) -> Iterator[tuple[slice, slice, Menus]]:
        """A few thousand menus at a time: their indices, those of their actions, and the menus."""
        for which in integers.chunks(len(self), _PART):
            starts = self.starts[which.start : which.stop + 1]
            actions = slice(int(starts[0]), int(starts[-1]))
            yield which, actions, self._with(starts - starts[0], actions)

    def highest(self, values: Integers) -> Integers:
        """For each menu, the highest of its actions' values."""
        return np.maximum.reduceat(values, self.starts[:-1])

    def totals(self, values: Integers) -> Integers:
        """For each menu, the sum of its actions' values."""
        return np.add.reduceat(values, self.starts[:-1])

    def spread(self, values: Integers) -> Integers:
        """For each action, its menu's value."""
        return np.repeat(values, self.sizes)

    def in_floats(self) -> tuple[Floats, Floats]:
        """The rewards, and a row of consumption for each resource."""
        pairs = zip(self.columns, self.steps, strict=True)
        usage = [integers.divided(column, step.denominator, step.numerator) for column, step in pairs]
        return integers.divided(self.rewards, self.reward_unit), np.array(usage)

    def distinct(self) -> tuple[Menus, Indices]:
        """Each different menu once, in the order of first appearance, and the index there of each menu."""
        digests = np.concatenate([part._digests() for _, _, part in self.parts()])
        _, first, inverse = np.unique(digests, return_index=True, return_inverse=True)
        model = first[inverse]
        if len(first) == len(self) or not all(
            part._equals(self.select(model[which])) for which, _, part in self.parts()
        ):
            return self, np.arange(len(self))
        first.sort()
        return self.select(first), np.searchsorted(first, model)

    def _with(self, starts: Indices, actions: Indices | slice) -> Menus:
        columns = tuple(column[actions] for column in self.columns)
        return replace(self, starts=starts, rewards=self.rewards[actions], columns=columns)

    def _digests(self) -> Integers:
        """A hash of each menu. Overflow is intended."""
        mixed = (np.arange(len(self.rewards)) - self.spread(self.starts[:-1]) + 1).astype(np.uint64)
        for column in (self.rewards, *self.columns):
            low_bits = column % (2**61 - 1) if column.dtype == object else column
            mixed = (mixed * np.uint64(0x9E3779B97F4A7C15)) + low_bits.astype(np.uint64)
            mixed *= np.uint64(0xBF58476D1CE4E5B9)
            mixed ^= mixed >> np.uint64(29)
        return self.totals(mixed)

    def _equals(self, other: Menus) -> bool:
        ours, theirs = ((menus.starts, menus.rewards, *menus.columns) for menus in (self, other))
        return all(map(np.array_equal, ours, theirs))


def _starts(sizes: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
