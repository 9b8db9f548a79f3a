"""Which rules to try on a comparison of sums or expectations, most promising first. Not trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from verify.kernel import binders, normal, probability, rules
from verify.kernel.binders import Range, Rewriter
from verify.kernel.context import Context
from verify.kernel.facts import Compare
from verify.kernel.poly import (
    FUNCTIONALS,
    ONE,
    SQUARES,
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
from verify.kernel.rules import Over, Reduction
from verify.search import matching
from verify.search.candidates import Candidate, is_count, weight

#: A cost, and a rule ready to be applied. No rule stands for arithmetic with everything that may matter.
Move: TypeAlias = tuple[int, Callable[[], Reduction | None] | None]
MAX_CANDIDATES = 5


def moves(
    context: Context,
    goal: Compare,
    ranking: Callable[[bool], list[Candidate]],
    holds: Callable[[Atom], bool],
    fuel: int,
) -> Iterator[Move]:
    """The moves that cost at most `fuel`, and perhaps others."""
    if conditions := _indicators(goal.gap):
        yield 0, partial(rules.by_cases, context, goal, conditions[0])
        return
    heavy, start = functionals(goal.gap), weight(goal.gap)
    towered = probability.towered(goal.gap)
    if not functionals(towered):
        yield 0, partial(probability.by_tower, context, goal)
    ranked = ranking(any(_is_norm(atom) for atom in heavy) or fuel > 0)
    shrinking = [candidate for candidate in ranked if candidate.weight < start][:MAX_CANDIDATES]
    others = [candidate for candidate in ranked if candidate.weight >= start]
    splits: list[Atom] = []
    lengths = [atom for atom in heavy if atom.kind == "norm"]
    if len(lengths) == 1 and set(heavy) - {*lengths} == set(functionals(SQUARES[lengths[0]])):
        yield 0, None  # A polynomial in one length.

    def using(candidate: Candidate, cost: int) -> Iterator[Move]:
        if cost > fuel:
            return
        open_guard = next((guard for guard in candidate.fact.guards if not holds(guard)), None)
        if open_guard is None:
            yield cost, partial(rules.use_fact, context, goal, candidate.fact, candidate.factor)
        elif (
            candidate.fact.source.kind == "step"
            and not candidate.weight
            and not holds(normal.negation(open_guard))
        ):
            splits.append(open_guard)

    for rank, candidate in enumerate(shrinking):
        free = not candidate.weight or (
            candidate.clean and rank < 2 and candidate.fact.source.kind != "assumption"
        )
        yield from using(candidate, 0 if free else 1)
    if splits:
        yield 0, partial(rules.by_cases, context, goal, splits[0])
    at_hand = {*heavy, *(atom for fact in context.local for atom in fact.functionals)}
    for candidate in others:
        kind = candidate.fact.source.kind
        if kind == "local" or (kind == "textbook" and at_hand.issuperset(candidate.fact.functionals)):
            yield from using(candidate, 1)
    smaller = -Poly({m: c for m, c in goal.gap.terms.items() if c < 0 and any(a.kind == "norm" for a in m)})
    if smaller:
        plain = all(
            atom.kind in ("norm", "app", "inv", "root") for atom in (goal.gap + smaller).atoms + smaller.atoms
        )
        several = len(functionals(smaller)) > 1  # Their product would remain.
        yield (
            (not plain) + several + (len(goal.gap.terms) > 12),
            partial(rules.by_squaring, context, goal, smaller),
        )
    names = [atom for atom in heavy if atom.kind == "named"]
    # A defined quantity is seldom bounded term by term, unless it only stands beside counts.
    kinds = {atom.kind for atom in heavy if not is_count(atom)}
    blocked = bool(names) and "expect" not in kinds and len(kinds) > 1
    yield from ((cost + blocked, move) for cost, move in _openings(context, goal, heavy))
    if names:
        yield int(len(heavy) > 1), partial(rules.unfolding, context, goal, names[0])
    if towered != goal.gap:
        yield 1, partial(probability.by_tower, context, goal)
    if goal.relation == "eq":
        yield 0, partial(rules.both_ways, context, goal.gap)
    if fuel:
        yield from _other_maximisers(context, goal)
    for rank, candidate in enumerate(others[:MAX_CANDIDATES]):
        yield from using(candidate, 1 if not rank or candidate.fact.source.kind == "textbook" else 2)
    yield 1, None


def _is_norm(atom: Atom) -> bool:
    return atom.kind == "norm" or (
        atom.kind == "sum" and any(inner.kind == "abs" for inner in atom.poly(3).atoms)
    )


def _indicators(gap: Poly) -> list[Atom]:
    """The conditions of the gap's indicators, those in most terms first."""
    indicators = [atom for atom in gap.atoms if atom.kind == "iverson"]
    indicators.sort(key=lambda atom: -sum(atom in monomial for monomial in gap.terms))
    return [atom.condition() for atom in indicators]


