"""The rules for comparisons: adding a fact, squaring, and rewriting by what is known. Trusted."""

from __future__ import annotations

from dataclasses import dataclass

from verify.kernel import binders, normal
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Compare, Fact
from verify.kernel.poly import (
    ONE,
    ZERO,
    Atom,
    Kind,
    Monomial,
    Part,
    Poly,
    Rational,
    add_all,
    divide,
    of,
    product,
    visible,
    without,
)
from verify.kernel.rules.base import Citing, Rule, weak
from verify.logic.terms import Symbol


@dataclass(frozen=True)
class UseFact(Citing):
    """From the guards of a fact `F >= 0`, `k >= 0` and `G - kF >= 0`: `G >= 0`. For `F = 0`, any `k` will do.

    >>> problem = goal(at_least(x * y + 1), at_least(x))
    >>> show(UseFact(problem.context.local[0].citation, weight=y), problem)
    ge(x) |- y >= 0
    ge(x) |- 1 >= 0
    """

    weight: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (fact,), (gap, relation) = facts, goal.comparison
        if not isinstance(fact.claim, Compare) or (relation == "eq" != fact.claim.relation):
            raise Refused("the fact is no comparison that can give the goal")
        strict = fact.claim.relation == relation == "gt"
        sides = list(map(goal.side, fact.guards))
        if fact.claim.relation != "eq":
            sides.append(goal.side(Compare(self.weight, "gt" if strict else "ge")))
        rest = Compare(gap - self.weight * fact.claim.gap, "ge" if strict else relation)
        return (*sides, goal.with_claim(rest))


@dataclass(frozen=True)
class BothWays(Rule):
    """From `G >= 0` and `-G >= 0`: `G = 0`.

    >>> show(BothWays(), goal(Compare(x, "eq")))
    |- x >= 0
    |- -1*x >= 0
    """

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        if relation != "eq":
            raise Refused("the goal is no equation")
        return goal.with_claim(Compare(gap, "ge")), goal.with_claim(Compare(-gap, "ge"))


@dataclass(frozen=True)
class ByWayOf(Rule):
    """From `M >= 0` and `G - M >= 0`: `G >= 0`.

    >>> show(ByWayOf(x), goal(at_least(x + y)))
    |- x >= 0
    |- y >= 0
    """

    middle: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        rest = Compare(gap - self.middle, weak(relation))
        return goal.with_claim(Compare(self.middle, relation)), goal.with_claim(rest)


@dataclass(frozen=True)
class Squaring(Rule):
    """From `R >= 0` and `R^2 - L^2 >= 0`: `R - L >= 0`.

    >>> show(Squaring(smaller=y), goal(at_least(x - y)))
    |- x >= 0
    |- x*x + -1*y*y >= 0
    """

    title = "squaring"
    smaller: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        if relation == "eq":
            raise Refused("the goal is an equation")
        larger = gap + self.smaller
        squares = Compare(larger * larger - self.smaller * self.smaller, relation)
        return goal.side(Compare(larger, "ge")), goal.with_claim(squares)


@dataclass(frozen=True)
class UnderIndicator(Rule):
    """From `H >= 0` where C holds: `[C] H >= 0`.

    >>> positive = normal.positive(y)
    >>> show(UnderIndicator(positive), goal(at_least(normal.iverson(positive) * x)))
    gt(y) |- x >= 0
    """

    condition: Atom

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        (gap, relation), indicator = goal.comparison, normal.iverson(self.condition)
        inner = divide(gap, indicator) if indicator else None
        if inner is None or relation == "gt":
            raise Refused("the indicator is no factor of a weak comparison")
        return (goal.assuming(self.condition).with_claim(Compare(inner, relation)),)


def _require(atom: Atom, *kinds: Kind) -> None:
    if atom.kind not in kinds:
        raise Refused(f"the rule is not about an atom of the kind `{atom.kind}`")


