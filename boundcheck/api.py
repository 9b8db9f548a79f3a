"""The checker behind the commands and the Python API."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verify.results import CheckResult, Counterexample, Step, Verdict


@dataclass(frozen=True)
class Proof:
    """What `prove` found. True in a condition only if the formula is proved."""

    verdict: Verdict
    #: One for each link of the chain.
    steps: tuple[Step, ...]

    @property
    def counterexample(self) -> Counterexample | None:
        return next((step.counterexample for step in self.steps if step.counterexample), None)

    def __bool__(self) -> bool:
        return self.verdict == "proved"


def check(
    paper: str | PathLike[str] | None = None,
    *,
    spec: str | PathLike[str] | None = None,
    certificates: str | PathLike[str] | None = None,
    allow_outside: bool = False,
) -> CheckResult:
    """Verifies every statement and step of a paper; of the bundled one by default."""
    from adversaries.contract import MACHINE
    from verify import checker

    return checker.check(
        _path(paper),
        _path(spec),
        machine=MACHINE,
        certificates=_path(certificates),
        allow_outside=allow_outside,
    )


def prove(
    formula: str,
    *,
    assume: str | Iterable[str] = (),
    vectors: str | Iterable[str] = (),
    integers: str | Iterable[str] = (),
    functions: str | Iterable[str] = (),
    certificates: str | PathLike[str] | None = None,
) -> Proof:
    """Verifies one relation or chain, written in LaTeX. Symbols of no stated kind are real."""
    from verify import single

    steps = single.prove(
        formula,
        assume=_several(assume),
        vectors=_several(vectors),
        integers=_several(integers),
        functions=_several(functions),
        certificates=_path(certificates),
    )
    return Proof(single.verdict(steps), tuple(steps))


def _path(path: str | PathLike[str] | None) -> Path | None:
    return None if path is None else Path(path)


def _several(texts: str | Iterable[str]) -> tuple[str, ...]:
    """A lone string is one item, not a run of letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)
