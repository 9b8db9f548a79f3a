"""Facts: what may be used in a proof, how a proof names one, and their instances. Trusted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, cast

from verify.kernel import binders, normal
from verify.kernel.binders import Function, substitute
from verify.kernel.poly import FUNCTIONALS, ZERO, Atom, OutOfReach, Poly, Relation, remembered, visible
from verify.kernel.translate import RELATIONS, Translator
from verify.logic.terms import Apply, Bind, Symbol, Term


class Compare(NamedTuple):
    """`gap >= 0`, `gap > 0` or `gap = 0`, with the gap at the scale that the paper has it."""

    gap: Poly
    relation: Relation

    @property
    def condition(self) -> Atom:
        return normal.COMPARE[self.relation](self.gap)


Claim: TypeAlias = Compare | Atom
Substitution: TypeAlias = tuple[tuple[Symbol, Poly | Function], ...]


def claim_of(term: Term, translator: Translator | None = None) -> Claim:
    translator = translator or Translator()
    if isinstance(term, Apply) and term.op in RELATIONS and len(term.args) == 2:
        return Compare(translator.poly(term.args[1]) - translator.poly(term.args[0]), RELATIONS[term.op])
    return translator.condition(term)


def as_condition(claim: Claim) -> Atom:
    return claim.condition if isinstance(claim, Compare) else claim


def as_comparison(claim: Claim) -> Claim:
    """The claim as a `Compare`, if it is a comparison."""
    if isinstance(claim, Atom) and claim.kind in normal.COMPARE:
        return Compare(claim.argument, cast(Relation, claim.kind))
    return claim


def claim_at(claim: Claim, values: Mapping[Symbol, Poly | Function], *, sizes: bool = False) -> Claim:
    if isinstance(claim, Compare):
        return claim._replace(gap=substitute(claim.gap, values, sizes=sizes))
    return substitute(claim, values, sizes=sizes)


class EntryName(NamedTuple):
    """The name of an entry of the context or the textbook.

    An `assumption` is one of the statement that is being proved; a `local` one is made by a rule.
    """

    kind: Literal["axiom", "step", "textbook", "assumption", "local"]
    text: str = ""
    #: For a step, or for several links of a chain taken together, their indexes.
    steps: tuple[int, ...] = ()
    #: What is assumed. For other entries it may tell apart those of one text.
    claim: Claim | None = None


class Citation(NamedTuple):
    """One of an entry's facts, with values put for its variables in turn."""

    source: EntryName
    part: int
    substitutions: tuple[Substitution, ...] = ()


@dataclass(frozen=True, eq=False)
class Fact:
    """For all values of `variables`: if all `guards` hold, so does `claim`."""

    citation: Citation
    claim: Claim
    guards: tuple[Atom, ...] = ()
    variables: tuple[Symbol, ...] = ()
    memo: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def source(self) -> EntryName:
        return self.citation.source

    @property
    def values(self) -> dict[Symbol, Poly | Function]:
        """The values that the variables of the original fact have taken in this instance of it."""
        return {symbol: value for step in self.citation.substitutions for symbol, value in step}

    @cached_property
    def body(self) -> Atom:
        return as_condition(self.claim)

    @cached_property
    def condition(self) -> Atom:
        return normal.implication(self.guards, self.body) if self.guards else self.body

    @cached_property
    def seen(self) -> tuple[Atom, ...]:
        return visible(self.condition)

    @cached_property
    def functionals(self) -> tuple[Atom, ...]:
        return tuple(atom for atom in visible(self.body) if atom.kind in FUNCTIONALS)

    def specialised(self, values: Mapping[Symbol, Poly | Function]) -> Fact | None:
        """The fact with some variables given values; None if that is not allowed."""
        return self._at(tuple(values.items())) if values else self

    @remembered
    def _at(self, substitution: Substitution) -> Fact | None:
        values = dict(substitution)
        if not all(symbol in self.variables for symbol in values):
            return None
        try:
            claim = claim_at(self.claim, values, sizes=True)
            guards: list[Atom] = [substitute(guard, values, sizes=True) for guard in self.guards]
        except OutOfReach:
            return None
        for symbol, value in substitution:
            if symbol.sort == "size":
                guards.append(normal.positive(value if isinstance(value, Poly) else cast(Poly, value.body)))
        # A variable that occurs in a value is still free to take any value.
        kept = (v for v in self.variables if v not in values or any(v in x.free for x in values.values()))
        citation = self.citation._replace(substitutions=(*self.citation.substitutions, substitution))
        conditions = (part for guard in guards for part in normal.conjuncts(guard))
        return Fact(citation, as_comparison(claim), tuple(sorted(set(conditions))), tuple(kept))

    @remembered
    def instance(self, values: Substitution) -> Fact | None:
        """The fact at these values. The other variables stand for themselves."""
        fact = self.specialised(dict(values)) if self.variables else self
        return replace(fact, variables=()) if fact and fact.variables else fact


