"""Short instances for counterexamples: parameters that suit a step, and inputs to go with them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

from gmpy2 import mpq

from adversaries.guarantees.guarantee import Setting, parameters_by_role
from adversaries.model.instance import (
    MAX_RESOURCES,
    Action,
    Instance,
    Request,
    compress,
    joint_margin,
    prescribed_actions,
    void_action,
)
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.roles import PARAMETERS
from verify.evaluate.display import fraction
from verify.evaluate.failures import NoValue
from verify.evaluate.frames import key
from verify.evaluate.reals import Real
from verify.evaluate.world import Compiled, World
from verify.logic.terms import (
    Ref,
    Symbol,
    Term,
    apply,
    conjunction,
    conjuncts,
    free_symbols,
    number,
    substitute,
)
from verify.logic.theory import Question
from verify.refute.search import eliminate

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def _fractions(*texts: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, texts))


#: Plainest first. The longer horizons are squares, so that a tuned learning rate is rational.
GRID = {
    "horizon": _fractions("1", "2", "3", "4", "6", "9", "16", "25", "36", "64", "144"),
    "resources": _fractions("1", "2", "3"),
    "rho": _fractions("1/2", "1/4", "3/4", "1/10", "9/10"),
    "beta": _fractions("0", "1", "1/2"),
    "eta": _fractions("1", "1/2", "1/4", "1/8", "4"),
}
REWARDS = _fractions("1", "0", "1/2", "1/10")
CONSUMPTIONS = _fractions("1", "-1", "0", "1/2", "-1/2")
LONGEST = 10**4
#: Parameters, in the order of `GRID`, at which `climb` more than doubles the norm that one dual can reach.
CLIMBING = _fractions("441", "24", "1/2", "0", "1/48")


@dataclass(frozen=True)
class Sketch:
    """An instance, with the seed for a step's sampled variables and the odds of the first request."""

    setting: Setting
    requests: tuple[Request, ...]
    #: The requests of the first rounds. The last one fills the rest of the horizon.
    opening: tuple[int, ...]
    seed: int = 2
    odds: Fraction = Fraction(1, 2)

    def instance(self, algorithm: Algorithm, restoring: bool = False) -> Instance:
        """Without the requests that never come. With `restoring`, each resource gets such an action."""
        horizon, eta = self.setting.horizon, self.setting.eta or 1
        rounds = [*self.opening[:horizon], *[self.opening[-1]] * (horizon - len(self.opening))]
        used = list(dict.fromkeys(rounds))
        requests, sequence = [self.requests[k] for k in used], compress(map(used.index, rounds))
        rho, beta, resources = self.setting.rho, self.setting.beta, self.setting.resources
        margins = [max(beta, Fraction(1, 4))] * resources if restoring else []
        if margins:
            beta = joint_margin(margins)
            requests = [(*prescribed_actions(beta, resources, margins), *offers) for _, *offers in requests]
        return Instance(
            rho=rho,
            beta=beta,
            eta=eta,
            requests=requests,
            sequence=sequence,
            algorithm=algorithm,
            margins=margins,
        )

    def probabilities(self, requests: int) -> list[Fraction]:
        return (
            [self.odds, *[(1 - self.odds) / (requests - 1)] * (requests - 1)]
            if requests > 1
            else [Fraction(1)]
        )


class Settings:
    """The parameters at which a step could be false, as far as the parameters alone can tell."""

    def __init__(self, question: Question) -> None:
        theory = question.theory
        self.symbols = {role: parameters_by_role(theory)[role] for role in PARAMETERS}
        self.absent = [role for role in PARAMETERS if role not in theory.roles]
        parameters = set(self.symbols.values())
        given = [axiom.condition for axiom in theory.axioms if free_symbols(axiom.condition) <= parameters]
        parts = [part for condition in (*given, *question.assumptions) for part in conjuncts(condition)]
        eta = self.symbols["eta"]
        solved, _ = eliminate([part for part in parts if free_symbols(part) <= parameters], [eta])
        self.rate = Compiled(solved[eta].body, parameters) if solved else None
        self.conditions = [substitute(part, solved) for part in (*parts, apply("not", question.claim))]
        scalar = [condition for condition in self.conditions if free_symbols(condition) <= parameters]
        self.test = Compiled(conjunction(*scalar), parameters)
        self.world, self.keys = World({}), [*map(key, self.symbols.values())]

    def plain(self) -> list[Setting]:
        """Those on the grid, shortest first."""
        grid = GRID | ({"eta": (Fraction(1),)} if self.rate or "eta" in self.absent else {})
        found = (self.checked(values) for values in product(*grid.values()))
        return [setting for setting in found if setting]

    def corners(self) -> Iterator[Setting]:
        """Those that z3 suggests, from short horizons to long, since a case may need rounds to arise."""
        from verify.refute.corners import corner

        roles = [
            role for role in ("resources", "horizon", "beta", "rho", "eta") if role != "eta" or not self.rate
        ]
        horizon, resources = self.symbols["horizon"], self.symbols["resources"]
        small = [_at_most(horizon, LONGEST), _at_most(resources, MAX_RESOURCES)]
        for shortest in (1, 2, 4, 16):
            horizons = [T for T in GRID["horizon"] if shortest <= T and (not self.rate or _is_square(T))]
            preferred = {self.symbols[r]: horizons if r == "horizon" else GRID[r] for r in roles}
            longer = apply("not", _at_most(horizon, shortest - 1))
            if not (
                found := corner([*self.conditions, *small, longer], preferred, horizon if self.rate else None)
            ):
                return
            values = [found.get(symbol, Fraction(1)) for symbol in self.symbols.values()]
            if setting := self.checked(values):
                yield setting

    def checked(self, values: Sequence[Fraction]) -> Setting | None:
        horizon, resources, rho, beta, eta = values
        exact = (int(horizon), int(resources), mpq(rho), mpq(beta), mpq(eta))
        entries = dict(zip(self.keys, exact, strict=True))
        try:
            eta = self.rate.at(self.world, entries) if self.rate else eta
            if isinstance(eta, Real) or not self.test.at(self.world, entries):
                return None
        except NoValue:
            return None
        inside = 0 < rho < 1 and 0 <= beta <= 1 and Fraction(1, 10**100) <= eta <= 10**100
        return Setting(int(horizon), int(resources), rho, beta, fraction(eta)) if inside else None


