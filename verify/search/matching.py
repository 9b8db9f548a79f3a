"""Guesses which instances of a fact concern a goal. Not trusted: any instance of a fact is true."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, product
from typing import NamedTuple, TypeAlias

from verify.kernel import binders, normal
from verify.kernel.binders import Function
from verify.kernel.facts import Fact
from verify.kernel.normal import TRUE, app
from verify.kernel.poly import (
    BINDERS,
    ONE,
    Atom,
    Kind,
    Part,
    Poly,
    Rational,
    all_atoms,
    make,
    remembered,
    visible,
)
from verify.logic.terms import Symbol

#: An argument position: of a function symbol, of an operation, or (None) the lower or upper limit of a sum.
Slot: TypeAlias = tuple[Symbol | Kind | None, int]
Arguments: TypeAlias = dict[Slot, dict[Poly, None]]
MAX_INSTANCES = 12
_OPERATIONS = ("ln", "exp", "power", "root", "abs", "floor")
_INDEX = Symbol("#any", "int")


@remembered
def is_bound(part: Part) -> bool:
    """Does the term hold a variable of a binder around it?"""
    return any(symbol.name[:1] == "#" and symbol.name[1:].isdigit() for symbol in part.free)


@remembered
def hidden_maximisers(part: Part) -> tuple[Atom, ...]:
    """The indexes at which a function of vectors is largest. Arithmetic does not see into the vectors."""
    picks = (atom for atom in all_atoms(part) if atom.kind == "pick" and atom.limited and not is_bound(atom))
    return tuple(
        pick for pick in picks if any(a.kind in ("vector", "sum", "norm") for a in visible(pick.body))
    )


@remembered
def narrowed(atom: Atom) -> tuple[Poly, Poly]:
    """A sum's limits, or the closer ones that its guard sets."""
    assert atom.symbol is not None
    index, low, high = app(atom.symbol), atom.low, atom.high
    for gap in (part.argument for part in normal.conjuncts(atom.guard) if part.kind == "ge"):
        if not is_bound(gap + index):
            high = gap + index
        elif not is_bound(index - gap):
            low = index - gap
    return low, high


@remembered
def _slots(atom: Atom) -> tuple[tuple[Slot, Poly], ...]:
    """The atom's arguments that hold no bound variable."""
    found: list[tuple[Slot, Poly]] = []
    if atom.kind == "sum":
        found = [
            ((None, end), x) for ends in ((atom.low, atom.high), narrowed(atom)) for end, x in enumerate(ends)
        ]
    elif atom.kind in ("app", "holds", *_OPERATIONS):
        found = [((atom.symbol or atom.kind, position), x) for position, x in enumerate(atom.arguments)]
    return tuple((slot, argument) for slot, argument in dict.fromkeys(found) if not is_bound(argument))


def collect(atoms: Iterable[Atom], into: Arguments) -> Arguments:
    for atom in atoms:
        for slot, argument in _slots(atom):
            into.setdefault(slot, {})[argument] = None
    return into


@remembered
def slots_inside(part: Part) -> tuple[tuple[Slot, Poly], ...]:
    return tuple(dict.fromkeys(filled for atom in all_atoms(part) for filled in _slots(atom)))


class Trigger(NamedTuple):
    """A slot whose argument is `scale * variable + offset`, or with no scale, the variable as a vector."""

    slot: Slot
    offset: Rational = 0
    scale: Rational | None = 1

    def values(self, variable: Symbol, arguments: Arguments) -> Iterator[Poly | Function]:
        present = arguments.get(self.slot, {})
        for argument in present:
            if self.scale is None:
                if (atom := argument.as_atom()) and atom.kind == "vector":
                    over, body = binders.opened_poly(atom)
                    yield Function((over.variable,), body)
            elif variable.sort == "real":
                yield (argument - self.offset) * normal.inverse(ONE * self.scale)
            elif self.offset <= 0 or not self.slot[0] or _steps_back(argument, self.offset, present):
                yield argument - self.offset if self.offset else argument


def _steps_back(argument: Poly, offset: Rational, present: dict[Poly, None]) -> bool:
    return argument - offset in present or argument.offset >= offset


def _trigger(variable: Symbol, slot: Slot, argument: Poly) -> Trigger | None:
    if len(argument.atoms) != 1:
        return None
    atom = argument.atoms[0]
    if atom.kind == "vector" and (inner := atom.body.as_atom()) and inner.symbol == variable:
        return Trigger(slot, scale=None) if len(inner.parts) == 1 else None
    scale = argument.terms.get((atom,))
    if atom.symbol != variable or atom.parts or scale is None or max(map(len, argument.terms)) > 1:
        return None
    is_index = scale == 1 and not isinstance(slot[0], str)
    return Trigger(slot, argument.offset, scale) if is_index or variable.sort == "real" else None


