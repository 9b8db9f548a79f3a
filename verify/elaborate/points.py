"""Operations on values that need no scope: coordinates, membership, and values as arguments of a term."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from verify.elaborate.values import (
    KIND_NAMES,
    Box,
    Element,
    Elements,
    Function,
    Meaningless,
    Numbers,
    Point,
    Region,
    Scalar,
    Set,
    Space,
    Value,
    Vector,
    as_number,
    value_of,
)
from verify.logic.terms import TRUE, Bind, Binder, Ref, Symbol, Term, apply, fresh, number

ZERO = Scalar(number(0))
SIZE = Symbol(r"\operatorname{size}", "int")
_MEMBER = r"\operatorname{member}"


def common_dimension(*dimensions: Term | None) -> Term | None:
    known = {dimension for dimension in dimensions if dimension is not None}
    if len(known) > 1:
        raise Meaningless("vectors that may differ in dimension are combined")
    return next(iter(known), None)


def over_coordinates(op: Binder, dimension: Term | None, body: Callable[[Term], Term]) -> Bind:
    if dimension is None:
        raise Meaningless("nothing says the dimension of a vector of zeros or ones")
    index = fresh("i")
    return Bind(op, index, number(1), dimension, TRUE, body(Ref(index)))


def each_coordinate(dimension: Term | None, condition: Callable[[Term], Term]) -> Term:
    every = over_coordinates("forall", dimension, condition)
    return TRUE if every.body == TRUE else every


def dot(left: Vector, right: Vector) -> Term:
    dimension = common_dimension(left.dimension, right.dimension)
    return over_coordinates("sum", dimension, lambda i: apply("mul", left.at(i), right.at(i)))


def pointwise(combine: Callable[..., Term], values: Sequence[Value]) -> Scalar | Vector:
    """The operation on numbers, or on vectors coordinate by coordinate. 0 may stand for the zero vector."""
    if all(isinstance(value, Scalar) for value in values):
        return Scalar(combine(*map(as_number, values)))
    turned = {value.transposed for value in values if isinstance(value, Vector)}
    widened = [Vector(lambda _: number(0)) if value == ZERO else value for value in values]
    vectors = [vector for vector in widened if isinstance(vector, Vector)]
    if len(vectors) < len(values) or len(turned) > 1:
        kinds = " and ".join(dict.fromkeys(KIND_NAMES[type(value)] for value in values))
        raise Meaningless(f"arithmetic needs all numbers or all vectors alike, and has {kinds}")
    dimension = common_dimension(*(vector.dimension for vector in vectors))
    return Vector(lambda i: combine(*(vector.at(i) for vector in vectors)), dimension, turned.pop())


def difference(left: Value, right: Value) -> Scalar | Vector:
    return pointwise(lambda a, b: apply("add", a, apply("mul", number(-1), b)), [left, right])


def space_of(value: Point | Set) -> Space:
    """The space of a point, or of the members of a set."""
    if isinstance(value, Vector | Box):
        return Space("vector", value.dimension)
    if isinstance(value, Element | Elements):
        return Space("element")
    if isinstance(value, Region):
        return value.space
    return Space("int" if isinstance(value, Numbers) and value.integers else "real")


def fitted(value: Point, space: Space) -> Point:
    """The value as a point of the space, in which 0 may be the zero vector."""
    if space.sort == "vector" and value == ZERO:
        value = Vector(lambda _: number(0))
    if space.sort == "vector" and isinstance(value, Vector):
        return replace(value, dimension=common_dimension(value.dimension, space.dimension))
    if space.sort != "vector" and isinstance(value, Element if space.sort == "element" else Scalar):
        return value
    raise Meaningless(f"{KIND_NAMES[type(value)]} stands where a point of another kind is needed")


def contains(holder: Set, member: Point) -> Term:
    point = fitted(member, space_of(holder))
    if isinstance(holder, Numbers):
        return holder.contains(as_number(point))
    if isinstance(holder, Box) and isinstance(point, Vector):
        return each_coordinate(holder.dimension, lambda i: holder.side.contains(point.at(i)))
    return holder.contains(point) if isinstance(holder, Region) else TRUE


def over(op: Binder, holder: Set, body: Callable[[Point], Term], name: str = "x") -> Bind:
    """The operator over the members of a set. It has limits if the set is a finite one of integers."""
    if isinstance(holder, Numbers) and holder.integers and holder.limits is not None:
        index = Ref(fresh(name))
        return Bind(op, index.symbol, *holder.limits, holder.also(index), body(Scalar(index)))
    if op in ("sum", "prod"):
        return _over_a_list(op, holder, body)
    return space_of(holder).bind(op, body, lambda point: contains(holder, point), name)


def _over_a_list(op: Binder, holder: Set, body: Callable[[Point], Term]) -> Bind:
    """The operator over a finite set whose members are numbered in an unknown way."""
    index, space, whole_set = Ref(fresh("j")), space_of(holder), as_argument(holder)
    member: Point = value_of(Symbol(_MEMBER, space.sort), whole_set, index)
    if space.sort == "vector":
        member = Vector(lambda i: Ref(Symbol(_MEMBER, serial=-1), (whole_set, index, i)), space.dimension)
    return Bind(op, index.symbol, number(1), Ref(SIZE, (whole_set,)), contains(holder, member), body(member))


def whole(space: Space) -> Set:
    if space.sort == "vector" and space.dimension is not None:
        return Box(Numbers(clip=lambda x: x), space.dimension)
    return Elements() if space.sort == "element" else Numbers(integers=space.sort != "real")


def function_term(function: Function, domain: Set | None = None) -> Bind:
    """The function on a domain, or on its whole space."""
    space = function.space or (space_of(domain) if domain else None)
    if space is None:
        raise Meaningless("nothing shows what kind of argument a function takes")

    def guard(point: Point) -> Term:
        return TRUE if domain is None else contains(domain, point)

    return space.bind("function", lambda point: as_number(function.at(point)), guard)


def as_argument(value: Value) -> Term:
    """The value as an argument of a symbol or of an operation."""
    if isinstance(value, Scalar | Element):
        return value.term
    if isinstance(value, Vector):
        return over_coordinates("vector", value.dimension, value.at)
    if isinstance(value, Function):
        return function_term(value)
    if isinstance(value, Set):
        return space_of(value).bind("set", lambda point: contains(value, point))
    raise Meaningless(f"{KIND_NAMES[type(value)]} cannot be an argument")
