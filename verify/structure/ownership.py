"""Gives a proof to the claim that it is about, where other claims stand between the two."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from verify.latex.document import Block, Theorem
from verify.structure.passages import Passage
from verify.syntax.tree import Name, Node, Number


def with_own_proofs(
    theorems: Sequence[Theorem], passages: Callable[[Block], list[Passage]]
) -> tuple[Theorem, ...]:
    """A proof moves if it has no side of its claim, and has one of an unproved claim just before that.

    A proof only offers steps, so a wrong move can lose a verdict and cannot make one.
    """
    found = list(theorems)
    for at, claim in enumerate(theorems):
        if claim.proof is None or not at or theorems[at - 1].proof is not None:
            continue
        earlier = theorems[at - 1]
        written = _sides(passages(claim.proof))
        own, other = (_sides(_conclusions(passages(each.statement))) for each in (claim, earlier))
        is_open = _section(claim) == _section(earlier) and earlier.label not in claim.proof.references
        if is_open and own and not own & written and other & written:
            found[at - 1], found[at] = replace(earlier, proof=claim.proof), replace(claim, proof=None)
    return tuple(found)


def _section(theorem: Theorem) -> object:
    return [sentence.position.sections for sentence in theorem.statement.sentences[:1]]


def _conclusions(stated: Sequence[Passage]) -> list[Passage]:
    relations = [passage for passage in stated if passage.is_relation]
    return [passage for passage in relations if passage.math.display] or relations


def _sides(passages: Sequence[Passage]) -> set[Node]:
    sides = (side.tree for passage in passages if passage.is_relation for side in passage.chain.sides)
    return {side for side in sides if side and not isinstance(side, Name | Number)}
