"""What the commands share: options and exact numbers.

A command returns its exit status (None means 0) and raises `InputError` for input that it cannot use.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import click

from verify.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


class ExactNumber(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """`0.25`, `1/4` or `1e-3`, as a `Fraction`."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Fraction:
        from adversaries.model.rationals import exact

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


class ExactNumbers(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """Numbers between commas."""

    name = "numbers"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[Fraction]:
        return [ExactNumber().convert(part, param, ctx) for part in value.split(",")]


NUMBER = ExactNumber()
NUMBERS = ExactNumbers()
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
