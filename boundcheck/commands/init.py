"""`boundcheck init`: draft the spec of a paper."""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from boundcheck.commands.common import PATH, allow_outside_option, format_option
from boundcheck.output.printing import print_json


@click.command()
@click.argument("paper", type=PATH)
@click.option("--update", is_flag=True, help="Rewrite the spec in the paper's present symbols and labels.")
@click.option("--spec", type=PATH, help="With --update: the spec, if it is not the one beside PAPER.")
@allow_outside_option
@format_option()
def command(paper: Path, update: bool, spec: Path | None, allow_outside: bool, output_format: str) -> None:
    """Draft the spec of a paper, or update it.

    The draft is written beside PAPER, where check finds it, and never over an existing spec. It assumes
    nothing: it names the claims, and offers in comments the sentences that were not understood. An update
    follows renamed symbols and labels, and keeps the comments.

    \b
    Examples:
      boundcheck init note.tex             writes note.toml
      boundcheck init note.tex --update    after a symbol or a label is renamed
    """
    from verify.spec.drafting.draft import write_draft
    from verify.spec.drafting.update import update_spec

    if spec is not None and not update:
        raise click.UsageError("--spec names the spec to update, so it needs --update")
    if update:
        path, renamed = update_spec(paper, spec, allow_outside=allow_outside)
        changes = ", ".join(f"{old} is now {new}" for old, new in renamed.items())
        message = f"Updated {path}: {changes}." if renamed else f"{path} is up to date."
    else:
        path, renamed = write_draft(paper, allow_outside=allow_outside), {}
        words = ["boundcheck", "check", str(paper), *(["--allow-outside"] if allow_outside else [])]
        message = f"Wrote {path}. Add what the paper leaves unsaid, then run: {shlex.join(words)}"
    if output_format == "json":
        print_json({"paper": paper, "spec": path, "renamed": renamed})
    else:
        click.echo(message)
