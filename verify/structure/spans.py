"""Stretches of a proof in which something is assumed.

A span can only weaken the steps inside it: each is kept as "if the assumption, then the step", and the
statement must follow from those. So nothing here needs to nest or to cover all cases.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field

from verify.elaborate.relations import COMPARISONS
from verify.elaborate.scope import Scope
from verify.results import Assumption
from verify.spec.schema import Span
from verify.structure import wording
from verify.structure.paper import Paper
from verify.structure.passages import Passage, find
from verify.structure.premises import premise_in, premise_of, variable_bound_by
from verify.structure.script import Premise
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op

END = sys.maxsize


@dataclass(eq=False)
class Stretch:
    start: int
    end: int
    #: A formula of the paper, one of the spec, or a premise that is ready.
    what: Passage | Node | Premise
    negated: bool = False
    _premise: Premise | None = None

    def premise(self, scope: Scope) -> Premise:
        if isinstance(self.what, Premise):
            return self.what
        if self._premise is None:
            if isinstance(self.what, Passage) and not self.negated:
                self._premise = premise_in(scope, self.what)
            else:
                tree = self.what.tree if isinstance(self.what, Passage) else self.what
                text = self.what.source() if isinstance(self.what, Passage) else to_tex(self.what)
                self._premise = premise_of(scope, tree and Op("not", (tree,)) if self.negated else tree, text)
        return self._premise


@dataclass
class Layout:
    """Where the spec's spans lie among some formulas."""

    paper: Paper
    label: str | None
    among: Sequence[Passage]
    stretches: list[Stretch] = field(default_factory=list)
    #: The formulas that open a case.
    cases: set[Passage] = field(default_factory=set)
    #: Each claim proved by induction, with its variable and the end of its proof.
    inductions: dict[Passage, tuple[str, int]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def find(self, text: str, after: int) -> Passage | None:
        passage = find(self.among, self.paper.tree(text), after)
        if passage is None:
            self.doubts.append(f"the spec's shape {text} was not found")
        return passage

    def _find_end(self, text: str, after: int) -> Passage | None:
        """If an edit has changed the relation that ends a span, the last one with its left side serves."""
        shape = self.paper.tree(text)
        if find(self.among, shape, after) is None and isinstance(shape, Op) and shape.op in COMPARISONS:
            alike = [p for p in self.among if p.start > after and p.math.display and p.left == shape.args[0]]
            if alike:
                return alike[-1]
        return self.find(text, after)

    def sentence(self, passage: Passage) -> tuple[int, int]:
        same = [other for other in self.among if other.sentence == passage.sentence]
        return same[0].start, max(other.end for other in same) + 1

    def in_force(self, at: int, scope: Scope) -> list[Premise]:
        return [stretch.premise(scope) for stretch in self.stretches if stretch.start <= at < stretch.end]

    def add_spans(self, spans: Sequence[Span], parts: Sequence[Sequence[Premise]] = ()) -> None:
        after = -1
        for span in spans:
            opening = span.case or span.induction or span.start
            first = self.find(opening, after) if opening else None
            if opening and first is None:
                continue
            start = after = first.start if first else after
            end = (first and first.math.item_end) or END
            if span.until and (last := self._find_end(span.until, start)):
                end = last.start
            elif span.through and (last := self.find(span.through, start - 1)):
                end = last.end + 1
            if span.part > len(parts):
                self.doubts.append(f"the statement has no part {span.part}")
            elif span.part:
                self.stretches += [Stretch(start, end, premise) for premise in parts[span.part - 1]]
            for text in span.suppose:
                self._require_supposable(text)
                self.stretches.append(Stretch(start, end, self.paper.tree(text)))
                self.paper.result.assumed.append(
                    Assumption("spec", self.label, self.paper.spec_file.place(text), text)
                )
            if first is not None and span.induction:
                self.inductions[first] = (span.on, end)
                self.stretches.append(Stretch(self.sentence(first)[1], end, first))
            elif first is not None and span.case and not (first.math.display or wording.concludes(first)):
                self._add_case(first, span, end)

    def _require_supposable(self, text: str) -> None:
        """A spec may say where a variable lies, or repeat a hypothesis. It may not bring in mathematics."""
        paper, tree = self.paper, self.paper.tree(text)
        if variable_bound_by(paper.scope, tree) and isinstance(tree, Op) and isinstance(tree.args[1], Name):
            return
        stated = (
            passage for theorem in paper.document.theorems for passage in paper.passages(theorem.statement)
        )
        if not any(
            passage.tree == tree and not passage.math.display and not wording.concludes(passage)
            for passage in stated
        ):
            cause = (
                "cannot be supposed: it must put a variable in a named set, or be a hypothesis of some claim"
            )
            paper.problem(paper.spec_file.place(text), f"`{text}` {cause}")

    def _add_case(self, case: Passage, span: Span, end: int) -> None:
        self.cases.add(case)
        switch = self.find(span.otherwise, case.start) if span.otherwise else None
        self.stretches.append(Stretch(case.start, min(end, switch.start if switch else END), case))
        if switch is not None:
            self.stretches.append(Stretch(switch.start, end, case, negated=True))
