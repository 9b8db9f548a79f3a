"""Searches for proofs and hands them to the kernel. Not trusted: only the kernel's theorems leave it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.binders import Function
from verify.kernel.context import Context, Goal, Refused, Scope
from verify.kernel.definedness import Need
from verify.kernel.facts import Claim, Fact, Source, claim_of
from verify.kernel.poly import ONE, OutOfReach
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Cut
from verify.kernel.rules.logic import Induction as InductionRule
from verify.kernel.solver import OutOfTime, Solver
from verify.kernel.theorems import Derivation, Kernel, Statement, Theorem
from verify.logic import terms
from verify.logic.terms import Lambda, Ref, Symbol, Term
from verify.logic.theory import Axiom, Plan, Question, Theory
from verify.search.backtracking import ATTEMPTS, EFFORT, Exhausted, Search, Tools
from verify.search.strategy import Sizes
from verify.search.suggestions import Suggestions

IID = "the draws are independent and identically distributed"
BEST_PLAN = "the best plan meets its constraints"


class NotProved(Exception):
    """The message says what was tried, or what is missing."""


class Contradictory(NotProved):
    """The assumptions cannot hold together."""


class Undefined(NotProved):
    """A denominator, root, logarithm or maximum could not be shown to be defined."""

    def __init__(self, need: Need) -> None:
        super().__init__(need.wording)
        self.need = need


@dataclass(frozen=True)
class Induction:
    variable: Symbol
    low: Term
    high: Term


class Hints(NamedTuple):
    """What a spec or a proof's words suggest. A wrong hint only makes the search fail."""

    #: Stepping stones: each is used once it is proved.
    via: Sequence[Term] = ()
    induction: Induction | None = None
    #: Values to try for the variables of the theorems in scope.
    instances: Sequence[Mapping[Symbol, Lambda]] = ()
    effort: int = EFFORT


class Model(NamedTuple):
    """A theory as the kernel has it."""

    #: Its axioms, and what follows from them about its best plans.
    theorems: tuple[Theorem, ...] = ()
    sizes: Sizes = Sizes()
    #: The axioms that the normal form cannot hold, each with the reason. They are left out.
    unusable: tuple[tuple[Axiom, str], ...] = ()

    @property
    def axioms(self) -> tuple[Theorem, ...]:
        return tuple(dict.fromkeys(axiom for theorem in self.theorems for axiom in theorem.axioms))


@contextmanager
def _within_limits() -> Iterator[None]:
    try:
        yield
    except Exhausted:
        raise NotProved("the search for a proof reached its limit") from None
    except OutOfTime:
        raise NotProved("the solver timed out") from None
    except Refused as error:
        raise NotProved(f"the kernel refused the proof that was found: {error}") from None
    except (OutOfReach, RecursionError) as error:
        raise NotProved(f"it is beyond the prover's limits: {error}") from None


class _HintedScope(Scope):
    """A scope whose facts are each followed by those of the suggested instances that fit it."""

    def __init__(self, plain: Scope, instances: Sequence[Mapping[Symbol, Lambda]]) -> None:
        super().__init__(plain.book, plain.entries)
        self.plain, self.values = plain, []
        for instance in instances:
            with suppress(OutOfReach):
                part = plain.book.translator.part
                self.values.append({s: Function(v.parameters, part(v.body)) for s, v in instance.items()})

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        found: list[Fact | None] = []
        for fact in self.plain.facts:
            fitting = ({s: v for s, v in values.items() if s in fact.variables} for values in self.values)
            found += (fact, *(map(fact.specialised, fitting) if fact.source.kind == "step" else ()))
        return tuple(dict.fromkeys(filter(None, found)))


