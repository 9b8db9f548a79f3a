"""Partial derivatives of explicit terms. At a kink, such as that of |x|, the result divides by zero."""

from __future__ import annotations

from dataclasses import dataclass, replace

from verify.evaluate.failures import Undecided
from verify.logic.terms import (
    Apply,
    Bind,
    Const,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    free_symbols,
    minus,
    number,
)

_ZERO, _ONE, _TWO = map(number, range(3))


def derivative(term: Term, variable: Symbol, coordinate: Term) -> Term:
    """The derivative in one coordinate of a vector variable, or in a real variable."""
    return _Derivative(variable, coordinate).of(term)


@dataclass(frozen=True)
class _Derivative:
    variable: Symbol
    coordinate: Term

    def of(self, term: Term) -> Term:
        if self.variable not in free_symbols(term):
            return _ZERO
        match term:
            case Named(_, value):
                return self.of(value)
            case Ref(self.variable, ()):
                return _ONE
            case Ref(self.variable, (index,)) if self.variable not in free_symbols(index):
                return apply("if", apply("=", index, self.coordinate), _ONE, _ZERO)
            case Bind("sum") if self.variable not in free_symbols(term.guard):
                return replace(term, body=self.of(term.body))
            case Bind("norm"):
                return apply("div", self.of(_squared(term)), apply("mul", _TWO, term))
            case Apply():
                return self.of_operation(term)
        raise Undecided("a function is not explicit enough to differentiate")

    def of_operation(self, term: Apply) -> Term:
        match term.op, term.args:
            case "add", parts:
                return apply("add", *map(self.of, parts))
            case "mul", parts:
                products = (
                    apply("mul", *parts[:k], self.of(part), *parts[k + 1 :]) for k, part in enumerate(parts)
                )
                return apply("add", *products)
            case "div", (top, bottom):
                return apply("div", minus(self.of(top), apply("mul", term, self.of(bottom))), bottom)
            case "pow", (base, exponent):
                return self.of_power(base, exponent)
            case "exp", (inner,):
                return apply("mul", term, self.of(inner))
            case "ln", (inner,):
                return apply("div", self.of(inner), inner)
            case "abs", (inner,):
                return apply("div", apply("mul", inner, self.of(inner)), term)
            case "if", (condition, then, otherwise) if self.variable not in free_symbols(condition):
                return apply("if", condition, self.of(then), self.of(otherwise))
        raise Undecided(f"the derivative of `{term.op}` is not known")

    def of_power(self, base: Term, exponent: Term) -> Term:
        if isinstance(base, Bind) and base.op == "norm" and exponent == _TWO:
            return self.of(_squared(base))
        if self.variable in free_symbols(exponent):
            return self.of(apply("exp", apply("mul", exponent, apply("ln", base))))
        lower = Const(exponent.value - 1) if isinstance(exponent, Const) else minus(exponent, _ONE)
        return apply("mul", exponent, apply("pow", base, lower), self.of(base))


def _squared(norm: Bind) -> Bind:
    return replace(norm, op="sum", body=apply("mul", norm.body, norm.body))
