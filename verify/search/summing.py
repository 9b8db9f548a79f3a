"""Proves a step by adding up a line above it, over the rounds or over the coordinates. Not trusted.

The general search finds these proofs too, but not once the potential's definition is long.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations
from typing import TYPE_CHECKING

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Range
from verify.kernel.context import Goal
from verify.kernel.facts import Compare, claim_of
from verify.kernel.normal import app
from verify.kernel.poly import FUNCTIONALS, ONE, Atom, OutOfReach, Part, Poly, add_all, visible
from verify.kernel.rules.algebra import UnderIndicator
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Cut, ForAll, Generalise
from verify.kernel.rules.sums import Over, Telescoping, TermByTerm, summands
from verify.kernel.theorems import Theorem
from verify.logic.terms import Ref, Symbol, Term, apply, number
from verify.search.folding import Folding, defined_numbers, subscripts
from verify.search.lines import cited, decided, plainly
from verify.search.telescopes import INDEX

if TYPE_CHECKING:
    from verify.search.backtracking import Search


def by_summing(search: Search, goal: Goal, conclusion: Term, lines: Sequence[Theorem]) -> Proof | None:
    if not isinstance(goal.claim, Compare) or not any(atom.kind == "sum" for atom in goal.claim.gap.atoms):
        return None
    if all(not _is_long(value) for value in defined_numbers(conclusion, goal.context.scope.book.translator)):
        return None
    for line in reversed(lines):
        for variable in (v for v in line.variables if v.sort == "int"):
            with suppress(OutOfReach):
                proof = _over_coordinates(search, goal, line, variable)
                if proof := proof or _Rounds(search, goal, conclusion, line, variable).proof():
                    return proof
    return None


def _is_long(value: Poly) -> bool:
    return len(value.terms) > 1 and any(atom.kind in FUNCTIONALS for atom in visible(value))


def _over_coordinates(search: Search, goal: Goal, line: Theorem, variable: Symbol) -> Proof | None:
    """The goal is the sum of the line over one dimension."""
    terms = [fact.claim.gap for fact in line.facts if isinstance(fact.claim, Compare)]
    for size in search.tools.sizes.dimensions if variable not in goal.condition.free else ():
        over = Range(variable, ONE, size)
        if any(variable in h.free and binders.total(over, h) == goal.comparison.gap for h in terms):
            rule = TermByTerm(Over("up to", (size,)))
            rest, each = rule.applied(goal)
            index = app(_new_index(each, goal))
            within = UnderIndicator(over.contains(index))
            (term,) = within.applied(each)
            first, second = plainly(search, rest), cited(search, term, line, ((variable, index),))
            return first and second and Proof(rule, (first, Proof(within, (second,))))
    return None


def _new_index(term: Goal, whole: Goal) -> Symbol:
    new = [symbol for symbol in term.condition.free - whole.condition.free if symbol.sort == "int"]
    if len(new) != 1:
        raise OutOfReach("the terms do not depend on their index")
    return new[0]


class _Rounds:
    """A line that bounds each round by the change in defined potentials, which are taken as any sequences."""

    def __init__(self, search: Search, goal: Goal, conclusion: Term, line: Theorem, variable: Symbol) -> None:
        self.search, self.goal, self.conclusion = search, goal, conclusion
        self.line, self.variable, self.translator = line, variable, goal.context.scope.book.translator
        self.steps = Ref(variable), apply("add", Ref(variable), number(1))
        own = list(defined_numbers(line.statement.conclusion, self.translator))
        moving = (value for value in own if variable in value.free and self._at(value, self.steps[1]) in own)
        self.potentials = {Symbol(f"#p{k}"): value for k, value in enumerate(dict.fromkeys(moving))}

    def _at(self, potential: Poly, index: Term) -> Poly:
        moved: Poly = binders.substitute(potential, {self.variable: self.translator.poly(index)})
        return moved

    def _ends(self) -> Iterator[Term]:
        """The subscripts at which the goal has all the potentials."""
        own = list(defined_numbers(self.conclusion, self.translator))
        for end in subscripts(self.conclusion) if self.potentials else ():
            if all(self._at(potential, end) in own for potential in self.potentials.values()):
                yield end

    def proof(self) -> Proof | None:
        if len(ends := list(self._ends())) != 2:
            return None
        terms: dict[Part, Term] = {
            self._at(potential, index): Ref(symbol, (index,))
            for symbol, potential in self.potentials.items()
            for index in (*ends, *self.steps)
        }
        folding = Folding(self.translator, whole=False, terms=terms)
        claim = claim_of(folding.folded(self.conclusion), self.translator)
        body = folding.condition(self.line.statement.conclusion)
        sequences = ((symbol, Function((self.variable,), p)) for symbol, p in self.potentials.items())
        values = (*folding.values.items(), *sequences)
        for first, after in permutations(map(self.translator.poly, ends)):
            rounds = Range(self.variable, first, after - 1)
            rule = Generalise(claim, (binders.every(rounds, body),), values)
            side, general, rest = rule.applied(self.goal)
            if not plainly(self.search, self.goal.side(normal.nonnegative(after - first))):
                continue
            each = ForAll(self.goal.context.new_variable(side.condition))
            one = cited(self.search, *each.applied(side), self.line, ((self.variable, app(each.variable)),))
            whole, last = one and self._added_up(general, rounds), plainly(self.search, rest)
            return one and whole and last and Proof(rule, (Proof(each, (one,)), whole, last))
        return None

    def _added_up(self, goal: Goal, rounds: Range) -> Proof | None:
        """Telescopes the potentials, and shares the constant out among the rounds."""
        gap, low, high = goal.comparison.gap, rounds.low, rounds.high
        weights = {symbol: gap.by_power(app(symbol, high + 1).atoms[0])[-1] for symbol in self.potentials}
        potential = add_all(weight * app(symbol, app(INDEX) + 1) for symbol, weight in weights.items())
        telescoping = Telescoping(INDEX, low, high, potential)
        ordered, summed = telescoping.applied(goal)
        over = Over("other", self.search.tools.sizes.dimensions)
        sharing = TermByTerm(over, summands(summed.comparison.gap, over, INDEX)[1], (low, high))
        *sides, one_round = sharing.applied(summed)
        highs = dict.fromkeys(atom.high for atom in gap.atoms if atom.kind == "sum")
        ranges = [normal.nonnegative(low - 1), *(normal.nonnegative(other - high) for other in highs)]
        last = self._one_round(one_round, app(_new_index(one_round, goal)), ranges)
        proofs = [proof for side in (ordered, *sides) if last and (proof := plainly(self.search, side))]
        if last is None or len(proofs) <= len(sides):
            return None
        return Proof(telescoping, (proofs[0], Proof(sharing, (*proofs[1:], last))))

    def _one_round(self, goal: Goal, index: Poly, ranges: Sequence[Atom]) -> Proof | None:
        """By the line at this index. The `ranges` that hold say how the sums' limits lie to each other."""
        tried = ((c, plainly(self.search, goal.side(c))) for c in dict.fromkeys(ranges) if c != normal.TRUE)
        lemmas = {condition: proof for condition, proof in tried if proof}
        for condition in lemmas:
            goal = goal.assuming(condition)
        own = (f for f in goal.context.local if f.variables and not f.body.free.isdisjoint(self.potentials))
        facts = list(filter(None, (fact.instance(((fact.variables[0], index),)) for fact in own)))
        facts += (fact for fact in goal.context.local if fact.body in lemmas)
        proof = decided(self.search, facts, goal.condition)
        for condition, first in reversed(lemmas.items()):
            proof = proof and Proof(Cut(condition), (first, proof))
        return proof
