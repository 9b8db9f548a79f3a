"""What a replayed file shows, printed from the kernel's theorems and not from the file's own words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from verify.kernel import normal
from verify.kernel.definedness import needs
from verify.kernel.theorems import Theorem
from verify.logic.printing import Printer
from verify.recheck.reading import Replayed


@dataclass(frozen=True)
class Entry:
    #: Its position in the file.
    number: int
    name: str
    #: A `conditional` theorem rests on a step that is admitted and not cited.
    status: Literal["proved", "conditional", "refused", "axiom", "cited", "admitted"]
    conclusion: str = ""
    assumptions: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()
    #: The numbers of what it rests on.
    axioms: tuple[int, ...] = ()
    admitted: tuple[int, ...] = ()
    #: Whether its denominators, roots and logarithms were shown to be defined.
    defined: bool = False
    refusal: str = ""


@dataclass(frozen=True)
class Listing:
    axioms: list[Entry]
    admitted: list[Entry]
    theorems: list[Entry]

    @property
    def holds(self) -> bool:
        """There are theorems, all are proved, and nothing is admitted but what was cited."""
        entries = (*self.admitted, *self.theorems)
        return bool(self.theorems) and all(entry.status in ("proved", "cited") for entry in entries)


def listing(replayed: Sequence[Replayed]) -> Listing:
    printer = Printer(explicit=True)
    entries = [_entry(number, replayed, printer) for number in range(len(replayed))]
    return Listing(
        [entry for entry in entries if entry.status == "axiom"],
        [entry for entry in entries if entry.status in ("admitted", "cited")],
        [entry for entry in entries if entry.status in ("proved", "conditional", "refused")],
    )


def _entry(number: int, replayed: Sequence[Replayed], printer: Printer) -> Entry:
    record, theorem, refusal = replayed[number]
    name = _printable(record.name)
    if theorem is None:
        return Entry(number, name, "refused", refusal=_printable(refusal))

    def numbers(others: Iterable[Theorem]) -> tuple[int, ...]:
        return tuple(sorted(other.source.steps[0] for other in others if other is not theorem))

    admitted, condition = numbers(theorem.admitted), theorem.book.translator.condition
    only_cited = all(replayed[other].record.origin == "cited" for other in admitted)
    derived: Literal["proved", "conditional"] = "proved" if only_cited else "conditional"
    guards = set(theorem.guards)
    used = (
        term
        for term in theorem.statement.assumptions
        if guards.intersection(normal.conjuncts(condition(term)))
    )
    return Entry(
        number,
        name,
        derived if record.origin in ("proved", "discharged") else record.origin,
        _printable(printer.tex(theorem.statement.conclusion)),
        tuple(dict.fromkeys(_printable(printer.tex(term)) for term in used)),
        tuple(_printable(printer.name(variable)) for variable in theorem.variables),
        numbers(theorem.axioms),
        admitted,
        _is_defined(theorem),
    )


def _is_defined(theorem: Theorem) -> bool:
    if theorem.origin == "discharged":
        return _is_defined(theorem.uses[0])
    if theorem.derivation is None:
        return False
    return (
        theorem.derivation.definedness is not None or next(needs(theorem.statement.conclusion), None) is None
    )


def _printable(text: str) -> str:
    """A name from the file must not be able to pass for a further line of the output."""
    return "".join(character if character.isprintable() else " " for character in text)
