"""Guesses which instances of a fact concern a goal. Not trusted: any instance of a fact is true."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import TypeAlias

from verify.kernel import binders
from verify.kernel.facts import Fact
from verify.kernel.normal import TRUE, app
from verify.kernel.poly import BINDERS, ONE, Atom, Part, Poly, Rational, all_atoms, make, remembered
from verify.logic.terms import Symbol

#: An argument position: of a function symbol, or (None) the lower or upper limit of a sum.
Slot: TypeAlias = tuple[Symbol | None, int]
Arguments: TypeAlias = dict[Slot, dict[Poly, None]]
MAX_INSTANCES = 12


@remembered
def _slots(atom: Atom) -> tuple[tuple[Slot, Poly], ...]:
    """The atom's arguments that hold no bound variable."""
    if atom.kind not in ("app", "holds", "sum"):
        return ()
    head, count = (None, 2) if atom.kind == "sum" else (atom.symbol, len(atom.parts))
    args = (((head, index), atom.poly(index)) for index in range(count))
    return tuple((slot, arg) for slot, arg in args if not is_bound(arg))


@remembered
def is_bound(part: Part) -> bool:
    """Does the term hold a variable of a binder around it?"""
    return any(symbol.name[0] == "#" and symbol.name[1:].isdigit() for symbol in part.free)


def collect(atoms: Iterable[Atom], into: Arguments) -> Arguments:
    for atom in atoms:
        for slot, argument in _slots(atom):
            into.setdefault(slot, {})[argument] = None
    return into


def _offsets(variable: Symbol, parts: Iterable[Part]) -> list[tuple[Slot, Rational]]:
    found = (
        (slot, (argument - app(variable)).as_constant())
        for part in parts
        for atom in all_atoms(part)
        if variable in atom.free
        for slot, argument in _slots(atom)
    )
    return list(dict.fromkeys((slot, offset) for slot, offset in found if offset is not None))


@remembered
def triggers(fact: Fact) -> tuple[tuple[Symbol, list[tuple[Slot, Rational]]], ...]:
    """Where each index or element variable stands. An update is triggered by the value that it defines."""
    found = []
    for variable in fact.variables:
        if variable.sort in ("int", "element"):
            places = _offsets(variable, [fact.body]) or _offsets(variable, fact.guards)
            latest = max((offset for (head, _), offset in places if head), default=0)
            found.append((variable, [place for place in places if place[1] == latest or not place[0][0]]))
    return tuple(found)


def instances(fact: Fact, arguments: Arguments, free: frozenset[Symbol]) -> Iterator[Fact]:
    """The instances whose variables take values found in the same positions, or stay as they are."""
    if all(not slots.isdisjoint(arguments) for slots in _needed_slots(fact)):
        yield from _instances(fact, arguments, free)


@remembered
def _needed_slots(fact: Fact) -> list[frozenset[Slot]]:
    """For each variable that must be matched, the slots of which one must be filled."""
    return [
        frozenset(slot for slot, _ in places)
        for _, places in triggers(fact)
        if places and not fact.functionals
    ]


def _instances(fact: Fact, arguments: Arguments, free: frozenset[Symbol]) -> Iterator[Fact]:
    choices: list[list[tuple[Symbol, Poly]]] = []
    for variable, places in triggers(fact):
        values = [
            argument - offset if offset else argument
            for slot, offset in places
            for argument in arguments.get(slot, ())
            if offset <= 0 or not slot[0] or _steps_back(argument, offset, arguments[slot])
        ]
        if variable in free and (not places or fact.functionals):
            values.insert(0, app(variable))
        if not values:
            return
        choices.append([(variable, value) for value in dict.fromkeys(values)])
    if any(variable.sort == "real" and variable not in free for variable in fact.variables):
        return
    for values_chosen in islice(product(*choices), MAX_INSTANCES):
        if (instance := fact.instance(values_chosen)) is not None:
            yield instance


def _steps_back(argument: Poly, offset: Rational, present: dict[Poly, None]) -> bool:
    return argument != ONE and (argument.offset >= offset or argument - offset in present)


@remembered
def shape(part: Part) -> str:
    """What a term is made of, leaving out indexes, ranges and coefficients."""
    if isinstance(part, Poly):
        return "+".join(sorted("*".join(sorted(map(shape, monomial))) for monomial in part.terms))
    if part.kind in ("app", "holds", "named") and part.symbol is not None:
        return "#" if part.symbol.name.startswith("#") else part.symbol.name
    if not part.parts or part.kind in ("pick", "iverson"):
        return part.kind
    return f"{part.kind}({shape(part.parts[-1] if part.kind in BINDERS else part.parts[0])})"


_INDEX = Symbol("#any", "int")


@remembered
def family(atom: Atom) -> Atom:
    """A stand-in for all the sums that differ from this one only in their ranges."""
    if atom.kind != "sum" or atom.body == ONE:
        return atom
    return make("sum", _INDEX, TRUE, binders.opened_poly(atom, _INDEX)[1])


def is_family(atom: Atom) -> bool:
    return atom.symbol == _INDEX