def _triggers_in(variable: Symbol, parts: Iterable[Part]) -> list[Trigger]:
    filled = (pair for part in parts for pair in slots_inside(part) if variable in pair[1].free)
    return list(dict.fromkeys(filter(None, (_trigger(variable, *pair) for pair in filled))))


@remembered
def triggers(fact: Fact) -> dict[Symbol, list[Trigger]]:
    """Where each variable stands. An update is triggered by the value that it defines."""
    found = {}
    for variable in fact.variables:
        places = _triggers_in(variable, [fact.body]) or _triggers_in(variable, fact.guards)
        if variable.sort in ("int", "size"):
            latest = max((place.offset for place in places if place.slot[0]), default=0)
            places = [place for place in places if place.offset == latest or not place.slot[0]]
        found[variable] = places
    return found


@remembered
def _applied(fact: Fact) -> frozenset[Symbol | None]:
    """The symbols that take arguments in it."""
    return frozenset(atom.symbol for atom in all_atoms(fact.condition) if atom.parts)


@remembered
def _needed(fact: Fact) -> list[frozenset[Slot]]:
    """For each index that cannot stay as it is, the slots of which one must be filled."""
    indexes = (places for v, places in triggers(fact).items() if v.sort == "int" and v not in _applied(fact))
    return [
        frozenset(place.slot for place in places) for places in indexes if places and not fact.functionals
    ]


def limits_of(variable: Symbol, conditions: Iterable[Atom]) -> tuple[list[Poly], list[Poly]]:
    """The lower and the upper limits that the conditions set."""
    gaps, index = [c.argument for c in conditions if c.kind == "ge" and variable in c.free], app(variable)
    lows = [index - gap for gap in gaps if variable not in (index - gap).free]
    highs = [index + gap for gap in gaps if variable not in (index + gap).free]
    return [x for x in lows if x.integer], [x for x in highs if x.integer]


@remembered
def settled(fact: Fact) -> Fact:
    """An equation at the first of the indexes that only its range has, as in `a(0) = 0 for t >= 1`."""
    if (
        not fact.body.free.isdisjoint(fact.variables)
        or any(triggers(fact).values())
        or fact.body.kind != "eq"
    ):
        return fact
    idle = (v for v in fact.variables if v.sort == "int")
    return fact.specialised({v: low for v in idle for low in limits_of(v, fact.guards)[0][:1]}) or fact


def vertex(gap: Poly, variable: Symbol) -> list[Poly]:
    """Where the gap is least or largest, if it is a parabola in the variable."""
    _, *powers = gap.by_power(app(variable).atoms[0])
    if len(powers) != 2 or any(variable in power.free for power in powers):
        return []
    return [-powers[0] * normal.inverse(powers[1] * 2)]


def _unprompted(fact: Fact, variable: Symbol) -> list[Poly]:
    """Values for a variable that is no argument: any will do for an index that only the guards have."""
    if variable.sort == "int" and variable not in fact.body.free:
        return limits_of(variable, fact.guards)[0][:1]
    is_bounded = variable.sort == "real" and variable.name[0] == "#" and fact.body.kind in ("ge", "gt")
    return vertex(fact.body.argument, variable) if is_bounded else []


def instances(fact: Fact, arguments: Arguments, free: frozenset[Symbol]) -> Iterator[Fact]:
    """The instances whose variables take values found in the same positions, or stay as they are."""
    if any(map(arguments.keys().isdisjoint, _needed(fact))):
        return
    choices: list[list[tuple[Symbol, Poly | Function]]] = []
    for variable, places in triggers(fact).items():
        is_index = variable.sort in ("int", "element") and variable not in _applied(fact)
        if variable in free and not is_index and (variable.sort != "size" or not places):
            continue
        values = [value for place in places for value in place.values(variable, arguments)]
        values = values or ([] if places or variable in free else [*_unprompted(fact, variable)])
        if variable in free and (not places or fact.functionals or not is_index):
            elsewhere = values and all(variable not in value.free for value in values)
            values = values if elsewhere and variable.sort == "int" else [app(variable), *values]
        if not values and variable.sort not in ("size", "bool"):
            return
        choices += [[(variable, value) for value in dict.fromkeys(values)]] if values else []
    for chosen in islice(product(*choices), MAX_INSTANCES):
        if (instance := fact.instance(chosen)) is not None and normal.FALSE not in instance.guards:
            yield instance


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


@remembered
def family(atom: Atom) -> Atom:
    """A stand-in for all the sums that differ from this one only in their ranges."""
    if atom.kind != "sum" or atom.body == ONE:
        return atom
    return make("sum", _INDEX, TRUE, binders.opened_poly(atom, _INDEX)[1])


def is_family(atom: Atom) -> bool:
    return atom.symbol == _INDEX
