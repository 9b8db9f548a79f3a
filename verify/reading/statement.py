"""Reads a claim's statement: its definitions, its hypotheses, and the conclusions that each governs."""

from __future__ import annotations

from dataclasses import dataclass, field

from verify.formula.binding import free_names
from verify.formula.tree import Name, Node, Op
from verify.meaning.scope import Scope
from verify.reading.choices import defined_by
from verify.reading.cues import Cue, cues
from verify.reading.lines import ChainReader, premise_in, premise_of, variable_bound_by
from verify.reading.paper import Paper
from verify.reading.passages import Passage
from verify.reading.script import Line, Premise
from verify.spec import ClaimSpec


@dataclass
class Statement:
    scope: Scope
    lines: list[Line] = field(default_factory=list)
    #: The hypotheses of every conclusion, which the proof may assume, and those of each conclusion alone.
    common: list[Premise] = field(default_factory=list)
    parts: list[list[Premise]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def read_statement(
    paper: Paper,
    label: str,
    formulas: list[Passage],
    spec: ClaimSpec,
    scope: Scope,
    groups: dict[Passage, list[Passage]],
) -> Statement:
    cue = cues(formulas, statement=True)
    shapes = [paper.tree(text) for text in spec.hypotheses]
    relations = [passage for passage in formulas if passage.is_relation and passage not in paper.taken]
    grouped = {passage for group in groups.values() for passage in group}
    hypotheses, conclusions = [], []
    for passage in relations:
        if passage in grouped and passage not in groups:
            paper.assume("definition", label, passage)
            continue
        listed = not passage.math.display and any(map(passage.has_shape, shapes))
        defines = passage in groups or passage.op in (":=", "=:") or (cue[passage] == "let" and not listed)
        if defines and (made := defined_by(scope, groups.get(passage, [passage]))):
            scope = scope.defining(made)
            paper.assume("definition", label, passage)
            conclusions += [(passage, 1)] * (len(passage.chain.links) > 1)
        elif listed or cue[passage] or passage.op == ":=" or variable_bound_by(scope, passage.tree):
            hypotheses.append(passage)
        else:
            conclusions.append((passage, 0))
    if not conclusions and hypotheses and not paper.has_spec and not cue[hypotheses[-1]]:
        conclusions.append((hypotheses.pop(), 0))
    statement = Statement(scope)
    premises = _premises(statement, hypotheses, [passage for passage, _ in conclusions], cue)
    for passage in hypotheses:
        paper.assume("hypothesis", label, passage)
    stated = {passage.sentence for passage, _ in conclusions}
    statement.common = [p for h, p in premises.items() if h.sentence not in stated or len(stated) == 1]
    for passage, _ in conclusions:
        own = _governing(passage, [other for other, _ in conclusions], premises) if stated else []
        own = [premise for premise in own if premise not in statement.common or len(conclusions) > 1]
        statement.parts.append(own)
    if len(stated) == 1 and len(conclusions) > 1:
        statement.common = [p for p in statement.common if all(p in part for part in statement.parts)]
    for (passage, skip), own in zip(conclusions, statement.parts, strict=True):
        in_scope = list(dict.fromkeys((*statement.common, *own)))
        subjects = {h.left for h, premise in premises.items() if premise in in_scope}
        lost = [
            h
            for h, p in premises.items()
            if p not in in_scope and h.start < passage.start and h.left not in subjects
        ]
        doubts = [
            *paper.doubts,
            *statement.doubts,
            *(f"{h.source()} may also be meant to hold" for h in lost),
        ]
        statement.lines += ChainReader(scope, passage, paper.document.place).lines(
            label, "statement", in_scope, doubts, skip
        )
    return statement


def _governing(
    conclusion: Passage, conclusions: list[Passage], premises: dict[Passage, Premise]
) -> list[Premise]:
    """The hypotheses in a conclusion's own sentence. Those before another conclusion there may be its alone."""
    same = [other.start for other in conclusions if other.sentence == conclusion.sentence]
    own = [h for h in premises if h.sentence == conclusion.sentence]
    if not any(min(same) < h.start < max(same) for h in own):
        return [premises[h] for h in own]
    # With hypotheses between the conclusions, either may govern its neighbours: assume none that is in doubt.
    first = conclusion.start == min(same)
    previous = max((start for start in same if start < conclusion.start), default=-1)
    opens = [h for h in own if previous < h.start < conclusion.start]
    return [
        premises[h]
        for h in opens
        if first or h.before.strip(" ,;").startswith(("and if", "if", "while if", "and for", "and when"))
    ]


def _premises(
    statement: Statement, hypotheses: list[Passage], conclusions: list[Passage], cue: dict[Passage, Cue]
) -> dict[Passage, Premise]:
    """A hypothesis with a neighbouring "for all t" holds for all t, unless a conclusion speaks of that t."""
    scope = statement.scope
    concluded = {name for passage in conclusions for side in passage.chain.sides for name in _free(side.tree)}
    found: dict[Passage, Premise] = {}
    quantifiers: set[Passage] = set()
    for position, passage in enumerate(hypotheses):
        tree = passage.tree
        for other in (
            *hypotheses[position + 1 : position + 2],
            *reversed(hypotheses[:position]),
            *hypotheses[position + 2 :],
        ):
            name = other.left
            ranges = other.op == "in" and cue[other] == "every" and other.sentence == passage.sentence
            if (
                ranges
                and tree
                and other.tree
                and isinstance(name, Name)
                and name in _free(tree)
                and passage.left != name
            ):
                if name not in concluded:
                    tree = Op("forall", (other.tree, tree))
                    quantifiers.add(other)
                elif other.start > passage.start:
                    statement.doubts.append(f"{passage.source()} may be meant for all {other.source()}")
        found[passage] = (
            premise_in(scope, passage) if tree is passage.tree else premise_of(scope, tree, passage.source())
        )
    for passage, premise in found.items():
        loose = [
            v.name
            for v in scope.vocabulary.variables
            if v in premise.symbols and scope.vocabulary.variables[v][0] not in concluded
        ]
        if loose and premise.binds is None:
            statement.doubts.append(
                f"nothing says for which {loose[0]} the hypothesis {passage.source()} holds"
            )
    return {passage: premise for passage, premise in found.items() if passage not in quantifiers}


def _free(tree: Node | None) -> set[Name]:
    return set(free_names(tree)) if tree is not None else set()
