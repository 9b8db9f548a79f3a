r"""Real matrices, with a meaning only before a vector: `A x` has the coordinates `\sum_j A_{ij} x_j`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from verify.elaborate.kinds import LOOKS_LIKE_A_MATRIX, Form, Kind, form_of
from verify.elaborate.spreading import TRANSPOSE, spread
from verify.syntax.binding import walk
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Op

#: The numbers of rows and of columns, where the text gives them.
Sides: TypeAlias = tuple[Node | None, Node | None]
#: Undeclared, these are matrices before a vector. Other capitals may be operators that are not linear.
_MATRIX_LETTER = re.compile(r"(?:\\(?:bm|hat|bar|tilde)\{)*(?:[ABHMQWX]|\\Sigma|\\Lambda)\}*")
_IDENTITIES = ("I", r"\bm{I}", r"\text{I}")
#: An `I` of which one of these is said may be another thing than the identity.
_SAID = ("=", ":=", "in", "is", "<", "<=", ">", ">=")


def matrices_in(trees: Sequence[Node], kinds: Mapping[Form, Kind]) -> dict[Form, Sides]:
    """`kinds` are those of a first inference, in which no matrix has a meaning."""
    opaque = {form: kind for form, kind in kinds.items() if kind.shape == "opaque"}
    found: dict[Form, Sides] = {
        form: (None, None)
        for form, kind in opaque.items()
        if kind.remark == LOOKS_LIKE_A_MATRIX and _MATRIX_LETTER.fullmatch(form.text)
    }
    facts = [node for tree in trees for node in walk(tree)] if opaque else []
    facts += [part for node in facts if (each := spread(node)) is not node for part in walk(each)]
    for fact in facts:
        match fact:
            case Op("is", (Name() as name, Name(r"\text{matrix}"))):
                found.setdefault(form_of(name), (None, None))
            case Op("in", (Name() as name, Op("reals", (size, _)) | Op("pow", (Op("closed" | "set"), size)))):
                found |= {form_of(name): sides for sides in _sides(size)}
    subjects = (arg for fact in facts if isinstance(fact, Op) and fact.op in _SAID for arg in fact.args)
    own = {form_of(name) for name in subjects if isinstance(name, Name) and name.text in _IDENTITIES}
    is_real = not any(_is_not_real(fact) for fact in facts)
    found = {form: sides for form, sides in found.items() if is_real and form in opaque}
    return dict.fromkeys(own if found else (), (None, None)) | found


def _sides(size: Node) -> Iterator[Sides]:
    match size:
        case Op("mul", (rows, Op("times", (columns,)))):
            yield rows, columns


def _is_not_real(node: Node) -> bool:
    if isinstance(node, Name):
        return node.text.startswith((r"\mathbb{C}", r"\mathbb{F}", r"\mathbb{K}"))
    return (fact := said(node)) is not None and fact.property in ("complex", "opaque")


def as_image(node: Node, matrices: Mapping[Form, Sides]) -> Node | None:
    """A product with a matrix among its factors, with that one applied to all that follows it."""
    if not matrices or not isinstance(node, Op) or node.op != "mul":
        return None
    for place, factor in enumerate(node.args[:-1]):
        has_matrix = any(isinstance(part, Name) and form_of(part) in matrices for part in walk(factor))
        if has_matrix and (image := _applied(factor, _product(node.args[place + 1 :]), matrices)):
            return _product((*node.args[:place], image))
    return None


def _product(factors: Sequence[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Op("mul", tuple(factors))


def _applied(matrix: Node, vector: Node, matrices: Mapping[Form, Sides]) -> Node | None:
    match matrix:
        case Name() if form_of(matrix) in matrices:
            return Op("image", (matrix, vector))
        case Name(text, ()) if text in _IDENTITIES:
            return vector
        case Op("transpose" | "pow", (Name() as name, *power)) if power in ([], [TRANSPOSE]):
            return Op("image", (Op("transpose", (name,)), vector)) if form_of(name) in matrices else None
        case Op("add" | "neg" as op, terms):
            images = tuple(filter(None, (_applied(term, vector, matrices) for term in terms)))
            return Op(op, images) if len(images) == len(terms) else None
        case Op("mul", (*before, last)):
            return (image := _applied(last, vector, matrices)) and Op("mul", (*before, image))
    return None


def matrix_of(node: Node) -> tuple[Name, bool]:
    """The matrix of an `image`, and whether it is transposed."""
    name = node.args[0] if isinstance(node, Op) else node
    assert isinstance(name, Name)
    return name, name is not node
