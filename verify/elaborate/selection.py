r"""Symbols that an assumption may tie to the outcome, although it is no equation for them.

"Let $k$ be such that $X_k \ge 0$" may make k random, and so may "let $c = 1$ if $X > 0$" for c. So an
assumption that varies with the outcome ties all its symbols, with these exceptions: a limit on one side, as B
in $|X| \le B$; the number of a round; the parameters of an update; and a symbol of what holds almost surely.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

from verify.elaborate.customs import ROUND_LETTER
from verify.elaborate.spreading import spread
from verify.syntax.binding import free_names, walk
from verify.syntax.tree import Name, Node, Op

#: Whether a formula has a value that depends on the outcome.
Varies: TypeAlias = Callable[[Node], bool]
#: Whether a relation limits a symbol from below (1) or from above (-1).
Side: TypeAlias = Literal[1, -1]
_EQUALITIES = ("=", ":=", "=:", "gets")


class _Relation(NamedTuple):
    formula: Op
    #: Its symbols that no quantifier around it binds.
    free: frozenset[Name]
    #: It is assumed only in some outcomes; or it is said to hold almost surely.
    in_a_case: bool = False
    surely: bool = False


class Selection:
    def __init__(self, assumed: Sequence[Node], varies: Varies) -> None:
        self.varies = varies
        self.relations = [
            relation
            for tree in map(spread, assumed)
            for relation in self._relations(tree, _Relation(Op("and", ()), frozenset(free_names(tree))))
        ]

    def _relations(self, node: Node, around: _Relation) -> Iterator[_Relation]:
        match node:
            case Op("surely", (inner,)):
                yield from self._relations(inner, around._replace(surely=True))
            case Op("and", parts):
                for part in parts:
                    yield from self._relations(part, around)
            case Op("implies" | "forall", (*conditions, inner)):
                in_a_case = around.in_a_case or any(map(self.varies, conditions))
                yield from self._relations(inner, around._replace(in_a_case=in_a_case))
            case Op("or" | "iff" | "impliedby" | "not" | "exists", parts):
                for part in parts:
                    in_a_case = around.in_a_case or any(self.varies(x) for x in parts if x is not part)
                    yield from self._relations(part, around._replace(in_a_case=in_a_case))
            case Op(op, _) if op != "is":
                yield around._replace(formula=node)

    def picked(self) -> set[Name]:
        found = {
            name for relation in self.relations for name in self._tied(relation) if name in relation.free
        }
        return found | self._enclosed()

    def members(self) -> Iterator[Name]:
        """The symbols that are put in a set which depends on the outcome."""
        for relation in self.relations:
            match relation.formula:
                case Op("in", (Name(_, ()) as member, Name() as holder)) if member in relation.free:
                    yield from [member] if self.varies(holder) and not self.varies(member) else []

    def _tied(self, relation: _Relation) -> Iterator[Name]:
        formula = relation.formula
        if relation.in_a_case and not self.varies(formula):
            subject = formula.args[0] if formula.op in (*_EQUALITIES, "in") else formula
            yield from (name for name in outside_averages(subject) if name.text != ROUND_LETTER)
        for side in filter(self.varies, formula.args):
            names = list(outside_averages(side))
            for member in filter(self.varies, names):
                indexes = (index for index in member.below if isinstance(index, Name))
                yield from (i for i in indexes if i.text != ROUND_LETTER or _has_rival(formula, member, i))
            if not (relation.surely or formula.op in _EQUALITIES):
                yield from (name for name in names if name.text != ROUND_LETTER)

    def _enclosed(self) -> set[Name]:
        """The symbols that random quantities limit on both sides, directly or through other symbols."""
        limited: set[tuple[Name, Side]] = set()
        orders = [(list(_sides(each.formula)), each) for each in self.relations if not each.surely]
        while True:
            known = len(limited)
            for sides, relation in orders:
                for name, side in sides:
                    through = any((other, side) in limited for other, own in sides if own != side)
                    if name in relation.free and (through or self.varies(relation.formula)):
                        limited.add((name, side))
            if len(limited) == known:
                return {name for name, side in limited if side == 1 and (name, -1) in limited}


def _sides(relation: Op) -> Iterator[tuple[Name, Side]]:
    match relation:
        case Op("<" | "<=", (smaller, larger)) | Op(">" | ">=", (larger, smaller)):
            yield from _signed(smaller, -1)
            yield from _signed(larger, 1)
        case Op("in", (member, _)):
            yield from _signed(member, 1)
            yield from _signed(member, -1)


def _signed(node: Node, side: Side) -> Iterator[tuple[Name, Side]]:
    """The plain symbols of one side of an inequality. Factors are taken to be positive."""
    other: Side = -1 if side == 1 else 1
    match node:
        case Name(_, ()):
            yield node, side
        case Op("neg", (inner,)):
            yield from _signed(inner, other)
        case Op("div", (top, bottom)):
            yield from _signed(top, side)
            yield from _signed(bottom, other)
        case Op(_, parts) if not is_average(node):
            for part in parts:
                yield from _signed(part, side)


def _has_rival(relation: Node, member: Name, index: Name) -> bool:
    """Does the relation have a member of the same sequence at an unrelated index?"""
    others = (name for name in walk(relation) if isinstance(name, Name) and name.text == member.text)
    return any(name.below and index not in free_names(name) for name in others)


def is_average(node: Node) -> bool:
    return isinstance(node, Op) and node.op in ("expect", "prob")


def outside_averages(node: Node) -> Iterator[Name]:
    """The symbols that the value varies with. An expectation varies with none, unless it is conditional."""
    if not isinstance(node, Op):
        yield from free_names(node)
        return
    conditional = bool(node.args) and isinstance(node.args[0], Op) and node.args[0].op == "given"
    for part in node.args if conditional or not is_average(node) else ():
        yield from outside_averages(part)
