"""What the commands share: options, exact numbers, output and progress.

A command returns its exit status (None means 0) and raises `InputError` for input that it cannot use.
"""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import click

from verify.errors import InputError, Place

Function = TypeVar("Function", bound=Callable[..., Any])
#: Takes the share of the work that is done, from 0 to 1, and a few words on what is happening now.
Progress: TypeAlias = Callable[[float, str], None]

PATH = click.Path(path_type=Path, readable=False)


class ExactNumber(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """`0.25`, `1/4` or `1e-3`, as a `Fraction`."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Fraction:
        from adversaries.rationals import exact

        try:
            return exact(value, "it")
        except InputError as error:
            self.fail(error.cause, param, ctx)


class Count(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A whole number of at least `least`, which may be written `1e6`."""

    name = "integer"

    def __init__(self, least: int) -> None:
        self.least = least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number = ExactNumber().convert(value, param, ctx)
        if number.denominator != 1 or number < self.least:
            self.fail(f"{value!r} is not a whole number of at least {self.least}.", param, ctx)
        return int(number)


NUMBER = ExactNumber()
COUNT = Count(1)
SEED = Count(0)
allow_outside_option = click.option(
    "--allow-outside", is_flag=True, help="Let \\input read outside the paper's folder."
)


def format_option(*further: str) -> Callable[[Function], Function]:
    """`--format text|json`, with any further formats, passed as `output_format`."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(["text", "json", *further]),
        default="text",
        show_default=True,
        help="JSON goes alone to standard output.",
    )


def paper_options(function: Function) -> Function:
    """The optional PAPER argument with `--spec` and `--allow-outside`."""
    for decorate in (
        allow_outside_option,
        click.option(
            "--spec", type=PATH, metavar="FILE", help="The spec. Default: beside the paper, or bundled."
        ),
        click.argument("paper", type=PATH, required=False),
    ):
        function = decorate(function)
    return function


def names(lists: tuple[str, ...]) -> tuple[str, ...]:
    """The names in a repeatable option such as `--vectors a,b`. A comma inside brackets separates nothing."""
    separator = re.compile(r",(?![^{(]*[})])")
    return tuple(name.strip() for text in lists for name in separator.split(text) if name.strip())


def plain(value: Any) -> Any:
    """The value in JSON's types. Fractions become numbers; what is not finite becomes null."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Path):
        return str(value)
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def print_json(data: Any) -> None:
    click.echo(json.dumps(plain(data), indent=2, allow_nan=False))


def error_text(error: InputError) -> str:
    return f"{error.place or 'boundcheck'}: error: {error.cause}"


def error_json(error: InputError) -> dict[str, Any]:
    place = error.place or Place("")
    where = {"file": place.file, "line": place.line, "column": place.column}
    return {"error": error.cause} | {key: value or None for key, value in where.items()}


def warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)


@contextmanager
def progress(title: str) -> Iterator[Progress]:
    """Progress on standard error: a bar on a terminal, and elsewhere a line for each tenth of the work."""
    if not sys.stderr.isatty():
        yield _progress_lines(title)
        return
    from rich.console import Console
    from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bar

    note = TextColumn("{task.fields[note]}", markup=False)
    columns = TextColumn(title, markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), note
    with Bar(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=1, note="")
        yield lambda done, doing: bar.update(task, completed=done, note=doing)


def _progress_lines(title: str) -> Progress:
    shown = -1

    def update(done: float, doing: str) -> None:
        nonlocal shown
        if (tenths := int(min(done, 1) * 10)) > shown:
            shown = tenths
            click.echo(f"{title}: {min(done, 1):4.0%}  {doing}".rstrip(), err=True)

    return update
