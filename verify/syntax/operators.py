r"""Operators written before their operand: `\sum`, `\ln`, `\mathbb{E}`, `\Pi_S` and the like.

Each reader gives the grammar's terminal, its value, and the index of the first item that it left.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from verify.syntax.grammar import joined
from verify.syntax.items import STARTS, Item, Unreadable, find, has, spelling, two_readings
from verify.syntax.printer import to_tex
from verify.syntax.runs import folded
from verify.syntax.scripts import raised, with_scripts
from verify.syntax.tree import BIG_OPERATORS, OPERATORS, Big, Name, Node, Number, Op, Operator

if TYPE_CHECKING:
    from verify.syntax.operands import Reader

Lexeme: TypeAlias = tuple[str, object, int]

_NUMBER_SETS: dict[str, Operator] = {
    r"\mathbb{N}": "integers",
    r"\mathbb{R}": "reals",
    r"\mathbb{Z}": "integers",
}
_SIGNS = {"": r"\text{any}", ">=0": r"\geq", "+": r"\geq", ">0": ">", "++": ">"}
_ORDERS = frozenset(
    {"o", r"\Omega", r"\Theta", r"\tilde{\Omega}", r"\tilde{\Theta}"}
    | {"O", r"\tilde{O}", r"\mathcal{O}", r"\tilde{\mathcal{O}}"}
)
_PROJECTIONS = frozenset({r"\Pi", r"\text{proj}", r"\text{Proj}"})
_AVERAGES: dict[str, Operator] = {
    **dict.fromkeys((r"\mathbb{E}", "E", r"\text{E}"), "expect"),
    **dict.fromkeys((r"\mathbb{P}", "P", r"\text{P}"), "prob"),
    **dict.fromkeys((r"\mathbb{V}", r"\text{Var}", r"\text{var}"), "variance"),
}
_NOTATIONS = {*_NUMBER_SETS, *_ORDERS, *_PROJECTIONS, *_AVERAGES, "1", r"\nabla", r"\mathbb{I}"}


def _group_after(items: list[Item], index: int) -> Item | None:
    following = items[index + 1] if index + 1 < len(items) else None
    return following if following is not None and following.is_group("()", "[]", "{}") else None


def read_big(reader: Reader, items: list[Item], index: int) -> Lexeme:
    item, group = items[index], _group_after(items, index)
    if item.text in ("max", "min") and not item.scripted and group is not None:
        listed = has(group.content, "comma") and not has(group.content, "colon", "mid", "relation")
        if listed and not group.below:
            node = joined(
                OPERATORS[item.text],
                folded(BIG_OPERATORS[item.text], reader.each(group.content, group.start)),
            )
            return "APPLIED", with_scripts(reader, node, group), index + 2
    below = reader.conditions(item.below, item.start) if item.below else ()
    above = reader.read(item.above, item.start) if item.above else None
    if item.text == "int" and (found := _differential(reader, items, index + 1)):
        return "APPLIED", Big("int", below, above, found[0]), found[1]
    return "BIG", (BIG_OPERATORS[item.text], below, above), index + 1


def _is_differential(items: list[Item]) -> bool:
    is_d = len(items) == 2 and items[0].text in ("d", r"\text{d}") and not items[0].scripted
    return is_d and items[1].kind == "name"


def _differential(reader: Reader, items: list[Item], start: int) -> tuple[Node, int] | None:
    r"""`f(x) \, dx` or `\frac{dx}{g(x)}` from `start` on, and the index after it."""
    at, rest = items[start - 1].start, items[start:]
    if rest and rest[0].kind == "command" and rest[0].text == "div" and _is_differential(rest[0].parts[0]):
        top, bottom = rest[0].parts
        integrand = Op("div", (Number(Fraction(1)), reader.read(bottom, at)))
        ends = not rest[0].scripted and not has(rest[1:2], *STARTS)
        return (Op("differential", (integrand, reader.read(top[1:], at))), start + 1) if ends else None
    stop = next(
        (place for place, item in enumerate(rest) if item.text == "int" or item.kind == "relation"), len(rest)
    )
    found = [place for place in range(1, stop) if _is_differential(rest[place : place + 2])]
    if len(found) != 1:  # `d` may be a factor too.
        return None
    after = found[0] + (3 if _group_after(rest, found[0] + 1) else 2)
    parts = rest[: found[0]], rest[found[0] + 1 : after]
    return Op("differential", tuple(reader.read(part, at) for part in parts)), start + after


def read_function(reader: Reader, items: list[Item], index: int) -> Lexeme:
    item = items[index]
    if item.primes or (item.below and item.text not in ("log", "partial")):
        raise Unreadable(f"\\{item.text} has a script that is not understood", item.start)
    base = (reader.read(item.below, item.start),) if item.below else ()

    def build(operand: Node) -> Node:
        node = Op(OPERATORS[item.text], (operand, *base))
        if item.text == "partial" and item.above:
            if spelling(item.above) != "2":
                raise Unreadable("only first and second derivatives are read", item.start)
            return Op("partial", (node,))
        if item.above and not spelling(item.above)[0].isalnum():  # an inverse or an iterate, maybe
            raise Unreadable(f"two readings: a power of \\{item.text}, or its inverse", item.start)
        return raised(reader, node, item.above) if item.above else node

    return _applied(reader, items, index, build)


def _applied(reader: Reader, items: list[Item], index: int, build: Callable[[Node], Node]) -> Lexeme:
    """With brackets, the operator takes what they hold. Without, the grammar finds its operand."""
    if (group := _group_after(items, index)) is None:
        return "FUNCTION", build, index + 1
    if group.below or spelling(group.above) == "+":  # as in E[x]_+, where the brackets do double duty
        return "APPLIED", build(reader.read([group], group.start)), index + 2
    args = reader.argument(group.content, group.start)
    operand = args[0] if len(args) == 1 else Op("tuple", args)
    node = build(operand)
    if group.above and group.text == "()" and _may_only_group(node):
        inside, outside = build(with_scripts(reader, operand, group)), with_scripts(reader, node, group)
        raise two_readings(to_tex(inside), to_tex(outside), group.start)
    return "APPLIED", with_scripts(reader, node, group), index + 2


def _may_only_group(node: Node) -> bool:
    r"""In `\mathbb{E}(X - a)^2` and `\ln(1 + x)^2` the parentheses may be there for the exponent."""
    if not isinstance(node, Op) or node.op not in ("expect", "ln", "log"):
        return False
    return isinstance(node.args[0], Op) and node.args[0].op in ("add", "div")


def _event(reader: Reader, items: list[Item], at: int) -> Node:
    """In an event a comma means `and`."""
    if (bar := find(items, ("mid",))) is not None:
        return Op("given", (_event(reader, items[:bar], at), _event(reader, items[bar + 1 :], at)))
    if has(items, "exists", "forall", "colon") or any(item.text == r"\dots" for item in items):
        return reader.read(items, at)
    return joined("and", list(reader.each(items, at)))


def read_notation(reader: Reader, items: list[Item], index: int) -> Lexeme | None:
    """The fixed notation that the name at `index` begins, if any."""
    item = items[index]
    if item.text not in _NOTATIONS or item.primes:
        return None
    text, at, group = item.text, item.start, _group_after(items, index)
    if text in _NUMBER_SETS:
        return _number_set(reader, item, index)
    if text == r"\Pi" and item.above and has(item.below or [], "relation"):
        limits = reader.conditions(item.below or [], at), reader.read(item.above, at)
        return "BIG", ("prod", *limits), index + 1
    if item.above:
        return None
    if text in _ORDERS:
        if item.below or item.bold or group is None or group.text != "()":
            return None
        return _applied(reader, items, index, lambda body: Op("order", (Name(text), body)))
    if text in (r"\mathbb{I}", "1"):
        return _indicator(reader, items, index, group)
    if index + 1 == len(items) or items[index + 1].kind not in STARTS:
        return None
    if text in _AVERAGES:
        return _average(reader, items, index, group)
    if not item.below:
        return None
    op: Operator = "gradient" if text == r"\nabla" else "project"
    onto = reader.read(item.below, at)
    return _applied(reader, items, index, lambda body: Op(op, (onto, body)))


def _average(reader: Reader, items: list[Item], index: int, group: Item | None) -> Lexeme | None:
    """A plain `E` needs square brackets, and a plain `P` a relation, or else they are symbols."""
    item = items[index]
    op, plain = _AVERAGES[item.text], not item.text.startswith(r"\mathbb")
    if plain and op == "expect" and not (group and (group.text == "[]" or item.role == "operator")):
        return None
    if plain and op == "prob" and not (group and has(group.content, "relation")):
        return None
    subscript = (reader.read(item.below, item.start),) if item.below else ()
    if op == "prob" and group is not None:
        node = Op(op, (_event(reader, group.content, item.start), *subscript))
        return "APPLIED", with_scripts(reader, node, group), index + 2
    return _applied(reader, items, index, lambda body: Op(op, (body, *subscript)))


def _number_set(reader: Reader, item: Item, index: int) -> Lexeme | None:
    below, above = spelling(item.below), item.above
    if not below and spelling(above) in _SIGNS:
        below, above = spelling(above), None
    op = _NUMBER_SETS[item.text]
    if item.text == r"\mathbb{N}" and not below:
        return None
    if op == "integers" and (below == ">=1" or (below == "+" and item.text == r"\mathbb{N}")):
        below = ">0"
    if below not in _SIGNS or spelling(above) in ("*", "+"):
        return None
    dimension = reader.read(above, item.start) if above else Number(Fraction(1))
    return "OPERAND", Op(op, (dimension, Name(_SIGNS[below]))), index + 1


def _indicator(reader: Reader, items: list[Item], index: int, group: Item | None) -> Lexeme | None:
    r"""A bold 1 is the vector of ones unless a condition goes with it."""
    item = items[index]
    if item.below:
        condition = item.below
        if len(condition) == 1 and condition[0].is_group("{}", "[]", "()"):
            condition = condition[0].content
        if not has(condition, "relation") and (group is not None or item.text == "1"):
            return None
        return "OPERAND", Op("indicator", (reader.read(condition, item.start),)), index + 1
    if group is None or (item.text == "1" and not has(group.content, "relation")):
        return None
    node = Op("indicator", (_event(reader, group.content, group.start),))
    return "APPLIED", with_scripts(reader, node, group), index + 2
