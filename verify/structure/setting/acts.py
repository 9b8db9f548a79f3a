"""The acts of a sentence as the setting takes them, and where each is from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from verify.latex.document import Sentence
from verify.prose.meaning import Act, Condition
from verify.syntax.tree import Name, Node, Op


@dataclass(frozen=True)
class Provenance:
    """The sentence that an act is from, and how far it can be relied on."""

    sentence: Sentence
    origin: Literal["text", "pseudocode", "spec", "presumed"] = "text"
    #: For an assumption of the spec: its text there.
    entry: str = ""
    #: The symbols that stand for one value, though the sentence does not say so.
    fixed: frozenset[Name] = frozenset()


def unfolded(acts: Sequence[Act]) -> Iterator[Act]:
    """What is said in passing beside an act, after "where", is an act of its own."""
    seen: set[Condition] = set()
    for act in acts:
        governing = tuple(condition for condition in act.conditions if condition.role != "where")
        yield replace(act, conditions=governing)
        for condition in (c for c in act.conditions if c.role == "where" and c not in seen):
            seen.add(condition)
            yield Act("state", condition.fact)


def tags_of(tree: Node | None) -> frozenset[str] | None:
    """The settings or labels that a condition names, if that is all it does."""
    if isinstance(tree, Op) and tree.op in ("or", "and") and tree.args:
        parts = [tags_of(part) for part in tree.args]
        return None if None in parts else frozenset(tag for part in parts for tag in part or ())
    if not isinstance(tree, Op) or tree.op not in ("setting", "under"):
        return None
    names = (name.text for name in tree.args if isinstance(name, Name))
    return frozenset(text.removeprefix("\\text{").removesuffix("}") for text in names) - {""}
