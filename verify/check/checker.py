"""Checks a paper: proves each step from what is in scope for it, and draws the claims' verdicts."""

from __future__ import annotations

import difflib
import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from verify.check import lookahead
from verify.check.certificates import Certificates
from verify.check.diagnosis import Diagnosis, explanation
from verify.check.knowledge import Known, as_sketched
from verify.check.lines import LineChecker
from verify.check.memory import Memory
from verify.check.proving import Proving
from verify.check.summary import drop_cited_steps, explain_statements, summarise
from verify.errors import InputError, Place
from verify.kernel.theorems import Theorem
from verify.logic.terms import Symbol
from verify.logic.theory import Question, Theory
from verify.outputs import OutputFile
from verify.results import CheckResult, Counterexample, Step
from verify.search.api import NotProved
from verify.structure.reader import read_paper
from verify.structure.script import Argument, Line, Premise, Script

#: How many of the steps before it a step in the running text may use.
NEARBY = 4
#: With fewer steps than this, a second process costs more than it saves.
MIN_STEPS_AHEAD = 40
#: Terms are many and most stay alive, so only a long check has garbage that is worth looking for.
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


class Application(Protocol):
    """What knows a family of papers: it can run their algorithm, and knows what their tables claim."""

    def roles(self, theory: Theory) -> dict[str, Symbol]:
        """The symbols by the part that they play in a run; empty if the paper is about something else."""

    def refute(self, question: Question) -> Counterexample | None:
        """A run on which the claim fails."""

    def further_steps(self, result: CheckResult) -> Sequence[Step]:
        """What the paper claims by its layout or in words, as steps to prove."""


def read(paper: Path | None = None, spec: Path | None = None, *, allow_outside: bool = False) -> CheckResult:
    """The paper's claims and steps, with nothing proved yet. No paper means the bundled one."""
    return read_paper(paper, spec, allow_outside)[0]


def check(
    paper: Path | None = None,
    spec: Path | None = None,
    *,
    application: Application | None = None,
    allow_outside: bool = False,
    cite: Iterable[str] = (),
    certificates: Path | None = None,
    proofs: Path | None = None,
    memory: Memory | None = None,
    fork: bool = False,
) -> CheckResult:
    """The paper with a verdict for each step and claim.

    `memory` carries work over from earlier checks. `fork` allows a second process, which is safe only in a
    program with one thread. Neither changes a verdict.
    """
    with _working(memory) as proving:
        result, script = read_paper(paper, spec, allow_outside)
        _mark_cited(result, cite)
        saved = OutputFile(proofs, inputs=[*result.document.files, result.spec]) if proofs else None
        checker = _Checker(proving, result, script, application, Certificates(certificates))
        checker.run(fork and len(result.steps) >= MIN_STEPS_AHEAD and lookahead.is_possible())
        if saved:
            saved.write(checker.proofs_as_json())
    return result


@contextmanager
def _working(memory: Memory | None) -> Iterator[Proving]:
    proving = Proving(memory or Memory())
    proving.memory.start_check()
    proving.memory.solver.start()
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS, 2, 2)
    try:
        yield proving
    finally:
        if proving.lookahead:
            proving.lookahead.stop()
        if memory is None:
            proving.memory.solver.stop()
        gc.set_threshold(*thresholds)


def _mark_cited(result: CheckResult, labels: Iterable[str]) -> None:
    claims = {claim.label: claim for claim in result.claims}
    for label in labels:
        if label not in claims:
            close = "".join(f"; did you mean `{c}`?" for c in difflib.get_close_matches(label, claims, 1))
            raise InputError(f"the paper has no claim labelled `{label}`{close}", Place("--cite"))
        claims[label].cited = True


