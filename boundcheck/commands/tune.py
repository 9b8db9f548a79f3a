"""`boundcheck tune`: minimise a proof's bound over its learning rate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from boundcheck.commands.common import format_option, names, paper_options
from boundcheck.output.printing import print_json
from verify.errors import InputError, Place

if TYPE_CHECKING:
    from verify.results import CheckResult
    from verify.tuning.results import Minimum, Rate, Tuning


@click.command()
@paper_options
@click.option("--bound", metavar="TEX", help="A bound to minimise, in place of a paper's.")
@click.option("--over", metavar="TEX", help="The positive symbol to minimise it over.")
@click.option("--assume", multiple=True, metavar="TEX", help="A hypothesis for --bound. May be repeated.")
@click.option("--vectors", multiple=True, metavar="a,b", help="Symbols of --bound that are vectors.")
@click.option("--integers", multiple=True, metavar="n,k", help="Symbols of --bound that are integers.")
@format_option()
def command(
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    bound: str | None,
    over: str | None,
    assume: tuple[str, ...],
    vectors: tuple[str, ...],
    integers: tuple[str, ...],
    output_format: str,
) -> int:
    """Minimise a proof's bound over its learning rate.

    For a paper, the bound that each theorem's proof reaches is minimised, and the stated rates and bounds
    are set beside the result. The exit status is 1 if a minimum is not proved, or if a proof does not give
    what its statement says.

    \b
    Examples:
      boundcheck tune
      boundcheck tune paper.tex
      boundcheck tune --bound '\\frac{D^2}{2\\eta} + \\frac{\\eta G^2 T}{2}' --over '\\eta'
      boundcheck tune --bound '\\frac{\\ln K}{\\eta} + \\eta T' --over '\\eta' --assume 'K \\ge 2'
    """
    if bound is None and over is None and not (assume or vectors or integers):
        return _tune_paper(paper, spec, allow_outside, output_format)
    if bound is None or over is None:
        raise click.UsageError("to tune one formula, give both --bound and --over.")
    if paper or spec:
        raise click.UsageError("give a paper or --bound, not both.")
    from verify.check.bound import tune_bound

    minimum = tune_bound(bound, over, assume, vectors=names(vectors), integers=names(integers))
    if output_format == "json":
        print_json(_minimum_json(minimum))
    else:
        assuming = [f"Assuming {', '.join([*assume, *minimum.defaults])}"]
        _echo([*assuming, *_derivation(minimum), *_paste([minimum.latex] if minimum.proved else [])])
    return 0 if minimum.proved else 1


def _tune_paper(paper: Path | None, spec: Path | None, allow_outside: bool, output_format: str) -> int:
    from boundcheck import api
    from verify.tuning.paper import tune_paper

    result = api.check(paper, spec=spec, allow_outside=allow_outside)
    tunings = tune_paper(result)
    if not tunings:
        raise InputError(
            "nothing to tune: no statement sets a symbol to a value while its proof bounds the same quantity "
            "in terms of that symbol; give the formula with --bound and --over",
            Place(str(result.document.path)),
        )
    holds = all(tuning.holds for tuning in tunings)
    if output_format == "json":
        print_json({"holds": holds, "theorems": [_tuning_json(tuning) for tuning in tunings]})
    else:
        for tuning in tunings:
            _echo([*_theorem(result, tuning), ""])
        verdict = "Every stated bound follows." if holds else "Not every stated bound follows."
        click.secho(verdict, fg="green" if holds else "red", bold=True)
    return 0 if holds else 1


def _echo(lines: list[str]) -> None:
    """A paper's text must not bring control characters to the terminal."""
    for line in lines:
        click.echo("".join(char if char.isprintable() else " " for char in line))


def _derivation(minimum: Minimum) -> Iterator[str]:
    yield f"Minimise over {minimum.variable}"
    yield f"      {minimum.bound}"
    for number, line in enumerate(minimum.derivation, 1):
        yield f"  {number}. {line.says.replace('$', '')}"
        if line.tex:
            yield f"      {line.tex}"
    if not minimum.proved:
        yield f"unproved: {minimum.reason.replace('$', '')}"


def _paste(sentences: list[str]) -> Iterator[str]:
    if any(sentences):
        yield from ("", "LaTeX to paste")
        yield from (f"    {line}" for sentence in sentences for line in sentence.splitlines())


def _theorem(result: CheckResult, tuning: Tuning) -> Iterator[str]:
    yield f"{tuning.place}: {tuning.name} ({tuning.claim})"
    if tuning.conditions:
        yield f"The proof reaches its bound for {', '.join(tuning.conditions)}; `check` covers the rest."
    for index in tuning.failing:
        step = result.steps[index]
        yield f"{step.place}: error: the bound rests on this step, which is {step.verdict}"
    if tuning.carried:
        lemma, tuning = tuning.carried
        yield f"The bound's constants differ from those of {lemma}. With the constants of {lemma}:"
    yield from _derivation(tuning.minimum)
    for rate in tuning.rates:
        yield ""
        yield from _rate(tuning.minimum.variable, rate)
    yield from _paste([rate.latex for rate in tuning.rates])


def _rate(variable: str, rate: Rate) -> Iterator[str]:
    setting = f", {rate.setting}" if rate.setting else ""
    best = f"the minimiser at {rate.unknown} = 0" if rate.unknown else "the minimiser"
    yield f"{rate.place}: {'note' if rate.delivered else 'error'}: the statement{setting}"
    standing = f", which is {'' if rate.is_best else 'not '}{best}" if rate.best_rate else ""
    yield f"    stated rate   {variable} = {rate.rate}{standing}"
    yield f"    proof gives   {rate.gives}"
    found = "the same" if rate.exact else "true, with room to spare" if rate.delivered else "does not follow"
    yield f"    stated bound  {rate.stated} ({found})"
    if rate.best_rate and not rate.is_best:
        yield f"    best rate     {variable} = {rate.best_rate}"
        yield f"    which gives   {rate.best_bound}"


def _minimum_json(minimum: Minimum) -> dict[str, Any]:
    return {"verdict": "proved" if minimum.proved else "unproved", **asdict(minimum), "latex": minimum.latex}


def _tuning_json(tuning: Tuning) -> dict[str, Any]:
    carried = tuning.carried and {"from": tuning.carried[0], **_tuning_json(tuning.carried[1])}
    rates = [asdict(rate) for rate in tuning.rates]
    return asdict(tuning) | {
        "holds": tuning.holds,
        "minimum": _minimum_json(tuning.minimum),
        "rates": rates,
        "carried": carried,
    }