def _openings(context: Context, goal: Compare, heavy: list[Atom]) -> Iterator[Move]:
    """Ways to get under the outermost kind of functional."""
    kinds = {atom.kind for atom in heavy}
    times = list(dict.fromkeys(atom.poly(1) for atom in heavy if atom.kind == "given"))
    if "draw" in kinds and kinds & {"expect", "given", "named"}:
        yield 0, partial(probability.by_independence, context, goal, times[0] if times else None)
    if "expect" in kinds:
        yield 0, partial(probability.inside_expectation, context, goal)
    elif times:
        yield 0, partial(probability.inside_conditional, context, goal, times[0])
    elif "draw" in kinds:
        yield 0, partial(probability.inside_draw, context, goal)
        yield 1, partial(probability.by_independence, context, goal, None)
    if kinds & {"expect", "given", "draw"}:
        return
    sums = [atom for atom in heavy if atom.kind == "sum"]
    if indexed := [atom for atom in sums if atom.poly(1) != context.dimension]:
        yield from _over_sums(context, goal, indexed, Over("other", context.dimension), 0)
    inside = (*sums, *(atom for outer in indexed for atom in outer.poly(3).atoms if atom.kind == "sum"))
    nested = [atom for atom in inside[len(sums) :] if atom.poly(1) != context.dimension]
    for limit in dict.fromkeys(atom.poly(1) for atom in nested if not matching.is_bound(atom.poly(1))):
        alike = [atom for atom in inside if atom.poly(1) == limit and not matching.is_bound(atom.poly(0))]
        yield from _over_sums(context, goal, alike, Over("up to", limit), 1) if alike else ()
    if coordinates := [atom for atom in inside if atom.poly(1) == context.dimension]:
        yield from _over_sums(context, goal, coordinates, Over("up to", context.dimension), len(indexed) > 0)


def _over_sums(context: Context, goal: Compare, sums: list[Atom], chosen: Over, cost: int) -> Iterator[Move]:
    _, rest = rules.summands(goal.gap, chosen, context.new_variable(goal.gap))
    ranges = list(dict.fromkeys((atom.poly(0), atom.poly(1)) for atom in sums))
    ranges += [limits for limits in dict.fromkeys(map(_narrowed, sums)) if limits not in ranges]
    telescopes = [found for low, high in ranges if (found := _potential(rest, low, high))][:2]
    for over, potential, indexed in telescopes:
        if indexed:
            yield cost, partial(rules.telescoping, context, goal, over, potential)
    for rank, (spread, limits) in enumerate(dict.fromkeys(_spreads(context, goal, sums, rest, ranges))):
        uneven = limits is not None and not _comes_out_even(goal.gap, spread, *limits)
        yield (
            cost + (uneven or rank > 2) + (rank > 5),
            partial(rules.term_by_term, context, goal, chosen, spread, limits),
        )
    for over, potential, indexed in telescopes:
        if not indexed:
            yield cost + 1, partial(rules.telescoping, context, goal, over, potential)
            yield (
                cost + 2,
                partial(rules.telescoping, context, goal, over._replace(low=over.low + 1), potential),
            )


def _comes_out_even(gap: Poly, spread: Poly, low: Poly, high: Poly) -> bool:
    """Can the spread be shared out without bringing in a new denominator?"""
    count = high - low + 1
    return not count or divide(spread, count) is not None or _is_average(gap, count)


