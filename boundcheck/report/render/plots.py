"""Small plots as SVG. Each is one panel, so that a row of them can wrap on a narrow screen."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from boundcheck.report.render.markup import Picture, readable

#: Told apart with any colour vision.
INK, FAINT, BLUE, ORANGE, GREY, PINK = "#1c2330", "#566070", "#1673b8", "#d4590b", "#e6e8ec", "#f5b0c4"
SMALL, LARGE = (2.75, 2.2), (4.3, 2.6)
_SETTINGS = {
    "svg.fonttype": "none",
    "svg.hashsalt": "boundcheck",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.labelpad": 2,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "path.simplify_threshold": 0.3,
}
_METADATA = ("Date", "Creator", "Format", "Type")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Style:
    label: str
    colour: str
    dashed: bool = False
    marker: str = ""
    #: A heavier line still shows from under one that nearly meets it.
    weight: float = 1
    #: A shaded area, not a line.
    area: bool = False


@dataclass(frozen=True)
class Series:
    """A value of None leaves a gap. An area runs from its values to the top of the panel."""

    style: Style
    xs: Sequence[float]
    ys: Sequence[float | None]
    #: If given, the values range from these up to `ys`.
    lows: Sequence[float] = ()


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    x_ticks: Sequence[float] = ()
    #: Stretches of x to shade: from, to, and how strongly from 0 to 1.
    bands: Sequence[tuple[float, float, float]] = ()
    #: Words at a point, in a colour.
    notes: Sequence[tuple[float, float, str, str]] = ()


def plot(name: str, description: str, panel: Panel, size: tuple[float, float] = SMALL) -> Picture:
    with canvas_style():
        figure = Figure(size)
        draw(axes_at(figure, left=0.5, right=0.17), panel)
        return picture(name, description, figure)


def canvas_style() -> AbstractContextManager[None]:
    """Ours alone, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(["default", _SETTINGS])


def axes_at(figure: Figure, *, left: float, right: float) -> Axes:
    """Margins are in inches and fixed, so that neighbouring panels line up."""
    width, height = figure.get_size_inches()
    return figure.add_axes((left / width, 0.42 / height, 1 - (left + right) / width, 1 - 0.69 / height))


def draw(axes: Axes, panel: Panel) -> None:
    axes.set(title=panel.title, xlabel=panel.x_label)
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if panel.log_y else "linear")
    for series in panel.series:
        if series.lows:
            highs = [y or 0 for y in series.ys]
            axes.fill_between(series.xs, series.lows, highs, color=series.style.colour, linewidth=1.1)
        elif not (style := series.style).area:
            ys = [math.nan if y is None or (panel.log_y and y <= 0) else y for y in series.ys]
            dashes = (0, (3.5, 2)) if style.dashed else "-"
            face = "white" if style.dashed else style.colour
            look: dict[str, Any] = {
                "linestyle": dashes,
                "marker": style.marker,
                "markersize": 3.2 * style.weight**0.5,
                "markerfacecolor": face,
            }
            axes.plot(series.xs, ys, color=style.colour, linewidth=1.25 * style.weight, **look)
    axes.margins(x=0.04, y=0.1)
    low, high = axes.get_ylim()
    for series in panel.series:
        if series.style.area:
            floor = [high if y is None else y for y in series.ys]
            axes.fill_between(series.xs, floor, max(high, *floor), color=series.style.colour, linewidth=0)
    for start, end, strength in panel.bands:
        axes.axvspan(start, end, color=PINK, alpha=strength, linewidth=1.5, zorder=0)
    axes.set_ylim(low, high)
    ceilings: dict[float, float] = {}
    for x, y, words, colour in sorted(panel.notes, key=lambda note: -note[1]):
        # Each note stays a line of text below the last one at its x.
        height = axes.transData.transform((x, y))[1] * 72 / axes.figure.dpi
        ceiling = ceilings[x] = min(height, ceilings.get(x, math.inf) - 10)
        axes.annotate(
            words, (x, y), (6, ceiling - height), textcoords="offset points", color=colour, va="center"
        )
    _ticks(axes, panel)


def bars(
    axes: Axes, title: str, labels: Sequence[str], shares: Sequence[float], colours: Sequence[str]
) -> None:
    """Horizontal bars, each under its label."""
    rows = range(len(labels))
    axes.barh(rows, shares, height=0.34, color=colours)
    for row, label, share in zip(rows, labels, shares, strict=True):
        axes.text(0, row - 0.24, readable(label)[:60], va="bottom")
        axes.annotate(f"{share:.0%}", (max(share, 0), row), (4, 0), textcoords="offset points", va="center")
    axes.set(title=title, xlim=(0, 1.15 * max(*shares, 0.01)), ylim=(len(labels) - 0.6, -0.8))
    axes.set_axis_off()


def key(style: Style) -> Picture:
    """A legend's sample of a style. The label stays text beside it."""
    if style.area:
        shape = f'<rect y="1" width="26" height="10" fill="{style.colour}"/>'
    else:
        dashes = ' stroke-dasharray="5 3"' * style.dashed
        shape = f'<path d="M0 6h26" stroke="{style.colour}" stroke-width="2"{dashes}/>'
    name = f"key-{style.colour[1:]}{'-dashed' * style.dashed}"
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="26" height="12" viewBox="0 0 26 12">{shape}</svg>\n'
    )
    return Picture(name, style.label, svg)


def picture(name: str, description: str, figure: Figure) -> Picture:
    with warnings.catch_warnings():
        # The browser sets the text, so a character that matplotlib's font lacks is no loss.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(text := io.StringIO(), format="svg", metadata=dict.fromkeys(_METADATA))
    return Picture(name, description, _slimmed(text.getvalue()))


def _slimmed(svg: str) -> str:
    """Without what makes up half of its bytes: idle names, indentation and millionths of a point."""

    def slim(tag: re.Match[str]) -> str:
        text = re.sub(r"(\.\d\d)\d+", r"\1", tag[0])
        text = re.sub(r"(font-family: )[^;\"]+", r"\1Arial, sans-serif", text)
        return re.sub(r"\s+", " ", re.sub(r'^<g id="[^"]*"', "<g", text))

    return re.sub(r">\s+<", "><", re.sub(r"<[a-z][^>]*>", slim, svg[svg.index("<svg") :]))


def _ticks(axes: Axes, panel: Panel) -> None:
    for axis, logarithmic in ((axes.xaxis, panel.log_x), (axes.yaxis, panel.log_y)):
        low, high = axis.get_view_interval()
        if logarithmic:
            axis.set_major_locator(LogLocator(subs=(1,) if high > 120 * low else (1, 2, 5), numticks=7))
        else:
            axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
    if panel.x_ticks:
        axes.set_xticks(panel.x_ticks)
    axes.grid(axis="y", color="#d9dce2", linewidth=0.4)


def _tick(value: float) -> str:
    if value and not 1e-3 <= abs(value) < 1e4:
        digits, power = f"{value:.1e}".split("e")
        text = f"{float(digits):g}·10{str(int(power)).translate(_SUPERSCRIPTS)}".removeprefix("1·")
    else:
        text = f"{value:g}"
    return text.replace("-", "−")
