"""Definitions made inside a claim: abbreviations, and values chosen for a lemma's variables."""

from __future__ import annotations

from collections.abc import Sequence

from verify.elaborate.definitions import Definition, definition
from verify.elaborate.scope import Scope
from verify.elaborate.values import Element, Meaningless, Scalar, Vector
from verify.elaborate.vocabulary import base_of
from verify.logic.terms import Lambda, Ref, Symbol, fresh, number
from verify.structure.passages import Passage
from verify.structure.premises import as_range
from verify.structure.spans import Layout
from verify.syntax.binding import walk
from verify.syntax.tree import Name, Node, Op

OTHERWISE = Name("\\text{otherwise}")


def find_groups(layout: Layout, groups: Sequence[Sequence[str]]) -> dict[Passage, list[Passage]]:
    """The formulas of each definition that the spec lists, under the first of them."""
    found, after = {}, -1
    for shapes in groups:
        group = []
        for text in shapes:
            if (passage := layout.find(text, after)) is not None:
                group.append(passage)
                after = passage.start
        if group and len(group) == len(shapes):
            found[group[0]] = group
    return found


def restricted(body: Node, passage: Passage, more: Sequence[Passage] = ()) -> Node | None:
    """A definition's body, undefined where its conditions fail. None if one was not read."""
    trees = [*(side.tree for side in passage.chain.conditions), *(other.tree for other in more)]
    conditions = tuple(as_range(tree) for tree in trees if tree is not None and not isinstance(tree, Name))
    return None if None in trees else Op("cases", (body, Op("and", conditions))) if conditions else body


def is_declared(scope: Scope, made: Definition) -> bool:
    """Would the definition hide a symbol of the model? A variable may be given a value."""
    symbol = scope.vocabulary.find(made.head)
    if symbol is None or symbol in scope.vocabulary.variables:
        return made.head in scope.vocabulary.sets
    return bool(made.args) == (base_of(made.head) in scope.vocabulary.functions)


def defined_by(scope: Scope, group: Sequence[Passage]) -> Definition | None:
    """One definition from equations for the same symbol, each perhaps followed by its condition."""
    first = group[0].link(0) if group[0].chain.links else None
    if not isinstance(first, Op) or first.op not in ("=", ":=", "=:", "gets"):
        return None
    left, body = first.args[::-1] if first.op == "=:" else first.args
    if any(other.op in ("=", ":=") and _same_head(left, other.left) for other in group[1:]):
        if not isinstance(left, Name) or (by_cases := _by_cases(scope, left, group)) is None:
            return None
        left, body = by_cases
    elif (narrower := restricted(body, group[0], group[1:])) is None:
        return None
    else:
        body = narrower
    made = definition(scope, left, body, local=True)
    if made is None or is_declared(scope, made):
        return None
    again = (node for node in walk(body) if isinstance(node, Name) and node.text == made.head.text)
    return (
        None
        if any(len(node.below) == len(made.head.below) for node in again) and not _abbreviates(scope, made)
        else made
    )


def _same_head(first: Node | None, second: Node | None) -> bool:
    return isinstance(first, Name) and isinstance(second, Name) and first.text == second.text


def _abbreviates(scope: Scope, made: Definition) -> bool:
    """`b_t = b_t(x_t)`: a function's name alone stands for one of its values."""
    return not made.args and base_of(made.head) in scope.vocabulary.functions


def _by_cases(scope: Scope, first: Name, group: Sequence[Passage]) -> tuple[Name, Node] | None:
    pieces: list[tuple[Name, Node, list[Node]]] = []
    for tree in (passage.tree for passage in group):
        match tree:
            case Op("=" | ":=", (Name() as left, value)) if left.text == first.text:
                pieces.append((left, value, []))
            case Op() if pieces:
                pieces[-1][2].append(tree)
            case _:
                return None
    variables = scope.vocabulary.variables
    general = next(
        (
            left
            for left, _, _ in pieces
            if all(isinstance(n, Name) and scope.vocabulary.find(n) in variables for n in left.below)
        ),
        first,
    )
    parts: list[Node] = []
    for left, value, conditions in pieces:
        if len(left.below) != len(general.below):
            return None
        conditions += [
            Op("=", pair) for pair in zip(general.below, left.below, strict=True) if pair[0] != pair[1]
        ]
        parts += [value, Op("and", tuple(conditions)) if conditions else OTHERWISE]
    return general, Op("cases", tuple(parts))


def as_value(scope: Scope, tree: Node, *, is_vector: bool) -> Lambda:
    """The tree as a value for a variable. 0 may stand for the zero vector."""
    value, coordinate = scope.value(tree), fresh("i")
    if is_vector and isinstance(value, Vector):
        return Lambda((coordinate,), value.at(Ref(coordinate)))
    if isinstance(value, Scalar | Element) and (not is_vector or value.term == number(0)):
        return Lambda((coordinate,) if is_vector else (), value.term)
    raise Meaningless("the variable cannot take a value of that kind")


def value_for(scope: Scope, symbol: Symbol, tree: Node) -> Lambda:
    return as_value(scope, tree, is_vector=symbol in scope.vocabulary.theory.vectors)


def chosen_value(scope: Scope, made: Definition) -> dict[Symbol, Lambda] | None:
    """If the definition gives a declared variable a value: that value, for use in other claims."""
    symbol = scope.vocabulary.find(made.head)
    if symbol is None or symbol not in scope.vocabulary.variables:
        return None
    try:
        return {symbol: value_for(scope, symbol, scope.vocabulary.variables[symbol][0])}
    except Meaningless:
        return None
