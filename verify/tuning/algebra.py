r"""Terms to sympy and back. sympy only proposes: every inequality is settled by the prover.

A compound such as `\rho + \beta` that is proved positive becomes one positive symbol, a block. A bound is
then a sum of monomials, on which sympy's own simplification is exact and keeps the author's grouping.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

import sympy

from verify.kernel.definedness import needs
from verify.logic.terms import Apply, Const, Named, Ref, Symbol, Term, apply, free_symbols, number
from verify.logic.theory import Question, Theory
from verify.search.api import Prover
from verify.tuning.notation import term_tex

Expr: TypeAlias = Any
ZERO = number(0)
#: sympy is not asked to multiply out higher powers: it has no limit of its own.
MAX_POWER = 8

_TO_SYMPY = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "max": sympy.Max,
    "min": sympy.Min,
    "div": lambda top, bottom: top / bottom,
    "pow": sympy.Pow,
    "abs": sympy.Abs,
    "ln": sympy.log,
    "exp": sympy.exp,
}
#: The operators that sympy, terms and syntax trees all have.
Shared: TypeAlias = Literal["add", "mul", "max", "min", "pow", "abs", "ln", "exp"]
OPERATIONS: dict[Any, Shared] = {_TO_SYMPY[op]: op for op in get_args(Shared)}


class Inexpressible(Exception):
    """An expression has no counterpart on the other side."""


class Algebra:
    """Expressions in one positive variable, under hypotheses that do not speak of it."""

    def __init__(self, theory: Theory, assumptions: Iterable[Term], variable: Symbol) -> None:
        self.prover = Prover()
        self.theory = theory
        self.assumptions = tuple(assumptions)
        self.variable = variable
        self.x = sympy.Dummy("x", positive=True)
        #: What each symbol stands for, in order of first appearance, and each block's own expression.
        self.terms: dict[Expr, Term] = {self.x: Ref(variable)}
        self.blocks: dict[Expr, Expr] = {}

    def proves(self, claim: Term, *given: Term) -> bool:
        return self.prover.proves(Question(self.theory, claim, (*self.assumptions, *given)))

    def undefined(self, term: Term, *given: Term) -> str:
        """What is not shown of the term's denominators, roots and logarithms; "" if it has a value."""
        unmet = (need for need in needs(term) if not self.proves(need.condition, *given))
        return next((need.wording.format(f"${term_tex(need.subject)}$") for need in unmet), "")

    def is_positive(self, expr: Expr) -> bool:
        return bool(expr.is_positive) or self.proves(apply("<", ZERO, self.term(expr)))

    def is_at_most(self, smaller: Expr, larger: Expr) -> bool:
        if self.is_same(smaller, larger):
            return True
        return self.proves(apply("<=", self.term(smaller), self.term(larger)))

    def is_same(self, first: Expr, second: Expr) -> bool:
        """Shown equal as algebraic expressions, wherever both are defined."""
        gap = self.opened(expanded(first - second))
        if any(abs(power.exp) > MAX_POWER for power in gap.atoms(sympy.Pow) if power.exp.is_Number):
            return False
        return bool(sympy.expand(sympy.numer(sympy.together(gap))) == 0)

    def opened(self, expr: Expr) -> Expr:
        """With the blocks written out."""
        while expr.free_symbols & self.blocks.keys():
            expr = expr.xreplace(self.blocks)
        return expr

    def expr(self, term: Term, *, inner: bool = False) -> Expr:
        if isinstance(term, Const):
            return sympy.Rational(term.value.numerator, term.value.denominator)
        if isinstance(term, Named):
            return self.expr(term.value, inner=inner) if self._is_open(term) else self._symbol(term)
        if term == Ref(self.variable):
            return self.x
        if not isinstance(term, Apply) or term.op not in _TO_SYMPY:
            if self.variable in free_symbols(term):
                raise Inexpressible(f"${self.variable.name}$ stands inside ${term_tex(term)}$")
            return self._symbol(term)
        expr = _TO_SYMPY[term.op](*(self.expr(arg, inner=inner or term.op != "add") for arg in term.args))
        if expr.has(sympy.zoo, sympy.nan, sympy.I):
            raise Inexpressible(f"${term_tex(term)}$ has no value")
        compound = term.op in ("ln", "max", "min", "abs") or (term.op == "add" and inner)
        return self.block(expr) if compound and expr.free_symbols and not expr.has(self.x) else expr

    def _is_open(self, term: Named) -> bool:
        """A defined quantity keeps its name if it is too involved to be of use written out."""
        return self.variable in free_symbols(term) or isinstance(term.value, Const | Apply | Ref)

    def _symbol(self, term: Term) -> Expr:
        for symbol, meaning in self.terms.items():
            if meaning == term:
                return symbol
        if self.proves(apply("<", ZERO, term)):
            symbol = sympy.Dummy("s", positive=True)
        else:
            symbol = sympy.Dummy("s", nonnegative=self.proves(apply("<=", ZERO, term)) or None, real=True)
        self.terms[symbol] = term
        return symbol

    def block(self, expr: Expr) -> Expr:
        """A compound as a multiple of one symbol, if it is proved positive."""
        scale, primitive = expr.as_content_primitive()
        known = next((block for block, value in self.blocks.items() if value == primitive), None)
        if known is None:
            if primitive.is_Symbol or not self.is_positive(primitive):
                return expr
            known = sympy.Dummy("b", positive=True)
            self.terms[known], self.blocks[known] = self.term(primitive), primitive
        return scale * known

    def term(self, expr: Expr) -> Term:
        if expr.is_Rational:
            return Const(Fraction(int(expr.p), int(expr.q)))
        if expr in self.terms:
            return self.terms[expr]
        if expr is sympy.E:
            return apply("exp", number(1))
        if expr.is_Pow and expr.exp.is_Rational and expr.exp < 0:
            return apply("div", number(1), self.term(expr.base**-expr.exp))
        if expr.func not in OPERATIONS:
            raise Inexpressible(f"the result needs the function {expr.func}")
        return Apply(OPERATIONS[expr.func], tuple(map(self.term, expr.args)))

    def at(self, expr: Expr, rate: Expr) -> Expr:
        """The value at a rate. A block in a numerator is written out if it then merges with the rest."""
        value = expanded(expr.xreplace({self.x: rate}))
        for block, content in self.blocks.items():
            if content.is_Add and not any(power.has(block) for power in value.atoms(sympy.Pow)):
                merged = expanded(value.xreplace({block: content}))
                if len(sympy.Add.make_args(merged)) <= len(sympy.Add.make_args(value)):
                    value = merged
        return value


def expanded(expr: Expr) -> Expr:
    """As a sum of products. Powers of sums stay, since writing them out has no limit in size."""
    if expr.is_Add:
        return sympy.Add(*map(expanded, expr.args))
    return sympy.expand_mul(expr, deep=False)
