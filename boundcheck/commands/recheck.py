"""`boundcheck recheck`: replay saved proofs through the kernel alone."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from boundcheck.commands.common import PATH, format_option
from boundcheck.output.printing import print_json

if TYPE_CHECKING:
    from verify.recheck.listing import Entry, Listing


@click.command()
@click.argument("file", type=PATH)
@format_option()
def command(file: Path, output_format: str) -> int:
    """Replay saved proofs through the kernel alone.

    FILE comes from `check --proofs FILE`. No LaTeX is read and no proof is searched for. Each theorem is
    printed with its assumptions, and with the axioms and admitted steps that it rests on. The exit status
    is 1 if a proof is refused, or if a step is admitted that was not cited.

    \b
    Example:
      boundcheck check paper.tex --proofs proofs.json
      boundcheck recheck proofs.json
    """
    from dataclasses import asdict

    from verify.recheck.listing import listing
    from verify.recheck.reading import replay

    found = listing(replay(file))
    if output_format == "json":
        print_json({"holds": found.holds, **asdict(found)})
    else:
        for entry in (*found.axioms, *found.admitted, *found.theorems):
            click.echo(_text(entry))
        click.echo(_summary(found))
    return 0 if found.holds else 1


def _numbers(numbers: tuple[int, ...]) -> str:
    return ", ".join(f"[{number}]" for number in numbers)


def _text(entry: Entry) -> str:
    rows = [
        ("for all", ", ".join(entry.variables)),
        *(("assuming", assumption) for assumption in entry.assumptions),
        ("states", entry.conclusion),
        (
            "note",
            "" if entry.defined or entry.status != "proved" else "a division by 0 in it would count as 0",
        ),
        ("axioms", _numbers(entry.axioms)),
        ("admitted", _numbers(entry.admitted)),
        ("because", entry.refusal),
    ]
    details = "".join(f"\n    {label:<9}{text}" for label, text in rows if text)
    return f"[{entry.number}] {entry.status}: {entry.name}{details}"


def _summary(found: Listing) -> str:
    entries = (*found.theorems, *found.axioms, *found.admitted)
    statuses = ("proved", "conditional", "refused", "axiom", "cited", "admitted")
    counts = {status: sum(entry.status == status for entry in entries) for status in statuses}
    listed = (f"{count} {status}" for status, count in counts.items() if count or status == "proved")
    return f"\nReplayed: {', '.join(listed).replace(' axiom', ' taken as axioms')}."
