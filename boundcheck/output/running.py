"""What `boundcheck run` prints, as JSON and as text."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any

from adversaries.algorithms.exact import Run
from adversaries.guarantees.assessment import Assessment, Comparison
from adversaries.guarantees.bounds import Bounds
from adversaries.model.rationals import round_down, round_up, show
from adversaries.offline import Optimum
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


def to_json(found: Assessment) -> dict[str, Any]:
    """Enclosures are rounded outward. `opt_relaxed` is null unless the relaxation was really solved."""
    instance, run, optimum = found.instance, found.run, found.optimum
    data = {
        "T": instance.horizon,
        "m": instance.resources,
        "rho": instance.rho,
        "beta": instance.beta,
        "eta": instance.eta,
        "alpha": instance.alpha,
        "variant": instance.variant.value,
        "exact": isinstance(run, Run),
        **{key: getattr(run, key) for key in _FIGURES},
        "opt_adv": run.opt_adv,
        "opt_relaxed": round_up(optimum.relaxed_upper) if _is_solved(optimum) else None,
        "relaxation": {"lower": round_down(optimum.relaxed_lower), "upper": round_up(optimum.relaxed_upper)},
        "opt": {"lower": round_down(optimum.lower), "upper": round_up(optimum.upper)},
        "bounds": [
            {
                "guarantee": comparison.guarantee.name,
                "claim": comparison.guarantee.claim,
                "name": comparison.guarantee.title,
                **{
                    key: getattr(comparison, key)
                    for key in ("bound", "value", "applies", "vacuous", "broken")
                },
            }
            for comparison in found.comparisons
        ],
    }
    if found.baseline:
        data["baseline"] = {key: getattr(found.baseline, key) for key in _FIGURES}
    return data


def to_lines(found: Assessment) -> list[str]:
    instance, optimum = found.instance, found.optimum
    runs = [found.run, found.baseline] if found.baseline else [found.run]
    name = "Algorithm 1" if instance.variant == "paper" else instance.variant.value
    arithmetic = "exact arithmetic" if isinstance(found.run, Run) else "floats; --exact avoids rounding"
    figures = [["", name, "baseline"][: 1 + len(runs)]]
    figures += [[label, *(_number(getattr(run, key)) for run in runs)] for key, label in _FIGURES.items()]
    optima = [
        ["OPT", _enclosure(optimum.lower, optimum.upper)],
        ["OPT, relaxed", _enclosure(optimum.relaxed_lower, optimum.relaxed_upper)],
        ["OPT_adv", _number(found.run.opt_adv)],
    ]
    bounds = [["guarantee", "stated in", "this run", "bound", ""], *map(_bound_row, found.comparisons)]
    return [
        f"T = {instance.horizon:,}, m = {instance.resources}, rho = {show(instance.rho)}, "
        f"beta = {show(instance.beta)}, eta = {show(instance.eta)} ({arithmetic})",
        "",
        *table(figures),
        "",
        *table(optima),
        *(["", *table(bounds)] if found.comparisons else []),
    ]


def warnings(found: Assessment, bounds: Bounds) -> Iterator[str]:
    """What the output lacks, and why."""
    if not _is_solved(found.optimum):
        yield "the relaxation was not solved, so OPT is only roughly enclosed; try a larger --opt-seconds"
    if not any(bounds.stated.values()):
        yield f"{bounds.paper}: no guarantee was found, so no bound is shown; the spec names them"
    for statements in bounds.stated.values():
        yield from (str(statement) for statement in statements if isinstance(statement, InputError))


def _is_solved(optimum: Optimum) -> bool:
    return (optimum.relaxed_upper - optimum.relaxed_lower) * 10**7 <= optimum.relaxed_upper


def _bound_row(comparison: Comparison) -> list[str]:
    guarantee = comparison.guarantee
    if not comparison.applies:
        verdict = f"does not apply: it needs {', '.join(guarantee.hypotheses_tex)}"
    elif comparison.broken:
        verdict = "BROKEN"
    elif comparison.vacuous:
        verdict = "vacuous at this horizon"
    else:
        verdict = "bounds an expectation, not one run" if comparison.value is None else "holds"
    name = "budget (overdraft)" if guarantee.name == "budget" else guarantee.name
    value = "-" if comparison.value is None else _number(comparison.value)
    return [name, guarantee.title, value, _number(comparison.bound), verdict]


def _number(value: Fraction | float) -> str:
    return str(value) if isinstance(value, int) else f"{float(value) + 0.0:.{_DIGITS}g}"


def _enclosure(lower: Fraction, upper: Fraction) -> str:
    if _number(lower) == _number(upper):
        return _number(lower)
    low = Context(_DIGITS, ROUND_FLOOR).divide(lower.numerator, lower.denominator)
    high = Context(_DIGITS, ROUND_CEILING).divide(upper.numerator, upper.denominator)
    return f"between {low:f} and {high:f}"
