"""From the terms of a paper to the expressions of an algorithm."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import reduce
from typing import TypeAlias

from adversaries.programs.expressions import (
    ALWAYS,
    NEVER,
    VOID,
    Call,
    Domain,
    Entry,
    Expression,
    Name,
    Number,
    Operator,
    Over,
    Reduction,
    call,
    number,
)
from verify.logic import terms
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Symbol, Term

#: The name of each bound variable in scope.
Bound: TypeAlias = Mapping[Symbol, str]

_PARAMETERS = {"horizon": "T", "resources": "m", "rho": "rho", "beta": "beta", "eta": "eta"}
_FIXED_ARITY: dict[str, Operator] = {
    **{op: op for op in ("div", "pow", "abs", "ln", "exp", "floor", "ceil", "if", "<", "<=", "not")},
    "=": "==",
}
_ANY_ARITY: dict[str, Operator] = {op: op for op in ("add", "mul", "max", "min", "and", "or")}
_REDUCTIONS: dict[str, Reduction] = {
    "sum": "sum", "prod": "prod", "forall": "all", "exists": "any", "argmax": "argmax",
}  # fmt: skip


class Unrunnable(Exception):
    """A term has a meaning for the prover, but no run can compute it. The message says why."""


class Translator(ABC):
    """Knows the terms that speak of one moment. Its subclass knows how values pass from round to round."""

    def __init__(self, roles: Mapping[str, Symbol], round_: Symbol) -> None:
        self.roles, self.round = roles, round_
        self.given: dict[Symbol, Expression] = {round_: Name("t")}
        self.given |= {roles[role]: Name(name) for role, name in _PARAMETERS.items() if role in roles}
        if "void" in roles:
            self.given[roles["void"]] = VOID

    @abstractmethod
    def sequence(self, ref: Ref, bound: Bound) -> Expression | None:
        """The value of a variable or a request at some round; None for any other symbol."""

    @abstractmethod
    def over_rounds(self, op: Reduction, binder: Bind, body: Term, bound: Bound) -> Expression:
        """A reduction that runs over neither the resources nor the actions."""

    def expression(self, term: Term, bound: Bound) -> Expression:
        if isinstance(term, Named):
            return self.expression(term.value, bound)
        if isinstance(term, Const):
            return Number(term.value)
        if extremum := _extremum(term):
            return self._reduction(*extremum, bound)
        if isinstance(term, Ref):
            return self._symbol(term, bound)
        if isinstance(term, Apply):
            return self._operation(term, bound)
        if term.op == "norm":
            squares = self._reduction("sum", term, terms.apply("pow", term.body, terms.number(2)), bound)
            return call("pow", squares, call("div", number(1), number(2)))
        if term.op not in _REDUCTIONS:
            raise Unrunnable(f"a run cannot compute a `{term.op}`")
        return self._reduction(_REDUCTIONS[term.op], term, term.body, bound)

    def _symbol(self, ref: Ref, bound: Bound) -> Expression:
        symbol = ref.symbol
        if not ref.args and (symbol in bound or symbol in self.given):
            return Name(bound[symbol]) if symbol in bound else self.given[symbol]
        if len(ref.args) == 1 and symbol == self.roles.get("restoring"):
            return call("restoring", self.expression(ref.args[0], bound))
        if len(ref.args) == 1 and symbol == self.roles.get("margins"):
            return Entry("margin", self.expression(ref.args[0], bound))
        if not ref.args or (value := self.sequence(ref, bound)) is None:
            raise Unrunnable(f"nothing gives {symbol.name} a value")
        return value

    def _operation(self, term: Apply, bound: Bound) -> Expression:
        if term.op not in _FIXED_ARITY and term.op not in _ANY_ARITY:
            raise Unrunnable(f"a run cannot compute `{term.op}`")
        args = [self.expression(arg, bound) for arg in term.args]
        if term.op in _FIXED_ARITY:
            return call(_FIXED_ARITY[term.op], *args)
        if not args:
            return ALWAYS if term.op == "and" else NEVER
        return reduce(lambda left, right: _combined(_ANY_ARITY[term.op], left, right), args)

    def _reduction(self, op: Reduction, binder: Bind, body: Term, bound: Bound) -> Expression:
        domain: Domain = "actions" if binder.variable.sort == "element" else "resources"
        if domain == "resources" and (binder.low, binder.high) != (
            terms.number(1),
            Ref(self.roles["resources"]),
        ):
            return self.over_rounds(op, binder, body, bound)
        letter = "x" if domain == "actions" else "i"
        index = next(
            n for n in (letter, *(f"{letter}{k + 2}" for k in range(len(bound)))) if n not in bound.values()
        )
        inner = {**bound, binder.variable: index}
        return Over(op, index, domain, self.expression(binder.guard, inner), self.expression(body, inner))


def _combined(op: Operator, left: Expression, right: Expression) -> Expression:
    """Terms have no subtraction, and carry the condition that a box is not empty as 0 times a root."""
    match op, left, right:
        case "mul", Number(factor), _ if factor == -1:
            return call("neg", right)
        case "mul", Number(factor), Call("pow", (Number(base), Number(power))) if (
            not factor and min(base, power) > 0
        ):
            return left
        case "mul", _, Number(factor) if factor == 1:
            return left
        case "add", Number(first), Number(second):
            return Number(first + second)
        case "add", _, Number(value) if value <= 0:
            return call("sub", left, Number(-value)) if value else left
        case "add", _, Call("neg", (negated,)):
            return call("sub", left, negated)
    return call(op, left, right)


def _extremum(term: Term) -> tuple[Reduction, Bind, Term] | None:
    """A maximum is written as its body at its `argmax`, and a minimum likewise. This finds the binder."""
    for best in terms.walk(term):
        if not isinstance(best, Bind) or best.op != "argmax":
            continue
        if _is_instance(best.body, term, {best.variable: best}):
            return "max", best, best.body
        match best.body:
            case Apply("mul", (Const(sign), body)) if sign == -1 and _is_instance(
                body, term, {best.variable: best}
            ):
                return "min", best, body
    return None


def _is_instance(pattern: Term, term: Term, values: Mapping[Symbol, Term]) -> bool:
    """Whether `term` is `pattern` with `values` put in, up to the names of bound variables."""
    if isinstance(pattern, Ref) and pattern.symbol in values:
        value = values[pattern.symbol]
        return value == term or (isinstance(value, Bind) and _is_instance(value, term, {}))
    if isinstance(pattern, Bind) and isinstance(term, Bind):
        values = {**values, pattern.variable: Ref(term.variable)}
    inner, others = terms.children(pattern), terms.children(term)
    if _head(pattern) != _head(term) or len(inner) != len(others):
        return False
    return all(_is_instance(part, other, values) for part, other in zip(inner, others, strict=True))


def _head(term: Term) -> object:
    if isinstance(term, Apply | Bind):
        return term.op
    return term.symbol if isinstance(term, Ref) else term.name if isinstance(term, Named) else term
