"""`boundcheck sweep`: many attacks over a grid of parameters, resumable."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from boundcheck.commands.common import COUNT, PATH, format_option
from boundcheck.output.printing import print_json, warn
from boundcheck.output.progress import progress

if TYPE_CHECKING:
    from boundcheck.sweep.runner import Sweep

_PARAMETERS = ("guarantee", "T", "m", "rho", "beta", "eta", "variant", "seed")


@click.command()
@click.argument("grid", type=PATH)
@click.option("--out", type=PATH, required=True, metavar="DIR", help="Where finished cells are kept.")
@click.option("--jobs", type=COUNT, metavar="N", help="Local processes. Default: one a core.")
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@click.option("--allow-outside", is_flag=True, help="Let \\input read outside the paper's folder.")
@format_option()
def command(
    grid: Path, out: Path, jobs: int | None, cluster: str | None, allow_outside: bool, output_format: str
) -> int:
    """Run an attack for each cell of a grid; the same command resumes.

    GRID is a TOML file in which guarantee, horizon, resources, rho and beta each have a value or a list.
    The exit status is 1 if a guarantee is broken, and 2 if a cell could not be run.

    \b
    Examples:
      boundcheck sweep grid.toml --out results
      boundcheck sweep grid.toml --out results --cluster tcp://127.0.0.1:8786
    """
    from adversaries.guarantees.bounds import read_bounds
    from boundcheck.sweep.grid import load
    from boundcheck.sweep.runner import sweep

    if jobs and cluster is not None:
        raise click.UsageError("--jobs counts local processes, so it does not go with --cluster.")
    cells = load(grid)
    bounds = read_bounds(cells.paper, cells.spec, allow_outside=allow_outside)
    with progress("sweep") as update:
        result = sweep(cells, bounds, out, jobs=jobs, cluster=cluster, progress=update, warn=warn)
    for cell, cause in result.failures.items():
        click.echo(f"{grid}: error: {cell}: {cause}", err=True)
    broken = sum(record["broken"] for record in result.records)
    if output_format == "json":
        failed = [{"cell": cell.to_dict(), "error": cause} for cell, cause in result.failures.items()]
        summary = {"resumed": result.resumed, "broken": broken, "table": result.table}
        print_json({"cells": result.records, "failed": failed, **summary})
    else:
        click.echo("\n".join(_lines(result, broken)))
    return 2 if result.failures else int(broken > 0)


def _lines(result: Sweep, broken: int) -> list[str]:
    from boundcheck.output.columns import table

    rows = [[*_PARAMETERS, "reached", "bound", ""]]
    for record in result.records:
        reached = [f"{record[key]:.6g}" for key in ("value", "bound")]
        rows.append([*(str(record[key]) for key in _PARAMETERS), *reached, _remark(record)])
    counts = f"{len(result.records)} finished ({result.resumed} earlier), {broken} broken"
    wrote = f" Wrote {result.table}" if result.records else ""
    return [*table(rows), "", f"Cells: {counts}, {len(result.failures)} failed.{wrote}"]


def _remark(record: dict[str, Any]) -> str:
    if record["broken"]:
        return "BROKEN"
    if not record["hypothesis_holds"]:
        return "outside its hypotheses"
    return "vacuous" if record["vacuous"] else ""
