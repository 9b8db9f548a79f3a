"""Obligations as SMT-LIB text, in quantifier-free real arithmetic. Trusted.

Each atom is one real or Boolean unknown. What is asserted of it besides the hypotheses is its meaning as
an inverse, root, absolute value or indicator, its sign by form, and that equal arguments give equal values.
Integers are reals here, but a comparison of integers that fails does so by at least 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from verify.kernel import normal
from verify.kernel.context import Obligation
from verify.kernel.poly import CONDITIONS, SQUARES, Atom, Part, Poly, Rational, visible

_SYMBOLS = {"ge": ">=", "gt": ">", "eq": "="}


def _name(atom: Atom) -> str:
    return f"x{atom.order[1]}"


def _number(value: Rational) -> str:
    top = f"{abs(value.numerator)}.0"
    size = top if value.denominator == 1 else f"(/ {top} {value.denominator}.0)"
    return size if value >= 0 else f"(- {size})"


def _join(operator: str, parts: list[str], empty: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


@cache
def _text(part: Part) -> str:
    if isinstance(part, Poly):
        terms = sorted(part.terms.items(), key=lambda term: [atom.order for atom in term[0]])
        return _join(
            "+", [_join("*", [_number(c)] * (c != 1) + list(map(_name, m)), "1.0") for m, c in terms], "0.0"
        )
    if part.kind in _SYMBOLS:
        return f"({_SYMBOLS[part.kind]} {_text(part.poly())} 0.0)"
    if part.kind == "not" and part.condition().kind == "eq" and (gap := part.condition().poly()).integer:
        return f"(or (>= {_text(gap)} 1.0) (<= {_text(gap)} (- 1.0)))"
    if part.kind == "not":
        return f"(not {_text(part.condition())})"
    if part.kind in ("and", "or"):
        return _join(part.kind, list(map(_text, part.parts)), "true" if part.kind == "and" else "false")
    return _name(part)


def _meanings(atom: Atom) -> Iterator[str]:
    x = _name(atom)
    if normal.is_positive(atom):
        yield f"(>= {x} 1.0)" if atom.integer else f"(> {x} 0.0)"
    elif normal.is_nonnegative(atom):
        yield f"(>= {x} 0.0)"
    if atom.kind == "iverson":
        holds, fails = _text(atom.condition()), _text(normal.negation(atom.condition()))
        yield f"(or (and {holds} (= {x} 1.0)) (and {fails} (= {x} 0.0)))"
    elif atom.kind == "norm":
        yield f"(= (* {x} {x}) {_text(SQUARES[atom])})"
    elif atom.kind == "inv":
        yield f"(ite (= {_text(atom.poly())} 0.0) (= {x} 0.0) (= (* {x} {_text(atom.poly())}) 1.0))"
    elif atom.kind == "root":
        power = _join("*", [x] * int(atom.poly(1).offset), "")
        yield f"(ite (< {_text(atom.poly())} 0.0) (= {x} 0.0) (= {power} {_text(atom.poly())}))"
    elif atom.kind == "abs":
        yield f"(or (= {x} {_text(atom.poly())}) (= {x} (- {_text(atom.poly())})))"
    elif atom.kind == "floor":
        yield f"(and (<= {x} {_text(atom.poly())}) (< {_text(atom.poly())} (+ {x} 1.0)))"


@cache
def _explained(atom: Atom) -> tuple[str, ...]:
    return () if atom.kind in CONDITIONS else tuple(_meanings(atom))


@cache
def _congruence(first: Atom, second: Atom) -> str:
    gaps = (first.poly(index) - second.poly(index) for index in range(len(first.parts)))
    differ = normal.negation(normal.all_of(map(normal.zero, gaps)))
    return "" if differ is normal.TRUE else f"(or {_text(differ)} (= {_name(first)} {_name(second)}))"


def unknowns(obligation: Obligation) -> list[Atom]:
    found = dict.fromkeys(
        atom for part in (obligation.goal, *obligation.hypotheses) for atom in visible(part)
    )
    waiting = [atom for atom in found if atom.kind == "norm"]
    while waiting:
        new = [atom for atom in visible(SQUARES[waiting.pop()]) if atom not in found]
        found.update(dict.fromkeys(new))
        waiting += [atom for atom in new if atom.kind == "norm"]
    return list(found)


def lines(obligation: Obligation, named: bool = False) -> list[str]:
    """Declarations and assertions. With `named`, hypothesis number k is called hk."""
    atoms = unknowns(obligation)
    functions: dict[object, list[Atom]] = {}
    for atom in atoms:
        if atom.kind in ("app", "holds", "ln", "exp", "floor") and atom.parts:
            functions.setdefault((atom.kind, atom.symbol, len(atom.parts)), []).append(atom)
    asserted = [meaning for atom in atoms for meaning in _explained(atom)]
    asserted += filter(
        None, (_congruence(*pair) for alike in functions.values() for pair in combinations(alike, 2))
    )
    for k, hypothesis in enumerate(map(_text, obligation.hypotheses)):
        asserted.append(f"(! {hypothesis} :named h{k})" if named else hypothesis)
    asserted.append(_text(normal.negation(obligation.goal)))
    declared = [
        f"(declare-const {_name(atom)} {'Bool' if atom.kind in CONDITIONS else 'Real'})" for atom in atoms
    ]
    return declared + [f"(assert {text})" for text in asserted]


def certificate(obligation: Obligation, heading: str) -> str:
    """A file that any SMT solver should find unsatisfiable."""
    legend = [f"{_name(atom)} is {atom!r}"[:200] for atom in unknowns(obligation)]
    comments = [f"; {' '.join(line.split())}" for line in (heading, *legend)]
    return "\n".join([*comments, "(set-logic QF_NRA)", *lines(obligation), "(check-sat)", ""])
