"""Floating-point values of scalar terms: for curves, and for choosing what to prove. Never a verdict."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from verify.logic.terms import Apply, Const, Named, Ref, Symbol, Term

_RULES: dict[str, Callable[[Sequence[float]], float]] = {
    "add": sum,
    "mul": math.prod,
    "max": max,
    "min": min,
    "and": all,
    "or": any,
    "not": lambda x: not x[0],
    "div": lambda x: x[0] / x[1],
    "pow": lambda x: math.pow(x[0], x[1]),
    "abs": lambda x: abs(x[0]),
    "ln": lambda x: math.log(x[0]),
    "exp": lambda x: math.exp(x[0]),
    "floor": lambda x: math.floor(x[0]),
    "ceil": lambda x: math.ceil(x[0]),
    "if": lambda x: x[1] if x[0] else x[2],
    "=": lambda x: x[0] == x[1],
    "<": lambda x: x[0] < x[1],
    "<=": lambda x: x[0] <= x[1],
}


def estimate(term: Term, values: Mapping[Symbol, float]) -> float:
    """The term's value, with 1 for true; NaN if it has none, or speaks of anything not in `values`."""
    if isinstance(term, Named):
        return estimate(term.value, values)
    if isinstance(term, Ref):
        return math.nan if term.args else values.get(term.symbol, math.nan)
    try:
        if isinstance(term, Const):
            return float(term.value)
        if isinstance(term, Apply) and term.op in _RULES:
            operands = [estimate(arg, values) for arg in term.args]
            return math.nan if any(map(math.isnan, operands)) else float(_RULES[term.op](operands))
    except (ArithmeticError, ValueError):
        pass
    return math.nan
