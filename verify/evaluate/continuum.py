"""Decides a quantifier over all reals or vectors, in a world that gives everything else a value.

What does not depend on the quantified variables is evaluated exactly. The rest goes to z3 as real
arithmetic. Whatever z3 cannot express or settle is `Undecided`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import reduce
from typing import TYPE_CHECKING, Any

import z3

from verify.evaluate import reals
from verify.evaluate.failures import Undecided
from verify.evaluate.frames import Frame, key
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Term

if TYPE_CHECKING:
    from verify.evaluate.compiler import Node

#: z3's own count of work for one question, and a time limit for when it overruns that count.
RESOURCE_LIMIT, TIMEOUT_MS = 200_000, 2000
_MAX_DEGREE = 8
_MAX_RANGE = 16


def decide(term: Bind, frame: Frame, compiled: Callable[[Term], Node]) -> bool:
    """The truth of a `forall` or `exists`. `compiled` takes every variable bound in it from the frame."""
    encoder, exists = _Encoder(compiled), term.op == "exists"
    sought = encoder.condition(term, dict(frame), positive=exists)
    solver = z3.SolverFor("QF_NRA", ctx=encoder.context)
    solver.set(rlimit=RESOURCE_LIMIT, timeout=TIMEOUT_MS, ctrl_c=False)
    solver.add(sought if exists else z3.Not(sought), *encoder.meanings)
    answer = solver.check()
    if answer == z3.unsat:
        return not exists
    if answer == z3.sat and not encoder.approximate:
        model = solver.model()
        if all(z3.is_true(model.eval(need, model_completion=True)) for need in encoder.needs):
            return exists
    raise Undecided("a condition on all reals or vectors was not decided")


class _Encoder:
    def __init__(self, compiled: Callable[[Term], Node]) -> None:
        self.compiled, self.context = compiled, z3.Context()
        #: The unknown for each quantified real, or the list of them for a vector.
        self.unknowns: dict[str, Any] = {}
        #: What the auxiliary unknowns stand for, and where the term has a value.
        self.meanings: list[Any] = []
        self.needs: list[Any] = []
        #: An irrational number was replaced by an interval, so a model shows nothing.
        self.approximate = False

    def new(self) -> Any:
        return z3.FreshReal(ctx=self.context)

    def is_open(self, term: Term) -> bool:
        return not self.unknowns.keys().isdisjoint(self.compiled(term).variables)

    def exact(self, term: Term | None, frame: Frame) -> Any:
        if term is None or self.is_open(term):
            raise Undecided("a range is unlimited, or depends on a quantified real")
        return self.compiled(term).code(frame)

    def indexes(self, term: Bind, frame: Frame) -> range:
        low, high = (self.exact(limit, frame) for limit in (term.low, term.high))
        if high - low >= _MAX_RANGE:
            raise Undecided("a range is too long to write out")
        return range(-reals.floor(-low), reals.floor(high) + 1)

    def frames(self, term: Bind, frame: Frame) -> Iterator[Frame]:
        """The frame at each value of an index that meets its guard."""
        inner = (frame | {key(term.variable): index} for index in self.indexes(term, frame))
        return (each for each in inner if self.exact(term.guard, each))

    def condition(self, term: Term, frame: Frame, positive: bool | None) -> Any:
        """`positive` says whether the solver is asked to make it true or false; None if it may be either."""
        if isinstance(term, Bind) and term.variable.sort in ("real", "vector"):
            return self.quantified(term, frame, positive)
        if not self.is_open(term):
            return z3.BoolVal(bool(self.exact(term, frame)), self.context)
        match term:
            case Named(_, value):
                return self.condition(value, frame, positive)
            case Apply("not", (inner,)):
                return z3.Not(self.condition(inner, frame, None if positive is None else not positive))
            case Apply("and" | "or", parts):
                encoded = [self.condition(part, frame, positive) for part in parts]
                return (z3.And if term.op == "and" else z3.Or)(*encoded, self.context)
            case Apply("=" | "<" | "<=", (left, right)):
                a, b = self.real(left, frame), self.real(right, frame)
                return a == b if term.op == "=" else a < b if term.op == "<" else a <= b
            case Bind("forall" | "exists"):
                encoded = [self.condition(term.body, each, positive) for each in self.frames(term, frame)]
                return (z3.And if term.op == "forall" else z3.Or)(*encoded, self.context)
        raise Undecided("a condition on a quantified real is not explicit")

    def quantified(self, term: Bind, frame: Frame, positive: bool | None) -> Any:
        """Only a variable of which the solver seeks one value can be left to it."""
        if positive != (term.op == "exists"):
            raise Undecided("quantifiers over reals alternate")
        is_vector = term.variable.sort == "vector"
        unknown = {index: self.new() for index in self.indexes(term, frame)} if is_vector else self.new()
        self.unknowns[key(term.variable)] = unknown
        guard, body = self.condition(term.guard, frame, True), self.condition(term.body, frame, positive)
        if not is_vector and term.low is not None:
            guard = z3.And(guard, self.real(term.low, frame) <= unknown)
        if not is_vector and term.high is not None:
            guard = z3.And(guard, unknown <= self.real(term.high, frame))
        return z3.And(guard, body) if term.op == "exists" else z3.Implies(guard, body)

    def number(self, value: reals.Number) -> Any:
        if not isinstance(value, reals.Real):
            return z3.RealVal(str(value), self.context)
        unknown, (low, high) = self.new(), map(self.number, reals.enclosure(value))
        self.meanings += [low <= unknown, unknown <= high]
        self.approximate = True
        return unknown

    def real(self, term: Term, frame: Frame) -> Any:
        if not self.is_open(term):
            return self.number(self.exact(term, frame))
        match term:
            case Named(_, value):
                return self.real(value, frame)
            case Ref():
                return self.reference(term, frame)
            case Bind("sum"):
                return sum((self.real(term.body, each) for each in self.frames(term, frame)), self.number(0))
            case Bind("norm"):
                sizes = [self.real(term.body, each) for each in self.frames(term, frame)]
                return z3.Abs(sizes[0]) if len(sizes) == 1 else self.root(self.squares(term, frame))
            case Apply():
                return self.operation(term, frame)
        raise Undecided("a term in a quantified real is not explicit")

    def squares(self, norm: Bind, frame: Frame) -> Any:
        sizes = (self.real(norm.body, each) for each in self.frames(norm, frame))
        return sum((size * size for size in sizes), self.number(0))

    def reference(self, term: Ref, frame: Frame) -> Any:
        for largest in term.args:
            if isinstance(largest, Bind) and largest.op == "argmax" and self.is_open(largest):
                return self.at_largest(term, largest, frame)
        unknown = self.unknowns.get(key(term.symbol))
        if isinstance(unknown, dict):
            unknown = unknown.get(self.exact(term.args[0], frame)) if term.args else None
        if unknown is None:
            raise Undecided(f"{term.symbol.name} is not explicit")
        return unknown

    def at_largest(self, term: Ref, largest: Bind, frame: Frame) -> Any:
        """A symbol at the first index where something is largest, as in the maximum norm."""
        at_index = Ref(term.symbol, tuple(Ref(largest.variable) if a is largest else a for a in term.args))
        pairs = [(self.real(largest.body, f), self.real(at_index, f)) for f in self.frames(largest, frame)]
        if not pairs:
            raise Undecided("a maximum over an empty set")
        best, value = pairs[0]
        for size, other in pairs[1:]:
            best, value = z3.If(size > best, size, best), z3.If(size > best, other, value)
        return value

    def operation(self, term: Apply, frame: Frame) -> Any:
        match term:
            case Apply("if", (condition, then, otherwise)):
                if not self.is_open(condition):
                    return self.real(then if self.exact(condition, frame) else otherwise, frame)
                chosen = self.condition(condition, frame, None)
                return z3.If(chosen, self.real(then, frame), self.real(otherwise, frame))
            case Apply("pow", (Bind("norm") as norm, Const(exponent))) if exponent == 2:
                return self.squares(norm, frame)
            case Apply("pow", (base, exponent)):
                return self.power(self.real(base, frame), self.exact(exponent, frame))
            case Apply("div", (top, bottom)):
                return self.quotient(self.real(top, frame), self.real(bottom, frame))
        if term.op not in _OPERATIONS:
            raise Undecided(f"`{term.op}` of a quantified real is not real arithmetic")
        return _OPERATIONS[term.op]([self.real(argument, frame) for argument in term.args])

    def quotient(self, top: Any, bottom: Any) -> Any:
        self.needs.append(bottom != 0)
        return top / bottom

    def power(self, base: Any, exponent: reals.Number) -> Any:
        if isinstance(exponent, reals.Real) or exponent.denominator > 2 or abs(exponent) > _MAX_DEGREE:
            raise Undecided("a power of a quantified real is out of reach")
        base = self.root(base) if exponent.denominator == 2 else base
        raised = math.prod([base] * abs(int(exponent.numerator)), start=self.number(1))
        return raised if exponent >= 0 else self.quotient(self.number(1), raised)

    def root(self, square: Any) -> Any:
        root = self.new()
        self.meanings.append(z3.Implies(square >= 0, z3.And(root >= 0, root * root == square)))
        self.needs.append(square >= 0)
        return root


_OPERATIONS: dict[str, Callable[[list[Any]], Any]] = {
    "add": z3.Sum,
    "mul": z3.Product,
    "abs": lambda values: z3.Abs(values[0]),
    "max": lambda values: reduce(lambda a, b: z3.If(a < b, b, a), values),
    "min": lambda values: reduce(lambda a, b: z3.If(b < a, b, a), values),
}
