"""Which rules to try on a comparison of sums or expectations, most promising first. Not trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypeAlias

from verify.kernel import binders, normal
from verify.kernel.binders import Rewriter
from verify.kernel.context import Context
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import (
    FUNCTIONALS,
    ONE,
    ZERO,
    Atom,
    Part,
    Poly,
    all_atoms,
    atoms_of,
    divide,
    functionals,
    of,
    visible,
)
from verify.kernel.rules.algebra import BothWays, ByWayOf, Replace, Squaring, Unfold, UseFact
from verify.kernel.rules.base import Rule
from verify.kernel.rules.logic import Cases
from verify.kernel.rules.probability import (
    Independence,
    InsideConditional,
    InsideDraw,
    InsideExpectation,
    Tower,
    towered,
)
from verify.kernel.rules.sums import Over, Telescoping, TermByTerm, summands
from verify.logic.terms import Symbol
from verify.search import matching, telescopes, weights
from verify.search.candidates import Candidate, is_count, weight
from verify.search.telescopes import Summed

#: A cost, and a rule. No rule stands for arithmetic with everything that may matter.
Move: TypeAlias = tuple[int, Rule | Summed | None]
MAX_CANDIDATES = 5
MAX_SUMMED = 2


class Sizes(NamedTuple):
    """Which sums run over coordinates, and how many i.i.d. draws there are."""

    dimensions: tuple[Poly, ...] = ()
    draws: Poly | None = None


class Moves:
    """The moves for one goal that cost at most `fuel`, and perhaps others."""

    def __init__(
        self, context: Context, goal: Compare, sizes: Sizes, holds: Callable[[Atom], bool], fuel: int
    ) -> None:
        self.context, self.goal, self.sizes, self.holds, self.fuel = context, goal, sizes, holds, fuel
        self.heavy = functionals(goal.gap)
        #: Guards of earlier lines that would settle the goal, and that are neither known nor known to fail.
        self.splits: list[Atom] = []

    def all(self, ranking: Callable[[bool], list[Candidate]]) -> Iterator[Move]:
        gap = self.goal.gap
        if conditions := _indicators(gap):
            yield 0, Cases(conditions[0])
            return
        if peel := telescopes.alignment(gap):
            yield 0, peel
        plainer = towered(gap)
        if not functionals(plainer):
            yield 0, Tower()
        ranked, start = ranking(any(map(_is_norm, self.heavy)) or self.fuel > 0), weight(gap)
        others = [candidate for candidate in ranked if candidate.weight >= start]
        yield from self._shrinking([candidate for candidate in ranked if candidate.weight < start])
        yield from self._at_hand(others)
        yield from self._squaring()
        terms = telescopes.summands(gap, self.sizes.dimensions)
        yield from ((cost, rule) for cost, rule in telescopes.in_own_terms(terms, gap) if not cost)
        yield from ((0, rule) for rule in islice(telescopes.shifts(gap, ()), 1))
        yield from self._opening()
        yield from (
            ((1, rule) for rule in islice(weights.averaging(self.context, gap), 1)) if self.fuel else ()
        )
        yield from self._summing(terms) if self.fuel else ()
        if plainer != gap:
            yield 1, Tower()
        if self.goal.relation == "eq":
            yield 0, BothWays()
        if self.fuel:
            yield from _other_maximisers(self.goal)
        for rank, candidate in enumerate(others[:MAX_CANDIDATES]):
            yield from self._using(
                candidate, 1 if not rank or candidate.fact.source.kind == "textbook" else 2
            )
        yield 1, None

    def _using(self, candidate: Candidate, cost: int) -> Iterator[Move]:
        if cost > self.fuel:
            return
        fact = candidate.fact
        open_guard = next((guard for guard in fact.guards if not self.holds(guard)), None)
        if open_guard is None:
            yield cost, UseFact(fact.citation, candidate.factor)
        elif (
            fact.source.kind == "step"
            and not candidate.weight
            and not self.holds(normal.negation(open_guard))
        ):
            self.splits.append(open_guard)

    def _shrinking(self, candidates: list[Candidate]) -> Iterator[Move]:
        lengths = [atom for atom in self.heavy if atom.kind == "norm"]
        if len(lengths) == 1 and set(self.heavy) - {*lengths} == set(functionals(lengths[0].square)):
            yield 0, None  # A polynomial in one length.
        for rank, candidate in enumerate(candidates[:MAX_CANDIDATES]):
            # The first attempt spares the assumptions, since a line that needs none is of more use.
            sure = candidate.clean and rank < 2 and (self.fuel or candidate.fact.source.kind != "assumption")
            yield from self._using(candidate, 0 if sure or not candidate.weight else 1)
        if self.splits:
            yield 0, Cases(self.splits[0])

    def _at_hand(self, candidates: list[Candidate]) -> Iterator[Move]:
        at_hand = {*self.heavy, *(atom for fact in self.context.local for atom in fact.functionals)}
        for candidate in candidates:
            kind = candidate.fact.source.kind
            if kind == "local" or (kind == "textbook" and at_hand.issuperset(candidate.fact.functionals)):
                yield from self._using(candidate, 1)

    def _squaring(self) -> Iterator[Move]:
        gap = self.goal.gap
        smaller = -Poly({m: c for m, c in gap.terms.items() if c < 0 and any(a.kind == "norm" for a in m)})
        if smaller:
            plain = all(
                a.kind in ("norm", "app", "inv", "root") for a in (gap + smaller).atoms + smaller.atoms
            )
            several = len(functionals(smaller)) > 1  # Their product would remain.
            yield (
                sum(1 for drawback in (not plain, several, len(gap.terms) > 12) if drawback),
                Squaring(smaller),
            )

    def _opening(self) -> Iterator[Move]:
        names = [atom for atom in self.heavy if atom.kind == "named"]
        # A defined quantity is seldom bounded term by term, unless it only stands beside counts.
        kinds = {atom.kind for atom in self.heavy if not is_count(atom)}
        extra = 1 if names and "expect" not in kinds and len(kinds) > 1 else 0
        inside = self._expectations() if kinds & {"expect", "given", "draw"} else self._sums()
        yield from ((cost + extra, move) for cost, move in inside)
        if names:
            yield 1 if len(self.heavy) > 1 else 0, Unfold(names[0])

    def _summing(self, terms: dict[tuple[Poly, Poly], Poly]) -> Iterator[Move]:
        """Ways to add up a fact about one round."""
        context, gap = self.context, self.goal.gap
        facts = (*reversed(context.local), *reversed(context.closed))
        found = (
            telescopes.from_facts(terms, facts, gap.free | context.free, self.sizes.dimensions)
            if terms
            else []
        )
        yield from ((1, move) for move in found[:MAX_SUMMED])
        yield from ((1, move) for move in _other_choices(terms, self.sizes.dimensions))
        yield from ((cost, rule) for cost, rule in telescopes.in_own_terms(terms, gap) if cost)
        elsewhere = dict.fromkeys(
            atom for fact in facts if fact.source.kind != "axiom" for atom in fact.functionals
        )
        yield from ((1, rule) for rule in islice(telescopes.shifts(gap, elsewhere), 1))
        if averaged := [atom for atom in self.heavy if atom.kind == "expect"]:
            yield from ((1, rule) for rule in islice(_conditioning(averaged, facts), 1))

    def _sums_of_expectations(self) -> Iterator[Move]:
        """Where a line speaks of the expectation of one term, the sum is opened before the expectation."""
        averaged = (atom.argument for atom in self.heavy if atom.kind == "expect")
        sums = (inner for argument in averaged for inner in argument.atoms if inner.kind == "sum")
        rounds = [atom for atom in sums if atom.high not in self.sizes.dimensions]
        facts = (*self.context.local, *self.context.closed) if rounds and self.fuel else ()
        spoken = {
            matching.shape(a.argument) for fact in facts for a in fact.functionals if a.kind == "expect"
        }
        if any(matching.shape(atom.body * normal.iverson(atom.guard)) in spoken for atom in rounds):
            yield from self._over_sums(rounds, Over("other", self.sizes.dimensions), 0)

    def _expectations(self) -> Iterator[Move]:
        kinds, draws = {atom.kind for atom in self.heavy}, self.sizes.draws
        times = list(dict.fromkeys(atom.time for atom in self.heavy if atom.kind == "given"))
        if draws is not None and "draw" in kinds and kinds & {"expect", "given", "named"}:
            yield 0, Independence(draws, times[0] if times else None)
        if "expect" in kinds:
            yield from self._sums_of_expectations()
            yield 0, InsideExpectation()
        elif times:
            yield 0, InsideConditional(times[0])
        else:
            yield 0, InsideDraw()
            yield from () if draws is None else [(1, Independence(draws, None))]

    def _sums(self) -> Iterator[Move]:
        sums, dimensions = [atom for atom in self.heavy if atom.kind == "sum"], self.sizes.dimensions
        if indexed := [atom for atom in sums if atom.high not in dimensions]:
            yield from self._over_sums(indexed, Over("other", dimensions), 0)
        inside = (*sums, *(atom for outer in indexed for atom in outer.body.atoms if atom.kind == "sum"))
        nested = [atom for atom in inside[len(sums) :] if atom.high not in dimensions]
        for limit in dict.fromkeys(atom.high for atom in nested if not matching.is_bound(atom.high)):
            alike = [atom for atom in inside if atom.high == limit and not matching.is_bound(atom.low)]
            yield from self._over_sums(alike, Over("up to", (limit,)), 1) if alike else ()
        for dimension in dimensions:
            if coordinates := [atom for atom in inside if atom.high == dimension]:
                yield from self._over_sums(coordinates, Over("up to", (dimension,)), 1 if indexed else 0)

    def _over_sums(self, sums: list[Atom], chosen: Over, cost: int) -> Iterator[Move]:
        gap = self.goal.gap
        _, rest = summands(gap, chosen, self.context.new_variable(gap))
        ranges = list(dict.fromkeys((atom.low, atom.high) for atom in sums))
        ranges += [limits for limits in dict.fromkeys(map(matching.narrowed, sums)) if limits not in ranges]
        ends = [found for low, high in ranges if (found := _potential(rest, low, high))][:2]
        yield from ((cost, rule) for rule, indexed in ends if indexed)
        spreads = dict.fromkeys(_spreads(self.sizes, self.goal, sums, rest, ranges))
        for rank, (spread, limits) in enumerate(spreads):
            uneven = limits is not None and not _comes_out_even(gap, spread, *limits)
            extra = 2 if rank > 5 else 1 if uneven or rank > 2 else 0
            yield cost + extra, TermByTerm(chosen, spread, limits)
        for rule, indexed in ends:
            if not indexed:
                yield cost + 1, rule
                yield cost + 2, Telescoping(rule.variable, rule.low + 1, rule.high, rule.potential)


def _conditioning(averaged: list[Atom], facts: Iterable[Fact]) -> Iterator[Rule]:
    """Puts `E[E[X | past]]` for `E[X]` where a fact speaks of that conditional expectation."""
    arguments = matching.collect((inner for atom in averaged for inner in all_atoms(atom)), {})
    free = frozenset[Symbol]().union(*(atom.free for atom in averaged))
    for fact in (fact for fact in facts if any(atom.kind == "given" for atom in fact.functionals)):
        for instance in matching.instances(fact, arguments, free):
            for given in (atom for atom in instance.functionals if atom.kind == "given"):
                for atom in (atom for atom in averaged if atom.argument == given.argument):
                    yield Replace(atom, binders.expectation(of(given)))


def _is_norm(atom: Atom) -> bool:
    return atom.kind == "norm" or (
        atom.kind == "sum" and any(inner.kind == "abs" for inner in atom.body.atoms)
    )


def _indicators(gap: Poly) -> list[Atom]:
    """The conditions of the gap's indicators, those in most terms first."""
    indicators = [atom for atom in gap.atoms if atom.kind == "iverson"]
    indicators.sort(key=lambda atom: -sum(atom in monomial for monomial in gap.terms))
    return [atom.condition() for atom in indicators]


