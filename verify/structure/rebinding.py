"""Finds a symbol that a statement claims for more values than its scope lets it have."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate.scope import Scope
from verify.logic.terms import conjuncts
from verify.prose.statements import Conclusion, Reading
from verify.prose.symbols import is_symbol, listed, mentioned
from verify.structure.paper import Paper
from verify.structure.script import Premise, symbols_in
from verify.structure.statement_words import is_in_model
from verify.syntax.printer import to_tex
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Op


def narrowed_symbol(
    paper: Paper, scope: Scope, reading: Reading, conclusion: Conclusion, premises: Sequence[Premise]
) -> str:
    """Why the conclusion cannot be posed in this scope; "" if it can."""
    trees = [tree for tree in (conclusion.fact.tree, *(h.tree for h in conclusion.hypotheses)) if tree]
    used = {name for tree in trees for name in mentioned(tree)}
    for name in (name for tree in trees[1:] for name in _called_real(tree)):
        symbol = scope.vocabulary.find(name)
        if symbol and symbol.sort in ("int", "size") and not any(name in _called_whole(x) for x in trees):
            return f"it is claimed for real {to_tex(name)}, which elsewhere is an integer: use two letters"
    for fact in filter(None, (said(h.act.fact.tree) for h in reading.hypotheses if h.act.fact.tree)):
        if fact.property in ("matrix", "complex", "opaque") and not used.isdisjoint(mentioned(fact.subject)):
            return f"{to_tex(fact.subject)} is no real number or vector, and has no meaning here"
    for name in conclusion.binds:
        if scope.defines(name):
            return f"it is claimed for all {to_tex(name)}, which is also defined: use two letters"
    introduced = (name for meaning in reading.meanings for act in meaning.acts for name in act.introduces)
    for name in sorted({*conclusion.binds, *introduced} & used, key=to_tex) if paper.has_model else ():
        if limit := _limit_in_model(paper, name, premises):
            return f"it is claimed for any {to_tex(name)}, and in the spec's model {limit}"
    return ""


def _members(tree: Node, *spaces: str) -> list[Name]:
    match tree:
        case Op("in", (members, Op(space) | Name(space))) if space in spaces:
            return [member for member in listed(members) if isinstance(member, Name)]
    return []


def _called_real(tree: Node) -> list[Name]:
    return _members(tree, "reals")


def _called_whole(tree: Node) -> list[Name]:
    return _members(tree, "integers", "range", "\\mathbb{N}")


def _limit_in_model(paper: Paper, name: Name, premises: Sequence[Premise]) -> str:
    """What the model says of the symbol, beyond the statement's own hypotheses."""
    symbol = paper.vocabulary.find(name)
    if symbol in paper.vocabulary.variables or not is_in_model(paper, name):
        return ""
    if symbol is None or not is_symbol(name):
        return "that symbol has a meaning of its own"
    own = {part for premise in premises if premise.term for part in conjuncts(premise.term)}
    for axiom in paper.vocabulary.theory.axioms:
        if symbols_in(axiom.condition) == {symbol} and not own.issuperset(conjuncts(axiom.condition)):
            return f"it has only {axiom.text}"
    return ""
