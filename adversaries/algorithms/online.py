"""The public classes that play Algorithm 1, its variants and the baseline, one request at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, runtime_checkable

from gmpy2 import mpq

from adversaries.algorithms.interpreter import Interpreter
from adversaries.model import rationals
from adversaries.model.instance import Action, Variant, check_parameters, check_size
from adversaries.model.rationals import Numeric
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.builtin import BASELINE
from verify.errors import InputError

Real = Fraction | float


@runtime_checkable
class ActionSet(Protocol):
    """A request that is not a finite menu: it maximises the Lagrangian itself."""

    @property
    def void(self) -> Action:
        """The void action."""

    def maximise(self, duals: Sequence[Real]) -> Action:
        """An action with the largest reward less consumption priced at `duals`."""


@dataclass(frozen=True, slots=True)
class Decision:
    """What was played in one round. `index` is its position in a finite menu, else None."""

    action: Action
    index: int | None
    forced: bool


class DualMethod:
    """Plays an algorithm that chooses by the Lagrangian at its duals, as an `ActionSet` expects."""

    def __init__(
        self, algorithm: Algorithm, *, horizon: int, resources: int, rho: Numeric, eta: Numeric, exact: bool
    ) -> None:
        rho, eta = rationals.exact(rho, "rho"), rationals.exact(eta, "eta")
        check_parameters(rho=rho, eta=eta)
        check_size(horizon=horizon, resources=resources)
        self.horizon = horizon
        self.resources = resources
        self._public: Callable[[Any], Real] = _fraction if exact else float
        self.rho, self.eta, self.reward = self._public(rho), self._public(eta), self._public(0)
        self.rounds = self.forced_rounds = 0
        parameters = Parameters(horizon, resources, rho, Fraction(0), eta)  # It is never told beta.
        self._run = Interpreter(algorithm, parameters, mpq if exact else float)

    @property
    def duals(self) -> tuple[Real, ...]:
        return tuple(map(self._public, self._run.duals))

    @property
    def budgets(self) -> tuple[Real, ...]:
        return tuple(map(self._public, self._run.budgets))

    def lagrangian(self, action: Action) -> Real:
        """f(x) - <lambda, b(x) - rho> at the current duals."""
        return action.reward - sum(
            price * (used - self.rho) for price, used in zip(self.duals, action.consumption, strict=True)
        )

    def step(self, request: Sequence[Action] | ActionSet) -> Decision:
        """Play one round. `request` is a menu whose first action is void, or an `ActionSet`."""
        menu = self._menu(request)
        real = self._run.real
        index = self._run.step([real(a.reward) for a in menu], [list(map(real, a.consumption)) for a in menu])
        self.reward += menu[index].reward
        self.rounds += 1
        self.forced_rounds += self._run.forced
        return Decision(menu[index], None if isinstance(request, ActionSet) else index, self._run.forced)

    def _menu(self, request: Sequence[Action] | ActionSet) -> Sequence[Action]:
        """Refuses a request outside the model, before anything changes.

        An action set becomes its void action beside its maximiser's choice, so that what is played is no
        worse than void even if the maximiser is inexact.
        """
        if self.rounds == self.horizon:
            raise InputError(f"all {self.horizon} rounds of the horizon have been played")
        menu = [request.void] if isinstance(request, ActionSet) else request
        if not menu:
            raise InputError("a request needs at least the void action")
        for action in menu:
            action.check(self.resources)
        menu[0].check_void(beta=Fraction(0))
        if not isinstance(request, ActionSet) or self._run.would_force([0], [menu[0].consumption]):
            return menu
        best = request.maximise(self.duals)
        best.check(self.resources)
        return [request.void, best]


def _fraction(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))


class DualDescent(DualMethod):
    """The baseline: propose the maximiser, play it if it fits, and move the duals by the proposal either way.

    A round counts as forced when the proposal does not fit.
    """

    def __init__(
        self, *, horizon: int, resources: int, rho: Numeric, eta: Numeric, exact: bool = False
    ) -> None:
        super().__init__(BASELINE, horizon=horizon, resources=resources, rho=rho, eta=eta, exact=exact)


class ReplenishingDualDescent(DualMethod):
    """Replenishing Dual Gradient Descent: price each resource, and act greedily at those prices.

    It works in floats, or in fractions with `exact=True`. Between steps, `duals` and `budgets` are the
    paper's lambda_t and B_t for the coming round, and `reward` is the total so far.

    >>> algorithm = ReplenishingDualDescent(horizon=4, resources=1, rho="1/2", eta="1/4", exact=True)
    >>> algorithm.step([Action(0, ["-1/4"]), Action("0.7", [1])]).index
    1
    >>> algorithm.duals, algorithm.budgets
    ((Fraction(1, 8),), (Fraction(1, 1),))
    """

    def __init__(
        self,
        *,
        horizon: int,
        resources: int,
        rho: Numeric,
        eta: Numeric,
        exact: bool = False,
        variant: Variant | str = Variant.PAPER,
    ) -> None:
        self.variant = Variant.named(variant)
        super().__init__(
            self.variant.algorithm, horizon=horizon, resources=resources, rho=rho, eta=eta, exact=exact
        )
