"""`boundcheck replay`: evaluate the steps at one line of a paper on an instance."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from boundcheck.commands.common import COUNT, PATH, format_option
from boundcheck.output.messages import aligned, one_line
from boundcheck.output.printing import print_json
from verify.errors import InputError, Place

if TYPE_CHECKING:
    from adversaries.guarantees.replaying import Replayed

HEADLINES = {"holds": ("true on this run", "green"), "fails": ("false on this run", "red")}


@click.command()
@click.argument("file", type=PATH)
@click.option("--line", type=COUNT, required=True, metavar="N", help="The line of the step in the paper.")
@click.option("--paper", type=PATH, metavar="FILE", help="The paper. Default: the bundled one.")
@click.option("--in", "included", metavar="NAME", help="The included file that holds the line.")
@click.option("--spec", type=PATH, metavar="FILE", help="The spec. Default: beside the paper, or bundled.")
@click.option("--allow-outside", is_flag=True, help="Let \\input read outside the paper's folder.")
@format_option()
def command(
    file: Path,
    line: int,
    paper: Path | None,
    included: str | None,
    spec: Path | None,
    allow_outside: bool,
    output_format: str,
) -> int:
    """Evaluate both sides of the steps at one line, exactly, on an instance.

    A counterexample saved by `check` says where the step is false. On any other instance, a step is shown
    where it is tightest. With --paper, its pseudocode is played. The exit status is 1 if a step is false.

    \b
    Example:
      boundcheck replay witness.json --paper main.tex --line 508
    """
    from adversaries.guarantees.bounds import Bounds, Setting
    from adversaries.guarantees.replaying import replay_steps, steps_at
    from adversaries.model.instance import Variant
    from adversaries.model.instance_files import load
    from verify.check.checker import read

    result = read(paper, spec, allow_outside=allow_outside)
    instance = load(
        file, tuning=lambda it: Bounds.of(result).rate(Setting(it.horizon, it.resources, it.rho, it.beta))
    )
    if paper and instance.variant in (Variant.PAPER, Variant.CUSTOM):
        instance = instance.with_algorithm(Bounds.of(result).algorithm)
    steps = steps_at(result, line, included)
    try:
        replayed = replay_steps(result, steps, instance)
    except InputError as error:
        raise InputError(error.cause, error.place or Place(str(file))) from None
    if output_format == "json":
        print_json({"steps": [_json(one) for one in replayed]})
    for one in replayed if output_format == "text" else ():
        headline, colour = HEADLINES.get(one.status, ("not evaluated", "yellow"))
        click.echo(f"{one.step.place}: {click.style(headline, colour, bold=True)}")
        details = {
            "step": one.step.reading or one.step.source,
            "at": ", ".join(f"{name} = {value}" for name, value in one.values.items()),
            "left side": one.left,
            "right side": one.right,
            "note": one.note,
        }
        click.echo(aligned((label, one_line(text)) for label, text in details.items() if text))
    return int(any(one.status == "fails" for one in replayed))


def _json(one: Replayed) -> dict[str, Any]:
    step = one.step
    place = {"claim": step.claim, "file": step.place.file, "line": step.place.line, "end_line": step.end_line}
    return place | {name: getattr(one, name) for name in ("status", "values", "left", "right", "note")}
