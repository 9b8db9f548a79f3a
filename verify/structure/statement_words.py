"""Reads the words of a statement, with what the spec says of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from verify.elaborate.vocabulary import base_of
from verify.latex.document import Sentence, Theorem
from verify.prose.forms import the
from verify.prose.hints import Role
from verify.prose.meaning import Act, ActKind, Condition, Fact, Meaning, Unread
from verify.prose.reading import read_sentences
from verify.prose.statements import Reading, read_statement
from verify.results import Assumption
from verify.spec.schema import ClaimSpec
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.syntax.tree import Name, Op

_SUPPOSING = (Role.IF, Role.ASSUME, Role.LET, Role.EVERY, Role.WITH, Role.WHERE)


def is_in_model(paper: Paper, name: Name) -> bool:
    vocabulary = paper.vocabulary
    declared = vocabulary.find(name) or name in vocabulary.sets or base_of(name) in vocabulary.parts
    return bool(declared or paper.scope.defines(name))


def read_words(paper: Paper, theorem: Theorem, known: Callable[[Name], bool] | None = None) -> Reading:
    """`known` are the symbols of the setting; without it, those of the spec's model that are no variables."""
    spec = paper.spec.claims.get(theorem.label, ClaimSpec())
    meanings = read_sentences(theorem.statement.sentences, paper.parse, "claim")
    meanings = [_with_spec(paper, theorem, spec, _checked(paper, meaning)) for meaning in meanings]

    def in_model(name: Name) -> bool:
        return is_in_model(paper, name) and paper.vocabulary.find(name) not in paper.vocabulary.variables

    def cited(label: str) -> Sequence[Act] | None:
        earlier = (
            other for other in paper.document.theorems if other.statement.start < theorem.statement.start
        )
        other = next((other for other in earlier if other.label == label), None)
        reading = None if other is None else read_words(paper, other, known)
        if reading is None or any(meaning.unread for meaning in reading.meanings):
            return None
        acts = [hypothesis.act for hypothesis in reading.common if not hypothesis.is_condition]
        # Its conditions may be meant too, which is said by a hypothesis that has no meaning.
        more = [the("conditions of the cited claim")] if len(acts) < len(reading.hypotheses) else []
        return [*acts, *(Act("assume", Fact(tree, 0, 0)) for tree in (*reading.circumstances, *more))]

    return read_statement(meanings, known or in_model, cited)


def _checked(paper: Paper, meaning: Meaning) -> Meaning:
    """A sentence is unread if a term or a condition in its formulas is: that may hide anything."""
    for passage in paper.passages_in(meaning.sentence.formulas) if meaning.unread is None else ():
        chain = passage.chain
        for side in (*chain.conditions, *(() if chain.links else chain.sides)):
            if side.tree is None:
                text = " ".join(passage.math.text[side.start : side.end].split())
                start, end = passage.math.start + side.start, passage.math.start + side.end
                return Meaning(meaning.sentence, unread=Unread(text, start, end, side.problem))
    return meaning


def _with_spec(paper: Paper, theorem: Theorem, spec: ClaimSpec, meaning: Meaning) -> Meaning:
    """`hypotheses` and `define` make assumptions of formulas, and `literal` passes over unread words."""
    sentence = meaning.sentence
    shapes = [paper.tree(text) for text in (*spec.hypotheses, *(x for group in spec.define for x in group))]
    passages = paper.passages_in(sentence.formulas)
    listed = {p.start: p for p in passages if paper.may_be_assumed(p) and any(map(p.has_shape, shapes))}
    if meaning.unread is not None and spec.literal:
        text = f"this claims just its formulas: {sentence}"
        paper.result.assumed.append(
            Assumption("trusted", theorem.label, paper.document.place(sentence.start), text)
        )
        return Meaning(sentence, _literally(paper, sentence, listed))
    acts = []
    for act in meaning.acts:
        if act.kind == "claim" and act.fact.start in listed and act.fact.math and not act.conditions:
            paper.assume("trusted", theorem.label, listed[act.fact.start])
            acts.append(replace(act, kind="assume"))
        else:
            acts.append(replace(act, conditions=tuple(_as_listed(c, listed) for c in act.conditions)))
    return replace(meaning, acts=tuple(acts))


def _as_listed(condition: Condition, listed: dict[int, Passage]) -> Condition:
    tree = condition.fact.tree
    is_equation = isinstance(tree, Op) and tree.op in ("=", ":=")
    is_listed = condition.role == "where" and condition.fact.math and condition.fact.start in listed
    return replace(condition, role="if") if is_listed and not is_equation else condition


def _literally(paper: Paper, sentence: Sentence, listed: dict[int, Passage]) -> tuple[Act, ...]:
    """The sentence's relations. Those that the words seem to suppose govern the others."""
    relations = [passage for passage in paper.passages_in(sentence.formulas) if passage.is_relation]
    facts = {p: Fact(p.tree, p.start, p.end, p.math, p.chain) for p in relations}
    own = {
        p: tuple(Condition("if", Fact(side.tree, p.start, p.end)) for side in p.chain.conditions)
        for p in relations
    }
    supposed = [p for p in relations if p.start in listed or p.op == ":=" or paper.role(p) in _SUPPOSING]
    if len(supposed) == len(relations):
        kinds: dict[str, ActKind] = {"=": "define", ":=": "define"}
        return tuple(Act(kinds.get(p.op, "assume"), facts[p], own[p]) for p in relations)
    conditions = tuple(Condition("if", facts[p]) for p in supposed if not own[p])
    return tuple(Act("claim", facts[p], conditions + own[p]) for p in relations if p not in supposed)
