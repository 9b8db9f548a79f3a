"""Which symbols a formula speaks of, before anything is known of their kinds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from verify.elaborate.customs import is_placeholder
from verify.elaborate.spreading import spread
from verify.elaborate.vocabulary import base_of, is_letter
from verify.syntax.binding import children, free_names, shifted, walk
from verify.syntax.tree import Big, Call, Name, Node, Number, Op

ORDERS = ("<", "<=", ">", ">=")
DECLARATIONS = ("is", "in", "subset", "maps")
#: Stand for the signs that a paper can give a meaning of its own, and that the parser makes no name of.
_SIGNS = {"norm": Name("\\|\\cdot\\|"), "project": Name("\\Pi")}
_KIND_ONLY = ("vector", "function", "sequence", "set", "real", "random", "matrix", "complex", "opaque")


class Key(NamedTuple):
    """One symbol: `x_t`, `x_1` and `x_{t+1}` share it, and `x` has another."""

    letter: str
    subscripts: int


def letter_of(name: Name) -> str:
    return base_of(Name(name.text.removeprefix("\\nabla ")))


def key_of(name: Name) -> Key:
    return Key(letter_of(name), len(name.below))


def _words(tree: Node) -> Iterator[Node]:
    for node in walk(tree):
        if isinstance(node, Op) and node.op in ("is", "reals", "integers"):
            yield node.args[1]
        elif isinstance(node, Op) and node.op in ("setting", "under", "the"):
            yield from node.args


def names_in(*trees: Node) -> set[Name]:
    """The paper's own symbols that are free in the trees."""
    found = (name for tree in trees for name in free_names(tree).difference(_words(tree)))
    return {name for name in found if not is_placeholder(name) and not name.text.startswith("\\mathbb")}


def letters_in(trees: Iterable[Node]) -> set[str]:
    """The letters of the free symbols, with the signs that may have been given a meaning."""
    found: set[str] = set()
    for tree in trees:
        found |= set(map(letter_of, names_in(tree)))
        found |= {_SIGNS[node.op].text for node in walk(tree) if isinstance(node, Op) and node.op in _SIGNS}
    return found


def heads(tree: Node) -> set[Name]:
    """The symbols that a bare name, a call or a list of those names."""
    if isinstance(tree, Op) and tree.op in ("tuple", "set", "sequence"):
        listed = tree.args[:1] if tree.op == "sequence" else tree.args
        return {name for part in listed for name in heads(part)}
    if isinstance(tree, Op) and tree.op == "norm" and not names_in(tree):
        return {_SIGNS["norm"]}
    head = tree.head if isinstance(tree, Call) else tree
    return {head} & names_in(head) if isinstance(head, Name) else set()


def conjuncts(tree: Node) -> tuple[Node, ...]:
    return tree.args if isinstance(tree, Op) and tree.op == "and" else (tree,)


def declared_by(fact: Node) -> set[Name]:
    r"""The symbols that a fact gives a kind or a range to: `x` in `x \in K` or `0 < x`."""
    found: set[Name] = set()
    for part in (part for part in conjuncts(fact) if isinstance(part, Op)):
        if part.op in DECLARATIONS:
            found |= heads(part.args[0])
        elif part.op in (*ORDERS, "!="):
            for side, other in (part.args, part.args[::-1]):
                found |= heads(side) if heads(side).isdisjoint(names_in(other)) else set()
    return found


def is_kind_only(fact: Node) -> bool:
    """It says what sort of thing a symbol is, which no equation for that symbol can contradict."""
    match fact:
        case Op("is", (_, Name(text), *_)):
            return text.removeprefix("\\text{").removesuffix("}") in _KIND_ONLY
        case Op("in" | "subset" | "maps", (*_, Op("reals", (_, Name("\\text{any}"))))):
            return True
    return False


def indexes_in(tree: Node) -> list[Name]:
    """The free letters that stand in subscripts, in the order in which they first do."""
    free = names_in(tree)
    places = (part for node in walk(tree) if isinstance(node, Name) for part in node.below)
    letters = (found[0] for part in places if (found := shifted(part)))
    return [name for name in dict.fromkeys(letters) if name is not None and name in free and is_letter(name)]


def sizes_in(tree: Node) -> set[Name]:
    """The letters that are dimensions, or the ends of ranges."""
    found: set[Name] = set()
    for node in walk(tree):
        if isinstance(node, Big) and node.above is not None:
            found |= names_in(node.above)
        elif isinstance(node, Op) and node.op in ("range", "reals", "integers"):
            found |= names_in(node.args[0])
        elif isinstance(node, Op) and node.op in ("tuple", "set") and Name("\\dots") in node.args[:-1]:
            last = node.args[-1]
            found |= names_in(*children(last)) if isinstance(last, Name) and last.below else names_in(last)
    return {name for name in found if is_letter(name)}


def is_one_member(name: Name) -> bool:
    """`x_1` or `w_{1,i}`, as against the whole sequence `x_t`."""
    return any(isinstance(part, Number) for part in name.below)


def covers(introduced: Name, subject: Name) -> bool:
    """Does bringing in the one name afresh leave nothing of what was said of the other?"""
    return key_of(introduced) == key_of(subject) and (introduced == subject or not is_one_member(introduced))


def _limits(fact: Node, name: Name) -> Iterator[tuple[bool, Node]]:
    """Each limit that a fact sets to a symbol, with whether it is a lower one."""
    for part in conjuncts(spread(fact)):
        match part:
            case Op("<" | "<=" | ">" | ">=" as op, (left, right)) if name in (left, right):
                yield (op[0] == ">") == (left == name), right if left == name else left
            case Op("in", (member, Op("closed" | "tuple" | "open-closed" | "closed-open", (low, high)))):
                yield from ((True, low), (False, high)) if member == name else ()


def are_opposed(first: Node, second: Node, name: Name) -> bool:
    """Does the one keep the symbol above a limit, and the other below it or a smaller one?"""
    for (is_lower, ours), (other_is_lower, theirs) in product(_limits(first, name), _limits(second, name)):
        low, high = (ours, theirs) if is_lower else (theirs, ours)
        is_under = isinstance(low, Number) and isinstance(high, Number) and high.value <= low.value
        is_under |= isinstance(low, Number) and isinstance(high, Op) and high.op == "neg"
        if is_lower != other_is_lower and (low == high or is_under):
            return True
    return False
