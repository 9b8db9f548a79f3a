"""What a search is asked, and what an engine hands back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING

from adversaries.model.instance import Instance, Item, Request, Variant, check_parameters, check_size
from adversaries.model.rationals import brief
from verify.errors import InputError

if TYPE_CHECKING:
    from adversaries.algorithms.exact import Run
    from adversaries.algorithms.simulator import Figures


class Goal(StrEnum):
    """The quantity to make large, named after the guarantee that bounds it."""

    DUAL_NORM = "dual-norm"
    ALPHA_REGRET = "alpha-regret"
    REGRET = "regret"
    BUDGET = "budget"

    @classmethod
    def named(cls, name: object) -> Goal:
        for goal in cls:
            if goal == name:
                return goal
        raise InputError(f"unknown guarantee {brief(name)}; choose from {', '.join(cls)}")

    def of(self, run: Run | Figures) -> Fraction | float:
        """The quantity in one run. For the budget it is the overdraft."""
        if self is Goal.REGRET:
            raise ValueError("stochastic regret belongs to a distribution, not to one run")
        if self is Goal.BUDGET:
            return -run.min_budget
        return run.max_dual_l1 if self is Goal.DUAL_NORM else run.alpha_regret


@dataclass(frozen=True, slots=True)
class Problem:
    """Everything about a run except its input."""

    goal: Goal
    horizon: int
    resources: int
    rho: Fraction
    beta: Fraction
    eta: Fraction
    variant: Variant = Variant.PAPER

    def __post_init__(self) -> None:
        check_size(horizon=self.horizon, resources=self.resources)
        check_parameters(rho=self.rho, beta=self.beta, eta=self.eta)

    @property
    def margin(self) -> Fraction:
        """rho + beta: the least by which a void round beats the per-round budget."""
        return self.rho + self.beta

    @property
    def alpha(self) -> Fraction:
        return self.margin / (1 + self.beta)

    def instance(self, requests: Iterable[Request], sequence: Iterable[Item]) -> Instance:
        return Instance(
            rho=self.rho,
            beta=self.beta,
            eta=self.eta,
            variant=self.variant,
            requests=requests,
            sequence=sequence,
        )


@dataclass(frozen=True, slots=True)
class Finding:
    """An engine's best input. `estimate` comes from floats, and the input is built only if it is wanted.

    `exact_over` is set when `estimate` is the supremum over a class of inputs, which it names.
    """

    estimate: float
    build: Callable[[], Instance]
    description: str
    exact_over: str | None = None
