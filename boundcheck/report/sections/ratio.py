"""The paper's Table 1, measured."""

from __future__ import annotations

from collections.abc import Iterator

from boundcheck.report.findings import Findings
from boundcheck.report.gather import STEADY, WORST
from boundcheck.report.render import markup as m
from boundcheck.report.render import plots
from boundcheck.report.sections import words

_ALPHA = plots.Style("α", plots.INK, dashed=True)
_OURS = plots.Style("the paper's algorithm", plots.ORANGE, marker="D")
_BASELINE = plots.Style("baseline", plots.BLUE, marker="s")


def ratio(findings: Findings) -> Iterator[m.Block]:
    if not findings.ratios:
        return
    yield m.Paragraph(
        m.say(
            r"The share of the unconstrained optimum that is earned, beside $\alpha$, at {where}. The "
            "baseline is the dual descent of Balseiro, Lu and Mirrokni, on the same inputs and at the same "
            "learning rate. In steady demand every round offers the full reward for a full unit of each "
            r"resource. The worst witness falls below $\alpha$ by its $\alpha$-regret; it was searched "
            "against the paper's algorithm, so it flatters the baseline.",
            where=words.parameters(findings.plan.base, "beta"),
        )
    )
    pictures = []
    for name in (STEADY, WORST):
        if rows := [row for row in findings.ratios if row.input == name]:
            betas = [float(row.beta) for row in rows]
            series = [
                plots.Series(_BASELINE, betas, [row.baseline for row in rows]),
                plots.Series(_OURS, betas, [row.algorithm for row in rows]),
                plots.Series(_ALPHA, betas, [row.alpha for row in rows]),
            ]
            panel = plots.Panel(f"Share earned: {name}", "β", series, x_ticks=betas)
            pictures.append(plots.plot(f"ratio-{name.split()[0]}", panel.title, panel, plots.LARGE))
    yield m.Figure(
        pictures,
        "Where only one line shows, the others lie under it.",
        [plots.key(style) for style in (_ALPHA, _OURS, _BASELINE)],
    )
    yield m.Table(
        ["Input", "β", "Optimum", "α", "The paper's algorithm", "Baseline"],
        [
            [
                row.input,
                str(row.beta),
                words.number(row.opt_adv),
                *(f"{share:.4f}" for share in (row.alpha, row.algorithm, row.baseline)),
            ]
            for row in sorted(findings.ratios, key=lambda row: row.input)
        ],
        "figures",
    )
