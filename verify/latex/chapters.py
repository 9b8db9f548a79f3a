"""Finding the paper that a file is a chapter of, so that the chapter is read with that paper's macros."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from itertools import islice
from pathlib import Path

from verify.errors import InputError
from verify.latex.source import Source

_CLASS = re.compile(r"\\documentclass\s*(?:\[([^\]]*)\])?\s*\{([^{}]*)\}")
_ROOT_NOTE = re.compile(r"%\s*!\s*TEX\s+root\s*=\s*(\S+)", re.IGNORECASE)
BODY = re.compile(r"\\begin\s*\{document\}")
#: How many files beside a chapter are looked at.
MAX_NEIGHBOURS = 100


def main_file(chapter: Source) -> Source | None:
    """A file in the chapter's folder or the one above it, which has a preamble and includes the chapter."""
    own = _CLASS.search(chapter.text)
    if (own and own[2] != "subfiles") or (not own and BODY.search(chapter.text)):
        return None
    folder = chapter.path.parent
    note = _ROOT_NOTE.search(chapter.raw)
    named = [name.strip() for name in (own and own[1], note and note[1]) if name]
    candidates = [folder / (name.removesuffix(".tex") + ".tex") for name in (*named, "main", "../main")]
    candidates += sorted(islice(folder.glob("*.tex"), MAX_NEIGHBOURS))
    real = Path(os.path.realpath(folder))
    for path in dict.fromkeys(Path(os.path.normpath(path)) for path in candidates):
        if path.is_file() and Path(os.path.realpath(path)).parent in (real, real.parent):
            with suppress(InputError):
                if _includes(main := Source(path), real / chapter.path.name):
                    return main
    return None


def _includes(main: Source, chapter: Path) -> bool:
    body = BODY.search(main.text)
    name = os.path.relpath(chapter.with_suffix(""), os.path.realpath(main.path.parent)).replace(os.sep, "/")
    inclusion = re.compile(rf"\\(?:input|include|subfile)\s*\{{(?:\./)?{re.escape(name)}(?:\.tex)?\}}")
    return body is not None and inclusion.search(main.text, body.end()) is not None
