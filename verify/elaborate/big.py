"""What sums, products and extrema mean."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from verify.elaborate import integrals
from verify.elaborate.domains import Domain, domain
from verify.elaborate.extrema import Extremum, NoQuantifier, Unknowns, as_unknown
from verify.elaborate.guesses import guessed, is_in_proof
from verify.elaborate.kinds import form_of
from verify.elaborate.plans import maximising_plan
from verify.elaborate.points import SIZE, over, space_of
from verify.elaborate.values import (
    Element,
    Elements,
    Meaningless,
    Numbers,
    Region,
    Scalar,
    Set,
    Value,
    Vector,
    as_number,
)
from verify.elaborate.vocabulary import base_of, bound_key, serial_for
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Binder, Ref, Symbol, Term, apply, fresh, number
from verify.syntax.binding import bound_names, walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Big, Call, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

_EXTREMA = ("max", "min", "sup", "inf", "argmax", "argmin")


def meaning(scope: Scope, node: Node, constraints: Sequence[Node] = ()) -> Value:
    if not isinstance(node, Big):
        raise Meaningless(f"{to_tex(node)} is no maximum or minimum")
    if node.op == "int":
        return integrals.meaning(scope, node)
    if node.op not in ("sum", "prod", *_EXTREMA):
        raise Meaningless(f"the prover has no meaning for `{node.op}`")
    if not node.below:
        return _without_range(scope, node)
    if node.op in ("max", "sup") and (plan := maximising_plan(scope, node, constraints)) is not None:
        return Scalar(plan[1])
    below = (*node.below, *constraints)
    if node.op in _EXTREMA:
        return _extremum(node, domain(scope, below, node.above, node.body, "extremum"))
    among = domain(scope, below, node.above, node.body, "sum")
    for (name, holder), written in zip(among.variables, among.written, strict=True):
        if not is_counted(holder):
            if written is None or not _is_only_named(scope, written):
                raise Meaningless(f"{to_tex(name)} is not known to run over a finite set of integers")
            take_as_finite(scope, written)
    return _total("sum" if node.op == "sum" else "prod", node.body, among)


def _is_only_named(scope: Scope, node: Node) -> bool:
    name = node.head if isinstance(node, Call) else node
    is_set = isinstance(name, Name) and scope.vocabulary.kind_of(name).shape == "set"
    return is_set and isinstance(name, Name) and not scope.definitions(base_of(name))


def take_as_finite(scope: Scope, node: Node) -> None:
    """A named set is finite if its size is taken, or a sum runs over it."""
    vocabulary = scope.vocabulary
    if not isinstance(node, Name | Call):
        raise Meaningless(f"{to_tex(node)} is not known to be a finite set")
    vocabulary.note(f"{to_tex(node)} is finite, since its members are counted")
    vocabulary.doubts[SIZE] = f"the members of {to_tex(node)} are taken as unknowns"


def extended(scope: Scope, node: Big) -> Value:
    """An operator that covers the later terms with its variable, which must mean nothing outside it."""
    vocabulary, reading = scope.vocabulary, rf"\{node.op} covers the terms after it that have its variable"
    for name in bound_names(node.below):
        known = bound_key(name) in scope.bound or (vocabulary.find(name) and not vocabulary.is_inferred(name))
        is_stated = form_of(name) in vocabulary.stated
        if not known and is_stated and is_in_proof(scope, Op("extended", (node,))):
            return guessed(scope, meaning(scope, node), reading)
        if known or is_stated or not vocabulary.kinds:
            shown = to_tex(node)
            raise Meaningless(
                f"two readings: {shown}, or its later terms stand outside with {name.text} free"
            )
    vocabulary.note(reading)
    return meaning(scope, node)


def outside(scope: Scope, factor: Node) -> Value:
    if not is_in_proof(scope, Op("outside", (factor,))):
        raise Meaningless(f"two readings: {to_tex(factor)} stands inside the extremum before it, or after it")
    return guessed(scope, scope.value(factor), f"{to_tex(factor)} stands outside the extremum before it")


def is_counted(holder: Set) -> bool:
    """Is it a finite set of integers, with known limits?"""
    return isinstance(holder, Numbers) and holder.integers and holder.limits is not None


def _total(op: Binder, body: Node, over: Domain) -> Value:
    samples: list[Vector] = []

    def summand(inner: Scope) -> Term:
        if op == "sum" and isinstance(value := inner.arithmetic(body), Vector):
            samples.append(value)
            return TRUE
        return as_number(value if op == "sum" else inner.arithmetic(body))

    def coordinate(i: Term) -> Term:
        return over.bind("sum", lambda inner: inner.expecting(inner.arithmetic(body), Vector).at(i))

    total = over.bind(op, summand)
    return Vector(coordinate, samples[0].dimension, samples[0].transposed) if samples else Scalar(total)


def _sign(node: Big) -> Callable[[Term], Term]:
    return terms.negative if node.op in ("min", "inf", "argmin") else lambda term: term


def _is_attained(node: Big, holder: Set) -> bool:
    """Over all the elements that a spec names, a maximum is taken to be attained, and a supremum is not."""
    if isinstance(holder, Region):
        return holder.finite and holder.space.sort != "vector"
    return is_counted(holder) or (isinstance(holder, Elements) and node.op not in ("sup", "inf"))


def _extremum(node: Big, over: Domain) -> Value:
    holder, chooses = over.holder, node.op.startswith("arg")
    members = holder.members if isinstance(holder, Region) and not over.conditions else None
    if members and len(over.variables) == 1 and not chooses:
        values = (as_number(over.at(member).arithmetic(node.body)) for member in members)
        return Scalar(apply("max" if node.op in ("max", "sup") else "min", *values))
    if len(over.variables) == 1 and _is_attained(node, holder):
        best = over.bind("argmax", lambda inner: _sign(node)(as_number(inner.arithmetic(node.body))))
        if chooses:
            return Element(best) if space_of(holder).sort == "element" else Scalar(best)
        return Scalar(as_number(over.at(best).arithmetic(node.body)))
    if chooses or over.scope.extrema is None:
        raise (Meaningless if chooses else NoQuantifier)(f"{to_tex(node)} may not be attained")
    over.scope.extrema.append(extremum := Extremum(fresh(node.op, "real"), node, over))
    return Scalar(as_unknown(extremum) if isinstance(over.scope.extrema, Unknowns) else Ref(extremum.symbol))


def _without_range(scope: Scope, node: Big) -> Value:
    if node.op in ("max", "min", "sup", "inf"):
        return _of_set(scope, node)
    vocabulary = scope.vocabulary
    names = [part for part in walk(node.body) if isinstance(part, Name)]
    constant = all(not name.below and vocabulary.find(name) not in vocabulary.variables for name in names)
    if node.op != "sum" or not constant or vocabulary.open:
        raise Meaningless(f"nothing says what {to_tex(node)} runs over")
    count = Symbol("\\text{terms}", "int", serial=serial_for(node, len(vocabulary.doubts)))
    vocabulary.doubts[count] = "a sum has no range"
    return Scalar(Bind("sum", fresh("t"), number(1), Ref(count), TRUE, scope.number(node.body)))


def _of_set(scope: Scope, node: Big) -> Value:
    r"""`\max S`, and `\max \{F(x) : x \in K\}`."""
    match node.body:
        case Op("such", (value, *below)) if not (isinstance(value, Op) and value.op == "in"):
            return meaning(scope, Big(node.op, tuple(below), None, value))
    if not is_counted(holder := scope.set(node.body)):
        raise Meaningless(f"{to_tex(node.body)} is not known to be a finite set of integers")
    return Scalar(over("argmax", holder, lambda point: _sign(node)(as_number(point)), "t"))
