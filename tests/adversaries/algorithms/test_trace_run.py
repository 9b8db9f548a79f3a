"""A trace that is played in parts gives what a round-by-round replay of the same instance gives."""

import random
from fractions import Fraction as F

import pytest

from adversaries.algorithms import exact, trace_run
from adversaries.model.instance import VARIANTS, Action, Instance
from adversaries.programs.builtin import BASELINE


@pytest.mark.parametrize("denominator", [4, 997, 10**25 + 7], ids=["ties", "fractions", "long"])
@pytest.mark.parametrize("algorithm", [*VARIANTS.values(), BASELINE], ids=[*VARIANTS, "baseline"])
def test_against_replay(monkeypatch, algorithm, denominator):
    monkeypatch.setattr(trace_run, "SAMPLES", 7)
    draw = random.Random(denominator)

    def value(low, high):
        return F(draw.randint(int(low * denominator), int(high * denominator)), denominator)

    def action():
        return Action(value(0, 1), [value(-0.25, 1) for _ in range(3)])

    voids = (Action(0, [value(-0.25, 0) for _ in range(3)]) for _ in range(9))
    requests = [[void, *(action() for _ in range(draw.randint(1, 3)))] for void in voids]
    sequence = [draw.randrange(9) for _ in range(100)]
    instance = Instance(
        rho="1/9", beta=0, eta="1/40", requests=requests, sequence=sequence, algorithm=algorithm
    )
    want = exact.replay(instance, full=True)
    got = trace_run.play(instance, algorithm, instance.parameters)
    assert (got.reward, got.forced_rounds, got.max_dual_l1) == (
        want.reward,
        want.forced_rounds,
        want.max_dual_l1,
    )
    assert got.plan.tolist() == [rounds for row in want.plan for rounds in row]
    assert any(got.short)
    for i in range(3):
        assert got.min_budgets[i] == min(state.budgets[i] for state in want.trajectory)
        assert got.short[i] == next((s.t + 1 for s in want.trajectory[:-1] if s.budgets[i] < 1), None)
    if denominator == 997 and algorithm == BASELINE:
        floats = trace_run.play(instance, algorithm, instance.parameters, in_floats=True)
        assert (floats.reward, floats.forced_rounds, floats.short) == (
            got.reward,
            got.forced_rounds,
            got.short,
        )
    for t, duals in zip(got.history.rounds, got.history.duals, strict=True):
        assert duals == pytest.approx(list(map(float, want.trajectory[t].duals)))
