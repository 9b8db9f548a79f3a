"""What is in scope for a goal, and the record of a finished proof. Trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.facts import Compare, Fact, Source, as_condition, facts_of
from verify.kernel.poly import Atom, Part, Poly
from verify.logic.terms import Sort, Symbol

_local_facts: dict[Compare | Atom, tuple[Fact, ...]] = {}


@dataclass(frozen=True, eq=False)
class Context:
    """`closed` facts hold in every outcome. `local` ones are assumed of the outcome and values at hand."""

    closed: tuple[Fact, ...] = ()
    local: tuple[Fact, ...] = ()
    dimension: Poly | None = None
    draws: Poly | None = None
    _children: dict[object, Context] = field(default_factory=dict, init=False)

    def with_local(self, local: tuple[Fact, ...]) -> Context:
        if local == self.local:
            return self
        if local not in self._children:
            self._children[local] = Context(self.closed, local, self.dimension, self.draws)
        return self._children[local]

    def assuming(self, claim: Compare | Atom) -> Context:
        parts = normal.conjuncts(claim) if isinstance(claim, Atom) else (claim,)
        new = [part for part in parts if as_condition(part) not in self.known]
        for part in new:
            if part not in _local_facts:
                _local_facts[part] = tuple(facts_of(part, Source("local", "")))
        return self.with_local(self.local + tuple(fact for part in new for fact in _local_facts[part]))

    def keeping(self, keep: Callable[[Atom], bool]) -> Context:
        """Without the local facts that fail the test."""
        return self.with_local(tuple(fact for fact in self.local if keep(fact.condition)))

    @cached_property
    def known(self) -> dict[Atom, Source]:
        """The conditions that hold outright. Closed facts win, so that no assumption is used needlessly."""
        facts = (*self.local, *self.closed)
        return {fact.body: fact.source for fact in facts if not fact.guards and not fact.variables}

    @cached_property
    def sources(self) -> frozenset[Source]:
        return frozenset(fact.source for fact in (*self.closed, *self.local))

    @cached_property
    def free(self) -> frozenset[Symbol]:
        return frozenset[Symbol]().union(*(fact.condition.free for fact in self.local))

    def new_variable(self, *terms: Part, sort: Sort = "int") -> Symbol:
        """A variable that neither the terms nor any assumption mentions. No closed fact has these names."""
        depth = 0
        while (variable := Symbol(f"#v{depth}", sort)) in self.free or any(
            variable in term.free for term in terms
        ):
            depth += 1
        return variable


class Obligation(NamedTuple):
    """A problem of real arithmetic: the hypotheses imply the goal, whatever values the atoms take."""

    hypotheses: tuple[Atom, ...]
    goal: Atom


class Share(NamedTuple):
    """Where `condition` holds, the goal's gap contains `weight` times the gap of `fact`."""

    fact: Fact
    weight: Poly
    condition: Atom = normal.TRUE


@dataclass(frozen=True)
class Proof:
    rule: str
    sources: tuple[Source, ...] = ()
    premises: tuple[Proof, ...] = ()
    obligation: Obligation | None = None
    shares: tuple[Share, ...] = ()

    def parts(self) -> Iterator[Proof]:
        yield self
        for premise in self.premises:
            yield from premise.parts()

    def all_sources(self) -> tuple[Source, ...]:
        return tuple(dict.fromkeys(source for part in self.parts() for source in part.sources))
