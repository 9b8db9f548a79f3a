"""Which lines of the proofs make the gap between a witness and the bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from adversaries.guarantees.slack import Part
from boundcheck.output.messages import plural
from boundcheck.report import record
from boundcheck.report.findings import Findings, Paper
from boundcheck.report.render import markup as m
from boundcheck.report.sections import words

_HEAD = ["Where", "Step", "Gives away", "Share of the gap"]


def slack(findings: Findings) -> Iterator[m.Block]:
    if not findings.paper.slack:
        return
    yield m.Paragraph(
        "Every step is evaluated exactly on a worst witness. The gap from what the witness reaches to the "
        "stated bound is then split among the steps, following the lemmas that each one uses, so that the "
        "parts add up to the whole. These are the three loosest lines of each proof."
    )
    for guarantee in findings.paper.slack:
        yield m.Heading(words.TITLES[guarantee])
        yield from split_of(findings, findings.paper, guarantee)


def split_of(findings: Findings, paper: Paper, guarantee: str) -> Iterator[m.Block]:
    attack, measured = paper.slack[guarantee]
    if not (split := measured.splits.get(guarantee)):
        yield m.Paragraph(
            f"The gap is not split at {words.where_found(attack)}: {measured.notes[guarantee]}."
        )
        return
    title = attack.result.claim
    reached, bound, gap = map(words.number, (split.reached, split.bound, split.gap))
    yield m.Paragraph(
        f"At {words.where_found(attack)}, the witness reaches {reached} and {title} allows {bound}: a gap of "
        f"{gap}."
    )
    loosest = split.loosest()
    others = sorted((p for p in split.parts if p.amount and p not in loosest), key=lambda part: -part.amount)
    rows = _rows(paper, loosest)
    if others:
        amount, share = sum(part.amount for part in others), sum(part.share for part in others)
        rows.append([plural(len(others), "other step"), "", words.number(amount), words.share_bar(share)])
    yield m.Table(_HEAD, rows)
    further: list[m.Block] = [m.Table(_HEAD, _rows(paper, others))] if others else []
    if any(part.amount < 0 for part in others):
        further.append(
            m.Paragraph("A negative part belongs to a step that takes back slack of the lines it uses.")
        )
    further.append(m.Verbatim(record.run_command(findings, attack, "--slack")))
    yield m.Fold("The other steps, and the command that gives this split", further)


def _rows(paper: Paper, parts: Sequence[Part]) -> list[list[m.Inline]]:
    steps = paper.result.steps
    return [
        [
            words.place(paper, steps[p.step]),
            words.formula(steps[p.step]),
            words.number(p.amount),
            words.share_bar(p.share),
        ]
        for p in parts
    ]
