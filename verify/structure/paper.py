"""The state shared by the parts of the reader while they go through one paper."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from verify.elaborate.scope import Scope
from verify.elaborate.vocabulary import Vocabulary, base_of
from verify.errors import InputError, Place
from verify.latex.document import Block, Document, Math
from verify.results import Assumption, CheckResult
from verify.spec.schema import SpecFile
from verify.structure.passages import Passage, passages
from verify.structure.script import Script
from verify.syntax.guess import guess_functions
from verify.syntax.parser import parse_expression
from verify.syntax.tree import Name, Node


def all_formulas(document: Document) -> Iterable[Math]:
    blocks = [block for theorem in document.theorems for block in (theorem.statement, theorem.proof) if block]
    return (*document.text, *(math for block in (*blocks, *document.loose_proofs) for math in block.formulas))


class Paper:
    def __init__(self, document: Document, spec_file: SpecFile) -> None:
        self.document, self.spec_file, self.spec = document, spec_file, spec_file.spec
        self.has_spec = spec_file.path is not None
        self.vocabulary = Vocabulary(open=not self.has_spec)
        self.scope = Scope(self.vocabulary)
        self.result = CheckResult(document, self.vocabulary.theory, spec_file.path)
        self.script = Script(shared_symbols=self.has_spec)
        self.functions: set[str] = set()
        if self.has_spec:
            self.functions = {base_of(self.name(text)) for text in self.spec.symbols.functions}
            self.functions |= self._undeclared_functions()
        else:
            guessed = guess_functions(math.text for math in all_formulas(document))
            self.functions = {base_of(Name(text)) for text in guessed}
        self._blocks: dict[int, list[Passage]] = {}
        self.text = passages(document.text, self.is_function)
        #: Formulas that the spec has made part of the model, and so are no steps.
        self.taken: set[Passage] = set()
        #: Those of them whose first relation is a definition. Their later relations are steps.
        self.defining: set[Passage] = set()
        #: Where each mixture is introduced, and its probabilities.
        self.mixtures: list[tuple[Passage, list[Node]]] = []
        #: Why no step at all may be refuted: a part of the model is missing.
        self.doubts = ["the spec is a draft: check its guesses, then delete `draft = true`"] * self.spec.draft

    def _undeclared_functions(self) -> set[str]:
        """Names in the claims that are applied as functions are, and that the spec does not call numbers."""
        symbols = self.spec.symbols
        declared = (*symbols.reals, *symbols.integers, *symbols.sizes, *symbols.vectors, *symbols.variables)
        running = {id(math) for math in self.document.text if not math.display}
        texts = (m.text for m in all_formulas(self.document) if "(" in m.text and id(m) not in running)
        guessed = {base_of(Name(text)) for text in guess_functions(texts)}
        return guessed - {base_of(self.name(text)) for text in declared}

    def is_function(self, name: Name) -> bool:
        return base_of(name) in self.functions

    def passages(self, block: Block | None) -> list[Passage]:
        if block is None:
            return []
        if id(block) not in self._blocks:
            self._blocks[id(block)] = passages(block.formulas, self.is_function)
        return self._blocks[id(block)]

    def tree(self, text: str) -> Node:
        """A formula or a shape from the spec."""
        try:
            return parse_expression(text, self.is_function)
        except InputError as error:
            raise self.spec_error(text, f"cannot be read: {error.cause}") from None

    def name(self, text: str) -> Name:
        if not isinstance(tree := self.tree(text), Name):
            raise self.spec_error(text, "must be one symbol, with its subscripts if it has any")
        return tree

    def spec_error(self, text: str, cause: str) -> InputError:
        return InputError(f"`{text}` {cause}", self.spec_file.place(text))

    def place(self, passage: Passage) -> Place:
        return self.document.place(passage.start)

    def problem(self, place: Place, message: str) -> None:
        self.result.problems.append((place, message))
        self.result.model_is_broken = True
        self.doubts.append("a part of the model is missing")

    def assume(
        self,
        kind: Literal["model", "pseudocode", "definition", "hypothesis", "case", "spec"],
        claim: str | None,
        passage: Passage,
    ) -> None:
        self.result.assumed.append(Assumption(kind, claim, self.place(passage), passage.source()))
