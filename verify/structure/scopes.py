"""What is in scope at each place of a paper."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate.vocabulary import base_of
from verify.latex.document import Sentence, Theorem
from verify.logic import terms
from verify.results import Assumption
from verify.structure.guessing import guessed_scope
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.proofs import Surroundings
from verify.structure.script import Argument, Line
from verify.structure.support import independence, settings_in
from verify.syntax.binding import free_names
from verify.syntax.tree import Name

NO_SPEC = "there is no spec, so what the prose assumes is not known"


def _averages(line: Line) -> bool:
    parts = terms.walk(line.step.question.claim) if line.step.question else ()
    return any(getattr(part, "op", "") in ("expect", "given", "draw") for part in parts)


class Scopes:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.independence = independence(paper) if paper.vocabulary.parts else None
        if self.independence:
            paper.result.assumed.append(self.independence)

    def of_claim(self, theorem: Theorem) -> Surroundings:
        paper = self.paper
        if paper.has_model:
            return Surroundings(paper.scope, theorem.label)
        stated, proof = paper.passages(theorem.statement), paper.passages(theorem.proof)
        return Surroundings(guessed_scope(stated, proof, paper.functions), theorem.label, doubts=[NO_SPEC])

    def of_text(self, sentences: Sequence[Sentence]) -> Surroundings:
        paper = self.paper
        if paper.has_model:
            return Surroundings(paper.scope)
        formulas = paper.passages_in(math for sentence in sentences for math in sentence.formulas)
        return Surroundings(guessed_scope([], formulas, paper.functions), doubts=[NO_SPEC])

    def knows(self, passage: Passage) -> bool:
        """Is every symbol of the formula one of the model's?"""
        names = (name for tree in passage.trees for name in free_names(tree))
        return self.paper.has_model and all(map(self._is_in_model, names))

    def _is_in_model(self, name: Name) -> bool:
        vocabulary, letter = self.paper.vocabulary, base_of(name)
        is_declared = vocabulary.find(name) or name in vocabulary.sets or letter in vocabulary.parts
        return bool(is_declared or letter.isdigit() or self.paper.scope.definitions(letter))

    def settle(self, theorem: Theorem, argument: Argument) -> None:
        """A claim about an expectation needs the draws to be independent in every setting that it is for."""
        paper = self.paper
        settings = settings_in(theorem.statement.prose.lower())
        for setting in sorted(settings):
            place = paper.document.place(theorem.statement.start)
            paper.result.assumed.append(Assumption("setting", theorem.label, place, f"the {setting} setting"))
        for line in filter(_averages, argument.statement) if paper.vocabulary.parts else ():
            if "adversarial" in settings:
                line.step.reason = "it is claimed against an adversary, and averages over independent draws"
            elif self.independence is None:
                line.step.reason = (
                    f"the spec takes the draws {paper.vocabulary.draw} to be independent and identically "
                    "distributed, and no sentence of the paper says so"
                )
            else:
                continue
            line.step.question = None
