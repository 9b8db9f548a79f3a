"""Whatever a search hands in, the kernel makes no false theorem of it."""

import copy
import pickle
from dataclasses import dataclass, fields, replace
from random import Random

import pytest

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.context import Goal, Refused
from verify.kernel.facts import Citation, EntryName, claim_of
from verify.kernel.poly import ONE, ZERO, OutOfReach
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.rules.logic import Arithmetic, ByFact, Cut, Evident, ForAll, Have
from verify.kernel.rules.probability import InsideExpectation, Surely
from verify.kernel.theorems import Derivation, Statement, Theorem
from verify.kernel.translate import condition_of, poly_of
from verify.logic.terms import TRUE, Bind, Ref, Symbol, apply, fresh, number
from verify.logic.theory import Theory
from verify.search.api import Hints, NotProved, Prover

X, Y, K = Symbol("x"), Symbol("y"), Symbol("k", "int")
DRAWN = Ref(Symbol("d", chance="draw"), (number(1),))
NAME, EVIDENT = EntryName("step", "goal"), Proof(Evident())


def positive(term):
    return apply("<", number(0), term)


def assumed(term, kind="assumption"):
    return Proof(ByFact(Citation(EntryName(kind, claim=condition_of(term)), 0)))


@pytest.fixture(scope="module")
def prover():
    return Prover()


@pytest.fixture
def kernel(prover):
    return prover.kernel


def refuses(kernel, statement, proof, theorems=()):
    with pytest.raises(OutOfReach):
        kernel.prove(NAME, Derivation(statement, proof), theorems)


def test_a_theorem_cannot_be_made_changed_or_copied(kernel):
    theorem = kernel.axiom(EntryName("axiom"), positive(Ref(X)))
    with pytest.raises(Refused):
        Theorem(**{field.name: getattr(theorem, field.name) for field in fields(theorem)})
    with pytest.raises(Refused):
        replace(theorem, guards=())
    with pytest.raises(AttributeError):
        theorem.guards = ()
    for clone in (copy.copy, pickle.dumps):
        with pytest.raises(TypeError):
            clone(theorem)


def test_a_rule_that_is_not_the_kernels_is_refused(kernel):
    @dataclass(frozen=True)
    class Anything(Evident):
        def premises(self, goal, *facts):
            return ()

    refuses(kernel, Statement(positive(Ref(X))), Proof(Anything()))
    refuses(kernel, Statement(positive(Ref(X))), Proof(Rule()))


def test_a_fact_must_be_in_scope(kernel):
    claim = positive(Ref(X))
    axiom = kernel.axiom(EntryName("axiom", "x is positive"), claim)
    cited = Proof(ByFact(axiom.facts[0].citation))
    assert kernel.prove(NAME, Derivation(Statement(claim), cited), [axiom]).axioms == {axiom}
    for proof in (cited, assumed(claim), assumed(claim, "local"), Proof(Arithmetic(()))):
        refuses(kernel, Statement(claim), proof)
    refuses(kernel, Statement(claim), Proof(ByFact(Citation(EntryName("textbook", "x is positive"), 0))))


def test_a_lemma_is_not_in_scope_in_its_own_proof(kernel):
    claim = positive(Ref(X))
    refuses(kernel, Statement(claim), Proof(Cut(condition_of(claim)), (assumed(claim, "local"),) * 2))
    refuses(kernel, Statement(claim), Proof(Cut(condition_of(claim))))


def test_an_assumption_about_the_outcome_is_gone_inside_an_expectation(kernel):
    here = positive(DRAWN)
    inside = Proof(InsideExpectation(), (EVIDENT, assumed(here)))
    refuses(kernel, Statement(positive(apply("expect", DRAWN)), (here,)), inside)
    refuses(kernel, Statement(apply("surely", here), (here,)), Proof(Surely(), (assumed(here),)))
    always = Citation(EntryName("assumption", claim=condition_of(apply("surely", here))), 1)
    statement = Statement(positive(apply("expect", DRAWN)), (apply("surely", here),))
    assert kernel.prove(
        NAME, Derivation(statement, Proof(InsideExpectation(), (EVIDENT, Proof(ByFact(always))))), ()
    )


def test_a_symbol_of_an_axiom_cannot_take_any_value(kernel):
    axiom = kernel.axiom(EntryName("axiom"), positive(Ref(X)))
    cited = Proof(ByFact(axiom.facts[0].citation))
    theorem = kernel.prove(NAME, Derivation(Statement(positive(Ref(X)), (), (X,)), cited), [axiom])
    assert theorem.variables == () and theorem.whole.specialised({X: -ONE}) is None
    everywhere = Bind("forall", Y, None, None, TRUE, positive(Ref(Y)))
    refuses(kernel, Statement(everywhere), Proof(ForAll(X), (cited,)), [axiom])
    refuses(
        kernel, Statement(everywhere, (positive(Ref(X)),)), Proof(ForAll(X), (assumed(positive(Ref(X))),))
    )


def test_a_constant_of_a_cited_step_cannot_take_any_value(kernel):
    cited = kernel.admit(EntryName("step", "cited"), Statement(positive(Ref(X))))
    derivation = Derivation(Statement(positive(Ref(X)), (), (X,)), Proof(ByFact(cited.facts[0].citation)))
    assert kernel.prove(NAME, derivation, [cited]).variables == ()


def test_a_discharged_axiom_becomes_a_guard(kernel):
    axiom = kernel.axiom(EntryName("axiom"), positive(Ref(X)))
    derivation = Derivation(Statement(positive(Ref(X))), Proof(ByFact(axiom.facts[0].citation)))
    general = kernel.discharge(NAME, kernel.prove(NAME, derivation, [axiom]), [axiom], [X])
    assert not general.axioms
    assert general.whole.specialised({X: -ONE}).guards == (normal.FALSE,)


