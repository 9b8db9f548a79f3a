"""Terms written with Python's operators, so that the table reads as mathematics."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Literal, Self, TypeAlias

from verify.logic import terms
from verify.logic.terms import Bind, Binder, Operator, Ref, Sort, Symbol, Term

Operand: TypeAlias = "Formula | int | Fraction"


@dataclass(frozen=True, eq=False)
class Formula:
    """A number or a condition."""

    term: Term

    def __add__(self, other: Operand) -> Formula:
        return operation("add", self, other)

    def __radd__(self, other: Operand) -> Formula:
        return operation("add", other, self)

    def __neg__(self) -> Formula:
        return operation("mul", -1, self)

    def __sub__(self, other: Operand) -> Formula:
        return self + -other

    def __rsub__(self, other: Operand) -> Formula:
        return -self + other

    def __mul__(self, other: Operand) -> Formula:
        return operation("mul", self, other)

    def __rmul__(self, other: Operand) -> Formula:
        return operation("mul", other, self)

    def __truediv__(self, other: Operand) -> Formula:
        return operation("div", self, other)

    def __rtruediv__(self, other: Operand) -> Formula:
        return operation("div", other, self)

    def __pow__(self, other: Operand) -> Formula:
        return operation("pow", self, other)

    def __abs__(self) -> Formula:
        return operation("abs", self)

    def __le__(self, other: Operand) -> Formula:
        return operation("<=", self, other)

    def __lt__(self, other: Operand) -> Formula:
        return operation("<", self, other)

    def __ge__(self, other: Operand) -> Formula:
        return operation("<=", other, self)

    def __gt__(self, other: Operand) -> Formula:
        return operation("<", other, self)

    def __invert__(self) -> Formula:
        return operation("not", self)

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value, so `a <= b <= c` and `and` cannot join formulas")


def term_of(operand: Operand) -> Term:
    return operand.term if isinstance(operand, Formula) else terms.number(operand)


def operation(op: Operator, *operands: Operand) -> Formula:
    return Formula(terms.apply(op, *map(term_of, operands)))


def equal(left: Operand, right: Operand) -> Formula:
    return operation("=", left, right)


def all_of(*conditions: Formula) -> Formula:
    return Formula(terms.conjunction(*map(term_of, conditions)))


def implies(condition: Formula, conclusion: Formula) -> Formula:
    return Formula(terms.implies(condition.term, conclusion.term))


def ln(x: Operand) -> Formula:
    return operation("ln", x)


def exp(x: Operand) -> Formula:
    return operation("exp", x)


def sqrt(x: Operand) -> Formula:
    return operation("pow", x, Fraction(1, 2))


def indicator(condition: Formula) -> Formula:
    return operation("if", condition, 1, 0)


def expectation(x: Formula) -> Formula:
    return operation("expect", x)


def surely(condition: Formula) -> Formula:
    return operation("surely", condition)


@dataclass(frozen=True, eq=False)
class Variable(Formula):
    """A variable of an entry. Calling it applies it to subscripts or arguments."""

    #: No symbol of a paper has this serial number.
    SERIAL: ClassVar[int] = -1
    sort: ClassVar[Sort] = "real"
    #: Only an `outcome` variable may take a random value where it stands inside an expectation.
    randomness: ClassVar[Literal["fixed", "outcome"]] = "fixed"

    @classmethod
    def named(cls, name: str, space: object = None) -> Self:
        return cls(Ref(Symbol(f"?{name}", cls.sort, cls.randomness, cls.SERIAL)))

    def __call__(self, *arguments: Operand) -> Formula:
        assert isinstance(self.term, Ref)
        return Formula(replace(self.term, args=tuple(map(term_of, arguments))))


class Real(Variable):
    """A real number."""


class Sequence(Variable):
    """A real function of one or more indexes."""


class Integer(Variable):
    sort = "int"


class Size(Variable):
    """An integer of at least 1."""

    sort = "size"


class Predicate(Variable):
    sort = "bool"


class Element(Variable):
    sort = "element"


class Random(Variable):
    """A random number, or a sequence of them."""

    randomness = "outcome"


class Event(Random):
    sort = "bool"


Body: TypeAlias = Callable[[Formula], Operand]


@dataclass(frozen=True)
class Indexes:
    """The integers from `low` to `high` that meet `guard`. With no limits, the elements that do."""

    low: Operand | None
    high: Operand | None
    guard: Callable[[Formula], Formula] | None = None

    @classmethod
    def named(cls, name: str, space: object = None) -> Indexes:
        """Any range, as the three variables `low`, `high` and `guard`."""
        return cls(Integer.named("low"), Integer.named("high"), Predicate.named("guard"))

    def bind(self, op: Binder, body: Body) -> Formula:
        variable = terms.fresh("k", "element" if self.low is None else "int")
        index = Formula(Ref(variable))
        low, high = (None if limit is None else term_of(limit) for limit in (self.low, self.high))
        guard = terms.TRUE if self.guard is None else self.guard(index).term
        return Formula(Bind(op, variable, low, high, guard, term_of(body(index))))

    def sum(self, body: Body) -> Formula:
        return self.bind("sum", body)

    def product(self, body: Body) -> Formula:
        return self.bind("prod", body)

    def norm(self, body: Body) -> Formula:
        return self.bind("norm", body)

    def all(self, body: Body) -> Formula:
        return self.bind("forall", body)

    def any(self, body: Body) -> Formula:
        return self.bind("exists", body)

    def has(self, index: Formula) -> Formula:
        limits = () if self.low is None or self.high is None else (index >= self.low, index <= self.high)
        return all_of(*limits, *(() if self.guard is None else (self.guard(index),)))
