"""Requests over common denominators, so that exact arithmetic is integer arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from adversaries.model import Request
from verify.errors import InputError

MAX_DENOMINATOR_BITS = 8192


@dataclass(frozen=True, slots=True)
class Scaled:
    """`rewards[r][k]` counts in 1/`reward_unit`; `consumptions[r][k][i]` and `rho` in 1/`unit`."""

    rewards: list[list[int]]
    consumptions: list[list[tuple[int, ...]]]
    rho: int
    reward_unit: int
    unit: int


def scale(requests: Sequence[Request], rho: Fraction) -> Scaled:
    """The same requests and per-round budget in whole numbers."""
    actions = [action for request in requests for action in request]
    reward_unit = _common_denominator(action.reward for action in actions)
    unit = _common_denominator([rho, *(used for action in actions for used in action.consumption)])
    return Scaled(
        rewards=[[_times(action.reward, reward_unit) for action in request] for request in requests],
        consumptions=[
            [tuple(_times(used, unit) for used in action.consumption) for action in request]
            for request in requests
        ],
        rho=_times(rho, unit),
        reward_unit=reward_unit,
        unit=unit,
    )


def _times(value: Fraction, unit: int) -> int:
    return value.numerator * (unit // value.denominator)


def _common_denominator(values: Iterable[Fraction]) -> int:
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise InputError(
                f"the values' common denominator is past the limit of {MAX_DENOMINATOR_BITS} bits; "
                "write them as decimals"
            )
    return common
