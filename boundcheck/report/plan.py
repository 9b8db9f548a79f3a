"""Which attacks a report makes. Budgets are counted in evaluations, so the seed fixes every figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Literal, TypeAlias

from adversaries.guarantees.bounds import Setting
from adversaries.model.instance import Variant

#: The paper that the report is about, and this project's sharper theorem.
Source: TypeAlias = Literal["paper", "sharper"]

GUARANTEES = ("alpha-regret", "regret", "dual-norm", "budget")
_QUARTER = Fraction(1, 4)


@dataclass(frozen=True)
class Plan:
    """Each parameter in turn runs through its values in `axes`, while the others stay at `base`."""

    base: Setting
    axes: Mapping[str, tuple[int | Fraction, ...]]
    evaluations: int
    #: Evaluating a proof line by line is far slower than a run, so it is done at this horizon of the axis.
    slack_horizon: int
    #: Growth in T is fitted from this horizon on, where the constant terms no longer matter.
    fit_from: int
    #: The states of a run that its timelines draw on: a prime, so as to keep step with no short cycle.
    samples: int
    #: Whether to map where it matters that the duals pause in forced rounds.
    maps_pausing: bool = True

    def along(self, axis: str) -> list[Setting]:
        return [replace(self.base, **{axis: value}) for value in self.axes[axis]]  # type: ignore[arg-type]

    @property
    def settings(self) -> list[Setting]:
        return list(dict.fromkeys(setting for axis in self.axes for setting in self.along(axis)))

    @property
    def slack_setting(self) -> Setting:
        return replace(self.base, horizon=self.slack_horizon)


FULL = Plan(
    base=Setting(40_000, 2, _QUARTER, _QUARTER),
    axes={
        "horizon": (100, 2500, 40_000, 250_000, 1_000_000),
        "resources": (1, 2, 4, 8, 16),
        "rho": tuple(map(Fraction, ("1/20", "1/4", "1/2", "9/10"))),
        "beta": tuple(map(Fraction, ("0", "1/4", "1/2", "1"))),
    },
    evaluations=500,
    slack_horizon=2500,
    fit_from=2500,
    samples=7993,
)
QUICK = Plan(
    base=Setting(10_000, 1, _QUARTER, _QUARTER),
    axes={
        "horizon": (400, 10_000),
        "resources": (1, 2),
        "rho": (_QUARTER,),
        "beta": (Fraction(0), _QUARTER),
    },
    evaluations=20,
    slack_horizon=400,
    fit_from=400,
    samples=997,
    maps_pausing=False,
)

#: For each broken algorithm: the guarantee that it loses, and parameters at which it does.
VARIANTS = {
    Variant.NO_GUARD: ("budget", Setting(400, 1, _QUARTER, _QUARTER)),
    Variant.LATE_GUARD: ("budget", Setting(400, 1, _QUARTER, _QUARTER)),
    Variant.NO_PROJECTION: ("dual-norm", Setting(2500, 1, _QUARTER, _QUARTER)),
    Variant.NO_FREEZE: ("alpha-regret", Setting(40_000, 1, Fraction(1, 5000), Fraction(1))),
}


@dataclass(frozen=True)
class Target:
    """One attack."""

    source: Source
    guarantee: str
    known_beta: bool
    setting: Setting
    variant: Variant = Variant.PAPER

    @property
    def name(self) -> str:
        """Unique, and fit for a file."""
        at = self.setting
        words = [
            "sharper" if self.source == "sharper" else "",
            "" if self.variant is Variant.PAPER else self.variant,
            self.guarantee,
            "" if self.known_beta else "unknown",
            f"T{at.horizon}-m{at.resources}-rho{float(at.rho):g}-beta{float(at.beta):g}",
        ]
        return "-".join(filter(None, words))


def targets(plan: Plan, source: Source) -> Iterator[Target]:
    """The same attacks on both papers. The budget does not depend on a theorem, so it is attacked once."""
    for guarantee, known_beta, setting in product(GUARANTEES, (True, False), plan.settings):
        if source == "paper" or guarantee != "budget":
            yield Target(source, guarantee, known_beta, setting)
    if source == "paper":
        for variant, (guarantee, setting) in VARIANTS.items():
            yield Target(source, guarantee, True, setting, variant)
