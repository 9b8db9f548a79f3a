"""Functions as values, and what is made from them: gradients, projections, Bregman divergences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from verify.elaborate.definitions import Index
from verify.elaborate.points import as_argument, difference, dot, fitted, function_term, space_of
from verify.elaborate.values import (
    Box,
    Element,
    Function,
    Meaningless,
    Numbers,
    Point,
    Region,
    Scalar,
    Value,
    Vector,
    as_number,
    as_point,
)
from verify.elaborate.vocabulary import bound_key, is_letter
from verify.logic.terms import Term, apply, minus, number
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import ANY, Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def function_of(scope: Scope, node: Node) -> Function:
    r"""The function that `f`, `f(x)`, `x \mapsto ...` or an expression with `\cdot` for its argument is."""
    match node:
        case Call(head, (argument,)) if argument == ANY or is_letter(argument):
            return function_of(scope, head)
        case Op("mapsto", (Name() as variable, body)):
            space = scope.space(scope.vocabulary.bound_kind(body, variable))
            return Function(lambda point: scope.binding({bound_key(variable): point}).value(body), space)
        case Name() if (function := scope.function(node)) is not None:
            return function
        case Name() if not scope.vocabulary.kinds:
            return Function(lambda point: scope.binding({("#", 0): point}).value(Call(node, (Name("#"),))))
    if ANY not in walk(node):
        raise Meaningless(f"{to_tex(node)} is not known to be a function")
    return Function(lambda point: scope.binding({bound_key(ANY): point}).value(node))


def located(function: Function, value: Value) -> tuple[Function, Scalar | Vector]:
    """The function and the point, each with the space that the other shows."""
    point = as_point(value) if function.space is None else fitted(as_point(value), function.space)
    if isinstance(point, Element):
        raise Meaningless("a function of elements has no gradient")
    return replace(function, space=space_of(point)), point


def gradient(function: Function, value: Value) -> Scalar | Vector:
    function, point = located(function, value)
    whole, at = function_term(function), as_argument(point)
    if isinstance(point, Scalar):
        return Scalar(apply("gradient", whole, at, number(1)))
    return Vector(lambda i: apply("gradient", whole, at, i), point.dimension)


def gradient_at(scope: Scope, name: Name, args: Sequence[Index]) -> Value:
    if len(args) != 1:
        raise Meaningless(f"nothing says in which argument the gradient of {to_tex(name)} is taken")
    return gradient(function_of(scope, name), scope.value(args[0]))


def gradient_in(scope: Scope, variable: Node, body: Node) -> Value:
    r"""`\nabla_x f(x)`."""
    if not isinstance(body, Call) or body.args != (variable,) or variable in body.head.below:
        raise Meaningless(f"the gradient in {to_tex(variable)} is known only of a function of it alone")
    return gradient_at(scope, body.head, body.args)


def inner_product(left: Value, right: Value) -> Term:
    if isinstance(left, Vector) and isinstance(right, Vector):
        return dot(left, right)
    return apply("mul", as_number(left), as_number(right))


def above_tangent(function: Function, point: Point, centre: Point, slope: Value) -> Term:
    """By how much the function at `point` exceeds the line through `centre` with this slope."""
    rise = minus(as_number(function.at(point)), as_number(function.at(centre)))
    return minus(rise, inner_product(slope, difference(point, centre)))


def projection(scope: Scope, onto: Node, node: Index) -> Value:
    vocabulary, target = scope.vocabulary, scope.set(onto)
    in_other_norm = any(fact.property == "projection" and fact.norm for fact in vocabulary.said)
    if in_other_norm or Op("project", (onto, ANY)) in vocabulary.redefined:
        raise Meaningless(f"the projection onto {to_tex(onto)} may not be the Euclidean one")
    point = fitted(as_point(scope.value(node)), space_of(target))
    side = target.side if isinstance(target, Box) else target
    if isinstance(side, Numbers) and (clip := side.clip) is not None:
        if isinstance(point, Vector):
            return Vector(lambda i: clip(point.at(i)), point.dimension)
        return Scalar(clip(as_number(point)))
    if not isinstance(target, Region) or isinstance(point, Element):
        raise Meaningless(f"there may be no projection onto {to_tex(onto)}")
    region, at = as_argument(target), as_argument(point)
    vocabulary.note("projections are Euclidean")
    if isinstance(point, Scalar):
        return Scalar(apply("projection", region, at, number(1)))
    return Vector(lambda i: apply("projection", region, at, i), point.dimension)


def named_operation(scope: Scope, name: Name, args: Sequence[Index]) -> Value | None:
    """The value of a function that words have said to be a projection or a Bregman divergence."""
    for fact in scope.vocabulary.said:
        subject = fact.subject.head if isinstance(fact.subject, Call) else fact.subject
        if subject != name or len(fact.parameters) != 1 or fact.norm is not None:
            continue
        if fact.property == "projection" and len(args) == 1:
            return projection(scope, fact.parameters[0], args[0])
        if fact.property == "bregman divergence" and len(args) == 2:
            function = function_of(scope, fact.parameters[0])
            point, centre = (located(function, scope.value(arg))[1] for arg in args)
            return Scalar(above_tangent(function, point, centre, gradient(function, centre)))
    return None
