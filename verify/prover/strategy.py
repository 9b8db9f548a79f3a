"""Which rules to try on a comparison of sums or expectations, most promising first. Not trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from verify.prover import binders, chance_rules, matching, normal, rules, textbook
from verify.prover.binders import Range, Rewriter
from verify.prover.context import Context
from verify.prover.facts import Compare, Fact
from verify.prover.poly import (
    FUNCTIONALS,
    ONE,
    ZERO,
    Atom,
    Part,
    Poly,
    add_all,
    all_atoms,
    divide,
    of,
    visible,
)
from verify.prover.rules import Reduction

#: A cost, and a rule ready to be applied. No rule stands for arithmetic with everything that may matter.
Move: TypeAlias = tuple[int, Callable[[], Reduction | None] | None]


def functionals(gap: Poly) -> list[Atom]:
    return [atom for atom in gap.atoms if atom.kind in FUNCTIONALS]


def weight(gap: Poly) -> float:
    """How far a gap is from plain arithmetic. Sums that cancel but for their ranges count little."""
    heavy = functionals(gap)
    first = {matching.family(atom): atom for atom in reversed(heavy)}
    merged = {
        atom: of(first[matching.family(atom)]) for atom in heavy if first[matching.family(atom)] is not atom
    }
    left = functionals(binders.replace_visible(gap, merged)) if merged else heavy
    return sum(1 if atom.kind != "sum" or atom.poly(3) != ONE else 0.5 for atom in left) + len(heavy) / 8


class Candidate(NamedTuple):
    weight: float
    size: int
    fact: Fact
    factor: Poly


def _factor(gap: Poly, fact_gap: Poly, pivot: Atom, partners: list[Atom]) -> Poly | None:
    """What to multiply a fact by so that subtracting it removes `partners` from the gap."""
    *lower, scale = fact_gap.by_power(pivot)
    if len(lower) != 1:
        powers = gap.by_power(pivot)
        return divide(powers[len(lower)], scale) if len(powers) == len(lower) + 1 else None
    powers = gap.by_power(partners[0])
    wanted = add_all(gap.by_power(partner)[1] for partner in partners)
    if len(powers) == 3 and len(scale.terms) == 1:
        wanted = wanted + powers[2] * (of(pivot) - lower[0] * normal.inverse(scale))
    return divide(wanted, scale) or wanted * normal.inverse(scale)


def _facts_for(context: Context, goal: Compare) -> Iterator[Fact]:
    heavy = functionals(goal.gap)
    shapes = set(map(matching.shape, heavy))
    inside = list(all_atoms(goal.gap))
    arguments = matching.collect(inside, {})
    picks = (a for a in inside if a.kind == "pick" and not any(s.name[1:].isdigit() for s in a.free))
    pool = [
        *reversed(context.local),
        *reversed(context.closed),
        *(f for a in picks for f in textbook.about(a)),
    ]
    for fact in pool:
        if isinstance(fact.claim, Compare) and not shapes.isdisjoint(map(matching.shape, fact.functionals)):
            yield from matching.instances(fact, arguments, goal.gap.free | context.free)
    yield from textbook.about_vectors(heavy)


def candidates(context: Context, goal: Compare, simplify: Callable[[Poly], Poly]) -> list[Candidate]:
    """The facts that share a sum or an expectation with the goal, by what subtracting them leaves."""
    heavy, found, seen = functionals(goal.gap), [], set()
    for fact in _facts_for(context, goal):
        assert isinstance(fact.claim, Compare)
        gap, relation = fact.claim
        if goal.relation == "eq" != relation or any(normal.negation(g) in context.known for g in fact.guards):
            continue
        for pivot in functionals(gap):
            partners = [atom for atom in heavy if atom is pivot]
            partners = partners or [a for a in heavy if matching.family(a) == matching.family(pivot)]
            if not partners and fact.source.kind == "local":
                partners = [atom for atom in heavy if matching.shape(atom) == matching.shape(pivot)]
            factor = _factor(goal.gap, gap, pivot, partners) if partners else None
            if not factor or (relation != "eq" and all(c < 0 for c in factor.terms.values())):
                continue
            factor = simplify(factor)
            if (fact.condition, factor) not in seen:
                seen.add((fact.condition, factor))
                rest = simplify(goal.gap - factor * gap)
                found.append(Candidate(weight(rest), len(rest.terms), fact, factor))
    return sorted(found, key=lambda candidate: candidate[:2])


def moves(
    context: Context, goal: Compare, simplify: Callable[[Poly], Poly], holds: Callable[[Atom], bool]
) -> Iterator[Move]:
    heavy, start = functionals(goal.gap), weight(goal.gap)
    if (plainer := chance_rules.towered(goal.gap)) != goal.gap:
        yield 0, lambda: Reduction("the tower rule", (rules.Goal(context, goal._replace(gap=plainer)),))
    ranked = candidates(context, goal, simplify)
    shrinking = [candidate for candidate in ranked if candidate.weight < start][:6]
    others = [candidate for candidate in ranked if candidate.weight >= start][:6]

    def using(candidate: Candidate, cost: int) -> Iterator[Move]:
        open_guard = next((guard for guard in candidate.fact.guards if not holds(guard)), None)
        if open_guard is None:
            yield cost, lambda: rules.use_fact(context, goal, candidate.fact, candidate.factor)
        elif candidate.fact.source.kind == "step" and not candidate.weight:
            splits.append(open_guard)

    splits: list[Atom] = []
    for candidate in shrinking:
        yield from using(candidate, int(candidate.weight > 0))
    for condition in [*splits[:1], *_indicators(goal.gap)][:1]:
        yield 0, lambda c=condition: rules.by_cases(context, goal, c)  # type: ignore[misc]
        return
    for candidate in others:
        if candidate.fact.source.kind == "local" or any(
            a.kind == "named" for a in candidate.fact.functionals
        ):
            yield from using(candidate, 1)
    smaller = -Poly({m: c for m, c in goal.gap.terms.items() if c < 0 and any(a.kind == "norm" for a in m)})
    if smaller:
        yield 1, lambda: rules.by_squaring(context, goal, smaller)
    yield from _openings(context, goal, heavy)
    if goal.relation == "eq":
        yield 0, lambda: rules.both_ways(context, goal.gap)
    yield from _other_maximisers(context, goal)
    for candidate in others:
        yield from using(candidate, 1 if candidate.fact.source.kind == "textbook" else 2)
    yield 0, None


def _indicators(gap: Poly) -> list[Atom]:
    """The conditions of the gap's indicators, those in most terms first."""
    indicators = [atom for atom in gap.atoms if atom.kind == "iverson"]
    indicators.sort(key=lambda atom: -sum(atom in monomial for monomial in gap.terms))
    return [atom.condition() for atom in indicators]


