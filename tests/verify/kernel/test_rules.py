"""Each rule, with any arguments at all, turns a false goal into goals of which one is false."""

from fractions import Fraction
from itertools import product

import pytest

from verify.evaluate.world import FRESH
from verify.kernel import binders, normal
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Compare, claim_at
from verify.kernel.poly import ONE, ZERO, OutOfReach, all_atoms
from verify.kernel.rules import algebra, logic, probability, sums
from verify.kernel.theorems import RULES, Kernel
from verify.kernel.translate import condition_of, poly_of, term_of
from verify.logic.terms import TRUE, Bind, Ref, Symbol, apply, fresh, implies, number

K = Symbol("k", "int")
NEW = Symbol("#new", "int")
TRIALS = 24
EPSILON = Fraction(1, 1000)


def empty():
    return Kernel().context((), ())


def fails_somewhere(maker, goal, world, draws=False):
    """Is the goal false, or undecided, in some outcome at some values of the variables that the rule made?"""
    if goal.condition.kind == "iid":
        return False
    variables = [symbol for symbol in goal.condition.free | goal.context.free if symbol.name.startswith("#")]
    term = implies(apply("and", *map(term_of, goal.context.conditions)), term_of(goal.condition))
    return any(
        maker.value(term, world, dict(zip(variables, values, strict=True)), outcome) is not True
        for values in product((FRESH, FRESH + 1) if draws else range(-4, 9), repeat=len(variables))
        for outcome in world.outcomes
    )


def with_sums(maker):
    parts = [
        maker.binder("sum", 2, (), lambda depth, bound: maker.number(depth, bound, False)) for _ in range(2)
    ]
    return apply("add", apply("mul", maker.leaf(()), parts[0]), parts[1], maker.leaf(()))


def poly(maker, depth=1, bound=()):
    return poly_of(maker.number(depth, bound, roots=False))


def index(maker):
    return poly_of(maker.index())


def condition(maker, bound=()):
    return condition_of(maker.condition(1, bound))


def some_atom(maker, goal, kind):
    atoms = [atom for atom in goal.comparison.gap.atoms if atom.kind == kind]
    return maker.random.choice(atoms or all_atoms(goal.condition))


def citing(make):
    """A fact that is assumed where it is true in the world, and whose opposite is assumed elsewhere."""

    def arguments(maker, goal, world):
        claim = Compare(poly(maker), maker.random.choice(["ge", "gt", "eq"]))
        is_true = maker.value(term_of(claim.condition), world)
        goal = goal.assuming(claim if is_true else normal.negation(claim.condition))
        if not goal.context.local or is_true is None:
            raise Refused
        return make(maker, goal.context.local[0].citation), goal

    return arguments


def term_by_term(maker, goal):
    limits = maker.random.choice([None, (ONE, normal.app(maker.horizon)), (index(maker), index(maker))])
    count = limits[1] - limits[0] + 1 if limits else ZERO
    spread = maker.random.choice([ZERO, poly(maker), poly(maker, 0) * count, ONE * goal.claim.gap.offset])
    over = sums.Over(maker.random.choice(["other", "up to"]), (normal.app(maker.dimension),))
    return sums.TermByTerm(over, spread, limits)


def induction(maker, goal):
    high = maker.random.choice([None, normal.app(maker.horizon)])
    claim = claim_at(goal.claim, {K: normal.app(NEW)})
    return logic.Induction(NEW, claim, index(maker) - 2, high, normal.app(K))


def generalise(maker, goal):
    claim = claim_at(goal.claim, {K: normal.app(NEW)})
    return logic.Generalise(claim, (condition(maker, (NEW,)),), ((NEW, index(maker)),))


def existence(maker):
    return condition_of(maker.binder("exists", 1, (), maker.condition))


def plain(make):
    return lambda maker, goal, world: (make(maker, goal), goal)


def beside(extra, make):
    """The goal gets a further term, less its value, so that the rule has something to work on."""

    def arguments(maker, goal, world):
        inner = poly(maker, 0) + poly(maker, 0)
        term = extra(maker, inner)
        if not isinstance(value := maker.value(term_of(term), world), Fraction):
            raise Refused
        goal = goal.with_claim(goal.claim._replace(gap=goal.claim.gap + term - value))
        return make(maker, goal), goal

    return arguments


def under_indicator(maker, goal, world):
    false = normal.negation(goal.condition)
    gap = goal.claim.gap * normal.iverson(false)
    return algebra.UnderIndicator(false), goal.with_claim(goal.claim._replace(gap=gap))


