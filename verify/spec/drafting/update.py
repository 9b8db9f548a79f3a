"""Rewrites a spec in the symbols and labels that its paper has now. Comments and layout stay."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from verify.errors import InputError, Place
from verify.latex.loading import read_document
from verify.outputs import create, overwrite
from verify.spec.drafting.toml_text import key, string
from verify.spec.schema import SpecFile, formulas_and_labels
from verify.structure.recognition import PAPERS, open_paper

_TOKEN = re.compile(
    r"""#[^\n]*|(?P<quoted>'{3}.*?'{3,5}|"{3}(?:\\.|[^\\])*?"{3,5}|'[^'\n]*'|"(?:\\.|[^"\\\n])*")"""
    r"|(?P<bare>[A-Za-z0-9_-]+)",
    re.DOTALL,
)
_MARK = "the token in question"


class Update(NamedTuple):
    path: Path
    #: From the spec's symbols and labels to the paper's. If there are none, no file was written.
    renamed: dict[str, str]


def update_spec(path: Path, spec: Path | None = None, *, allow_outside: bool = False) -> Update:
    """Update the paper's spec in place. A bundled spec is copied beside the paper instead."""
    paper = open_paper(read_document(path, allow_outside=allow_outside), spec)
    target = spec or path.with_suffix(".toml")
    if paper.spec_file.path is None:
        raise InputError("there is no spec to update; draft one without --update", Place(str(target)))
    if not paper.result.renamed:
        return Update(paper.spec_file.path, {})
    if not all(map(paper.spec_file.has, paper.spec_file.rewrites.values())):
        cause = f"the renamed symbols are declared in {paper.spec.extends}: copy its tables here first"
        raise InputError(cause, paper.spec_file.place("extends"))
    write = overwrite if paper.spec_file.path == target else create
    write(target, updated_text(paper.spec_file))
    return Update(target, paper.result.renamed)


def updated_text(spec_file: SpecFile) -> str:
    """The file's text with the spec's rewrites made. A key or a title that only looks like one is left."""
    text = spec_file.file.text
    base = spec_file.spec.extends

    def rewritten(found: re.Match[str]) -> str:
        old = tomllib.loads(f"x = {found[0]}")["x"] if found["quoted"] else found["bare"]
        if base and old == base and spec_file.file.path.parent == PAPERS:
            return string(str(PAPERS / base))
        if old not in spec_file.rewrites:
            return found[0]
        marked = tomllib.loads(text[: found.start()] + string(_MARK) + text[found.end() :])
        if _MARK not in formulas_and_labels(marked):
            return found[0]
        return (string if found["quoted"] else key)(spec_file.rewrites[old])

    return _TOKEN.sub(rewritten, text)
