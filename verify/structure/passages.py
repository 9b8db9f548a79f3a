"""The parsed formulas of a paper in reading order, and finding them by shape."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from verify.latex.document import Math
from verify.structure.shapes import ANYTHING, matches
from verify.syntax.binding import free_names
from verify.syntax.parser import parse_formula
from verify.syntax.tree import OPERATORS, Chain, Name, Node, Number, Op, Operator

_MIRRORED: dict[Operator, Operator] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_ONE_SIDED = ("maps", "exists", "forall", "not", "and", "or", "implies", "impliedby", "iff")
_INFERS = re.compile(r"\b(then|implies|hence|thus|so|therefore|gives)\b")


@dataclass(frozen=True, eq=False)
class Passage:
    """One chain of a formula."""

    math: Math
    chain: Chain
    #: Words inside its formula draw it from the chain before it.
    is_inferred: bool = False

    @property
    def start(self) -> int:
        return self.math.start + self.chain.sides[0].start

    @property
    def end(self) -> int:
        return self.math.start + self.chain.sides[-1].end

    @property
    def sentence(self) -> int:
        return self.math.sentence

    @property
    def left(self) -> Node | None:
        return self.chain.sides[0].tree

    @property
    def op(self) -> str:
        return self.chain.links[0].op if self.chain.links else ""

    @property
    def is_relation(self) -> bool:
        return bool(self.chain.links) or (isinstance(self.left, Op) and self.left.op in _ONE_SIDED)

    @property
    def holds_relation(self) -> bool:
        """Is it a brace around several relations?"""
        rows = self.left.args[::2] if isinstance(self.left, Op) and self.left.op == "cases" else ()
        return any(isinstance(row, Op) and row.op in ("and", "=", "!=", "<", "<=", ">", ">=") for row in rows)

    @cached_property
    def opening(self) -> Passage:
        """The chain up to its first relation, which is all of it that can be a definition."""
        if len(self.chain.links) < 2:
            return self
        return replace(
            self, chain=replace(self.chain, sides=self.chain.sides[:2], links=self.chain.links[:1])
        )

    def link(self, index: int) -> Node | None:
        left, right = (side.tree for side in self.chain.sides[index : index + 2])
        return left and right and Op(OPERATORS[self.chain.links[index].op], (left, right))

    @cached_property
    def tree(self) -> Node | None:
        links = [self.link(index) for index in range(len(self.chain.links))] or [self.left]
        read = tuple(link for link in links if link is not None)
        return None if len(read) < len(links) else read[0] if len(read) == 1 else Op("and", read)

    def source(self, first: int = 0, last: int = -1) -> str:
        text = self.math.text[self.chain.sides[first].start : self.chain.sides[last].end]
        return " ".join(re.sub(r"(?<!\\)&|\\\\", " ", text).split())

    @cached_property
    def forms(self) -> tuple[Node, ...]:
        """What a shape may name it by: the whole chain, one of its links, or its left side alone."""
        links = [self.link(index) for index in range(len(self.chain.links))]
        forms = [self.tree, *links, self.left]
        if len(links) == 1 and isinstance(only := links[0], Op) and only.op in _MIRRORED:
            forms.append(Op(_MIRRORED[only.op], only.args[::-1]))
        if len(self.chain.sides) == 3 and all(link.op in ("<", "<=") for link in self.chain.links):
            middle = self.chain.sides[1].tree  # `0 < x < 1` says what `x \in (0, 1)` does.
            forms.append(middle and Op("in", (middle, ANYTHING)))
        return tuple(form for form in forms if form is not None)

    @cached_property
    def trees(self) -> tuple[Node, ...]:
        """All that was read of it: the whole if it was, or else its sides; and its conditions."""
        parts = [self.tree] if self.tree else [side.tree for side in self.chain.sides]
        return tuple(tree for tree in (*parts, *(side.tree for side in self.chain.conditions)) if tree)

    def trails(self, first: Passage) -> bool:
        r"""Is it a bare range after a formula, on one of its letters, as in `x^3 \ge 0, \quad x \ge 0`?"""
        sides = [side.tree for side in self.chain.sides]
        letters = [side for side in sides if isinstance(side, Name) and not side.below]
        is_range = self.op in ("in", *_MIRRORED) or (
            self.op == "=" and isinstance(sides[1], Op) and sides[1].op == "tuple"
        )
        if self is first or first.tree is None or not is_range or not letters or first.left == self.left:
            return False
        return letters[0] in free_names(first.tree) and (
            sides[0] == letters[0] or isinstance(sides[0], Number)
        )

    def has_shape(self, shape: Node) -> bool:
        return any(matches(shape, form) for form in self.forms)


def passages(formulas: Iterable[Math], is_function: Callable[[Name], bool]) -> list[Passage]:
    found = []
    for math in formulas:
        end = None
        for chain in parse_formula(math.text, is_function):
            is_inferred = end is not None and bool(_INFERS.search(math.text[end : chain.sides[0].start]))
            found.append(Passage(math, chain, is_inferred))
            end = end if chain.aside else chain.sides[-1].end
    return sorted(found, key=lambda passage: passage.start)


def find(among: Sequence[Passage], shape: Node, after: int = -1) -> Passage | None:
    """The first relation of this shape that starts after an offset."""
    return next((p for p in among if p.start > after and p.is_relation and p.has_shape(shape)), None)
