"""`boundcheck prove`: verify one relation or chain."""

from __future__ import annotations

from pathlib import Path

import click

from boundcheck.commands.common import PATH, format_option, names
from boundcheck.output.messages import COLOURS, aligned, step_details
from boundcheck.output.printing import error_json, error_text, print_json
from boundcheck.output.summary import step_json
from verify.errors import InputError

STATUS = {"proved": 0, "refuted": 1, "unproved": 1, "unread": 2}


@click.command()
@click.argument("formula", metavar="TEX")
@click.option("--assume", multiple=True, metavar="TEX", help="A hypothesis. May be repeated.")
@click.option("--vectors", multiple=True, metavar="a,b", help="Symbols that are vectors, of any dimension.")
@click.option("--integers", multiple=True, metavar="n,k", help="Symbols that are integers.")
@click.option("--functions", multiple=True, metavar="f,g", help="Symbols that are functions: f(x) is a call.")
@click.option("--explain", is_flag=True, help="Also show the facts and rules behind each proved link.")
@click.option("--certificates", type=PATH, metavar="DIR", help="Write each arithmetic obligation as SMT-LIB.")
@format_option()
def command(
    formula: str,
    assume: tuple[str, ...],
    vectors: tuple[str, ...],
    integers: tuple[str, ...],
    functions: tuple[str, ...],
    explain: bool,
    certificates: Path | None,
    output_format: str,
) -> int:
    """Verify one relation or chain, written in LaTeX.

    Symbols are real numbers unless an option says otherwise. Put -- before a formula that starts with a
    minus sign. A formula that cannot be read, or has two readings, gives exit status 2.

    \b
    Examples:
      boundcheck prove '2ab \\le a^2 + b^2'
      boundcheck prove '\\ln(1 + x) \\le x' --assume 'x > -1'
      boundcheck prove '\\|a + b\\|^2 \\le 2\\|a\\|^2 + 2\\|b\\|^2' --vectors a,b
    """
    from boundcheck import api

    try:
        proof = api.prove(
            formula,
            assume=assume,
            vectors=names(vectors),
            integers=names(integers),
            functions=names(functions),
            certificates=certificates,
        )
    except InputError as error:
        if output_format != "json":
            raise
        click.echo(error_text(error), err=True)
        print_json({"verdict": "unread", "counterexample": None, **error_json(error)})
        return STATUS["unread"]
    if output_format == "json":
        steps = [step_json(step) for step in proof.steps]
        example = next((step["counterexample"] for step in steps if step["counterexample"]), None)
        print_json({"verdict": proof.verdict, "counterexample": example, "steps": steps})
        return STATUS[proof.verdict]
    for number, step in enumerate(proof.steps, 1):
        link = f"link {number} of {len(proof.steps)}: " if len(proof.steps) > 1 else ""
        click.echo(link + click.style(step.verdict, COLOURS[step.verdict], bold=True))
        click.echo(aligned(step_details(step, explain=explain)))
    if len(proof.steps) > 1:
        click.echo(f"the chain: {click.style(proof.verdict, COLOURS[proof.verdict], bold=True)}")
    return STATUS[proof.verdict]
