"""A run of the algorithm, or all the runs on draws from a finite distribution, as a world for terms.

Actions are their positions in the menu. Short menus are padded with the void action, which changes no run,
since ties go to the lowest position.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from adversaries.algorithms.exact import replay
from adversaries.model.instance import Instance
from adversaries.model.rationals import exact
from verify.errors import InputError
from verify.evaluate.failures import Undecided, Undefined
from verify.evaluate.frames import Meter
from verify.evaluate.world import FRESH, Chance, Values, World
from verify.logic.theory import Theory

#: A world holds the whole trajectory, at about a kilobyte a round.
MAX_ROUNDS = 10**6


def run_world(theory: Theory, instance: Instance, meter: Meter | None = None) -> World:
    """The instance's one run. Expectations have no value in it."""
    if instance.horizon > MAX_ROUNDS:
        raise InputError(f"steps are evaluated on at most {MAX_ROUNDS:,} rounds, not {instance.horizon:,}")
    one_round_of_each = {request: t for t, request in enumerate(instance.rounds(), 1)}
    return World(
        _parameters(theory, instance) | _run(theory, instance, _Menus(instance)),
        elements=max(map(len, instance.requests)),
        requests=list(one_round_of_each.values()),
        plans=theory.plans,
        meter=meter,
    )


def distribution_world(
    theory: Theory, instance: Instance, probabilities: Sequence[Fraction], meter: Meter | None = None
) -> World:
    """Every run of the instance's length, when each round draws request k with `probabilities[k]`."""
    menus = _Menus(instance)

    def run(draws: tuple[int, ...]) -> Values:
        if meter:
            meter.spend(100 * (len(draws) + 3))
        return _run(theory, replace(instance, sequence=draws), menus)

    return World(
        _parameters(theory, instance),
        elements=max(map(len, instance.requests)),
        plans=theory.plans,
        chance=Chance(probabilities, instance.horizon, run),
        meter=meter,
    )


def world_of(theory: Theory, instance: Instance) -> tuple[World, int]:
    """The world of an instance file, which may have a `distribution`, and the outcome that is its own run."""
    if (listed := instance.extra.get("distribution")) is None:
        return run_world(theory, instance), 0
    if not isinstance(listed, list) or len(listed) != len(instance.requests):
        raise InputError("distribution must be a list with one probability for each request")
    probabilities = [exact(p, "a probability") for p in listed]
    if sum(probabilities) != 1 or min(probabilities) <= 0:
        raise InputError("the probabilities of the distribution must be positive and add up to 1")
    if instance.horizon > MAX_ROUNDS:
        return run_world(theory, instance), 0
    try:
        world = distribution_world(theory, instance, probabilities)
    except Undecided:
        return run_world(theory, instance), 0
    own = tuple(instance.rounds())
    return world, next(outcome for outcome in world.outcomes if world.draws(outcome) == own)


class _Menus:
    """Rewards by request and action, and consumptions by request, resource and action."""

    def __init__(self, instance: Instance) -> None:
        width = max(map(len, instance.requests))
        padded = [(*menu, *[menu[0]] * (width - len(menu))) for menu in instance.requests]
        self.rewards = [{x: mpq(action.reward) for x, action in enumerate(menu)} for menu in padded]
        self.consumptions = [
            {
                (i + 1, x): mpq(used)
                for x, action in enumerate(menu)
                for i, used in enumerate(action.consumption)
            }
            for menu in padded
        ]


def _parameters(theory: Theory, instance: Instance) -> dict[Any, Any]:
    values = {role: getattr(instance, role) for role in ("horizon", "resources", "rho", "beta", "eta")}
    return _by_symbol(theory, values | {"void": 0})


def _run(theory: Theory, instance: Instance, menus: _Menus) -> dict[Any, Any]:
    states = replay(instance, full=True).trajectory
    requests = dict(enumerate(instance.rounds(), 1)) | {FRESH + k: k for k in range(len(instance.requests))}
    rewards = {t: menus.rewards[request] for t, request in requests.items()}
    consumptions = {t: menus.consumptions[request] for t, request in requests.items()}
    actions = {state.t: state.action for state in states[1:]}

    def consumption(t: int, i: int, x: int) -> Any:
        try:
            return consumptions[t][i, x]
        except KeyError:
            raise Undefined(f"there is no consumption of resource {i} in round {t}") from None

    def action(t: int) -> int | None:
        if t not in actions:
            raise Undefined(f"there is no round {t}")
        return actions[t]

    return _by_symbol(
        theory,
        {
            "reward": _table("reward", rewards),
            "consumption": consumption,
            "action": action,
            "dual": _table("dual", {s.t + 1: dict(enumerate(map(mpq, s.duals), 1)) for s in states}),
            "budget": _table("budget", {s.t + 1: dict(enumerate(map(mpq, s.budgets), 1)) for s in states}),
            "forced": frozenset(state.t for state in states if state.forced).__contains__,
        },
    )


def _table(name: str, rows: Mapping[int, Mapping[int, Any]]) -> Callable[[int, int], Any]:
    def entry(t: int, position: int) -> Any:
        try:
            return rows[t][position]
        except KeyError:
            raise Undefined(f"the run has no {name} at ({t}, {position})") from None

    return entry


def _by_symbol(theory: Theory, values: Mapping[str, Any]) -> dict[Any, Any]:
    return {theory.roles[role]: value for role, value in values.items() if role in theory.roles}
