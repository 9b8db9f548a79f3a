"""Tries a schema on concrete numbers, sequences, functions and sets, by the evaluator."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import get_args

import pytest

from verify.evaluate.display import fraction
from verify.evaluate.failures import Undecided, Undefined
from verify.evaluate.frames import Point as Coordinates
from verify.evaluate.world import Compiled, IidDraws, World
from verify.kernel.textbook.formulas import Formula, Indexes, all_of, equal, indicator, operation
from verify.kernel.textbook.spaces import Point, Space
from verify.kernel.translate import condition_of
from verify.logic import analysis
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Lambda,
    Property,
    Ref,
    Symbol,
    conjuncts,
    free_symbols,
    fresh,
    number,
    substitute,
    walk,
)

HALF = Fraction(1, 2)
NUMBERS = [0, 0, 1, 1, -1, 2, HALF, -HALF, Fraction(1, 3), Fraction(9, 10), -2, 3, Fraction(7, 2)]
COORDINATES = [0, 0, 1, 1, -1, HALF, 2]
CONSTANTS = [0, 1, 2, 2, -1]
COIN = Symbol("coin", chance="outcome")
COINS = IidDraws([Fraction(1, 4), Fraction(3, 4)], 2, lambda draws: {COIN: lambda k: draws[k % 2]})


def each(x, holds):
    return x.space.each_coordinate(lambda i: holds(x[i]))


def total(x, term):
    return (
        Indexes(1, Formula(x.space.dimension)).sum(lambda i: term(x[i]))
        if x.space.dimension
        else term(first(x))
    )


def first(x):
    return x[Formula(number(1))]


def largest(x):
    return abs(x[Indexes(1, Formula(x.space.dimension)).bind("argmax", lambda i: abs(x[i]))])


FUNCTIONS = [
    lambda x: x @ x,
    lambda x: x @ x / 2 - first(x),
    lambda x: -(x @ x),
    lambda x: total(x, lambda c: c),
    lambda x: total(x, abs),
    lambda x: first(x) ** 3,
]
NORMS = [
    lambda x: x.length,
    lambda x: total(x, abs),
    lambda x: largest(x) if x.space.dimension else x.length,
]
REGIONS = [
    lambda x: Formula(TRUE),
    lambda x: each(x, lambda c: all_of(c >= 0, c <= 1)),
    lambda x: each(x, lambda c: c >= 0),
    lambda x: x.length <= 1,
    lambda x: x @ x >= 1,
    lambda x: first(x) > 0,
]


def lookup_table(index, values):
    """A term that takes these values in turn, with a period."""
    if (period := len(values)) == 1:
        return Formula(number(values[0]))
    position = index - period * operation("floor", index / period)
    return sum((indicator(equal(position, k)) * value for k, value in enumerate(values)), Formula(number(0)))


class Sampler:
    """Draws values for a schema's variables. Each has a key, by which truth values are remembered."""

    def __init__(self, schema, seed):
        self.schema, self.random = schema, random.Random(seed)
        parts = [part for term in (*schema.assumptions, schema.conclusion) for part in walk(term)]
        self.uses = {part.symbol: part for part in parts if isinstance(part, Ref)}
        self.analytic = any(isinstance(p, Bind) and p.op in ("function", "set") for p in parts)
        self.dimension = number(2) if any(v.name == "?d" for v in schema.variables) else None

    def draw(self, variable):
        name, arguments, pick = variable.name[1:], self.uses[variable].args, self.random.choice
        if name == "d":
            return 2, Lambda((), self.dimension)
        if self.analytic and arguments and name in ("f", "h", "norm", *self.regions()):
            options = REGIONS if variable.sort == "bool" else NORMS if name == "norm" else FUNCTIONS
            return (key := self.random.randrange(len(options))), self.of_point(options[key], len(arguments))
        if name == "q" and self.analytic:  # So that the objective has a minimum.
            return (key := pick([0, 1, 2])), Lambda(tuple(fresh("k") for _ in arguments), number(key))
        parameters = tuple(fresh("k") for _ in arguments)
        index = sum((Formula(Ref(p)) * (k + 1) for k, p in enumerate(parameters)), Formula(number(0)))
        if variable.chance == "outcome":
            index = index + Formula(Ref(COIN, (index.term,))) * pick([1, 2])
        options = self.options(variable, name)
        if not arguments and variable.chance == "fixed":
            return (key := pick(options)), Lambda((), number(key))
        key = tuple(pick(options) for _ in range(pick([1, 3, 3])))
        value = lookup_table(index, key)
        key = (key, self.random.random()) if variable.chance == "outcome" else key
        return key, Lambda(parameters, (value > 0 if variable.sort == "bool" else value).term)

    def regions(self):
        return [v.name[1:] for v in self.schema.variables if v.sort == "bool" and v.name != "?guard"]

    def options(self, variable, name):
        if variable.sort == "bool":
            return [1, 1, 1, 0]
        if variable.sort != "real":
            return {"int": [-1, 0, 1, 1, 2, 2, 3, 4], "size": [1, 2, 3], "element": [0, 1, 2]}[variable.sort]
        if name == "w":
            return [HALF, HALF, 1, 0, Fraction(1, 3), Fraction(3, 2), -HALF]
        return (
            CONSTANTS if self.analytic and name in ("c", "mu") else COORDINATES if self.analytic else NUMBERS
        )

    def of_point(self, formula, arity):
        variable, point = analysis.new_point(self.dimension)
        body = formula(Point(Space(self.dimension), point)).term
        return Lambda((*(fresh("k") for _ in range(arity - 1)), variable), body)

    def values(self, kept=None, suspects=()):
        """New values for all variables, or else for some of the suspects."""
        drawn = dict(kept or {})
        for variable in self.schema.variables:
            if not kept or self.random.random() < (0.5 if variable in suspects else 0.02):
                drawn[variable] = self.draw(variable)
        for assumption in self.schema.assumptions:
            equation = assumption.body if isinstance(assumption, Bind) else assumption
            match equation:  # An equation that names a value is made true.
                case Apply("=", (Ref(symbol, arguments), value)) if symbol in drawn:
                    parameters = tuple(argument.symbol for argument in arguments)
                    value = substitute(value, {v: x for v, (_, x) in drawn.items()})
                    drawn[symbol] = self.random.random(), Lambda(parameters, value)
        return self.stationary(drawn)

    def stationary(self, drawn):
        """Chooses an objective's linear term so that its gradient at x is 0, or near it."""
        names = {variable.name[1:]: variable for variable in self.schema.variables}
        least = [a for a in self.schema.assumptions if isinstance(a, Bind) and a.variable.sort != "int"]
        if not least or "a" not in names or "x" not in names:
            return drawn
        indexes = tuple(fresh("k") for _ in self.uses[names["a"]].args)
        values = {v: x for v, (_, x) in drawn.items()} | {names["a"]: Lambda(indexes, number(0))}
        objective = replace(least[0], op="function", body=least[0].body.args[1])
        x = analysis.vector(self.dimension, lambda i: Ref(names["x"], (i,) if self.dimension else ()))
        slope = analysis.coordinate(analysis.gradient(objective, x), Ref(indexes[0]) if indexes else None)
        slope, world = Compiled(substitute(slope, values), indexes), World({})
        try:
            key = tuple(-fraction(slope(world, dict.fromkeys(indexes, k))) for k in (2, 1))
        except (Undefined, Undecided):
            return drawn
        key = tuple(value + self.random.choice([0, 0, 1]) for value in key)
        value = lookup_table(Formula(Ref(indexes[0])), key).term if indexes else number(key[0])
        return drawn | {names["a"]: (key, Lambda(indexes, value))}


