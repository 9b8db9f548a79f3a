"""Short programs of phases, drawn by hypothesis and run as they are.

This engine knows nothing of why an input is bad. It is the weakest, and the one that could find a mechanism
that the others were not built for.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from adversaries import kernel
from adversaries.model import Action, Instance, Item, Repeat, Request, length
from adversaries.search.allowance import Allowance
from adversaries.search.hunt import hunt
from adversaries.search.problem import Finding, Problem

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


def _request(problem: Problem, menu: Menu, first: int) -> Request:
    levels = (Fraction(1), (1 + problem.rho) / 2, problem.rho, -problem.beta, Fraction(-1))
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
    def score(program: Program) -> float:
        return float(problem.goal.of(kernel.run(expand(problem, program))))

    program, value = hunt(programs(), score, allowance, random, cost=cost(problem))
    count = 1 + len(program.ending)
    words = f"plays {count} phase{'s' * (count > 1)} of fixed requests"
    return Finding(value, lambda: expand(problem, program), words)
