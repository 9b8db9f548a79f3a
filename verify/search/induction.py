"""Finds inductions: on a goal's own index, and for the signs of sequences that a recurrence defines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from verify.kernel import binders, normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Claim, Compare, Fact, as_condition, claim_at
from verify.kernel.normal import app
from verify.kernel.poly import ONE, Atom, OutOfReach, Part, Poly, all_atoms, of, remembered
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import ForAll, Induction, is_evident
from verify.kernel.rules.sums import Peel
from verify.logic.terms import Symbol
from verify.search import matching, rates

if TYPE_CHECKING:
    from verify.search.backtracking import Search

#: The variable of each induction that the search starts. One is never started inside another.
STEP = Symbol("#step", "int")
MAX_INDUCTIONS = 3


def _indexes(part: Part) -> list[Poly]:
    """The term's subscripts, upper limits and exponents."""
    slots = matching.slots_inside(part)
    found = (
        x for (head, at), x in slots if isinstance(head, Symbol) or (head, at) in ((None, 1), ("power", 1))
    )
    return list(dict.fromkeys(index for index in found if index.integer))


def _variable_of(index: Poly) -> Symbol | None:
    atom = (index - index.offset).as_atom()
    return atom.symbol if atom and atom.kind == "app" and not atom.parts else None


def _rule(claim: Claim, variable: Symbol, low: Poly) -> Induction:
    """The induction runs up to the variable's own value, so all that is assumed of that stays in force."""
    general = claim_at(claim, {variable: app(STEP)}, sizes=True)
    return Induction(STEP, general, low, app(variable), app(variable))


def between_indexes(goal: Goal) -> Iterator[Induction]:
    """For a goal that is trivial when two indexes meet, such as `f(n) <= f(k)` or `a(n) <= q^n a(0)`."""
    if STEP in goal.context.free:
        return
    indexes = _indexes(goal.condition)
    for index in indexes:
        if (variable := _variable_of(index)) is None:
            continue
        for other in (other for other in indexes if variable not in other.free):
            with suppress(OutOfReach):
                if is_evident(claim_at(goal.claim, {variable: other - index.offset}, sizes=True)):
                    yield _rule(goal.claim, variable, other - index.offset)


def at_a_rate(search: Search, goal: Goal) -> Proof | None:
    """For a bound such as `a(n) <= q^n a(0)`, on which any other attempt is wasted."""
    if not isinstance(goal.claim, Compare) or not (starts := list(rates.starts(goal.claim.gap))):
        return None
    values = (atom for atom in goal.claim.gap.atoms if atom.kind not in ("power", "exp"))
    indexes = {_variable_of(index) for atom in values for index in _indexes(atom)}
    rules = islice((_rule(goal.claim, index, low) for index, low in starts if index in indexes), 1)
    return next(filter(None, (by_induction(search, rule, goal, 1) for rule in rules)), None)


def on_own_index(goal: Goal, general: Sequence[Symbol], dimensions: Sequence[Poly]) -> list[Induction]:
    """Inductions from an index's lower limit: for the goal as it is, and for all values of `general`."""
    found: list[Induction] = []
    conditions = (*goal.context.conditions, *goal.context.scope.known)
    for variable in dict.fromkeys(filter(None, map(_variable_of, _indexes(goal.condition)))):
        lows, highs = matching.limits_of(variable, conditions)
        lows = sorted([*lows, *([ONE] if variable.sort == "size" else [])], key=lambda low: -low.offset)
        if not lows or app(variable) in dimensions or any(high in dimensions for high in highs):
            continue
        others = [
            v for v in general if v in goal.condition.free and v.sort == "element" or _is_point(v, goal)
        ]
        for claim in dict.fromkeys((goal.claim, _for_all(goal, others))):
            with suppress(OutOfReach):
                found.append(_rule(claim, variable, lows[0]))
    return found[:MAX_INDUCTIONS]


def _is_point(variable: Symbol, goal: Goal) -> bool:
    """Is it a number or a vector at which the goal takes some function?"""
    slots = matching.slots_inside(goal.condition)
    arguments = (x.as_atom() for (head, _), x in slots if isinstance(head, Symbol))
    atoms = (atom.body.as_atom() if atom.kind == "vector" else atom for atom in arguments if atom)
    return variable.sort == "real" and any(atom and atom.symbol == variable for atom in atoms)


def _for_all(goal: Goal, variables: Sequence[Symbol]) -> Claim:
    claim = goal.claim
    for variable in variables:
        guard = normal.all_of(c for c in goal.context.conditions if variable in c.free)
        with suppress(OutOfReach):
            claim = binders.every(binders.unlimited(variable, guard), as_condition(claim))
    return claim


def by_induction(search: Search, rule: Induction, goal: Goal, fuel: int) -> Proof | None:
    """The step is also tried with the new last term of each sum written apart."""
    try:
        in_range, base, step, rest = rule.applied(goal)
    except OutOfReach:
        return None
    inside = search.solve(in_range.context, in_range.claim, 0)
    first = inside and search.prove(base, range(fuel + 1))
    last = first and search.prove(rest, (0, 1))
    following = last and _step(search, step, fuel)
    return Proof(rule, (inside, first, following, last)) if inside and first and last and following else None


