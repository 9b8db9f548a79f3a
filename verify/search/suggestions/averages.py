"""Which forms of Jensen's inequality, and which facts about probabilities, concern some terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import permutations

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Range
from verify.kernel.facts import Fact
from verify.kernel.poly import (
    ONE,
    Atom,
    Poly,
    divide,
    of,
    visible,
)
from verify.logic.terms import Symbol
from verify.search.suggestions.citing import INDEX, Cite, Value, indexes, sequence
from verify.search.suggestions.functions import CiteIn, values_of
from verify.search.suggestions.knowledge import Subject
from verify.search.suggestions.points import Point

TERM = Symbol("#term", "int")


def as_total(point: Point) -> tuple[Range, Poly] | None:
    """If the point's sums have one range: that, and the point with each sum's term at `TERM` in its place."""
    sums = [
        a for a in point.coordinate.atoms if a.kind == "sum" and (point.dimension is None or INDEX in a.free)
    ]
    if not sums or any(TERM in atom.free for atom in sums):
        return None
    opened = {atom: binders.opened_poly(atom, TERM) for atom in sums}
    (over, _), *_ = opened.values()
    if any(other != over for other, _ in opened.values()):
        return None
    return over, binders.replace_visible(point.coordinate, {atom: term for atom, (_, term) in opened.items()})


def as_means(point: Point) -> Iterator[dict[str, Value]]:
    """The ways to read a point as a weighted sum of a sequence of points."""
    if (total := as_total(point)) is None:
        return
    over, body = total
    parameters = (TERM,) if point.dimension is None else (TERM, INDEX)
    for atom in body.atoms:
        if atom.free.issuperset(parameters) and (w := divide(body, of(atom))) and INDEX not in w.free:
            yield {**indexes(over), "w": sequence(over, w), "x": Function(parameters, of(atom))}


def as_segments(point: Point) -> Iterator[dict[str, Value | Point]]:
    """The ways to read a point as `(1 - w) x + w y`."""
    ends = [
        a
        for a in point.coordinate.atoms
        if a.kind in ("app", "projection") and (point.dimension is None or INDEX in a.free)
    ]
    for x, y in permutations(ends, 2) if len(ends) < 5 else ():
        w = divide(point.coordinate - of(x), of(y) - of(x))
        if w and INDEX not in w.free and (x < y or point.dimension is None):
            yield {"x": point.with_coordinate(of(x)), "y": point.with_coordinate(of(y)), "w": w}


def jensen(cite: Cite, subject: Subject, point: Point, written_out: Point) -> Iterator[Fact]:
    """At one of the function's points, of which `written_out` is the definition."""
    cited = CiteIn(cite, point.dimension)
    for known in subject.having("convex", "strongly convex"):
        values = values_of(known)
        for mean in as_means(written_out):
            yield from cited("jensen", **values, **mean, p=point)
        for segment in as_segments(written_out):
            yield from cited(
                "convex chord" if known.kind == "convex" else "strong chord", **values, **segment, p=point
            )
        if (inner := point.coordinate.as_atom()) and inner.kind == "expect":
            yield from cited("expected jensen", **values, x=point.with_coordinate(inner.argument))


def curves(cite: Cite, gap: Poly) -> Iterator[Fact]:
    """Jensen's inequality for each familiar function that is applied to a mean."""
    applied = [
        (atom.kind, atom.argument)
        for atom in visible(gap)
        if atom.kind in ("exp", "ln", "abs", "inv", "root")
    ]
    squared = dict.fromkeys(
        a for m in gap.terms for a in m if m.count(a) == 2 and a.kind in ("sum", "expect")
    )
    for kind, argument in (*applied, *(("square", of(atom)) for atom in squared)):
        name = "inverse" if kind == "inv" else kind
        expectations = {atom: atom.argument for atom in argument.atoms if atom.kind == "expect"}
        if expectations and not argument.random:
            yield from cite(f"expected jensen for {name}", x=binders.replace_visible(argument, expectations))
        for mean in as_means(Point(None, argument)):
            yield from cite(f"jensen for {name}", **mean)


def event_of(atom: Atom) -> Atom | None:
    """The event of which the atom is the probability."""
    factors = next(iter(atom.argument.terms)) if atom.kind == "expect" else ()
    if factors and all(factor.kind == "iverson" for factor in factors):
        return normal.all_of(factor.condition() for factor in factors)
    return None


def probabilities(cite: Cite, gap: Poly) -> Iterator[Fact]:
    events = [event for atom in gap.atoms if (event := event_of(atom))]
    for event in events:
        yield from cite("complement", event=Function((), event))
        for atom in (atom for atom in gap.atoms if atom.kind == "expect"):
            inner = atom.argument.as_atom()
            if inner and inner.kind == "sum" and inner.body == ONE:
                over, _ = binders.opened_poly(inner)
                parts = normal.conjuncts(over.guard)
                each = sequence(over, normal.all_of(part for part in parts if part.random))
                fixed = over._replace(guard=normal.all_of(part for part in parts if not part.random))
                yield from cite("union bound", **indexes(fixed), event=Function((), event), each=each)
        yield from _markov(cite, event)
        if event.kind == "not" and event.condition().kind == "all" and event.condition().limited:
            over, body = binders.opened_condition(event.condition())
            each = sequence(over, normal.negation(body))
            yield from cite("union bound", **indexes(over), event=Function((), event), each=each)


def _markov(cite: Cite, event: Atom) -> Iterator[Fact]:
    if event.kind in ("ge", "gt"):
        random = Poly({m: c for m, c in event.argument.terms.items() if any(atom.random for atom in m)})
        least = random - event.argument
        yield from cite("markov", x=random, a=least, event=Function((), event))
        if any(atom.kind == "abs" for atom in random.atoms):  # Chebyshev's inequality.
            yield from cite("markov", x=random * random, a=least * least, event=Function((), event))


def moments(cite: Cite, gap: Poly, limits: Callable[[Atom], tuple[Poly, Poly] | None]) -> Iterator[Fact]:
    """For the expected exponential of a bounded number less its mean."""
    averaged = (atom.argument.as_atom() for atom in gap.atoms if atom.kind == "expect")
    for exponent in (inner.argument for inner in averaged if inner and inner.kind == "exp"):
        random = [atom for atom in exponent.atoms if atom.random]
        if len(random) == 1 and (ends := limits(random[0])):
            s = exponent.by_power(random[0])[1]
            yield from cite("hoeffding lemma", x=of(random[0]), s=s, least=ends[0], most=ends[1])
