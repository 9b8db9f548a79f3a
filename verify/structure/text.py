"""Reads the steps outside claims: what the running text asserts, and the facts that the spec asks for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from verify.errors import Place
from verify.prose.hints import Role
from verify.spec.schema import Invariant
from verify.structure.inductions import set_induction
from verify.structure.lines import ChainReader, StepKind, give_up, line_for
from verify.structure.model import locate
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.premises import premise_of
from verify.structure.proofs import ProofReader, stepping_stones
from verify.structure.scopes import Scopes
from verify.structure.script import Line, Premise
from verify.structure.spans import Layout
from verify.syntax.printer import to_tex
from verify.syntax.tree import Node, Number, Op

#: How many sentences of its paragraph may set the scene for a step of the running text.
_SENTENCES_BACK = 12
_IS_IF = re.compile(r"\b(is|are)\b.* (if|iff|when|whenever)\b")
_CALLED_IF = re.compile(
    r"^(?!if\b).*\b((is|are) (called|said)|we (say|call))\b[^,;]* (if|iff|when|whenever)\b"
)


def _own_line(
    paper: Paper, tree: Node, place: Place, kind: StepKind, premises: Sequence[Premise] = ()
) -> Line:
    """A step that the paper needs and does not write down."""
    return line_for(paper.scope, tree, None, kind, place, place.line, to_tex(tree), premises, paper.doubts)


def read_invariants(paper: Paper, algorithm: Place) -> dict[str, list[Line]]:
    """Adds the spec's facts to the script, and returns those that are guarantees."""
    guarantees: dict[str, list[Line]] = {}
    for fact in paper.spec.model.facts:
        lines = _invariant(paper, fact, algorithm)
        paper.script.invariants += lines
        if fact.guarantee:
            guarantees[fact.guarantee] = lines
    zero, one = Number(Fraction(0)), Number(Fraction(1))
    for passage, weights in paper.mixtures:
        total = Op("=", (Op("add", tuple(weights)), one))
        valid = Op("and", (*(Op(">=", (weight, zero)) for weight in weights), total))
        paper.script.text.append(_own_line(paper, valid, paper.place(passage), "text"))
    return guarantees


def _invariant(paper: Paper, fact: Invariant, algorithm: Place) -> list[Line]:
    if bool(fact.check) == bool(fact.prove) or bool(fact.induction) != bool(fact.over):
        raise paper.spec_error("model.facts", "needs one of `check` and `prove`, and `induction` with `over`")
    binder = Op("in", (paper.name(fact.induction), paper.tree(fact.over))) if fact.induction else None
    premises = [premise_of(paper.scope, binder, fact.over)] if binder else []
    lines = []
    if fact.prove:
        lines = [_own_line(paper, paper.tree(fact.prove), algorithm, "pseudocode", premises)]
    for passage in locate(paper, [fact.check], paper.text) if fact.check else ():
        paper.taken.add(passage)
        reader = ChainReader(paper.scope, passage, paper.document.place)
        lines = reader.lines(None, "text", premises, paper.doubts)
    for line in lines:
        line.via = stepping_stones(paper.scope, paper, fact.via)
        if binder:
            set_induction(line, paper.scope, paper.name(fact.induction), binder.args[1])
    return lines


def _is_in_a_definition(paper: Paper, passage: Passage) -> bool:
    """The body of a definition says what a word means, and nothing of the symbols in it."""
    sentence = paper.sentence_of(passage)
    outline, environment = paper.outline(sentence), sentence.position.environment
    before = " ".join(outline.words.split(" ")[: sum(x.start < passage.math.start for x in sentence.tokens)])
    if environment is None or environment.kind != "definition":
        return bool(_CALLED_IF.search(before)) and not outline.infers
    is_conditional = outline.has_worded_condition or Role.IF in outline.roles.values()
    is_conditional |= bool(_IS_IF.search(before)) and not outline.infers
    return is_conditional or paper.role(passage) is not Role.CLAIM or paper.is_set_out(passage)


def is_asserted(paper: Paper, passage: Passage) -> bool:
    """A display is asserted unless its words suppose it. An inline formula only if they say so."""
    role = paper.role(passage)
    if _is_in_a_definition(paper, passage):
        return False
    if passage in paper.taken:
        return passage in paper.defining and len(passage.chain.links) > 1
    is_said = role is Role.CLAIM or passage in paper.asserted
    return passage.math.display or (is_said and passage.tree is not None)


def read_text(paper: Paper, scopes: Scopes) -> None:
    """Each paragraph is read as a proof is, keeping only what it asserts about known symbols."""
    spans = Layout(paper, None, paper.text)
    spans.add_spans(paper.spec.text)
    for _, group in groupby(paper.document.sentences, lambda sentence: sentence.paragraph):
        sentences = list(group)
        for count, sentence in enumerate(sentences, 1):
            relations = [passage for passage in paper.passages_in(sentence.formulas) if passage.is_relation]
            asserted = [p for p in relations if is_asserted(paper, p) and (p.math.display or scopes.knows(p))]
            left = set(relations).difference(asserted, paper.taken)
            paper.result.unchecked += sum(not passage.math.display for passage in left)
            if asserted:
                so_far = sentences[max(count - _SENTENCES_BACK, 0) : count]
                _read_asserted(
                    paper, ProofReader(paper, so_far, scopes.of_text(so_far, asserted)), spans, asserted
                )


def _read_asserted(paper: Paper, reader: ProofReader, spans: Layout, asserted: Sequence[Passage]) -> None:
    around = reader.around
    around.premises = [*around.hypotheses, *around.premises]
    reader.layout.suppositions += spans.suppositions
    reader.layout.cases |= spans.cases
    reader.layout.doubts += spans.doubts
    reader.insisted = paper.asserted.intersection(asserted)
    inline = [passage for passage in asserted if not passage.math.display]
    for line in reader.read("text", asserted.__contains__):
        if around.unread:
            give_up(line, around.unread)
        if line.step.question is None and any(p.start <= line.order <= p.end for p in inline):
            paper.result.unchecked += not line.earlier
        else:
            paper.script.text.append(line)
