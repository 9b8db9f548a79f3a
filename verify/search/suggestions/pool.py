"""Gathers the facts, of the paper and of the textbook, that may be subtracted from a comparison."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from verify.kernel import normal
from verify.kernel.binders import Range
from verify.kernel.context import Context
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import ONE, Atom, Poly, all_atoms, divide, of, product, visible
from verify.search.suggestions import averages, functions, sums
from verify.search.suggestions.citing import INDEX, Cite, indexes, within_reach
from verify.search.suggestions.knowledge import Knowledge, Subject, points_of
from verify.search.suggestions.lemmas import sides
from verify.search.suggestions.lengths import about_lengths
from verify.search.suggestions.optima import Conditions, by_coordinate, optima
from verify.search.suggestions.points import Point, point_of, variable_point, vectors_in


class Pool:
    def __init__(
        self, cite: Cite, knowledge: Knowledge, context: Context, written_out: Callable[[Point], Point]
    ) -> None:
        self.cite, self.knowledge, self.context, self.written_out = cite, knowledge, context, written_out

    def facts(self, gaps: Sequence[Poly]) -> list[Fact]:
        """The last gap is the one with the setting's equations put in."""
        families = (self._of_paper, self._of_functions, self._of_optima, self._of_norms, self._of_sums)
        found: dict[object, Fact] = {}
        for fact in (fact for family in families for fact in within_reach(family(gaps))):
            refuted = any(normal.negation(guard) in self.context.known for guard in fact.guards)
            if isinstance(fact.claim, Compare) and not refuted:
                found.setdefault(fact.condition, fact)
        stated = [fact for fact in found.values() if fact.source.kind != "textbook"]
        for fact in within_reach(about_lengths(self.cite, self.knowledge, gaps[0], stated)):
            found.setdefault(fact.condition, fact)
        return [fact for fact in found.values() if isinstance(fact.claim, Compare)]

    def _of_paper(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        free = self.context.free.union(*(gap.free for gap in gaps))
        for fact in self.knowledge.instances(gaps, free):
            yield fact
            yield from self._squared(fact)
            yield from self._averaged(fact) if any(atom.kind == "expect" for atom in gaps[0].atoms) else ()
            if any(atom.kind == "ln" for atom in gaps[0].atoms) and (both := sides(fact.body.argument)):
                yield from self.cite("ln increases", u=both[0], v=both[1])[-1:]

    def _averaged(self, fact: Fact) -> list[Fact]:
        """For a fact about conditional expectations: its total expectation."""
        assert isinstance(fact.claim, Compare)
        if all(atom.kind != "given" for atom in all_atoms(fact.body)):
            return []
        return self.cite(
            "expected zero" if fact.claim.relation == "eq" else "expected sign", x=fact.claim.gap
        )

    def _squared(self, fact: Fact) -> list[Fact]:
        """For a bound on a length: the bound on its square."""
        assert isinstance(fact.claim, Compare)
        gap, relation = fact.claim
        for monomial, c in gap.terms.items():
            if len(monomial) == 1 and c < 0 and relation != "eq" and self._is_length(monomial[0]):
                length = of(monomial[0]) * -c
                return self.cite("square increases", u=length, v=gap + length)
        return []

    def _is_length(self, atom: Atom) -> bool:
        return atom.kind in ("norm", "dual norm") or atom.symbol in self.knowledge.norms

    def _of_functions(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        points = [*points_of(gaps[:1]), *(optimum.point for _, optimum in optima(self.knowledge, gaps))]
        for subject in self.knowledge.subjects(gaps[:1]) or self.knowledge.subjects(gaps):
            yield from functions.about_function(self.cite, subject, list(dict.fromkeys(points)))
            for least in self._lower_bounds(subject):
                yield from functions.self_bounding(self.cite, subject, least)
            for point in subject.values:
                yield from averages.jensen(self.cite, subject, point, self.written_out(point))
        yield from functions.about_projections(self.cite, gaps[-1:])
        members = [
            point_of(known.arguments[-1])
            for known in self.context.known
            if known.kind == "holds" and known.parts
        ]
        yield from functions.between_projections(self.cite, gaps[-1:], members)

    def _lower_bounds(self, subject: Subject) -> Iterator[Poly]:
        """The numbers that some fact says a smooth function is nowhere below."""
        variable, x = variable_point(subject.function.dimension)
        for fact in self.knowledge.about_points if subject.having("smooth") and subject.gradients else ():
            if (
                len(fact.variables) == 1
                and not fact.guards
                and (general := fact.specialised({fact.variables[0]: x.value}))
            ):
                value = subject.function.value.body
                if isinstance(general.claim, Compare) and isinstance(value, Poly):
                    least = value - general.claim.gap
                    yield from [least] if variable not in least.free else ()

    def _of_optima(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        for _, optimum in optima(self.knowledge, gaps):
            numbers = [Point(None, of(a)) for a in visible(gaps[0]) if a.kind == "app" and not a.integer]
            points = numbers if optimum.point.dimension is None else points_of(gaps[:1])
            yield from Conditions(self.cite, self.knowledge, optimum).against(points)

    def _of_norms(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        yield from self.norm_laws(gaps[:1])
        duals = functions.duals_in(gaps[:1])
        lengths = self.knowledge.bounds_lengths or any(atom.kind == "norm" for atom in gaps[0].atoms)
        for g, x in _inner_products(gaps[0], squared_too=bool(duals)) if lengths or duals else ():
            for measure in (
                measure
                for measure, points in duals.items()
                if any(g.coordinate.atoms[0] in p.coordinate.atoms for p in points)
            ):
                norm = functions.opened_function(measure).value
                yield from functions.CiteIn(self.cite, g.dimension)("hoelder", norm=norm, g=g, x=x)
            if g.dimension is not None and lengths and not duals:
                over = indexes(Range(INDEX, ONE, g.dimension))
                yield from self.cite("cauchy schwarz", **over, a=g.value, b=x.value)[:2]

    def norm_laws(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        for subject in self.knowledge.subjects(gaps):
            if subject.having("is norm"):
                yield from functions.about_norm(self.cite, subject.function, subject.values)
        for measure, points in functions.duals_in(gaps).items():
            yield from functions.about_norm(self.cite, functions.dual_of(measure), points)

    def _of_sums(self, gaps: Sequence[Poly]) -> Iterator[Fact]:
        gap = gaps[-1]
        for atom in gap.atoms:
            yield from sums.series(self.cite, atom) if atom.kind == "sum" else ()
        yield from sums.triangles(self.cite, gap.atoms)
        yield from averages.curves(self.cite, gaps[0])
        yield from averages.moments(self.cite, gap, self.knowledge.limits)
        yield from averages.probabilities(self.cite, gap)


def _inner_products(gap: Poly, squared_too: bool) -> Iterator[tuple[Point, Point]]:
    """Each vector that the gap is linear in, with what it is multiplied by, up to a factor."""
    for g in vectors_in(gap):
        assert g.dimension is not None
        powers = by_coordinate(gap, g.dimension)[0].by_power(g.coordinate.atoms[0])
        if (len(powers) == 2 or squared_too) and len(powers) > 1 and powers[1] and INDEX in powers[1].free:
            monomial, c = powers[1].leading()
            scale = product((atom for atom in monomial if INDEX not in atom.free), max(c, -c))
            x = divide(powers[1], scale) or powers[1]
            yield from ((g, g.with_coordinate(x)), (g, g.with_coordinate(-x)))
