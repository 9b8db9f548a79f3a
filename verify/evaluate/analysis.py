"""The notions of convex analysis by their definitions, for functions and sets that are written out.

An abstract function or set has no value here: substitute an explicit one first.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from verify.evaluate.derivatives import derivative
from verify.evaluate.failures import Undecided
from verify.logic.terms import (
    FALSE,
    TRUE,
    Analysis,
    Apply,
    Bind,
    Binder,
    Const,
    Lambda,
    Named,
    Property,
    Ref,
    Symbol,
    Term,
    apply,
    children,
    conjunction,
    conjuncts,
    free_symbols,
    fresh,
    minus,
    number,
    substitute,
)

#: A vector, as its coordinate at each index. A number is the same at every index.
Coordinates: TypeAlias = Callable[[Term], Term]

_ZERO, _ONE, _TWO = map(number, range(3))
BY_DEFINITION = frozenset(get_args(Analysis) + get_args(Property)) - {"independent", "iid"}
_HALF = number(Fraction(1, 2))


def coordinates(point: Term) -> Coordinates:
    if isinstance(point, Bind) and point.op == "vector":
        return lambda index: substitute(point.body, {point.variable: Lambda((), index)})
    if isinstance(point, Ref) and point.symbol.sort == "vector" and not point.args:
        return lambda index: Ref(point.symbol, (index,))
    return lambda _: point


@dataclass(frozen=True)
class Explicit:
    """A `function` or a `set`, to be taken at points."""

    binder: Bind

    @property
    def membership(self) -> Term:
        """The condition for the variable to be in the set, or in the function's domain."""
        binder = self.binder
        return conjunction(binder.guard, binder.body) if binder.op == "set" else binder.guard

    def put(self, term: Term, point: Coordinates) -> Term:
        variable, index = self.binder.variable, fresh("i")
        value = Lambda((index,), point(Ref(index))) if variable.sort == "vector" else Lambda((), point(_ONE))
        return substitute(term, {variable: value})

    def at(self, point: Coordinates) -> Term:
        return self.put(self.binder.body, point)

    def gradient(self, point: Coordinates) -> Coordinates:
        return lambda index: self.put(derivative(self.binder.body, self.binder.variable, index), point)

    def over_coordinates(self, op: Binder, body: Coordinates) -> Term:
        index = fresh("i")
        return Bind(op, index, self.binder.low or _ONE, self.binder.high or _ONE, TRUE, body(Ref(index)))

    def for_all(self, condition: Callable[[Coordinates], Term]) -> Term:
        variable = fresh("x", self.binder.variable.sort)
        point = coordinates(Ref(variable))
        inside = self.put(self.membership, point)
        return Bind("forall", variable, self.binder.low, self.binder.high, inside, condition(point))

    def for_all_pairs(self, condition: Callable[[Coordinates, Coordinates], Term]) -> Term:
        return self.for_all(lambda x: self.for_all(lambda y: condition(x, y)))


def _explicit(term: Term) -> Explicit:
    while isinstance(term, Named):
        term = term.value
    if not isinstance(term, Bind):
        raise Undecided("a function or a set is not written out")
    return Explicit(term)


def elementary(term: Term) -> Term:
    """The term with each notion of analysis in it replaced by its definition, where that is possible."""
    if isinstance(term, Const):
        return term
    if isinstance(term, Named):
        return Named(term.name, elementary(term.value))
    if isinstance(term, Bind):
        return replace(term, guard=elementary(term.guard), body=elementary(term.body))
    if isinstance(term, Apply) and term.op in BY_DEFINITION:
        with suppress(Undecided):
            return elementary(by_definition(term))
    return replace(term, args=tuple(map(elementary, term.args)))


def by_definition(term: Apply) -> Term:
    """A gradient, a projection, a dual norm or a property, in terms of simpler notions."""
    subject, rest = _explicit(elementary(term.args[0])), term.args[1:]
    match term.op, rest:
        case "gradient", (point, index):
            return subject.gradient(coordinates(point))(index)
        case "projection", (point, index):
            return _projection(subject, coordinates(point), index)
        case "dual norm", (point,):
            return _dual_norm(subject, coordinates(point))
        case "convex", ():
            return _convex(subject, lambda x, y: _ZERO)
        case "strongly convex", (modulus, norm):
            length = _explicit(norm).at
            return _convex(
                subject, lambda x, y: apply("mul", modulus, apply("pow", length(_difference(x, y)), _TWO))
            )
        case "smooth", (constant, norm):
            return _smooth(subject, constant, _explicit(norm))
        case "lipschitz", (constant, norm):
            return _lipschitz(subject, constant, _explicit(norm))
    return _by_form(term, subject)