def _step(search: Search, goal: Goal, fuel: int) -> Proof | None:
    condition = goal.condition
    if condition.kind == "all" and condition.symbol is not None:
        rule = ForAll(goal.context.new_variable(condition, sort=condition.symbol.sort))
        inner = _step(search, rule.applied(goal)[0], fuel)
        return inner and Proof(rule, (inner,))
    guided = rates.contracted(search, goal, STEP, fuel) or search.solve(goal.context, goal.claim, 0)
    guided = guided or _peeled(search, goal, fuel)
    return guided or search.solve(goal.context, goal.claim, fuel)


def _peeled(search: Search, goal: Goal, fuel: int) -> Proof | None:
    if goal.condition.kind not in normal.COMPARE:
        return None
    steps = []
    for atom in sorted(goal.comparison.gap.atoms, key=lambda atom: atom.high.offset if atom.limited else 0):
        if atom.kind == "sum" and STEP in atom.high.free:
            rule = Peel(atom, "last")
            nonempty, goal = rule.applied(goal)
            if (proof := search.solve(nonempty.context, nonempty.claim, 0)) is None:
                return None
            steps.append((rule, proof))
    result = search.solve(goal.context, goal.claim, fuel) if steps else None
    for rule, proof in reversed(steps):
        result = result and Proof(rule, (proof, result))
    return result


class Recurrence(NamedTuple):
    """`term` is a sequence at `variable`, which runs from `low` to `high`, and at any of the `others`."""

    term: Atom
    variable: Symbol
    low: Poly
    high: Poly | None
    others: tuple[Symbol, ...]
    #: What the other variables must meet.
    guard: Atom
    #: The real symbols that the recurrence speaks of.
    symbols: frozenset[Symbol]

    @property
    def in_range(self) -> Atom:
        below = normal.TRUE if self.high is None else normal.nonnegative(self.high - app(self.variable))
        return normal.all_of((normal.nonnegative(app(self.variable) - self.low), below))

    def throughout(self, claim: Compare) -> Atom:
        condition, guard = claim.condition, self.guard
        for variable in self.others:
            condition, guard = binders.every(binders.unlimited(variable, guard), condition), normal.TRUE
        return binders.every(binders.unlimited(self.variable, self.in_range), condition)


@remembered
def recurrence_in(fact: Fact) -> Recurrence | None:
    """The sequence whose next value the fact gives in terms of earlier ones."""
    if not isinstance(fact.claim, Compare):
        return None
    for atom in (atom for atom in fact.claim.gap.atoms if atom.kind == "app" and atom.symbol is not None):
        for position, argument in enumerate(atom.arguments):
            if (index := _variable_of(argument)) is not None and index in fact.variables:
                alike = (a.poly(position) for a in all_atoms(fact.body) if _same_head(a, atom))
                back = {(argument - other).as_constant() for other in alike}
                if back == {0, 1} and (found := _recurrence(fact, atom, index, argument)):
                    return found
    return None


def _same_head(first: Atom, second: Atom) -> bool:
    return (first.kind, first.symbol, len(first.parts)) == (second.kind, second.symbol, len(second.parts))


def _recurrence(fact: Fact, atom: Atom, index: Symbol, argument: Poly) -> Recurrence | None:
    lows, highs = matching.limits_of(index, fact.guards)
    others = tuple(v for v in fact.variables if v != index and v in atom.free)
    if not lows or index.sort != "int" or any(v.sort not in ("int", "element") for v in others):
        return None
    own = [
        g
        for g in fact.guards
        if not g.free.isdisjoint(others) and g.free.intersection(fact.variables) <= set(others)
    ]
    term = binders.substitute(of(atom), {index: app(index) - argument.offset}).atoms[0]
    high = highs[0] + argument.offset if highs else None
    symbols = frozenset(s for s in fact.body.free if s.sort == "real" and s not in fact.variables)
    return Recurrence(term, index, lows[0] + argument.offset - 1, high, others, normal.all_of(own), symbols)


def recurrences(facts: Iterable[Fact]) -> list[Recurrence]:
    """One for each sequence."""
    found = filter(None, (recurrence_in(fact) for fact in facts if fact.variables))
    return list({recurrence.term.symbol: recurrence for recurrence in found}.values())


class Invariant(NamedTuple):
    recurrence: Recurrence
    claim: Compare
    #: A proof of `lemma`.
    proof: Proof

    @property
    def lemma(self) -> Atom:
        return self.recurrence.throughout(self.claim)


def sign_of(search: Search, context: Context, recurrence: Recurrence) -> Invariant | None:
    """That the sequence stays above 0, or else at least 0, or else below or at most 0."""
    value = of(recurrence.term)
    for claim in (Compare(x, relation) for x in (value, -value) for relation in ("gt", "ge")):
        with suppress(OutOfReach):
            lemma = recurrence.throughout(claim)
            opening = ForAll(context.new_variable(lemma))
            (goal,) = opening.applied(Goal(context, lemma))
            if proof := by_induction(search, _rule(goal.claim, opening.variable, recurrence.low), goal, 1):
                return Invariant(recurrence, claim, Proof(opening, (proof,)))
    return None
