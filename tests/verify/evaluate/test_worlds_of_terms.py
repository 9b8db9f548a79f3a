"""The evaluator on terms built by hand, and against a naive interpreter on random ones."""

import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.evaluate.failures import Exhausted, Undecided, Undefined
from verify.evaluate.frames import Meter
from verify.evaluate.world import Compiled, IidDraws, World, evaluate, holds
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Const,
    Named,
    Ref,
    Symbol,
    apply,
    conjunction,
    fresh,
    minus,
    number,
)
from verify.logic.theory import Plan
from verify.refute.assignments import random_world

x, a, n = Symbol("x"), Symbol("a"), Symbol("n", "int")
coin = Symbol("c", chance="draw")
ZERO, ONE, TWO = number(0), number(1), number(2)
UNDEFINED = apply("<", apply("div", ONE, ZERO), ONE)


def over(op, low, high, body, guard=lambda _: TRUE, sort="int"):
    variable = fresh("k", sort)
    return Bind(op, variable, low, high, guard(Ref(variable)), body(Ref(variable)))


def at(symbol, *arguments):
    return Ref(symbol, arguments)


def test_values_come_back_as_fractions():
    value = evaluate(apply("div", Ref(x), number(6)), World({x: 4}))
    assert (type(value), value) == (Fraction, Fraction(2, 3))


def test_floats_and_missing_symbols_are_refused():
    with pytest.raises(TypeError):
        World({x: 0.1})
    with pytest.raises(Undecided, match="x has no value"):
        evaluate(Ref(x), World({}))


@pytest.mark.parametrize(
    ("op", "other", "expected"),
    [("and", "<", False), ("and", "=", None), ("or", "<", None), ("or", "=", True)],
)
def test_an_undefined_condition_matters_only_if_nothing_else_decides(op, other, expected):
    assert holds(apply(op, UNDEFINED, apply(other, ONE, ONE)), World({})) is expected


def test_argmax_takes_the_first_of_the_largest_and_needs_a_candidate():
    world = World({a: lambda k: [0, 1, 5, 5, 2][k]})
    assert evaluate(over("argmax", ONE, number(4), lambda k: at(a, k)), world) == 2
    with pytest.raises(Undefined):
        evaluate(over("argmax", ONE, ZERO, lambda k: at(a, k)), world)


def test_a_norm_is_exact():
    norm = over("norm", ONE, TWO, lambda k: k)
    assert evaluate(apply("mul", norm, norm), World({})) == 5
    assert evaluate(apply("pow", norm, TWO), World({})) == 5
    assert holds(apply("<", norm, number(Fraction("2.2360679774997897"))), World({}))


def test_an_infinite_quantifier_is_not_judged_from_samples():
    world = World({coin: lambda t: 0}, requests=[1, 2])
    assert holds(over("forall", None, None, lambda k: apply("<", k, number(10))), world) is None
    assert holds(over("forall", None, None, lambda k: apply("<", at(coin, k), ONE)), world) is True
    assert (
        holds(over("forall", ZERO, ONE, lambda k: apply("=", apply("mul", k, k), k), sort="real"), world)
        is False
    )


def test_long_loops_are_refused_and_metered():
    with pytest.raises(Undecided):
        evaluate(over("sum", ONE, number(10**9), lambda k: k), World({}))
    with pytest.raises(Exhausted):
        evaluate(over("sum", ONE, number(1000), lambda k: k), World({}, meter=Meter(500)))


