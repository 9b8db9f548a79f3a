"""Run the cells of a grid that its folder does not hold yet."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from adversaries.cores import available_cores
from adversaries.guarantees.bounds import Bounds
from boundcheck.output.printing import failure_text
from boundcheck.sweep import workers
from boundcheck.sweep.grid import Cell, Grid
from boundcheck.sweep.store import TABLE, Record, Store
from boundcheck.sweep.tasks import Task, work
from verify.errors import InputError


@dataclass(frozen=True, slots=True)
class Sweep:
    """The finished cells in the grid's order, how many of them were there already, and the failed ones."""

    records: list[Record]
    resumed: int
    failures: dict[Cell, str]
    table: Path


def sweep(
    grid: Grid,
    bounds: Bounds,
    out: Path,
    *,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Callable[[float, str], None] = lambda done, doing: None,
    warn: Callable[[str], None] = lambda message: None,
) -> Sweep:
    """Attack each unfinished cell, on `jobs` local processes or on the Dask scheduler at `cluster`.

    A cell that fails does not stop the others, and is tried again by the next sweep.
    """
    installed, store = version("boundcheck"), Store(out, [grid.path, grid.paper, grid.spec])
    tasks = {task.name: task for task in (Task.of(cell, bounds, installed) for cell in grid.cells)}
    with store.locked():
        records = {name: record for name, task in tasks.items() if (record := store.read(task))}
        resumed, failures = len(records), {}
        pending = {name: task for name, task in tasks.items() if name not in records}
        progress(resumed / len(tasks), f"{resumed} of {len(tasks)} cells")
        if cluster is not None and pending:
            outcomes = workers.on_cluster(work, pending, cluster, warn)
        else:
            outcomes = workers.on_processes(work, pending, jobs or available_cores())
        try:
            with closing(outcomes):
                for name, outcome in outcomes:
                    if isinstance(outcome, BaseException):
                        expected = isinstance(outcome, InputError | workers.LostWorker)
                        failures[name] = str(outcome) if expected else failure_text(outcome)
                    else:
                        records[name] = store.write(tasks[name], *outcome)
                    done = len(records) + len(failures)
                    progress(done / len(tasks), f"{done} of {len(tasks)} cells")
        finally:
            ordered = [records[name] for name in tasks if name in records]
            # A sweep that fails at once leaves the table of the one before it.
            table = store.write_table(ordered) if ordered else out / TABLE
    return Sweep(ordered, resumed, {tasks[n].cell: failures[n] for n in tasks if n in failures}, table)
