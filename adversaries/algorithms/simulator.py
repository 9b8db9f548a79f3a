"""Runs in compiled floats, for searches and very long horizons.

Algorithm 1 is played by the tuned loop, and any other algorithm by the loop that is compiled from it.

Rounding can break a tie the other way than exact arithmetic, so a result here is a candidate until
`adversaries.algorithms.exact.replay` confirms it.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adversaries.algorithms import compiler, tuned_loop
from adversaries.algorithms.interpreter import require_margins
from adversaries.algorithms.schedule import Schedule, assemble
from adversaries.algorithms.tuned_loop import aligned_zeros, padded
from adversaries.algorithms.vectorised import width_for
from adversaries.cores import available_cores
from adversaries.model.instance import (
    Instance,
    Item,
    Variant,
    check_size,
    chosen_algorithm,
    competitive_ratio,
)
from adversaries.model.scaled import scale
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.builtin import ALGORITHM_1, BASELINE
from verify.errors import InputError, Place

Floats = NDArray[np.float64]
Rounds = Iterable[Item] | NDArray[np.integer]

MAX_TABLE_ENTRIES = 2**27
_WHOLE = 2**53  # Floats hold every whole number up to here.


@dataclass(frozen=True, slots=True)
class Figures:
    """The figures of `adversaries.algorithms.exact.Run` in floats. `plan[r, k]` is padded with zeros."""

    horizon: int
    resources: int
    reward: float
    forced_rounds: int
    max_dual_l1: float
    min_budget: float
    opt_adv: float
    alpha_regret: float
    plan: NDArray[np.int64] = field(compare=False, repr=False)


class FloatFault(InputError):
    """An operation had no value in floats. Only exact replay can say whether it truly has none."""

    def __init__(
        self,
        cause: str = "the algorithm divides by zero or overflows in floats; run it exactly",
        place: Place | None = None,
    ) -> None:
        super().__init__(cause, place)


@dataclass(frozen=True, slots=True, eq=False)
class _TunedTables:
    """As `tuned_loop.loop_for` takes them, with consumption counted in 1/`unit`."""

    rewards: Floats
    offers: Floats
    moves: Floats
    unit: float
    rho: float


@dataclass(frozen=True, slots=True, eq=False)
class _PlainTables:
    """`rewards[r, k]` and `uses[r, i, k]`. A short menu is filled with copies of its void action."""

    rewards: Floats
    uses: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Packed:
    """An input laid out for a compiled loop."""

    algorithm: Algorithm
    parameters: Parameters
    tables: _TunedTables | _PlainTables
    schedule: Schedule
    alpha: float

    def __post_init__(self) -> None:
        # The compiled loops check no index of a request.
        check_size(horizon=self.schedule.horizon, resources=self.parameters.resources)
        if self.schedule.indices.view(np.uint64).max() >= (requests := len(self.tables.rewards)):
            raise InputError(f"the sequence holds a request index outside 0 to {requests - 1}")

    def with_sequence(self, sequence: Rounds) -> Packed:
        """The same requests and parameters in another order, such as a fresh random sample."""
        schedule, parameters = assemble(sequence), self.parameters
        if schedule.horizon != parameters.horizon:
            parameters = replace(parameters, horizon=schedule.horizon)
        return Packed(self.algorithm, parameters, self.tables, schedule, self.alpha)


def pack_arrays(
    rewards: ArrayLike,
    consumption: ArrayLike,
    sequence: Rounds,
    *,
    rho: float | Fraction,
    beta: float | Fraction,
    eta: float | Fraction,
    variant: Variant | str | None = None,
    algorithm: Algorithm | None = None,
    margins: Sequence[Fraction] = (),
) -> Packed:
    """Pack `rewards[r, k]` and `consumption[r, k, i]`, whose ranges are the caller's to keep.

    Action 0 is void. Fill a short menu with the reward `-inf`.
    """
    paid, used = np.asarray(rewards, dtype=float), np.asarray(consumption, dtype=float)
    if used.ndim != 3 or paid.shape != used.shape[:2] or not used.size:
        raise InputError(f"expected shapes (r, k) and (r, k, m), not {paid.shape} and {used.shape}")
    algorithm, schedule = chosen_algorithm(variant, algorithm), assemble(sequence)
    numbers = Fraction(rho), Fraction(beta), Fraction(eta)
    given = Parameters(schedule.horizon, used.shape[2], *numbers, tuple(margins))
    require_margins(algorithm, given)
    tables = (
        _TunedTables(*_lay_out(paid, paid, used, used * float(eta)), 1.0, float(rho))
        if algorithm == ALGORITHM_1
        else _plain_tables(paid, used)
    )
    return Packed(algorithm, given, tables, schedule, float(competitive_ratio(given.rho, given.beta)))


def _plain_tables(rewards: Floats, uses: Floats) -> _PlainTables:
    actions = rewards.shape[1]
    filled = [*range(actions), *[0] * (-actions % width_for(actions))]
    rewards, uses = without_gaps(rewards[:, filled], uses[:, filled])
    return _PlainTables(rewards, np.ascontiguousarray(uses.transpose(0, 2, 1)))


def without_gaps(rewards: Floats, uses: Floats) -> tuple[Floats, Floats]:
    """The menus with a copy of the void action in place of each reward `-inf`. That changes no run."""
    gaps = np.isneginf(rewards)
    filled = np.where(gaps, rewards[:, :1], rewards), np.where(gaps[:, :, None], uses[:, :1], uses)
    return np.ascontiguousarray(filled[0]), np.ascontiguousarray(filled[1])


def pack(instance: Instance) -> Packed:
    """Pack an instance: for Algorithm 1 in whole numbers where floats hold them, so that ties stay ties."""
    require_margins(instance.algorithm, instance.parameters)
    shape = (len(instance.requests), max(map(len, instance.requests)))
    _check_table(*shape, instance.resources)
    paid, used = np.full(shape, -math.inf), np.zeros((*shape, instance.resources))
    tables: _TunedTables | _PlainTables
    if instance.algorithm == ALGORITHM_1:
        tables = _in_whole_numbers(instance, paid, used)
    else:
        for r, menu in enumerate(instance.requests):
            paid[r, : len(menu)] = [action.reward for action in menu]
            used[r, : len(menu)] = [action.consumption for action in menu]
        tables = _plain_tables(paid, used)
    schedule = assemble(instance.sequence)
    return Packed(instance.algorithm, instance.parameters, tables, schedule, float(instance.alpha))


def _in_whole_numbers(instance: Instance, paid: Floats, used: Floats) -> _TunedTables:
    whole = scale(instance.requests, instance.rho)
    ratio = instance.eta * whole.reward_unit / whole.unit**2
    unit = whole.unit if whole.unit < _WHOLE else 1
    if max(ratio.numerator * whole.unit, ratio.denominator * whole.reward_unit) < _WHOLE:
        reward_scale, cost_scale = ratio.denominator * whole.reward_unit, float(ratio.numerator)
    else:
        reward_scale, cost_scale = 1, float(instance.eta / unit**2)
    ranked = paid.copy()
    for r, (rewards, menu) in enumerate(zip(whole.rewards, whole.consumptions, strict=True)):
        paid[r, : len(menu)] = [f / whole.reward_unit for f in rewards]
        ranked[r, : len(menu)] = [f * reward_scale / whole.reward_unit for f in rewards]
        used[r, : len(menu)] = [[b * unit / whole.unit for b in action] for action in menu]
    return _TunedTables(
        *_lay_out(paid, ranked, used, used * cost_scale), float(unit), float(instance.rho * unit)
    )


def run(source: Instance | Packed, *, baseline: bool = False) -> Figures:
    """Run the input's algorithm on one core, or with `baseline` the baseline algorithm on an instance."""
    if isinstance(source, Instance):
        source = pack(source.with_algorithm(BASELINE) if baseline else source)
    elif baseline:
        raise ValueError("a packed input has its algorithm already")
    tables = source.tables
    plan = aligned_zeros(*tables.rewards.shape, dtype=np.int64)
    totals = (
        _tuned(source, tables, plan) if isinstance(tables, _TunedTables) else _compiled(source, tables, plan)
    )
    reward, opt_adv, forced_rounds, max_norm, min_budget = totals
    return Figures(
        horizon=source.schedule.horizon,
        resources=source.parameters.resources,
        reward=reward,
        forced_rounds=forced_rounds,
        max_dual_l1=max_norm,
        min_budget=min_budget + 0.0,  # Never -0.0.
        opt_adv=opt_adv,
        alpha_regret=source.alpha * opt_adv - reward,
        plan=plan,
    )


