"""The functions of the Python API. Each loads its solvers only when it is called."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from verify.limits import long_numbers

if TYPE_CHECKING:
    from adversaries.model.instance import Instance
    from adversaries.model.rationals import Numeric
    from adversaries.search.attack import AttackResult
    from verify.results import CheckResult, Counterexample, Step, Verdict
    from verify.tuning.results import Minimum, Tuning


@dataclass(frozen=True)
class ProveResult:
    """What `prove` found. True in a condition only if the formula is proved."""

    verdict: Verdict
    #: One for each link of the chain.
    steps: tuple[Step, ...]

    @property
    def counterexample(self) -> Counterexample | None:
        return next((step.counterexample for step in self.steps if step.counterexample), None)

    def __bool__(self) -> bool:
        return self.verdict == "proved"


@long_numbers()
def check(
    paper: str | PathLike[str] | None = None,
    *,
    spec: str | PathLike[str] | None = None,
    certificates: str | PathLike[str] | None = None,
    allow_outside: bool = False,
    cite: str | Iterable[str] = (),
    proofs: str | PathLike[str] | None = None,
) -> CheckResult:
    """Verifies every statement and step of a paper; of the bundled one by default.

    The claims whose labels are in `cite` are taken as true. The proofs are saved in the file `proofs`.
    """
    from adversaries.guarantees.application import Allocation
    from verify.check import checker

    return checker.check(
        _path(paper),
        _path(spec),
        application=Allocation(),
        cite=_several(cite),
        proofs=_path(proofs),
        certificates=_path(certificates),
        allow_outside=allow_outside,
    )


@long_numbers()
def prove(
    formula: str,
    *,
    assume: str | Iterable[str] = (),
    vectors: str | Iterable[str] = (),
    integers: str | Iterable[str] = (),
    functions: str | Iterable[str] = (),
    certificates: str | PathLike[str] | None = None,
) -> ProveResult:
    """Verifies one relation or chain, written in LaTeX. Symbols of no stated kind are real."""
    from verify.check import single

    steps = single.prove(
        formula,
        assume=_several(assume),
        vectors=_several(vectors),
        integers=_several(integers),
        functions=_several(functions),
        certificates=_path(certificates),
    )
    return ProveResult(single.verdict(steps), tuple(steps))


@long_numbers()
def tune(
    paper: str | PathLike[str] | None = None,
    *,
    spec: str | PathLike[str] | None = None,
    allow_outside: bool = False,
) -> list[Tuning]:
    """For each theorem that prescribes a learning rate: the best rate, beside the stated ones."""
    from verify.tuning.paper import tune_paper

    return tune_paper(check(paper, spec=spec, allow_outside=allow_outside))


@long_numbers()
def tune_bound(
    bound: str,
    *,
    over: str,
    assume: str | Iterable[str] = (),
    vectors: str | Iterable[str] = (),
    integers: str | Iterable[str] = (),
) -> Minimum:
    """The least value of a bound, written in LaTeX, over the positive values of the symbol `over`."""
    from verify.check.bound import tune_bound as tuned

    return tuned(bound, over, _several(assume), vectors=_several(vectors), integers=_several(integers))


@long_numbers()
def attack(
    guarantee: str,
    *,
    horizon: int,
    resources: int,
    rho: Numeric,
    beta: Numeric | None = None,
    margins: Iterable[Numeric] = (),
    unknown_beta: bool = False,
    eta: Numeric | None = None,
    variant: str = "paper",
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    jobs: int = 1,
    paper: str | PathLike[str] | None = None,
    spec: str | PathLike[str] | None = None,
    allow_outside: bool = False,
) -> AttackResult:
    """Hunts for the worst input for `dual-norm`, `alpha-regret`, `regret` or `budget`, as `paper` states it.

    It plays the paper's own pseudocode, on `jobs` processes.
    The search ends after `seconds` (ten by default) or `evaluations`; with those, the seed fixes the result.
    """
    from adversaries.guarantees.bounds import read_bounds
    from adversaries.search import attack as search

    return search.attack(
        guarantee,
        horizon=horizon,
        resources=resources,
        rho=rho,
        beta=beta,
        margins=margins,
        jobs=jobs,
        unknown_beta=unknown_beta,
        eta=eta,
        variant=variant,
        seconds=seconds,
        evaluations=evaluations,
        seed=seed,
        bounds=read_bounds(_path(paper), _path(spec), allow_outside=allow_outside),
    )


def load_instance(path: str | PathLike[str]) -> Instance:
    """Reads an instance file, such as a witness."""
    from adversaries.model import instance_files

    return instance_files.load(Path(path))


def save_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """Writes an instance file, whole or not at all."""
    from adversaries.model import instance_files

    instance_files.save(instance, Path(path))


def _path(path: str | PathLike[str] | None) -> Path | None:
    return None if path is None else Path(path)


def _several(texts: str | Iterable[str]) -> tuple[str, ...]:
    """A lone string is one item, not a run of letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)
