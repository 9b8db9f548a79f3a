"""The rules of logic: facts, cases, connectives, quantifiers and induction. Trusted."""

from __future__ import annotations

from dataclasses import dataclass

from verify.kernel import binders, normal
from verify.kernel.binders import Function, substitute
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Citation, Claim, Compare, Fact, Substitution, as_condition, claim_at
from verify.kernel.normal import all_of, app, negation, nonnegative
from verify.kernel.poly import Atom, Poly
from verify.kernel.rules.base import Citing, Rule
from verify.kernel.smtlib import Obligation
from verify.logic.terms import Symbol


def is_evident(claim: Claim) -> bool:
    """True by its form alone."""
    if isinstance(claim, Compare) and claim.relation == "ge" and normal.never_negative(claim.gap):
        return True
    condition = as_condition(claim)
    if condition.kind == "ge":
        return normal.never_negative(condition.argument)
    if condition.kind == "gt":
        return normal.always_positive(condition.argument)
    return condition == normal.TRUE or any(map(is_evident, stronger(condition)))


def stronger(condition: Atom) -> tuple[Atom, ...]:
    """For `x != 0`: `x > 0` and `x < 0`."""
    if condition.kind != "not" or condition.condition().kind != "eq":
        return ()
    gap = condition.condition().argument
    return normal.positive(gap), normal.positive(-gap)


@dataclass(frozen=True)
class Evident(Rule):
    """With no premises: what the normal form makes true, such as a sum of squares that is at least 0.

    >>> show(Evident(), goal(at_least(x * x + y * y)))
    no premises
    """

    title = "normal form"

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if not is_evident(goal.claim):
            raise Refused("the goal is not true by its form")
        return ()


@dataclass(frozen=True)
class Arithmetic(Rule):
    """With no premises: what follows from the facts in real arithmetic. The kernel has z3 confirm it.

    >>> problem = goal(at_least(x + 1), at_least(x))
    >>> Arithmetic.obligation(problem, *problem.context.local)
    Obligation(hypotheses=(ge(x),), goal=ge(x + 1))
    """

    title = "real arithmetic"
    hypotheses: tuple[Citation, ...]

    @property
    def citations(self) -> tuple[Citation, ...]:
        return self.hypotheses

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        return ()

    @staticmethod
    def obligation(goal: Goal, *facts: Fact) -> Obligation:
        return Obligation(tuple(fact.condition for fact in facts), goal.condition)


@dataclass(frozen=True)
class ByFact(Citing):
    """From a fact's guards: the fact's claim, or `x != 0` if that is `x > 0`.

    >>> problem = goal(at_least(x), at_least(x))
    >>> show(ByFact(problem.context.local[0].citation), problem)
    no premises
    """

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (fact,) = facts
        if fact.body != goal.condition and fact.body not in stronger(goal.condition):
            raise Refused("the fact is not the goal")
        return tuple(map(goal.with_claim, fact.guards))


@dataclass(frozen=True)
class Have(Citing):
    """From a fact's guards, and the goal with the fact's claim assumed: the goal.

    >>> problem = goal(at_least(y), at_least(x))
    >>> show(Have(problem.context.local[0].citation), problem)
    ge(x) |- y >= 0
    """

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (fact,) = facts
        return (*map(goal.with_claim, fact.guards), goal.assuming(fact.claim))


@dataclass(frozen=True)
class Cut(Rule):
    """From a lemma, and the goal with the lemma assumed: the goal.

    >>> show(Cut(at_least(y)), goal(at_least(x)))
    |- y >= 0
    ge(y) |- x >= 0
    """

    lemma: Claim

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        return goal.with_claim(self.lemma), goal.assuming(self.lemma)


@dataclass(frozen=True)
class Cases(Rule):
    """From the goal with a condition assumed, and with its opposite: the goal.

    >>> show(Cases(at_least(y).condition), goal(at_least(x)))
    ge(y) |- x >= 0
    gt(-1*y) |- x >= 0
    """

    title = "cases"
    condition: Atom

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        return goal.assuming(self.condition), goal.assuming(negation(self.condition))


@dataclass(frozen=True)
class Contradiction(Rule):
    """From falsehood, with the goal's opposite assumed if it is `supposed`: the goal.

    >>> show(Contradiction(supposed=True), goal(at_least(x)))
    gt(-1*x) |- or
    """

    supposed: bool = False

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if self.supposed:
            return (goal.assuming(negation(goal.condition)).with_claim(normal.FALSE),)
        return (goal.side(normal.FALSE),)


@dataclass(frozen=True)
class Conjunction(Rule):
    """From A and from B: `A and B`.

    >>> show(Conjunction(), goal(all_of([at_least(x).condition, at_least(y).condition])))
    |- ge(y)
    |- ge(x)
    """

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        return tuple(map(goal.with_claim, normal.conjuncts(goal.condition)))


