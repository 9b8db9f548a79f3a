"""What is in scope for a goal. Trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple, Protocol

from verify.kernel import binders, normal, textbook
from verify.kernel.facts import (
    Citation,
    Claim,
    Clause,
    Compare,
    EntryName,
    Fact,
    as_comparison,
    as_condition,
    clauses_of,
    clauses_of_term,
    numbered,
)
from verify.kernel.poly import CONDITIONS, Atom, OutOfReach, Part
from verify.kernel.translate import Translator
from verify.logic.terms import Sort, Symbol


class Refused(OutOfReach):
    """A rule does not apply to its goal, or a proof is not complete."""


class Book:
    """The facts of the textbook's entries and of assumptions. Each depends on its name alone."""

    def __init__(self) -> None:
        self.translator = Translator()
        self._facts: dict[EntryName, tuple[Fact, ...]] = {}

    def facts(self, name: str) -> tuple[Fact, ...]:
        """The facts of a textbook entry: one for each conjunct of its conclusion."""
        if (source := EntryName("textbook", name)) not in self._facts:
            if (schema := textbook.lookup(name)) is None:
                raise Refused(f"the textbook has no entry `{name}`")
            guards = normal.conjuncts(normal.all_of(map(self.translator.condition, schema.assumptions)))
            around = Clause(normal.TRUE, guards, tuple(schema.variables))
            clauses = clauses_of_term(schema.conclusion, around, self.translator)
            self._facts[source] = numbered(source, (c.with_stable_names(schema.variables) for c in clauses))
        return self._facts[source]

    def assumed(self, source: EntryName) -> tuple[Fact, ...]:
        if source not in self._facts:
            assert source.claim is not None
            self._facts[source] = numbered(source, clauses_of(Clause(source.claim)))
        return self._facts[source]


class Entry(Protocol):
    """Something that holds in every outcome."""

    @property
    def facts(self) -> tuple[Fact, ...]: ...

    @property
    def whole(self) -> Fact:
        """All that it says as one fact, which is cited as part -1."""

    @property
    def fixed(self) -> frozenset[Symbol]:
        """The symbols that it speaks of, apart from those that may take any value."""


class Scope:
    """The theorems that a proof may use."""

    def __init__(self, book: Book, entries: Mapping[EntryName, Entry]) -> None:
        self.book, self.entries = book, entries

    @cached_property
    def facts(self) -> tuple[Fact, ...]:
        return tuple(fact for entry in self.entries.values() for fact in entry.facts)

    @cached_property
    def known(self) -> dict[Atom, Fact]:
        return _outright(self.facts)

    @cached_property
    def fixed(self) -> frozenset[Symbol]:
        return frozenset[Symbol]().union(*(entry.fixed for entry in self.entries.values()))


def _outright(facts: Iterable[Fact]) -> dict[Atom, Fact]:
    return {fact.body: fact for fact in facts if not fact.guards and not fact.variables}


class Context:
    """The scope holds in every outcome. What is `assumed` holds of the outcome and the values at hand."""

    def __init__(self, scope: Scope, assumed: tuple[EntryName, ...] = ()) -> None:
        self.scope, self.assumed = scope, assumed
        self.conditions = tuple(as_condition(source.claim) for source in assumed if source.claim is not None)
        self._relatives: dict[tuple[EntryName, ...], Context] = {}

    def _with(self, assumed: tuple[EntryName, ...]) -> Context:
        if assumed == self.assumed:
            return self
        if assumed not in self._relatives:
            self._relatives[assumed] = Context(self.scope, assumed)
        return self._relatives[assumed]

    def assuming(self, claim: Claim) -> Context:
        if as_condition(claim).kind not in CONDITIONS:
            raise Refused("a number is assumed")
        parts = normal.conjuncts(claim) if isinstance(claim, Atom) else (claim,)
        new = (EntryName("local", claim=part) for part in parts if as_condition(part) not in self.conditions)
        return self._with((*self.assumed, *new))

    def keeping(self, keep: Callable[[Atom], bool]) -> Context:
        """Without the assumptions that fail the test."""
        pairs = zip(self.assumed, self.conditions, strict=True)
        return self._with(tuple(source for source, condition in pairs if keep(condition)))

    def releasing(self, variable: Symbol) -> Context:
        """A context that says nothing of the variable, so that what it proves holds for any value."""
        if variable.chance != "fixed" or variable in self.scope.fixed:
            raise Refused(f"{variable.name} cannot take any value")
        return self.keeping(lambda condition: variable not in condition.free)

    def new_variable(self, *parts: Part, sort: Sort = "int") -> Symbol:
        """A variable that neither the terms nor anything in scope mentions."""
        variable = binders.unused(sort, *parts, besides=self.free, stem="#v")
        if variable in self.scope.fixed:
            raise Refused(f"the name {variable.name} is reserved")
        return variable

    def fact(self, citation: Citation) -> Fact:
        """The instance that a citation names, built from the entry in this context."""
        source, part = citation.source, citation.part
        if source.kind == "textbook":
            facts = self.scope.book.facts(source.text)
        elif source in self.assumed:
            facts = self.scope.book.assumed(source)
        elif source in self.scope.entries:
            entry = self.scope.entries[source]
            facts, part = ((entry.whole,), 0) if part == -1 else (entry.facts, part)
        else:
            raise Refused(f"it cites something that is not in scope: {source.text or source.claim}")
        fact = facts[part] if 0 <= part < len(facts) else None
        for substitution in citation.substitutions:
            fact = fact and fact.specialised(dict(substitution))
        if fact is None:
            raise Refused(f"it cites an instance that does not exist, of {source.text or source.claim}")
        return fact

    @property
    def closed(self) -> tuple[Fact, ...]:
        return self.scope.facts

    @cached_property
    def local(self) -> tuple[Fact, ...]:
        return tuple(fact for source in self.assumed for fact in self.scope.book.assumed(source))

    @cached_property
    def known(self) -> dict[Atom, Fact]:
        """The conditions that hold outright. The scope wins, so that no assumption is used needlessly."""
        return _outright(self.local) | self.scope.known

    @cached_property
    def free(self) -> frozenset[Symbol]:
        return frozenset[Symbol]().union(*(condition.free for condition in self.conditions))


class Goal(NamedTuple):
    """In each outcome and for all values at which the context holds, so does the claim."""

    context: Context
    claim: Claim
    #: A side condition. This only tells the search that it should be easy.
    aside: bool = False

    @property
    def condition(self) -> Atom:
        return as_condition(self.claim)

    @property
    def comparison(self) -> Compare:
        if not isinstance(claim := as_comparison(self.claim), Compare):
            raise Refused("the goal is no comparison")
        return claim

    def with_claim(self, claim: Claim) -> Goal:
        return Goal(self.context, claim)

    def side(self, claim: Claim) -> Goal:
        return Goal(self.context, claim, aside=True)

    def assuming(self, claim: Claim) -> Goal:
        return Goal(self.context.assuming(claim), self.claim)
