"""What the reader hands to the checker: each step with what is in scope for it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from verify.logic.induction import Induction
from verify.logic.terms import Lambda, Ref, Symbol, Term, walk
from verify.results import Claim, Step
from verify.syntax.tree import Node


def symbols_in(term: Term) -> frozenset[Symbol]:
    return frozenset(part.symbol for part in walk(term) if isinstance(part, Ref))


@dataclass(frozen=True, eq=False)
class Premise:
    """Something assumed. `term` is None if it was not read or has no meaning, and `doubt` then says so."""

    term: Term | None
    text: str
    doubt: str = ""
    #: The variable that it gives a range to.
    binds: Symbol | None = None
    #: The ends of variables' ranges that it sets, as (variable, `low` or `high`).
    ends: frozenset[tuple[Symbol, str]] = frozenset()
    #: It only concerns the steps in which the variable that it binds is free.
    is_range: bool = False

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return symbols_in(self.term) if self.term else frozenset()


@dataclass(eq=False)
class Line:
    """A step, ready for the prover."""

    step: Step
    #: Lines are proved in this order, and each may use those before it.
    order: int
    premises: tuple[Premise, ...] = ()
    #: The links of its chain before it, the relation, and its two sides if they are numbers.
    earlier: tuple[Line, ...] = ()
    op: str = ""
    sides: tuple[Term | None, Term | None] = (None, None)
    #: The tree that its chain starts with.
    subject: Node | None = None
    via: tuple[Term, ...] = ()
    induction: Induction | None = None
    #: Why it cannot be refuted, and what the spec lacks.
    doubts: tuple[str, ...] = ()


@dataclass
class Argument:
    """A claim with its proof."""

    claim: Claim | None
    statement: list[Line] = field(default_factory=list)
    proof: list[Line] = field(default_factory=list)
    #: The labels of the claims that it cites.
    cites: tuple[str, ...] = ()
    #: The labels of a few other claims that are worth trying.
    earlier: tuple[str, ...] = ()
    #: Values to try for the variables of other facts.
    instances: list[dict[Symbol, Lambda]] = field(default_factory=list)


@dataclass
class Script:
    invariants: list[Line] = field(default_factory=list)
    arguments: list[Argument] = field(default_factory=list)
    text: list[Line] = field(default_factory=list)
    #: Whether symbols mean the same throughout the paper, so that one claim may use another.
    shared_symbols: bool = True

    def lines(self) -> list[Line]:
        inside = (line for argument in self.arguments for line in (*argument.statement, *argument.proof))
        return [*self.invariants, *inside, *self.text]
