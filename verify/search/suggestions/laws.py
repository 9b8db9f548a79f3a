"""The textbook's equations that rewriting uses to bring an atom to a plainer form."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, Part, Poly, all_atoms, product, remembered
from verify.search.suggestions import elementary, functions, independence
from verify.search.suggestions.citing import Cite, indexes, opened, sequence, within_reach
from verify.search.suggestions.knowledge import Knowledge
from verify.search.suggestions.optima import Conditions, Optimum, objective_parts, optimum_of
from verify.search.suggestions.points import Point, mapping_of, matched, point_of, variable_point


@remembered
def _has_laws(part: Part) -> bool:
    return any(atom.kind in ("gradient", "dual norm", "ln", "given") for atom in all_atoms(part))


class TextbookLaws:
    def __init__(self, cite: Cite, knowledge: Knowledge, goal: Part) -> None:
        self.cite, self.knowledge = cite, knowledge
        self.subscripts = {x for atom in all_atoms(goal) if atom.kind == "app" for x in atom.arguments}

    def touches(self, part: Part) -> bool:
        if self.knowledge.independent and any(atom.random for atom in all_atoms(part)):
            return True
        return _has_laws(part) or not part.free.isdisjoint(self.knowledge.norms | self.knowledge.accumulated)

    def about(self, atom: Atom) -> Iterator[Fact]:
        if atom.kind == "ln":
            yield from within_reach(self._logarithm(atom.argument))
        elif atom.kind == "exp":
            yield from within_reach(self._exponential(atom.argument))
        elif atom.kind == "gradient":
            yield from within_reach(self._gradient(*atom.arguments))
        elif atom.kind == "expect":
            yield from within_reach(independence.products(self.cite, self.knowledge.independent, atom))
            yield from within_reach(independence.over_family(self.cite, self.knowledge.independent, atom))
        elif atom.kind == "given" and (inner := atom.argument.as_atom()) and inner.kind == "sum":
            over, body = opened(inner)
            yield from self.cite("conditional sum", **indexes(over), x=sequence(over, body), time=atom.time)
        elif (
            atom.kind == "sum"
            and atom.guard == normal.TRUE
            and not atom.free.isdisjoint(self.knowledge.accumulated)
        ):
            yield from within_reach(self._running_total(atom))
        elif atom.kind == "dual norm":
            yield from functions.unscaled(
                self.cite, functions.dual_of(atom.argument).value, point_of(atom.poly(1))
            )
        elif atom.symbol in self.knowledge.norms:
            for subject in self.knowledge.subjects([atom])[:1]:
                yield from functions.unscaled(self.cite, subject.function.value, point_of(atom.arguments[-1]))

    def _running_total(self, atom: Atom) -> Iterator[Fact]:
        """Writes the objectives of two successive leaders with one sum, inside the sum over coordinates."""
        over, body = binders.opened_poly(atom, binders.unused("int", atom, stem="#round"))
        limits = {"low": over.low, "high": over.high}
        if (inner := body.as_atom()) and inner.kind == "sum" and inner.guard == normal.TRUE:
            across, term = binders.opened_poly(inner, binders.unused("int", atom, stem="#coordinate"))
            if sum(1 for a in term.atoms if over.variable in a.free) == 1 < len(term.atoms):
                both = Function((over.variable, across.variable), term)
                yield from self.cite("sum exchange", **limits, first=across.low, last=across.high, a=both)
        elif over.high.offset >= 0 and {over.high, over.high + 1} <= self.subscripts:
            yield from self.cite("sum step", **limits, a=sequence(over, body))

    def _logarithm(self, u: Poly) -> Iterator[Fact]:
        if (inner := u.as_atom()) and inner.kind == "prod":
            over, body = opened(inner)
            yield from self.cite("product of positive", **indexes(over), a=sequence(over, body))
        yield from islice(elementary.logarithm_laws(self.cite, u), 1)

    def _exponential(self, x: Poly) -> Iterator[Fact]:
        for monomial, c in x.terms.items():
            if len(monomial) == 1 and monomial[0].kind == "ln":
                if len(x.terms) == 1:
                    yield from self.cite("exp of ln", u=monomial[0].argument, k=c)
                yield from self.cite("exp of sum", x=product(monomial, c), y=x - product(monomial, c))
        if self.knowledge.independent and x.random:
            yield from independence.as_product(self.cite, x)
        if self.knowledge.independent and sum(any(atom.random for atom in m) for m in x.terms) > 1:
            first = product(*x.leading())
            yield from self.cite("exp of sum", x=first, y=x - first)

    def _gradient(self, of_function: Poly, at: Poly, index: Poly) -> Iterator[Fact]:
        """Of a function that is written out, or at a point where an objective is least."""
        function, point = mapping_of(of_function), point_of(at)
        if function is None or not isinstance(body := function.value.body, Poly):
            return
        variable, x = variable_point(function.dimension)
        found: list[Fact] = []
        if (atom := body.as_atom()) and atom.kind == "app" and atom.symbol != variable:
            known = (optimum for fact in self.knowledge.about_points if (optimum := self._at(fact, point)))
            found = [f for each in known for f in Conditions(self.cite, self.knowledge, each).stationary()]
        elif parts := objective_parts(body, variable, x):
            anywhere = Optimum(point, Function((variable,), normal.TRUE), *parts)
            found = Conditions(self.cite, self.knowledge, anywhere).gradient()
        for fact in found:
            yield from filter(
                None, [fact.instance(tuple((v, index) for v in fact.variables if v.sort == "int"))]
            )

    def _at(self, fact: Fact, point: Point) -> Optimum | None:
        """The minimiser that the fact speaks of, if it can be this point."""
        general = optimum_of(fact)
        subscripts = [variable for variable in fact.variables if variable.sort == "int"]
        values = general and matched(general.point.coordinate, point.coordinate, subscripts)
        instance = None if values is None else fact.specialised(values)
        return optimum_of(instance) if instance else None
