"""Reads a claim with its proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from verify.elaborate import sets
from verify.elaborate.definitions import Definition
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.latex.document import Block, Theorem
from verify.logic.terms import Lambda, Symbol, Term
from verify.results import Claim
from verify.search.api import Induction
from verify.spec.schema import ClaimSpec
from verify.structure import wording
from verify.structure.choices import chosen_value, defined_by, find_groups, is_qualified, value_for
from verify.structure.cues import cues
from verify.structure.guessing import guessed_scope
from verify.structure.lines import ChainReader
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import variable_bound_by
from verify.structure.script import Argument, Line, Premise
from verify.structure.spans import END, Layout, Stretch
from verify.structure.statement import Statement, StatementReader
from verify.syntax.tree import Name, Node


def read_claim(paper: Paper, theorem: Theorem) -> Argument:
    spec = paper.spec.claims.get(theorem.label, ClaimSpec())
    place = paper.document.place(theorem.statement.start)
    argument = Argument(Claim(theorem.label, theorem.name, theorem.title or spec.title, place))
    argument.cites = tuple(dict.fromkeys((*spec.uses, *(theorem.proof.references if theorem.proof else ()))))
    stated, proof = paper.passages(theorem.statement), paper.passages(theorem.proof)
    scope = paper.scope if paper.has_spec else guessed_scope(stated, proof, paper.functions)
    whole = Layout(paper, theorem.label, [*stated, *proof])
    groups = find_groups(whole, spec.define)
    statement = StatementReader(paper, theorem, spec, scope, groups).read()
    statement.doubts += whole.doubts
    if theorem.proof and theorem.label not in paper.spec.claims:
        statement.doubts += wording.doubts_in(theorem.proof.prose, cues(proof, statement=False))
    argument.statement = statement.lines
    _ProofReader(paper, argument, spec, statement, proof, groups).read()
    return argument


def read_loose_proof(paper: Paper, block: Block) -> Argument:
    argument, proof = Argument(None, cites=block.references), paper.passages(block)
    scope = paper.scope if paper.has_spec else guessed_scope([], proof, paper.functions)
    statement = Statement(scope, doubts=["the proof belongs to no statement"])
    _ProofReader(paper, argument, ClaimSpec(), statement, proof, {}).read()
    return argument


def helpers(scope: Scope, paper: Paper, texts: Sequence[str]) -> tuple[Term, ...]:
    """The spec's stepping stones. They are proved before they are used, so a bad one only fails to help."""
    found = []
    for text in texts:
        try:
            found.append(scope.condition(paper.tree(text)))
        except Meaningless:
            continue
    return tuple(found)