def _comes_out_even(gap: Poly, spread: Poly, low: Poly, high: Poly) -> bool:
    """Can the spread be shared out without bringing in a new denominator?"""
    count = high - low + 1
    return not count or divide(spread, count) is not None or _is_average(gap, count)


def _is_average(gap: Poly, count: Poly) -> bool:
    each = normal.inverse(count).as_atom()
    return all(each in monomial for monomial in gap.terms if any(atom.kind == "sum" for atom in monomial))


def _spreads(
    known: Sizes, goal: Compare, sums: list[Atom], rest: Poly, ranges: list[tuple[Poly, Poly]]
) -> Iterator[tuple[Poly, tuple[Poly, Poly] | None]]:
    """What to do with the part of the gap that is no sum: share it out, put it at one index, or leave it."""
    if not rest and goal.relation != "gt":
        yield ZERO, None
        return
    coordinates = ranges[0][1] in known.dimensions
    guards = [atom for atom in sums for atom in all_atoms(atom.guard) if atom.kind == "eq"]
    left_out = [of(a) for guard in guards for a in visible(guard) if a.integer and not matching.is_bound(a)]
    arguments = (argument for a in visible(rest) if a.kind == "app" for argument in a.arguments)
    ends = (of(a) for _, high in ranges for a in high.atoms if not normal.is_positive(a))
    indexes = (x for x in arguments if x.integer and x.as_constant() is None)
    left_out += [low for low, high in ranges if (low + 1, high) in ranges]
    points = list(dict.fromkeys((*left_out, *indexes, *ends)))
    yield from ((rest, (point, point)) for point in points[:1] if left_out)
    sizes = [of(atom) for atom in rest.atoms if atom.kind == "app" and normal.is_positive(atom)]
    whole = [(ONE, size) for size in sizes if (size in known.dimensions) == coordinates]
    for limits in list(dict.fromkeys(whole + ranges))[:2]:
        if _is_average(goal.gap, limits[1] - limits[0] + 1):
            yield rest, limits
        if (end := (limits[1] - limits[1].offset).as_atom()) is not None:
            with_end = Poly({m: c for m, c in rest.terms.items() if end in m})
            part = (divide(with_end, of(end)) or ZERO) * (limits[1] - limits[0] + 1)
            yield part, limits if part or not rest else None
        yield rest, limits
    yield ZERO, None
    yield from ((rest, (point, point)) for point in points[:2])


