"""Exact replay of an instance. Floats only find candidates; this is what makes a witness.

Budgets count in 1/unit and duals in eta/unit, so that a round takes integer arithmetic alone. A repeat
that has settled into a cycle is skipped, where it provably goes on as it did.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, islice
from operator import add, mul, sub

from adversaries.model.instance import Instance, Item, Repeat, expand, length
from adversaries.model.scaled import rankings, scale
from verify.errors import InputError

MAX_EXACT_HORIZON = 10**8
_STRIDE = 24  # Cycles are looked for about this often, in rounds.


@dataclass(frozen=True, slots=True)
class State:
    """The run after round `t`: `duals` is lambda_{t+1} and `budgets` is B_{t+1}.

    `request`, `action` and `forced` describe round `t` itself (None, None and False at t = 0);
    `reward`, `opt_adv` and `forced_rounds` are totals so far.
    """

    t: int
    request: int | None
    action: int | None
    forced: bool
    duals: tuple[Fraction, ...]
    budgets: tuple[Fraction, ...]
    reward: Fraction
    opt_adv: Fraction
    forced_rounds: int


@dataclass(frozen=True, slots=True)
class Run:
    """The figures of a whole run. `plan[r][k]` counts the rounds that met request r with action k."""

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


def replay(instance: Instance, *, samples: int = 0, full: bool = False, baseline: bool = False) -> Run:
    """Run the instance's variant of Algorithm 1 exactly, or with `baseline` the baseline algorithm.

    With `full`, `trajectory[t]` is the state after round t for t = 0..T. With `samples`, the trajectory
    holds t = 0 and that many evenly spaced rounds, the last being T.
    """
    horizon = instance.horizon
    if horizon > MAX_EXACT_HORIZON:
        raise InputError(f"exact replay takes at most {MAX_EXACT_HORIZON:,} rounds, not {horizon:,}")
    machine = _Machine(instance, baseline)
    walk = _Walk(machine, horizon, horizon if full else min(samples, horizon))
    walk.through(instance.sequence)
    last = machine.state()
    return Run(
        horizon=horizon,
        resources=instance.resources,
        reward=last.reward,
        forced_rounds=last.forced_rounds,
        max_dual_l1=machine.max_norm * machine.dual_unit,
        min_budget=Fraction(machine.min_budget, machine.scaled.unit),
        opt_adv=last.opt_adv,
        alpha_regret=instance.alpha * last.opt_adv - last.reward,
        plan=tuple(map(tuple, machine.plan)),
        trajectory=tuple(walk.trajectory),
    )


@dataclass(frozen=True, slots=True)
class _Snapshot:
    """A machine's state, with the plan for just the requests that one repeat holds."""

    t: int
    duals: list[int]
    budgets: list[int]
    totals: tuple[int, int, int]
    plan: dict[int, list[int]]


