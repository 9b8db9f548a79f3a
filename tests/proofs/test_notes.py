"""The project's notes under attack, and the experiments on replenishment that holds only on average."""

from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

import verify
from adversaries.algorithms import exact
from adversaries.guarantees.bounds import Setting, read_bounds
from adversaries.model.instance import Action, Instance, Repeat
from adversaries.search.attack import attack
from adversaries.search.stochastic.distribution import Distribution
from adversaries.search.stochastic.estimate import estimate_regret

PAPERS = Path(verify.__file__).parent / "papers"
QUARTER = Fraction(1, 4)


@cache
def bounds_of(name):
    return read_bounds(PAPERS / f"{name}.tex")


def least_bound(name, guarantee, setting):
    return min(stated.value(setting) for stated in bounds_of(name).all(guarantee) if stated.applies(setting))


@pytest.mark.parametrize("guarantee", ["alpha-regret", "regret"])
@pytest.mark.parametrize("name", ["learning", "separate"])
def test_a_note_withstands_an_attack_on_its_own_pseudocode(name, guarantee):
    found = attack(
        guarantee,
        horizon=2500,
        resources=2,
        rho=QUARTER,
        beta=QUARTER,
        evaluations=80,
        bounds=bounds_of(name),
        engines=["mechanisms"],
    )
    assert found.witness.algorithm == bounds_of(name).algorithm != bounds_of("sharper").algorithm
    assert found.hypothesis_holds and not found.vacuous
    assert 0.03 * found.bound < found.value < found.bound


@pytest.mark.parametrize(("guarantee", "factor"), [("alpha-regret", 2), ("dual-norm", 2), ("regret", 4)])
@pytest.mark.parametrize("eta", ["1/10000", "1/100", "1/4"])
def test_the_sharper_bounds_are_near_a_witness_at_any_rate(guarantee, factor, eta):
    setting = Setting(2500, 4, Fraction(1, 20), Fraction(1, 2), Fraction(eta))
    given = {name: getattr(setting, name) for name in ("horizon", "resources", "rho", "beta", "eta")}
    found = attack(guarantee, **given, evaluations=60, bounds=bounds_of("sharper"), engines=["mechanisms"])
    assert found.value <= least_bound("sharper", guarantee, setting) <= factor * found.value


def drought_then_flood(horizon, rho, eta):
    """Rich rounds that never replenish, and then as many idle ones that replenish 1: on average, 1/2."""
    drought = [Action(0, [0]), Action("0.999", [1]), Action("0.999", [rho + Fraction(1, 20)])]
    requests, sequence = [drought, [Action(0, [-1])]], [Repeat(horizon // 2, [0]), Repeat(horizon // 2, [1])]
    return Instance(rho=rho, beta=0, eta=eta, requests=requests, sequence=sequence)


def test_on_average_replenishment_does_not_bound_the_duals_of_every_run():
    """This order has a positive probability if each request is drawn with probability 1/2."""
    setting = Setting(10_000, 1, Fraction(1, 10), Fraction(1, 2), Fraction(1, 20))
    run = exact.replay(drought_then_flood(setting.horizon, setting.rho, setting.eta))
    assert run.max_dual_l1 > 3 * least_bound("sharper", "dual-norm", setting)
    assert run.min_budget >= 0


@pytest.mark.parametrize("horizon", [10_000, 40_000])
def test_on_average_replenishment_leaves_linear_alpha_regret_against_an_adversary(horizon):
    rho, beta = Fraction(1, 10), Fraction(1, 2)
    stated = bounds_of("sharper").get("alpha-regret")
    setting = Setting(horizon, 1, rho, beta)
    requests = [[Action(0, [0]), Action(1, [1])], [Action(0, [-1])]]
    sequence = [Repeat(horizon // 2, [0]), Repeat(horizon // 2, [1])]
    run = exact.replay(
        Instance(rho=rho, beta=0, eta=stated.rate(setting), requests=requests, sequence=sequence)
    )
    regret = bounds_of("sharper").alpha(setting) * run.opt_adv - run.reward
    assert regret > Fraction(horizon, 10) > stated.value(setting)


@pytest.mark.parametrize("flood", [Fraction(1, 10), Fraction(1, 2)])
def test_stochastic_regret_survives_rare_replenishment(flood):
    """Each round replenishes 1 with probability `flood` and else nothing, so beta is `flood` on average."""
    setting = Setting(10_000, 1, Fraction(1, 10), flood)
    stated = bounds_of("expected").get("regret")
    offers = [Action("0.9", [setting.rho]), Action(1, [setting.rho + Fraction(1, 20)])]
    requests = Distribution([[Action(0, [0]), *offers], [Action(0, [-1]), *offers]], [1 - flood, flood])
    given = {"horizon": setting.horizon, "rho": setting.rho, "eta": stated.rate(setting)}
    regret = estimate_regret(requests, **given, beta=0, samples=12).regret
    assert 0 < regret.low < regret.high < stated.value(setting) < setting.horizon
