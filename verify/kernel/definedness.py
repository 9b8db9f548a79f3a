"""What must hold for a term to have a value. Trusted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from verify.kernel.translate import poly_of
from verify.logic import terms
from verify.logic.terms import TRUE, Apply, Bind, Const, Ref, Term, apply, implies, number

ZERO = number(0)


class Need(NamedTuple):
    condition: Term
    #: What it says, for a message: `that the denominator {} is not 0`, and the term meant.
    wording: str
    subject: Term


def needs(term: Term) -> Iterator[Need]:
    """In `A or B`, which is how an implication is written, B needs a value only where A fails."""
    if isinstance(term, Bind):
        yield from _of_binder(term)
        return
    if isinstance(term, Apply) and term.op == "if":
        condition, then, otherwise = term.args
        yield from needs(condition)
        yield from _provided(condition, then)
        yield from _provided(apply("not", condition), otherwise)
        return
    if isinstance(term, Apply) and term.op == "or" and len(term.args) == 2:
        yield from needs(term.args[0])
        yield from _provided(apply("not", term.args[0]), term.args[1])
        return
    averaged = isinstance(term, Apply) and term.op in ("expect", "given", "surely", "independent")
    for need in (need for child in terms.children(term) for need in needs(child)):
        yield need._replace(condition=apply("surely", need.condition)) if averaged else need
    if isinstance(term, Apply):
        yield from _of_operation(term)


def _provided(condition: Term, term: Term) -> Iterator[Need]:
    return (need._replace(condition=implies(condition, need.condition)) for need in needs(term))


def _of_binder(term: Bind) -> Iterator[Need]:
    for limit in filter(None, (term.low, term.high)):
        yield from needs(limit)
    for guard, part in ((TRUE, term.guard), (term.guard, term.body)):
        for need in needs(part):
            idle = (
                guard == TRUE
                and _never_empty(term)
                and term.variable not in terms.free_symbols(need.condition)
            )
            if term.op != "draw" and not idle:  # A draw's number stays a free variable, which is as general.
                need = need._replace(
                    condition=Bind("forall", term.variable, term.low, term.high, guard, need.condition)
                )
            yield need
    if term.op == "argmax" and term.guard != TRUE:
        some = Bind("exists", term.variable, term.low, term.high, term.guard, TRUE)
        yield Need(some, "that the set under {} is not empty", term)
    elif term.op == "argmax" and term.low and term.high and not _never_empty(term):
        yield Need(apply("<=", term.low, term.high), "that the range up to {} is not empty", term.high)


def _never_empty(term: Bind) -> bool:
    return term.low is None or (
        term.low == number(1) and isinstance(term.high, Ref) and term.high.symbol.sort == "size"
    )


def _nonzero(term: Term, wording: str) -> Iterator[Need]:
    match term:
        case Const(value) if value:
            return
        case Apply("mul", factors):
            for factor in factors:
                yield from _nonzero(factor, wording)
        case Apply("pow", (base, Const(value))) if value.denominator == 1:
            yield from _nonzero(base, wording)
        case _:
            yield Need(apply("not", apply("=", term, ZERO)), wording, term)


def _of_operation(term: Apply) -> Iterator[Need]:
    if term.op == "div":
        yield from _nonzero(term.args[1], "that the denominator {} is not 0")
    elif term.op == "ln":
        yield Need(apply("<", ZERO, term.args[0]), "that {} is positive, under its logarithm", term.args[0])
    elif term.op == "pow":
        yield from _of_power(*term.args)


def _of_power(base: Term, exponent: Term) -> Iterator[Need]:
    """A power with an integer exponent has a value for any base, unless it divides by 0."""
    power = poly_of(exponent)
    value = power.as_constant()
    if value is None and power.integer:
        allowed = apply("or", apply("<=", ZERO, exponent), apply("not", apply("=", base, ZERO)))
        yield Need(allowed, "that the base {} is not 0 when its exponent is negative", base)
    elif value is None:
        at_zero = apply("and", apply("=", base, ZERO), apply("<", ZERO, exponent))
        yield Need(apply("or", apply("<", ZERO, base), at_zero), "that the base {} is positive", base)
    elif value.denominator > 1 and value < 0:
        yield Need(apply("<", ZERO, base), "that the base {} is positive", base)
    elif value.denominator > 1:
        yield Need(apply("<=", ZERO, base), "that {} is not negative, under its root", base)
    elif value < 0:
        yield from _nonzero(base, "that the base {} is not 0")
