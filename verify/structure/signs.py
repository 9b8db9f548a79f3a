"""Sentences that give a standard sign another meaning: a norm, the base of a logarithm, an inner product."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from verify.latex.document import Sentence
from verify.prose.bearing import signs_declared
from verify.structure.paper import Paper
from verify.structure.spans import END
from verify.syntax.binding import walk
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Op

_DOT = Name("\\cdot")
#: These have their meaning written on them when they have this many operands, as in `\log_2` or `\|x\|_1`.
_EXPLICIT = {"norm": 2, "log": 2}
_LOCAL = ("example", "exercise", "caption", "heading", "abstract")


class ChangedSign(NamedTuple):
    sentence: Sentence
    op: str
    until: int


def ops_in(trees: Iterable[Node]) -> set[str]:
    nodes = (node for tree in trees for node in walk(tree) if isinstance(node, Op))
    return {node.op for node in nodes if len(node.args) != _EXPLICIT.get(node.op)}


def changed_signs(paper: Paper) -> list[ChangedSign]:
    """Those that the grammar does not account for."""
    found = []
    for sentence in paper.document.sentences:
        trees = [tree for passage in paper.passages_in(sentence.formulas) for tree in passage.trees]
        shown = ops_in(tree for tree in trees if isinstance(tree, Op) and _DOT in tree.args)
        bare = (math.text.strip().removeprefix("\\") for math in sentence.formulas)
        ops = signs_declared(paper.outline(sentence).words, shown.union(bare) & _KNOWN)
        environment = sentence.position.environment
        until = environment.end if environment and environment.kind in _LOCAL else END
        found += [ChangedSign(sentence, op, until) for op in sorted(ops) if not _is_read(paper, sentence, op)]
    return found


_KNOWN = frozenset({"norm", "inner", "abs", "log", "ln", "exp", "floor", "ceil", "pos", "range", "root"})


def _is_read(paper: Paper, sentence: Sentence, op: str) -> bool:
    facts = (said(act.fact.tree) for act in paper.meaning_of(sentence).acts if act.fact.tree)
    is_declared = any(fact and fact.property == "norm" and op in ops_in([fact.subject]) for fact in facts)
    return is_declared and not paper.has_model


def why_unread(paper: Paper, changed: Iterable[ChangedSign], trees: Iterable[Node], at: int) -> str:
    """Why some formulas at an offset cannot be given their usual meaning; "" if they can."""
    in_force = [sign for sign in changed if sign.sentence.start < at < sign.until]
    used = ops_in(trees) if in_force else set()
    for sign in (sign for sign in reversed(in_force) if sign.op in used):
        paper.unread.add(sign.sentence)
        return (
            f"the sentence at line {paper.document.place(sign.sentence.start).line} may give `{sign.op}` another "
            "meaning than the usual one; write that into the formulas, or use [means] in the spec"
        )
    return ""
