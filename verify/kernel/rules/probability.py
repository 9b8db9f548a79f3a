"""The rules for expectations. Trusted. Every expectation is taken to be finite."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from verify.kernel import binders, normal
from verify.kernel.binders import Range
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Compare, Fact
from verify.kernel.measurability import is_known_at
from verify.kernel.normal import app, iverson, within
from verify.kernel.poly import (
    ONE,
    OVER_OUTCOMES,
    Atom,
    Part,
    Poly,
    add_all,
    all_atoms,
    is_part_of_draw,
    make,
    product,
    remembered,
)
from verify.kernel.rules.base import Rule, weak
from verify.kernel.rules.sums import Over, summands


@dataclass(frozen=True)
class Surely(Rule):
    """From C, with no assumption about the outcome at hand: C holds in every outcome.

    >>> show(Surely(), goal(normal.surely(at_least(d(ONE)).condition), at_least(d(n)), at_least(x)))
    ge(x) |- ge(d(1))
    """

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if goal.condition.kind != "surely":
            raise Refused("the goal is not about every outcome")
        return (
            Goal(goal.context.keeping(lambda condition: not condition.random), goal.condition.condition()),
        )


def _inside(goal: Goal, chosen: Callable[[Atom], bool], fixed: Callable[[Part], bool]) -> tuple[Goal, ...]:
    """Opens the chosen expectations. Factors that are `fixed` go inside, and only such assumptions stay."""
    (gap, relation), inner, rest = goal.comparison, [], []
    for monomial, c in gap.terms.items():
        position = next((k for k, atom in enumerate(monomial) if chosen(atom)), None)
        others = product(monomial if position is None else monomial[:position] + monomial[position + 1 :], c)
        if fixed(others):
            inner.append(others if position is None else others * monomial[position].argument)
        else:
            rest.append(Poly({monomial: c}))
    opened = Goal(goal.context.keeping(fixed), Compare(add_all(inner), relation))
    return goal.with_claim(Compare(add_all(rest), weak(relation))), opened


@dataclass(frozen=True)
class InsideExpectation(Rule):
    """From `R >= 0`, and `X >= 0` with no assumption about the outcome at hand: `E[X] + R >= 0`.

    >>> show(InsideExpectation(), goal(at_least(binders.expectation(d(ONE))), at_least(d(ONE))))
    ge(d(1)) |- 0 >= 0
    |- d(1) >= 0
    """

    title = "expectations outcome by outcome"

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        return _inside(goal, lambda atom: atom.kind == "expect", lambda part: not part.random)


@dataclass(frozen=True)
class InsideConditional(Rule):
    """The same, given the first `time` draws. Assumptions that those decide stay.

    >>> later = binders.conditional(d(n + 1), n)
    >>> show(InsideConditional(n), goal(at_least(later), at_least(d(n))))
    ge(d(n)) |- 0 >= 0
    ge(d(n)) |- d(n + 1) >= 0
    """

    title = "expectations outcome by outcome"
    time: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if self.time.random:
            raise Refused("the time is random")
        return _inside(
            goal,
            lambda a: a.kind == "given" and a.time == self.time,
            lambda part: is_known_at(part, self.time),
        )


@dataclass(frozen=True)
class InsideDraw(Rule):
    """From `X(v) >= 0` for any fresh draw `v`: the average of X over a fresh draw is at least 0.

    >>> show(InsideDraw(), goal(at_least(binders.over_draw(K, d(k)))))
    |- d(#v0) >= 0
    """

    title = "expectations outcome by outcome"

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        terms, rest = summands(gap, Over("draw"), goal.context.new_variable(gap))
        return (goal.with_claim(Compare(terms + rest, relation)),)


def _draw_at(atom: Atom, number: Poly) -> Poly | None:
    """The body of a `draw` at one numbered draw, if all else in it is known before that draw."""
    over, body = binders.opened_poly(atom, binders.unused("int", atom, number))
    fresh = over.variable
    for inner in all_atoms(body):
        if fresh in inner.free and (inner.kind in OVER_OUTCOMES or inner.kind in ("given", "named")):
            return None
        # The fresh draw's number may only name the draw: it is no quantity.
        direct = inner.parts[1:] if is_part_of_draw(inner, fresh) else inner.parts
        if any(isinstance(part, Poly) and app(fresh).atoms[0] in part.atoms for part in direct):
            return None
    if app(fresh).atoms[0] in body.atoms or number.random or not is_known_at(body, number - 1, (fresh,)):
        return None
    return binders.substitute(body, {fresh: number})


@dataclass(frozen=True)
class Independence(Rule):
    """From `count` i.i.d. draws: a fresh draw is distributed as the one after `time`, given those before.

    With no time, it is distributed as each of the draws on average.

    >>> show(Independence(count=n, time=ONE), goal(at_least(binders.over_draw(K, d(k)))))
    |- iid(n)
    |- ge(n + -2)
    |- given(d(2), 1) >= 0
    """

    title = "independence"
    count: Poly
    time: Poly | None

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (gap, relation), count, time = goal.comparison, self.count, self.time
        if count.random or not count.integer:
            raise Refused("the number of draws must be a fixed integer")
        over = Range(binders.unused("int", gap, count), ONE, count)
        values: dict[Atom, Part] = {}
        for atom in (atom for atom in gap.atoms if atom.kind == "draw"):
            if time is not None and (body := _draw_at(atom, time + 1)) is not None:
                values[atom] = binders.conditional(body, time)
            elif (
                time is None and not atom.random and (body := _draw_at(atom, app(over.variable))) is not None
            ):
                values[atom] = binders.expectation(binders.total(over, body)) * normal.inverse(count)
        if not values:
            raise Refused("no average over a fresh draw can be moved")
        exists = normal.positive(count) if time is None else within(ONE, time + 1, count)
        same = Compare(binders.replace_visible(gap, values), relation)
        return goal.side(make("iid", None, count)), goal.side(exists), goal.with_claim(same)


def _unconditioned(body: Poly, outside: tuple[Part, ...]) -> Poly:
    """A term with the same expectation, when multiplied by `outside`, and fewer conditional ones in it."""
    result = []
    for monomial, c in body.terms.items():
        term = Poly({monomial: c})
        for position, atom in enumerate(monomial):
            others = product(monomial[:position] + monomial[position + 1 :], c)
            if atom.kind == "given" and all(is_known_at(part, atom.time) for part in (others, *outside)):
                term = others * _unconditioned(atom.argument, (others, *outside))
            elif atom.kind == "sum" and not (atom.low.random or atom.high.random):
                over, inner = binders.opened_poly(atom, binders.unused("int", body, *outside))
                if (changed := _unconditioned(inner, (others, iverson(over.guard), *outside))) == inner:
                    continue
                term = others * binders.total(over, changed)
            else:
                continue
            break
        result.append(term)
    return add_all(result)


@remembered
def _towered(atom: Atom) -> Poly | None:
    if any(inner.kind == "given" for inner in all_atoms(atom)):
        return binders.expectation(_unconditioned(atom.argument, ()))
    return None


def towered(gap: Poly) -> Poly:
    """The gap with `E[Z X]` put for `E[Z E[X | past]]` wherever the past decides Z."""
    found = ((atom, _towered(atom)) for atom in gap.atoms if atom.kind == "expect")
    values: dict[Atom, Part] = {atom: value for atom, value in found if value is not None}
    return binders.replace_visible(gap, values) if values else gap


@dataclass(frozen=True)
class Tower(Rule):
    """From the goal with `E[Z X]` put for `E[Z E[X | past]]`, where the past decides Z: the goal.

    >>> show(Tower(), goal(at_least(binders.expectation(binders.conditional(d(n + 1), n)))))
    |- expect(d(n + 1)) >= 0
    """

    title = "the tower rule"

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        return (goal.with_claim(Compare(towered(gap), relation)),)
