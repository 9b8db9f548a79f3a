"""An allocation algorithm: a well-formed program that picks an action in each round."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from adversaries.programs import kinds, listing
from adversaries.programs.expressions import (
    ACTION,
    DUAL,
    Assign,
    Call,
    Entry,
    Expression,
    Name,
    Statement,
    expression_of,
    filtered,
    names,
    statements,
    walk,
)


@dataclass(frozen=True)
class Parameters:
    """What an algorithm may read besides the requests. `margins` has an entry a resource, or is empty."""

    horizon: int
    resources: int
    rho: Fraction
    beta: Fraction
    eta: Fraction
    margins: tuple[Fraction, ...] = ()


class Algorithm:
    """`start`, and then `body` in each round, after which the variable `action` is played.

    Two algorithms compare equal if their listings do. `equivalence.same` sees through more.
    """

    def __init__(self, start: Sequence[Statement], body: Sequence[Statement]) -> None:
        self.start, self.body = tuple(start), tuple(body)
        self.variables = kinds.variables_of(self.start, self.body)
        self.lines = listing.lines(self.start, self.body)

    @classmethod
    def parse(cls, lines: Sequence[str]) -> Algorithm:
        """The algorithm whose `lines` these are."""
        return cls(*listing.parse(lines))

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Algorithm) and self.lines == other.lines)

    def __hash__(self) -> int:
        return hash(self.lines)

    def __repr__(self) -> str:
        return f"Algorithm.parse({list(self.lines)!r})"

    def expressions(self) -> Iterator[Expression]:
        """Every part of every formula."""
        for statement in statements((*self.start, *self.body)):
            yield from walk(expression_of(statement))

    @cached_property
    def reads(self) -> frozenset[str]:
        """The names that it reads, and `restoring` if it uses those actions."""
        found = {part.name for part in self.expressions() if isinstance(part, Name | Entry)}
        restores = any(isinstance(part, Call) and part.op == "restoring" for part in self.expressions())
        return frozenset(found | {"restoring"} if restores else found)

    @property
    def needs_margins(self) -> bool:
        """Whether it runs only on requests that have a restoring action for each resource."""
        return not self.reads.isdisjoint({"restoring", "margin"})

    @property
    def knows_beta(self) -> bool:
        return not self.reads.isdisjoint({"beta", "margin"})

    def pruned(self) -> Algorithm:
        """The same algorithm without the assignments that neither the action nor the duals depend on."""
        needed = {ACTION, DUAL}

        def keep(assignment: Assign) -> bool:
            name, index = assignment.name, assignment.index
            return name in needed and assignment.value != (Entry(name, Name(index)) if index else Name(name))

        while True:
            start, body = filtered(self.start, keep), filtered(self.body, keep)
            read = set[str]().union(*(names(expression_of(s)) for s in statements((*start, *body))))
            if read <= needed:
                return Algorithm(start, body)
            needed.update(read)
