"""Checks a paper: proves each step from what is in scope for it, and draws the claims' verdicts."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from verify.check.knowledge import Known, as_sketched, carried, joined
from verify.check.summary import explain_statements, summarise
from verify.check.verdicts import (
    Certificates,
    explanation,
    record_failure,
    record_proof,
    refute_without_runs,
    texts_of,
)
from verify.errors import Place
from verify.kernel.facts import Source
from verify.kernel.poly import Atom, OutOfReach
from verify.kernel.theorems import Statement, Theorem
from verify.logic.terms import Lambda, Symbol, Term
from verify.logic.theory import Question, Theory
from verify.results import CheckResult, Counterexample, Step
from verify.search.api import Contradictory, Hints, Model, NotProved, Prover
from verify.search.backtracking import EFFORT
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
    theorems: list[Theorem] | None = None,
) -> CheckResult:
    """The paper with a verdict for each step and claim. Each proved step's theorem is added to `theorems`."""
    prover = Prover()
    prover.kernel.solver.start()
    collecting = gc.isenabled()
    gc.disable()  # Terms are many and stay alive, so looking for garbage among them only wastes time.
    try:
        result, script = read_paper(paper, spec, allow_outside)
        checker = _Checker(prover, result, script, machine, Certificates(certificates))
        checker.run()
    finally:
        prover.kernel.solver.stop()
        if collecting:
            gc.enable()
    if theorems is not None:
        theorems += checker.proved
    return result


