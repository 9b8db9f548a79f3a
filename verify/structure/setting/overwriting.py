"""Whether pseudocode assigns each value once. Only then are its assignments equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.latex.document import Command
from verify.structure.paper import Paper
from verify.syntax.binding import walk
from verify.syntax.tree import Node, Op

_ASSIGNS = ("gets", "=", ":=")


def _assignments(paper: Paper, command: Command) -> Iterator[tuple[Node, Node]]:
    for passage in paper.passages_in(command.formulas) if command.kind == "state" else ():
        match passage.link(0) if passage.chain.links else None:
            case Op(op, (target, value)) if op in _ASSIGNS:
                is_several = isinstance(target, Op) and target.op == "tuple"
                yield from (
                    (one, value)
                    for one in (target.args if is_several and isinstance(target, Op) else [target])
                )


def targets(paper: Paper, commands: Sequence[Command]) -> Iterator[Node]:
    for command in commands:
        yield from (target for target, _ in _assignments(paper, command))
        yield from targets(paper, (*command.body, *command.otherwise))


def overwrites(
    paper: Paper, commands: Sequence[Command], indexes: Sequence[Node] = (), done: Sequence[Node] = ()
) -> bool:
    """Whether a line sets or observes something without the index of a loop around it, or sets it again."""
    done = list(done)
    for command in commands:
        subjects = (p.left for p in paper.passages_in(command.formulas) if command.kind == "state" and p.left)
        if any(not set(indexes) <= set(walk(subject)) for subject in subjects):
            return True
        for target, value in _assignments(paper, command):
            if target in done or target in walk(value) or not set(indexes) <= set(walk(target)):
                return True
            done.append(target)
        heading = paper.passages_in(command.formulas)[:1] if command.kind == "for" else []
        inner = [*indexes, *(passage.left for passage in heading if passage.left)]
        if any(overwrites(paper, block, inner, done) for block in (command.body, command.otherwise)):
            return True
        done += targets(paper, (*command.body, *command.otherwise))
    return False
