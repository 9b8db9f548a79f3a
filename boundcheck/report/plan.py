"""Which attacks a report makes. Effort is counted in evaluations, so the seed fixes every figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Literal, TypeAlias

from adversaries.guarantees.bounds import GUARANTEES, Setting

#: The paper that the report is about, and this project's sharper theorem.
WhichPaper: TypeAlias = Literal["paper", "sharper"]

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
    #: The most mutants to attack, spread evenly over the pseudocode, and the evaluations of a trial.
    mutants: int = 20
    mutant_evaluations: int = 200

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
    mutants=3,
    mutant_evaluations=60,
)

#: A mutant is attacked at each of these in turn, until it is broken: plain parameters, and then corners.
MUTANT_TRIALS = (
    ("budget", Setting(400, 2, _QUARTER, _QUARTER)),
    ("dual-norm", Setting(2500, 1, _QUARTER, _QUARTER)),
    ("alpha-regret", Setting(40_000, 1, Fraction(1, 2), Fraction(0))),
    ("alpha-regret", Setting(40_000, 1, Fraction(1, 5000), Fraction(1))),
)
MUTANT_ENGINES = ("lookahead", "evolution")


@dataclass(frozen=True)
class Target:
    """One attack."""

    source: WhichPaper
    guarantee: str
    known_beta: bool
    setting: Setting
    #: The number, from 1, of the mutant that is attacked in place of the paper's algorithm.
    mutant: int | None = None

    @property
    def name(self) -> str:
        """Unique, and fit for a file."""
        at = self.setting
        words = [
            "sharper" if self.source == "sharper" else "",
            f"mutant-{self.mutant}" if self.mutant else "",
            self.guarantee,
            "" if self.known_beta else "unknown",
            f"T{at.horizon}-m{at.resources}-rho{float(at.rho):g}-beta{float(at.beta):g}",
        ]
        return "-".join(filter(None, words))


def targets(plan: Plan, source: WhichPaper) -> Iterator[Target]:
    """The same attacks on both papers. The budget does not depend on a theorem, so it is attacked once."""
    for guarantee, known_beta, setting in product(GUARANTEES, (True, False), plan.settings):
        if source == "paper" or guarantee != "budget":
            yield Target(source, guarantee, known_beta, setting)
