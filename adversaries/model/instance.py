"""The model of "Online Resource Allocation with Replenishable Budgets" (Chiefari, Stradi and Marchesi).

Every value is an exact fraction, and an `Instance` that exists lies inside the model.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from adversaries.model.rationals import Numeric, exact, show
from adversaries.model.sequences import MAX_HORIZON, Item, Repeat, check_sequence, compress, expand, length
from adversaries.model.variants import VARIANTS, Variant, chosen_algorithm
from adversaries.programs import builtin
from adversaries.programs.algorithm import Algorithm, Parameters
from verify.errors import InputError

__all__ = [
    "MAX_HORIZON", "MAX_RESOURCES", "UNLIMITED", "VARIANTS", "Action", "Instance", "Item", "Repeat",
    "Request", "Variant", "ceilings", "check_margins", "check_parameters", "check_requests", "check_size",
    "chosen_algorithm", "competitive_ratio", "compress", "expand", "joint_margin", "length",
    "prescribed_actions", "void_action",
]  # fmt: skip

MAX_RESOURCES = 1024
#: Past any bound, and still a float with room to spare.
UNLIMITED = Fraction(10**150)


@dataclass(frozen=True, slots=True, init=False)
class Action:
    """What one choice pays, and what it consumes of each resource (a negative amount replenishes).

    `label` is the caller's own name for the choice, such as a point of a continuous action set.
    """

    reward: Fraction
    consumption: tuple[Fraction, ...]
    label: Any = field(default=None, compare=False)

    def __init__(self, reward: Numeric, consumption: Iterable[Numeric], label: Any = None) -> None:
        object.__setattr__(self, "reward", exact(reward, "the reward"))
        object.__setattr__(self, "consumption", tuple(exact(b, "a consumption") for b in consumption))
        object.__setattr__(self, "label", label)

    def check(self, resources: int) -> None:
        """Refuse an action outside the model."""
        if not 0 <= self.reward.numerator <= self.reward.denominator:
            raise InputError(f"the reward {show(self.reward)} is outside [0, 1]")
        if len(self.consumption) != resources:
            raise InputError(f"the consumption has {len(self.consumption)} entries, not {resources}")
        for index, used in enumerate(self.consumption, 1):
            if abs(used.numerator) > used.denominator:
                raise InputError(f"the consumption {show(used)} of resource {index} is outside [-1, 1]")

    def check_void(self, beta: Fraction) -> None:
        """Refuse a void action that pays, or that replenishes less than `beta` of some resource."""
        if self.reward:
            raise InputError(f"the void action must have reward 0, not {show(self.reward)}")
        most = max(self.consumption)
        if most > -beta:
            raise InputError(
                f"the void action replenishes too little: it consumes {show(most)} of resource "
                f"{self.consumption.index(most) + 1}, and beta = {show(beta)} allows at most {show(-beta)}"
            )

    def check_restores(self, resource: int, margin: Fraction) -> None:
        """Refuse an action that consumes anything, or that restores less than `margin` of the resource."""
        if max(self.consumption) > 0 or self.consumption[resource - 1] > -margin:
            raise InputError(
                f"it must restore at least {show(margin)} of resource {resource}, and consume no other"
            )


Request = tuple[Action, ...]
"""A menu of actions. Action 0 is the void action, and ties go to the lowest index."""


def void_action(beta: Numeric, resources: int) -> Action:
    """The void action that replenishes no more than it must."""
    return Action(0, [-exact(beta, "beta")] * resources)


def check_parameters(*, rho: Fraction, beta: Fraction = Fraction(0), eta: Fraction = Fraction(1)) -> None:
    """Refuse parameters outside the model."""
    if not 0 < rho < 1:
        raise InputError(f"rho must lie strictly between 0 and 1, not {show(rho)}")
    if not 0 <= beta <= 1:
        raise InputError(f"beta must lie in [0, 1], not {show(beta)}")
    if eta <= 0:
        raise InputError(f"eta must be positive, not {show(eta)}")
    if not Fraction(1, 10**100) <= eta <= 10**100:
        raise InputError("eta must lie between 1e-100 and 1e100, so that the duals fit in a float")


def check_size(*, horizon: int, resources: int) -> None:
    """Refuse a horizon or a number of resources that is empty or past the limits."""
    if horizon < 1:
        raise InputError("there must be at least one round")
    if horizon > MAX_HORIZON:
        size = f"{horizon:,}" if horizon < 10**30 else "over 10^30"
        raise InputError(f"the horizon of {size} rounds is past the limit of {MAX_HORIZON:,}")
    if not 1 <= resources <= MAX_RESOURCES:
        raise InputError(f"there must be between 1 and {MAX_RESOURCES} resources, not {resources}")


def ceilings(
    *,
    horizon: int,
    resources: int,
    rho: Fraction,
    beta: Fraction,
    eta: Fraction,
    algorithm: Algorithm,
    alpha: Fraction | None = None,
) -> dict[str, Fraction]:
    """For each guarantee, the most that the model's ranges allow. A bound at least that high is vacuous.

    The model does not limit the duals. Only for Algorithm 1 is their speed known, so for any other
    algorithm the ceiling is `UNLIMITED`.
    """
    known = algorithm == builtin.ALGORITHM_1
    return {
        "alpha-regret": horizon * (competitive_ratio(rho, beta) if alpha is None else alpha),
        "regret": Fraction(horizon),
        "dual-norm": horizon * resources * eta * (1 - rho) if known else UNLIMITED,
        "budget": horizon * (1 - rho),
    }


def competitive_ratio(rho: Fraction, beta: Fraction) -> Fraction:
    """The alpha of Algorithm 1. It serves where no paper is at hand to give its own."""
    return (rho + beta) / (1 + beta)


def joint_margin(margins: Sequence[Fraction]) -> Fraction:
    """What the best mixture of the restoring actions restores of every resource: it stands in for beta."""
    return 1 / sum((1 / margin for margin in margins), Fraction(0))


def check_margins(margins: Sequence[Fraction], *, beta: Fraction, resources: int) -> None:
    """Refuse margins that do not fit the other parameters. There may be none."""
    if not margins:
        return
    if len(margins) != resources or not all(0 < margin <= 1 for margin in margins):
        raise InputError(f"margins must be {resources} numbers, one a resource, each above 0 and at most 1")
    if beta != (joint := joint_margin(margins)):
        raise InputError(f"beta must be 1 over the sum of 1/margin, which is {show(joint)}, not {show(beta)}")


def prescribed_actions(beta: Fraction, resources: int, margins: Sequence[Fraction] = ()) -> Request:
    """The actions that open every request, each replenishing no more than it must."""
    restoring = (
        Action(0, [-margin if i == j else 0 for i in range(resources)]) for j, margin in enumerate(margins)
    )
    return void_action(0 if margins else beta, resources), *restoring


def check_requests(
    requests: Sequence[Request], *, beta: Fraction, resources: int, margins: Sequence[Fraction] = ()
) -> None:
    """Refuse requests outside the model, naming the request and the action."""
    for index, request in enumerate(requests):
        if len(request) <= len(margins):
            needs = (
                "the void action and a restoring action a resource" if margins else "at least the void action"
            )
            raise InputError(f"requests[{index}] is {'too short' if request else 'empty'}: it needs {needs}")
        for position, action in enumerate(request):
            try:
                action.check(resources)
                if position == 0:
                    action.check_void(Fraction(0) if margins else beta)
                elif position <= len(margins):
                    action.check_restores(position, margins[position - 1])
            except InputError as error:
                raise InputError(f"requests[{index}][{position}]: {error.cause}") from None


@dataclass(frozen=True, init=False)
class Instance:
    """Everything that decides a run. `extra` holds a file's further keys, which are kept and ignored.

    With `margins`, the void action need not replenish. Action j of every request then restores at least
    `margins[j - 1]` of resource j, and consumes no other.
    """

    rho: Fraction
    beta: Fraction
    eta: Fraction
    requests: tuple[Request, ...]
    sequence: tuple[Item, ...]
    algorithm: Algorithm
    margins: tuple[Fraction, ...]
    extra: Mapping[str, Any] = field(compare=False)
    horizon: int = field(init=False, compare=False)

    def __init__(
        self,
        *,
        rho: Numeric,
        beta: Numeric,
        eta: Numeric,
        requests: Iterable[Iterable[Action]],
        sequence: Iterable[Item],
        variant: Variant | str | None = None,
        algorithm: Algorithm | None = None,
        margins: Iterable[Numeric] = (),
        extra: Mapping[str, Any] | None = None,
    ) -> None:
        vars(self).update(
            rho=exact(rho, "rho"),
            beta=exact(beta, "beta"),
            eta=exact(eta, "eta"),
            requests=tuple(map(tuple, requests)),
            sequence=tuple(sequence),
            algorithm=chosen_algorithm(variant, algorithm),
            margins=tuple(exact(margin, "a margin") for margin in margins),
            extra=dict(extra or {}),
        )
        check_parameters(rho=self.rho, beta=self.beta, eta=self.eta)
        if not self.requests or not self.requests[0]:
            raise InputError("there must be at least one request, with at least the void action")
        check_sequence(self.sequence, len(self.requests), "sequence", 0)
        vars(self).update(horizon=length(self.sequence))
        check_size(horizon=self.horizon, resources=self.resources)
        check_margins(self.margins, beta=self.beta, resources=self.resources)
        check_requests(self.requests, beta=self.beta, resources=self.resources, margins=self.margins)

    @property
    def variant(self) -> Variant:
        return Variant.of(self.algorithm)

    @property
    def parameters(self) -> Parameters:
        return Parameters(self.horizon, self.resources, self.rho, self.beta, self.eta, self.margins)

    @property
    def resources(self) -> int:
        """The paper's m."""
        return len(self.requests[0][0].consumption)

    @property
    def alpha(self) -> Fraction:
        """The share of the unconstrained optimum that the algorithm competes with."""
        return competitive_ratio(self.rho, self.beta)

    def with_algorithm(self, algorithm: Algorithm) -> Instance:
        """The same input for another algorithm."""
        other = copy.copy(self)
        vars(other).update(algorithm=algorithm)
        return other

    def with_eta(self, eta: Numeric) -> Instance:
        """The same input at another learning rate, without checking every request again."""
        other = copy.copy(self)
        vars(other).update(eta=exact(eta, "eta"))
        check_parameters(rho=other.rho, eta=other.eta)
        return other

    def with_extra(self, extra: Mapping[str, Any]) -> Instance:
        """The same instance with these further keys."""
        other = copy.copy(self)
        vars(other).update(extra=dict(extra))
        return other

    def rounds(self) -> Iterator[int]:
        """The request index of each round, lazily."""
        return expand(self.sequence)

    def counts(self) -> list[int]:
        """How many rounds show each request, without expanding the sequence."""
        counts = [0] * len(self.requests)
        pending = [(1, self.sequence)]
        while pending:
            times, sequence = pending.pop()
            for item in sequence:
                if isinstance(item, Repeat):
                    pending.append((times * item.times, item.sequence))
                else:
                    counts[item] += times
        return counts
