"""Titles as plain text, with accents and symbols as Unicode."""

from __future__ import annotations

from collections.abc import Sequence

from verify.latex.cursor import Cursor
from verify.latex.markers import REFERENCES, SILENT_COMMANDS
from verify.latex.sentences import tidy
from verify.latex.syntax import Node

#: Longer titles are cut, since the converter is slow.
_LONGEST = 500


def plain_title(nodes: Sequence[Node]) -> str:
    tex = tidy(_tex(nodes))[:_LONGEST].replace("~", " ")
    if "\\" not in tex:
        return tidy(tex.translate(dict.fromkeys(b"{}$")))
    from pylatexenc.latex2text import LatexNodes2Text  # Slow to load, and most titles do without.

    try:
        return tidy(LatexNodes2Text().latex_to_text(tex))
    except Exception:  # It fails in many ways on commands that lack arguments; the TeX itself will do.
        return tex


def _tex(nodes: Sequence[Node]) -> str:
    """The TeX of what a title prints: no notes, citations or line breaks."""
    parts = []
    cursor = Cursor(nodes)
    for node in cursor:
        name = node.name.rstrip("*")
        if node.formula:
            parts.append(f"${node.formula.text}$")
        elif node.kind in ("group", "environment"):
            parts.append(f"{{{_tex(node.children)}}}")
        elif node.kind != "command":
            parts.append(node.name)
        elif name in SILENT_COMMANDS or name in ("footnote", "\\"):
            cursor.skip_arguments(SILENT_COMMANDS.get(name, int(name == "footnote")))
            parts.append(" ")
        elif name not in REFERENCES:
            parts.append(f"\\{node.name}")
    return "".join(parts)
