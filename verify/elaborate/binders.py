r"""What stands below a sum or after a quantifier, as variables with their ranges, and conditions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from verify.syntax.binding import free_names, in_a_ball
from verify.syntax.properties import said
from verify.syntax.tree import DOTS, Name, Node, Op

_ORDERS = ("<", "<=", ">", ">=", "!=")


class Variable(NamedTuple):
    name: Name
    #: The set that it runs over, if one is written.
    holder: Node | None = None
    #: Ends that comparisons give it. Where one is strict, the comparison is also among the conditions.
    low: Node | None = None
    high: Node | None = None


class Binder(NamedTuple):
    variables: tuple[Variable, ...]
    conditions: tuple[Node, ...]


def binder_of(below: Sequence[Node], above: Node | None = None, *, big: bool = False) -> Binder | None:
    r"""None if the range is not understood. Below a `big` operator, a later `y \in K` binds one more."""
    first, *rest = below
    if (found := _counted(first, above) if above is not None else _first(first)) is None:
        return None
    variables, conditions = list(found.variables), list(found.conditions)
    for part in rest:
        bound = {variable.name for variable in variables}
        more = _first(part) if big and isinstance(part, Op) and part.op == "in" else None
        if more is not None and bound.isdisjoint(variable.name for variable in more.variables):
            if not bound.isdisjoint(free_names(part)):
                return None  # `t \in [T], j \in S_t` may bind j, or select t.
            variables += more.variables
        elif isinstance(part, Name):
            return None
        else:
            conditions.append(part)
    return Binder(tuple(variables), tuple(conditions))


def _names(node: Node) -> list[Name]:
    """The names of `x` or `x, y`. Empty if it is anything else."""
    parts = node.args if isinstance(node, Op) and node.op == "tuple" else (node,)
    names = [part for part in parts if isinstance(part, Name) and part != DOTS]
    return names if len(names) == len(parts) else []


def _binding(
    names: Sequence[Name],
    holder: Node | None = None,
    conditions: Sequence[Node] = (),
    ends: tuple[Node | None, Node | None] = (None, None),
) -> Binder | None:
    variables = tuple(Variable(name, holder, *ends) for name in names)
    return Binder(variables, tuple(conditions)) if names else None


def _counted(first: Node, above: Node) -> Binder | None:
    match first:
        case Op("=", (left, start)):
            return _binding(_names(left), Op("list", (start, DOTS, above)))
    return None


def _first(first: Node) -> Binder | None:
    if point := in_a_ball(first):
        return _binding([point], None, [first])
    match first:
        case Op("=", (left, Op("tuple", members))):
            return _binding(_names(left), Op("set", members))
        case Op("in", (left, holder)):
            return _binding(_names(left), holder)
        case Op("and", links):
            return _between(first, links)
        case Op(op, (left, right)) if op in _ORDERS:
            if not _names(left):
                return _binding(_names(right), None, [first])
            ends = (right if op[0] == ">" else None, right if op[0] == "<" else None)
            return _binding(_names(left), None, [first], ends)
    if fact := said(first):
        return _binding(_names(fact.subject), None, [first])
    return _binding(_names(first))


def _between(chain: Node, links: Sequence[Node]) -> Binder | None:
    r"""`1 \le i < j \le n` binds what stands between its ends."""
    rising = [link for link in links if isinstance(link, Op) and link.op in ("<", "<=")]
    if len(rising) < len(links) or len(links) < 2:
        return None
    if any(one.args[1] != other.args[0] for one, other in zip(rising, rising[1:], strict=False)):
        return None
    inner = [_names(link.args[1]) for link in rising[:-1]]
    exact = len(rising) == 2 and rising[0].op == rising[1].op == "<="
    names = [name for names in inner for name in names] if all(inner) else []
    return _binding(names, None, [] if exact else [chain], (rising[0].args[0], rising[-1].args[1]))
