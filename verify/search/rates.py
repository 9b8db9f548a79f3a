"""Inductions for a bound that is multiplied by a ratio in each step, such as `a(n) <= q^n a(0)`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from verify.kernel import binders, normal
from verify.kernel.context import Goal
from verify.kernel.facts import Compare
from verify.kernel.normal import app
from verify.kernel.poly import Atom, Part, Poly, divide, of
from verify.kernel.rules.algebra import Replace, UseFact
from verify.kernel.rules.base import Proof
from verify.logic.terms import Symbol

if TYPE_CHECKING:
    from verify.search.backtracking import Search


def _rates(gap: Poly) -> list[Atom]:
    return [atom for atom in gap.atoms if atom.kind in ("power", "exp")]


def starts(gap: Poly) -> Iterator[tuple[Symbol, Poly]]:
    """Each index in an exponent, with the value at which that is 0."""
    for exponent in (atom.arguments[-1] for atom in _rates(gap)):
        for atom in exponent.atoms:
            count = atom.high - atom.low + 1 if atom.kind == "sum" else exponent
            for index in (a for a in count.atoms if a.kind == "app" and a.integer and not a.parts):
                rest, *slopes = count.by_power(index)
                start = divide(-rest, slopes[0]) if len(slopes) == 1 else None
                if index.symbol is not None and start is not None and start.integer:
                    yield index.symbol, start


def _ratio(later: Atom, earlier: Poly) -> Poly | None:
    if (before := earlier.as_atom()) is None:
        return None
    if later.kind == "exp":
        return normal.exponential(later.argument - before.argument)
    is_next = before.kind == "power" and before.arguments == (later.argument, later.poly(1) - 1)
    return later.argument if is_next else None


def contracted(search: Search, goal: Goal, step: Symbol, fuel: int) -> Proof | None:
    """Taking away the hypothesis times the ratio leaves a claim about one step."""
    hypothesis = goal.context.local[-1] if goal.context.local else None
    if not (hypothesis and isinstance(hypothesis.claim, Compare) and isinstance(goal.claim, Compare)):
        return None
    for atom in (atom for atom in _rates(goal.claim.gap) if step in atom.free):
        earlier: Poly = binders.substitute(of(atom), {step: app(step) - 1})
        if earlier.as_atom() in hypothesis.claim.gap.atoms and (
            ratio := _ratio(_peeled(atom, step), earlier)
        ):
            rule = Replace(atom, ratio * earlier)
            same, rest = rule.applied(goal)
            first = search.prove(same, (0, 1))
            second = first and search.apply(UseFact(hypothesis.citation, ratio), rest, fuel)
            return Proof(rule, (first, second)) if first and second else None
    return None


def _peeled(atom: Atom, step: Symbol) -> Atom:
    """With the last term of each sum in its exponent written apart."""
    values: dict[Atom, Part] = {}
    for total in (a for a in atom.arguments[-1].atoms if a.kind == "sum" and step in a.high.free):
        over, body = binders.opened_poly(total)
        last: Poly = binders.substitute(normal.iverson(over.guard) * body, {over.variable: over.high})
        values[total] = binders.total(over._replace(high=over.high - 1), body) + last
    return binders.replace_visible(of(atom), values).as_atom() or atom
