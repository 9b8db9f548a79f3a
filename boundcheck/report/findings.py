"""Everything that a report says, before it is put into words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import linear_regression

from adversaries.guarantees.bounds import GUARANTEES, Bounds, Setting
from adversaries.guarantees.slack import Slack
from adversaries.programs.mutants import Mutant
from adversaries.search.pausing import PauseCell
from boundcheck.report.campaign import Attack
from boundcheck.report.notes import Note
from boundcheck.report.plan import Plan, Target, WhichPaper
from verify.results import CheckResult
from verify.tuning.results import Curve, Tuning


@dataclass
class Paper:
    """A checked paper."""

    result: CheckResult
    bounds: Bounds
    #: The options that name it to a command run in the report's folder.
    options: list[str]
    #: By guarantee: the witness on which the proofs were evaluated, and what they gave away on it.
    slack: dict[str, tuple[Attack, Slack]] = field(default_factory=dict)
    tunings: list[tuple[Tuning, Curve | None]] = field(default_factory=list)


@dataclass(frozen=True)
class Ratio:
    """The share of the unconstrained optimum that each algorithm earns on one input."""

    beta: Fraction
    input: str
    opt_adv: float
    alpha: float
    algorithm: float
    baseline: float


@dataclass
class Findings:
    plan: Plan
    seed: int
    papers: dict[WhichPaper, Paper]
    attacks: dict[Target, Attack] = field(default_factory=dict)
    #: Why a guarantee that the paper states was not attacked, or not everywhere.
    skipped: dict[str, str] = field(default_factory=dict)
    #: Each mutant with the attack that broke it, or else with the one that came nearest.
    mutants: list[tuple[Mutant, Attack]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    ratios: list[Ratio] = field(default_factory=list)
    pausing: list[PauseCell] = field(default_factory=list)
    #: Whether only the witnesses that the report shows are saved.
    compact: bool = False

    @property
    def paper(self) -> Paper:
        return self.papers["paper"]

    def on(
        self, guarantee: str | None = None, source: WhichPaper = "paper", known_beta: bool | None = None
    ) -> list[Attack]:
        """The attacks on the paper's own algorithm, for one guarantee and tuning or for all."""
        return [
            attack
            for target, attack in self.attacks.items()
            if target.source == source
            and guarantee in (None, target.guarantee)
            and known_beta in (None, target.known_beta)
        ]

    def at(self, guarantee: str, source: WhichPaper, known_beta: bool, setting: Setting) -> Attack | None:
        return self.attacks.get(Target(source, guarantee, known_beta, setting))

    def attacked(self, source: WhichPaper = "paper") -> list[str]:
        return [guarantee for guarantee in GUARANTEES if self.on(guarantee, source)]

    def broken(self, source: WhichPaper) -> list[Attack]:
        """The attacks that break a guarantee of that paper. Runs at either rate can break the sharper one."""
        if source == "sharper":
            return [attack for attack in self.attacks.values() if attack.breaks_sharper]
        return [attack for attack in self.on() if attack.result.broken]

    @property
    def all_is_well(self) -> bool:
        papers = (paper.result.holds and not self.broken(source) for source, paper in self.papers.items())
        return all(papers) and all(note.is_well for note in self.notes)

    def worst(
        self, guarantee: str, source: WhichPaper = "paper", known_beta: bool | None = None
    ) -> Attack | None:
        """The attack that comes nearest to its bound, among those that could have broken it if any could."""

        def nearness(attack: Attack) -> tuple[bool, bool, float, bool]:
            # By the lower end of an estimate, or the noisiest of many would win.
            share = float(attack.surely) / (attack.result.bound if attack.result.bound > 0 else 1)
            at_base = attack.target.setting == self.plan.base
            return attack.result.broken, attack.telling, share, at_base

        return max(self.on(guarantee, source, known_beta), key=nearness, default=None)

    @property
    def shown(self) -> list[Attack]:
        """The attacks whose witnesses the report speaks of one by one."""
        worst = [self.worst(name, "paper", known) for name in GUARANTEES for known in (True, False)]
        worst += [self.worst(name, "sharper") for name in GUARANTEES]
        measured = [attack for paper in self.papers.values() for attack, _ in paper.slack.values()]
        chosen = [*filter(None, worst), *measured, *(a for _, a in self.mutants if a.result.broken)]
        return list({attack.target: attack for attack in chosen}.values())

    def growth(
        self, guarantee: str, source: WhichPaper, known_beta: bool, axis: str
    ) -> dict[str, float | None]:
        """The exponents with which the bound and the witnesses grow along `horizon` or `resources`."""
        settings = [at for at in self.plan.along(axis) if at.horizon >= self.plan.fit_from]
        found = [(at, self.at(guarantee, source, known_beta, at)) for at in settings]
        points = [(getattr(at, axis), attack) for at, attack in found if attack]
        return {
            "bound": exponent((x, attack.result.bound) for x, attack in points),
            "witness": exponent((x, attack.value) for x, attack in points),
        }


def exponent(points: Iterable[tuple[float, float]]) -> float | None:
    """The least-squares slope of log y against log x; None without two points, all positive."""
    pairs = list(points)
    if len(pairs) < 2 or any(y <= 0 for _, y in pairs):
        return None
    return linear_regression([math.log(x) for x, _ in pairs], [math.log(y) for _, y in pairs]).slope
