"""`run --plot`: budgets, duals and reward over time."""

from __future__ import annotations

import io
import warnings
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from adversaries.algorithms.trace_run import History
from adversaries.guarantees.assessment import Assessment
from boundcheck.output.running import algorithm_name, number, units_of
from verify.errors import InputError, Place

#: For each format, the metadata that would make two drawings of one run differ.
_FORMATS: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "png": {}, "pdf": {"CreationDate": None}}
_SETTINGS = {
    "text.parse_math": False,
    "svg.hashsalt": "boundcheck",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.xmargin": 0.01,
    "legend.frameon": False,
}
_MOST_NAMED = 10  # As many resources as there are colours.
_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}


def plot_format(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError("the name of a plot must end in .svg, .png or .pdf", Place(str(path)))
    return suffix


def draw(found: Assessment, file_format: str) -> bytes:
    """Three panels over the rounds. Each budget is shown as a share of its start, since units may differ."""
    history = found.run.history
    assert history is not None
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
        figure = Figure(figsize=(8.5, 7.5), layout="constrained")
        budgets, duals, reward = figure.subplots(3, sharex=True)
        _draw_budgets(budgets, found, history)
        duals.plot(history.rounds, history.duals, linewidth=1)
        duals.set_title("Duals, in the model's units")
        _draw_reward(reward, found)
        reward.set_xlabel("round")
        reward.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        reward.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        figure.savefig(image := io.BytesIO(), format=file_format, dpi=150, metadata=_FORMATS[file_format])
    return image.getvalue()


def _draw_budgets(axes: Axes, found: Assessment, history: History) -> None:
    start = float(found.parameters.rho * found.parameters.horizon)
    lines = axes.plot(history.rounds, history.budgets / start, linewidth=1.2)
    for line, short in zip(lines, found.run.short, strict=True):
        if short:
            axes.axvline(short, color=line.get_color(), linestyle=":", linewidth=1)
    axes.set_title("Budget left" + (" (dotted: first ran short)" if any(found.run.short) else ""))
    axes.axhline(0, color="black", linewidth=0.5)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    if len(lines) <= _MOST_NAMED:
        axes.legend(lines, [name[:24] for name in found.names], title="resource", **_BESIDE)


def _draw_reward(axes: Axes, found: Assessment) -> None:
    unit = float(units_of(found).reward)
    for run, label, colour in (
        (found.run, algorithm_name(found), "black"),
        (found.baseline, "baseline", "grey"),
    ):
        if run and run.history:
            axes.plot(run.history.rounds, run.history.reward * unit, color=colour, label=label)
    axes.axhline(float(found.optimum.lower) * unit, color="black", linestyle="--", linewidth=0.8, label="OPT")
    axes.set_title("Reward so far")
    axes.yaxis.set_major_formatter(lambda value, _: number(value, digits=6))
    axes.legend(**_BESIDE)
