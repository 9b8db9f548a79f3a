"""Trivial equations by which the inference of kinds learns where sequences start, and what counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from verify.elaborate.spreading import spread
from verify.prose.symbols import RUNNING_INDEXES
from verify.structure.setting.mentions import is_one_member, key_of, names_in
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Name, Node, Number, Op

_ZERO = Number(Fraction(0))


def from_zero(given: Sequence[Node], stated: Sequence[Node], setting: Sequence[Node]) -> list[Op]:
    """A sequence that is spoken of for `k = 0, 1, ...` starts at 0, unless the setting names a member."""
    counters = {index for tree in given if (index := _counted_from_zero(tree))}
    started = {key_of(name) for name in names_in(*setting) if is_one_member(name)} if counters else set()
    members = (name for name in names_in(*stated) if len(name.below) == 1 and name.below[0] in counters)
    firsts = sorted({Name(name.text, (_ZERO,)) for name in members if key_of(name) not in started}, key=repr)
    return [Op("=", (first, first)) for first in firsts]


def _counted_from_zero(tree: Node) -> Node | None:
    match spread(tree):
        case Op("in", (index, Op("set", (first, *_)))) | Op(">=", (index, first)) if first == _ZERO:
            return index
    return None


def shapes_shown(trees: Sequence[Node]) -> Iterator[Node]:
    """Trees that make integers of the limits of sums, and start a sequence at a member 0 that is given."""
    one, index = Number(Fraction(1)), Name("i")
    for node in (node for tree in trees for node in walk(tree)):
        match node:
            case Big("sum", _, Name(_, ()) as limit) if limit.text not in RUNNING_INDEXES:
                total = Big("sum", (Op("=", (index, one)),), limit, one)
                yield Op("=", (total, total))
            case Op("in", (Name(_, (Number(first),)) as start, _)) if not first:
                yield Op("=", (start, start))
