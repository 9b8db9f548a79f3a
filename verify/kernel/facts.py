"""Facts: what may be used in a proof, where each comes from, and their instances. Trusted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from verify.kernel import binders, normal
from verify.kernel.binders import Function, substitute
from verify.kernel.poly import FUNCTIONALS, ZERO, Atom, OutOfReach, Poly, visible
from verify.kernel.translate import RELATIONS, condition_of, poly_of
from verify.logic.terms import Apply, Bind, Ref, Symbol, Term, between, conjunction


class Compare(NamedTuple):
    """`gap >= 0`, `gap > 0` or `gap = 0`, with the gap at the scale that the paper has it."""

    gap: Poly
    relation: str

    @property
    def condition(self) -> Atom:
        return normal.COMPARE[self.relation](self.gap)


def claim_of(term: Term) -> Compare | Atom:
    if isinstance(term, Apply) and term.op in RELATIONS:
        return Compare(poly_of(term.args[1]) - poly_of(term.args[0]), RELATIONS[term.op])
    return condition_of(term)


def as_condition(claim: Compare | Atom) -> Atom:
    return claim.condition if isinstance(claim, Compare) else claim


@dataclass(frozen=True, eq=False)
class Source:
    """Why a fact holds."""

    kind: Literal["axiom", "assumption", "step", "textbook", "local"]
    text: str
    #: For a step, or for several links of a chain taken together, their indexes.
    steps: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Fact:
    """For all values of `variables`: if all `guards` hold, so does `claim`."""

    source: Source
    claim: Compare | Atom
    guards: tuple[Atom, ...] = ()
    variables: tuple[Symbol, ...] = ()
    #: The values that the variables of the original fact have taken in this instance of it.
    values: Mapping[Symbol, Poly | Function] = field(default_factory=dict)
    _instances: dict[tuple[tuple[Symbol, Poly], ...], Fact | None] = field(default_factory=dict, init=False)

    @cached_property
    def body(self) -> Atom:
        return as_condition(self.claim)

    @cached_property
    def condition(self) -> Atom:
        return normal.implication(self.guards, self.body)

    @cached_property
    def seen(self) -> tuple[Atom, ...]:
        return visible(self.condition)

    @cached_property
    def functionals(self) -> tuple[Atom, ...]:
        return tuple(atom for atom in visible(self.body) if atom.kind in FUNCTIONALS)

    def specialised(self, values: Mapping[Symbol, Poly | Function]) -> Fact | None:
        """The fact with some variables given values; None if that is not allowed."""
        if not set(values) <= set(self.variables):
            return None
        try:
            claim = self.claim
            if isinstance(claim, Compare):
                claim = claim._replace(gap=substitute(claim.gap, values))
            else:
                claim = substitute(claim, values)
            guards = normal.all_of(substitute(guard, values) for guard in self.guards)
        except OutOfReach:
            return None
        # A variable that occurs in a value is still free to take any value.
        kept = (v for v in self.variables if v not in values or any(v in _free(x) for x in values.values()))
        return Fact(self.source, claim, normal.conjuncts(guards), tuple(kept), {**self.values, **values})

    def instance(self, values: tuple[tuple[Symbol, Poly], ...]) -> Fact | None:
        """The fact at these values. The other variables stand for themselves."""
        if not self.variables:
            return self
        if values not in self._instances:
            fact = self.specialised(dict(values))
            self._instances[values] = fact and replace(fact, variables=())
        return self._instances[values]


def _free(value: Poly | Function) -> frozenset[Symbol]:
    return value.free if isinstance(value, Poly) else value.body.free


def facts_of_term(
    term: Term, source: Source, guards: tuple[Atom, ...] = (), variables: tuple[Symbol, ...] = ()
) -> Iterator[Fact]:
    """The term as facts, its quantifiers and premises moved to the front."""
    match term:
        case Apply("and", parts):
            for part in parts:
                yield from facts_of_term(part, source, guards, variables)
        case Apply("or", (Apply("not", (premise,)), conclusion)):
            yield from facts_of_term(
                conclusion, source, guards + normal.conjuncts(condition_of(premise)), variables
            )
        case Bind("forall", variable, low, high, guard, body):
            premise = (
                guard
                if low is None or high is None
                else conjunction(between(low, Ref(variable), high), guard)
            )
            yield from facts_of_term(
                body, source, guards + normal.conjuncts(condition_of(premise)), (*variables, variable)
            )
        case _:
            yield from facts_of(claim_of(term), source, guards, variables)


def facts_of(
    claim: Compare | Atom, source: Source, guards: tuple[Atom, ...] = (), variables: tuple[Symbol, ...] = ()
) -> Iterator[Fact]:
    """The claim as facts. Something that exists gets a name, by `pick`."""
    if isinstance(claim, Atom) and claim.kind in normal.COMPARE:
        claim = Compare(claim.poly(), claim.kind)
    if isinstance(claim, Atom) and claim.kind == "and":
        for part in claim.conditions():
            yield from facts_of(part, source, guards, variables)
        return
    if as_condition(claim) is not normal.TRUE:
        free = as_condition(claim).free.union(*(guard.free for guard in guards))
        yield Fact(source, claim, guards, tuple(v for v in variables if v in free))
    if isinstance(claim, Compare):
        return
    if claim.kind == "all":
        over, body = binders.opened(claim)
        assert isinstance(body, Atom)
        yield from facts_of(
            body, source, guards + normal.conjuncts(over.condition), (*variables, over.variable)
        )
    elif claim.kind == "not" and claim.condition().kind == "all":
        over, body = binders.opened(claim.condition())
        assert isinstance(body, Atom)
        over = over._replace(guard=normal.all_of((over.guard, normal.negation(body))))
        try:
            witnessed = over.contains(binders.pick(over, ZERO))
        except OutOfReach:
            return
        yield from facts_of(witnessed, source, guards, variables)
