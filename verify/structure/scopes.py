"""What is in scope at each place of a paper: the model that a spec declares, or else the paper's setting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from verify.elaborate.spreading import indexed
from verify.latex.document import Sentence, Theorem
from verify.logic.terms import free_symbols
from verify.prose.hints import Role
from verify.prose.statements import Reading
from verify.results import Assumption
from verify.structure.paper import COMMENTARY, Paper
from verify.structure.passages import Passage
from verify.structure.script import Line
from verify.structure.setting.claims import formulas_of, request_of
from verify.structure.setting.dependence import why_captured
from verify.structure.setting.givens import Kind, Obstacle, Weight
from verify.structure.setting.mentions import (
    declared_by,
    indexes_in,
    key_of,
    letter_of,
    letters_in,
    names_in,
)
from verify.structure.setting.selection import Request, select
from verify.structure.setting.surroundings import Builder, Formulas
from verify.structure.setting.timeline import read_setting
from verify.structure.signs import ChangedSign, changed_signs
from verify.structure.statement_words import read_words
from verify.structure.surroundings import Surroundings
from verify.syntax.printer import to_tex
from verify.syntax.properties import is_
from verify.syntax.tree import CONSTANTS, Name, Op


class Scopes(Protocol):
    signs: list[ChangedSign]

    def reading_of(self, theorem: Theorem) -> Reading:
        """What the words of its statement say."""

    def of_claim(self, theorem: Theorem, reading: Reading) -> Surroundings:
        """What is in force where its statement starts."""

    def for_proof(self, around: Surroundings) -> Surroundings:
        """The same, with what only the steps of a proof may use."""

    def settle(self, theorem: Theorem, lines: Sequence[Line], around: Surroundings) -> None:
        """The last word on the lines of a statement."""

    def of_text(self, sentences: Sequence[Sentence], asserted: Sequence[Passage]) -> Surroundings:
        """What is in force for some formulas of the running text, or of a proof with no statement."""

    def knows(self, passage: Passage) -> bool:
        """Has the paper introduced every symbol of the formula?"""


class SettingScopes:
    """Each claim gets a scope of its own, from the sentences above it."""

    def __init__(self, paper: Paper) -> None:
        self.paper, self.stipulator = paper, read_setting(paper)
        self.setting, self.signs = self.stipulator.setting, changed_signs(paper)
        self._builder: Builder | None = None
        self._borrowed: set[str] = set()
        #: A statement is unread, so that no step can make the check pass.
        self._must_fail = False

    def reading_of(self, theorem: Theorem) -> Reading:
        def is_known(name: Name) -> bool:
            givens = self.setting.about(name, theorem.statement.start)
            return any(given.kind is not Kind.RANGE and given.origin != "presumed" for given in givens)

        return read_words(self.paper, theorem, is_known)

    def of_claim(self, theorem: Theorem, reading: Reading) -> Surroundings:
        formulas = formulas_of(self.stipulator, theorem, reading)
        request = request_of(self.stipulator, theorem, reading, formulas)
        formulas.quantified |= self._quantified(self.paper.passages(theorem.proof))
        unread_above = self._unread_above(request)
        request.is_lenient = bool(unread_above) or any(meaning.unread for meaning in reading.meanings)
        around = self._build(request, formulas, theorem.label)
        around.unread = unread_above or around.unread
        self._must_fail |= request.is_lenient
        return around

    def _unread_above(self, request: Request) -> str:
        """A sentence that is not understood may mean anything, unless the spec says that it is a comment."""
        if not (unread := self._bearing_on(request)):
            return ""
        (first, words), paper, count = unread[0], self.paper, len(unread)
        if paper.spec.commentary:
            paper.result.assumed.append(
                Assumption("trusted", None, paper.spec_file.place("commentary"), COMMENTARY)
            )
            return ""
        paper.unread.update(sentence for sentence, _ in unread)
        more = f", nor {count - 1} more above the claim" if count > 1 else ""
        return (
            f'the sentence at {self._where(first)} is not understood (at "{words}"){more}; reword it, '
            "say what it means under [means] in the spec, or put `commentary = true` there"
        )

    def _where(self, sentence: Sentence) -> str:
        place, files = self.paper.document.place(sentence.start), self.paper.document.files
        return f"line {place.line}" + (f" of {Path(place.file).name}" if len(files) > 1 else "")

    def _bearing_on(self, request: Request) -> list[tuple[Sentence, str]]:
        """The unread sentences above a claim, but for remarks that come before all that it draws on."""
        setting = self.setting
        unread = setting.unread[: setting.unread_before(request.at)]
        if not unread or not setting.loose:
            return unread
        drawn_on = (
            g for g in select(setting, request).givens if g.kind is not Kind.NAME and g.origin != "spec"
        )
        first = min((given.start for given in drawn_on), default=request.at)
        return [entry for entry in unread if entry[0] not in setting.loose or first < entry[0].start]

    def _quantified(self, passages: Sequence[Passage]) -> set[Name]:
        ranges = (p.tree for p in passages if p.tree and self.paper.role(p) is Role.EVERY)
        return set[Name]().union(*map(declared_by, ranges))

    def _build(self, request: Request, formulas: Formulas, label: str | None) -> Surroundings:
        selection = select(self.setting, request)
        signs = [sign for sign in self.signs if sign.sentence.start < request.at < sign.until]
        if any(sign.op == "norm" for sign in signs):  # What holds of every norm holds of the one meant.
            formulas.given = [is_(Op("norm", (Name("\\cdot"),)), "norm"), *formulas.given]
        self._builder = Builder(self.paper, selection, formulas, label)
        self._borrowed = {letter for given in selection.givens for letter in given.letters}
        self._borrowed |= {letter_of(obstacle.name) for obstacle in selection.obstacles if obstacle.name}
        self._borrowed -= {letter_of(name) for name in request.own}
        around = self._builder.build()
        around.signs = [sign for sign in signs if sign.op != "norm" or label is None]
        around.drawn_on = [given.tree for given in selection.givens if given.origin != "presumed"]
        if (count := self.setting.unread_before(request.at)) and not self.paper.spec.commentary:
            line = self.paper.document.place(self.setting.unread[count - 1][0].start).line
            around.doubts = [*around.doubts[:1], f"the sentence at line {line} is not understood"]
        around.strangers = self._builder.strangers(request.own | request.declared)
        around.newcomers = around.strangers - set(map(letter_of, request.stated))
        equations = (given for given in selection.givens if given.kind is Kind.EQUATION)
        heads = [*(x for given in equations for x in given.subjects), *(x.head for x in request.equations)]
        around.equated = frozenset(map(key_of, heads)) if request.is_lenient else None
        if selection.blocks:
            around.unread = self._why_unread(selection.blocks)
        trees = [indexed(tree, self.stipulator.rounds) for tree in (*formulas.given, *formulas.stated)]
        around.unread = around.unread or why_captured(self.paper, self.setting, request, trees)
        return around

    def _why_unread(self, blocks: Sequence[tuple[Obstacle, Name | None]]) -> str:
        (obstacle, name), sentences = blocks[0], {each.sentence for each, _ in blocks}
        self.paper.unread.update(sentences)
        others = sorted(sentences - {obstacle.sentence}, key=lambda sentence: sentence.start)
        more = f", and likewise at {', '.join(dict.fromkeys(map(self._where, others)))}" if others else ""
        does = "may say what {} is" if obstacle.weight is Weight.DECLARES else "is the first to name {}"
        does = does.format(to_tex(name) if name else "every symbol")
        stop = f' (at "{obstacle.words}")' if obstacle.words else ""
        return (
            f"the sentence at {self._where(obstacle.sentence)} {does}, and is not understood{stop}; "
            f"reword it, or say what it means under [means] in the spec{more}"
        )

    def for_proof(self, around: Surroundings) -> Surroundings:
        assert self._builder is not None
        return self._builder.presume(around)

    def settle(self, theorem: Theorem, lines: Sequence[Line], around: Surroundings) -> None:
        """A claim holds for all values of the symbols that it brings in, so later claims may choose them."""
        theory = around.scope.vocabulary.theory
        fixed = {symbol for axiom in theory.axioms for symbol in free_symbols(axiom.condition)}
        terms = []
        for line in lines:
            if (question := line.step.question) is not None:
                terms += [question.claim, *question.assumptions]
                free = {
                    symbol
                    for term in (question.claim, *question.assumptions)
                    for symbol in free_symbols(term)
                }
                own = (symbol for symbol in free - fixed if symbol.name not in self._borrowed)
                variables = sorted(
                    {*question.variables, *own}, key=lambda symbol: (symbol.name, symbol.serial)
                )
                line.step.question = replace(question, variables=tuple(variables))
        place = self.paper.document.place(theorem.statement.start)
        for text in around.scope.conventions([*terms, *(axiom.condition for axiom in theory.axioms)]):
            self.paper.result.assumed.append(Assumption("convention", theorem.label, place, text))

    def of_text(self, sentences: Sequence[Sentence], asserted: Sequence[Passage]) -> Surroundings:
        passages = self.paper.passages_in(math for sentence in sentences for math in sentence.formulas)
        formulas = Formulas(stated=[tree for passage in asserted for tree in passage.trees])
        formulas.used = [tree for passage in passages if passage not in asserted for tree in passage.trees]
        formulas.quantified = formulas.ranged = self._quantified(passages)
        stated, used = (
            [indexed(x, self.stipulator.rounds) for x in trees] for trees in (formulas.stated, formulas.used)
        )
        last = self.paper.sentence_of(asserted[-1]) if asserted else sentences[0]
        request = Request(
            last.end if asserted else last.start, names_in(*stated), letters_in([*stated, *used])
        )
        request.own = self._quantified(self.paper.passages_in(last.formulas))
        request.tags = self.stipulator.reach.named_near(last)
        request.since = self.stipulator.reach.chapter_start(last)
        request.is_lenient = self._must_fail
        return self.for_proof(self._build(request, formulas, None))

    def knows(self, passage: Passage) -> bool:
        trees = [indexed(tree, self.stipulator.rounds) for tree in passage.trees]
        beside = self._quantified(self.paper.passages_in(self.paper.sentence_of(passage).formulas))
        names = names_in(*trees) - beside - {name for tree in trees for name in indexes_in(tree)}
        mentions = (self.setting.mentioning(letter_of(name), passage.start) for name in names - CONSTANTS)
        return all(any(given.origin != "presumed" for given in givens) for givens in mentions)
