r"""Sentences whose formula would be assumed more widely than the words mean it.

A free subscript is taken for every index. In "the first round $t$ such that $a_t > 0$" it is not, and "with
probability $p$" makes no relation hold in every outcome.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from verify.prose.forms import Form, conjuncts, free_in, trees, walk
from verify.prose.lexicon import COUNTED, EXTREMAL, PICKING
from verify.prose.meaning import Act
from verify.prose.phrases import Phrase
from verify.prose.symbols import RUNNING_INDEXES, mentioned, subscripts
from verify.prose.translation import Conditions, Unclear
from verify.syntax import binding
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Op

#: The noun that marks an index of which a clause picks some values.
PICKED = "picked index"
_RUNNING = frozenset(map(Name, RUNNING_INDEXES))
_OPEN = "it is open for which indexes the condition holds: write the set or the index as a formula"


def _indexes(form: Form) -> set[Node]:
    return {index for tree in trees(form) for index in _running(tree)} & free_in(form)


def _running(tree: Node) -> set[Node]:
    return {index for index in subscripts(tree) & mentioned(tree) if index in _RUNNING}


def picked_by(clause: Form, phrase: Phrase) -> Form | None:
    """A mark for the subscripts in a clause that narrows down rounds, or things that words alone describe."""
    named = {*phrase.things, *(x for part in walk(phrase.quality) if part.op == "name" for x in part.things)}
    head = phrase.head
    counts = head is not None and (head.counts or head.text.startswith("number of"))
    is_described = phrase.narrowed and not phrase.things
    indexes = _indexes(clause) if counts or is_described else _indexes(clause) & named
    return Form("name", things=tuple(sorted(indexes, key=repr)), text=PICKED) if indexes else None


def refuse_stray_aside(aside: Form, body: Form, under: Conditions) -> None:
    """An aside on a sequence that the sentence does not speak of can only narrow down one of its nouns."""
    bound = {name for condition in under for name in condition.binds}
    parts = conjuncts(aside)
    for part in (part for part in parts if _indexes(part) - bound):
        others = (body, *(other for other in parts if other is not part))
        letters = _letters(trees(part)) - _letters(_indexes(part))
        spoken = (tree for other in others for form in walk(other) for tree in (*trees(form), *form.things))
        if letters.isdisjoint(_letters(spoken)):
            raise Unclear(_OPEN)


def _letters(formulas: Iterable[Node]) -> set[str]:
    names = (node for tree in formulas for node in binding.walk(tree) if isinstance(node, Name))
    return {name.text.removeprefix("\\nabla ") for name in names}


def refuse_picked_indexes(acts: Sequence[Act], *, in_statement: bool) -> None:
    """An index that a clause picks must be quantified, or be what the sentence brings in.

    In a statement a free index has one value, which is wrong only if the clause gathers many.
    """
    if in_statement and not any(act.noun == "set" or act.noun.startswith("number of") for act in acts):
        return
    picked = {act.fact.tree for act in acts if act.kind == "name" and act.noun == PICKED}
    if any(not EXTREMAL.union(PICKING).isdisjoint(act.noun.split()) for act in acts if _names_a_round(act)):
        picked |= {index for act in acts if act.fact.tree for index in _running(act.fact.tree)}
    picked -= {name for act in acts for name in act.introduces}
    for act in (act for act in acts if act.kind not in ("name", "describe", "claim") and act.fact.tree):
        assert act.fact.tree is not None
        bound = {name for condition in act.conditions for name in condition.binds}
        if picked & _running(act.fact.tree) - bound:
            raise Unclear(_OPEN)


def _names_a_round(act: Act) -> bool:
    return act.kind in ("name", "describe") and act.noun.rpartition(" ")[2] in COUNTED


def is_mere_instance(subject: Phrase, predicate: Form) -> bool:
    r"""In "a common choice is $\eta = 1$" the equation is an instance, and need not hold."""
    is_indefinite = subject.determiner == "a" or "one" in subject.modifiers
    equates = any(isinstance(tree, Op) and tree.op == "=" for tree in trees(predicate))
    return is_indefinite and not subject.things and equates


def refuse_chance_of_no_event(acts: Sequence[Act]) -> None:
    """Only an event has a probability. Said of a number, it is that of the relation before it."""
    formal = [act for act in acts if act.kind not in ("name", "describe") and act.fact.tree]
    for act in (act for act in formal if act.fact.math is None):
        match act.fact.tree:
            case Op(_, (Op("prob", (Name() as subject,)), _)):
                others = (other.fact.tree for other in formal if other is not act and other.fact.tree)
                if any(subject in mentioned(tree) and not _is_of_an_event(tree) for tree in others):
                    raise Unclear("a relation that holds with some probability needs a formula with \\Pr")


def _is_of_an_event(tree: Node) -> bool:
    if fact := said(tree):
        return fact.property == "event"
    return any(isinstance(node, Op) and node.op == "prob" for node in binding.walk(tree))
