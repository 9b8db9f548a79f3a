"""What the steps of a proof may still suppose of the givens that a statement cannot rest on.

A statement loses a given as soon as the paper may mean it to lapse. Where the check cannot pass anyway, the
steps keep it, shown as a supposition, until the text plainly says something else of its symbol.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from verify.elaborate.customs import INDEX_LETTERS
from verify.prose.symbols import RUNNING_INDEXES
from verify.structure.setting.equations import equation_of
from verify.structure.setting.givens import Given, Kind, Setting
from verify.structure.setting.mentions import are_opposed, key_of, letter_of
from verify.syntax.binding import replaced, walk
from verify.syntax.tree import Name


def recalled(given: Given, setting: Setting, at: int) -> Given | None:
    """A given that has lapsed, as a presumed one; None if it is plainly not meant at this offset."""
    if not given.lapse or at >= given.horizon or given.kind is Kind.NAME:
        return None
    if given.kind is Kind.ASSUMPTION and any(name.text in RUNNING_INDEXES for name in given.subjects):
        return None
    if (equation := equation_of(given.fact)) and not equation.places:
        return None  # The value of a parameter is for its own algorithm.
    later = (
        other
        for name in given.subjects
        for other in setting.lately_on(letter_of(name), at)
        if other.start > given.start and at < max(other.until, other.horizon)
    )
    return None if any(_replaces(other, given) for other in later) else replace(given, origin="presumed")


def apart_from(given: Given, names: Collection[Name]) -> Given:
    r"""With other letters for its indexes: an update for all `t` may use `\eta = 1/\sqrt{t}`."""
    tree, used = given.tree, {node for node in walk(given.tree) if isinstance(node, Name)}
    unused = (
        name
        for name in map(Name, sorted(INDEX_LETTERS & RUNNING_INDEXES))
        if name not in used and name not in names
    )
    clashes = sorted(used.intersection(names) - given.names, key=repr)
    indexes = [name for name in clashes if name.text in RUNNING_INDEXES]
    return replace(given, tree=replaced(tree, dict(zip(indexes, unused, strict=False)))) if indexes else given


def _replaces(later: Given, given: Given) -> bool:
    shared = [name for name in given.subjects if key_of(name) in map(key_of, later.subjects)]
    if not shared or later.kind in (Kind.NAME, Kind.RANGE):
        return False
    if later.singles_out or any(are_opposed(given.fact, later.fact, name) for name in shared):
        return True
    new, old = equation_of(later.fact), equation_of(given.fact)
    if new is None or later.kind is not Kind.EQUATION:
        return False
    if old is None:  # Iterates stay in their set, and a number that is given a value loses its range.
        return not new.places
    return key_of(old.head) == key_of(new.head) and old.is_first_value == new.is_first_value
