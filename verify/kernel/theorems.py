"""Theorems, and the four ways to make one. Trusted.

A theorem says: if its `axioms` hold in every outcome and its `admitted` steps are valid, then in every
outcome, for all values of its `variables`, its `guards` imply its conclusion.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, NoReturn

from verify.kernel import normal
from verify.kernel.context import Book, Context, Goal, Refused, Scope
from verify.kernel.definedness import Need, needs
from verify.kernel.facts import (
    Citation,
    Claim,
    Clause,
    Compare,
    EntryName,
    Fact,
    as_condition,
    claim_of,
    clauses_of_term,
    numbered,
)
from verify.kernel.poly import Atom
from verify.kernel.rules import algebra, logic, probability, sums
from verify.kernel.rules.base import Proof, Rule
from verify.kernel.smtlib import Obligation
from verify.kernel.solver import Solver
from verify.logic.terms import Symbol, Term, apply

RULES: tuple[type[Rule], ...] = (
    *(logic.Evident, logic.Arithmetic, logic.ByFact, logic.Have, logic.Cut, logic.Cases, logic.Contradiction),
    *(logic.Conjunction, logic.Alternative, logic.ForAll, logic.Witness, logic.Obtain),
    *(logic.Generalise, logic.Induction),
    *(algebra.UseFact, algebra.BothWays, algebra.ByWayOf, algebra.Squaring, algebra.UnderIndicator),
    *(algebra.Replace, algebra.Unfold, algebra.Rewrite),
    *(algebra.Settle, algebra.RaiseRoot, algebra.DropAbsolute, algebra.Cancel, algebra.ClearDenominator),
    *(sums.TermByTerm, sums.Telescoping, sums.Shift, sums.Peel),
    *(probability.Surely, probability.InsideExpectation, probability.InsideConditional),
    *(probability.InsideDraw, probability.Independence, probability.Tower),
)
_SEAL = object()


class Statement(NamedTuple):
    """For all values of the variables: if the assumptions hold, so does the conclusion."""

    conclusion: Term
    assumptions: tuple[Term, ...] = ()
    variables: tuple[Symbol, ...] = ()


class Derivation(NamedTuple):
    """What the search returns. It is plain data, and can be pickled."""

    statement: Statement
    proof: Proof
    #: A proof for each of `Kernel.needs`. With None, the conclusion reads 1/0 and the like as 0.
    definedness: tuple[Proof, ...] | None = None
    #: Whether the theorem keeps the assumptions that the proofs do not use.
    as_stated: bool = False


@dataclass(frozen=True, eq=False)
class Theorem:
    """Only a `Kernel` makes one."""

    seal: object = field(repr=False)
    origin: Literal["axiom", "admitted", "proved", "discharged"]
    source: EntryName
    statement: Statement
    claim: Claim
    #: Those parts of the assumptions that it needs, and those variables that may take any value.
    guards: tuple[Atom, ...]
    variables: tuple[Symbol, ...]
    #: The theorems that it was made from, and the axioms and admitted steps that they rest on.
    uses: tuple[Theorem, ...]
    inherited: frozenset[Theorem] = field(repr=False)
    book: Book = field(repr=False)
    derivation: Derivation | None = field(default=None, repr=False)
    #: What z3 was asked, and everything that the proofs cite.
    obligations: tuple[Obligation, ...] = field(default=(), repr=False)
    cited: tuple[EntryName, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.seal is not _SEAL:
            raise Refused("only the kernel makes theorems")
        object.__setattr__(self, "seal", None)  # So that `dataclasses.replace` cannot forge one.

    def __reduce__(self) -> NoReturn:
        raise TypeError("a theorem cannot be copied or pickled: send its derivation, and replay that")

    @cached_property
    def rests_on(self) -> frozenset[Theorem]:
        return self.inherited | {self} if self.origin in ("axiom", "admitted") else self.inherited

    @cached_property
    def axioms(self) -> frozenset[Theorem]:
        return frozenset(other for other in self.rests_on if other.origin == "axiom")

    @cached_property
    def admitted(self) -> frozenset[Theorem]:
        return frozenset(other for other in self.rests_on if other.origin == "admitted")

    @cached_property
    def whole(self) -> Fact:
        return Fact(Citation(self.source, -1), self.claim, self.guards, self.variables)

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        """Its conjuncts, and each again after the tower rule if that changes it."""
        around = Clause(normal.TRUE, self.guards, self.variables)
        parts = clauses_of_term(self.statement.conclusion, around, self.book.translator)
        clauses = [clause.with_stable_names(self.variables) for clause in parts]
        for clause in tuple(clauses):
            claim = clause.claim
            if isinstance(claim, Compare) and (plainer := probability.towered(claim.gap)) != claim.gap:
                clauses.append(clause._replace(claim=claim._replace(gap=plainer)))
        return numbered(self.source, clauses)

    @cached_property
    def fixed(self) -> frozenset[Symbol]:
        facts = (self.whole, *self.facts)
        return frozenset[Symbol]().union(*(Clause(f.claim, f.guards).free - set(f.variables) for f in facts))


def _taken_as_given(hypothesis: Theorem) -> frozenset[Symbol]:
    """The symbols that have the one value which an axiom or an admitted step means."""
    return hypothesis.fixed.difference(hypothesis.statement.variables)


class Replay:
    """Applies each rule of a proof again, and notes what it uses."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.cited: dict[EntryName, None] = {}
        self.obligations: dict[Obligation, None] = {}
        self._done: set[tuple[Proof, tuple[EntryName, ...], Claim]] = set()

    def check(self, goal: Goal, proof: Proof) -> None:
        if (key := (proof, goal.context.assumed, goal.claim)) in self._done:
            return
        rule = proof.rule
        if type(rule) not in RULES:
            raise Refused(f"{type(rule).__name__} is no rule")
        citations = rule.citations
        facts = [goal.context.fact(citation) for citation in citations]
        self.cited.update(dict.fromkeys(citation.source for citation in citations))
        if isinstance(rule, logic.Arithmetic):
            obligation = rule.obligation(goal, *facts)
            if self.solver.decide(obligation).verdict != "unsat":
                raise Refused("z3 does not confirm a step of real arithmetic")
            self.obligations[obligation] = None
        self.check_all(rule.premises(goal, *facts), proof.premises)
        self._done.add(key)

    def check_all(self, goals: Sequence[Goal], proofs: Sequence[Proof]) -> None:
        if len(goals) != len(proofs):
            raise Refused(f"{len(goals)} premises have {len(proofs)} proofs")
        for goal, proof in zip(goals, proofs, strict=True):
            self.check(goal, proof)


