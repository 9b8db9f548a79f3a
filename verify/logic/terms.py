"""Typed terms: a small first-order language in which every term is a number, an element or a truth value.

Definitions are already expanded, vectors are functions of a coordinate, and sets are conditions.
The prover and the evaluator both start from these terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Literal, NamedTuple, TypeAlias

Sort: TypeAlias = Literal["real", "int", "size", "element", "bool", "vector"]
Arithmetic: TypeAlias = Literal[
    "add", "mul", "max", "min", "div", "pow", "abs", "ln", "exp", "floor", "ceil", "if", "pi"
]
Relation: TypeAlias = Literal["=", "<", "<="]
Connective: TypeAlias = Literal["not", "and", "or"]
Average: TypeAlias = Literal["expect", "given", "surely"]
Analysis: TypeAlias = Literal["gradient", "projection", "dual norm"]
Property: TypeAlias = Literal[
    "convex",
    "closed",
    "differentiable",
    "strongly convex",
    "smooth",
    "lipschitz",
    "is norm",
    "independent",
    "iid",
]
Operator: TypeAlias = Arithmetic | Relation | Connective | Average | Analysis | Property
Binder: TypeAlias = Literal[
    "sum", "prod", "forall", "exists", "norm", "argmax", "draw", "vector", "function", "set"
]


class Symbol(NamedTuple):
    """A constant, variable or function. `sort` is that of its value.

    A `size` is an integer of at least 1. An `element` belongs to the one abstract, non-empty set (the
    actions). A vector takes its coordinate after its subscripts, and before its arguments. The sort
    `vector` is that of a bound variable that ranges over vectors: applied to a coordinate, it is real.
    """

    #: TeX for display, without bold.
    name: str
    sort: Sort = "real"
    #: `fixed`: the same in every outcome. `draw`: part of the independent draw that its first argument
    #: numbers. `past`, `present`: decided by the draws before, or up to, its first argument.
    #: `outcome`: may depend on all draws.
    chance: Literal["fixed", "draw", "past", "present", "outcome"] = "fixed"
    #: Tells apart symbols of one name, such as bound variables.
    serial: int = 0


@dataclass(frozen=True, slots=True)
class Const:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Ref:
    """A symbol, applied to its subscripts and arguments."""

    symbol: Symbol
    args: tuple[Term, ...] = ()


@dataclass(frozen=True, slots=True)
class Apply:
    """A built-in operation.

    Numbers: `add`, `mul`, `max`, `min` (any number of operands), `div`, `pow`, `abs`, `ln`, `exp`,
    `floor`, `ceil`, `pi()`, `if(condition, then, else)`.
    A power with an exponent that is no integer needs a base of at least 0 (above 0 if the exponent
    may be 0 or less).

    Truth: `=`, `<`, `<=`, `not`, `and`, `or` (`and()` is true, `or()` is false).

    Chance: `expect(x)` averages over all draws; `given(x, s)` averages over the draws after the first `s`.
    A probability is the expectation of `if(event, 1, 0)`.
    `surely(condition)` says that it holds in every outcome, and `iid(count)` that the draws are i.i.d.

    Analysis, where `f` and `norm` are `function` binders, `K` is a `set` binder, and `x` is a `vector`
    binder (or a number, with `i` = 1). `verify.logic.analysis` builds all of these.

    - `gradient(f, x, i)`: coordinate `i`. The domain of `f` is always the whole space here. Where `f` is not
      differentiable, it is some subgradient, or 0 if there is none.
    - `projection(K, x, i)`: coordinate `i` of a point of `K` at the least Euclidean distance, if one exists.
    - `dual norm(norm, x)`: the largest inner product of `x` with a vector whose `norm` is at most 1.

    Properties, each of the points of the function's domain:

    - `convex(K)`, `closed(K)`, `is norm(f)`, `differentiable(f)`.
    - `convex(f)` and `strongly convex(f, modulus, norm)`. Both say that the domain is convex too.
    - `lipschitz(f, constant, norm)`: values differ by at most the constant times the distance.
    - `smooth(f, constant, norm)`: differentiable, and the gradient is Lipschitz in the dual norm.
    - `independent(f)`, for a `function` from indexes to random numbers.
    """

    op: Operator
    args: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Bind:
    """An operation over the values of `variable` in `low..high` for which `guard` holds.

    `sum`, `prod`, `forall`, `exists`; `norm`, the root of the sum of the body's squares; `argmax`, one
    value at which the body is largest (undefined over no values; a maximum is the body at that value).
    An element variable has no limits. `draw` has none either: it averages the body over one fresh draw,
    which `variable` numbers.

    A quantifier over all integers or reals has no limits. For a variable of the sort `vector`, the limits
    are those of its coordinates, which start at 1; `argmax` takes no such variable.

    Three binders make values that stand only as arguments of a symbol or an operation: `vector`, whose
    coordinates are the body; `function`, which maps the variable to the body, on the domain `guard`; and
    `set`, of the values for which the body holds. An abstract set is a `bool` symbol applied to a member.
    """

    op: Binder
    variable: Symbol
    low: Term | None
    high: Term | None
    guard: Term
    body: Term


@dataclass(frozen=True, slots=True)
class Named:
    """A defined quantity: equal to `value`, and shown as `name`."""

    name: str
    value: Term


Term: TypeAlias = Const | Ref | Apply | Bind | Named

TRUE = Apply("and", ())
FALSE = Apply("or", ())
_serials = count(1)


def fresh(name: str, sort: Sort = "int") -> Symbol:
    """A symbol that occurs nowhere yet."""
    return Symbol(name, sort, serial=next(_serials))


def number(value: int | Fraction) -> Const:
    return Const(Fraction(value))


def apply(op: Operator, *args: Term) -> Term:
    return Apply(op, args)


def negative(term: Term) -> Term:
    return Const(-term.value) if isinstance(term, Const) else apply("mul", number(-1), term)


def minus(left: Term, right: Term) -> Term:
    return apply("add", left, negative(right))


def conjunction(*conditions: Term) -> Term:
    parts = tuple(part for condition in conditions for part in conjuncts(condition))
    return parts[0] if len(parts) == 1 else Apply("and", parts)


def conjuncts(condition: Term) -> Iterator[Term]:
    if isinstance(condition, Apply) and condition.op == "and":
        for part in condition.args:
            yield from conjuncts(part)
    else:
        yield condition


def between(low: Term, value: Term, high: Term) -> Term:
    return conjunction(apply("<=", low, value), apply("<=", value, high))


def implies(condition: Term, conclusion: Term) -> Term:
    return conclusion if condition == TRUE else apply("or", apply("not", condition), conclusion)


def children(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Ref | Apply):
        return term.args
    if isinstance(term, Bind):
        return tuple(part for part in (term.low, term.high, term.guard, term.body) if part is not None)
    return (term.value,) if isinstance(term, Named) else ()


def walk(term: Term) -> Iterator[Term]:
    """The term and everything inside it."""
    stack = [term]
    while stack:
        yield (top := stack.pop())
        stack.extend(reversed(children(top)))


def free_symbols(term: Term) -> frozenset[Symbol]:
    found = frozenset[Symbol]().union(*map(free_symbols, children(term)))
    if isinstance(term, Ref):
        return found | {term.symbol}
    return found - {term.variable} if isinstance(term, Bind) else found


@dataclass(frozen=True, slots=True)
class Lambda:
    """A value for a symbol: `body` as a function of `parameters`, of which a constant has none."""

    parameters: tuple[Symbol, ...]
    body: Term


def substitute(term: Term, values: Mapping[Symbol, Lambda]) -> Term:
    """The term with symbols replaced. Bound variables are renamed, so that none is captured.

    The value of a vector is a function of the coordinate. A parameter of the sort `vector` takes a `vector`
    binder as its argument.
    """
    if isinstance(term, Const):
        return term
    if isinstance(term, Named):
        return Named(term.name, substitute(term.value, values))
    if isinstance(term, Bind):
        variable = fresh(term.variable.name, term.variable.sort)
        inner = {**values, term.variable: _standing_for(variable)}
        low, high = (limit and substitute(limit, values) for limit in (term.low, term.high))
        return Bind(term.op, variable, low, high, substitute(term.guard, inner), substitute(term.body, inner))
    args = tuple(substitute(arg, values) for arg in term.args)
    if isinstance(term, Apply):
        return Apply(term.op, args)
    if (value := values.get(term.symbol)) is None:
        return Ref(term.symbol, args)
    if not value.parameters:
        return value.body
    return substitute(value.body, {p: as_value(p, a) for p, a in zip(value.parameters, args, strict=True)})


def _standing_for(variable: Symbol) -> Lambda:
    if variable.sort != "vector":
        return Lambda((), Ref(variable))
    coordinate = fresh("i")
    return Lambda((coordinate,), Ref(variable, (Ref(coordinate),)))


def as_value(variable: Symbol, argument: Term) -> Lambda:
    """What to substitute for a variable so that it stands for the argument."""
    if variable.sort != "vector":
        return Lambda((), argument)
    if not (isinstance(argument, Bind) and argument.op == "vector"):
        raise ValueError(f"{variable.name} is a vector, and its value is not")
    return Lambda((argument.variable,), argument.body)
