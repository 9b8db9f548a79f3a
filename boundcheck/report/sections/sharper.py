"""This project's own, sharper theorem: what it says, that it is checked, and how near it comes."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.checking.messages import plural
from boundcheck.report import record
from boundcheck.report.findings import Findings
from boundcheck.report.gather import SHARPER_COPY
from boundcheck.report.render import markup as m
from boundcheck.report.sections import words
from boundcheck.report.sections.guarantees import figures_table, statements
from boundcheck.report.sections.proofs import claim_folds
from boundcheck.report.sections.slack import split_of


def sharper(findings: Findings) -> Iterator[m.Block]:
    if not (paper := findings.papers.get("sharper")):
        return
    attacks, broken = findings.on(source="sharper"), findings.broken("sharper")
    steps = plural(len(paper.result.steps), "step")
    yield m.Paragraph(
        (
            m.Strong("This result is the project's, not the paper's."),
            " It is about the same algorithm, and ",
            m.Link("its LaTeX source", SHARPER_COPY),
            " goes through the same checker and the same attacks. ",
            f"All its {steps} are proved" if paper.result.holds else m.Strong("It fails its check"),
            ", and ",
            m.Strong(f"{len(broken)} runs break it")
            if broken
            else f"none of {len(attacks)} attacks breaks it",
            ".",
        )
    )
    for attack in broken[:1]:
        yield m.Verbatim(record.search_command(findings, attack))
    for guarantee in findings.attacked("sharper"):
        yield m.Heading(words.TITLES[guarantee], 4)
        yield statements(findings, "sharper", guarantee)
    yield m.Heading("How near it comes")
    yield m.Paragraph(
        "The factor is the sharper bound divided by the worst witness at the same learning rate; 1 would be "
        f"tight. The bounds are at {words.parameters(findings.plan.base)}, and the range is over all "
        "attacks in which the sharper bound is not vacuous."
    )
    head = ["Guarantee", "Paper's bound", "Sharper bound", "Worst witness", "Factor", "Range of the factor"]
    yield m.Table(head, list(_nearness(findings)))
    if "alpha-regret" in paper.slack:
        yield m.Heading("Where it is still loose")
        yield from split_of(findings, paper, "alpha-regret")
    yield m.Heading("Its proofs and its attacks")
    yield from claim_folds(paper)
    for guarantee in findings.attacked("sharper"):
        found = findings.on(guarantee, "sharper")
        yield figures_table(found, f"{words.TITLES[guarantee]}: the figures of all {len(found)} attacks")


def _nearness(findings: Findings) -> Iterator[list[m.Inline]]:
    base = findings.plan.base
    for guarantee in findings.attacked("sharper"):
        for known_beta, tuning in words.TUNINGS.items():
            old, new = (findings.at(guarantee, source, known_beta, base) for source in ("paper", "sharper"))
            if not new:
                continue
            attacks = [a for a in findings.on(guarantee, "sharper", known_beta) if a.telling and a.value > 0]
            factors = sorted(attack.result.bound / attack.value for attack in attacks)
            yield [
                f"{words.TITLES[guarantee]}, {tuning}",
                words.number(old.result.bound if old else None),
                words.number(new.result.bound),
                words.reached(new),
                words.number(new.result.bound / new.value if new.value > 0 else None),
                f"{words.number(factors[0])} to {words.number(factors[-1])}" if factors else words.NOTHING,
            ]
