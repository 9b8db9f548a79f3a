"""Checks the project's notes on the paper's open problems, and attacks each through its own pseudocode."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import verify
from adversaries.guarantees.bounds import Bounds, Setting
from adversaries.search.attack import AttackResult, attack
from boundcheck import api
from verify.results import CheckResult

PAPERS = Path(verify.__file__).parent / "papers"
NAMES = ("learning", "separate", "expected")
#: The spec that the notes' own specs extend, and the folder of a report that holds the copies of them all.
BASE_SPEC, FOLDER = "replenishable-budgets.toml", "sharper"
#: No bound of a note is vacuous here.
SETTING = Setting(10_000, 2, Fraction(1, 4), Fraction(1, 4))
EVALUATIONS = 150
ENGINE = "mechanisms"
ATTACKED = ("alpha-regret", "regret")


@dataclass(frozen=True)
class Note:
    name: str
    result: CheckResult
    attacks: tuple[AttackResult, ...]

    @property
    def copy(self) -> str:
        return f"{FOLDER}/{self.name}.tex"

    @property
    def is_well(self) -> bool:
        return self.result.holds and not any(found.broken for found in self.attacks)

    def command(self, found: AttackResult) -> str:
        """Finds the same witness again, in the report's folder."""
        words = ["boundcheck", "attack", found.guarantee, "--paper", self.copy, "--horizon", SETTING.horizon]
        words += ["--resources", SETTING.resources, "--rho", SETTING.rho, "--beta", SETTING.beta]
        words += ["--engine", ENGINE, "--evaluations", EVALUATIONS, "--seed", found.seed]
        return shlex.join(map(str, words))

    def to_json(self) -> dict[str, Any]:
        keys = ("guarantee", "value", "bound", "broken", "vacuous")
        attacks = [
            {key: a.to_dict()[key] for key in keys} | {"command": self.command(a)} for a in self.attacks
        ]
        steps = len(self.result.steps)
        return {"paper": self.copy, "holds": self.result.holds, "steps": steps, "attacks": attacks}


@cache
def checked(name: str) -> CheckResult:
    """The verdicts on one of the bundled papers. They are part of the install, so one check is enough."""
    return api.check(PAPERS / f"{name}.tex")


def study(name: str, seed: int) -> Note:
    result = checked(name)
    attacks = (
        attack(
            guarantee,
            horizon=SETTING.horizon,
            resources=SETTING.resources,
            rho=SETTING.rho,
            beta=SETTING.beta,
            evaluations=EVALUATIONS,
            seed=seed,
            bounds=Bounds.of(result),
            engines=[ENGINE],
        )
        for guarantee in ATTACKED
        if guarantee in result.guarantees
    )
    return Note(name, result, tuple(attacks))


def copies(names: list[str]) -> dict[str, str]:
    """The sources and specs of these notes, by their paths in a report."""
    files = [*(f"{name}{suffix}" for name in names for suffix in (".tex", ".toml")), BASE_SPEC]
    return {f"{FOLDER}/{file}": (PAPERS / file).read_text(encoding="utf-8") for file in files}
