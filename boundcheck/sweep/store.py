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

from adversaries.model.instance_files import is_witness
from boundcheck.sweep.tasks import Task
from verify.data_files import DataFile
from verify.errors import InputError, Place
from verify.outputs import Inputs, OutputFolder
from verify.schemas import check_format

FORMAT = 1
TABLE = "results.csv"

Record = dict[str, Any]

COLUMNS = (
    *("guarantee", "T", "m", "rho", "beta", "eta", "unknown_beta", "variant", "seed"),
    *("value", "bound", "share", "broken", "vacuous", "hypothesis_holds", "engine", "witness"),
)


class Store:
    """Making one refuses a folder whose table may not be replaced, before anything is written."""

    def __init__(self, folder: Path, inputs: Inputs = ()) -> None:
        self.folder = folder
        self._output = OutputFolder(folder, inputs=inputs, recognise=self._is_own)
        self._output.check(TABLE)
        for inner in ("cells", "witnesses"):
            OutputFolder(folder / inner)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep a second sweep from repeating this one's cells. The lock ends with the process."""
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
        record = self._record_at(self.folder / _cell(task))
        whole = record.get("cell") == task.cell.to_dict() and all(column in record for column in COLUMNS)
        return record if whole and os.path.isfile(self.folder / _witness(task)) else None

    def write(self, task: Task, result: Record, witness: str) -> Record:
        record = {"format": FORMAT, "version": task.version, "cell": task.cell.to_dict()}
        record |= result | {"witness": _witness(task)}
        text = json.dumps(record, indent=1) + "\n"
        for name, content in ((_witness(task), witness), (_cell(task), text)):
            self._output.make_room(name)  # A damaged or edited file is kept, under another name.
            self._output.write(name, content)
        stored: Record = json.loads(text)
        return stored

    def write_table(self, records: list[Record]) -> Path:
        """One row a finished cell, in the grid's order."""
        return self._output.write(TABLE, _table(records))

    def _record_at(self, path: Path) -> Record:
        try:
            record = json.loads(text := path.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}
        check_format(DataFile(path, text, record, "json"), FORMAT)
        return record if isinstance(record, dict) else {}

    def _is_own(self, path: Path) -> bool:
        """The first release kept no checksums, but its table can be made again from its cells."""
        if path.name != TABLE:
            return is_witness(path) or self._record_at(path).keys() >= {"cell", *COLUMNS}
        text = path.read_text(encoding="utf-8", errors="replace")
        cells = [self.folder / "cells" / line.rpartition("/")[2] for line in text.splitlines()]
        # A row whose cell is gone or damaged cannot be compared, and only names a witness.
        rows = zip(text.splitlines(keepends=True)[1:], cells[1:], strict=True)
        return text.startswith(heading := _table([])) and all(
            heading + row == _table([record]) if (record := self._record_at(cell)) else ",witnesses/" in row
            for row, cell in rows
        )


def _table(records: list[Record]) -> str:
    writer = csv.DictWriter(text := io.StringIO(), COLUMNS, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def _cell(task: Task) -> str:
    return f"cells/{task.name}.json"


def _witness(task: Task) -> str:
    return f"witnesses/{task.name}.json"
