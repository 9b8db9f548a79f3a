"""What a name means: a bound variable, a definition, a declared symbol, or an unknown."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from verify.elaborate.definitions import Definition, Index
from verify.elaborate.values import (
    Element,
    Elements,
    Family,
    Meaningless,
    Numbers,
    Scalar,
    Value,
    Vector,
    is_integer,
    value_of,
)
from verify.elaborate.vocabulary import base_of, is_bold
from verify.logic.terms import Ref, Symbol, Term, apply, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import Call, Name, Node

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

NOT_NUMBERS = ("\\infty", "\\dots", "?", "\\varnothing", "\\nabla", "\\partial", "\\top")
#: Applied to an argument, these hide a constant or a limit: they are no functions.
ASYMPTOTIC = ("O", "o", "\\mathcal{O}", "\\Omega", "\\Theta", "\\omega")
PLACEHOLDER = Symbol("\\cdot", "real", "outcome")


def meaning(scope: Scope, name: Name, args: tuple[Node, ...]) -> Value:
    vocabulary, base = scope.vocabulary, base_of(name)
    if name.text in vocabulary.misdeclared:
        raise Meaningless(vocabulary.misdeclared[name.text])
    if not args and (value := _whole_name(scope, name)) is not None:
        return value
    capital = is_bold(name) and base.lstrip("\\")[:1].isupper() and vocabulary.open
    if name.text in vocabulary.matrices or (
        capital and (name.text, len(name.below)) not in vocabulary.plain_vectors
    ):
        raise Meaningless(f"{to_tex(name)} looks like a matrix or another thing that is no real number")
    indexes: tuple[Index, ...] = name.below
    vector = vocabulary.is_vector(name)
    if base in vocabulary.parts and (base, len(indexes) + vector + 1) in vocabulary.symbols:
        indexes = (scope.draw_number(), *indexes)
    if not vector:
        return _scalar_form(scope, name, indexes, args)
    if (whole := _vector_form(scope, name, indexes, args)) is not None:
        return whole

    def at(coordinate: Term) -> Term:
        return _term(_scalar_form(scope, name, (*indexes, Scalar(coordinate)), args))

    first = at(number(1))
    plain = isinstance(first, Ref) and not args and not scope.definitions(base)
    return Vector(at, handle=Ref(first.symbol, first.args[:-1]) if plain and isinstance(first, Ref) else None)


def _term(value: Value) -> Term:
    if not isinstance(value, Scalar):
        raise Meaningless("a vector's coordinates must be numbers")
    return value.term


def _whole_name(scope: Scope, name: Name) -> Value | None:
    vocabulary = scope.vocabulary
    if (to_tex(name), -1) in scope.bound:
        return scope.bound[to_tex(name), -1]
    if name.text in ("\\bm{0}", "\\bm{1}") and not name.below:
        return Vector(lambda _: number(int(name.text[4])))
    if name == vocabulary.elements:
        return Elements()
    if name in vocabulary.sets:
        symbol, holder = vocabulary.sets[name]
        whole = scope.home.set(holder)
        assert isinstance(whole, Numbers)
        return Numbers(lambda value: Ref(symbol, (value,)), whole.limits, integers=True)
    if name == Name("\\cdot"):
        vocabulary.doubts[PLACEHOLDER] = "it has a placeholder"
        return Scalar(Ref(PLACEHOLDER))
    if name in vocabulary.symbols and not scope.defines(name):
        return value_of(vocabulary.symbols[name])
    return None


def _refuse_overlap(
    definitions: Iterable[Definition], indexes: tuple[Index, ...], args: tuple[Node, ...]
) -> None:
    alike = [d for d in definitions if (len(d.head.below), len(d.args)) == (len(indexes), len(args))]
    if len({bool(definition.parameters) for definition in alike}) > 1:
        raise Meaningless(f"{alike[0].base} has a general definition and a special one, which may overlap")


def _vector_form(
    scope: Scope, name: Name, indexes: tuple[Index, ...], args: tuple[Node, ...]
) -> Vector | None:
    """The vector, if it is bound or defined as a whole."""
    base = base_of(name)
    if not args and not indexes and isinstance(bound := scope.bound.get((base, 1)), Vector):
        return bound
    _refuse_overlap((d for d in scope.definitions(base) if scope.vocabulary.is_vector(d.head)), indexes, args)
    for definition in scope.definitions(base):
        whole = scope.vocabulary.is_vector(definition.head)
        if not whole and len(definition.head.below) == len(indexes) + 1:
            return None
        if whole and (values := definition.match(scope, indexes, args)) is not None:
            value = definition.expand(scope.home, values)
            if not isinstance(value, Vector):
                raise Meaningless(f"{to_tex(name)} is written as a vector, and not defined as one")
            return value
    return None


def _scalar_form(scope: Scope, name: Name, indexes: tuple[Index, ...], args: tuple[Node, ...]) -> Value:
    vocabulary, base = scope.vocabulary, base_of(name)
    key = (base, len(indexes))
    if not args and (bound := scope.bound.get(key)) is not None:
        if isinstance(bound, Family):
            return bound.at(scope.number(indexes[0]))
        return Scalar(bound.at(scope.number(indexes[0]))) if isinstance(bound, Vector) and indexes else bound
    if (
        (base, 0) in scope.bound
        and (args or indexes)
        and key not in vocabulary.symbols
        and not scope.definitions(base)
    ):
        raise Meaningless(f"the bound variable {base} also stands with subscripts or arguments")
    _refuse_overlap(scope.definitions(base), indexes, args)
    for definition in scope.definitions(base):
        whole = vocabulary.is_vector(definition.head)
        if whole and not indexes:
            continue
        if (values := definition.match(scope, indexes[:-1] if whole else indexes, args)) is not None:
            value = definition.expand(scope.home, values)
            return (
                Scalar(value.at(scope.number(indexes[-1]))) if whole and isinstance(value, Vector) else value
            )
    return _symbol(scope, name, indexes, args)


def _symbol(scope: Scope, name: Name, indexes: tuple[Index, ...], args: tuple[Node, ...]) -> Value:
    vocabulary, base = scope.vocabulary, base_of(name)
    key = (base, len(indexes))
    shown = to_tex(Call(name, args) if args else name)
    if (symbol := vocabulary.symbols.get(key)) is None:
        order = args and (base in ASYMPTOTIC or "{O}" in base)
        if base in NOT_NUMBERS or order or base.startswith("\\mathbb"):
            raise Meaningless(f"{shown} is no number")
        if key == ("e", 0) and vocabulary.euler:
            return Scalar(apply("exp", number(1)))
        symbol = vocabulary.undeclared(key, vocabulary.is_vector(name), shown)
        if any(
            isinstance(other, Name) and other.text == base and len(other.below) == len(indexes)
            for other in vocabulary.symbols
        ):
            vocabulary.doubts[symbol] = f"one member of the sequence {base} is taken as a symbol of its own"
        if base.endswith(("^+", "^-", "^{+}", "^{-}")):
            vocabulary.doubts[symbol] = f"{base} is taken as a symbol of its own"
        if key in (("e", 0), ("\\pi", 0)):
            vocabulary.doubts[symbol] = f"{base} is taken as any number"
    terms = [scope.number(index) for index in indexes]
    if symbol.chance not in ("fixed", "outcome") and not (terms and is_integer(terms[0])):
        raise Meaningless(f"the first subscript of {shown} must be an integer")
    signature: list[object] = []
    for value in map(scope.value, args):
        if isinstance(value, Scalar | Element):
            signature.append(type(value))
            terms.append(value.term)
        elif isinstance(value, Vector) and value.handle and value.handle.symbol not in vocabulary.variables:
            if value.handle.symbol.chance != "fixed" and symbol.chance != "outcome":
                raise Meaningless(f"{shown} has a random vector as an argument")
            signature.append(value.handle.symbol)
            terms.extend(value.handle.args)
        else:
            raise Meaningless(f"an argument of {shown} is neither a number, an element nor a named vector")
    return value_of(vocabulary.applied(symbol, tuple(signature), shown), *terms)
