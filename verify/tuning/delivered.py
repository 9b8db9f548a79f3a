"""Say what a proof gives instead, where a statement with a prescribed learning rate fails."""

from __future__ import annotations

from verify.results import CheckResult
from verify.tuning.results import Rate, Tuning
from verify.tuning.sources import sources


def explain_failures(result: CheckResult) -> None:
    """Add to the reason of each such statement. sympy is loaded only if there is one."""
    for source in sources(result):
        if all(each.statement.step.verdict == "proved" for each in source.prescriptions):
            continue
        from verify.tuning.paper import tune_source

        tuning = tune_source(result, source)
        for rate in tuning.rates:
            step = result.steps[rate.step]
            if step.verdict != "proved":
                step.reason = "\n".join(filter(None, (step.reason, *_explanation(tuning, rate))))


def _explanation(tuning: Tuning, rate: Rate) -> list[str]:
    variable = tuning.minimum.variable
    at_rate = f"at the stated rate {variable} = {rate.rate}"
    if rate.delivered:
        lines = [f"{at_rate} the bound on line {tuning.place.line} gives {rate.gives}, which is enough"]
    else:
        lines = [f"{at_rate} the proof gives {rate.gives}, the statement says {rate.stated}"]
    if rate.best_rate and not rate.is_best:
        tuned = f"tuned for {rate.unknown} = 0, " if rate.unknown else ""
        lines.append(f"{tuned}the best rate is {variable} = {rate.best_rate}, which gives {rate.best_bound}")
    return lines