def test_what_rests_on_an_admitted_step_says_so(kernel):
    claim = positive(Ref(X))
    theorem = admitted = kernel.admit(EntryName("step", "failed"), Statement(claim))
    for name in "abc":
        proof = Proof(ByFact(theorem.facts[0].citation))
        theorem = kernel.prove(EntryName("step", name), Derivation(Statement(claim), proof), [theorem])
    assert theorem.admitted == {admitted}


def test_a_theorem_keeps_the_assumptions_that_it_uses(kernel):
    used, idle = positive(Ref(X)), positive(Ref(Y))
    derivation = Derivation(Statement(used, (used, idle)), assumed(used))
    assert kernel.prove(NAME, derivation, ()).guards == (condition_of(used),)
    assert len(kernel.prove(NAME, derivation._replace(as_stated=True), ()).guards) == 2


def test_definedness_needs_its_proofs(kernel):
    quotient = apply("div", number(1), Ref(X))
    statement = Statement(apply("<=", quotient, quotient))
    for definedness in ((), (EVIDENT,)):
        with pytest.raises(Refused):
            kernel.prove(NAME, Derivation(statement, EVIDENT, definedness), ())


def test_a_size_takes_a_value_only_with_a_guard(kernel):
    size = Symbol("n", "size")
    theorem = kernel.admit(NAME, Statement(positive(Ref(X, (Ref(size),))), (), (size,)))
    assert theorem.whole.specialised({size: ZERO}).guards == (normal.FALSE,)
    assert theorem.whole.specialised({size: normal.app(Y)}) is None


def test_a_function_sees_a_vector_only_within_its_dimension():
    v, f, i = Symbol("v", "vector"), Symbol("f"), fresh("i")
    at_point = poly_of(Ref(f, (Bind("vector", i, number(1), number(2), TRUE, Ref(X, (Ref(i),))),)))
    for coordinate, value in ((2, normal.app(X, ONE * 2)), (3, ZERO)):
        assert binders.substitute(at_point, {f: Function((v,), normal.app(v, ONE * coordinate))}) == value


def test_no_variable_is_captured(kernel):
    bound = Symbol("#0", "int")
    total = poly_of(Bind("sum", K, number(1), number(3), TRUE, Ref(X, (Ref(K), Ref(Y)))))
    with pytest.raises(OutOfReach):
        binders.substitute(total, {Y: normal.app(bound)})
    moved = binders.substitute(total, {Y: normal.app(K)})
    assert K in moved.free


def test_the_order_of_atoms_does_not_depend_on_serials():
    def order(first):
        symbols = [Symbol(name, serial=first + position) for position, name in enumerate("aabbc")]
        atoms = [normal.app(symbol).atoms[0] for symbol in symbols]
        return [atoms.index(atom) for atom in sorted(atoms)]

    assert all(order(first) == order(1) for first in range(2, 40))


def test_a_derivation_can_be_pickled(prover):
    statement = Statement(apply("<=", Ref(X), apply("abs", Ref(X))))
    derivation = pickle.loads(pickle.dumps(prover.find(prover.model(Theory()), statement)))
    assert prover.kernel.prove(NAME, derivation, ()).statement == statement


def lies(random, proof, others):
    """The proof with some of its parts dropped, or swapped for parts of other proofs."""
    if random.random() < 0.15:
        return random.choice([EVIDENT, random.choice(others), *proof.premises])
    rule = proof.rule
    if random.random() < 0.2:
        alike = [other.rule for other in others if type(other.rule) is type(rule)]
        rule = random.choice(alike)
    return Proof(rule, tuple(lies(random, premise, others) for premise in proof.premises))


def nudged(random, claim):
    """A claim close to a true one."""
    left, right = claim.args
    return random.choice(
        [
            apply("<", left, right),
            apply("=", left, right),
            apply("<=", right, left),
            apply("<=", apply("add", left, number(1)), right),
            apply("<=", apply("mul", left, number(2)), right),
        ]
    )


def test_a_lying_search_gets_nothing_false_through(terms, prover):
    found, model = [], prover.model(Theory())
    for seed in range(30):
        maker = terms(seed)
        shell = maker.binder("sum", 1, (), lambda *_: number(0))
        inner = maker.number(1, (shell.variable,), False)
        claim = apply("<=", replace(shell, body=inner), replace(shell, body=apply("abs", inner)))
        try:
            found.append((maker, claim, prover.find(model, Statement(claim), hints=Hints(effort=60)).proof))
        except NotProved:
            continue
    parts, random, false = [part for *_, proof in found for part in proof.parts()], Random(0), 0
    for maker, claim, proof in found:
        for wrong in (nudged(random, claim) for _ in range(3)):
            if any(maker.value(wrong, maker.world([wrong], attempt)) is False for attempt in range(4)):
                false += 1
                by_cut = Proof(Cut(claim_of(claim)), (proof, lies(random, proof, parts)))
                for lie in (proof, by_cut, *(lies(random, proof, parts) for _ in range(6))):
                    refuses(prover.kernel, Statement(wrong), lie)
    assert false >= 25


def test_a_guard_cannot_be_skipped(kernel):
    lemma = kernel.admit(NAME, Statement(positive(Ref(Y)), (positive(Ref(X)),)))
    citation, goal = lemma.whole.citation, Goal(kernel.context((), [lemma]), lemma.claim)
    assert [len(rule(citation).applied(goal)) for rule in (ByFact, Have)] == [1, 2]
    refuses(kernel, Statement(positive(Ref(Y))), Proof(ByFact(citation)), [lemma])
    refuses(kernel, Statement(positive(Ref(Y))), Proof(ByFact(citation), (EVIDENT,)), [lemma])
