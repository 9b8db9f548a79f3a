"""Small changes that turn a false equation into one that holds on numbers: an index or a limit off by one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import NamedTuple

from verify.evaluate.failures import Exhausted
from verify.evaluate.frames import Meter
from verify.evaluate.world import Compiled, World
from verify.logic.printing import tex
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Term, apply, number, walk
from verify.logic.theory import Question
from verify.refute.assignments import random_world, signature
from verify.refute.judge import comparison, speaks_of_chance

#: Random worlds are tried until so many show the equation to be false.
_TRIED, _TELLING = 24, 4
_WORK = 200_000


class NearMiss(NamedTuple):
    equation: Term
    #: Such as "with x_{t + 1} in place of x_t on the right".
    change: str


def near_misses(question: Question) -> Iterator[NearMiss]:
    """No assumption is used, so these are identities as far as numbers show. A prover must confirm them."""
    parts = comparison(claim := question.claim)
    if parts is None or parts[1] != "=" or speaks_of_chance(claim) or question.theory.plans:
        return
    meter, fails = Meter(_WORK), Compiled(apply("not", claim))
    worlds = (_world(claim, seed, meter) for seed in range(_TRIED))
    with suppress(Exhausted):
        telling = list(islice(filter(fails.holds, worlds), _TELLING))
        for miss in _changed(parts[0], parts[2]) if len(telling) == _TELLING else ():
            if all(map(Compiled(miss.equation).holds, telling)):
                yield miss


def _world(claim: Term, seed: int, meter: Meter) -> World:
    """Rounds and horizons are past the first, where most identities between sums start to hold."""
    random = Random(seed)
    whole = (s for s, arity in signature([claim]).items() if s.sort in ("int", "size") and not arity)
    world = random_world([claim], seed, values={symbol: random.randint(2, 4) for symbol in whole})
    world.scope.meter = meter
    return world


def _changed(left: Term, right: Term) -> Iterator[NearMiss]:
    for side, other, where in ((right, left, "right"), (left, right, "left")):
        for part in dict.fromkeys(walk(side)):
            for changed, change in _shifted(part):
                yield NearMiss(apply("=", other, _put(side, part, changed)), f"with {change} on the {where}")


def _shifted(part: Term) -> Iterator[tuple[Term, str]]:
    for step in (1, -1):
        if isinstance(part, Ref) and part.args and _is_whole(index := part.args[0]):
            old, new = (tex(Ref(part.symbol, (each,))) for each in (index, _plus(index, step)))
            yield Ref(part.symbol, (_plus(index, step), *part.args[1:])), f"{new} in place of {old}"
        elif isinstance(part, Bind) and part.op in ("sum", "prod") and part.low and part.high:
            low, high = _plus(part.low, step), _plus(part.high, step)
            yield replace(part, low=low), f"the lower limit {tex(low)} in place of {tex(part.low)}"
            yield replace(part, high=high), f"the upper limit {tex(high)} in place of {tex(part.high)}"


def _is_whole(term: Term) -> bool:
    return all(part.symbol.sort in ("int", "size") for part in walk(term) if isinstance(part, Ref))


def _plus(term: Term, step: int) -> Term:
    match term:
        case Const(value):
            return number(value + step)
        case Apply("add", (rest, Const(value))):
            return apply("add", rest, number(value + step)) if value + step else rest
    return apply("add", term, number(step))


def _put(term: Term, old: Term, new: Term) -> Term:
    """The term with one part replaced wherever it stands."""
    if term == old:
        return new
    match term:
        case Ref(symbol, args):
            return Ref(symbol, tuple(_put(arg, old, new) for arg in args))
        case Apply(op, args):
            return Apply(op, tuple(_put(arg, old, new) for arg in args))
        case Bind(body=body):
            return replace(term, body=_put(body, old, new))
        case Named(name, value):
            return Named(name, _put(value, old, new))
    return term
