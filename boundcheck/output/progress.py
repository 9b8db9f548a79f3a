"""Progress of long work, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

import click

#: Takes the share of the work that is done, from 0 to 1, and a few words on what is happening now.
Progress: TypeAlias = Callable[[float, str], None]


@contextmanager
def progress(title: str, *, quiet_seconds: float = 0) -> Iterator[Progress]:
    """Progress on standard error: a bar on a terminal, and elsewhere a line for each tenth of the work.

    The bar vanishes at the end. Lines would stay, so none is written in the first `quiet_seconds`.
    """
    if not sys.stderr.isatty():
        yield _progress_lines(title, time.monotonic() + quiet_seconds)
        return
    from rich.console import Console
    from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    note = TextColumn("{task.fields[note]}", markup=False)
    columns = TextColumn(title, markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), note
    with Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=1, note="")
        yield lambda done, doing: bar.update(task, completed=done, note=doing)


def _progress_lines(title: str, start: float) -> Progress:
    shown = -1

    def update(done: float, doing: str) -> None:
        nonlocal shown
        if (tenths := int(min(done, 1) * 10)) > shown and time.monotonic() >= start:
            shown = tenths
            click.echo(f"{title}: {min(done, 1):4.0%}  {doing}".rstrip(), err=True)

    return update
