"""Walking syntax trees: their parts, the names that they bind and leave free, and their size."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from verify.syntax.tree import Big, Call, Name, Node, Number, Op, Role

_BINDERS = frozenset({"=", "in", "notin", "sim", "subset", "<", "<=", ">", ">=", "!=", "to"})


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Op):
        return node.args
    if isinstance(node, Name):
        return node.below
    if isinstance(node, Call):
        return (node.head, *node.args)
    if isinstance(node, Big):
        return (*node.below, node.body) if node.above is None else (*node.below, node.above, node.body)
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The tree and everything inside it."""
    stack = [node]
    while stack:
        yield (top := stack.pop())
        stack.extend(reversed(children(top)))


def rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with `change` applied to each of its subscripts and operands."""
    if isinstance(node, Op):
        return Op(node.op, tuple(map(change, node.args)))
    if isinstance(node, Name):
        return Name(node.text, tuple(map(change, node.below)))
    if isinstance(node, Call):
        return Call(Name(node.head.text, tuple(map(change, node.head.below))), tuple(map(change, node.args)))
    if isinstance(node, Big):
        above = node.above and change(node.above)
        return Big(node.op, tuple(map(change, node.below)), above, change(node.body))
    return node


def replaced(node: Node, values: Mapping[Name, Node]) -> Node:
    """The tree with values for some names, none of which it binds."""
    if isinstance(node, Name) and node in values:
        return values[node]
    return rebuilt(node, lambda part: replaced(part, values))


def shifted(node: Node) -> tuple[Name | None, int] | None:
    """`t`, `t + 1`, `t - 2` or `3`, as a letter and a whole number. None for any other tree."""
    match node:
        case Number(value) if value.denominator == 1:
            return None, int(value)
        case Op("neg", (Number(value),)) if value.denominator == 1:
            return None, -int(value)
        case Name(text, ()) if text not in (r"\dots", r"\infty"):
            return node, 0
        case Op("add", (Name(_, ()) as letter, rest)) if (shift := shifted(rest)) and shift[0] is None:
            return letter, shift[1]
    return None


def depth(node: Node) -> int:
    levels, level = 0, [node]
    while level:
        levels, level = levels + 1, [child for each in level for child in children(each)]
    return levels


def in_a_ball(condition: Node) -> Name | None:
    r"""The `y` of `\|y\| \le r` or `\|y\| = 1`."""
    match condition:
        case Op("=" | "<" | "<=", (Op("norm", (Name(_, ()) as point, *_)), radius)):
            return None if any(isinstance(part, Op) and part.op == "norm" for part in walk(radius)) else point
    return None


def bound_names(below: Iterable[Node]) -> frozenset[Name]:
    r"""The variables that `t = 1`, `(f, b) \sim P` or `1 \le i \le n` introduce below an operator."""
    names: set[Name] = set()
    for part in below:
        if isinstance(part, Name):
            names.add(part)
        elif isinstance(part, Op) and part.op in ("tuple", "point", "described"):
            names |= bound_names(part.args)
        elif isinstance(part, Op) and part.op == "is":
            names |= bound_names(part.args[:1])
        elif isinstance(part, Op) and part.op == "and":
            names |= bound_names(part.args[1:])
        elif point := in_a_ball(part):
            names.add(point)
        elif isinstance(part, Op) and part.op in _BINDERS:
            names |= bound_names(part.args[:1]) or bound_names(part.args[1:])
    return frozenset(names - {Name("?")})


def quantified(tree: Node, conditions: Sequence[tuple[Role, Node]]) -> Node:
    r"""The relation under the conditions written with it. In `\forall i \in S, i \ne j`, only one binds."""
    binders: list[Node] = []
    premises: list[Node] = []
    for role, condition in conditions:
        names = bound_names([condition])
        binds = role == "forall" and names and names.isdisjoint(bound_names(binders))
        (binders if binds else premises).append(condition)
    for premise in reversed(premises):
        tree = Op("implies", (premise, tree))
    for binder in reversed(binders):
        tree = Op("forall", (binder, tree))
    return tree


def free_names(node: Node) -> frozenset[Name]:
    found = frozenset[Name]().union(*map(free_names, children(node)))
    if isinstance(node, Name):
        return found | {node}
    if isinstance(node, Big) and node.op == "int" and node.above is not None:
        variable = node.body.args[1:] if isinstance(node.body, Op) and node.body.op == "differential" else ()
        ends = frozenset[Name]().union(*map(free_names, (*node.below, node.above)))
        return found - bound_names(variable) | ends
    if isinstance(node, Big):
        return found - bound_names(node.below)
    if isinstance(node, Op) and node.op == "sequence":
        return found - bound_names(node.args[1:2])
    if isinstance(node, Op) and node.op in ("such", "exists", "forall"):
        return found - bound_names(node.args[:1])
    if isinstance(node, Op) and node.op == "expect" and isinstance(node.args[-1], Op):
        return found - bound_names(node.args[1:])
    return found


def degree(node: Node) -> float:
    """The largest power to which literal exponents, one upon another, raise anything in the tree."""
    if isinstance(node, Op) and node.op == "pow":
        return degree(node.args[0]) * max(_size(node.args[1]), 1)
    return max(map(degree, children(node)), default=1)


def _size(node: Node) -> float:
    """Roughly how large the literals of an exponent make it. Symbols count as 1."""
    if isinstance(node, Number):
        return float(node.value)
    if not isinstance(node, Op):
        return 1
    sizes = [_size(arg) for arg in node.args]
    if node.op == "pow":
        return math.exp(min(math.log(max(sizes[0], 1)) * min(sizes[1], 1e6), 700))
    if node.op == "div":
        return sizes[0] / (sizes[1] or 1)
    return math.prod(sizes) if node.op == "mul" else max(sizes, default=1)