class Kernel:
    """Makes theorems. It holds a solver and normal forms, and nothing that one proof leaves for another."""

    def __init__(self, solver: Solver | None = None) -> None:
        self.solver, self.book = solver or Solver(), Book()

    def conditions(self, assumptions: Iterable[Term]) -> tuple[Atom, ...]:
        """The assumptions' conjuncts. That a formula is defined is not assumed with it."""
        conditions = map(self.book.translator.condition, assumptions)
        return tuple(dict.fromkeys(part for condition in conditions for part in normal.conjuncts(condition)))

    def context(self, assumptions: Iterable[Term], theorems: Iterable[Theorem]) -> Context:
        assumed = tuple(EntryName("assumption", claim=part) for part in self.conditions(assumptions))
        return Context(Scope(self.book, {theorem.source: theorem for theorem in theorems}), assumed)

    def needs(self, term: Term) -> dict[Atom, Need]:
        """What must be shown for the term to have a value."""
        found: dict[Atom, Need] = {}
        for need in needs(term):
            found.setdefault(self.book.translator.condition(need.condition), need)
        return found

    def axiom(self, source: EntryName, condition: Term) -> Theorem:
        """The condition, resting on itself."""
        return self._theorem("axiom", source, Statement(condition), (), ())

    def admit(self, source: EntryName, statement: Statement, axioms: Iterable[Theorem] = ()) -> Theorem:
        """A failed or cited step. It is taken to follow from the axioms, and whatever uses it says so."""
        return self._theorem("admitted", source, statement, self.conditions(statement.assumptions), axioms)

    def prove(self, source: EntryName, derivation: Derivation, theorems: Iterable[Theorem]) -> Theorem:
        """The statement, if its proofs replay from its assumptions and these theorems; else `Refused`."""
        statement, by_name = derivation.statement, {theorem.source: theorem for theorem in theorems}
        proofs = (*(derivation.definedness or ()), derivation.proof)
        named = (
            citation.source for proof in proofs for part in proof.parts() for citation in part.rule.citations
        )
        uses = [by_name[name] for name in dict.fromkeys(named) if name in by_name]
        if any(type(theorem) is not Theorem for theorem in uses):
            raise Refused("it uses something that is no theorem")
        context, replay = self.context(statement.assumptions, uses), Replay(self.solver)
        if derivation.definedness is not None:
            goals = [Goal(context, condition) for condition in self.needs(statement.conclusion)]
            replay.check_all(goals, derivation.definedness)
        replay.check(Goal(context, claim_of(statement.conclusion, self.book.translator)), derivation.proof)
        assumed = zip(context.assumed, context.conditions, strict=True)
        guards = tuple(guard for name, guard in assumed if derivation.as_stated or name in replay.cited)
        return self._theorem("proved", source, statement, guards, uses, derivation, replay)

    def discharge(
        self, source: EntryName, theorem: Theorem, axioms: Sequence[Theorem], variables: Iterable[Symbol] = ()
    ) -> Theorem:
        """The theorem with some of its axioms as assumptions, so that more symbols may take any value."""
        if type(theorem) is not Theorem or not set(axioms) <= theorem.axioms or theorem.origin == "axiom":
            raise Refused("only the axioms that a theorem rests on can be discharged")
        conclusion, assumptions, _ = theorem.statement
        added = tuple(apply("surely", axiom.statement.conclusion) for axiom in axioms)
        if any(set(theorem.variables) & as_condition(axiom.claim).free for axiom in axioms):
            raise Refused("a variable would be captured")
        general = Statement(conclusion, (*assumptions, *added), (*theorem.variables, *variables))
        guards = tuple(dict.fromkeys((*theorem.guards, *self.conditions(added))))
        return self._theorem("discharged", source, general, guards, (theorem, *axioms), without=axioms)

    def _theorem(
        self,
        origin: Literal["axiom", "admitted", "proved", "discharged"],
        source: EntryName,
        statement: Statement,
        guards: tuple[Atom, ...],
        uses: Iterable[Theorem],
        derivation: Derivation | None = None,
        replay: Replay | None = None,
        without: Iterable[Theorem] = (),
    ) -> Theorem:
        if source.kind not in ("axiom", "step"):
            raise Refused("a theorem must be named as an axiom or a step")
        uses = tuple(uses)
        inherited = frozenset[Theorem]().union(*(theorem.rests_on for theorem in uses)).difference(without)
        bound = frozenset[Symbol]().union(*map(_taken_as_given, inherited))
        variables = tuple(v for v in dict.fromkeys(statement.variables) if v not in bound)
        claim = claim_of(statement.conclusion, self.book.translator)
        evidence = (tuple(replay.obligations), tuple(replay.cited)) if replay else ((), ())
        return Theorem(
            _SEAL,
            origin,
            source,
            statement,
            claim,
            guards,
            variables,
            uses,
            inherited,
            self.book,
            derivation,
            *evidence,
        )
