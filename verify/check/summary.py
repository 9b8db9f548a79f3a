"""From the verdicts of steps to those of claims, and to what a proof gives in place of its statement."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from verify.results import Assumption, CheckResult, Step
from verify.structure.script import Argument, Line, Script


def summarise(result: CheckResult) -> None:
    steps: dict[str | None, list[Step]] = {}
    for step in result.steps:
        steps.setdefault(step.claim, []).append(step)
    for claim in result.claims:
        own = steps.get(claim.label, [])
        stated = [step.verdict for step in own if step.kind == "statement"]
        used = (result.steps[index].claim for step in own for index in step.needs)
        claim.depends_on = tuple(dict.fromkeys(label for label in used if label and label != claim.label))
        if (
            stated
            and not claim.cited
            and not result.model_is_broken
            and all(step.verdict == "proved" and not step.rests_on_unproved for step in own)
        ):
            claim.verdict = "proved"
        elif "refuted" in stated:
            claim.verdict = "refuted"
        elif "unread" in stated:
            claim.verdict = "unread"
    standing = {claim.label: claim for claim in result.claims if claim.stands}
    while lost := [
        label for label, claim in standing.items() if not standing.keys() >= set(claim.depends_on)
    ]:
        for label in lost:
            standing.pop(label).verdict = "unproved"


def drop_cited_steps(result: CheckResult) -> None:
    """A cited statement is assumed, so its relations are no steps. What was not understood of it stays."""
    cited = {claim.label for claim in result.claims if claim.cited}
    given = [
        step for step in result.steps if step.claim in cited and step.kind == "statement" and step.question
    ]
    result.assumed += [Assumption("cited", step.claim, step.place, step.reading) for step in given]
    kept = [s for s in result.steps if s.claim not in cited or (s.kind == "statement" and not s.question)]
    moved = {step.index: position for position, step in enumerate(kept)}

    def renumbered(indexes: Iterable[int]) -> tuple[int, ...]:
        return tuple(moved[index] for index in indexes if index in moved)

    for step in kept if cited else ():
        step.index, step.previous = (
            moved[step.index],
            None if step.previous is None else moved.get(step.previous),
        )
        step.needs, step.rests_on_unproved = renumbered(step.needs), renumbered(step.rests_on_unproved)
        step.uses = tuple(replace(use, step=moved[use.step]) for use in step.uses if use.step in moved)
    result.guarantees = {name: left for name, own in result.guarantees.items() if (left := renumbered(own))}
    result.steps[:] = kept


def explain_statements(result: CheckResult, script: Script) -> None:
    failing = [
        (argument, line)
        for argument in script.arguments
        for line in argument.statement
        if line.step.verdict in ("unproved", "refuted") and not (argument.claim and argument.claim.cited)
    ]
    before = {line: line.step.reason for _, line in failing}
    if any(line.step.question for _, line in failing):
        from verify.tuning.delivered import explain_failures

        explain_failures(result)
    for argument, line in failing:
        if line.step.reason == before[line] and (reached := _reached(argument, line)):
            gives = f"the proof gives {reached.right} (line {reached.end_line})"
            gives += f", the statement says {line.step.right}"
            line.step.reason = "\n".join(filter(None, (line.step.reason, gives)))


def _reached(argument: Argument, statement: Line) -> Step | None:
    """The end of the last chain that starts as the statement does."""
    same = [line.step for line in argument.proof if line.subject == statement.subject and line.step.right]
    return same[-1] if same and not statement.earlier and same[-1].right != statement.step.right else None
