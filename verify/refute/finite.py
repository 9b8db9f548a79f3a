"""Finite stand-ins for conditions on infinitely many values.

A condition on all reals or vectors is tried at a few points while values are sought; it is decided in full
afterwards. A condition on all rounds is cut off at `LAST_ROUND`, which loses nothing if `extends` says so.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Const,
    Lambda,
    Named,
    Ref,
    Symbol,
    Term,
    apply,
    conjuncts,
    free_symbols,
    fresh,
    implies,
    number,
    substitute,
    walk,
)
from verify.refute.concrete import Choice

FIRST_ROUND, LAST_ROUND = -1, 4
_PROBES = tuple(number(value) for value in (0, 1, -1, 10))
_NEAR = tuple(number(Fraction(sign, 100)) for sign in (1, -1))


def _universals(term: Term) -> Iterator[Bind]:
    """The `forall`s that the term asserts, outermost first."""
    match term:
        case Named(_, value):
            yield from _universals(value)
        case Apply("and" | "or", parts):
            for part in parts:
                yield from _universals(part)
        case Bind("forall"):
            yield term
            yield from _universals(term.body)


def _is_endless(binder: Bind) -> bool:
    return binder.variable.sort == "int" and binder.high is None and not _numbers_draws(binder)


def _numbers_draws(binder: Bind) -> bool:
    uses = (part for part in walk(binder.body) if isinstance(part, Ref) and part.symbol.chance == "draw")
    return any(use.args[:1] == (Ref(binder.variable),) for use in uses)


def is_endless(condition: Term) -> bool:
    return any(map(_is_endless, _universals(condition)))


def cut_off(condition: Term) -> Term:
    """The condition for the rounds up to `LAST_ROUND` only."""
    match condition:
        case Named(name, value):
            return Named(name, cut_off(value))
        case Apply("and" | "or", parts):
            return replace(condition, args=tuple(map(cut_off, parts)))
        case Bind("forall") if _is_endless(condition):
            low = condition.low or number(FIRST_ROUND)
            return replace(condition, low=low, high=number(LAST_ROUND), body=cut_off(condition.body))
        case Bind("forall"):
            return replace(condition, body=cut_off(condition.body))
    return condition


def probed(condition: Term, choice: Choice) -> Term:
    """The condition with each real or vector variable at a few points only."""
    match condition:
        case Named(_, value):
            return probed(value, choice)
        case Apply("and" | "or", parts):
            return replace(condition, args=tuple(probed(part, choice) for part in parts))
        case Bind("forall", variable) if variable.sort in ("real", "vector"):
            which, coordinate = fresh("probe"), fresh("i")
            at = (Ref(coordinate),) if variable.sort == "vector" else ()
            points = [*_PROBES, *choice.corners[:2], *_beside_rival(condition, at, choice.vectors)]
            point = points[0]
            for position, other in enumerate(points[1:], 2):
                point = apply("if", apply("=", Ref(which), number(position)), other, point)
            probe = Lambda((coordinate,) if at else (), point)
            body = substitute(implies(condition.guard, probed(condition.body, choice)), {variable: probe})
            return Bind("forall", which, number(1), number(len(points)), TRUE, body)
        case Bind("forall"):
            return replace(condition, body=probed(condition.body, choice))
    return condition


def _beside_rival(binder: Bind, at: tuple[Term, ...], coefficients: set[Symbol]) -> list[Term]:
    """Points just beside a fixed one that the variable is compared with, where a false minimiser shows."""
    inner = {part.variable for part in walk(binder) if isinstance(part, Bind)}
    for part in walk(binder.body) if at else ():
        if isinstance(part, Ref) and part.args and part.symbol not in inner | coefficients:
            *indexes, last = part.args
            if inner & free_symbols(last) and not any(inner & free_symbols(index) for index in indexes):
                return [apply("add", Ref(part.symbol, (*indexes, *at)), step) for step in _NEAR]
    return []


def extends(conditions: Sequence[Term]) -> bool:
    """Can values that meet these conditions up to `LAST_ROUND` be continued so that they meet them always?

    They can if each condition on all rounds is either the one update of a sequence, which gives its later
    terms, or speaks of one round of sequences with no update, whose last terms can then be repeated.
    """
    endless = [part for whole in conditions for part in conjuncts(whole) if is_endless(part)]
    if not all(isinstance(part, Bind) and _is_over_all_later_rounds(part) for part in endless):
        return False
    binders = [part for part in endless if isinstance(part, Bind)]
    updates = [(binder, _updated(binder)) for binder in binders]
    updated = [symbol for _, symbol in updates if symbol]
    bounded = [part for whole in conditions for part in conjuncts(whole) if not is_endless(part)]
    return (
        len(set(updated)) == len(updated)
        and all(_reads_early_rounds(part) for part in (*bounded, *endless))
        and all(
            _gives_next_term(binder, updated) if symbol else _can_repeat(binder, updated)
            for binder, symbol in updates
        )
    )


def _reads_early_rounds(condition: Term) -> bool:
    """Is each subscript a number within the cut, or a variable that is at most one off?"""
    for part in walk(condition):
        match part:
            case Ref(_, (Const(index), *_)) if not FIRST_ROUND <= index <= LAST_ROUND:
                return False
            case Ref(_, (Apply("add", (Ref(_, ()), Const(step))), *_)) if abs(step) <= 1:
                continue
            case Ref(_, (Apply() | Named() | Bind() | Ref(_, (_, *_)), *_)):
                return False
            case Bind(high=Const(last)) if last > LAST_ROUND:
                return False
            case Bind(high=Apply() | Named() | Bind()):
                return False
    return True


def _is_over_all_later_rounds(binder: Bind) -> bool:
    """From a first round that lies within the cut, with no other quantifier over all rounds inside."""
    match binder.low, binder.guard:
        case (Const(first), Apply("and", ())) | (None, Apply("<=", (Const(first), Ref(binder.variable)))):
            return _is_endless(binder) and FIRST_ROUND <= first <= LAST_ROUND and not is_endless(binder.body)
    return False


def _equation(binder: Bind) -> tuple[Term, ...]:
    body = binder.body
    if isinstance(body, Bind) and body.op == "forall" and binder.variable not in free_symbols(body.guard):
        body = body.body
    return body.args if isinstance(body, Apply) and body.op == "=" else ()


def _updated(binder: Bind) -> Symbol | None:
    match _equation(binder):
        case (Ref(symbol, (Apply("add", (Ref(binder.variable), Const(step))), *rest)), _) if step == 1:
            return symbol if all(isinstance(index, Ref) and not index.args for index in rest) else None
    return None


def _gives_next_term(binder: Bind, updated: Sequence[Symbol]) -> bool:
    """The new value is a real that is always defined, from values of the same round."""
    target, value = _equation(binder)
    for part in walk(value):
        match part:
            case Ref(symbol, args) if symbol in updated and args[:1] != (Ref(binder.variable),):
                return False
            case Apply("div", (_, limited)) | Apply("ln", (limited,)) | Apply("pow", (limited, _)) if (
                binder.variable in free_symbols(limited)
            ):
                return False
            case Bind("argmax" | "set") if binder.variable in free_symbols(part):
                return False
    return isinstance(target, Ref) and target.symbol.sort == "real" and target.symbol.chance == "fixed"


def _can_repeat(binder: Bind, updated: Sequence[Symbol]) -> bool:
    round_ = Ref(binder.variable)
    uses = [part for part in walk(binder.body) if isinstance(part, Ref)]
    indexed = [use for use in uses if use.args[:1] == (round_,)]
    return len(indexed) == uses.count(round_) and all(
        use.symbol not in updated and use.symbol.chance == "fixed" for use in indexed
    )
