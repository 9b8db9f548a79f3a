"""One run set beside its offline optima and the bounds that the paper states."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from multiprocessing.pool import ThreadPool
from typing import TYPE_CHECKING

import numpy as np

from adversaries import offline
from adversaries.algorithms import exact, trace_run
from adversaries.algorithms.trace_run import Outcome
from adversaries.guarantees.bounds import Bounds, Guarantee, Setting
from adversaries.model import integers
from adversaries.model.instance import Instance, ceilings, competitive_ratio
from adversaries.model.menus import Menus
from adversaries.model.traces import Trace
from adversaries.model.units import Units
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.builtin import ALGORITHM_1, BASELINE
from verify.errors import InputError

if TYPE_CHECKING:
    from adversaries.algorithms.simulator import Figures

#: Up to here every run is exact. So is Algorithm 1 on any trace, which takes as long to read as to play.
SHORT_HORIZON = 100_000
#: Up to here an instance's rounds are followed, to see when each resource runs short, even without a plot.
FOLLOWED_HORIZON = 10**7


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
class Options:
    """`exactly` and `history` matter only past `SHORT_HORIZON`. `seconds` is for the offline solvers."""

    exactly: bool = False
    baseline: bool = False
    history: bool = False
    seconds: float = offline.DEFAULT_SECONDS


@dataclass(frozen=True, slots=True)
class Assessment:
    """All is in the model's units. `run` is exact whenever a bound is exceeded and the horizon allows it."""

    algorithm: Algorithm
    parameters: Parameters
    names: tuple[str, ...]
    units: Units | None
    alpha: Fraction
    run: Outcome
    baseline: Outcome | None
    #: The run's net consumption of each resource.
    used: tuple[Fraction, ...]
    opt_adv: Fraction
    optimum: offline.Optimum
    comparisons: tuple[Comparison, ...]

    @property
    def broken(self) -> bool:
        return any(comparison.broken for comparison in self.comparisons)

    def alpha_regret(self, run: Outcome) -> Fraction:
        return self.alpha * self.opt_adv - run.reward


def setting_of(source: Instance | Trace) -> Setting:
    """The input's parameters, without a learning rate."""
    margins = source.margins if isinstance(source, Instance) else ()
    return Setting(source.horizon, source.resources, source.rho, source.beta, margins=margins)


def assess(
    source: Instance | Trace,
    algorithm: Algorithm,
    eta: Fraction,
    bounds: Bounds,
    options: Options,
    progress: Callable[[float, str], None] = lambda done, doing: None,
) -> Assessment:
    """Run the algorithm, enclose the optimum, and hold the run against each bound."""
    setting = replace(setting_of(source), eta=eta)
    parameters = Parameters(source.horizon, source.resources, source.rho, source.beta, eta, setting.margins)
    if isinstance(source, Trace):
        menus, counts = source.menus, np.bincount(source.order, minlength=len(source.menus))
    else:
        menus, counts = Menus.of(source.requests), np.array(source.counts())
    opt_adv = Fraction(integers.dot(menus.highest(menus.rewards), counts), menus.reward_unit)
    alpha, runs = _alpha(bounds, setting), 2 if options.baseline else 1

    def play(played: Algorithm, number: int) -> Outcome:
        def update(done: float) -> None:
            progress((number + done) / (runs + 1), "playing")

        update(0)
        if isinstance(source, Instance) and source.horizon > SHORT_HORIZON:
            return _play_repeats(source.with_algorithm(played).with_eta(eta), menus, options, update)
        if source.horizon > SHORT_HORIZON and played != ALGORITHM_1 and not options.exactly:
            with suppress(InputError):  # A fault in floats; exact arithmetic says whether it is a real one.
                return trace_run.play(source, played, parameters, in_floats=True, progress=update)
        return trace_run.play(source, played, parameters, progress=update)

    run = play(algorithm, 0)
    comparisons = _compare(run, alpha * opt_adv - run.reward, algorithm, setting, alpha, bounds)
    suspect = any(comparison.exceeded for comparison in comparisons)
    if suspect and run.in_floats and source.horizon <= exact.MAX_EXACT_HORIZON:
        return assess(source, algorithm, eta, bounds, replace(options, exactly=True), progress)
    baseline = play(BASELINE, 1) if options.baseline else None
    progress(runs / (runs + 1), "enclosing OPT")
    known = [outcome.plan for outcome in (run, baseline) if outcome]
    return Assessment(
        algorithm=algorithm,
        parameters=parameters,
        names=source.names if isinstance(source, Trace) else _names_of(source),
        units=source.units if isinstance(source, Trace) else None,
        alpha=alpha,
        run=run,
        baseline=baseline,
        used=tuple(
            integers.dot(c, run.plan) * step for c, step in zip(menus.columns, menus.steps, strict=True)
        ),
        opt_adv=opt_adv,
        optimum=offline.optimum_of_menus(menus, counts, source.rho, seconds=options.seconds, known=known),
        comparisons=comparisons,
    )