def _is_average(gap: Poly, count: Poly) -> bool:
    each = normal.inverse(count).as_atom()
    return all(each in monomial for monomial in gap.terms if any(atom.kind == "sum" for atom in monomial))


def _narrowed(atom: Atom) -> tuple[Poly, Poly]:
    """A sum's limits, or the closer ones that its guard sets."""
    assert atom.symbol is not None
    index, low, high = normal.app(atom.symbol), atom.poly(0), atom.poly(1)
    for gap in (part.poly() for part in normal.conjuncts(atom.condition(2)) if part.kind == "ge"):
        if not matching.is_bound(gap + index):
            high = gap + index
        elif not matching.is_bound(index - gap):
            low = index - gap
    return low, high


def _spreads(
    context: Context, goal: Compare, sums: list[Atom], rest: Poly, ranges: list[tuple[Poly, Poly]]
) -> Iterator[tuple[Poly, tuple[Poly, Poly] | None]]:
    """What to do with the part of the gap that is no sum: share it out, put it at one index, or leave it."""
    if not rest and goal.relation != "gt":
        yield ZERO, None
        return
    coordinates = ranges[0][1] == context.dimension
    guards = [atom for atom in sums for atom in all_atoms(atom.condition(2)) if atom.kind == "eq"]
    left_out = [of(a) for guard in guards for a in visible(guard) if a.integer and not matching.is_bound(a)]
    arguments = (a.poly(k) for a in visible(rest) if a.kind == "app" for k in range(len(a.parts)))
    ends = (of(a) for _, high in ranges for a in high.atoms if not normal.is_positive(a))
    indexes = (x for x in arguments if x.integer and x.as_constant() is None)
    left_out += [low for low, high in ranges if (low + 1, high) in ranges]
    points = list(dict.fromkeys((*left_out, *indexes, *ends)))
    yield from ((rest, (point, point)) for point in points[: len(left_out) > 0])
    sizes = [of(atom) for atom in rest.atoms if atom.kind == "app" and normal.is_positive(atom)]
    whole = [(ONE, size) for size in sizes if (size == context.dimension) == coordinates]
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
    def __init__(self, value_for: Callable[[Atom], Poly | None], symbols: frozenset[object]) -> None:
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


def _potential(rest: Poly, low: Poly, high: Poly) -> tuple[Range, Poly, bool] | None:
    """The rest as a function of the upper limit, and whether that limit is a subscript in it."""
    end = (high - high.offset).as_atom()
    if end is None or end not in all_atoms(rest):
        return None
    over = Range(binders.variable(), low, high)
    moving = normal.app(over.variable) - high.offset

    def value_for(atom: Atom) -> Poly | None:
        return moving if atom is end else of(atom) if atom.kind in ("pick", "named") else None

    indexed = Poly({m: c for m, c in rest.terms.items() if any(_indexed_by(atom, end) for atom in m)})
    linear = all(monomial.count(end) < 2 for monomial in rest.terms) and not any(
        atom is not end and atom.kind not in FUNCTIONALS and end in visible(atom) for atom in rest.atoms
    )
    if not indexed and linear:  # Sharing it out evenly does the same.
        return None
    return over, _Replace(value_for, end.free).poly(indexed or rest), bool(indexed)


def _is_maximiser(atom: Atom) -> bool:
    return atom.kind == "pick" and atom.symbol is not None and atom.symbol.sort == "element"


def _other_maximisers(context: Context, goal: Compare) -> Iterator[Move]:
    """A maximum is at least the value at another maximum's maximiser: this is how convexity is shown."""
    picks = [atom for atom in all_atoms(goal.gap) if _is_maximiser(atom)]
    if goal.relation == "eq" or not any(map(matching.is_bound, picks)):
        return
    for target in [of(atom) for atom in picks if not matching.is_bound(atom)][:2]:
        swap = _Replace(partial(lambda to, atom: to if _is_maximiser(atom) else None, target), frozenset())
        yield 1, partial(rules.by_way_of, context, goal, swap.poly(goal.gap))
