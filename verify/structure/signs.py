"""Sentences that give a standard sign another meaning: a norm, a logarithm, a bracket, a gradient."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from verify.latex.document import Sentence
from verify.prose.descriptions import names_a_usual_meaning, signs_declared
from verify.prose.hints import Role
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.shapes import matches
from verify.structure.spans import END
from verify.syntax.binding import free_names, walk
from verify.syntax.parser import parse_expression
from verify.syntax.printer import to_tex
from verify.syntax.properties import said
from verify.syntax.tree import Call, Name, Node, Op

_SIGNS = frozenset({"norm", "inner", "abs", "log", "ln", "exp", "floor", "ceil", "pos", "range", "root"})
_SIGNS |= {"gradient", "expect", "prob"}
#: These have their meaning written on them when they have this many operands, as in `\log_2` or `\|x\|_1`.
_EXPLICIT = {"norm": 2, "log": 2}
#: The right sides by which papers repeat the usual meaning. `x` and `y` are the operands.
_USUAL = {
    "range": (r"\{1, \dots, x\}", r"\{1, 2, \dots, x\}"),
    "pos": (r"\max\{x, 0\}", r"\max\{0, x\}"),
    "abs": (r"\max\{x, -x\}",),
    "log": (r"\ln x",),
    "norm": (r"\|x\|_2", r"\sqrt{\langle x, x \rangle}", r"\sqrt{x^\top x}", r"\sqrt{\sum_{?} x_?^2}"),
    "inner": (r"x^\top y", r"y^\top x", r"\sum_{?} x_? y_?"),
}
_LOCAL = ("example", "exercise", "caption", "heading", "abstract")


class ChangedSign(NamedTuple):
    sentence: Sentence
    op: str
    until: int


def _sign_of(node: Node) -> str:
    head = node.head if isinstance(node, Call) else node
    if isinstance(head, Name) and head.text.startswith("\\nabla "):
        return "gradient"
    is_plain = isinstance(node, Op) and len(node.args) != _EXPLICIT.get(node.op)
    return node.op if isinstance(node, Op) and is_plain and node.op in _SIGNS else ""


def signs_in(trees: Iterable[Node]) -> set[str]:
    return {_sign_of(node) for tree in trees for node in walk(tree)} - {""}


def _operands(node: Node) -> tuple[Name, ...]:
    """The operands of a sign that is shown on bare letters, as it is where it is explained."""
    parts = node.args if isinstance(node, Op | Call) and _sign_of(node) else ()
    parts = parts[:1] if _sign_of(node) == "root" else parts
    names = tuple(part for part in parts if isinstance(part, Name) and not part.below)
    return names if len(names) == len(parts) else ()


@cache
def _usual_shapes(sign: str) -> list[Node]:
    return [parse_expression(text, lambda _: False) for text in _USUAL.get(sign, ())]


def _is_usual(left: Node, right: Node) -> bool:
    if _sign_of(left) == "gradient":
        return "\\partial" in to_tex(right) and not isinstance(right, Call)
    letters = dict(zip("xy", (name.text for name in _operands(left)), strict=False))
    shapes = _usual_shapes(_sign_of(left))
    return any(matches(shape, right, lambda a, b: letters.get(a.text, a.text) == b.text) for shape in shapes)


def _explained(paper: Paper, sentence: Sentence) -> Iterator[str]:
    """The signs that a formula of the sentence defines, or that its words go on to explain."""
    words = paper.outline(sentence).words.split(" ")
    formulas = paper.passages_in(sentence.formulas)
    for at, token in enumerate(sentence.tokens):
        if token.math and (bare := token.math.text.strip().removeprefix("\\")) in _SIGNS:
            is_usual = names_a_usual_meaning(words, at)
            is_named = is_usual is None and not {"base", "denote", "mean", "write", "use"}.isdisjoint(words)
            yield from [bare] if is_usual is False or is_named else ()
        for passage in paper.passages_in([token.math]) if token.math else ():
            if passage.left is None or not (operands := _operands(passage.left)):
                continue
            if passage.is_relation:
                is_changed = _defines(paper, passage, operands)
            else:
                is_usual = names_a_usual_meaning(words, at)
                is_changed = is_usual is False or (is_usual is None and Name("\\cdot") in operands)
                is_changed &= not any(
                    other.tree and _is_usual(passage.left, other.tree) for other in formulas
                )
            yield from [_sign_of(passage.left)] if is_changed else ()


def _defines(paper: Paper, passage: Passage, operands: tuple[Name, ...]) -> bool:
    link = passage.link(0)
    if not isinstance(link, Op) or link.op not in ("=", ":=") or _is_usual(*link.args):
        return False
    letters = {node.text for node in walk(link.args[1]) if isinstance(node, Name)}
    is_general = all(name.text in letters or name == Name("\\cdot") for name in operands)
    is_stated = paper.role(passage) in (Role.LET, Role.WHERE, Role.PLAIN, Role.WITH) and is_general
    is_stated = is_stated and not _only_claims(paper, paper.sentence_of(passage))
    has_sign_again = link.args[0] in walk(link.args[1]) or not free_names(link.args[1])
    return link.op == ":=" or (is_stated and not has_sign_again and not _is_claimed(paper, passage))


def _only_claims(paper: Paper, sentence: Sentence) -> bool:
    acts = paper.meaning_of(sentence).acts
    is_by_cases = (
        Role.IF in paper.outline(sentence).roles.values() and "defin" not in paper.outline(sentence).words
    )
    return (bool(acts) and all(act.kind == "claim" for act in acts)) or is_by_cases


def _is_claimed(paper: Paper, passage: Passage) -> bool:
    """A display that nothing marks as a definition is a step, and is checked against the usual meaning."""
    words = paper.outline(paper.sentence_of(passage)).words
    return passage.math.display and paper.role(passage) is Role.PLAIN and "defin" not in words


def changed_signs(paper: Paper) -> list[ChangedSign]:
    """Those that the grammar does not account for."""
    found = []
    stated = (sentence for theorem in paper.document.theorems for sentence in theorem.statement.sentences)
    ends = {
        s: theorem.statement.end for theorem in paper.document.theorems for s in theorem.statement.sentences
    }
    for sentence in (*paper.document.sentences, *stated):
        ops = set(_explained(paper, sentence))
        ops |= set() if sentence in ends else signs_declared(paper.outline(sentence).words)
        environment = sentence.position.environment
        until = ends.get(sentence, environment.end if environment and environment.kind in _LOCAL else END)
        found += [ChangedSign(sentence, op, until) for op in sorted(ops) if not _is_read(paper, sentence, op)]
    return found


def _is_read(paper: Paper, sentence: Sentence, op: str) -> bool:
    """Does the grammar find it to declare a norm, or to use one that is declared?"""
    facts = [
        act.fact.tree for act in paper.meaning_of(sentence).acts if act.fact.tree and said(act.fact.tree)
    ]
    return op == "norm" and op in signs_in(facts) and not paper.has_model


def why_unread(paper: Paper, changed: Iterable[ChangedSign], trees: Iterable[Node], at: int) -> str:
    """Why some formulas at an offset cannot be given their usual meaning; "" if they can."""
    in_force = [sign for sign in changed if sign.sentence.start < at <= sign.until]
    used = signs_in(trees) if in_force else set()
    for sign in (sign for sign in reversed(in_force) if sign.op in used):
        paper.unread.add(sign.sentence)
        line = paper.document.place(sign.sentence.start).line
        advice = "write that into the formulas, or say under [means] in the spec that it does not"
        return (
            f"the sentence at line {line} may give `{sign.op}` another meaning than the usual one; {advice}"
        )
    return ""
