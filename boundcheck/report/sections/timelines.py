"""A witness's duals, budgets and regret over time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise

from adversaries.algorithms import exact
from adversaries.search.outcome import as_float
from boundcheck.report.campaign import Attack
from boundcheck.report.render import plots

#: A picture has room for about this many values from left to right.
COLUMNS = 120
#: Witnesses do most of their harm at the very end, so this share of the rounds is also shown enlarged.
ENDING = 0.015

MAIN = plots.Style("all duals together; the smallest budget", plots.ORANGE)
SECOND = plots.Style("the largest dual; the largest budget", plots.BLUE)
FORCED = plots.Style("forced rounds", plots.PINK, area=True)


def panels(attack: Attack, samples: int) -> dict[str, plots.Panel]:
    witness, estimate = attack.result.witness, attack.result.estimate
    states = exact.replay(witness, samples=samples).trajectory
    several = witness.resources > 1

    def duals(shown: Sequence[exact.State], origin: int = 0) -> list[plots.Series]:
        rounds = [state.t - origin for state in shown]
        norms = _series(MAIN, rounds, [as_float(sum(map(abs, state.duals), Fraction(0))) for state in shown])
        return [norms, *[_series(SECOND, rounds, [as_float(max(state.duals)) for state in shown])] * several]

    rounds, bands = [state.t for state in states], list(_forced_bands(states))
    ending = states[-max(int(ENDING * len(states)), 20) :]
    budgets = [_series(SECOND, rounds, [float(max(state.budgets)) for state in states])] * several
    budgets.append(_series(MAIN, rounds, [float(min(state.budgets)) for state in states]))
    if estimate:
        regret = [estimate.fluid_bound * state.t / witness.horizon - float(state.reward) for state in states]
    else:
        regret = [float(attack.result.alpha * state.opt_adv - state.reward) for state in states]
    title = "Regret so far" if estimate else "α-regret so far"
    last = witness.horizon
    return {
        "duals": plots.Panel("Duals, ℓ₁ norm", "round", duals(states), bands=bands),
        "ending": plots.Panel(
            "Duals near the end", "round − T", duals(ending, last), bands=list(_forced_bands(ending, last))
        ),
        "budgets": plots.Panel("Budgets", "round", budgets, bands=bands),
        "regret": plots.Panel(title, "round", [_series(MAIN, rounds, regret)], bands=bands),
    }


def _series(style: plots.Style, xs: Sequence[int], ys: Sequence[float]) -> plots.Series:
    """Each column's range, since one value from each would make a fast swing look like a slow one."""
    step = max(1, len(xs) // COLUMNS)
    columns = [(xs[k], ys[max(0, k - step + 1) : k + 1]) for k in [*range(0, len(xs) - 1, step), len(xs) - 1]]
    at, highs, lows = [x for x, _ in columns], [max(c) for _, c in columns], [min(c) for _, c in columns]
    if all(high - low <= (max(ys) - min(ys)) / 30 for high, low in zip(highs, lows, strict=True)):
        return plots.Series(style, at, [column[-1] for _, column in columns])
    return plots.Series(style, at, highs, lows)


def _forced_bands(states: Sequence[exact.State], origin: int = 0) -> Iterator[tuple[float, float, float]]:
    """Spans with forced rounds; paler where they are fewer than half."""

    def strength(pair: tuple[exact.State, exact.State]) -> float:
        share = (pair[1].forced_rounds - pair[0].forced_rounds) / (pair[1].t - pair[0].t)
        return share and (0.6 if share < 0.5 else 1.0)

    marks = [*states[: -1 : max(1, len(states) // COLUMNS)], states[-1]]
    for level, span in groupby(pairwise(marks), key=strength):
        pairs = list(span)
        if level:
            yield pairs[0][0].t - origin, pairs[-1][1].t - origin, level
