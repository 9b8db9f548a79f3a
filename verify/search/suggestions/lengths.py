"""The triangle inequality and Hölder's, for the lengths that a gap and the facts about it speak of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.facts import Fact
from verify.kernel.poly import ONE, Atom, Part, Poly, visible
from verify.search.suggestions.averages import TERM, as_total
from verify.search.suggestions.citing import INDEX, Cite, indexes, opened
from verify.search.suggestions.functions import CiteIn, dual_of, euclidean, opened_function, unscaled
from verify.search.suggestions.knowledge import Knowledge
from verify.search.suggestions.points import Point, point_of

MOST = 6


class Length(NamedTuple):
    norm: Function
    point: Point
    #: The norm of which `norm` is the dual.
    primal: Function | None = None


def _length(knowledge: Knowledge, atom: Atom) -> Length | None:
    if atom.kind == "dual norm":
        measure = atom.argument
        return Length(dual_of(measure).value, point_of(atom.poly(1)), opened_function(measure).value)
    if atom.kind == "norm" and (atom.low, atom.guard) == (ONE, normal.TRUE) and INDEX not in atom.free:
        return Length(euclidean(atom.high), Point(atom.high, opened(atom)[1]))
    subjects = knowledge.subjects([atom]) if atom.kind == "app" and atom.symbol in knowledge.norms else ()
    norms = (subject.function.value for subject in subjects if subject.having("is norm"))
    return next((Length(norm, point_of(atom.arguments[-1])) for norm in norms), None)


def lengths_in(knowledge: Knowledge, parts: Sequence[Part]) -> list[Length]:
    atoms = dict.fromkeys(atom for part in parts for atom in visible(part))
    return list(islice(filter(None, (_length(knowledge, atom) for atom in atoms)), MOST))


def about_lengths(cite: Cite, knowledge: Knowledge, gap: Poly, facts: Sequence[Fact]) -> Iterator[Fact]:
    if not (own := lengths_in(knowledge, [gap])):
        return
    nearby = lengths_in(knowledge, [gap, *(fact.body for fact in facts)])
    for length in own:
        yield from _detours(cite, length, [other.point for other in nearby if other.norm == length.norm])
        yield from _of_total(cite, length)
    for dual, other in product(own, own):
        if dual.primal == other.norm:
            cited = CiteIn(cite, dual.point.dimension)
            yield from cited("hoelder", norm=other.norm, g=dual.point, x=other.point)


def _detours(cite: Cite, length: Length, points: Sequence[Point]) -> Iterator[Fact]:
    """By way of two other vectors, of which this one is the sum or the difference."""
    whole = length.point.coordinate
    for (x, y), sign in product(combinations(points, 2), (1, -1)):
        if length.point not in (x, y) and x.coordinate + y.coordinate * sign in (whole, -whole):
            other = y.with_coordinate(y.coordinate * sign)
            yield from CiteIn(cite, x.dimension)("norm of sum", norm=length.norm, x=x, y=other)


def _of_total(cite: Cite, length: Length) -> Iterator[Fact]:
    if length.point.dimension is not None and (total := as_total(length.point)):
        if scaled := unscaled(cite, length.norm, length.point):
            yield from scaled
            return
        over, term = total
        if binders.total(over, term) == length.point.coordinate:
            terms = Function((TERM, INDEX), term)
            cited = CiteIn(cite, length.point.dimension)
            yield from cited("norm of total", norm=length.norm, **indexes(over), x=terms)
