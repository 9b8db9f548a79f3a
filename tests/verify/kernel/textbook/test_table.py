"""Every entry of the textbook is true on concrete values, and none is tested vacuously."""

import os
from dataclasses import replace
from fractions import Fraction

import pytest

from verify.evaluate.world import World, holds
from verify.kernel import textbook
from verify.logic.terms import conjuncts

#: How many samples of each entry must meet its assumptions. Raise it for a thorough run.
SAMPLES = int(os.environ.get("TEXTBOOK_SAMPLES", "3"))
#: These speak of a subgradient at a kink, or of 0/0, to which the evaluator gives no value.
TOTALISED = (
    "strong tangent everywhere",
    "convex tangent everywhere",
    "lipschitz gradient",
    "self normalised root sum",
)


@pytest.mark.parametrize("name", textbook.ENTRIES)
def test_entry_holds_wherever_its_assumptions_do(name, try_schema):
    counts = try_schema(textbook.lookup(name), name, wanted=SAMPLES, most=100 * SAMPLES)
    assert counts[False] == 0
    assert counts["undefined"] == 0 or name.startswith(TOTALISED)
    assert counts[True] > 0, "no sample met the assumptions"


@pytest.mark.parametrize(
    ("name", "dropped"),
    [
        ("bernoulli above one", 1),
        ("one term", 0),
        ("convex tangent", 0),
        ("smooth upper on the line", 0),
        ("jensen for exp", 1),
    ],
)
def test_a_missing_assumption_is_noticed(name, dropped, try_schema):
    schema = textbook.lookup(name)
    weaker = replace(schema, assumptions=schema.assumptions[:dropped] + schema.assumptions[dropped + 1 :])
    assert try_schema(weaker, name, wanted=40, most=400)[False] > 0


def test_no_two_entries_have_one_name():
    assert len(textbook.ENTRIES) == sum(len(family.table.entries) for family in textbook._FAMILIES)


@pytest.mark.parametrize("function", ["ln", "exp"])
@pytest.mark.parametrize("value", ["1", "2", "1/2", "3/7", "999/1000", "1/100000", "1000", "63/64", "127/64"])
def test_enclosures_are_right_and_tight(function, value):
    for signed in (value, f"-{value}") if function == "exp" else (value,):
        bounds = textbook.lookup(f"{function} {signed}").conclusion
        assert holds(bounds, World({})) is True
        low, high = (side.value for part in conjuncts(bounds) for side in part.args if hasattr(side, "value"))
        assert high - low <= abs(high) * Fraction(1, 10**15)


@pytest.mark.parametrize("name", ["ln 0", "ln -1", "ln 1/0", "exp 1001", "exp x", "sin 1", "ln 1.5", ""])
def test_other_names_have_no_entry(name):
    assert textbook.lookup(name) is None
