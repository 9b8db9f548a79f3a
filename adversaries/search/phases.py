"""Inputs of a few phases, drawn and shrunk by hypothesis.

Phases of fixed requests know nothing of why an input is bad, so they could find a mechanism that the other
engines were not built for. Blind rewards seldom give any alpha-regret, though, so there hypothesis also draws
plans of consumption, whose rewards `lookahead` then sets.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

from adversaries.algorithms import exact, simulator
from adversaries.model.instance import Action, Instance, Item, Repeat, Request, length
from adversaries.search.allowance import Allowance
from adversaries.search.hunt import hunt
from adversaries.search.lookahead import Lookahead
from adversaries.search.problem import Finding, Goal, Problem
from adversaries.search.tuner import Settings

LENGTH_STEPS = 24
REWARD_STEPS = 24
ROUNDS_PER_EVALUATION = 100_000
DRAWING_COST = 5
MOST_OFFERS = 2


class Offer(NamedTuple):
    """An action, as steps on the ladders of reward and of consumption for two groups of resources."""

    reward: int
    first: int
    second: int


class Menu(NamedTuple):
    deep_void: bool
    offers: list[Offer]


class Phase(NamedTuple):
    """A cycle of menus played for T ** (size / LENGTH_STEPS) rounds."""

    size: int
    cycle: list[Menu]


class Script(NamedTuple):
    """The first group's share of the resources in eighths, the phase that fills the horizon, and the rest."""

    split: int
    bulk: list[Menu]
    ending: list[Phase]


class Steering(NamedTuple):
    """A cycle of so many high and low consumptions, and the length of a last phase that spends a resource."""

    rises: int
    falls: int
    depth: int
    stagger: int
    ending: int


def steerings() -> st.SearchStrategy[Steering]:
    small = st.integers(1, 8), st.integers(0, 4), st.integers(0, 4), st.integers(0, 1)
    return st.builds(Steering, *small, st.integers(0, LENGTH_STEPS))


def scripts() -> st.SearchStrategy[Script]:
    level = st.integers(0, 4)
    offers = st.lists(st.builds(Offer, st.integers(0, REWARD_STEPS), level, level), max_size=MOST_OFFERS)
    cycles = st.lists(st.builds(Menu, st.booleans(), offers), min_size=1, max_size=3)
    phases = st.builds(Phase, st.integers(0, LENGTH_STEPS), cycles)
    return st.builds(Script, st.integers(0, 8), cycles, st.lists(phases, max_size=3))


def expand(problem: Problem, script: Script) -> Instance:
    first = max(1, script.split * problem.resources // 8)
    requests: dict[Request, int] = {}

    def phase(cycle: list[Menu], rounds: int) -> list[Item]:
        body = [requests.setdefault(_request(problem, menu, first), len(requests)) for menu in cycle]
        times, rest = divmod(rounds, len(body))
        return [Repeat(times, body), *body[:rest]] if times else [*body[:rest]]

    ending: list[Item] = []
    for closing in reversed(script.ending):
        rounds = round(problem.horizon ** (closing.size / LENGTH_STEPS))
        ending[:0] = phase(closing.cycle, min(rounds, problem.horizon - length(ending)))
    sequence = phase(script.bulk, problem.horizon - length(ending)) + ending
    if not problem.is_tuned:  # Copies of the void action change no run, and let one compiled loop serve all.
        width = len(problem.prescribed) + MOST_OFFERS
        return problem.instance([(*menu, *[menu[0]] * (width - len(menu))) for menu in requests], sequence)
    return problem.instance(requests, sequence)


def _settings(family: Lookahead, steering: Steering) -> Settings:
    turned = {"rises": steering.rises, "falls": steering.falls, "depth": steering.depth / 4, "high": 1}
    ending = math.log1p(family.problem.horizon) * steering.ending / LENGTH_STEPS
    settings = {**next(family.starts()), **turned, "stagger": steering.stagger, "length 2": ending}
    return {knob.name: knob.clip(settings[knob.name]) for knob in family.knobs}


def _levels(problem: Problem) -> tuple[Fraction, ...]:
    return Fraction(1), (1 + problem.rho) / 2, problem.rho, -problem.beta, Fraction(-1)


def _request(problem: Problem, menu: Menu, first: int) -> Request:
    levels = _levels(problem)
    # Rewards fall geometrically from 1 to a fraction of the price of one move. Odd digits keep them off ties.
    least = min(0.25, min(float(problem.eta), 4 * problem.horizon**-0.5) * float(1 - problem.rho) / 4)
    void, *restoring = problem.prescribed
    actions = [Action(0, [-1] * problem.resources) if menu.deep_void else void, *restoring]
    for offer in menu.offers:
        reward = Fraction(f"{0.9999997 * least ** (offer.reward / REWARD_STEPS):.6e}")
        used = [levels[offer.first]] * first + [levels[offer.second]] * (problem.resources - first)
        actions.append(Action(reward, used))
    return tuple(actions)


def cost(problem: Problem) -> int:
    """The evaluations that one script counts as."""
    return DRAWING_COST + problem.horizon * (3 + problem.resources) // (4 * ROUNDS_PER_EVALUATION)


def search(problem: Problem, allowance: Allowance, random: np.random.Generator) -> Finding:
    family = Lookahead(problem) if problem.goal is Goal.ALPHA_REGRET else None
    confirmed: list[exact.Run] = []

    def score(example: Script | Steering) -> float:
        if isinstance(example, Steering):
            assert family is not None
            return family.score(_settings(family, example))
        instance = expand(problem, example)
        try:
            return float(problem.value(simulator.run(instance)))
        except simulator.FloatFault:
            if not confirmed:  # Exact replay refuses an algorithm that has no value on this input.
                confirmed.append(exact.replay(instance))
            return -1e300

    examples = steerings() | scripts() if family else scripts()
    example, value = hunt(examples, score, allowance, random, cost=cost(problem))
    if family and isinstance(example, Steering):
        settings = _settings(family, example)
        return Finding(value, lambda: family.instance(settings), family.describe(settings))
    assert isinstance(example, Script)
    count = 1 + len(example.ending)
    words = "one phase" if count == 1 else f"{count} phases"
    return Finding(value, lambda: expand(problem, example), f"plays {words} of fixed requests")
