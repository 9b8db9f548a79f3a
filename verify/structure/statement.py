"""Reads a claim's statement: its definitions, its hypotheses, and the conclusions that each governs."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from verify.elaborate.scope import Scope
from verify.latex.document import Theorem
from verify.spec.schema import ClaimSpec
from verify.structure import wording
from verify.structure.choices import defined_by, is_qualified
from verify.structure.cues import cues
from verify.structure.governing import governing
from verify.structure.lines import ChainReader
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import is_usual, premise_in, premise_of, variable_bound_by
from verify.structure.script import Line, Premise
from verify.syntax.binding import free_names
from verify.syntax.tree import Name, Node, Op

_EVERY = r"for (all|every|each|any)( (round|time|step|index|indice|resource|coordinate)s?)?\W*"
_FOR_ALL = re.compile(rf"\W*(holds )?{_EVERY}")
_SUPPOSE_FOR_ALL = re.compile(rf"\b(suppose|assume)( that)?\W*{_EVERY}$")
_JOINED = re.compile(r"\W*(and|we have)?\W*")


@dataclass
class Statement:
    scope: Scope
    lines: list[Line] = field(default_factory=list)
    #: The hypotheses of every conclusion, which the proof may assume, and those of each conclusion alone.
    common: list[Premise] = field(default_factory=list)
    parts: list[list[Premise]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


class StatementReader:
    def __init__(
        self,
        paper: Paper,
        theorem: Theorem,
        spec: ClaimSpec,
        scope: Scope,
        groups: dict[Passage, list[Passage]],
    ) -> None:
        self.paper, self.theorem, self.spec, self.groups = paper, theorem, spec, groups
        self.formulas = paper.passages(theorem.statement)
        self.cue = cues(self.formulas, statement=True)
        self.statement = Statement(scope)
        self.hypotheses: list[Passage] = []
        #: Each with the first of its links that is claimed.
        self.conclusions: dict[Passage, int] = {}
        self.defined: list[tuple[Passage, Name]] = []
        #: Why the statement as a whole cannot be read.
        self.unclear = ""

    def read(self) -> Statement:
        statement, label, prose = self.statement, self.theorem.label, self.theorem.statement.prose
        self._sort_out()
        if any(self._out_of_reach(*definition) for definition in self.defined):
            self.unclear = "it is not plain which conclusions one of its definitions is for"
        words = wording.logic_in_words(self.formulas, prose) or wording.change_of_scene(
            self.formulas, list(self.conclusions)
        )
        if words and not self.spec.literal:
            self.unclear = (
                f'the words "{words}" may change what it claims (if not, set `literal = true` in the spec)'
            )
        if label not in self.paper.spec.claims:
            statement.doubts += wording.doubts_in(prose, self.cue)
        premises = self._premises()
        for passage in self.hypotheses:
            self.paper.assume("hypothesis", label, passage)
        governed = {
            c: self._for_all(c, governing(c, list(self.conclusions), list(premises)))
            for c in self.conclusions
        }
        shared = [h for h in premises if all(h in own for own in governed.values())]
        statement.common = [premises[h] for h in shared]
        for passage, own in governed.items():
            statement.parts.append([premises[h] for h in own if h not in shared])
            subjects = {h.left for h in own if h.op in ("=", ":=")}
            lost = [h for h in premises if h not in own and h.left not in subjects]
            doubts = [
                *self.paper.doubts,
                *statement.doubts,
                *(f"{h.source()} may be meant to hold" for h in lost),
            ]
            reader = ChainReader(statement.scope, passage, self.paper.document.place)
            in_scope = [premises[h] for h in own]
            statement.lines += reader.lines(label, "statement", in_scope, doubts, self.conclusions[passage])
        for step in (line.step for line in statement.lines if self.unclear and line.step.verdict != "unread"):
            step.verdict, step.reason, step.question = "unread", self.unclear, None
        return statement

    def _out_of_reach(self, definition: Passage, head: Name) -> bool:
        """Is the name used in another item, or before a definition that leads to a further conclusion?"""
        users = [c for c in self.conclusions if any(name.text == head.text for name in _free(c.tree))]
        leads_on = any(c.start > definition.start for c in self.conclusions)
        earlier = leads_on and any(c.sentence < definition.sentence for c in users)
        return earlier or any(c.start > (definition.math.item_end or c.start) for c in users)

    def _sort_out(self) -> None:
        paper, label = self.paper, self.theorem.label
        shapes = [paper.tree(text) for text in self.spec.hypotheses]
        sure: set[Passage] = set()
        defining: set[Passage] = set()
        for passage in self.formulas:
            claims = passage.is_relation or passage.math.display or passage.tree is None
            if passage in paper.defining and len(passage.chain.links) > 1:
                self.conclusions[passage] = 1
            if not claims or passage in paper.taken:
                continue
            assumable = passage.is_relation and not wording.concludes(passage)
            listed = assumable and not passage.math.display and any(map(passage.has_shape, shapes))
            if passage in defining or self._define(passage, listed, assumable, defining):
                paper.assume("definition", label, passage)
            elif passage.op == ":=" and len(passage.chain.links) > 1:
                self.hypotheses.append(passage.opening)
                self.cue[passage.opening], self.conclusions[passage] = "let", 1
            elif (
                listed
                or passage.op == ":="
                or (assumable and variable_bound_by(self.statement.scope, passage.tree))
            ):
                self.hypotheses.append(passage)
                sure.add(passage)
            elif self.cue[passage] and passage.is_relation:
                self.hypotheses.append(passage)
            else:
                self.conclusions[passage] = 0
        for number in {h.sentence for h in self.hypotheses} - {c.sentence for c in self.conclusions}:
            self._settle([passage for passage in self.formulas if passage.sentence == number], sure)
        self.conclusions = dict(sorted(self.conclusions.items(), key=lambda item: item[0].start))

    def _define(self, passage: Passage, listed: bool, assumable: bool, defining: set[Passage]) -> bool:
        scope, group = self.statement.scope, self.groups.get(passage, [passage])
        cued = self.cue[passage] == "let" and not listed and not is_qualified(scope, passage, self.formulas)
        marked = passage.op in (":=", "=:") and not is_qualified(scope, passage, self.formulas)
        if not (marked or cued or (passage in self.groups and assumable)):
            return False
        if (made := defined_by(scope, group)) is None:
            return False
        narrowing = (h for h in self.hypotheses if h.left in made.parameters)
        if any(not is_usual(scope, premise_in(scope, h)) for h in narrowing):
            return False  # After "fix t in S" it is an equation for that t, and defines no sequence.
        if any((other.head, other.args) == (made.head, made.args) for other in scope.local):
            self.unclear = "it defines one symbol twice"
        self.statement.scope = scope.defining(made)
        self.defined.append((passage, made.head))
        defining.update(group)
        if len(passage.chain.links) > 1:
            self.conclusions[passage] = 1
            self.statement.doubts += [f"all of {passage.source()} may be assumed"] * cued
        return True

    def _settle(self, sentence: list[Passage], sure: set[Passage]) -> None:
        """A sentence that seems to be all hypotheses either sets the scene, or claims its last relation."""
        guessed = [h for h in self.hypotheses if h in sentence and h not in sure]
        if not wording.sets_up(sentence):
            last = next((h for h in reversed(guessed) if h.op != "in"), guessed[-1] if guessed else None)
            if last is not None:
                self.hypotheses.remove(last)
                self.conclusions[last] = 0
        elif any(h.before.strip(" ,").startswith(("if", "when")) for h in guessed if h is not sentence[0]):
            self.unclear = "one of its hypotheses is itself conditional"

    def _for_all(self, conclusion: Passage, own: list[Passage]) -> list[Passage]:
        """Under "for all t", what another sentence said of one t does not hold."""
        ranging = [
            h for h in own if h.sentence == conclusion.sentence and self.cue[h] == "every" and h.op == "in"
        ]
        names = {h.left for h in ranging if h.left is not None and h.left in _free(conclusion.tree)}
        return [h for h in own if h.sentence == conclusion.sentence or names.isdisjoint(_free(self.trees[h]))]

    def _quantifies(self, binder: Passage, hypothesis: Passage) -> bool:
        """Is this "H for all t in S", or "suppose that for all t in S, H", with nothing else said of t?"""
        name = binder.left
        if binder.op != "in" or binder.sentence != hypothesis.sentence or not isinstance(name, Name):
            return False
        about = [
            h
            for h in self.hypotheses
            if h.sentence == binder.sentence and h is not binder and name in _free(h.tree)
        ]
        if hypothesis not in about or hypothesis.left == name or any(h.left == name for h in about):
            return False
        joined = all(_JOINED.fullmatch(h.before) for h in about[1:])
        if about[-1].start < binder.start:
            return joined and bool(_FOR_ALL.fullmatch(binder.before))
        leads = binder.start < about[0].start and _JOINED.fullmatch(about[0].before)
        return joined and bool(leads and _SUPPOSE_FOR_ALL.search(binder.before))

    def _premises(self) -> dict[Passage, Premise]:
        """A hypothesis with "for all t" in its sentence holds for all t, unless a conclusion has that t."""
        statement, scope = self.statement, self.statement.scope
        self.trees = {passage: passage.tree for passage in self.hypotheses}
        quantifiers: set[Passage] = set()
        for passage in self.hypotheses:
            for other in (h for h in self.hypotheses if self._quantifies(h, passage)):
                tree, name = self.trees[passage], other.left
                here = [
                    c
                    for c in self.conclusions
                    if c.sentence == passage.sentence or other.start < passage.start
                ]
                if any(name in _free(c.tree) for c in here):
                    statement.doubts.append(f"{passage.source()} may be meant for all {other.source()}")
                elif tree is not None and other.tree is not None:
                    self.trees[passage] = Op("forall", (other.tree, tree))
                    quantifiers.add(other)
        concluded_names = {name for passage in self.conclusions for name in _free(passage.tree)}
        found = {}
        for passage, tree in self.trees.items():
            premise = (
                premise_in(scope, passage)
                if tree is passage.tree
                else premise_of(scope, tree, passage.source())
            )
            loose = [n for n, _ in scope.vocabulary.variables.values() if n in _free(tree) - concluded_names]
            if loose and premise.binds is None and not passage.chain.conditions:
                statement.doubts.append(
                    f"nothing says for which {loose[0].text} the hypothesis {passage.source()} holds"
                )
            if passage not in quantifiers:
                found[passage] = premise
        return found


def _free(tree: Node | None) -> set[Name]:
    return set(free_names(tree)) if tree is not None else set()
