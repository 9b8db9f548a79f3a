r"""Notations for others: `x^t` and `p_t(i)` for subscripts, and `\mathbb{E}_t` for conditioning."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from verify.elaborate.kinds import Form, Kind, form_of
from verify.elaborate.linear import Sides, as_image, matrices_in
from verify.elaborate.spreading import as_indexed, rounds_above
from verify.syntax.binding import rebuilt, replaced, shifted, walk
from verify.syntax.tree import ANY, Call, Name, Node, Number, Op

_COORDINATE_LETTERS = ("i", "j", "a", "I", "J", "A")
_ONE = Number(Fraction(1))
_ROUND = Name("t")


@dataclass(frozen=True)
class Shorthands:
    #: The letters whose superscripts count rounds, each with whether it also stands without one.
    rounds: Mapping[str, bool] = field(default_factory=dict)
    #: The vectors whose coordinates are written in parentheses.
    coordinates: frozenset[Form] = frozenset()
    #: The subscript of an expectation that stands for a condition, and that condition.
    conditioning: tuple[Name, Node] | None = None
    #: The real matrices, whose products with vectors are written out.
    matrices: Mapping[Form, Sides] = field(default_factory=dict)
    #: The sequences whose first member, number 0, has the reciprocal 0.
    from_infinity: frozenset[Form] = frozenset()

    def __bool__(self) -> bool:
        return bool(
            self.rounds or self.coordinates or self.conditioning or self.matrices or self.from_infinity
        )

    def at_root(self, node: Node) -> Node | None:
        """What the node stands for, if it is a shorthand."""
        match node:
            case Call(head, (index,)) if form_of(head) in self.coordinates:
                return Name(head.text, (*head.below, index))
            case Op("expect", (body, time)) if self.conditioning and _is_round(time):
                subscript, condition = self.conditioning
                return Op("expect", (Op("given", (body, replaced(condition, {subscript: time}))),))
            case Op("div", (top, bottom)) if sizes := _members(bottom, self.from_infinity):
                others = [factor for factor in _factors(bottom) if factor not in sizes]
                rest = Op("div", (top, Op("mul", (*others, _ONE)))) if others else top
                return Op("mul", (*(Op("reciprocal", (size,)) for size in sizes), rest))
        return as_indexed(node, self.rounds) or as_image(node, self.matrices)

    def expanded(self, node: Node) -> Node:
        return rebuilt(self.at_root(node) or node, self.expanded) if self else node


def shorthands_in(
    given: Sequence[Node], stated: Sequence[Node], used: Sequence[Node], kinds: Mapping[Form, Kind]
) -> Shorthands:
    """`kinds` are those of a first inference, which took every notation at its face value."""
    trees = [*given, *stated, *used]
    nodes = [node for tree in trees for node in walk(tree)]
    vectors = {form for form, kind in kinds.items() if kind.shape == "vector"}
    return Shorthands(
        rounds_above(trees, given, {form.text for form in vectors}),
        frozenset(_with_coordinates(nodes, vectors)),
        _conditioning(given, nodes),
        matrices_in([*used, *given], kinds),
        frozenset(_set_infinite(given) | _set_infinite(used) - _divisors([*given, *stated])),
    )


def _set_infinite(trees: Sequence[Node]) -> set[Form]:
    r"""The sequences of `1/a_0 = 0` and `a_0 = \infty`. A proof may set this only for its own lines."""
    found = set()
    for tree in trees:
        match tree:
            case Op("=" | ":=", (Op("div", (Number(1), Name(_, (Number(0),)) as first)), Number(0))):
                found.add(form_of(first))
            case Op("=" | ":=", (Name(_, (Number(0),)) as first, Name(r"\infty"))):
                found.add(form_of(first))
    return found


def _divisors(trees: Sequence[Node]) -> set[Form]:
    bottoms = (x.args[1] for tree in trees for x in walk(tree) if isinstance(x, Op) and x.op == "div")
    return {form_of(factor) for bottom in bottoms for factor in _factors(bottom) if isinstance(factor, Name)}


def _factors(node: Node) -> Sequence[Node]:
    return node.args if isinstance(node, Op) and node.op == "mul" else (node,)


def _members(product: Node, forms: frozenset[Form]) -> list[Node]:
    return [factor for factor in _factors(product) if isinstance(factor, Name) and form_of(factor) in forms]


def _with_coordinates(nodes: Sequence[Node], vectors: set[Form]) -> Iterator[Form]:
    """What stands alone as a vector, and is applied to nothing but indexes."""
    calls = [node for node in nodes if isinstance(node, Call)]
    operands = [
        operand
        for node in nodes
        if isinstance(node, Op) and node.op in ("inner", "norm", "transpose", "in")
        for operand in node.args[: 2 if node.op == "inner" else 1]
        if node.op != "in" or (isinstance(operand, Name) and form_of(operand) in vectors)
    ]
    alone = {form_of(operand) for operand in operands if isinstance(operand, Name)}
    whole = {form_of(operand.head) for operand in operands if isinstance(operand, Call)}
    for form in {form_of(call.head) for call in calls} & alone - whole:
        if all(_is_coordinate(call) for call in calls if form_of(call.head) == form):
            yield form


def _is_coordinate(call: Call) -> bool:
    index = call.args[0] if len(call.args) == 1 else None
    letters = (*_COORDINATE_LETTERS, "k") if call.head.below else _COORDINATE_LETTERS
    return isinstance(index, Number) or (isinstance(index, Name) and index.text[0] in letters)


def _is_round(subscript: Node) -> bool:
    letter = (shifted(subscript) or (None,))[0]
    return letter is not None and letter.text in ("t", "k", "s", "T")


def conditioning_defined(node: Node) -> tuple[Name, Node] | None:
    r"""The `t` and `\mathcal{F}_t` of `\mathbb{E}_t[\cdot] = \mathbb{E}[\cdot \mid \mathcal{F}_t]`."""
    match node:
        case Op(
            "=" | ":=" as op,
            (Op("expect", (body, Name() as subscript)), Op("expect", (Op("given", (same, condition)),))),
        ) if body == same and (body == ANY or op == ":="):
            return subscript, condition
    return None


def _conditioning(given: Sequence[Node], nodes: Sequence[Node]) -> tuple[Name, Node] | None:
    """As the text defines it, or else on a filtration if the text conditions in no other way."""
    defined = {found for tree in given for node in walk(tree) if (found := conditioning_defined(node))}
    if defined:
        return defined.pop() if len(defined) == 1 else None
    operators = [node for node in nodes if isinstance(node, Op)]
    timed = any(node.op == "expect" and _is_round(node.args[-1]) for node in operators if len(node.args) > 1)
    other = any(node.op == "given" for node in operators) or any(
        isinstance(node, Name) and node.text == r"\mathcal{F}" for node in nodes
    )
    return (_ROUND, Name(r"\mathcal{F}", (_ROUND,))) if timed and not other else None
