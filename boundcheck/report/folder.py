"""Puts a finished report in place: all of it or none, and never over anything but an earlier report."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path

from verify.errors import InputError, Place
from verify.outputs import Inputs, OutputFolder

FORMAT = 1
GENERATOR = "boundcheck report"
#: Holds the findings, and under `files` the names of all files that belong to the report.
INDEX = "report.json"
#: The time that copying or checking out a report may take, in seconds.
_COPYING_SECONDS = 5


def check_replaceable(out: Path, inputs: Inputs = ()) -> None:
    """Refuses now what `publish` would refuse after the work is done, and a report that holds an input."""
    target = Path(os.path.realpath(out))
    own = _own_files(out)
    if Path.cwd().is_relative_to(target) or os.path.ismount(target):
        cause = "a report replaces its whole folder, which cannot be the current one or a mount point"
        raise InputError(f"{cause}; name a folder inside it with --out", Place(str(out)))
    OutputFolder(target.parent)  # The new report is prepared there.
    folder = _folder(out, own, inputs)
    for name in sorted(own):
        folder.check(name)


def publish(out: Path, files: Mapping[str, str]) -> None:
    """Replaces the report in `out`. Files that others put there are kept."""
    own = _own_files(out)
    _folder(out, own).replace_together(files, stale=own)


def _folder(out: Path, own: set[str], inputs: Inputs = ()) -> OutputFolder:
    def is_unchanged(path: Path) -> bool:
        """The first release kept no checksums. It wrote the index last, so a younger file was edited."""
        if path.relative_to(out).as_posix() not in own:
            return False
        return path.stat().st_mtime <= (out / INDEX).stat().st_mtime + _COPYING_SECONDS

    return OutputFolder(out, inputs=inputs, recognise=is_unchanged)


def _own_files(out: Path) -> set[str]:
    """The files of the report that is in `out` now."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return set()
    try:
        index = json.loads((out / INDEX).read_bytes())
        ours, version = index["generator"] == GENERATOR, int(index["format"])
        files = set(map(str, index["files"]))
    except (OSError, ValueError, LookupError, TypeError):
        ours = False
    if not ours:
        cause = "is there already and is not a report, so it is left alone; name another folder with --out"
        raise InputError(cause, Place(str(out)))
    if version > FORMAT:
        cause = f"format {version} is newer than this boundcheck writes ({FORMAT}); upgrade, or use --out"
        raise InputError(cause, Place(str(out / INDEX)))
    return files
