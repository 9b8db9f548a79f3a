"""Kinds for symbols that no spec declares, from how the formulas use them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from verify.elaborate.vocabulary import Vocabulary, is_bold, is_letter
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Call, Name, Node, Number, Op

_ONE = Number(Fraction(1))
_E = Name("e")


def _summands(node: Node) -> Iterator[Name]:
    """The names that the tree is a plain sum or difference of."""
    if isinstance(node, Op) and node.op in ("add", "neg"):
        for arg in node.args:
            yield from _summands(arg)
    elif isinstance(node, Name | Call):
        yield node if isinstance(node, Name) else node.head


def _factors(node: Node) -> Iterator[Name]:
    """The name that must be an integer if the tree is one: it stands alone, or beside a whole number."""
    parts = node.args if isinstance(node, Op) and node.op == "add" else (node,)
    plain = [part.args[0] if isinstance(part, Op) and part.op == "neg" else part for part in parts]
    rest = [part for part in plain if not isinstance(part, Number) or part.value.denominator > 1]
    if len(rest) == 1 and isinstance(rest[0], Name) and rest[0].text not in ("\\infty", "\\dots"):
        yield rest[0]


def integers_in(trees: Iterable[Node]) -> set[Name]:
    """Limits of sums, and members of sets of integers."""
    found: set[Name] = set()
    for node in (node for tree in trees for node in walk(tree)):
        match node:
            case Big("sum" | "prod", (Op("=", (_, low)), *_), above) if above is not None:
                found.update(_factors(low), _factors(above))
            case Op("in", (member, Op("range", (last,)))):
                found.update(_members(member), _factors(last))
            case Op("in", (member, Op("integers", (size, _)))) if size == _ONE:
                found.update(_members(member))
            case Op("in", (member, Name("\\mathbb{N}"))):
                found.update(_members(member))
    return found


def _members(node: Node) -> list[Name]:
    parts = node.args if isinstance(node, Op) and node.op == "tuple" else (node,)
    return [part for part in parts if isinstance(part, Name)]


def spaces_in(trees: Iterable[Node]) -> list[tuple[Name, Node]]:
    r"""Each `x \in \mathbb{R}^n`, as the member and the dimension."""
    found = []
    for node in (node for tree in trees for node in walk(tree)):
        match node:
            case Op("in", (member, Op("reals", (size, _)) | Op("pow", (Op("closed"), size)))) if size != _ONE:
                found += [(name, size) for name in _members(member)]
    return found


def vectors_in(trees: Sequence[Node]) -> set[Name]:
    """Members of a space, and what stands alone in a norm or an inner product."""
    found = {name for name, _ in spaces_in(trees)}
    for node in (node for tree in trees for node in walk(tree)):
        if isinstance(node, Op) and node.op in ("norm", "inner", "transpose"):
            found.update(
                name for arg in node.args[: 2 if node.op == "inner" else 1] for name in _summands(arg)
            )
    return found


def _conjuncts(tree: Node) -> tuple[Node, ...]:
    return tree.args if isinstance(tree, Op) and tree.op == "and" else (tree,)


def declare_guesses(
    vocabulary: Vocabulary, trees: Sequence[Node], given: Sequence[Node], vectors: Iterable[Name]
) -> None:
    """Declares the integers, and the vectors with their dimension if the formulas agree on one.

    Only what is `given` can say that a symbol belongs to a set: a step that says so has to be proved.
    """
    memberships = [
        part for tree in given for part in _conjuncts(tree) if isinstance(part, Op) and part.op == "in"
    ]
    ranges = [node for tree in trees for node in walk(tree) if isinstance(node, Op) and node.op == "in"]
    limits = [node for tree in trees for node in walk(tree) if isinstance(node, Big)]
    unnamed = [Op("in", (_ONE, node.args[1])) for node in ranges]
    sums = [Big(node.op, node.below[:1], node.above, _ONE) for node in limits if node.above is not None]
    vocabulary.plain_vectors |= {(name.text, len(name.below)) for name in vectors if not is_bold(name)}
    for name in integers_in([*memberships, *unnamed, *sums]):
        family = any(map(is_letter, name.below))  # What is said of some members may not hold of all.
        if vocabulary.find(name) is None and not vocabulary.is_vector(name) and not family:
            vocabulary.declare(name, "int")
    sizes = {size for _, size in spaces_in(memberships)}
    if len(sizes) == 1 and isinstance(size := sizes.pop(), Name) and is_letter(size):
        vocabulary.theory.dimension = vocabulary.declare(size, "size")
    nodes = [node for tree in trees for node in walk(tree)]
    constrained = any(_E in part.args for tree in given for part in _conjuncts(tree) if isinstance(part, Op))
    indexed = any(isinstance(node, Name) and node.text == "e" and node.below for node in nodes)
    powers = any(isinstance(node, Op) and node.op == "pow" and node.args[0] == _E for node in nodes)
    vocabulary.euler = powers and not indexed and not constrained
    vocabulary.matrices |= {
        name.text for node in ranges if _holds_no_reals(node.args[1]) for name in _members(node.args[0])
    }


def _holds_no_reals(holder: Node) -> bool:
    """Complex numbers, matrices and the like."""
    match holder:
        case Op("reals" | "integers", (Op("mul"), _)):
            return True
        case Op("pow", (base, _)):
            return _holds_no_reals(base)
        case Name(text):
            return text.startswith("\\mathbb") and not text.startswith(
                tuple(f"\\mathbb{{{x}}}" for x in "NZQR")
            )
    return False
