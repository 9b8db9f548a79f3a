"""The LALR parser of `grammar.lark`, and the trees that its rules build.

A rule that meets notation with two usual readings refuses it, and shows both.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedToken
from lark.lexer import Lexer

from verify.syntax.binding import bound_names, free_names
from verify.syntax.items import Unreadable, two_readings
from verify.syntax.printer import to_tex
from verify.syntax.reach import extended
from verify.syntax.runs import folded
from verify.syntax.tree import OPERATORS, Big, Name, Node, Number, Op, Operator

_MULTIPLYING = ("", "cdot", "times", "*")
_EXTREMA = ("max", "min", "sup", "inf")
#: A paper says the same short things again and again: `t \in S`, `\rho + \beta`, `2 \eta`.
_remembered: dict[tuple[tuple[str, object], ...], Node] = {}
_MAX_REMEMBERED = 4096
_MAX_REMEMBERED_TOKENS = 5


def token(kind: str, value: object, at: int) -> Token:
    made = Token(kind, "", at)
    made.value = value
    return made


def parse(tokens: list[Token], end: int) -> Node:
    if len(tokens) == 1 and tokens[0].type in ("OPERAND", "APPLIED"):
        return cast(Node, tokens[0].value)
    if len(tokens) > _MAX_REMEMBERED_TOKENS:
        return _parsed(tokens, end)
    key = tuple((each.type, each.value) for each in tokens)
    if (tree := _remembered.get(key)) is None:
        if len(_remembered) >= _MAX_REMEMBERED:
            _remembered.clear()
        tree = _remembered[key] = _parsed(tokens, end)
    return tree


def _parsed(tokens: list[Token], end: int) -> Node:
    try:
        return cast(Node, _parser().parse(cast(str, tokens)))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Unreadable("an operand is missing at the end", end) from None
        raise Unreadable("an operand is missing before this operator", _at(error.token)) from None


def joined(op: Operator, operands: list[Node]) -> Node:
    return operands[0] if len(operands) == 1 else Op(op, tuple(operands))


@dataclass(slots=True)
class _Factor:
    #: How it is joined to the factor before: "" for juxtaposition, `/`, `cdot` and so on.
    joint: str
    node: Node
    at: int
    #: It begins with an operator's name, which ends the argument of a function before it.
    named: bool = False


@dataclass(slots=True)
class _Product:
    factors: list[_Factor]
    #: The variables of the big operators whose bodies reach to its end.
    bound: frozenset[Name] = frozenset()
    #: Its one factor is a sign before several.
    signed_product: bool = False

    def tree(self) -> Node:
        run: list[Node] = []
        for index, factor in enumerate(self.factors):
            following = self.factors[index + 1] if index + 1 < len(self.factors) else None
            if factor.joint in _MULTIPLYING:
                crossed = factor.joint == "times" and (free_names(run[-1]) or free_names(factor.node))
                run.append(Op("times", (factor.node,)) if crossed else factor.node)
                continue
            op, left = OPERATORS["div" if factor.joint == "/" else factor.joint], joined("mul", run)
            if following and not following.joint and op == "div":
                wide = Op(op, (left, Op("mul", (factor.node, following.node))))
                narrow = Op("mul", (Op(op, (left, factor.node)), following.node))
                raise two_readings(to_tex(wide), to_tex(narrow), factor.at)
            run = [Op(op, (left, factor.node))]
        return joined("mul", folded("prod", run))


def _awaits_a_column(factors: list[_Factor]) -> bool:
    r"""`p^\top` and `p^\top M` are no numbers, so the factor after them belongs to them."""
    for factor in reversed(factors):
        match factor.node:
            case Op("transpose") | Op("pow", (_, Name("T", ()))):
                return True
            case Name(text) if text.removeprefix(r"\bm{")[0].isupper():
                continue
        break
    return False


def _is_nonnegative(factor: Node) -> bool:
    """Such a factor gives the same value inside a maximum and after it."""
    match factor:
        case Op("norm" | "abs") | Op("root" | "pow", (_, Number(2))):
            return True
    return isinstance(factor, Big) and factor.op == "sum" and _is_nonnegative(factor.body)


def _at(token: Token) -> int:
    return token.start_pos or 0


class _Builder(Transformer[Token, Node]):
    def chain(self, parts: list[Any]) -> Node:
        links = [Op(parts[i].value, (parts[i - 1], parts[i + 1])) for i in range(1, len(parts), 2)]
        return joined("and", list(links))

    def disjunction(self, parts: list[Any]) -> Node:
        return Op("or", tuple(parts[::2]))

    def conjunction(self, parts: list[Any]) -> Node:
        return Op("and", tuple(parts[::2]))

    def negation(self, parts: list[Any]) -> Node:
        return Op("not", (parts[1],))

    def sets(self, parts: list[Any]) -> Node:
        tree: Node = parts[0]
        for index in range(1, len(parts), 2):
            op, operand = parts[index].value, parts[index + 1]
            if isinstance(tree, Op) and index > 1 and op != tree.op:
                other = Op(tree.op, (tree.args[0], Op(op, (tree.args[1], operand))))
                raise two_readings(to_tex(Op(op, (tree, operand))), to_tex(other), _at(parts[index]))
            tree = Op(op, (tree, operand))
        return tree

    def terms(self, parts: list[Any]) -> list[_Product]:
        if len(parts) == 1:
            return parts
        terms: list[_Product] = parts[0]
        terms.append(self.signed(parts[1:]))
        return terms

    def sum(self, parts: list[list[_Product]]) -> Node:
        terms = parts[0]
        trees = [term.tree() for term in terms]
        for index in reversed(range(len(terms) - 1)):
            later, bound = trees[index + 1 :], terms[index].bound
            if not bound or not (escaped := bound & free_names(Op("add", tuple(later)))):
                continue
            if (wide := extended(trees[index], later, bound)) is None:
                name, narrow = min(map(to_tex, escaped)), to_tex(Op("add", tuple(trees[index:])))
                inside = f"the same with the last term inside the operator that binds {name}"
                at = terms[index + 1].factors[0].at
                raise two_readings(f"{narrow} with {name} free in the last term,", inside, at)
            trees[index : index + 1 + wide[1]] = [wide[0]]
        return joined("add", folded("sum", trees))

    def signed(self, parts: list[Any]) -> _Product:
        sign, term = parts
        if sign.value == "+":
            return cast(_Product, term)
        node = Op("neg" if sign.value == "-" else sign.value, (term.tree(),))
        return _Product(
            [_Factor("", node, _at(sign))], term.bound, term.signed_product or len(term.factors) > 1
        )

    def product(self, parts: list[Any]) -> _Product:
        first = _Factor("", parts[0].value, _at(parts[0]), named=parts[0].type == "APPLIED")
        if len(parts) == 1:
            return _Product([first])
        rest: _Product = parts[-1]
        if len(parts) == 3:
            if parts[1].value == "/" and rest.signed_product:
                raise Unreadable("two readings: the divisor may end at any of its factors", _at(parts[1]))
            rest.factors[0].joint = parts[1].value
        return _Product([first, *rest.factors], rest.bound)

    def function(self, parts: list[Any]) -> _Product:
        r"""`\ln x` without brackets. `\ln x y` and `\ln x / y` do not say where the argument ends."""
        build: Callable[[Node], Node] = parts[0].value
        rest: _Product = parts[1]
        first, *others = rest.factors
        reciprocal = first.node == Number(Fraction(1)) and [other.joint for other in others] == ["/"]
        if reciprocal and getattr(build(first.node), "op", "") in ("ln", "log"):  # Nobody means 0 by it.
            first, others = _Factor("", rest.tree(), first.at), []
        if others and (others[0].joint == "/" or not (others[0].joint or others[0].named)):
            op: Operator = "div" if others[0].joint else "mul"
            following = others[0].node
            wide, narrow = build(Op(op, (first.node, following))), Op(op, (build(first.node), following))
            raise two_readings(to_tex(wide), to_tex(narrow), others[0].at)
        return _Product([_Factor("", build(first.node), _at(parts[0]), named=True), *others], rest.bound)

    def big(self, parts: list[Any]) -> _Product:
        (op, below, above), term = parts[0].value, parts[1]
        body, bound = term.tree(), bound_names(below)
        if isinstance(body, Op) and body.op == "set" and len(body.args) == 1 and below and op[:3] != "big":
            body = body.args[0]
        node = Big(op, below, above, body)
        *inner, last = term.factors
        # A constant factor may be moved in and out of a sum, but not of a product or a maximum.
        if (
            op in ("sum", "int", "lim")
            or _awaits_a_column(inner)
            or not (inner and bound & free_names(body))
            or bound & free_names(last.node)
        ):
            return _Product([_Factor("", node, _at(parts[0]), named=True)], bound | term.bound)
        first = _Factor("", Big(op, below, above, _Product(inner).tree()), _at(parts[0]), named=True)
        may_follow = op in _EXTREMA and last.joint in ("", "cdot") and bound & free_names(inner[-1].node)
        if may_follow and _is_nonnegative(last.node):
            return _Product([first, last], term.bound)
        if may_follow and isinstance(last.node, Big) and last.node.op == "sum":
            return _Product([first, _Factor("", Op("outside", (last.node,)), last.at)], term.bound)
        raise two_readings(to_tex(node), to_tex(_Product([first, last]).tree()), last.at)


class _Ready(Lexer):
    """Hands over tokens that were made beforehand."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Ready, transformer=_Builder(), maybe_placeholders=False)
