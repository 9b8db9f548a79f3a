"""The signs that writers take for granted. Only the steps of a proof get them, each shown as a premise."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from verify.structure.setting.equations import equation_of
from verify.structure.setting.mentions import CONSTANTS, declared_by, indexes_in, key_of, names_in
from verify.syntax.binding import walk
from verify.syntax.properties import said
from verify.syntax.tree import Name, Node, Number, Op

_MODULI = ("smooth", "lipschitz", "strongly convex", "lipschitz gradient")


def _factors(node: Node) -> Iterator[Name]:
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Op) and node.op in ("mul", "div", "root", "pow"):
        for part in node.args if node.op in ("mul", "div") else node.args[:1]:
            yield from _factors(part)


def _positive_by_custom(node: Node) -> Iterator[Name]:
    if (fact := said(node)) and fact.property in _MODULI:
        yield from (name for parameter in fact.parameters[:1] for name in _factors(parameter))
    elif isinstance(node, Op) and node.op in ("div", "root", "ln", "log"):
        yield from _factors(node.args[node.op == "div"])


def _through(name: Name, facts: Iterable[Node]) -> Iterator[Name]:
    """The factors of the value that a fact gives to a name; and the name, unless it may be negative."""
    equations = (equation for fact in facts if (equation := equation_of(fact)))
    values = [equation.right for equation in equations if key_of(equation.head) == key_of(name)]
    yield from _factors(values[-1]) if values else ()
    is_root = any(isinstance(value, Op) and value.op == "root" for value in values[-1:])
    yield from [name] if not values or (is_root and not name.below) else ()


def customary_signs(stated: Sequence[Node], used: Sequence[Node], facts: Sequence[Node]) -> list[Node]:
    """`x > 0` for each modulus, and each factor that the claim divides by, to which no fact gives a range."""
    ranged = {key_of(name) for fact in facts for name in declared_by(fact) if _is_range(fact)}
    free = {key_of(name) for name in names_in(*stated) - CONSTANTS} - ranged
    tuned = {key_of(equation.head) for fact in facts if (equation := equation_of(fact))}
    names = [name for tree in stated for node in walk(tree) for name in _positive_by_custom(node)]
    names += [
        x for tree in used for node in walk(tree) for x in _positive_by_custom(node) if key_of(x) in tuned
    ]
    found: dict[Node, None] = {}
    for name in (factor for each in dict.fromkeys(names) for factor in _through(each, facts)):
        sign: Node = Op(">", (name, Number(Fraction(0))))
        for index in indexes_in(name):
            sign = Op("forall", (index, sign))
        if key_of(name) in free:
            found[sign] = None
    return list(found)


def _is_range(fact: Node) -> bool:
    """Does it bear on a sign? Being an integer does not, nor a limit such as `d` in `f(x) \\le d`."""
    match fact:
        case Op("<" | "<=", (Name(), Number(limit))) | Op(">" | ">=", (Number(limit), Name())):
            return not limit
        case Op("<" | "<=" | ">" | ">=", (left, right)):
            return not (names_in(left) and names_in(right))
        case Op("in", (_, Op("integers", (_, Name("\\text{any}"))))) | Op("is", _):
            return False
    return True
