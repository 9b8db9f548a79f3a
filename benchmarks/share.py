"""The share of other papers' steps that is proved with no spec. Prints a Markdown table.

Usage: python benchmarks/share.py PAPER.tex...
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from boundcheck import check
from verify.results import CheckResult

COLUMNS = ("proved", "by custom", "conditional", "unproved", "refuted", "unread")


def outcomes(result: CheckResult) -> Iterator[str]:
    """Each step's verdict. A proof that rests on a custom, even through other steps, is counted apart."""
    customary = {step.index for step in result.steps if any("by custom" in fact for fact in step.facts)}
    while more := {step.index for step in result.steps if customary.intersection(step.needs)} - customary:
        customary |= more
    for step in result.steps:
        yield "conditional" if step.conditional else "by custom" if step.index in customary else step.verdict


def row(name: str, counts: Counter[str]) -> str:
    steps = counts.total()
    cells = (f"{counts[column]} ({counts[column] / max(steps, 1):.0%})" for column in COLUMNS)
    return f"| {name} | {steps} | {' | '.join(cells)} |"


def main(papers: list[Path]) -> None:
    print(
        f"| Paper | Steps | {' | '.join(map(str.capitalize, COLUMNS))} |\n|---{'|--:' * (len(COLUMNS) + 1)}|"
    )
    total = Counter[str]()
    for paper in papers:
        total += (counts := Counter(outcomes(check(paper, allow_outside=True))))
        print(row(paper.name, counts), flush=True)
    print(row("all", total))


if __name__ == "__main__":
    main([Path(word) for word in sys.argv[1:]]) if sys.argv[1:] else sys.exit(__doc__)