def _tuned(packed: Packed, tables: _TunedTables, plan: NDArray[np.int64]) -> tuned_loop.Totals:
    schedule, resources = packed.schedule, packed.parameters.resources
    requests, actions, width = tables.moves.shape
    budget, rho = np.full(width, math.inf), np.zeros(width)
    budget[:resources], rho[:resources] = tables.rho * schedule.horizon, tables.rho
    reward, opt_adv, forced_rounds, max_norm, min_budget = tuned_loop.loop_for(actions, resources)(
        schedule.steps, schedule.indices, tables.rewards, tables.offers, tables.moves, plan, budget, rho,
        tuned_loop.scratch_for(requests, actions, width, len(schedule.steps)),
        tables.unit, schedule.horizon < 4 * requests,
    )  # fmt: skip
    max_norm *= float(packed.parameters.eta) / tables.unit
    return reward, opt_adv, forced_rounds, max_norm, min_budget / tables.unit


def _compiled(packed: Packed, tables: _PlainTables, plan: NDArray[np.int64]) -> tuned_loop.Totals:
    schedule, figures = packed.schedule, np.zeros(6)
    laps, given = np.zeros(len(schedule.steps), dtype=np.int64), compiler.given_block(packed.parameters)
    loop = compiler.loop_of(packed.algorithm, tables.rewards.shape[1], packed.parameters.resources)
    loop(schedule.steps, laps, schedule.indices, plan, tables.rewards, tables.uses, given, figures)
    forced_rounds, max_norm, min_budget, fault, reward, opt_adv = figures.tolist()
    if fault or not math.isfinite(max_norm):
        raise FloatFault
    return reward, opt_adv, int(forced_rounds), max_norm, min_budget


