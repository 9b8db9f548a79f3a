"""When a run that has come back to an earlier state must go on as it did then."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache

from adversaries.programs.algorithm import Algorithm
from adversaries.programs.expressions import (
    Call,
    Entry,
    Expression,
    Name,
    Number,
    Over,
    expression_of,
    names,
    parts,
    statements,
)


@lru_cache(maxsize=64)
def budget_threshold(algorithm: Algorithm) -> int | None:
    """A level above which the size of a budget changes nothing that the algorithm does.

    None if the algorithm reads the round, or reads a budget other than to compare it with a number of known
    size. Then equal variables do not make equal futures.
    """
    if "t" in algorithm.reads:
        return None
    levels = [
        level for statement in statements(algorithm.body) for level in _levels(expression_of(statement))
    ]
    highest = max(levels, default=0)
    return None if highest == math.inf else math.ceil(highest)


def _levels(expression: Expression) -> Iterator[float]:
    """For each use of a budget, the most that it may be compared with."""
    if isinstance(expression, Call) and expression.op in ("<", "<=", "=="):
        for own, other in (expression.args, expression.args[::-1]):
            if _is_budget(own):
                yield _size(other)
                yield from _levels(other)
                return
    if isinstance(expression, Entry) and expression.name == "budget":
        yield math.inf
    for part in parts(expression):
        yield from _levels(part)


def _is_budget(expression: Expression) -> bool:
    if isinstance(expression, Over):
        return (
            expression.op == "min" and "budget" not in names(expression.guard) and _is_budget(expression.body)
        )
    return (
        isinstance(expression, Entry) and expression.name == "budget" and isinstance(expression.index, Name)
    )


def _size(expression: Expression) -> float:
    """The most that the absolute value can be."""
    match expression:
        case Number(value):
            return math.ceil(abs(value)) if abs(value) < 10**12 else math.inf
        case Name("rho" | "beta") | Entry("margin", _) | Call("use" | "reward", _):
            return 1
        case Call("add" | "sub" | "neg" | "max" | "min" | "abs", args):
            return sum(map(_size, args))
        case Over("max" | "min"):
            return _size(expression.body)
    return math.inf
