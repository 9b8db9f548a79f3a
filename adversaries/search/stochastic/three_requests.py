"""A family of distributions over three requests, in which all resources move together.

A *spender* consumes, a *refund* replenishes, and their probabilities balance near rho a round. The dual then
walks at random, and each time it strays too high a reward is refused that hindsight could afford. A *decoy*
pays less for the same consumption, and is taken until the dual has risen. The loss grows with the variance of
each resource and not with how they are correlated, so moving together keeps all of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from adversaries.algorithms import simulator
from adversaries.model.instance import Action, Request
from adversaries.search.problem import Problem
from adversaries.search.stochastic.distribution import Distribution, rounds_from, short
from adversaries.search.tape import Floats
from adversaries.search.tuner import Knob, Settings

KINDS = ("spender", "refund", "decoy")
SAMPLED_ROUNDS = 2**18
MOST_SAMPLES = 48
SMALL_STEP = 0.1
"""A dual that moves by no more than this in a round is close to a diffusion."""


class ThreeRequests:
    """Scores every setting on the same samples, so that differences are not noise.

    Algorithm 1 is run on one resource. In the diffusion limit its regret over sqrt(T) depends on eta sqrt(T)
    alone, so long horizons are scored at a shorter one. Any other algorithm is run as it is. A score only
    ranks candidates: what is reported comes from `estimate_regret`.
    """

    def __init__(self, problem: Problem, random: np.random.Generator, effort: int = 1) -> None:
        self.problem = problem
        self.rho, self.beta = float(problem.rho), float(problem.beta)
        self.step = float(problem.eta * problem.resources)
        shortest = max(4096, 1000 / self.rho, problem.horizon * min(1, self.step / SMALL_STEP) ** 2)
        self.horizon = int(min(problem.horizon, shortest)) if problem.is_tuned else problem.horizon
        self.speedup = math.sqrt(problem.horizon / self.horizon)
        samples = min(MOST_SAMPLES, max(1, SAMPLED_ROUNDS // self.horizon))
        self.uniforms = random.random((samples * effort, self.horizon))
        width = 1 if problem.is_tuned else problem.resources
        self.cost = 1 + self.uniforms.size * width // 60_000 + samples // 12
        self.knobs = (
            Knob("scale", 0, 1),
            Knob("drift", -4, 8),
            Knob("decoys", 0, 1),
            Knob("tilt", -1, 1),
            *(Knob(f"{kind} void", -1, -self.beta) for kind in KINDS),
            *(Knob(f"{kind} reward {k}", 0, 1) for kind in KINDS for k in (1, 2)),
            *(Knob(f"{kind} use {k}", -1, 1) for kind in KINDS for k in (1, 2)),
        )

    def starts(self) -> Iterator[Settings]:
        base: dict[str, float] = {"scale": 1, "drift": 0, "decoys": 0, "tilt": 0}
        for kind, reward, void in zip(KINDS, (1, 0, 0.5), (-self.beta, -1, -self.beta), strict=True):
            base |= {f"{kind} void": void, f"{kind} reward 1": reward, f"{kind} use 1": 1}
            base |= {f"{kind} reward 2": 0, f"{kind} use 2": 1}
        if self.rho * self.problem.horizon < 1:  # Every round may be forced, whatever it would cost.
            yield base | {"tilt": 1, "spender use 1": self.rho * 0.999}
        for scale, drift in ((0.5, 0), (1, 0), (0, 0), (0.8, 0), (1, 1), (0.25, 0)):
            yield base | {"scale": scale, "drift": drift}
        for decoys in (0.3, 1):
            yield base | {"decoys": decoys * (1 - self.rho), "decoy void": -1}
            yield base | {"decoys": decoys * (1 - self.rho) / (1 + self.beta)}
        # A refund that pays costs nothing while rounds are free, but is lost in every forced round.
        yield base | {"refund reward 1": 1, "refund use 1": -1, "refund void": -self.beta, "drift": 1}
        yield base | {"tilt": 1}

    def score(self, settings: Settings) -> float:
        step = self.step * self.speedup
        rewards, uses, probabilities = self._tables(settings, self.horizon, step)
        packed = self._pack(rewards, uses, step)
        runs = [
            simulator.run(packed.with_sequence(row))
            for row in rounds_from(self.uniforms, np.cumsum(probabilities)[:-1])
        ]
        counts = np.array([run.plan.sum(axis=1) for run in runs])
        best = _relaxed_optima(rewards, uses - self.rho, counts)
        return float(np.mean(best - [run.reward for run in runs])) * self.speedup

    def distribution(self, settings: Settings) -> Distribution:
        """The distribution at the real horizon, in short exact numbers, without what can never be chosen."""
        rewards, uses, probabilities = self._tables(settings, self.problem.horizon, self.step)
        inner = (min(Fraction(1), short(edge)) for edge in np.cumsum(probabilities)[:-1])
        edges = [Fraction(0), *inner, Fraction(1)]
        drawn = [r for r in range(len(KINDS)) if edges[r + 1] > edges[r]]
        requests = [self._request(rewards[r], uses[r]) for r in drawn]
        return Distribution(requests, [edges[r + 1] - edges[r] for r in drawn])

    def describe(self, settings: Settings) -> str:
        probabilities = self.distribution(settings).probabilities
        if len(probabilities) == 1:
            return "repeats one request"
        listed = ", ".join(f"{float(p):.3g}" for p in probabilities)
        return f"draws {len(probabilities)} requests with probabilities {listed}"

    def _request(self, rewards: Floats, uses: Floats) -> Request:
        problem = self.problem
        void, *restoring = problem.prescribed
        if uses[0] < -self.beta:
            void = Action(0, [min(-problem.beta, short(uses[0]))] * problem.resources)
        offers = [(short(f), short(b)) for f, b in zip(rewards[1:], uses[1:], strict=True)]
        useful = (Action(f, [b] * problem.resources) for f, b in offers if f > 0 or b < void.consumption[0])
        return void, *restoring, *useful

    def _pack(self, rewards: Floats, uses: Floats, step: float) -> simulator.Packed:
        problem = self.problem
        if problem.is_tuned:
            return simulator.pack_arrays(
                rewards, uses[:, :, None], [0], rho=problem.rho, beta=problem.beta, eta=step
            )
        used = np.repeat(uses[:, :, None], problem.resources, axis=2)
        if problem.margins:  # By taking turns, the restoring actions stand in for a void of -beta.
            used[uses[:, 0] >= -self.beta, 0] = 0
            restoring = np.array([action.consumption for action in problem.prescribed[1:]], dtype=float)
            used = np.concatenate([used[:, :1], np.tile(restoring, (len(KINDS), 1, 1)), used[:, 1:]], axis=1)
            rewards = np.insert(rewards, [1] * problem.resources, 0, axis=1)
        return simulator.pack_arrays(
            rewards,
            used,
            [0],
            rho=problem.rho,
            beta=problem.beta,
            eta=problem.eta,
            algorithm=problem.algorithm,
            margins=problem.margins,
        )

    def _tables(self, settings: Settings, horizon: int, step: float) -> tuple[Floats, Floats, Floats]:
        # The largest reward runs from the price of one move to 1. Its odd digits keep it off ties.
        scale = 0.999997 * min(1, step * (1 - self.rho)) ** (1 - settings["scale"])
        rewards = np.array([[0, *(scale * settings[f"{kind} reward {k}"] for k in (1, 2))] for kind in KINDS])
        rewards[rewards < scale / 1000] = 0
        uses = np.array([[settings[f"{kind} {key}"] for key in ("void", "use 1", "use 2")] for kind in KINDS])
        decoys, spend = settings["decoys"], uses[0, 1]
        refund = min(uses[1, :2]) if rewards[1, 1] else uses[1, 0]
        surplus = settings["drift"] / math.sqrt(horizon) + settings["tilt"] ** 3 * 2
        wanted = self.rho + surplus - decoys * uses[2, 0] - (1 - decoys) * refund
        spenders = min(1 - decoys, max(0, wanted / max(spend - refund, 1e-9)))
        return rewards, uses, np.array([spenders, 1 - decoys - spenders, decoys])


def _relaxed_optima(rewards: Floats, moves: Floats, counts: Floats) -> Floats:
    """The relaxed OPT of each row of counts. With one resource the best price is 0 or makes a tie."""
    gain, extra = rewards[:, :, None] - rewards[:, None, :], moves[:, :, None] - moves[:, None, :]
    crossing = (gain > 0) & (extra > 0)
    prices = np.concatenate([[0], gain[crossing] / extra[crossing]])
    best = (rewards[:, :, None] - moves[:, :, None] * prices).max(axis=1)
    optima: Floats = (counts @ best).min(axis=1)
    return optima
