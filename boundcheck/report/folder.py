"""Puts a finished report in place: all of it or none, and never over anything but an earlier report."""

from __future__ import annotations

import ctypes
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from verify.errors import InputError, Place

FORMAT = 1
GENERATOR = "boundcheck report"
#: Holds the findings, and under `files` the names of all files that belong to the report.
INDEX = "report.json"
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def check_replaceable(out: Path) -> None:
    """Refuses now what `publish` would refuse after the work is done."""
    target = Path(os.path.realpath(out))
    _own_files(out)
    if Path.cwd().is_relative_to(target) or os.path.ismount(target):
        cause = "a report replaces its whole folder, which cannot be the current one or a mount point"
        raise InputError(f"{cause}; name a folder inside it with --out", Place(str(out)))
    nearest = next(parent for parent in target.parents if parent.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise InputError(f"cannot be written: {nearest} is no writable folder; use --out", Place(str(out)))


def publish(out: Path, files: Mapping[str, str]) -> None:
    """Writes the files beside `out`, then swaps the folders. Files that others put in `out` are kept."""
    target = Path(os.path.realpath(out))
    own = _own_files(out)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{target.name[:50]}-", dir=target.parent) as scratch:
            staged = Path(scratch, "new")
            if target.exists():
                shutil.copytree(target, staged, symlinks=True, ignore=lambda at, _: _among(own, target, at))
            for name, text in files.items():
                _write(staged, name, text, out)
            _swap(staged, target, Path(scratch, "old"))
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", Place(str(out))) from None


def _own_files(out: Path) -> set[str]:
    """The files of the report that is in `out` now."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return set()
    try:
        index = json.loads((out / INDEX).read_bytes())
        ours, version, files = index["generator"] == GENERATOR, int(index["format"]), set(index["files"])
    except (OSError, ValueError, LookupError, TypeError):
        ours = False
    if not ours:
        cause = "is there already and is not a report, so it is left alone; name another folder with --out"
        raise InputError(cause, Place(str(out)))
    if version > FORMAT:
        cause = f"format {version} is newer than this boundcheck writes ({FORMAT}); upgrade, or use --out"
        raise InputError(cause, Place(str(out / INDEX)))
    return files


def _among(own: set[str], root: Path, folder: str) -> list[str]:
    paths = (path for path in Path(folder).iterdir() if not path.is_dir())
    return [path.name for path in paths if path.relative_to(root).as_posix() in own]


def _write(staged: Path, name: str, text: str, out: Path) -> None:
    path = staged / name
    if os.path.lexists(path) or path.parent.is_symlink():
        raise InputError("was not written by the last report, and is in the way", Place(str(out / name)))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def _swap(staged: Path, target: Path, aside: Path) -> None:
    if not target.exists():
        staged.rename(target)
    elif not _exchange(staged, target):
        try:
            target.rename(aside)
            staged.rename(target)
        finally:
            if not target.exists():
                aside.rename(target)


def _exchange(one: Path, other: Path) -> bool:
    """Swaps two folders in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    paths = _AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other)
    return rename is not None and rename(*paths, _RENAME_EXCHANGE) == 0