def _replaced(goal: Goal, values: dict[Atom, Part]) -> Goal:
    if isinstance(goal.claim, Compare):
        return goal.with_claim(goal.claim._replace(gap=binders.replace_visible(goal.claim.gap, values)))
    condition: Atom = binders.replace_visible(goal.claim, values)
    return goal.with_claim(condition)


@dataclass(frozen=True)
class Replace(Rule):
    """From `atom = value`, and the goal with the value put for the atom outside binders: the goal.

    >>> show(Replace(k.atoms[0], n), goal(at_least(u(k))))
    |- k + -1*n = 0
    |- u(n) >= 0
    """

    atom: Atom
    value: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        if not isinstance(old := binders.as_part(self.atom), Poly):
            raise Refused("a condition is no number")
        return goal.with_claim(Compare(old - self.value, "eq")), _replaced(goal, {self.atom: self.value})


@dataclass(frozen=True)
class Unfold(Rule):
    """From the goal with a defined quantity replaced by its definition: the goal.

    >>> name = binders.named("N", x + y)
    >>> show(Unfold(name.atoms[0]), goal(at_least(name - y)))
    |- x >= 0
    """

    name: Atom

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        _require(self.name, "named")
        return (_replaced(goal, {self.name: self.name.argument}),)


@dataclass(frozen=True)
class Rewrite(Rule):
    """From `old(v) = body(v)` on an atom's range, and the goal with that body put into the atom: the goal.

    For an expectation there is no variable, and the two must be equal in every outcome.

    >>> show(Rewrite(sum_of(u(k)).atoms[0], K, u(k + 1)), goal(at_least(sum_of(u(k)))))
    ge(k + -1), ge(n + -1*k) |- u(k) + -1*u(k + 1) = 0
    |- sum#0(1, n, and, u(#0 + 1)) >= 0
    """

    title = "rewriting"
    atom: Atom
    variable: Symbol | None
    body: Poly

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        atom = self.atom
        if self.variable is None:
            _require(atom, "expect", "given")
            inside, old = goal.context.keeping(lambda condition: not condition.random), atom.argument
            new = binders.build(atom.kind, None, (self.body, *atom.parts[1:]))
        else:
            _require(atom, "sum", "prod", "norm", "vector")
            over, old = binders.opened_poly(atom, self.variable)
            inside = goal.context.releasing(self.variable).assuming(over.condition)
            new = binders.close(atom.kind, over, self.body)
        return Goal(inside, Compare(old - self.body, "eq")), _replaced(goal, {atom: new})


@dataclass(frozen=True)
class Simplification(Rule):
    """From some conditions, and the comparison with a gap of the same sign where they hold: the goal."""

    def conditions(self) -> tuple[Atom, ...]:
        raise NotImplementedError

    def simplified(self, gap: Poly) -> Poly:
        raise NotImplementedError

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        gap, relation = goal.comparison
        return (*map(goal.side, self.conditions()), goal.with_claim(Compare(self.simplified(gap), relation)))


@dataclass(frozen=True)
class Settle(Simplification):
    """Where C holds, its indicator is 1 and that of its opposite is 0.

    >>> show(Settle((normal.positive(y),)), goal(at_least(normal.iverson(normal.positive(y)) * x)))
    |- gt(y)
    |- x >= 0
    """

    known: tuple[Atom, ...]

    def conditions(self) -> tuple[Atom, ...]:
        return self.known

    def simplified(self, gap: Poly) -> Poly:
        values: dict[Atom, Part] = {}
        for atom in (atom for atom in visible(gap) if atom.kind == "iverson"):
            if all(part in self.known for part in normal.conjuncts(atom.condition())):
                values[atom] = ONE
            elif all(part in self.known for part in normal.conjuncts(normal.negation(atom.condition()))):
                values[atom] = ZERO
        return binders.replace_visible(gap, values)


