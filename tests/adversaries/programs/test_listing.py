"""An algorithm's text reads back as it was written, and no other text is taken for an algorithm."""

import doctest
from fractions import Fraction as F

import pytest

from adversaries.algorithms import exact, interpreter, rounding, source
from adversaries.model import instance_files
from adversaries.model.instance import VARIANTS, Action, Instance, Repeat
from adversaries.programs import builtin, listing
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.cycles import budget_threshold
from adversaries.programs.equivalence import same
from adversaries.programs.mutants import mutants
from verify.errors import InputError

MUTANTS = [mutant.algorithm for mutant in mutants(builtin.ALGORITHM_1)]


def loop(*lines, start="dual[i] = 0"):
    return [start, "for t in rounds:", *(f"    {line}" for line in lines)]


def served(algorithm, times=40):
    menus = [
        [Action(0, ["-1/4", "-1/2"]), Action(1, [1, "1/3"]), Action("1/3", ["-1/2", 1])],
        [Action(0, ["-1/4", "-1/4"]), Action("1/9", [1, "-1/7"]), Action("1/8", [0, "1/5"])],
        [Action(0, [-1, -1])],
    ]
    sequence = [2, Repeat(times, [0, 0, 1]), Repeat(times, [1])]
    return Instance(rho="1/9", beta="1/4", eta="1/5", requests=menus, sequence=sequence, algorithm=algorithm)


def test_the_documented_examples():
    assert [doctest.testmod(module).failed for module in (listing, interpreter)] == [0, 0]


def test_a_listing_reads_back():
    odd = Algorithm.parse(
        loop(
            "action = void",
            "dual[i] = (-1 / 2) ** 2 - -(i - (2 - m)) / (1 / 3) if not (t < 2 or t == 5) else 0",
        )
    )
    for algorithm in (*MUTANTS, builtin.BASELINE, odd):
        again = Algorithm.parse(algorithm.lines)
        assert (again.start, again.body) == (algorithm.start, algorithm.body)


def test_a_witness_holds_its_algorithm(tmp_path):
    witness = served(MUTANTS[3])
    instance_files.save(witness, tmp_path / "w.json")
    again = instance_files.load(tmp_path / "w.json")
    assert (again, again.variant) == (witness, "custom")
    assert exact.replay(again) != exact.replay(again.with_algorithm(builtin.ALGORITHM_1))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["import os", *loop("action = void")], "not in the language"),
        (loop("action = open(m)"), "not in the language"),
        (loop("action = void", "dual[i] = rho.real"), "not in the language"),
        (loop("action = void", "dual[i] = 0.5"), "not in the language"),
        (loop("action = (void"), "line 3"),
        (["dual[i] = 0"], "must end with one loop"),
        (loop("action = 7"), "cannot hold"),
        (loop("if t < 2:", "    action = void"), "in every round"),
        (loop("dual[i] = use(action, i)", "action = void"), "no value here"),
        (loop("action = void", "dual[i] = use(i, i)"), "not action"),
        (loop("action = void", "budget[i] = 9"), "cannot be assigned"),
        (loop("action = void", "dual[i] = max(1)"), "takes 2 arguments"),
        (loop("action = void", "dual[i] = " + "-" * 99 + "rho"), "deep"),
        (loop("action = void", "dual[i] = " + "+".join(["rho"] * 5000)), "deep"),
        (loop("action = void", start="dual[i] = reward(void)"), "parameters alone"),
        (loop("action = void", start="other = 0"), "first value"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_algorithm_is_refused(lines, cause):
    with pytest.raises(InputError, match=cause):
        Algorithm.parse(lines)


def test_no_name_of_an_algorithm_gets_into_compiled_source():
    body = "secret_a = argmax(reward(secret_x) for secret_x in actions)", "action = secret_a", "secret_n = t"
    writer = source.Writer(Algorithm.parse(loop(*body, "dual[secret_i] = secret_n + secret_i")), 1)
    assert "secret" not in writer.start() + writer.round(1)


def test_the_mutants_differ_in_their_runs_and_hold_the_named_variants():
    assert set(VARIANTS.values()) - set(MUTANTS) == {builtin.ALGORITHM_1}
    original = exact.replay(served(builtin.ALGORITHM_1), full=True)
    for mutant in MUTANTS:
        assert not same(mutant, builtin.ALGORITHM_1)
        assert exact.replay(served(mutant), full=True) != original


@pytest.mark.parametrize(
    ("condition", "threshold"),
    [
        ("budget[i] < 50", 50),
        ("budget[i] < 1 - rho", 2),
        ("budget[i] < T / 9", None),
        ("2 * budget[i] < 9", None),
        ("budget[i] < t", None),
    ],
)
def test_cycles_are_skipped_only_above_every_threshold(condition, threshold):
    algorithm = Algorithm.parse(
        [line.replace("budget[i] < 1", condition) for line in builtin.ALGORITHM_1.lines]
    )
    assert budget_threshold(algorithm) == threshold
    instance = served(algorithm, times=300)
    assert exact.replay(instance).plan == exact.replay(instance, full=True).plan


def test_only_irrational_values_and_overlong_fractions_are_rounded():
    assert rounding.power(F(9, 4), F(-3, 2)) == (F(8, 27), True)
    root, is_exact = rounding.power(2, F(1, 2))
    assert not is_exact
    assert abs(root * root - 2) < F(1, 2**250)
    shrinking = Algorithm.parse(loop("action = void", "dual[i] = dual[i] + 1 / t"))
    assert [exact.replay(served(shrinking, times)).rounded for times in (50, 300)] == [False, True]
    with pytest.raises(InputError, match="leaves the range"):
        exact.replay(served(Algorithm.parse(loop("action = void", "dual[i] = 2 + dual[i] * dual[i]"))))


def test_the_test_for_equality_gives_up_on_a_formula_that_doubles_in_each_line():
    doubling = Algorithm.parse(loop("action = void", *["dual[i] = max(dual[i], 1) + min(dual[i], 1)"] * 60))
    assert not same(doubling, builtin.ALGORITHM_1)
