"""The steps at one line of a paper, evaluated exactly on an instance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath

from adversaries.guarantees.bounds import recognise
from adversaries.guarantees.cases import Case, Probe
from adversaries.guarantees.measurement import Measurement, Status
from adversaries.guarantees.worlds import world_of
from adversaries.model.instance import Instance
from adversaries.programs.roles import is_allocation
from verify.errors import InputError, Place
from verify.evaluate.failures import NoValue
from verify.results import CheckResult, Step


@dataclass(frozen=True)
class Replayed:
    step: Step
    status: Status
    #: The variables' values, and the two sides in the paper's order.
    values: dict[str, str] = field(default_factory=dict)
    left: str = ""
    right: str = ""
    #: Why there are no sides, or why a false step is no counterexample.
    note: str = ""


def steps_at(result: CheckResult, line: int, file: str | None = None) -> list[Step]:
    """The steps that start on a line, or else those that span it. `file` is how the file's path ends."""
    ending = PurePath(file).parts if file else ()
    steps = [s for s in result.steps if not ending or PurePath(s.place.file).parts[-len(ending) :] == ending]
    found = [step for step in steps if step.place.line == line]
    if found := found or [step for step in steps if step.place.line <= line <= step.end_line]:
        return found
    if not steps:
        raise InputError(f"the paper has no steps in {file}" if file else "the paper has no steps")
    nearest = min(steps, key=lambda step: abs(step.place.line - line)).place
    raise InputError(
        f"no step is on this line; the nearest is on line {nearest.line}", Place(nearest.file, line)
    )


def replay_steps(result: CheckResult, steps: list[Step], instance: Instance) -> list[Replayed]:
    """Each step at the instance's own `variables` if they suit it, and otherwise where it is tightest."""
    recognise(result)
    if not is_allocation(result.theory.roles):
        raise InputError("the paper has no allocation algorithm, so its steps do not speak of runs")
    stored = instance.extra.get("variables", {})
    if not isinstance(stored, Mapping):
        raise InputError("variables must be an object with a value for each variable")
    run = Measurement(result, instance, *world_of(result.theory, instance))
    replayed = []
    for step in steps:
        probe = run.probe(step.index)
        case = probe.restored(stored, run.world, run.outcome) if probe else None
        if not (probe and case and probe.judge.assumed(*case.at)):
            case = run.least(step.index)[1]
        if probe and case:
            replayed.append(_evaluated(step, probe, case))
        else:
            status = run.least(step.index)[0].status
            replayed.append(
                Replayed(step, status, note=_REASONS[status] if probe else "the step was not read")
            )
    return replayed


_REASONS = {
    "inapplicable": "the step's assumptions do not hold on this run",
    "stochastic": "the step takes an expectation, and the instance has no distribution that is small enough",
    "unevaluated": "a side has no value on this run",
}


def _evaluated(step: Step, probe: Probe, case: Case) -> Replayed:
    judge, at = probe.judge, case.at
    try:
        holds, sides = judge.claim(*at), judge.shown_sides(*at)
    except NoValue as error:
        return Replayed(step, "unevaluated", probe.shown(case), note=str(error))
    note = (
        ""
        if holds or judge.lawful(case.world)
        else "this run does not follow the paper's model and pseudocode"
    )
    return Replayed(step, "holds" if holds else "fails", probe.shown(case), *sides, note)