class _Checker:
    def __init__(
        self,
        prover: Prover,
        result: CheckResult,
        script: Script,
        machine: Machine | None,
        certificates: Certificates,
    ) -> None:
        self.prover, self.kernel = prover, prover.kernel
        self.result, self.script, self.certificates = result, script, certificates
        self.machine = machine if result.theory.roles else None
        self.searches = 0
        self.names = {claim.label: claim.name for claim in result.claims}
        self.known: dict[Line, Known] = {}
        self.statements: dict[str, list[Theorem]] = {}
        self.invariants: list[Theorem] = []
        self.proved: list[Theorem] = []
        self.models: dict[int, tuple[Theory, Model]] = {}
        #: By the axioms, the assumptions (None for the axioms alone) and whether the search was thorough.
        self.contradictory: dict[tuple[tuple[Theorem, ...], tuple[Atom, ...] | None, bool], bool] = {}

    def run(self) -> None:
        model = self._model(self.result.theory)
        if self.machine is not None and self.script.algorithm is not None:
            self._check_contract(self.machine, model, self.script.algorithm)
        for line in self.script.invariants:
            self.invariants += self._check(line, []).theorems
        for argument in _cited_first(self.script.arguments):
            self._check_argument(argument)
        self._check_text(model)
        self._check_comparisons()
        summarise(self.result)
        explain_statements(self.result, self.script)

    def _check_text(self, model: Model) -> None:
        shared, sketched = self.script.shared_symbols, dict[object, list[Known]]()
        for argument in self.script.arguments if shared else ():
            for line in (*argument.proof, *argument.statement):
                if line in self.known:
                    sketched.setdefault(line.subject, []).append(self.known[line])
        stated = [theorem for theorems in self.statements.values() for theorem in theorems] if shared else []
        for position, line in enumerate(self.script.text):
            nearby = self.script.text[max(position - NEARBY, 0) : position] if shared else ()
            others = dict.fromkeys((*nearby, *line.earlier))
            before = [theorem for other in others for theorem in self.known[other].theorems]
            self._check(
                line, [*before, *as_sketched(self.kernel, model, sketched.get(line.subject, ()))], stated
            )

    def _model(self, theory: Theory) -> Model:
        if id(theory) not in self.models:
            model = self.prover.model(theory)
            self.models[id(theory)] = theory, model
            if theory is self.result.theory:
                self._check_model(theory, model)
        return self.models[id(theory)][1]

    def _check_model(self, theory: Theory, model: Model) -> None:
        paper = Place(str(self.result.document.path))
        problems = [
            (axiom.place or paper, f"the model cannot be used: {why}") for axiom, why in model.unusable
        ]
        for axiom in () if problems else theory.axioms:
            try:
                self.prover.require_defined(model, axiom.condition)
            except NotProved as failure:
                problems.append((axiom.place or paper, f"in {axiom.text}, {explanation(failure)}"))
        self.result.problems += problems
        self.result.model_is_broken |= bool(problems)

    def _check_contract(self, machine: Machine, model: Model, place: Place) -> None:
        says = "the pseudocode is the implemented algorithm"
        step = Step(len(self.result.steps), None, "pseudocode", place, place.line, says)
        self.result.steps.append(step)
        parts = []
        for description, condition in machine.contract(self.result.theory):
            try:
                derivation = self.prover.find(model, Statement(condition))
                parts.append(
                    self.prover.certify(Source("step", description, (step.index,)), derivation, model)
                )
            except NotProved:
                step.reason = f"the pseudocode does not say, as the implementation does, that {description}"
                return
        facts, rules = list[str](), list[str]()
        for theorem in parts:
            self._proved(step, theorem, {})
            facts, rules = [*facts, *step.facts], [*rules, *step.rules]
        step.facts, step.rules = tuple(dict.fromkeys(facts)), tuple(dict.fromkeys(rules))

    def _refute(self, question: Question) -> Counterexample | None:
        self.searches += 1
        return self.machine.refute(question) if self.machine else refute_without_runs(question)

    def _check_argument(self, argument: Argument) -> None:
        theorems = [theorem for label in argument.cites for theorem in self.statements.get(label, ())]
        labels = self.statements if self.script.shared_symbols else argument.earlier
        uncited = [
            t for label in labels if label not in argument.cites for t in self.statements.get(label, ())
        ]
        for line in argument.proof:
            theorems += self._check(line, theorems, uncited, argument.instances).theorems
        stated: list[Theorem] = []
        for line in argument.statement:
            stated += self._check(line, theorems, uncited, argument.instances).theorems
        if argument.claim is not None:
            self.statements[argument.claim.label] = stated

    def _check(
        self,
        line: Line,
        theorems: Sequence[Theorem],
        further: Sequence[Theorem] = (),
        instances: Sequence[Mapping[Symbol, Lambda]] = (),
    ) -> Known:
        step, question = line.step, line.step.question
        self.known[line] = Known(line)
        if question is None:
            return self.known[line]
        name = (
            self.names[step.claim] if step.claim and step.kind == "statement" else f"line {step.place.line}"
        )
        source, model = Source("step", name, (step.index,)), self._model(question.theory)
        assumptions = self.prover.usable(premise.term for premise in line.premises if premise.term)
        statement = Statement(question.claim, assumptions, question.variables)
        effort = EFFORT // 5 if self.result.model_is_broken else EFFORT
        hints = Hints(line.via, line.induction, instances, effort)

        def prove(more: Iterable[Theorem]) -> Theorem:
            self._require_consistent(model, assumptions, thorough=step.kind == "statement")
            usable = list(filter(None, (carried(self.kernel, t, model) for t in (*self.invariants, *more))))
            derivation = self.prover.find(model, statement, usable, hints)
            # A lemma is used as it is stated, with all its hypotheses.
            derivation = derivation._replace(as_stated=step.kind == "statement")
            return self.prover.certify(source, derivation, model, usable)

        own = self._attempt(line, question, prove, theorems, further)
        if own is not None:
            self._proved(step, own, texts_of(self.prover, line.premises))
        else:
            with suppress(OutOfReach, RecursionError):
                admitted = self.kernel.admit(source, statement, model.axioms)
                own = admitted if admitted.facts else None
        links = [*(self.known[link] for link in line.earlier), Known(line, own)]
        self.known[line] = Known(line, own, joined(self.kernel, model, links))
        return self.known[line]

    def _require_consistent(self, model: Model, assumptions: tuple[Term, ...], thorough: bool) -> None:
        if (key := (model.theorems, None, False)) not in self.contradictory:
            self.contradictory[key] = self.prover.contradicts(model, (), axioms_too=True)
        if self.contradictory[key]:
            raise Contradictory("the model's assumptions contradict each other, so they prove nothing")
        if (
            scoped := (model.theorems, self.kernel.conditions(assumptions), thorough)
        ) not in self.contradictory:
            self.contradictory[scoped] = self.prover.contradicts(model, assumptions, thorough=thorough)
        if self.contradictory[scoped]:
            raise Contradictory("the assumptions in scope contradict each other, so they prove nothing")

    def _attempt(
        self,
        line: Line,
        question: Question,
        prove: Callable[[Iterable[Theorem]], Theorem],
        theorems: Sequence[Theorem],
        further: Sequence[Theorem],
    ) -> Theorem | None:
        try:
            return prove(theorems)
        except NotProved as failure:
            doubts = line.doubts
            if self.searches >= MAX_SEARCHES and question.context_known:
                line.step.question = replace(question, context_known=False)
                doubts = ("many steps have failed already",)
            record_failure(line.step, failure, self._refute, doubts)
        if line.step.verdict == "unproved" and not self.result.model_is_broken and further:
            with suppress(NotProved):
                return prove((*further, *theorems))
        return None

    def _proved(self, step: Step, theorem: Theorem, assumed: dict[Atom, str]) -> None:
        record_proof(step, theorem, assumed)
        admitted = (self.result.steps[index] for other in theorem.admitted for index in other.source.steps)
        shaky = {i for s in admitted for i in (s.rests_on_unproved if s.verdict == "proved" else (s.index,))}
        step.rests_on_unproved = tuple(sorted(shaky))
        self.proved.append(theorem)
        self.certificates.write(step, theorem)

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
