"""The rules for finite sums. Trusted."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

from verify.kernel import binders, normal
from verify.kernel.binders import Range, substitute
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Compare, Fact
from verify.kernel.normal import app, iverson, nonnegative, within
from verify.kernel.poly import ZERO, Atom, Poly, add_all, all_atoms, divide, remembered
from verify.kernel.rules.base import Rule, weak
from verify.logic.terms import Symbol


class Over(NamedTuple):
    """Which binders to open: the sums `up to` one of the limits, the `other` sums, or a `draw`."""

    what: Literal["up to", "other", "draw"]
    limits: tuple[Poly, ...] = ()

    def selects(self, atom: Atom) -> bool:
        if self.what == "draw" or atom.kind != "sum":
            return self.what == atom.kind
        return (atom.high in self.limits) == (self.what == "up to")


@remembered
def _summand(atom: Atom, chosen: Over, index: Symbol) -> Poly | None:
    """A term whose sum (for a draw, whose average) over `index` is the atom.

    The chosen binder may stand inside other sums, draws or expectations: their order can be exchanged.
    """
    if chosen.selects(atom):
        over, body = binders.opened_poly(atom, index)
        return body * iverson(over.condition)
    if atom.kind not in ("sum", "draw", "expect"):
        return None
    if not any(map(chosen.selects, all_atoms(atom.parts[-1]))):
        return None
    if atom.kind == "expect":  # Only a sum whose length is fixed can be taken out of an expectation.
        sums = (inner for inner in all_atoms(atom) if inner.kind == "sum")
        if chosen.what == "draw" or any(inner.low.random or inner.high.random for inner in sums):
            return None
        inner, rest = summands(atom.argument, chosen, index)
        return binders.expectation(inner) if inner and not rest else None
    over, body = binders.opened_poly(atom, binders.unused("int", atom, besides=[index]))
    inner, rest = summands(body, chosen, index)
    closed = binders.close(atom.kind, over, inner) if inner and not rest else None
    return closed if isinstance(closed, Poly) else None


def summands(gap: Poly, chosen: Over, index: Symbol) -> tuple[Poly, Poly]:
    """`H` and `R`, where the gap is the sum of `H` over `index`, plus `R`."""
    inner, rest = [], {}
    for monomial, c in gap.terms.items():
        for atom in sorted(monomial, key=lambda a: (not chosen.selects(a), -a.height)):
            if atom.height and (term := _summand(atom, chosen, index)) is not None:
                position = monomial.index(atom)
                inner.append(term * Poly({monomial[:position] + monomial[position + 1 :]: c}))
                break
        else:
            rest[monomial] = c
    return add_all(inner), Poly(rest)


@dataclass(frozen=True)
class TermByTerm(Rule):
    """From `R >= 0`, and `H(v) >= 0` for every `v`: `sum of H + R >= 0`.

    `spread`, a part of R, is first shared out evenly over `limits`, of which there must then be some.

    >>> show(TermByTerm(Over("other")), goal(at_least(sum_of(u(k)) + x)))
    |- x >= 0
    |- iverson(ge(#v0 + -1))*u(#v0)*iverson(ge(n + -1*#v0)) >= 0
    """

    title = "sums term by term"
    chosen: Over
    spread: Poly = ZERO
    limits: tuple[Poly, Poly] | None = None

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        if self.chosen.what == "draw" or not all(limit.integer for limit in self.limits or ()):
            raise Refused("a sum needs integer limits")
        index = goal.context.new_variable(gap, self.spread, *(self.limits or ()))
        terms, rest = summands(gap, self.chosen, index)
        goals = []
        if self.limits is not None:
            low, high = self.limits
            count, inside = high - low + 1, within(low, app(index), high)
            exact = divide(self.spread, count) if count else None
            each = self.spread * normal.inverse(count) if exact is None else exact
            terms, rest = terms + iverson(inside) * each, rest - self.spread
            strict = relation == "gt" and not rest
            goals.append(goal.side(Compare(count, "gt" if strict or exact is None else "ge")))
            if strict:
                goals.append(goal.assuming(inside).with_claim(Compare(terms, "gt")))
                relation = "ge"
        return (
            *goals,
            goal.with_claim(Compare(rest, relation)),
            goal.with_claim(Compare(terms, weak(relation))),
        )


@dataclass(frozen=True)
class Telescoping(Rule):
    """If `low <= high + 1`, then `sum of (P(v) - P(v-1)) - P(high) + P(low-1)` may be added to a gap.

    >>> show(Telescoping(K, ONE, n, u(k)), goal(at_least(sum_of(u(k - 1) - u(k)) + u(n))))
    |- ge(n)
    |- u(0) >= 0
    """

    title = "telescoping"
    variable: Symbol
    low: Poly
    high: Poly
    potential: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (gap, relation), index, low, high = goal.comparison, self.variable, self.low, self.high
        if not (low.integer and high.integer) or index in low.free | high.free or index.chance != "fixed":
            raise Refused("a sum needs integer limits that do not depend on its index")

        def at(value: Poly) -> Poly:
            return substitute(self.potential, {index: value})

        steps = binders.total(Range(index, low, high), self.potential - at(app(index) - 1))
        same = Compare(gap + steps - at(high) + at(low - 1), relation)
        return goal.side(nonnegative(high + 1 - low)), goal.with_claim(same)


@dataclass(frozen=True)
class Shift(Rule):
    """From the goal with a sum over `low..high` written over `low + by..high + by`: the goal.

    >>> show(Shift(sum_of(u(k + 1)).atoms[0], by=ONE), goal(at_least(sum_of(u(k + 1)))))
    |- sum#0(2, n + 1, and, u(#0)) >= 0
    """

    title = "shifting an index"
    atom: Atom
    by: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        if self.atom.kind != "sum" or not self.by.integer:
            raise Refused("only a sum can be shifted, and only by an integer")
        over, body = binders.opened_poly(self.atom, binders.unused("int", self.atom, self.by))
        back = {over.variable: app(over.variable) - self.by}
        moved = Range(over.variable, over.low + self.by, over.high + self.by, substitute(over.guard, back))
        same = binders.total(moved, substitute(body, back))
        return (goal.with_claim(Compare(binders.replace_visible(gap, {self.atom: same}), relation)),)


@dataclass(frozen=True)
class Peel(Rule):
    """From `low <= high`, and the goal with a sum's `first` or `last` term written apart: the goal.

    >>> show(Peel(sum_of(u(k)).atoms[0], "last"), goal(at_least(sum_of(u(k)))))
    |- ge(n + -1)
    |- sum#0(1, n + -1, and, u(#0)) + u(n) >= 0
    """

    title = "taking a term out of a sum"
    atom: Atom
    end: Literal["first", "last"]

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        if self.atom.kind != "sum":
            raise Refused("only a sum has terms")
        over, body = binders.opened_poly(self.atom)
        if self.end == "first":
            point, others = over.low, over._replace(low=over.low + 1)
        else:
            point, others = over.high, over._replace(high=over.high - 1)
        term: Poly = substitute(iverson(over.guard) * body, {over.variable: point})
        same: Poly = binders.replace_visible(gap, {self.atom: binders.total(others, body) + term})
        return goal.side(nonnegative(over.high - over.low)), goal.with_claim(Compare(same, relation))
