"""The `boundcheck` command: finds the subcommand, and turns whatever ends it into an exit status."""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import pairwise, takewhile
from typing import NoReturn

import click

from boundcheck.output.printing import error_json, error_text, failure_text, print_json
from verify.errors import InputError, Place
from verify.limits import long_numbers

COMMANDS = ("report", "check", "recheck", "tune", "prove", "init", "attack", "run", "replay", "sweep")
UNUSABLE = 2
#: The environment variable that asks for the traceback of an internal failure.
TRACEBACK = "BOUNDCHECK_TRACEBACK"
#: What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED, PIPE_CLOSED = 130, 141


class LazyGroup(click.Group):
    """Imports only the command that was asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"boundcheck.commands.{cmd_name}").command
        command.name = cmd_name
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] in COMMANDS or args[0].startswith("-") or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        from difflib import get_close_matches

        close = [f"check {args[0]}"] if args[0].endswith(".tex") else get_close_matches(args[0], COMMANDS, 1)
        hint = "".join(f" Did you mean {name!r}?" for name in close)
        raise click.UsageError(f"No such command {args[0]!r}.{hint}", ctx)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # click would exit with 1, which here means that a proof fails.
            _leave_closed_pipe()
        except EOFError as error:
            # click would take this for the user's Ctrl-D, but no command prompts.
            raise RuntimeError(f"a file or a pipe ended early: {error}") from error


@click.group(
    cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="boundcheck")
def cli() -> None:
    """Check the proofs in a LaTeX paper, rederive its constants, and attack its guarantees.

    \b
    Examples:
      boundcheck report                    check and attack the bundled paper; write a report
      boundcheck check main.tex --watch    check your own paper on every save
      boundcheck prove '2ab \\le a^2 + b^2'
      boundcheck attack dual-norm --horizon 400 --resources 2 --rho 1/4 --beta 1/4

    The exit status is 0 on success, 1 for an unproved step or a broken guarantee, and 2 if there is no
    verdict: the input or the options are unusable, or boundcheck itself failed.
    """


def run(arguments: Sequence[str]) -> int:
    """Runs one command line and returns its exit status."""
    try:
        with long_numbers():
            status = cli.main(list(arguments), prog_name="boundcheck", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        _refuse_in_json(InputError(error.format_message()), arguments)
        return UNUSABLE
    except InputError as error:
        return _refuse(error, arguments)
    except OSError as error:
        place = Place(str(error.filename)) if error.filename else None
        return _refuse(InputError(error.strerror or str(error), place), arguments)
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        return INTERRUPTED
    except SystemExit as ending:
        # Only click's help and a closed pipe end a command this way. A library's exit is no verdict.
        return int(ending.code or 0) if ending.code in (None, 0, PIPE_CLOSED) else _fail(ending, arguments)
    except Exception as error:
        return _fail(error, arguments)
    return status if isinstance(status, int) else 0


def main() -> NoReturn:
    # No matrix here is large, and the idle threads of the linear algebra library would spin on other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # Modules and terms stay alive, so the usual 700 would search them in vain.
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A paper's text must not crash a terminal that lacks one of its characters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        _leave_closed_pipe()
    except OSError as error:
        click.echo(error_text(InputError(f"the output cannot be written: {error.strerror}")), err=True)
        _discard_output()
        status = UNUSABLE
    gc.freeze()  # Searching every term for garbage on the way out would take a fifth of a check's time.
    sys.exit(status)


def _refuse(error: InputError, arguments: Sequence[str]) -> int:
    click.echo(error_text(error), err=True)
    _refuse_in_json(error, arguments)
    return UNUSABLE


def _fail(error: BaseException, arguments: Sequence[str]) -> int:
    """Reports a fault of boundcheck or of its installation, which says nothing about the user's paper."""
    if os.environ.get(TRACEBACK):
        import traceback

        traceback.print_exception(error)
    if isinstance(error, MemoryError):
        failure = InputError("the memory ran out, so there is no verdict")
    else:
        mend = "reinstall boundcheck" if isinstance(error, ImportError) else "please report it"
        failure = InputError(
            f"internal failure, so there is no verdict: {failure_text(error)}; "
            f"{mend} ({TRACEBACK}=1 shows where it arose)"
        )
    click.echo(error_text(failure), err=True)
    _refuse_in_json(failure, arguments, internal=True)
    return UNUSABLE


def _refuse_in_json(error: InputError, arguments: Sequence[str], **further: object) -> None:
    """The words are searched, not parsed, since the fault may be that they cannot be parsed."""
    options = list(takewhile(lambda word: word != "--", arguments))
    if "--format=json" in options or ("--format", "json") in pairwise(options):
        print_json(error_json(error) | further)


def _discard_output() -> None:
    """Python flushes standard output once more as it ends, so that must lead somewhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _leave_closed_pipe() -> NoReturn:
    _discard_output()
    sys.exit(PIPE_CLOSED)
