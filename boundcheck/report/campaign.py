"""Runs a report's attacks on all cores."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction

from adversaries.guarantees.bounds import Bounds
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.mutants import mutants
from adversaries.search.attack import AttackResult, attack
from adversaries.search.outcome import as_float
from boundcheck.report.plan import MUTANT_ENGINES, MUTANT_TRIALS, Plan, Target, WhichPaper
from boundcheck.sweep.workers import on_processes
from verify.errors import InputError
from verify.limits import long_numbers

#: The budget either holds or fails at once, so it needs only this share of the evaluations.
BUDGET_PART = Fraction(1, 5)


@dataclass(frozen=True)
class Job:
    target: Target
    bounds: Bounds
    evaluations: int
    seed: int
    #: A mutant to attack at each of `MUTANT_TRIALS`, whatever the target's own guarantee and setting.
    mutant: Algorithm | None = None


@dataclass(frozen=True)
class Attack:
    """A finished attack."""

    target: Target
    evaluations: int
    result: AttackResult
    #: The least of the sharper paper's bounds at this run's learning rate, and whether the run is past it.
    sharper: float | None = None
    breaks_sharper: bool = False

    @property
    def value(self) -> float:
        return as_float(self.result.value)

    @property
    def surely(self) -> Fraction:
        """The value; for an estimate, the lower end of its interval."""
        estimate = self.result.estimate
        return Fraction(estimate.regret.low) if estimate else self.result.value

    @property
    def telling(self) -> bool:
        """Whether the attack could have broken the guarantee."""
        return self.result.hypothesis_holds and not self.result.vacuous


def mutant_targets(bounds: Bounds, plan: Plan) -> list[Target]:
    """One for each mutant that the plan has room for. Its guarantee and setting are only the first tried."""
    count = len(mutants(bounds.pseudocode)) if isinstance(bounds.pseudocode, Algorithm) else 0
    chosen = min(count, plan.mutants)
    guarantee, setting = MUTANT_TRIALS[0]
    return [Target("paper", guarantee, True, setting, 1 + k * count // chosen) for k in range(chosen)]


def run_attacks(
    targets: Sequence[Target], bounds: Mapping[WhichPaper, Bounds], plan: Plan, *, seed: int, jobs: int
) -> Generator[tuple[Target, Attack | InputError], None, None]:
    """Each target with its outcome, as they finish. A bound that cannot be used gives the reason."""
    tasks = {}
    for target in targets:
        stated = bounds[target.source]
        if target.mutant:
            mutant = mutants(stated.algorithm)[target.mutant - 1].algorithm
            tasks[target.name] = Job(target, stated, plan.mutant_evaluations, seed, mutant)
        else:
            part = BUDGET_PART if target.guarantee == "budget" else 1
            tasks[target.name] = Job(target, stated, max(1, int(plan.evaluations * part)), seed)
    if jobs == 1 or not tasks:
        outcomes = ((name, _run(job)) for name, job in tasks.items())
    else:
        outcomes = on_processes(_run, tasks, jobs)
    with closing(outcomes):
        for name, outcome in outcomes:
            if not isinstance(outcome, Attack | InputError):
                raise outcome
            if isinstance(outcome, Attack) and "sharper" in bounds:
                outcome = _beside_sharper(outcome, bounds["sharper"])
            yield tasks[name].target, outcome


@long_numbers()
def _run(job: Job) -> Attack | InputError:
    if job.mutant is None:
        return _attack(job)
    outcomes = []
    for guarantee, setting in MUTANT_TRIALS:
        outcomes.append(
            outcome := _attack(replace(job, target=replace(job.target, guarantee=guarantee, setting=setting)))
        )
        if isinstance(outcome, Attack) and outcome.result.broken:
            return outcome
    made = [outcome for outcome in outcomes if isinstance(outcome, Attack)]
    return max(made, key=lambda each: (each.telling, each.result.share or 0)) if made else outcomes[0]


def _attack(job: Job) -> Attack | InputError:
    target, setting = job.target, job.target.setting
    try:
        result = attack(
            target.guarantee,
            horizon=setting.horizon,
            resources=setting.resources,
            rho=setting.rho,
            beta=setting.beta,
            unknown_beta=not target.known_beta,
            algorithm=job.mutant,
            engines=MUTANT_ENGINES if job.mutant else None,
            evaluations=job.evaluations,
            seed=job.seed,
            bounds=job.bounds,
        )
    except InputError as error:
        return error
    return Attack(target, job.evaluations, result)


def _beside_sharper(done: Attack, sharper: Bounds) -> Attack:
    """Adds the least of the sharper paper's bounds that cover this run's learning rate."""
    target, result = done.target, done.result
    if target.mutant or target.guarantee == "budget":
        return done
    setting = replace(target.setting, eta=result.eta)
    if not (covering := [stated for stated in sharper.all(target.guarantee) if stated.applies(setting)]):
        return done
    least = min(covering, key=lambda stated: stated.value(setting))
    return replace(done, sharper=least.value(setting), breaks_sharper=least.exceeded_by(done.surely, setting))
