"""The one place where files are written: atomically, and never over an input or a user's own work.

Make an `OutputFile` or an `OutputFolder` before the work starts, so that a bad target is refused at once.
A file is replaced only if it is empty or boundcheck wrote exactly its present content. To know that, each
folder keeps a ledger of checksums, to which a line is added before the file itself changes.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import stat
import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from verify.errors import InputError, Place
from verify.files import reason

LEDGER = ".boundcheck-written"
_HEADING = "# format 1. The SHA-256 of what boundcheck wrote here, and so may replace.\n"
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2

#: Tells from a file itself that boundcheck wrote it. Asked only about files that the ledger does not name,
#: such as those of the first release.
Recogniser: TypeAlias = Callable[[Path], bool]
Inputs: TypeAlias = Iterable[Path | None]


class OutputFolder:
    """A folder that results go into. Names are relative to it, with `/` between their parts."""

    def __init__(self, path: Path, *, inputs: Inputs = (), recognise: Recogniser | None = None) -> None:
        self.path, self._recognise = path, recognise
        self._inputs = [source for source in inputs if source is not None and source.exists()]
        if path.exists() and not path.is_dir():
            raise InputError("is a file, and a folder is needed", Place(str(path)))
        _check_writable(path, path)
        self._ledger = _read_ledger(path / LEDGER)

    def check(self, name: str) -> None:
        """Refuse a name that `write` would refuse."""
        if objection := self._objection(name):
            cause = f"{objection}, so it is left alone; move it away, or name another output"
            raise InputError(cause, Place(str(self.path / name)))

    def write(self, name: str, content: str | bytes) -> Path:
        """Write a file (text as UTF-8), making folders as needed. All of it arrives, or none."""
        data, path = _encoded(content), self.path / name
        self.check(name)
        with _writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._record(name, data)
            with _staged(target := Path(os.path.realpath(path)), data) as scratch:
                scratch.replace(target)
        return path

    def clear(self, pattern: str) -> None:
        """Delete the earlier outputs that match a glob. If any match may not be replaced, none is deleted."""
        names = [path.relative_to(self.path).as_posix() for path in self.path.glob(pattern)]
        for name in names:
            self.check(name)
        with _writing(self.path):
            for name in names:
                (self.path / name).unlink()

    def make_room(self, name: str) -> Path | None:
        """Rename a file that may not be replaced, and return its new path."""
        if not self._objection(name):
            return None
        kept = free_name((path := self.path / name).with_name(f"{path.name}.kept"))
        with _writing(path):
            return path.rename(kept)

    def replace_together(self, files: Mapping[str, str], *, stale: Collection[str] = ()) -> None:
        """Write `files` and delete `stale` in one step, by swapping the folder for a prepared copy."""
        import shutil
        import tempfile

        target, replaced = Path(os.path.realpath(self.path)), {*stale, *files}
        for name in sorted(replaced):
            self.check(name)

        def left_out(folder: str, names: list[str]) -> list[str]:
            inside = Path(folder).relative_to(target)
            return [name for name in names if (inside / name).as_posix() in replaced | {LEDGER}]

        with _writing(self.path):
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=f".{target.name[:50]}-", dir=target.parent) as scratch:
                staged = Path(scratch, "new")
                if target.exists():
                    shutil.copytree(target, staged, symlinks=True, ignore=left_out)
                ledger = {name: known for name, known in self._ledger.items() if name not in replaced}
                for name, text in files.items():
                    (staged / name).parent.mkdir(parents=True, exist_ok=True)
                    (staged / name).write_bytes(data := text.encode())
                    ledger[name] = {_checksum(data)}
                lines = (_entry(name, one) for name in sorted(ledger) for one in sorted(ledger[name]))
                (staged / LEDGER).write_bytes(_HEADING.encode() + b"".join(lines))
                _swap(staged, target, Path(scratch, "old"))
        self._ledger = defaultdict(set, ledger)

    def _objection(self, name: str) -> str:
        path = self.path / name
        if any((self.path / inner).is_symlink() for inner in Path(name).parents[:-1]):
            return "lies behind a link that boundcheck did not make"
        if not os.path.lexists(path):
            return ""
        if not path.is_file():
            return "is a folder" if path.is_dir() else "is not an ordinary file"
        if any(source.exists() and path.samefile(source) for source in self._inputs):
            return "is an input of this command"
        if name == LEDGER:
            return "is the list of what boundcheck wrote"
        with _writing(path), path.open("rb") as stream:
            checksum = hashlib.file_digest(stream, "sha256").hexdigest()
        if checksum in self._ledger[name] or not path.stat().st_size:
            return ""
        if self._ledger[name]:
            return "was changed after boundcheck wrote it"
        return "" if self._recognise and self._recognise(path) else "is not known as boundcheck's own output"

    def _record(self, name: str, data: bytes) -> None:
        """One appending write, so that processes which share the folder lose no line."""
        if (checksum := _checksum(data)) in self._ledger[name]:
            return
        flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0)
        with open(os.open(self.path / LEDGER, flags, 0o666), "ab") as stream:
            stream.write((b"" if stream.tell() else _HEADING.encode()) + _entry(name, checksum))
        self._ledger[name].add(checksum)


class OutputFile:
    """One file that a result goes into. A link is followed, and a device or a pipe is simply written to."""

    def __init__(self, path: Path, *, inputs: Inputs = (), recognise: Recogniser | None = None) -> None:
        self.path, self._folder = path, None
        if path.is_dir():
            raise InputError("is a folder; give the name of a file", Place(str(path)))
        if path.is_file() or not path.exists():
            self._target = Path(os.path.realpath(path)) if path.is_symlink() else path
            _check_writable(self._target.parent, path)
            self._folder = OutputFolder(self._target.parent, inputs=inputs, recognise=recognise)
            self._folder.check(self._target.name)

    def write(self, content: str | bytes) -> None:
        if self._folder:
            self._folder.write(self._target.name, content)
            return
        with _writing(self.path):
            self.path.write_bytes(_encoded(content))


def create(path: Path, content: str | bytes) -> None:
    """Write a file that is the user's from then on, such as a draft. Nothing is ever replaced."""
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with _staged(path, _encoded(content)) as scratch:
            try:
                os.link(scratch, path)
            except OSError:  # The name is taken, or the file system has no links.
                if os.path.lexists(path):
                    raise InputError("is there already, so it is left alone", Place(str(path))) from None
                scratch.rename(path)


