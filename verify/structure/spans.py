"""Parts of a proof in which something is supposed, and those that a spec marks out.

A supposition can only weaken the steps under it: each is kept as "if the supposition, then the step", and the
statement must follow from those. So nothing here needs to nest or to cover all cases.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from verify.elaborate.relations import COMPARISONS
from verify.elaborate.scope import Scope
from verify.results import Assumption
from verify.spec.schema import Span
from verify.structure.paper import Paper
from verify.structure.passages import Passage, find
from verify.structure.premises import premise_in, premise_of, variable_bound_by
from verify.structure.script import Premise
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op

END = sys.maxsize


@dataclass(eq=False)
class Supposition:
    start: int
    end: int
    #: A formula of the paper, a tree, or a premise that is ready.
    what: Passage | Node | Premise
    negated: bool = False
    #: If set, it only concerns the steps in which this symbol is free.
    about: Name | None = None
    _premise: Premise | None = None

    def premise(self, scope: Scope) -> Premise:
        if isinstance(self.what, Premise):
            return self.what
        if self._premise is None:
            self._premise = self._read(scope, self.what)
            if self.about is not None and (symbol := scope.vocabulary.find(self.about)):
                self._premise = replace(self._premise, binds=symbol, is_range=True)
        return self._premise

    def _read(self, scope: Scope, what: Passage | Node) -> Premise:
        if isinstance(what, Passage) and not self.negated:
            return premise_in(scope, what)
        tree, text = (what.tree, what.source()) if isinstance(what, Passage) else (what, to_tex(what))
        return premise_of(scope, tree and Op("not", (tree,)) if self.negated else tree, text)


class InductionSpan(NamedTuple):
    variable: Name
    #: Where its proof ends.
    end: int


@dataclass
class Layout:
    """What is supposed where, among some formulas."""

    paper: Paper
    label: str | None
    among: Sequence[Passage]
    suppositions: list[Supposition] = field(default_factory=list)
    #: The formulas that open a case.
    cases: set[Passage] = field(default_factory=set)
    #: The formulas that are proved by induction.
    inductions: dict[Passage, InductionSpan] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def find(self, text: str, after: int) -> Passage | None:
        passage = find(self.among, self.paper.tree(text), after)
        if passage is None:
            self.doubts.append(f"the spec's shape {text} was not found")
            self.paper.warn(text, f"matches no formula of {self.label or 'the running text'}", self.label)
        return passage

    def _find_end(self, text: str, after: int) -> Passage | None:
        """If an edit has changed the relation that ends a span, the last one with its left side serves."""
        shape = self.paper.tree(text)
        if find(self.among, shape, after) is None and isinstance(shape, Op) and shape.op in COMPARISONS:
            alike = [p for p in self.among if p.start > after and p.math.display and p.left == shape.args[0]]
            if alike:
                return alike[-1]
        return self.find(text, after)

    def add_spans(self, spans: Sequence[Span], parts: Sequence[Sequence[Premise]] = ()) -> None:
        after = -1
        for span in spans:
            opening = span.case or span.induction or span.start
            first = self.find(opening, after) if opening else None
            if opening and first is None:
                continue
            after = first.start if first else after
            end = self._end_of(span, first, after)
            if span.part > len(parts):
                self.doubts.append(f"the statement has no part {span.part}")
                self.paper.warn("part", f"names part {span.part}, which {self.label} does not have")
            elif span.part:
                self.suppositions += [Supposition(after, end, premise) for premise in parts[span.part - 1]]
            for text in span.suppose:
                self._suppose(text, after, end)
            if first is not None and span.induction:
                self.add_induction(first, InductionSpan(self.paper.name(span.on or "t"), end))
            elif first is not None and span.case and self.paper.may_be_assumed(first):
                self._add_case(first, span, end)

    def add_induction(self, claimed: Passage, span: InductionSpan) -> None:
        self.inductions[claimed] = span
        self.suppositions.append(Supposition(self.paper.sentence_of(claimed).end + 1, span.end, claimed))

    def _end_of(self, span: Span, first: Passage | None, start: int) -> int:
        if span.until and (last := self._find_end(span.until, start)):
            return last.start
        if span.through and (last := self.find(span.through, start - 1)):
            return last.end + 1
        return (first and first.math.item_end) or END

    def _suppose(self, text: str, start: int, end: int) -> None:
        """A spec may say where a variable lies, or repeat a hypothesis. It may not bring in mathematics."""
        paper, tree = self.paper, self.paper.tree(text)
        self.suppositions.append(Supposition(start, end, tree))
        paper.result.assumed.append(Assumption("spec", self.label, paper.spec_file.place(text), text))
        if variable_bound_by(paper.scope, tree) and isinstance(tree, Op) and isinstance(tree.args[1], Name):
            return
        stated = (passage for claim in paper.document.theorems for passage in paper.passages(claim.statement))
        if not any(passage.tree == tree and paper.may_be_assumed(passage) for passage in stated):
            cause = "it must put a variable in a named set, or be a hypothesis of some claim"
            paper.problem(paper.spec_file.place(text), f"`{text}` cannot be supposed: {cause}")

    def _add_case(self, case: Passage, span: Span, end: int) -> None:
        self.cases.add(case)
        switch = self.find(span.otherwise, case.start) if span.otherwise else None
        self.suppositions.append(Supposition(case.start, min(end, switch.start if switch else END), case))
        if switch is not None:
            self.suppositions.append(Supposition(switch.start, end, case, negated=True))
