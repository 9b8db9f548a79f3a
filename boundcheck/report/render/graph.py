"""The claims' dependency graph as SVG: each claim stands below those that rest on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from statistics import fmean

from boundcheck.report.render.markup import Picture, Tone, readable

_WIDTH, _HEIGHT, _GAP, _RISE = 112, 44, 14, 34
#: More claims than this in one layer go on in a further row.
_ROW = 6
_TONES = {"good": ("#146c3a", "#e3f3e9"), "bad": ("#b3261e", "#fce8e6"), "open": ("#845400", "#fdf1d7")}


@dataclass(frozen=True)
class Node:
    title: str
    subtitle: str
    tone: Tone
    #: The positions of the nodes that it uses.
    uses: tuple[int, ...]


def dependency_graph(name: str, description: str, nodes: Sequence[Node]) -> Picture:
    rows = _rows(nodes)
    edges = [(user, used) for user, node in enumerate(nodes) for used in node.uses if used != user]
    row_of = {node: number for number, row in enumerate(rows) for node in row}
    width = max(map(len, rows)) * (_WIDTH + _GAP) + _GAP
    height = len(rows) * (_HEIGHT + _RISE) - _RISE + 4
    centre: dict[int, float] = {}
    for row in rows:
        row.sort(
            key=lambda n: fmean([centre[u] for u, used in edges if used == n and u in centre] or [width])
        )
        centre |= {node: width / 2 + (k - (len(row) - 1) / 2) * (_WIDTH + _GAP) for k, node in enumerate(row)}
    top = {node: 2 + number * (_HEIGHT + _RISE) for node, number in row_of.items()}
    shapes = []
    for user, used in edges:
        # An arrow that skips a row is led through the gap between that row's boxes.
        end = centre[user] + max(-0.35, min(0.35, (centre[used] - centre[user]) / width)) * _WIDTH
        x, y, path = centre[used], top[used], f"M{centre[used]:.0f} {top[used]}"
        for number in range(row_of[used] - 1, row_of[user], -1):
            gaps = [centre[n] + side * (_WIDTH + _GAP) / 2 for n in rows[number] for side in (-1, 1)]
            gap, below = min(gaps, key=lambda at: abs(at - (x + end) / 2)), top[rows[number][0]] + _HEIGHT
            path += f"{_curve(x, y, gap, below)}v{-_HEIGHT}"
            x, y = gap, below - _HEIGHT
        path += _curve(x, y, end, top[user] + _HEIGHT + 7) + "m-3.5 0l3.5 -6l3.5 6z"
        shapes.append(f'<path d="{path}" fill="none" stroke="#566070" stroke-width="1.2"/>')
    shapes += [_box(node, centre[position], top[position]) for position, node in enumerate(nodes)]
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Arial, sans-serif" text-anchor="middle">'
        f'<rect width="100%" height="100%" fill="#fff"/>{"".join(shapes)}</svg>\n'
    )
    return Picture(name, description, svg)


def _rows(nodes: Sequence[Node]) -> list[list[int]]:
    """Layers from the top: a claim comes once all its users have. The members of a cycle share a layer."""
    left, rows = list(range(len(nodes))), []
    while left:
        used = {other for user in left for other in nodes[user].uses if other != user}
        layer = [node for node in left if node not in used] or left
        rows += [layer[start : start + _ROW] for start in range(0, len(layer), _ROW)]
        left = [node for node in left if node not in layer]
    return rows


def _curve(x: float, y: float, to_x: float, to_y: float) -> str:
    middle = (y + to_y) / 2
    return f"C{x:.0f} {middle:.0f} {to_x:.0f} {middle:.0f} {to_x:.0f} {to_y:.0f}"


def _box(node: Node, x: float, y: float) -> str:
    line, fill = _TONES[node.tone]
    title, subtitle = (escape(_fitted(text, most)) for text, most in ((node.title, 16), (node.subtitle, 19)))
    return (
        f'<rect x="{x - _WIDTH / 2:.0f}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="6" fill="{fill}" '
        f'stroke="{line}"/><text x="{x:.0f}" y="{y + 19}" font-size="13" font-weight="bold" fill="#1c2330">'
        f'{title}</text><text x="{x:.0f}" y="{y + 35}" font-size="11.5" fill="{line}">{subtitle}</text>'
    )


def _fitted(text: str, most: int) -> str:
    text = readable(text)
    return text if len(text) <= most else text[: most - 1] + "…"
