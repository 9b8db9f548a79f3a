"""Turns a claim's statement into steps: one for each conclusion, and one for each sentence that is unread."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from verify.elaborate.definitions import Definition
from verify.elaborate.scope import Scope
from verify.latex.document import Sentence, Theorem
from verify.prose.meaning import Fact, Unread
from verify.prose.statements import Conclusion, Hypothesis, Reading
from verify.prose.symbols import mentioned
from verify.results import Assumption, Step, Understood
from verify.structure.choices import defined_by
from verify.structure.lines import ChainReader, line_for
from verify.structure.paper import AssumptionKind, Paper
from verify.structure.passages import Passage
from verify.structure.premises import is_usual, premise_of
from verify.structure.rebinding import narrowed_symbol
from verify.structure.script import Line, Premise
from verify.structure.statement_words import is_in_model
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op, Side

#: A run of words among symbols.
_WORDS = re.compile(r"(,? *(?<![\\\w{])[a-z]{2,}(?:[ ,-]+(?:[A-Za-z]{2,}|a\b))*(?![\w}]),? *)")
ADVICE = "reword it, or say what it means under [means] in the spec"


@dataclass
class Statement:
    scope: Scope
    lines: list[Line] = field(default_factory=list)
    #: The hypotheses of every conclusion, which the proof may assume, and those of each conclusion alone.
    common: list[Premise] = field(default_factory=list)
    parts: list[list[Premise]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    #: The hypotheses that are about the outcome at hand, and are not said to hold almost surely.
    events: list[Premise] = field(default_factory=list)


class StatementReader:
    def __init__(
        self,
        paper: Paper,
        theorem: Theorem,
        scope: Scope,
        groups: dict[Passage, list[Passage]],
        reading: Reading,
    ) -> None:
        self.paper, self.theorem, self.reading, self.groups = paper, theorem, reading, groups
        self.statement = Statement(scope)
        self._premises: dict[Hypothesis, Premise] = {}
        self._definitions: dict[Hypothesis, Definition] = {}
        #: What the words are taken to mean, beyond the hypotheses.
        self._conventions: list[str] = []

    def read(self) -> Statement:
        statement, reading = self.statement, self.reading
        unread = [(meaning.sentence, meaning.unread) for meaning in reading.meanings if meaning.unread]
        if unread:
            statement.doubts.append("a sentence of the statement is not understood")
        self._note_descriptions()
        rest = [h for h in reading.hypotheses if not self._is_in_model(h) and not self._define(h)]
        self._premises = {hypothesis: self._premise(hypothesis) for hypothesis in rest}
        statement.common = [self._premises[h] for h in reading.common if h in self._premises]
        for conclusion in sorted(reading.conclusions, key=lambda conclusion: conclusion.fact.start):
            self._conclude(conclusion)
        for line in statement.lines if unread else ():
            _give_up(line, "it cannot be judged while a sentence of its statement is not understood")
        for sentence, words in unread:
            self._add_unread(sentence, words)
        if not statement.lines:
            start = self.theorem.statement.start
            self._add_step(start, start, "", "no conclusion was found in it").verdict = "unread"
        return statement

    def _passage(self, fact: Fact, conditions: Sequence[Side] = ()) -> Passage | None:
        if fact.math is None or fact.chain is None:
            return None
        return self.paper.passage_of(fact.math, replace(fact.chain, conditions=tuple(conditions)))

    def _source(self, fact: Fact) -> str:
        passage = self._passage(fact)
        return passage.source() if passage else to_tex(fact.tree) if fact.tree else "a formula"

    def _record(self, kind: AssumptionKind, offset: int, text: str) -> None:
        place = self.paper.document.place(offset)
        self.paper.result.assumed.append(Assumption(kind, self.theorem.label, place, text))

    def _note_descriptions(self) -> None:
        """Words with no formal meaning assume nothing. Of a symbol that is free, they may be meant to."""
        defined = {x for h in self.reading.hypotheses if h.act.kind == "define" for x in h.subjects}
        for act in (act for meaning in self.reading.meanings for act in meaning.acts):
            if act.kind != "describe" or (thing := act.fact.tree) is None or thing in defined:
                continue
            text = f"the words \u201c{act.noun}\u201d"
            if isinstance(thing, Name):
                text += f" of {to_tex(thing)}"
                self._conventions.append(f"${to_tex(thing)}$ is described in words, which add nothing")
            if not self.paper.has_model or (isinstance(thing, Name) and not is_in_model(self.paper, thing)):
                self.statement.doubts.append(f"{text} may assume more than was understood")

    def _is_in_model(self, hypothesis: Hypothesis) -> bool:
        """Has the spec made it a part of the model, or does it only repeat a kind that the spec gives?"""
        fact = hypothesis.act.fact
        if fact.math is not None:
            return any(
                p in self.paper.taken and p.start == fact.start for p in self.paper.passages_in([fact.math])
            )
        match fact.tree:
            case Op("is", (Name() as name, Name("\\text{set}"))) if self.paper.has_model:
                return is_in_model(self.paper, name)
        return False

    def _define(self, hypothesis: Hypothesis) -> bool:
        """Makes it an abbreviation, if it is an equation that holds wherever its symbol is used."""
        act, scope = hypothesis.act, self.statement.scope
        ranges = [Side(c.fact.tree, 0, 0) for c in act.conditions]
        passage = self._passage(act.fact, ranges)
        if passage is None or (act.kind != "define" and passage not in self.groups):
            return False
        made = defined_by(scope, self.groups.get(passage, [passage]))
        if made is None or not self._holds_throughout(hypothesis, made):
            return False
        self.statement.scope, self._definitions[hypothesis] = scope.defining(made), made
        self._record("definition", act.fact.start, passage.source())
        return True

    def _holds_throughout(self, hypothesis: Hypothesis, made: Definition) -> bool:
        scope, others = self.statement.scope, [h for h in self.reading.hypotheses if h is not hypothesis]
        quantified = {name for condition in hypothesis.act.conditions for name in condition.binds}
        if any(h.act.kind == "define" and _has_letter(h.subjects, made.head) for h in others):
            return False
        for other in (h for h in others if not h.subjects.isdisjoint(made.parameters - quantified)):
            is_earlier = other.act.fact.start < hypothesis.act.fact.start and other.act.tree
            if is_earlier and not is_usual(scope, premise_of(scope, other.tree, "")):
                return False  # After "fix t in S" it is an equation for that t, and defines no sequence.
        for conclusion in (each for each in self.reading.conclusions if hypothesis not in each.hypotheses):
            trees = (conclusion.fact.tree, *(h.tree for h in conclusion.hypotheses))
            if any(tree and _has_letter(mentioned(tree), made.head) for tree in trees):
                return False
        return True

    def _premise(self, hypothesis: Hypothesis) -> Premise:
        fact, tree = hypothesis.act.fact, hypothesis.tree
        source = self._source(fact) if tree is None or tree is fact.tree else to_tex(tree)
        self._record("hypothesis", fact.start, source)
        if hypothesis.closed_over:
            letters = ", ".join(map(to_tex, hypothesis.closed_over))
            self._conventions.append(f"${self._source(fact)}$ holds for every ${letters}$")
        return premise_of(self.statement.scope, tree, source)

    def _conclude(self, conclusion: Conclusion) -> None:
        statement = self.statement
        premises = [self._premises[h] for h in conclusion.hypotheses if h in self._premises]
        events = (h for h in conclusion.events if h in self._premises and not _is_sure(h.act.fact.tree))
        statement.events += [self._premises[h] for h in events]
        statement.parts.append([premise for premise in premises if premise not in statement.common])
        lost = (f"{self._source(fact)} may be meant in another way" for fact in conclusion.left_out)
        lines = self._lines(conclusion, premises, [*self.paper.doubts, *statement.doubts, *lost])
        obstacle = narrowed_symbol(self.paper, statement.scope, self.reading, conclusion, premises)
        for line in lines if obstacle else ():
            _give_up(line, obstacle)
        statement.lines += lines
        if conclusion.fact.tree is not None:
            trees = (hypothesis.tree for hypothesis in conclusion.hypotheses)
            usual = [f"${p.text}$" for line in lines[:1] for p in line.premises if p not in premises]
            hypotheses = tuple(to_tex(tree) for tree in trees if tree)
            terms = [line.step.question.claim for line in lines if line.step.question]
            usual += map(_with_dollars, statement.scope.conventions(terms))
            conventions = tuple(dict.fromkeys((*usual, *self._conventions)))
            statement.understood.append(Understood(hypotheses, to_tex(conclusion.fact.tree), conventions))

    def _lines(self, conclusion: Conclusion, premises: list[Premise], doubts: list[str]) -> list[Line]:
        fact, label, place = conclusion.fact, self.theorem.label, self.paper.document.place
        if (passage := self._passage(fact)) is not None:
            reader = ChainReader(self.statement.scope, passage, place)
            return reader.lines(label, "statement", premises, doubts, conclusion.defining)
        source = str(conclusion.sentence)
        if fact.tree is None:
            line = self._line(fact.start, fact.end, source, self._problem_in(conclusion.sentence))
            line.step.verdict = "unread"
        elif gloss := next((x for x in walk(fact.tree) if isinstance(x, Op) and x.op == "the"), None):
            reason = f"it speaks of {to_tex(gloss.args[0])} in words alone: write it as a formula"
            line = self._line(fact.start, fact.end, source, reason)
        else:
            start, scope = place(fact.start), self.statement.scope
            end = self._end_line(fact.start, fact.end)
            line = line_for(scope, fact.tree, label, "statement", start, end, source, premises, doubts)
            line.order = fact.start
        return [line]

    def _problem_in(self, sentence: Sentence) -> str:
        chains = (passage.chain for passage in self.paper.passages_in(sentence.formulas))
        sides = (side for chain in chains for side in (*chain.sides, *chain.conditions))
        return next((side.problem for side in sides if side.tree is None), "a formula in it was not read")

    def _end_line(self, start: int, end: int) -> int:
        first, last = self.paper.document.place(start), self.paper.document.place(max(start, end - 1))
        return max(first.line, last.line) if first.file == last.file else first.line

    def _line(self, start: int, end: int, source: str, reason: str) -> Line:
        place = self.paper.document.place(start)
        step = Step(
            0, self.theorem.label, "statement", place, self._end_line(start, end), source, reason=reason
        )
        return Line(step, start)

    def _add_step(self, start: int, end: int, source: str, reason: str) -> Step:
        self.statement.lines.append(line := self._line(start, end, source, reason))
        return line.step

    def _add_unread(self, sentence: Sentence, words: Unread) -> None:
        reason = f"\u201c{words.words}\u201d: {words.reason}; {ADVICE}"
        self._add_step(sentence.start, sentence.end, str(sentence), reason).verdict = "unread"
        relations = [passage for passage in self.paper.passages_in(sentence.formulas) if passage.is_relation]
        concludes = not self.reading.conclusions and sentence is self.reading.meanings[-1].sentence
        for passage in [p for p in relations if p.math.display] or (relations[-1:] if concludes else ()):
            self._add_step(passage.start, passage.end, passage.source(), "its sentence is not understood")


def _is_sure(tree: Node | None) -> bool:
    return isinstance(tree, Op) and tree.op == "surely"


def _has_letter(names: set[Node] | set[Name], head: Name) -> bool:
    return any(isinstance(x, Name) and (x.text, len(x.below)) == (head.text, len(head.below)) for x in names)


def _give_up(line: Line, reason: str) -> None:
    if line.step.verdict != "unread":
        line.step.question, line.step.reason = None, reason


def _with_dollars(text: str) -> str:
    parts = [text] if "$" in text else _WORDS.split(text)
    return "".join(f"${x}$" if x and len(parts) > 1 and not k % 2 else x for k, x in enumerate(parts))
