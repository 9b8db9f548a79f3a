"""What arithmetic, vector and logical operators mean."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING

from verify.elaborate import big, probability, relations, sets
from verify.elaborate.values import Box, Meaningless, Scalar, Truth, Value, Vector
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Const, Ref, Term, apply, fresh, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Number, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_MATRIX_LETTERS = (*"ABHIJMPQSUVWX", "\\Sigma", "\\Lambda")
UNDEFINED = apply("div", number(0), number(0))


def meaning(scope: Scope, node: Op) -> Value:
    op, args = node.op, node.args
    if op in relations.RELATIONS:
        return Truth(relations.meaning(scope, node))
    if op in ("expect", "prob", "tuple"):
        return probability.meaning(scope, node)
    if op == "range":  # Where a number is expected, brackets only group.
        return scope.value(args[0])
    if op in sets.SET_OPERATORS:
        return scope.set(node)
    if op in ("and", "or", "not", "implies", "impliedby", "iff"):
        return Truth(_connective(op, [scope.condition(arg) for arg in args]))
    if op in ("forall", "exists"):
        return Truth(big.quantified(scope, op, args[:-1], args[-1]))
    if op in _OWN:
        return _OWN[op](scope, *args)
    if op in ("add", "neg", "max", "min", "pos"):
        return pointwise(_COMBINE[op], [scope.value(arg) for arg in args], node)
    if op in ("floor", "ceil", "ln", "exp"):
        return Scalar(apply(op, scope.number(args[0])))
    raise Meaningless(f"the prover has no meaning for `{op}`, in {to_tex(node)}")


_COMBINE: dict[str, Callable[..., Term]] = {
    "add": lambda *args: apply("add", *args),
    "neg": terms.negative,
    "max": lambda *args: apply("max", *args),
    "min": lambda *args: apply("min", *args),
    "pos": lambda *args: apply("max", *args, number(0)),
}


def pointwise(combine: Callable[..., Term], values: Sequence[Value], node: Node) -> Value:
    """The operation on numbers, or on vectors coordinate by coordinate. 0 may stand for the zero vector."""
    if all(isinstance(value, Scalar) for value in values):
        return Scalar(combine(*(value.term for value in values if isinstance(value, Scalar))))
    turned = {value.transposed for value in values if isinstance(value, Vector)}
    vectors = [Vector(lambda _: number(0)) if value == Scalar(number(0)) else value for value in values]
    parts = [vector.at for vector in vectors if isinstance(vector, Vector)]
    if len(parts) < len(values) or len(turned) > 1:
        raise Meaningless(f"the parts of {to_tex(node)} are neither all numbers nor all vectors")
    return Vector(lambda i: combine(*(at(i) for at in parts)), turned.pop())


def _connective(op: str, parts: list[Term]) -> Term:
    if op == "iff":
        return terms.conjunction(terms.implies(parts[0], parts[1]), terms.implies(parts[1], parts[0]))
    if op in ("implies", "impliedby"):
        return terms.implies(*(parts if op == "implies" else parts[::-1]))
    return apply(op, *parts)


def over_coordinates(scope: Scope, op: str, body: Callable[[Term], Term]) -> Bind:
    index = fresh("i")
    return Bind(op, index, number(1), scope.vocabulary.dimension, TRUE, body(Ref(index)))


def _dot(scope: Scope, left: Vector, right: Vector) -> Scalar:
    return Scalar(over_coordinates(scope, "sum", lambda i: apply("mul", left.at(i), right.at(i))))


def _times(scope: Scope, left: Value, right: Value) -> Value:
    if isinstance(left, Scalar) and isinstance(right, Scalar):
        return Scalar(apply("mul", left.term, right.term))
    if isinstance(left, Scalar) and isinstance(right, Vector):
        return Vector(lambda i: apply("mul", left.term, right.at(i)), right.transposed)
    if isinstance(left, Vector) and isinstance(right, Scalar):
        return _times(scope, right, left)
    if isinstance(left, Vector) and isinstance(right, Vector) and left.transposed and not right.transposed:
        return _dot(scope, left, right)
    raise Meaningless("a product of vectors must be written as an inner product or with a transpose")


def _refuse_operator(name: Name, after: Node, value: Value) -> None:
    """An undeclared name that is more likely applied to what follows than multiplied by it."""
    word = name.text.startswith("\\text")
    if isinstance(after, Op) and after.op == "range" and (word or name.text in ("E", "P", "V")):
        raise Meaningless(f"{to_tex(name)}[...] looks like an operator")
    if isinstance(value, Vector) and (word or name.text in _MATRIX_LETTERS):
        raise Meaningless(f"{to_tex(name)} looks like a matrix, and matrices have no meaning here")


def _product(scope: Scope, *factors: Node) -> Value:
    values = [scope.value(factor) for factor in factors]
    for factor, after, value in zip(factors, factors[1:], values[1:], strict=False):
        if isinstance(factor, Name) and scope.vocabulary.find(factor) is None and not scope.defines(factor):
            _refuse_operator(factor, after, value)
    if all(isinstance(value, Scalar) for value in values):
        return Scalar(apply("mul", *(value.term for value in values if isinstance(value, Scalar))))
    vectors = [value for value in values if isinstance(value, Vector)]
    if (
        len(vectors) == 2 and not scope.crosses and not any(vector.transposed for vector in vectors)
    ):  # `a \cdot b`
        values[values.index(vectors[0])] = replace(vectors[0], transposed=True)
    return reduce(lambda left, right: _times(scope, left, right), values)


def _quotient(scope: Scope, top: Node, bottom: Node) -> Value:
    divisor = scope.number(bottom)
    return pointwise(lambda term: apply("div", term, divisor), [scope.value(top)], top)


def _power(scope: Scope, base: Node, exponent: Node) -> Value:
    if sets.is_set(scope, base):
        return scope.set(Op("pow", (base, exponent)))
    if exponent == Name("T") and isinstance(scope.value(base), Vector):
        return _transpose(scope, base)
    value, power = scope.number(base), scope.number(exponent)
    if value == apply("exp", number(1)):
        return Scalar(apply("exp", power))
    return Scalar(apply("pow", value, _folded(power)))


def _folded(term: Term) -> Term:
    match term:
        case terms.Apply("div", (Const(top), Const(bottom))) if bottom:
            return Const(top / bottom)
        case terms.Apply("mul", (Const(sign), rest)) if isinstance(inner := _folded(rest), Const):
            return Const(sign * inner.value)
    return term


def _root(scope: Scope, value: Node, degree: Node) -> Value:
    return Scalar(apply("pow", scope.number(value), _folded(apply("div", number(1), scope.number(degree)))))


def _logarithm(scope: Scope, value: Node, base: Node | None = None) -> Value:
    natural = apply("ln", scope.number(value))
    return Scalar(natural if base is None else apply("div", natural, apply("ln", scope.number(base))))


def _absolute(scope: Scope, node: Node) -> Value:
    if sets.is_set(scope, node):
        return Scalar(big.over_set("sum", sets.numbers(scope, node), lambda _: number(1)))
    return Scalar(apply("abs", scope.number(node)))


def _norm(scope: Scope, node: Node, order: Node | None = None) -> Value:
    vector = scope.expecting(node, Vector)
    if order is None or order == Number(number(2).value):
        return Scalar(over_coordinates(scope, "norm", vector.at))
    if order == Number(number(1).value):
        return Scalar(over_coordinates(scope, "sum", lambda i: apply("abs", vector.at(i))))
    if order == Name("\\infty"):
        return Scalar(
            apply("abs", vector.at(over_coordinates(scope, "argmax", lambda i: apply("abs", vector.at(i)))))
        )
    raise Meaningless(f"the only norms known are 1, 2 and infinity, not {to_tex(order)}")


def _inner(scope: Scope, left: Node, right: Node) -> Value:
    return _dot(scope, scope.expecting(left, Vector), scope.expecting(right, Vector))


def _transpose(scope: Scope, node: Node) -> Value:
    vector = scope.expecting(node, Vector)
    return Vector(vector.at, not vector.transposed)


def _project(scope: Scope, onto: Node, node: Node) -> Value:
    target = scope.set(onto)
    if not isinstance(target, Box) or (clip := target.clip) is None:
        raise Meaningless(f"a projection must be onto an orthant or a box, not {to_tex(onto)}")
    vector = scope.expecting(node, Vector)
    return Vector(lambda i: clip(vector.at(i)))


def _indicator(scope: Scope, condition: Node) -> Value:
    return Scalar(apply("if", scope.condition(condition), number(1), number(0)))


def _cases(scope: Scope, *parts: Node) -> Value:
    """The first case that applies. Where none does, the value is undefined."""
    conditions = [
        TRUE if part == Name("\\text{otherwise}") else scope.condition(part) for part in parts[1::2]
    ]

    def chosen(*values: Term) -> Term:
        result = UNDEFINED
        for condition, value in reversed(list(zip(conditions, values, strict=True))):
            result = value if condition == TRUE else apply("if", condition, value, result)
        return result

    return pointwise(chosen, [scope.value(part) for part in parts[::2]], parts[0])


def _subject(scope: Scope, optimum: Node, *constraints: Node) -> Value:
    return big.meaning(scope, optimum, constraints)


_OWN: dict[str, Callable[..., Value]] = {
    "mul": _product,
    "div": _quotient,
    "pow": _power,
    "root": _root,
    "log": _logarithm,
    "abs": _absolute,
    "norm": _norm,
    "inner": _inner,
    "transpose": _transpose,
    "project": _project,
    "indicator": _indicator,
    "cases": _cases,
    "subject": _subject,
}
