"""Checks a paper: proves each step from what is in scope for it, and draws the claims' verdicts."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from verify.check.knowledge import Known, known, with_instances
from verify.check.summary import explain_statements, summarise
from verify.check.verdicts import Certificates, explanation, record_failure, record_proof, refute_without_runs
from verify.errors import Place
from verify.kernel import solver
from verify.kernel.context import Context, Proof
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom, OutOfReach
from verify.logic.terms import Term
from verify.logic.theory import Question, Theory
from verify.results import CheckResult, Counterexample, Step
from verify.search import api
from verify.search.backtracking import BUDGET
from verify.structure.reader import read_paper
from verify.structure.script import Argument, Line, Premise, Script

#: How many failing steps get a search for a counterexample, which takes seconds when it finds none.
MAX_SEARCHES = 20
#: How many of the steps before it a step in the running text may use.
NEARBY = 4


class Machine(Protocol):
    """An implementation of a paper's algorithm."""

    def contract(self, theory: Theory) -> Sequence[tuple[str, Term]]:
        """What the implementation does, in the theory's symbols, each part with a description."""

    def refute(self, question: Question) -> Counterexample | None:
        """A run on which the claim fails."""


def read(paper: Path | None = None, spec: Path | None = None, *, allow_outside: bool = False) -> CheckResult:
    """The paper's claims and steps, with nothing proved yet. No paper means the bundled one."""
    return read_paper(paper, spec, allow_outside)[0]


def check(
    paper: Path | None = None,
    spec: Path | None = None,
    *,
    machine: Machine | None = None,
    certificates: Path | None = None,
    allow_outside: bool = False,
) -> CheckResult:
    """The paper with a verdict for each step and claim."""
    solver.start()
    collecting = gc.isenabled()
    gc.disable()  # Terms are many and stay alive, so looking for garbage among them only wastes time.
    try:
        result, script = read_paper(paper, spec, allow_outside)
        _Checker(result, script, machine, Certificates(certificates)).run()
    finally:
        if collecting:
            gc.enable()
    return result


