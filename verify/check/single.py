"""Checks one relation or chain, given as text."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from verify.check.certificates import Certificates
from verify.check.diagnosis import Diagnosis
from verify.check.formulas import Formulas
from verify.check.lines import LineChecker
from verify.check.memory import Memory
from verify.check.proving import Proving
from verify.elaborate.values import Meaningless
from verify.errors import InputError, Place
from verify.logic.terms import Term
from verify.logic.theory import Theory
from verify.results import Step, Verdict
from verify.structure.lines import ChainReader


def prove(
    tex: str,
    *,
    assume: Sequence[str] = (),
    vectors: Sequence[str] = (),
    integers: Sequence[str] = (),
    functions: Sequence[str] = (),
    certificates: Path | None = None,
) -> list[Step]:
    """One step for each link of the chain. Each is judged on its own, under the assumptions."""
    proving = Proving(Memory())
    proving.memory.solver.start()
    setting, folder = Formulas([tex], assume, vectors, integers, functions), Certificates(certificates)
    steps: list[Step] = []
    checker = LineChecker(proving, steps, Diagnosis(proving), folder)
    for passage in setting.formulas[0]:
        reader = ChainReader(setting.scope, passage, lambda offset: Place("formula", 1, offset + 1))
        for line in reader.lines(None, "text", setting.premises):
            step = line.step
            step.index, step.previous = len(steps), line.earlier[-1].step.index if line.earlier else None
            steps.append(step)
            if step.verdict != "unread" and (problem := setting.problem_in(passage)):
                step.verdict, step.question, step.reason = "unread", None, problem
            checker.check_alone(line, f"link {len(steps)}")
    empty = Step(
        0, None, "text", Place("formula", 1, 1), 1, tex, verdict="unread", reason="the formula is empty"
    )
    return steps or [empty]


def verdict(steps: Sequence[Step]) -> Verdict:
    """The verdict on a whole chain."""
    worst_first: tuple[Verdict, ...] = ("unread", "refuted", "unproved")
    return next(
        (v for v in worst_first if any(step.verdict == v for step in steps)), "proved" if steps else "unread"
    )


def read_terms(
    texs: Sequence[str],
    *,
    assume: Sequence[str] = (),
    vectors: Sequence[str] = (),
    integers: Sequence[str] = (),
) -> tuple[list[Term], tuple[Term, ...], Theory]:
    """Some expressions as terms, their assumptions, and the theory of both."""
    setting = Formulas(texs, assume, vectors, integers, ())
    found = []
    for tex, formula in zip(texs, setting.formulas, strict=True):
        problem = next(filter(None, map(setting.problem_in_sides, formula)), "")
        if problem or len(formula) != 1 or formula[0].tree is None or formula[0].is_relation:
            raise InputError(f"`{tex}` cannot be read: {problem or 'it must be one expression'}")
        try:
            found.append(setting.scope.number(formula[0].tree))
        except Meaningless as error:
            raise InputError(f"`{tex}` cannot be used: {error}") from None
    if doubt := next((premise.doubt for premise in setting.premises if premise.doubt), ""):
        raise InputError(doubt, Place("--assume"))
    return found, tuple(p.term for p in setting.premises if p.term), setting.scope.vocabulary.theory
