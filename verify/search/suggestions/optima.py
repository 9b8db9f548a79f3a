"""Recognises that a fact says where a function is least, and cites the conditions of optimality there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import ONE, ZERO, Atom, Part, Poly, all_atoms, of, remembered
from verify.kernel.rules.sums import Over, summands
from verify.logic.terms import Symbol
from verify.search.suggestions.citing import INDEX, Cite, Value, indexes
from verify.search.suggestions.functions import CiteIn, in_its_norm, is_whole, regular_domain, values_of
from verify.search.suggestions.knowledge import Knowledge, Subject, point_variables, points_of
from verify.search.suggestions.points import AT_INDEX, Point, applications, matched, point_of, variable_point

MAX_COMPARATORS = 5


class Optimum(NamedTuple):
    """`point` minimises `<a, x> + sum_i q_i x_i^2 + others` on the region; x is `variable_point`."""

    point: Point
    region: Function
    a: Poly
    q: Poly
    others: Poly


@remembered
def optimum_of(fact: Fact) -> Optimum | None:
    """A comparison for all points that is an equation at one of them."""
    quantified = [(v, d) for v, d in point_variables(fact).items() if v.sort == "vector" or d is None]
    if len(quantified) != 1 or not isinstance(fact.claim, Compare) or fact.claim.relation != "ge":
        return None
    ((own, dimension),), gap = quantified, fact.claim.gap
    arguments = (point_of(x) for atom in applications([gap]) for x in atom.arguments)
    for point in dict.fromkeys((*arguments, *points_of([gap]))):
        fits = point.dimension == dimension and own not in point.coordinate.free
        if fits and binders.substitute(gap, {own: point.value}) == ZERO:
            variable, x = variable_point(dimension)
            guard = normal.all_of(each for each in fact.guards if own in each.free)
            inside: Atom = binders.substitute(guard, {own: x.value})
            objective = Poly({m: c for m, c in gap.terms.items() if any(own in atom.free for atom in m)})
            parts = objective_parts(binders.substitute(objective, {own: x.value}), variable, x)
            return parts and Optimum(point, Function((variable,), inside), *parts)
    return None


def by_coordinate(poly: Poly, dimension: Poly) -> tuple[Poly, Poly]:
    """The term whose sum over the coordinates is part of the polynomial, and the other part."""
    term, rest = summands(poly, Over("up to", (dimension,)), INDEX)
    inside = normal.iverson(normal.within(ONE, AT_INDEX, dimension)).atoms
    return binders.replace_visible(term, dict.fromkeys(inside, ONE)), rest


def objective_parts(objective: Poly, variable: Symbol, x: Point) -> tuple[Poly, Poly, Poly] | None:
    if x.dimension is None:
        others, *powers = objective.by_power(x.coordinate.atoms[0])
    else:
        term, others = by_coordinate(objective, x.dimension)
        rest, *powers = term.by_power(x.coordinate.atoms[0])
        if rest:
            return None
    if len(powers) > 2 or any(variable in power.free for power in powers):
        return None
    a, q, *_ = (*powers, ZERO, ZERO)
    return a, q, others


def optima(knowledge: Knowledge, parts: Sequence[Part]) -> Iterator[tuple[Fact, Optimum]]:
    """The minimisers that the terms speak of, and those of the functions that they take."""
    atoms = {atom for part in parts for atom in all_atoms(part)}
    for fact in knowledge.about_points:
        if (general := optimum_of(fact)) is None:
            continue
        dimension, pattern = general.point
        targets = [of(a) for a in atoms] if dimension is None else [p.coordinate for p in points_of(parts)]
        subscripts = [v for v in fact.variables if v not in point_variables(fact)]
        found = [
            matched(each, x, subscripts)
            for each in (pattern, general.a, -general.a)
            for x in sorted(targets, key=repr)
        ]
        if not pattern.free.intersection(subscripts) and general.others.free & {
            a.symbol for a in atoms if a.parts
        }:
            found.append({})
        for values in dict.fromkeys(tuple(each.items()) for each in found if each is not None):
            if (instance := fact.specialised(dict(values))) and (optimum := optimum_of(instance)):
                yield instance, optimum


class Conditions:
    """The conditions of optimality at one minimiser."""

    def __init__(self, cite: Cite, knowledge: Knowledge, optimum: Optimum) -> None:
        self.optimum, self.knowledge, x = optimum, knowledge, optimum.point
        self.cited = CiteIn(cite, x.dimension)
        self.variable, _ = variable_point(x.dimension)
        self.values: dict[str, Value | Point] = {
            "x": x,
            "region": optimum.region,
            "a": x.with_coordinate(optimum.a),
            "q": x.with_coordinate(optimum.q),
        }
        terms = [atom for atom in optimum.others.atoms if self.variable in atom.free]
        self.plain = [atom for atom in terms if atom.kind == "app"]
        self.summed = [atom for atom in terms if atom.kind != "app"]
        self.subject = self._subject(self.plain[0]) if len(self.plain) == 1 else None
        if self.subject:
            self.values |= {
                "f": Function((self.variable,), of(self.plain[0])),
                "b": self._factor(self.plain[0]),
            }

    def _factor(self, atom: Atom) -> Poly:
        return self.optimum.others.by_power(atom)[1]

    def _subject(self, value: Atom) -> Subject | None:
        return next(iter(self.knowledge.subjects([of(value)])), None)

    def _differentiable(self) -> tuple[str, dict[str, Value | Point]] | None:
        """Which form of the entries applies, and the values that it needs."""
        if not self.plain and not self.summed:
            return "quadratic", self.values
        regular = self.subject and regular_domain(self.subject)
        if (self.plain and not regular) or len(self.summed) > 1:
            return None
        values = self.values | ({"regular": regular} if regular else {})
        if not self.summed:
            return "plain", values
        if self.summed[0].kind != "sum":
            return None
        over, body = binders.opened_poly(self.summed[0])
        value = next(atom for atom in body.atoms if self.variable in atom.free)
        if not (subject := self._subject(value)) or not (shared := regular_domain(subject)):
            return None
        weight = Function((over.variable,), body.by_power(value)[1] * self._factor(self.summed[0]))
        values |= {
            **indexes(over),
            "w": weight,
            "shared": shared,
            "h": Function((over.variable, self.variable), of(value)),
        }
        if not self.plain:  # Any differentiable function will do, with the factor 0.
            values |= {
                "b": 0,
                "regular": shared,
                "f": Function((self.variable,), binders.substitute(of(value), {over.variable: over.low})),
            }
        return "summed", values

    def stationary(self) -> list[Fact]:
        form = self._differentiable() if self.optimum.region.body == normal.TRUE else None
        return self.cited(f"stationary {form[0]}", **form[1]) if form else []

    def gradient(self) -> list[Fact]:
        """The gradient of the objective at the point, which need not be a minimiser for this."""
        constant = Poly(
            {
                m: c
                for m, c in self.optimum.others.terms.items()
                if all(self.variable not in a.free for a in m)
            }
        )
        form = self._differentiable()
        return self.cited(f"gradient of {form[0]}", **form[1], constant=constant) if form else []

    def against(self, points: Sequence[Point]) -> Iterator[Fact]:
        form, x = self._differentiable(), self.optimum.point
        subject = self.subject if not self.summed else None
        for u in [u for u in points if u.dimension == x.dimension and u != x][:MAX_COMPARATORS]:
            yield from self.cited(f"optimal {form[0]}", **form[1], u=u) if form else ()
            for known in subject.having("strongly convex") if subject and not self.optimum.q else ():
                yield from self.cited("growth", **values_of(known) | self.values, u=u)
            for known in subject.having("convex") if subject and self.optimum.q else ():
                yield from self.cited("proximal", **values_of(known) | self.values, u=u)
        for known in subject.having("lipschitz") if subject and self.optimum.a and not self.optimum.q else ():
            slope = x.with_coordinate(-self.optimum.a * normal.inverse(self._factor(self.plain[0])))
            yield from (
                self.cited(in_its_norm("lipschitz subgradient", known), **values_of(known), g=slope, x=x)
                if is_whole(known)
                else ()
            )
