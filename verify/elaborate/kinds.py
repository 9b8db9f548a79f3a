"""The kind of thing that a symbol stands for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from verify.logic.terms import Sort
from verify.syntax.tree import Name, Node

#: A `field` is a sigma-field. An `opaque` symbol, such as a matrix, has no meaning.
Shape: TypeAlias = Literal["number", "vector", "element", "set", "event", "field", "opaque"]


class Form(NamedTuple):
    """What `x_t`, `x_1` and `x_{t+1}` have in common. All names of one form have one kind."""

    text: str
    subscripts: int


def form_of(name: Name) -> Form:
    return Form(name.text, len(name.below))


@dataclass(frozen=True)
class Kind:
    """The kind of a symbol or, for a function, of its values."""

    shape: Shape = "number"
    #: Of a number: `real`, `int`, or `size` for an integer of at least 1.
    sort: Sort = "real"
    #: Of a vector. None is the one dimension that a spec gives to all.
    dimension: Node | None = None
    #: Of a set.
    member: Kind | None = None
    #: Of a function.
    arguments: tuple[Kind, ...] | None = None
    #: Of a real matrix, which is opaque on its own: the vectors that it gives and takes.
    sides: tuple[Kind, ...] = ()
    #: What is taken for granted of the symbol, though the text does not say it. If opaque: why it is.
    remark: str = ""


NUMBER = Kind()
LOOKS_LIKE_A_MATRIX = "looks like a matrix, which has a meaning only before a vector"
