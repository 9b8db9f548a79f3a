"""A run of the algorithm, or all the runs on draws from a finite distribution, as a world for terms.

Actions are their positions in the menu. Short menus are padded with the void action, which changes no run,
since ties go to the lowest position.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from adversaries.algorithms.interpreter import Interpreter
from adversaries.guarantees.guarantee import margin_function
from adversaries.model.instance import Instance
from adversaries.model.rationals import exact
from adversaries.programs.expressions import ACTION, DUAL
from adversaries.programs.lowering import Sequenced, lower
from adversaries.programs.roles import PARAMETERS, settle_roles
from verify.errors import InputError, Place
from verify.evaluate.failures import Undecided, Undefined
from verify.evaluate.frames import Meter
from verify.evaluate.world import FRESH, IidDraws, Values, World, holds
from verify.logic.terms import Symbol, free_symbols
from verify.logic.theory import Axiom, Theory

#: A world holds the whole trajectory, at about a kilobyte a round.
MAX_ROUNDS = 10**6


def run_world(theory: Theory, instance: Instance, meter: Meter | None = None) -> World:
    """The instance's one run. Expectations have no value in it."""
    if instance.horizon > MAX_ROUNDS:
        raise InputError(f"steps are evaluated on at most {MAX_ROUNDS:,} rounds, not {instance.horizon:,}")
    one_round_of_each = {request: t for t, request in enumerate(instance.rounds(), 1)}
    return World(
        _parameters(theory, instance) | _run(theory, instance, _Menus(instance), list(instance.rounds())),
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
        return _run(theory, instance, menus, draws)

    return World(
        _parameters(theory, instance),
        elements=max(map(len, instance.requests)),
        plans=theory.plans,
        chance=IidDraws(probabilities, instance.horizon, run),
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


def axiom_broken_by(model: Theory, instance: Instance) -> Axiom | None:
    """An assumption of the paper that the input certainly does not meet: a paper may narrow the usual model.

    What the paper says of every round is tried on one round of each request.
    """
    rounds = range(len(instance.requests))
    parameters = _parameters(model, instance)
    values = (
        parameters
        | _requests(model, instance, _Menus(instance), rounds)
        | _by_symbol(model, {"horizon": len(rounds)})
    )
    each_once = World(values, elements=max(map(len, instance.requests)), requests=[t + 1 for t in rounds])
    for axiom in model.axioms:
        world = World(parameters) if free_symbols(axiom.condition) <= parameters.keys() else each_once
        if holds(axiom.condition, world) is False:
            return axiom
    return None


class _Menus:
    """Rewards by request and action, and consumptions by request, action and resource."""

    def __init__(self, instance: Instance) -> None:
        width = max(map(len, instance.requests))
        padded = [(*menu, *[menu[0]] * (width - len(menu))) for menu in instance.requests]
        self.rewards = [[mpq(action.reward) for action in menu] for menu in padded]
        self.uses = [[list(map(mpq, action.consumption)) for action in menu] for menu in padded]


def _parameters(theory: Theory, instance: Instance) -> dict[Symbol, Any]:
    settle_roles(theory)

    def restoring(resource: int) -> int:
        if not 1 <= resource <= len(instance.margins):
            raise Undefined(f"resource {resource} has no restoring action")
        return resource

    values = {role: getattr(instance, role) for role in PARAMETERS}
    return _by_symbol(
        theory, values | {"void": 0, "restoring": restoring, "margins": margin_function(instance.margins)}
    )


def _run(theory: Theory, instance: Instance, menus: _Menus, rounds: Sequence[int]) -> dict[Symbol, Any]:
    """The requests and the algorithm's variables, on the instance with these rounds."""
    return _requests(theory, instance, menus, rounds) | _variables(theory, instance, menus, rounds)


def _requests(theory: Theory, instance: Instance, menus: _Menus, rounds: Sequence[int]) -> dict[Symbol, Any]:
    requests = dict(enumerate(rounds, 1)) | {FRESH + k: k for k in range(len(instance.requests))}

    def reward(t: int, x: int) -> Any:
        if t not in requests:
            raise Undefined(f"there is no round {t}")
        return menus.rewards[requests[t]][x]

    def consumption(t: int, i: int, x: int) -> Any:
        if t not in requests or not 1 <= i <= instance.resources:
            raise Undefined(f"there is no consumption of resource {i} in round {t}")
        return menus.uses[requests[t]][x][int(i) - 1]

    return _by_symbol(theory, {"reward": reward, "consumption": consumption})


def _variables(theory: Theory, instance: Instance, menus: _Menus, rounds: Sequence[int]) -> dict[Symbol, Any]:
    """If the instance has another algorithm than the paper, the two have only their roles in common."""
    lowered = lower(theory, Place("the paper"))
    algorithm, sequences = lowered.whole, lowered.sequences
    if instance.algorithm != lowered.algorithm:
        dual = sequences.get(theory.roles.get("dual", Symbol("")), Sequenced(DUAL, 1, vector=True))
        common = {
            "action": Sequenced(ACTION, 0, vector=False),
            "dual": dual,
            "budget": Sequenced("budget", 1, vector=True),
        }
        algorithm, sequences = instance.algorithm, _by_symbol(theory, common)
    run, forced = Interpreter(algorithm, instance.parameters), set()
    histories = {sequence.name: [run[sequence.name]] for sequence in sequences.values()}
    for t, request in enumerate(rounds, 1):
        run.step(menus.rewards[request], menus.uses[request])
        if run.forced:
            forced.add(t)
        for name, history in histories.items():
            history.append(run[name])
    own = {
        symbol: _members(symbol, sequence, histories[sequence.name]) for symbol, sequence in sequences.items()
    }
    return _by_symbol(theory, {"forced": forced.__contains__}) | own


def _members(symbol: Symbol, sequence: Sequenced, history: Sequence[Any]) -> Callable[..., Any]:
    """`history[t]` is the variable after round t. A set of rounds holds nothing outside the run."""
    if symbol.sort == "bool":
        return frozenset(t for t, flag in enumerate(history) if flag).__contains__
    rows = {t + sequence.ahead: value for t, value in enumerate(history) if value is not None}

    def member(t: int) -> Any:
        if t not in rows:
            raise Undefined(f"the run has no {symbol.name} at {t}")
        return rows[t]

    def entry(t: int, i: int) -> Any:
        if t not in rows or not 1 <= i <= len(rows[t]):
            raise Undefined(f"the run has no {symbol.name} at ({t}, {i})")
        return rows[t][int(i) - 1]

    return entry if sequence.vector else member


def _by_symbol(theory: Theory, values: Mapping[str, Any]) -> dict[Symbol, Any]:
    return {theory.roles[role]: value for role, value in values.items() if role in theory.roles}
