"""Writes what the prover or the refuter found into a step."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

from verify.errors import InputError, Place
from verify.kernel import textbook
from verify.kernel.binders import Function
from verify.kernel.poly import Atom, Poly
from verify.kernel.smtlib import certificate
from verify.kernel.theorems import Theorem
from verify.kernel.translate import term_of
from verify.logic.terms import Lambda
from verify.logic.theory import Question
from verify.results import Counterexample, Step, Use
from verify.search.api import Contradictory, NotProved, Prover, Undefined
from verify.search.shares import shares
from verify.structure.script import Premise

Refuter: TypeAlias = Callable[[Question], Counterexample | None]


def refute_without_runs(question: Question) -> Counterexample | None:
    from verify.refute.search import refute

    return refute(question)


def texts_of(prover: Prover, premises: Iterable[Premise]) -> dict[Atom, str]:
    """For each part of the premises, the text that it comes from."""
    return {
        part: premise.text
        for premise in premises
        for part in prover.kernel.conditions(prover.usable([premise.term] if premise.term else []))
    }


def record_proof(step: Step, theorem: Theorem, assumptions: Mapping[Atom, str]) -> None:
    """`assumptions` gives the text that each of the theorem's possible guards comes from."""
    assert theorem.derivation is not None
    proof, sources = theorem.derivation.proof, theorem.cited
    proofs = (*(theorem.derivation.definedness or ()), proof)
    facts = [source.text for source in sources if source.kind in ("axiom", "step")]
    facts += (
        assumptions.get(s.claim, "") for s in sources if s.kind == "assumption" and isinstance(s.claim, Atom)
    )
    rules = [part.rule.title for each in proofs for part in each.parts()]
    schemas = (textbook.lookup(source.text) for source in sources if source.kind == "textbook")
    rules += (schema.text for schema in schemas if schema)
    step.verdict, step.reason = "proved", ""
    step.facts, step.rules = (tuple(filter(None, dict.fromkeys(texts))) for texts in (facts, rules))
    step.needs = tuple(sorted({index for source in sources for index in source.steps}))
    step.uses = tuple(
        Use(
            index,
            term_of(share.weight),
            {symbol: _value(value) for each in share.citation.substitutions for symbol, value in each},
            term_of(share.condition),
        )
        for share in shares(proof)
        for index in share.citation.source.steps
    )


def _value(value: Poly | Function) -> Lambda:
    return (
        Lambda((), term_of(value))
        if isinstance(value, Poly)
        else Lambda(value.parameters, term_of(value.body))
    )


def explanation(failure: NotProved) -> str:
    if not isinstance(failure, Undefined):
        return str(failure)
    from verify.evaluate.display import tex

    return f"it was not shown {failure.need.wording.format(tex(failure.need.subject))}"


def record_failure(step: Step, failure: NotProved, refuter: Refuter, doubts: tuple[str, ...] = ()) -> None:
    assert step.question is not None
    step.verdict, step.reason = "unproved", explanation(failure)
    if isinstance(failure, Contradictory):
        return
    if not step.question.context_known:
        step.reason += f"; no counterexample was sought, since {'; '.join(doubts)}"
    elif (found := refuter(step.question)) is not None:
        step.verdict, step.counterexample, step.reason = "refuted", found, ""
    else:
        step.reason += ", and no counterexample was found"


class Certificates:
    """A folder with one SMT-LIB file for each arithmetic obligation of each proof."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder and Path(folder)
        self.written: set[object] = set()
        if self.folder is not None:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                for stale in self.folder.glob("step[0-9]*-line[0-9]*-[0-9]*.smt2"):
                    stale.unlink()
            except OSError as error:
                raise InputError(
                    f"certificates cannot go here: {error.strerror}", Place(str(folder))
                ) from None

    def write(self, step: Step, theorem: Theorem) -> None:
        if self.folder is None:
            return
        for obligation in theorem.obligations:
            if obligation not in self.written:
                self.written.add(obligation)
                path = self.folder / f"step{step.index:03}-line{step.place.line}-{len(self.written)}.smt2"
                try:
                    path.write_text(certificate(obligation, f"for {step.reading}"), encoding="utf-8")
                except OSError as error:
                    raise InputError(f"cannot be written: {error.strerror}", Place(str(path))) from None