ON_COMPARISONS = {
    logic.Have: citing(lambda maker, citation: logic.Have(citation)),
    logic.Cut: plain(lambda maker, goal: logic.Cut(condition(maker))),
    logic.Cases: plain(lambda maker, goal: logic.Cases(condition(maker))),
    logic.Contradiction: plain(lambda maker, goal: logic.Contradiction(maker.random.random() < 0.8)),
    logic.Obtain: plain(lambda maker, goal: logic.Obtain(existence(maker), NEW)),
    logic.Induction: plain(induction),
    logic.Generalise: plain(generalise),
    algebra.UseFact: citing(lambda maker, citation: algebra.UseFact(citation, poly(maker, 0))),
    algebra.BothWays: plain(lambda maker, goal: algebra.BothWays()),
    algebra.ByWayOf: plain(lambda maker, goal: algebra.ByWayOf(poly(maker))),
    algebra.Squaring: plain(lambda maker, goal: algebra.Squaring(poly(maker))),
    algebra.UnderIndicator: under_indicator,
    algebra.Replace: plain(
        lambda maker, goal: algebra.Replace(some_atom(maker, goal, "app"), poly(maker, 0))
    ),
    algebra.Rewrite: plain(
        lambda maker, goal: algebra.Rewrite(some_atom(maker, goal, "sum"), NEW, poly(maker, 0, (NEW,)))
    ),
    algebra.Unfold: beside(
        lambda maker, x: binders.named("N", x),
        lambda maker, goal: algebra.Unfold(some_atom(maker, goal, "named")),
    ),
    algebra.Settle: beside(
        lambda maker, x: normal.iverson(normal.positive(x)) * 9,
        lambda maker, goal: algebra.Settle((some_atom(maker, goal, "iverson").parts[0],)),
    ),
    algebra.RaiseRoot: beside(
        lambda maker, x: -(normal.root(x) ** 2),
        lambda maker, goal: algebra.RaiseRoot(some_atom(maker, goal, "root")),
    ),
    algebra.DropAbsolute: beside(
        lambda maker, x: -normal.absolute(x),
        lambda maker, goal: algebra.DropAbsolute(some_atom(maker, goal, "abs"), maker.random.random() < 0.5),
    ),
    algebra.Cancel: beside(
        lambda maker, x: x * normal.inverse(x),
        lambda maker, goal: algebra.Cancel(some_atom(maker, goal, "inv")),
    ),
    algebra.ClearDenominator: beside(
        lambda maker, x: normal.inverse(x),
        lambda maker, goal: algebra.ClearDenominator(some_atom(maker, goal, "inv")),
    ),
    sums.TermByTerm: plain(term_by_term),
    sums.Telescoping: plain(
        lambda maker, goal: sums.Telescoping(NEW, index(maker), index(maker), poly(maker, 2, (NEW,)))
    ),
    sums.Shift: plain(lambda maker, goal: sums.Shift(some_atom(maker, goal, "sum"), index(maker))),
    sums.Peel: plain(
        lambda maker, goal: sums.Peel(some_atom(maker, goal, "sum"), maker.random.choice(["first", "last"]))
    ),
}
ON_EXPECTATIONS = {
    probability.InsideExpectation: lambda maker, goal: probability.InsideExpectation(),
    probability.InsideConditional: lambda maker, goal: probability.InsideConditional(ONE),
    probability.InsideDraw: lambda maker, goal: probability.InsideDraw(),
    probability.Independence: lambda maker, goal: probability.Independence(
        normal.app(maker.horizon), maker.random.choice([ONE, None, ONE * 3])
    ),
    probability.Tower: lambda maker, goal: probability.Tower(),
    sums.TermByTerm: lambda maker, goal: sums.TermByTerm(sums.Over("other")),
    algebra.Rewrite: lambda maker, goal: algebra.Rewrite(
        some_atom(maker, goal, "expect"), None, poly_of(maker.chancy(0, number(2)))
    ),
}
ON_CONDITIONS = {
    logic.Evident: lambda maker, goal: logic.Evident(),
    logic.Conjunction: lambda maker, goal: logic.Conjunction(),
    logic.Alternative: lambda maker, goal: logic.Alternative(
        maker.random.choice(all_atoms(goal.condition)[:2])
    ),
    logic.ForAll: lambda maker, goal: logic.ForAll(NEW),
    logic.Witness: lambda maker, goal: logic.Witness(index(maker)),
}


def test_every_rule_is_tried_here_or_by_a_lying_search():
    elsewhere = {logic.Arithmetic, logic.ByFact, probability.Surely}
    assert set(RULES) == {*ON_COMPARISONS, *ON_EXPECTATIONS, *ON_CONDITIONS, *elsewhere}


def all_symbols(maker):
    """Terms that between them use every symbol, so that one world serves whatever a rule brings in."""
    other = type(maker)(0)
    return [*(other.leaf(()) for _ in range(60)), *(other.condition(0) for _ in range(20))]


