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
from verify.kernel.facts import Compare, Substitution, claim_of
from verify.kernel.normal import app
from verify.kernel.poly import FUNCTIONALS, ONE, Atom, OutOfReach, Part, Poly, add_all, visible
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Alternative, Cut, ForAll, Generalise
from verify.kernel.rules.sums import Over, Telescoping, TermByTerm, summands
from verify.kernel.theorems import Theorem
from verify.logic.terms import Bind, Ref, Symbol, Term, apply, number, walk
from verify.search.folding import Folding, defined_numbers, subscripts
from verify.search.lines import JUST_ABOVE, cited, decided, plainly
from verify.search.telescopes import INDEX

if TYPE_CHECKING:
    from verify.search.backtracking import Search

_GAP = Symbol("#gap")


def by_summing(search: Search, goal: Goal, conclusion: Term, lines: Sequence[Theorem]) -> Proof | None:
    if not isinstance(goal.claim, Compare) or all(
        a.kind not in ("sum", "expect") for a in goal.claim.gap.atoms
    ):
        return None
    has_potential = any(map(_is_long, defined_numbers(conclusion, goal.context.scope.book.translator)))
    for line in reversed(lines if has_potential else lines[-JUST_ABOVE:]):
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
            return _term_by_term(search, goal, line, over)
    return None


def _term_by_term(search: Search, goal: Goal, line: Theorem, over: Range) -> Proof | None:
    """A term with the indicator of one coordinate has left the sums, and is put back at that coordinate."""
    chosen = Over("up to", (over.high,))
    _, rest = summands(goal.comparison.gap, chosen, INDEX)
    conditions = (a.condition() for fact in line.facts for a in fact.seen if a.kind == "iverson")
    differences = (c.argument for c in conditions if c.kind == "eq" and over.variable in c.free)
    points = (app(over.variable) + gap * sign for gap in differences for sign in (1, -1))
    point = next((p for p in points if over.variable not in p.free), None)
    rule = TermByTerm(chosen, rest, (over.low, over.high) if point is None else (point, point))
    *sides, each = rule.applied(goal)
    proofs = [plainly(search, side) for side in sides]
    last = all(proofs) and _one_term(search, each, line, over, app(_new_index(each, goal)))
    return Proof(rule, (*filter(None, proofs), last)) if last else None


def _one_term(search: Search, goal: Goal, line: Theorem, over: Range, index: Poly) -> Proof | None:
    """Within the range the line's gap is not negative, and that is all that matters about it."""
    values, inside = ((over.variable, index),), over.contains(index)
    gap: Poly = binders.substitute(Goal(goal.context, line.facts[0].claim).comparison.gap, dict(values))
    claim = Compare(goal.comparison.gap + normal.iverson(inside) * (app(_GAP) - gap), "ge")
    guard = normal.implication(normal.conjuncts(inside), normal.nonnegative(app(_GAP)))
    rule, chosen = Generalise(claim, (guard,), ((_GAP, gap),)), Alternative(normal.nonnegative(gap))
    side, general, rest = rule.applied(goal)
    first, last = cited(search, chosen.applied(side)[0], line, values), plainly(search, rest)
    whole = first and decided(
        search, [f for f in general.context.local if _GAP in f.body.free], general.condition
    )
    return first and whole and last and Proof(rule, (Proof(chosen, (first,)), whole, last))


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
        sums = (part for part in walk(self.conclusion) if isinstance(part, Bind) and part.op == "sum")
        afters = (apply("add", part.high, number(1)) for part in sums if part.high is not None)
        places = {self.translator.poly(end): end for end in (*subscripts(self.conclusion), *afters)}
        for end in places.values():
            if all(self._at(potential, end) in own for potential in self.potentials.values()):
                yield end

    def proof(self) -> Proof | None:
        if not self.potentials or len(ends := list(self._ends())) != 2:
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
        values: Substitution = (*folding.values.items(), *sequences)
        for first, after in permutations(map(self.translator.poly, ends)):
            rounds = Range(self.variable, first, after - 1)
            rule = Generalise(claim, (binders.every(rounds, body),), values)
            side, general, rest = rule.applied(self.goal)
            if not plainly(self.search, self.goal.side(normal.nonnegative(after - first))):
                continue
            each = ForAll(self.goal.context.new_variable(side.condition))
            one = cited(self.search, each.applied(side)[0], self.line, ((self.variable, app(each.variable)),))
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
        proof = decided(self.search, facts, goal.condition) or self.search.solve(goal.context, goal.claim, 0)
        for condition, first in reversed(lemmas.items()):
            proof = proof and Proof(Cut(condition), (first, proof))
        return proof
