"""Reads a claim with its proof."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless
from verify.elaborate.vocabulary import base_of
from verify.latex.document import Block, Sentence, Theorem
from verify.logic.terms import Lambda, Symbol
from verify.prose.hints import Role
from verify.results import Claim
from verify.spec.schema import ClaimSpec
from verify.structure.choices import as_value, find_groups, value_for
from verify.structure.lines import add_premises, doubt_strangers, give_up, pose
from verify.structure.paper import Paper
from verify.structure.premises import in_every_outcome, is_random, is_usual
from verify.structure.proofs import ProofReader
from verify.structure.scopes import Scopes
from verify.structure.script import Argument, Premise, Script
from verify.structure.signs import why_unread
from verify.structure.spans import Layout
from verify.structure.statement import Statement, StatementReader
from verify.syntax.tree import Name, Op

#: How many of the claims before it a proof may use without citing them.
NEARBY_CLAIMS = 8


def read_claim(paper: Paper, scopes: Scopes, theorem: Theorem) -> Argument:
    spec = paper.spec.claims.get(theorem.label, ClaimSpec())
    place = paper.document.place(theorem.statement.start)
    claim = Claim(theorem.label, theorem.name, theorem.title or spec.title, place)
    claim.cited = theorem.label in paper.spec.cite
    cites = (*spec.uses, *(theorem.proof.references if theorem.proof else ()))
    whole = Layout(paper, theorem.label, [*paper.passages(theorem.statement), *paper.passages(theorem.proof)])
    groups = find_groups(whole, spec.define)
    reading = scopes.reading_of(theorem)
    paper.unread.update(meaning.sentence for meaning in reading.meanings if meaning.unread)
    around = scopes.of_claim(theorem, reading)
    statement = StatementReader(paper, theorem, around.scope, groups, reading).read()
    claim.understood = tuple(statement.understood)
    claim.source = " ".join(map(str, theorem.statement.sentences))
    _hold_surely(statement)
    for line in statement.lines:
        add_premises(line, statement.scope, around.hypotheses)
    around = replace(
        around,
        scope=statement.scope,
        premises=[*statement.common, *around.hypotheses, *around.premises],
        doubts=[*around.doubts, *statement.doubts, *whole.doubts],
        parts=_parts(theorem, statement),
        conclusions=reading.conclusions,
        spec=spec,
        groups=groups,
    )
    trees = [*reading.given, *reading.stated, *around.drawn_on]
    around.unread = around.unread or why_unread(paper, scopes.signs, trees, theorem.statement.end)
    reader = ProofReader(paper, theorem.proof.sentences if theorem.proof else (), scopes.for_proof(around))
    argument = Argument(claim, statement.lines, reader.read("proof"), tuple(dict.fromkeys(cites)))
    argument.instances = [*_instances(paper, spec, reader), *_applications(paper, argument, reader)]
    for line in argument.statement:
        line.doubts += (*around.doubts, *reader.layout.doubts)
        doubt_strangers(line, around.strangers)
        if around.unread:
            give_up(line, around.unread)
    scopes.settle(theorem, argument.statement, around)
    return argument


def _hold_surely(statement: Statement) -> None:
    """Under a conclusion about averages, a hypothesis on a random symbol is about all of its outcomes."""
    questions = {line: line.step.question for line in statement.lines if line.step.question}
    averaged = {line: question for line, question in questions.items() if not is_random(question.claim)}
    standing = [p for line in averaged for p in line.premises if p not in statement.events]
    sure = {p: wrapped for p in standing if (wrapped := in_every_outcome(p)) is not p}
    for line, question in averaged.items() if sure else ():
        line.premises = tuple(sure.get(p, p) for p in line.premises if not is_usual(statement.scope, p))
        pose(line, statement.scope, question.claim, question.flipped)
    if len(averaged) == len(questions):
        statement.common = [sure.get(premise, premise) for premise in statement.common]


def _parts(theorem: Theorem, statement: Statement) -> list[tuple[Sentence, Sequence[Premise]]]:
    """Each conclusion's sentence, with the hypotheses that the others lack."""
    sentences = theorem.statement.sentences
    return [
        (
            next((s for s in reversed(sentences) if s.start <= line.order), sentences[0]),
            [
                p
                for p in line.premises
                if p not in statement.common and any(p in own for own in statement.parts)
            ],
        )
        for line in statement.lines
        if not line.earlier and sentences
    ]


def read_loose_proof(paper: Paper, scopes: Scopes, block: Block) -> Argument:
    around = scopes.of_text(block.sentences, ())
    around.doubts = [*around.doubts, "the proof belongs to no statement"]
    return Argument(None, [], ProofReader(paper, block.sentences, around).read("proof"), block.references)


def suggest_earlier(script: Script) -> None:
    latest: deque[str] = deque(maxlen=NEARBY_CLAIMS)
    for argument in script.arguments:
        argument.earlier = tuple(label for label in reversed(latest) if label not in argument.cites)
        if argument.claim is not None:
            latest.append(argument.claim.label)


def _instances(paper: Paper, spec: ClaimSpec, reader: ProofReader) -> list[dict[Symbol, Lambda]]:
    scope = reader.around.scope
    scope = replace(scope, local=scope.local + tuple(made for _, _, made in reader.definitions))
    listed = [instance for values in spec.instances if (instance := _instance(paper, scope, values))]
    return [{**choice, **own} for choice in reader.choices or [{}] for own in listed or [{}]]


def _applications(paper: Paper, argument: Argument, reader: ProofReader) -> list[dict[Symbol, Lambda]]:
    """The values that each sentence such as "apply it with $x = 0$" gives to the cited claims' variables."""
    cited = (paper.arguments[label] for label in argument.cites if label in paper.arguments)
    questions = [line.step.question for other in cited for line in other.statement if line.step.question]
    variables = {symbol: symbol in q.theory.vectors for q in questions for symbol in q.variables}
    found: dict[Sentence, dict[Symbol, Lambda]] = {}
    for passage in () if paper.has_model else reader.formulas:
        match passage.tree:
            case Op("=" | ":=", (Name(_, ()) as name, value)) if paper.role(passage) in (Role.WITH, Role.LET):
                for symbol in (symbol for symbol in variables if symbol.name == base_of(name)):
                    with suppress(Meaningless):
                        chosen = as_value(reader.scope_at(passage.start), value, is_vector=variables[symbol])
                        found.setdefault(paper.sentence_of(passage), {})[symbol] = chosen
    return list(found.values())


def _instance(paper: Paper, scope: Scope, values: dict[str, str]) -> dict[Symbol, Lambda]:
    instance = {}
    for text, value in values.items():
        symbol = scope.vocabulary.find(paper.name(text))
        if symbol is None or symbol not in scope.vocabulary.variables:
            raise paper.spec_error(text, "is not one of the spec's variables")
        try:
            instance[symbol] = value_for(scope, symbol, paper.tree(value))
        except Meaningless as error:
            paper.warn(value, f"cannot help: {error}")
            return {}
    return instance
