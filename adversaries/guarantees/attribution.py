"""Which earlier steps a step's slack comes from, on one run.

The prover records most of this (`Step.uses`). It records no weights for the lines that it hands to the
solver, adds up over rounds, or uses in an induction. Those are found here, by matching the lines' sides.
A match only moves slack from one line to another, so it cannot spoil the total.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from verify.evaluate import reals
from verify.evaluate.compiler import compile_term
from verify.evaluate.failures import NoValue
from verify.evaluate.frames import Frame, key
from verify.evaluate.reals import Number, equal
from verify.evaluate.world import Compiled, World
from verify.logic.terms import Apply, Bind, Lambda, Named, Ref, Symbol, Term, free_symbols, walk
from verify.refute.judge import comparison
from verify.results import CheckResult

#: An induction is unrolled through at most this many rounds in which something is given away.
MAX_UNROLLED = 1000

Chain = list[int]


class Contribution(NamedTuple):
    """`weight` times the slack of `step`, with its variables at `values`."""

    step: int
    weight: Number
    values: Frame


class Attribution:
    def __init__(self, result: CheckResult, world: World, horizon: int) -> None:
        self.steps, self.world, self.horizon = result.steps, world, horizon
        questions = [step.question for step in self.steps if step.question]
        self.variables = {variable for question in questions for variable in question.variables}
        self.relations = {
            s.index: parts for s in self.steps if s.question and (parts := comparison(s.question.claim))
        }
        self._compiled: dict[tuple[int, tuple[Symbol, ...]], Compiled] = {}
        self._spoken_of: dict[tuple[int, ...], set[str]] = {}
        self._unrecorded: dict[int, list[Chain]] = {}

    def value(self, term: Term, values: Frame, *further: Symbol) -> Any:
        if (compiled := self._compiled.get((id(term), further))) is None:
            compiled = self._compiled[id(term), further] = Compiled(term, [*self.variables, *further])
        return compiled.at(self.world, values)

    def sides(self, index: int, values: Frame) -> tuple[Number, Number]:
        smaller, _, larger = self.relations[index]
        return self.value(smaller, values), self.value(larger, values)

    def slack(self, index: int, values: Frame) -> Number:
        smaller, larger = self.sides(index, values)
        return larger - smaller

    def of(self, index: int, values: Frame, slack: Number) -> list[tuple[Contribution, Number]]:
        """The contributions to a step's `slack`, each with the slack of the step that it names."""
        found = self._measured(self._recorded(index, values))
        if chains := self.unrecorded(index):
            for matching in (self._combined, self._summed, self._unrolled):
                left = slack - reals.total(contribution.weight * amount for contribution, amount in found)
                with suppress(NoValue):
                    more = self._measured(matching(index, values, chains)) if left > 0 else []
                    if (
                        more
                        and reals.total(contribution.weight * amount for contribution, amount in more) <= left
                    ):
                        return found + more
        return found

    def _measured(self, contributions: Iterator[Contribution]) -> list[tuple[Contribution, Number]]:
        found = []
        for contribution in contributions:
            with suppress(NoValue):
                found.append((contribution, self.slack(contribution.step, contribution.values)))
        return found

    def _recorded(self, index: int, values: Frame) -> Iterator[Contribution]:
        for use in self.steps[index].uses:
            try:
                if use.step in self.relations and self.value(use.condition, values):
                    given = {
                        key(symbol): self._function(value, values) for symbol, value in use.values.items()
                    }
                    yield Contribution(use.step, self.value(use.weight, values), values | given)
            except NoValue:
                continue

    def _function(self, value: Lambda, values: Frame) -> Any:
        if not value.parameters:
            found = self.value(value.body, values)
            return int(found) if not isinstance(found, reals.Real) and found.denominator == 1 else found
        keys = [key(parameter) for parameter in value.parameters]
        return cache(
            lambda *at: self.value(value.body, values | dict(zip(keys, at, strict=True)), *value.parameters)
        )

    def unrecorded(self, index: int) -> list[Chain]:
        """The chains that a step needs and has no weights for, each cut to the links that it needs."""
        if index not in self._unrecorded:
            step = self.steps[index]
            wanted = (set(step.needs) & set(self.relations)) - {use.step for use in step.uses}
            chains: list[Chain] = []
            while wanted:
                chain = [max(wanted)]
                while (before := self.steps[chain[0]].previous) in self.relations and before is not None:
                    chain.insert(0, before)
                chain = chain[next(position for position, link in enumerate(chain) if link in wanted) :]
                wanted -= set(chain)
                chains.insert(0, chain)
            self._unrecorded[index] = chains
        return self._unrecorded[index]

    def _applies(self, chain: Chain, values: Frame) -> bool:
        """Whether the chain's assumptions hold. Those that have no value here are passed over."""
        question = self.steps[chain[-1]].question
        for assumption in question.assumptions if question else ():
            with suppress(NoValue):
                if not self.value(assumption, values):
                    return False
        return True

    def _ends(self, chain: Chain, values: Frame) -> tuple[Number, Number]:
        """The values of the chain's smallest side and of its largest."""
        sides = [side for link in chain for side in self.sides(link, values)]
        return min(sides), max(sides)

    def _combined(self, index: int, values: Frame, chains: list[Chain]) -> Iterator[Contribution]:
        """A step that adds up chains: each has the weight at which its sums and norms appear in the step."""
        wanted = self._linear_gap([index], values)
        for chain in chains:
            with suppress(NoValue):
                offered = self._linear_gap(chain, values) if self._applies(chain, values) else {}
                ratios = (reals.divide(wanted.get(shape, 0), c) for shape, c in offered.items() if c)
                if weight := min((ratio for ratio in ratios if ratio > 0), default=0):
                    wanted |= {shape: wanted.get(shape, 0) - weight * c for shape, c in offered.items()}
                    yield from (Contribution(link, weight, values) for link in chain)

    def _linear_gap(self, chain: Chain, values: Frame) -> dict[bytes, Number]:
        """The coefficients, in the chain's slack, of the quantities that depend on the run."""
        coefficients: dict[bytes, Number] = {}

        def add(term: Term, factor: Number) -> None:
            match term:
                case _ if not _depends_on_run(term):
                    pass
                case Named(_, value):
                    add(value, factor)
                case Apply("add", terms):
                    for part in terms:
                        add(part, factor)
                case Apply("div", (top, bottom)) if not _depends_on_run(bottom):
                    add(top, reals.divide(factor, self.value(bottom, values)))
                case Apply("mul", factors) if len(inner := [*filter(_depends_on_run, factors)]) == 1:
                    add(
                        inner[0],
                        factor * math.prod(self.value(f, values) for f in factors if f is not inner[0]),
                    )
                case _:
                    shape = compile_term(term).shape
                    coefficients[shape] = coefficients.get(shape, 0) + factor

        for link in chain:
            add(self.relations[link][0], -1)
            add(self.relations[link][2], 1)
        return coefficients

    def _summed(self, index: int, values: Frame, chains: list[Chain]) -> Iterator[Contribution]:
        """A step with a sum for a side, whose terms are a side of a chain about one round."""
        for position in (0, 1):
            whole = self.relations[index][2 * position]
            if not (isinstance(whole, Bind) and whole.op == "sum" and whole.low and whole.high):
                continue
            low, high = (self.value(limit, values) for limit in (whole.low, whole.high))
            name = key(whole.variable)
            span = range(-reals.floor(-low), reals.floor(high) + 1)
            rounds = [t for t in span if self.value(whole.guard, values | {name: t}, whole.variable)]
            for chain in chains:
                own = self._indices(index)
                for variable in self._indices(*chain) - own:
                    each = [values | {variable: t} for t in rounds]
                    with suppress(NoValue):
                        added = reals.total(self._ends(chain, at)[position] for at in each)
                        if equal(added, self.value(whole, values)):
                            yield from (Contribution(link, 1, at) for at in each for link in chain)
                            return

    def _unrolled(self, index: int, values: Frame, chains: list[Chain]) -> Iterator[Contribution]:
        """An induction, followed back from its round to the last one in which a case gave the bound outright.

        In the rounds between, a case shows that the bounded quantity, or its square, does not grow.
        """
        if len(indices := self._indices(index)) != 1:
            return
        (name,), unrolled = indices, 0
        later, bound = self.sides(index, values)
        for t in range(min(values[name], self.horizon + 1) - 1, 0, -1):
            earlier = self.sides(index, values | {name: t})[0]
            for chain in chains:
                at = values | dict.fromkeys({name, *self._indices(*chain)}, t)
                if not self._indices(*chain) or not self._applies(chain, at):
                    continue
                ends = self._ends(chain, at)
                if weight := _weight_between(ends, later, bound):
                    yield from (Contribution(link, weight, at) for link in chain)
                    return
                if later < earlier and (weight := _weight_between(ends, later, earlier)):
                    unrolled += 1
                    yield from (Contribution(link, weight, at) for link in chain)
                    break
            if unrolled >= MAX_UNROLLED:
                return
            later = earlier

    def _indices(self, *links: int) -> set[str]:
        """The keys of the whole-number variables that these steps' relations speak of."""
        if links not in self._spoken_of:
            symbols = self.variables & free_symbols(
                Apply("add", tuple(s for i in links for s in self.relations[i][::2]))
            )
            self._spoken_of[links] = {key(symbol) for symbol in symbols if symbol.sort == "int"}
        return self._spoken_of[links]


def _weight_between(ends: tuple[Number, Number], low: Number, high: Number) -> Number:
    """What turns the distance between `ends` into `high - low`, if they are those two or their squares."""
    if all(map(equal, ends, (low, high))):
        return 1
    return reals.divide(1, low + high) if all(map(equal, ends, (low * low, high * high))) else 0


def _depends_on_run(term: Term) -> bool:
    return any(isinstance(part, Bind) or (isinstance(part, Ref) and part.args) for part in walk(term))
