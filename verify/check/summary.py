"""From the verdicts of steps to those of claims, and to what a proof gives in place of its statement."""

from __future__ import annotations

from verify.results import CheckResult, Step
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
            and not result.model_is_broken
            and all(step.verdict == "proved" and not step.rests_on_unproved for step in own)
        ):
            claim.verdict = "proved"
        elif "refuted" in stated:
            claim.verdict = "refuted"
        elif "unread" in stated:
            claim.verdict = "unread"
    proved = {claim.label: claim for claim in result.claims if claim.verdict == "proved"}
    while unsupported := [
        label for label, claim in proved.items() if not proved.keys() >= set(claim.depends_on)
    ]:
        for label in unsupported:
            proved.pop(label).verdict = "unproved"


def explain_statements(result: CheckResult, script: Script) -> None:
    failing = [
        (a, x) for a in script.arguments for x in a.statement if x.step.verdict in ("unproved", "refuted")
    ]
    before = {line: line.step.reason for _, line in failing}
    if failing and script.shared_symbols and any(line.step.question for _, line in failing):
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
