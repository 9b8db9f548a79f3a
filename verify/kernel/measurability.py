"""What is decided by the first so many draws. Part of the trusted base."""

from __future__ import annotations

from verify.kernel.poly import Atom, Part, Poly, atoms_of, is_part_of_draw
from verify.logic.terms import Symbol


def is_known_at(part: Part, time: Poly, apart_from: tuple[Symbol, ...] = ()) -> bool:
    """Do the first `time` draws, with the fresh draws `apart_from`, decide the term?

    The test is by form, so it may miss: an index must differ from `time` by a constant.
    """
    return all(_is_known(atom, time, apart_from) for atom in atoms_of(part))


def _is_known(atom: Atom, time: Poly, fresh: tuple[Symbol, ...]) -> bool:
    if not atom.random:
        return True
    if atom.kind == "given":
        return _at_most(atom.poly(1), time)
    symbol = atom.symbol
    if atom.kind == "draw" and symbol is not None:
        fresh = (*fresh, symbol)
    elif atom.kind in ("app", "holds") and symbol is not None and symbol.chance != "fixed":
        if symbol.chance == "outcome":
            return False
        needs = atom.poly() - 1 if symbol.chance == "past" else atom.poly()
        if not (_at_most(needs, time) or any(is_part_of_draw(atom, draw) for draw in fresh)):
            return False
    return all(is_known_at(part, time, fresh) for part in atom.parts)


def _at_most(index: Poly, time: Poly) -> bool:
    gap = (time - index).as_constant()
    return gap is not None and gap >= 0
