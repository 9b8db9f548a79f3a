"""Algorithm 1 and its baseline in compiled floats, for searches and very long horizons.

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

from adversaries.algorithms.schedule import Program, assemble
from adversaries.algorithms.tuned_loop import aligned_zeros, loop_for, padded, scratch_for
from adversaries.cores import available_cores
from adversaries.model.instance import Instance, Item, Variant, check_size
from adversaries.model.scaled import scale
from verify.errors import InputError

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


@dataclass(frozen=True, slots=True, eq=False)
class Packed:
    """An input laid out for the compiled loop, with consumption and `rho` counted in 1/`unit`."""

    rewards: Floats
    offers: Floats
    moves: Floats
    program: Program
    rho: float
    eta: float
    alpha: float
    unit: float
    variant: Variant

    def __post_init__(self) -> None:
        # The compiled loop checks no index.
        check_size(horizon=self.program.horizon, resources=self.resources)
        if self.program.indices.view(np.uint64).max() >= len(self.offers):
            raise InputError(f"the sequence holds a request index outside 0 to {len(self.offers) - 1}")

    @property
    def resources(self) -> int:
        return int(self.offers.shape[1]) - 1

    def with_sequence(self, sequence: Rounds) -> Packed:
        """The same requests and parameters in another order, such as a fresh random sample."""
        return replace(self, program=assemble(sequence))


def pack_arrays(
    rewards: ArrayLike,
    consumption: ArrayLike,
    sequence: Rounds,
    *,
    rho: float | Fraction,
    beta: float | Fraction,
    eta: float | Fraction,
    variant: Variant | str = Variant.PAPER,
) -> Packed:
    """Pack `rewards[r, k]` and `consumption[r, k, i]`, whose ranges are the caller's to keep.

    Action 0 is void. Fill a short menu with the reward `-inf`.
    """
    paid, used = np.asarray(rewards, dtype=float), np.asarray(consumption, dtype=float)
    if used.ndim != 3 or paid.shape != used.shape[:2] or not used.size:
        raise InputError(f"expected shapes (r, k) and (r, k, m), not {paid.shape} and {used.shape}")
    rho, beta, eta = float(rho), float(beta), float(eta)
    tables = _lay_out(paid, paid, used, used * eta)
    return Packed(
        *tables, assemble(sequence), rho, eta, (rho + beta) / (1 + beta), 1.0, Variant.named(variant)
    )


def pack(instance: Instance) -> Packed:
    """Pack an instance, in whole numbers where floats can hold them, so that ties stay ties."""
    whole = scale(instance.requests, instance.rho)
    ratio = instance.eta * whole.reward_unit / whole.unit**2
    unit = whole.unit if whole.unit < _WHOLE else 1
    if max(ratio.numerator * whole.unit, ratio.denominator * whole.reward_unit) < _WHOLE:
        reward_scale, cost_scale = ratio.denominator * whole.reward_unit, float(ratio.numerator)
    else:
        reward_scale, cost_scale = 1, float(instance.eta / unit**2)
    shape = (len(instance.requests), max(map(len, instance.requests)))
    _check_table(*shape, instance.resources)
    paid, ranked = np.full(shape, -math.inf), np.full(shape, -math.inf)
    used = np.zeros((*shape, instance.resources))
    for r, (rewards, menu) in enumerate(zip(whole.rewards, whole.consumptions, strict=True)):
        paid[r, : len(menu)] = [f / whole.reward_unit for f in rewards]
        ranked[r, : len(menu)] = [f * reward_scale / whole.reward_unit for f in rewards]
        used[r, : len(menu)] = [[b * unit / whole.unit for b in action] for action in menu]
    return Packed(
        *_lay_out(paid, ranked, used, used * cost_scale),
        program=assemble(instance.sequence),
        rho=float(instance.rho * unit),
        eta=float(instance.eta),
        alpha=float(instance.alpha),
        unit=float(unit),
        variant=instance.variant,
    )


def run(source: Instance | Packed, *, baseline: bool = False) -> Figures:
    """Run the input's variant of Algorithm 1, or with `baseline` the baseline algorithm, on one core."""
    packed = pack(source) if isinstance(source, Instance) else source
    program, resources = packed.program, packed.resources
    variant = Variant.NO_GUARD if baseline else packed.variant
    requests, actions, width = packed.moves.shape
    budget, rho = np.full(width, math.inf), np.zeros(width)
    budget[:resources], rho[:resources] = packed.rho * program.horizon, packed.rho
    plan = aligned_zeros(requests, actions, dtype=np.int64)
    reward, opt_adv, forced_rounds, max_norm, min_budget = loop_for(actions, resources)(
        program.steps, program.indices, packed.rewards, packed.offers, packed.moves, plan, budget, rho,
        scratch_for(requests, actions, width, len(program.steps)),
        -math.inf if variant.guard is None else variant.guard * packed.unit,
        0.0 if variant.projects else -math.inf,
        variant.freezes, baseline, program.horizon < 4 * requests,
    )  # fmt: skip
    return Figures(
        horizon=program.horizon,
        resources=resources,
        reward=reward,
        forced_rounds=forced_rounds,
        max_dual_l1=max_norm / packed.unit * packed.eta,
        min_budget=min_budget / packed.unit + 0.0,  # Never -0.0.
        opt_adv=opt_adv,
        alpha_regret=packed.alpha * opt_adv - reward,
        plan=plan,
    )


def run_many(
    sources: Sequence[Instance | Packed], *, baseline: bool = False, jobs: int | None = None
) -> list[Figures]:
    """Run each input, spread over `jobs` threads (default: all cores). Results do not depend on `jobs`."""
    jobs = min(jobs or available_cores(), len(sources))
    if jobs <= 1:
        return [run(source, baseline=baseline) for source in sources]
    waiting = deque(enumerate(sources))
    done: dict[int, Figures] = {}

    def work() -> None:
        """Threads take inputs themselves, so that the caller is not woken after each short run."""
        while True:
            try:
                index, source = waiting.popleft()
            except IndexError:
                return
            done[index] = run(source, baseline=baseline)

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
            f"kernel's limit of {MAX_TABLE_ENTRIES:,} entries; run them exactly instead"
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
