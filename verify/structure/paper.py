"""The state shared by the parts of the reader while they go through one paper."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeAlias

from verify.elaborate.functions import Functions, functions_in
from verify.elaborate.scope import Scope
from verify.elaborate.vocabulary import Vocabulary, base_of
from verify.errors import InputError, Place
from verify.latex.document import Block, Command, Document, Math, Sentence, Token
from verify.prose.hints import Form, Outline, Role, adjectives_of_rounds, outline
from verify.prose.meaning import Meaning
from verify.prose.reading import read_sentences
from verify.results import Assumption, CheckResult
from verify.spec.schema import Spec, SpecFile
from verify.structure.ownership import with_own_proofs
from verify.structure.passages import Passage, passages
from verify.structure.rewording import reworded
from verify.structure.script import Argument, Script
from verify.syntax.parser import parse_expression
from verify.syntax.tree import Call, Chain, Name, Node, Op

AssumptionKind: TypeAlias = Literal[
    "model", "pseudocode", "definition", "hypothesis", "case", "spec", "setting", "convention", "trusted"
]
_AS_FOLLOWS = ["as", "follows"]
COMMENTARY = "the running text says nothing more about the claims than was understood, or named in the spec"


def _blocks(document: Document) -> list[Block]:
    claims = [block for theorem in document.theorems for block in (theorem.statement, theorem.proof) if block]
    return [*claims, *document.loose_proofs]


def all_formulas(document: Document) -> Iterable[Math]:
    return (*document.text, *(math for block in _blocks(document) for math in block.formulas))


def all_sentences(document: Document) -> Iterable[Sentence]:
    return (*document.sentences, *(sentence for block in _blocks(document) for sentence in block.sentences))


def command_formulas(commands: Iterable[Command]) -> Iterator[Math]:
    for command in commands:
        yield from command.formulas
        yield from command_formulas((*command.body, *command.otherwise))


class Paper:
    def __init__(self, document: Document, spec_file: SpecFile) -> None:
        #: The document as it is written, and as the spec rewords it.
        self.source, self.spec_file = document, spec_file
        self.document, self.rewordings = reworded(document, spec_file)
        #: The spec gives all claims one model. Otherwise each has a scope of its own, from the setting.
        self.has_model = self.spec.declares_model
        self.vocabulary = Vocabulary(open=not self.has_model)
        self.scope = Scope(self.vocabulary)
        self.result = CheckResult(document, self.vocabulary.theory, spec_file.path)
        self.script = Script(shared_symbols=self.has_model)
        self.sentences = list(all_sentences(self.document))
        self.is_function = Functions()
        self._section_starts, self._section_functions = [0], [self.is_function]
        self._find_functions()
        self._passages: dict[Math, list[Passage]] = {}
        if not self.has_model:
            self.document = replace(
                self.document, theorems=with_own_proofs(self.document.theorems, self.passages)
            )
        self._outlines: dict[Sentence, Outline] = {}
        self._meanings: dict[Sentence, Meaning] = {}
        self._trees: dict[str, Node] = {}
        self._sentences = {math: sentence for sentence in self.sentences for math in sentence.formulas}
        #: The sentences that bear on a claim, and that the grammar does not cover.
        self.unread: set[Sentence] = set()
        self.text = self.passages_in(self.document.text)
        #: Formulas that are part of the model or the setting, and so are no steps.
        self.taken: set[Passage] = set()
        #: Those of them whose first relation is a definition. Their later relations are steps.
        self.defining: set[Passage] = set()
        #: Formulas of the running text that the grammar finds to be asserted.
        self.asserted: set[Passage] = set()
        #: The claims that have been read, by their labels.
        self.arguments: dict[str, Argument] = {}
        #: Where each mixture is introduced, and its probabilities.
        self.mixtures: list[tuple[Passage, list[Node]]] = []
        #: Why no step at all may be refuted: a part of the model is missing.
        self.doubts: list[str] = []
        if self.spec.draft:
            self.doubts.append("the spec is a draft: check its guesses, then delete `draft = true`")

    @property
    def spec(self) -> Spec:
        return self.spec_file.spec

    def _find_functions(self) -> None:
        """With no model, a letter may be a function in one section and a factor in another."""
        symbols, document = self.spec.symbols, self.document
        formulas = [*all_formulas(document), *command_formulas(sum(document.algorithms, ()))]
        if self.has_model:
            running = {id(math) for math in document.text if not math.display}
            numbers = (
                *symbols.reals,
                *symbols.integers,
                *symbols.sizes,
                *symbols.vectors,
                *symbols.variables,
            )
            self.is_function = functions_in(
                (
                    math.text
                    for math in all_formulas(document)
                    if id(math) not in running and "(" in math.text
                ),
                declared=[base_of(self.name(text)) for text in symbols.functions],
                numbers=[base_of(self.name(text)) for text in numbers],
            )
            self._section_functions = [self.is_function]
            return
        self._section_starts = sorted({0, *(at for s in self.sentences for at, _ in s.position.sections[:1])})
        texts: list[list[str]] = [[] for _ in self._section_starts]
        for math in formulas:
            texts[bisect_right(self._section_starts, math.start) - 1].append(math.text)
        own = [functions_in(each) for each in texts]
        applied = frozenset[str]().union(*(each.bases for each in own))
        self._section_functions = [replace(x, bases=x.bases | (x.never_alone & applied)) for x in own]
        self.is_function = own[0] if len(own) == 1 else Functions(applied)

    def functions_at(self, offset: int) -> Functions:
        return self._section_functions[max(bisect_right(self._section_starts, offset) - 1, 0)]

    def passages_in(self, formulas: Iterable[Math]) -> list[Passage]:
        """The chains of some formulas, in reading order. Each formula is parsed once."""
        found = []
        for math in formulas:
            if math not in self._passages:
                self._passages[math] = passages([math], self.functions_at(math.start))
            found += self._passages[math]
        return sorted(found, key=lambda passage: passage.start)

    def passages(self, block: Block | None) -> list[Passage]:
        return self.passages_in(block.formulas) if block else []

    def parse(self, math: Math) -> tuple[Chain, ...]:
        return tuple(passage.chain for passage in self.passages_in([math]))

    def passage_of(self, math: Math, chain: Chain) -> Passage:
        known = self.passages_in([math])
        return next((p for p in known if p.chain is chain or p.chain == chain), Passage(math, chain))

    def everywhere(self, *, with_pseudocode: bool = False) -> list[Passage]:
        commands = (command for algorithm in self.document.algorithms for command in algorithm)
        more = command_formulas(commands) if with_pseudocode else ()
        return self.passages_in((*all_formulas(self.document), *more))

    def outline(self, sentence: Sentence) -> Outline:
        if sentence not in self._outlines:
            self._outlines[sentence] = outline(sentence, self._form)
        return self._outlines[sentence]

    @cached_property
    def adjectives(self) -> dict[Name, str]:
        """The word by which the text tells a set of rounds from the others."""
        found: dict[Name, str] = {}
        for sentence in self.sentences:
            for math, word in adjectives_of_rounds(sentence):
                if (named := self.passages_in([math])) and isinstance(name := named[0].left, Name):
                    found.setdefault(name, word)
        return found

    @cached_property
    def has_subgradients(self) -> bool:
        return any(token.text.startswith("subgradient") for each in self.sentences for token in each.tokens)

    def sentence_of(self, passage: Passage) -> Sentence:
        math = passage.math
        return self._sentences.setdefault(math, Sentence((Token("formula", math.text, math.start, math),)))

    def role(self, passage: Passage) -> Role:
        """How the words before a formula seem to bring it in. It is a hint, never to be trusted."""
        if passage.chain.aside or passage.is_inferred:
            return Role.CLAIM
        if passage.math.display and passage.trails(self.passages_in([passage.math])[0]):
            return Role.EVERY
        return self.outline(self.sentence_of(passage)).roles.get(passage.math, Role.PLAIN)

    def is_set_out(self, passage: Passage) -> bool:
        """Do its words only put it forward? A colon or "as follows" does not make it a result."""
        sentence = self.sentence_of(passage)
        tokens = (*self._leads.get(sentence, ()), *sentence.tokens)
        leads = {k + 1 for k, pair in enumerate(pairwise(tokens)) if [x.text for x in pair] == _AS_FOLLOWS}
        leads |= {k - 1 for k in leads} | {k for k, token in enumerate(tokens) if token.text == ":"}
        kept = tuple(token for k, token in enumerate(tokens) if k not in leads)
        bare = outline(replace(sentence, tokens=kept), self._form)
        role = bare.roles.get(passage.math, Role.PLAIN)
        is_plain = role in (Role.LET, Role.ASSUME) or (role in (Role.PLAIN, Role.WHERE) and not bare.infers)
        return is_plain and not passage.chain.aside and not passage.is_inferred

    @cached_property
    def _leads(self) -> dict[Sentence, tuple[Token, ...]]:
        """For each display that a blank line parts from its words: those words."""
        return {
            after: before.tokens
            for before, after in pairwise(self.sentences)
            if after.tokens[0].math
            and after.tokens[0].math.display
            and before.tokens[-1].text != "."
            and not before.tokens[-1].math
        }

    def may_be_assumed(self, passage: Passage) -> bool:
        """Can a spec make it an assumption? Not if it is displayed, or presented as a result."""
        return not passage.math.display and self.role(passage) is not Role.CLAIM

    def meaning_of(self, sentence: Sentence) -> Meaning:
        """What the grammar makes of a sentence on its own."""
        if sentence not in self._meanings:
            self._meanings[sentence] = read_sentences([sentence], self.parse)[0]
        return self._meanings[sentence]

    def _form(self, math: Math) -> Form:
        first = next(
            (
                passage
                for passage in self.passages_in([math])
                if passage.is_relation and not passage.chain.aside
            ),
            None,
        )
        if first is None:
            return "term"
        if first.op == "=:" or (first.op in ("=", ":=", "gets") and isinstance(first.left, Name | Call)):
            return "value"
        sides = (side.tree for side in first.chain.sides)
        is_bare = any(
            isinstance(side, Name) or (isinstance(side, Op) and side.op == "tuple") for side in sides
        )
        return "range" if is_bare else "relation"

    def tree(self, text: str) -> Node:
        """A formula or a shape from the spec."""
        if text not in self._trees:
            self._trees[text] = self._parsed(text)
        return self._trees[text]

    def _parsed(self, text: str) -> Node:
        try:
            return parse_expression(text, self.is_function)
        except InputError as error:
            raise self.spec_error(text, f"cannot be read: {error.cause}") from None

    def name(self, text: str) -> Name:
        if not isinstance(tree := self._parsed(text), Name):
            raise self.spec_error(text, "must be one symbol, with its subscripts if it has any")
        return tree

    def spec_error(self, text: str, cause: str) -> InputError:
        return InputError(f"`{text}` {cause}", self.spec_file.place(text))

    def warn(self, text: str, cause: str, claim: str | None = None) -> None:
        """Says that an entry of the spec matches nothing or changes nothing."""
        if (warning := (self.spec_file.place(text, claim), f"`{text}` {cause}")) not in self.result.warnings:
            self.result.warnings.append(warning)

    def place(self, passage: Passage) -> Place:
        return self.document.place(passage.start)

    def problem(self, place: Place, message: str) -> None:
        self.result.problems.append((place, message))
        self.result.model_is_broken = True
        self.doubts.append("a part of the model is missing")

    def assume(self, kind: AssumptionKind, claim: str | None, passage: Passage) -> None:
        self.result.assumed.append(Assumption(kind, claim, self.place(passage), passage.source()))
