"""One TeX file, with what TeX never reads (comments, verbatim text) blanked out."""

from __future__ import annotations

import re
from bisect import bisect_right
from pathlib import Path

from verify.errors import InputError, Place
from verify.files import read_text
from verify.limits import MAX_SOURCE_BYTES

#: Marks an empty line of the file. Lines that are empty only after expansion start no paragraph.
PARAGRAPH = "\f"

_UNREAD = re.compile(
    r"""(?P<comment>%[^\n]*(?:\n(?![ \t]*\n))?)
      | \\(?:
          [\\%]
        | begin\s*\{(?P<verbatim>(?:[BL]?Verbatim|verbatim|lstlisting|minted|alltt|filecontents)\*?)\}
        | (?P<short>(?:verb\*?|lstinline)(?P<fence>[^a-zA-Z\s{\[*@])[^\n]{0,500}?(?P=fence)
            | (?:url|href|lstinline|nolinkurl)\{[^{}\n\#\\]{1,500}(?:\#[^{}\n\d][^{}\n]{0,200})?\})
      )""",
    re.VERBOSE,
)
_EMPTY_LINE = re.compile(r"\n(?=[ \t]*\n)")


class Source:
    """A file as it is read at one point of the paper. `text` has the offsets of `raw`."""

    def __init__(self, path: Path, parent: Source | None = None, *, package: bool = False) -> None:
        self.path = path
        #: The file that asked for it.
        self.parent = parent
        self.package: bool = package or (parent is not None and parent.package)
        self.raw = read_text(path, limit=MAX_SOURCE_BYTES)
        self._line_starts: list[int] = []
        self.text = self._blanked()

    def place(self, offset: int) -> Place:
        if not self._line_starts:
            self._line_starts = [0, *(found.end() for found in re.finditer("\n", self.raw))]
        line = bisect_right(self._line_starts, offset)
        return Place(str(self.path), line, offset - self._line_starts[line - 1] + 1)

    def _blanked(self) -> str:
        text = _EMPTY_LINE.sub(PARAGRAPH, self.raw.replace(PARAGRAPH, " "))
        parts: list[str] = []
        copied = position = 0
        while found := _UNREAD.search(self.raw, position):
            position = found.end()
            if name := found["verbatim"]:
                closer = f"\\end{{{name}}}"
                position = self.raw.find(closer, position) + len(closer)
                if position < len(closer):
                    raise InputError(f"\\begin{{{name}}} is never closed", self.place(found.start()))
            elif not found["comment"] and not found["short"]:
                continue
            parts += text[copied : found.start()], " " * (position - found.start())
            copied = position
        return "".join(parts) + text[copied:]
