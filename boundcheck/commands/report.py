"""`boundcheck report`: check a paper, attack its guarantees, and write it all up."""

from __future__ import annotations

from pathlib import Path

import click

from boundcheck.commands.common import COUNT, PATH, SEED, format_option, paper_options
from boundcheck.output.printing import print_json
from boundcheck.output.progress import progress


@click.command()
@paper_options
@click.option(
    "--out",
    type=PATH,
    default="boundcheck-report",
    show_default=True,
    metavar="DIR",
    help="The report's folder.",
)
@click.option("--quick", is_flag=True, help="A few short attacks: seconds, not two minutes.")
@click.option("--compact", is_flag=True, help="For a repository: no HTML, and only the witnesses shown.")
@click.option("--seed", type=SEED, default=0, show_default=True, help="Fixes every figure.")
@click.option("--jobs", type=COUNT, metavar="N", help="Processes to attack with. Default: one a core.")
@format_option()
def command(
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    out: Path,
    quick: bool,
    compact: bool,
    seed: int,
    jobs: int | None,
    output_format: str,
) -> int:
    """Check a paper, attack its guarantees, and write a report.

    Without PAPER, the bundled paper is used. DIR gets index.html, its twin README.md, report.json and the
    witnesses; an earlier report there is replaced only once the new one is whole. A paper that fails gets a
    report too, and exit status 1.

    \b
    Examples:
      boundcheck report
      boundcheck report main.tex --out review
      boundcheck report --quick
    """
    from boundcheck.report import folder

    folder.check_replaceable(out, [paper, spec])
    with progress("report") as update:
        update(0, "checking the proofs")
        from adversaries.cores import available_cores
        from boundcheck.report import plan
        from boundcheck.report.build import build
        from boundcheck.report.gather import check_paper
        from boundcheck.report.sections.opening import terminal_lines

        findings, index = build(
            check_paper(paper, spec, allow_outside, out),
            out,
            plan.QUICK if quick else plan.FULL,
            seed=seed,
            jobs=jobs or (1 if quick else available_cores()),
            compact=compact,
            progress=update,
        )
    if output_format == "json":
        print_json(index | {"folder": out})
    else:
        click.echo("\n".join(terminal_lines(findings)))
        click.echo(f"\nThe report is {out.absolute() / ('README.md' if compact else 'index.html')}")
    return int(not findings.all_is_well)
