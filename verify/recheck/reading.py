"""Replays a file of proofs. Nothing in the file is believed: each theorem is made anew by the kernel."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, fields
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_type_hints

import msgspec

from verify.errors import InputError, Place
from verify.files import read_text
from verify.kernel.binders import Function
from verify.kernel.context import Refused
from verify.kernel.facts import Citation, Claim, Compare, EntryName, Substitution
from verify.kernel.poly import Atom, OutOfReach, Poly
from verify.kernel.rules.base import Proof
from verify.kernel.rules.sums import Over
from verify.kernel.solver import OutOfTime
from verify.kernel.theorems import RULES, Derivation, Kernel, Statement, Theorem
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Symbol, Term
from verify.recheck import schema
from verify.recheck.schema import Index

#: Terms share their parts, so a short file could stand for one that is too large to walk.
MAX_TERM_SIZE = 300_000
T = TypeVar("T")


class Replayed(NamedTuple):
    """One record of the file, with its theorem or the reason that the kernel refused it."""

    record: schema.TheoremRecord
    theorem: Theorem | None
    refusal: str = ""


class _Malformed(Exception):
    """The message says which record is wrong, and how."""


def replay(path: Path) -> list[Replayed]:
    """Each theorem of the file, in its order. A file that is no file of proofs is an `InputError`."""
    kernel = Kernel()
    try:
        reader = _Reader(_parsed(read_text(path)), kernel)
        for position in range(len(reader.file.theorems)):
            with _at(f"theorems[{position}]"):
                reader.replay_next()
    except _Malformed as error:
        raise InputError(f"it is no file of proofs: {error}", Place(str(path))) from None
    finally:
        kernel.solver.stop()
    return reader.replayed


def _parsed(text: str) -> schema.ProofFile:
    with _at(""):
        data = msgspec.json.decode(text)
        version = data.get("format") if isinstance(data, dict) else None
        if isinstance(version, int) and version > schema.FORMAT:
            raise _Malformed(f"its format is {version}, and this version of boundcheck reads {schema.FORMAT}")
        return msgspec.convert(data, schema.ProofFile)


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except (_Malformed, msgspec.MsgspecError, RecursionError, ValueError) as error:
        raise _Malformed(f"{place}: {error}" if place else str(error)) from None


def _item(items: Sequence[T], index: int, what: str) -> T:
    if index >= len(items):
        raise _Malformed(f"{what} {index} is not defined before it is used")
    return items[index]


class _Reader:
    def __init__(self, file: schema.ProofFile, kernel: Kernel) -> None:
        self.file, self.kernel, self.translator = file, kernel, kernel.book.translator
        self.symbols = [Symbol(s.name, s.sort, s.chance, s.serial) for s in file.symbols]
        self.terms: list[Term] = []
        self.sizes: list[int] = []
        for position, record in enumerate(file.terms):
            with _at(f"terms[{position}]"):
                self._add_term(record)
        self.rules = {rule.__name__: (rule, get_type_hints(rule)) for rule in RULES}
        self.proofs: dict[int, Proof] = {}
        self.replayed: list[Replayed] = []
        #: For each type of a rule's field: its type in the file, and how that is read.
        self.kinds: dict[object, tuple[Any, Callable[[Any], Any]]] = {
            Poly: (Index, self.poly),
            Atom: (Index, self.atom),
            Symbol: (Index, self.symbol),
            Claim: (schema.ClaimRecord, self.claim),
            Citation: (schema.CitationRecord, self.citation),
            Poly | Function: (schema.Value, self.value),
            Over: (schema.OverRecord, lambda over: Over(over.what, tuple(map(self.poly, over.limits)))),
            Poly | None: (Index | None, lambda index: None if index is None else self.poly(index)),
            Symbol | None: (Index | None, lambda index: None if index is None else self.symbol(index)),
            tuple[Poly, Poly] | None: (tuple[Index, Index] | None, lambda x: x and tuple(map(self.poly, x))),
            Substitution: (list[schema.Assignment], self.substitution),
            tuple[Atom, ...]: (list[Index], lambda indexes: tuple(map(self.atom, indexes))),
            tuple[Citation, ...]: (list[schema.CitationRecord], lambda each: tuple(map(self.citation, each))),
        }

    def _add_term(self, record: schema.TermRecord) -> None:
        size = 1

        def part(index: int) -> Term:
            nonlocal size
            size += _item(self.sizes, index, "term")
            return self.terms[index]

        match record:
            case schema.Number(value):
                term: Term = Const(Fraction(value))
            case schema.Reference(symbol, args):
                term = Ref(self.symbol(symbol), tuple(map(part, args)))
            case schema.Operation(op, args):
                term = Apply(op, tuple(map(part, args)))
            case schema.Definition(name, inner):
                term = Named(name, part(inner))
            case _:
                low, high = (None if limit is None else part(limit) for limit in (record.low, record.high))
                term = Bind(
                    record.op, self.symbol(record.variable), low, high, part(record.guard), part(record.body)
                )
        if size > MAX_TERM_SIZE:
            raise _Malformed(f"it has more than {MAX_TERM_SIZE:,} parts")
        self.terms.append(term)
        self.sizes.append(size)

    def symbol(self, index: int) -> Symbol:
        return _item(self.symbols, index, "symbol")

    def term(self, index: int) -> Term:
        return _item(self.terms, index, "term")

    def poly(self, index: int) -> Poly:
        return self.translator.poly(self.term(index))

    def atom(self, index: int) -> Atom:
        part = self.translator.part(self.term(index))
        if (atom := part if isinstance(part, Atom) else part.as_atom()) is None:
            raise Refused(f"term {index} is no atom")
        return atom

    def claim(self, record: schema.ClaimRecord) -> Claim:
        if record.relation is None:
            return self.translator.condition(self.term(record.term))
        return Compare(self.poly(record.term), record.relation)

    def value(self, record: schema.Value) -> Poly | Function:
        body = self.translator.part(self.term(record.term))
        plain = isinstance(body, Poly) and not record.parameters
        return (
            body
            if plain and isinstance(body, Poly)
            else Function(tuple(map(self.symbol, record.parameters)), body)
        )

    def citation(self, record: schema.CitationRecord) -> Citation:
        match record.kind, record.entry:
            case "theorem", int(position):
                source = self._source(position)
            case "textbook", str(name):
                source = EntryName("textbook", name)
            case (("assumption" | "local") as kind, schema.ClaimRecord() as claim):
                source = EntryName(kind, claim=self.claim(claim))
            case _:
                raise _Malformed(f"a citation of the kind `{record.kind}` has the wrong sort of entry")
        return Citation(source, record.part, tuple(map(self.substitution, record.substitutions)))

    def substitution(self, records: Sequence[schema.Assignment]) -> Substitution:
        return tuple((self.symbol(record.symbol), self.value(record.value)) for record in records)

    def _source(self, position: int) -> EntryName:
        return EntryName("step", _item(self.file.theorems, position, "theorem").name, (position,))

    def proof(self, index: int) -> Proof:
        if index not in self.proofs:
            record = _item(self.file.proofs, index, "proof")
            if any(premise >= index for premise in record.premises):
                raise _Malformed(f"proofs[{index}] has a premise that does not come before it")
            premises = tuple(map(self.proof, record.premises))
            with _at(f"proofs[{index}]"):
                self.proofs[index] = Proof(self._rule(record), premises)
        return self.proofs[index]

    def _rule(self, record: schema.ProofRecord) -> Any:
        if record.rule not in self.rules:
            raise _Malformed(f"there is no rule `{record.rule}`")
        rule, types = self.rules[record.rule]
        names = {field.name for field in fields(rule)}
        required = {field.name for field in fields(rule) if field.default is MISSING}
        if not required <= set(record.arguments) <= names:
            raise _Malformed(f"the arguments of {record.rule} are {', '.join(sorted(names)) or 'none'}")
        arguments = {}
        for name, value in record.arguments.items():
            stored, read = self.kinds.get(types[name], (types[name], lambda plain: plain))
            arguments[name] = read(msgspec.convert(value, stored))
        return rule(**arguments)

    def replay_next(self) -> None:
        record = self.file.theorems[len(self.replayed)]
        try:
            outcome = Replayed(record, self._theorem(record))
        except OutOfTime:
            outcome = Replayed(record, None, "the solver timed out")
        except (OutOfReach, RecursionError) as error:
            outcome = Replayed(record, None, str(error))
        self.replayed.append(outcome)

    def _theorem(self, record: schema.TheoremRecord) -> Theorem:
        source, assumptions = self._source(len(self.replayed)), tuple(map(self.term, record.assumptions))
        statement = Statement(
            self.term(record.conclusion), assumptions, tuple(map(self.symbol, record.variables))
        )
        used = [_item(self.replayed, position, "theorem") for position in record.uses]
        if refused := next((other for other in used if other.theorem is None), None):
            raise Refused(f"it uses {refused.record.name}, which is refused")
        theorems = [other.theorem for other in used if other.theorem]
        if record.origin == "axiom" and not assumptions and not statement.variables:
            return self.kernel.axiom(source, statement.conclusion)
        if record.origin in ("admitted", "cited"):
            return self.kernel.admit(source, statement, theorems)
        if record.origin == "discharged" and theorems:
            theorem = self.kernel.discharge(source, theorems[0], theorems[1:], statement.variables)
            if theorem.statement[:2] != statement[:2]:
                raise Refused("it is not what discharging its axioms gives")
            return theorem
        if record.origin != "proved" or record.proof is None:
            raise _Malformed(f"its keys do not fit the origin `{record.origin}`")
        definedness = None if record.definedness is None else tuple(map(self.proof, record.definedness))
        return self.kernel.prove(
            source, Derivation(statement, self.proof(record.proof), definedness, record.as_stated), theorems
        )
