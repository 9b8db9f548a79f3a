"""Proves that a point is in a set, or that a function or a set has a property."""

from __future__ import annotations

from collections.abc import Iterator

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.context import Goal
from verify.kernel.facts import Fact
from verify.kernel.poly import ONE, Atom, Poly, all_atoms, make
from verify.kernel.rules.logic import Induction
from verify.search.suggestions.averages import as_means, as_segments
from verify.search.suggestions.citing import INDEX, Cite
from verify.search.suggestions.functions import CiteIn, opened_function, values_of
from verify.search.suggestions.knowledge import Knowledge
from verify.search.suggestions.optima import by_coordinate
from verify.search.suggestions.points import Mapping, Point, mapping_of, point_of, variable_point


def giving_property(cite: Cite, knowledge: Knowledge, claim: Atom) -> Iterator[Fact]:
    """Facts whose claim may be this property."""
    yield from knowledge.stating(claim)
    if (subject := mapping_of(claim.argument)) is None:
        return
    cited, body = CiteIn(cite, subject.dimension), subject.value.body
    if isinstance(body, Atom):
        yield from _of_set(cited, subject, claim.kind)
        for fact in knowledge.properties:
            instance = fact.instance(tuple((v, ONE) for v in fact.variables if v.sort == "int"))
            if (
                instance
                and fact.body.kind in ("convex", "strongly convex")
                and fact.body.argument.atoms[0].kind == "function"
            ):
                yield from cited("domain is convex", **values_of(instance.body))
    elif claim.kind == "is norm":
        yield from cited("length is norm")
        if (dual := body.as_atom()) and dual.kind == "dual norm":
            yield from cited("dual is norm", norm=opened_function(dual.argument).value)
    else:
        for known in (known for each in knowledge.subjects([body]) for known in each.properties):
            name = {"smooth": "smooth is differentiable", "strongly convex": "strong is convex"}.get(
                known.kind
            )
            yield from cited(name, **values_of(known)) if name else ()


def _of_set(cited: CiteIn, region: Mapping, kind: str) -> Iterator[Fact]:
    """For a set that is written out: the whole space, a ball, or an intersection of linear conditions."""
    (variable,), inside = region.domain
    assert isinstance(inside, Atom)
    _, x = variable_point(region.dimension)
    if inside == normal.TRUE:
        yield from cited("whole space")
    elif inside.kind == "and":
        first, *others = inside.conditions()
        parts = {
            "first": Function((variable,), first),
            "second": Function((variable,), normal.all_of(others)),
        }
        yield from cited(f"{kind} intersection", **parts) if kind in ("convex", "closed") else ()
    elif inside.kind == "all" and inside.limited:
        yield from _of_box(cited, x, normal.conjuncts(binders.opened_condition(inside, INDEX)[1]))
    elif inside.kind in normal.COMPARE:
        gap = inside.argument
        term, rest = (gap, Poly({})) if x.dimension is None else by_coordinate(gap, x.dimension)
        c, *slope = term.by_power(x.coordinate.atoms[0])
        name = {"ge": "half space", "gt": "open half space", "eq": "hyperplane"}[inside.kind]
        yield from cited(name, a=x.with_coordinate(slope[0]), c=rest + c) if len(slope) == 1 else ()
        for length in (atom for atom in gap.atoms if atom.kind == "norm"):
            offset, scale = binders.opened_poly(length, INDEX)[1].by_power(x.coordinate.atoms[0])[:2]
            radius, factor = gap.by_power(length)[:2]
            yield from cited(
                "ball",
                c=x.with_coordinate(-offset * normal.inverse(scale)),
                r=-radius * normal.inverse(factor),
            )


def _of_box(cited: CiteIn, x: Point, sides: tuple[Atom, ...]) -> Iterator[Fact]:
    linear = [side.argument.by_power(x.coordinate.atoms[0]) for side in sides if side.kind == "ge"]
    if not linear or any(len(powers) != 2 for powers in linear):
        return
    yield from cited("orthant", a=x.with_coordinate(linear[0][1]), c=x.with_coordinate(linear[0][0]))
    ends = [x.with_coordinate(-c * normal.inverse(a)) for c, a in linear]
    for low, high in (ends, ends[::-1]) if len(ends) == 2 else ():
        yield from cited("box", a=low, c=high)


def giving_membership(cite: Cite, knowledge: Knowledge, claim: Atom) -> Iterator[Fact]:
    """Facts whose claim may be that the last argument is in the set."""
    yield from knowledge.stating(claim)
    point = point_of(claim.arguments[-1])
    variable, x = variable_point(point.dimension)
    region = Function((variable,), make("holds", claim.symbol, *claim.arguments[:-1], x.argument))
    cited = CiteIn(cite, point.dimension)
    if (atom := point.coordinate.as_atom()) and atom.kind == "projection":
        members = (
            fact for fact in knowledge.facts if fact.body.symbol == claim.symbol and not fact.variables
        )
        for member in members:
            u = point_of(member.body.arguments[-1])
            yield from cited("projection lands", region=region, y=point_of(atom.poly(1)), p=point, u=u)
    for mean in as_means(point):
        yield from cited("mean inside", region=region, **mean, p=point)
    for segment in as_segments(point):
        yield from cited("segment", region=region, **segment, p=point)


def inductions(knowledge: Knowledge, goal: Goal) -> Iterator[Induction]:
    """For a term of a sequence, of which a term with a constant subscript is known to be in the set."""
    claim = goal.condition
    term = point_of(claim.arguments[-1]).coordinate.as_atom()
    if not term or term.kind != "app" or term.symbol is None or not term.parts:
        return
    if not term.argument.atoms or INDEX in term.argument.free:
        return
    variable = goal.context.new_variable(claim)
    point = point_of(claim.arguments[-1]).with_coordinate(
        normal.app(term.symbol, normal.app(variable), *term.arguments[1:])
    )
    general = make("holds", claim.symbol, *claim.arguments[:-1], point.argument)
    for fact in knowledge.facts:
        first = (
            point_of(fact.body.arguments[-1]).coordinate.as_atom()
            if fact.body.symbol == claim.symbol
            else None
        )
        if first and first.symbol == term.symbol and first.parts and not first.argument.atoms:
            yield Induction(
                variable, general, first.argument, _last_subscript(knowledge, term), term.argument
            )
            return


def _last_subscript(knowledge: Knowledge, term: Atom) -> Poly | None:
    """The last term of the sequence that its update gives, if it stops."""
    members = (
        fact for fact in knowledge.facts if fact.body.kind == "holds" and term.symbol in fact.body.free
    )
    for fact in (*(equation.fact for equation in knowledge.equations.about(term)), *members):
        subscripts = [
            a.argument for a in all_atoms(fact.body) if a.symbol == term.symbol and a.argument.atoms
        ]
        for latest in sorted(subscripts, key=lambda subscript: -subscript.offset)[:1]:
            limits = (guard.argument + latest for guard in fact.guards if guard.kind == "ge")
            return next((limit for limit in limits if limit.free.isdisjoint(fact.variables)), None)
    return None
