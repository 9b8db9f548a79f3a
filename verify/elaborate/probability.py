"""What expectations, probabilities and events mean."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from verify.elaborate.customs import RANDOM_LETTERS
from verify.elaborate.domains import domain
from verify.elaborate.points import as_argument, pointwise
from verify.elaborate.values import (
    Element,
    Family,
    History,
    Meaningless,
    Mixture,
    Point,
    Scalar,
    Value,
    Vector,
)
from verify.elaborate.vocabulary import base_of, bound_key
from verify.logic import terms
from verify.logic.terms import TRUE, Bind, Ref, Term, apply, conjunction, fresh, number
from verify.syntax.binding import walk
from verify.syntax.printer import to_tex
from verify.syntax.runs import as_run
from verify.syntax.tree import Big, Name, Node, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope


def meaning(scope: Scope, node: Op) -> Value:
    """An expectation or a probability."""
    body, over = node.args[0], node.args[1] if len(node.args) > 1 else None
    given = None
    if isinstance(body, Op) and body.op == "given":
        body, given = body.args
    if node.op == "prob":
        body = Op("indicator", (body,))
    if (
        scope.vocabulary.theory.draws is None
        and not scope.vocabulary.kinds
        and any(map(_is_name, walk(body)))
    ):
        raise Meaningless("an expectation needs a spec that says what is random")
    if over is None or _is_all_draws(scope, over):
        return averaged(scope, body, None) if given is None else _conditional(scope, body, given)
    if over == scope.vocabulary.averaged_over and given is None and _is_one_source(scope, over):
        return _over_all_that_varies(scope, body, over)
    match over:
        case Op("sim", (Name() as name, law)) if base_of(name) != scope.vocabulary.draw and given is None:
            return _mixed(scope, name, scope.expecting(law, Mixture), body)
    if given is not None or not _is_one_draw(scope, over):
        raise Meaningless(f"the prover has no meaning for an expectation over {to_tex(over)} alone")
    draw = fresh("r")
    value = replace(scope, draw=Ref(draw), extrema=scope.unknowns).value(body)
    return pointwise(lambda x: Bind("draw", draw, None, None, TRUE, x), [value])


def _is_one_source(scope: Scope, over: Node) -> bool:
    """Is it the same wherever it stands, and no mixture with known weights?"""
    names = [node for node in walk(over) if isinstance(node, Name)]
    return not any(bound_key(name) in scope.bound or scope.definitions(base_of(name)) for name in names)


def _over_all_that_varies(scope: Scope, body: Node, over: Node) -> Value:
    """With no other beside it, an expectation over one source is a whole one, given the other sources."""
    value = averaged(scope, body, None)
    scope.vocabulary.note(f"an expectation over {to_tex(over)} is over all that is random")
    for part in terms.walk(as_argument(value)):
        if isinstance(part, Ref) and part.symbol.chance != "fixed":
            scope.vocabulary.doubts.setdefault(part.symbol, f"what depends on {to_tex(over)} is not known")
    return value


def _is_name(node: Node) -> bool:
    return isinstance(node, Name)


def _conditional(scope: Scope, body: Node, given: Node) -> Value:
    """Given the past, or given an event: then it is undefined if the event has no probability."""
    past = history(scope, given) if isinstance(given, Op) and given.op == "tuple" else None
    if isinstance(given, Name) and isinstance(value := scope.value(given), History):
        past = value
    if past is not None:
        return averaged(scope, body, past.time)
    happens = Op("indicator", (given,))
    chance = scope.expecting(averaged(scope, happens, None), Scalar).term
    return pointwise(
        lambda part: apply("div", part, chance), [averaged(scope, Op("mul", (happens, body)), None)]
    )


def averaged(scope: Scope, body: Node, time: Term | None) -> Value:
    """A random value put in from outside would be averaged too, which is not what the formula says."""

    def average(term: Term) -> Term:
        return apply("expect", term) if time is None else apply("given", term, time)

    used = {part for node in walk(body) if isinstance(node, Name) for part in (base_of(node), to_tex(node))}
    for (text, _), value in ((key, value) for key, value in scope.bound.items() if key[0] in used):
        sample = value.at(number(1)) if isinstance(value, Family) else value
        if isinstance(sample, Point):
            _require_fixed(sample.at(number(1)) if isinstance(sample, Vector) else sample.term)
        if text in RANDOM_LETTERS and text.isupper():
            raise Meaningless(f"{text} is bound, and a variable cannot run over random quantities")
    inner = replace(scope, draw=None, extrema=scope.unknowns).value(body)
    if isinstance(inner, Vector):
        return replace(inner, at=lambda i: average(inner.at(_require_fixed(i))), handle=None)
    result = pointwise(average, [inner])
    if scope.vocabulary.open and scope.bound and not _is_random(as_argument(result)):
        raise Meaningless(f"nothing in {to_tex(body)} is random, unless it is a bound variable")
    return result


def _is_random(term: Term) -> bool:
    return any(isinstance(part, Ref) and part.symbol.chance != "fixed" for part in terms.walk(term))


def varies(term: Term) -> bool:
    """Does it depend on the outcome? An expectation does not."""
    if isinstance(term, Ref) and term.symbol.chance != "fixed":
        return True
    return getattr(term, "op", "") != "expect" and any(map(varies, terms.children(term)))


def _require_fixed(term: Term) -> Term:
    if varies(term):
        raise Meaningless("a random value stands for a variable inside an expectation")
    return term


def event(scope: Scope, node: Node) -> Term:
    """The condition that an event happens. It may be written as a set of outcomes."""
    match node:
        case Op("set", (inner,)):
            return event(scope, inner)
        case Op("cap" | "wedge" | "and", parts):
            return conjunction(*(event(scope, part) for part in parts))
        case Op("cup" | "vee" | "or", parts):
            return apply("or", *(event(scope, part) for part in parts))
        case Op("setminus", (kept, removed)):
            return conjunction(event(scope, kept), apply("not", event(scope, removed)))
        case Op("not", (inner,)) | Op("pow", (inner, Name("c"))):
            return apply("not", event(scope, inner))
        case Big("bigcup" | "bigcap" as op, below, above, body) if below:
            over = domain(scope, below, above, body, "sum")
            return over.bind("exists" if op == "bigcup" else "forall", lambda inner: event(inner, body))
    return scope.condition(node)


def variance(scope: Scope, body: Node) -> Value:
    centred = Op("add", (body, Op("neg", (Op("expect", (body,)),))))
    return Scalar(scope.number(Op("expect", (Op("mul", (centred, centred)),))))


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
    key = bound_key(name)
    values = [scope.binding({key: Element(outcome)}).value(body) for outcome, _ in mixture.outcomes]

    def weighted(*parts: Term) -> Term:
        return apply("add", *(apply("mul", p, x) for (_, p), x in zip(mixture.outcomes, parts, strict=True)))

    return pointwise(weighted, values)


def history(scope: Scope, node: Op) -> History:
    r"""`\xi_1, \dots, \xi_t`, for the draws or for the sequence that makes the filtration."""
    vocabulary, run = scope.vocabulary, as_run(node)
    observed = [name.text for name in vocabulary.filtration.observed] if vocabulary.filtration else []
    observes = run and run.term in [Name(text, (run.variable,)) for text in (vocabulary.draw, *observed)]
    if run and observes and run.last is not None and scope.number(run.first) == number(1):
        return History(scope.number(run.last))
    raise Meaningless(f"the prover has no meaning for the tuple {to_tex(node)}")
