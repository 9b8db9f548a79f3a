"""Puts symbols in place of a paper's abbreviations, so that a step keeps the size at which it was written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from verify.kernel import normal
from verify.kernel.facts import as_condition, claim_at
from verify.kernel.poly import FUNCTIONALS, Atom, Part, Poly, visible
from verify.kernel.translate import Translator
from verify.logic.terms import Apply, Bind, Named, Ref, Symbol, Term, free_symbols, walk

_AVERAGES = ("expect", "given", "draw")


class Folding:
    """A new symbol for each defined constant and, with `whole`, for each defined quantity of a run.

    Inside an expectation only constants are folded. `terms` has the replacements of particular values.
    """

    def __init__(
        self, translator: Translator, *, whole: bool, terms: Mapping[Part, Term] | None = None
    ) -> None:
        self.translator, self.whole, self.terms = translator, whole, terms or {}
        self.values: dict[Symbol, Poly] = {}
        self.constants: set[Symbol] = set()
        self._symbols: dict[Poly, Symbol] = {}
        self._definitions: dict[Symbol, Term] = {}

    def folded(self, term: Term, averaged: bool = False) -> Term:
        match term:
            case Named(name, value):
                return self._replacement(value, averaged) or Named(name, self.folded(value, averaged))
            case Apply(op, args):
                return replace(term, args=tuple(self.folded(a, averaged or op in _AVERAGES) for a in args))
            case Bind(op):
                inside = averaged or op in _AVERAGES
                return replace(
                    term, guard=self.folded(term.guard, inside), body=self.folded(term.body, inside)
                )
        return term

    def condition(self, term: Term) -> Atom:
        return self.translator.condition(self.folded(term))

    def _replacement(self, value: Term, averaged: bool) -> Term | None:
        poly, is_constant = self.translator.part(value), _is_constant(value)
        if poly in self.terms:
            return self.terms[poly]
        if not is_constant and (averaged or not self.whole):
            return None
        if not isinstance(poly, Poly) or not poly.atoms or (poly.integer and not _has_sum(poly)):
            return None
        if (atom := poly.as_atom()) is not None and atom.kind in ("app", "pick", "named"):
            return None
        symbol = self._symbols.setdefault(poly, Symbol(f"#d{len(self._symbols)}"))
        self._definitions.setdefault(symbol, value)
        self.values[symbol] = poly
        if is_constant:
            self.constants.add(symbol)
        return Ref(symbol)

    def equation(self, symbol: Symbol) -> Atom:
        """Its definition, with those inside it folded in turn."""
        return normal.zero(normal.app(symbol) - self.translator.poly(self.folded(self._definitions[symbol])))

    def used(self, *conditions: Atom) -> dict[Symbol, Poly]:
        """The symbols that stand in these conditions, with their values."""
        return {s: value for s, value in self.values.items() if any(s in c.free for c in conditions)}

    def expanded(self, condition: Atom) -> Atom:
        return as_condition(claim_at(condition, self.used(condition)))

    def subjects(self, condition: Atom) -> set[Atom]:
        """What a condition is about: its sums, its terms of sequences, and its folded quantities of a run."""
        return {
            atom
            for atom in visible(condition)
            if atom.kind in FUNCTIONALS
            or (atom.kind == "app" and atom.parts)
            or (atom.symbol in self.values and atom.symbol not in self.constants)
        }

    def is_short(self, symbol: Symbol) -> bool:
        """Is its definition a small rational function or root of constants? That costs the solver little."""
        definition = self.equation(symbol)
        plain = all(atom.kind not in ("abs", "iverson") for atom in visible(definition))
        roots = [atom for atom in visible(definition) if atom.kind == "root" and len(atom.argument.terms) > 1]
        return (
            plain and not roots and self.subjects(definition) <= {*normal.app(symbol).atoms, *self._scalars()}
        )

    def _scalars(self) -> Iterator[Atom]:
        """The folded sums over parameters, such as a sum of rates."""
        for symbol, value in self.values.items():
            if not value.random and all(s.sort != "int" for s in value.free):
                yield from normal.app(symbol).atoms


def _has_sum(value: Poly) -> bool:
    return any(atom.kind == "sum" for atom in value.atoms)


def _is_constant(term: Term) -> bool:
    return not any(
        isinstance(part, Bind) or (isinstance(part, Ref) and not _is_parameter(part)) for part in walk(term)
    )


def _is_parameter(term: Ref) -> bool:
    symbol = term.symbol
    return (
        not term.args and symbol.sort in ("real", "size") and symbol.chance == "fixed" and not symbol.serial
    )


def subscripts(term: Term) -> list[Term]:
    """The first subscripts of the sequences in a term, apart from those with a bound variable."""
    bound = {part.variable for part in walk(term) if isinstance(part, Bind)}
    firsts = (part.args[0] for part in walk(term) if isinstance(part, Ref) and part.args)
    return [first for first in dict.fromkeys(firsts) if bound.isdisjoint(free_symbols(first))]


def defined_numbers(term: Term, translator: Translator) -> Iterator[Poly]:
    """The values of the outermost abbreviations that stand outside binders."""
    if isinstance(term, Named) and isinstance(value := translator.part(term), Poly):
        yield value
    elif isinstance(term, Apply):
        yield from (value for part in term.args for value in defined_numbers(part, translator))