class _Checker:
    def __init__(
        self, result: CheckResult, script: Script, machine: Machine | None, certificates: Certificates
    ) -> None:
        self.result, self.script, self.certificates = result, script, certificates
        self.machine = machine if result.theory.roles else None
        self.searches = 0
        self.names = {claim.label: claim.name for claim in result.claims}
        self.known: dict[Line, Known] = {}
        self.statements: dict[str, list[Fact]] = {}
        self.invariants: list[Fact] = []
        self.models: dict[int, Context] = {}
        self.conditions: dict[int, tuple[Atom, ...]] = {}
        self.contradictory: dict[Context, bool] = {}

    def run(self) -> None:
        self._check_model()
        for line in self.script.invariants:
            self.invariants += self._check(line, []).facts
        for argument in _cited_first(self.script.arguments):
            self._check_argument(argument)
        sketched: dict[object, list[Known]] = {}
        for argument in self.script.arguments if self.script.shared_symbols else ():
            for line in (*argument.proof, *argument.statement):
                sketched.setdefault(line.subject, []).append(self.known[line])
        for position, line in enumerate(self.script.text):
            nearby = (
                self.script.text[max(position - NEARBY, 0) : position] if self.script.shared_symbols else ()
            )
            before = [
                fact for other in dict.fromkeys((*nearby, *line.earlier)) for fact in self.known[other].facts
            ]
            self._check(
                line, [*before, *_as_sketched(sketched.get(line.subject, ()))], self._all_statements()
            )
        self._check_comparisons()
        summarise(self.result)
        explain_statements(self.result, self.script)

    def _model(self, theory: Theory) -> Context:
        if id(theory) not in self.models:
            self.models[id(theory)] = api.context_of(theory)
        return self.models[id(theory)]

    def _check_model(self) -> None:
        theory, paper = self.result.theory, Place(str(self.result.document.path))
        problems = []
        try:
            model = self._model(theory)
        except (OutOfReach, RecursionError) as error:
            problems.append((paper, f"the model cannot be used: {error}"))
            model = self.models[id(theory)] = Context()
        for axiom in theory.axioms if model.closed else ():
            try:
                api.require_defined(model, axiom.condition)
            except api.NotProved as failure:
                problems.append((axiom.place or paper, f"in {axiom.text}, {explanation(failure)}"))
        self.result.problems += problems
        self.result.model_is_broken |= bool(problems)
        plain = tuple(fact for fact in model.closed if not fact.functionals)
        self.contradictory[model] = bool(plain) and api.contradicts_itself(Context((), plain))
        if self.machine is not None and self.script.algorithm is not None:
            self._check_contract(self.machine, model, self.script.algorithm)

    def _check_contract(self, machine: Machine, model: Context, place: Place) -> None:
        says = "the pseudocode is the implemented algorithm"
        step = Step(len(self.result.steps), None, "pseudocode", place, place.line, says)
        self.result.steps.append(step)
        proofs = []
        for description, condition in machine.contract(self.result.theory):
            try:
                proofs.append(api.establish(model, condition))
            except api.NotProved:
                step.reason = f"the pseudocode does not say, as the implementation does, that {description}"
                return
        self._proved(step, Proof("", (), tuple(proofs)), {})

    def _refute(self, question: Question) -> Counterexample | None:
        self.searches += 1
        return self.machine.refute(question) if self.machine else refute_without_runs(question)

    def _all_statements(self) -> Iterable[Fact]:
        return (fact for facts in self.statements.values() for fact in facts)

    def _check_argument(self, argument: Argument) -> None:
        cited = [fact for label in argument.cites for fact in self.statements.get(label, ())]
        facts = with_instances(cited, argument.instances)
        for line in argument.proof:
            uncited = (fact for fact in self._all_statements() if fact not in cited)
            facts += with_instances(self._check(line, facts, uncited).facts, argument.instances)
        stated: list[Fact] = []
        for line in argument.statement:
            uncited = (fact for fact in self._all_statements() if fact not in cited)
            stated += self._check(line, facts, uncited).facts
        if argument.claim is not None and self.script.shared_symbols:
            self.statements[argument.claim.label] = stated

    def _conditions(self, premise: Premise) -> tuple[Atom, ...]:
        if premise.term is None:
            return ()
        if id(premise.term) not in self.conditions:
            try:
                self.conditions[id(premise.term)] = api.conditions_of(premise.term)
            except (OutOfReach, RecursionError):
                self.conditions[id(premise.term)] = ()  # Doing without an assumption is safe.
        return self.conditions[id(premise.term)]

    def _check(self, line: Line, facts: Sequence[Fact], further: Iterable[Fact] = ()) -> Known:
        step = line.step
        assumed = {c: premise.text for premise in line.premises for c in self._conditions(premise)}
        guards = list(assumed)
        if step.question is not None and (
            proof := self._attempt(line, step.question, assumed, facts, further)
        ):
            self._proved(step, proof, assumed)
            if step.kind != "statement":  # A lemma is used as it is stated, with all its hypotheses.
                guards = [api.ASSUMED[source] for source in proof.all_sources() if source in api.ASSUMED]
        name = (
            self.names[step.claim] if step.claim and step.kind == "statement" else f"line {step.place.line}"
        )
        self.known[line] = known(line, guards, [self.known[link] for link in line.earlier], name)
        return self.known[line]

    def _attempt(
        self,
        line: Line,
        question: Question,
        assumed: Iterable[Atom],
        facts: Sequence[Fact],
        further: Iterable[Fact],
    ) -> Proof | None:
        model = self._model(question.theory)
        bare = api.assuming(model, assumed)
        if bare not in self.contradictory or (line.step.kind == "statement" and not self.contradictory[bare]):
            self.contradictory[bare] = bool(bare.local) and api.contradicts_itself(
                bare, line.step.kind == "statement"
            )
        budget = BUDGET if self.script.shared_symbols and not self.result.model_is_broken else BUDGET // 5

        def prove(more: Iterable[Fact]) -> Proof:
            if self.contradictory[bare] or self.contradictory.get(model):
                which = (
                    "the model's assumptions" if self.contradictory.get(model) else "the assumptions in scope"
                )
                raise api.Contradictory(f"{which} contradict each other, so they prove nothing")
            context = replace(bare, closed=(*model.closed, *self.invariants, *more))
            return api.establish(context, question.claim, line.via, line.induction, budget)

        try:
            return prove(facts)
        except api.NotProved as failure:
            doubts = line.doubts
            if self.searches >= MAX_SEARCHES and question.context_known:
                line.step.question = replace(question, context_known=False)
                doubts = ("many steps have failed already",)
            record_failure(line.step, failure, self._refute, doubts)
        if line.step.verdict == "unproved" and not self.result.model_is_broken and (others := list(further)):
            try:
                return prove((*others, *facts))
            except api.NotProved:
                pass
        return None

    def _proved(self, step: Step, proof: Proof, assumed: dict[Atom, str]) -> None:
        record_proof(step, proof, assumed)
        used = [self.result.steps[index] for index in step.needs]
        shaky = {
            i
            for other in used
            for i in (other.rests_on_unproved if other.verdict == "proved" else (other.index,))
        }
        step.rests_on_unproved = tuple(sorted(shaky))
        self.certificates.write(step, proof)

    def _check_comparisons(self) -> None:
        """What the paper's table says of its bounds, and how its bounds compare."""
        if not self.result.guarantees or not self.result.theory.roles:
            return
        from verify.tuning.comparisons import comparison_steps

        for step in comparison_steps(self.result):
            step.index = len(self.result.steps)
            self.result.steps.append(step)
            premises = tuple(Premise(term, "") for term in step.question.assumptions) if step.question else ()
            self._check(Line(step, 0, premises), [])


def _cited_first(arguments: Sequence[Argument]) -> list[Argument]:
    """An order in which each claim follows those that it cites. One that closes a cycle is void."""
    by_label = {argument.claim.label: argument for argument in arguments if argument.claim}
    ordered: list[Argument] = []
    seen: set[int] = set()
    stack = [(argument, False) for argument in reversed(arguments)]
    while stack:
        argument, ready = stack.pop()
        if ready:
            ordered.append(argument)
        elif id(argument) not in seen:
            seen.add(id(argument))
            stack.append((argument, True))
            stack += [(by_label[label], False) for label in reversed(argument.cites) if label in by_label]
    return ordered


def _as_sketched(lines: Iterable[Known]) -> list[Fact]:
    """The proofs' lines that a display in the running text may be repeating.

    A line that failed, or rests on one, has all its assumptions. They are dropped here so that the one
    slip is not reported twice; whatever uses such a line is marked as resting on an unproved step.
    """
    facts = []
    for entry in lines:
        for fact in entry.facts:
            failed = entry.line.step.verdict != "proved" or entry.line.step.rests_on_unproved
            general = tuple(guard for guard in fact.guards if not guard.free.isdisjoint(fact.variables))
            facts.append(replace(fact, guards=general) if failed else fact)
    return facts
