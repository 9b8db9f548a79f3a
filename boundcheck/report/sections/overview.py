"""The one picture of a report: how far the bound is from the witnesses, and which lines make that gap."""

from __future__ import annotations

from collections.abc import Iterator

from matplotlib.figure import Figure

from boundcheck.report.findings import Findings
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import words
from boundcheck.report.sections.guarantees import PAPER, SHARPER, VACUOUS, WITNESS, series_along

GUARANTEE = "alpha-regret"


def overview(findings: Findings) -> Iterator[m.Block]:
    if not (panel := _bounds(findings)):
        return
    with plots.canvas_style():
        left, right = Figure(plots.LARGE), Figure(plots.LARGE)
        plots.draw(plots.axes_at(left, left=0.5, right=1.05), panel)
        pictures = [plots.picture("overview-bounds", "The bounds and the worst witnesses against T", left)]
        if _gap(findings, right):
            pictures.append(plots.picture("overview-gap", "The lines that give away most of the gap", right))
    caption = (
        f"The bounds at {words.parameters(findings.plan.base, 'horizon')}, with the paper's learning rate "
        "for known β. A bound in the grey area is vacuous: no input can reach it."
    )
    yield m.Figure(pictures, caption)


def poster(findings: Findings) -> m.Picture | None:
    """Both halves in one file, for a README."""
    if not (panel := _bounds(findings)):
        return None
    with plots.canvas_style():
        figure = Figure((2 * plots.LARGE[0], plots.LARGE[1]))
        plots.draw(plots.axes_at(figure, left=0.5, right=plots.LARGE[0] + 1.05), panel)
        _gap(findings, figure, left=plots.LARGE[0] + 0.3)
        return plots.picture(
            "overview", "The bounds, the worst witnesses, and where the gap comes from", figure
        )


def _bounds(findings: Findings) -> plots.Panel | None:
    names = {PAPER: "paper's bound", SHARPER: "sharper bound", WITNESS: "worst witness"}
    series = [s for s in series_along(findings, GUARANTEE, True, "horizon") if s.style in (*names, VACUOUS)]
    notes = [
        (s.xs[-1], y, names[s.style], s.style.colour) for s in series if s.style in names and (y := s.ys[-1])
    ]
    if not notes:
        return None
    if VACUOUS in (s.style for s in series):
        highest = max(y or 0 for s in series if s.style in names for y in s.ys)
        notes.append((series[0].xs[0], highest, "vacuous", plots.FAINT))
    return plots.Panel("α-regret and its bounds", "T", series, log_x=True, log_y=True, notes=notes)


def _gap(findings: Findings, figure: Figure, left: float = 0.15) -> bool:
    paper = findings.paper
    split = GUARANTEE in paper.slack and paper.slack[GUARANTEE][1].splits.get(GUARANTEE)
    if not split or split.gap <= 0:
        return False
    loosest = split.loosest()
    labels = [words.place(paper, paper.result.steps[part.step]) for part in loosest]
    shares = [part.share for part in loosest]
    axes = plots.axes_at(figure, left=left, right=0.1)
    title = f"Where the gap comes from, at T = {findings.plan.slack_horizon:,}"
    colours = [plots.ORANGE] * len(loosest) + [plots.FAINT]
    plots.bars(axes, title, [*labels, "All other lines"], [*shares, 1 - sum(shares)], colours)
    return True
