"""Turns a formula into steps or into something assumed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Literal, TypeAlias

from verify.errors import Place
from verify.formula.printer import relation_tex, to_tex
from verify.formula.tree import Name, Node, Op
from verify.logic.terms import TRUE, Bind, Ref, Symbol, Term, conjuncts, free_symbols
from verify.logic.theory import Question
from verify.meaning import relations, sets
from verify.meaning.scope import Scope
from verify.meaning.values import Meaningless, Scalar, Value
from verify.reading.passages import Passage
from verify.reading.script import Line, Premise, symbols_in
from verify.results import Step

StepKind: TypeAlias = Literal["statement", "proof", "text", "pseudocode", "table"]
Locate: TypeAlias = Callable[[int], Place]


def variable_bound_by(scope: Scope, tree: Node | None) -> Symbol | None:
    """The declared variable of `t \\in S`."""
    match tree:
        case Op("in", (Name() as name, _)) if not scope.defines(name):
            symbol = scope.vocabulary.find(name)
            return symbol if symbol in scope.vocabulary.variables else None
    return None


def premise_of(scope: Scope, tree: Node | None, source: str) -> Premise:
    if tree is None:
        return Premise(None, source, f"the assumption {source} was not read")
    try:
        return Premise(scope.condition(tree), to_tex(tree), binds=variable_bound_by(scope, tree))
    except Meaningless as error:
        return Premise(None, source, f"the assumption {source} cannot be used: {error}")


def premise_in(scope: Scope, passage: Passage) -> Premise:
    """The passage as an assumption, for all values that its own conditions allow."""
    tree = passage.tree
    for side in reversed(passage.chain.conditions):
        ranges = isinstance(side.tree, Name) or (isinstance(side.tree, Op) and side.tree.op == "in")
        tree = tree and side.tree and Op("forall" if ranges else "implies", (side.tree, tree))
    return premise_of(scope, tree, passage.source())


def usual_ranges(scope: Scope, symbols: Iterable[Symbol], premises: Sequence[Premise]) -> list[Premise]:
    """The spec's ranges of those variables that no premise gives one."""
    vocabulary, bound, used = scope.vocabulary, {premise.binds for premise in premises}, set(symbols)
    found = []
    for symbol, (name, holder) in vocabulary.variables.items():
        if symbol in used and symbol not in bound and holder is not None:
            if symbol not in vocabulary.ranges:
                vocabulary.ranges[symbol] = scope.home.condition(Op("in", (name, holder)))
            found.append(Premise(vocabulary.ranges[symbol], to_tex(Op("in", (name, holder))), binds=symbol))
    return found


def closed(scope: Scope, term: Term) -> Term:
    """The condition for all values of its free variables in their usual ranges."""
    for premise in usual_ranges(scope, symbols_in(term), ()):
        if premise.term is None or premise.binds is None or premise.binds in scope.vocabulary.theory.vectors:
            raise Meaningless(f"only indexes and elements can be quantified here, not {premise.text}")
        term = _for_all(scope, premise.binds, term)
    if any(symbol in scope.vocabulary.variables for symbol in free_symbols(term)):
        raise Meaningless("it has a variable with no usual range")
    return term


def _for_all(scope: Scope, symbol: Symbol, body: Term) -> Term:
    if symbol.sort == "element":
        return Bind("forall", symbol, None, None, TRUE, body)
    holder = scope.vocabulary.variables[symbol][1]
    if holder is None or symbol.sort != "int" or (numbers := sets.numbers(scope.home, holder)).limits is None:
        raise Meaningless(f"{symbol.name} does not run over a finite set of integers")
    return Bind("forall", symbol, *numbers.limits, numbers.also(Ref(symbol)), body)


def _only_ranges(premise: Premise) -> bool:
    """Such as `t \\in [T]`, which says nothing to a step without `t`."""
    return premise.binds is not None and all(s == premise.binds or s.sort == "size" for s in premise.symbols)


def pose(line: Line, scope: Scope, claim: Term, flipped: bool = False) -> None:
    """Gives the line its question."""
    vocabulary = scope.vocabulary
    symbols = symbols_in(claim).union(
        *(premise.symbols for premise in line.premises if not _only_ranges(premise))
    )
    line.premises = tuple(p for p in line.premises if not _only_ranges(p) or p.binds in symbols)
    symbols = symbols.union(*(premise.symbols for premise in line.premises))
    line.premises = (*line.premises, *usual_ranges(scope, symbols, line.premises))
    doubts = [premise.doubt for premise in line.premises if premise.doubt]
    doubts += sorted(vocabulary.doubts[symbol] for symbol in symbols if symbol in vocabulary.doubts)
    line.doubts = tuple(dict.fromkeys((*line.doubts, *doubts)))
    assumptions = tuple(part for p in line.premises if p.term is not None for part in conjuncts(p.term))
    variables = tuple(symbol for symbol in vocabulary.variables if symbol in symbols)
    line.step.question = Question(vocabulary.theory, claim, assumptions, variables, flipped, not line.doubts)
    line.step.assuming = tuple(premise.text for premise in line.premises if premise.term != TRUE)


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
        ]
        bound = {premise.binds for premise in own} - {None}
        in_scope = (*(premise for premise in premises if premise.binds not in bound), *own)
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
