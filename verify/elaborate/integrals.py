"""Definite integrals that have a closed form: of powers and exponentials of a linear term, and their sums."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from verify.elaborate.values import Meaningless, Scalar, as_number
from verify.elaborate.vocabulary import bound_key
from verify.logic.terms import (
    Apply,
    Const,
    Lambda,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    free_symbols,
    fresh,
    minus,
    number,
    substitute,
)
from verify.syntax.binding import free_names
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_ONE = number(1)
#: After `d`, other letters may be measures or processes.
_VARIABLES = frozenset({*"rstuvxyz", r"\tau", r"\theta", r"\epsilon", r"\varepsilon"})


class Integral(NamedTuple):
    integrand: Node
    variable: Name
    low: Node
    high: Node


def integral_of(node: Big) -> Integral | None:
    match node:
        case Big("int", (low,), high, Op("differential", (integrand, Name(_, ()) as variable))) if high:
            return Integral(integrand, variable, low, high)
    return None


def meaning(scope: Scope, node: Big) -> Scalar:
    if (integral := integral_of(node)) is None:
        raise Meaningless(f"{to_tex(node)} is no integral over one variable between two limits")
    names = free_names(integral.integrand)
    if integral.variable.text not in _VARIABLES or (names and integral.variable not in names):
        raise Meaningless(f"{to_tex(node)} may be over a measure, or its integrand may hide the variable")
    variable = fresh(integral.variable.text, "real")
    inner = scope.binding({bound_key(integral.variable): Scalar(Ref(variable))})
    ends = _Ends(variable, scope.number(integral.low), scope.number(integral.high))
    if (value := ends.integral(as_number(inner.arithmetic(integral.integrand)))) is None:
        raise Meaningless(f"no closed form is known for {to_tex(node)}")
    return Scalar(value)


class _Ends(NamedTuple):
    """Each closed form is defined only if the integral exists, though perhaps as an improper one."""

    variable: Symbol
    low: Term
    high: Term

    def integral(self, term: Term) -> Term | None:
        match term:
            case _ if not self._varies(term):
                return apply("mul", term, minus(self.high, self.low))
            case Named(_, value):
                return self.integral(value)
            case Apply("add", terms):
                parts = [found for part in terms if (found := self.integral(part))]
                return apply("add", *parts) if len(parts) == len(terms) else None
            case Apply("mul", factors) if len(varying := list(filter(self._varies, factors))) == 1:
                found = self.integral(varying[0])
                return found and apply("mul", found, *(x for x in factors if x is not varying[0]))
            case Apply("div", (top, bottom)) if not self._varies(bottom):
                return (found := self.integral(top)) and apply("div", found, bottom)
            case Apply("div", (top, bottom)) if not self._varies(top):
                base, exponent = _as_power(bottom)
                return (found := self._of_power(base, -exponent)) and apply("mul", top, found)
            case Apply("exp", (exponent,)):
                return self._rise(term, exponent)
        return self._of_power(*_as_power(term))

    def _of_power(self, base: Term, exponent: Fraction) -> Term | None:
        if exponent == -1:
            return self._rise(apply("ln", base), base)
        raised = apply("div", apply("pow", base, Const(exponent + 1)), Const(exponent + 1))
        value = self._rise(raised, base)
        if value is None or exponent >= 0 or exponent.denominator > 1:
            return value
        positive = (apply("<", number(0), self._at(base, end)) for end in (self.low, self.high))
        return apply("if", apply("and", *positive), value, apply("div", number(0), number(0)))

    def _rise(self, antiderivative: Term, linear: Term) -> Term | None:
        """The integral, given an antiderivative with respect to a linear term."""
        if (slope := self._slope(linear)) is None:
            return None
        rise = minus(self._at(antiderivative, self.high), self._at(antiderivative, self.low))
        return rise if slope == _ONE else apply("div", rise, slope)

    def _slope(self, term: Term) -> Term | None:
        if not isinstance(term, Apply):
            return _ONE if term == Ref(self.variable) else None
        varying = list(filter(self._varies, term.args))
        if len(varying) != 1 or (slope := self._slope(varying[0])) is None:
            return None
        if term.op == "mul" or (term.op == "div" and varying[0] is term.args[0]):
            return apply(term.op, *(slope if part is varying[0] else part for part in term.args))
        return slope if term.op == "add" else None

    def _varies(self, term: Term) -> bool:
        return self.variable in free_symbols(term)

    def _at(self, term: Term, value: Term) -> Term:
        return substitute(term, {self.variable: Lambda((), value)})


def _as_power(term: Term) -> tuple[Term, Fraction]:
    match term:
        case Apply("pow", (base, Const(exponent))):
            return base, exponent
    return term, Fraction(1)
