"""Proves one question: that its assumptions agree, that it is defined, and that it holds. Trusted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from verify.kernel import definedness, normal, rules, solver
from verify.kernel.binders import Range
from verify.kernel.context import Context, Proof
from verify.kernel.facts import Compare, Fact, Source, claim_of, facts_of, facts_of_term
from verify.kernel.poly import ONE, Atom, OutOfReach
from verify.kernel.translate import condition_of, poly_of
from verify.logic import terms
from verify.logic.terms import Lambda, Ref, Symbol, Term
from verify.logic.theory import Plan, Question, Theory
from verify.search import arithmetic
from verify.search.backtracking import BUDGET, Exhausted, Search


class NotProved(Exception):
    """The message says what was tried, or what is missing."""


class Contradictory(NotProved):
    """The assumptions cannot hold together."""


class Undefined(NotProved):
    """A denominator, root, logarithm or maximum could not be shown to be defined."""

    def __init__(self, need: definedness.Need) -> None:
        super().__init__(need.wording)
        self.need = need


@dataclass(frozen=True)
class Induction:
    variable: Symbol
    low: Term
    high: Term


#: The condition behind each source that is an assumption.
ASSUMED: dict[Source, Atom] = {}


@cache
def _assumption(condition: Atom) -> tuple[Fact, ...]:
    source = Source("assumption", "")
    ASSUMED[source] = condition
    return tuple(facts_of(condition, source))


def conditions_of(assumption: Term) -> tuple[Atom, ...]:
    """The assumption's parts. To assume a formula is also to assume that it is defined."""
    implied = (condition_of(need.condition) for need in definedness.needs(assumption) if not need.surely)
    useful = (c for c in implied if c.kind != "all" and not _is_plain(c))
    return normal.conjuncts(normal.all_of((condition_of(assumption), *useful)))


def _is_plain(condition: Atom) -> bool:
    return arithmetic.at_once(Context(), condition) is not None


def assuming(context: Context, conditions: Iterable[Atom]) -> Context:
    return context.with_local(tuple(fact for c in dict.fromkeys(conditions) for fact in _assumption(c)))


def context_of(theory: Theory) -> Context:
    """The axioms, and the constraints of each best plan if some plan is shown to meet them."""
    facts = [
        fact
        for axiom in theory.axioms
        for fact in facts_of_term(axiom.condition, Source("axiom", axiom.text))
    ]
    sizes = (normal.app(size) if size else None for size in (theory.dimension, theory.draws))
    context = Context(tuple(facts), (), *sizes)
    for plan in theory.plans:
        if _is_feasible(context, plan, theory):
            facts += facts_of_term(plan.constraint, Source("axiom", "the best plan meets its constraints"))
    return replace(context, closed=tuple(facts))


def _is_feasible(context: Context, plan: Plan, theory: Theory) -> bool:
    used = (part for axiom in theory.axioms for part in terms.free_symbols(axiom.condition))
    for element in sorted(
        {s for s in used if s.sort == "element" and s.chance == "fixed"}, key=lambda s: s.name
    ):
        constant = terms.substitute(plan.constraint, {plan.symbol: Lambda((terms.fresh("t"),), Ref(element))})
        try:
            if Search().prove(context, claim_of(constant)):
                return True
        except (Exhausted, OutOfReach, solver.OutOfTime):
            continue
    return False


def contradicts_itself(context: Context, thorough: bool = False) -> bool:
    """Can the local facts be shown not to hold together? Those about every index are tried at 1."""
    first = (
        fact.instance(tuple((v, ONE) for v in fact.variables if v.sort == "int")) for fact in context.local
    )
    probe = context.with_local(tuple(dict.fromkeys((*context.local, *filter(None, first)))))
    search = Search(BUDGET // 4)
    try:
        if search.by_arithmetic(probe, normal.FALSE, wide=any(fact.functionals for fact in probe.local)):
            return True
        for fact in probe.local if thorough else ():
            if fact.functionals and not fact.variables:
                others = probe.with_local(tuple(other for other in probe.local if other is not fact))
                if search.solve(others, normal.negation(fact.condition), 2):
                    return True
    except (Exhausted, OutOfReach, solver.OutOfTime):
        pass
    return False


def establish(
    context: Context,
    claim: Term,
    via: Sequence[Term] = (),
    induction: Induction | None = None,
    budget: int = BUDGET,
) -> Proof:
    """A proof of the claim. `via` are stepping stones: each is used only once it is proved."""
    search = Search(budget)
    try:
        proofs = [_defined(search, context, need) for need in definedness.needs(claim)]
        for stone in via:
            if proof := search.prove(context, claim_of(stone)):
                proofs.append(proof)
                context = context.assuming(claim_of(stone))
        goal = claim_of(claim)
        proof = _by_induction(search, context, goal, induction) if induction else search.prove(context, goal)
    except Exhausted:
        raise NotProved("the search for a proof reached its limit") from None
    except solver.OutOfTime:
        raise NotProved("the solver timed out") from None
    except (OutOfReach, RecursionError) as error:
        raise NotProved(f"it is beyond the prover's limits: {error}") from None
    if proof is None:
        raise NotProved("it does not follow by the rules from what is in scope")
    return Proof("", (), (*proofs, proof), None, proof.shares)


def require_defined(context: Context, term: Term) -> None:
    try:
        for need in definedness.needs(term):
            _defined(Search(), context, need)
    except (Exhausted, OutOfReach, solver.OutOfTime, RecursionError):
        raise NotProved("it was not shown to be defined") from None


def _defined(search: Search, context: Context, need: definedness.Need) -> Proof:
    if need.surely:
        context = context.keeping(lambda condition: not condition.random)
    if (proof := search.prove(context, condition_of(need.condition))) is None:
        raise Undefined(need)
    return proof


def _by_induction(
    search: Search, context: Context, goal: Compare | Atom, induction: Induction
) -> Proof | None:
    over = Range(induction.variable, poly_of(induction.low), poly_of(induction.high))
    in_range = search.prove(context, over.condition)
    general = context.keeping(lambda condition: over.variable not in condition.free)
    throughout = in_range and search.prove_all(rules.by_induction(general, goal, over))
    return in_range and throughout and Proof("", (), (in_range, throughout))


def prove_question(question: Question) -> Proof:
    """A proof from the question's own theory and assumptions; else raises `NotProved`."""
    try:
        conditions = [part for assumption in question.assumptions for part in conditions_of(assumption)]
        context = assuming(context_of(question.theory), conditions)
    except (OutOfReach, RecursionError) as error:
        raise NotProved(f"an assumption is beyond the prover's limits: {error}") from None
    if conditions and contradicts_itself(context, thorough=True):
        raise Contradictory("the assumptions contradict each other, so they prove nothing")
    return establish(context, question.claim)


def proves(question: Question) -> bool:
    try:
        prove_question(question)
    except NotProved:
        return False
    return True