class _Replace(Rewriter):
    def __init__(self, value_for: Callable[[Atom], Poly | None], symbols: frozenset[Symbol]) -> None:
        super().__init__()
        self.value_for, self.symbols = value_for, symbols

    def touches(self, atom: Atom) -> bool:
        return self.symbols <= atom.free

    def change(self, atom: Atom) -> Part | None:
        return self.value_for(atom)


def _indexed_by(part: Part, end: Atom) -> bool:
    """Is `end` a subscript in the term, apart from those that only define a maximiser?"""
    return any(
        (atom.kind == "app" and any(end in atoms_of(arg) for arg in atom.parts))
        or (atom.kind not in ("pick", "named") and any(_indexed_by(inner, end) for inner in atom.parts))
        for atom in atoms_of(part)
    )


def _potential(rest: Poly, low: Poly, high: Poly) -> tuple[Telescoping, bool] | None:
    """The rest as a function of the upper limit, and whether that limit is a subscript in it."""
    end = (high - high.offset).as_atom()
    if end is None or end not in all_atoms(rest):
        return None
    index = binders.unused("int", rest, low, high, stem="#s")
    moving = normal.app(index) - high.offset

    def value_for(atom: Atom) -> Poly | None:
        return moving if atom == end else of(atom) if atom.kind in ("pick", "named") else None

    indexed = Poly({m: c for m, c in rest.terms.items() if any(_indexed_by(atom, end) for atom in m)})
    linear = all(monomial.count(end) < 2 for monomial in rest.terms) and not any(
        atom != end and atom.kind not in FUNCTIONALS and end in visible(atom) for atom in rest.atoms
    )
    if not indexed and linear:  # Sharing it out evenly does the same.
        return None
    return Telescoping(index, low, high, _Replace(value_for, end.free).poly(indexed or rest)), bool(indexed)


