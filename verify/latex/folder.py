"""The files of a paper: finding them, and keeping to the paper's folder."""

from __future__ import annotations

import os
import re
from pathlib import Path

from verify.errors import InputError, Place
from verify.latex.chapters import main_file
from verify.latex.source import Source
from verify.latex.stream import Piece
from verify.limits import MAX_INPUT_DEPTH, MAX_INPUTS

_INSTALLED_NOTE = re.compile(r"%\s*boundcheck:\s*installed\b(.*)")


class Folder:
    """Opens the files that a paper asks for, and keeps a list of those that it could not."""

    def __init__(self, path: Path, *, allow_outside: bool) -> None:
        self.root = Source(path)
        self.files = {path: None}
        self.missing: list[tuple[Place, str]] = []
        self.packages: set[str] = set()
        #: The packages that are neither beside the paper nor well known. They are taken for stock ones.
        self.absent: set[str] = set()
        #: The paper that the file is a chapter of.
        self.main = main_file(self.root)
        self._folders = [path.parent] if self.main is None else [self.main.path.parent, path.parent]
        self._home = None if allow_outside else Path(os.path.realpath(self._folders[0]))
        if self.main is not None:
            self.files[self.main.path] = None
        self._reads = 0
        #: What the author says comes with TeX, in a comment `% boundcheck: installed NAME, NAME`.
        self.installed: set[str] = set()
        self._note_installed(self.root)

    def find(self, names: list[str], use: Piece) -> Path | None:
        """The first of these that exists beside the paper or the asking file, or that is out of bounds."""
        for folder in (*self._folders, use.source.path.parent):
            for name in names:
                path = folder / name
                if not self._inside(path) or os.path.isfile(path):
                    return path
        return None

    def open(self, path: Path, use: Piece, *, package: bool = False) -> Source | None:
        if not self._inside(path):
            cause = f"{path} is outside the paper's folder and was not read; --allow-outside permits it"
            self.missing.append((use.place, cause))
            return None
        chain = [use.source]
        while chain[-1].parent:
            chain.append(chain[-1].parent)
        if any(os.path.samefile(path, source.path) for source in chain):
            names = " -> ".join([source.path.name for source in reversed(chain)] + [path.name])
            raise InputError(f"the files include each other in a cycle: {names}", use.place)
        if len(chain) > MAX_INPUT_DEPTH:
            raise InputError(f"files nest deeper than the limit of {MAX_INPUT_DEPTH}", use.place)
        self._reads += 1
        if self._reads > MAX_INPUTS:
            raise InputError(f"the paper reads more than the limit of {MAX_INPUTS} files", use.place)
        source = Source(path, use.source, package=package)
        self.files[path] = None
        self._note_installed(source)
        return source

    def _inside(self, path: Path) -> bool:
        """Links are followed first, so that one cannot lead out of the folder."""
        return self._home is None or Path(os.path.realpath(path)).is_relative_to(self._home)

    def _note_installed(self, source: Source) -> None:
        for names in _INSTALLED_NOTE.findall(source.raw):
            self.installed.update(names.replace(",", " ").split())