class _Checker:
    def __init__(
        self,
        proving: Proving,
        result: CheckResult,
        script: Script,
        application: Application | None,
        certificates: Certificates,
    ) -> None:
        self.proving, self.result, self.script = proving, result, script
        if application is not None:
            result.theory.roles.update(application.roles(result.theory))
        self.application = application if result.theory.roles else None
        diagnosis = Diagnosis(proving, self.application.refute if self.application else None)
        self.lines = LineChecker(proving, result.steps, diagnosis, certificates)
        self.statements: dict[str, list[Theorem]] = {}
        self.invariants: list[Theorem] = []
        self.names = {id(a): _name(a, number) for number, a in enumerate(script.arguments, 1)}

    def run(self, fork: bool) -> None:
        for number, line in enumerate(self.script.invariants, 1):
            self.invariants += self.lines.check(line, f"invariant {number}", self.invariants).theorems
        arguments = _cited_first(self.script.arguments)
        with suppress(OSError):
            if fork:
                self.proving.lookahead = lookahead.Lookahead(lambda send: self._look_ahead(arguments, send))
        self._check_model()
        for argument in arguments:
            self._check_argument(argument)
        self._check_text()
        self._check_further_steps()
        summarise(self.result)
        drop_cited_steps(self.result)
        explain_statements(self.result, self.script)

    def proofs_as_json(self) -> bytes:
        from verify.recheck.writing import proofs_as_json

        admitted = (other for theorem in self.lines.proved for other in theorem.admitted)
        return proofs_as_json(self.lines.proved, {t for t in admitted if t.source in self.lines.cited})

    def _look_ahead(self, arguments: Sequence[Argument], send: lookahead.Send) -> None:
        """In the second process: each proof from the last, with the claims before it taken as they stand."""
        self.proving.send, self.lines.diagnosis, self.lines.certificates = send, None, Certificates(None)
        for argument in arguments:
            self._take_as_given(argument)
        for argument in reversed(arguments):
            if argument.claim is not None:
                del self.statements[argument.claim.label]
            before = dict(self.statements)
            self._check_argument(argument)
            self.statements = before

    def _check_model(self) -> None:
        """The model's own formulas must have values. Its invariants may show that they do."""
        prover, theory = self.proving.prover, self.result.theory
        model, paper = prover.model(theory), Place(str(self.result.document.path))
        problems = [(each.place or paper, f"the model cannot be used: {why}") for each, why in model.unusable]
        model = model._replace(theorems=(*model.theorems, *self.invariants))
        for axiom in () if problems else theory.axioms:
            try:
                prover.require_defined(model, axiom.condition)
            except NotProved as failure:
                problems.append((axiom.place or paper, f"in {axiom.text}, {explanation(failure)}"))
        self.result.problems += problems
        self.result.model_is_broken |= bool(problems)
        if self.result.model_is_broken:
            self.lines.effort //= 5

    def _take_as_given(self, argument: Argument) -> None:
        given = [self.lines.take_as_given(line, name) for line, name in self._statement(argument)]
        if argument.claim is not None:
            self.statements[argument.claim.label] = [theorem for each in given for theorem in each.theorems]

    def _statement(self, argument: Argument) -> list[tuple[Line, str]]:
        name, lines = self.names[id(argument)], argument.statement
        return [(line, f"{name}, part {n}" if len(lines) > 1 else name) for n, line in enumerate(lines, 1)]

    def _check_argument(self, argument: Argument) -> None:
        if argument.claim is not None and argument.claim.cited:
            self._take_as_given(argument)
            return
        theorems = [*self.invariants, *self._stated(argument.cites)]
        others = self.statements if self.script.shared_symbols else argument.earlier
        uncited = self._stated(label for label in others if label not in argument.cites)
        for number, line in enumerate(argument.proof, 1):
            name = f"{self.names[id(argument)]}, step {number}"
            theorems += self.lines.check(line, name, theorems, uncited, argument.instances).theorems
        stated: list[Theorem] = []
        for line, name in self._statement(argument):
            stated += self.lines.check(line, name, theorems, uncited, argument.instances).theorems
        if argument.claim is not None:
            self.statements[argument.claim.label] = stated

    def _stated(self, labels: Iterable[str]) -> list[Theorem]:
        if self.result.model_is_broken:
            return []
        return [theorem for label in labels for theorem in self.statements.get(label, ())]

    def _check_text(self) -> None:
        """A display in the running text may be a sketch of any proof's line that starts as it does."""
        shared, known = self.script.shared_symbols, self.lines.known
        sketched: dict[object, list[Known]] = {}
        for argument in self.script.arguments if shared else ():
            for line in (*argument.proof, *argument.statement):
                if line in known:
                    sketched.setdefault(line.subject, []).append(known[line])
        model = self.proving.prover.model(self.result.theory)
        stated = self._stated(self.statements) if shared else []
        for position, line in enumerate(self.script.text):
            nearby = self.script.text[max(position - NEARBY, 0) : position] if shared else ()
            others = dict.fromkeys((*nearby, *line.earlier))
            before = [theorem for other in others for theorem in known[other].theorems]
            sketches = as_sketched(self.proving.kernel, model, sketched.get(line.subject, ()))
            name = f"running text, step {position + 1}"
            self.lines.check(line, name, [*self.invariants, *before, *sketches], stated)

    def _check_further_steps(self) -> None:
        steps = self.application.further_steps(self.result) if self.application else ()
        for number, step in enumerate(steps, 1):
            step.index = len(self.result.steps)
            self.result.steps.append(step)
            premises = tuple(Premise(term, "") for term in step.question.assumptions) if step.question else ()
            self.lines.check(Line(step, 0, premises), f"{step.kind}, step {number}", self.invariants)


def _name(argument: Argument, number: int) -> str:
    return argument.claim.label if argument.claim else f"proof {number}"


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