def _by_form(term: Apply, subject: Explicit) -> Term:
    """The properties that are seen from how a function or a set is written."""
    variable = subject.binder.variable
    if term.op == "differentiable" and _is_built_from(subject.binder.body, variable, _DIFFERENTIABLE):
        return TRUE
    if term.op == "closed" and _is_built_from(subject.membership, variable, _CLOSED):
        return TRUE
    if term.op == "is norm":
        return apply("<", _ZERO, _norm_form(subject)[0])
    raise Undecided(f"whether it is {term.op} is not seen from its form")


_DIFFERENTIABLE = frozenset({"add", "mul", "sum", "prod", "exp", "div", "pow"})
_CONTINUOUS = _DIFFERENTIABLE | {"abs", "max", "min", "norm"}
_CLOSED = _CONTINUOUS | {"<=", "=", "and", "or", "forall"}


def _is_built_from(term: Term, variable: Symbol, operations: frozenset[str]) -> bool:
    """Do only these operations apply to the variable, with no pole or root in it?"""
    if isinstance(term, Const) or variable not in free_symbols(term):
        return True
    match term:
        case Ref(symbol, args):
            return symbol == variable and all(variable not in free_symbols(arg) for arg in args)
        case Apply("div", (top, bottom)):
            return variable not in free_symbols(bottom) and _is_built_from(top, variable, operations)
        case Apply("pow", (Bind("norm") as norm, exponent)) if exponent == _TWO:
            return _is_built_from(replace(norm, op="sum"), variable, operations)
        case Apply("pow", (base, exponent)):
            natural = isinstance(exponent, Const) and exponent.value.denominator == 1 and exponent.value >= 0
            return natural and _is_built_from(base, variable, operations)
        case Bind() if variable in free_symbols(term.guard):
            return False
    allowed = isinstance(term, Named) or term.op in operations
    return allowed and all(_is_built_from(part, variable, operations) for part in children(term))


def _difference(x: Coordinates, y: Coordinates) -> Coordinates:
    return lambda index: minus(x(index), y(index))


def _convex(subject: Explicit, curvature: Callable[[Coordinates, Coordinates], Term]) -> Term:
    """Chords lie in the domain and above the function. For closed, continuous data, midpoints suffice."""
    binder = subject.binder
    tame = _is_built_from(subject.membership, binder.variable, _CLOSED) and (
        binder.op == "set" or _is_built_from(binder.body, binder.variable, _CONTINUOUS)
    )
    variable = fresh("w", "real")
    weight = _HALF if tame else Ref(variable)

    def mixed(first: Term, second: Term) -> Term:
        return apply("add", apply("mul", weight, first), apply("mul", minus(_ONE, weight), second))

    def chord(x: Coordinates, y: Coordinates) -> Term:
        def between(index: Term) -> Term:
            return mixed(x(index), y(index))

        inside = subject.put(subject.membership, between)
        if binder.op == "set":
            return inside
        sag = apply("mul", _HALF, weight, minus(_ONE, weight), curvature(x, y))
        below = apply("<=", apply("add", subject.at(between), sag), mixed(subject.at(x), subject.at(y)))
        return conjunction(inside, below)

    chords = subject.for_all_pairs(chord)
    proper = conjunction(apply("<=", _ZERO, weight), apply("<=", weight, _ONE))
    return chords if tame else Bind("forall", variable, None, None, proper, chords)


def _smooth(function: Explicit, constant: Term, norm: Explicit) -> Term:
    def gradients_near(x: Coordinates, y: Coordinates) -> Term:
        change = _dual_norm(norm, _difference(function.gradient(x), function.gradient(y)))
        return apply("<=", change, apply("mul", constant, norm.at(_difference(x, y))))

    return conjunction(apply("differentiable", function.binder), function.for_all_pairs(gradients_near))


