"""Hunt for the input on which a guarantee of the paper comes closest to failing."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from numbers import Integral

from adversaries.algorithms.exact import MAX_EXACT_HORIZON
from adversaries.guarantees.bounds import Bounds, Guarantee, Setting, read_bounds
from adversaries.guarantees.worlds import axiom_broken_by
from adversaries.model.instance import (
    Variant,
    check_margins,
    check_parameters,
    check_size,
    joint_margin,
)
from adversaries.model.rationals import Numeric, brief, exact, show
from adversaries.programs.algorithm import Algorithm
from adversaries.search.allowance import Allowance, Progress
from adversaries.search.outcome import (
    ENGINES,
    GENERAL_ENGINES,
    TUNED_ENGINES,
    AttackResult,
    EngineResult,
    as_float,
)
from adversaries.search.problem import Goal, Problem
from verify.errors import InputError

__all__ = ["ENGINES", "AttackResult", "EngineResult", "attack"]

#: For any algorithm but Algorithm 1, an engine that was derived from it gives way to its general counterpart.
_COUNTERPARTS = {"mechanisms": "lookahead", "adaptive": "evolution"}


def attack(
    guarantee: str,
    *,
    horizon: int,
    resources: int,
    rho: Numeric,
    beta: Numeric | None = None,
    margins: Iterable[Numeric] = (),
    unknown_beta: bool = False,
    eta: Numeric | None = None,
    variant: Variant | str = Variant.PAPER,
    algorithm: Algorithm | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    bounds: Bounds | None = None,
    progress: Progress | None = None,
    engines: Collection[str] | None = None,
    jobs: int = 1,
) -> AttackResult:
    """Attack `dual-norm`, `alpha-regret`, `regret` (stochastic) or `budget`, on `jobs` cores.

    The algorithm, the bound, and the learning rate unless `eta` is given, are those of `bounds`, or of the
    bundled paper. A `variant` other than `paper`, or an `algorithm`, is attacked in place of the paper's.
    The search ends after `seconds` (ten by default) or `evaluations` (each about a millisecond of work). With
    `evaluations` alone, the seed fixes the result. `progress` gets the share done and the engine at work.
    """
    goal, variant, seed = Goal.named(guarantee), Variant.named(variant), _whole(seed, "seed")
    horizon, resources = _whole(horizon, "horizon"), _whole(resources, "resources")
    check_size(horizon=horizon, resources=resources)
    if horizon > MAX_EXACT_HORIZON:
        raise InputError(f"a witness must replay exactly, which limits the horizon to {MAX_EXACT_HORIZON:,}")
    allowance = Allowance.of(seconds, evaluations, progress)

    bounds = bounds or read_bounds()
    algorithm = algorithm or (bounds.algorithm if variant is Variant.PAPER else variant.algorithm)
    if unknown_beta and algorithm.knows_beta:
        raise InputError("the algorithm reads beta, so it cannot be run with beta unknown", bounds.paper)
    setting = _setting(
        horizon, resources, exact(rho, "rho"), beta, margins, bounds.has_margins or algorithm.needs_margins
    )
    stated = bounds.get(goal, known_beta=not unknown_beta)
    setting = replace(setting, eta=(rate := stated.rate(setting) if eta is None else exact(eta, "eta")))
    alpha = bounds.alpha(setting) if goal is Goal.ALPHA_REGRET else None
    problem = Problem(
        goal, horizon, resources, setting.rho, setting.beta, rate, algorithm, setting.margins, alpha
    )
    if eta is not None or not stated.applies(setting):
        stated = _least_that_applies(stated, bounds, setting)
    bound, names = stated.value(setting), _engines(problem, engines)

    run = estimate = None
    if goal is Goal.REGRET:
        from adversaries.search.stochastic.attack import search as search_distributions

        engine, witness, estimate, results = search_distributions(problem, allowance, seed, names, jobs)
        value, surely = Fraction(estimate.regret.mean), Fraction(estimate.regret.low)
    else:
        from adversaries.search.engines import search

        if not (worst := search(problem, allowance, seed, names, jobs)):
            raise InputError("the exact engine cannot finish at this size: allow more time, or other engines")
        engine, witness, run, results = worst.engine, worst.witness, worst.run, worst.engines
        value = surely = worst.value
    exceeded = stated.exceeded_by(surely, setting)
    unmet = axiom_broken_by(bounds.model, witness) if exceeded else None
    if progress:
        progress(1.0, "done")
    label = {"guarantee": goal.value, "value": as_float(value), "engine": engine}
    return AttackResult(
        guarantee=goal.value,
        unknown_beta=unknown_beta,
        seed=seed,
        value=value,
        bound=bound,
        claim=stated.title,
        bound_tex=stated.bound_tex,
        hypotheses_tex=(unmet.text,) if unmet else stated.hypotheses_tex,
        hypothesis_holds=stated.applies(setting) and not unmet,
        exceeded=exceeded,
        trivial_bound=float(problem.ceiling),
        engine=engine,
        engines=results,
        witness=witness.with_extra({"attack": label, **witness.extra}),
        run=run,
        estimate=estimate,
        alpha=problem.alpha,
        departs=algorithm != bounds.pseudocode,
    )


def _setting(
    horizon: int,
    resources: int,
    rho: Fraction,
    beta: Numeric | None,
    margins: Iterable[Numeric],
    restoring: bool,
) -> Setting:
    """With a restoring action for each resource, `beta` alone stands for equal margins that give it."""
    each = tuple(exact(margin, "a margin") for margin in margins)
    if each and not restoring:
        raise InputError(
            "the paper has no restoring action for each resource, so it has no margins; give beta"
        )
    if beta is None and not (each and min(each) > 0):
        raise InputError("give beta, or a positive margin for each resource" if restoring else "give beta")
    joint = joint_margin(each) if beta is None else exact(beta, "beta")
    check_parameters(rho=rho, beta=joint)
    if restoring and not each:
        if not 0 < joint * resources <= 1:
            raise InputError(
                f"with a restoring action for each resource, beta must lie in (0, 1/m], not {show(joint)}"
            )
        each = (joint * resources,) * resources
    check_margins(each, beta=joint, resources=resources)
    return Setting(horizon, resources, rho, joint, margins=each)


def _least_that_applies(stated: Guarantee, bounds: Bounds, setting: Setting) -> Guarantee:
    """The paper may have several statements that cover this learning rate."""
    others = [other for other in bounds.all(stated.name) if other.applies(setting)]
    return min(others, key=lambda other: other.value(setting), default=stated)


def _engines(problem: Problem, named: Collection[str] | None) -> Collection[str]:
    if named is not None and (not named or not set(named) <= set(ENGINES)):
        raise InputError(f"unknown engines {brief(named)}; choose from {', '.join(ENGINES)}")
    if problem.goal is Goal.REGRET:  # Distributions have one family, whatever the algorithm.
        tuned = {general: name for name, general in _COUNTERPARTS.items()}
        return {tuned.get(name, name) for name in named or TUNED_ENGINES}
    if problem.is_tuned:
        return named or TUNED_ENGINES
    if not (general := {_COUNTERPARTS.get(name, name) for name in named or GENERAL_ENGINES} - {"exact"}):
        raise InputError("the exact engine applies only to Algorithm 1")
    return general


def _whole(value: object, name: str) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 0:
        raise InputError(f"{name} must be a whole number that is not negative, not {brief(value)}")
    return int(value)
