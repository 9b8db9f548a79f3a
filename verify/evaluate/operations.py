"""Code for the built-in operations, from the code of their operands."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any

from gmpy2 import mpq

from verify.evaluate import reals
from verify.evaluate.failures import NoValue, Undecided
from verify.evaluate.frames import DRAWS, SCOPE, Code, Frame, Scope, bound
from verify.evaluate.reals import Number

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "div": reals.divide,
    "pow": reals.power,
    "ln": reals.log,
    "exp": reals.exp,
    "pi": reals.pi,
    "abs": abs,
    "floor": reals.floor,
    "ceil": lambda x: -reals.floor(-x),
    "=": reals.equal,
    "add": lambda *terms: reals.total(terms),
    "mul": lambda *factors: math.prod(factors),
    "max": lambda *options: max(options),
    "min": lambda *options: min(options),
}


def operation(op: str, operands: Sequence[Code]) -> Code:
    """The commonest shapes have closures of their own, since a call costs more than the arithmetic."""
    match op, operands:
        case "add", [a, b]:
            return lambda frame: a(frame) + b(frame)
        case "subtract", [a, b]:
            return lambda frame: a(frame) - b(frame)
        case "mul", [a, b]:
            return lambda frame: a(frame) * b(frame)
        case "<=", [a, b]:
            return lambda frame: a(frame) <= b(frame)
        case "<", [a, b]:
            return lambda frame: a(frame) < b(frame)
        case "not", [a]:
            return lambda frame: not a(frame)
        case "if", [condition, a, b]:
            return lambda frame: a(frame) if condition(frame) else b(frame)
        case "and" | "or", _:
            return _connective(op == "or", operands)
    if op not in _FUNCTIONS:
        raise Undecided(f"the operation {op} is unknown")
    function = _FUNCTIONS[op]
    return applied(lambda _: function, operands)


def applied(function: Code, operands: Sequence[Code]) -> Code:
    match operands:
        case [a]:
            return lambda frame: function(frame)(a(frame))
        case [a, b]:
            return lambda frame: function(frame)(a(frame), b(frame))
        case [a, b, c]:
            return lambda frame: function(frame)(a(frame), b(frame), c(frame))
    return lambda frame: function(frame)(*[operand(frame) for operand in operands])


def square(base: Code) -> Code:
    def run(frame: Frame) -> Number:
        value = base(frame)
        return value * value

    return run


def whole(code: Code) -> Code:
    """A subscript such as T/2 as an `int` wherever it is one, so that it can index a list."""

    def run(frame: Frame) -> Number:
        value = code(frame)
        return int(value) if getattr(value, "denominator", None) == 1 else value

    return run


def _connective(decisive: bool, operands: Iterable[Code]) -> Code:
    """Kleene's logic: one decisive operand settles it, whatever the others are or fail to be."""

    def run(frame: Frame) -> bool:
        failure = None
        for operand in operands:
            try:
                if bool(operand(frame)) is decisive:
                    return decisive
            except NoValue as error:
                failure = error
        if failure:
            raise failure
        return not decisive

    return run


def expectation(body: Code, variables: Sequence[str], seen: Code, shape: bytes) -> Code:
    """The average of `body` over the outcomes that share the first `seen` draws with the present one."""

    def run(frame: Frame) -> Number:
        scope: Scope = frame[SCOPE]
        if not scope.outcomes:
            raise Undecided("an expectation needs a distribution, and this is a single run")
        count = max(0, reals.floor(seen(frame)))
        history = frame[DRAWS][:count]
        values = {name: frame[name] for name in variables}
        label = (shape, history, *values.values())
        if label not in scope.memo:
            scope.meter.spend(len(scope.outcomes))
            terms, mass = [], mpq(0)
            for probability, other in scope.outcomes:
                if other[DRAWS][:count] == history:
                    with bound(other, values):
                        terms.append(body(other) * probability)
                    mass += probability
            scope.memo[label] = reals.divide(reals.total(terms), mass)
        return scope.memo[label]

    return run


def independent(values: Callable[[Frame], dict[int, Number]], variables: Sequence[str]) -> Code:
    """Whether the joint law of some random numbers is the product of their own laws."""

    def run(frame: Frame) -> bool:
        scope: Scope = frame[SCOPE]
        joint: dict[tuple[Number, ...], Number] = {}
        for probability, other in scope.outcomes:
            with bound(other, {name: frame[name] for name in variables}):
                taken = tuple(values(other).values())
            if any(isinstance(value, reals.Real) for value in taken):
                raise Undecided("irrational values cannot be told apart by their form")
            joint[taken] = joint.get(taken, 0) + probability
        laws: list[dict[Number, Number]] = [{} for _ in next(iter(joint), ())]
        for taken, probability in joint.items():
            for law, value in zip(laws, taken, strict=True):
                law[value] = law.get(value, 0) + probability
        return all(
            joint.get(taken) == math.prod(law[value] for law, value in zip(laws, taken, strict=True))
            for taken in (product(*laws) if joint else ())
        )

    return run


def surely(condition: Code, variables: Sequence[str]) -> Code:
    """Whether a condition holds in every outcome."""

    def run(frame: Frame) -> bool:
        values = {name: frame[name] for name in variables}
        outcomes = [other for _, other in frame[SCOPE].outcomes]
        return all(condition(other | values) for other in outcomes or [frame])

    return run
