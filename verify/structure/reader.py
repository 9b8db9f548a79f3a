"""Reads a whole paper with its spec."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from verify.elaborate.values import Meaningless
from verify.errors import InputError, Place
from verify.latex.document import Document
from verify.latex.loading import read_document
from verify.logic.terms import free_symbols
from verify.results import CheckResult
from verify.spec.schema import SpecFile
from verify.structure import claims, setting, text
from verify.structure.paper import Paper
from verify.structure.pseudocode import PseudocodeReader, read_pseudocode
from verify.structure.script import Line, Script
from verify.syntax.tree import Name, Op

PAPERS = Path(__file__).resolve().parents[1] / "papers"
BUNDLED = PAPERS / "replenishable-budgets.tex"
NO_SPEC = "there is no spec, so what the prose assumes is not known"


def read_paper(path: Path | None, spec: Path | None, allow_outside: bool) -> tuple[CheckResult, Script]:
    document = read_document(Path(path or BUNDLED), allow_outside=allow_outside)
    spec_file, origin = _find_spec(document, spec)
    paper = Paper(document, spec_file)
    paper.result.spec_origin = origin  # type: ignore[assignment]
    paper.result.problems += document.missing
    paper.doubts += ["a file of the paper is missing"] * bool(document.missing)
    guarantees = text.read_invariants(paper, _read_model(paper))
    labels = [theorem.label for theorem in document.theorems]
    for label in paper.spec.claims:
        if label not in labels:
            paper.result.problems.append((spec_file.place(label), f"the paper has no claim labelled {label}"))
    for theorem in document.theorems:
        argument = claims.read_claim(paper, theorem)
        paper.script.arguments.append(argument)
        if (entry := paper.spec.claims.get(theorem.label)) and entry.guarantee:
            guarantees.setdefault(entry.guarantee, []).extend(argument.statement)
    paper.script.arguments += [claims.read_loose_proof(paper, block) for block in document.loose_proofs]
    text.read_text(paper)
    _number_steps(paper)
    paper.result.claims = [argument.claim for argument in paper.script.arguments if argument.claim]
    paper.result.guarantees = {
        name: tuple(x.step.index for x in lines) for name, lines in guarantees.items() if lines
    }
    return paper.result, paper.script


def _find_spec(document: Document, given: Path | None) -> tuple[SpecFile, str]:
    if given is not None:
        return SpecFile(Path(given)), "option"
    if (beside := document.path.with_suffix(".toml")).is_file():
        return SpecFile(beside), "bundled" if beside.resolve().parent == PAPERS else "beside"
    labels = {theorem.label for theorem in document.theorems}
    for path in sorted(PAPERS.glob("*.toml")):
        if (candidate := SpecFile(path)).spec.claims.keys() <= labels:
            return candidate, "bundled"
    return SpecFile(None), "none"


def _read_model(paper: Paper) -> Place:
    """Reads all that the claims share, and returns where the pseudocode stands."""
    setting.declare_symbols(paper)
    algorithm, reader = paper.spec.algorithm, None
    if algorithm is not None and not paper.document.algorithms:
        paper.problem(paper.spec_file.place("algorithm"), "the paper has no pseudocode")
    elif algorithm is not None:
        reader = PseudocodeReader(paper, paper.document.algorithms[0])
    place = paper.document.place(reader.at) if reader else paper.spec_file.place("facts")
    declared = reader is not None and read_pseudocode(reader, reader.declare)
    setting.read_definitions(paper)
    for name, holder in paper.vocabulary.variables.values():
        try:
            if holder is not None:
                paper.scope.condition(Op("in", (name, holder)))
        except Meaningless as error:
            raise InputError(
                f"the range of {name.text} cannot be used: {error}", paper.spec_file.place("variables")
            ) from None
    setting.read_axioms(paper)
    if algorithm is not None and reader is not None and declared and read_pseudocode(reader, reader.read):
        _find_roles(paper, {role: paper.name(tex) for role, tex in algorithm.implements.items()}, place)
    return place


def _find_roles(paper: Paper, names: dict[str, Name], place: Place) -> None:
    vocabulary = paper.vocabulary
    roles = {
        role: vocabulary.sets[name][0] if name in vocabulary.sets else vocabulary.find(name)
        for role, name in names.items()
    }
    if missing := [role for role, symbol in roles.items() if symbol is None]:
        paper.problem(
            place, f"the pseudocode has no symbol for the implemented algorithm's {', '.join(missing)}"
        )
    else:
        vocabulary.theory.roles = {role: symbol for role, symbol in roles.items() if symbol}
        paper.script.algorithm = place


def _number_steps(paper: Paper) -> None:
    files = {str(path): rank for rank, path in enumerate(paper.document.files)}

    def position(line: Line) -> tuple[int, int, int]:
        place = line.step.place
        return files.get(place.file, 0), place.line, place.column

    lines = sorted(paper.script.lines(), key=position)
    for index, line in enumerate(lines):
        line.step.index = index
    for line in lines:
        step, question = line.step, line.step.question
        step.previous = line.earlier[-1].step.index if line.earlier else None
        if question is not None and not paper.has_spec and free_symbols(question.claim):
            line.doubts += (NO_SPEC,)
        if question is not None and line.doubts:
            step.question = replace(question, context_known=False)
    paper.result.steps = [line.step for line in lines]
