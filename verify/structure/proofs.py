"""Reads a proof, or a paragraph of running text, into steps.

Its words are only hints. They sort its formulas into definitions, suppositions and steps, and whatever they
do not mark is a step.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from verify.elaborate.definitions import Definition
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.latex.document import Sentence, spelled
from verify.logic.terms import Lambda, Symbol, Term
from verify.prose.hints import Role
from verify.structure.cases import Cases, item_end
from verify.structure.choices import chosen_value, defined_by
from verify.structure.inductions import add_hypothesis, add_inductions, range_of, set_induction
from verify.structure.introductions import for_all_places, is_convention, is_first_use, set_out
from verify.structure.lines import ChainReader, StepKind, doubt_strangers, give_up
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import variable_bound_by
from verify.structure.script import Line, Premise
from verify.structure.setting.mentions import key_of, letters_in
from verify.structure.signs import why_unread
from verify.structure.spans import Layout, Supposition
from verify.structure.surroundings import Surroundings
from verify.syntax.tree import Name, Number, Op

_QUALIFIERS = (Role.IF, Role.EVERY)


def stepping_stones(scope: Scope, paper: Paper, texts: Sequence[str]) -> tuple[Term, ...]:
    """The spec's hints. They are proved before they are used, so a bad one only fails to help."""
    found = []
    for text in texts:
        try:
            found.append(scope.condition(paper.tree(text)))
        except Meaningless as error:
            paper.warn(text, f"cannot help: {error}")
    return tuple(found)


def _index_of(scope: Scope, passage: Passage) -> Name | None:
    """The index that a condition such as `t < s` narrows."""
    symbol = scope.vocabulary.find(passage.left) if isinstance(passage.left, Name) else None
    is_index = symbol is not None and symbol.sort == "int" and symbol in scope.vocabulary.variables
    return passage.left if is_index and isinstance(passage.left, Name) else None


def _fixed_by(scope: Scope, supposed: Supposition) -> Symbol | None:
    """The variable of a case such as `t = 0`, which need not lie in the range that it otherwise has."""
    match supposed.what.tree if isinstance(supposed.what, Passage) and not supposed.negated else None:
        case Op("=", (Name() as name, Number())):
            return scope.vocabulary.find(name)
    return None


def _with_named_set(
    scope: Scope, premises: list[Premise], worded: Premise, stated: Sequence[Premise]
) -> list[Premise]:
    """A set named in words ends the proof's earlier choice of one, and yields to the statement's."""
    sets = {symbol for symbol, _ in scope.vocabulary.sets.values()}
    rivals = [
        other for other in premises if other.binds == worded.binds and not sets.isdisjoint(other.symbols)
    ]
    if any(rival in stated for rival in rivals):
        return premises
    return [*(other for other in premises if other not in rivals), worded]


