"""What `boundcheck run` prints, as JSON and as text. Rewards and budgets are in the user's units."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import Any

from adversaries.algorithms.trace_run import Outcome
from adversaries.guarantees.assessment import Assessment, Comparison
from adversaries.guarantees.bounds import Bounds
from adversaries.model.instance import Variant
from adversaries.model.rationals import round_down, round_up, show
from adversaries.model.units import Units
from boundcheck.output.columns import table
from verify.errors import InputError

_FIGURES = {
    "reward": "reward",
    "forced_rounds": "forced rounds",
    "max_dual_l1": "largest dual norm",
    "min_budget": "least budget",
    "alpha_regret": "alpha-regret",
}
_DIGITS = 9


def units_of(found: Assessment) -> Units:
    return found.units or Units.of_model(found.parameters.resources)


def algorithm_name(found: Assessment) -> str:
    variant = Variant.of(found.algorithm)
    return {Variant.PAPER: "Algorithm 1", Variant.CUSTOM: "the given algorithm"}.get(variant, variant.value)


def to_json(found: Assessment) -> dict[str, Any]:
    """Enclosures are rounded outward. `opt_relaxed` is null unless the relaxation was really solved."""
    parameters, optimum, unit = found.parameters, found.optimum, units_of(found).reward
    relaxed_upper = round_up(optimum.relaxed_upper * unit)
    data: dict[str, Any] = {
        "T": parameters.horizon,
        "m": parameters.resources,
        "rho": parameters.rho,
        "beta": parameters.beta,
        "eta": parameters.eta,
        "alpha": found.alpha,
        "variant": Variant.of(found.algorithm).value,
        "exact": not found.run.in_floats,
        "rounded": found.run.rounded,
        **_figures(found, found.run),
        "opt_adv": found.opt_adv * unit,
        "opt_relaxed": relaxed_upper if optimum.is_relaxation_solved else None,
        "relaxation": {"lower": round_down(optimum.relaxed_lower * unit), "upper": relaxed_upper},
        "opt": {"lower": round_down(optimum.lower * unit), "upper": round_up(optimum.upper * unit)},
        "reward_unit": unit,
        "resources": list(_resources(found)),
        "bounds": [_bound(comparison, unit) for comparison in found.comparisons],
    }
    if found.baseline:
        data["baseline"] = _figures(found, found.baseline)
    return data


def to_lines(found: Assessment) -> list[str]:
    parameters, optimum, unit = found.parameters, found.optimum, units_of(found).reward
    runs = {algorithm_name(found): _figures(found, found.run)}
    if found.baseline:
        runs["baseline"] = _figures(found, found.baseline)
    figures = [[label, *(number(run[key]) for run in runs.values())] for key, label in _FIGURES.items()]
    optima = [
        ["OPT", _enclosure(optimum.lower * unit, optimum.upper * unit)],
        ["OPT, relaxed", _enclosure(optimum.relaxed_lower * unit, optimum.relaxed_upper * unit)],
        ["OPT_adv", number(found.opt_adv * unit)],
    ]
    shown = ("rho", "beta", "eta") if "eta" in found.algorithm.reads else ("rho", "beta")
    named = ", ".join(f"{name} {_parameter(getattr(parameters, name))}" for name in shown)
    heading = [f"T = {parameters.horizon:,}, m = {parameters.resources}, {named} ({_arithmetic(found.run)})"]
    if found.units:
        heading += [
            f"Rewards and budgets are in the trace's units. The model's 1 is a reward of {number(unit)}, and",
            "each resource's unit below. rho, beta, eta, duals and overdraft are in the model's units.",
        ]
    sections = [
        heading,
        table([["", *runs], *figures]),
        _resource_lines(found),
        table(optima),
        _bound_lines(found),
    ]
    return [line for section in sections if section for line in ("", *section)][1:]


def warnings(found: Assessment, bounds: Bounds) -> Iterator[str]:
    """What the output lacks, and why."""
    if not found.optimum.is_relaxation_solved:
        yield "the relaxation was not solved, so OPT is only roughly enclosed; try a larger --opt-seconds"
    if Variant.of(found.algorithm) is Variant.CUSTOM and found.algorithm != bounds.pseudocode:
        yield f"the file's algorithm is not that of {bounds.paper}, whose bounds are shown; give its --paper"
    if not any(bounds.stated.values()):
        yield f"{bounds.paper}: no guarantee was found, so no bound is shown; the spec names them"
    for statements in bounds.stated.values():
        yield from (str(statement) for statement in statements if isinstance(statement, InputError))


def number(value: Fraction | float, rounding: str = ROUND_HALF_EVEN, digits: int = _DIGITS) -> str:
    """So many significant digits, with commas between thousands. A whole number is shown whole."""
    exact = Fraction(value)
    if exact.denominator == 1 and abs(exact) < 10**15:
        return f"{exact.numerator:,}"
    rounded = Context(digits, rounding).divide(exact.numerator, exact.denominator).normalize()
    return f"{rounded:,f}" if -7 < rounded.adjusted() < 15 else f"{rounded:e}"


def _figures(found: Assessment, run: Outcome) -> dict[str, Fraction | int]:
    units = units_of(found)
    return {
        "reward": run.reward * units.reward,
        "forced_rounds": run.forced_rounds,
        "max_dual_l1": run.max_dual_l1,
        "min_budget": min(least * unit for least, unit in zip(run.min_budgets, units.resources, strict=True)),
        "alpha_regret": found.alpha_regret(run) * units.reward,
    }


def _resources(found: Assessment) -> Iterator[dict[str, Any]]:
    budget = found.parameters.rho * found.parameters.horizon
    for i, (name, unit, used) in enumerate(
        zip(found.names, units_of(found).resources, found.used, strict=True)
    ):
        amounts = {"unit": unit, "budget": budget * unit, "used": used * unit, "left": (budget - used) * unit}
        yield {"name": name, **amounts} | ({"ran_short": found.run.short[i]} if found.run.short else {})


def _resource_lines(found: Assessment) -> list[str]:
    keys = ["budget", "used", "left", *(["unit"] if found.units else [])]
    rows = [["resource", *keys, "ran short"]]
    for resource in _resources(found):
        name = "".join(letter if letter.isprintable() else " " for letter in resource["name"])
        short = "never" if found.run.short else "not followed; --plot does that"
        short = f"in round {resource['ran_short']:,}" if resource.get("ran_short") else short
        rows.append([name, *(number(resource[key]) for key in keys), short])
    return table(rows)


def _bound(comparison: Comparison, reward_unit: Fraction) -> dict[str, Any]:
    guarantee = comparison.guarantee
    unit = float(reward_unit) if guarantee.name in ("regret", "alpha-regret") else 1
    return {
        "guarantee": guarantee.name,
        "claim": guarantee.claim,
        "name": guarantee.title,
        "bound_tex": guarantee.bound_tex,
        "hypotheses": guarantee.hypotheses_tex,
        "bound": comparison.bound * unit,
        "value": None if comparison.value is None else comparison.value * unit,
        "applies": comparison.applies,
        "vacuous": comparison.vacuous,
        "broken": comparison.broken,
    }


def _bound_lines(found: Assessment) -> list[str]:
    """A guarantee that is stated more than once gets a note on each row, with the statement."""
    rows = [["guarantee", "stated in", "this run", "bound", ""]]
    notes: list[str] = []
    statements = Counter(comparison.guarantee.name for comparison in found.comparisons)
    for comparison in found.comparisons:
        guarantee, bound = comparison.guarantee, _bound(comparison, units_of(found).reward)
        name = "budget (overdraft)" if guarantee.name == "budget" else guarantee.name
        if statements[guarantee.name] > 1:
            name += f" [{len(notes) + 1}]"
            given = f", for {', '.join(guarantee.hypotheses_tex)}" if guarantee.hypotheses_tex else ""
            notes.append(f"[{len(notes) + 1}] {' '.join(f'{guarantee.bound_tex}{given}'.split())}")
        value = "-" if bound["value"] is None else number(bound["value"])
        rows.append([name, guarantee.title, value, number(bound["bound"]), _verdict(comparison)])
    return [*table(rows), *notes] if found.comparisons else []


def _verdict(comparison: Comparison) -> str:
    if not comparison.applies:
        return f"does not apply: it needs {', '.join(comparison.guarantee.hypotheses_tex)}"
    if comparison.broken:
        return "BROKEN"
    if comparison.vacuous:
        return "vacuous at this horizon"
    return "bounds an expectation, not one run" if comparison.value is None else "holds"


def _arithmetic(run: Outcome) -> str:
    if run.in_floats:
        return "floats; --exact avoids rounding"
    return (
        "exact, but for values of the algorithm that were rounded to 256 bits"
        if run.rounded
        else "exact arithmetic"
    )


def _parameter(value: Fraction) -> str:
    return f"= {text}" if len(text := show(value)) <= 9 else f"~ {number(value, digits=6)}"


def _enclosure(lower: Fraction, upper: Fraction) -> str:
    if number(lower) == number(upper):
        return number(lower)
    return f"between {number(lower, ROUND_FLOOR)} and {number(upper, ROUND_CEILING)}"
