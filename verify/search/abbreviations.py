"""Proves a step as its reader would: from the lines above it, with the abbreviations left folded.

A step can be plain for any `c > 0` and any potential, and far too long once they are expanded. Not trusted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from verify.kernel import normal
from verify.kernel.context import Context, Goal
from verify.kernel.facts import Compare, Fact, Substitution, as_condition, claim_of
from verify.kernel.poly import Atom, OutOfReach, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Alternative, Generalise, Induction
from verify.kernel.theorems import Statement, Theorem
from verify.logic.terms import Lambda, Ref, Symbol, Term, apply, conjuncts, number, substitute
from verify.search import matching
from verify.search.arithmetic import at_once
from verify.search.folding import Folding, subscripts
from verify.search.lines import JUST_ABOVE, cited, decided, lines_among, plainly
from verify.search.simplify import Simplifier

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_SUBSCRIPTS = 4
#: The sign of a quantity with more terms than this is not sought: a line must state it.
MAX_TERMS = 12


class _Use(NamedTuple):
    line: Theorem
    values: Substitution


class Folded:
    """A goal and the lines above it, folded alike: all abbreviations if `whole`, and else the constants."""

    def __init__(
        self, search: Search, goal: Goal, statement: Statement, theorems: Iterable[Theorem], *, whole: bool
    ) -> None:
        self.search, self.goal, self.statement, self.lines = search, goal, statement, lines_among(theorems)
        self.translator = goal.context.scope.book.translator
        self.folding = Folding(self.translator, whole=whole)
        self.claim = claim_of(self.folding.folded(statement.conclusion), self.translator)
        self.condition, self.own = as_condition(self.claim), list(self.folding.values)
        #: For a folded condition: that it holds of the values that its symbols stand for.
        self._proofs: dict[Atom, Proof | None] = {}

    def by_arithmetic(self) -> Proof | None:
        """With ever more of the definitions, and for each choice ever more of the lines."""
        tried = set()
        for equations in self._ever_more_definitions() if self.own else ():
            for guards in self._ever_more_lines(equations):
                if guards not in tried and (proof := self._generalised(guards, self._arithmetic)):
                    return proof
                tried.add(guards)
        return None

    def by_rules(self, fuel: int) -> Proof | None:
        """By the whole search, which can open sums and expectations."""
        prove = partial(self.search.prove, attempts=(fuel,))
        choices = ([], self._definitions(lambda _: True)) if self.own else ()
        attempts = (self._generalised(self._guards(equations, self.lines), prove) for equations in choices)
        return next(filter(None, attempts), None)

    def _ever_more_definitions(self) -> Iterator[list[Atom]]:
        is_short, moving = self.folding.is_short, set(self.own) - self.folding.constants
        yield []
        yield self._definitions(is_short)
        yield self._definitions(lambda symbol: symbol in moving)
        yield self._definitions(lambda symbol: is_short(symbol) or symbol in moving)
        yield self._definitions(lambda symbol: is_short(symbol) or symbol in self.own)

    def _definitions(self, is_wanted: Callable[[Symbol], bool]) -> list[Atom]:
        """The wanted definitions among those that the goal needs, directly or through them."""
        found: dict[Symbol, Atom] = {}
        waiting = [self.condition]
        while waiting:
            for symbol in [s for s in self.folding.used(waiting.pop()) if s not in found and is_wanted(s)]:
                found[symbol] = self.folding.equation(symbol)
                waiting.append(found[symbol])
        return list(found.values())

    def _ever_more_lines(self, equations: Sequence[Atom]) -> Iterator[tuple[Atom, ...]]:
        yield (near := self._guards(equations, ()))
        if self._cases:
            yield (*near, *self._cases)
        yield self._guards(equations, self.lines[-JUST_ABOVE:])
        yield self._guards(equations, self.lines)

    @cached_property
    def _assumed(self) -> list[Atom]:
        found: list[Atom] = []
        for part in (part for term in self.statement.assumptions for part in conjuncts(term)):
            with suppress(OutOfReach):
                found += normal.conjuncts(self.folding.condition(part))
        return found

    @cached_property
    def _known(self) -> dict[Atom, list[_Use]]:
        """Each line folded, as it stands and at the goal's subscripts."""
        found: dict[Atom, list[_Use]] = {}
        places = subscripts(self.statement.conclusion)[:MAX_SUBSCRIPTS]
        for line in self.lines:
            conclusion = line.statement.conclusion
            own = [v for v in line.variables if Ref(v) in subscripts(conclusion)]
            for values in ({}, *({v: place} for v in own for place in places if place != Ref(v))):
                with suppress(OutOfReach):
                    use = _Use(line, tuple((v, self.translator.poly(place)) for v, place in values.items()))
                    moved = substitute(conclusion, {v: Lambda((), place) for v, place in values.items()})
                    for part in conjuncts(moved):
                        found.setdefault(self.folding.condition(part), []).append(use)
        return found

    def _guards(self, equations: Sequence[Atom], widening: Sequence[Theorem]) -> tuple[Atom, ...]:
        """The equations, what is known of their subjects and the goal's, and the signs of the symbols.

        An assumption or a `widening` line that shares a subject with those brings in all of its own.
        """
        subjects, known = self.folding.subjects, [*self._assumed, *self._known]
        present = subjects(self.condition).union(*map(subjects, equations))
        near = (
            c for c, uses in self._known.items() if any(u.line in widening and not u.values for u in uses)
        )
        for group in (self._assumed, near):
            present = present.union(*[subjects(c) for c in group if subjects(c) & present and self._proof(c)])
        chosen = [*equations, *(c for c in known if present >= subjects(c) > set() and self._proof(c))]
        free = self.condition.free.union(*(condition.free for condition in chosen))
        used = self.folding.used(self.condition, *chosen)
        about_constants = (c for c in known if not subjects(c) and not c.free.isdisjoint(free))
        chosen += [c for c in about_constants if self.folding.used(c).keys() <= used.keys()]
        for symbol in used:
            signs = (normal.positive(normal.app(symbol)), normal.nonnegative(normal.app(symbol)))
            chosen += next(([sign] for sign in signs if self._proof(sign)), [])
        return tuple(dict.fromkeys(condition for condition in chosen if self._proof(condition)))

    @cached_property
    def _cases(self) -> list[Atom]:
        """The lines about the goal's subjects that hold only in some case, each as an implication."""
        found, present = [], self.folding.subjects(self.condition)
        for body, uses in self._known.items():
            if present >= self.folding.subjects(body) > set() and not self._proof(body):
                with suppress(OutOfReach):
                    found += [case for use in uses if not use.values and (case := self._case(body, use.line))]
        return found

    def _case(self, body: Atom, line: Theorem) -> Atom | None:
        assumed = (part for term in line.statement.assumptions for part in conjuncts(term))
        needed = (
            part
            for term in assumed
            for part in normal.conjuncts(self.folding.condition(term))
            if self.folding.expanded(part) in line.guards and part not in self._assumed
        )
        implication = normal.implication(tuple(needed), body)
        rule = Alternative(self.folding.expanded(body))
        (inner,) = rule.applied(self.goal.side(self.folding.expanded(implication)))
        if proof := cited(self.search, inner, line):
            self._proofs[implication] = Proof(rule, (proof,))
        return implication if proof else None

    def _proof(self, condition: Atom) -> Proof | None:
        if condition not in self._proofs:
            self._proofs[condition] = None
            with suppress(OutOfReach):
                self._proofs[condition] = self._expanded_proof(condition)
        return self._proofs[condition]

    def _expanded_proof(self, condition: Atom) -> Proof | None:
        goal = self.goal.side(self.folding.expanded(condition))
        if proof := at_once(goal.context, goal.condition):
            return proof
        if condition in self._known:
            return next(
                filter(None, (cited(self.search, goal, *use) for use in self._known[condition])), None
            )
        values = self.folding.used(condition).values()
        is_small = all(not value.random and len(value.terms) < MAX_TERMS for value in values)
        return plainly(self.search, goal) if is_small or condition.kind == "eq" else None

    def _generalised(self, guards: tuple[Atom, ...], prove: Callable[[Goal], Proof | None]) -> Proof | None:
        rule = Generalise(self.claim, guards, tuple(self.folding.used(self.condition, *guards).items()))
        with suppress(OutOfReach):
            *_, general, rest = rule.applied(self.goal)
            if (inner := prove(general)) and (last := plainly(self.search, rest)):
                return Proof(rule, (*filter(None, map(self._proof, guards)), inner, last))
        return None

    def _arithmetic(self, goal: Goal) -> Proof | None:
        """On the guards, and on the plain bounds of the atoms that they speak of."""
        context, condition = goal.context, goal.condition
        simplifier = Simplifier(context, self.search.by_arithmetic)
        if isinstance(goal.claim, Compare):
            gap = simplifier.cleared(simplifier.simplified(goal.claim.gap))
            condition = goal.claim._replace(gap=gap).condition
        facts = [fact for fact in context.local if self._proofs.get(fact.body) and not fact.variables]
        facts += _plain_bounds(context, (condition, *(fact.body for fact in facts)))
        return simplifier.before(decided(self.search, list(dict.fromkeys(facts)), condition))


