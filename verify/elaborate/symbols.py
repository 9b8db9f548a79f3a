"""What a name means that is neither bound nor defined: a constant, or a symbol of its inferred kind."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from verify.elaborate.customs import ASYMPTOTIC, NOT_NUMBERS
from verify.elaborate.definitions import Index
from verify.elaborate.findings import Key
from verify.elaborate.kinds import Form, Kind, form_of
from verify.elaborate.linear import matrix_of
from verify.elaborate.points import as_argument, common_dimension, fitted, over_coordinates, whole
from verify.elaborate.values import (
    Element,
    Function,
    Meaningless,
    Numbers,
    Point,
    Region,
    Scalar,
    Truth,
    Value,
    Vector,
    is_integer,
    value_of,
)
from verify.elaborate.vocabulary import Operand, Signature, Vocabulary, base_of, bound_key, serial_for
from verify.logic.terms import Ref, Symbol, Term, apply, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import ROUND_ABOVE, ROUND_IN_PARENTHESES, SPAN, Call, Name, Node

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

EULER = apply("exp", number(1))
_CONSTANTS = {"e": EULER, r"\text{e}": EULER, r"\pi": apply("pi")}
_OPERANDS: dict[type, Operand] = {
    Scalar: "number",
    Element: "element",
    Vector: "vector",
    Function: "function",
}


def meaning(scope: Scope, name: Name, indexes: Sequence[Index], args: Sequence[Index]) -> Value:
    vocabulary, key = scope.vocabulary, (base_of(name), len(indexes))
    written = tuple(arg if isinstance(arg, Node) else Name(r"\cdot") for arg in args)
    shown = to_tex(Call(name, written) if args else name)
    symbol = vocabulary.symbols.get(key)
    if symbol is None or (vocabulary.open and vocabulary.kinds):
        if not args and is_constant(vocabulary, name):
            return Scalar(_CONSTANTS[name.text])
        inferred = _undeclared(scope, name, key, shown, bool(args))
        symbol = symbol or inferred
    kind = vocabulary.kinds.get(form_of(name))
    terms, signature = _operands(scope, symbol, kind, indexes, args, shown)
    if symbol.chance not in ("fixed", "outcome") and not (terms and is_integer(terms[0])):
        raise Meaningless(f"the first subscript of {shown} must be an integer")
    variant = vocabulary.applied(symbol, signature, shown)
    if (vector := vocabulary.whole_vector(key)) is not None and variant not in vocabulary.theory.dimensions:
        vocabulary.theory.dimensions[variant] = scope.dimension(vector)
    if variant.sort != "bool":
        return value_of(variant, *terms)
    if kind is None or kind.member is None:
        return Truth(Ref(variant, terms))
    return _abstract_set(scope, name, kind.member, Ref(variant, terms))


def image(scope: Scope, matrix: Node, node: Node) -> Vector:
    """The product of a matrix, of which only its size is known, and a vector."""
    vocabulary, (name, transposed) = scope.vocabulary, matrix_of(matrix)
    sides, shown = vocabulary.kind_of(name).sides, to_tex(name)
    vector = scope.expecting(scope.arithmetic(node), Vector)
    is_free = bound_key(name) not in scope.bound and not scope.definitions(base_of(name))
    if not sides or not is_free or vector.transposed:
        raise Meaningless(f"{shown} is not known to be a matrix that stands before a column")
    gives, takes = map(scope.dimension, sides[::-1] if transposed else sides)
    subscripts, key = tuple(map(scope.number, name.below)), vocabulary.key(name)
    may_vary = key in vocabulary.chances or form_of(name) in vocabulary.presumed or vocabulary.theory.draws
    symbol = Symbol(name.text, "real", "outcome" if may_vary else "fixed", serial_for("matrix", key))
    vocabulary.doubts[symbol] = f"{shown} is taken as any matrix"
    vocabulary.conventions[symbol] = f"{shown} is a real matrix"
    width = common_dimension(takes, vector.dimension)

    def at(i: Term) -> Term:
        def summand(j: Term) -> Term:
            return apply("mul", Ref(symbol, (*subscripts, *((j, i) if transposed else (i, j)))), vector.at(j))

        return over_coordinates("sum", width, summand)

    return Vector(at, gives)


def is_constant(vocabulary: Vocabulary, name: Name) -> bool:
    r"""`e` and `\pi` are the constants, unless the text makes them symbols of its own."""
    if name.text not in _CONSTANTS or name.below:
        return False
    if (symbol := vocabulary.find(name)) and (
        symbol in vocabulary.variables or not vocabulary.is_inferred(name)
    ):
        return False
    return form_of(name) not in vocabulary.introduced and vocabulary.kind_of(name).shape == "number"


def _undeclared(scope: Scope, name: Name, key: Key, shown: str, applied: bool) -> Symbol:
    vocabulary, base = scope.vocabulary, key[0]
    order = applied and (base in ASYMPTOTIC or "{O}" in base)
    bare_operator = base.startswith(r"\nabla") and not (base == r"\nabla" and name.below)
    if base in NOT_NUMBERS or order or bare_operator or base.startswith(r"\mathbb"):
        raise Meaningless(f"{shown} is no number")
    if vocabulary.kind_of(name).shape == "field":
        raise Meaningless(f"{shown} is not known to be the one filtration, made by a sequence from its start")
    symbol = vocabulary.undeclared(
        key, vocabulary.is_vector(name), to_tex(name) if vocabulary.kinds else shown
    )
    if applied and base.endswith("^*") and Form(base[:-2], key[1]) in vocabulary.kinds:
        vocabulary.conventions.setdefault(symbol, f"{to_tex(name)} is any function with finite values")
    if doubt := _doubt(vocabulary, name, key, applied):
        vocabulary.doubts[symbol] = doubt
    return symbol


def _doubt(vocabulary: Vocabulary, name: Name, key: Key, applied: bool) -> str:
    """Why the symbol may mean more than an unknown does."""
    base, count = key
    if any(isinstance(x, Name) and x.text == base and len(x.below) == count for x in vocabulary.symbols):
        return f"one member of the sequence {base} is taken as a symbol of its own"
    if base.endswith(("^+", "^-")) and form_of(name) not in vocabulary.introduced:
        return f"{base} is taken as a symbol of its own"
    if base in _CONSTANTS and not count and not vocabulary.properties.get(form_of(name)):
        return f"{base} is taken as any number"
    if base.endswith(SPAN):
        return f"{to_tex(name)} is taken as a symbol of its own"
    if base.endswith((ROUND_ABOVE, ROUND_IN_PARENTHESES)) and vocabulary.whole_vector(key) is None:
        return f"the superscript of {to_tex(name)} is taken as an index, and not as a power"
    if applied and vocabulary.kind_of(name).shape == "set":
        return f"{base}(...) is taken as any set"
    if applied and (base.startswith(r"\text") or base.endswith(("'", "^*", r"^\dagger"))):
        return f"{base} is taken as any function"
    vector = vocabulary.whole_vector(key)
    unnamed = (
        vector and isinstance(vector.dimension, Name) and vector.dimension.text.startswith(r"\text{dim}")
    )
    if unnamed and not vocabulary.is_vector(name):
        return r"the vectors' dimension has no name (assume a \in \mathbb{R}^n)"
    return ""


def _operands(
    scope: Scope,
    symbol: Symbol,
    kind: Kind | None,
    indexes: Sequence[Index],
    args: Sequence[Index],
    shown: str,
) -> tuple[tuple[Term, ...], Signature]:
    """The terms of the subscripts and arguments, and what tells this use of the name from others."""
    subscripts = [scope.operand(index) for index in indexes]
    values = [scope.operand(arg) for arg in args]
    if kind is not None and kind.arguments is not None and len(kind.arguments) == len(values):
        values = [_as_expected(scope, *pair) for pair in zip(values, kind.arguments, strict=True)]
    terms: list[Term] = []
    signature: list[Operand | Symbol] = []
    for value in (*subscripts, *values):
        if isinstance(value, Vector) and not scope.vocabulary.kinds:
            handle = _handle(scope, symbol, value, shown)
            signature.append(handle.symbol)
            terms += handle.args
        else:
            signature.append(_OPERANDS.get(type(value), "set"))
            terms.append(as_argument(value))
    plain = all(isinstance(subscript, Scalar) for subscript in subscripts)
    return tuple(terms), tuple(signature[len(subscripts) if plain else 0 :])


def _as_expected(scope: Scope, value: Value, kind: Kind) -> Value:
    """A function of vectors takes those of one dimension, of which 0 may be one."""
    return fitted(value, scope.space(kind)) if kind.shape == "vector" and isinstance(value, Point) else value


def _handle(scope: Scope, symbol: Symbol, vector: Vector, shown: str) -> Ref:
    """With only a spec to go by, a function's argument may be a vector that is known by its name."""
    if vector.handle is None or vector.handle.symbol in scope.vocabulary.variables:
        raise Meaningless(f"an argument of {shown} is neither a number, an element nor a named vector")
    if vector.handle.symbol.chance != "fixed" and symbol.chance != "outcome":
        raise Meaningless(f"{shown} has a random vector as an argument")
    return vector.handle


def _abstract_set(scope: Scope, name: Name, member: Kind, head: Ref) -> Value:
    vocabulary, space = scope.vocabulary, scope.space(member)
    said = vocabulary.properties.get(form_of(name), frozenset())
    primal = vocabulary.properties.get(Form(name.text.removesuffix("^*"), len(name.below)), frozenset())
    if "space" in primal and space.sort == "vector":
        return whole(space)
    if space.sort == "real":
        vocabulary.conventions.setdefault(head.symbol, f"the members of {to_tex(name)} are real numbers")

    def contains(point: Point) -> Term:
        return Ref(head.symbol, (*head.args, as_argument(point)))

    if space.sort != "int":
        return Region(space, contains, finite="finite" in said)
    superset = scope.set(vocabulary.supersets[name]) if name in vocabulary.supersets else None
    limits = superset.limits if isinstance(superset, Numbers) else None
    return Numbers(lambda value: contains(Scalar(value)), limits, integers=True)
