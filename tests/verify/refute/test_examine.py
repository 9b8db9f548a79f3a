"""Counterexamples with explicit functions and sets, and when they are only a warning."""

import gc
from dataclasses import replace

import pytest
import z3

from verify.check.checker import read
from verify.logic import analysis as an
from verify.logic.terms import TRUE, Bind, Ref, Symbol, apply, fresh, minus, number
from verify.logic.theory import Question, Theory
from verify.refute.examine import examine

D, L, K = Ref(Symbol("d", "size")), Ref(Symbol("L")), Ref(Symbol("k", "int"))
ZERO, ONE, TWO = map(number, range(3))
F = an.function(D, lambda x: Ref(Symbol("f"), (x,)))
REGION = an.set_of(D, lambda x: Ref(Symbol("K", "bool"), (x,)))
X, Y = (an.vector(D, lambda i, name=name: Ref(Symbol(name), (i,))) for name in "xy")
SMOOTH = (apply("<", ZERO, L), apply("smooth", F, L, an.euclidean(D)))
TANGENT = apply("<=", ZERO, an.bregman(F, Y, X))


def examined(claim, *assumptions, **options):
    return examine(Question(Theory(), claim, assumptions, **options), 300_000)


def test_a_tangent_lies_below_a_convex_function_only():
    assert examined(TANGENT, apply("convex", F)) is None
    failure = examined(TANGENT, *SMOOTH)
    assert failure.refutes and failure.values.values["a[f]"].startswith("-")


@pytest.mark.parametrize(("divisor", "false"), [(2, False), (3, True)])
def test_the_constant_of_the_descent_lemma(divisor, false):
    distance = apply("pow", an.length(an.difference(Y, X)), TWO)
    claim = apply("<=", an.bregman(F, Y, X), apply("div", apply("mul", L, distance), number(divisor)))
    assert bool(examined(claim, *SMOOTH)) is false


def test_a_projection_nears_the_points_of_its_set_only():
    nearer = apply("<=", *(an.length(an.difference(z, Y)) for z in (an.projection(REGION, X), X)))
    assert examined(nearer, apply("convex", REGION), an.at(REGION, Y)) is None
    assert examined(nearer, apply("convex", REGION)).refutes


def test_values_are_only_a_warning_where_the_scope_is_not_known():
    assert not examined(TANGENT, *SMOOTH, context_known=False).refutes


def test_unrelated_hypotheses_must_be_met_too():
    assert examined(apply("<", K, ZERO), apply("<", ZERO, L)).values.values.keys() == {"k", "L"}
    assert not examined(apply("<", K, ZERO), apply("<", apply("mul", L, L), ZERO)).refutes


def a(index):
    return Ref(Symbol("a"), (index,))


def always(condition):
    t = fresh("t")
    return Bind("forall", t, None, None, apply("<=", ONE, Ref(t)), condition(Ref(t)))


FALLING = always(lambda t: apply("=", a(apply("add", t, ONE)), minus(a(t), ONE)))


def test_an_update_for_all_rounds_is_met_by_its_first_terms():
    assert examined(apply("<=", a(ONE), a(TWO)), FALLING).refutes
    assert examined(apply("<=", a(number(9)), a(ONE)), FALLING) is None


def test_first_terms_that_no_whole_sequence_has_refute_nothing():
    positive = always(lambda t: apply("<", ZERO, a(t)))
    assert examined(apply("<", a(ONE), ZERO), positive).refutes
    assert not examined(apply("<", a(ONE), ZERO), positive, FALLING).refutes
    growing = replace(positive, guard=TRUE, low=ONE, body=apply("<", Ref(positive.variable), L))
    assert not examined(apply("<", L, ZERO), growing).refutes


def test_an_undecided_quantifier_leaves_no_solver_to_the_garbage_collector(tmp_path):
    lemma = r"Let $h : \mathbb{R} \to \mathbb{R}$. There is a real $B$ with $h(u) \le B$ for all real $u$."
    (paper := tmp_path / "main.tex").write_text(rf"\begin{{lemma}} {lemma} \end{{lemma}}")
    question = read(paper).steps[0].question
    gc.collect()
    gc.disable()
    try:
        assert examine(question, 200_000) is None
        assert sum(type(each) is z3.Context for each in gc.get_objects()) <= 2
    finally:
        gc.enable()