def _plain_bounds(context: Context, conditions: Iterable[Atom]) -> Iterator[Fact]:
    """The linear facts about nothing but the atoms of these conditions, such as the range of a reward."""
    present = dict.fromkeys(atom for condition in conditions for atom in visible(condition))
    arguments, free = matching.collect(present, {}), context.free.union(*(atom.free for atom in present))
    for fact in filter(_is_linear, (*context.closed, *context.local)):
        for instance in matching.instances(fact, arguments, free) if fact.variables else (fact,):
            numbers = [atom for atom in visible(instance.body) if atom.kind == "app" and not atom.integer]
            if all(atom in present for atom in numbers) and (numbers or not fact.variables):
                yield instance


def _is_linear(fact: Fact) -> bool:
    if any(atom.kind not in ("app", "holds", "pick", "all") for atom in fact.seen):
        return False
    return fact.body.kind not in normal.COMPARE or all(len(m) < 2 for m in fact.body.argument.terms)


def by_folding(
    search: Search, goal: Goal, statement: Statement, theorems: Iterable[Theorem], fuels: Iterable[int]
) -> Proof | None:
    """Proves the goal for any values of the defined constants that have their signs and meet the lines."""
    folded = Folded(search, goal, statement, theorems, whole=False)
    return next(filter(None, map(folded.by_rules, fuels)), None)


def by_folded_induction(
    search: Search, goal: Goal, rule: Induction, low: Term, statement: Statement, theorems: Sequence[Theorem]
) -> Proof | None:
    """The base and the step, each with its abbreviations folded. The base is at `low`."""
    claimed, variable = statement.conclusion, rule.variable
    after = apply("add", Ref(variable), number(1))
    base, step = (substitute(claimed, {variable: Lambda((), at)}) for at in (low, after))
    in_range, first, following, rest = rule.applied(goal)
    parts = (
        (following, Statement(step, (*statement.assumptions, claimed))),
        (first, statement._replace(conclusion=base)),
    )
    proofs = []
    for premise, stated in parts:
        folded = Folded(search, premise, stated, theorems, whole=True)
        if not folded.own or not (proof := folded.by_arithmetic() or search.prove(premise, (0, 1))):
            return None
        proofs.append(proof)
    start, end = plainly(search, in_range), plainly(search, rest)
    return start and end and Proof(rule, (start, *reversed(proofs), end))
