"""What the inference of kinds finds out about the symbols of one claim."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from verify.elaborate.kinds import Form, Kind
from verify.elaborate.shorthands import Shorthands
from verify.syntax.properties import Property, Said
from verify.syntax.tree import Name, Node

#: A name without bold, and its number of subscripts, counting a vector's coordinate.
Key: TypeAlias = tuple[str, int]
Dependence: TypeAlias = Literal["fixed", "draw", "past", "present", "outcome"]


class Position(NamedTuple):
    """One subscript of a sequence. The argument of `Q(t)` is number -1."""

    base: str
    number: int


class Filtration(NamedTuple):
    """The sigma-field `field_t` knows the first `t + offset` members of the `observed` sequences."""

    field: str
    offset: int
    observed: tuple[Name, ...]


@dataclass
class Findings:
    kinds: dict[Form, Kind] = field(default_factory=dict)
    #: Of bound variables, by the formula in which each is bound.
    bound_kinds: dict[tuple[Node, Name], Kind] = field(default_factory=dict)
    #: A bound `x` and a free `x_t` that are points of one space, so that `x_t` is no coordinate of `x`.
    peers: set[tuple[Name, Form]] = field(default_factory=set)
    #: The forms that are free in the assumptions or in the statement.
    stated: set[Form] = field(default_factory=set)
    #: The forms that stand as values, with no arguments.
    bare: set[Form] = field(default_factory=set)
    #: The forms that the text makes symbols of its own, though they may be the names of constants.
    introduced: set[Form] = field(default_factory=set)
    #: What the assumptions say in words: by subject, and as they stand.
    properties: dict[Form, frozenset[Property]] = field(default_factory=dict)
    said: list[Said] = field(default_factory=list)
    #: The domains of functions, and the sets of integers that hold other sets.
    domains: dict[str, Node] = field(default_factory=dict)
    supersets: dict[Name, Node] = field(default_factory=dict)
    #: The functions whose gradients the statement has, and the sets that it projects onto.
    differentiated: set[str] = field(default_factory=set)
    projected: set[Node] = field(default_factory=set)
    #: The names that an assumed equation gives a value.
    equated: set[str] = field(default_factory=set)
    #: The parts with two readings that only the proof has. However those are read, no false claim can pass.
    only_in_proof: set[Node] = field(default_factory=set)
    has_dual_norm: bool = False
    #: The norms and inner products that the text defines in its own way, with `\cdot` for their operands.
    redefined: set[Node] = field(default_factory=set)
    shorthands: Shorthands = field(default_factory=Shorthands)
    #: The least number that the statement has in each subscript.
    firsts: dict[Position, int] = field(default_factory=dict)
    #: The range of each index that has the same one in all sums.
    usual: dict[Name, Node] = field(default_factory=dict)
    chances: dict[Key, Dependence] = field(default_factory=dict)
    #: What stands under an expectation, and is taken for a constant by custom.
    presumed: set[Form] = field(default_factory=set)
    #: Symbols that are taken for random only to be safe, with why.
    unsure: dict[Form, str] = field(default_factory=dict)
    #: The subscript that all expectations have, if they have the same.
    averaged_over: Node | None = None
    filtration: Filtration | None = None
