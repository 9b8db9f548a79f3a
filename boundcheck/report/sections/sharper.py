"""This project's own, sharper theorem: what it says, that it is checked, and how near it comes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product

from boundcheck.output.messages import plural
from boundcheck.report import record
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings
from boundcheck.report.gather import SHARPER_COPY
from boundcheck.report.plan import WhichPaper
from boundcheck.report.render import markup as m
from boundcheck.report.sections import words
from boundcheck.report.sections.guarantees import figures_table, statements
from boundcheck.report.sections.proofs import claim_folds
from boundcheck.report.sections.slack import split_of


def sharper(findings: Findings) -> Iterator[m.Block]:
    if not (paper := findings.papers.get("sharper")):
        return
    attacks = [attack for attack in findings.attacks.values() if attack.sharper is not None]
    broken = findings.broken("sharper")
    steps = plural(len(paper.result.steps), "step")
    yield m.Paragraph(
        (
            m.Strong("This result is the project's, not the paper's."),
            " It is about the same algorithm, and ",
            m.Link("its LaTeX source", SHARPER_COPY),
            " goes through the same checker and the same attacks. ",
            f"All its {steps} are proved" if paper.result.holds else m.Strong("It fails its check"),
            ", and ",
            m.Strong(f"{len(broken)} runs break it") if broken else f"none of {len(attacks)} runs breaks it",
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
        "The factor is the least sharper bound that covers a learning rate, divided by the worst witness "
        f"at that same rate; 1 would be tight. The figures are at {words.parameters(findings.plan.base)} "
        "with β known. The range is over the whole grid and both tunings, wherever that bound is not "
        "vacuous."
    )
    head = ["Guarantee", "Stated bound", "Least bound", "Worst witness", "Factor", "Range of the factor"]
    yield m.Table(head, list(_nearness(findings)))
    if "alpha-regret" in paper.slack:
        yield m.Heading("Where it is still loose")
        yield from split_of(findings, paper, "alpha-regret")
    yield m.Heading("Its proofs and its attacks")
    yield from claim_folds(paper)
    for guarantee in findings.attacked("sharper"):
        found = findings.on(guarantee, "sharper")
        yield figures_table(found, f"{words.TITLES[guarantee]}: the figures of all {len(found)} attacks")


def factors(attacks: Iterable[Attack]) -> list[float]:
    """By how much the sharper bound exceeds each witness, in rising order."""
    pairs = ((attack.sharper, attack) for attack in attacks if attack.value > 0)
    return sorted(
        bound / a.value for bound, a in pairs if bound is not None and bound < a.result.trivial_bound
    )


def _nearness(findings: Findings) -> Iterator[list[m.Inline]]:
    rates: dict[WhichPaper, str] = {
        "paper": "at the paper's rate",
        "sharper": "at the sharper theorem's rate",
    }
    for guarantee, source in product(findings.attacked("sharper"), rates):
        attack = findings.at(guarantee, source, True, findings.plan.base)
        if attack and (found := factors(findings.on(guarantee, source))):
            yield [
                (words.TITLES[guarantee], m.Aside(rates[source])),
                (
                    words.number(attack.result.bound),
                    m.Aside("the paper's" if source == "paper" else "retuned"),
                ),
                words.number(attack.sharper),
                words.reached(attack),
                words.number(next(iter(factors([attack])), None)),
                f"{words.number(found[0])} to {words.number(found[-1])}",
            ]