class _ProofReader:
    def __init__(
        self,
        paper: Paper,
        argument: Argument,
        spec: ClaimSpec,
        statement: Statement,
        formulas: list[Passage],
        groups: dict[Passage, list[Passage]],
    ) -> None:
        self.paper, self.argument, self.spec, self.statement, self.groups = (
            paper,
            argument,
            spec,
            statement,
            groups,
        )
        self.label = argument.claim.label if argument.claim else None
        self.formulas = formulas
        self.layout = Layout(paper, self.label, formulas)
        self.definitions: list[tuple[int, int, Definition]] = []
        self.choices: list[dict[Symbol, Lambda]] = []

    def _scope_at(self, at: int) -> Scope:
        in_force = tuple(made for start, end, made in self.definitions if start <= at < end)
        return replace(self.statement.scope, local=self.statement.scope.local + in_force)

    def read(self) -> None:
        self.layout.add_spans(self.spec.spans, self.statement.parts)
        hinted = {self.layout.find(hint.at, -1): hint.via for hint in self.spec.hints}
        steps = self._sort_out()
        doubts = [*self.paper.doubts, *self.statement.doubts, *self.layout.doubts]
        for passage, skip in steps:
            scope = self._scope_at(passage.start + skip)
            reader = ChainReader(scope, passage, self.paper.document.place)
            lines = reader.lines(self.label, "proof", self._premises(passage, scope), doubts, skip)
            for line in lines:
                line.via = helpers(scope, self.paper, hinted.get(passage, ()))
                if passage in self.layout.inductions:
                    self._by_induction(line, passage, scope)
            self.argument.proof += lines
        self.argument.proof.sort(key=lambda line: line.order)
        self._gather_instances()
        for line in self.argument.statement:
            line.doubts += tuple(self.layout.doubts)

    def _premises(self, passage: Passage, scope: Scope) -> list[Premise]:
        """A variable's latest range takes the place of its earlier ones. A supposition only narrows it."""
        premises = list(self.statement.common)
        for stretch in sorted(self.layout.stretches, key=lambda stretch: stretch.start):
            if stretch.start <= passage.start < stretch.end:
                premise = stretch.premise(self._scope_at(stretch.start) if stretch.start > 0 else scope)
                if premise.binds is not None and isinstance(stretch.what, Passage):
                    premises = [other for other in premises if other.binds != premise.binds]
                premises.append(premise)
        return premises

    def _sort_out(self) -> list[tuple[Passage, int]]:
        """Records the definitions and conditions. The rest are steps, each with its first link to check."""
        paper, layout = self.paper, self.layout
        cue = cues(self.formulas, statement=False)
        conditions = [paper.tree(text) for text in self.spec.conditions]
        defining: set[Passage] = set()
        steps = []
        for passage in self.formulas:
            if passage in paper.defining and len(passage.chain.links) > 1:
                steps.append((passage, 1))
            hides_a_claim = passage.math.display and (passage.tree is None or passage.holds_relation)
            if not (passage.is_relation or hides_a_claim) or passage in paper.taken:
                continue
            scope, end = self._scope_at(passage.start), passage.math.item_end or END
            assumable = not passage.math.display and not wording.concludes(passage)
            listed = assumable and any(map(passage.has_shape, conditions))
            cued = cue[passage] == "let" and not listed and not is_qualified(scope, passage, self.formulas)
            defines = (passage in self.groups and assumable) or passage.op in (":=", "=:") or cued
            group = self.groups.get(passage, [passage])
            if passage in layout.inductions or not passage.is_relation:
                steps.append((passage, 0))
            elif passage in layout.cases:
                paper.assume("case", self.label, passage)
            elif passage in defining:
                paper.assume("definition", self.label, passage)
            elif defines and (made := defined_by(scope, group)):
                defining.update(group)
                self.definitions.append((passage.start + 1, end, made))
                self.choices += filter(None, [chosen_value(scope.defining(made), made)])
                paper.assume("definition", self.label, passage)
                steps += [(passage, 1)] * (len(passage.chain.links) > 1)
            elif variable_bound_by(scope, passage.tree) and assumable:
                layout.stretches.append(Stretch(layout.sentence(passage)[0], end, passage))
                paper.assume("case", self.label, passage)
            elif listed or cue[passage] in ("every", "if"):
                layout.stretches.append(Stretch(*layout.sentence(passage), passage))
                paper.assume("case", self.label, passage)
            elif passage.op == ":=" or cue[passage]:
                for earlier in layout.stretches:  # A new value for a symbol ends the old one.
                    same = isinstance(earlier.what, Passage) and (earlier.what.left, earlier.what.op) == (
                        passage.left,
                        passage.op,
                    )
                    if defines and same:
                        earlier.end = min(earlier.end, passage.start)
                assumed = passage.opening if passage.op == ":=" else passage
                layout.stretches.append(Stretch(passage.start, end, assumed))
                steps += [(passage, 1)] * (assumed is not passage)
                paper.assume("case", self.label, passage)
            else:
                steps.append((passage, 0))
        return steps

    def _by_induction(self, line: Line, passage: Passage, scope: Scope) -> None:
        on, end = self.layout.inductions[passage]
        name = self.paper.name(on or "t")
        binders = [
            p for p in self.formulas if p.sentence == passage.sentence and p.op == "in" and p.left == name
        ]
        symbol = scope.vocabulary.find(name)
        usual = scope.vocabulary.variables.get(symbol, (name, None))[1] if symbol else None
        holder = binders[-1].chain.sides[1].tree if binders else usual
        line.order = end - 1
        if holder is not None:
            set_induction(line, scope, name, holder)

    def _gather_instances(self) -> None:
        scope = replace(
            self.statement.scope, local=self.statement.scope.local + tuple(d for _, _, d in self.definitions)
        )
        listed = []
        for values in self.spec.instances:
            instance = {}
            for text, value in values.items():
                symbol = scope.vocabulary.find(self.paper.name(text))
                if symbol is None or symbol not in scope.vocabulary.variables:
                    raise self.paper.spec_error(text, "is not one of the spec's variables")
                try:
                    instance[symbol] = value_for(scope, symbol, self.paper.tree(value))
                except Meaningless:
                    break
            else:
                listed.append(instance)
        self.argument.instances = [
            {**choice, **own} for choice in self.choices or [{}] for own in listed or [{}]
        ]


def set_induction(line: Line, scope: Scope, name: Name, holder: Node) -> None:
    """Has the line proved for the whole of a range by induction, if that range is an interval."""
    symbol, question = scope.vocabulary.find(name), line.step.question
    try:
        numbers = sets.numbers(scope, holder)
    except Meaningless:
        return
    if (
        symbol in scope.vocabulary.variables
        and symbol is not None
        and question is not None
        and numbers.limits is not None
    ):
        line.induction = Induction(symbol, *numbers.limits)
