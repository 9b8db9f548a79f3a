"""One run set beside its offline optima and the bounds that the paper states."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from multiprocessing.pool import ThreadPool
from typing import TYPE_CHECKING

from adversaries import offline
from adversaries.algorithms import exact
from adversaries.guarantees.bounds import Bounds, Guarantee, Setting
from adversaries.model.instance import Instance, ceilings

if TYPE_CHECKING:
    from adversaries.algorithms.simulator import Figures

SHORT_HORIZON = 100_000
"""Up to here exact replay is about as quick as loading the compiled kernel, so it is always used."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """A stated bound beside the run's value.

    `applies` says that the statement's hypotheses hold, and `vacuous` that no run at all could pass the
    bound. Stochastic regret is an expectation, so one run has no `value` for it and cannot break it.
    """

    guarantee: Guarantee
    bound: float
    value: float | None
    applies: bool
    vacuous: bool
    exceeded: bool

    @property
    def broken(self) -> bool:
        return self.applies and self.exceeded


@dataclass(frozen=True, slots=True)
class Assessment:
    """`run` is an `exact.Run` whenever a bound is exceeded and the horizon allows exact replay."""

    instance: Instance
    run: exact.Run | Figures
    optimum: offline.Optimum
    comparisons: tuple[Comparison, ...]
    baseline: exact.Run | Figures | None

    @property
    def broken(self) -> bool:
        return any(comparison.broken for comparison in self.comparisons)


def setting_of(instance: Instance) -> Setting:
    return Setting(instance.horizon, instance.resources, instance.rho, instance.beta, instance.eta)


def assess(
    instance: Instance,
    bounds: Bounds,
    *,
    exactly: bool = False,
    baseline: bool = False,
    seconds: float = offline.DEFAULT_SECONDS,
) -> Assessment:
    """Run the instance, enclose its optimum within `seconds`, and hold the run against each bound."""
    exactly = exactly or instance.horizon <= SHORT_HORIZON
    run = _run(instance, exactly)
    comparisons = _compare(instance, run, bounds)
    suspect = any(comparison.exceeded for comparison in comparisons)
    if suspect and not exactly and instance.horizon <= exact.MAX_EXACT_HORIZON:
        return assess(instance, bounds, exactly=True, baseline=baseline, seconds=seconds)
    plan = run.plan if isinstance(run, exact.Run) else run.plan.tolist()
    optimum = offline.optimum(instance.requests, instance.counts(), instance.rho, seconds=seconds, known=plan)
    other = _run(instance, exactly, baseline=True) if baseline else None
    return Assessment(instance, run, optimum, comparisons, other)


def _run(instance: Instance, exactly: bool, *, baseline: bool = False) -> exact.Run | Figures:
    if exactly:
        return exact.replay(instance, baseline=baseline)
    from adversaries.algorithms import simulator

    # Compiled code does not see Ctrl-C, so it runs in a daemon thread while this one waits.
    with ThreadPool(1) as pool:
        return pool.apply(simulator.run, (instance,), {"baseline": baseline})


def _compare(instance: Instance, run: exact.Run | Figures, bounds: Bounds) -> tuple[Comparison, ...]:
    setting = setting_of(instance)
    values = {"alpha-regret": run.alpha_regret, "dual-norm": run.max_dual_l1, "budget": -run.min_budget}
    comparisons = []
    for name, ceiling in ceilings(**vars(setting), variant=instance.variant).items():
        value = values.get(name)
        stated = bounds.all(name)
        applying = [guarantee for guarantee in stated if guarantee.applies(setting)]
        for guarantee in applying or stated[:1]:
            comparisons.append(
                Comparison(
                    guarantee,
                    bound=guarantee.value(setting),
                    value=None if value is None else float(value),
                    applies=bool(applying),
                    vacuous=not guarantee.exceeded_by(ceiling, setting),
                    exceeded=value is not None and guarantee.exceeded_by(Fraction(value), setting),
                )
            )
    return tuple(comparisons)
