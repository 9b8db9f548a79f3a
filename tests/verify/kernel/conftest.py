"""Random terms, for comparing the prover with direct evaluation."""

from fractions import Fraction
from random import Random

import pytest

from verify.evaluate.failures import NoValue
from verify.evaluate.world import evaluate
from verify.logic.terms import TRUE, Bind, Ref, Symbol, apply, fresh, minus, number
from verify.logic.theory import Theory
from verify.refute.assignments import random_world

T, M = Symbol("T", "size"), Symbol("m", "size")
REALS = [Symbol(name) for name in "xyz"]
INTEGERS = [Symbol(name, "int") for name in "kn"]
SEQUENCES = [Symbol(name) for name in "uv"]
MARKED = Symbol("S", "bool")
DRAWN, PAST, PRESENT = Symbol("d", chance="draw"), Symbol("p", chance="past"), Symbol("q", chance="present")
EARLY = Symbol("A", "bool", "past")


class Terms:
    """Seeded random terms over a few symbols of every sort."""

    horizon, dimension = T, M

    def __init__(self, seed):
        self.random, self.seed = Random(seed), seed
        self.theory = Theory(dimension=M)

    def index(self, bound=()):
        base = Ref(self.random.choice([*bound, *bound, *INTEGERS]))
        return self.random.choice([base, base, apply("add", base, number(self.random.choice((-1, 1))))])

    def leaf(self, bound):
        return self.random.choice(
            [
                number(Fraction(self.random.randint(-4, 4), self.random.choice((1, 1, 2, 3)))),
                Ref(self.random.choice([*REALS, *REALS, T, M])),
                Ref(self.random.choice(SEQUENCES), (self.index(bound),)),
                Ref(self.random.choice(SEQUENCES), (self.index(bound),)),
                self.index(bound),
            ]
        )

    def condition(self, depth, bound=()):
        kind = self.random.choice(
            ["index", "index", "marked", "number", "logic", "quantifier"][: 4 + 2 * (depth > 0)]
        )
        relation = self.random.choice(["<", "<=", "="])
        if kind == "index":
            scaled = apply("mul", number(self.random.choice((1, 1, 2, Fraction(1, 2)))), self.index(bound))
            return apply(relation, scaled, self.index(bound))
        if kind == "marked":
            return Ref(MARKED, (self.index(bound),))
        if kind == "number":
            return apply(relation, self.leaf(bound), self.leaf(bound))
        if kind == "quantifier":
            return self.binder(self.random.choice(["forall", "exists"]), depth, bound, self.condition)
        first, second = self.condition(depth - 1, bound), self.condition(depth - 1, bound)
        return apply(self.random.choice(["and", "or"]), first, apply("not", second))

    def binder(self, op, depth, bound, body):
        variable = fresh("t")
        inside = (*bound, variable)
        low, high = self.random.choice(
            [(number(1), Ref(T)), (number(1), Ref(M)), (self.index(bound), self.index(bound))]
        )
        guard = self.condition(0, inside) if self.random.random() < 0.4 else TRUE
        return Bind(op, variable, low, high, guard, body(depth - 1, inside))

    def number(self, depth, bound=(), roots=True):
        if depth <= 0:
            return self.leaf(bound)
        kinds = [
            "add",
            "add",
            "mul",
            "sum",
            "sum",
            "div",
            "abs",
            "max",
            "min",
            "if",
            "square",
            "floor",
            "prod",
        ]
        kind = self.random.choice(kinds + ["root", "norm"] * roots)
        first, second = (self.number(depth - 1, bound, roots) for _ in range(2))
        if kind in ("sum", "norm", "prod"):
            return self.binder(kind, depth, bound, lambda d, inside: self.number(d, inside, roots))
        if kind == "if":
            return apply("if", self.condition(depth - 1, bound), first, second)
        if kind in ("square", "root"):
            powers = (2, 2, -1, -2) if kind == "square" else (Fraction(1, 2), Fraction(3, 2), Fraction(-1, 2))
            return apply("pow", first, number(self.random.choice(powers)))
        return apply(kind, first) if kind in ("abs", "floor") else apply(kind, first, second)

    def chancy(self, depth, time):
        """A term of the draws, around round `time`."""
        earlier = self.random.choice([time, time, number(1)])
        leaves = [Ref(s, (earlier,)) for s in (DRAWN, DRAWN, PAST, PRESENT)]
        leaves += [Ref(self.random.choice(REALS)), apply("if", Ref(EARLY, (time,)), number(1), number(0))]
        if depth <= 0:
            return self.random.choice(leaves)
        first, second = self.chancy(depth - 1, time), self.chancy(depth - 1, time)
        kind = self.random.choice(["add", "mul", "mul", "max", "expect", "given", "given", "draw", "sum"])
        if kind == "given":
            return apply("given", first, self.random.choice([minus(time, number(1)), time, number(1)]))
        if kind == "draw":
            r = fresh("r")
            return Bind(
                "draw", r, None, None, TRUE, apply("max", Ref(DRAWN, (Ref(r),)), self.chancy(0, time))
            )
        if kind == "sum":
            t = fresh("t")
            guard = self.random.choice(
                [TRUE, Ref(EARLY, (Ref(t),)), apply("<", number(0), Ref(DRAWN, (Ref(t),)))]
            )
            return Bind("sum", t, number(1), Ref(T), guard, self.chancy(depth - 1, Ref(t)))
        return apply("expect", first) if kind == "expect" else apply(kind, first, second)

    def world(self, terms, number=0, chance=False):
        theory = Theory(dimension=M, draws=T if chance else None)
        return random_world(terms, self.seed * 100 + number, theory=theory)

    @staticmethod
    def value(term, world, variables=None, outcome=0):
        """None where the term has no value, or the evaluator cannot tell."""
        try:
            return evaluate(term, world, variables, outcome)
        except NoValue:
            return None


@pytest.fixture(scope="session")
def terms():
    return Terms
