r"""Shorthands that stand for other trees: `a, b > 0` for two relations, and `x^t` for a subscript."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from fractions import Fraction

from verify.syntax.binding import children, rebuilt, shifted, walk
from verify.syntax.properties import is_
from verify.syntax.runs import is_several, monotone, of_each
from verify.syntax.tree import DOTS, ROUND_ABOVE, Call, Name, Node, Number, Op

_OF_EACH = ("in", "notin", "subset", "<", "<=", ">", ">=", "!=", "maps", "is")
_OF_THE_WHOLE = tuple(
    Name(rf"\text{{{words}}}")
    for words in ("independent", "identically distributed", "filtration", "increasing", "decreasing")
    + ("nondecreasing", "nonincreasing")
)
TRANSPOSE = Name("T")


def spread(node: Node) -> Node:
    r"""A relation with a list for its subject, as one relation for each member. Any other tree as it is."""
    match node:
        case Op("=", (Name() as index, Op("tuple", members))) if DOTS in members and not index.below:
            counts = all(shifted(member) for member in members if member != DOTS)
            return Op("in", (index, Op("set", members))) if counts else node
        case Op("and", links) if any(DOTS in children(link) for link in links):
            return monotone(links) or node
        case Op("likely", (fact, probability)):
            return Op(">=", (Op("prob", (fact,)), probability))
        case Op("is", (Op("tuple", (space, Op("norm") as norm)), Name(r"\text{space}"))):
            return Op("and", (is_(space, "space"), is_(norm, "norm")))
        case Op("in" | "subset" as op, (inner, Op("tuple", (space, Op("norm") as norm)))):
            return Op("and", (Op(op, (inner, space)), is_(norm, "norm")))
        case Op("is", (_, property, *_)) if property in _OF_THE_WHOLE:
            return node
        case Op(op, (subjects, *rest)) if op in _OF_EACH and is_several(subjects):
            if op == "subset" and _is_interval(subjects):
                return node
            return of_each(subjects, lambda member: Op(op, (member, *rest))) or node
        case Op("<" | "<=" | ">" | ">=" as op, (left, Op("tuple") as subjects)):
            return of_each(subjects, lambda member: Op(op, (left, member))) or node
    return node


def _is_interval(subjects: Node) -> bool:
    """Before an inclusion, `(a, b)` is an interval and `A, B` are two sets."""
    if not isinstance(subjects, Op) or subjects.op != "tuple" or len(subjects.args) != 2:
        return False
    return not all(isinstance(end, Name) and not end.text.islower() for end in subjects.args)


def as_a_whole(node: Node) -> Node:
    """The tree with each "almost surely" as a probability, where it cannot hold outcome by outcome."""
    if not isinstance(node, Op) or not any(getattr(part, "op", "") == "surely" for part in walk(node)):
        return node
    inner = rebuilt(node, as_a_whole)
    return Op("=", (Op("prob", children(inner)), Number(Fraction(1)))) if node.op == "surely" else inner


def rounds_above(
    trees: Iterable[Node], given: Iterable[Node], vectors: Container[str] = ()
) -> dict[str, bool]:
    """The letters whose superscripts count rounds, each with whether it also stands without one.

    This reading is the safe one: what holds of every sequence holds of the powers of a number.
    """
    nodes = [node for tree in trees for node in walk(tree)]
    powers = [node.args for node in nodes if isinstance(node, Op) and node.op == "pow"]
    raised = [(base, power) for base, power in powers if isinstance(base, Name) and base.text != "e"]
    lettered = {base.text for base, power in raised if _is_round(power) and power != TRANSPOSE}
    lettered |= {base.text for base, power in raised if shifted(power) in ((None, 0), (None, 1))}
    lettered |= {text for node in nodes for text in _introduced(node)}
    lettered -= {base.text for base, power in raised if shifted(power) is None}
    if not lettered:
        return {}
    forms = {(base.text, len(base.below)) for base, _ in raised}
    uses = Counter(
        x.text for x in nodes if isinstance(x, Name) and (not x.below or (x.text, len(x.below)) in forms)
    )
    uses.subtract(base.text for base, _ in raised)
    equations = (n for tree in given for n in walk(tree) if isinstance(n, Op) and n.op in ("=", ":=", "gets"))
    updated = {name for equation in equations if (name := _stepped(equation.args[0]))}
    return {
        text: uses[text] > 0
        for text in lettered
        if not text.startswith((r"\mathbb", r"\Delta"))
        and (not uses[text] or text in updated or text in vectors)
    }


def _introduced(node: Node) -> Iterator[str]:
    r"""`x^2 \in S` and "x^2 is real" bring in a symbol, if `x` itself never stands alone."""
    if isinstance(node, Op) and node.op in ("in", "is"):
        first = node.args[0]
        for subject in first.args if isinstance(first, Op) and first.op == "tuple" else (first,):
            match subject:
                case Op("pow", (Name(text), _)) if text != "e":
                    yield text


def _is_round(power: Node) -> bool:
    letter = (shifted(power) or (None, 0))[0]
    return letter is not None and letter.text in ("t", "k", "s", "n", "i", "j", "T", "K", "N", r"\tau")


def _stepped(left: Node) -> str | None:
    """The `x` of `x^{t+1}`."""
    match left:
        case Op("pow", (Name(text), Op("add") as power)) if (shifted(power) or (None, 0))[1] == 1:
            return text
    return None


def as_indexed(node: Node, rounds: Mapping[str, bool]) -> Name | Call | None:
    """`x^t_i` as a name with the subscripts `t, i`, if the superscripts of `x` count rounds."""
    match node:
        case Op("pow", (Name(text, below), power)) if text in rounds and shifted(power):
            may_be_transpose = power == TRANSPOSE and rounds[text]
            return None if may_be_transpose else Name(text + ROUND_ABOVE, (power, *below))
        case Op("apply", (head, *args)) if isinstance(name := as_indexed(head, rounds), Name):
            return Call(name, tuple(args))
    return None


def indexed(node: Node, rounds: Mapping[str, bool]) -> Node:
    """The tree with every superscript that counts rounds made a subscript."""
    if not rounds:
        return node
    return rebuilt(as_indexed(node, rounds) or node, lambda part: indexed(part, rounds))
