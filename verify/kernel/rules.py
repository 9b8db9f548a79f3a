"""The rules of proof. Trusted; docs/trusted.md lists them.

A rule turns a goal into goals that together imply it. That holds whatever its other arguments are, so
the search that chooses them, and the hints behind the search, need no trust. A rule whose side condition
cannot be put as a goal returns None when it fails.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from verify.kernel import binders, normal
from verify.kernel.binders import Range, substitute
from verify.kernel.context import Context, Share
from verify.kernel.facts import Compare, Fact
from verify.kernel.normal import app, iverson, negation, nonnegative, within
from verify.kernel.poly import ZERO, Atom, Poly, add_all, all_atoms, divide, product
from verify.logic.terms import Symbol


class Goal(NamedTuple):
    context: Context
    claim: Compare | Atom
    #: A side condition, which should be easy.
    aside: bool = False
    #: Where this goal's gap is the original's, less the step's share; None if it is another quantity.
    continues: Atom | None = None


class Reduction(NamedTuple):
    rule: str
    goals: tuple[Goal, ...]
    share: Share | None = None


def weak(relation: str) -> str:
    return "ge" if relation == "gt" else relation


def use_fact(context: Context, goal: Compare, fact: Fact, weight: Poly) -> Reduction | None:
    """From `F >= 0`, `k >= 0` and `G - kF >= 0` follows `G >= 0`. For `F = 0`, any `k` will do."""
    claim = fact.claim
    if fact.variables or not isinstance(claim, Compare) or (goal.relation == "eq" != claim.relation):
        return None
    strict = claim.relation == goal.relation == "gt"
    goals = [Goal(context, guard, aside=True) for guard in fact.guards]
    if claim.relation != "eq":
        goals.append(Goal(context, Compare(weight, "gt" if strict else "ge"), aside=True))
    rest = Compare(goal.gap - weight * claim.gap, "ge" if strict else goal.relation)
    return Reduction("", (*goals, Goal(context, rest, continues=normal.TRUE)), Share(fact, weight))


def by_cases(context: Context, goal: Compare | Atom, condition: Atom) -> Reduction:
    """What holds with a condition and with its opposite holds outright."""
    cases = (condition, negation(condition))
    return Reduction("cases", tuple(Goal(context.assuming(case), goal, continues=case) for case in cases))


def under_indicator(context: Context, goal: Compare) -> Reduction | None:
    """`[C] G >= 0` follows from `G >= 0` where C holds."""
    first = next(iter(goal.gap.terms), ())
    common = [a for a in first if a.kind == "iverson" and all(a in monomial for monomial in goal.gap.terms)]
    if not common or goal.relation == "gt":
        return None
    condition = normal.all_of(atom.condition() for atom in common)
    gap = add_all(product((a for a in m if a not in common), c) for m, c in goal.gap.terms.items())
    return Reduction("", (Goal(context.assuming(condition), goal._replace(gap=gap), continues=condition),))


def unfolding(context: Context, goal: Compare, name: Atom) -> Reduction | None:
    """A defined quantity equals what it is defined as."""
    if name.kind != "named":
        return None
    same = goal._replace(gap=binders.replace_visible(goal.gap, {name: name.poly()}))
    return Reduction("", (Goal(context, same, continues=normal.TRUE),))


def both_ways(context: Context, gap: Poly) -> Reduction:
    """`G = 0` follows from `G >= 0` and `-G >= 0`."""
    return Reduction("", (Goal(context, Compare(gap, "ge")), Goal(context, Compare(-gap, "ge"))))


def by_way_of(context: Context, goal: Compare, middle: Poly) -> Reduction:
    """`G >= 0` follows from `M >= 0` and `G - M >= 0`."""
    rest = Compare(goal.gap - middle, weak(goal.relation))
    return Reduction("", (Goal(context, goal._replace(gap=middle)), Goal(context, rest)))


def by_squaring(context: Context, goal: Compare, smaller: Poly) -> Reduction | None:
    """`R - L >= 0` follows from `R >= 0` and `R^2 - L^2 >= 0`."""
    if goal.relation == "eq":
        return None
    larger = goal.gap + smaller
    squares = goal._replace(gap=larger * larger - smaller * smaller)
    return Reduction("squaring", (Goal(context, Compare(larger, "ge"), aside=True), Goal(context, squares)))


class Over(NamedTuple):
    """Which binders to open: the sums `up to` a limit, the `other` sums, or a `draw`."""

    what: str
    limit: Poly | None = None

    def selects(self, atom: Atom) -> bool:
        if self.what == "draw" or atom.kind != "sum":
            return self.what == atom.kind
        return (atom.poly(1) == self.limit) == (self.what == "up to")


@cache
def _summand(atom: Atom, chosen: Over, index: Symbol) -> Poly | None:
    """A term whose sum (for a draw, whose average) over `index` is the atom.

    The chosen binder may stand inside other sums or draws: their order can be exchanged.
    """
    if chosen.selects(atom):
        over, body = binders.opened_poly(atom, index)
        return body * iverson(over.condition) if atom.kind == "sum" else body
    if atom.kind not in ("sum", "draw") or not any(map(chosen.selects, all_atoms(atom.parts[-1]))):
        return None
    over, body = binders.opened_poly(atom)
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


def term_by_term(
    context: Context,
    goal: Compare,
    chosen: Over,
    spread: Poly = ZERO,
    limits: tuple[Poly, Poly] | None = None,
) -> Reduction | None:
    """Sums compare as their terms do. `spread`, a part of the rest, is first shared out over `limits`."""
    if chosen.what == "draw":
        return None
    index = context.new_variable(goal.gap, spread, *(limits or ()))
    terms, rest = summands(goal.gap, chosen, index)
    goals = []
    if limits is not None and limits[0].integer and limits[1].integer:
        count = limits[1] - limits[0] + 1
        inside = within(limits[0], app(index), limits[1])
        exact = divide(spread, count) if count else None
        each = spread * normal.inverse(count) if exact is None else exact
        terms, rest = terms + iverson(inside) * each, rest - spread
        strict = goal.relation == "gt" and not rest
        goals.append(Goal(context, Compare(count, "gt" if strict or exact is None else "ge"), aside=True))
        if strict:
            goals.append(Goal(context.assuming(inside), Compare(terms, "gt")))
            goal = goal._replace(relation="ge")
    goals += [Goal(context, goal._replace(gap=rest)), Goal(context, Compare(terms, weak(goal.relation)))]
    return Reduction("sums term by term", tuple(goals))


def telescoping(context: Context, goal: Compare, over: Range, potential: Poly) -> Reduction | None:
    """The sum of `P(s) - P(s-1)` over `low..high` is `P(high) - P(low-1)`, if `low <= high + 1`."""
    index = over.variable
    if not (over.low.integer and over.high.integer) or index in over.low.free | over.high.free:
        return None

    def at(value: Poly) -> Poly:
        return substitute(potential, {index: value})

    steps = binders.total(Range(index, over.low, over.high), potential - at(app(index) - 1))
    same = goal._replace(gap=goal.gap + steps - at(over.high) + at(over.low - 1))
    ordered = Goal(context, nonnegative(over.high + 1 - over.low), aside=True)
    return Reduction("telescoping", (ordered, Goal(context, same)))


def by_induction(context: Context, goal: Compare | Atom, over: Range) -> Reduction | None:
    """A claim that holds at `low`, and passes from each value below `high` to the next, holds throughout."""
    index = over.variable
    fixed = any(index in fact.condition.free and index not in fact.variables for fact in context.closed)
    if fixed or index in context.free or index in over.low.free | over.high.free or index.sort != "int":
        return None

    def at(value: Poly) -> Compare | Atom:
        if isinstance(goal, Compare):
            return goal._replace(gap=substitute(goal.gap, {index: value}))
        return substitute(goal, {index: value})

    start = context.assuming(nonnegative(over.high - over.low))
    step = context.assuming(within(over.low, app(index), over.high - 1)).assuming(goal)
    return Reduction("induction", (Goal(start, at(over.low)), Goal(step, at(app(index) + 1))))


def by_logic(context: Context, goal: Atom) -> Reduction | None:
    """Takes a connective or a quantifier apart."""
    if goal.kind == "and":
        return Reduction("", tuple(Goal(context, part) for part in goal.conditions()))
    if goal.kind == "all" and goal.symbol is not None:
        over, body = binders.opened(goal, context.new_variable(goal, sort=goal.symbol.sort))
        assert isinstance(body, Atom)
        return Reduction("", (Goal(context.assuming(over.condition), body),))
    if goal.kind == "not":
        return Reduction("", (Goal(context.assuming(goal.condition()), normal.FALSE),))
    return None


def one_alternative(context: Context, goal: Atom, chosen: Atom) -> Reduction | None:
    """`A or B` follows from B where A fails."""
    if goal.kind != "or" or chosen not in goal.conditions():
        return None
    others = normal.all_of(negation(part) for part in goal.conditions() if part is not chosen)
    return Reduction("", (Goal(context.assuming(others), chosen),))


def by_contradiction(context: Context) -> Reduction:
    """A case that cannot occur needs no proof."""
    return Reduction("", (Goal(context, normal.FALSE, aside=True),))
