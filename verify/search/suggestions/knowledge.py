"""The facts of a context, sorted by what they say about functions, sets and points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple, get_args

from verify.kernel import normal
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import FUNCTIONALS, Atom, Part, Poly, all_atoms, holds_functional, remembered, visible
from verify.logic.terms import Property, Symbol
from verify.search import matching
from verify.search.suggestions.points import (
    AT_INDEX,
    Mapping,
    Point,
    Values,
    applications,
    mapping_of,
    matched,
    point_of,
    variable_point,
    vectors_in,
)
from verify.search.suggestions.rewriting import Equations

PROPERTIES = frozenset(get_args(Property)) - {"independent", "iid"}
MAX_TUPLES = 16


class Subject(NamedTuple):
    """A function of a goal: what is known of it, and where the goal takes its value and its gradient."""

    function: Mapping
    properties: list[Atom]
    values: list[Point]
    gradients: list[Point]

    def having(self, *kinds: str) -> list[Atom]:
        return [known for known in self.properties if known.kind in kinds]


@remembered
def is_heavy(atom: Atom) -> bool:
    """Does it stand for many values at once, as a sum or a function of a vector does?"""
    if atom.kind in ("gradient", "projection"):
        return False
    inner = ("vector", *(FUNCTIONALS if atom.kind == "ln" else ()))
    return atom.kind in FUNCTIONALS or any(other.kind in inner for other in visible(atom))


def _is_running(atom: Atom) -> bool:
    """Does it hold a sum that ends at the index of a sum around it?"""
    return any(inner.kind == "sum" and matching.is_bound(inner.high) for inner in visible(atom))


@remembered
def is_over_rounds(atom: Atom) -> bool:
    """Is it a sum, or an expected sum, of terms that are heavy themselves?"""
    if atom.kind == "expect":
        return any(map(is_over_rounds, atom.argument.atoms))
    if atom.kind == "sum" and any(a.kind == "inv" and _is_running(a) for a in atom.body.atoms):
        return False  # The textbook bounds such a sum as a whole.
    inside = (inner for inner in atom.body.atoms if inner.kind != "given") if atom.kind == "sum" else ()
    return any(is_heavy(inner) or holds_functional(inner) for inner in inside)


@remembered
def point_variables(fact: Fact) -> dict[Symbol, Poly | None]:
    """The variables that stand for vectors or for the real arguments of functions, with their dimensions."""
    found: dict[Symbol, Poly | None] = {}
    if not any(variable.sort in ("real", "vector") for variable in fact.variables):
        return found
    arguments = (point_of(x) for atom in applications([fact.body]) for x in atom.arguments)
    for point in (*vectors_in(fact.condition), *arguments):
        atom = point.coordinate.as_atom()
        whole = () if point.dimension is None else (AT_INDEX,)
        if atom and atom.symbol in fact.variables and atom.arguments == whole and not atom.integer:
            found |= {atom.symbol: point.dimension} if atom.symbol and atom.symbol.sort != "element" else {}
    return found


class Knowledge:
    def __init__(self, facts: Sequence[Fact]) -> None:
        self.facts = facts

    @cached_property
    def equations(self) -> Equations:
        return Equations(self.facts)

    @cached_property
    def properties(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.body.kind in PROPERTIES]

    @cached_property
    def independent(self) -> list[Atom]:
        """The families of random numbers that are said to be independent."""
        said = (fact.body for fact in self.facts if fact.body.kind == "independent" and not fact.variables)
        return [family for each in said if (family := each.argument.as_atom()) and family.limited]

    @cached_property
    def comparisons(self) -> list[Fact]:
        return [fact for fact in reversed(self.facts) if isinstance(fact.claim, Compare)]

    @cached_property
    def about_points(self) -> list[Fact]:
        return [fact for fact in self.comparisons if point_variables(fact)]

    @cached_property
    def is_analytic(self) -> bool:
        """Does anything speak of functions of vectors, of all points, or of convexity and the like?"""
        projects = (atom.kind == "projection" for each in self.equations.all for atom in each.fact.seen)
        everywhere = (variable.sort == "vector" for fact in self.facts for variable in fact.variables)
        return bool(self.properties or self.independent) or any(projects) or any(everywhere)

    @cached_property
    def functions(self) -> frozenset[Symbol | None]:
        """The symbols that some property is about."""
        return frozenset(pattern.symbol for fact in self.properties if (pattern := _pattern(fact)))

    @cached_property
    def norms(self) -> frozenset[Symbol | None]:
        return frozenset(
            p.symbol for fact in self.properties if fact.body.kind == "is norm" and (p := _pattern(fact))
        )

    @cached_property
    def defined(self) -> frozenset[Symbol | None]:
        """The symbols that an equation gives in terms of sums or function values."""
        return frozenset(each.defined.symbol for each in self.equations.all if self.is_relevant(each.fact))

    @cached_property
    def bounds_lengths(self) -> bool:
        lengths = (atom.kind == "norm" for fact in self.comparisons for atom in fact.functionals)
        return any(lengths) or any(fact.body.kind == "lipschitz" for fact in self.properties)

    @cached_property
    def shapes(self) -> frozenset[str]:
        return frozenset(matching.shape(atom) for fact in self.comparisons for atom in fact.functionals)

    @cached_property
    def accumulated(self) -> frozenset[Symbol | None]:
        """The sequences whose running total is in a condition on all points, as in following the leader."""
        quantified = (f for f in self.about_points if any(v.sort == "vector" for v in f.variables))
        totals = (
            a
            for f in quantified
            for a in all_atoms(f.body)
            if a.kind == "sum" and a.high.free & set(f.variables)
        )
        return frozenset(
            a.symbol
            for total in totals
            for a in all_atoms(total.body)
            if a.kind == "app" and a.parts and total.symbol in a.argument.free
        )

    def stating(self, claim: Atom) -> Iterator[Fact]:
        """The instances that may have this condition as their claim."""
        for fact in self.facts:
            if (
                fact.body.kind == claim.kind
                and (values := matched(fact.body, claim, fact.variables)) is not None
            ):
                yield from filter(None, [fact.instance(tuple(values.items()))])

    def subjects(self, parts: Sequence[Part]) -> list[Subject]:
        found: dict[Atom, Subject] = {}
        for atom, differentiated in applications(parts).items():
            for known, point in self._known_of(atom) if atom.symbol in self.functions else ():
                function = mapping_of(known.argument)
                assert function is not None and isinstance(function.value.body, Poly)
                subject = found.setdefault(function.value.body.atoms[0], Subject(function, [], [], []))
                subject.properties.extend({known}.difference(subject.properties))
                for points in (subject.values, *([subject.gradients] if differentiated else [])):
                    points.extend({point}.difference(points))
        return list(found.values())

    def _known_of(self, value: Atom) -> Iterator[tuple[Atom, Point]]:
        for fact in self.properties:
            if (pattern := _pattern(fact)) is None or (function := mapping_of(fact.body.argument)) is None:
                continue
            variable, _ = variable_point(function.dimension)
            values = matched(pattern, value, (*fact.variables, variable))
            if values and (point := values.pop(variable, None)) is not None:
                instance = fact.instance(tuple(values.items()))
                coordinate = point if isinstance(point, Poly) else point.body
                if instance and isinstance(coordinate, Poly):
                    yield instance.body, Point(function.dimension, coordinate)

    def instances(self, parts: Sequence[Part], free: frozenset[Symbol]) -> Iterator[Fact]:
        """The comparisons that share a symbol with the terms, at the terms' subscripts and points."""
        atoms = [atom for part in parts for atom in all_atoms(part)]
        arguments = matching.collect(atoms, {})
        symbols = {atom.symbol for atom in atoms if atom.kind == "app" and atom.parts}
        for fact in self.comparisons:
            if not (point_variables(fact) or (self.is_relevant(fact) and symbols & fact.body.free)):
                continue
            for values in _choices(fact, parts, free):
                if (partial := fact.specialised(values)) is not None:
                    yield from matching.instances(
                        partial, arguments, free.union(*(x.free for x in values.values()))
                    )

    def limits(self, atom: Atom) -> tuple[Poly, Poly] | None:
        """Fixed numbers between which the atom is said to lie."""
        arguments, ends = matching.collect([atom], {}), {}
        for fact in (fact for fact in self.comparisons if atom.symbol in fact.body.free):
            for instance in matching.instances(fact, arguments, atom.free):
                rest, *slopes = instance.body.argument.by_power(atom)
                if len(slopes) == 1 and (slope := slopes[0].as_constant()) and not rest.random:
                    ends[slope > 0] = -rest * normal.inverse(slopes[0])
        return (ends[True], ends[False]) if len(ends) == 2 else None

    def is_heavy(self, atom: Atom) -> bool:
        return is_heavy(atom) or (atom.kind == "app" and atom.symbol in self.functions)

    def is_relevant(self, fact: Fact) -> bool:
        return any(map(self.is_heavy, visible(fact.body)))


