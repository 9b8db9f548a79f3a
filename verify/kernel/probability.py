"""The rules of proof for expectations over independent, identically distributed draws. Trusted."""

from __future__ import annotations

from collections.abc import Callable

from verify.kernel import binders, normal
from verify.kernel.binders import Range
from verify.kernel.context import Context
from verify.kernel.facts import Compare
from verify.kernel.measurability import is_known_at
from verify.kernel.normal import app, iverson, within
from verify.kernel.poly import (
    ONE,
    Atom,
    Part,
    Poly,
    add_all,
    all_atoms,
    is_part_of_draw,
    of,
    product,
)
from verify.kernel.rules import Goal, Over, Reduction, summands, weak


def _inside(
    context: Context, goal: Compare, chosen: Callable[[Atom], bool], fixed: Callable[[Part], bool]
) -> Reduction:
    """Opens the chosen expectations. Factors that are `fixed` go inside, and only such assumptions stay."""
    inner, rest = [], []
    for monomial, c in goal.gap.terms.items():
        position = next((k for k, atom in enumerate(monomial) if chosen(atom)), None)
        others = product(monomial if position is None else monomial[:position] + monomial[position + 1 :], c)
        if fixed(others):
            inner.append(others if position is None else others * monomial[position].poly())
        else:
            rest.append(Poly({monomial: c}))
    remainder = Goal(context, Compare(add_all(rest), weak(goal.relation)))
    opened = Goal(context.keeping(fixed), goal._replace(gap=add_all(inner)))
    return Reduction("expectations outcome by outcome", (remainder, opened))


def inside_expectation(context: Context, goal: Compare) -> Reduction:
    """What holds in every outcome holds on average."""
    return _inside(context, goal, lambda atom: atom.kind == "expect", lambda part: not part.random)


def inside_conditional(context: Context, goal: Compare, time: Poly) -> Reduction:
    """The same, given the first `time` draws."""
    return _inside(
        context, goal, lambda a: a.kind == "given" and a.poly(1) == time, lambda part: is_known_at(part, time)
    )


def inside_draw(context: Context, goal: Compare) -> Reduction:
    """The same, over one fresh draw."""
    terms, rest = summands(goal.gap, Over("draw"), context.new_variable(goal.gap))
    return Reduction("expectations outcome by outcome", (Goal(context, goal._replace(gap=terms + rest)),))


def _draw_at(atom: Atom, number: Poly) -> Poly | None:
    """The body of a `draw` at one numbered draw, if all else in it is known before that draw."""
    over, body = binders.opened_poly(atom)
    fresh = over.variable
    for inner in all_atoms(body):
        if fresh in inner.free and inner.kind in ("expect", "given", "named"):
            return None
        # The fresh draw's number may only name the draw: it is no quantity.
        direct = inner.parts[1:] if is_part_of_draw(inner, fresh) else inner.parts
        if any(isinstance(part, Poly) and app(fresh).atoms[0] in part.atoms for part in direct):
            return None
    if app(fresh).atoms[0] in body.atoms or number.random or not is_known_at(body, number - 1, (fresh,)):
        return None
    return binders.substitute(body, {fresh: number})


def by_independence(context: Context, goal: Compare, time: Poly | None) -> Reduction | None:
    """A fresh draw is distributed as the one after `time` given the past, and as each draw on average."""
    if context.draws is None:
        return None
    over = Range(binders.variable(), ONE, context.draws)
    values: dict[Atom, Part] = {}
    for atom in (atom for atom in goal.gap.atoms if atom.kind == "draw"):
        if time is not None and (body := _draw_at(atom, time + 1)) is not None:
            values[atom] = binders.conditional(body, time)
        elif time is None and not atom.random and (body := _draw_at(atom, app(over.variable))) is not None:
            values[atom] = binders.expectation(binders.total(over, body)) * normal.inverse(context.draws)
    if not values:
        return None
    exists = normal.positive(context.draws) if time is None else within(ONE, time + 1, context.draws)
    same = goal._replace(gap=binders.replace_visible(goal.gap, values))
    return Reduction("independence", (Goal(context, exists, aside=True), Goal(context, same)))


def _unconditioned(body: Poly, outside: tuple[Part, ...]) -> Poly:
    """A term with the same expectation, when multiplied by `outside`, and fewer conditional ones in it."""
    result = []
    for monomial, c in body.terms.items():
        term = Poly({monomial: c})
        for position, atom in enumerate(monomial):
            others = product(monomial[:position] + monomial[position + 1 :], c)
            if atom.kind == "given" and all(is_known_at(part, atom.poly(1)) for part in (others, *outside)):
                term = others * _unconditioned(atom.poly(), (others, *outside))
            elif atom.kind == "sum" and not (atom.poly(0).random or atom.poly(1).random):
                over, inner = binders.opened_poly(atom)
                if (changed := _unconditioned(inner, (others, iverson(over.guard), *outside))) == inner:
                    continue
                term = others * binders.total(over, changed)
            else:
                continue
            break
        result.append(term)
    return add_all(result)


def towered(gap: Poly) -> Poly:
    """The tower rule: `E[Z E[X | past]] = E[Z X]` if the past decides Z."""
    values: dict[Atom, Part] = {
        atom: binders.expectation(_unconditioned(atom.poly(), ()))
        for atom in gap.atoms
        if atom.kind == "expect" and any(inner.kind == "given" for inner in all_atoms(of(atom)))
    }
    return binders.replace_visible(gap, values) if values else gap


def by_tower(context: Context, goal: Compare) -> Reduction:
    return Reduction("the tower rule", (Goal(context, goal._replace(gap=towered(goal.gap))),))
