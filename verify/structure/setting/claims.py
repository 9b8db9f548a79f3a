"""What a statement says of its own symbols, which decides how much of the setting is in scope for it."""

from __future__ import annotations

import re

from verify.elaborate.spreading import indexed
from verify.latex.document import Theorem
from verify.prose.bearing import adds_to_what_is_assumed, starts_afresh
from verify.prose.statements import Reading
from verify.structure.setting.acts import Provenance
from verify.structure.setting.equations import equation_of
from verify.structure.setting.fragments import described
from verify.structure.setting.givens import Given, Setting
from verify.structure.setting.mentions import (
    ORDERS,
    declared_by,
    heads,
    indexes_in,
    letters_in,
    names_in,
    sizes_in,
)
from verify.structure.setting.presumption import presumed_acts
from verify.structure.setting.selection import Request
from verify.structure.setting.stipulations import Stipulator
from verify.structure.setting.surroundings import Formulas
from verify.structure.setting.timeline import trusted_acts
from verify.syntax.tree import Name, Number, Op

_A_SEQUENCE = re.compile(r"(is|be) (a|an|any) ([\w-]+ ){0,3}sequence")


def formulas_of(stipulator: Stipulator, theorem: Theorem, reading: Reading) -> Formulas:
    paper = stipulator.paper
    found = Formulas(reading.given, reading.stated)
    unread = (math for meaning in reading.meanings if meaning.unread for math in meaning.sentence.formulas)
    found.stated += [tree for passage in paper.passages_in(unread) for tree in passage.trees]
    found.used = [tree for passage in paper.passages(theorem.proof) for tree in passage.trees]
    found.quantified = {name for conclusion in reading.conclusions for name in conclusion.binds}
    facts = (hypothesis.act.fact.tree for hypothesis in reading.hypotheses)
    found.ranged = set().union(*(declared_by(fact) for fact in facts if fact))
    return found


def request_of(stipulator: Stipulator, theorem: Theorem, reading: Reading, formulas: Formulas) -> Request:
    rounds = stipulator.rounds
    stated = [indexed(tree, rounds) for tree in (*formulas.given, *formulas.stated)]
    letters = letters_in([*stated, *(indexed(tree, rounds) for tree in formulas.used)])
    facts = [fact for hypothesis in reading.hypotheses if (fact := hypothesis.act.fact.tree)]
    kinds = [fact for fact in facts if isinstance(fact, Op) and fact.op in ("is", "maps")]
    equations = [found for fact in facts if (found := equation_of(indexed(fact, rounds)))]
    counters = [name for tree in stated for name in (*sizes_in(tree), *indexes_in(tree))]
    return Request(
        theorem.statement.start,
        names_in(*stated),
        letters,
        own=reading.fresh | _declared_anew(stipulator, reading) | _any_sequences(stipulator, reading),
        declared={*formulas.ranged, *(equation.head for equation in equations), *counters},
        quantified=set(formulas.quantified),
        equations=equations,
        described={name for fact in kinds for name in declared_by(fact)},
        mapped={name for fact in kinds if fact.op == "maps" for name in declared_by(fact)},
        tags=stipulator.reach.named_by(theorem),
        more=_own_givens(stipulator, theorem, reading),
    )


def _declared_anew(stipulator: Stipulator, reading: Reading) -> set[Name]:
    r""" "Let $x > 0$" or "let $f$ be convex" starts a symbol over. "Let $\eta \le 1$" only adds a limit."""
    found: set[Name] = set()
    for hypothesis in reading.hypotheses:
        words, fact = stipulator.paper.outline(hypothesis.sentence).words, hypothesis.act.fact.tree
        if (
            fact
            and hypothesis.act.kind == "assume"
            and starts_afresh(words)
            and not adds_to_what_is_assumed(words)
        ):
            is_limit = isinstance(fact, Op) and fact.op in (*ORDERS, "!=") and not _is_sign(fact)
            found |= set() if is_limit or hypothesis.act.conditions else declared_by(fact)
    return found


def _any_sequences(stipulator: Stipulator, reading: Reading) -> set[Name]:
    """ "Suppose that $(a_t)$ is a sequence of ..." is about any such sequence, and not the setting's."""
    paper, found = stipulator.paper, set[Name]()
    for sentence in (meaning.sentence for meaning in reading.meanings):
        words = paper.outline(sentence).words.split(" ")
        for at, token in enumerate(sentence.tokens):
            if token.math and _A_SEQUENCE.match(" ".join(words[at + 1 : at + 7])):
                found.update(*(heads(p.tree) for p in paper.passages_in([token.math]) if p.tree))
    return found


def _is_sign(comparison: Op) -> bool:
    return any(isinstance(side, Number) and not side.value for side in comparison.args)


def _own_givens(stipulator: Stipulator, theorem: Theorem, reading: Reading) -> list[Given]:
    """What the spec assumes for the claim, and what the unread sentences of its statement seem to."""
    paper = stipulator.paper
    own = Stipulator(paper, Setting(), stipulator.reach, stipulator.rounds)
    for sentence in (meaning.sentence for meaning in reading.meanings if meaning.unread):
        for reader in (presumed_acts, described):
            own.enter(list(reader(paper, sentence, with_conditions=True)), Provenance(sentence, "presumed"))
    entry = paper.spec.claims.get(theorem.label)
    for text in entry.assume if entry else ():
        sentence, acts = trusted_acts(paper, text, theorem.statement.start)
        own.enter(acts, Provenance(sentence, "spec", text, frozenset(names_in(*reading.stated))))
    for given in own.setting.all:
        given.claim = theorem.label
    return own.setting.all
