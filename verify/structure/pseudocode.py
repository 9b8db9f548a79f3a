"""Reads pseudocode as axioms: first values, then one loop over the rounds with assignments and branches.

The axioms must define a run, or they could contradict each other. So each path assigns a symbol at most
once a round, from values that are already there.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from verify.elaborate import big, sets
from verify.elaborate.values import Element, Elements, Meaningless
from verify.elaborate.vocabulary import base_of
from verify.kernel.measurability import is_known_at
from verify.kernel.poly import OutOfReach
from verify.kernel.translate import condition_of, poly_of
from verify.latex.document import Command
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Ref, Symbol, Term, apply, conjunction, number
from verify.logic.theory import Axiom
from verify.structure.paper import Paper
from verify.structure.passages import Passage, passages
from verify.syntax.tree import Big, Name, Node, Number, Op

#: Words that add nothing to the formulas of a line. Any other might: "if", "with probability", "stop".
_HARMLESS = re.compile(
    r"(?:observe|receive|read|see|get|set|let|update|play|choose|select|compute|initiali[sz]e|and|then|the|a|an|new|next"
    r"|input|tuple|request|reward|loss|action|consumption|gradient|subgradient|budgets?|duals?|multipliers?|variables?)?",
    re.IGNORECASE,
)
_OBSERVES = re.compile(
    r"(observe|receive|read|see)\b(?!.*\b(then|if|unless|stop|skip|break|exit|set|reset)\b).*", re.I | re.S
)
_IN_LOOP = re.compile(r"(?:to|do|in|each|all|rounds?)?", re.IGNORECASE)
_ASSIGNS = ("gets", "=", ":=")


def _only(words: re.Pattern[str], prose: str) -> bool:
    return all(map(words.fullmatch, re.split(r"\W+", prose)))


class PseudocodeReader:
    def __init__(self, paper: Paper, commands: Sequence[Command]) -> None:
        self.paper, self.vocabulary, self.scope = paper, paper.vocabulary, paper.scope
        self.commands = [command for command in commands if command.kind != "require"]
        if self.commands and self.commands[-1].kind == "return":
            self.commands.pop()
        self.at = self.commands[0].start if self.commands else 0
        #: For each assigned symbol: 1 if round t sets its value for t + 1, and 0 if for t.
        self.offsets: dict[Symbol, int] = {}
        self.index = Name("t")
        self.rounds: Node = Name("T")
        self.branch = paper.spec.algorithm.branch if paper.spec.algorithm else ""

    def _passages(self, command: Command) -> list[Passage]:
        self.at = command.start
        return passages(command.formulas, self.paper.is_function)

    def _assignments(self, command: Command) -> Iterator[tuple[Passage, Name, Node]]:
        plain = _only(_HARMLESS, command.prose)
        observes = _OBSERVES.fullmatch(command.prose.strip())
        if command.kind != "state" or not (plain or observes):
            raise Meaningless("only assignments and `if` on a formula are understood, with few words")
        for passage in self._passages(command):
            if not passage.is_relation and passage.tree is not None:
                continue
            match passage.tree:
                case Op(op, (Name() as target, value)) if op in _ASSIGNS and not passage.chain.conditions:
                    if base_of(target) != self.vocabulary.draw:
                        if not plain:
                            raise Meaningless("an assignment may have only a few plain words beside it")
                        yield passage, target, value
                case _:
                    raise Meaningless(f"{passage.source()} is no assignment")

    def declare(self) -> None:
        """Finds the loop, and declares what it assigns. This comes before any definition is expanded."""
        if not self.commands or self.commands[-1].kind != "for":
            raise Meaningless("the pseudocode must end with one loop over the rounds")
        loop = self.commands[-1]
        if not _only(_IN_LOOP, loop.prose):
            self.at = loop.start
            raise Meaningless("the words of the loop were not understood")
        match [passage.tree for passage in self._passages(loop)]:
            case [Op("in", (Name() as index, rounds))]:
                self.index, self.rounds = index, rounds
            case [Op("=" | "gets", (Name() as index, Op("tuple", members)))]:
                self.index, self.rounds = index, Op("set", members)
            case [Op("=" | "gets", (Name() as index, first)), last] if last is not None:
                self.index, self.rounds = index, Op("set", (first, Name("\\dots"), last))
            case _:
                raise Meaningless("the loop's range was not understood")
        self._declare_targets(loop.body)

    def _declare_targets(self, commands: Sequence[Command]) -> None:
        for command in commands:
            if command.kind == "if":
                self._declare_targets((*command.body, *command.otherwise))
                continue
            for _, target, _ in self._assignments(command):
                forms: dict[tuple[Node, ...], int] = {
                    (self.index,): 0,
                    (Op("add", (self.index, Number(number(1).value))),): 1,
                }
                if (offset := forms.get(target.below)) is None or base_of(target) in self.vocabulary.parts:
                    raise Meaningless(
                        "an assignment must be to a whole symbol of the algorithm, at this round or the next"
                    )
                name = Name(target.text, (self.index,))
                known = self.vocabulary.find(name)
                chance = "fixed" if not self.vocabulary.draw else "past" if offset else "present"
                symbol = self.vocabulary.declare(name, known.sort if known else "real", chance)  # type: ignore[arg-type]
                if any(
                    other.name == symbol.name and other.serial == symbol.serial and old != offset
                    for other, old in self.offsets.items()
                ):
                    raise Meaningless(f"{symbol.name} is assigned both for this round and for the next")
                self.offsets[symbol] = offset

    def read(self) -> None:
        variable = self.vocabulary.find(self.index)
        rounds = sets.numbers(self.scope, self.rounds)
        if variable is None or variable not in self.vocabulary.variables or rounds.limits is None:
            raise Meaningless("the loop must run a declared variable over a range of integers")
        if rounds.limits[0] != number(1) or rounds.also(Ref(variable)) != TRUE:
            raise Meaningless("the loop must run over all rounds from 1")
        self.time, self.limits = Ref(variable), rounds.limits
        started: set[Symbol] = set()
        for command in self.commands[:-1]:
            for passage, target, value in self._assignments(command):
                symbol = self.vocabulary.find(target)
                condition = self.scope.condition(Op("=", (target, value)))
                used = [part.symbol for part in terms.walk(condition) if isinstance(part, Ref)]
                early = [
                    s
                    for s in used
                    if s in self.offsets or s.chance != "fixed" or s in self.vocabulary.variables
                ]
                if not symbol or self.offsets.get(symbol) != 1 or target.below != (Number(number(1).value),):
                    raise Meaningless("only first values may be set before the loop")
                if early != [symbol] or symbol in started:
                    raise Meaningless("a first value must be set once, from the parameters alone")
                started.add(symbol)
                self._axiom(condition, passage)
        self._block(self.commands[-1].body, TRUE, set())

    def _axiom(self, condition: Term, passage: Passage, listed: bool = True) -> None:
        self.vocabulary.theory.axioms.append(Axiom(condition, passage.source(), self.paper.place(passage)))
        if listed:
            self.paper.assume("pseudocode", None, passage)

    def _each_round(self, path: Term, condition: Term) -> Term:
        return Bind("forall", self.time.symbol, *self.limits, path, condition)

    def _block(self, commands: Sequence[Command], path: Term, done: set[Symbol]) -> None:
        for command in commands:
            if command.kind == "if":
                taken = self._branch(command, path, done)
                first, second = set(done), set(done)
                self._block(command.body, conjunction(path, taken), first)
                self._block(command.otherwise, conjunction(path, apply("not", taken)), second)
                if first != second:
                    self.at = command.start
                    raise Meaningless("both branches must assign the same symbols")
                done |= first
                continue
            for passage, target, value in self._assignments(command):
                symbol = self.vocabulary.find(target)
                if symbol is None or symbol in done:
                    raise Meaningless("a symbol is assigned twice in one round")
                equation = self.scope.condition(Op("=", (target, value)))
                self._require_ready(equation, done, symbol)
                self._axiom(self._each_round(path, self._optimality(target, value) or equation), passage)
                done.add(symbol)

    def _optimality(self, target: Name, value: Node) -> Term | None:
        """An `argmax` over the elements is any maximiser: ties may go either way."""
        if not isinstance(value, Big) or value.op not in ("argmax", "argmin"):
            return None
        over = big.domain(self.scope, value.below, value.above, counting=False)
        if not isinstance(over.holder, Elements) or over.conditions:
            return None
        best = over.at(self.scope.expecting(target, Element).term).number(value.body)
        order = 1 if value.op == "argmax" else -1
        return over.bind("forall", lambda inner: apply("<=", *(inner.number(value.body), best)[::order]))

    def _require_ready(self, term: Term, done: set[Symbol], target: Symbol | None = None) -> None:
        """All that the term uses, but for one mention of the target, is there when the line runs."""
        waiting = []
        for part in terms.walk(term):
            if not isinstance(part, Ref):
                continue
            symbol = part.symbol
            if symbol in self.vocabulary.variables and symbol != self.time.symbol:
                raise Meaningless(f"{symbol.name} has no value here")
            if symbol in self.offsets or symbol.chance != "fixed" or symbol.sort == "bool":
                ahead = (poly_of(part.args[0]) - poly_of(self.time)).as_constant() if part.args else None
                latest = self.offsets.get(symbol, 0) - (symbol in self.offsets and symbol not in done)
                if ahead is None or ahead > latest or symbol.chance == "outcome":
                    waiting.append(symbol)
        if waiting != ([target] if target else []):
            raise Meaningless("the line uses a value that is not there yet")

    def _branch(self, command: Command, path: Term, done: set[Symbol]) -> Term:
        found = self._passages(command)
        if (
            len(found) != 1
            or found[0].tree is None
            or found[0].chain.conditions
            or re.search(r"\w", command.prose)
        ):
            raise Meaningless("the condition must be one formula")
        condition = self.scope.condition(found[0].tree)
        self._require_ready(condition, done)
        if not self.branch or path != TRUE:
            self.paper.assume("pseudocode", None, found[0])
            return condition
        name, self.branch = self.paper.name(self.branch), ""
        early = is_known_at(condition_of(condition), poly_of(self.time) - 1)
        chance = "fixed" if not self.vocabulary.draw else "past" if early else "present"
        symbol = Symbol(name.text, "bool", chance)  # type: ignore[arg-type]
        self.vocabulary.sets[name] = (symbol, self.rounds)
        taken = Ref(symbol, (self.time,))
        self._axiom(self._each_round(taken, condition), found[0])
        self._axiom(self._each_round(apply("not", taken), apply("not", condition)), found[0], listed=False)
        return taken


def read_pseudocode(reader: PseudocodeReader, stage: Callable[[], None]) -> bool:
    """Runs one stage of the reader; a failure becomes a problem of the paper, at its line."""
    try:
        stage()
    except (Meaningless, OutOfReach) as error:
        reader.paper.problem(
            reader.paper.document.place(reader.at), f"the pseudocode was not understood: {error}"
        )
        return False
    return True
