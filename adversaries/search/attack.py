"""Hunt for the input on which a guarantee of the paper comes closest to failing."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from numbers import Integral

from adversaries.algorithms.exact import MAX_EXACT_HORIZON
from adversaries.guarantees.bounds import Bounds, Setting, read_bounds
from adversaries.model.instance import Variant, ceilings, check_parameters, check_size
from adversaries.model.rationals import Numeric, brief, exact
from adversaries.search.allowance import Allowance, Progress
from adversaries.search.outcome import ENGINES, AttackResult, EngineResult
from adversaries.search.problem import Goal, Problem
from verify.errors import InputError

__all__ = ["ENGINES", "AttackResult", "EngineResult", "attack"]


def attack(
    guarantee: str,
    *,
    horizon: int,
    resources: int,
    rho: Numeric,
    beta: Numeric,
    unknown_beta: bool = False,
    eta: Numeric | None = None,
    variant: Variant | str = Variant.PAPER,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    bounds: Bounds | None = None,
    progress: Progress | None = None,
    engines: Collection[str] = ENGINES,
) -> AttackResult:
    """Attack `dual-norm`, `alpha-regret`, `regret` (stochastic) or `budget`, on one core.

    The bound, and the learning rate unless `eta` is given, are those of `bounds`, or of the bundled paper.
    The search ends after `seconds` (ten by default) or `evaluations` (each about a millisecond of work). With
    `evaluations` alone, the seed fixes the result. `progress` gets the share done and the engine at work.
    """
    goal, variant = Goal.named(guarantee), Variant.named(variant)
    horizon, resources, seed = (
        _whole(horizon, "horizon"),
        _whole(resources, "resources"),
        _whole(seed, "seed"),
    )
    rho, beta = exact(rho, "rho"), exact(beta, "beta")
    check_size(horizon=horizon, resources=resources)
    check_parameters(rho=rho, beta=beta)
    if horizon > MAX_EXACT_HORIZON:
        raise InputError(f"a witness must replay exactly, which limits the horizon to {MAX_EXACT_HORIZON:,}")
    if not engines or not set(engines) <= set(ENGINES):
        raise InputError(f"unknown engines {brief(engines)}; choose from {', '.join(ENGINES)}")
    allowance = Allowance.of(seconds, evaluations, progress)

    bounds = bounds or read_bounds()
    stated = bounds.get(goal, known_beta=not unknown_beta)
    rate = stated.rate(Setting(horizon, resources, rho, beta)) if eta is None else exact(eta, "eta")
    problem = Problem(goal, horizon, resources, rho, beta, rate, variant)
    setting = Setting(horizon, resources, rho, beta, rate)
    if not stated.applies(setting):  # The paper may have another statement that covers this learning rate.
        covering = [other for other in bounds.all(goal) if other.applies(setting)]
        stated = min(covering, key=lambda other: other.value(setting), default=stated)
    bound, hypothesis_holds = stated.value(setting), stated.applies(setting)

    run = estimate = None
    if goal is Goal.REGRET:
        from adversaries.search.stochastic.attack import search as search_distributions

        engine, witness, estimate, results = search_distributions(problem, allowance, seed, engines)
        value, surely = Fraction(estimate.regret.mean), Fraction(estimate.regret.low)
    else:
        from adversaries.search.engines import search

        if not (worst := search(problem, allowance, seed, engines)):
            raise InputError("the exact engine cannot finish at this size: allow more time, or other engines")
        engine, witness, run, results = worst.engine, worst.witness, worst.run, worst.engines
        value = surely = worst.value
    if progress:
        progress(1.0, "done")
    label = {"guarantee": goal.value, "value": float(value), "engine": engine}
    return AttackResult(
        guarantee=goal.value,
        unknown_beta=unknown_beta,
        seed=seed,
        value=value,
        bound=bound,
        claim=stated.title,
        bound_tex=stated.bound_tex,
        hypotheses_tex=stated.hypotheses_tex,
        hypothesis_holds=hypothesis_holds,
        exceeded=stated.exceeded_by(surely, setting),
        trivial_bound=float(ceilings(**vars(setting), variant=variant)[goal]),
        engine=engine,
        engines=results,
        witness=witness.with_extra({"attack": label, **witness.extra}),
        run=run,
        estimate=estimate,
    )


def _whole(value: object, name: str) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 0:
        raise InputError(f"{name} must be a whole number that is not negative, not {brief(value)}")
    return int(value)
