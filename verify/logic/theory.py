"""The world that a paper's steps speak of, and the question that each step asks in it."""

from __future__ import annotations

from dataclasses import dataclass, field

from verify.errors import Place
from verify.logic.program import Program
from verify.logic.terms import Symbol, Term


@dataclass(frozen=True)
class Axiom:
    """A closed condition from the model or the pseudocode. It holds in every outcome."""

    condition: Term
    text: str
    place: Place | None = None


@dataclass(frozen=True)
class Plan:
    """A sequence of elements `symbol(1..length)` that maximises `objective` subject to `constraint`."""

    symbol: Symbol
    length: Term
    objective: Term
    constraint: Term


@dataclass
class Theory:
    """What all steps share."""

    axioms: list[Axiom] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list)
    #: The number of coordinates of every vector that `dimensions` does not list.
    dimension: Symbol | None = None
    dimensions: dict[Symbol, Term] = field(default_factory=dict)
    #: The symbols that are vectors: their last subscript is a coordinate.
    vectors: set[Symbol] = field(default_factory=set)
    #: The number of independent draws, if the paper has any.
    draws: Symbol | None = None
    #: The pseudocode, whose facts are among the axioms; or else where and why it was not understood.
    program: Program | None = None
    unrunnable: tuple[Place, str] | None = None
    #: Symbols by the part that they play for whoever runs the program. Empty if nobody can.
    roles: dict[str, Symbol] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """Does `claim` hold wherever the theory's axioms and the `assumptions` do?

    A comparison has its sides in the order `smaller, larger`; `flipped` says that the paper writes them
    the other way round. Symbols that the theory does not fix, `variables` among them, take any value.
    """

    theory: Theory
    claim: Term
    assumptions: tuple[Term, ...] = ()
    variables: tuple[Symbol, ...] = ()
    flipped: bool = False
    #: False if something in scope was not read or not understood: then nothing may be refuted.
    context_known: bool = True
