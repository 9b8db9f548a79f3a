"""Runs the example in each rule's docstring."""

import doctest
import sys

import pytest

from verify.kernel import binders, normal
from verify.kernel.context import Goal
from verify.kernel.facts import Compare
from verify.kernel.poly import ONE
from verify.kernel.theorems import RULES, Kernel
from verify.logic.terms import Symbol

K, N = Symbol("k", "int"), Symbol("n", "int")
UP_TO_N = binders.Range(K, ONE, normal.app(N))


def goal(claim, *assumptions):
    context = Kernel().context((), ())
    for assumption in assumptions:
        context = context.assuming(assumption)
    return Goal(context, claim)


def show(rule, problem):
    premises = rule.applied(problem)
    for premise in premises:
        assumed, claim = ", ".join(map(repr, premise.context.conditions)), premise.claim
        if isinstance(claim, Compare):
            claim = f"{claim.gap} {({'ge': '>=', 'gt': '>', 'eq': '='})[claim.relation]} 0"
        print(f"{assumed} |- {claim}".strip())
    if not premises:
        print("no premises")


NAMES = {
    "goal": goal,
    "show": show,
    "at_least": lambda gap: Compare(gap, "ge"),
    "sum_of": lambda body: binders.total(UP_TO_N, body),
    "u": lambda index: normal.app(Symbol("u"), index),
    "d": lambda index: normal.app(Symbol("d", chance="draw"), index),
    **{name: normal.app(Symbol(name)) for name in "xy"},
    "K": K,
    "k": normal.app(K),
    "n": normal.app(N),
    "up_to_n": UP_TO_N,
    "ONE": ONE,
    "binders": binders,
    "normal": normal,
}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.__name__)
def test_the_example_of_a_rule(rule):
    names = {**vars(sys.modules[rule.__module__]), **NAMES}
    example = doctest.DocTestParser().get_doctest(rule.__doc__, names, rule.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
