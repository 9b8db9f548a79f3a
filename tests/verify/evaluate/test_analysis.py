"""Gradients, projections, dual norms and properties of explicit functions and sets."""

from fractions import Fraction

import pytest

from verify.evaluate.frames import Point
from verify.evaluate.world import IidDraws, World, evaluate, holds
from verify.logic.terms import TRUE, Bind, Ref, Symbol, apply, between, fresh, minus, number

ONE, TWO = number(1), number(2)


def over(op, body):
    i = fresh("i")
    return Bind(op, i, ONE, TWO, TRUE, body(Ref(i)))


def of_vector(op, body, domain=lambda x: TRUE):
    x = fresh("x", "vector")

    def at(i):
        return Ref(x, (i,))

    return Bind(op, x, ONE, TWO, domain(at), body(at))


def point(first, second):
    return over("vector", lambda i: apply("if", apply("=", i, ONE), number(first), number(second)))


def box(x):
    return over("forall", lambda i: between(number(0), x(i), ONE))


L2 = of_vector("function", lambda x: over("norm", x))
L1 = of_vector("function", lambda x: over("sum", lambda i: apply("abs", x(i))))
LARGEST = of_vector("function", lambda x: apply("abs", x(over("argmax", lambda i: apply("abs", x(i))))))
SQUARE = of_vector("function", lambda x: apply("pow", over("norm", x), TWO))
SADDLE = of_vector("function", lambda x: apply("mul", x(ONE), x(TWO)))
CUBES = of_vector("function", lambda x: apply("pow", x(ONE), number(3)))
BOX, BALL = of_vector("set", box), of_vector("set", lambda x: apply("<=", over("norm", x), ONE))
SHELL = of_vector("set", lambda x: apply("<=", ONE, apply("pow", over("norm", x), TWO)))


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (apply("gradient", SQUARE, point(3, 4), TWO), 8),
        (apply("gradient", SADDLE, point(3, 4), ONE), 4),
        (apply("gradient", L2, point(3, 4), ONE), Fraction(3, 5)),
        (apply("projection", BOX, point(3, -4), ONE), 1),
        (apply("projection", BOX, point(3, -4), TWO), 0),
        (apply("projection", BALL, point(3, -4), TWO), Fraction(-4, 5)),
        (apply("dual norm", L1, point(3, -4)), 4),
        (apply("dual norm", LARGEST, point(3, -4)), 7),
        (apply("dual norm", L2, point(3, -4)), 5),
    ],
)
def test_values(term, value):
    assert evaluate(term, World({})) == value


@pytest.mark.parametrize(
    ("condition", "truth"),
    [
        (apply("convex", SQUARE), True),
        (apply("convex", L1), True),
        (apply("convex", SADDLE), False),
        (apply("convex", CUBES), False),
        (apply("convex", of_vector("function", lambda x: apply("pow", x(ONE), number(3)), box)), True),
        (apply("convex", BOX), True),
        (apply("convex", SHELL), False),
        (apply("closed", BALL), True),
        (apply("closed", of_vector("set", lambda x: apply("<", x(ONE), ONE))), None),
        (apply("differentiable", SADDLE), True),
        (apply("differentiable", L1), None),
        (apply("strongly convex", SQUARE, TWO, L2), True),
        (apply("strongly convex", SQUARE, TWO, L1), False),
        (apply("smooth", SQUARE, TWO, L2), True),
        (apply("smooth", SQUARE, ONE, L2), False),
        (apply("lipschitz", L1, TWO, LARGEST), True),
        (apply("lipschitz", L1, ONE, LARGEST), False),
        (apply("is norm", LARGEST), True),
        (apply("is norm", SQUARE), None),
        (apply("=", apply("gradient", L2, point(0, 0), ONE), ONE), None),
        (between(number(Fraction(314, 100)), apply("pi"), number(Fraction(315, 100))), True),
        (of_vector("exists", lambda x: apply("<", apply("pi"), x(ONE)), box), False),
        (of_vector("forall", lambda x: of_vector("exists", lambda y: apply("<", x(ONE), y(ONE)))), None),
    ],
)
def test_properties_are_decided_or_left_open(condition, truth):
    assert holds(condition, World({})) is truth


def test_a_function_takes_a_whole_vector():
    f = Symbol("f")
    assert evaluate(Ref(f, (point(3, 4),)), World({f: lambda x: x(2) - x(1)})) == 1
    assert evaluate(point(3, 4), World({})) == Point((3, 4))


def test_independence_is_that_of_the_joint_law():
    z = Symbol("z", chance="outcome")
    coins = IidDraws([Fraction(1, 3), Fraction(2, 3)], 2, lambda draws: {z: lambda i: draws[i - 1]})
    world = World({}, chance=coins)
    assert holds(apply("independent", over("function", lambda i: Ref(z, (i,)))), world)
    assert not holds(apply("independent", over("function", lambda i: minus(i, Ref(z, (ONE,))))), world)
    first_is_zero = apply("=", Ref(z, (ONE,)), number(0))
    assert evaluate(first_is_zero, world) and not evaluate(apply("surely", first_is_zero), world)
