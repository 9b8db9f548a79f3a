"""A page as GitHub's Markdown. Its pictures are the files `figures/NAME.svg`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import assert_never

from boundcheck.report.render import markup as m

#: GitHub refuses the command, a bar would end a table's cell, and the signs get escaped twice.
_SPELLINGS = {
    r"\operatorname": r"\mathrm",
    r"\|": r"\Vert ",
    "|": r"\vert ",
    "<": r"\lt ",
    ">": r"\gt ",
}
#: Commands with which a formula could link, style, or redefine what later formulas mean.
_ACTIVE = re.compile(r"[`$]|\\(href|url|style|class|cssId|html|unicode|require|def|let|(re)?new|Declare)")


def render(page: m.Page) -> str:
    contents = (f"{n}. [{_text(s.title)}](#{s.anchor})" for n, s in enumerate(page.sections, 1))
    parts = [f"# {_text(page.title)}", _inline(page.subtitle), _blocks(page.opening), "\n".join(contents)]
    for number, section in enumerate(page.sections, 1):
        parts += [f'<a id="{section.anchor}"></a>', f"## {number}. {_text(section.title)}"]
        parts.append(_blocks(section.blocks))
    return m.readable("\n\n".join(parts)) + "\n"


def _blocks(blocks: Iterable[m.Block]) -> str:
    return "\n\n".join(map(_block, blocks))


def _block(block: m.Block) -> str:
    match block:
        case m.Heading():
            return f"{'#' * block.level} {_text(block.text)}"
        case m.Paragraph():
            return _line(block.content)
        case m.Verbatim():
            fence = _fence(block.text, 3)
            return f"{fence}text\n{block.text}\n{fence}"
        case m.Bullets():
            return "\n".join(f"- {_line(item)}" for item in block.items)
        case m.Table():
            rule = ["---", *["--:" if block.kind == "figures" else "---"] * (len(block.head) - 1)]
            return "\n".join([_row(block.head), f"|{'|'.join(rule)}|", *map(_row, block.rows)])
        case m.Figure():
            legend = " &emsp; ".join(
                f"{_image(key, '')}&nbsp;{_text(key.description)}" for key in block.legend
            )
            pictures = "\n".join(_image(picture, picture.description) for picture in block.pictures)
            return "\n\n".join(filter(None, [legend, pictures, _line(block.caption)]))
        case m.Fold():
            badge = f"<b>{escape(block.badge.text)}</b> · " if block.badge else ""
            opening = "<details" + f' id="{block.anchor}"' * bool(block.anchor) + " open" * block.opened + ">"
            summary = escape(_flat(block.summary)).replace("$", "<span>$</span>")
            return f"{opening}\n<summary>{badge}{summary}</summary>\n\n{_blocks(block.blocks)}\n\n</details>"
        case m.Answers():
            return "\n".join(
                f"- {_text(item.question)} **{_text(item.answer)}.** {_inline(item.detail)}"
                for item in block.items
            )
        case _:
            assert_never(block)


def _inline(piece: m.Inline) -> str:
    match piece:
        case str():
            return _text(piece)
        case tuple():
            return "".join(map(_inline, piece))
        case m.Math():
            if _ACTIVE.search(piece.tex) or not piece.tex.strip():
                return _inline(m.Code(piece.tex))
            return f"$`{_flat(m.respelled(piece.tex, _SPELLINGS)).strip()}`$"
        case m.Code():
            text, fence = _flat(piece.text).strip(), _fence(piece.text, 1)
            padding = " " * ("`" in text)
            return f"{fence}{padding}{text}{padding}{fence}" if text else ""
        case m.Strong():
            return f"**{_inline(piece.content).strip()}**"
        case m.Aside():
            return f"<br><sub>{_inline(piece.content)}</sub>"
        case m.Link():
            return f"[{_inline(piece.content)}]({piece.target})"
        case m.Badge():
            return _text(piece.text) if piece.tone in ("good", "plain") else f"**{_text(piece.text)}**"
        case m.Bar():
            return _text(piece.text)
        case _:
            assert_never(piece)


def _text(text: str) -> str:
    """Nothing in it is markup, and no address in it becomes a link."""
    text = re.sub(r"[\\`*_\[\]<>&#~|]", r"\\\g<0>", _flat(text))
    text = re.sub(r"(?i)(?<=www)\.|:(?=//)|@", lambda found: f"<span>{found[0]}</span>", text)
    return re.sub(r"!$", r"\\!", text.replace("$", "<span>$</span>"))


def _line(content: m.Inline) -> str:
    """At the start of a line a few more signs would open a list or a rule."""
    return re.sub(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))", r"\1\\\2", _inline(content).strip())


def _row(cells: Sequence[m.Inline]) -> str:
    # A table drops one backslash before a bar, even in code. Plain text has had its backslash already.
    code = re.compile(r"\\.|(`+).*?(?<!`)\1(?!`)")
    texts = (code.sub(lambda c: c[0].replace("|", r"\|") if c[1] else c[0], _inline(cell)) for cell in cells)
    return f"| {' | '.join(text.removeprefix('<br>') for text in texts)} |"


def _image(picture: m.Picture, description: str) -> str:
    return f"![{_text(description)}](figures/{picture.name}.svg)"


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _flat(text: str) -> str:
    return re.sub(r"\s+", " ", m.readable(text))
