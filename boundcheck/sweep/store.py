"""A sweep's folder. A cell is finished exactly when its file in `cells/` exists; that is written last."""

from __future__ import annotations

import csv
import io
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from adversaries.model.instance_files import FORMAT, check_format
from boundcheck.sweep.tasks import Task
from verify.errors import InputError, Place
from verify.files import write_atomically

Record = dict[str, Any]

COLUMNS = (
    *("guarantee", "T", "m", "rho", "beta", "eta", "unknown_beta", "variant", "seed"),
    *("value", "bound", "share", "broken", "vacuous", "hypothesis_holds", "engine", "witness"),
)


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second sweep from repeating this one's cells. The lock ends with the process."""
        if self.folder.exists() and not self.folder.is_dir():
            raise InputError("--out names a file; give a folder", Place(str(self.folder)))
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / ".lock").open("a") as lock:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise InputError("another sweep is writing here", Place(str(self.folder))) from None
                except OSError:
                    pass  # Some network file systems have no locks; writes are atomic all the same.
            yield

    def read(self, task: Task) -> Record | None:
        """The cell's record, or None if it is missing, damaged or without its witness, and so to be run."""
        path = self.folder / "cells" / f"{task.name}.json"
        try:
            record = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        if not isinstance(record, dict):
            return None
        try:
            check_format(record)
        except InputError as error:
            raise InputError(error.cause, Place(str(path))) from None
        whole = record.get("cell") == task.cell.to_dict() and all(column in record for column in COLUMNS)
        return record if whole and os.path.isfile(self.folder / _witness(task)) else None

    def write(self, task: Task, result: Record, witness: str) -> Record:
        record = {"format": FORMAT, "version": task.version, "cell": task.cell.to_dict()}
        record |= result | {"witness": _witness(task)}
        text = json.dumps(record, indent=1) + "\n"
        write_atomically(self.folder / _witness(task), witness)
        write_atomically(self.folder / "cells" / f"{task.name}.json", text)
        stored: Record = json.loads(text)
        return stored

    def write_table(self, records: list[Record]) -> Path:
        """One row a finished cell, in the grid's order."""
        text, path = io.StringIO(), self.folder / "results.csv"
        writer = csv.DictWriter(text, COLUMNS, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(records)
        write_atomically(path, text.getvalue())
        return path


def _witness(task: Task) -> str:
    return f"witnesses/{task.name}.json"
