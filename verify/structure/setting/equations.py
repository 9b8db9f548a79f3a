"""Tells an equation that only fixes its own symbol from one that says something of the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from verify.structure.setting.givens import Given, Kind, Setting
from verify.structure.setting.mentions import Key, heads, is_one_member, key_of
from verify.syntax.binding import children, shifted, walk
from verify.syntax.tree import Big, Call, Name, Node, Op


class Equation(NamedTuple):
    head: Name
    left: Node
    right: Node

    @property
    def places(self) -> tuple[Node, ...]:
        """Its subscripts and arguments."""
        return (*self.head.below, *(self.left.args if isinstance(self.left, Call) else ()))

    @property
    def is_first_value(self) -> bool:
        return any((found := shifted(place)) and found[0] is None for place in self.places)

    @property
    def is_choice(self) -> bool:
        return isinstance(self.right, Big) and self.right.op in ("argmin", "argmax")

    @property
    def functions(self) -> set[Name]:
        """The subscripts that its right side applies, as the `f` of a Bregman divergence `B_f`."""
        return {node.head for node in walk(self.right) if isinstance(node, Call)}.intersection(
            self.head.below
        )

    @property
    def is_update(self) -> bool:
        """It gives a later member of a sequence."""
        steps = any((found := shifted(place)) and found[0] and found[1] for place in self.places)
        return not self.is_first_value and (steps or key_of(self.head) in dict(lags(self)))


def equation_of(fact: Node) -> Equation | None:
    """The fact as a value or a choice for one symbol, whose subscripts and arguments are plain."""
    match fact:
        case Op("=" | ":=" | "gets", (left, right)) | Op("=:", (right, left)):
            pass
        case Op("in", (left, Big("argmin" | "argmax") as right)):
            pass
        case _:
            return None
    if not isinstance(left, Name | Call) or len(named := heads(left)) != 1:
        return None
    equation = Equation(named.pop(), left, right)
    letters = [found[0] for place in equation.places if (found := shifted(place)) and found[0]]
    is_plain = all(shifted(place) or isinstance(place, Name) for place in equation.places)
    is_gradient = equation.head.text.startswith(("\\nabla ", "\\nabla^", "\\nabla_"))
    return equation if is_plain and len(set(letters)) == len(letters) and not is_gradient else None


def _uses(node: Node, ends: dict[Name, Node]) -> Iterator[tuple[Name, tuple[Node, ...]]]:
    """Each symbol with its subscripts and arguments. An index of a sum stands at its last value."""
    if isinstance(node, Big) and node.above is not None and isinstance(first := node.below[0], Op):
        ends = ends | dict.fromkeys(heads(first.args[0]), node.above)
    if isinstance(node, Name | Call):
        head = node.head if isinstance(node, Call) else node
        places = (*head.below, *(node.args if isinstance(node, Call) else ()))
        yield head, tuple(ends.get(place, place) if isinstance(place, Name) else place for place in places)
    for part in (*node.head.below, *node.args) if isinstance(node, Call) else children(node):
        yield from _uses(part, ends)


def lags(equation: Equation) -> Iterator[tuple[Key, float]]:
    """For each symbol on the right: how many rounds ahead of the left side it is, at the most."""
    counted = [found for place in equation.places if (found := shifted(place))]
    index, shift = max(counted, key=lambda found: (found[0] is not None, found[1]), default=(None, 0))
    for name, places in _uses(equation.right, {}):
        seen = [found for place in places if (found := shifted(place))]
        same = [found[1] - shift for found in seen if found[0] == index]
        is_start = index is not None and any(found[0] is None and found[1] <= shift for found in seen)
        yield key_of(name), same[0] if same else -1 if is_start else math.inf if places else 0


def is_well_founded(equation: Equation, setting: Setting, at: int, *, past_start: bool = False) -> bool:
    """Does every way back to its own symbol, through the equations in force, lead to an earlier round?

    With `past_start`, the equation is taken to be for rounds that have no first value.
    """
    target, best = key_of(equation.head), dict[Key, float]()
    stack = [(key, lag, 0) for key, lag in lags(equation)]
    while stack:
        key, lag, depth = stack.pop()
        if key == target and lag >= 0:
            return False
        if key == target or best.get(key, -math.inf) >= lag:
            continue
        best[key] = lag
        if depth > len(best):
            return False
        for _, other in equations_for(key, setting, at):
            if not (past_start and other.is_first_value):
                stack += [(further, lag + more, depth + 1) for further, more in lags(other)]
    return True


def equations_for(key: Key, setting: Setting, at: int) -> list[tuple[Given, Equation]]:
    found = ((g, equation_of(g.fact)) for g in setting.on(key.letter, at) if g.kind is Kind.EQUATION)
    return [(given, equation) for given, equation in found if equation and key_of(equation.head) == key]


def last_first_index(equation: Equation, setting: Setting, at: int) -> int | None:
    """The latest round in which a symbol of its right side is given a first value."""
    others = (other for key, _ in lags(equation) for _, other in equations_for(key, setting, at))
    places = (shifted(place) for other in others for place in other.places)
    return max((place[1] for place in places if place and place[0] is None and place[1] >= 0), default=None)


def rivals(equation: Equation, setting: Setting, at: int) -> list[Given]:
    """What is in force about the members that the equation fixes, and so could contradict it."""
    key, found = key_of(equation.head), []
    for given, other in equations_for(key, setting, at):
        if len(other.places) != len(equation.places):
            continue
        if other.is_first_value and equation.is_first_value:
            found += [given] if other.left == equation.left else []
        elif (
            other.is_first_value == equation.is_first_value
            or not (equation if other.is_first_value else other).is_update
        ):
            found.append(given)
    for given in (g for g in setting.on(key.letter, at) if g.kind is Kind.ASSUMPTION):
        subjects = [name for name in given.subjects if key_of(name) == key]
        if equation.is_first_value:
            subjects = [name for name in subjects if name == equation.head or not is_one_member(name)]
        elif equation.is_update or equation.is_choice:
            subjects = [name for name in subjects if not is_one_member(name)]
        found += [given] if subjects else []
    return found
