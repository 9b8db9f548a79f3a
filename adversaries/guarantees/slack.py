"""How much each step of a proof gives away on one run, and where the gap below a stated bound comes from.

A step's slack is its larger side minus its smaller. Its proof spends part of that on the steps that it uses
(see `attribution`); the rest is its own. Following the uses down from a statement splits its slack
among the steps, exactly.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from adversaries.guarantees.attribution import Attribution, Contribution
from adversaries.guarantees.cases import Case
from adversaries.guarantees.measurement import Measurement, StepSlack
from adversaries.guarantees.worlds import run_world
from adversaries.model.instance import Instance
from verify.evaluate import reals
from verify.evaluate.failures import NoValue
from verify.evaluate.frames import key
from verify.evaluate.reals import Number
from verify.results import CheckResult

__all__ = ["Part", "Slack", "Split", "StepSlack", "describe", "measure"]

SPLIT_GUARANTEES = ("alpha-regret", "dual-norm")


@dataclass(frozen=True)
class Part:
    """What one step gives away itself, and its share of the gap."""

    step: int
    amount: float
    share: float
    exact: Number = field(repr=False)


@dataclass(frozen=True)
class Split:
    """The gap between the value reached and the bound that `step` states. The exact parts add up to it."""

    guarantee: str
    step: int
    reached: float
    bound: float
    gap: float
    exact_gap: Number = field(repr=False)
    at: dict[str, str]
    #: In the paper's order.
    parts: tuple[Part, ...]

    def loosest(self, count: int = 3) -> tuple[Part, ...]:
        return tuple(sorted((p for p in self.parts if p.amount > 0), key=lambda p: -p.amount)[:count])


@dataclass(frozen=True)
class Slack:
    steps: dict[int, StepSlack]
    splits: dict[str, Split]
    #: For a guarantee that has no split, the reason.
    notes: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        def split(found: Split) -> dict[str, Any]:
            figures = {name: getattr(found, name) for name in ("step", "reached", "bound", "gap", "at")}
            parts = [{"step": p.step, "amount": p.amount, "share": p.share} for p in found.parts]
            return figures | {"parts": parts, "loosest": [part.step for part in found.loosest()]}

        return {
            "steps": [{"step": index, **vars(slack)} for index, slack in self.steps.items()],
            "splits": {name: split(found) for name, found in self.splits.items()},
            "notes": self.notes,
        }


def measure(result: CheckResult, instance: Instance, *, every_step: bool = True) -> Slack:
    """The slack of a checked paper on one run. Without `every_step`, only the splits are made."""
    run = Measurement(result, instance, run_world(result.theory, instance))
    steps = {step.index: run.least(step.index)[0] for step in result.steps if every_step}
    splits, notes = {}, {}
    for name in SPLIT_GUARANTEES:
        for index in result.guarantees.get(name, ()):
            slack, case = run.least(index)
            if case and slack.least is not None:
                splits[name] = _split(name, index, case, run)
                break
        else:
            stated = name in result.guarantees
            notes[name] = (
                "its hypotheses do not hold on this run" if stated else "the paper does not state it"
            )
    return Slack(steps, splits, notes)


def describe(result: CheckResult, slack: Slack) -> list[str]:
    """The splits and any failing steps, as lines for a terminal."""

    def where(index: int) -> str:
        step = result.steps[index]
        name = next((claim.name for claim in result.claims if claim.label == step.claim), "running text")
        return f"{name}, line {step.place.line}"

    lines = [f"{name}: no split, since {note}" for name, note in slack.notes.items()]
    for name, split in slack.splits.items():
        lines.append(f"{name}: reached {split.reached:.6g} of {split.bound:.6g}, a gap of {split.gap:.6g}")
        for part in split.loosest():
            step = result.steps[part.step]
            lines += [
                f"  {part.share:6.1%}  {part.amount:.6g} at {where(part.step)}",
                f"{'':10}{step.reading}",
            ]
        others = [part for part in split.parts if part not in split.loosest() and part.amount]
        if others:
            share, amount = sum(p.share for p in others), sum(p.amount for p in others)
            lines.append(f"  {share:6.1%}  {amount:.6g} at {len(others)} other step{'s' * (len(others) > 1)}")
    lines += [f"false on this run: {where(i)}" for i, step in slack.steps.items() if step.status == "fails"]
    return lines


def _split(name: str, index: int, case: Case, run: Measurement) -> Split:
    """Slack passed to an earlier step is subtracted from the later one, so the parts sum to the gap."""
    attribution = Attribution(run.result, case.world, run.instance.horizon)
    values = {key(symbol): value for symbol, value in case.variables.items()}
    reached, bound = attribution.sides(index, values)
    gap = bound - reached
    booked: dict[int, list[Number]] = defaultdict(list, {index: [gap]})
    pending = [(Contribution(index, 1, values), gap, frozenset({index}))]
    while pending:
        user, slack, path = pending.pop()
        for passed, inner in attribution.of(user.step, user.values, slack):
            if inner and passed.step not in path:
                weight = user.weight * passed.weight
                booked[passed.step].append(amount := weight * inner)
                booked[user.step].append(-amount)
                pending.append((passed._replace(weight=weight), inner, path | {passed.step}))
    exact = {step: reals.total(amounts) for step, amounts in sorted(booked.items())}
    amounts = {step: _float(amount) for step, amount in exact.items()}
    parts = tuple(
        Part(step, amount, amount / _float(gap) if gap else 0.0, exact[step])
        for step, amount in amounts.items()
        if amount or not _is_zero(exact[step])
    )
    return Split(name, index, _float(reached), _float(bound), _float(gap), gap, run.least(index)[0].at, parts)


def _is_zero(number: Number) -> bool:
    try:
        return not number
    except NoValue:
        return False


def _float(number: Number) -> float:
    try:
        return float(reals.approximate(number))
    except NoValue:
        return 0.0  # It is nearer to 0 than any float is.
