"""Finite distributions over requests."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from adversaries.model.instance import Action, Instance, Request
from adversaries.model.rationals import Numeric, exact, show
from verify.errors import InputError

DIGITS = 6
KEY = "distribution"
"""The further key of an instance that gives each of its requests a probability."""


@dataclass(frozen=True, slots=True, init=False)
class Distribution:
    """Each round draws `requests[r]` with probability `probabilities[r]`, independently of the others."""

    requests: tuple[Request, ...]
    probabilities: tuple[Fraction, ...]

    def __init__(self, requests: Iterable[Iterable[Action]], probabilities: Iterable[Numeric]) -> None:
        object.__setattr__(self, "requests", tuple(map(tuple, requests)))
        object.__setattr__(self, "probabilities", tuple(exact(p, "a probability") for p in probabilities))
        if len(self.probabilities) != len(self.requests):
            raise InputError(
                f"{len(self.requests)} requests need as many probabilities, not {len(self.probabilities)}"
            )
        if sum(self.probabilities) != 1 or min(self.probabilities) < 0:
            listed = ", ".join(map(show, self.probabilities))
            raise InputError(f"probabilities must be non-negative and add up to 1, unlike [{listed}]")

    @classmethod
    def of(cls, witness: Instance) -> Distribution:
        """The distribution that a stochastic witness was drawn from."""
        if not isinstance(probabilities := witness.extra.get(KEY), list):
            raise InputError(f'the instance has no list under "{KEY}", so it is not a stochastic witness')
        return cls(witness.requests, probabilities)

    def extra(self) -> dict[str, list[str]]:
        """What an instance with these requests must hold to be read by `of`."""
        return {KEY: [show(p) for p in self.probabilities]}

    def draw(self, horizon: int, random: np.random.Generator) -> NDArray[np.int64]:
        """The request index of each round."""
        return rounds_from(random.random(horizon), map(float, accumulate(self.probabilities[:-1])))


def rounds_from(uniforms: NDArray[np.float64], thresholds: Iterable[float]) -> NDArray[np.int64]:
    """Turn uniform numbers into request indices, given the cumulative probabilities but the last."""
    edges = list(thresholds)
    if len(edges) > 8:
        return np.searchsorted(edges, uniforms, side="right").astype(np.int64)
    rounds = np.zeros(uniforms.shape, dtype=np.int8)
    for edge in edges:  # Several times faster than a binary search, whose branches cannot be predicted.
        rounds += uniforms >= edge
    return rounds.astype(np.int64)


def short(value: float) -> Fraction:
    """A nearby decimal of few digits, for a witness that people can read."""
    return Fraction(f"{value:.{DIGITS}e}")
