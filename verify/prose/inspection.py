"""Questions about the acts of one sentence, by which it is refused or set beside another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from verify.latex.document import Sentence
from verify.prose.meaning import Act, Condition
from verify.prose.symbols import mentioned
from verify.prose.translation import Conditions
from verify.syntax.binding import bound_names, walk
from verify.syntax.properties import said
from verify.syntax.tree import Name, Op


def defines_a_word(sentence: Sentence, acts: Sequence[Act]) -> bool:
    """In a definition, a property under a condition is what is being defined."""
    environment = sentence.position.environment
    conditional = (
        act.fact.tree for act in acts if any(c.role == "if" and c.fact.math for c in act.conditions)
    )
    sides = (x for act in acts if isinstance(t := act.fact.tree, Op) and t.op == "iff" for x in walk(t))
    is_definition = environment is not None and environment.kind == "definition"
    return is_definition and any(tree and said(tree) for tree in (*conditional, *sides))


def negated(conditions: Conditions) -> Conditions:
    suppositions = [condition for condition in conditions if condition.role != "every"]
    if len(suppositions) != 1 or suppositions[0] is not conditions[-1] or conditions[-1].fact.tree is None:
        return ()
    fact = conditions[-1].fact
    opposite = replace(fact, tree=Op("not", (fact.tree or Name(""),)), math=None, chain=None)
    return (*conditions[:-1], Condition("if", opposite))


def loose_witness(acts: Sequence[Act]) -> Name | None:
    """A letter that one act says to exist, and another has free."""
    trees = [tree for act in acts if act.kind not in ("name", "describe") and (tree := act.tree)]
    inner = (act.fact.tree for act in acts if isinstance(act.fact.tree, Op) and act.fact.tree.op == "exists")
    witnesses = [name for tree in inner for name in bound_names(tree.args[:1])]
    return next((name for name in witnesses if any(name in mentioned(tree) for tree in trees)), None)


def gist(acts: Sequence[Act]) -> set[object]:
    """What two readings must agree on. Names and descriptions carry no mathematics."""
    return {
        (act.kind, act.fact.tree, frozenset((c.role, c.fact.tree, c.binds) for c in act.conditions))
        for act in acts
        if act.kind not in ("name", "describe")
    }
