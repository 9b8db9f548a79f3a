"""A statement's hypotheses and conclusions, as its words have them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

from verify.latex.document import Sentence
from verify.prose.formulas import subjects
from verify.prose.meaning import Act, Fact, Meaning
from verify.prose.symbols import mentioned
from verify.syntax.tree import Call, Name, Node, Op


@dataclass(eq=False)
class Hypothesis:
    act: Act
    sentence: Sentence
    #: The letters that it has free and is taken to hold for all values of.
    closed_over: tuple[Name, ...] = ()
    #: It is a sentence's own condition ("if", "where"), and does not set the scene.
    is_condition: bool = False

    @property
    def tree(self) -> Node | None:
        tree = self.act.tree
        for letter in reversed(self.closed_over):
            tree = tree and Op("forall", (letter, tree))
        return tree

    @cached_property
    def subjects(self) -> set[Node]:
        return subjects_of(self.act.fact.tree)

    def has(self, names: Collection[Name]) -> bool:
        return self.tree is not None and not mentioned(self.tree).isdisjoint(names)


@dataclass(eq=False)
class Conclusion:
    fact: Fact
    sentence: Sentence
    hypotheses: list[Hypothesis]
    #: The symbols that it is claimed for all values of.
    binds: tuple[Name, ...] = ()
    #: Facts that may be meant as hypotheses, and are not taken as such.
    left_out: list[Fact] = field(default_factory=list)
    #: Those of them whose place one of its own conditions may take.
    rivals: list[Fact] = field(default_factory=list)
    #: How many links at the start of its chain are a definition.
    defining: int = 0
    #: The conditions under which it is claimed almost surely. They are about the outcome at hand.
    events: list[Hypothesis] = field(default_factory=list)


@dataclass
class Reading:
    """A statement as its words have it, before its symbols have kinds."""

    meanings: list[Meaning]
    conclusions: list[Conclusion] = field(default_factory=list)
    hypotheses: list[Hypothesis] = field(default_factory=list)
    #: The settings, assumptions and algorithms that it names, as `setting` and `under` trees.
    circumstances: list[Node] = field(default_factory=list)

    @property
    def common(self) -> list[Hypothesis]:
        """The hypotheses of every conclusion."""
        return [h for h in self.hypotheses if all(h in each.hypotheses for each in self.conclusions)]

    @property
    def given(self) -> list[Node]:
        return [tree for hypothesis in self.common if (tree := hypothesis.tree)]

    @property
    def stated(self) -> list[Node]:
        """The conclusions, and the hypotheses that only some of them have."""
        common = self.common
        own = (h.tree for h in self.hypotheses if h not in common)
        return [tree for tree in (*own, *(each.fact.tree for each in self.conclusions)) if tree]

    @property
    def fresh(self) -> set[Name]:
        """The symbols that it quantifies or brings in anew."""
        introduced = (name for meaning in self.meanings for act in meaning.acts for name in act.introduces)
        return {*introduced, *(name for each in self.conclusions for name in each.binds)}


def subjects_of(tree: Node | None) -> set[Node]:
    while isinstance(tree, Op) and tree.op in ("forall", "implies"):
        tree = tree.args[-1]
    if not isinstance(tree, Op):
        return {tree} if tree else set()
    things = tree.args[1:2] if tree.op == "the" else tree.args[:1] if tree.op == "is" else subjects(tree)
    return {thing.head if isinstance(thing, Call) else thing for thing in things}