def barely_false(maker, term, world, outcome=0):
    value = maker.value(term, world, outcome=outcome)
    if not isinstance(value, Fraction):
        return None
    relation, excess = maker.random.choice([("ge", EPSILON), ("gt", 0), ("eq", EPSILON), ("eq", -EPSILON)])
    return Compare(poly_of(term) - value - excess, relation)


@pytest.fixture(scope="module")
def false_comparisons(terms):
    found = []
    for seed in range(TRIALS):
        maker = terms(seed)
        term = with_sums(maker)
        world = maker.world([term, *all_symbols(maker)])
        if claim := barely_false(maker, term, world):
            found.append((seed, claim, world))
    return found


@pytest.mark.parametrize("kind", ON_COMPARISONS, ids=lambda kind: kind.__name__)
def test_a_rule_keeps_a_false_goal_false(terms, false_comparisons, kind):
    applied = 0
    for seed, claim, world in false_comparisons:
        maker = terms(seed + 1000)
        try:
            rule, goal = ON_COMPARISONS[kind](maker, Goal(empty(), claim), world)
            premises = rule.applied(goal)
        except (OutOfReach, AttributeError, IndexError):  # The goal has no atom of the kind.
            continue
        applied += 1
        assert type(rule) is kind and any(fails_somewhere(maker, part, world) for part in premises), seed
    assert applied >= 5


@pytest.mark.parametrize("kind", ON_EXPECTATIONS, ids=lambda kind: kind.__name__)
def test_a_rule_keeps_a_false_goal_about_expectations_false(terms, kind):
    applied = 0
    for seed in range(TRIALS):
        maker, two, r = terms(seed), number(2), fresh("r")
        drawn = Ref(Symbol("d", chance="draw"), (Ref(r),))
        fresh_draw = Bind("draw", r, None, None, TRUE, apply("max", drawn, maker.chancy(0, two)))
        averages = [
            apply("expect", maker.chancy(2, two)),
            apply("given", maker.chancy(1, two), number(1)),
            fresh_draw,
        ]
        term = apply("add", *(apply("mul", maker.chancy(0, two), average) for average in averages))
        assumption = apply("<=", maker.chancy(0, two), maker.chancy(0, two))
        world = maker.world([term, assumption], chance=True)
        outcome = next((k for k in world.outcomes if maker.value(assumption, world, outcome=k)), None)
        if outcome is None or not (claim := barely_false(maker, term, world, outcome)):
            continue
        goal = Goal(empty().assuming(condition_of(assumption)), claim)
        try:
            premises = ON_EXPECTATIONS[kind](maker, goal).applied(goal)
        except OutOfReach:
            continue
        applied += 1
        draws = kind is probability.InsideDraw
        assert any(fails_somewhere(maker, part, world, draws) for part in premises), seed
    assert applied >= 5


@pytest.mark.parametrize("kind", ON_CONDITIONS, ids=lambda kind: kind.__name__)
def test_a_rule_keeps_a_false_condition_false(terms, kind):
    tried = 0
    for seed in range(6 * TRIALS):
        maker = terms(seed)
        term = maker.binder(maker.random.choice(["forall", "exists"]), 1, (), maker.condition)
        term = maker.random.choice([term, maker.condition(2), apply("or", term, maker.condition(0))])
        goal, world = Goal(empty(), condition_of(term)), maker.world([term, Ref(K), Ref(Symbol("n", "int"))])
        if maker.value(term, world) is False:
            try:
                premises = ON_CONDITIONS[kind](maker, goal).applied(goal)
            except Refused:
                tried += kind is logic.Evident
                continue
            tried += 1
            assert any(fails_somewhere(maker, part, world) for part in premises), seed
    assert tried >= 3


def test_the_tower_rule_and_independence_keep_values(terms):
    changed = 0
    for seed in range(80):
        maker = terms(seed)
        term = apply("add", apply("expect", maker.chancy(3, number(2))), maker.chancy(1, number(2)))
        gap, world = poly_of(term), maker.world([term, Ref(maker.horizon)], chance=True)
        rules = [probability.Independence(normal.app(maker.horizon), time) for time in (ONE, None)]
        for rule in (probability.Tower(), *rules):
            try:
                other = rule.applied(Goal(empty(), Compare(gap, "eq")))[-1].claim.gap
            except Refused:
                continue
            changed += other != gap
            same = apply("=", term, term_of(other))
            assert other == gap or all(
                maker.value(same, world, outcome=k) is not False for k in world.outcomes
            ), seed
    assert changed >= 10


def test_an_assumption_about_its_variable_does_not_reach_an_induction():
    positive = normal.positive(normal.app(K))
    _, base, step, _ = logic.Induction(K, positive, ZERO, None, normal.app(K)).applied(
        Goal(empty().assuming(normal.nonnegative(normal.app(K) - 5)), positive)
    )
    assert base.context.conditions == ()
    assert set(step.context.conditions) == {normal.nonnegative(normal.app(K)), positive}
