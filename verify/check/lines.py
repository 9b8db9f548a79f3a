"""Checks one line at a time, and keeps what each adds for the lines after it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from verify.check.certificates import Certificates
from verify.check.diagnosis import Diagnosis
from verify.check.knowledge import Known, carried, chain_statement, joined
from verify.check.proving import Problem, Proving
from verify.check.verdicts import Origin, record_proof, texts_of
from verify.kernel.facts import EntryName
from verify.kernel.poly import OutOfReach
from verify.kernel.theorems import Statement, Theorem
from verify.logic.terms import Lambda, Symbol
from verify.results import Step
from verify.search.api import Hints, NotProved
from verify.search.backtracking import EFFORT
from verify.structure.script import Line


class LineChecker:
    """`steps` are all the paper's, by index. Without a `diagnosis`, nothing is said of why a line fails."""

    def __init__(
        self, proving: Proving, steps: Sequence[Step], diagnosis: Diagnosis | None, certificates: Certificates
    ) -> None:
        self.proving, self.steps, self.diagnosis, self.certificates = proving, steps, diagnosis, certificates
        self.known: dict[Line, Known] = {}
        self.origins: dict[EntryName, Origin] = {}
        self.proved: list[Theorem] = []
        self.cited: set[EntryName] = set()
        self.effort = EFFORT

    def check(
        self,
        line: Line,
        name: str,
        theorems: Sequence[Theorem] = (),
        further: Sequence[Theorem] = (),
        instances: Sequence[Mapping[Symbol, Lambda]] = (),
    ) -> Known:
        """`name` is the line's theorem's, and outlasts edits elsewhere. `further` are tried last."""
        self.known[line] = Known(line)
        if line.step.question is None:
            return self.known[line]
        source = self._source(name, [line])
        problem = self._problem(line, theorems)._replace(
            hints=Hints(line.via, line.induction, instances, self.effort)
        )
        as_stated = line.step.kind == "statement"  # A lemma is used with all its hypotheses.
        own = self._attempt(line, source, problem, further, as_stated) or self._admit(source, problem)
        links = [*(self.known[link] for link in line.earlier), Known(line, own)]
        self.known[line] = Known(line, own, self._chain(name, links, problem))
        return self.known[line]

    def check_alone(self, line: Line, name: str) -> None:
        """A line that uses no other, and that no other uses."""
        if line.step.question is not None:
            self._attempt(line, self._source(name, [line]), self._problem(line, ()), (), as_stated=True)

    def take_as_given(self, line: Line, name: str) -> Known:
        """A line of a claim that is cited. What rests on it does not rest on a failure."""
        own = None
        if line.step.question is not None:
            self.cited.add(source := self._source(name, [line]))
            own = self._admitted(source, self._problem(line, ()))
        self.known[line] = Known(line, own)
        return self.known[line]

    def _source(self, name: str, lines: Sequence[Line]) -> EntryName:
        first, last = lines[0].step, lines[-1].step
        text = f"line {first.place.line}"
        if len(lines) > 1 and first.place.line < last.end_line:
            text = f"lines {first.place.line}-{last.end_line}"
        elif first.kind == "statement":
            text = f"the statement of {first.claim}"
        source = EntryName("step", name)
        self.origins[source] = Origin(text, tuple(line.step.index for line in lines))
        return source

    def _problem(self, line: Line, theorems: Sequence[Theorem]) -> Problem:
        question, prover = line.step.question, self.proving.prover
        assert question is not None
        model = prover.model(question.theory)
        assumptions = prover.usable(premise.term for premise in line.premises if premise.term)
        usable = list(filter(None, (carried(prover.kernel, theorem, model) for theorem in theorems)))
        return Problem(model, Statement(question.claim, assumptions, question.variables), usable)

    def _attempt(
        self, line: Line, source: EntryName, problem: Problem, further: Sequence[Theorem], as_stated: bool
    ) -> Theorem | None:
        step = line.step
        try:
            theorem = self.proving.prove(source, problem, as_stated=as_stated)
        except NotProved as failure:
            if self.diagnosis is not None:
                self.diagnosis.record(step, problem, failure, line.doubts)
            if step.verdict == "refuted" or not further:
                return None
            wider = problem._replace(
                theorems=[*self._problem(line, further).theorems, *problem.theorems],
                hints=problem.hints._replace(effort=self.effort // 3),
            )
            try:
                theorem = self.proving.prove(source, wider, as_stated=as_stated)
            except NotProved:
                return None
            step.suspicion, step.proved_if, step.near_miss = None, (), ""
        self._record(line, theorem)
        return theorem

    def _record(self, line: Line, theorem: Theorem) -> None:
        step = line.step
        record_proof(step, theorem, texts_of(self.proving.prover, line.premises), self.origins)
        failed = (other.source for other in theorem.admitted if other.source not in self.cited)
        admitted = (self.steps[index] for source in failed for index in self.origins[source].steps)
        causes = {i for s in admitted for i in (s.rests_on_unproved if s.verdict == "proved" else (s.index,))}
        step.rests_on_unproved = tuple(sorted(causes))
        self.proved.append(theorem)
        self.certificates.write(step, theorem)

    def _admit(self, source: EntryName, problem: Problem) -> Theorem | None:
        """Later lines are judged as if a failed one held, unless it contradicts what is in scope."""
        return None if self.proving.is_contradicted(problem) else self._admitted(source, problem)

    def _admitted(self, source: EntryName, problem: Problem) -> Theorem | None:
        with suppress(OutOfReach, RecursionError):
            theorem = self.proving.kernel.admit(source, problem.statement, problem.model.axioms)
            return theorem if theorem.facts else None
        return None

    def _chain(self, name: str, links: Sequence[Known], problem: Problem) -> Theorem | None:
        """The relation between the start of a chain and this line's right side."""
        if (statement := chain_statement(links, problem.statement)) is None:
            return None
        source = self._source(f"{name}, from the start of its chain", [link.line for link in links])
        theorem = joined(self.proving.kernel, source, statement, links)
        if theorem is None and any(link.line.step.verdict != "proved" for link in links):
            return self._admit(source, problem._replace(statement=statement))
        return theorem
