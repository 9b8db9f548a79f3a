"""The symbols of some formulas, each with the evidence that the formulas give of its kind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from verify.elaborate.findings import Position
from verify.elaborate.kinds import Form
from verify.elaborate.unification import Product, Slot
from verify.syntax.properties import Property, Said
from verify.syntax.tree import Name, Node

NOT_REAL = "is a matrix, or another thing that is no real number or vector"


@dataclass(eq=False)
class Letter:
    """A free symbol in all its uses, or one bound variable."""

    name: Name
    slot: Slot
    #: The slots of its arguments, if it is a function.
    arguments: list[Slot] | None = None
    #: The slots of the vectors that it gives and takes, if it is a real matrix.
    sides: tuple[Slot, ...] = ()
    #: It stands as a value, with no arguments.
    bare: bool = False
    #: What the assumptions say that it is.
    declared: set[Property] = field(default_factory=set)
    #: Why it has no meaning.
    opaque: str = ""
    #: The subscripts that it stands in.
    positions: set[Position] = field(default_factory=set)
    #: It is a limit of a sum or a range, or moves in steps of one.
    counts: bool = False
    #: It is the last of a range that starts at 1; or a dimension, which is at least 1 in any case.
    horizon: bool = False
    dimension: bool = False
    #: The text gives it a range; and one, such as `t > 0`, that suggests a continuum.
    ranged: bool = False
    continuous: bool = False
    #: Its range is more than an equation with other symbols.
    compared: bool = False
    #: It is the subject of an assumption, so that `e` or `\pi` is no constant.
    spoken_of: bool = False
    #: If it is an integer, these must be too.
    ends: list[Letter] = field(default_factory=list)
    #: The slots of the factors that it stands before, if it looks like a matrix.
    followed_by: list[Slot] = field(default_factory=list)
    #: It is a set of integers.
    holds_integers: bool = False
    integer: bool = False
    #: The statement has it, so that the proof cannot narrow its kind.
    stated: bool = False


class Equation(NamedTuple):
    """An assumed equation, or a choice such as an argmin, with the free symbols of its two sides."""

    left: Node
    right: Node
    left_letters: frozenset[Letter]
    right_letters: frozenset[Letter]
    #: The symbol that is its whole left side, if one is.
    subject: Letter | None
    #: It holds for all indices of a sequence from the first on, and not only for some.
    general: bool


#: The variables that are bound at a point of a formula.
Bound: TypeAlias = Mapping[Name, Letter]


@dataclass
class Evidence:
    free: dict[Form, Letter] = field(default_factory=dict)
    #: By the formula in which each is bound, and its name.
    bound: dict[tuple[Node, Name], Letter] = field(default_factory=dict)
    products: list[Product] = field(default_factory=list)
    #: The subscripts that are seen to count in ones.
    discrete: set[Position] = field(default_factory=set)
    #: The least number that stands in each subscript.
    firsts: dict[Position, int] = field(default_factory=dict)
    #: The ranges that each index runs over in sums and maxima.
    ranges: dict[Name, set[Node]] = field(default_factory=dict)
    #: For each expectation or probability: the free symbols under it.
    averages: list[set[Letter]] = field(default_factory=list)
    #: The subscripts of the expectations that are given nothing. None stands for a plain one.
    averaged_over: set[Node | None] = field(default_factory=set)
    #: What each conditional expectation is given.
    conditions: list[Node] = field(default_factory=list)
    #: What is said in words of a symbol, or of all the members of a sequence.
    said: list[Said] = field(default_factory=list)
    equations: list[Equation] = field(default_factory=list)
    #: The assumed formulas.
    assumed: list[Node] = field(default_factory=list)
    differentiated: set[str] = field(default_factory=set)
    projected: set[Node] = field(default_factory=set)
    has_dual_norm: bool = False

    def letters(self) -> list[Letter]:
        return [*self.free.values(), *self.bound.values()]
