"""Obligations as SMT-LIB text, in quantifier-free real arithmetic. Trusted.

Each atom is one real or Boolean unknown. What is asserted of it besides the hypotheses is its meaning as
an inverse, root, absolute value or indicator, its sign by form, and that equal arguments give equal values.
Integers are reals here, but a comparison of integers that fails does so by at least 1.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.poly import CONDITIONS, OPAQUE, Atom, Part, Poly, Rational, remembered, visible

_SYMBOLS = {"ge": ">=", "gt": ">", "eq": "="}
_FUNCTIONS = OPAQUE | {"app", "holds", "ln", "exp", "floor"}
_NAME = re.compile(r"\|(\w+)\|")


class Obligation(NamedTuple):
    """A problem of real arithmetic: the hypotheses imply the goal, whatever values the atoms take."""

    hypotheses: tuple[Atom, ...]
    goal: Atom


def _name(atom: Atom) -> str:
    """A name that `problem` replaces by a short one."""
    return f"|{atom[16:].hex()}|"


def _number(value: Rational) -> str:
    top = f"{abs(value.numerator)}.0"
    size = top if value.denominator == 1 else f"(/ {top} {value.denominator}.0)"
    return size if value >= 0 else f"(- {size})"


def _join(operator: str, parts: list[str], empty: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


@remembered
def _text(part: Part) -> str:
    if isinstance(part, Poly):
        products = (
            _join("*", [*(() if c == 1 else [_number(c)]), *map(_name, monomial)], "1.0")
            for monomial, c in sorted(part.terms.items())
        )
        return _join("+", list(products), "0.0")
    if part.kind in _SYMBOLS:
        return f"({_SYMBOLS[part.kind]} {_text(part.argument)} 0.0)"
    if part.kind == "not" and part.condition().kind == "eq" and (gap := part.condition().argument).integer:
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
        yield f"(= (* {x} {x}) {_text(atom.square)})"
    elif atom.kind == "inv":
        yield f"(ite (= {_text(atom.argument)} 0.0) (= {x} 0.0) (= (* {x} {_text(atom.argument)}) 1.0))"
    elif atom.kind == "root":
        equation = f"(= {_join('*', [x] * atom.degree, '')} {_text(atom.argument)})"
        yield equation if atom.degree % 2 else f"(ite (< {_text(atom.argument)} 0.0) (= {x} 0.0) {equation})"
    elif atom.kind == "abs":
        yield f"(or (= {x} {_text(atom.argument)}) (= {x} (- {_text(atom.argument)})))"
    elif atom.kind == "floor":
        yield f"(and (<= {x} {_text(atom.argument)}) (< {_text(atom.argument)} (+ {x} 1.0)))"


@remembered
def _explained(atom: Atom) -> tuple[str, ...]:
    return () if atom.kind in CONDITIONS else tuple(_meanings(atom))


@remembered
def _congruence(first: Atom, second: Atom) -> str:
    gaps = (a - b for a, b in zip(first.arguments, second.arguments, strict=True))
    differ = normal.negation(normal.all_of(map(normal.zero, gaps)))
    return "" if differ == normal.TRUE else f"(or {_text(differ)} (= {_name(first)} {_name(second)}))"


def unknowns(obligation: Obligation) -> list[Atom]:
    found = dict.fromkeys(
        atom for part in (obligation.goal, *obligation.hypotheses) for atom in visible(part)
    )
    waiting = [atom for atom in found if atom.kind == "norm"]
    while waiting:
        new = [atom for atom in visible(waiting.pop().square) if atom not in found]
        found.update(dict.fromkeys(new))
        waiting += [atom for atom in new if atom.kind == "norm"]
    return list(found)


def problem(obligation: Obligation) -> str:
    """Declarations and assertions, on one line. Hypothesis number k is called hk."""
    atoms = unknowns(obligation)
    functions: dict[object, list[Atom]] = {}
    for atom in atoms:
        if atom.kind in _FUNCTIONS and atom.parts:
            functions.setdefault((atom.kind, atom.symbol, len(atom.parts)), []).append(atom)
    asserted = [meaning for atom in atoms for meaning in _explained(atom)]
    pairs = (pair for alike in functions.values() for pair in combinations(alike, 2))
    asserted += filter(None, (_congruence(*pair) for pair in pairs))
    asserted += (f"(! {_text(hypothesis)} :named h{k})" for k, hypothesis in enumerate(obligation.hypotheses))
    asserted.append(_text(normal.negation(obligation.goal)))
    declared = (f"(declare-const {_name(a)} {'Bool' if a.kind in CONDITIONS else 'Real'})" for a in atoms)
    pieces = _NAME.split("".join((*declared, *(f"(assert {text})" for text in asserted))))
    short = {name: f"x{position}" for position, name in enumerate(dict.fromkeys(pieces[1::2]))}
    pieces[1::2] = [short[name] for name in pieces[1::2]]
    return "".join(pieces)


def certificate(obligation: Obligation, heading: str) -> str:
    """A file that any SMT solver should find unsatisfiable."""
    legend = [f"x{position} is {atom!r}"[:200] for position, atom in enumerate(unknowns(obligation))]
    comments = [f"; {' '.join(line.split())}" for line in (heading, *legend)]
    commands = re.sub(r"(?<=.)(?=\((?:assert|declare-const) )", "\n", problem(obligation))
    return "\n".join([*comments, "(set-logic QF_NRA)", commands, "(check-sat)", ""])
