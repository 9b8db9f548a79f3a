"""Candidates from z3, for claims that fail only in a corner that sampling would miss.

Whatever is not real arithmetic becomes an unknown of its own, so a model is a guess and no more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import z3

from verify.evaluate.compiler import compile_term
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Symbol, Term

#: z3's own count of work for one query, which is the same on every machine.
RESOURCE_LIMIT = 150_000
#: Only for queries on which z3 overruns that count.
TIMEOUT_MS = 2000
MAX_QUERIES = 150
_MAX_DEGREE = 12


def corner(
    conditions: Sequence[Term], preferred: Mapping[Symbol, Sequence[Fraction]], square: Symbol | None = None
) -> dict[Symbol, Fraction] | None:
    """Rational values for the scalars in `preferred` that seem to meet the conditions.

    They are fixed in turn, each to the first preferred or round value that leaves the conditions
    satisfiable. A scalar that must be irrational is left out. `square` is made a square if it can be.
    """
    problem = _Problem(conditions)
    if (model := problem.solve()) is None:
        return None
    found = {}
    for symbol, values in preferred.items():
        unknown = problem.unknown(Ref(symbol))
        near = _roundings(_rational(model.eval(unknown, model_completion=True)), symbol, symbol == square)
        for value in dict.fromkeys([*values, *near]):
            equation = unknown == problem.number(value)
            if (better := problem.solve(equation)) is not None:
                problem.facts.append(equation)
                found[symbol], model = value, better
                break
    return found


def _rational(value: Any) -> Fraction:
    return Fraction((value.approx(40) if z3.is_algebraic_value(value) else value).as_fraction())


def _roundings(value: Fraction, symbol: Symbol, square: bool) -> Iterator[Fraction]:
    """Numbers near `value`, the roundest first."""
    if square:
        root = math.isqrt(max(1, math.ceil(value)) - 1) + 1
        yield from (Fraction(n * n) for n in (root, root - 1))
    magnitude = len(str(abs(math.trunc(value))))
    places = (1, 2, 3, 4, 6, 8, 10, 12, 16, 24, 40) if symbol.sort == "real" else ()
    for digits in (-magnitude, 1 - magnitude, 0, *places):
        unit = Fraction(10) ** -digits
        yield from (rounded(value / unit) * unit for rounded in (math.ceil, math.floor))
    if symbol.sort == "real":
        yield from (value.limit_denominator(10**6), value)


class _Problem:
    def __init__(self, conditions: Sequence[Term]) -> None:
        self.context = z3.Context()
        self.unknowns: dict[bytes, Any] = {}
        self.facts: list[Any] = []
        self.queries = 0
        for condition in conditions:
            self.facts.append(self.truth(condition))

    def solve(self, *further: Any) -> Any:
        self.queries += 1
        if self.queries > MAX_QUERIES:
            return None
        solver = z3.SolverFor("QF_NRA", ctx=self.context)
        solver.set(rlimit=RESOURCE_LIMIT, timeout=TIMEOUT_MS, ctrl_c=False)
        solver.add(*self.facts, *further)
        answer = solver.check()
        if answer == z3.unknown:
            self.queries += MAX_QUERIES // 4
        return solver.model() if answer == z3.sat else None

    def number(self, value: Fraction) -> Any:
        return z3.RealVal(str(value), self.context)

    def unknown(self, term: Term, truth: bool = False) -> Any:
        """One unknown for all terms of one shape."""
        shape = compile_term(term).shape
        if shape not in self.unknowns:
            self.unknowns[shape] = (z3.Bool if truth else z3.Real)(f"u{len(self.unknowns)}", self.context)
            if isinstance(term, Ref) and term.symbol.sort == "size":
                self.facts.append(self.unknowns[shape] >= 1)
            if isinstance(term, Bind) and term.op == "norm":
                self.facts.append(self.unknowns[shape] >= 0)
        return self.unknowns[shape]

    def truth(self, term: Term) -> Any:
        match term:
            case Named(_, value):
                return self.truth(value)
            case Apply("not", (inner,)):
                return z3.Not(self.truth(inner))
            case Apply("and" | "or", parts):
                return (z3.And if term.op == "and" else z3.Or)(*map(self.truth, parts), self.context)
            case Apply("=" | "<" | "<=", (left, right)) if not _is_condition(left):
                a, b = self.real(left), self.real(right)
                return a == b if term.op == "=" else a < b if term.op == "<" else a <= b
        return self.unknown(term, truth=True)

    def real(self, term: Term) -> Any:
        match term:
            case Const(value) if abs(value.numerator).bit_length() + value.denominator.bit_length() < 4000:
                return self.number(value)
            case Named(_, value):
                return self.real(value)
            case Apply("add" | "mul" | "max" | "min", (first, *others)):
                result = self.real(first)
                for other in map(self.real, others):
                    if term.op in ("max", "min"):
                        result = z3.If(result < other if term.op == "max" else other < result, other, result)
                    else:
                        result = result + other if term.op == "add" else result * other
                return result
            case Apply("abs", (inner,)):
                return z3.Abs(self.real(inner))
            case Apply("if", (condition, a, b)):
                return z3.If(self.truth(condition), self.real(a), self.real(b))
            case Apply("div", (top, bottom)):
                return self.quotient(self.real(top), self.real(bottom))
            case Apply("pow", (base, exponent)):
                return self.power(term, z3.simplify(self.real(base)), z3.simplify(self.real(exponent)))
        return self.unknown(term)

    def quotient(self, top: Any, bottom: Any) -> Any:
        self.facts.append(bottom != 0)
        return top / bottom

    def power(self, term: Term, base: Any, exponent: Any) -> Any:
        if not z3.is_rational_value(exponent):
            return self.unknown(term)
        top, bottom = exponent.as_fraction().as_integer_ratio()
        if bottom == 1 and abs(top) <= 200 and z3.is_rational_value(base) and base.as_fraction():
            return self.number(base.as_fraction() ** top)
        if max(abs(top), bottom) > _MAX_DEGREE:
            return self.unknown(term)
        one = self.number(Fraction(1))
        raised = math.prod([base] * abs(top), start=one)
        if top < 0:
            raised = self.quotient(one, raised)
        if bottom == 1:
            return raised
        root = self.unknown(term)
        self.facts += [base >= 0, root >= 0, math.prod([root] * bottom, start=one) == raised]
        return root


def _is_condition(term: Term) -> bool:
    if isinstance(term, Named):
        return _is_condition(term.value)
    if isinstance(term, Ref):
        return term.symbol.sort == "bool"
    return not isinstance(term, Const) and term.op in ("=", "<", "<=", "not", "and", "or", "forall", "exists")
