"""What is in scope in a paper whose spec declares one model for all of it."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate.vocabulary import base_of
from verify.latex.document import Sentence, Theorem
from verify.logic import terms
from verify.prose.statements import Reading
from verify.results import Assumption
from verify.structure.paper import COMMENTARY, Paper
from verify.structure.passages import Passage
from verify.structure.premises import premise_of
from verify.structure.script import Line
from verify.structure.setting.timeline import trusted_acts
from verify.structure.signs import changed_signs
from verify.structure.statement_words import read_words
from verify.structure.support import independence, settings_in
from verify.structure.surroundings import Surroundings
from verify.syntax.binding import free_names
from verify.syntax.tree import Name


def _averages(line: Line) -> bool:
    parts = terms.walk(line.step.question.claim) if line.step.question else ()
    operations = (part.op for part in parts if isinstance(part, terms.Apply | terms.Bind))
    return any(op in ("expect", "given", "draw") for op in operations)


class ModelScopes:
    def __init__(self, paper: Paper) -> None:
        self.paper, self.signs = paper, changed_signs(paper)
        self.independence = independence(paper) if paper.vocabulary.parts else None
        paper.result.assumed.append(Assumption("trusted", None, paper.spec_file.place(""), COMMENTARY))
        if self.independence:
            paper.result.assumed.append(self.independence)

    def reading_of(self, theorem: Theorem) -> Reading:
        return read_words(self.paper, theorem)

    def of_claim(self, theorem: Theorem, reading: Reading) -> Surroundings:
        paper, around = self.paper, Surroundings(self.paper.scope, theorem.label, signs=self.signs)
        entry = paper.spec.claims.get(theorem.label)
        for text in entry.assume if entry else ():
            acts = trusted_acts(paper, text, theorem.statement.start)[1]
            premises = [
                premise_of(paper.scope, act.tree, text) for act in acts if act.kind in ("assume", "define")
            ]
            around.hypotheses = [*around.hypotheses, *premises]
            place = paper.spec_file.place(text, theorem.label)
            paper.result.assumed.append(Assumption("trusted", theorem.label, place, text))
            for premise in (premise for premise in premises if premise.doubt):
                paper.warn(text, f"changes nothing: {premise.doubt}", theorem.label)
        return around

    def for_proof(self, around: Surroundings) -> Surroundings:
        return around

    def of_text(self, sentences: Sequence[Sentence], asserted: Sequence[Passage]) -> Surroundings:
        return Surroundings(self.paper.scope, signs=self.signs)

    def knows(self, passage: Passage) -> bool:
        return all(self._is_in_model(name) for tree in passage.trees for name in free_names(tree))

    def _is_in_model(self, name: Name) -> bool:
        vocabulary, letter = self.paper.vocabulary, base_of(name)
        is_declared = vocabulary.find(name) or name in vocabulary.sets or letter in vocabulary.parts
        return bool(is_declared or letter.isdigit() or self.paper.scope.definitions(letter))

    def settle(self, theorem: Theorem, lines: Sequence[Line], around: Surroundings) -> None:
        """A claim about an expectation needs the draws to be independent in every setting that it is for."""
        paper, place = self.paper, self.paper.document.place(theorem.statement.start)
        settings = settings_in(theorem.statement.prose.lower())
        for setting in sorted(settings):
            paper.result.assumed.append(Assumption("setting", theorem.label, place, f"the {setting} setting"))
        for line in filter(_averages, lines) if paper.vocabulary.parts else ():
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
