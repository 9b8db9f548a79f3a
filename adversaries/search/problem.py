"""What a search is asked, and what an engine hands back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import TYPE_CHECKING

from adversaries.model.instance import (
    Instance,
    Item,
    Request,
    ceilings,
    check_margins,
    check_parameters,
    check_size,
    competitive_ratio,
    prescribed_actions,
)
from adversaries.model.rationals import brief
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.builtin import ALGORITHM_1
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


@dataclass(frozen=True, slots=True)
class Problem:
    """Everything about a run except its input."""

    goal: Goal
    horizon: int
    resources: int
    rho: Fraction
    beta: Fraction
    eta: Fraction
    algorithm: Algorithm = ALGORITHM_1
    margins: tuple[Fraction, ...] = ()
    #: The paper's alpha, if it is not that of Algorithm 1.
    stated_alpha: Fraction | None = None

    def __post_init__(self) -> None:
        check_size(horizon=self.horizon, resources=self.resources)
        check_parameters(rho=self.rho, beta=self.beta, eta=self.eta)
        check_margins(self.margins, beta=self.beta, resources=self.resources)

    @property
    def is_tuned(self) -> bool:
        """Whether the engines that were derived from Algorithm 1 and its model apply."""
        return self.algorithm == ALGORITHM_1 and not self.margins

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.horizon, self.resources, self.rho, self.beta, self.eta, self.margins)

    @property
    def prescribed(self) -> Request:
        """The actions that must open every request."""
        return prescribed_actions(self.beta, self.resources, self.margins)

    @property
    def margin(self) -> Fraction:
        """rho + beta: the least by which a void round beats the per-round budget."""
        return self.rho + self.beta

    @property
    def alpha(self) -> Fraction:
        return competitive_ratio(self.rho, self.beta) if self.stated_alpha is None else self.stated_alpha

    @property
    def ceiling(self) -> Fraction:
        """What no input can exceed, whatever the algorithm chooses."""
        return ceilings(
            horizon=self.horizon,
            resources=self.resources,
            rho=self.rho,
            beta=self.beta,
            eta=self.eta,
            algorithm=self.algorithm,
            alpha=self.alpha,
        )[self.goal]

    def value(self, run: Run | Figures) -> Fraction | float:
        """The goal's quantity in one run. For the budget it is the overdraft."""
        if self.goal is Goal.REGRET:
            raise ValueError("stochastic regret belongs to a distribution, not to one run")
        if self.goal is Goal.BUDGET:
            return -run.min_budget
        return run.max_dual_l1 if self.goal is Goal.DUAL_NORM else self.alpha * run.opt_adv - run.reward

    def instance(self, requests: Iterable[Request], sequence: Iterable[Item]) -> Instance:
        return Instance(
            rho=self.rho,
            beta=self.beta,
            eta=self.eta,
            algorithm=self.algorithm,
            margins=self.margins,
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
