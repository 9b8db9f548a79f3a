"""A syntactic test that a term is measurable with respect to the first so many draws. Trusted."""

from __future__ import annotations

from typing import NamedTuple

from verify.kernel.normal import app
from verify.kernel.poly import BINDERS, Atom, Part, Poly, atoms_of, is_part_of_draw
from verify.logic.terms import Symbol


class _Past(NamedTuple):
    time: Poly
    #: The numbers of the fresh draws that are averaged over around the term.
    fresh: tuple[Symbol, ...]
    #: Each index that is bound around the term, with its upper limit; the innermost first.
    indexes: tuple[tuple[Symbol, Poly], ...] = ()

    def includes(self, number: Poly) -> bool:
        gap = self.time - number
        for index, high in self.indexes:
            if index in gap.free:
                gap = gap + app(index) - high
        return (margin := gap.as_constant()) is not None and margin >= 0


def is_known_at(part: Part, time: Poly, apart_from: tuple[Symbol, ...] = ()) -> bool:
    """Do the first `time` draws, with the fresh draws `apart_from`, decide the term?

    The test may miss: a subscript, or the upper limit of a bound one, must differ from `time` by a constant.
    """
    return all(_is_known(atom, _Past(time, apart_from)) for atom in atoms_of(part))


def _is_known(atom: Atom, past: _Past) -> bool:
    if not atom.random:
        return True
    if atom.kind == "given":
        return past.includes(atom.time)
    symbol = atom.symbol
    if symbol is not None and atom.kind == "draw":
        past = past._replace(fresh=(*past.fresh, symbol))
    elif symbol is not None and atom.kind in BINDERS:
        if atom.limited and symbol.sort == "int" and atom.kind in ("sum", "prod", "norm", "pick", "all"):
            inside = past._replace(indexes=((symbol, atom.high), *past.indexes))
            return _all_known((atom.low, atom.high), past) and _all_known(atom.parts[2:], inside)
    elif symbol is not None and symbol.chance != "fixed":
        if symbol.chance == "outcome" or not atom.parts:
            return False
        needs = atom.argument - 1 if symbol.chance == "past" else atom.argument
        if not (past.includes(needs) or any(is_part_of_draw(atom, draw) for draw in past.fresh)):
            return False
    return _all_known(atom.parts, past)


def _all_known(parts: tuple[Part, ...], past: _Past) -> bool:
    return all(_is_known(atom, past) for part in parts for atom in atoms_of(part))
