"""What the grammar needs to know of a formula's tree: what it is about, and which families it lists."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from verify.syntax.binding import free_names, walk
from verify.syntax.tree import Call, Name, Node, Number, Op

DOTS = Name("\\dots")
COMPARISONS = ("<", "<=", ">", ">=")
_INTEGERS = Op("integers", (Number(Fraction(1)), Name("\\text{any}")))


class Family(NamedTuple):
    r"""`a_1, \dots, a_n`, as its general member `a_i` and the conditions on `i`."""

    member: Node
    letter: Name
    range: tuple[Node, ...]
    whole: Node


#: In a subscript, with nothing said of them, these stand for every index. Others may be sizes.
RUNNING_INDEXES = frozenset({*"aijklrst", "\\tau", "\\ell"})


def mentioned(tree: Node) -> set[Name]:
    """The free symbols, with those in their subscripts."""
    return set(free_names(tree))


def is_symbol(tree: Node | None) -> bool:
    """A name that can be quantified: `x`, `x^*` or `t_1`, and not the member `x_t` of a sequence."""
    named = isinstance(tree, Name) and tree != DOTS and not tree.text.startswith(("\\mathbb", "\\infty"))
    return named and isinstance(tree, Name) and all(isinstance(part, Number) for part in tree.below)


def listed(tree: Node) -> tuple[Node, ...]:
    r"""The things in `a, b`. `c, a_1, \dots, a_n` has two: `c` and a family."""
    if not isinstance(tree, Op) or tree.op != "tuple":
        return (tree,)
    if DOTS not in tree.args:
        return tree.args
    dots = first = tree.args.index(DOTS)
    while first > 0 and _stem(tree.args[first - 1]) == _stem(tree.args[dots - 1]):
        first -= 1
    return (*tree.args[:first], Op("tuple", tree.args[first : dots + 2]), *tree.args[dots + 2 :])


def _stem(tree: Node) -> object:
    return tree.text if isinstance(tree, Name) else type(tree)


def subscripts(tree: Node) -> set[Node]:
    """The names that stand in subscripts."""
    places: list[Node] = []
    for node in walk(tree):
        if isinstance(node, Name | Call):
            places += node.below if isinstance(node, Name) else node.head.below
    return {name for place in places for name in walk(place) if is_symbol(name)}


def round_of(tree: Node | None) -> set[Node]:
    """The round of a recurrence: the `t` of `x_{t+1} = x_t - g_t`."""
    match tree:
        case Op("=" | ":=" | "gets", (Name() as head, right)) if head.below:
            recurs = any((x.text, len(x.below)) == (head.text, len(head.below)) for x in mentioned(right))
            return subscripts(head) & subscripts(right) if recurs else set()
        case Op("=" | ":=" | "gets", (Call(head) as left, right)) if head in mentioned(right):
            return arguments(left) & arguments(right)
    return set()


def arguments(tree: Node) -> set[Node]:
    calls = (node for node in walk(tree) if isinstance(node, Call))
    return {name for call in calls for arg in call.args for name in walk(arg) if is_symbol(name)}


def family(tree: Node, taken: Collection[Name] = ()) -> Family | None:
    """The family that the tree lists or indexes. Its index is none of `taken`."""
    match tree:
        case Op("sequence", (Op("set", (member,)), *limits)):
            return family(Op("sequence", (member, *limits)), taken)
        case Op("sequence", (member, Op("=", (Name() as index, low)), high)) if index not in taken:
            return _from_to(member, index, low, None if high == Name("\\infty") else high)
        case Op("sequence", (member, Op("in" | ">=" | ">", (Name() as index, _)) as bound, *_)):
            conditions = (Op("in", (index, _INTEGERS)), bound)
            return None if index in taken else Family(member, index, conditions, tree)
        case Op("tuple", (Name() as first, *_) as members) if DOTS in members[-2:]:
            return _dotted(first, members, {*taken, *mentioned(tree)})
    return None


def _dotted(first: Name, members: tuple[Node, ...], taken: Collection[Name]) -> Family | None:
    dots = members.index(DOTS)
    others = [member for member in members if member != DOTS]
    names = [
        m for m in others if isinstance(m, Name) and (m.text, len(m.below)) == (first.text, len(first.below))
    ]
    varying = [k for k, part in enumerate(first.below) if any(name.below[k] != part for name in names)]
    if len(others) == len(first.below) == 1:
        varying = [0]
    index = next((Name(letter) for letter in "ijksl" if Name(letter) not in taken), None)
    if len(names) < len(others) or len(varying) != 1 or index is None:
        return None
    place, low = varying[0], first.below[varying[0]]
    if any(name.below[place] != _plus(low, step) for step, name in enumerate(names[:dots]) if step):
        return None
    member = Name(first.text, (*first.below[:place], index, *first.below[place + 1 :]))
    return _from_to(member, index, low, names[-1].below[place] if dots < len(members) - 1 else None)


def _plus(tree: Node, step: int) -> Node:
    if isinstance(tree, Number):
        return Number(tree.value + step)
    return Op("add", (tree, Number(Fraction(step))))


def _from_to(member: Node, index: Name, low: Node, high: Node | None) -> Family:
    whole = Op("sequence", (member, Op("=", (index, low)), high or Name("\\infty")))
    if high is None:
        return Family(member, index, (Op("in", (index, _INTEGERS)), Op(">=", (index, low))), whole)
    holder = Op("range", (high,)) if low == Number(Fraction(1)) else Op("set", (low, DOTS, high))
    return Family(member, index, (Op("in", (index, holder)),), whole)


def is_first_member(tree: Node) -> bool:
    """As `x_1`, `w_{1,i}` and `Q(0)` are."""
    places = tree.args if isinstance(tree, Call) else tree.below if isinstance(tree, Name) else ()
    if isinstance(tree, Call):
        places += tree.head.below
    return any(isinstance(place, Number) for place in places)
