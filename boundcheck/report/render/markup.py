"""The pieces that a report is made of. A `str` is always plain text, whoever wrote it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Tone: TypeAlias = Literal["good", "bad", "open", "plain"]


@dataclass(frozen=True)
class Math:
    tex: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Strong:
    content: Inline


@dataclass(frozen=True)
class Aside:
    """Small print, on a line of its own."""

    content: Inline


@dataclass(frozen=True)
class Link:
    """`target` is an anchor or a file of the report, and never comes from the paper."""

    content: Inline
    target: str


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone


@dataclass(frozen=True)
class Bar:
    """A fraction of a whole, shown as `text` and, where bars can be drawn, as one."""

    value: float
    text: str


Inline: TypeAlias = "str | Math | Code | Strong | Aside | Link | Badge | Bar | tuple[Inline, ...]"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 3


@dataclass(frozen=True)
class Paragraph:
    content: Inline
    small: bool = False


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Inline]


@dataclass(frozen=True)
class Table:
    """On a narrow screen the rows of a `records` or `steps` table are stacked; `figures` stay a grid."""

    head: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    kind: Literal["records", "figures", "steps"] = "records"


@dataclass(frozen=True)
class Picture:
    """`name` is its file's stem, and `svg` a whole SVG document."""

    name: str
    description: str
    svg: str


@dataclass(frozen=True)
class Figure:
    """Pictures side by side, as many in a row as fit."""

    pictures: Sequence[Picture]
    caption: Inline
    legend: Sequence[Picture] = ()


@dataclass(frozen=True)
class Fold:
    """Detail that opens on a click."""

    summary: str
    blocks: Sequence[Block]
    badge: Badge | None = None
    opened: bool = False
    anchor: str = ""


@dataclass(frozen=True)
class Answer:
    question: str
    answer: str
    tone: Tone
    detail: Inline


@dataclass(frozen=True)
class Answers:
    items: Sequence[Answer]


Block: TypeAlias = Heading | Paragraph | Verbatim | Bullets | Table | Figure | Fold | Answers


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: Inline
    #: The first screen.
    opening: Sequence[Block]
    sections: Sequence[Section]

    def pictures(self) -> Iterator[Picture]:
        pending = [*self.opening, *(block for section in self.sections for block in section.blocks)]
        for block in pending:
            if isinstance(block, Fold):
                pending += block.blocks
            elif isinstance(block, Figure):
                yield from (*block.pictures, *block.legend)


def say(template: str, /, **values: Inline) -> Inline:
    """A sentence of ours, with `$math$`, `` `code` `` and `{name}` in it. Values are never parsed."""
    pieces: list[Inline] = []
    for number, part in enumerate(re.split(r"(\$[^$]+\$|`[^`]+`|\{\w+\})", template)):
        if number % 2 == 0:
            pieces.append(part)
        elif part[0] == "{":
            pieces.append(values[part[1:-1]])
        else:
            pieces.append(Math(part[1:-1]) if part[0] == "$" else Code(part[1:-1]))
    return tuple(pieces)


def joined(items: Iterable[Inline], separator: str = ", ") -> Inline:
    return tuple(piece for item in items for piece in (separator, item))[1:]


def respelled(tex: str, further: Mapping[str, str]) -> str:
    """With the commands of packages that neither typesetter knows replaced, and the `further` ones too."""
    spellings = {r"\bm": r"\boldsymbol", r"\nicefrac": r"\frac", r"\coloneqq": ":=", **further}
    return re.sub(r"\\[a-zA-Z]+|\\.|.", lambda token: spellings.get(token[0], token[0]), readable(tex))


def readable(text: str) -> str:
    """Without control characters, direction overrides and lone surrogates; line ends are kept."""
    return re.sub(
        "[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", " ", text
    )
