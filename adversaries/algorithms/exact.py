"""Exact replay of an instance. Floats only find candidates; this is what makes a witness.

A repeat that has settled into a cycle is skipped, where it provably goes on as it did.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, islice
from operator import sub
from typing import Any

from adversaries.algorithms.players import Player, State, player_for
from adversaries.model.instance import Instance, Item, Repeat, expand, length
from adversaries.programs.builtin import BASELINE
from verify.errors import InputError

__all__ = ["MAX_EXACT_HORIZON", "Run", "State", "replay"]

MAX_EXACT_HORIZON = 10**8
_STRIDE = 24  # Cycles are looked for about this often, in rounds.


@dataclass(frozen=True, slots=True)
class Run:
    """The figures of a whole run. `plan[r][k]` counts the rounds that met request r with action k.

    `rounded` says that the algorithm took a root or the like, or that a fraction grew past 1024 bits. Such a
    value is rounded to 256 significant bits. Rewards and budgets are exact for the actions that were played.
    """

    horizon: int
    resources: int
    reward: Fraction
    forced_rounds: int
    max_dual_l1: Fraction
    min_budget: Fraction
    opt_adv: Fraction
    alpha_regret: Fraction
    plan: tuple[tuple[int, ...], ...]
    trajectory: tuple[State, ...] = ()
    rounded: bool = False


def replay(instance: Instance, *, samples: int = 0, full: bool = False, baseline: bool = False) -> Run:
    """Run the instance's algorithm exactly, or with `baseline` the baseline algorithm.

    With `full`, `trajectory[t]` is the state after round t for t = 0..T. With `samples`, the trajectory
    holds t = 0 and that many evenly spaced rounds, the last being T.
    """
    if instance.horizon > MAX_EXACT_HORIZON:
        raise InputError(f"exact replay takes at most {MAX_EXACT_HORIZON:,} rounds, not {instance.horizon:,}")
    instance = instance.with_algorithm(BASELINE) if baseline else instance
    return play(instance, player_for(instance), instance.horizon if full else samples)


def play(instance: Instance, player: Player, samples: int = 0) -> Run:
    """`replay`, by a given player."""
    walk = _Walk(player, instance.horizon, min(samples, instance.horizon))
    walk.through(instance.sequence)
    last = player.state()
    max_dual_l1, min_budget = player.extremes()
    return Run(
        horizon=instance.horizon,
        resources=instance.resources,
        reward=last.reward,
        forced_rounds=last.forced_rounds,
        max_dual_l1=max_dual_l1,
        min_budget=min_budget,
        opt_adv=last.opt_adv,
        alpha_regret=instance.alpha * last.opt_adv - last.reward,
        plan=tuple(map(tuple, player.plan)),
        trajectory=tuple(walk.trajectory),
        rounded=player.rounded,
    )


@dataclass(frozen=True, slots=True)
class _Snapshot:
    """A player's state, with the plan for just the requests that one repeat holds."""

    t: int
    memory: object
    budgets: list[Any]
    totals: tuple[Any, Any, int]
    plan: dict[int, list[int]]


class _Walk:
    """Leads a player through nested repeats, stopping to take samples."""

    def __init__(self, player: Player, horizon: int, samples: int) -> None:
        self.player = player
        self.trajectory = [player.state()] if samples > 0 else []
        self.stops = (sample * horizon // samples for sample in range(1, samples + 1))
        self.never = horizon + 1
        self.stop = next(self.stops, self.never)

    def through(self, sequence: Sequence[Item]) -> None:
        for long, items in groupby(sequence, key=lambda item: length([item]) > 4 * _STRIDE):
            if not long or self.player.threshold is None:
                self._play(expand(items))
                continue
            for item in items:
                assert isinstance(item, Repeat)
                self._repeat(item)

    def _play(self, rounds: Iterator[int]) -> None:
        while True:
            self.player.advance(islice(rounds, self.stop - self.player.t))
            if self.player.t < self.stop:
                return
            self.trajectory.append(self.player.state())
            self.stop = next(self.stops, self.never)

    def _repeat(self, item: Repeat) -> None:
        """Brent's cycle search on the variables: compare with a snapshot that is renewed ever more rarely."""
        player, size = self.player, length(item.sequence)
        end, requests = player.t + size * item.times, _requests_in(item.sequence)
        stride = list(expand(item.sequence)) * -(-_STRIDE // size) if size <= 4 * _STRIDE else []
        before, patience = self._snapshot(requests), _STRIDE
        while player.t < end:
            if stride:
                self._play(islice(stride, end - player.t))
            else:
                self.through(item.sequence)
            if player.memory() == before.memory and self._skip_cycles(before, min(end, self.stop)):
                before = self._snapshot(requests)
            elif player.t - before.t >= patience:
                before, patience = self._snapshot(requests), 2 * patience

    def _snapshot(self, requests: Iterable[int]) -> _Snapshot:
        player = self.player
        totals = (player.reward, player.opt_adv, player.forced_rounds)
        plan = {request: list(player.plan[request]) for request in requests}
        return _Snapshot(player.t, player.memory(), player.budgets, totals, plan)

    def _skip_cycles(self, before: _Snapshot, until: int) -> bool:
        """Given equal variables at `before` and now, and input that repeats up to round `until`, skip ahead.

        The next cycle makes the same choices if each budget either came back to where it was, or is too
        high to matter during a cycle. The last such cycle is left to be played, as it holds the lowest
        budgets.
        """
        player = self.player
        period = player.t - before.t
        cycles = (until - player.t) // period
        if player.watches_budgets:
            high = (period + 1) * player.unit + player.threshold
            for left, drift in zip(before.budgets, map(sub, player.budgets, before.budgets), strict=True):
                if drift and left < high:
                    return False
                if drift < 0:
                    cycles = min(cycles, int((left - high) // -drift))
        cycles -= 1
        if cycles <= 0:
            return False

        def extended(now: Iterable[Any], then: Iterable[Any]) -> list[Any]:
            return [new + cycles * (new - old) for new, old in zip(now, then, strict=True)]

        totals = (player.reward, player.opt_adv, player.forced_rounds)
        player.reward, player.opt_adv, player.forced_rounds = extended(totals, before.totals)
        player.budgets = extended(player.budgets, before.budgets)
        for request, counts in before.plan.items():
            player.plan[request] = extended(player.plan[request], counts)
        player.t += cycles * period
        return True


def _requests_in(sequence: Sequence[Item]) -> set[int]:
    return {
        r for item in sequence for r in (_requests_in(item.sequence) if isinstance(item, Repeat) else [item])
    }
