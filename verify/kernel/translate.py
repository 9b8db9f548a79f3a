"""Typed terms to the normal form (trusted), and back."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import cast

from verify.kernel import binders, normal
from verify.kernel.binders import Range
from verify.kernel.poly import (
    BINDERS,
    ONE,
    OPAQUE,
    Atom,
    Kind,
    OutOfReach,
    Part,
    Poly,
    Relation,
    add_all,
    constant,
)
from verify.logic import terms
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Symbol, Term

RELATIONS: Mapping[str, Relation] = {"=": "eq", "<": "gt", "<=": "ge"}


class Translator:
    """Brings terms to the normal form. It remembers those that it has seen, since terms share their parts."""

    def __init__(self) -> None:
        # Keyed by identity, since hashing a tree costs as much as walking it; the entry keeps its term alive.
        self._done: dict[int, tuple[Term, Part]] = {}
        self._shared: dict[tuple[object, ...], Part] = {}

    def part(self, term: Term) -> Part:
        if id(term) not in self._done:
            self._done[id(term)] = (term, self._translate(term))
        return self._done[id(term)][1]

    def poly(self, term: Term) -> Poly:
        if not isinstance(result := self.part(term), Poly):
            raise OutOfReach("a condition stands where a number is needed")
        return result

    def condition(self, term: Term) -> Atom:
        if not isinstance(result := self.part(term), Atom):
            raise OutOfReach("a number stands where a condition is needed")
        return result

    def range(self, term: Bind) -> Range:
        guard = self.condition(term.guard)
        if term.low is not None and term.high is not None:
            low, high = self.poly(term.low), self.poly(term.high)
            if not (low.integer and high.integer) or term.variable in low.free | high.free:
                raise OutOfReach("the limits of an index are not known to be integers")
            return Range(term.variable, low, high, guard)
        if term.low is not None or term.high is not None:
            raise OutOfReach("an index with one limit")
        return binders.unlimited(term.variable, guard)

    def _translate(self, term: Term) -> Part:
        match term:
            case Const(value):
                return constant(value)
            case Ref(symbol, args):
                return self._built("holds" if symbol.sort == "bool" else "app", symbol, *map(self.poly, args))
            case Named(name, Apply("expect", _) as value):
                return binders.named(name, self.poly(value))
            case Named(_, value):
                return self.part(value)
            case Bind("exists"):
                return normal.negation(
                    binders.every(self.range(term), normal.negation(self.condition(term.body)))
                )
            case Bind(op):
                kind = cast(Kind, {"argmax": "pick", "forall": "all"}.get(op, op))
                return binders.close(kind, self.range(term), self.part(term.body))
        return self._operation(term)

    def _built(self, kind: str, symbol: Symbol | None, *parts: Part) -> Part:
        if (key := (kind, symbol, *parts)) not in self._shared:
            self._shared[key] = binders.build(cast(Kind, kind), symbol, parts)
        return self._shared[key]

    def _operation(self, term: Apply) -> Part:
        match term.op, term.args:
            case (("and" | "or"), _) | (("not" | "surely"), (_,)):
                return self._built(term.op, None, *map(self.condition, term.args))
            case "if", (condition, then, otherwise):
                chosen, usual = normal.iverson(self.condition(condition)), self.poly(otherwise)
                return chosen * (self.poly(then) - usual) + usual
            case "div", (top, bottom):
                return self.poly(top) * self._reciprocal(bottom)
            case "pow", (base, exponent):
                return self._power(base, self.poly(exponent))
        return self._of_numbers(term.op, [self.poly(arg) for arg in term.args])

    def _of_numbers(self, op: str, values: list[Poly]) -> Part:
        match op, values:
            case "add", _:
                return add_all(values)
            case "mul", _:
                return reduce(mul, values, ONE)
            case "max", [_, *_]:
                return reduce(normal.maximum, values)
            case "min", [_, *_]:
                return -reduce(normal.maximum, [-value for value in values])
            case "ceil", [value]:
                return -normal.floor(-value)
            case (("=" | "<" | "<="), [left, right]):
                return self._built(RELATIONS[op], None, right - left)
            case (("abs" | "floor" | "ln" | "exp" | "expect"), [_]) | ("given", [_, _]):
                return self._built(op, None, *values)
        if op in OPAQUE - {"power"}:
            return self._built(op, None, *values)
        raise OutOfReach(f"`{op}` of {len(values)} operands has no meaning")

    def _reciprocal(self, term: Term) -> Poly:
        """Factors are inverted one by one, so that a product of sums is not multiplied out."""
        match term:
            case Apply("mul", factors):
                return reduce(mul, map(self._reciprocal, factors), ONE)
            case Apply("pow", (base, exponent)) if self.poly(exponent).as_constant() is not None:
                return self._power(base, -self.poly(exponent))
        return normal.inverse(self.poly(term))

    def _power(self, base: Term, exponent: Poly) -> Poly:
        value = exponent.as_constant()
        if value is not None and value < 0 and value.denominator == 1:
            return normal.power(self._reciprocal(base), -exponent)
        return normal.power(self.poly(base), exponent)


def poly_of(term: Term) -> Poly:
    return Translator().poly(term)


def condition_of(term: Term) -> Atom:
    return Translator().condition(term)


def term_of(part: Part, *, total: bool = True) -> Term:
    """A term with this normal form. Unless `total`, it has no value where it divides by 0 or the like."""
    done: dict[Atom, Term] = {}

    def convert(inner: Part) -> Term:
        if isinstance(inner, Poly):
            products = [_product(c, [convert(atom) for atom in m]) for m, c in sorted(inner.terms.items())]
            return products[0] if len(products) == 1 else terms.apply("add", *products or [terms.number(0)])
        if inner not in done:
            done[inner] = _term_of_atom(inner, [convert(piece) for piece in inner.parts], total)
        return done[inner]

    return convert(part)


def _product(coefficient: int | Fraction, factors: list[Term]) -> Term:
    if coefficient != 1 or not factors:
        factors = [terms.number(coefficient), *factors]
    return factors[0] if len(factors) == 1 else terms.apply("mul", *factors)


def _term_of_atom(atom: Atom, args: list[Term], total: bool) -> Term:
    zero, one = terms.number(0), terms.number(1)

    def unless(relation: terms.Relation, value: Term) -> Term:
        return terms.apply("if", terms.apply(relation, args[0], zero), zero, value) if total else value

    if atom.symbol is not None and atom.kind in BINDERS:
        op = cast(terms.Binder, {"pick": "argmax", "all": "forall"}.get(atom.kind, atom.kind))
        low, high = args[:2] if atom.limited else (None, None)
        return Bind(op, atom.symbol, low, high, args[-2], args[-1])
    if atom.symbol is not None:
        if (
            atom.kind == "named"
        ):  # Only an expectation keeps its name, and that of a constant is the constant.
            return Named(atom.symbol.name, args[0] if total else terms.apply("expect", args[0]))
        return Ref(atom.symbol, tuple(args))
    match atom.kind:
        case "inv":
            return unless("=", terms.apply("div", one, args[0]))
        case "root":
            value = terms.apply("pow", args[0], terms.number(Fraction(1, atom.degree)))
            return value if atom.degree % 2 else unless("<", value)
        case "ln":
            return unless("<=", terms.apply("ln", args[0]))
        case "iverson":
            return terms.apply("if", args[0], one, zero)
        case "ge" | "gt" | "eq":
            relation = next(op for op, kind in RELATIONS.items() if kind == atom.kind)
            return terms.apply(cast(terms.Relation, relation), zero, args[0])
    return Apply(cast(terms.Operator, "pow" if atom.kind == "power" else atom.kind), tuple(args))
