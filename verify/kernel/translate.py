"""Typed terms to the normal form (part of the trusted base), and back."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from operator import mul

from verify.kernel import binders, normal
from verify.kernel.binders import Range
from verify.kernel.poly import (
    BINDERS,
    ONE,
    ZERO,
    Atom,
    OutOfReach,
    Part,
    Poly,
    add_all,
    constant,
    make,
)
from verify.logic import terms
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Term

MAX_DEGREE = 64
MAX_BITS = 100_000
_UNARY = {"abs": normal.absolute, "floor": normal.floor, "ln": normal.logarithm, "exp": normal.exponential}


def poly_of(term: Term) -> Poly:
    result = _normal_form(term)
    if not isinstance(result, Poly):
        raise OutOfReach("a condition stands where a number is needed")
    return result


def condition_of(term: Term) -> Atom:
    result = _normal_form(term)
    if not isinstance(result, Atom):
        raise OutOfReach("a number stands where a condition is needed")
    return result


def range_of(term: Bind) -> Range:
    if term.low is None or term.high is None:
        if term.variable.sort != "element" and term.op != "draw":
            raise OutOfReach("an index with no limits")
        return Range(term.variable, ZERO, ZERO, condition_of(term.guard))
    low, high = poly_of(term.low), poly_of(term.high)
    if not (low.integer and high.integer):
        raise OutOfReach("the limits of an index are not known to be integers")
    return Range(term.variable, low, high, condition_of(term.guard))


# Keyed by identity, since hashing a tree costs as much as walking it; the entry keeps its term alive.
_translated: dict[int, tuple[Term, Part]] = {}


def _normal_form(term: Term) -> Part:
    if id(term) not in _translated:
        if len(_translated) > 200_000:
            _translated.clear()
        _translated[id(term)] = (term, _translate(term))
    return _translated[id(term)][1]


def _translate(term: Term) -> Part:
    match term:
        case Const(value):
            return constant(value)
        case Ref(symbol, args):
            parts = map(poly_of, args)
            return make("holds", symbol, *parts) if symbol.sort == "bool" else normal.app(symbol, *parts)
        case Named(name, Apply("expect", _) as value):
            return binders.named(name, poly_of(value))
        case Named(_, value):
            return _normal_form(value)
        case Bind("forall"):
            return binders.every(range_of(term), condition_of(term.body))
        case Bind("exists"):
            return normal.negation(binders.every(range_of(term), normal.negation(condition_of(term.body))))
        case Bind(op):
            return binders.close("pick" if op == "argmax" else op, range_of(term), poly_of(term.body))
    return _operation(term.op, term.args)


def _operation(op: str, args: tuple[Term, ...]) -> Part:
    if op in ("and", "or"):
        return (normal.all_of if op == "and" else normal.any_of)(map(condition_of, args))
    if op == "not":
        return normal.negation(condition_of(args[0]))
    if op == "if":
        chosen = condition_of(args[0])
        then, otherwise = poly_of(args[1]), poly_of(args[2])
        return normal.iverson(chosen) * (then - otherwise) + otherwise
    if op == "div":
        return poly_of(args[0]) * _reciprocal(args[1])
    if op == "pow":
        return _power(*args)
    values = [poly_of(arg) for arg in args]
    match op:
        case "add":
            return add_all(values)
        case "mul":
            return reduce(mul, values, ONE)
        case "max":
            return reduce(normal.maximum, values)
        case "min":
            return -reduce(normal.maximum, [-value for value in values])
        case "ceil":
            return -normal.floor(-values[0])
        case "expect":
            return binders.expectation(values[0])
        case "given":
            return binders.conditional(*values)
        case "=" | "<" | "<=":
            return normal.COMPARE[RELATIONS[op]](values[1] - values[0])
    return _UNARY[op](values[0])


RELATIONS = {"=": "eq", "<": "gt", "<=": "ge"}


def _reciprocal(term: Term) -> Poly:
    """Factors are inverted one by one, so that a product of sums is not multiplied out."""
    if isinstance(term, Apply) and term.op == "mul":
        return reduce(mul, map(_reciprocal, term.args), ONE)
    if isinstance(term, Apply) and term.op == "pow" and poly_of(term.args[1]).as_constant() is not None:
        return _power(term.args[0], terms.negative(term.args[1]))
    return normal.inverse(poly_of(term))


def _power(base_term: Term, exponent_term: Term) -> Poly:
    base, exponent = poly_of(base_term), poly_of(exponent_term)
    if (power := exponent.as_constant()) is None:
        return normal.exponential(exponent * normal.logarithm(base))
    if power.denominator > MAX_DEGREE:
        raise OutOfReach(f"a root of a degree above {MAX_DEGREE}")
    base = normal.root(base, power.denominator)
    if power < 0:
        base = _reciprocal(base_term) if power.denominator == 1 else normal.inverse(base)
    times = abs(power.numerator)
    if (value := base.as_constant()) is not None:
        if times * (value.numerator.bit_length() + value.denominator.bit_length()) > MAX_BITS:
            raise OutOfReach(f"a number of more than {MAX_BITS} bits")
        return constant(value**times)
    if times * max(map(len, base.terms)) > MAX_DEGREE:
        raise OutOfReach(f"a polynomial of a degree above {MAX_DEGREE}")
    return base**times


def term_of(part: Part) -> Term:
    """A term with the value of a normal form, wherever that is defined."""
    if isinstance(part, Atom):
        return _term_of_atom(part)
    products = (terms.apply("mul", terms.number(c), *map(term_of, m)) for m, c in part.terms.items())
    return terms.apply("add", terms.number(0), *products)


def _term_of_atom(atom: Atom) -> Term:
    kind, zero, one = atom.kind, terms.number(0), terms.number(1)
    if kind in BINDERS:
        over, body = binders.opened(atom)
        unlimited = kind == "draw" or over.variable.sort == "element"
        low, high = (None, None) if unlimited else (term_of(over.low), term_of(over.high))
        op = {"pick": "argmax", "all": "forall"}.get(kind, kind)
        return Bind(op, over.variable, low, high, term_of(over.guard), term_of(body))
    args = tuple(map(term_of, atom.parts))
    if atom.symbol is not None:
        return Named(atom.symbol.name, args[0]) if kind == "named" else Ref(atom.symbol, args)
    match kind:
        case "inv":
            return terms.apply("if", terms.apply("=", args[0], zero), zero, terms.apply("div", one, args[0]))
        case "root":
            value = terms.apply("pow", args[0], terms.number(Fraction(1, atom.poly(1).offset)))
            return terms.apply("if", terms.apply("<", args[0], zero), zero, value)
        case "ln":
            return terms.apply("if", terms.apply("<=", args[0], zero), zero, terms.apply("ln", args[0]))
        case "iverson":
            return terms.apply("if", args[0], one, zero)
        case "ge" | "gt" | "eq":
            return terms.apply({"ge": "<=", "gt": "<", "eq": "="}[kind], zero, args[0])
    return Apply(kind, args)
