r"""Comparisons with an extremum over an infinite set, which no term denotes, as quantified ones.

`A - \min_u F(u) \le B` says that `A - F(u) \le B` for all `u`, and `\min_u F(u) \le B` that `F(u) \le B` for
some `u`. An infimum need not be attained: `\inf_u F(u) \le B` says that every lower bound is at most `B`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from verify.elaborate.domains import Domain
from verify.elaborate.points import contains, space_of
from verify.elaborate.values import Meaningless, Point, Space, as_number
from verify.logic.terms import (
    Apply,
    Bind,
    Const,
    Lambda,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    conjunction,
    free_symbols,
    implies,
    minus,
    negative,
    substitute,
)
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_SUPREMUM = Symbol(r"\sup")


@dataclass(frozen=True)
class Extremum:
    #: What stands for it in the comparison.
    symbol: Symbol
    node: Big
    domain: Domain

    @property
    def is_largest(self) -> bool:
        return self.node.op in ("max", "sup")

    @property
    def is_attained(self) -> bool:
        return self.node.op in ("max", "min")

    def quantified(
        self, op: Literal["forall", "exists"], holds: Callable[[Term, list[Extremum]], Term]
    ) -> Term:
        """That all its values, or some, meet the condition. A value comes with the extrema inside it."""

        def of_value(inner: Scope) -> Term:
            nested: list[Extremum] = []
            return holds(as_number(replace(inner, extrema=nested).arithmetic(self.node.body)), nested)

        return self.domain.bind(op, of_value)

    def for_all_bounds(self, holds: Callable[[Term, list[Extremum]], Term]) -> Term:
        def is_bound(point: Point) -> Term:
            bound = as_number(point)
            return self.quantified(
                "forall",
                lambda x, nested: eliminated("<=", *((x, bound) if self.is_largest else (bound, x)), nested),
            )

        return Space("real").bind("forall", lambda point: holds(as_number(point), []), is_bound, "c")


class NoQuantifier(Meaningless):
    """An extremum stands where no quantifier can replace it."""


class Unknowns(list[Extremum]):
    """Collects extrema that are read as unknown numbers, and so may stand anywhere."""


def eliminated(op: Literal["<", "<="], smaller: Term, larger: Term, extrema: Sequence[Extremum]) -> Term:
    """The comparison, with the extrema in it replaced by quantifiers. The universal ones come first."""
    if not extrema:
        return apply(op, smaller, larger)
    gap = minus(larger, smaller)
    plan = [(_quantifier(op, gap, extremum, len(extrema) == 1), extremum) for extremum in reversed(extrema)]
    quantifier, first = min(plan, key=lambda pair: pair[0] == "exists")

    def holds(value: Term, nested: list[Extremum]) -> Term:
        sides = (substitute(side, {first.symbol: Lambda((), value)}) for side in (smaller, larger))
        return eliminated(op, next(sides), next(sides), [*(x for x in extrema if x is not first), *nested])

    return first.for_all_bounds(holds) if quantifier is None else first.quantified(quantifier, holds)


def _quantifier(op: str, gap: Term, extremum: Extremum, alone: bool) -> Literal["forall", "exists"] | None:
    """Of which of its values the comparison must hold. None if it must hold of all their bounds."""
    shown = to_tex(extremum.node)
    if not (sign := _direction(gap, extremum.symbol)):
        raise NoQuantifier(f"{shown} may not be attained, and is not simply added or subtracted")
    of_all = (sign < 0) == extremum.is_largest
    if op == "<" and not extremum.is_attained and (of_all or not alone):
        raise Meaningless(f"{shown} may not be attained, and the comparison is strict")
    return "forall" if of_all else "exists" if extremum.is_attained or op == "<" else None


def as_unknown(extremum: Extremum) -> Term:
    """A number of which nothing is known, except that the same values on the same set give the same one."""
    sign, body = (lambda term: term) if extremum.is_largest else negative, extremum.node.body

    def largest(over: Domain) -> Term:
        def value(point: Point) -> Term:
            last = len(over.variables) == 1
            return sign(as_number(over.at(point).arithmetic(body))) if last else largest(over.rest(point))

        def guard(point: Point) -> Term:
            return conjunction(contains(over.holder, point), *map(over.at(point).condition, over.conditions))

        return Ref(
            _SUPREMUM, (space_of(over.holder).bind("function", value, guard, over.variables[0][0].text),)
        )

    vocabulary, shown = extremum.domain.scope.vocabulary, to_tex(extremum.node)
    if len(extremum.domain.variables) > 1 and extremum.domain.conditions:
        raise Meaningless(f"{shown} may not be attained, and has a condition on several variables")
    vocabulary.note(f"{shown} is finite")
    return sign(largest(extremum.domain))


def if_bounded(smaller: Term, larger: Term) -> Term:
    """The comparison, where each unknown supremum that helps it bounds its values, as a finite one does."""
    bounds = (_bounds_values(supremum, supremum) for supremum in _helping(minus(larger, smaller), True))
    return implies(substitute(conjunction(*bounds), {}), apply("<=", smaller, larger))


def _helping(term: Term, rises: bool) -> Iterator[Ref]:
    """The unknown suprema with which the term rises, or falls, if its factors in letters are positive."""
    match term:
        case Ref(symbol) if symbol == _SUPREMUM and rises:
            yield term
        case Named(_, value) | Apply("div", (value, _)) | Apply("pow", (value, Const())):
            falls = isinstance(term, Apply) and _sign(term.args[1]) == -1
            yield from _helping(value, rises != falls)
        case Apply("add" | "max" | "min" | "mul" as op, args):
            falls = op == "mul" and [*map(_sign, args)].count(-1) % 2 == 1
            for arg in args:
                yield from _helping(arg, rises != falls)


def _bounds_values(term: Term, bound: Term) -> Term:
    match term:
        case Ref(symbol, (Bind() as function,)) if symbol == _SUPREMUM:
            return replace(function, op="forall", body=_bounds_values(function.body, bound))
    return apply("<=", term, bound)


def _direction(term: Term, symbol: Symbol) -> int | None:
    """1 if the term grows linearly with the symbol, -1 if it falls, 0 without it, and else None."""
    if symbol not in free_symbols(term):
        return 0
    match term:
        case Ref(found) if found == symbol:
            return 1
        case Named(_, value):
            return _direction(value, symbol)
        case Apply("add", args):
            signs = {_direction(arg, symbol) for arg in args} - {0}
            return signs.pop() if len(signs) == 1 else None
        case Apply("div", (top, bottom)):
            return _product([_direction(top, symbol), _sign(bottom)])
        case Apply("mul", args):
            first = next(place for place, arg in enumerate(args) if symbol in free_symbols(arg))
            return _product([_direction(args[first], symbol), *map(_sign, args[:first] + args[first + 1 :])])
    return None


def _sign(term: Term) -> int | None:
    """The sign of a factor, if it is plain from the factor alone."""
    match term:
        case Const(value) if value:
            return 1 if value > 0 else -1
        case Ref(symbol) if symbol.sort == "size":
            return 1
        case Apply("mul" | "div", args):
            return _product([_sign(arg) for arg in args])
    return None


def _product(signs: Sequence[int | None]) -> int | None:
    return None if None in signs else (-1) ** signs.count(-1)