@dataclass(frozen=True)
class Alternative(Rule):
    """From B where A fails: `A or B`.

    >>> a, b = at_least(x).condition, at_least(y).condition
    >>> show(Alternative(b), goal(normal.any_of([a, b])))
    gt(-1*x) |- ge(y)
    """

    chosen: Atom

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if goal.condition.kind != "or" or self.chosen not in goal.condition.conditions():
            raise Refused("it is no alternative of the goal")
        others = all_of(negation(part) for part in goal.condition.conditions() if part != self.chosen)
        return (goal.assuming(others).with_claim(self.chosen),)


@dataclass(frozen=True)
class ForAll(Rule):
    """From `P(v)` for a `v` in the range, of which nothing else is assumed: `P` holds for all of the range.

    >>> show(ForAll(K), goal(binders.every(up_to_n, at_least(u(k)).condition), at_least(k - 9)))
    ge(k + -1), ge(n + -1*k) |- ge(u(k))
    """

    variable: Symbol

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if goal.condition.kind != "all":
            raise Refused("the goal is not about all values")
        over, body = binders.opened_condition(goal.condition, self.variable)
        return (Goal(goal.context.releasing(self.variable).assuming(over.condition), body),)


def _existential(condition: Atom, variable: Symbol | None = None) -> tuple[Symbol, Atom]:
    if condition.kind != "not" or condition.condition().kind != "all":
        raise Refused("it does not say that something exists")
    over, body = binders.opened_condition(condition.condition(), variable)
    return over.variable, all_of((over.condition, negation(body)))


@dataclass(frozen=True)
class Witness(Rule):
    """From `P(value)`, with the value in the range: `P` holds for some value of the range.

    >>> show(Witness(n), goal(negation(binders.every(up_to_n, at_least(u(k)).condition))))
    |- and(gt(-1*u(n)), ge(n + -1))
    """

    value: Poly | Function

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        variable, holds = _existential(goal.condition)
        return (goal.with_claim(substitute(holds, {variable: self.value})),)


@dataclass(frozen=True)
class Obtain(Rule):
    """From `P` for some value, and the goal with `P(v)` assumed of a new `v`: the goal.

    >>> some = negation(binders.every(binders.unlimited(K), at_least(u(k)).condition))
    >>> show(Obtain(some, K), goal(at_least(x)))
    |- not(all#0(and, ge(u(#0))))
    gt(-1*u(k)) |- x >= 0
    """

    existence: Atom
    variable: Symbol

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if self.variable in goal.condition.free:
            raise Refused("the goal speaks of the new variable")
        _, holds = _existential(self.existence, self.variable)
        named = goal.context.releasing(self.variable).assuming(holds)
        return goal.with_claim(self.existence), Goal(named, goal.claim)


@dataclass(frozen=True)
class Generalise(Rule):
    """From `A(c)`, `P(v)` for a new `v` with `A(v)`, and the goal with `P(c)` assumed: the goal.

    >>> rule = Generalise(at_least(k * k * k), (at_least(k).condition,), ((K, n + 1),))
    >>> show(rule, goal(at_least(x)))
    |- ge(n + 1)
    ge(k) |- k*k*k >= 0
    ge(n*n*n + 3*n*n + 3*n + 1) |- x >= 0
    """

    claim: Claim
    guards: tuple[Atom, ...]
    values: Substitution

    def instance(self, claim: Claim) -> Claim:
        return claim_at(claim, dict(self.values))

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        general = goal.context
        for variable, _ in self.values:
            general = general.releasing(variable)
        inner = Goal(general.assuming(all_of(self.guards)), self.claim)
        sides = (goal.side(self.instance(guard)) for guard in self.guards)
        return *sides, inner, goal.assuming(self.instance(self.claim))


@dataclass(frozen=True)
class Induction(Rule):
    """From `at` in the range, `P(low)`, `P(v+1)` if `P(v)`, and the goal with `P(at)` assumed: the goal.

    The range has no upper end if `high` is None. Assumptions about `v` do not reach the base or the step.

    >>> show(Induction(K, at_least(u(k)), low=ONE, high=None, at=n), goal(at_least(u(n))))
    |- ge(n + -1)
    |- u(1) >= 0
    ge(k + -1), ge(u(k)) |- u(k + 1) >= 0
    ge(u(n)) |- u(n) >= 0
    """

    title = "induction"
    variable: Symbol
    claim: Claim
    low: Poly
    high: Poly | None
    at: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        index, limits = app(self.variable), (self.low,) if self.high is None else (self.low, self.high)
        if self.variable.sort != "int" or any(self.variable in x.free or not x.integer for x in limits):
            raise Refused("an induction needs an integer, between integers that do not depend on it")

        def inside(value: Poly, margin: int = 0) -> Atom:
            below = normal.TRUE if self.high is None else nonnegative(self.high - margin - value)
            return all_of((nonnegative(value - self.low), below))

        def holds(value: Poly) -> Claim:
            return claim_at(self.claim, {self.variable: value})

        general = goal.context.releasing(self.variable)
        base = Goal(general.assuming(inside(self.low)), holds(self.low))
        step = Goal(general.assuming(inside(index, margin=1)).assuming(self.claim), holds(index + 1))
        return goal.side(inside(self.at)), base, step, goal.assuming(holds(self.at))
