"""Checks a paper again whenever one of its files is saved.

A paper has few files, so they are polled. That also follows editors that save by renaming, and folders
that are mounted from elsewhere, where the system's change events are lost.
"""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import click

from boundcheck.output.messages import Message
from verify.errors import InputError

if TYPE_CHECKING:
    from verify.results import CheckResult

POLL_SECONDS = 0.2
Stamp: TypeAlias = tuple[int, int, int] | None


def watch(
    check: Callable[[], CheckResult], paper: Path | None, spec: Path | None
) -> Iterator[tuple[CheckResult | InputError, float]]:
    """The outcome of a first check, and of another after each change, each with its seconds."""
    named = {path for path in (paper, spec, paper and paper.parent / f"{paper.stem}.toml") if path}
    files = set(named)
    while True:
        started, before = time.time_ns(), _stamps(files, None)
        outcome: CheckResult | InputError
        try:
            outcome = check()
            files = named | set(outcome.document.files) | ({outcome.spec} if outcome.spec else set())
            incomplete = bool(outcome.document.missing)
        except InputError as error:
            outcome, incomplete = error, True
        # The file that would mend the paper may not exist yet, or may not have been reached.
        folder = paper.parent if paper and incomplete else None
        seen = _stamps(files, folder)
        saved_meanwhile = any(_differs(path, stamp, before, started) for path, stamp in seen.items())
        yield outcome, (time.time_ns() - started) / 1e9
        gc.collect()  # A check puts this off, and now nobody is waiting.
        while not saved_meanwhile and _stamps(files, folder) == seen:
            time.sleep(POLL_SECONDS)
        # An editor may write a file in pieces.
        while (now := _stamps(files, folder)) != seen:
            seen = now
            time.sleep(POLL_SECONDS)


def changes(old: list[Message], new: list[Message]) -> Iterator[str]:
    """The new messages in full, and a line for each that is gone. One that only moved is neither."""
    old_keys, new_keys = set(map(_key, old)), set(map(_key, new))
    fresh = [message for message in new if _key(message) not in old_keys]
    for message in old:
        reworded = any((other.subject, other.place) == (message.subject, message.place) for other in fresh)
        if _key(message) not in new_keys and not reworded:
            yield f"{message.place}: {click.style('gone:', 'green', bold=True)} {message.headline}"
    for message in fresh:
        yield message.text()


def _key(message: Message) -> tuple[str, ...]:
    """Without the reason and the replay command, which may hold line numbers."""
    formula = [text for heading, text in message.details if heading in ("formula", "read as")]
    return message.place.file, message.headline, *formula


def _differs(path: Path, stamp: Stamp, before: Mapping[Path, Stamp], started: int) -> bool:
    if path in before:
        return stamp != before[path]
    return stamp is not None and started < stamp[0] <= time.time_ns()


def _stamps(files: set[Path], folder: Path | None) -> dict[Path, Stamp]:
    nearby = [path for kind in ("*.tex", "*.sty") for path in folder.rglob(kind)] if folder else []
    return {path: _stamp(path) for path in (*files, *nearby)}


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
