"""The format of a file of proofs. Records name each other by their positions in the lists."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from verify.logic.terms import Binder, Operator, Sort

FORMAT = 1
Index = Annotated[int, Meta(ge=0)]


class Record(Struct, forbid_unknown_fields=True, omit_defaults=True, frozen=True):
    """No record has keys besides its own."""


class SymbolRecord(Record, frozen=True):
    name: str
    sort: Sort = "real"
    chance: Literal["fixed", "draw", "past", "present", "outcome"] = "fixed"
    serial: int = 0


class Number(Record, tag="number", frozen=True):
    value: Annotated[str, Meta(pattern=r"^-?[0-9]+(/[1-9][0-9]*)?$")]


class Reference(Record, tag="symbol", frozen=True):
    symbol: Index
    args: tuple[Index, ...] = ()


class Operation(Record, tag="apply", frozen=True):
    op: Operator
    args: tuple[Index, ...] = ()


class Binding(Record, tag="bind", frozen=True):
    op: Binder
    variable: Index
    guard: Index
    body: Index
    low: Index | None = None
    high: Index | None = None


class Definition(Record, tag="named", frozen=True):
    name: str
    value: Index


TermRecord = Number | Reference | Operation | Binding | Definition


class ClaimRecord(Record, frozen=True):
    """A condition, or with a relation, a gap that is compared with 0."""

    term: Index
    relation: Literal["ge", "gt", "eq"] | None = None


class Value(Record, frozen=True):
    term: Index
    parameters: tuple[Index, ...] = ()


class Assignment(Record, frozen=True):
    symbol: Index
    value: Value


class CitationRecord(Record, frozen=True):
    """`entry` is a theorem's position, a textbook entry's name, or what is assumed."""

    kind: Literal["theorem", "textbook", "assumption", "local"]
    entry: Index | str | ClaimRecord
    part: int
    substitutions: tuple[tuple[Assignment, ...], ...] = ()


class OverRecord(Record, frozen=True):
    what: Literal["up to", "other", "draw"]
    limits: tuple[Index, ...] = ()


class ProofRecord(Record, frozen=True):
    """`arguments` are the fields of the rule's class, by name."""

    rule: str
    arguments: dict[str, Any] = {}
    premises: tuple[Index, ...] = ()


class TheoremRecord(Record, frozen=True):
    #: A `cited` step is an admitted one that the author asked to take as given.
    origin: Literal["axiom", "admitted", "cited", "proved", "discharged"]
    name: str
    conclusion: Index
    assumptions: tuple[Index, ...] = ()
    variables: tuple[Index, ...] = ()
    #: What a proof cites; an admitted step's axioms; or a theorem, and then the axioms to discharge.
    uses: tuple[Index, ...] = ()
    proof: Index | None = None
    definedness: tuple[Index, ...] | None = None
    as_stated: bool = False


class ProofFile(Record, frozen=True):
    """The theorems that checking a paper proved, each with all that the kernel needs to prove it again."""

    format: Literal[1]
    symbols: list[SymbolRecord]
    terms: list[TermRecord]
    proofs: list[ProofRecord]
    theorems: list[TheoremRecord]
