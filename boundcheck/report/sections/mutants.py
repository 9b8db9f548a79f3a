"""The mutants of the paper's algorithm, and which of them the search breaks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from adversaries.model.instance import Variant
from adversaries.programs.mutants import Mutant
from boundcheck.report import record
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import timelines, words

_LIMIT = plots.Style("the bound", plots.INK, dashed=True)


def mutants(findings: Findings) -> Iterator[m.Block]:
    if not findings.mutants:
        return
    yield m.Paragraph(
        "A search that finds nothing shows little unless it can find something. So the pseudocode is edited "
        "in one place at a time, and each mutant is attacked against the paper's bounds by the engines that "
        "know only its program and the model. A mutant that survives may be harmless, or may fail only at "
        "parameters that were not tried."
    )
    yield m.Fold("The algorithm as it is run", [m.Verbatim("\n".join(findings.paper.bounds.algorithm.lines))])
    yield m.Table(["Mutant", "Edit", "Outcome", "Worst found"], [_row(*pair) for pair in findings.mutants])
    broken = [attack for _, attack in findings.mutants if attack.result.broken]
    one_of_each = {attack.target.guarantee: attack for attack in reversed(broken)}
    if pictures := [_picture(findings, attack) for attack in reversed(one_of_each.values())]:
        keys = [plots.key(_LIMIT), plots.key(timelines.FORCED)]
        yield m.Figure(pictures, "For each guarantee, what a witness does to a mutant that loses it.", keys)
        commands = "\n".join(record.run_command(findings, attack) for attack in broken)
        yield m.Fold("The commands that replay the witnesses", [m.Verbatim(commands)])
    yield from _pausing(findings)


def _row(mutant: Mutant, attack: Attack) -> list[m.Inline]:
    variant = Variant.of(mutant.algorithm)
    name: m.Inline = f"{attack.target.mutant}: {mutant.change}"
    after = (" becomes ", m.Code(mutant.after)) if mutant.after not in ("", mutant.before) else ""
    return [
        name if variant is Variant.CUSTOM else (name, m.Aside(("the variant ", m.Code(variant.value)))),
        (m.Code(mutant.before), after),
        m.Badge("broken", "good") if attack.result.broken else m.Badge("survives", "open"),
        (words.capitalised(words.achievement(attack)), m.Aside(words.parameters(attack.target.setting))),
    ]


def _picture(findings: Findings, attack: Attack) -> m.Picture:
    shown = {"dual-norm": "duals", "budget": "budgets"}.get(attack.target.guarantee, "regret")
    panel = timelines.panels(attack, findings.plan.samples)[shown]
    limit = plots.Series(_LIMIT, [0, attack.result.witness.horizon], [attack.result.bound] * 2)
    panel = replace(panel, title=f"Mutant {attack.target.mutant}: {shown}", series=[*panel.series, limit])
    return plots.plot(f"mutant-{attack.target.mutant}", panel.title, panel)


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
