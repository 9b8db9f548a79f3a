"""Norms: the usual ones, any norm that the text names, and their duals."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from verify.elaborate.customs import may_be_matrix
from verify.elaborate.points import as_argument, function_term, over_coordinates
from verify.elaborate.values import Function, Meaningless, Point, Scalar, Space, Vector
from verify.elaborate.vocabulary import base_of, bound_key
from verify.logic.terms import Bind, Const, Ref, Symbol, Term, apply, children, number
from verify.logic.theory import Axiom
from verify.syntax.binding import rebuilt, shifted
from verify.syntax.printer import to_tex
from verify.syntax.tree import ANY, INFINITY, Name, Node, Number, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

PLAIN = Op("norm", (ANY,))
_DUAL = Op("norm", (ANY, Name("*")))
_ONE, _TWO = (Op("norm", (ANY, Number(Fraction(p)))) for p in (1, 2))
_LARGEST = Op("norm", (ANY, INFINITY))
_ROUNDS = ("t", "s", "k", "T", r"\tau")
_DUALS: dict[Node, Node] = {_ONE: _LARGEST, _TWO: _TWO, _LARGEST: _ONE}


def length(scope: Scope, norm: Node, point: Point) -> Term:
    r"""The norm of a point. `norm` has `\cdot` for its operand."""
    vocabulary = scope.vocabulary
    if not isinstance(norm, Op) or norm.op != "norm" or norm.args[0] != ANY:
        raise Meaningless(f"{to_tex(norm)} is not known to be a norm")
    if norm in vocabulary.redefined:
        raise Meaningless(f"the text defines {to_tex(norm)} in its own way")
    if not isinstance(point, Vector):
        raise Meaningless("only a vector has a norm")
    if (primal := _primal_of(scope, norm)) is not None:
        if primal in _DUALS and not _is_any_norm(scope, primal):
            return length(scope, _DUALS[primal], point)
        return apply(
            "dual norm", as_function(scope, primal, Space("vector", point.dimension)), as_argument(point)
        )
    if _is_any_norm(scope, norm):
        return _any_norm(scope, norm, point)
    if norm == PLAIN and vocabulary.kinds:
        vocabulary.note(r"\lVert \cdot \rVert is the Euclidean norm")
    return _usual(scope, norm, point)


def as_function(scope: Scope, norm: Node | None, space: Space) -> Bind:
    """The norm that a property refers to. On the real line, it is the absolute value."""

    def at(point: Point) -> Scalar:
        if isinstance(point, Scalar) and norm is None:
            return Scalar(apply("abs", point.term))
        return Scalar(length(scope, norm or PLAIN, point))

    return function_term(Function(at, space))


def _primal_of(scope: Scope, norm: Node) -> Node | None:
    for fact in scope.vocabulary.said:
        if fact.property == "dual norm" and fact.subject == norm:
            primal = fact.parameters[0] if fact.parameters else PLAIN
            return None if primal == norm else primal
    return PLAIN if norm == _DUAL and not _is_said_norm(scope, norm) else None


def _is_said_norm(scope: Scope, norm: Node) -> bool:
    return any(fact.property == "norm" and fact.subject == norm for fact in scope.vocabulary.said)


def _is_any_norm(scope: Scope, norm: Node) -> bool:
    """A text that has a dual norm does not mean the Euclidean one by a norm with no subscript."""
    duals = scope.vocabulary.has_dual_norm or any(f.property == "dual norm" for f in scope.vocabulary.said)
    return _is_said_norm(scope, norm) or (norm == PLAIN and duals)


def _any_norm(scope: Scope, norm: Node, vector: Vector) -> Term:
    """A function of which only this is known: it is a norm."""
    symbol, axioms = Symbol(to_tex(norm)), scope.vocabulary.theory.axioms
    value = Ref(symbol, (as_argument(vector),))
    text = rf"{symbol.name} \text{{ is a norm}}"
    known = (part for axiom in axioms if axiom.text == text for part in children(axiom.condition))
    if not any(isinstance(part, Bind) and part.high == vector.dimension for part in known):
        function = Function(
            lambda x: Scalar(Ref(symbol, (as_argument(x),))), Space("vector", vector.dimension)
        )
        axioms.append(Axiom(apply("is norm", function_term(function)), text))
    if not _is_said_norm(scope, norm):
        scope.vocabulary.note(rf"{symbol.name} is any norm, and {to_tex(_DUAL)} is its dual")
    return value


def _unknown_size(scope: Scope, norm: Op, vector: Vector) -> Term:
    r"""A local norm such as `\|g\|_{A_t}` or `\|g\|_{t,*}`, of which only the sign is known."""
    vocabulary, indexes = scope.vocabulary, list[Node]()

    def pattern(node: Node) -> Node:
        match node:
            case Name("*") | Number() | Op("neg", (Number(),)):
                return node
            case Op("tuple" | "pow"):
                return rebuilt(node, pattern)
            case _ if (letter := (shifted(node) or (None,))[0]) and letter.text in _ROUNDS:
                indexes.append(node)
                return ANY
            case Name(text, below) if may_be_matrix(node) and not _has_a_value(scope, node):
                indexes.extend(below)
                return Name(text, (ANY,) * len(below))
        raise Meaningless(f"nothing says which norm {to_tex(norm)} is")

    shown = to_tex(Op("norm", (ANY, pattern(norm.args[1]))))
    symbol = Symbol(shown, "real", "outcome" if vocabulary.chances or vocabulary.theory.draws else "fixed")
    vocabulary.doubts[symbol] = f"nothing says which norm {to_tex(norm)} is"
    return apply("abs", Ref(symbol, (*map(scope.number, indexes), as_argument(vector))))


def _has_a_value(scope: Scope, name: Name) -> bool:
    return bound_key(name) in scope.bound or bool(scope.definitions(base_of(name)))


def _usual(scope: Scope, norm: Op, vector: Vector) -> Term:
    def size(i: Term) -> Term:
        return apply("abs", vector.at(i))

    if norm in (PLAIN, _TWO):
        return over_coordinates("norm", vector.dimension, vector.at)
    if norm == _ONE:
        return over_coordinates("sum", vector.dimension, size)
    if norm == _LARGEST:
        return size(over_coordinates("argmax", vector.dimension, size))
    order = norm.args[1]
    if not (order in (Name("p"), Name("q")) or (isinstance(order, Number) and order.value > 1)):
        return _unknown_size(scope, norm, vector)
    power = scope.number(order)
    inverse = Const(1 / power.value) if isinstance(power, Const) else apply("div", number(1), power)
    return apply(
        "pow", over_coordinates("sum", vector.dimension, lambda i: apply("pow", size(i), power)), inverse
    )
