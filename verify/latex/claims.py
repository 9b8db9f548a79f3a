"""Giving each claim a label of its own, and each proof to its claim."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from verify.latex.document import Block, Theorem

_SKETCH = re.compile(r"sketch|idea|outline|informal", re.IGNORECASE)
_PRINTED_NAME = re.compile(r"\b[A-Z]\w+ [A-Z0-9]+(?:\.[0-9]+)*\b")


class Statement:
    """A claim while the paper is being read."""

    def __init__(self, name: str, title: str) -> None:
        self.name = name
        self.title = title
        self.block = Block(0, 0, ())
        self.label = ""
        #: Every label inside it, by which a proof may name it.
        self.labels: list[str] = []

    def says_the_same(self, other: Statement) -> bool:
        """Whether the two have the same words and formulas, apart from spaces."""
        mine, theirs = (
            ["".join(text.split()) for text in (block.prose, *(math.text for math in block.formulas))]
            for block in (self.block, other.block)
        )
        return mine == theirs


class ProofText(NamedTuple):
    block: Block
    #: What says whose proof it is: its optional argument, or the title of its section.
    heading: Block | None
    #: The claim that it comes after.
    follows: Statement | None
    sketch: bool


def is_sketch(words: str) -> bool:
    return bool(_SKETCH.search(words))


def names_a_claim(heading: Block) -> bool:
    return bool(heading.references or _PRINTED_NAME.search(heading.prose))


def assemble(statements: list[Statement], proofs: list[ProofText]) -> tuple[list[Theorem], list[Block]]:
    """The claims with their proofs, and the proofs left over. Of several proofs the fullest counts."""
    by_label, by_name = _index(statements)
    chosen: dict[Statement, ProofText] = {}
    for proof in proofs:
        owner = _owner(proof, by_label, by_name)
        if owner and (owner not in chosen or _fullness(proof) > _fullness(chosen[owner])):
            chosen[owner] = proof
    theorems = [
        Theorem(label, claim.name, claim.title, claim.block, chosen[claim].block if claim in chosen else None)
        for claim, label in zip(statements, _unique_labels(statements), strict=True)
    ]
    used = {proof.block.start for proof in chosen.values()}
    loose = [proof.block for proof in proofs if proof.block.start not in used]
    return theorems, sorted(loose, key=lambda block: block.start)


def without_claim(statements: list[Statement], proofs: list[ProofText]) -> list[Block]:
    """The proofs that are no claim's first proof, second proof or sketch."""
    by_label, by_name = _index(statements)
    return [proof.block for proof in proofs if _owner(proof, by_label, by_name) is None]


def _index(statements: list[Statement]) -> tuple[dict[str, Statement], dict[str, Statement]]:
    by_label = {label: claim for claim in reversed(statements) for label in (claim.label, *claim.labels)}
    return by_label, {claim.name: claim for claim in reversed(statements)}


def _owner(
    proof: ProofText, by_label: dict[str, Statement], by_name: dict[str, Statement]
) -> Statement | None:
    heading = proof.heading
    # In "Proof (using Lemma 2)" the lemma is a means, not the claim.
    if heading is None or re.match(r"(?:proof\W*)?(?:using|by|via|from)\b", heading.prose, re.IGNORECASE):
        return proof.follows
    named = [by_label[label] for label in heading.references if label in by_label]
    named += [by_name[name] for name in _PRINTED_NAME.findall(heading.prose) if name in by_name]
    if named:
        return named[0]
    names_another = re.search(r"(?:theorem|lemma|proposition|corollary|claim) ", heading.prose, re.IGNORECASE)
    return None if names_another else proof.follows


def _fullness(proof: ProofText) -> tuple[bool, int]:
    return not proof.sketch, len(proof.block.formulas)


def _unique_labels(statements: list[Statement]) -> list[str]:
    given = {claim.label for claim in statements}
    counts: Counter[str] = Counter()
    labels: dict[str, None] = {}
    for claim in statements:
        label = claim.label
        if not label or label in labels:
            stem = label or claim.name.partition(" ")[0].lower()
            while not label or label in labels or label in given:
                counts[stem] += 1
                label = f"{stem}-{counts[stem]}"
        labels[label] = None
    return list(labels)