def test_all_prefix_sums_take_linear_work():
    asked = []
    world = World({a: lambda k: asked.append(k) or k})
    prefix = Compiled(
        over("sum", ONE, number(500), lambda k: at(a, k), lambda k: apply("<=", k, Ref(n))), [n]
    )
    assert [prefix(world, {n: last}) for last in range(501)] == [k * (k + 1) // 2 for k in range(501)]
    assert len(asked) < 1000


def tosses(length):
    def values(draws):
        return {coin: lambda t: draws[t - 1] if t <= length else t % 2}

    return World({}, chance=IidDraws([Fraction(2, 3), Fraction(1, 3)], length, values))


def test_expectations_of_a_binomial():
    world, heads = tosses(3), over("sum", ONE, number(3), lambda t: at(coin, t))
    assert evaluate(apply("expect", apply("pow", heads, TWO)), world) == Fraction(5, 3)
    assert evaluate(over("draw", None, None, lambda t: at(coin, t)), world) == Fraction(1, 3)
    for outcome in world.outcomes:
        first = world.draws(outcome)[0]
        assert evaluate(apply("given", heads, ONE), world, outcome=outcome) == first + Fraction(2, 3)


def test_an_expectation_needs_a_distribution():
    with pytest.raises(Undecided):
        evaluate(apply("expect", ONE), World({}))


@pytest.mark.parametrize("seed", range(5))
def test_random_worlds_respect_what_each_symbol_may_know(seed):
    past, present = (at(Symbol("p", chance=chance), TWO) for chance in ("past", "present"))
    fresh_draw = over("draw", None, None, lambda t: at(coin, t))
    laws = conjunction(
        apply("=", apply("given", past, ONE), past),
        apply("=", apply("given", present, TWO), present),
        apply("=", apply("given", at(coin, TWO), ONE), fresh_draw),
    )
    too_early = apply("=", apply("given", present, ONE), present)
    world = random_world([laws], seed, draws=3)
    assert holds(laws, world) is True
    assert holds(too_early, world) is False


def test_a_plan_solves_a_knapsack():
    plan, weight = Symbol("p", "element"), Symbol("w")
    worth, load = (over("sum", ONE, number(3), lambda t, s=s: at(s, t, at(plan, t))) for s in (a, weight))
    values = {a: lambda t, taken: taken * [0, 6, 5, 4][t], weight: lambda t, taken: taken * [0, 3, 2, 2][t]}
    world = World(values, elements=2, plans=[Plan(plan, number(3), worth, apply("<=", load, number(4)))])
    assert evaluate(worth, world) == 9


def naive(term, values):
    match term:
        case Const(value):
            return value
        case Named(_, value):
            return naive(value, values)
        case Ref(symbol, arguments):
            return values[symbol](*(naive(p, values) for p in arguments)) if arguments else values[symbol]
        case Apply(op, arguments):
            return NAIVE[op]([naive(p, values) for p in arguments])
    points = range(math.ceil(naive(term.low, values)), math.floor(naive(term.high, values)) + 1)
    inner = [{**values, term.variable: Fraction(point)} for point in points]
    return sum(naive(term.body, each) for each in inner if naive(term.guard, each))


NAIVE = {
    "add": sum,
    "mul": math.prod,
    "max": max,
    "and": all,
    "<": lambda sides: sides[0] < sides[1],
    "<=": lambda sides: sides[0] <= sides[1],
}
#: Few bound variables, so that they shadow one another and sums of one shape recur.
BOUND = [Symbol(name, "int") for name in "ij"]


@st.composite
def terms(draw, scope=(x, n), depth=3):
    kind = draw(st.sampled_from(["leaf", "call", "operation", "sum", "sum", "named"])) if depth else "leaf"
    leaf = st.sampled_from([*map(Ref, scope), number(Fraction(5, 2)), number(-1), number(27)])
    if kind == "leaf":
        return draw(leaf)
    if kind != "sum":
        left, right = draw(terms(scope, depth - 1)), draw(terms(scope, depth - 1))
        operation = apply(draw(st.sampled_from(["add", "mul", "max"])), left, right)
        return {"call": at(a, left), "operation": operation, "named": Named("q", minus(left, right))}[kind]
    variable = draw(st.sampled_from(BOUND))
    sides = draw(st.permutations([Ref(variable), draw(leaf)]))
    guard = draw(st.sampled_from([TRUE, apply("<", *sides), apply("<=", *sides)]))
    return Bind(
        "sum", variable, draw(leaf), draw(leaf), guard, draw(terms((*scope, variable), min(1, depth - 1)))
    )


@settings(derandomize=True, deadline=None, database=None, max_examples=80)
@given(st.lists(terms(), min_size=2, max_size=2))
def test_memos_and_narrowed_limits_change_no_value(pair):
    values = {x: Fraction(-3, 2), a: lambda k: k * k - 3}
    world = World(values)
    for value in (30, 2, 33):
        for term in pair:
            assert evaluate(term, world, {n: value}) == naive(term, values | {n: Fraction(value)})
