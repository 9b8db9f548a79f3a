"""Obligations as SMT-LIB text, in quantifier-free real arithmetic. Trusted.

Each atom is one real or Boolean unknown. What is asserted of it besides the hypotheses is its meaning as
an inverse, root, absolute value or indicator, its sign by form, and that equal arguments give equal values.
Integers are reals here, but a comparison of integers that fails does so by at least 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from verify.prover import normal
from verify.prover.context import Obligation
from verify.prover.poly import CONDITIONS, SQUARES, Atom, Part, Poly, Rational, visible

_SYMBOLS = {"ge": ">=", "gt": ">", "eq": "="}


def _number(value: Rational) -> str:
    size = (
        f"{abs(value)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    )
    return size if value >= 0 else f"(- {size})"


def _join(operator: str, parts: list[str], empty: str) -> str:
    return f"({operator} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


class Script:
    """The text of one obligation. Unknowns are numbered as they appear, so equal problems read the same."""

    def __init__(self, obligation: Obligation) -> None:
        self.names: dict[Atom, str] = {}
        self.negated_goal = self.text(normal.negation(obligation.goal))
        self.hypotheses = [self.text(hypothesis) for hypothesis in obligation.hypotheses]
        self.meanings: list[str] = []
        explained = 0
        while explained < len(self.names):
            atoms, explained = list(self.names)[explained:], len(self.names)
            self.meanings += [meaning for atom in atoms for meaning in self._meanings(atom)]
        self.meanings += self._congruences()

    def text(self, part: Part) -> str:
        if isinstance(part, Poly):
            terms = [
                _join("*", [_number(c)] * (c != 1) + [self._name(atom) for atom in monomial], "1.0")
                for monomial, c in sorted(part.terms.items(), key=lambda term: [a.order for a in term[0]])
            ]
            return _join("+", terms, "0.0")
        if part.kind in _SYMBOLS:
            return f"({_SYMBOLS[part.kind]} {self.text(part.poly())} 0.0)"
        if part.kind == "not" and part.condition().kind == "eq" and (gap := part.condition().poly()).integer:
            return f"(or (>= {self.text(gap)} 1.0) (<= {self.text(gap)} (- 1.0)))"
        if part.kind == "not":
            return f"(not {self.text(part.condition())})"
        if part.kind in ("and", "or"):
            empty = "true" if part.kind == "and" else "false"
            return _join(part.kind, [self.text(inner) for inner in part.parts], empty)
        return self._name(part)

    def _name(self, atom: Atom) -> str:
        if atom not in self.names:
            self.names[atom] = f"x{len(self.names)}"
            for inner in visible(atom):
                self._name(inner)
        return self.names[atom]

    def _meanings(self, atom: Atom) -> Iterator[str]:
        x = self.names[atom]
        if atom.kind in CONDITIONS:
            return
        if normal.is_positive(atom):
            yield f"(>= {x} 1.0)" if atom.integer else f"(> {x} 0.0)"
        elif normal.is_nonnegative(atom):
            yield f"(>= {x} 0.0)"
        if atom.kind == "iverson":
            holds, fails = self.text(atom.condition()), self.text(normal.negation(atom.condition()))
            yield f"(or (and {holds} (= {x} 1.0)) (and {fails} (= {x} 0.0)))"
        elif atom.kind == "norm":
            yield f"(= (* {x} {x}) {self.text(SQUARES[atom])})"
        elif atom.kind in ("inv", "root", "abs", "floor"):
            u = self.text(atom.poly())
            if atom.kind == "inv":
                yield f"(ite (= {u} 0.0) (= {x} 0.0) (= (* {x} {u}) 1.0))"
            elif atom.kind == "root":
                yield f"(ite (< {u} 0.0) (= {x} 0.0) (= {_join('*', [x] * int(atom.poly(1).offset), '')} {u}))"
            elif atom.kind == "abs":
                yield f"(or (= {x} {u}) (= {x} (- {u})))"
            else:
                yield f"(and (<= {x} {u}) (< {u} (+ {x} 1.0)))"

    def _congruences(self) -> list[str]:
        functions: dict[object, list[Atom]] = {}
        for atom in self.names:
            if atom.kind in ("app", "holds", "ln", "exp", "floor") and atom.parts:
                functions.setdefault((atom.kind, atom.symbol, len(atom.parts)), []).append(atom)
        found = []
        for first, second in (pair for atoms in functions.values() for pair in combinations(atoms, 2)):
            gaps = (first.poly(index) - second.poly(index) for index in range(len(first.parts)))
            if (same := normal.all_of(map(normal.zero, gaps))) is not normal.FALSE:
                found.append(
                    f"(or {self.text(normal.negation(same))} (= {self.names[first]} {self.names[second]}))"
                )
        return found

    def lines(self, named: bool = False) -> list[str]:
        """Declarations and assertions. With `named`, hypothesis number k is called hk."""
        sorts = {name: "Bool" if atom.kind in CONDITIONS else "Real" for atom, name in self.names.items()}
        hypotheses = [f"(! {text} :named h{k})" if named else text for k, text in enumerate(self.hypotheses)]
        return [f"(declare-const {name} {sort})" for name, sort in sorts.items()] + [
            f"(assert {text})" for text in (*self.meanings, *hypotheses, self.negated_goal)
        ]


def certificate(obligation: Obligation, heading: str) -> str:
    """A file that any SMT solver should find unsatisfiable."""
    script = Script(obligation)
    legend = [f"{name} is {atom!r}"[:200] for atom, name in script.names.items()]
    comments = [f"; {' '.join(line.split())}" for line in (heading, *legend)]
    head = ["(set-logic QF_NRA)", "(set-info :status unsat)"]
    return "\n".join([*comments, *head, *script.lines(), "(check-sat)", ""])
