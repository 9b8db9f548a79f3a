"""The claims, what rests on what, and each proof step by step."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from boundcheck.output.messages import counterexample_lines, full_name, plural
from boundcheck.report import record
from boundcheck.report.findings import Paper
from boundcheck.report.render import markup as m
from boundcheck.report.render.graph import Node, dependency_graph
from boundcheck.report.sections import words
from verify.results import Claim, Step

_OUTSIDE_CLAIMS = {"pseudocode": "The pseudocode", "table": "Tables, and comparisons of bounds"}


def proofs(paper: Paper) -> Iterator[m.Block]:
    result = paper.result
    if result.problems:
        places = ((replace(at, file=record.file_name(paper, at.file)), why) for at, why in result.problems)
        yield m.Bullets([(m.Strong(str(at)), f": {why}") for at, why in places])
    if any(claim.depends_on for claim in result.claims):
        position = {claim.label: number for number, claim in enumerate(result.claims)}
        nodes = [
            Node(
                claim.name,
                f"{claim.label} · {_standing(claim)}",
                words.TONES[_standing(claim)],
                tuple(position[label] for label in claim.depends_on if label in position),
            )
            for claim in result.claims
        ]
        graph = dependency_graph("claims", "Which claim rests on which", nodes)
        yield m.Figure([graph], "An arrow leads from a claim to one whose machine-checked proof uses it.")
    if result.steps:
        text = "Each link of a chain of relations is a step, shown as it was read."
        if paper.slack:
            text += (
                " Its slack is its larger side minus its smaller, at its least over the rounds of the "
                "witnesses of the next section. A bar shows the share of a bound's gap that the step "
                "itself gives away."
            )
        yield m.Paragraph(text)
    yield from claim_folds(paper)


def claim_folds(paper: Paper) -> Iterator[m.Block]:
    result, replays = paper.result, record.replays(paper)
    for claim in result.claims:
        steps = [step for step in result.steps if step.claim == claim.label]
        names = [other.name for other in result.claims if other.label in claim.depends_on]
        note = list(_as_understood(claim))
        if names:
            note.append(m.Paragraph(f"Rests on {', '.join(names)}.", small=True))
        yield _fold(paper, full_name(claim), _standing(claim), steps, replays, note)
    outside: dict[str, list[Step]] = {}
    for step in result.steps:
        if step.claim not in {claim.label for claim in result.claims}:
            outside.setdefault(_OUTSIDE_CLAIMS.get(step.kind, "Running text"), []).append(step)
    for title, steps in outside.items():
        verdicts = {"conditional" if step.conditional else step.verdict for step in steps}
        worst = next(
            name for name in ("refuted", "unproved", "unread", "conditional", "proved") if name in verdicts
        )
        yield _fold(paper, title, worst, steps, replays, [])


def _standing(claim: Claim) -> str:
    return "cited" if claim.cited else claim.verdict


def _as_understood(claim: Claim) -> Iterator[m.Block]:
    """A verdict is about the reading, so a reader must be able to hold it against the source."""
    if claim.cited:
        yield m.Paragraph("It is taken as true without proof.")
    if not claim.source:
        return
    readings: list[m.Inline] = []
    for understood in claim.understood:
        given = m.joined(map(m.Math, understood.hypotheses))
        conventions = m.joined(map(words.mixed, understood.conventions), "; ")
        readings.append(
            (
                ("If ", given, ", then ") if given else "",
                m.Math(understood.conclusion),
                ".",
                m.Aside(("By convention: ", conventions, ".")) if conventions else "",
            )
        )
    reading = m.joined(readings, " ") or "None of it was understood."
    yield m.Table(["As written", "As understood"], [[m.Code(" ".join(claim.source.split())), reading]])


def _fold(
    paper: Paper,
    title: str,
    verdict: str,
    steps: list[Step],
    replays: dict[int, str],
    note: Sequence[m.Block],
) -> m.Fold:
    rows = [
        [
            words.line(paper, step),
            (
                words.formula(step),
                m.Aside(m.joined([*_scope(step, before), *_reasons(step, replays.get(step.index, ""))], " ")),
            ),
            words.verdict("conditional" if step.conditional else step.verdict),
            *([_slack(paper, step)] if paper.slack else []),
        ]
        for before, step in zip([None, *steps], steps, strict=False)
    ]
    table = m.Table(["Line", "Step", "Verdict", *(["Slack"] if paper.slack else [])], rows, "steps")
    failing = any(step.verdict != "proved" for step in steps)
    return m.Fold(
        f"{title}, {plural(len(steps), 'step')}",
        [*note, table if rows else m.Paragraph("It holds no relation that could be checked.")],
        words.verdict(verdict),
        failing,
    )


def _scope(step: Step, before: Step | None) -> Iterator[m.Inline]:
    """What is assumed, where that changes."""
    given = m.joined(map(m.Math, step.assuming))
    if step.kind == "statement":
        yield m.Strong("The statement"), (", given ", given) if given else "", "."
    elif step.assuming != (before.assuming if before and before.kind != "statement" else ()):
        yield m.Strong("Assumed from here on:"), " ", given or "nothing", "."


def _reasons(step: Step, replay: str) -> Iterator[m.Inline]:
    if step.verdict == "proved":
        if facts := [fact for fact in step.facts if fact not in step.assuming]:
            # A fact is a formula, or the name of the line or claim that states it.
            yield (
                "Uses ",
                m.joined((f if re.match(r"[^\W\d]{3,} \w", f) else m.Math(f) for f in facts), "; "),
                ".",
            )
        if step.rules:
            yield f"By {'; '.join(step.rules)}."
        return
    if step.reason:
        yield words.mixed(words.capitalised(step.reason.rstrip(".")) + ".")
    if step.counterexample:
        yield (
            m.Strong("Counterexample:"),
            " ",
            m.Code("; ".join(filter(None, counterexample_lines(step.counterexample)))),
        )
    if replay:
        yield m.Code(replay)


def _slack(paper: Paper, step: Step) -> m.Inline:
    measured = [slack.steps[step.index] for _, slack in paper.slack.values() if step.index in slack.steps]
    values = [each.least for each in measured if each.least is not None]
    if values:
        pieces: list[m.Inline] = [words.number(min(values))]
    else:
        statuses = {each.status for each in measured}
        notes = {
            "fails": "false there",
            "stochastic": "needs a distribution",
            "inapplicable": "case not reached",
        }
        pieces = [
            next((m.Aside(note) for status, note in notes.items() if status in statuses), words.NOTHING)
        ]
    for guarantee, (_, slack) in paper.slack.items():
        for part in slack.splits[guarantee].parts if guarantee in slack.splits else ():
            if part.step == step.index and abs(part.share) >= 0.0005:
                pieces.append(
                    m.Aside((words.share_bar(part.share), f" of the {words.QUANTITIES[guarantee]} gap"))
                )
    return tuple(pieces)