def _names_of(instance: Instance) -> tuple[str, ...]:
    """The names under the further key `resources`, if it has one for each; else 1, 2, 3, ..."""
    names = instance.extra.get("resources")
    is_usable = isinstance(names, list) and len(names) == instance.resources
    return tuple(map(str, names if is_usable and names else range(1, instance.resources + 1)))


def _alpha(bounds: Bounds, setting: Setting) -> Fraction:
    with suppress(InputError):  # The paper need not state an alpha-regret.
        return bounds.alpha(setting)
    return competitive_ratio(setting.rho, setting.beta)


def _play_repeats(
    instance: Instance, menus: Menus, options: Options, update: Callable[[float], None]
) -> Outcome:
    """The figures come from a player that profits from repeats. A run in floats follows the rounds."""
    run = exact.replay(instance) if options.exactly else _simulate(instance)
    history, short = None, (None,) * instance.resources if run.min_budget >= 1 else tuple[int | None, ...]()
    if options.history or (not short and instance.horizon <= FOLLOWED_HORIZON):
        followed = trace_run.play(
            instance, instance.algorithm, instance.parameters, in_floats=True, progress=update
        )
        history, short = followed.history, followed.short
    plan = np.array(
        [n for row, size in zip(run.plan, menus.sizes, strict=True) for n in row[:size]], np.int64
    )
    return Outcome(
        reward=Fraction(integers.dot(menus.rewards, plan), menus.reward_unit),
        forced_rounds=run.forced_rounds,
        max_dual_l1=Fraction(run.max_dual_l1),
        min_budgets=(Fraction(run.min_budget),) * instance.resources,
        short=short,
        plan=plan,
        history=history,
        in_floats=not isinstance(run, exact.Run),
        rounded=isinstance(run, exact.Run) and run.rounded,
    )


def _simulate(instance: Instance) -> Figures | exact.Run:
    from adversaries.algorithms import simulator

    # Compiled code does not see Ctrl-C, so it runs in a daemon thread while this one waits.
    with ThreadPool(1) as pool, suppress(simulator.FloatFault):
        return pool.apply(simulator.run, (instance,))
    return exact.replay(instance)


def _compare(
    run: Outcome, regret: Fraction, algorithm: Algorithm, setting: Setting, alpha: Fraction, bounds: Bounds
) -> tuple[Comparison, ...]:
    values = {"alpha-regret": regret, "dual-norm": run.max_dual_l1, "budget": -min(run.min_budgets)}
    comparisons = []
    given = {name: getattr(setting, name) for name in ("horizon", "resources", "rho", "beta", "eta")}
    for name, ceiling in ceilings(**given, algorithm=algorithm, alpha=alpha).items():
        value = values.get(name)
        stated = bounds.all(name)
        applying = [guarantee for guarantee in stated if guarantee.applies(setting)]
        for guarantee in applying or stated[:1]:
            comparisons.append(
                Comparison(
                    guarantee,
                    bound=guarantee.value(setting),
                    value=None if value is None else float(min(value, Fraction(10**300))),
                    applies=bool(applying),
                    vacuous=not guarantee.exceeded_by(ceiling, setting),
                    exceeded=value is not None and guarantee.exceeded_by(value, setting),
                )
            )
    return tuple(comparisons)