def _at_most(symbol: Symbol, limit: int) -> Term:
    return apply("<=", Ref(symbol), number(limit))


def _is_square(n: Fraction) -> bool:
    return math.isqrt(int(n)) ** 2 == n


def plain_sketches(setting: Setting) -> Iterator[Sketch]:
    """The same request in every round: nothing on offer, then something that uses up every resource."""
    void = void_action(setting.beta, setting.resources)
    yield Sketch(setting, ((void,),), (0,))
    yield Sketch(setting, ((void, Action(1, [1] * setting.resources)),), (0,))


def climb(setting: Setting) -> Sketch:
    """An input that leads the duals far up, which no short or random input does.

    A reward of 1 pays for raising the first dual. Replenishing that resource then pays for raising all the
    others. Each request asks for the most, in eighths, that the algorithm still takes.
    """
    rho, beta, eta, others = setting.rho, setting.beta, setting.eta or 1, setting.resources - 1
    void, zero, one = void_action(beta, setting.resources), Fraction(0), Fraction(1)
    first = rest = zero
    requests: dict[Request, int] = {}
    opening: list[int] = []
    for alone in (True, False):
        while len(opening) < setting.horizon:
            price, payment = (first, one) if alone else (rest * others, 1 + first * (1 - beta))
            most = min(one, Fraction(math.ceil(8 * (payment / price - beta)) - 1, 8)) if price else one
            of_first, of_rest = (most, -one) if alone else (-one, most)
            after = max(zero, first + eta * (of_first - rho)), max(zero, rest + eta * (of_rest - rho))
            if after[0] + others * after[1] <= first + others * rest:
                break
            first, rest = after
            request = void, Action(1, [of_first, *[of_rest] * others])
            opening.append(requests.setdefault(request, len(requests)))
    return Sketch(setting, (*requests, (void,)), (*opening, len(requests)))


def sketches(settings: Sequence[Setting], most_requests: int) -> SearchStrategy[Sketch]:
    """Sketches that shrink toward the first settings, one request, and round numbers.

    No choice is among 100 values or more. Past that, hypothesis mixes in constants from whichever modules
    happen to be loaded, and the result would depend on the caller.
    """
    from hypothesis import strategies as st

    by_horizon: dict[int, list[Setting]] = {}
    for setting in settings:
        by_horizon.setdefault(setting.horizon, []).append(setting)
    shelves = [[group[i : i + 90] for i in range(0, len(group), 90)] for group in by_horizon.values()]
    rewards, consumptions = st.sampled_from(REWARDS), st.sampled_from(CONSUMPTIONS)
    rounds = st.lists(st.integers(0, most_requests - 1), min_size=1, max_size=9)
    odds = st.sampled_from(_fractions("1/2", "1/4", "3/4"))

    @st.composite
    def sketch(draw: st.DrawFn) -> Sketch:
        setting = draw(st.sampled_from(draw(st.sampled_from(draw(st.sampled_from(shelves))))))
        opening = tuple(draw(rounds))

        def action() -> Action:
            used = [draw(consumptions) for _ in range(min(setting.resources, 4))]
            return Action(draw(rewards), used + used[-1:] * (setting.resources - len(used)))

        def request() -> Request:
            void = void_action(1 if draw(st.integers(0, 3)) == 3 else setting.beta, setting.resources)
            return (void, *(action() for _ in range(draw(st.sampled_from((0, 1, 1, 1, 2))))))

        requests = {k: request() for k in dict.fromkeys(opening)}
        renumbered = tuple(map(list(requests).index, opening))
        return Sketch(setting, tuple(requests.values()), renumbered, draw(st.integers(2, 20)), draw(odds))

    return sketch()