def _is_maximiser(atom: Atom) -> bool:
    return atom.kind == "pick" and atom.symbol is not None and atom.symbol.sort == "element"


def _other_maximisers(goal: Compare) -> Iterator[Move]:
    """A maximum is at least the value at another maximum's maximiser: this is how convexity is shown."""
    picks = [atom for atom in all_atoms(goal.gap) if _is_maximiser(atom)]
    if goal.relation == "eq" or not any(map(matching.is_bound, picks)):
        return
    for target in [of(atom) for atom in picks if not matching.is_bound(atom)][:2]:
        yield 1, ByWayOf(_with_maximisers(goal.gap, target))


def _other_choices(terms: dict[tuple[Poly, Poly], Poly], dimensions: tuple[Poly, ...]) -> Iterator[Summed]:
    """Each round's maximum is at least the value at another choice of that round: this is weak duality."""
    for (low, high), term in terms.items():
        elements = [
            a for a in all_atoms(term) if a.symbol and a.symbol.sort == "element" and not matching.is_bound(a)
        ]
        others = [of(atom) for atom in elements if atom.kind == "app" and telescopes.INDEX in atom.free]
        if others and any(map(_is_maximiser, elements)):
            yield Summed(low, high, term - _with_maximisers(term, others[0]), dimensions)


def _with_maximisers(gap: Poly, value: Poly) -> Poly:
    return _Replace(lambda atom: value if _is_maximiser(atom) else None, frozenset()).poly(gap)
