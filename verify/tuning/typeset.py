"""Expressions as an author would write them: one fraction for each denominator, one root for each product."""

from __future__ import annotations

from fractions import Fraction
from math import prod

import sympy

from verify.syntax.grammar import joined
from verify.syntax.printer import to_tex
from verify.syntax.tree import Node, Number, Op
from verify.tuning.algebra import OPERATIONS, Algebra, Expr, Inexpressible
from verify.tuning.notation import term_node


def typeset(algebra: Algebra, expr: Expr) -> str:
    return to_tex(_Setter(algebra).node(expr), mark_products=False)


def _number(value: int) -> Node:
    return Number(Fraction(int(value)))


class _Setter:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.order = {symbol: rank for rank, symbol in enumerate(algebra.terms)}

    def node(self, expr: Expr) -> Node:
        if expr in self.algebra.blocks:
            return self.node(self.algebra.blocks[expr])
        if expr.is_Symbol:
            return term_node(self.algebra.terms[expr])
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Rational or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
            return self._product(expr)
        if expr is sympy.E:
            return Op("exp", (_number(1),))
        if expr.func not in OPERATIONS:
            raise Inexpressible(f"the result needs the function {expr.func}")
        return Op(OPERATIONS[expr.func], tuple(map(self.node, expr.args)))

    def _rank(self, expr: Expr) -> tuple[int, ...]:
        """Numbers first, then symbols in the order in which the paper brought them."""
        return tuple(sorted((self.order[symbol] for symbol in expr.free_symbols), reverse=True))

    def _sum(self, expr: Expr) -> Node:
        groups: dict[tuple[Expr, Expr], list[Expr]] = {}
        for term in sorted(
            expr.args, key=lambda term: (term.could_extract_minus_sign(), self._term_rank(term))
        ):
            below = sympy.denom(term).as_coeff_Mul()[1]
            groups.setdefault((below, None if below.free_symbols else term), []).append(term)
        parts = []
        for (below, _), terms in groups.items():
            if len(terms) == 1:
                parts.append(self.node(terms[0]))
                continue
            common = below * sympy.ilcm(*(term.as_coeff_Mul()[0].q for term in terms))
            parts.append(
                Op("div", (joined("add", [self.node(term * common) for term in terms]), self.node(common)))
            )
        return joined("add", parts)

    def _term_rank(self, term: Expr) -> tuple[object, ...]:
        x = self.algebra.x
        power = term.as_coeff_exponent(x)[1]
        return (
            term.has(x),
            float(power) if power.is_Rational else 0,
            self._rank(term),
            str(term.as_coeff_Mul()[0]),
        )

    def _product(self, expr: Expr) -> Node:
        if expr == 0:
            return _number(0)
        scale, rest = expr.as_coeff_Mul()
        if scale < 0:
            return Op("neg", (self.node(-expr),))
        whole: list[tuple[Expr, Expr]] = [(sympy.Integer(scale.p), 1), (sympy.Integer(scale.q), -1)]
        roots: dict[int, list[tuple[Expr, Expr]]] = {}
        for factor in sympy.Mul.make_args(rest):
            base, power = (
                factor.as_base_exp() if factor.is_Pow and factor.exp.is_Rational else (factor, sympy.S.One)
            )
            if power.q == 1:
                whole.append((base, power.p))
            else:
                roots.setdefault(power.q, []).append((base, power.p))
        for index, powers in roots.items():
            whole = _under_root(whole, powers, index)
        top, bottom = self._factors(whole, 1), self._factors(whole, -1)
        one_root = not bottom and len(roots) == 1
        for index, powers in sorted(roots.items()):
            above, below = self._factors(powers, 1), self._factors(powers, -1)
            if one_root and above:
                above, below = [_fraction(above, below)], []
            for side, radicand in ((top, above), (bottom, below)):
                side += [Op("root", (joined("mul", radicand), _number(index)))] if radicand else []
        return _fraction(top, bottom)

    def _factors(self, powers: list[tuple[Expr, Expr]], sign: int) -> list[Node]:
        def place(pair: tuple[Expr, Expr]) -> tuple[object, ...]:
            base: Expr = self.algebra.blocks.get(pair[0], pair[0])
            return base.is_Function, base.is_Add, self._rank(base)

        integer = prod(base ** abs(power) for base, power in powers if base.is_Integer and power * sign > 0)
        nodes = [_number(integer)] if integer != 1 else []
        for base, power in sorted(powers, key=place):
            if power * sign > 0 and not base.is_Integer:
                node = self.node(base)
                nodes.append(node if abs(power) == 1 else Op("pow", (node, _number(abs(power)))))
        return nodes


def _under_root(
    whole: list[tuple[Expr, Expr]], powers: list[tuple[Expr, Expr]], index: int
) -> list[tuple[Expr, Expr]]:
    r"""sympy writes 1/sqrt(2) as sqrt(2)/2. Undo that, in `powers`, and give the factors left outside."""
    (top, _), (bottom, _), *others = whole
    for position, (base, power) in enumerate(powers):
        if base.is_Integer and 0 < power < index and bottom % base == 0:
            powers[position], bottom = (base, power - index), bottom / base
    return [(top, 1), (bottom, -1), *others]


def _fraction(top: list[Node], bottom: list[Node]) -> Node:
    above = joined("mul", top or [_number(1)])
    return Op("div", (above, joined("mul", bottom))) if bottom else above
