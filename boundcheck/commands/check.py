"""`boundcheck check`: verify every statement and step of a paper."""

from __future__ import annotations

import json
import threading
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boundcheck.commands.common import PATH, format_option, paper_options
from boundcheck.output.messages import Message, messages, plural
from boundcheck.output.printing import error_json, error_text, print_json
from boundcheck.output.replays import save_counterexamples
from boundcheck.output.summary import conclusion, result_json, summary_lines
from verify.errors import InputError

if TYPE_CHECKING:
    from verify.results import CheckResult

#: A long paper gets this many messages, and its summary by claim.
SHOWN = 12


@dataclass(frozen=True)
class _View:
    """How much of a result is shown as text."""

    explain: bool
    assumed: bool
    everything: bool

    def show(self, result: CheckResult, replays: Mapping[int, str]) -> None:
        found = messages(result, replays, explain=self.explain)
        shown = found if self.everything or self.explain else found[:SHOWN]
        for message in shown:
            click.echo(message.text() + "\n")
        if len(shown) < len(found):
            click.echo(
                f"{plural(len(found) - len(shown), 'more message')}, less likely slips; --all shows them.\n"
            )
        click.echo("\n".join(summary_lines(result, list_assumed=self.assumed)))


@click.command()
@paper_options
@click.option("--watch", is_flag=True, help="Check again on every save, and show what changed.")
@click.option("--explain", is_flag=True, help="Also show the facts and rules behind each proved step.")
@click.option(
    "--assumed", is_flag=True, help="List what is taken as given, and how each claim is understood."
)
@click.option("--all", "everything", is_flag=True, help=f"Show every message, not just the first {SHOWN}.")
@click.option("--certificates", type=PATH, metavar="DIR", help="Write each arithmetic obligation as SMT-LIB.")
@click.option("--proofs", type=PATH, metavar="FILE", help="Save the proofs, for `boundcheck recheck`.")
@click.option("--cite", multiple=True, metavar="LABEL", help="Take this claim as true. May be repeated.")
@format_option("github")
def command(
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    watch: bool,
    explain: bool,
    assumed: bool,
    everything: bool,
    certificates: Path | None,
    proofs: Path | None,
    cite: tuple[str, ...],
    output_format: str,
) -> int:
    """Verify every statement and step of a paper.

    Without PAPER, the bundled paper is checked. The exit status is 0 only if there are steps and all of
    them are proved.

    \b
    Examples:
      boundcheck check main.tex
      boundcheck check main.tex --watch
      boundcheck check main.tex --format github    annotations for a pull request
      boundcheck check --explain --assumed         why each step holds, and what is taken as given
    """
    from adversaries.guarantees.application import Allocation
    from verify.check import checker
    from verify.check.memory import Memory

    check = partial(
        checker.check,
        paper,
        spec,
        application=Allocation(),
        allow_outside=allow_outside,
        cite=cite,
        certificates=certificates,
        proofs=proofs,
    )
    view = _View(explain, assumed, everything)
    if watch:
        from boundcheck.output.watch import watch as outcomes

        if output_format == "github":
            raise click.UsageError("--watch goes with --format text or json.")
        if paper and not paper.is_file():
            check()  # Says what is wrong with the path, which no save would mend.
        _follow(outcomes(partial(check, memory=Memory()), paper, spec), output_format, allow_outside, view)
        return 0
    result = check(fork=threading.active_count() == 1)
    replays = save_counterexamples(result, allow_outside=allow_outside)
    if output_format == "json":
        print_json(result_json(result, replays))
    elif output_format == "github":
        for message in messages(result, replays):
            click.echo(message.annotation())
        click.echo(conclusion(result))
    else:
        view.show(result, replays)
    return int(not result.holds)


def _follow(
    outcomes: Iterable[tuple[CheckResult | InputError, float]],
    output_format: str,
    allow_outside: bool,
    view: _View,
) -> None:
    """Shows the first outcome in full and later ones as changes; as JSON, each on a line of its own."""
    from boundcheck.output.watch import changes

    shown: list[Message] | None = None
    click.echo("Watching for changes; Ctrl-C ends it.", err=True)
    for outcome, seconds in outcomes:
        if isinstance(outcome, InputError):
            click.echo(json.dumps(error_json(outcome)) if output_format == "json" else error_text(outcome))
            continue
        replays = save_counterexamples(outcome, allow_outside=allow_outside)
        found = messages(outcome, replays)
        if output_format == "json":
            click.echo(json.dumps(result_json(outcome, replays) | {"seconds": round(seconds, 3)}))
        elif shown is None:
            view.show(outcome, replays)
        else:
            click.echo(
                "\n".join(["", *changes(shown, found), f"[{time.strftime('%X')}] {conclusion(outcome)}"])
            )
        shown = found
