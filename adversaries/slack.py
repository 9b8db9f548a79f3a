"""How much each step of a proof gives away on one run, and where the gap below a stated bound comes from.

A step's slack is its larger side minus its smaller. Its proof spends part of that on the steps that it uses
(`Step.uses`); the rest is its own. Following the uses down from a statement splits the statement's slack
among the steps, exactly.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import Any

from adversaries.cases import Case
from adversaries.measurement import Measurement, StepSlack
from adversaries.model import Instance
from adversaries.worlds import run_world
from verify.evaluate import reals
from verify.evaluate.assignments import signature
from verify.evaluate.failures import NoValue
from verify.evaluate.judge import comparison
from verify.evaluate.reals import Number
from verify.evaluate.world import Compiled, Values
from verify.logic.terms import Lambda, Symbol, Term
from verify.results import CheckResult, Use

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
                splits[name] = _Ledger(run).split(name, index, case)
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


class _Ledger:
    """Books each amount once to the step that is used, and once against the step that uses it."""

    def __init__(self, run: Measurement) -> None:
        self.run, self.steps = run, run.result.steps
        self.booked: dict[int, list[Number]] = defaultdict(list)
        self.compiled: dict[tuple[int, frozenset[Symbol]], Compiled] = {}
        self.summed: dict[tuple[int, frozenset[Symbol]], list[Symbol]] = {}

    def split(self, name: str, index: int, case: Case) -> Split:
        self.world = case.world
        reached, bound = self.sides(index, case.variables)
        gap = bound - reached
        self.booked[index].append(gap)
        self.follow(index, case.variables, 1, {index})
        exact = {step: reals.total(amounts) for step, amounts in sorted(self.booked.items())}
        parts = tuple(
            Part(step, _float(amount), _float(amount) / _float(gap) if gap else 0.0, amount)
            for step, amount in exact.items()
        )
        at = self.run.least(index)[0].at
        return Split(name, index, _float(reached), _float(bound), _float(gap), gap, at, parts)

    def follow(self, index: int, values: Values, weight: Number, path: set[int]) -> None:
        """Pass on the shares of a step's uses. An induction is not unrolled: it stays with its own step."""
        for use in self.steps[index].uses:
            for outer in self.repetitions(use, values) if use.step not in path else ():
                try:
                    if not self.value(use.condition, outer):
                        continue
                    share = weight * self.value(use.weight, outer)
                    inner = {**outer, **{s: self.function(value, outer) for s, value in use.values.items()}}
                    smaller, larger = self.sides(use.step, inner)
                except NoValue:
                    continue
                self.booked[use.step].append(amount := share * (larger - smaller))
                self.booked[index].append(-amount)
                self.follow(use.step, inner, share, path | {use.step})

    def repetitions(self, use: Use, values: Values) -> Iterator[Values]:
        """A use with variables of its own stands for a sum over the rounds."""
        label = id(use), frozenset(values)
        if label not in self.summed:
            local = {parameter for value in use.values.values() for parameter in value.parameters}
            free = signature([use.condition, use.weight, *(value.body for value in use.values.values())])
            unknown = [s for s in free if s not in values and s not in local and not self.world.gives(s)]
            self.summed[label] = [s for s in unknown if s.sort == "int" and not free[s]]
        summed, instance = self.summed[label], self.run.instance
        rounds = range(1, max(instance.horizon, instance.resources) + 1)
        for points in product(rounds, repeat=len(summed)) if len(summed) < 2 else ():
            yield {**values, **dict(zip(summed, points, strict=True))}

    def sides(self, index: int, values: Values) -> tuple[Number, Number]:
        question = self.steps[index].question
        if not question or not (parts := comparison(question.claim)):
            raise NoValue
        return self.value(parts[0], values), self.value(parts[2], values)

    def function(self, value: Lambda, values: Values) -> Any:
        if not value.parameters:
            return self.value(value.body, values)

        @cache
        def at(*arguments: Number) -> Number:
            return self.value(value.body, {**values, **dict(zip(value.parameters, arguments, strict=True))})

        return at

    def value(self, term: Term, values: Values) -> Any:
        if (compiled := self.compiled.get(label := (id(term), frozenset(values)))) is None:
            compiled = self.compiled[label] = Compiled(term, values)
        return compiled(self.world, values)


def _float(number: Number) -> float:
    return float(reals.approximate(number))
