"""`boundcheck run`: plays one file, and compares the outcome with hindsight and with the bounds."""

from __future__ import annotations

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import click

from boundcheck.commands.common import NUMBER, PATH, format_option
from boundcheck.output.printing import print_json, warn
from verify.errors import InputError, Place

if TYPE_CHECKING:
    from adversaries.model.instance import Instance
    from adversaries.model.instance_files import Tuning


@click.command()
@click.argument("file", type=PATH)
@click.option("--rho", type=NUMBER, help="The budget a round. A trace needs it.")
@click.option("--beta", type=NUMBER, help="The least that a void action replenishes. A trace needs it.")
@click.option("--eta", type=NUMBER, help="The learning rate. Default: the file's, else the paper's.")
@click.option("--unknown-beta", is_flag=True, help="Use the paper's learning rate for unknown beta.")
@click.option("--variant", metavar="NAME", help="paper, no-guard, late-guard, no-freeze or no-projection.")
@click.option("--exact", is_flag=True, help="Use exact arithmetic at long horizons too.")
@click.option("--baseline", is_flag=True, help="Also run Balseiro, Lu and Mirrokni's dual descent.")
@click.option("--slack", is_flag=True, help="Show which lines of the proofs give away most on this run.")
@click.option("--opt-seconds", type=NUMBER, help="Time for the offline solvers. Less only widens OPT.")
@click.option("--paper", type=PATH, metavar="PAPER.tex", help="Where to read the bounds. Default: bundled.")
@click.option("--spec", type=PATH, metavar="FILE", help="The paper's spec.")
@click.option("--allow-outside", is_flag=True, help="Let \\input read outside the paper's folder.")
@format_option()
def command(
    file: Path,
    rho: Fraction | None,
    beta: Fraction | None,
    eta: Fraction | None,
    unknown_beta: bool,
    variant: str | None,
    exact: bool,
    baseline: bool,
    slack: bool,
    opt_seconds: Fraction | None,
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    output_format: str,
) -> int:
    """Run the algorithm on an instance or a trace, beside its optima and bounds.

    FILE is an instance (.json) or a trace (.csv). The exit status is 1 if the run breaks a guarantee.

    \b
    Examples:
      boundcheck run witness.json --exact --slack
      boundcheck run requests.csv --rho 1/4 --beta 0.1 --baseline
    """
    from dataclasses import replace
    from functools import cache

    from adversaries import offline
    from adversaries.guarantees import assessment
    from adversaries.guarantees.bounds import Bounds
    from adversaries.model.instance import Variant
    from boundcheck.output import running
    from verify.check import checker

    if unknown_beta and eta is not None:
        raise click.UsageError("--eta and --unknown-beta both set the learning rate; give one.")
    if opt_seconds is not None and not 0 <= opt_seconds < 10**9:
        raise click.UsageError("--opt-seconds must lie between 0 and 1e9.")
    # The paper is read only once the file has been, so that a bad file is refused at once.
    read = cache(lambda: (checker.check if slack else checker.read)(paper, spec, allow_outside=allow_outside))
    bounds = cache(lambda: Bounds.of(read()))

    def tuning(instance: Instance) -> Fraction:
        return bounds().rate(replace(assessment.setting_of(instance), eta=None), known_beta=not unknown_beta)

    instance = _load(file, rho, beta, eta, tuning)
    if unknown_beta:
        instance = instance.with_eta(tuning(instance))
    if variant is not None:
        instance = replace(instance, variant=Variant.named(variant))
    seconds = offline.DEFAULT_SECONDS if opt_seconds is None else float(opt_seconds)
    found = assessment.assess(instance, bounds(), exactly=exact, baseline=baseline, seconds=seconds)
    for message in running.warnings(found, bounds()):
        warn(message)
    data, lines = running.to_json(found), running.to_lines(found)
    if slack:
        from adversaries.guarantees.slack import describe, measure

        measured = measure(read(), instance)
        data["slack"] = measured.to_dict()
        lines += ["", *describe(read(), measured)]
    if output_format == "json":
        print_json(data)
    else:
        click.echo("\n".join(lines))
    return int(found.broken)


def _load(
    file: Path, rho: Fraction | None, beta: Fraction | None, eta: Fraction | None, tuning: Tuning
) -> Instance:
    from adversaries.model import instance_files, traces
    from verify.files import read_text

    text = read_text(file)  # Once, since the file may be a pipe.
    suffix = file.suffix.lower()
    if suffix == ".json" or (suffix != ".csv" and text.lstrip().startswith("{")):
        return instance_files.parse(text, file, rho=rho, beta=beta, eta=eta, tuning=tuning)
    if rho is None or beta is None:
        raise InputError("a trace holds no parameters: give --rho and --beta", Place(str(file)))
    return traces.parse(text, file, rho=rho, beta=beta, eta=eta, tuning=tuning)
