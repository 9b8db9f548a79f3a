r"""`\input`, `\usepackage` and the other commands that bring in a file."""

from __future__ import annotations

import re
from pathlib import Path

from verify.latex.engine import Engine, Handler
from verify.latex.packages import comes_with_tex, is_standard_copy
from verify.latex.stream import Piece

_BARE_NAME = re.compile(r'"[^"\n]*"|[^\s{}\\%]+')


def _names(name: str) -> list[str]:
    name = name.replace('"', "")
    return [name] if name.endswith(".tex") else [f"{name}.tex", name]


def _read(engine: Engine, path: Path, use: Piece, *, package: bool = False) -> None:
    source = engine.folder.open(path, use, package=package)
    if source and not (package and is_standard_copy(path.stem, source.raw)):
        engine.stream.push([Piece(source.text, 0, len(source.text), source)])


def _include(engine: Engine, name: str, use: Piece) -> None:
    if path := engine.folder.find(_names(name), use):
        _read(engine, path, use, package=path.suffix == ".sty")
    elif name not in engine.folder.installed and name not in ("glyphtounicode", "epsf", "xy", "xypic"):
        wanted = name if Path(name).suffix else f"{name}.tex"
        engine.folder.missing.append((use.place, f"{wanted} is missing, so what it holds was not read"))


def _input(engine: Engine, use: Piece) -> None:
    bare = engine.stream.match(_BARE_NAME)
    _include(engine, str(bare) if bare else engine.word(use), use)


def _import(engine: Engine, use: Piece) -> None:
    engine.stream.accept("*")
    _include(engine, str(Path(engine.word(use), engine.word(use))), use)


def _if_file_exists(engine: Engine, use: Piece) -> None:
    name = engine.word(use)
    present, absent = engine.stream.argument(use), engine.stream.argument(use)
    path = engine.folder.find(_names(name), use)
    if path and str(use) == r"\InputIfFileExists":
        _read(engine, path, use)
    engine.stream.push(present if path or comes_with_tex(name.removesuffix(".sty")) else absent)


def _use_package(engine: Engine, use: Piece) -> None:
    engine.stream.optional(use)
    name, _, others = engine.word(use).partition(",")
    name, folder = name.strip().removesuffix(".sty"), engine.folder
    if others:
        engine.stream.push([use.makes(f"\\usepackage{{{others}}}")._replace(depth=use.depth)])
    if not name or name in folder.packages:
        return
    folder.packages.add(name)
    if name in folder.installed:
        return
    if path := folder.find([f"{name}.sty"], use):
        _read(engine, path, use, package=True)
    elif not comes_with_tex(name):
        folder.absent.add(name)


def _end_input(engine: Engine, use: Piece) -> None:
    # Under a condition that is not known, it guards against loading twice; the file is wanted.
    if "both" not in engine.branches:
        engine.stream.leave(use.source)


HANDLERS: dict[str, Handler] = {
    **dict.fromkeys(("input", "include", "subfile"), _input),
    **dict.fromkeys(("import", "subimport", "inputfrom", "subinputfrom", "includefrom"), _import),
    **dict.fromkeys(("IfFileExists", "InputIfFileExists"), _if_file_exists),
    **dict.fromkeys(("usepackage", "RequirePackage"), _use_package),
    "endinput": _end_input,
}
