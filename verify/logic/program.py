"""Pseudocode as a program: first values, then one loop over the rounds with assignments and branches.

The same program gives the prover its facts (`facts`), and is what is run. A variable is a sequence, and each
of its members is assigned at most once, from values that are already there. So the facts define a run, and
cannot contradict each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from verify.errors import Place
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Const,
    Lambda,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    conjunction,
    fresh,
    number,
    substitute,
)


@dataclass(frozen=True)
class Coordinates:
    """An assignment to a vector is made for each `index` from 1 to `size`, all at once."""

    index: Symbol
    size: Term


@dataclass(frozen=True)
class Assignment:
    """`target` is a variable at a round, and then at `coordinates.index` if it is a vector."""

    target: Ref
    value: Term
    coordinates: Coordinates | None
    #: The line as the paper has it, in TeX.
    text: str
    place: Place

    def condition(self) -> Term:
        """What holds after it. An `argmax` over elements is any maximiser: ties may go either way."""
        value = self.value
        if isinstance(value, Bind) and (value.op, value.low, value.guard) == ("argmax", None, TRUE):
            rival = fresh(value.variable.name, value.variable.sort)
            scores = (
                substitute(value.body, {value.variable: Lambda((), at)}) for at in (Ref(rival), self.target)
            )
            holds: Term = Bind("forall", rival, None, None, TRUE, apply("<=", *scores))
        else:
            holds = apply("=", self.target, value)
        if self.coordinates is None:
            return holds
        return Bind("forall", self.coordinates.index, number(1), self.coordinates.size, TRUE, holds)


@dataclass(frozen=True)
class Branch:
    """An `if`. With `taken`, the paper has a name for the set of rounds in which the condition holds."""

    condition: Term
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]
    text: str
    place: Place
    taken: Symbol | None = None


Statement: TypeAlias = Assignment | Branch


@dataclass(frozen=True)
class Program:
    """`start`, and then `body` for each `round` from 1 to `horizon`."""

    start: tuple[Assignment, ...]
    round: Symbol
    horizon: Term
    body: tuple[Statement, ...]
    place: Place


def statements(block: Sequence[Statement]) -> Iterator[Statement]:
    """The statements of a block and of all its branches, in reading order."""
    for statement in block:
        yield statement
        if isinstance(statement, Branch):
            yield from statements((*statement.then, *statement.otherwise))


def assigned(program: Program) -> set[Symbol]:
    """The symbols whose values a run decides."""
    lines = list(statements(program.body))
    sets = {line.taken for line in lines if isinstance(line, Branch) and line.taken}
    return sets | {line.target.symbol for line in lines if isinstance(line, Assignment)}


def facts(program: Program) -> Iterator[tuple[Term, Statement]]:
    """The closed conditions that every run of the program meets, each with the line that it comes from."""

    def each_round(path: Term, condition: Term) -> Term:
        return Bind("forall", program.round, number(1), program.horizon, path, condition)

    def of(block: Sequence[Statement], path: Term) -> Iterator[tuple[Term, Statement]]:
        for statement in block:
            if isinstance(statement, Assignment):
                yield each_round(path, statement.condition()), statement
                continue
            taken = statement.condition
            if statement.taken is not None:
                taken = Ref(statement.taken, (Ref(program.round),))
                yield each_round(taken, statement.condition), statement
                yield each_round(apply("not", taken), apply("not", statement.condition)), statement
            yield from of(statement.then, conjunction(path, taken))
            yield from of(statement.otherwise, conjunction(path, apply("not", taken)))

    yield from ((assignment.condition(), assignment) for assignment in program.start)
    yield from of(program.body, TRUE)


def rounds_ahead(index: Term, round_: Symbol) -> int | None:
    """The whole number k for which the index is plainly `round_` + k, if there is one."""
    match _affine(index, round_):
        case slope, Fraction() as shift if slope == 1 and shift.denominator == 1:
            return int(shift)
    return None


def _affine(term: Term, variable: Symbol) -> tuple[Fraction, Fraction] | None:
    """The slope and the intercept."""
    match term:
        case Const(value):
            return Fraction(0), value
        case Ref(symbol, ()) if symbol == variable:
            return Fraction(1), Fraction(0)
        case Named(_, value):
            return _affine(value, variable)
        case Apply("mul", (Const(factor), other)) if inner := _affine(other, variable):
            return factor * inner[0], factor * inner[1]
        case Apply("add", args):
            lines = [line for arg in args if (line := _affine(arg, variable))]
            if len(lines) == len(args):
                return sum((slope for slope, _ in lines), Fraction(0)), sum(
                    (at for _, at in lines), Fraction(0)
                )
    return None
