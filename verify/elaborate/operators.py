"""What arithmetic, vector and logical operators mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import TYPE_CHECKING

from verify.elaborate import big, calculus, norms, probability, properties, relations, sets, symbols
from verify.elaborate.domains import domain
from verify.elaborate.kinds import form_of
from verify.elaborate.points import dot, over, pointwise
from verify.elaborate.spreading import TRANSPOSE, as_a_whole, spread
from verify.elaborate.symbols import EULER
from verify.elaborate.values import Meaningless, Scalar, Truth, Value, Vector, as_number
from verify.elaborate.vocabulary import bound_key
from verify.logic import terms
from verify.logic.terms import TRUE, Arithmetic, Binder, Const, Term, apply, number
from verify.syntax.printer import to_tex
from verify.syntax.runs import as_run
from verify.syntax.tree import ANY, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_MATRIX_LETTERS = (*"ABHIJMPQSUVWX", "\\Sigma", "\\Lambda")
UNDEFINED = apply("div", number(0), number(0))


def meaning(scope: Scope, node: Op) -> Value:
    op = node.op
    if op in _OF_OPERANDS:
        return _OF_OPERANDS[op](scope, *node.args)
    if op in _POINTWISE:
        return pointwise(_POINTWISE[op], [scope.arithmetic(arg) for arg in node.args])
    if op in relations.RELATIONS:
        return Truth(relations.meaning(scope, node))
    if op == "and" and (whole := spread(node)) is not node:
        return scope.value(whole)
    if op in _CONNECTIVES:
        parts = node.args if op == "and" else map(as_a_whole, node.args)
        return Truth(_CONNECTIVES[op](*map(scope.condition, parts)))
    if op in sets.SET_OPERATORS:
        return scope.set(node)
    if op in ("expect", "prob"):
        return probability.meaning(scope, node)
    if op == "is":
        return Truth(properties.meaning(scope, node))
    if op == "tuple":
        return probability.history(scope, node)
    raise Meaningless(f"the prover has no meaning for `{op}`, in {to_tex(node)}")


_POINTWISE: dict[str, Callable[..., Term]] = {
    "add": partial(apply, "add"),
    "neg": terms.negative,
    "max": partial(apply, "max"),
    "min": partial(apply, "min"),
    "pos": lambda *args: apply("max", *args, number(0)),
}
_CONNECTIVES: dict[str, Callable[..., Term]] = {
    "and": partial(apply, "and"),
    "or": partial(apply, "or"),
    "not": partial(apply, "not"),
    "implies": terms.implies,
    "impliedby": lambda conclusion, premise: terms.implies(premise, conclusion),
    "iff": lambda one, other: terms.conjunction(terms.implies(one, other), terms.implies(other, one)),
}


def _quantified(op: Binder, scope: Scope, *parts: Node) -> Value:
    *below, body = parts
    made = domain(scope, below, None, body, "quantifier").bind(op, lambda inner: inner.condition(body))
    is_index = made.variable.sort == "element" or (made.variable.sort == "int" and made.high is not None)
    if op == "exists" and not is_index and probability.varies(made):
        raise Meaningless(f"it is open whether {made.variable.name} may depend on the outcome")
    return Truth(made)


def _of_number(op: Arithmetic, scope: Scope, node: Node) -> Value:
    return Scalar(apply(op, scope.number(node)))


def _times(left: Value, right: Value) -> Value:
    if isinstance(left, Scalar) and isinstance(right, Scalar):
        return Scalar(apply("mul", left.term, right.term))
    if isinstance(left, Scalar) and isinstance(right, Vector):
        return Vector(lambda i: apply("mul", left.term, right.at(i)), right.dimension, right.transposed)
    if isinstance(left, Vector) and isinstance(right, Scalar):
        return _times(right, left)
    if not (isinstance(left, Vector) and isinstance(right, Vector)):
        raise Meaningless("only numbers and vectors can be multiplied")
    if not left.transposed or right.transposed:
        raise Meaningless("a product of vectors must be written as an inner product or with a transpose")
    return Scalar(dot(left, right))


def _refuse_operator(scope: Scope, name: Name, after: Node, value: Value) -> None:
    """An undeclared name that is more likely applied to what follows than multiplied by it."""
    word = name.text.startswith("\\text")
    if isinstance(after, Op) and after.op in ("range", "set") and (word or name.text in ("E", "P", "V")):
        raise Meaningless(f"{to_tex(name)}[...] looks like an operator")
    prefix = name.text == r"\Delta" or (word and name.text[6:].islower())
    introduced = form_of(name) in scope.vocabulary.introduced or bound_key(name) in scope.bound
    if prefix and isinstance(after, Name) and not (name.below or introduced):
        raise Meaningless(f"two readings: {to_tex(name)} is applied to {to_tex(after)}, or multiplies it")
    if isinstance(value, Vector) and not scope.vocabulary.kinds and (word or name.text in _MATRIX_LETTERS):
        raise Meaningless(f"{to_tex(name)} looks like a matrix, and matrices have no meaning here")


def _is_declared(scope: Scope, name: Name) -> bool:
    return scope.vocabulary.find(name) is not None and not scope.vocabulary.is_inferred(name)


def _product(scope: Scope, *factors: Node) -> Value:
    values = [scope.arithmetic(factor) for factor in factors]
    for factor, after, value in zip(factors, factors[1:], values[1:], strict=False):
        if isinstance(factor, Name) and not (_is_declared(scope, factor) or scope.defines(factor)):
            _refuse_operator(scope, factor, after, value)
    if all(isinstance(value, Scalar) for value in values):
        return Scalar(apply("mul", *map(as_number, values)))
    vectors = [value for value in values if isinstance(value, Vector)]
    crossed = any(isinstance(factor, Op) and factor.op == "times" for factor in factors)
    if len(vectors) == 2 and not crossed and not any(vector.transposed for vector in vectors):
        values[values.index(vectors[0])] = replace(vectors[0], transposed=True)  # `a \cdot b`
    return reduce(_times, values)


def _quotient(scope: Scope, top: Node, bottom: Node) -> Value:
    divisor = as_number(scope.arithmetic(bottom))
    return pointwise(lambda term: apply("div", term, divisor), [scope.arithmetic(top)])


def _reciprocal(scope: Scope, name: Name) -> Value:
    scope.vocabulary.note(f"1/{name.text}_0 is 0")
    if (index := scope.number(name.below[0])) == number(0):
        return Scalar(number(0))
    value = apply("div", number(1), scope.number(name))
    return Scalar(apply("if", apply("=", index, number(0)), number(0), value))


def _power(scope: Scope, base: Node, exponent: Node) -> Value:
    if sets.is_set(scope, base):
        return scope.set(Op("pow", (base, exponent)))
    if exponent == TRANSPOSE and isinstance(base, Name) and base.text in scope.vocabulary.shorthands.rounds:
        raise Meaningless(f"two readings: {base.text}^T is a transpose, or the value in round T")
    value = scope.value(base)
    if exponent == TRANSPOSE and isinstance(value, Vector):
        return replace(value, transposed=not value.transposed, handle=None)
    if not isinstance(value, Scalar):
        raise Meaningless(f"{to_tex(base)} is no number, and has a power")
    power = scope.number(exponent)
    return Scalar(apply("exp", power) if value.term == EULER else apply("pow", value.term, _folded(power)))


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
    if base is None:
        scope.vocabulary.note(r"\log is the natural logarithm")
    radix = EULER if base is None else scope.number(base)
    return Scalar(natural if radix == EULER else apply("div", natural, apply("ln", radix)))


def _hyperbolic(op: str, scope: Scope, node: Node) -> Value:
    value = scope.number(node)
    up, down = apply("exp", value), apply("exp", terms.negative(value))
    top = apply("add", up, down) if op == "cosh" else terms.minus(up, down)
    return Scalar(apply("div", top, apply("add", up, down) if op == "tanh" else number(2)))


def _absolute(scope: Scope, node: Node) -> Value:
    if not sets.is_set(scope, node):
        return Scalar(apply("abs", scope.number(node)))
    if not big.is_counted(holder := scope.set(node)):
        big.take_as_finite(scope, node)
    return Scalar(over("sum", holder, lambda _: number(1), "t"))


def _norm(scope: Scope, node: Node, *order: Node) -> Value:
    return Scalar(norms.length(scope, Op("norm", (ANY, *order)), scope.expecting(node, Vector)))


def _inner(scope: Scope, left: Node, right: Node) -> Value:
    if Op("inner", (ANY, ANY)) in scope.vocabulary.redefined:
        raise Meaningless("the text defines its inner product in its own way")
    return Scalar(dot(scope.expecting(left, Vector), scope.expecting(right, Vector)))


def _transpose(scope: Scope, node: Node) -> Value:
    vector = scope.expecting(node, Vector)
    return Vector(vector.at, vector.dimension, not vector.transposed)


def _entry(scope: Scope, node: Node, *indexes: Node) -> Value:
    if len(indexes) != 1:
        raise Meaningless("a vector's coordinate has one index")
    return Scalar(scope.expecting(node, Vector).at(scope.number(indexes[0])))


def _indicator(scope: Scope, condition: Node) -> Value:
    return Scalar(apply("if", probability.event(scope, condition), number(1), number(0)))


def _point(scope: Scope, *members: Node) -> Value:
    r"""`(a, b)` or `(x_1, \dots, x_n)`, as a member of a set of vectors."""
    if (
        (run := as_run(Op("tuple", members))) is not None
        and run.last
        and scope.number(run.first) == number(1)
    ):
        key = bound_key(run.variable)
        return Vector(lambda i: scope.binding({key: Scalar(i)}).number(run.term), scope.number(run.last))
    *values, last = map(scope.number, members)

    def at(index: Term) -> Term:
        result = last
        for place, value in reversed(list(enumerate(values, 1))):
            result = apply("if", apply("=", index, number(place)), value, result)
        return result

    return Vector(at, number(len(members)))


def _grouped(scope: Scope, inner: Node) -> Value:
    """Where a number is expected, square brackets only group. Around one symbol they do more."""
    if isinstance(inner, Name):
        raise Meaningless(f"[{to_tex(inner)}] is a range of integers or a whole part, and no number here")
    return scope.value(inner)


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

    return pointwise(chosen, [scope.value(part) for part in parts[::2]])


_OF_OPERANDS: dict[str, Callable[..., Value]] = {
    "mul": _product,
    "image": symbols.image,
    "div": _quotient,
    "pow": _power,
    "root": _root,
    "log": _logarithm,
    "ln": partial(_of_number, "ln"),
    "exp": partial(_of_number, "exp"),
    "floor": partial(_of_number, "floor"),
    "ceil": partial(_of_number, "ceil"),
    **{op: partial(_hyperbolic, op) for op in ("sinh", "cosh", "tanh")},
    "abs": _absolute,
    "norm": _norm,
    "inner": _inner,
    "transpose": _transpose,
    "entry": _entry,
    "project": calculus.projection,
    "indicator": _indicator,
    "extended": big.extended,
    "outside": big.outside,
    "reciprocal": _reciprocal,
    "gradient": calculus.gradient_in,
    "variance": probability.variance,
    "likely": lambda scope, *parts: scope.value(spread(Op("likely", parts))),
    "point": _point,
    "cases": _cases,
    "forall": partial(_quantified, "forall"),
    "exists": partial(_quantified, "exists"),
    "subject": lambda scope, optimum, *constraints: big.meaning(scope, optimum, constraints),
    "range": _grouped,
    "times": lambda scope, factor: scope.arithmetic(factor),
    "surely": lambda scope, fact: scope.value(fact),
}