class _Walk:
    """Leads a machine through nested repeats, stopping to take samples."""

    def __init__(self, machine: _Machine, horizon: int, samples: int) -> None:
        self.machine = machine
        self.trajectory = [machine.state()] if samples > 0 else []
        self.stops = (sample * horizon // samples for sample in range(1, samples + 1))
        self.never = horizon + 1
        self.stop = next(self.stops, self.never)

    def through(self, sequence: Sequence[Item]) -> None:
        for long, items in groupby(sequence, key=lambda item: length([item]) > 4 * _STRIDE):
            if not long:
                self._play(expand(items))
                continue
            for item in items:
                assert isinstance(item, Repeat)
                self._repeat(item)

    def _play(self, rounds: Iterator[int]) -> None:
        while True:
            self.machine.advance(islice(rounds, self.stop - self.machine.t))
            if self.machine.t < self.stop:
                return
            self.trajectory.append(self.machine.state())
            self.stop = next(self.stops, self.never)

    def _repeat(self, item: Repeat) -> None:
        """Brent's cycle search on the duals: compare with a snapshot that is renewed ever more rarely."""
        machine, size = self.machine, length(item.sequence)
        end, requests = machine.t + size * item.times, _requests_in(item.sequence)
        stride = list(expand(item.sequence)) * -(-_STRIDE // size) if size <= 4 * _STRIDE else []
        before, patience = machine.snapshot(requests), _STRIDE
        while machine.t < end:
            if stride:
                self._play(islice(stride, end - machine.t))
            else:
                self.through(item.sequence)
            if machine.duals == before.duals and machine.skip_cycles(before, min(end, self.stop)):
                before = machine.snapshot(requests)
            elif machine.t - before.t >= patience:
                before, patience = machine.snapshot(requests), 2 * patience


def _requests_in(sequence: Sequence[Item]) -> set[int]:
    return {
        r for item in sequence for r in (_requests_in(item.sequence) if isinstance(item, Repeat) else [item])
    }


class _Machine:
    """The state of a run in scaled integers."""

    def __init__(self, instance: Instance, baseline: bool) -> None:
        self.scaled = scaled = scale(instance.requests, instance.rho)
        self.dual_unit = instance.eta / scaled.unit
        self.baseline = baseline
        self.freezes = instance.variant.freezes and not baseline
        self.projects = instance.variant.projects or baseline
        guard = None if baseline else instance.variant.guard
        self.guard = None if guard is None else guard * scaled.unit
        self.rankings = rankings(scaled, instance.eta, instance.horizon)
        self.gradients = [[[b - scaled.rho for b in used] for used in menu] for menu in scaled.consumptions]
        self.best = [max(rewards) for rewards in scaled.rewards]
        self.plan = [[0] * len(request) for request in instance.requests]
        self.duals = [0] * instance.resources
        self.budgets = [scaled.rho * instance.horizon] * instance.resources
        self.min_budget = self.budgets[0]
        self.t = self.reward = self.opt_adv = self.forced_rounds = self.max_norm = 0
        self.last: tuple[int | None, int | None, bool] = (None, None, False)

    def advance(self, rounds: Iterable[int]) -> None:
        """Play the given rounds. This is the hot loop, so the state lives in locals."""
        duals, budgets, guard = self.duals, self.budgets, self.guard
        rewards, consumptions = self.scaled.rewards, self.scaled.consumptions
        lowest = min(budgets)
        for request in rounds:
            forced = guard is not None and lowest < guard
            proposed = 0
            if not forced:
                paid, costs, size, unpack = self.rankings[request]
                scores = unpack((paid - sum(map(mul, duals, costs))).to_bytes(size))
                proposed = scores.index(max(scores))
            played = proposed
            left = list(map(sub, budgets, consumptions[request][played]))
            lowest = min(left)
            if self.baseline and lowest < 0:
                played, forced = 0, True
                left = list(map(sub, budgets, consumptions[request][0]))
                lowest = min(left)
            budgets = left
            if lowest < self.min_budget:
                self.min_budget = lowest
            if not (forced and self.freezes):
                moved = map(add, duals, self.gradients[request][proposed])
                duals = [price if price > 0 else 0 for price in moved] if self.projects else list(moved)
                norm = sum(duals) if self.projects else sum(map(abs, duals))
                if norm > self.max_norm:
                    self.max_norm = norm
            self.plan[request][played] += 1
            self.reward += rewards[request][played]
            self.opt_adv += self.best[request]
            self.forced_rounds += forced
            self.t += 1
            self.last = (request, played, forced)
        self.duals, self.budgets = duals, budgets

    def snapshot(self, requests: Iterable[int]) -> _Snapshot:
        totals = (self.reward, self.opt_adv, self.forced_rounds)
        return _Snapshot(self.t, self.duals, self.budgets, totals, {r: list(self.plan[r]) for r in requests})

    def skip_cycles(self, before: _Snapshot, until: int) -> bool:
        """Given equal duals at `before` and now, and input that repeats up to round `until`, skip ahead.

        The next cycle makes the same choices if each budget either came back to where it was, or is too
        high to matter during a cycle. The last such cycle is left to be played, as it holds the lowest
        budgets.
        """
        period = self.t - before.t
        cycles = (until - self.t) // period
        drifts = list(map(sub, self.budgets, before.budgets))
        if self.guard is not None or self.baseline:
            high = (period + 1) * self.scaled.unit
            for left, drift in zip(before.budgets, drifts, strict=True):
                if drift and left < high:
                    return False
                if drift < 0:
                    cycles = min(cycles, (left - high) // -drift)
        cycles -= 1
        if cycles <= 0:
            return False

        def extended(now: Iterable[int], then: Iterable[int]) -> list[int]:
            return [new + cycles * (new - old) for new, old in zip(now, then, strict=True)]

        totals = (self.reward, self.opt_adv, self.forced_rounds)
        self.reward, self.opt_adv, self.forced_rounds = extended(totals, before.totals)
        self.budgets = extended(self.budgets, before.budgets)
        for request, counts in before.plan.items():
            self.plan[request] = extended(self.plan[request], counts)
        self.t += cycles * period
        return True

    def state(self) -> State:
        return State(
            self.t,
            *self.last,
            duals=tuple(price * self.dual_unit for price in self.duals),
            budgets=tuple(Fraction(left, self.scaled.unit) for left in self.budgets),
            reward=Fraction(self.reward, self.scaled.reward_unit),
            opt_adv=Fraction(self.opt_adv, self.scaled.reward_unit),
            forced_rounds=self.forced_rounds,
        )
