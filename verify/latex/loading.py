"""A LaTeX paper to its claims, proofs and formulas."""

from __future__ import annotations

import re
from pathlib import Path

from verify.latex.claim_walker import Walker
from verify.latex.claims import assemble, without_claim
from verify.latex.document import Document
from verify.latex.expansion import expand
from verify.latex.folder import Folder
from verify.latex.numbering import DECLARATION, Numbering
from verify.latex.strays import odd_environments, typed_headings, unclaimed
from verify.latex.syntax import Scanner
from verify.latex.titles import plain_title


def read_document(path: Path, *, allow_outside: bool = False) -> Document:
    """Read a paper and the files that it includes.

    Files outside the paper's folder are read only with `allow_outside`. Broken TeX, and a paper past
    one of `verify.limits`, raise `InputError`; a file that is not there is listed in `Document.missing`.
    """
    folder = Folder(path, allow_outside=allow_outside)
    engine = expand(folder)
    text, place = engine.output.text(), engine.output.place
    body_start = engine.output.packages_end if engine.body_start is None else engine.body_start
    scanner = Scanner(text, place)
    numbering = Numbering(scanner, engine.counter_formats)
    # The preamble may hold any TeX at all, so only its declarations and its title are picked out.
    for declaration in DECLARATION.finditer(text, 0, body_start):
        numbering.declare(declaration)
    walker = Walker(scanner, numbering)
    walker.walk(scanner.scan(body_start, len(text)), walker.text)
    theorems, loose_proofs = assemble(walker.statements, walker.proofs)
    running = walker.text.block(body_start, len(text))
    strays = (
        *unclaimed(without_claim(walker.statements, walker.proofs)),
        *typed_headings(running.sentences),
        *odd_environments(walker.others, text, folder.absent),
    )
    return Document(
        path=path,
        files=tuple(folder.files),
        title=walker.title or _preamble_title(scanner, body_start),
        theorems=tuple(theorems),
        text=running.formulas,
        loose_proofs=tuple(loose_proofs),
        algorithms=tuple(walker.algorithms),
        tables=tuple(walker.tables),
        missing=(*folder.missing, *walker.unread),
        place=place,
        sentences=running.sentences,
        labels=walker.labels,
        strays=tuple((place(offset), message) for offset, message in sorted(strays)),
    )


def _preamble_title(scanner: Scanner, end: int) -> str:
    commands = list(re.finditer(r"\\title(?![a-zA-Z@])", scanner.text[:end]))
    span = scanner.group(commands[-1].end(), end) if commands else None
    return plain_title(scanner.scan(*span)) if span else ""
