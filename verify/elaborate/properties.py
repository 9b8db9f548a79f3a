"""What the properties that words state mean, exactly: these can be claimed as well as assumed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from verify.elaborate import calculus, norms, probability, relations, sets
from verify.elaborate.domains import domain
from verify.elaborate.points import (
    as_argument,
    contains,
    difference,
    function_term,
    over,
    over_coordinates,
    space_of,
    whole,
)
from verify.elaborate.spreading import spread
from verify.elaborate.values import (
    Function,
    History,
    Meaningless,
    Numbers,
    Point,
    Scalar,
    Set,
    Space,
    Vector,
    as_number,
    as_point,
)
from verify.logic import analysis
from verify.logic.terms import TRUE, Bind, Term, apply, conjunction, implies
from verify.logic.terms import Property as Predicate
from verify.syntax.binding import replaced
from verify.syntax.printer import to_tex
from verify.syntax.properties import Property, Said, said
from verify.syntax.runs import as_run
from verify.syntax.tree import DOTS, Node, Number, Op, Relation

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_ORDERS: dict[str, Relation] = {
    "increasing": "<",
    "nondecreasing": "<=",
    "decreasing": ">",
    "nonincreasing": ">=",
}


def meaning(scope: Scope, node: Op) -> Term:
    if (each := spread(node)) is not node:
        return scope.condition(each)
    fact = said(node)
    rule, counts = _RULES.get(fact.property, (None, ())) if fact else (None, ())
    if fact is None or rule is None or len(fact.parameters) not in counts:
        raise Meaningless(f"the prover has no meaning for {to_tex(node)}")
    if (fact.on and fact.property not in _ON_A_SET) or (fact.norm and fact.property not in _IN_A_NORM):
        raise Meaningless(f"the prover has no meaning for {to_tex(node)}")
    return rule(scope, fact)


def has_exact_meaning(fact: Said) -> bool:
    return fact.property in _RULES and len(fact.parameters) in _RULES[fact.property][1]


def function_and_domain(scope: Scope, node: Node, on: Node | None) -> tuple[Function, Set]:
    """The function, and the set named with it, or else its own domain, or else its whole space."""
    function = calculus.function_of(scope, node)
    region = scope.set(on) if on is not None else function.domain
    region = region or (whole(function.space) if function.space else None)
    if region is None:
        raise Meaningless(f"nothing shows what kind of argument {to_tex(node)} takes")
    return replace(function, space=function.space or space_of(region)), region


def on_its_domain(scope: Scope, fact: Said) -> Bind:
    function, region = function_and_domain(scope, fact.subject, fact.on)
    if space_of(region).sort not in ("real", "vector"):
        raise Meaningless(f"{to_tex(fact.subject)} is no function of real numbers or vectors")
    return function_term(function, region)


def region_of(scope: Scope, node: Node) -> Term:
    if space_of(region := scope.set(node)).sort not in ("real", "vector"):
        raise Meaningless(f"{to_tex(node)} is no set of real numbers or vectors")
    return as_argument(region)


def _convex(scope: Scope, fact: Said) -> Term:
    if sets.is_set(scope, fact.subject) and fact.on is None:
        return apply("convex", region_of(scope, fact.subject))
    return apply("convex", on_its_domain(scope, fact))


def _with_constant(predicate: Predicate, scope: Scope, fact: Said) -> Term:
    function = on_its_domain(scope, fact)
    space = Space(function.variable.sort, function.high)
    return apply(
        predicate, function, scope.number(fact.parameters[0]), norms.as_function(scope, fact.norm, space)
    )


def _number(scope: Scope, fact: Said) -> Term:
    return Numbers(integers=fact.property == "integer").contains(scope.number(fact.subject))


def _vector(scope: Scope, fact: Said) -> Term:
    vector = scope.expecting(fact.subject, Vector)
    dimension = scope.number(fact.parameters[0]) if fact.parameters else vector.dimension
    if dimension is None:
        raise Meaningless(f"nothing says the dimension of {to_tex(fact.subject)}")
    space = sets.simplex(dimension) if fact.property == "distribution" else whole(Space("vector", dimension))
    return contains(space, vector)


def _values_in(scope: Scope, fact: Said) -> Term:
    values, subject = scope.set(fact.parameters[0]), scope.operand(fact.subject)
    if not isinstance(subject, Function):
        return contains(values, as_point(subject))
    function, region = function_and_domain(scope, fact.subject, fact.on)
    return over("forall", region, lambda point: contains(values, as_point(function.at(point))))


def diameter_at_most(scope: Scope, fact: Said) -> Term:
    region, bound = scope.set(fact.subject), scope.number(fact.parameters[0])

    def near(one: Point, other: Point) -> Term:
        gap = difference(one, other)
        if isinstance(gap, Scalar) and fact.norm is None:
            return apply("<=", apply("abs", gap.term), bound)
        return apply("<=", norms.length(scope, fact.norm or norms.PLAIN, gap), bound)

    return over("forall", region, lambda one: over("forall", region, partial(near, one), "y"))


def bounds_values(scope: Scope, fact: Said, bound: Callable[[Function], Term]) -> Term:
    """That the function in the fact's parameters nowhere passes the bound."""
    function, region = _optimised(scope, fact)
    extreme, least = bound(function), fact.property in ("minimiser", "infimum")

    def within(point: Point) -> Term:
        value = as_number(function.at(point))
        return apply("<=", *((extreme, value) if least else (value, extreme)))

    return over("forall", region, within, "y")