class Clause(NamedTuple):
    """A fact that has no name yet."""

    claim: Claim
    guards: tuple[Atom, ...] = ()
    variables: tuple[Symbol, ...] = ()

    def under(self, over: binders.Range, claim: Claim) -> Clause:
        return Clause(claim, self.guards + normal.conjuncts(over.condition), (*self.variables, over.variable))

    def with_stable_names(self, named: tuple[Symbol, ...]) -> Clause:
        """With names for its other variables that are the same in every process, for files to cite."""
        (claim, guards, variables), others = self, [v for v in self.variables if v not in named]
        for position, old in enumerate(others):
            new = Symbol(old.name, old.sort, serial=-100 - position)
            if isinstance(claim, Compare):
                claim = claim._replace(gap=binders.renamed(claim.gap, old, new))
            else:
                claim = binders.renamed(claim, old, new)
            guards = tuple(binders.renamed(guard, old, new) for guard in guards)
            variables = tuple(new if variable == old else variable for variable in variables)
        return Clause(claim, guards, variables)

    @property
    def free(self) -> frozenset[Symbol]:
        return as_condition(self.claim).free.union(*(guard.free for guard in self.guards))


def numbered(source: EntryName, clauses: Iterable[Clause]) -> tuple[Fact, ...]:
    return tuple(Fact(Citation(source, part), *clause) for part, clause in enumerate(clauses))


def clauses_of_term(term: Term, around: Clause, translator: Translator) -> Iterator[Clause]:
    """The term's parts, their quantifiers and premises moved to the front to join those of `around`."""
    match term:
        case Apply("and", parts):
            for part in parts:
                yield from clauses_of_term(part, around, translator)
        case Apply("or", (Apply("not", (premise,)), conclusion)):
            guards = around.guards + normal.conjuncts(translator.condition(premise))
            yield from clauses_of_term(conclusion, around._replace(guards=guards), translator)
        case Bind("forall", variable) if variable.chance == "fixed" and variable not in around.free:
            yield from clauses_of_term(
                term.body, around.under(translator.range(term), normal.TRUE), translator
            )
        case _:
            yield from clauses_of(around._replace(claim=claim_of(term, translator)))


def clauses_of(clause: Clause) -> Iterator[Clause]:
    """The clause's conjuncts, and what each says once it is opened."""
    claim = as_comparison(clause.claim)
    if isinstance(claim, Atom) and claim.kind == "and":
        for part in claim.conditions():
            yield from clauses_of(clause._replace(claim=part))
        return
    if as_condition(claim) != normal.TRUE:
        free = clause.free
        yield Clause(claim, clause.guards, tuple(dict.fromkeys(v for v in clause.variables if v in free)))
    try:
        inner = _opened(clause, claim) if isinstance(claim, Atom) else None
    except OutOfReach:
        return
    yield from clauses_of(inner) if inner else ()


def _opened(clause: Clause, claim: Atom) -> Clause | None:
    """The body of a quantifier or of an implication. Something that exists gets a name, by `pick`."""
    if claim.kind == "surely":
        return clause._replace(claim=claim.condition())
    if claim.kind == "all" and claim.symbol is not None:
        variable = binders.unused(claim.symbol.sort, besides=clause.free.union(clause.variables), stem="#q")
        return clause.under(*binders.opened_condition(claim, variable))
    if claim.kind == "not" and claim.condition().kind == "all":
        over, body = binders.opened_condition(claim.condition())
        over = over._replace(guard=normal.all_of((over.guard, normal.negation(body))))
        return clause._replace(claim=over.contains(binders.pick(over, ZERO)))
    if claim.kind == "or":
        deep = [part for part in claim.conditions() if _is_deep(part)]
        others = tuple(normal.negation(part) for part in claim.conditions() if part not in deep)
        guards = clause.guards + normal.conjuncts(normal.all_of(others))
        return Clause(deep[0], guards, clause.variables) if len(deep) == 1 else None
    return None


def _is_deep(condition: Atom) -> bool:
    return any(atom.kind in FUNCTIONALS or atom.kind in ("all", "surely") for atom in visible(condition))