@remembered
def _pattern(fact: Fact) -> Atom | None:
    """The value of the function that a property is about, if that is a symbol or its negative."""
    function = mapping_of(fact.body.argument)
    body = function and function.value.body
    atom = (body.as_atom() or (-body).as_atom()) if isinstance(body, Poly) else None
    return atom if atom and atom.kind == "app" else None


def points_of(parts: Sequence[Part]) -> list[Point]:
    """The arguments of functions, and the named vectors, in the terms."""
    arguments = (point_of(x) for atom in applications(parts) for x in atom.arguments)
    named = (p for part in parts for p in vectors_in(part) if p.coordinate.atoms[0].kind != "gradient")
    return list(dict.fromkeys((*(point for point in arguments if point.dimension is not None), *named)))


def _choices(fact: Fact, parts: Sequence[Part], free: frozenset[Symbol]) -> Iterator[Values]:
    """Values for the variables that are points. A function's argument takes that function's arguments."""
    variables, options = point_variables(fact), []
    patterns, targets = applications([fact.body]), applications(parts)
    if fact.source.kind == "step":  # A line of this proof speaks of the same points as the goal.
        variables = {
            v: d for v, d in variables.items() if v.sort == "vector" or all(v not in x.free for x in parts)
        }
    for variable, dimension in variables.items():
        own = [pattern for pattern in patterns if variable in pattern.free]
        pairs = ((p, t) for p in own for t in targets if p.symbol == t.symbol)
        found = [(matched(p, t, fact.variables) or {}).get(variable) for p, t in pairs]
        if not any(found) and dimension is not None and (found or not own or len(patterns) > len(own)):
            is_member = any(guard.kind == "holds" and variable in guard.free for guard in fact.guards)
            points = (p for p in points_of(parts) if not is_member or p.coordinate.as_atom())
            found = [point.value for point in points if point.dimension == dimension]
        options.append([(variable, x) for x in dict.fromkeys(found) if x is not None])
    if variables and free.issuperset(variables):
        yield {}
    for chosen in islice(product(*options), MAX_TUPLES):
        if len({value for _, value in chosen}) == len(chosen):
            yield dict(chosen)
