"""The names of the built-in algorithms."""

from __future__ import annotations

from enum import StrEnum

from adversaries.model.rationals import brief
from adversaries.programs import builtin
from adversaries.programs.algorithm import Algorithm
from verify.errors import InputError


class Variant(StrEnum):
    """The algorithms that have a name: Algorithm 1, and four ways to break it. Any other is `custom`."""

    PAPER = "paper"
    NO_GUARD = "no-guard"
    LATE_GUARD = "late-guard"
    NO_FREEZE = "no-freeze"
    NO_PROJECTION = "no-projection"
    CUSTOM = "custom"

    @classmethod
    def named(cls, name: object) -> Variant:
        for variant in VARIANTS:
            if variant == name:
                return variant
        raise InputError(f"unknown variant {brief(name)}; choose from {', '.join(VARIANTS)}")

    @classmethod
    def of(cls, algorithm: Algorithm) -> Variant:
        return next((variant for variant, named in VARIANTS.items() if named == algorithm), cls.CUSTOM)

    @property
    def algorithm(self) -> Algorithm:
        return VARIANTS[Variant.named(self)]


VARIANTS = {
    Variant.PAPER: builtin.ALGORITHM_1,
    Variant.NO_GUARD: builtin.NO_GUARD,
    Variant.LATE_GUARD: builtin.LATE_GUARD,
    Variant.NO_FREEZE: builtin.NO_FREEZE,
    Variant.NO_PROJECTION: builtin.NO_PROJECTION,
}


def chosen_algorithm(variant: Variant | str | None, algorithm: Algorithm | None) -> Algorithm:
    """The variant if one is named, else the algorithm if there is one, else Algorithm 1."""
    if algorithm is not None and variant in (None, Variant.CUSTOM):
        return algorithm
    return Variant.named(Variant.PAPER if variant is None else variant).algorithm