def _lipschitz(function: Explicit, constant: Term, norm: Explicit) -> Term:
    def values_near(x: Coordinates, y: Coordinates) -> Term:
        change = minus(function.at(x), function.at(y))
        return apply("<=", change, apply("mul", constant, norm.at(_difference(x, y))))

    return function.for_all_pairs(values_near)


def _is_whole_vector(binder: Bind, body: Term, of: Explicit) -> bool:
    """Does the binder run over all coordinates of the variable, with `body` the coordinate itself?"""
    whole = (binder.low, binder.high, binder.guard) == (of.binder.low, of.binder.high, TRUE)
    return whole and body == Ref(of.binder.variable, (Ref(binder.variable),))


def _norm_form(norm: Explicit) -> tuple[Term, float]:
    """The factor and the order of a multiple of the l1, l2 or maximum norm."""
    match norm.binder.body:
        case Apply("mul", (factor, rest)) if norm.binder.variable not in free_symbols(factor):
            return factor, _order(rest, norm)
    return _ONE, _order(norm.binder.body, norm)


def _order(length: Term, norm: Explicit) -> float:
    variable = norm.binder.variable
    match length:
        case Apply("abs", (Ref(symbol, ()),)) if symbol == variable:
            return 2
        case Bind("norm", body=body) if _is_whole_vector(length, body, norm):
            return 2
        case Bind("sum", body=Apply("abs", (body,))) if _is_whole_vector(length, body, norm):
            return 1
        case Apply("abs", (Ref(symbol, (Bind("argmax", body=Apply("abs", (body,))) as largest,)),)) if (
            symbol == variable and _is_whole_vector(largest, body, norm)
        ):
            return float("inf")
    raise Undecided("a function is not a multiple of the l1, l2 or maximum norm")


def _dual_norm(norm: Explicit, point: Coordinates) -> Term:
    def size(index: Term) -> Term:
        return apply("abs", point(index))

    scale, order = _norm_form(norm)
    if order == 2:
        return apply("div", norm.over_coordinates("norm", point), scale)
    dual = size(norm.over_coordinates("argmax", size)) if order == 1 else norm.over_coordinates("sum", size)
    return apply("div", dual, scale)


def _projection(onto: Explicit, point: Coordinates, index: Term) -> Term:
    """Onto a ball around 0 or a box. It is undefined if the set is empty."""
    variable = onto.binder.variable
    match onto.membership:
        case Apply("<=", (Bind("norm", body=body) as length, radius)) if _is_whole_vector(
            length, body, onto
        ) and variable not in free_symbols(radius):
            distance = onto.over_coordinates("norm", point)
            shrunk = apply("div", apply("mul", radius, point(index)), distance)
            nearest = apply("if", apply("<=", distance, radius), point(index), shrunk)
            return _provided(apply("<=", _ZERO, radius), nearest)

    def clipped(at: Term) -> Term:
        value = point(at)
        for clip, limit in _sides(onto, at):
            value = apply(clip, value, limit)
        return value

    return _provided(onto.put(onto.membership, clipped), clipped(index))


def _sides(box: Explicit, index: Term) -> list[tuple[Literal["max", "min"], Term]]:
    """The limits of one coordinate of a box, each with the operation that clips at it."""
    variable = box.binder.variable
    sides: list[tuple[Literal["max", "min"], Term]] = []
    for part in conjuncts(box.membership):
        own, conditions, here = Ref(variable), part, {}
        if isinstance(part, Bind) and part.op == "forall":
            own, here = Ref(variable, (Ref(part.variable),)), {part.variable: Lambda((), index)}
            conditions = part.body if _is_whole_vector(part, own, box) else FALSE
        for condition in conjuncts(conditions):
            ends = condition.args if isinstance(condition, Apply) and condition.op == "<=" else ()
            limits = [end for end in ends if variable not in free_symbols(end)]
            if own not in ends or not limits:
                raise Undecided("a projection is onto neither a box nor a ball")
            sides.append(("min" if ends[0] == own else "max", substitute(limits[0], here)))
    return sides


def _provided(condition: Term, value: Term) -> Term:
    return apply("if", condition, value, apply("div", _ONE, _ZERO))
