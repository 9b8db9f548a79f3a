"""Reads a whole paper with its spec."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from verify.elaborate.values import Meaningless
from verify.errors import InputError, Place
from verify.latex.loading import read_document
from verify.results import CheckResult
from verify.structure import claims, model, text
from verify.structure.audit import audit
from verify.structure.model_scopes import ModelScopes
from verify.structure.paper import Paper
from verify.structure.pseudocode import PseudocodeReader, read_pseudocode
from verify.structure.recognition import PAPERS, open_paper
from verify.structure.scopes import SettingScopes
from verify.structure.script import Line, Script
from verify.syntax.tree import Op

__all__ = ["BUNDLED", "PAPERS", "read", "read_paper"]

BUNDLED = PAPERS / "replenishable-budgets.tex"


def read_paper(path: Path | None, spec: Path | None, allow_outside: bool) -> tuple[CheckResult, Script]:
    paper = open_paper(read_document(Path(path or BUNDLED), allow_outside=allow_outside), spec)
    read(paper)
    return paper.result, paper.script


def read(paper: Paper) -> None:
    """Fills in the paper's result and script."""
    document = paper.document
    paper.result.problems += [*document.missing, *document.strays]
    if document.missing:
        paper.doubts.append("a file of the paper is missing")
    guarantees = text.read_invariants(paper, _read_model(paper)) if paper.has_model else {}
    scopes = ModelScopes(paper) if paper.has_model else SettingScopes(paper)
    for theorem in document.theorems:
        argument = claims.read_claim(paper, scopes, theorem)
        paper.script.arguments.append(argument)
        paper.arguments[theorem.label] = argument
        if (entry := paper.spec.claims.get(theorem.label)) and entry.guarantee:
            guarantees.setdefault(entry.guarantee, []).extend(argument.statement)
    paper.script.arguments += [claims.read_loose_proof(paper, scopes, x) for x in document.loose_proofs]
    claims.suggest_earlier(paper.script)
    text.read_text(paper, scopes)
    audit(paper)
    _number_steps(paper)
    paper.result.assumed = list(dict.fromkeys(paper.result.assumed))
    paper.result.claims = [argument.claim for argument in paper.script.arguments if argument.claim]
    paper.result.guarantees = {
        name: tuple(x.step.index for x in lines) for name, lines in guarantees.items() if lines
    }


def _read_model(paper: Paper) -> Place:
    """Reads all that the claims share, and returns where the pseudocode stands."""
    model.declare_symbols(paper)
    algorithm, reader = paper.spec.algorithm, None
    if algorithm is not None and not paper.document.algorithms:
        paper.problem(paper.spec_file.place("algorithm"), "the paper has no pseudocode")
    elif algorithm is not None:
        reader = PseudocodeReader(paper, paper.document.algorithms[0])
    place = paper.document.place(reader.at) if reader else paper.spec_file.place("facts")
    declared = reader is not None and read_pseudocode(reader, reader.declare)
    model.read_definitions(paper)
    _check_ranges(paper)
    model.read_axioms(paper)
    paper.result.abbreviations = model.abbreviations(paper)
    if algorithm is not None and reader is not None and declared and read_pseudocode(reader, reader.read):
        _name_roles(paper, algorithm.implements, place)
    return place


def _check_ranges(paper: Paper) -> None:
    for name, holder in paper.vocabulary.variables.values():
        try:
            if holder is not None:
                paper.scope.condition(Op("in", (name, holder)))
        except Meaningless as error:
            cause = f"the range of {name.text} cannot be used: {error}"
            raise InputError(cause, paper.spec_file.place("variables")) from None


def _name_roles(paper: Paper, roles: dict[str, str], place: Place) -> None:
    vocabulary = paper.vocabulary
    for role, tex in roles.items():
        name = paper.name(tex)
        if symbol := vocabulary.sets[name][0] if name in vocabulary.sets else vocabulary.find(name):
            vocabulary.theory.roles[role] = symbol
        else:
            paper.problem(place, f"the pseudocode has no symbol {tex}, which the spec calls its {role}")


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
        if question is not None and line.doubts:
            step.question = replace(question, context_known=False)
    paper.result.steps = [line.step for line in lines]
