"""Counterexamples to single claims: found for false ones, never for true ones, and really counterexamples."""

from dataclasses import replace
from fractions import Fraction

import pytest

from verify.check.single import read_terms
from verify.evaluate.failures import NoValue
from verify.logic.terms import Ref, Symbol, apply, number
from verify.logic.theory import Axiom, Question, Theory
from verify.refute.assignments import Assignment
from verify.refute.examine import refute


def question(smaller, larger, *assume, op="<=", vectors=(), integers=()):
    sides, assumptions, theory = read_terms(
        [smaller, larger], assume=assume, vectors=vectors, integers=integers
    )
    return Question(theory, apply(op, *sides), assumptions)


def numbers(found):
    return {name: Fraction(text.split()[0]) for name, text in found.values.items()}


def test_the_values_are_small_and_give_the_sides():
    found = refute(question("(p+q)^2", "p^2+q^2", "p > 0"))
    assert (found.values, found.left, found.right) == ({"p": "1", "q": "1"}, "4", "2")


def test_sides_are_given_in_the_papers_order():
    found = refute(replace(question("3", "2"), flipped=True))
    assert (found.left, found.right) == ("2", "3")


def test_equalities_among_the_assumptions_are_solved():
    values = numbers(refute(question("uv", "w", "u + v = 7", "w = 2u + 1", "v > 0")))
    u, v, w = (values[name] for name in "uvw")
    assert (u + v, w) == (7, 2 * u + 1) and u * v > w


def test_a_corner_is_found():
    values = numbers(refute(question("0.00000001", "(x - 3.1417)^2 + (y + 27.18)^2")))
    assert (values["x"] - Fraction("3.1417")) ** 2 + (values["y"] + Fraction("27.18")) ** 2 < Fraction(
        1, 10**8
    )


def test_a_claim_that_holds_in_low_dimension_gets_a_long_vector():
    found = refute(question(r"\|v\|_1", r"20 \|v\|_2", vectors=["v"]))
    assert found.values["v"] == "(1 repeated 401 times)"
    assert found.left == "401"


@pytest.mark.parametrize(
    "false",
    [
        lambda: question(r"\exp(x)", "1 + x + x^2", r"x \le 1.8"),
        lambda: question(r"\ln n", "50", r"n \ge 1"),
        lambda: question("n^2", "2^n", r"n \ge 1", integers=["n"]),
        lambda: question(r"\sum_{k=1}^n \frac{1}{k}", "5", r"n \ge 1", integers=["n"]),
        lambda: question(r"\sum_{k=1}^n k c_k", r"n \sum_{k=1}^n c_k", r"n \ge 1", integers=["n"]),
        lambda: question(r"\|v\|_1", r"\frac{3}{2}", r"\|v\|_2 = 1", vectors=["v"]),
        lambda: question(r"\|u + v\|^2", r"\|u\|^2 + \|v\|^2", op="=", vectors=["u", "v"]),
        lambda: question("n", "7", "2n + 1 = 2001", integers=["n"]),
        lambda: question("3^{-80}", "3^{-81}"),
    ],
)
def test_false_claims_are_refuted_the_same_way_each_time(false):
    found = refute(false())
    assert found is not None and found.left != found.right
    assert refute(false()) == found


@pytest.mark.parametrize(
    "true",
    [
        lambda: question(r"\langle u, v \rangle", r"\|u\| \|v\|", vectors=["u", "v"]),
        lambda: question(r"\frac{L}{h} + h n", r"2\sqrt{nL}", "L > 0", "n > 0", r"h = \sqrt{L/n}", op="="),
        lambda: question(r"\frac{x^2}{x}", "x", op="="),
        lambda: question("1", "0", "x^2 < 0"),
    ],
)
def test_claims_that_are_true_wherever_they_are_defined_are_not_refuted(true):
    assert refute(true()) is None


def test_nothing_is_refuted_in_an_unknown_context():
    assert refute(replace(question("1", "0"), context_known=False)) is None


def test_axioms_are_respected():
    x = Ref(Symbol("x"))
    theory = Theory([Axiom(apply("<=", number(5), x), "x is at least 5")])
    assert refute(Question(theory, apply("<=", x, number(4)))).values == {"x": "5"}


def test_a_function_cannot_tell_two_forms_of_one_number_apart():
    (a, b), _, _ = read_terms([r"\sqrt{3 + 2\sqrt{2}}", r"1 + \sqrt{2}"])
    f = Symbol("f")
    assert refute(Question(Theory(), apply("=", Ref(f, (a,)), Ref(f, (b,))))) is None
    assert refute(Question(Theory(), apply("=", Ref(f, (a,)), Ref(f, (number(2),))))) is not None


def test_an_assumption_on_a_random_quantity_must_hold_in_every_outcome():
    x = Ref(Symbol("X", chance="outcome"))
    mean, mean_square = apply("expect", x), apply("expect", apply("mul", x, x))
    assert refute(Question(Theory(), apply("<=", mean_square, apply("mul", mean, mean)))) is not None
    assert refute(Question(Theory(), apply("<=", number(0), mean), (apply("<=", number(0), x),))) is None


def test_a_table_has_no_value_at_a_function():
    table = Assignment({(f := Symbol("f")): 1}, lambda entry: 0)
    with pytest.raises(NoValue):
        table.value(f, (), {"a frame": "of a function"})
