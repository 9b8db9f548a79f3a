"""The whole prover, on relations that may or may not be true."""

import pytest

from verify.check.single import prove
from verify.kernel.facts import EntryName
from verify.kernel.smtlib import Obligation
from verify.kernel.solver import Solver
from verify.kernel.theorems import Statement
from verify.kernel.translate import condition_of
from verify.logic.terms import Ref, Symbol, apply, number
from verify.logic.theory import Question, Theory
from verify.search.api import Contradictory, Hints, NotProved, Prover


def near_misses(maker, first, second):
    """Relations that hold for all terms, and others that look like them."""
    size = apply("abs", first)
    sides = [
        (first, size),
        (size, first),
        (apply("abs", apply("add", first, second)), apply("add", size, apply("abs", second))),
        (apply("add", size, apply("abs", second)), apply("abs", apply("add", first, second))),
        (apply("min", first, second), apply("max", first, second)),
        (number(0), apply("mul", first, maker.random.choice([first, second]))),
        (first, apply("add", first, second)),
    ]
    return apply(maker.random.choice(["<=", "<=", "<=", "<", "="]), *maker.random.choice(sides))


def under_a_binder(maker):
    shell = maker.binder(maker.random.choice(["sum", "sum", "norm"]), 1, (), lambda *_: number(0))
    relation = near_misses(maker, *(maker.number(1, (shell.variable,), False) for _ in range(2)))
    other = maker.random.choice([shell.guard, shell.guard, maker.condition(0, (shell.variable,))])
    parts = (shell.op, shell.variable, shell.low, shell.high)
    return apply(
        relation.op,
        type(shell)(*parts, shell.guard, relation.args[0]),
        type(shell)(*parts, other, relation.args[1]),
    )


def under_an_expectation(maker):
    relation = near_misses(maker, maker.chancy(1, number(2)), maker.chancy(0, number(2)))
    wrappers = [
        lambda x: apply("expect", x),
        lambda x: apply("expect", x),
        lambda x: apply("given", x, number(1)),
    ]
    return apply(relation.op, *(maker.random.choice(wrappers)(side) for side in relation.args))


KINDS = {
    "scalars": lambda maker: near_misses(maker, maker.number(1), maker.number(1)),
    "sums": under_a_binder,
    "expectations": under_an_expectation,
}


@pytest.mark.parametrize("kind", KINDS)
def test_what_is_proved_is_defined_and_true(terms, kind):
    proved, false, prover = 0, 0, Prover()
    for seed in range(40):
        maker, chance = terms(seed), kind == "expectations"
        claim = KINDS[kind](maker)
        theory = Theory(dimension=maker.dimension, draws=maker.horizon if chance else None)
        try:
            derivation = prover.find(prover.model(theory), Statement(claim), hints=Hints(effort=60))
        except NotProved:
            accepted = False
        else:
            accepted = bool(prover.kernel.prove(EntryName("step"), derivation, prover.model(theory).theorems))
        worlds = [maker.world([claim], attempt, chance) for attempt in range(6)]
        values = {maker.value(claim, world, outcome=k) for world in worlds for k in world.outcomes}
        assert not (accepted and False in values), (seed, claim)
        proved, false = proved + accepted, false + (False in values)
    assert proved >= 6 and false >= 6


X = Ref(Symbol("x"))


def test_contradictory_assumptions_are_reported():
    question = Question(
        Theory(), apply("<", number(1), number(0)), (apply("<", X, number(0)), apply("<", number(0), X))
    )
    with pytest.raises(Contradictory):
        Prover().prove(question)


def test_a_proof_from_an_assumption_is_not_reused_inside_an_expectation():
    drawn = Ref(Symbol("d", chance="draw"), (number(1),))
    prover, assumption, cube = Prover(), apply("<=", number(1), drawn), apply("mul", drawn, drawn, drawn)
    assert prover.proves(Question(Theory(), apply("<=", number(0), cube), (assumption,)))
    on_average = apply("<=", number(0), apply("expect", cube))
    assert not prover.proves(Question(Theory(), on_average, (assumption,)))
    both = apply("and", apply("<=", number(0), cube), on_average)
    assert not prover.proves(Question(Theory(), both, (assumption,)))


@pytest.mark.parametrize(
    ("claim", "assume", "is_true"),
    [
        ("x > 0", [r"x^n \le 1", r"n \ge 1"], False),
        ("z > 0", ["z = (x+1)^n", r"n \ge 1"], False),
        ("z > 0", ["z = x^y", "y > 0"], False),
        (r"y \ge 0", [r"y = x^{1/3}"], False),
        (r"(x+1)^n \le (x+1)^n + 1", [r"n \ge 1"], True),
        (r"(x+1)^n \le (x+1)^n + 1", [], False),
    ],
)
def test_a_power_says_nothing_of_its_base(claim, assume, is_true):
    (step,) = prove(claim, assume=assume, integers=["n"])
    assert (step.verdict == "proved") == is_true


def test_the_solver_recovers_after_its_process_is_lost():
    solver = Solver()
    process = solver.start()
    process.kill()
    process.wait()
    square = apply("<=", apply("mul", number(14), X), apply("add", apply("mul", X, X), number(49)))
    assert solver.decide(Obligation((), condition_of(square))).verdict == "unsat"


def test_a_solver_that_overruns_is_stopped():
    prover = Prover(Solver(engines=[("(then simplify tseitin-cnf nlsat)", 0)], seconds=0.05))
    values = [Ref(Symbol(f"a{k}")) for k in range(9)]
    powers = apply("add", *(apply("pow", value, number(9)) for value in values))
    claim = apply("<=", apply("mul", number(9), *values), powers)
    with pytest.raises(NotProved, match="timed out|does not follow|limit"):
        prover.prove(Question(Theory(), claim, tuple(apply("<", number(0), value) for value in values)))
