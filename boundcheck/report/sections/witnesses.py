"""The worst witnesses, and those against the broken variants, round by round."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from adversaries.model.instance import Variant
from boundcheck.report import record
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import timelines, words

_LIMIT = plots.Style("the bound", plots.INK, dashed=True)
_FAULTS = {
    Variant.NO_GUARD: "never forces the void action",
    Variant.LATE_GUARD: "forces the void action only once a budget is below 0",
    Variant.NO_PROJECTION: "lets the duals turn negative",
    Variant.NO_FREEZE: "also moves the duals in forced rounds",
}


def witnesses(findings: Findings) -> Iterator[m.Block]:
    if not findings.on():
        return
    yield m.Paragraph(
        "For each guarantee and tuning, the input that came nearest to the bound, replayed in exact "
        "arithmetic. A filled band is a value that swings faster than the picture can show. Run the "
        "commands in the report's folder."
    )
    for guarantee in findings.attacked():
        yield m.Heading(words.TITLES[guarantee])
        if worst := findings.worst(guarantee):
            yield from _witness(findings, worst)
            other = findings.worst(guarantee, known_beta=not worst.target.known_beta)
            if other:
                yield m.Fold(
                    f"With {words.TUNINGS[other.target.known_beta]}", list(_witness(findings, other))
                )


def variants(findings: Findings) -> Iterator[m.Block]:
    if not findings.variants:
        return
    yield m.Paragraph(
        "A search that finds nothing shows little unless it can find something. So the same search attacks "
        "versions of the algorithm that each lack one ingredient."
    )
    rows: list[list[m.Inline]] = []
    pictures = []
    for attack in findings.variants:
        variant, guarantee, result = attack.target.variant, attack.target.guarantee, attack.result
        rows.append(
            [
                (m.Code(variant.value), m.Aside(_FAULTS[variant])),
                (f"An input that {result.description}", m.Aside(words.parameters(attack.target.setting))),
                f"{words.QUANTITIES[guarantee]} {words.reached(attack)}",
                words.number(result.bound),
                m.Badge("caught", "good") if result.broken else m.Badge("not caught", "open"),
            ]
        )
        shown = {"dual-norm": "duals", "budget": "budgets"}.get(guarantee, "regret")
        panel = timelines.panels(attack, findings.plan.samples)[shown]
        limit = plots.Series(_LIMIT, [0, result.witness.horizon], [result.bound] * 2)
        panel = replace(panel, title=f"{variant.value}: {shown}", series=[*panel.series, limit])
        pictures.append(plots.plot(f"variant-{variant.value}", panel.title, panel))
    yield m.Table(["Variant", "What broke it", "Reached", "Bound", "Outcome"], rows)
    yield m.Figure(
        pictures, "What each witness does to its variant.", [plots.key(_LIMIT), plots.key(timelines.FORCED)]
    )
    commands = "\n".join(record.run_command(findings, attack) for attack in findings.variants)
    yield m.Fold("The commands that replay them", [m.Verbatim(commands)])
    yield from _pausing(findings)


def _pausing(findings: Findings) -> Iterator[m.Block]:
    if not (cells := findings.pausing):
        return
    first = cells[0].paused.witness
    yield m.Heading("Where pausing the duals matters")
    yield m.Paragraph(
        f"The share of the α-regret bound that is reached without the pause, at T = {first.horizon:,} and "
        f"m = {first.resources}; with the pause in brackets. Bold marks a broken bound."
    )
    rows: list[list[m.Inline]] = []
    for rho, row in groupby(cells, key=lambda cell: cell.rho):
        rows.append([f"ρ = {rho}"])
        for cell in row:
            unpaused, paused = (f"{result.share or 0:.0%}" for result in (cell.unpaused, cell.paused))
            rows[-1].append((m.Strong(unpaused) if cell.unpaused.broken else unpaused, f" ({paused})"))
    yield m.Table(
        ["", *(f"β = {beta}" for beta in dict.fromkeys(cell.beta for cell in cells))], rows, "figures"
    )


def _witness(findings: Findings, attack: Attack) -> Iterator[m.Block]:
    result = attack.result
    yield m.Paragraph(
        (
            f"At {words.where_found(attack)}, ",
            m.Strong(words.achievement(attack)),
            f". The input {result.description}. Found by the ",
            m.Code(result.engine),
            " engine.",
        )
    )
    pictures = [
        plots.plot(f"{attack.target.name}-{name}", f"{panel.title} over time", panel)
        for name, panel in timelines.panels(attack, findings.plan.samples).items()
    ]
    styles = [timelines.FORCED, *[timelines.MAIN, timelines.SECOND] * (result.witness.resources > 1)]
    caption = (
        "One sample of the distribution, with its regret against the fluid bound." if result.estimate else ""
    )
    yield m.Figure(pictures, caption, [plots.key(style) for style in styles])
    yield m.Verbatim(record.run_command(findings, attack))
