"""Searches for proofs and hands them to the kernel. Not trusted: only the kernel's theorems leave it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.context import Context, Goal, Refused
from verify.kernel.definedness import Need
from verify.kernel.facts import Claim, EntryName, claim_of
from verify.kernel.poly import ONE, OutOfReach
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Cut
from verify.kernel.solver import OutOfTime, Solver
from verify.kernel.theorems import Derivation, Kernel, Statement, Theorem
from verify.kernel.translate import term_of
from verify.logic import terms
from verify.logic.printing import tex
from verify.logic.terms import Lambda, Ref, Symbol, Term
from verify.logic.theory import Axiom, Plan, Question, Theory
from verify.search import induction
from verify.search.backtracking import EFFORT, Exhausted, Search, Tools
from verify.search.stages import Hints, Stages
from verify.search.strategy import Sizes
from verify.search.suggestions import Suggestions

__all__ = ["Contradictory", "Hints", "Model", "NotProved", "Prover", "Undefined"]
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


class Model(NamedTuple):
    """A theory as the kernel has it."""

    #: Its axioms, and what follows from them about its best plans and the signs of its sequences.
    theorems: tuple[Theorem, ...] = ()
    sizes: Sizes = Sizes()
    #: The axioms that the normal form cannot hold, each with the reason. They are left out.
    unusable: tuple[tuple[Axiom, str], ...] = ()
    #: The sequences whose sign is among the theorems.
    signed: frozenset[Symbol] = frozenset()
    #: The axioms that the theorems rest on.
    axioms: tuple[Theorem, ...] = ()


def _elements(theory: Theory) -> list[Ref]:
    """The fixed elements that the axioms name, and the first of each family of them."""
    found: dict[Symbol, Ref] = {}
    for axiom in theory.axioms:
        free = terms.free_symbols(axiom.condition)
        for part in terms.walk(axiom.condition):
            if isinstance(part, Ref) and part.symbol in free:
                found[part.symbol] = Ref(part.symbol, (terms.number(1),) * len(part.args))
    fixed = (ref for symbol, ref in found.items() if symbol.sort == "element" and symbol.chance == "fixed")
    return sorted(fixed, key=lambda ref: ref.symbol.name)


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


class Prover:
    """A kernel and a search. What it finds for a statement depends on its arguments alone."""

    def __init__(self, solver: Solver | None = None) -> None:
        self.kernel = Kernel(solver)
        self.suggestions = Suggestions(self.kernel.book)
        self._axioms: dict[Claim, Theorem] = {}
        self._signs: dict[object, Theorem | None] = {}
        self._models: dict[int, tuple[Theory, int, Model]] = {}

    def axiom(self, condition: Term, text: str) -> Theorem:
        """Axioms of one normal form are one theorem, so that theories can share what follows from them."""
        claim = self.kernel.book.translator.condition(condition)
        if claim not in self._axioms:
            self._axioms[claim] = self.kernel.axiom(EntryName("axiom", text, claim=claim), condition)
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
        plans = list(filter(None, (self._best_plan(model, plan, theory) for plan in theory.plans)))
        recurrences = induction.recurrences(fact for theorem in theorems for fact in theorem.facts)
        signs = {each.term.symbol: sign for each in recurrences if (sign := self._sign(model, each))}
        signed = frozenset(filter(None, signs))
        axioms = (*theorems, *(used for plan in plans for used in plan.uses if used.origin == "axiom"))
        everything = (*theorems, *plans, *signs.values())
        return model._replace(theorems=everything, signed=signed, axioms=tuple(dict.fromkeys(axioms)))

    def _sign(self, model: Model, recurrence: induction.Recurrence) -> Theorem | None:
        """Only the axioms about the recurrence's own symbols are used, so other theories share the answer."""
        own = [axiom for axiom in model.theorems if recurrence.term.symbol in axiom.fixed]
        symbols = frozenset[Symbol]().union(*(axiom.fixed for axiom in own))
        near = tuple(
            a
            for a in model.theorems
            if any(s.sort != "size" for s in a.fixed & symbols) or a.fixed <= symbols
        )
        if (key := (recurrence, near, model.sizes)) not in self._signs:
            self._signs[key] = None
            with suppress(NotProved), _within_limits():
                self._signs[key] = self._proved_sign(Model(near, model.sizes), recurrence)
        return self._signs[key]

    def _proved_sign(self, model: Model, recurrence: induction.Recurrence) -> Theorem | None:
        search, context = self._start(model, (), (), EFFORT // 4)
        if (found := induction.sign_of(search, context, recurrence)) is None:
            return None
        conclusion, guards = term_of(found.claim.condition), (recurrence.in_range, recurrence.guard)
        statement = Statement(
            conclusion, tuple(map(term_of, guards)), (recurrence.variable, *recurrence.others)
        )
        search, context = self._start(model, statement.assumptions, ())
        if (rest := search.prove(Goal(context.assuming(found.lemma), self._claim(statement)))) is None:
            return None
        name = EntryName("axiom", f"{tex(conclusion)}, by induction", claim=found.lemma)
        derivation = Derivation(statement, Proof(Cut(found.lemma), (found.proof, rest)))
        return self.kernel.prove(name, derivation, model.theorems)

    def _best_plan(self, model: Model, plan: Plan, theory: Theory) -> Theorem | None:
        """The best plan meets its constraints if any plan does. Those that repeat one element are tried."""
        for element in _elements(theory):
            repeated = Lambda((terms.fresh("t"),), element)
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
                    name = EntryName("axiom", BEST_PLAN, claim=self._claim(statement))
                    derivation = Derivation(statement, Proof(Cut(claim), (proof, rest)))
                    return self.kernel.prove(name, derivation, (*model.theorems, axiom))
        return None

    def _claim(self, statement: Statement) -> Claim:
        return claim_of(statement.conclusion, self.kernel.book.translator)

    def _tools(self, model: Model) -> Tools:
        return Tools(self.kernel.solver, self.suggestions, model.sizes, model.signed)

    def _start(
        self, model: Model, assumptions: Iterable[Term], theorems: Iterable[Theorem], effort: int = EFFORT
    ) -> tuple[Search, Context]:
        context = self.kernel.context(assumptions, (*model.theorems, *theorems))
        return Search(self._tools(model), context.scope, effort), context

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
            search, context = self._start(model, assumptions, (), EFFORT // 3)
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
            self._definedness(self._stages(model, Statement(term), (), Hints()))

    def _stages(
        self, model: Model, statement: Statement, theorems: Sequence[Theorem], hints: Hints
    ) -> Stages:
        context = self.kernel.context(statement.assumptions, (*model.theorems, *theorems))
        return Stages(self._tools(model), context, statement, theorems, hints)

    def _definedness(self, stages: Stages) -> tuple[Proof, ...]:
        proofs = []
        for condition, need in self.kernel.needs(stages.statement.conclusion).items():
            if (proof := stages.side_condition(condition)) is None:
                raise Undefined(need)
            proofs.append(proof)
        return tuple(proofs)

    def find(
        self, model: Model, statement: Statement, theorems: Iterable[Theorem] = (), hints: Hints | None = None
    ) -> Derivation:
        """Proofs that the conclusion is defined and true, for the kernel to check; else `NotProved`."""
        with _within_limits():
            stages = self._stages(model, statement, tuple(theorems), hints or Hints())
            definedness = self._definedness(stages)
            if (proof := stages.conclusion()) is None and stages.exhausted:
                raise Exhausted
        if proof is None:
            raise NotProved("it does not follow by the rules from what is in scope")
        return Derivation(statement, proof, definedness)

    def certify(
        self, source: EntryName, derivation: Derivation, model: Model, theorems: Iterable[Theorem] = ()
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
        return self.certify(EntryName("step", name), self.find(model, statement), model)

    def proves(self, question: Question) -> bool:
        try:
            self.prove(question)
        except NotProved:
            return False
        return True
