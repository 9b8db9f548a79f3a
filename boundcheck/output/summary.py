"""A whole check in a few lines, and as JSON."""

from __future__ import annotations

import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from boundcheck.output.messages import (
    COLOURS,
    Support,
    aligned,
    claim_messages,
    full_name,
    listed,
    one_line,
    plural,
    short_name,
)
from verify.errors import Place

if TYPE_CHECKING:
    from verify.results import CheckResult, Claim, Step

VERDICTS = ("proved", "refuted", "unproved", "unread")


def tally(steps: Iterable[Step]) -> dict[str, int]:
    """How many steps have each verdict. One that is proved only from a failed one counts as `conditional`."""
    counts = Counter("conditional" if step.conditional else step.verdict for step in steps)
    return {verdict: counts[verdict] for verdict in (*VERDICTS, "conditional")}


def conclusion(result: CheckResult) -> str:
    cited = [short_name(claim) for claim in result.claims if claim.cited]
    given = f", given {', '.join(cited)}" if cited else ""
    if result.holds:
        counts = f"{plural(len(result.steps), 'step')} and {plural(len(result.claims) - len(cited), 'claim')}"
        return click.style(f"Proved: {counts}{given}.", "green", bold=True)
    parts = [f"{count} {verdict}" for verdict, count in tally(result.steps).items() if count]
    line = f"Not proved: {plural(len(result.steps), 'step')}" + (f" ({', '.join(parts)})" if parts else "")
    if unexplained := list(claim_messages(result)):
        line += f", and {plural(len(unexplained), 'claim')} with no failing step"
    if result.problems:
        line += f", and {plural(len(result.problems), 'other problem')}"
    return click.style(f"{line}{given}.", "red", bold=True)


def spec_note(result: CheckResult) -> str:
    if result.spec is None:
        return "none"
    if result.spec_origin == "bundled":
        return f"the bundled {result.spec.name}, whose claims this paper has"
    return f"{result.spec}, {'beside the paper' if result.spec_origin == 'beside' else 'from --spec'}"


def summary_lines(result: CheckResult, *, list_assumed: bool = False) -> Iterator[str]:
    yield from _claim_lines(result)
    yield f"Spec: {spec_note(result)}."
    if result.renamed:
        pairs = ", ".join(f"{old} is now {new}" for old, new in result.renamed.items())
        update = shlex.join(["boundcheck", "init", "--update", str(result.document.path)])
        yield one_line(f"Renamed since the spec was written: {pairs}. `{update}` updates it.")
    if result.assumed:
        kinds = Counter(assumption.kind for assumption in result.assumed)
        counts = ", ".join(f"{count} {kind}" for kind, count in kinds.items())
        ending = ":" if list_assumed else "; --assumed lists them."
        yield f"Assumed: {plural(len(result.assumed), 'formula')} ({counts}){ending}"
    for assumption in result.assumed:
        if (
            list_assumed or assumption.kind == "trusted"
        ):  # What a spec asserts is shown wherever a verdict is.
            scope = f" in {one_line(assumption.claim)}" if assumption.claim else ""
            yield f"  {assumption.place}: {assumption.kind}{scope}: {one_line(assumption.text)}"
    for claim in result.claims if list_assumed else ():
        yield from _understood_lines(claim)
    if result.unchecked:
        yield f"Not checked: {plural(result.unchecked, 'inline relation')} in running text."
    yield conclusion(result)


def _claim_lines(result: CheckResult) -> Iterator[str]:
    """A line for each claim, and one for the running text if a step of it is not proved."""
    steps: dict[str | None, list[Step]] = defaultdict(list)
    for step in result.steps:
        steps[step.claim].append(step)
    rows = [("cited" if c.cited else c.verdict, full_name(c), _count(steps[c.label])) for c in result.claims]
    if tally(steps[None])["proved"] < len(steps[None]):
        rows.append(("unproved", "outside the claims", _count(steps[None])))
    width = min(max((len(name) for _, name, _ in rows), default=0), 72)
    for verdict, name, count in rows:
        shown = click.style(f"{verdict:<8}", COLOURS[verdict])
        yield f"{shown}  {name:<{width}}  {'taken as true' if verdict == 'cited' else count}"
    if rows:
        yield ""


def _count(steps: list[Step]) -> str:
    counts = tally(steps)
    if (proved := counts.pop("proved")) == len(steps):
        return plural(proved, "step")
    others = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
    return f"{proved} of {plural(len(steps), 'step')} proved ({others})"


def _understood_lines(claim: Claim) -> Iterator[str]:
    if claim.understood:
        yield f"{claim.place}: {short_name(claim)} is understood as"
    for part in claim.understood:
        yield aligned(
            [
                *listed("if", part.hypotheses),
                *listed("by convention", part.conventions),
                ("then" if part.hypotheses else "always", one_line(part.conclusion)),
            ]
        )


def step_json(step: Step, replay: str = "") -> dict[str, Any]:
    example = step.counterexample and {**asdict(step.counterexample), "replay": replay or None}
    return {
        "index": step.index,
        "claim": step.claim,
        "kind": step.kind,
        **_place_json(step.place),
        "end_line": step.end_line,
        "verdict": step.verdict,
        "conditional": step.conditional,
        "formula": step.source,
        "reading": step.reading,
        "assuming": list(step.assuming),
        "reason": step.reason,
        "counterexample": example,
        "warning": step.suspicion and asdict(step.suspicion),
        "near_miss": step.near_miss or None,
        "proved_if": list(step.proved_if),
        "facts": list(step.facts),
        "rules": list(step.rules),
        "needs": list(step.needs),
    }


def result_json(result: CheckResult, replays: Mapping[int, str]) -> dict[str, Any]:
    support = Support(result)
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
                "cited": claim.cited,
                "understood": [asdict(part) for part in claim.understood],
                "depends_on": list(claim.depends_on),
            }
            for claim in result.claims
        ],
        "steps": [
            step_json(step, replays.get(step.index, ""))
            | {"unsupported": [] if step.verdict == "proved" else [c.label for c in support.lost(step)]}
            for step in result.steps
        ],
        "assumed": [
            {"kind": given.kind, "claim": given.claim, **_place_json(given.place), "formula": given.text}
            for given in result.assumed
        ],
        "problems": [{**_place_json(place), "message": cause} for place, cause in result.problems],
        "warnings": [{**_place_json(place), "message": text} for place, text in result.warnings],
        "renamed": [{"spec": old, "paper": new} for old, new in result.renamed.items()],
        "unchecked": result.unchecked,
    }


def _place_json(place: Place) -> dict[str, Any]:
    return {"file": place.file, "line": place.line, "column": place.column}
