"""Confines what is said for one definition, or for one algorithm, to the claims that are about it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from verify.latex.document import Command
from verify.prose.meaning import Meaning
from verify.structure.paper import Paper, command_formulas
from verify.structure.setting.givens import Given, Kind
from verify.structure.setting.mentions import key_of, letter_of, letters_in

_LEADS_A_CONDITION = re.compile(r"\b(for|given|with)\b")
_STIPULATES = re.compile(r"\b(let|fix|assume|suppose)\b")


def confine_conditions(paper: Paper, meaning: Meaning, givens: Sequence[Given]) -> None:
    r"""In "for $x \ge 1$, define $y = \ln x$", only what speaks of `y` may take `x \ge 1` for granted."""
    facts = [act.fact for act in meaning.acts if act.kind == "define"]
    if not facts:
        return
    words = paper.outline(meaning.sentence).words.split(" ")
    before = " ".join(words[: sum(token.end <= facts[0].start for token in meaning.sentence.tokens)])
    if (lead := _LEADS_A_CONDITION.search(before)) is None or _STIPULATES.search(before[: lead.start()]):
        return
    trees = [fact.tree for fact in facts]
    defined = [given for given in givens if given.kind is Kind.EQUATION or given.fact in trees]
    heads = frozenset(key_of(name) for given in defined for name in given.subjects)
    for given in (given for given in givens if given.kind is Kind.ASSUMPTION):
        given.guards = heads


def confine_to_algorithm(paper: Paper, commands: Sequence[Command], givens: Sequence[Given]) -> None:
    """What it says of a symbol that another algorithm has too is only for the claims that name it."""
    algorithms = paper.document.algorithms
    labels = [label for label, kind in paper.document.labels.items() if kind == "algorithm"]
    rank = next(rank for rank, each in enumerate(algorithms) if each is commands)
    name = frozenset(labels[rank : rank + 1] if len(labels) == len(algorithms) else ())
    others = [
        [tree for passage in paper.passages_in(command_formulas(other)) for tree in passage.trees]
        for other in algorithms
        if other is not commands
    ]
    assigned = frozenset(key_of(x) for given in givens if given.kind is Kind.EQUATION for x in given.subjects)
    for given in (given for given in givens if given.kind in (Kind.ASSUMPTION, Kind.EQUATION)):
        letters = set(map(letter_of, given.subjects))
        if any(given.fact not in trees and letters & letters_in(trees) for trees in others):
            given.requires = (*given.requires, name)
        if given.kind is Kind.ASSUMPTION:
            given.guards = assigned