@dataclass(frozen=True)
class RaiseRoot(Simplification):
    """Where `x >= 0`, the n-th power of its n-th root is `x`.

    >>> root = normal.root(x)
    >>> show(RaiseRoot(root.atoms[0]), goal(at_least(root * root)))
    |- ge(x)
    |- x >= 0
    """

    root: Atom

    def conditions(self) -> tuple[Atom, ...]:
        _require(self.root, "root")
        return (normal.nonnegative(self.root.argument),)

    def simplified(self, gap: Poly) -> Poly:
        root, degree = self.root, self.root.degree
        powers = enumerate(gap.by_power(root))
        return add_all(c * root.argument ** (k // degree) * of(root) ** (k % degree) for k, c in powers)


@dataclass(frozen=True)
class DropAbsolute(Simplification):
    """Where `x >= 0`, `|x|` is `x`; or with `negative`, where `x <= 0` it is `-x`.

    >>> show(DropAbsolute(normal.absolute(x).atoms[0]), goal(at_least(normal.absolute(x) - y)))
    |- ge(x)
    |- x + -1*y >= 0
    """

    absolute: Atom
    negative: bool = False

    @property
    def value(self) -> Poly:
        _require(self.absolute, "abs")
        return -self.absolute.argument if self.negative else self.absolute.argument

    def conditions(self) -> tuple[Atom, ...]:
        return (normal.nonnegative(self.value),)

    def simplified(self, gap: Poly) -> Poly:
        return binders.replace_visible(gap, {self.absolute: self.value})


@dataclass(frozen=True)
class Cancel(Simplification):
    """Where `x != 0`, `x/x` is 1.

    >>> show(Cancel(normal.inverse(x).atoms[0]), goal(at_least(x * y * normal.inverse(x))))
    |- not(eq(x))
    |- y >= 0
    """

    inverse: Atom

    def conditions(self) -> tuple[Atom, ...]:
        _require(self.inverse, "inv")
        return (normal.negation(normal.zero(self.inverse.argument)),)

    def simplified(self, gap: Poly) -> Poly:
        inverse, divisor = self.inverse, self.inverse.argument
        if (factor := divisor.as_atom()) is not None:
            return add_all(product(_cancelled(m, (factor, inverse)), c) for m, c in gap.terms.items())
        groups: dict[Monomial, dict[Monomial, Rational]] = {}
        for monomial, c in gap.terms.items():
            key = tuple(atom for atom in monomial if atom != inverse and atom not in divisor.atoms)
            groups.setdefault(key, {})[monomial] = c
        return add_all(_divided_out(Poly(group), inverse) for group in groups.values())


def _cancelled(monomial: Monomial, pair: Monomial) -> Monomial:
    while (shorter := without(monomial, pair)) is not None:
        monomial = shorter
    return monomial


def _divided_out(group: Poly, inverse: Atom) -> Poly:
    powers = group.by_power(inverse)
    for power in range(len(powers) - 1, 0, -1):
        if powers[power] and (quotient := divide(powers[power], inverse.argument)) is not None:
            powers[power], powers[power - 1] = ZERO, powers[power - 1] + quotient
    return add_all(c * of(inverse) ** power for power, c in enumerate(powers))


@dataclass(frozen=True)
class ClearDenominator(Simplification):
    """Where `x > 0`, multiplying the gap by a power of `x` keeps its sign.

    >>> show(ClearDenominator(normal.inverse(x).atoms[0]), goal(at_least(y * normal.inverse(x) - 1)))
    |- gt(x)
    |- -1*x + y >= 0
    """

    inverse: Atom

    def conditions(self) -> tuple[Atom, ...]:
        _require(self.inverse, "inv")
        return (normal.positive(self.inverse.argument),)

    def simplified(self, gap: Poly) -> Poly:
        powers = gap.by_power(self.inverse)
        return add_all(c * self.inverse.argument ** (len(powers) - 1 - k) for k, c in enumerate(powers))
