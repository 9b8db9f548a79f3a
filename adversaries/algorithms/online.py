"""Algorithm 1 of the paper, one request at a time, written to be read beside its pseudocode."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol, runtime_checkable

from adversaries.model import rationals
from adversaries.model.instance import Action, Variant, check_parameters, check_size
from adversaries.model.rationals import Numeric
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
    """The state and the moves that Algorithm 1 shares with its baseline."""

    def __init__(
        self, *, horizon: int, resources: int, rho: Numeric, eta: Numeric, exact: bool = False
    ) -> None:
        rho, eta = rationals.exact(rho, "rho"), rationals.exact(eta, "eta")
        check_parameters(rho=rho, eta=eta)
        check_size(horizon=horizon, resources=resources)
        self.horizon = horizon
        self.resources = resources
        self.rho: Real = rho if exact else float(rho)
        self.eta: Real = eta if exact else float(eta)
        self.zero: Real = Fraction(0) if exact else 0.0
        self.duals: tuple[Real, ...] = (self.zero,) * resources
        self.budgets: tuple[Real, ...] = (self.zero + horizon * rho,) * resources
        self.reward: Real = self.zero
        self.rounds = 0
        self.forced_rounds = 0

    def lagrangian(self, action: Action) -> Real:
        """f(x) - <lambda, b(x) - rho> at the current duals."""
        return action.reward - sum(
            price * (used - self.rho) for price, used in zip(self.duals, action.consumption, strict=True)
        )

    def _observe(self, request: Sequence[Action] | ActionSet) -> Decision:
        """Refuse a request outside the model before anything changes; give its forced decision."""
        if self.rounds == self.horizon:
            raise InputError(f"all {self.horizon} rounds of the horizon have been played")
        menu = [request.void] if isinstance(request, ActionSet) else request
        if not menu:
            raise InputError("a request needs at least the void action")
        for action in menu:
            action.check(self.resources)
        menu[0].check_void(beta=Fraction(0))  # The algorithm is never told beta.
        return Decision(menu[0], None if isinstance(request, ActionSet) else 0, forced=True)

    def _maximise(self, request: Sequence[Action] | ActionSet) -> Decision:
        if isinstance(request, ActionSet):
            action = request.maximise(self.duals)
            action.check(self.resources)
            # The analysis needs the choice to be no worse than void, even if the maximiser is inexact.
            return Decision(max(request.void, action, key=self.lagrangian), None, forced=False)
        index = max(range(len(request)), key=lambda k: self.lagrangian(request[k]))
        return Decision(request[index], index, forced=False)

    def _play(self, decision: Decision) -> None:
        used = decision.action.consumption
        self.budgets = tuple(left - b for left, b in zip(self.budgets, used, strict=True))
        self.reward += decision.action.reward
        self.rounds += 1
        self.forced_rounds += decision.forced

    def _descend(self, action: Action, *, project: bool = True) -> None:
        used = action.consumption
        moved = (price + self.eta * (b - self.rho) for price, b in zip(self.duals, used, strict=True))
        self.duals = tuple(max(self.zero, price) if project else price for price in moved)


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
        super().__init__(horizon=horizon, resources=resources, rho=rho, eta=eta, exact=exact)
        self.variant = Variant.named(variant)

    def step(self, request: Sequence[Action] | ActionSet) -> Decision:
        """Play one round. `request` is a menu whose first action is void, or an `ActionSet`."""
        void = self._observe(request)
        guard = self.variant.guard
        if guard is not None and any(left < guard for left in self.budgets):
            self._play(void)
            if not self.variant.freezes:
                self._descend(void.action)
            return void
        greedy = self._maximise(request)
        self._play(greedy)
        self._descend(greedy.action, project=self.variant.projects)
        return greedy
