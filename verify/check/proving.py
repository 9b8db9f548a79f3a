"""Turns statements into theorems: from memory, from the lookahead, or by search, and always by the kernel."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from verify.check.lookahead import Found, Lookahead, Send
from verify.check.memory import Memory
from verify.kernel.facts import EntryName, claim_of
from verify.kernel.poly import OutOfReach
from verify.kernel.theorems import Derivation, Statement, Theorem
from verify.logic.terms import Lambda, Ref, Symbol, Term, apply, substitute
from verify.search.api import Contradictory, Hints, Model, NotProved, Prover, Undefined
from verify.search.backtracking import EFFORT

Result = TypeVar("Result")


class Problem(NamedTuple):
    """A statement with all that its proof may use."""

    model: Model
    statement: Statement
    theorems: Sequence[Theorem] = ()
    hints: Hints = Hints()

    def assuming(self, *conditions: Term) -> Problem:
        assumptions = (*self.statement.assumptions, *conditions)
        return self._replace(statement=self.statement._replace(assumptions=assumptions))

    def briefly(self, conclusion: Term) -> Problem:
        """Another conclusion in the same scope, which is worth only a short search."""
        statement = self.statement._replace(conclusion=conclusion)
        return self._replace(statement=statement, hints=Hints(effort=EFFORT // 10))


class Proving:
    def __init__(self, memory: Memory) -> None:
        self.memory, self.prover = memory, Prover(memory.solver)
        self.kernel = self.prover.kernel
        self.lookahead: Lookahead | None = None
        #: Set in the lookahead's own process.
        self.send: Send | None = None
        self._numbers: dict[Theorem, int] = {}

    def prove(self, source: EntryName, problem: Problem, *, as_stated: bool = False) -> Theorem:
        """Raises `NotProved`. With `as_stated`, the theorem keeps the hypotheses that it does not use."""
        self._require_consistent(problem, thorough=as_stated)

        def certified(found: Found | NotProved) -> Theorem:
            if isinstance(found, NotProved):
                raise found.with_traceback(None)
            derivation = Derivation(problem.statement, *found, as_stated)
            return self.prover.certify(source, derivation, problem.model, problem.theorems)

        found = self.recall("proof", problem, lambda: self._outcome(source, problem))
        try:
            return certified(found)
        except NotProved:
            if isinstance(found, NotProved):
                raise
        return certified(self._search(problem))  # What was remembered or suggested did not fit after all.

    def proves(self, problem: Problem) -> bool:
        with suppress(NotProved):
            return bool(self.prove(EntryName("step", "a side question"), problem))
        return False

    def is_contradicted(self, problem: Problem) -> bool:
        """Is the conclusion false wherever its scope holds? It would then prove anything."""
        conclusion = problem.statement.conclusion
        return self.proves(problem.briefly(apply("not", conclusion))) or self._contradicts(
            problem.assuming(conclusion), thorough=False
        )

    def recall(self, what: Hashable, problem: Problem, compute: Callable[[], Result]) -> Result:
        """Something that depends on the problem alone."""
        try:
            key = (what, self._content(problem), tuple(map(self._number, _scope(problem))))
        except (OutOfReach, RecursionError):
            return compute()
        return self.memory.recall(key, compute)

    def _outcome(self, source: EntryName, problem: Problem) -> Found | NotProved:
        if self.lookahead and (early := self.lookahead.found(self._digest(source, problem))):
            return NotProved(early) if isinstance(early, str) else early
        found = self._search(problem)
        if self.send and not isinstance(found, Undefined):
            self.send(self._digest(source, problem), str(found) if isinstance(found, NotProved) else found)
        return found

    def _search(self, problem: Problem) -> Found | NotProved:
        try:
            derivation = self.prover.find(*problem)
        except NotProved as failure:
            failure.__context__ = None  # Its frames would keep the whole search alive.
            return failure.with_traceback(None)
        return derivation.proof, derivation.definedness

    def _require_consistent(self, problem: Problem, thorough: bool) -> None:
        model = problem.model
        search = partial(self.prover.contradicts, model, (), axioms_too=True)
        if self.memory.recall(("contradictory", *map(self._number, model.theorems)), search):
            raise Contradictory("the model's assumptions contradict each other, so they prove nothing")
        if self._contradicts(problem, thorough):
            raise Contradictory("the assumptions in scope contradict each other, so they prove nothing")

    def _contradicts(self, problem: Problem, thorough: bool) -> bool:
        model, assumptions = problem.model, self.prover.usable(problem.statement.assumptions)
        key = (thorough, self.kernel.conditions(assumptions), *map(self._number, model.theorems))
        return self.memory.recall(
            key, partial(self.prover.contradicts, model, assumptions, thorough=thorough)
        )

    def _number(self, theorem: Theorem) -> int:
        if theorem not in self._numbers:
            self._numbers[theorem] = self.memory.number(_signature(theorem))
        return self._numbers[theorem]

    def _digest(self, source: EntryName, problem: Problem) -> int:
        with suppress(OutOfReach, RecursionError):
            return hash((source, self._content(problem), *map(_signature, _scope(problem))))
        return hash(source)

    def _content(self, problem: Problem) -> Hashable:
        """The statement and the hints in normal form, which is the same on every reading of the paper."""
        translator, (conclusion, assumptions, variables) = self.kernel.book.translator, problem.statement
        via, induction, instances, effort = problem.hints
        return (
            claim_of(conclusion, translator),
            tuple(self.kernel.needs(conclusion)),
            self.kernel.conditions(assumptions),
            variables,
            problem.model.sizes,
            tuple(map(translator.condition, via)),
            induction and (induction.variable, induction.low, induction.high),
            tuple(tuple(map(self._value, values.items())) for values in instances),
            effort,
        )

    def _value(self, assignment: tuple[Symbol, Lambda]) -> Hashable:
        symbol, value = assignment
        names = {p: Lambda((), Ref(Symbol(f"#p{k}", p.sort))) for k, p in enumerate(value.parameters)}
        return symbol, self.kernel.book.translator.part(
            substitute(value.body, names) if names else value.body
        )


def _scope(problem: Problem) -> tuple[Theorem, ...]:
    return (*problem.model.theorems, *problem.theorems)


def _signature(theorem: Theorem) -> Hashable:
    return theorem.source, theorem.claim, theorem.guards, theorem.variables
