"""This project's notes on the paper's open problems: what each proves, and how near the attacks come."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.output.messages import plural
from boundcheck.report.findings import Findings
from boundcheck.report.notes import SETTING, Note
from boundcheck.report.render import markup as m
from boundcheck.report.sections import words

_SUMMARIES = {
    "learning": "The algorithm estimates β as it plays, and is not told it.",
    "separate": "Each resource has its own replenishing action, and β is 1 over the sum of their 1/β.",
    "expected": "The void action never consumes, and replenishes β only on average.",
}


def notes(findings: Findings) -> Iterator[m.Block]:
    if not findings.notes:
        return
    yield m.Paragraph(
        (
            m.Strong("These results are the project's, not the paper's."),
            " Each note has its own pseudocode, and goes through the same checker. The attacks play that "
            f"pseudocode at {words.parameters(SETTING)}, on inputs that replenish β in every round.",
        )
    )
    head = ["Note", "Check", "Guarantee", "Statement", "Bound", "Worst found"]
    yield m.Table(head, [row for note in findings.notes for row in _rows(note)])
    yield m.Verbatim("\n".join(note.command(found) for note in findings.notes for found in note.attacks))


def _rows(note: Note) -> Iterator[list[m.Inline]]:
    result = note.result
    check = f"{plural(len(result.steps), 'step')} proved" if result.holds else m.Strong("fails")
    for found in note.attacks:
        value = words.number(float(found.value))
        yield [
            (m.Link(result.document.title or note.name, note.copy), m.Aside(_SUMMARIES[note.name])),
            check,
            words.TITLES[found.guarantee],
            m.Math(found.bound_tex),
            words.number(found.bound),
            m.Strong(f"{value}: broken") if found.broken else value,
        ]
