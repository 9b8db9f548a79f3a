"""Requests over common denominators, so that exact arithmetic is integer arithmetic."""

from __future__ import annotations

import functools
import math
import struct
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from adversaries.model.instance import Request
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
    reward_unit = common_denominator(action.reward for action in actions)
    unit = common_denominator([rho, *(used for action in actions for used in action.consumption)])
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


Ranking = tuple[int, list[int], int, Callable[[bytes], tuple[bytes, ...]]]


def rankings(scaled: Scaled, eta: Fraction, horizon: int) -> list[Ranking]:
    """For each request `(paid, costs, size, unpack)`, which score a whole menu with one product a resource.

    Each integer holds a field for each action. With duals counted in eta/unit,
    `unpack((paid - duals . costs).to_bytes(size))` is a byte string an action, ordered as its Lagrangian is.
    Fields are offset to stay positive, and wide enough for any duals that `horizon` rounds can reach.
    """
    ratio = eta * scaled.reward_unit / scaled.unit**2
    largest_norm = len(scaled.consumptions[0][0]) * horizon * 2 * scaled.unit
    offset = largest_norm * scaled.unit * ratio.numerator
    width = (2 * offset + scaled.reward_unit * ratio.denominator).bit_length() // 8 + 1
    unpacker = functools.cache(lambda actions: struct.Struct(f"{width}s" * actions).unpack)

    def fields(values: Iterable[int]) -> int:
        packed = 0
        for value in values:
            packed = (packed << 8 * width) + value
        return packed

    return [
        (
            fields(reward * ratio.denominator + offset for reward in rewards),
            [fields(column) * ratio.numerator for column in zip(*menu, strict=True)],
            width * len(menu),
            unpacker(len(menu)),
        )
        for rewards, menu in zip(scaled.rewards, scaled.consumptions, strict=True)
    ]


def _times(value: Fraction, unit: int) -> int:
    return value.numerator * (unit // value.denominator)


def common_denominator(values: Iterable[Fraction]) -> int:
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_DENOMINATOR_BITS:
            raise InputError(
                f"the values' common denominator is past the limit of {MAX_DENOMINATOR_BITS} bits; "
                "write them as decimals"
            )
    return common
