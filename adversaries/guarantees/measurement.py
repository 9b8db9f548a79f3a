"""Each step of a paper on one run: whether it holds there, and by how little."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from adversaries.guarantees.cases import Case, Probe
from adversaries.guarantees.guarantee import is_rate, parameter_symbols, stated_rate
from adversaries.model.instance import Instance
from verify.evaluate import reals
from verify.evaluate.failures import NoValue
from verify.evaluate.frames import Frame, key
from verify.evaluate.reals import Number
from verify.evaluate.world import Compiled, World
from verify.logic.terms import Lambda, Term, conjuncts, free_symbols, substitute
from verify.refute.judge import Judge
from verify.results import CheckResult

#: With two variables for rounds, or with a sampled variable, each variable takes about this many values.
SAMPLED_PLACES = 12

Status = Literal["holds", "fails", "inapplicable", "stochastic", "unevaluated"]


@dataclass(frozen=True)
class StepSlack:
    """A step on one run. It is `inapplicable` if no values of its variables meet its assumptions."""

    status: Status
    #: The least slack, if the step is a comparison, and the variables' values there.
    least: float | None = None
    at: dict[str, str] = field(default_factory=dict)
    #: Whether every value of the variables was tried.
    exhaustive: bool = True


class Measurement:
    """The steps of a paper in one outcome of a world."""

    def __init__(self, result: CheckResult, instance: Instance, world: World, outcome: int = 0) -> None:
        self.result, self.instance, self.world, self.outcome = result, instance, world, outcome
        self._least: dict[int, tuple[StepSlack, Case | None]] = {}
        self._probes: dict[tuple[int, Term | None], Probe] = {}

    def on(self, instance: Instance, world: World, outcome: int = 0) -> Measurement:
        """The same steps on another run, without compiling them again."""
        other = Measurement(self.result, instance, world, outcome)
        other._probes = self._probes
        return other

    def probe(self, index: int) -> Probe | None:
        if not (question := self.result.steps[index].question):
            return None
        conditions = [part for assumption in question.assumptions for part in conjuncts(assumption)]
        met = next(filter(self._is_own_rate, conditions), None)
        if (index, met) not in self._probes:
            claim, theory = question.claim, question.theory
            if (
                met
                and (rate := stated_rate(met, theory))
                and free_symbols(claim) <= parameter_symbols(theory)
            ):
                # Such a claim may hold with equality at the rate itself, and fail right beside it.
                claim = substitute(claim, {theory.roles["eta"]: Lambda((), rate)})
            others = tuple(condition for condition in conditions if condition is not met)
            self._probes[index, met] = Probe(replace(question, claim=claim, assumptions=others))
        return self._probes[index, met]

    def _is_own_rate(self, condition: Term) -> bool:
        """A run cannot use an irrational learning rate, so a rational very near it meets `eta = ...`."""
        with suppress(NoValue):
            rate = stated_rate(condition, self.result.theory)
            return rate is not None and is_rate(self.instance.eta, Compiled(rate)(self.world))
        return False

    def least(self, index: int) -> tuple[StepSlack, Case | None]:
        """A step's least slack over its cases, and the case that has it."""
        if index not in self._least:
            self._least[index] = self._find_least(index)
        return self._least[index]

    def _find_least(self, index: int) -> tuple[StepSlack, Case | None]:
        if not (probe := self.probe(index)):
            return StepSlack("unevaluated", exhaustive=False), None
        if probe.stochastic and not self.world.scope.outcomes:
            return StepSlack("stochastic", exhaustive=False), None
        most = SAMPLED_PLACES if probe.samples or probe.has_many_cases(self.world) else None
        exhaustive = not probe.samples and (not most or self.instance.horizon + 2 <= most)
        worst: tuple[Number, Any] | None = None
        applies = False
        for world, entries, case in self._places(probe, most):
            applies = True
            try:
                slack = _slack(probe.judge, world, entries, self.outcome)
                if worst is None or slack < worst[0]:
                    worst = slack, case or entries
            except NoValue:
                exhaustive = False
        if worst is None:
            return StepSlack("unevaluated" if applies else "inapplicable", exhaustive=exhaustive), None
        slack, case = worst
        if not isinstance(case, Case):
            case = Case(self.world, self.outcome, probe.indices_of(case), probe.indices_of(case))
        holds = probe.judge.claim.holds(*case.at)
        status: Status = "unevaluated" if holds is None else "holds" if holds else "fails"
        least = float(reals.approximate(slack)) if probe.judge.sides and holds is not None else None
        return StepSlack(status, least, probe.shown(case), exhaustive), case

    def _places(self, probe: Probe, most: int | None) -> Iterator[tuple[World, Frame, Case | None]]:
        """The step's cases. Most steps have one for each round, and are spared the making of a `Case`."""
        if not probe.sampled and not probe.stochastic:
            yield from ((self.world, at, None) for at in probe.bindings(self.world, self.outcome, most))
            return
        for case in probe.cases(self.world, self.outcome, most=most):
            if not probe.stochastic or probe.judge.assumed(*case.at):
                yield case.world, {key(symbol): value for symbol, value in case.variables.items()}, case


def _slack(judge: Judge, world: World, entries: Frame, outcome: int) -> Number:
    """Negative where the step is false; for an equality, minus the size of the difference."""
    if not judge.sides:
        return 0 if judge.claim.at(world, entries, outcome) else -1
    smaller = judge.sides[0].at(world, entries, outcome)
    slack = judge.sides[1].at(world, entries, outcome) - smaller
    return -abs(slack) if judge.relation == "=" else slack
