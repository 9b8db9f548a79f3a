"""`boundcheck init`: draft the spec of a paper."""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from boundcheck.commands.common import PATH, allow_outside_option, format_option
from boundcheck.output.printing import print_json


@click.command()
@click.argument("paper", type=PATH)
@allow_outside_option
@format_option()
def command(paper: Path, allow_outside: bool, output_format: str) -> None:
    """Draft the spec of a paper.

    The draft is written beside PAPER, where check finds it, with every guess marked as one. An existing spec
    is never overwritten.

    \b
    Example:
      boundcheck init note.tex    writes note.toml
    """
    from verify.spec.draft import write_draft

    spec = write_draft(paper, allow_outside=allow_outside)
    if output_format == "json":
        print_json({"paper": paper, "spec": spec})
    else:
        words = ["boundcheck", "check", str(paper), *["--allow-outside"] * allow_outside]
        click.echo(f"Wrote {spec}. Confirm or mend each guess in it, then run: {shlex.join(words)}")
