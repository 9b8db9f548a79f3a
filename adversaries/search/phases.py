"""Short programs of phases, drawn and shrunk by hypothesis.

A program of menus knows nothing of why an input is bad, so it could find a mechanism that the other engines
were not built for. Blind rewards seldom give any alpha-regret, though, so there hypothesis also draws bare
cycles of consumptions, whose rewards are then set as an adaptive adversary would set them.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from adversaries.algorithms import simulator
from adversaries.model.instance import Action, Instance, Item, Repeat, Request, length
from adversaries.search.allowance import Allowance
from adversaries.search.fixed_input import freeze
from adversaries.search.hunt import hunt
from adversaries.search.problem import Finding, Goal, Problem
from adversaries.search.saws import Saws
from adversaries.search.tape import Floats
from adversaries.search.tuner import Settings

LENGTH_STEPS = 24
REWARD_STEPS = 24
ROUNDS_PER_EVALUATION = 100_000
DRAWING_COST = 5


class Offer(NamedTuple):
    """An action, as steps on the ladders of reward and of consumption for two groups of resources."""

    reward: int
    first: int
    second: int


class Menu(NamedTuple):
    deep_void: bool
    offers: list[Offer]


class Stretch(NamedTuple):
    """A cycle of menus played for T ** (size / LENGTH_STEPS) rounds."""

    size: int
    cycle: list[Menu]


class Program(NamedTuple):
    """The first group's share of the resources in eighths, the phase that fills the horizon, and the rest."""

    split: int
    bulk: list[Menu]
    ending: list[Stretch]


class Steering(NamedTuple):
    """A cycle of consumptions for two groups, the first lifted by `height`, then the endgame of `Saws`."""

    split: int
    cycle: list[tuple[int, int]]
    height: int
    peak: int
    descent: int


def steerings() -> st.SearchStrategy[Steering]:
    level, eighths = st.sampled_from([0, 4, 3, 2, 1]), st.integers(0, 8)
    cycles = st.lists(st.tuples(level, level), min_size=2, max_size=12)
    return st.builds(Steering, eighths, cycles, eighths, st.integers(0, 16), eighths)


def programs() -> st.SearchStrategy[Program]:
    level = st.integers(0, 4)
    offers = st.lists(st.builds(Offer, st.integers(0, REWARD_STEPS), level, level), max_size=2)
    cycles = st.lists(st.builds(Menu, st.booleans(), offers), min_size=1, max_size=3)
    stretches = st.builds(Stretch, st.integers(0, LENGTH_STEPS), cycles)
    return st.builds(Program, st.integers(0, 8), cycles, st.lists(stretches, max_size=3))


def expand(problem: Problem, program: Program) -> Instance:
    first = max(1, program.split * problem.resources // 8)
    requests: dict[Request, int] = {}

    def phase(cycle: list[Menu], rounds: int) -> list[Item]:
        body = [requests.setdefault(_request(problem, menu, first), len(requests)) for menu in cycle]
        times, rest = divmod(rounds, len(body))
        return [*[Repeat(times, body)] * (times > 0), *body[:rest]]

    ending: list[Item] = []
    for stretch in reversed(program.ending):
        rounds = round(problem.horizon ** (stretch.size / LENGTH_STEPS))
        ending[:0] = phase(stretch.cycle, min(rounds, problem.horizon - length(ending)))
    sequence = phase(program.bulk, problem.horizon - length(ending)) + ending
    return problem.instance(requests, sequence)


def _steer(saws: Saws, steering: Steering) -> tuple[Floats, Settings]:
    problem, unit = saws.problem, saws.lattice.unit
    moves = np.array([float(level - problem.rho) for level in _levels(problem)])[np.array(steering.cycle)]
    path = np.cumsum(np.round(moves * unit), axis=0)
    path -= np.minimum.accumulate(np.minimum(path, 0), axis=0)
    if problem.variant.projects:
        path[(path == 0) & (moves < 0) & [not steering.height, True]] = -np.inf
    path[:, 0] += steering.height * unit / 2
    first = max(1, steering.split * problem.resources // 8)
    endgame = {"peak": steering.peak / 8, "descent": steering.descent / 8, "dive": 0}
    return np.ascontiguousarray(np.repeat(path, [first, problem.resources - first], axis=1)), endgame


def _levels(problem: Problem) -> tuple[Fraction, ...]:
    return Fraction(1), (1 + problem.rho) / 2, problem.rho, -problem.beta, Fraction(-1)


def _request(problem: Problem, menu: Menu, first: int) -> Request:
    levels = _levels(problem)
    # Rewards fall geometrically from 1 to a fraction of the price of one move. Odd digits keep them off ties.
    least = min(0.25, float(problem.eta * (1 - problem.rho)) / 4)
    actions = [Action(0, [levels[4 if menu.deep_void else 3]] * problem.resources)]
    for offer in menu.offers:
        reward = Fraction(f"{0.9999997 * least ** (offer.reward / REWARD_STEPS):.6e}")
        used = [levels[offer.first]] * first + [levels[offer.second]] * (problem.resources - first)
        actions.append(Action(reward, used))
    return tuple(actions)


def cost(problem: Problem) -> int:
    """The evaluations that one program counts as."""
    return DRAWING_COST + problem.horizon * (3 + problem.resources) // (4 * ROUNDS_PER_EVALUATION)


def search(problem: Problem, allowance: Allowance, random: np.random.Generator) -> Finding:
    saws = Saws(problem)

    def score(program: Program | Steering) -> float:
        if isinstance(program, Steering):
            return saws.follow(*_steer(saws, program))[0]
        return float(problem.goal.of(simulator.run(expand(problem, program))))

    examples = steerings() | programs() if problem.goal is Goal.ALPHA_REGRET else programs()
    program, value = hunt(examples, score, allowance, random, cost=cost(problem))
    if isinstance(program, Steering):
        tape = saws.record_cycle(*_steer(saws, program))
        words = f"steers the duals round a cycle of {len(program.cycle)} moves"
        return Finding(value, lambda: freeze(problem, tape), words)
    count = 1 + len(program.ending)
    words = f"plays {count} phase{'s' * (count > 1)} of fixed requests"
    return Finding(value, lambda: expand(problem, program), words)