def _openings(context: Context, goal: Compare, heavy: list[Atom]) -> Iterator[Move]:
    """Ways to get under the outermost kind of functional."""
    kinds = {atom.kind for atom in heavy}
    inside = [atom for outer in heavy if outer.kind in ("sum", "draw") for atom in all_atoms(outer)]
    times = list(dict.fromkeys(atom.poly(1) for atom in heavy if atom.kind == "given"))
    if "draw" in kinds and kinds & {"expect", "given"}:
        yield 0, lambda: chance_rules.by_independence(context, goal, times[0] if times else None)
    if "expect" in kinds:
        yield 0, lambda: chance_rules.inside_expectation(context, goal)
    elif times:
        yield 0, lambda: chance_rules.inside_conditional(context, goal, times[0])
    elif any(atom.kind == "draw" for atom in inside):
        yield 0, lambda: chance_rules.inside_draw(context, goal)
        yield 1, lambda: chance_rules.by_independence(context, goal, None)
    if kinds & {"expect", "given", "draw"}:
        return
    sums = [atom for atom in heavy if atom.kind == "sum"]
    if indexed := [atom for atom in sums if atom.poly(1) != context.dimension]:
        if len({tuple(atom.parts[:3]) for atom in indexed}) < len(indexed) or len(indexed) < 4 or True:
            yield from _over_sums(context, goal, indexed, lambda atom: atom.poly(1) != context.dimension, 0)
    coordinates = [atom for atom in inside if atom.kind == "sum" and atom.poly(1) == context.dimension]
    if coordinates:
        yield from _over_sums(
            context, goal, coordinates, lambda a: a.poly(1) == context.dimension, len(indexed) > 0
        )


