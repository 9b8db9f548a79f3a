"""Turns a formula into steps."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Literal, TypeAlias

from verify.elaborate import relations
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless, Scalar, Value
from verify.errors import Place
from verify.logic.terms import TRUE, Symbol, Term, conjuncts, free_symbols
from verify.logic.theory import Question, Theory
from verify.results import Step
from verify.structure.passages import Passage
from verify.structure.premises import as_range, is_usual, premise_of, usual_ranges
from verify.structure.script import Line, Premise, symbols_in
from verify.syntax.printer import relation_tex, to_tex
from verify.syntax.tree import Name, Node, Op

StepKind: TypeAlias = Literal["statement", "proof", "text", "pseudocode", "table"]
Locate: TypeAlias = Callable[[int], Place]


def pose(line: Line, scope: Scope, claim: Term, flipped: bool = False) -> None:
    """Gives the line its question."""
    vocabulary = scope.vocabulary
    special = [premise for premise in line.premises if not (premise.is_range or is_usual(scope, premise))]
    symbols = symbols_in(claim).union(*(premise.symbols for premise in special))
    line.premises = tuple(p for p in line.premises if p in special or p.binds in symbols)
    line.premises = (*line.premises, *usual_ranges(scope, symbols, line.premises))
    doubts = [premise.doubt for premise in line.premises if premise.doubt]
    linked = _linked(symbols, vocabulary.theory) if vocabulary.doubts else ()
    doubts += sorted(vocabulary.doubts[symbol] for symbol in linked if symbol in vocabulary.doubts)
    line.doubts = tuple(dict.fromkeys((*line.doubts, *doubts)))
    assumptions = tuple(part for p in line.premises if p.term is not None for part in conjuncts(p.term))
    variables = tuple(symbol for symbol in vocabulary.variables if symbol in symbols)
    line.step.question = Question(vocabulary.theory, claim, assumptions, variables, flipped, not line.doubts)
    line.step.assuming = tuple(premise.text for premise in line.premises if premise.term != TRUE)


def _linked(symbols: frozenset[Symbol], theory: Theory) -> frozenset[Symbol]:
    """The symbols, and all that the axioms tie to them."""
    waiting = [free_symbols(axiom.condition) for axiom in theory.axioms]
    while tied := [group for group in waiting if not symbols.isdisjoint(group)]:
        symbols, waiting = symbols.union(*tied), [group for group in waiting if group not in tied]
    return symbols


def add_premises(line: Line, scope: Scope, premises: Sequence[Premise]) -> None:
    if premises and (question := line.step.question) is not None:
        line.premises = (*(premise for premise in line.premises if not is_usual(scope, premise)), *premises)
        pose(line, scope, question.claim, question.flipped)


def doubt_strangers(line: Line, letters: Collection[str]) -> None:
    if letters and (question := line.step.question) is not None:
        supposed = {symbol for premise in line.premises for symbol in premise.symbols}
        names = sorted(
            {symbol.name for symbol in free_symbols(question.claim) - supposed}.intersection(letters)
        )
        line.doubts += tuple(f"nothing introduces {name}" for name in names[:1])


def give_up(line: Line, reason: str) -> None:
    """Marks a line as unread, unless it is already."""
    if line.step.verdict != "unread":
        line.step.verdict, line.step.reason, line.step.question = "unread", reason, None


def line_for(
    scope: Scope,
    tree: Node,
    claim: str | None,
    kind: StepKind,
    place: Place,
    end_line: int,
    source: str,
    premises: Sequence[Premise] = (),
    doubts: Sequence[str] = (),
) -> Line:
    """The line for something claimed that is not one link of a formula."""
    step = Step(0, claim, kind, place, end_line, source, to_tex(tree))
    line = Line(step, 0, tuple(premises), doubts=tuple(doubts))
    try:
        pose(line, scope, scope.condition(tree))
    except Meaningless as error:
        step.reason = str(error)
    return line


class ChainReader:
    """Makes the lines of one passage, reading each side once."""

    def __init__(self, scope: Scope, passage: Passage, locate: Locate) -> None:
        self.scope, self.passage, self.locate = scope, passage, locate
        self._values: dict[int, Value] = {}

    def _value(self, index: int) -> Value:
        if index not in self._values:
            tree = self.passage.chain.sides[index].tree
            if tree is None:
                raise Meaningless("a side was not read")
            self._values[index] = self.scope.value(tree)
        return self._values[index]

    def _number(self, index: int) -> Term | None:
        try:
            value = self._value(index)
        except Meaningless:
            return None
        return value.term if isinstance(value, Scalar) else None

    def lines(
        self,
        claim: str | None,
        kind: StepKind,
        premises: Sequence[Premise],
        doubts: Sequence[str] = (),
        skip: int = 0,
    ) -> list[Line]:
        chain, offset = self.passage.chain, self.passage.math.start
        own = [
            self._qualifier(side.tree, self.passage.math.text[side.start : side.end])
            for side in chain.conditions
            if side.role != "words"
        ]
        if any(side.role == "words" for side in chain.conditions):
            doubts = [*doubts, "the words beside it are not understood"]
        # Under "for all t", nothing that was assumed of one t holds.
        ranges = (side for side in chain.conditions if side.role not in ("if", "where"))
        bound = {symbol for side in ranges for symbol in self._quantified(side.tree)}
        dropped = [premise for premise in premises if not bound.isdisjoint(premise.symbols)]
        in_scope = (*(premise for premise in premises if premise not in dropped), *own)
        doubts = [*doubts, *(f"{p.text} may be meant to hold" for p in dropped if p.binds is None)]
        made: list[Line] = []
        for index in range(skip, max(len(chain.links), 1)):
            last = min(index + 1, len(chain.links))
            first, second = chain.sides[index], chain.sides[last]
            place, end = (
                self.locate(offset + first.start),
                self.locate(offset + max(second.end - 1, first.start)),
            )
            end_line = max(place.line, end.line) if end.file == place.file else place.line
            step = Step(0, claim, kind, place, end_line, self.passage.source(index, last))
            order = offset + (chain.links[index].at if chain.links else first.start)
            line = Line(step, order, in_scope, tuple(made), subject=self.passage.left, doubts=tuple(doubts))
            self._read(line, index)
            made.append(line)
        return made

    def _quantified(self, tree: Node | None) -> list[Symbol]:
        tree = tree and as_range(tree)
        left = tree.args[0] if isinstance(tree, Op) and tree.op == "in" else tree
        names = left.args if isinstance(left, Op) and left.op == "tuple" else (left,)
        return [self.scope.symbol(name) for name in names if isinstance(name, Name)]

    def _qualifier(self, tree: Node | None, source: str) -> Premise:
        if isinstance(tree, Name):  # `\forall t` adds nothing to the usual range.
            return Premise(TRUE, source)
        return premise_of(self.scope, tree, " ".join(source.split()))

    def _read(self, line: Line, index: int) -> None:
        chain, step = self.passage.chain, line.step
        tree = self.passage.link(index) if chain.links else self.passage.left
        if chain.links:
            line.op = chain.links[index].op
            if line.op in relations.COMPARISONS:
                line.sides = (self._number(index), self._number(index + 1))
        if tree is None:
            side = next(side for side in chain.sides[index : index + 2] if side.tree is None)
            at = self.locate(self.passage.math.start + side.problem_at)
            where = f" (at {at.line}:{at.column})" if at.line else ""
            step.verdict, step.reason = "unread", side.problem + where
            return
        step.reading = to_tex(tree)
        if not self.passage.is_relation:
            step.verdict, step.reason = (
                "unread",
                "it is no relation, so what is claimed of it is in the words",
            )
            return
        declared = {self.scope.vocabulary.find(s.tree) for s in chain.conditions if isinstance(s.tree, Name)}
        if declared - {None} - self.scope.vocabulary.variables.keys() and not self.scope.vocabulary.open:
            step.reason = "it is claimed for all values of a symbol that the spec does not list as a variable"
            return
        if isinstance(tree, Op) and chain.links:
            step.left, step.right = map(to_tex, tree.args)
            step.relation = relation_tex(tree.op)
        try:
            left, right = line.sides
            claim = relations.compare(line.op, left, right) if left and right else self.scope.condition(tree)
        except Meaningless as error:
            step.reason = str(error)
        else:
            pose(line, self.scope, claim, line.op in (">", ">="))