def _optimised(scope: Scope, fact: Said) -> tuple[Function, Set]:
    return function_and_domain(scope, fact.parameters[0], next(iter(fact.parameters[1:]), fact.on))


def _optimiser(scope: Scope, fact: Said) -> Term:
    point = as_point(scope.value(fact.subject))
    inside = contains(_optimised(scope, fact)[1], point)
    return conjunction(inside, bounds_values(scope, fact, lambda function: as_number(function.at(point))))


def _subgradient(scope: Scope, fact: Said) -> Term:
    return contains(sets.subdifferential(scope, *fact.parameters), as_point(scope.value(fact.subject)))


def _monotone(scope: Scope, fact: Said) -> Term:
    op, subject = _ORDERS[fact.property], fact.subject
    if (run := as_run(subject)) is not None and fact.on is None:
        step = Op(op, (run.term, replaced(run.term, {run.variable: _next(run.variable, 1)})))
        shorter = run._replace(last=run.last and _next(run.last, -1))
        return scope.condition(Op("forall", (shorter.binder, step)))
    function, region = function_and_domain(scope, subject, fact.on)

    def ordered(one: Point, other: Point) -> Term:
        values = relations.compare(op, as_number(function.at(one)), as_number(function.at(other)))
        return implies(apply("<", as_number(one), as_number(other)), values)

    return over("forall", region, lambda one: over("forall", region, partial(ordered, one), "y"))


def _next(node: Node, step: int) -> Node:
    one = Number(Fraction(1))
    return Op("add", (node, one if step > 0 else Op("neg", (one,))))


def _independent(scope: Scope, fact: Said) -> Term:
    if (run := as_run(fact.subject)) is not None:
        members = domain(scope, [run.binder], None, run.term, "quantifier")
        return apply("independent", members.bind("function", lambda inner: inner.number(run.term)))
    if not isinstance(fact.subject, Op) or fact.subject.op != "tuple" or DOTS in fact.subject.args:
        raise Meaningless(f"nothing says of what {to_tex(fact.subject)} is independent")
    point = scope.expecting(Op("point", fact.subject.args), Vector)
    return apply("independent", over_coordinates("function", point.dimension, point.at))


def _mean(scope: Scope, fact: Said) -> Term:
    return scope.condition(Op("=", (Op("expect", (fact.subject,)), fact.parameters[0])))


def _measurable(scope: Scope, fact: Said) -> Term:
    time = scope.expecting(fact.parameters[0], History).time if fact.parameters else None
    value = scope.value(fact.subject)
    return relations.between_values("=", value, probability.averaged(scope, fact.subject, time))


#: Each property's meaning, and the numbers of parameters that it can have.
_RULES: dict[Property, tuple[Callable[[Scope, Said], Term], tuple[int, ...]]] = {
    "integer": (_number, (0,)),
    "real": (_number, (0,)),
    "vector": (_vector, (0, 1)),
    "distribution": (_vector, (0, 1)),
    "values in": (_values_in, (1,)),
    "convex": (_convex, (0,)),
    "concave": (lambda scope, fact: apply("convex", analysis.negated(on_its_domain(scope, fact))), (0,)),
    "differentiable": (lambda scope, fact: apply("differentiable", on_its_domain(scope, fact)), (0,)),
    "strongly convex": (partial(_with_constant, "strongly convex"), (1,)),
    "smooth": (partial(_with_constant, "smooth"), (1,)),
    "lipschitz gradient": (partial(_with_constant, "smooth"), (1,)),
    "lipschitz": (partial(_with_constant, "lipschitz"), (1,)),
    "closed": (lambda scope, fact: apply("closed", region_of(scope, fact.subject)), (0,)),
    "nonempty": (lambda scope, fact: over("exists", scope.set(fact.subject), lambda _: TRUE), (0,)),
    "diameter at most": (diameter_at_most, (1,)),
    "minimiser": (_optimiser, (1, 2)),
    "maximiser": (_optimiser, (1, 2)),
    "subgradient": (_subgradient, (2,)),
    "increasing": (_monotone, (0,)),
    "decreasing": (_monotone, (0,)),
    "nondecreasing": (_monotone, (0,)),
    "nonincreasing": (_monotone, (0,)),
    "independent": (_independent, (0,)),
    "mean": (_mean, (1,)),
    "measurable": (_measurable, (1,)),
    "deterministic": (_measurable, (0,)),
}
_IN_A_NORM = ("strongly convex", "smooth", "lipschitz", "lipschitz gradient", "diameter at most")
_ON_A_SET = (
    *_IN_A_NORM[:-1],
    "convex",
    "concave",
    "differentiable",
    "minimiser",
    "maximiser",
    "values in",
    *_ORDERS,
)
