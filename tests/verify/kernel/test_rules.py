"""Each rule, with any arguments at all, turns a false goal into goals of which one is false."""

from fractions import Fraction
from itertools import product

import pytest
from verify.kernel.simplify import Simplifier

from verify.evaluate.world import FRESH
from verify.kernel import binders, normal, probability, rules, textbook
from verify.kernel.binders import Range
from verify.kernel.context import Context, Proof
from verify.kernel.facts import Compare, Fact, Source, as_condition
from verify.kernel.poly import ONE, ZERO, OutOfReach, all_atoms
from verify.kernel.rules import Over
from verify.kernel.translate import condition_of, poly_of, term_of
from verify.logic.terms import TRUE, Bind, Named, Ref, Symbol, apply, fresh, implies, minus, number

K = Symbol("k", "int")
TRIALS = 60
EPSILON = Fraction(1, 1000)


def statement(goal):
    assumed = apply("and", *(term_of(fact.condition) for fact in goal.context.local if not fact.variables))
    return implies(assumed, term_of(as_condition(goal.claim)))


def fails_somewhere(maker, goal, world, also_free=(), draws=False):
    """Is the goal false, or undecided, in some outcome at some values of the variables that the rule made?"""
    free = as_condition(goal.claim).free | goal.context.free
    variables = [symbol for symbol in free if symbol.name.startswith("#v") or symbol in also_free]
    term = statement(goal)
    return any(
        maker.value(term, world, dict(zip(variables, values, strict=True)), outcome) is not True
        for values in product((FRESH, FRESH + 1) if draws else range(-4, 9), repeat=len(variables))
        for outcome in world.outcomes
    )


def sums(maker):
    parts = [
        maker.binder("sum", 2, (), lambda depth, bound: maker.number(depth, bound, False)) for _ in range(2)
    ]
    return apply("add", apply("mul", maker.leaf(()), parts[0]), parts[1], maker.leaf(()))


def poly(maker, depth=1):
    return poly_of(maker.number(depth, roots=False))


def using_a_fact(maker, context, goal):
    gap, relation = poly(maker), maker.random.choice(["ge", "gt", "eq"])
    fact = Fact(Source("local", ""), Compare(gap, relation), (Compare(gap, relation).condition,))
    return rules.use_fact(context, goal, fact, poly(maker, 0))


def term_by_term(maker, context, goal):
    limits = maker.random.choice(
        [None, (ONE, normal.app(maker.horizon)), (poly_of(maker.index()), poly_of(maker.index()))]
    )
    count = limits[1] - limits[0] + 1 if limits else ZERO
    spread = maker.random.choice([ZERO, poly(maker), poly(maker, 0) * count, ONE * goal.gap.offset])
    over = Over(maker.random.choice(["other", "up to"]), context.dimension)
    return rules.term_by_term(context, goal, over, spread, limits)


def telescoping(maker, context, goal):
    over = Range(fresh("s"), poly_of(maker.index()), poly_of(maker.index()))
    return rules.telescoping(context, goal, over, poly_of(maker.number(2, (over.variable,), False)))


def unfolding(maker, context, goal):
    name = binders.named("N", poly(maker))
    return rules.unfolding(context, goal._replace(gap=goal.gap + name - name.atoms[0].poly()), name.atoms[0])


PLAIN = {
    "use_fact": using_a_fact,
    "by_cases": lambda maker, c, goal: rules.by_cases(c, goal, condition_of(maker.condition(1))),
    "both_ways": lambda maker, c, goal: rules.both_ways(c, goal.gap) if goal.relation == "eq" else None,
    "by_way_of": lambda maker, c, goal: rules.by_way_of(c, goal, poly(maker)),
    "by_squaring": lambda maker, c, goal: rules.by_squaring(c, goal, poly(maker)),
    "term_by_term": term_by_term,
    "telescoping": telescoping,
    "unfolding": unfolding,
    "under_indicator": lambda maker, c, goal: rules.under_indicator(
        c, goal._replace(gap=goal.gap * normal.iverson(normal.negation(goal.condition)))
    ),
}
CHANCE = {
    "inside_expectation": lambda maker, c, goal: probability.inside_expectation(c, goal),
    "inside_conditional": lambda maker, c, goal: probability.inside_conditional(c, goal, ONE),
    "inside_draw": lambda maker, c, goal: probability.inside_draw(c, goal),
    "by_independence": lambda maker, c, goal: probability.by_independence(
        c, goal, maker.random.choice([ONE, None, ONE * 3])
    ),
    "by_tower": lambda maker, c, goal: probability.by_tower(c, goal),
}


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


@pytest.mark.parametrize("rule", PLAIN)
def test_a_rule_keeps_a_false_goal_false(terms, rule):
    applied = 0
    for seed in range(TRIALS):
        maker = terms(seed)
        term = sums(maker)
        world = maker.world([term, *all_symbols(maker)])
        goal = barely_false(maker, term, world)
        reduction = goal and PLAIN[rule](maker, Context(dimension=normal.app(maker.dimension)), goal)
        if reduction:
            applied += 1
            assert any(fails_somewhere(maker, part, world) for part in reduction.goals), seed
    assert applied >= 10


@pytest.mark.parametrize("rule", CHANCE)
def test_a_rule_of_chance_keeps_a_false_goal_false(terms, rule):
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
        goal = outcome is not None and barely_false(maker, term, world, outcome)
        context = Context(draws=normal.app(maker.horizon)).assuming(condition_of(assumption))
        if reduction := goal and CHANCE[rule](maker, context, goal):
            applied += 1
            assert any(
                fails_somewhere(maker, g, world, draws=rule == "inside_draw") for g in reduction.goals
            ), seed
    assert applied >= 10


