"""The worst witnesses, round by round."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.report import record
from boundcheck.report.campaign import Attack
from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import timelines, words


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
