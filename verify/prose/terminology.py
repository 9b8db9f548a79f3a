"""The grammar of sentences that define a standard word: "A function $f$ is convex if ...".

The checker has its own meaning for the word. So the sentence says nothing if its formula is the usual one,
and is unread otherwise. Formulas are compared by their values on one function that has no symmetry.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import permutations

from verify.prose.clauses import predication
from verify.prose.forms import Form, quality, trees, walk
from verify.prose.patterns import rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.symbols import mentioned
from verify.syntax.parser import parse_expression
from verify.syntax.printer import to_tex
from verify.syntax.properties import Said, said
from verify.syntax.tree import Call, Name, Node, Number, Op

_TANGENT = r"f(x) + \langle \nabla f(x), y - x \rangle"
_CHORD = r"w f(x) + (1 - w) f(y) - f(w x + (1 - w) y)"
#: What each word says is never negative. `c` is its constant, and `w` a weight between 0 and 1.
_USUAL = {
    "convex": (_CHORD, rf"f(y) - ({_TANGENT})"),
    "concave": (rf"-({_CHORD})", rf"{_TANGENT} - f(y)"),
    "strongly convex": (
        rf"f(y) - ({_TANGENT}) - \frac{{c}}{{2}} \|y - x\|^2",
        rf"{_CHORD} - \frac{{c}}{{2}} w (1 - w) \|y - x\|^2",
    ),
    "lipschitz": (r"c \|x - y\| - |f(x) - f(y)|",),
    "smooth": (r"c \|x - y\| - \|\nabla f(x) - \nabla f(y)\|",),
    "convex smooth": (rf"{_TANGENT} + \frac{{c}}{{2}} \|y - x\|^2 - f(y)",),
    "subgradient": (r"f(y) - f(x) - \langle g, y - x \rangle",),
}
#: A point of the plane is a complex number.
_VALUES: dict[str, complex] = {"x": 0.3 + 1.1j, "y": -0.7 + 0.4j, "g": 0.9 - 0.6j, "w": 0.37, "c": 1.9}


class _Foreign(Exception):
    """The formula has something that no usual definition has."""


def _dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


def _product(factors: list[complex]) -> complex:
    points = [factor for factor in factors if factor.imag]
    scale = math.prod(factor.real for factor in factors if not factor.imag)
    if len(points) > 2:
        raise _Foreign
    return scale * (_dot(*points) if len(points) == 2 else points[0] if points else 1)


_OPERATIONS: dict[tuple[str, int], Callable[..., complex]] = {
    ("neg", 1): lambda a: -a,
    ("transpose", 1): lambda a: a,
    ("abs", 1): abs,
    ("norm", 1): abs,
    ("div", 2): lambda a, b: a / b,
    ("pow", 2): lambda a, b: a**b,
    ("inner", 2): _dot,
}


def _value(tree: Node, function: Node, values: Mapping[Node, complex]) -> complex:
    def of(node: Node) -> complex:
        return _value(node, function, values)

    match tree:
        case Number(number):
            return float(number)
        case Name() if tree in values:
            return values[tree]
        case Call(head, (point,)) if head == function:
            return math.exp(_dot(of(point), 0.8 - 0.5j)) + abs(of(point)) ** 2
        case Call(head, (point,)) if head == Name(f"\\nabla {to_tex(function)}"):
            return math.exp(_dot(of(point), 0.8 - 0.5j)) * (0.8 - 0.5j) + 2 * of(point)
        case Op("pow", (point, Name("T", ()))) | Op("norm", (point, Number(2))):
            return of(point) if tree.op == "pow" else abs(of(point))
        case Op("add" | "mul", parts):
            return sum(map(of, parts)) if tree.op == "add" else _product([*map(of, parts)])
        case Op(op, parts) if (op, len(parts)) in _OPERATIONS:
            return _OPERATIONS[op, len(parts)](*map(of, parts))
    raise _Foreign


@cache
def _usual_values(word: str) -> list[complex]:
    values: dict[Node, complex] = {Name(letter): value for letter, value in _VALUES.items()}
    shapes = (parse_expression(text, lambda name: name.text == "f") for text in _USUAL.get(word, ()))
    return [_value(shape, Name("f"), values) for shape in shapes]


def _ranges(form: Form) -> tuple[Node | None, dict[Node, Node | None]]:
    """The one relation under some quantifiers, and the set that each of their letters runs over."""
    holders: dict[Node, Node | None] = {}
    while form.op in ("every", "also") or (form.op == "mood" and form.text == "asserted"):
        holders |= dict.fromkeys(form.things)
        for tree in (tree for part in form.parts[:-1] for tree in trees(part)):
            if not isinstance(tree, Op) or tree.op != "in":
                return None, {}
            holders |= dict.fromkeys(mentioned(tree.args[0]), tree.args[1])
        if any(inner.op == "describe" for part in form.parts[:-1] for inner in walk(part)):
            return None, {}
        form = form.parts[-1]
    return form.fact.tree if form.fact else None, holders


def _roles(fact: Said, holders: dict[Node, Node | None], domains: set[Node]) -> Iterator[dict[Node, complex]]:
    """Each way to give the quantified letters their parts, if they run over all that they should."""
    weights = [x for x, holder in holders.items() if holder is not None and holder in _unit_intervals()]
    points = [x for x in holders if x not in weights]
    if len(weights) > 1 or not all(_is_everywhere(holders[x], domains) for x in points):
        return
    given = dict.fromkeys(weights, _VALUES["w"])
    if fact.property == "subgradient":
        given |= {fact.subject: _VALUES["g"], fact.parameters[1]: _VALUES["x"]}
        orders = [(fact.parameters[1], *points)]
    else:
        given |= dict.fromkeys(fact.parameters[:1], _VALUES["c"])
        orders = list(permutations(points))
    for order in (order for order in orders if len(order) == 2):
        yield given | {order[0]: _VALUES["x"], order[1]: _VALUES["y"]}


@cache
def _unit_intervals() -> list[Node]:
    return [parse_expression(text, lambda _: False) for text in ("[0, 1]", "(0, 1)")]


def _is_everywhere(holder: Node | None, domains: set[Node]) -> bool:
    is_space = isinstance(holder, Op) and holder.op == "reals" and holder.args[1] == Name("\\text{any}")
    return holder is None or holder in domains or (is_space and not domains)


def _is_usual_set(defined: Form, condition: Form) -> bool:
    """Does it say that a set holds the segment between any two of its points?"""
    relation, holders = _ranges(condition)
    fact = said(next(trees(defined)))
    if fact is None or fact.property != "convex" or not isinstance(relation, Op) or relation.op != "in":
        return False
    weight, ends = _VALUES["w"], (_VALUES["x"], _VALUES["y"])
    roles = _roles(fact, holders, {fact.subject}) if relation.args[1] == fact.subject else ()
    is_ranged = sum(holder == fact.subject for holder in holders.values()) == len(ends)
    mixture = weight * ends[0] + (1 - weight) * ends[1]
    return is_ranged and any(_is_near(relation.args[0], fact.subject, values, [mixture]) for values in roles)


def _is_near(tree: Node, function: Node, values: Mapping[Node, complex], usual: list[complex]) -> bool:
    try:
        return any(abs(_value(tree, function, values) - value) < 1e-9 for value in usual)
    except (_Foreign, ArithmeticError):
        return False


def _is_usual(subject: Form, defined: Form, condition: Form) -> bool:
    words = [fact for tree in trees(defined) if (fact := said(tree)) and fact.property in _USUAL]
    known = {fact.property for tree in trees(subject) if (fact := said(tree))}
    relation, holders = _ranges(condition)
    if len(words) != 1 or not isinstance(relation, Op) or relation.op not in ("<=", ">=") or words[0].norm:
        return False
    fact = words[0]
    function = fact.parameters[0] if fact.property == "subgradient" else fact.subject
    domains = {tree.args[1] for tree in trees(subject) if isinstance(tree, Op) and tree.op == "maps"}
    usual = _usual_values(fact.property) + _usual_values(f"convex {fact.property}") * ("convex" in known)
    low, high = relation.args if relation.op == "<=" else relation.args[::-1]
    slack = Op("add", (high, Op("neg", (low,))))
    roles = _roles(fact, holders, {fact.on} if fact.on else domains)
    return any(_is_near(slack, function, values, usual) for values in roles)


wording("is called", "(is|are) (called|said to be|termed)")
wording("means", "[,] ({if}|{iff}) [,|:] [it (satisfies|holds that)]")
same("termed", "[{recall}] [we say [that]] <phrase> (is|{is called})")
wording("recall", "[first|now] [,] ([we|let us] recall|remember|as usual|by definition) [,|that]")


@rule("sentence", "[{recall}] <phrase> {is called} <complement> {means} <premises>", cost=-5)
@rule("sentence", "[{recall}] we say [that] <phrase> is <complement> {means} <premises>", cost=-5)
@rule("sentence", "[{recall}] we call <phrase> <complement> {means} <premises>", cost=-5)
@rule("sentence", "{recall} <phrase> is <complement> {means} <premises>", cost=-5)
def _called_so(subject: Phrase, word: Form, condition: Form) -> Form | None:
    defined = predication((Phrase(subject.things),), word) if len(subject.things) == 1 else None
    if defined is None or not any(said(tree) for tree in trees(word)):
        return None
    is_usual = _is_usual(subject.facts(), defined, condition) or _is_usual_set(defined, condition)
    return Form("terminology", text="usual" if is_usual else "")


@rule("sentence", "<phrase> is <complement> {means} <premises>", cost=-5)
def _is_so(subject: Phrase, word: Form, condition: Form) -> Form | None:
    return _called_so(subject, word, condition) if subject.determiner == "a" else None


@rule("sentence", "<termed> <term> smooth <in words>", cost=-9)
def _smooth_in_words(subject: Phrase, constant: Node, again: Node) -> Form | None:
    is_usual = constant == again and not subject.is_described
    return Form("terminology", text="usual") if is_usual else None


@rule("sentence", "<termed> <term> smooth <in words> {that is} <premises>", cost=-9)
def _smooth_twice(subject: Phrase, constant: Node, again: Node, formula: Form) -> Form | None:
    return _called_so(subject, quality("smooth", constant), formula) if constant == again else None


same("in words", "{means} [it is differentiable and] its gradient is <term> lipschitz [continuous]")
