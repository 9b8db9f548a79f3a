"""What expectations and probabilities mean, over the draws that the spec declares."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from verify.elaborate import operators, sets
from verify.elaborate.values import Element, Family, History, Meaningless, Mixture, Scalar, Value, Vector
from verify.elaborate.vocabulary import base_of
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Ref, Term, apply, fresh, number
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def meaning(scope: Scope, node: Op) -> Value:
    if node.op == "tuple":
        return _history(scope, node)
    body, over = node.args[0], node.args[1] if len(node.args) > 1 else None
    match over:
        case Op("sim", (Name() as name, law)) if base_of(name) != scope.vocabulary.draw:
            return _mixed(
                scope,
                name,
                scope.expecting(law, Mixture),
                Op("indicator", (body,)) if node.op == "prob" else body,
            )
    if scope.vocabulary.theory.draws is None:
        raise Meaningless("an expectation needs a spec that says what is random")
    time = None
    match body:
        case Op("given", (inner, past)):
            body, time = inner, scope.expecting(past, History).time
    if node.op == "prob":
        body = Op("indicator", (body,))
    if over is None or _is_all_draws(scope, over):
        return _averaged(scope, body, time)
    if time is not None or not _is_one_draw(scope, over):
        raise Meaningless(f"the prover has no meaning for an expectation over {to_tex(over)}")
    draw = fresh("r")
    value = replace(scope, draw=Ref(draw)).value(body)
    return operators.pointwise(lambda x: Bind("draw", draw, None, None, TRUE, x), [value], body)


def _averaged(scope: Scope, body: Node, time: Term | None) -> Value:
    """A random value put in from outside would be averaged too, which is not what the formula says."""

    def require_fixed(term: Term) -> Term:
        if any(isinstance(part, Ref) and part.symbol.chance != "fixed" for part in terms.walk(term)):
            raise Meaningless("a random value stands for a variable inside an expectation")
        return term

    def average(term: Term) -> Term:
        return apply("expect", term) if time is None else apply("given", term, time)

    used = {part for node in walk(body) if isinstance(node, Name) for part in (base_of(node), to_tex(node))}
    for value in (value for key, value in scope.bound.items() if key[0] in used):
        sample = value.at(number(1)) if isinstance(value, Family | Vector) else value
        require_fixed(
            sample.term
            if isinstance(sample, Scalar | Element)
            else sample
            if isinstance(sample, terms.Term)
            else TRUE
        )
    inner = replace(scope, draw=None).value(body)
    if isinstance(inner, Vector):
        return Vector(lambda i: average(inner.at(require_fixed(i))), inner.transposed)
    return operators.pointwise(average, [inner], body)


def _is_all_draws(scope: Scope, over: Node) -> bool:
    vocabulary = scope.vocabulary
    draws = Name(f"\\bm{{{vocabulary.draw}}}")
    match over:
        case Op("sim", (first, Op("pow", (law, count)))) if first == draws and law == vocabulary.law:
            return vocabulary.theory.draws is not None and scope.number(count) == Ref(vocabulary.theory.draws)
    return over == draws


def _is_one_draw(scope: Scope, over: Node) -> bool:
    match over:
        case Op("sim", (drawn, law)) if law == scope.vocabulary.law:
            parts = drawn.args if isinstance(drawn, Op) and drawn.op == "tuple" else (drawn,)
            bases = tuple(base_of(part) for part in parts if isinstance(part, Name) and not part.below)
            return len(bases) == len(parts) and bases in (scope.vocabulary.parts, (scope.vocabulary.draw,))
    return False


def _mixed(scope: Scope, name: Name, mixture: Mixture, body: Node) -> Value:
    key = sets.bound_key(scope, name)
    values = [scope.binding({key: Element(outcome)}).value(body) for outcome, _ in mixture.outcomes]

    def weighted(*parts: Term) -> Term:
        return apply("add", *(apply("mul", p, x) for (_, p), x in zip(mixture.outcomes, parts, strict=True)))

    return operators.pointwise(weighted, values, body)


def _history(scope: Scope, node: Op) -> History:
    draw = scope.vocabulary.draw
    match node.args:
        case (Name(first, (one,)), Name("\\dots"), Name(last, (time,))) if first == last == draw:
            if scope.number(one) == number(1):
                return History(scope.number(time))
    raise Meaningless(f"the prover has no meaning for the tuple {to_tex(node)}")
