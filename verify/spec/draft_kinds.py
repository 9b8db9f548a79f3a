"""A first guess at the kind of each symbol of a paper, for its draft spec."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from verify.elaborate.names import ASYMPTOTIC, NOT_NUMBERS
from verify.elaborate.vocabulary import base_of, is_bold, is_letter
from verify.structure.guessing import integers_in, spaces_in, vectors_in
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Call, Name, Node, Number, Op

_ONE = Number(Fraction(1))
_CONSTANTS = (*NOT_NUMBERS, r"\cdot", r"\bm{0}", r"\bm{1}", r"\pi", "e", r"\text{any}", r"\text{otherwise}")


class Kinds(NamedTuple):
    #: The symbols under each key of `[symbols]`.
    lists: dict[str, list[Name]]
    dimension: Name | None
    #: Each index, with the last of the numbers that it runs over.
    ranges: dict[Name, Name]
    #: Symbols that look like sets or matrices, and get no kind.
    others: list[Name]


def form_of(name: Name) -> tuple[str, int]:
    """What `x_t`, `x_1` and `x_{t+1}` have in common."""
    return name.text, len(name.below)


def guess_kinds(used: Sequence[Node], evidence: Sequence[Node], functions: set[str]) -> Kinds:
    """Kinds for the symbols in `used`, judged by how all the trees in `evidence` use them."""
    nodes = [node for tree in evidence for node in walk(tree)]
    names = _declarable(used)
    vectors = _vector_forms(evidence, nodes)
    indices = {part for name in names for part in name.below if is_letter(part) and isinstance(part, Name)}
    integers = {form_of(name) for name in integers_in(evidence) | indices}
    sets = {node.args[1] for node in nodes if isinstance(node, Op) and node.op in ("in", "subset")}
    sets |= {node.args[0] for node in nodes if isinstance(node, Op) and node.op in ("subset", "project")}
    runs = Counter(_runs(nodes))
    # In `\sum_{s=1}^t` the limit is itself an index, not a size.
    sizes = {last for _, last in runs} - {index for index, _ in runs}
    ranges = {index: last for (index, last), _ in reversed(runs.most_common()) if last in sizes}
    spaces = Counter(size for _, size in spaces_in(evidence) if isinstance(size, Name) and is_letter(size))
    dimension = next((size for size, _ in spaces.most_common(1) if size not in ranges), None)
    coordinates = {(base_of(name), len(name.below) + 1) for name in names if form_of(name) in vectors}
    lists: dict[str, list[Name]] = {key: [] for key in ("sizes", "integers", "reals", "vectors", "functions")}
    others = []
    for name in names:
        form, is_function = form_of(name), base_of(name) in functions
        if is_function and Name(base_of(name)) not in lists["functions"]:
            lists["functions"].append(Name(base_of(name)))
        if form in vectors and not base_of(name).isupper():
            lists["vectors"].append(name)
        elif is_function or form in coordinates:
            continue
        elif name in sets or form in vectors or name.text.startswith(r"\mathcal"):
            others.append(name)
        elif name in sizes or name == dimension:
            lists["sizes"].append(name)
        else:
            lists["integers" if form in integers else "reals"].append(name)
    ranges = {index: last for index, last in ranges.items() if index in lists["integers"] and last in names}
    return Kinds(lists, dimension, ranges, others)


def _declarable(trees: Sequence[Node]) -> list[Name]:
    """Each symbol once, in order of appearance. A sequence stands with letters for its subscripts."""
    names = [node for tree in trees for node in walk(tree) if isinstance(node, Name)]
    applied = {node.head for tree in trees for node in walk(tree) if isinstance(node, Call)}
    sequences: dict[tuple[str, int], Name] = {}
    for name in names:
        letters = tuple(next(filter(is_letter, walk(part)), part) for part in name.below)
        if all(map(is_letter, letters)):
            sequences.setdefault(form_of(name), Name(name.text, letters))
    return list(
        dict.fromkeys(
            sequences.get(form_of(name), name)
            for name in names
            if (name.text not in _CONSTANTS or (name.text == "e" and name.below))
            and not name.text.startswith((r"\mathbb", r"\geq", ">"))
            and not (name.text in ASYMPTOTIC and name in applied)
        )
    )


def _vector_forms(trees: Sequence[Node], nodes: Sequence[Node]) -> set[tuple[str, int]]:
    """Bold names, those in norms and inner products, and those that are added to or set equal to them."""
    forms = {form_of(name) for name in vectors_in(trees)}
    forms |= {form_of(node) for node in nodes if isinstance(node, Name) and is_bold(node)}
    for node in nodes:
        if isinstance(node, Op) and node.op in ("=", ":=", "gets", "add"):
            parts = [arg.args[0] if isinstance(arg, Op) and arg.op == "neg" else arg for arg in node.args]
            linked = {form_of(part) for part in parts if isinstance(part, Name)}
            if linked & forms:
                forms |= linked
    return forms


def _runs(nodes: Sequence[Node]) -> Iterator[tuple[Name, Name]]:
    r"""Each `t \in [T]` and `\sum_{t=1}^T`, as the index and its last value."""
    for node in nodes:
        match node:
            case Op("in", (Name() as index, Op("range", (Name() as last,)))):
                pass
            case Big(_, (Op("=", (Name() as index, first)), *_), Name() as last) if first == _ONE:
                pass
            case _:
                continue
        if is_letter(index) and is_letter(last):
            yield index, last
