"""`boundcheck run`: plays one file, and compares the outcome with hindsight and with the bounds."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boundcheck.commands.common import NUMBER, NUMBERS, PATH, allow_outside_option, format_option
from boundcheck.output.printing import print_json, warn
from boundcheck.output.progress import progress
from verify.errors import InputError, Place

if TYPE_CHECKING:
    from adversaries.guarantees.assessment import Assessment
    from adversaries.guarantees.bounds import Bounds
    from adversaries.model.instance import Instance
    from adversaries.model.traces import Supply, Trace
    from adversaries.programs.algorithm import Algorithm

#: The share of the progress bar that reading the file takes.
_READING = 0.3


@click.command()
@click.argument("file", type=PATH)
@click.option("--rho", type=NUMBER, help="The budget a round. A trace needs it, or --budgets.")
@click.option(
    "--budgets", type=NUMBERS, metavar="B1,B2,...", help="Each resource's total, in the trace's own units."
)
@click.option("--rescale", is_flag=True, help="The trace, --rho and --beta are in the trace's own units.")
@click.option("--beta", type=NUMBER, help="The least that a void action replenishes. --rho alone needs it.")
@click.option("--eta", type=NUMBER, help="The learning rate. Default: the file's, else the paper's.")
@click.option("--unknown-beta", is_flag=True, help="Use the paper's learning rate for unknown beta.")
@click.option("--variant", metavar="NAME", help="paper, no-guard, late-guard, no-freeze or no-projection.")
@click.option("--exact", is_flag=True, help="Use exact arithmetic at long horizons too.")
@click.option("--baseline", is_flag=True, help="Also run Balseiro, Lu and Mirrokni's dual descent.")
@click.option("--slack", is_flag=True, help="Show which lines of the proofs give away most on this run.")
@click.option("--plot", type=PATH, metavar="FILE", help="Draw budgets, duals and reward: .svg, .png or .pdf.")
@click.option("--opt-seconds", type=NUMBER, help="Time for the offline solvers. Less only widens OPT.")
@click.option("--paper", type=PATH, metavar="PAPER.tex", help="Play its pseudocode, and read its bounds.")
@click.option("--spec", type=PATH, metavar="FILE", help="The paper's spec.")
@allow_outside_option
@format_option()
def command(
    file: Path,
    rho: Fraction | None,
    budgets: list[Fraction] | None,
    rescale: bool,
    beta: Fraction | None,
    eta: Fraction | None,
    unknown_beta: bool,
    variant: str | None,
    exact: bool,
    baseline: bool,
    slack: bool,
    plot: Path | None,
    opt_seconds: Fraction | None,
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    output_format: str,
) -> int:
    """Run the algorithm on an instance or a trace, beside its optima and bounds.

    FILE is an instance (.json) or a trace (.csv). A trace in its own units is mapped into the paper's model
    exactly, and the results are mapped back. The exit status is 1 if the run breaks a guarantee.

    \b
    Examples:
      boundcheck run witness.json --exact --slack
      boundcheck run requests.csv --rho 1/4 --beta 0.1 --baseline
      boundcheck run campaigns.csv --budgets 5000,1200,800 --plot run.svg
    """
    from functools import cache

    from adversaries import offline
    from adversaries.guarantees.assessment import Options, assess, setting_of
    from adversaries.guarantees.bounds import Bounds
    from adversaries.model.instance import Instance, check_parameters
    from adversaries.model.traces import Supply
    from boundcheck import api
    from boundcheck.output import running
    from verify.check import checker

    _check_options(rho, budgets, eta, unknown_beta, opt_seconds)
    save_plot = _plotter(plot, [file, paper, spec]) if plot else None
    # The paper is read only once the file has been, so that a bad file is refused at once.
    read = cache(
        lambda: (api.check if slack else checker.read)(paper, spec=spec, allow_outside=allow_outside)
    )
    bounds = cache(lambda: Bounds.of(read()))

    def tuning(source: Instance | Trace) -> Fraction:
        return bounds().rate(setting_of(source), known_beta=not unknown_beta)

    supply = Supply(rho, budgets, beta, own_units=rescale or budgets is not None)
    seconds = offline.DEFAULT_SECONDS if opt_seconds is None else float(opt_seconds)
    options = Options(exactly=exact, baseline=baseline, history=plot is not None, seconds=seconds)
    with progress("run", quiet_seconds=2) as update:
        source = _load(file, supply, eta, tuning, lambda done: update(_READING * done, "reading"))
        if eta is None:
            eta = source.eta if isinstance(source, Instance) and not unknown_beta else tuning(source)
        check_parameters(rho=source.rho, eta=eta)
        algorithm = _algorithm(source, variant, bounds() if paper or spec else None)
        if unknown_beta and algorithm.knows_beta:
            raise InputError("the algorithm reads beta, so it cannot be run with beta unknown")
        found = assess(
            source,
            algorithm,
            eta,
            bounds(),
            options,
            lambda x, doing: update(_READING + (1 - _READING) * x, doing),
        )
    for message in running.warnings(found, bounds()):
        warn(message)
    data, lines = running.to_json(found), running.to_lines(found)
    if slack:
        from adversaries.guarantees.slack import describe, measure

        instance = source.with_eta(eta) if isinstance(source, Instance) else source.instance(eta)
        measured = measure(read(), instance.with_algorithm(algorithm))
        data["slack"] = measured.to_dict()
        lines += [
            "",
            *(["The slack is in the model's units."] if found.units else []),
            *describe(read(), measured),
        ]
    if save_plot:
        save_plot(found)
        data["plot"] = plot
        lines += ["", f"Wrote {plot}"]
    if output_format == "json":
        print_json(data)
    else:
        click.echo("\n".join(lines))
    return int(found.broken)


def _check_options(
    rho: Fraction | None,
    budgets: list[Fraction] | None,
    eta: Fraction | None,
    unknown_beta: bool,
    opt_seconds: Fraction | None,
) -> None:
    if rho is not None and budgets is not None:
        raise click.UsageError("--rho and --budgets both set the budgets; give one.")
    if unknown_beta and eta is not None:
        raise click.UsageError("--eta and --unknown-beta both set the learning rate; give one.")
    if opt_seconds is not None and not 0 <= opt_seconds < 10**9:
        raise click.UsageError("--opt-seconds must lie between 0 and 1e9.")


def _plotter(path: Path, inputs: list[Path | None]) -> Callable[[Assessment], None]:
    """Refuses a bad target now, and draws later."""
    from boundcheck.output.run_plot import draw, plot_format
    from verify.outputs import OutputFile

    file_format, output = plot_format(path), OutputFile(path, inputs=inputs)
    return lambda found: output.write(draw(found, file_format))


def _load(
    file: Path,
    supply: Supply,
    eta: Fraction | None,
    tuning: Callable[[Instance], Fraction],
    update: Callable[[float], None],
) -> Instance | Trace:
    import re

    from adversaries.model import instance_files, traces
    from verify.files import read_text

    text = read_text(file)  # Once, since the file may be a pipe.
    suffix = file.suffix.lower()
    if suffix == ".csv" or (suffix != ".json" and not re.match(r"\s*\{", text)):
        return traces.parse(text, file, supply, update)
    if supply.own_units:
        raise InputError(
            "an instance is in the model's units; --budgets and --rescale are for traces", Place(str(file))
        )
    return instance_files.parse(text, file, rho=supply.rho, beta=supply.beta, eta=eta, tuning=tuning)


def _algorithm(source: Instance | Trace, variant: str | None, given_paper: Bounds | None) -> Algorithm:
    """The option's algorithm, or else the file's. A given paper's replaces any but a broken variant."""
    from adversaries.model.instance import Instance, Variant

    own = source.algorithm if isinstance(source, Instance) else Variant.PAPER.algorithm
    own = own if variant is None else Variant.named(variant).algorithm
    return (
        given_paper.algorithm if given_paper and Variant.of(own) in (Variant.PAPER, Variant.CUSTOM) else own
    )