def overwrite(path: Path, content: str | bytes) -> None:
    """Replace a file atomically, whoever wrote it. Only for a caller whose very request is that."""
    with _writing(path), _staged(target := Path(os.path.realpath(path)), _encoded(content)) as scratch:
        scratch.replace(target)


def free_name(path: Path) -> Path:
    """`path`, or if that is taken the first of `stem-2`, `stem-3`, ... that is not."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {reason(error)}", Place(str(path))) from None


@contextlib.contextmanager
def _staged(target: Path, data: bytes) -> Iterator[Path]:
    """A file beside `target` that holds `data`, with the permissions that `target` has."""
    scratch = target.with_name(f".{target.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with scratch.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(FileNotFoundError):
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


def _check_writable(folder: Path, named: Path) -> None:
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise InputError(f"cannot be written: {nearest} is no writable folder", Place(str(named)))


def _encoded(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _entry(name: str, checksum: str) -> bytes:
    return os.fsencode(f"{checksum}  {name}\n")


def _read_ledger(path: Path) -> defaultdict[str, set[str]]:
    """The checksums by name. A ledger that cannot be read vouches for nothing."""
    ledger: defaultdict[str, set[str]] = defaultdict(set)
    with contextlib.suppress(OSError):
        for line in path.read_bytes().splitlines() if path.is_file() else ():
            checksum, separator, name = os.fsdecode(line).partition("  ")
            if separator:
                ledger[name].add(checksum)
    return ledger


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
    """Swap two folders in one step, where the system can."""
    import ctypes

    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    paths = _AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other)
    return rename is not None and rename(*paths, _RENAME_EXCHANGE) == 0
