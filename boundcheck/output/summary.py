"""A whole check in a few lines, and as JSON."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from boundcheck.output.messages import COLOURS, claim_messages, full_name, one_line, plural, unsupported
from verify.errors import Place

if TYPE_CHECKING:
    from verify.results import CheckResult, Step

VERDICTS = ("proved", "refuted", "unproved", "unread")


def tally(steps: Iterable[Step]) -> dict[str, int]:
    counts = Counter(str(step.verdict) for step in steps)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def conclusion(result: CheckResult) -> str:
    if result.holds:
        counts = f"{plural(len(result.steps), 'step')} and {plural(len(result.claims), 'claim')}"
        return click.style(f"Proved: {counts}.", "green", bold=True)
    parts = [f"{count} {verdict}" for verdict, count in tally(result.steps).items() if count]
    line = f"Not proved: {plural(len(result.steps), 'step')}" + (f" ({', '.join(parts)})" if parts else "")
    if unexplained := list(claim_messages(result)):
        line += f", and {plural(len(unexplained), 'claim')} with no failing step"
    if result.problems:
        line += f", and {plural(len(result.problems), 'other problem')}"
    return click.style(f"{line}.", "red", bold=True)


def spec_note(result: CheckResult) -> str:
    if result.spec is None:
        return "none (`boundcheck init PAPER.tex` drafts one)"
    if result.spec_origin == "bundled":
        return f"the bundled {result.spec.name}, whose claims this paper has"
    return f"{result.spec}, {'beside the paper' if result.spec_origin == 'beside' else 'from --spec'}"


def summary_lines(result: CheckResult, *, list_assumed: bool = False) -> Iterator[str]:
    names = [full_name(claim) for claim in result.claims]
    width = min(max(map(len, names), default=0), 72)
    for claim, name in zip(result.claims, names, strict=True):
        steps = [step for step in result.steps if step.claim == claim.label]
        proved = tally(steps)["proved"]
        count = plural(len(steps), "step")
        if proved < len(steps):
            count = f"{proved} of {count} proved"
        elif steps and claim.verdict != "proved":
            count += ", resting on one that fails"
        yield f"{click.style(f'{claim.verdict:<8}', COLOURS[claim.verdict])}  {name:<{width}}  {count}"
    if result.claims:
        yield ""
    yield f"Spec: {spec_note(result)}."
    if result.assumed:
        kinds = Counter(assumption.kind for assumption in result.assumed)
        counts = ", ".join(f"{count} {kind}" for kind, count in kinds.items())
        ending = ":" if list_assumed else "; --assumed lists them."
        yield f"Assumed: {plural(len(result.assumed), 'formula')} ({counts}){ending}"
    if list_assumed:
        for assumption in result.assumed:
            scope = f" in {one_line(assumption.claim)}" if assumption.claim else ""
            yield f"  {assumption.place}: {assumption.kind}{scope}: {one_line(assumption.text)}"
    if result.unchecked:
        yield f"Not checked: {plural(result.unchecked, 'inline relation')} in running text."
    yield conclusion(result)


def step_json(step: Step, replay: str = "") -> dict[str, Any]:
    example = step.counterexample and {**asdict(step.counterexample), "replay": replay or None}
    return {
        "index": step.index,
        "claim": step.claim,
        "kind": step.kind,
        **_place_json(step.place),
        "end_line": step.end_line,
        "verdict": step.verdict,
        "formula": step.source,
        "reading": step.reading,
        "assuming": list(step.assuming),
        "reason": step.reason,
        "counterexample": example,
        "facts": list(step.facts),
        "rules": list(step.rules),
        "needs": list(step.needs),
    }


def result_json(result: CheckResult, replays: Mapping[int, str]) -> dict[str, Any]:
    return {
        "holds": result.holds,
        "paper": str(result.document.path),
        "spec": {"file": result.spec and str(result.spec), "origin": result.spec_origin},
        "counts": tally(result.steps),
        "claims": [
            {
                "label": claim.label,
                "name": claim.name,
                "title": claim.title,
                **_place_json(claim.place),
                "verdict": claim.verdict,
                "depends_on": list(claim.depends_on),
            }
            for claim in result.claims
        ],
        "steps": [
            step_json(step, replays.get(step.index, ""))
            | {
                "unsupported": []
                if step.verdict == "proved"
                else [c.label for c in unsupported(result, step)]
            }
            for step in result.steps
        ],
        "assumed": [
            {"kind": given.kind, "claim": given.claim, **_place_json(given.place), "formula": given.text}
            for given in result.assumed
        ],
        "problems": [{**_place_json(place), "message": cause} for place, cause in result.problems],
        "unchecked": result.unchecked,
    }


def _place_json(place: Place) -> dict[str, Any]:
    return {"file": place.file, "line": place.line, "column": place.column}
