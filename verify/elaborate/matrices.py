"""Which symbols may be matrices or complex numbers, and so must not be taken for real ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import get_args

from verify.elaborate.customs import may_be_matrix
from verify.elaborate.kinds import LOOKS_LIKE_A_MATRIX, form_of
from verify.elaborate.letters import NOT_REAL, Evidence
from verify.elaborate.vocabulary import Vocabulary, is_bold
from verify.syntax.binding import walk
from verify.syntax.tree import Big, Call, Name, Node, Op, Uninterpreted

#: The signs with no meaning, but for those whose operands can only be numbers.
_OF_ANYTHING = frozenset(get_args(Uninterpreted)) - {
    *("order", "apply", "slice", "factorial", "binom", "derivative", "differential", "described", "mod"),
    *("lg", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "gcd", "pm", "mp"),
}
_OF_ANY_KIND = {"random", "sequence", "independent", "identically distributed", "bounded", "function"}


def find_matrices(evidence: Evidence, vocabulary: Vocabulary) -> None:
    """A capital is no number or vector merely because it stands before a vector, or in a norm."""
    letters = evidence.letters()
    before_vectors = {
        s.root() for p in evidence.products if p.vectors() or p.has_matrix() for s in p.capitals
    }
    backed = {x.slot.root() for x in letters if not may_be_matrix(x.name)}
    for letter in (x for x in letters if may_be_matrix(x.name) and not x.stated):
        root = letter.slot.root()
        acts = any(slot.root().shape == "vector" for slot in letter.followed_by)
        if acts and root.shape == "vector" and not letter.spoken_of and vocabulary.open:
            letter.opaque = letter.opaque or LOOKS_LIKE_A_MATRIX
        if root.firm or root.spatial or root.abstract:
            continue
        if (
            (root.shape == "vector" and root not in backed and (vocabulary.open or not is_bold(letter.name)))
            or root.shape in ("number", None)
            and root in before_vectors
            and not root.ordered
        ):
            letter.opaque = letter.opaque or LOOKS_LIKE_A_MATRIX


def find_unexplained(evidence: Evidence) -> None:
    r"""What only a sign with no meaning brings in, as `A \succeq 0` does, is not known to be real.

    The evidence must be that of the assumptions alone: no conclusion can make a number of it.
    """
    nodes = (node for tree in evidence.assumed for node in walk(tree))
    signs = (node for node in nodes if isinstance(node, Op) and node.op in _OF_ANYTHING)
    for name in (name for sign in signs for arg in sign.args for name in _arithmetic_operands(arg)):
        if (letter := evidence.free.get(form_of(name))) is None:
            continue
        root = letter.slot.root()
        if not (root.shape or root.ordered or letter.positions or letter.declared - _OF_ANY_KIND):
            letter.opaque = letter.opaque or "is brought in by a sign with no meaning, and may be a matrix"


def spread_opacity(evidence: Evidence) -> None:
    """What equals a sum or a product with a matrix or a complex number in it is not known to be real."""

    def is_opaque(name: Name) -> bool:
        letter = evidence.free.get(form_of(name))
        return letter is not None and (bool(letter.opaque) or letter.slot.root().shape == "opaque")

    for _ in evidence.equations:
        new = [
            letter
            for equation in evidence.equations
            for side, other in ((equation.left, equation.right), (equation.right, equation.left))
            if any(map(is_opaque, _arithmetic_operands(other)))
            for name in _arithmetic_operands(side)
            if (letter := evidence.free.get(form_of(name))) and not is_opaque(name)
            if letter.slot.root().shape in (None, "number") and not letter.compared and not letter.integer
        ]
        if not new:
            return
        for letter in new:
            letter.opaque = NOT_REAL


def _arithmetic_operands(node: Node) -> Iterator[Name]:
    """The symbols whose values an expression is made from, other than through a norm or a function."""
    if isinstance(node, Op) and node.op not in ("norm", "abs", "inner", "prob", "indicator", "det", "image"):
        for arg in node.args:
            yield from _arithmetic_operands(arg)
    elif isinstance(node, Big):
        yield from _arithmetic_operands(node.body)
    elif isinstance(node, Name | Call):
        yield node if isinstance(node, Name) else node.head
