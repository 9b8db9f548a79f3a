"""Warns of the entries of a spec that match nothing or change nothing."""

from __future__ import annotations

from verify.elaborate.vocabulary import base_of
from verify.latex.document import Theorem
from verify.prose.hints import Role
from verify.results import Assumption
from verify.spec.schema import ClaimSpec
from verify.structure.paper import COMMENTARY, Paper
from verify.structure.passages import find
from verify.structure.renaming import letters_in


def audit(paper: Paper) -> None:
    theorems = {theorem.label: theorem for theorem in paper.document.theorems}
    used = (label for entry in paper.spec.claims.values() for label in entry.uses)
    for label in (*paper.spec.claims, *paper.spec.cite, *used):
        if label not in theorems:
            paper.warn(label, "is the label of no claim of the paper")
    for label, entry in paper.spec.claims.items():
        if label in theorems:
            _audit_claim(paper, entry, theorems[label])
    if paper.spec.commentary and all(each.text != COMMENTARY for each in paper.result.assumed):
        paper.warn("commentary", "changes nothing: every sentence above the claims is understood")
    _audit_symbols(paper)
    _audit_rewordings(paper)


def _audit_claim(paper: Paper, entry: ClaimSpec, theorem: Theorem) -> None:
    stated, proof = paper.passages(theorem.statement), paper.passages(theorem.proof)
    for text in (*entry.states, *entry.hypotheses):
        if find(stated, paper.tree(text)) is None:
            paper.warn(text, f"matches no formula of the statement of {theorem.label}", theorem.label)
    for text in entry.conditions:
        meant = [passage for passage in proof if passage.is_relation and passage.has_shape(paper.tree(text))]
        if not meant:
            paper.warn(text, f"matches no formula of the proof of {theorem.label}", theorem.label)
        elif all(paper.role(passage) in (Role.IF, Role.EVERY) for passage in meant):
            paper.warn(text, "changes nothing: the proof's words already make it a condition", theorem.label)
    for label in entry.uses:
        if theorem.proof and label in theorem.proof.references:
            paper.warn(
                label, f"changes nothing under `uses`: the proof of {theorem.label} cites it", theorem.label
            )


def _audit_symbols(paper: Paper) -> None:
    symbols = paper.spec.symbols
    lists = (
        symbols.reals,
        symbols.integers,
        symbols.sizes,
        symbols.vectors,
        symbols.functions,
        symbols.elements,
    )
    declared = [text for texts in (*lists, symbols.variables) for text in texts]
    if declared:
        written = letters_in(tree for p in paper.everywhere(with_pseudocode=True) for tree in p.trees)
        for text in (text for text in declared if base_of(paper.name(text)) not in written):
            if not paper.spec_file.has(text):
                continue
            paper.warn(text, "matches no symbol of the paper")


def _audit_rewordings(paper: Paper) -> None:
    for words in paper.spec.means.keys() - {rewording.words for rewording in paper.rewordings}:
        paper.warn(words, "matches no sentence of the paper")
    for words, before, after in paper.rewordings:
        place = paper.document.place(before.start)
        meant = " ".join(map(str, after)) or "nothing"
        paper.result.assumed.append(Assumption("trusted", None, place, f'"{before}" means {meant}'))
        kept = {math for sentence in after for math in sentence.formulas}
        if dropped := [math for math in before.formulas if math.display and math not in kept]:
            number = before.formulas.index(dropped[0]) + 1
            cause = f"the meaning given for `{words}` leaves out the sentence's display, which is #{number}"
            paper.result.problems.append((paper.spec_file.place(words), cause))
