r"""What each line of pseudocode says, before its formulas have a meaning.

Every word of a line is accounted for by the grammar below, in which `$` stands for a formula. A line that it
does not cover is refused, since any other word may change what happens: "with probability", "stop", "negate".
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile
from typing import TypeAlias

from verify.latex.document import Command
from verify.structure.comments import has_condition
from verify.structure.passages import Passage
from verify.syntax.tree import Big, Name, Node, Op

_ARTICLE = r"(?:(?:the|an?|its) )?(?:(?:new|next|current|remaining|initial|greedy|best|void|dual) )*"
_THING = (
    r"(?:input|tuple|request|reward|loss|function|action|consumption|(?:sub)?gradient|budget|dual|multiplier"
    r"|variable|price|queue|estimate|state|vector|step size|step|learning rate|momentum|counter)s?"
)
_NOUNS = rf"{_ARTICLE}(?:{_THING} )*"
_JOINT = r"(?:and |then |and then )?"
_DOES = r"(?:set|let|update|play|choose|pick|select|take|compute|define|initiali[sz](?:e|ation))"
_EACH = r"for (?:all|each|every) (?:resource |coordinate )?\$ "
#: Formulas that are carried out, each perhaps after a verb and a description, and then perhaps their range.
_ACTS = re.compile(rf"(?:{_JOINT}(?:{_DOES} )?{_NOUNS}(?:as |to )?\$ )+(?P<each>{_EACH})?")
_OBSERVES = re.compile(rf"(?:observe|receive|read|see|get|collect) (?:{_JOINT}{_NOUNS}(?:\$ )?)+")
_HEADING = re.compile(r"initiali[sz](?:e|ation) ")
_CONDITION = re.compile(r"\$ (?:(?P<joint>and|or) \$ (?:(?P=joint) \$ )*)?(?:then )?")
_QUANTIFIED = re.compile(r"\$ for (?P<which>some|all|each|every) (?:resource )?\$ (?:then )?")
_EXISTS = re.compile(
    r"there (?:is|exists) (?:an? |some )?(?:resource )?\$ (?:such that|with|s t) \$ (?:then )?"
)
_RANGE = re.compile(
    r"(?:(?:each|all|every) )?(?:(?:round|step|time|resource)s? )?\$ (?:(?:to )?\$ )?(?:do )?"
)
_ASSIGNS = ("gets", "=", ":=")
MOST_WORDS = 40


class NotUnderstood(Exception):
    """A line of pseudocode, by its offset, and what stopped the reader there."""

    def __init__(self, at: int, cause: str) -> None:
        super().__init__(cause)
        self.at = at


@dataclass(frozen=True)
class Update:
    r"""`target \gets value`. With `each`, such as `i \in [m]`, it is made for every coordinate."""

    target: Name
    value: Node
    passage: Passage
    each: Node | None = None


@dataclass(frozen=True)
class Choice:
    condition: Node
    then: tuple[Instruction, ...]
    otherwise: tuple[Instruction, ...]
    passage: Passage


Instruction: TypeAlias = Update | Choice


@dataclass(frozen=True)
class Outline:
    """Pseudocode as syntax trees: `start`, and then `body` for each `index` in the set `rounds`."""

    start: tuple[Instruction, ...]
    index: Name
    rounds: Node
    body: tuple[Instruction, ...]
    #: The offset of the loop, and the formulas that list the inputs.
    at: int
    inputs: tuple[Passage, ...]
    #: The formulas of the lines that only say to play something.
    played: tuple[Passage, ...]


def _words(command: Command) -> str:
    words = re.findall(r"\$|[^\s$,;:.]+", command.prose.lower())
    if len(words) > MOST_WORDS:
        raise NotUnderstood(command.start, f"a line may have at most {MOST_WORDS} words and formulas")
    return "".join(f"{word} " for word in words)


def _refusal(command: Command, expected: str) -> NotUnderstood:
    return NotUnderstood(
        command.start, f'the words "{command.prose.replace("$", "...").strip()}" are not {expected}'
    )


class LineReader:
    """`is_input` tells the name of what a round brings, which a line may spell out as it is observed."""

    def __init__(
        self, passages: Callable[[Command], list[Passage]], is_input: Callable[[Name], bool]
    ) -> None:
        self.passages, self.is_input = passages, is_input
        self.played: list[Passage] = []

    def outline(self, commands: Sequence[Command]) -> Outline:
        inputs = [p for command in commands if command.kind == "require" for p in self.passages(command)]
        # An `\Ensure` at the top describes the output.
        lines = [
            c for c in dropwhile(lambda c: c.kind in ("require", "return"), commands) if c.kind != "require"
        ]
        if lines and lines[-1].kind == "return":
            lines.pop()
        if not lines or lines[-1].kind != "for":
            at = (lines or commands)[-1].start if commands else 0
            raise NotUnderstood(at, "the pseudocode must end with one `for` loop over the rounds")
        *start, loop = lines
        if confined := [c for c in (*start, *loop.body) if c.kind == "state" and has_condition(c)]:
            raise NotUnderstood(confined[0].start, "its comment may be a condition: write that as an `if`")
        return Outline(
            self._block(start),
            *self._range(loop),
            self._block(loop.body),
            loop.start,
            tuple(inputs),
            tuple(self.played),
        )

    def _range(self, loop: Command) -> tuple[Name, Node]:
        if not _RANGE.fullmatch(_words(loop)):
            raise _refusal(loop, "those of a loop over a range")
        return _range([passage.tree for passage in self.passages(loop)], loop.start)

    def _block(self, commands: Sequence[Command]) -> tuple[Instruction, ...]:
        block: list[Instruction] = []
        for command in commands:
            if command.kind == "if":
                condition, passage = self._condition(command)
                block.append(
                    Choice(condition, self._block(command.body), self._block(command.otherwise), passage)
                )
            elif command.kind == "for":
                each = Op("in", self._range(command))
                block += (replace(u, each=each) for u in _merged(self._block(command.body), command.start))
            elif command.kind == "state":
                block += self._line(command)
            else:
                raise NotUnderstood(
                    command.start, f"`{command.kind}` has no meaning here: use assignments and `if`"
                )
        return tuple(block)

    def _condition(self, command: Command) -> tuple[Node, Passage]:
        words, found = _words(command), self.passages(command)
        trees = tuple(map(_for_all, found))
        if len(trees) == words.count("$"):
            if joined := _CONDITION.fullmatch(words):
                if not joined["joint"]:
                    return trees[0], found[0]
                return Op("and" if joined["joint"] == "and" else "or", trees), found[0]
            if quantified := _QUANTIFIED.fullmatch(words):
                return Op("exists" if quantified["which"] == "some" else "forall", trees[::-1]), found[0]
            if _EXISTS.fullmatch(words):
                return Op("exists", trees), found[1]
        raise _refusal(command, "a condition: write it as one formula")

    def _names_parts(self, tree: Node | None) -> bool:
        r"""`\gamma_t = (f_t, b_t)`."""
        match tree:
            case Op("=" | ":=", (Name() as whole, Op("tuple", parts))):
                return self.is_input(whole) and all(isinstance(part, Name) for part in parts)
        return False

    def _line(self, command: Command) -> list[Update]:
        words, found = _words(command), self.passages(command)
        if _OBSERVES.fullmatch(words):
            for passage in found:
                if passage.is_relation and not (self._names_parts(passage.tree)):
                    raise NotUnderstood(
                        passage.start, "only the round's input can be spelled out as it is observed"
                    )
            return []
        if _HEADING.fullmatch(words):
            return []
        if not (acts := _ACTS.fullmatch(words)):
            raise _refusal(command, "those of an assignment")
        each = Op("in", _range([found.pop().tree], command.start)) if acts["each"] else None
        if len(found) == 1 and isinstance(found[0].tree, Name) and words.startswith("play "):
            self.played += found
            return []
        return [update for passage in found for update in _updates(passage, each)]


def _read(passage: Passage) -> Node:
    if passage.tree is None:
        problem = next(side.problem for side in passage.chain.sides if side.tree is None)
        raise NotUnderstood(passage.start, f"{passage.source()} was not read: {problem}")
    return passage.tree


def _for_all(passage: Passage) -> Node:
    r"""A condition under the `\forall` that stands before or after it."""
    tree = _read(passage)
    for side in passage.chain.conditions:
        tree = Op("forall", (Op("in", _range([side.tree], passage.start)), tree))
    return tree


def _range(trees: Sequence[Node | None], at: int) -> tuple[Name, Node]:
    match trees:
        case [Op("in", (Name() as index, members))]:
            return index, members
        case [Op("=" | "gets", (Name() as index, Op("tuple", members)))]:
            return index, Op("set", members)
        case [Op("=" | "gets", (Name() as index, first)), last] if last is not None:
            return index, Op("set", (first, Name("\\dots"), last))
    raise NotUnderstood(at, "the range was not understood")


def _updates(passage: Passage, each: Node | None) -> list[Update]:
    if passage.chain.conditions:
        if each is not None:
            raise NotUnderstood(passage.start, "an assignment can have only one range")
        each = Op("in", _range([side.tree for side in passage.chain.conditions], passage.start))
    match _read(passage):
        case Op(op, (Name() as target, value)) if op in _ASSIGNS:
            return [Update(target, value, passage, each)]
        case Op("in", (Name() as target, Big("argmax" | "argmin") as value)):
            return [Update(target, value, passage, each)]
        case Op(op, (Op("tuple", targets), value)) if op in _ASSIGNS:
            values = value.args if isinstance(value, Op) and value.op == "tuple" else (value,) * len(targets)
            pairs = [
                (target, v) for target, v in zip(targets, values, strict=False) if isinstance(target, Name)
            ]
            if len(pairs) == len(targets) == len(values):
                return [Update(target, v, passage, each) for target, v in pairs]
    raise NotUnderstood(passage.start, f"{passage.source()} is no assignment")


def _merged(block: Sequence[Instruction], at: int) -> list[Update]:
    """The body of a loop over coordinates, with each branch made a case distinction in the values."""
    merged = []
    for instruction in block:
        if isinstance(instruction, Update):
            if instruction.each is not None:
                raise NotUnderstood(at, "a loop over the coordinates cannot hold another")
            merged.append(instruction)
            continue
        then, otherwise = _merged(instruction.then, at), _merged(instruction.otherwise, at)
        others = {update.target: update.value for update in otherwise}
        if len(otherwise) != len(then) or {update.target for update in then} != others.keys():
            raise NotUnderstood(instruction.passage.start, "both branches must assign the same symbols")
        for update in then:
            cases = (update.value, instruction.condition, others[update.target], Name("\\text{otherwise}"))
            merged.append(replace(update, value=Op("cases", cases)))
    return merged