def run_many(sources: Sequence[Instance | Packed], *, jobs: int | None = None) -> list[Figures]:
    """Run each input, spread over `jobs` threads (default: all cores). Results do not depend on `jobs`."""
    jobs = min(jobs or available_cores(), len(sources))
    if jobs <= 1:
        return [run(source) for source in sources]
    waiting = deque(enumerate(sources))
    done: dict[int, Figures] = {}

    def work() -> None:
        """Threads take inputs themselves, so that the caller is not woken after each short run."""
        while True:
            try:
                index, source = waiting.popleft()
            except IndexError:
                return
            done[index] = run(source)

    with ThreadPoolExecutor(jobs) as pool:
        try:
            for worker in [pool.submit(work) for _ in range(jobs)]:
                worker.result()
        finally:
            waiting.clear()
    return [done[index] for index in range(len(sources))]


def _check_table(requests: int, actions: int, resources: int) -> None:
    if requests * math.prod(padded(actions, resources)) > MAX_TABLE_ENTRIES:
        raise InputError(
            f"{requests} requests of up to {actions} actions on {resources} resources are past the compiled "
            f"loop's limit of {MAX_TABLE_ENTRIES:,} entries; run them exactly instead"
        )


def _lay_out(rewards: Floats, ranked: Floats, used: Floats, costs: Floats) -> tuple[Floats, Floats, Floats]:
    """The tables of `loop_for`, padded with actions that never win and resources that are never used."""
    requests, menu, resources = used.shape
    actions, width = padded(menu, resources)
    paid = np.zeros((requests, actions))
    paid[:, :menu] = np.maximum(rewards, 0)
    offers = aligned_zeros(requests, resources + 1, actions)
    offers[:, 0, :menu], offers[:, 0, menu:] = ranked, -math.inf
    offers[:, 1:, :menu] = costs.transpose(0, 2, 1)
    moves = aligned_zeros(requests, actions, width)
    moves[:, :menu, :resources] = used
    return paid, offers, moves