def test_the_tower_rule_and_independence_keep_values(terms):
    changed = 0
    for seed in range(80):
        maker = terms(seed)
        term = apply("add", apply("expect", maker.chancy(3, number(2))), maker.chancy(1, number(2)))
        gap, world = poly_of(term), maker.world([term, Ref(maker.horizon)], chance=True)
        context = Context(draws=normal.app(maker.horizon))
        moved = [probability.by_independence(context, Compare(gap, "eq"), time) for time in (ONE, None)]
        for other in (probability.towered(gap), *(r.goals[-1].claim.gap for r in moved if r)):
            changed += other != gap
            same = apply("=", term, term_of(other))
            assert other == gap or all(
                maker.value(same, world, outcome=k) is not False for k in world.outcomes
            ), seed
    assert changed >= 10


def test_induction_keeps_a_false_goal_false(terms):
    applied = 0
    for seed in range(4 * TRIALS):
        maker, index = terms(seed), fresh("s")
        claim = apply("<=", maker.number(1, (index,), False), Ref(Symbol("u"), (Ref(index),)))
        over = Range(index, poly_of(maker.index()), poly_of(Ref(maker.horizon)))
        world = maker.world(
            [implies(TRUE, Bind("forall", index, number(0), number(1), TRUE, claim)), *all_symbols(maker)]
        )
        if (
            maker.value(Bind("forall", index, term_of(over.low), term_of(over.high), TRUE, claim), world)
            is False
        ):
            applied += 1
            reduction = rules.by_induction(Context(), condition_of(claim), over)
            assert any(fails_somewhere(maker, goal, world, (index,)) for goal in reduction.goals), seed
    assert applied >= 10


def test_induction_is_refused_when_an_assumption_fixes_its_variable():
    context = Context().assuming(normal.positive(normal.app(K)))
    assert rules.by_induction(context, normal.positive(normal.app(K)), Range(K, ZERO, ONE)) is None


def test_the_logical_rules_keep_a_false_goal_false(terms):
    applied = 0
    for seed in range(4 * TRIALS):
        maker = terms(seed)
        term = maker.condition(2)
        goal, world = condition_of(term), maker.world([term])
        if maker.value(term, world) is False:
            alternatives = [rules.one_alternative(Context(), goal, part) for part in goal.conditions()]
            for reduction in filter(None, [rules.by_logic(Context(), goal), *alternatives]):
                applied += 1
                assert any(fails_somewhere(maker, part, world) for part in reduction.goals), seed
    assert applied >= 30


def test_simplifying_keeps_the_value_and_clearing_keeps_the_sign(terms):
    changed = 0
    for seed in range(3 * TRIALS):
        maker = terms(seed)
        below = apply("add", maker.leaf(()), maker.leaf(()))
        term = apply("add", apply("mul", apply("div", maker.leaf(()), below), below), maker.number(2))
        world = maker.world([term])

        def holds(context, condition, maker=maker, world=world):
            return Proof("") if maker.value(term_of(condition), world) is True else None

        gap, simplifier = poly_of(term), Simplifier(Context(), holds)
        before, after, cleared = map(term_of, (gap, simplifier.simplified(gap), simplifier.cleared(gap)))
        changed += before != after
        assert (
            maker.value(apply("<", number(EPSILON), apply("abs", minus(before, after))), world) is not True
        ), seed
        assert maker.value(apply("<", apply("mul", before, cleared), number(-EPSILON)), world) is not True, (
            seed
        )
    assert changed >= 30


def test_every_textbook_fact_holds(terms):
    tried = {}
    for seed in range(25):
        maker = terms(seed)
        small = [
            apply(maker.random.choice(["add", "mul", "div"]), maker.leaf(()), maker.leaf(()))
            for _ in range(2)
        ]
        logs = [apply("ln", x) for x in (*small, apply("mul", *small), number(maker.random.randint(2, 9)))]
        powers = [apply("exp", x) for x in (*small, apply("add", *small), logs[0], number(-2))]
        body = lambda depth, bound, maker=maker: maker.number(depth, bound, False)  # noqa: E731
        index = fresh("i")
        norms = [
            Bind("norm", index, number(1), Ref(maker.dimension), TRUE, body(1, (index,))) for _ in range(2)
        ]
        others = [maker.binder(op, 2, (), body) for op in ("argmax", "sum")] + [Named("N", small[0])]
        everything = [*logs, *powers, *norms, *others]
        world = maker.world([*everything, *all_symbols(maker)])
        atoms = [atom for term in everything for atom in poly_of(term).atoms]
        facts = [fact for atom in atoms for fact in textbook.about(atom)]
        for fact in (*facts, *textbook.among(atoms), *textbook.about_vectors(atoms)):
            try:
                instance = fact.instance(tuple((v, poly_of(maker.index())) for v in fact.variables))
            except OutOfReach:
                continue
            verdict = maker.value(term_of(instance.condition), world)
            assert verdict is not False, (seed, fact.source.text, [*all_atoms(instance.condition)][:1])
            tried[fact.source] = tried.get(fact.source, 0) + (verdict is True)
    sources = [value for value in vars(textbook).values() if isinstance(value, Source)]
    assert all(tried.get(source, 0) >= 10 for source in sources), tried