def _over_sums(
    context: Context, goal: Compare, sums: list[Atom], chosen: Callable[[Atom], bool], cost: int
) -> Iterator[Move]:
    _, rest = rules.summands(goal.gap, lambda atom: atom.kind == "sum" and chosen(atom), binders.variable())
    ranges = list(dict.fromkeys((atom.poly(0), atom.poly(1)) for atom in sums))
    plans: list[tuple[Poly, tuple[Poly, Poly] | None]] = []
    telescopes = [found for low, high in ranges if (found := _potential(rest, low, high))]
    for over, potential, plain in telescopes[:2]:
        if plain:
            yield cost, lambda o=over, p=potential: rules.telescoping(context, goal, o, p)  # type: ignore[misc]
    if rest or goal.relation == "gt":
        sizes = [of(atom) for atom in rest.atoms if atom.kind == "app" and normal.is_positive(atom)]
        same_kind = [
            size for size in sizes if (size == context.dimension) == (ranges[0][1] == context.dimension)
        ]
        wide = list(dict.fromkeys([(ONE, size) for size in same_kind] + ranges))
        for limits in wide[:2]:
            if (size := limits[1].as_atom()) is not None and limits[0] == ONE:
                plans.append((Poly({m: c for m, c in rest.terms.items() if size in m}), limits))
            plans.append((rest, limits))
        points = [of(a) for s in sums for a in visible(s.condition(2)) if a.integer and not _is_bound(a)]
        points += [
            x for a in visible(rest) if a.kind == "app" for x in map(a.poly, range(len(a.parts))) if x.integer
        ]
        plans += [(rest, (point, point)) for point in list(dict.fromkeys(points))[:2]]
    plans = [plan if plan[0] or goal.relation == "gt" else (ZERO, None) for plan in plans] + [(ZERO, None)]
    for rank, (spread, span) in enumerate(dict.fromkeys(plans)):
        yield cost + (rank > 1), lambda s=spread, r=span: rules.term_by_term(context, goal, chosen, s, r)  # type: ignore[misc]
    for over, potential, plain in telescopes[:2]:
        if not plain:
            yield cost + 1, lambda o=over, p=potential: rules.telescoping(context, goal, o, p)  # type: ignore[misc]


def _is_bound(atom: Atom) -> bool:
    return any(symbol.name[0] == "#" and symbol.name[1:].isdigit() for symbol in atom.free)


class _Replace(Rewriter):
    def __init__(self, value_for: Callable[[Atom], Poly | None], symbols: frozenset[object]) -> None:
        super().__init__()
        self.value_for, self.symbols = value_for, symbols

    def touches(self, atom: Atom) -> bool:
        return self.symbols <= atom.free

    def change(self, atom: Atom) -> Part | None:
        return self.value_for(atom)


def _potential(rest: Poly, low: Poly, high: Poly) -> tuple[Range, Poly, bool] | None:
    """The rest as a function of the upper limit, and whether that limit is an index in it."""
    end = (high - high.offset).as_atom()
    if end is None or end not in all_atoms(rest):
        return None
    over = Range(binders.variable(), low, high)
    moving = normal.app(over.variable) - high.offset

    def value_for(atom: Atom) -> Poly | None:
        return moving if atom is end else of(atom) if atom.kind in ("pick", "named") else None

    indexes = [
        a
        for a in all_atoms(rest)
        if a.kind == "app" and any(end in a.poly(k).atoms for k in range(len(a.parts)))
    ]
    if indexes:  # Only the terms with such an index move: a horizon elsewhere is just a number.
        rest = Poly(
            {m: c for m, c in rest.terms.items() if any(a in indexes for x in m for a in all_atoms(x))}
        )
    return over, _Replace(value_for, end.free).poly(rest), bool(indexes)


def _other_maximisers(context: Context, goal: Compare) -> Iterator[Move]:
    """A maximum is at least the value at another maximum's maximiser: this is how convexity is shown."""
    picks = [a for a in all_atoms(goal.gap) if a.kind == "pick" and a.symbol and a.symbol.sort == "element"]
    if len(picks) < 2 or goal.relation == "eq":
        return
    for target in [atom for atom in picks if not _is_bound(atom)][:2]:

        def value_for(atom: Atom, target: Atom = target) -> Poly | None:
            return (
                of(target) if atom.kind == "pick" and atom.symbol and atom.symbol.sort == "element" else None
            )

        middle = _Replace(value_for, frozenset()).poly(goal.gap)
        yield 1, lambda m=middle: rules.by_way_of(context, goal, m)  # type: ignore[misc]
