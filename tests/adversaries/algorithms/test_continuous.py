"""Continuous action sets, against the closed form of their maximiser."""

import math

import cvxpy
import pytest

from adversaries.algorithms.continuous import ConvexActions, CustomActions
from adversaries.algorithms.online import DualDescent, ReplenishingDualDescent
from adversaries.model.instance import Action, void_action
from verify.errors import InputError

VOID = void_action("0.1", 1)


def start(method=ReplenishingDualDescent, **options):
    return method(**{"horizon": 25, "resources": 1, "rho": "0.2", "eta": "0.1"} | options)


def root_reward(value):
    """value * sqrt(x) - price * x is largest at x = (value / 2 price)^2."""

    def maximiser(duals):
        x = min(1, (value / (2 * duals[0])) ** 2) if duals[0] else 1
        return Action(value * math.sqrt(x), [x], label=x)

    return CustomActions(maximiser, VOID)


@pytest.mark.parametrize("method", [ReplenishingDualDescent, DualDescent])
def test_cvxpy_agrees_with_the_closed_form(method):
    x, value = cvxpy.Variable(), cvxpy.Parameter(nonneg=True)
    convex = ConvexActions(x, reward=value * cvxpy.sqrt(x), consumption=[x], constraints=[x <= 1], void=VOID)
    solved, known = start(method), start(method)
    interior = 0
    for t in range(25):
        value.value = (0.3, 0.9, 0.5)[t % 3]
        ours, theirs = solved.step(convex), known.step(root_reward(value.value))
        assert ours.forced == theirs.forced
        assert ours.action.label == pytest.approx(theirs.action.label, abs=2e-3)
        assert min(solved.budgets) >= 0
        interior += ours.action is not VOID and ours.action.label < 0.9
    assert solved.reward == pytest.approx(known.reward, abs=5e-3)
    assert interior > 0 and solved.forced_rounds > 0


def test_convex_consumption_of_two_resources():
    x = cvxpy.Variable(2, nonneg=True)
    options = {"constraints": [x <= 1], "void": void_action(0, 2)}
    actions = ConvexActions(x, reward=cvxpy.sum(x) / 2, consumption=cvxpy.square(x), **options)
    best = actions.maximise([1.0, 0.5])
    assert best.label == pytest.approx([0.25, 0.5], abs=1e-4)
    assert list(map(float, best.consumption)) == pytest.approx([1 / 16, 1 / 4], abs=1e-4)


def test_void_is_played_when_the_maximiser_offers_worse():
    method, wasteful = start(exact=True), CustomActions(lambda _: Action("0.001", [1]), VOID)
    method.step([VOID, Action(1, [1])])
    decision = method.step(wasteful)
    assert (decision.action, decision.forced) == (VOID, False)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda x: (cvxpy.square(x), [x], [x <= 1]), "concave"),
        (lambda x: (x, [cvxpy.sqrt(x)], [x <= 1]), "consumption must be convex"),
        (lambda x: (x, [x], [cvxpy.square(x) >= 1]), "constraint must be convex"),
        (lambda x: (x, [x, x], [x <= 1]), "2 entries"),
        (lambda x: (2 * x, [x], [x <= 1]), r"reward at the best point is \[2.0\]"),
        (lambda x: (x, [1.5 * x], [x <= 1]), "consumption at the best point"),
        (lambda x: (x, [-x], []), "unbounded"),
        (lambda x: (x, [x], [x <= -1]), "infeasible"),
    ],
)
def test_sets_outside_the_model_are_refused(build, cause):
    x = cvxpy.Variable(nonneg=True)
    reward, consumption, constraints = build(x)
    with pytest.raises(InputError, match=cause):
        start().step(
            ConvexActions(x, reward=reward, consumption=consumption, constraints=constraints, void=VOID)
        )


@pytest.mark.parametrize(("answer", "cause"), [(0.5, "must return an Action"), (Action(2, [0]), "outside")])
def test_a_maximiser_outside_the_model_is_refused(answer, cause):
    with pytest.raises(InputError, match=cause):
        start().step(CustomActions(lambda _: answer, VOID))
