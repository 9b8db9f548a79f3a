"""Writes what a proof shows into its step: the facts and rules behind it, and where its slack goes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from verify.kernel import textbook
from verify.kernel.binders import Function
from verify.kernel.facts import EntryName
from verify.kernel.poly import Atom, Poly
from verify.kernel.theorems import Theorem
from verify.kernel.translate import term_of
from verify.logic.terms import Lambda
from verify.results import Step, Use
from verify.search.api import Prover
from verify.search.shares import shares
from verify.structure.script import Premise


class Origin(NamedTuple):
    """The steps that a theorem stands for, and what a message calls them."""

    text: str
    steps: tuple[int, ...]


def texts_of(prover: Prover, premises: Iterable[Premise]) -> dict[Atom, str]:
    """For each part of the premises, the text that it comes from."""
    return {
        part: premise.text
        for premise in premises
        for part in prover.kernel.conditions(prover.usable([premise.term] if premise.term else []))
    }


def record_proof(
    step: Step, theorem: Theorem, assumptions: Mapping[Atom, str], origins: Mapping[EntryName, Origin]
) -> None:
    """`assumptions` gives the text that each of the theorem's possible guards comes from."""
    assert theorem.derivation is not None
    proof, sources = theorem.derivation.proof, theorem.cited

    def origin(source: EntryName) -> Origin:
        return origins.get(source, Origin(source.text, ()))

    facts = [origin(source).text for source in sources if source.kind in ("axiom", "step")]
    facts += (
        assumptions.get(s.claim, "") for s in sources if s.kind == "assumption" and isinstance(s.claim, Atom)
    )
    proofs = (*(theorem.derivation.definedness or ()), proof)
    rules = [part.rule.title for each in proofs for part in each.parts()]
    schemas = (textbook.lookup(source.text) for source in sources if source.kind == "textbook")
    rules += (schema.text for schema in schemas if schema)
    step.verdict, step.reason = "proved", ""
    step.facts, step.rules = (tuple(filter(None, dict.fromkeys(texts))) for texts in (facts, rules))
    step.needs = tuple(sorted({index for source in sources for index in origin(source).steps}))
    step.uses = tuple(
        Use(
            index,
            term_of(share.weight),
            {symbol: _value(value) for each in share.citation.substitutions for symbol, value in each},
            term_of(share.condition),
        )
        for share in shares(proof)
        for index in origin(share.citation.source).steps
    )


def _value(value: Poly | Function) -> Lambda:
    if isinstance(value, Poly):
        return Lambda((), term_of(value))
    return Lambda(value.parameters, term_of(value.body))