def norm_laws(function):
    """What makes a function a norm, at a few points. The evaluator knows norms only by their form."""
    space = Space(analysis.dimension_of(function))
    x, y, zero = (space.point(lambda i, v=v: lookup_table(i, v)) for v in ([1, -2], [-3, HALF], [0]))

    def size(point):
        return Formula(analysis.at(function, point.term))

    scales = equal(size(x * -3), 3 * size(x))
    return all_of(size(x) > 0, equal(size(zero), 0), scales, size(x + y) <= size(x) + size(y)).term


#: Deciding a property takes z3, and many entries ask about the same functions.
DECIDED = {}


def assumed(condition, chance):
    if not (isinstance(condition, Apply) and condition.op in get_args(Property)):
        return truth(condition, chance) is True
    if (key := condition_of(condition)) not in DECIDED:
        DECIDED[key] = truth(condition, chance) is True
    return DECIDED[key]


def truth(condition, chance):
    """True, False, "undefined" or "undecided"."""
    if isinstance(condition, Apply) and condition.op == "is norm":
        condition = norm_laws(condition.args[0])
    try:
        return bool(Compiled(condition)(World({}, elements=3, chance=chance)))
    except Undefined:
        return "undefined"
    except Undecided:
        return "undecided"


def fails_nearby(condition, dimension):
    """A quick way to see that a condition on all points fails."""
    if not (isinstance(condition, Bind) and condition.op == "forall" and condition.variable.sort != "int"):
        return False
    whole = Compiled(Apply("or", (Apply("not", (condition.guard,)), condition.body)), [condition.variable])
    grid = [Fraction(k, 4) for k in (-5, -3, -1, 0, 1, 3, 4, 5, 9)]
    points = map(Coordinates, product(grid, repeat=2)) if dimension else grid
    world = World({})
    return any(whole.holds(world, {condition.variable: point}) is False for point in points)


def cost(assumption):
    return any(isinstance(p, Bind) and p.variable.sort in ("real", "vector") for p in walk(assumption))


def outcomes(schema, seed, wanted, most):
    """How often the conclusion had each truth value, among the draws that met the assumptions."""
    sampler, counts, remembered = Sampler(schema, seed), Counter(), {}
    chance = COINS if any(variable.chance == "outcome" for variable in schema.variables) else None
    assumptions = [(a, free_symbols(a)) for a in sorted(schema.assumptions, key=cost)]

    def holds(position, drawn):
        assumption, symbols = assumptions[position]
        key = (position, *(drawn[v][0] for v in schema.variables if v in symbols))
        if key not in remembered:
            instance = substitute(assumption, {v: drawn[v][1] for v in symbols})
            remembered[key] = not fails_nearby(instance, sampler.dimension) and assumed(instance, chance)
        return remembered[key]

    kept = sampler.values()
    for _ in range(most):
        failing = next((k for k in range(len(assumptions)) if not holds(k, kept)), None)
        if failing is None:
            instance = substitute(schema.conclusion, {v: x for v, (_, x) in kept.items()})
            counts.update(truth(part, chance) for part in conjuncts(instance))
            if (wanted := wanted - 1) == 0:
                break
        kept = sampler.values() if failing is None else sampler.values(kept, assumptions[failing][1])
    return counts


@pytest.fixture
def try_schema():
    return outcomes