class ProofReader:
    def __init__(self, paper: Paper, sentences: Sequence[Sentence], around: Surroundings) -> None:
        self.paper, self.sentences, self.around = paper, sentences, around
        self.formulas = paper.passages_in(math for sentence in sentences for math in sentence.formulas)
        self.layout = Layout(paper, around.label, self.formulas)
        self.cases = Cases(paper, sentences, self.layout)
        self.definitions: list[tuple[int, int, Definition]] = []
        #: The values that it gives to variables of the model.
        self.choices: list[dict[Symbol, Lambda]] = []
        #: Each formula that is claimed, with the first of its links that is.
        self._steps: dict[Passage, int] = {}
        self._used_up: set[Passage] = set()
        #: Formulas that are steps, whatever the hints say.
        self.insisted: set[Passage] = set()

    def scope_at(self, at: int) -> Scope:
        in_force = tuple(made for start, end, made in self.definitions if start <= at < end)
        return replace(self.around.scope, local=self.around.scope.local + in_force)

    def read(self, kind: StepKind, is_wanted: Callable[[Passage], bool] = lambda _: True) -> list[Line]:
        """The lines, in the order in which they are to be proved."""
        around, layout = self.around, self.layout
        layout.add_spans(around.spec.spans, [own for _, own in around.parts])
        hinted = {layout.find(hint.at, -1): hint.via for hint in around.spec.hints}
        add_inductions(self.paper, self.sentences, around.scope, layout)
        add_hypothesis(self.paper, self.sentences, around.scope, around.conclusions, layout)
        for passage in self.formulas:
            self._sort(passage, kind)
        self.cases.add_otherwise()
        self.cases.add_parts(around.parts)
        self.cases.add_named_sets(around.scope)
        layout.suppositions.sort(key=lambda supposition: supposition.start)
        found = []
        for passage, skip in self._steps.items():
            scope = self.scope_at(passage.start + skip)
            for line in self._lines(passage, skip, scope, kind) if is_wanted(passage) else ():
                line.via = stepping_stones(scope, self.paper, hinted.get(passage, ()))
                found.append(line)
        return sorted(found, key=lambda line: line.order)

    def _lines(self, passage: Passage, skip: int, scope: Scope, kind: StepKind) -> list[Line]:
        doubts = [*self.paper.doubts, *self.around.doubts, *self.layout.doubts, *self._worded_doubts(passage)]
        reader = ChainReader(scope, passage, self.paper.document.place)
        lines = reader.lines(self.around.label, kind, self._premises(passage, scope), doubts, skip)
        for line in lines:
            doubt_strangers(line, self.around.strangers)
            line.step.assuming += self._presumed_in(passage, scope)
        if reason := why_unread(self.paper, self.around.signs, passage.trees, passage.start):
            for line in lines:
                self._doubt_sign(line, reason)
        if span := self.layout.inductions.get(passage):
            beside = self.paper.passages_in(self.paper.sentence_of(passage).formulas)
            for line in lines:
                line.order = span.end - 1
                if holder := range_of(scope, span.variable, beside):
                    set_induction(line, scope, span.variable, holder)
        return lines

    def _presumed_in(self, passage: Passage, scope: Scope) -> tuple[str, ...]:
        local = (made.body for made in scope.local if not callable(made.body))
        letters = letters_in(map(scope.indexed, (*passage.trees, *local))) if self.around.presumed else set()
        used = []
        for given in self.around.presumed:
            if not letters.isdisjoint(given.bears_on):
                used.append(given.text)
                letters |= given.letters
        return tuple(used)

    def _doubt_sign(self, line: Line, reason: str) -> None:
        """If the claim cannot pass anyway, the step is still judged, in the usual meaning of its signs."""
        if self.around.label is None or not self.around.unread:
            give_up(line, reason)
        else:
            line.doubts += (reason.partition(";")[0],)
            line.step.assuming += ("\\text{its signs have their usual meaning}",)

    def _worded_doubts(self, passage: Passage) -> list[str]:
        """What the words before a step may suppose. A spec's entry for the claim says it is nothing."""
        if self.paper.has_model and (self.around.label in self.paper.spec.claims or passage.math.display):
            return []
        before = [outline for outline in self.cases.outlines if outline.sentence.start <= passage.start]
        doubts = [
            f'"{spelled(words)}" is supposed in words' for outline in before for words in outline.worded
        ]
        if any(outline.is_indirect or outline.induction for outline in before):
            doubts.append("the words before it may suppose something")
        return doubts[-1:]

    def _premises(self, passage: Passage, scope: Scope) -> list[Premise]:
        """A variable's latest range takes the place of its earlier ones. Anything else only narrows it."""
        premises = list(self.around.premises)
        for supposed in self.layout.suppositions:
            if supposed.start <= passage.start < supposed.end:
                at = max(supposed.start, supposed.what.start if isinstance(supposed.what, Passage) else 0)
                premise = supposed.premise(self.scope_at(at) if at > 0 else scope)
                if isinstance(supposed.what, Op) and supposed.about:
                    premises = _with_named_set(scope, premises, premise, self.around.premises)
                    continue
                if premise.binds is not None and isinstance(supposed.what, Passage) and not supposed.about:
                    premises = [other for other in premises if other.binds != premise.binds]
                if (variable := _fixed_by(scope, supposed)) is not None:
                    premises = [p for p in premises if not (p.is_range and p.binds == variable)]
                premises.append(premise)
        return premises

    def _sort(self, passage: Passage, kind: StepKind) -> None:
        paper = self.paper
        if passage in paper.defining and len(passage.chain.links) > 1:
            self._steps[passage] = 1
        hides_a_claim = passage.math.display and (passage.tree is None or passage.holds_relation)
        if (
            not (passage.is_relation or hides_a_claim)
            or passage in paper.taken
            or paper.role(passage) is Role.LIMIT
        ):
            return
        if (
            passage in self.layout.inductions
            or passage in self.insisted
            or self._is_aside(passage)
            or not passage.is_relation
        ):
            self._steps[passage] = 0
        elif (
            passage in self._used_up
            or self._define(passage)
            or (kind == "proof" and self._introduce(passage))
        ):
            paper.assume("definition", self.around.label, passage)
        elif passage in self.layout.cases or self._suppose(passage):
            paper.assume("case", self.around.label, passage)
        else:
            self._steps[passage] = 0

    @staticmethod
    def _is_aside(passage: Passage) -> bool:
        """A relation at a brace is claimed, whatever its formula is. Only `=: A` names what is above it."""
        return passage.chain.aside and passage.op not in (":=", "=:")

    def _is_listed(self, passage: Passage) -> bool:
        shapes = map(self.paper.tree, self.around.spec.conditions)
        return self.paper.may_be_assumed(passage) and any(map(passage.has_shape, shapes))

    def _introduce(self, passage: Passage) -> bool:
        """With no word that defines, an equation is no step if its symbol is new, or has no other update."""
        scope, around = self.scope_at(passage.start), self.around
        if is_convention(passage):
            return True
        if (equation := set_out(self.paper, scope, passage)) is None:
            return False
        sentence = self.paper.sentence_of(passage)
        earlier = [p for p in self.formulas if p.start < (passage if p.is_relation else sentence).start]
        is_new = is_first_use(equation, around.newcomers, earlier)
        if is_new and self._define(passage, is_new=True):
            return True
        is_recalled = around.equated is not None and key_of(equation.head) not in around.equated
        is_recalled &= equation.is_update and passage.math.display
        if not (is_new or is_recalled) or (tree := for_all_places(scope, passage, equation)) is None:
            return False
        self.layout.suppositions.append(Supposition(passage.start, item_end(sentence), tree))
        around.equated = None if around.equated is None else around.equated | {key_of(equation.head)}
        if len(passage.chain.links) > 1:
            self._steps[passage] = 1
        return True

    def _define(self, passage: Passage, *, is_new: bool = False) -> bool:
        role, scope = self.paper.role(passage), self.scope_at(passage.start)
        listed = self.around.groups.get(passage) if self.paper.may_be_assumed(passage) else None
        worded = role in (Role.LET, Role.WHERE, Role.WITH) and not self._is_listed(passage)
        if not (listed or worded or is_new or passage.op in (":=", "=:")):
            return False
        group = listed or self._group(passage)
        if (made := defined_by(scope, group)) is None:
            return False
        is_variable = scope.vocabulary.find(made.head) in scope.vocabulary.variables
        if role is Role.WHERE and passage.op == "=" and not listed and scope.defines(made.head):
            return False
        sentence = self.paper.sentence_of(passage)
        end = sentence.end + 1 if role is Role.WITH and is_variable else item_end(sentence)
        earlier = [p.start for p in self._steps if p.start >= sentence.start and role is not Role.LET]
        self.definitions.append((min(earlier, default=passage.start + 1), end, made))
        self.choices += filter(None, [chosen_value(scope.defining(made), made)])
        self._used_up.update(group)
        if len(passage.chain.links) > 1:
            self._steps[passage] = 1
        return True

    def _group(self, first: Passage) -> list[Passage]:
        """An equation, with the conditions and the further equations for its symbol that follow it."""
        beside = self.paper.passages_in(self.paper.sentence_of(first).formulas)
        group = [first]
        for passage in (p for p in beside if p.start > first.start and p.is_relation):
            heads = [p.left.text for p in (first, passage) if isinstance(p.left, Name)]
            again = len(heads) == 2 and heads[0] == heads[1] and passage.op in ("=", ":=")
            if not again and self.paper.role(passage) not in _QUALIFIERS:
                break
            group.append(passage)
        return group

    def _suppose(self, passage: Passage) -> bool:
        role, sentence = self.paper.role(passage), self.paper.sentence_of(passage)
        inline, scope = not passage.math.display, self.scope_at(passage.start)
        gives_value = passage.op == ":=" or (role is Role.LET and inline and isinstance(passage.left, Name))
        if variable_bound_by(scope, passage.tree) and self.paper.may_be_assumed(passage):
            self.layout.suppositions.append(Supposition(sentence.start, item_end(sentence), passage))
        elif role is Role.EVERY and passage.op != "=" and (name := self._own_variable(scope, passage)):
            self.cases.add_range(passage, name)
        elif role in (*_QUALIFIERS, Role.WITH) or self._is_listed(passage):
            self.cases.add_condition(passage, _index_of(scope, passage))
        elif gives_value or role is Role.ASSUME or (role is Role.SOME and inline):
            self.cases.add_assumption(passage)
            if passage.op in (":=", "=") and len(passage.chain.links) > 1:
                self._steps[passage] = 1
        else:
            return False
        return True

    def _own_variable(self, scope: Scope, passage: Passage) -> Name | None:
        """The letter that a formula gives a range to, if only this proof has it."""
        if self.paper.has_model:
            return None
        stated = {symbol for premise in self.around.premises for symbol in premise.symbols}
        names = [side.tree for side in passage.chain.sides if isinstance(side.tree, Name)]
        supposed = (each.what for each in self.layout.suppositions if isinstance(each.what, Passage))
        fixed = {
            other.left for other in supposed if other.op == "=" and self.paper.role(other) is Role.ASSUME
        }
        names = [name for name in names if name not in fixed]
        own = scope.vocabulary.variables.keys() - stated
        return next((name for name in names if not name.below and scope.vocabulary.find(name) in own), None)
