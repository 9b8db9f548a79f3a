"""Theorems as a file of proofs."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from dataclasses import fields
from typing import Any, get_type_hints

import msgspec

from verify.kernel.binders import Function
from verify.kernel.facts import Citation, Claim, Compare, EntryName, Substitution
from verify.kernel.poly import Atom, Part, Poly
from verify.kernel.rules.base import Proof
from verify.kernel.rules.sums import Over
from verify.kernel.theorems import Theorem
from verify.kernel.translate import term_of
from verify.logic.terms import Apply, Bind, Const, Ref, Symbol, Term
from verify.recheck import schema


def proofs_as_json(theorems: Iterable[Theorem], cited: Container[Theorem] = ()) -> bytes:
    """The theorems with all that they rest on, one record a line. `cited` are those taken as given."""
    writer = _Writer(cited)
    for theorem in theorems:
        writer.theorem(theorem)
    lists = {"symbols": writer.symbol_records, "terms": writer.terms, "proofs": writer.proofs}
    parts = [
        b'"%b": [\n%b\n]' % (key.encode(), b",\n".join(map(msgspec.json.encode, records)))
        for key, records in {**lists, "theorems": writer.theorems}.items()
    ]
    return b'{"format": %d,\n%b}\n' % (schema.FORMAT, b",\n".join(parts))


class _Writer:
    def __init__(self, cited: Container[Theorem]) -> None:
        self.cited = cited
        self.symbols: dict[Symbol, int] = {}
        self.terms: dict[schema.TermRecord, int] = {}
        self.proofs: list[schema.ProofRecord] = []
        self.theorems: list[schema.TheoremRecord] = []
        self._positions: dict[Theorem, int] = {}
        self._seen: dict[int, tuple[Term, int]] = {}
        self._parts: dict[Part, int] = {}
        self._proofs: dict[bytes, int] = {}

    @property
    def symbol_records(self) -> list[schema.SymbolRecord]:
        return [schema.SymbolRecord(s.name, s.sort, s.chance, s.serial) for s in self.symbols]

    def symbol(self, symbol: Symbol) -> int:
        return self.symbols.setdefault(symbol, len(self.symbols))

    def term(self, term: Term) -> int:
        if id(term) not in self._seen:
            self._seen[id(term)] = term, self.terms.setdefault(self._record(term), len(self.terms))
        return self._seen[id(term)][1]

    def _record(self, term: Term) -> schema.TermRecord:
        match term:
            case Const(value):
                return schema.Number(str(value))
            case Ref(symbol, args):
                return schema.Reference(self.symbol(symbol), tuple(map(self.term, args)))
            case Apply(op, args):
                return schema.Operation(op, tuple(map(self.term, args)))
            case Bind(op, variable, low, high, guard, body):
                limits = (None if limit is None else self.term(limit) for limit in (low, high))
                return schema.Binding(op, self.symbol(variable), self.term(guard), self.term(body), *limits)
        return schema.Definition(term.name, self.term(term.value))

    def part(self, part: Part) -> int:
        if part not in self._parts:
            self._parts[part] = self.term(term_of(part, total=False))
        return self._parts[part]

    def claim(self, claim: Claim) -> schema.ClaimRecord:
        if isinstance(claim, Compare):
            return schema.ClaimRecord(self.part(claim.gap), claim.relation)
        return schema.ClaimRecord(self.part(claim))

    def value(self, value: Poly | Function) -> schema.Value:
        if isinstance(value, Function):
            return schema.Value(self.part(value.body), tuple(map(self.symbol, value.parameters)))
        return schema.Value(self.part(value))

    def substitution(self, values: Substitution) -> tuple[schema.Assignment, ...]:
        return tuple(schema.Assignment(self.symbol(symbol), self.value(value)) for symbol, value in values)

    def citation(self, citation: Citation, uses: dict[EntryName, int]) -> schema.CitationRecord:
        source = citation.source
        steps = tuple(map(self.substitution, citation.substitutions))
        if source.kind == "textbook":
            return schema.CitationRecord("textbook", source.text, citation.part, steps)
        if source.kind in ("assumption", "local") and source.claim is not None:
            return schema.CitationRecord(source.kind, self.claim(source.claim), citation.part, steps)
        return schema.CitationRecord("theorem", uses[source], citation.part, steps)

    def argument(self, value: Any, kind: object, uses: dict[EntryName, int]) -> Any:
        by_type: dict[object, Callable[[Any], object]] = {
            Claim: self.claim,
            Poly | Function: self.value,
            Substitution: self.substitution,
        }
        if kind in by_type:
            return by_type[kind](value)
        if isinstance(value, Poly | Atom):
            return self.part(value)
        if isinstance(value, Symbol):
            return self.symbol(value)
        if isinstance(value, Citation):
            return self.citation(value, uses)
        if isinstance(value, Over):
            return schema.OverRecord(value.what, tuple(map(self.part, value.limits)))
        return [self.argument(item, None, uses) for item in value] if isinstance(value, tuple) else value

    def proof(self, proof: Proof, uses: dict[EntryName, int], done: dict[Proof, int]) -> int:
        if proof not in done:
            rule, kinds = proof.rule, get_type_hints(type(proof.rule))
            arguments = {
                f.name: self.argument(getattr(rule, f.name), kinds[f.name], uses) for f in fields(rule)
            }
            premises = tuple(self.proof(premise, uses, done) for premise in proof.premises)
            record = schema.ProofRecord(type(rule).__name__, arguments, premises)
            done[proof] = self._proofs.setdefault(msgspec.json.encode(record), len(self.proofs))
            if done[proof] == len(self.proofs):
                self.proofs.append(record)
        return done[proof]

    def theorem(self, theorem: Theorem) -> int:
        if theorem in self._positions:
            return self._positions[theorem]
        positions = [self.theorem(used) for used in theorem.uses]
        conclusion, assumptions, variables = theorem.statement
        record = schema.TheoremRecord(
            "cited" if theorem.origin == "admitted" and theorem in self.cited else theorem.origin,
            theorem.source.text,
            self.term(conclusion),
            tuple(map(self.term, assumptions)),
            tuple(map(self.symbol, variables)),
            tuple(positions),
        )
        if (derivation := theorem.derivation) is not None:
            uses = {used.source: position for used, position in zip(theorem.uses, positions, strict=True)}
            *defined, proof = (
                self.proof(p, uses, {}) for p in (*(derivation.definedness or ()), derivation.proof)
            )
            definedness = None if derivation.definedness is None else tuple(defined)
            record = msgspec.structs.replace(
                record, proof=proof, definedness=definedness, as_stated=derivation.as_stated
            )
        self._positions[theorem] = len(self.theorems)
        self.theorems.append(record)
        return self._positions[theorem]