class Prover:
    """A kernel and a search. What it finds for a statement depends on its arguments alone."""

    def __init__(self, solver: Solver | None = None) -> None:
        self.kernel = Kernel(solver)
        self.suggestions = Suggestions(self.kernel.book)
        self._axioms: dict[Claim, Theorem] = {}
        self._models: dict[int, tuple[Theory, int, Model]] = {}

    def axiom(self, condition: Term, text: str) -> Theorem:
        """Axioms of one normal form are one theorem, so that theories can share what follows from them."""
        claim = self.kernel.book.translator.condition(condition)
        if claim not in self._axioms:
            self._axioms[claim] = self.kernel.axiom(Source("axiom", text, claim=claim), condition)
        return self._axioms[claim]

    def model(self, theory: Theory) -> Model:
        if id(theory) not in self._models or self._models[id(theory)][1] != len(theory.axioms):
            self._models[id(theory)] = theory, len(theory.axioms), self._model(theory)
        return self._models[id(theory)][2]

    def _model(self, theory: Theory) -> Model:
        theorems, unusable = [], []
        for axiom in theory.axioms:
            try:
                theorem = self.axiom(axiom.condition, axiom.text)
                theorems += [theorem] if theorem.facts else []
            except (OutOfReach, RecursionError) as error:
                unusable.append((axiom, str(error)))
        if theory.draws is not None:
            theorems.append(self.axiom(terms.apply("iid", Ref(theory.draws)), IID))
        dimensions = [*([Ref(theory.dimension)] if theory.dimension else []), *theory.dimensions.values()]
        draws = normal.app(theory.draws) if theory.draws else None
        sizes = Sizes(tuple(dict.fromkeys(map(self.kernel.book.translator.poly, dimensions))), draws)
        model = Model(tuple(theorems), sizes, tuple(unusable))
        plans = filter(None, (self._best_plan(model, plan, theory) for plan in theory.plans))
        return model._replace(theorems=(*theorems, *plans))

    def _best_plan(self, model: Model, plan: Plan, theory: Theory) -> Theorem | None:
        """The best plan meets its constraints if any plan does. Those that repeat one element are tried."""
        used = (symbol for axiom in theory.axioms for symbol in terms.free_symbols(axiom.condition))
        for element in dict.fromkeys(sorted(used, key=lambda symbol: symbol.name)):
            if element.sort != "element" or element.chance != "fixed":
                continue
            repeated = Lambda((terms.fresh("t"),), Ref(element))
            feasible = terms.substitute(plan.constraint, {plan.symbol: repeated})
            with suppress(NotProved), _within_limits():
                search, context = self._start(model, (), ())
                claim = claim_of(feasible, self.kernel.book.translator)
                if (proof := search.prove(Goal(context, claim))) is None:
                    continue
                axiom = self.axiom(terms.implies(feasible, plan.constraint), f"{BEST_PLAN} if any plan does")
                statement = Statement(plan.constraint)
                search, context = self._start(model, (), (axiom,))
                rest = search.prove(Goal(context.assuming(claim), self._claim(statement)))
                if rest is not None:
                    name = Source("axiom", BEST_PLAN, claim=self._claim(statement))
                    derivation = Derivation(statement, Proof(Cut(claim), (proof, rest)))
                    return self.kernel.prove(name, derivation, (*model.theorems, axiom))
        return None

    def _claim(self, statement: Statement) -> Claim:
        return claim_of(statement.conclusion, self.kernel.book.translator)

    def _start(
        self,
        model: Model,
        assumptions: Iterable[Term],
        theorems: Iterable[Theorem],
        hints: Hints | None = None,
    ) -> tuple[Search, Context]:
        context, hints = self.kernel.context(assumptions, (*model.theorems, *theorems)), hints or Hints()
        if hints.instances:
            context = Context(_HintedScope(context.scope, hints.instances), context.assumed)
        tools = Tools(self.kernel.solver, self.suggestions, model.sizes)
        return Search(tools, context.scope, hints.effort), context

    def usable(self, assumptions: Iterable[Term]) -> tuple[Term, ...]:
        """The assumptions that the normal form can hold. Doing without the others is safe."""
        kept = []
        for assumption in assumptions:
            with suppress(OutOfReach, RecursionError):
                self.kernel.conditions([assumption])
                kept.append(assumption)
        return tuple(kept)

    def contradicts(
        self, model: Model, assumptions: Iterable[Term], *, thorough: bool = False, axioms_too: bool = False
    ) -> bool:
        """Can the assumptions be shown not to hold together? Those about every index are tried at 1."""
        with suppress(NotProved), _within_limits():
            search, context = self._start(model, assumptions, (), Hints(effort=EFFORT // 4))
            plain = (fact for fact in context.closed if axioms_too and not fact.functionals)
            for fact in (*context.local, *plain):
                if first := fact.instance(tuple((v, ONE) for v in fact.variables if v.sort == "int")):
                    context = context.assuming(first.condition)
            wide = any(fact.functionals for fact in context.local)
            if context.local and search.by_arithmetic(context, normal.FALSE, wide):
                return True
            for fact in context.local if thorough else ():
                others = context.keeping(fact.condition.__ne__)
                opposite = normal.negation(fact.condition)
                if fact.functionals and not fact.variables and search.solve(others, opposite, 2):
                    return True
        return False

    def require_defined(self, model: Model, term: Term) -> None:
        """Raises `NotProved` unless the term has a value wherever the axioms hold."""
        with _within_limits():
            self._definedness(*self._start(model, (), ()), term)

    def _definedness(self, search: Search, context: Context, term: Term) -> tuple[Proof, ...]:
        proofs = []
        for condition, need in self.kernel.needs(term).items():
            if (proof := search.prove(Goal(context, condition))) is None:
                raise Undefined(need)
            proofs.append(proof)
        return tuple(proofs)

    def find(
        self, model: Model, statement: Statement, theorems: Iterable[Theorem] = (), hints: Hints | None = None
    ) -> Derivation:
        """Proofs that the conclusion is defined and true, for the kernel to check; else `NotProved`."""
        hints = hints or Hints()
        with _within_limits():
            search, context = self._start(model, statement.assumptions, theorems, hints)
            definedness = self._definedness(search, context, statement.conclusion)
            proof = self._by_hints(search, Goal(context, self._claim(statement)), hints.via, hints.induction)
        if proof is None:
            raise NotProved("it does not follow by the rules from what is in scope")
        return Derivation(statement, proof, definedness)

    def _by_hints(
        self, search: Search, goal: Goal, via: Sequence[Term], induction: Induction | None
    ) -> Proof | None:
        translator = self.kernel.book.translator
        if via:
            stone = claim_of(via[0], translator)
            first = search.prove(goal.with_claim(stone))
            rest = self._by_hints(search, goal.assuming(stone) if first else goal, via[1:], induction)
            return Proof(Cut(stone), (first, rest)) if first and rest else rest
        if induction is None:
            return search.prove(goal)
        low, high = translator.poly(induction.low), translator.poly(induction.high)
        rule = InductionRule(induction.variable, goal.claim, low, high, normal.app(induction.variable))
        return next(filter(None, (search.apply(rule, goal, fuel) for fuel in ATTEMPTS)), None)

    def certify(
        self, source: Source, derivation: Derivation, model: Model, theorems: Iterable[Theorem] = ()
    ) -> Theorem:
        """The kernel's theorem; `NotProved` if it refuses the derivation."""
        with _within_limits():
            return self.kernel.prove(source, derivation, (*model.theorems, *theorems))

    def prove(self, question: Question, name: str = "") -> Theorem:
        """A theorem from the question's own theory and assumptions; else raises `NotProved`."""
        model = self.model(question.theory)
        statement = Statement(question.claim, self.usable(question.assumptions), question.variables)
        if self.contradicts(model, statement.assumptions, thorough=True):
            raise Contradictory("the assumptions contradict each other, so they prove nothing")
        return self.certify(Source("step", name), self.find(model, statement), model)

    def proves(self, question: Question) -> bool:
        try:
            self.prove(question)
        except NotProved:
            return False
        return True
