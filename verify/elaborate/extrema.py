r"""Comparisons with an extremum over an infinite set, which no term denotes, as quantified ones.

`A - \min_u F(u) \le B` says that `A - F(u) \le B` for all `u`, and `\min_u F(u) \le B` that `F(u) \le B` for
some `u`. An infimum need not be attained: `\inf_u F(u) \le B` says that every lower bound is at most `B`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from verify.elaborate.domains import Domain
from verify.elaborate.values import Meaningless, Point, Space, as_number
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
    minus,
    substitute,
)
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big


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

    def quantified(self, op: Literal["forall", "exists"], holds: Callable[[Term], Term]) -> Term:
        """That all its values, or some, meet the condition."""
        return self.domain.bind(op, lambda inner: holds(as_number(inner.arithmetic(self.node.body))))

    def for_all_bounds(self, holds: Callable[[Term], Term]) -> Term:
        def is_bound(point: Point) -> Term:
            bound = as_number(point)
            return self.quantified(
                "forall", lambda x: apply("<=", *((x, bound) if self.is_largest else (bound, x)))
            )

        return Space("real").bind("forall", lambda point: holds(as_number(point)), is_bound, "c")


def eliminated(op: Literal["<", "<="], smaller: Term, larger: Term, extrema: Sequence[Extremum]) -> Term:
    """The comparison, with the extrema in it replaced by quantifiers."""
    gap, result = minus(larger, smaller), apply(op, smaller, larger)
    plan = []
    for extremum in extrema:
        if (sign := _direction(gap, extremum.symbol)) is None or sign == 0:
            raise Meaningless(
                f"{to_tex(extremum.node)} may not be attained, and is not simply added or subtracted"
            )
        of_all = (sign < 0) == extremum.is_largest
        if op == "<" and not extremum.is_attained and (of_all or len(extrema) > 1):
            raise Meaningless(f"{to_tex(extremum.node)} may not be attained, and the comparison is strict")
        plan.append((of_all, extremum))
    witnessed = [extremum for of_all, extremum in plan if not of_all and (extremum.is_attained or op == "<")]
    for extremum in witnessed:
        result = extremum.quantified("exists", _at(result, extremum.symbol))
    for of_all, extremum in plan:
        if of_all:
            result = extremum.quantified("forall", _at(result, extremum.symbol))
        elif extremum not in witnessed:
            result = extremum.for_all_bounds(_at(result, extremum.symbol))
    return result


def _at(condition: Term, symbol: Symbol) -> Callable[[Term], Term]:
    return lambda value: substitute(condition, {symbol: Lambda((), value)})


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
