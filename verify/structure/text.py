"""Reads the steps outside claims: displays in the running text, and the facts that the spec asks for."""

from __future__ import annotations

from verify.elaborate.values import Meaningless
from verify.errors import Place
from verify.logic.terms import number
from verify.results import Step
from verify.structure.claims import helpers, set_induction
from verify.structure.guessing import guessed_scope
from verify.structure.lines import ChainReader, StepKind, pose
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import premise_of
from verify.structure.script import Line, Premise
from verify.structure.setting import locate
from verify.structure.spans import Layout
from verify.syntax.printer import to_tex
from verify.syntax.tree import Node, Number, Op


def own_line(
    paper: Paper, tree: Node, place: Place, kind: StepKind, premises: tuple[Premise, ...] = ()
) -> Line:
    """A step that the paper needs and does not write down."""
    line = Line(Step(0, None, kind, place, place.line, to_tex(tree), to_tex(tree)), 0, premises)
    line.doubts = tuple(paper.doubts)
    try:
        pose(line, paper.scope, paper.scope.condition(tree))
    except Meaningless as error:
        line.step.reason = str(error)
    return line


def read_invariants(paper: Paper, algorithm: Place) -> dict[str, list[Line]]:
    """Adds the spec's facts to the script, and returns those that are guarantees."""
    guarantees: dict[str, list[Line]] = {}
    for fact in paper.spec.model.facts:
        if bool(fact.check) == bool(fact.prove) or bool(fact.induction) != bool(fact.over):
            raise paper.spec_error(
                "model.facts", "needs one of `check` and `prove`, and `induction` with `over`"
            )
        binder = Op("in", (paper.name(fact.induction), paper.tree(fact.over))) if fact.induction else None
        premises = (premise_of(paper.scope, binder, fact.over),) if binder else ()
        lines = (
            [own_line(paper, paper.tree(fact.prove), algorithm, "pseudocode", premises)] if fact.prove else []
        )
        for passage in locate(paper, [fact.check] * bool(fact.check), paper.text):
            paper.taken.add(passage)
            lines = ChainReader(paper.scope, passage, paper.document.place).lines(
                None, "text", premises, paper.doubts
            )
        for line in lines:
            line.via = helpers(paper.scope, paper, fact.via)
            if binder:
                set_induction(line, paper.scope, paper.name(fact.induction), binder.args[1])
        paper.script.invariants += lines
        if fact.guarantee:
            guarantees[fact.guarantee] = lines
    zero, one = (Number(number(value).value) for value in (0, 1))
    for passage, weights in paper.mixtures:
        valid = Op(
            "and", (*(Op(">=", (p, zero)) for p in weights), Op("=", (Op("add", tuple(weights)), one)))
        )
        paper.script.text.append(own_line(paper, valid, paper.place(passage), "text"))
    return guarantees


def read_text(paper: Paper) -> None:
    layout = Layout(paper, None, paper.text)
    layout.add_spans(paper.spec.text)
    for passage in (passage for passage in paper.text if passage.is_relation):
        skip = int(passage.op in (":=", "=:") or passage in paper.defining)
        if passage in layout.cases:
            paper.assume("case", None, passage)
        elif not passage.math.display:
            paper.result.unchecked += passage not in paper.taken
        elif passage not in paper.taken or (skip and len(passage.chain.links) > 1):
            if skip and passage not in paper.taken:
                paper.assume("definition", None, passage)
            paper.script.text += _lines(paper, layout, passage, skip)


def _lines(paper: Paper, layout: Layout, passage: Passage, skip: int) -> list[Line]:
    if skip and len(passage.chain.links) == 1:
        return []
    scope = paper.scope if paper.has_spec else guessed_scope([], [passage], paper.functions)
    premises = layout.in_force(passage.start, scope)
    reader = ChainReader(scope, passage, paper.document.place)
    return reader.lines(None, "text", premises, [*paper.doubts, *layout.doubts], skip)
