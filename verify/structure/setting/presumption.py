"""What a sentence that the grammar does not cover seems to stipulate. No claim may rest on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from verify.latex.document import Sentence
from verify.prose.hints import Role
from verify.prose.meaning import Act, ActKind, Condition, Fact
from verify.structure.paper import Paper
from verify.structure.passages import Passage
from verify.structure.setting.equations import Equation, equation_of
from verify.structure.setting.mentions import (
    declared_by,
    heads,
    is_one_member,
    key_of,
    names_in,
)
from verify.syntax.tree import Name, Op


def presumed_acts(paper: Paper, sentence: Sentence, *, with_conditions: bool = False) -> Iterator[Act]:
    """The assumptions and equations that the sentence's words suggest."""
    written = [p for p in paper.passages_in(sentence.formulas) if p.tree and p.is_relation]
    relations = [passage for passage in written if not passage.chain.aside]
    ranges = [passage for passage in relations if paper.role(passage) is Role.EVERY and passage.op != "="]
    for passage in (passage for passage in relations if passage not in ranges):
        if kind := _kind(paper, passage, relations, with_conditions=with_conditions):
            over = [other for other in ranges if _ranges_over(other, passage)]
            yield Act(kind, _fact(passage), (*map(_every, over), *_own(passage)))


def _kind(
    paper: Paper, passage: Passage, beside: Sequence[Passage], *, with_conditions: bool
) -> ActKind | None:
    role, infers = paper.role(passage), paper.outline(paper.sentence_of(passage)).infers
    is_supposed = role in (Role.ASSUME, Role.LET, Role.WITH, Role.WHERE, Role.SOME)
    is_supposed &= not passage.math.display or role is Role.ASSUME or passage.op in ("=", ":=")
    if is_supposed or (with_conditions and role is Role.IF):
        return "assume"
    equation = _displayed_equation(passage)
    if equation is not None and equation.is_update and not infers:
        return "state" if role in (Role.PLAIN, Role.CLAIM) else "assume"
    is_start = passage.op == "in" and isinstance(passage.left, Name) and is_one_member(passage.left)
    is_plain = role is Role.PLAIN and passage.op in ("=", "gets", "in")
    is_set_out = equation is not None and paper.is_set_out(passage) and not _is_worked_out(equation, beside)
    return "state" if is_plain or is_set_out or passage.op == ":=" or (is_start and not infers) else None


def _displayed_equation(passage: Passage) -> Equation | None:
    tree = passage.opening.tree
    return equation_of(tree) if tree and passage.math.display else None


def _is_worked_out(equation: Equation, beside: Sequence[Passage]) -> bool:
    """A display that gives several members of one sequence is a computation."""
    others = (other for other in map(_displayed_equation, beside) if other and not other.is_update)
    return sum(key_of(other.head) == key_of(equation.head) for other in others) > 1


def _fact(passage: Passage) -> Fact:
    return Fact(passage.tree, passage.start, passage.end, passage.math, passage.chain)


def _ranges_over(binder: Passage, passage: Passage) -> bool:
    return any(name in names_in(*passage.trees) for name in _every(binder).binds)


def _every(binder: Passage) -> Condition:
    bound = declared_by(binder.tree) if binder.tree else set()
    return Condition("every", _fact(binder), tuple(name for name in bound if not name.below))


def _own(passage: Passage) -> Iterator[Condition]:
    for side in (side for side in passage.chain.conditions if side.role != "words"):
        subject = side.tree.args[0] if isinstance(side.tree, Op) and side.tree.args else side.tree
        bound = (
            tuple(name for name in heads(subject) if not name.below) if subject and side.role != "if" else ()
        )
        yield Condition("every" if bound else "if", Fact(side.tree, passage.start, passage.end), bound)
