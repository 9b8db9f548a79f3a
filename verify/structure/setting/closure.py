"""Decides which free letters of a stipulated fact stand for every value, and quantifies them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from verify.elaborate.spreading import indexed
from verify.elaborate.vocabulary import is_letter
from verify.prose.meaning import Act, Condition
from verify.prose.symbols import RUNNING_INDEXES
from verify.structure.setting import mentions
from verify.structure.setting.equations import Equation
from verify.structure.setting.givens import Kind, Setting
from verify.structure.setting.mentions import names_in
from verify.syntax.binding import shifted
from verify.syntax.tree import Call, Name, Node, Op


@dataclass
class Closure:
    setting: Setting
    at: int
    act: Act
    fact: Node
    conditions: Sequence[Condition]
    #: The letters whose superscripts count rounds.
    rounds: dict[str, bool]
    #: The symbols that stand for one value, though the sentence does not say so.
    fixed: frozenset[Name]
    is_trusted: bool

    @property
    def bound(self) -> set[Name]:
        return {name for condition in self.conditions for name in condition.binds}

    def indexes(self, equation: Equation | None = None) -> list[Name]:
        """The letters that it is meant for all values of, though no word says so."""
        trees = [self.fact, *(c.fact.tree for c in self.conditions if c.fact.tree)]
        found = [name for name in mentions.indexes_in(self.fact) if name.text in RUNNING_INDEXES]
        sizes = set[Name]().union(*map(mentions.sizes_in, trees))
        if isinstance(self.fact, Op) and self.fact.op == "is" and isinstance(self.fact.args[0], Name):
            sizes -= set(mentions.indexes_in(self.fact.args[0]))
        found = [name for name in found if name not in sizes]
        found = [name for name in found if not self.is_fixed(name)]
        if equation is not None:
            places = (shifted(place) for place in equation.places)
            own = [place[0] for place in places if place and place[0] and is_letter(place[0])]
            # An equation for every value of an index that its left side lacks would constrain its right side.
            found = [name for name in own if self._stands_for_any(name, equation)]
        return [name for name in dict.fromkeys(found) if name not in self.bound]

    def _stands_for_any(self, name: Name, equation: Equation) -> bool:
        """In `f(x) = 0` the argument is one point, and in `f(x) = x^2`, as a definition, it is any."""
        if equation.is_update or (isinstance(self.fact, Op) and self.fact.op in (":=", "=:")):
            return True
        is_general = equation.functions and isinstance(equation.left, Call) and self.act.kind != "assume"
        if is_general and name in names_in(equation.right):
            return True
        if name in names_in(*equation.head.below):
            return not self.is_fixed(name)
        return self.act.kind != "assume" and name in names_in(equation.right) and not self.is_fixed(name)

    def is_fixed(self, index: Name) -> bool:
        """Has the text singled out one value of it, or used it as a size?"""
        said = (
            g for g in self.setting.about(index, self.at) if g.origin != "presumed" or not self.is_trusted
        )
        is_open = not self.is_trusted and index.text in RUNNING_INDEXES
        is_singled_out = any(
            g.singles_out or not (is_open or g.kind in (Kind.RANGE, Kind.NAME)) for g in said
        )
        return is_singled_out or index in self.act.introduces or index in self.fixed

    def closed(self, indexes: Sequence[Name]) -> Node:
        tree = self.fact
        for condition in reversed(self.conditions):
            assert condition.fact.tree is not None
            if isinstance(condition.fact.tree, Name) and condition.fact.tree not in names_in(tree):
                continue
            parts = (indexed(condition.fact.tree, self.rounds), tree)
            tree = Op("forall", parts) if condition.role == "every" else Op("implies", parts)
        for index in reversed(indexes):
            usual = [given.fact for given in self.setting.about(index, self.at) if given.kind is Kind.RANGE]
            tree = Op("forall", (usual[-1] if usual else index, tree))
        return tree
