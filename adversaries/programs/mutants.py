"""Small, systematic edits of an algorithm. Which of them break shows how much an attack can find."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from adversaries.programs import builtin, listing
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.equivalence import same
from adversaries.programs.expressions import (
    ALWAYS,
    NEVER,
    Assign,
    Call,
    Expression,
    If,
    Number,
    Over,
    Statement,
    call,
    parts,
    with_parts,
)
from verify.errors import InputError

Block = tuple[Statement, ...]


@dataclass(frozen=True)
class Mutant:
    """`before` and `after` are the part of the listing that differs; `after` is empty if it is gone."""

    algorithm: Algorithm
    change: str
    before: str
    after: str


@dataclass(frozen=True)
class _Edit:
    change: str
    before: str
    after: str = ""


@lru_cache(maxsize=4)
def mutants(algorithm: Algorithm) -> tuple[Mutant, ...]:
    """Each edit of one place in the loop, in reading order, but for those shown to change nothing new."""
    found: list[Mutant] = []
    for body, edit in _blocks(algorithm.body):
        try:
            edited = Algorithm(algorithm.start, body).pruned()
        except InputError:  # Such as a round that is left without an action.
            continue
        if not any(
            edited == other or same(edited, other) for other in (algorithm, *(m.algorithm for m in found))
        ):
            found.append(Mutant(builtin.recognised(edited), edit.change, edit.before, edit.after))
    return tuple(found)


def _blocks(block: Sequence[Statement]) -> Iterator[tuple[Block, _Edit]]:
    for position, statement in enumerate(block):
        for replacement, edit in _statements(statement):
            yield (*block[:position], *replacement, *block[position + 1 :]), edit


def _statements(statement: Statement) -> Iterator[tuple[Block, _Edit]]:
    heading = listing.heading(statement)
    if isinstance(statement, Assign):
        yield (), _Edit("drops a line", heading)
        yield from (
            ((replace(statement, value=value),), edit) for value, edit in _expressions(statement.value)
        )
        return
    for truth, change in ((NEVER, "never takes a branch"), (ALWAYS, "always takes a branch")):
        fixed = replace(statement, condition=truth)
        yield (fixed,), _Edit(change, heading, listing.heading(fixed))
    yield from (
        ((replace(statement, condition=value),), edit) for value, edit in _expressions(statement.condition)
    )
    yield from (((replace(statement, then=block),), edit) for block, edit in _blocks(statement.then))
    yield from (
        ((replace(statement, otherwise=block),), edit) for block, edit in _blocks(statement.otherwise)
    )
    yield from _hoisted(statement)


def _hoisted(branch: If) -> Iterator[tuple[Block, _Edit]]:
    """The last line of either side, moved below the whole `if`."""
    shortened = replace(branch, then=branch.then[:-1]), replace(branch, otherwise=branch.otherwise[:-1])
    for rest, side in zip(shortened, (branch.then, branch.otherwise), strict=True):
        if side and isinstance(last := side[-1], Assign):
            yield (
                (rest, last),
                _Edit("runs a line in both branches", listing.heading(last), listing.heading(last)),
            )


def _expressions(expression: Expression) -> Iterator[tuple[Expression, _Edit]]:
    for edited, change in _at_the_top(expression):
        yield edited, _Edit(change, listing.text(expression), listing.text(edited))
    inner = parts(expression)
    for position, part in enumerate(inner):
        for edited, edit in _expressions(part):
            yield with_parts(expression, (*inner[:position], edited, *inner[position + 1 :])), edit


def _at_the_top(expression: Expression) -> Iterator[tuple[Expression, str]]:
    match expression:
        case Call("<" | "<=" as op, (left, Number(level))) if level:
            yield call(op, left, Number(level / 2)), "halves a threshold"
            yield call(op, left, Number(level * 0)), "drops a threshold to 0"
        case Call("<" | "<=" as op, (Number(level), right)) if level:
            yield call(op, Number(level / 2), right), "halves a threshold"
        case Call("max" | "min", (value, Number()) | (Number(), value)):
            yield value, "drops a projection"
        case Call("add" | "sub" as op, (left, right)):
            yield call("sub" if op == "add" else "add", left, right), "flips a sign"
            yield left, "drops a term"
        case Over("argmax"):
            yield replace(expression, body=call("neg", expression.body)), "takes the worst, not the best"
        case Over("any" | "all" as op):
            yield replace(expression, op="all" if op == "any" else "any"), "swaps a quantifier"
