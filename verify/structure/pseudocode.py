"""Reads pseudocode as a program, whose facts become axioms.

The facts must define a run, or they could contradict each other. So each path assigns a symbol at most once
a round, from values that are already there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from verify.elaborate import sets
from verify.elaborate.definitions import definition
from verify.elaborate.findings import Dependence
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import base_of, is_bold
from verify.latex.document import Command
from verify.logic import terms
from verify.logic.program import Assignment, Branch, Coordinates, Program, Statement, facts
from verify.logic.terms import TRUE, Apply, Bind, Const, Ref, Sort, Symbol, Term, number
from verify.logic.theory import Axiom
from verify.structure.paper import Paper
from verify.structure.passages import passages
from verify.structure.pseudocode_lines import Choice, Instruction, LineReader, NotUnderstood, Outline, Update
from verify.structure.readiness import Clock
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Number, Op


@dataclass(frozen=True)
class _Path:
    """A place in the loop: the abbreviations in force, and what all ways there, or some, have assigned."""

    scope: Scope
    surely: frozenset[Symbol] = frozenset()
    perhaps: frozenset[Symbol] = frozenset()
    in_branch: bool = False


class PseudocodeReader:
    """Call `declare` before any definition is expanded, and then `read`."""

    def __init__(self, paper: Paper, commands: Sequence[Command]) -> None:
        self.paper, self.vocabulary, self.commands = paper, paper.vocabulary, commands
        #: The offset of the line that is being read.
        self.at = next((command.start for command in commands if command.kind != "require"), 0)
        #: For each assigned symbol: 1 if round t sets its member t + 1, and 0 if its member t.
        self.offsets: dict[Symbol, int] = {}
        #: The symbols that some rounds leave without a value.
        self.partial: set[Symbol] = set()
        self.branch = paper.spec.algorithm.branch if paper.spec.algorithm else ""

    def declare(self) -> None:
        """Finds the loop, and declares what it assigns."""
        lines = LineReader(
            lambda command: passages(command.formulas, self.paper.is_function),
            lambda name: self.vocabulary.draw in (base_of(name), ""),
        )
        self.outline: Outline = lines.outline(self.commands)
        for update, in_branch in _updates(self.outline.body, in_branch=False):
            if update.target.below:
                self._declare(update, in_branch)
        self._require_assigned_play()

    def _require_assigned_play(self) -> None:
        """A line that says what to play must repeat the action that was assigned last, or it would matter."""
        targets = [update.target for update, _ in _updates(self.outline.body, in_branch=False)]
        actions = [name for name in targets if (s := self.vocabulary.find(name)) and s.sort == "element"]
        for passage in self.outline.played:
            if passage.tree not in (actions[-1:] or targets):
                self.at = passage.start
                raise Meaningless(f"to play {passage.source()}, assign it to the round's action")

    def _declare(self, update: Update, in_branch: bool) -> None:
        self.at, index, target = update.passage.start, self.outline.index, update.target
        forms: dict[Node, int] = {index: 0, Op("add", (index, Number(Fraction(1)))): 1}
        offset = forms.get(target.below[0])
        if (
            offset is None
            or len(target.below) != (2 if update.each else 1)
            or base_of(target) in self.vocabulary.parts
        ):
            raise Meaningless(
                "an assignment must be to a whole symbol of the algorithm, at this round or the next"
            )
        plain = (
            update.each and not is_bold(target) and not self.vocabulary.is_vector(Name(target.text, (index,)))
        )
        name = Name(f"\\bm{{{target.text}}}" if plain else target.text, (index,))
        known = self.vocabulary.find(name)
        if known in self.offsets and self.offsets[known] != offset:
            raise Meaningless(f"{base_of(name)} is assigned both for this round and for the next")
        if known not in self.offsets:
            early = offset == 1 or (not in_branch and self._seems_settled(update.value))
            sort = known.sort if known else self._sort_of(update.value)
            self.offsets[self.vocabulary.declare(name, sort, self._chance(early))] = offset

    def _chance(self, early: bool) -> Dependence:
        return "fixed" if not self.vocabulary.draw else "past" if early else "present"

    def _seems_settled(self, value: Node) -> bool:
        """Whether a value looks decided before the round's draw. `read` checks that it is."""
        members = (node for node in walk(value) if isinstance(node, Name) and node.below)
        carried = {u.target.text for u, _ in _updates(self.outline.start, in_branch=False)}
        settled = {symbol.name for symbol in self.offsets if symbol.chance == "past"}
        known = all(
            (name.text in carried or base_of(name) in settled) and name.below[0] == self.outline.index
            for name in members
        )
        abbreviated = any(not u.target.below for u, _ in _updates(self.outline.body, in_branch=False))
        return known and not abbreviated and not any(isinstance(node, Call) for node in walk(value))

    def _sort_of(self, value: Node) -> Sort:
        match value:
            case Big("argmax" | "argmin", (Op("in", (_, holder)), *_)):
                return "element" if holder == self.vocabulary.elements else "int"
            case Big("max" | "min", (), _, Op("such")) | Op("max" | "min", (Op("such"),)):
                return "int"
            case Name() if (symbol := self.vocabulary.find(value)) and symbol.sort == "element":
                return "element"
        return "real"

    def read(self) -> None:
        """Gives the theory its program, and the program's facts as axioms."""
        outline, theory = self.outline, self.vocabulary.theory
        place, self.at = self.paper.document.place(self.at), outline.at
        variable = self.vocabulary.find(outline.index)
        rounds = sets.numbers(self.paper.scope, outline.rounds)
        if variable is None or variable not in self.vocabulary.variables or rounds.limits is None:
            raise Meaningless("the loop must run a declared variable over a range of integers")
        if rounds.limits[0] != number(1) or rounds.also(Ref(variable)) != TRUE:
            raise Meaningless("the loop must run over all rounds from 1")
        self.round, self.clock = variable, Clock(variable, self.offsets)
        start, scope = self._first_values()
        body, _ = self._block(outline.body, _Path(scope))
        program = Program(start, variable, rounds.limits[1], body, start[0].place if start else place)
        self._require_whole_history(program)
        theory.axioms += (Axiom(condition, line.text, line.place) for condition, line in facts(program))
        theory.program = program
        self._note_hidden_inputs(program)

    def _first_values(self) -> tuple[tuple[Assignment, ...], Scope]:
        start: dict[tuple[Symbol, Term], Assignment] = {}
        scope = self.paper.scope
        for update in self.outline.start:
            self.at = update.passage.start
            if isinstance(update, Choice):
                raise Meaningless("only first values may be set before the loop")
            if not update.target.below:
                scope = self._abbreviating(scope, update)
                continue
            first = self._assignment(scope, update)
            symbol, member = first.target.symbol, first.target.args[0] if first.target.args else TRUE
            if (
                symbol not in self.offsets
                or not isinstance(member, Const)
                or member.value > self.offsets[symbol]
            ):
                raise Meaningless("only first values, of symbols that the loop updates, may be set before it")
            used = terms.free_symbols(first.value)
            varies = any(
                s in self.offsets or s.chance != "fixed" or s in self.vocabulary.variables for s in used
            )
            if varies or (symbol, member) in start:
                raise Meaningless("a first value must be set once, from the parameters alone")
            start[symbol, member] = first
        return tuple(start.values()), scope

    def _abbreviating(self, scope: Scope, update: Update) -> Scope:
        """A symbol without a round is a name for its value, in the rest of its block."""
        target = update.target
        again = any(isinstance(node, Name) and node == target for node in walk(update.value))
        made = None if update.each else definition(scope, target, update.value, local=True)
        if made is None or again or scope.defines(target) or self.vocabulary.find(target):
            raise Meaningless(f"{to_tex(target)} has a meaning already: give it the round as a subscript")
        self.paper.assume("pseudocode", None, update.passage)
        return scope.defining(made)

    def _assignment(self, scope: Scope, update: Update) -> Assignment:
        tree: Node = Op("=", (update.target, update.value))
        equation, coordinates = (
            scope.condition(Op("forall", (update.each, tree)) if update.each else tree),
            None,
        )
        match equation:
            case Bind("forall", index, low, size, guard, body) if size and (low, guard) == (number(1), TRUE):
                equation, coordinates = body, Coordinates(index, size)
        match equation:
            case Apply("=", (Ref() as target, value)) if target.args[1:] == (
                (Ref(coordinates.index),) if coordinates else ()
            ):
                self.paper.assume("pseudocode", None, update.passage)
                return Assignment(
                    target, value, coordinates, update.passage.source(), self.paper.place(update.passage)
                )
        raise Meaningless("an assignment must be to a whole symbol of the algorithm")

    def _block(self, block: Sequence[Instruction], path: _Path) -> tuple[tuple[Statement, ...], _Path]:
        statements: list[Statement] = []
        for instruction in block:
            self.at = instruction.passage.start
            if isinstance(instruction, Choice):
                branch, path = self._branch(instruction, path)
                statements.append(branch)
            elif not instruction.target.below:
                path = replace(path, scope=self._abbreviating(path.scope, instruction))
            else:
                statements.append(assignment := self._assignment(path.scope, instruction))
                if (symbol := assignment.target.symbol) in path.perhaps or symbol not in self.offsets:
                    raise Meaningless("a symbol is assigned twice in one round")
                self._require_ready(assignment.value, path)
                if (
                    symbol.chance == "past"
                    and not self.offsets[symbol]
                    and not self.clock.is_settled(assignment.value)
                ):
                    raise Meaningless(f"write out how {symbol.name} depends on the round's input")
                path = replace(path, surely=path.surely | {symbol}, perhaps=path.perhaps | {symbol})
        return tuple(statements), path

    def _branch(self, choice: Choice, path: _Path) -> tuple[Branch, _Path]:
        condition = path.scope.condition(choice.condition)
        self._require_ready(condition, path)
        self.paper.assume("pseudocode", None, choice.passage)
        taken = None
        if self.branch and not path.in_branch:
            name, self.branch = self.paper.name(self.branch), ""
            taken = Symbol(name.text, "bool", self._chance(self.clock.is_settled(condition)))
            self.vocabulary.sets[name] = (taken, self.outline.rounds)
        inside = replace(path, in_branch=True)
        (then, first), (otherwise, second) = (
            self._block(choice.then, inside),
            self._block(choice.otherwise, inside),
        )
        after = replace(path, surely=first.surely & second.surely, perhaps=first.perhaps | second.perhaps)
        self.partial |= (partial := after.perhaps - after.surely)
        if any(self.offsets[symbol] for symbol in partial):
            self.at = choice.passage.start
            raise Meaningless("both branches must assign the symbols that carry over to the next round")
        place = self.paper.place(choice.passage)
        return Branch(condition, then, otherwise, choice.passage.source(), place, taken), after

    def _require_ready(self, term: Term, path: _Path) -> None:
        for symbol in terms.free_symbols(term) - {self.round}:
            if symbol in self.vocabulary.variables:
                raise Meaningless(f"{symbol.name} has no value here")
        for symbol, ahead in self.clock.reads(term, {}):
            latest = self.offsets.get(symbol, 0)
            if symbol in self.offsets and symbol not in path.surely:
                latest -= 1
            if ahead is None or ahead > latest:
                raise Meaningless(f"the line uses a value of {symbol.name} that is not there yet")

    def _require_whole_history(self, program: Program) -> None:
        """What only some rounds assign can be read only in the round that assigns it."""
        for condition, line in facts(program):
            for part in terms.walk(condition):
                if isinstance(part, Ref) and part.symbol in self.partial and part.args[0] != Ref(self.round):
                    raise Meaningless(
                        f"line {line.place.line} reads {part.symbol.name}, which some rounds do not set"
                    )

    def _note_hidden_inputs(self, program: Program) -> None:
        """An algorithm that reads an unlisted parameter may know more than its theorem admits."""
        trees = [passage.tree for passage in self.outline.inputs if passage.tree]
        listed = {base_of(node) for tree in trees for node in walk(tree) if isinstance(node, Name)}
        for condition, line in facts(program) if listed else ():
            for part in terms.walk(condition):
                if isinstance(part, Ref) and part.symbol.sort == "real" and not part.args:
                    if part.symbol.name not in listed:
                        message = f"the algorithm reads {part.symbol.name}, which is not among its inputs"
                        self.paper.result.warnings.append((line.place, message))
                    listed.add(part.symbol.name)


def _updates(block: Sequence[Instruction], in_branch: bool) -> Iterator[tuple[Update, bool]]:
    for instruction in block:
        if isinstance(instruction, Update):
            yield instruction, in_branch
        else:
            yield from _updates((*instruction.then, *instruction.otherwise), in_branch=True)


def read_pseudocode(reader: PseudocodeReader, stage: Callable[[], None]) -> bool:
    """Runs one stage of the reader; a failure becomes a problem of the paper, at its line."""
    try:
        stage()
    except (Meaningless, NotUnderstood) as error:
        place = reader.paper.document.place(error.at if isinstance(error, NotUnderstood) else reader.at)
        cause = f"the pseudocode was not understood: {error}"
        reader.vocabulary.theory.unrunnable = place, cause
        reader.paper.problem(place, cause)
        return False
    return True
