"""`boundcheck attack`: hunt for the worst input for one guarantee."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from adversaries.model.instance import VARIANTS
from adversaries.search.outcome import ENGINES
from adversaries.search.problem import Goal
from boundcheck.commands.common import COUNT, NUMBER, PATH, SEED, format_option
from boundcheck.output.printing import print_json
from boundcheck.output.progress import progress
from verify.outputs import OutputFile, free_name

if TYPE_CHECKING:
    from adversaries.programs.algorithm import Algorithm
    from adversaries.search.attack import AttackResult
    from adversaries.search.stochastic.estimate import Interval

QUANTITIES = {
    Goal.DUAL_NORM: "largest dual norm",
    Goal.ALPHA_REGRET: "alpha-regret",
    Goal.REGRET: "regret",
    Goal.BUDGET: "overdraft",
}


@click.command()
@click.argument("guarantee", type=click.Choice([goal.value for goal in Goal]))
@click.option("--horizon", type=COUNT, required=True, metavar="T", help="The number of rounds.")
@click.option("--resources", type=COUNT, required=True, metavar="M", help="The number of resources.")
@click.option("--rho", type=NUMBER, required=True, help="The budget of a round, strictly between 0 and 1.")
@click.option("--beta", type=NUMBER, help="What the void action replenishes, from 0 to 1.")
@click.option(
    "--margins",
    metavar="B1,B2,...",
    help="In place of --beta, if each resource has a restoring action.",
)
@click.option("--unknown-beta", is_flag=True, help="Use the learning rate and the bound for unknown beta.")
@click.option("--eta", type=NUMBER, help="The learning rate. Default: the paper's.")
@click.option(
    "--variant",
    type=click.Choice([variant.value for variant in VARIANTS]),
    default="paper",
    help="A deliberately broken algorithm to attack in place of the paper's.",
)
@click.option(
    "--mutant", type=COUNT, metavar="N", help="Attack this mutant of the algorithm, as a report numbers them."
)
@click.option("--seconds", type=NUMBER, help="How long to search. Default: 10.")
@click.option(
    "--evaluations", type=COUNT, help="An allowance in evaluations, with which the seed fixes the result."
)
@click.option("--seed", type=SEED, default=0, show_default=True, help="Seeds every random choice.")
@click.option(
    "--engine", "engines", type=click.Choice(ENGINES), multiple=True, help="Use only this; may repeat."
)
@click.option("--jobs", type=COUNT, metavar="N", help="Processes to search with. Default: one a core.")
@click.option(
    "--paper",
    type=PATH,
    metavar="FILE",
    help="The paper to attack. Default: bundled.",
)
@click.option("--spec", type=PATH, metavar="FILE", help="Its spec. Default: beside the paper, or bundled.")
@click.option("--allow-outside", is_flag=True, help="Let \\input read outside the paper's folder.")
@click.option(
    "--out", type=PATH, metavar="FILE", help="Where to write the witness. Default: witness-GUARANTEE.json."
)
@format_option()
def command(
    guarantee: str,
    seconds: Fraction | None,
    engines: tuple[str, ...],
    margins: str | None,
    jobs: int | None,
    mutant: int | None,
    paper: Path | None,
    spec: Path | None,
    allow_outside: bool,
    out: Path | None,
    output_format: str,
    **parameters: Any,
) -> int:
    """Hunt for the worst input for a guarantee, and write it as an instance.

    The algorithm, the bound and the learning rate are read from the paper. The exit status is 1 if the
    witness breaks the bound under its hypotheses.

    \b
    Examples:
      boundcheck attack alpha-regret --horizon 40000 --resources 4 --rho 1/4 --beta 1/4
      boundcheck attack regret --horizon 1e4 --resources 1 --rho 1/2 --beta 0 --seconds 30
      boundcheck attack budget --horizon 100 --resources 1 --rho 1/2 --beta 0 --variant no-guard
      boundcheck attack dual-norm --horizon 1e4 --resources 4 --rho 1/4 --beta 0 --paper main.tex
    """
    from adversaries.cores import available_cores
    from adversaries.guarantees.bounds import read_bounds
    from adversaries.model import instance_files
    from adversaries.search.attack import attack

    if parameters["beta"] is None and not margins:
        raise click.UsageError("Missing option '--beta'.")
    if mutant and parameters["variant"] != "paper":
        raise click.UsageError("--variant and --mutant both replace the algorithm; give one.")
    out = out or free_name(Path(f"witness-{guarantee}.json"))
    output = OutputFile(out, inputs=[paper, spec], recognise=instance_files.is_witness)
    bounds = read_bounds(paper, spec, allow_outside=allow_outside)
    with progress(f"attack {guarantee}") as update:
        result = attack(
            guarantee,
            seconds=None if seconds is None else float(min(seconds, Fraction(10**9))),
            engines=engines or None,
            margins=margins.split(",") if margins else (),
            jobs=jobs or available_cores(),
            algorithm=_mutant(bounds.algorithm, mutant) if mutant else None,
            bounds=bounds,
            progress=update,
            **parameters,
        )
    output.write(instance_files.dumps(result.witness))
    if output_format == "json":
        print_json(result.to_dict() | {"witness": out})
    else:
        click.echo("\n".join(_lines(result, out)))
    return int(result.broken)


def _mutant(algorithm: Algorithm, number: int) -> Algorithm:
    from adversaries.programs.mutants import mutants

    if number > len(every := mutants(algorithm)):
        raise click.UsageError(f"--mutant: the algorithm has {len(every)} mutants.")
    return every[number - 1].algorithm


def _lines(result: AttackResult, out: Path) -> Iterator[str]:
    facts = result.to_dict()
    verdict = (
        "BROKEN" if result.broken else "exceeded, outside its hypotheses" if result.exceeded else "not broken"
    )
    yield f"{result.guarantee}: {verdict}"
    yield "  " + ", ".join(f"{name} = {facts[name]}" for name in ("T", "m", "rho", "beta", "eta"))
    share = "" if result.share is None else f" ({result.share:.1%} of the bound)"
    yield f"  {QUANTITIES[Goal(result.guarantee)]}: {facts['value']:.6g}{share}"
    yield f"  bound: {result.bound:.6g}, from {result.claim}"
    if (estimate := result.estimate) and estimate.samples > 1:
        yield f"  {estimate.confidence:.0%} intervals from {estimate.samples:,} fresh samples:"
        yield f"    against E[OPT]:          {_span(estimate.regret)}"
        yield f"    against the fluid bound: {_span(estimate.fluid_regret)}"
    yield f"  found by {result.engine}: {result.description}"
    yield from (f"  note: {note}" for note in result.notes)
    yield f"\n  {'engine':<12}{'reached':>12}{'evaluations':>13}"
    for engine in result.engines:
        reached = "-" if engine.value is None else f"{engine.value:.6g}"
        remark = engine.description if engine.value is None else ""
        remark = f"exact over {engine.exact_over}" if engine.exact_over else remark
        yield f"  {engine.name:<12}{reached:>12}{engine.evaluations:>13,}  {remark}".rstrip()
    what = "the distribution and one sample" if estimate else "the witness"
    yield f"\nWrote {what}. Replay it with: boundcheck run {shlex.quote(str(out))} --exact"


def _span(interval: Interval) -> str:
    return f"{interval.low:.6g} to {interval.high:.6g}"
