"""Finds a paper's spec, and makes it follow the paper where labels or symbols have been renamed."""

from __future__ import annotations

import re
from pathlib import Path

from verify.latex.document import Document, Theorem
from verify.spec.schema import ClaimSpec, SpecFile
from verify.structure.paper import Paper
from verify.structure.passages import find
from verify.structure.renaming import find_renaming

PAPERS = Path(__file__).resolve().parents[1] / "papers"
_ARROW = re.compile(r"\\(to|(long)?rightarrow|mapsto)\b")


def open_paper(document: Document, given: Path | None) -> Paper:
    """The paper with the spec that is given, or stands beside it, or is bundled and has its claims."""
    beside = document.path.with_suffix(".toml")
    if given is None and not beside.is_file():
        return with_bundled_spec(document) or Paper(document, SpecFile(None))
    paper = _following(Paper(document, SpecFile(Path(given or beside))))
    is_ours = beside.resolve().parent == PAPERS
    paper.result.spec_origin = "option" if given else "bundled" if is_ours else "beside"
    return paper


def with_bundled_spec(document: Document) -> Paper | None:
    labels = {theorem.label for theorem in document.theorems}
    if not document.algorithms:
        return None
    specs = [spec for path in sorted(PAPERS.glob("*.toml")) if (spec := SpecFile(path)).spec.claims]
    specs.sort(key=lambda spec: -_share(spec, labels))
    for spec in (spec for spec in specs if _share(spec, labels) > 1 / 2 or _has_its_model(document, spec)):
        paper = _following(Paper(document, spec))
        paper.result.spec_origin = "bundled"
        if _share(paper.spec_file, labels) > 1 / 2:
            return paper
    return None


def _share(spec_file: SpecFile, labels: set[str]) -> float:
    return len(labels & spec_file.spec.claims.keys()) / len(spec_file.spec.claims)


def _has_its_model(document: Document, spec_file: SpecFile) -> bool:
    """Has the paper about as many claims as the spec, and all that its model assumes?"""
    claims, maps = len(spec_file.spec.claims), sum("\\to" in text for text in spec_file.spec.model.given)
    if not claims < 2 * len(document.theorems) < 4 * claims:
        return False
    if sum(bool(_ARROW.search(math.text)) for math in document.text) < maps:
        return False
    bare = Paper(document, SpecFile(None))
    followed = spec_file.following(find_renaming(bare, spec_file)[1], {})
    return all(find(bare.text, bare.tree(text)) for text in followed.spec.model.given)


def _following(paper: Paper) -> Paper:
    renaming: dict[str, str] = {}
    if paper.spec.declares_model or paper.spec.claims:
        renaming, formulas = find_renaming(paper, paper.spec_file)
        if renaming:
            paper = Paper(paper.source, paper.spec_file.following(formulas, {}))
    if labels := _relabelled(paper):
        paper.spec_file = paper.spec_file.following({}, labels)
    paper.result.renamed = renaming | labels
    return paper


def _relabelled(paper: Paper) -> dict[str, str]:
    """The label that each of the spec's claims has now, where that is another."""
    theorems = {theorem.label: theorem for theorem in paper.document.theorems}
    lost = {
        label: entry
        for label, entry in paper.spec.claims.items()
        if label not in theorems or not _is_stated(paper, entry, theorems[label])
    }
    free = [theorem for label, theorem in theorems.items() if label in lost or label not in paper.spec.claims]
    fits = [
        (-_evidence(paper, entry, theorem), abs(position - rank), label, theorem.label)
        for position, (label, entry) in enumerate(lost.items())
        for rank, theorem in enumerate(free)
        if _is_stated(paper, entry, theorem)
    ]
    found: dict[str, str] = {}
    for evidence, _, old, new in sorted(fits):
        is_trusted = lost[old].assume or lost[old].literal or old in paper.spec.cite
        is_plain = evidence < 0 and (lost[old].states or not is_trusted)
        if is_plain and old not in found and new not in found.values():
            found[old] = new
    while clashes := [old for old, new in found.items() if new in paper.spec.claims and new not in found]:
        found = {old: new for old, new in found.items() if old not in clashes}
    return found


def _is_stated(paper: Paper, entry: ClaimSpec, theorem: Theorem) -> bool:
    stated = paper.passages(theorem.statement)
    return all(find(stated, paper.tree(text)) for text in entry.states)


def _evidence(paper: Paper, entry: ClaimSpec, theorem: Theorem) -> int:
    formulas = [*paper.passages(theorem.statement), *paper.passages(theorem.proof)]
    return sum(find(formulas, paper.tree(text)) is not None for text in (*entry.states, *entry.shapes()))
