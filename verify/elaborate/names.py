"""What a name means: a bound variable, a definition, a constant or a symbol."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from verify.elaborate import calculus, symbols
from verify.elaborate.customs import gradient_of
from verify.elaborate.definitions import Definition, Index
from verify.elaborate.kinds import Form, form_of
from verify.elaborate.points import pointwise
from verify.elaborate.values import (
    Element,
    Elements,
    Family,
    Function,
    History,
    Meaningless,
    Numbers,
    Scalar,
    Value,
    Vector,
    as_number,
    as_point,
    value_of,
)
from verify.elaborate.vocabulary import base_of, bound_key, is_bold
from verify.logic.terms import TRUE, Ref, Symbol, Term, apply, number
from verify.syntax.printer import to_tex
from verify.syntax.tree import ANY, Name, Number, Op

if TYPE_CHECKING:
    from verify.elaborate.scope import Scope

PLACEHOLDER = Symbol("\\cdot", "real", "outcome")
_FUNCTIONAL = {"function", "convex", "concave", "strongly convex", "smooth", "lipschitz", "differentiable"}


def meaning(scope: Scope, name: Name, args: Sequence[Index]) -> Value:
    if scope.bound and (bound := scope.bound.get(bound_key(name))) is not None:
        if not args:
            return bound
        if isinstance(bound, Function) and len(args) == 1:
            return bound.at(as_point(scope.value(args[0])))
        _refuse_bound_namesake(scope, name)
    if (value := _applied(scope, name, args) if args else _whole_name(scope, name)) is not None:
        return value
    _refuse_meaningless(scope, name)
    vocabulary, base = scope.vocabulary, base_of(name)
    indexes: tuple[Index, ...] = name.below
    vector = vocabulary.is_vector(name)
    if base in vocabulary.parts and (base, len(indexes) + vector + 1) in vocabulary.symbols:
        indexes = (scope.draw_number(), *indexes)
    return (_vector if vector else _single)(scope, name, indexes, tuple(args))


def function_named(scope: Scope, name: Name, *, needed: bool = False) -> Function | None:
    """The function that a bare name stands for. One that also stands as a value is so only if `needed`."""
    if (bound := scope.bound.get(bound_key(name))) is not None:
        return bound if isinstance(bound, Function) else None
    vocabulary, form = scope.vocabulary, form_of(name)
    if (kind := vocabulary.kinds.get(form)) is None or kind.arguments is None:
        return None
    if not needed and form in vocabulary.bare and not vocabulary.properties[form] & _FUNCTIONAL:
        return None
    known = len(kind.arguments) == 1 and kind.arguments[0].shape in ("number", "vector", "element")
    domain = vocabulary.domains.get(name.text)
    return Function(
        lambda point: meaning(scope, name, (point,)),
        scope.space(kind.arguments[0]) if known else None,
        scope.set(domain) if domain else None,
    )


def _refuse_meaningless(scope: Scope, name: Name) -> None:
    vocabulary = scope.vocabulary
    kind = vocabulary.kinds.get(form_of(name))
    if name.text in vocabulary.misdeclared:
        raise Meaningless(vocabulary.misdeclared[name.text])
    if form_of(name) in vocabulary.shorthands.from_infinity and name.below == (Number(Fraction(0)),):
        raise Meaningless(f"{to_tex(name)} is infinite, and only its reciprocal is a number")
    if kind is not None and kind.shape == "opaque":
        raise Meaningless(f"{to_tex(name)} {kind.remark}")
    wholes = (vocabulary.kinds.get(Form(text, 0)) for text in (name.text, rf"\bm{{{name.text}}}"))
    entry = (
        name.below
        and kind is not None
        and kind.arguments is None
        and not vocabulary.properties[form_of(name)]
    )
    if entry and any(whole is not None and whole.shape == "opaque" for whole in wholes):
        raise Meaningless(f"{to_tex(name)} is a part of something that has no meaning here")
    capital = is_bold(name) and base_of(name).lstrip("\\")[:1].isupper() and vocabulary.open
    if name.text in vocabulary.matrices or (capital and kind is None):
        raise Meaningless(f"{to_tex(name)} looks like a matrix or another thing that is no real number")


def _applied(scope: Scope, name: Name, args: Sequence[Index]) -> Value | None:
    if (function := gradient_of(name)) is not None and not scope.definitions(name.text):
        return calculus.gradient_at(scope, function, args)
    if name.text.startswith(r"\nabla^"):
        raise Meaningless("second derivatives are matrices, which have no meaning here")
    vocabulary = scope.vocabulary
    if (
        form_of(name) in vocabulary.bare
        and len(args) == 1
        and isinstance(args[0], Op)
        and args[0].op in ("add", "mul")
    ):
        factor = vocabulary.kinds[form_of(name)].shape == "number" and not scope.definitions(base_of(name))
        if factor and not vocabulary.properties[form_of(name)] & _FUNCTIONAL:
            raise Meaningless(f"two readings: {to_tex(name)}(...) may be a function's value, or a product")
    return calculus.named_operation(scope, name, args) if vocabulary.said else None


def _whole_name(scope: Scope, name: Name) -> Value | None:
    vocabulary = scope.vocabulary
    if name.text in ("\\bm{0}", "\\bm{1}") and not name.below:
        return Vector(lambda _: number(int(name.text[4])))
    if name == vocabulary.elements:
        return Elements()
    if name in vocabulary.sets:
        symbol, holder = vocabulary.sets[name]
        whole = scope.home.set(holder)
        assert isinstance(whole, Numbers)
        return Numbers(lambda value: Ref(symbol, (value,)), whole.limits, integers=True)
    if name == ANY:
        vocabulary.doubts[PLACEHOLDER] = "it has a placeholder"
        return Scalar(Ref(PLACEHOLDER))
    if scope.defines(name):
        return None
    if name in vocabulary.symbols:
        return value_of(vocabulary.symbols[name])
    return _history(scope, name) or function_named(scope, name)


def _history(scope: Scope, name: Name) -> History | None:
    filtration = scope.vocabulary.filtration
    if filtration is None or name.text != filtration.field or len(name.below) != 1:
        return None
    if not filtration.observed and not filtration.offset:
        scope.vocabulary.note(f"{name.text} is a filtration, and {name.text}_0 knows nothing")
    time = scope.number(name.below[0])
    return History(apply("add", time, number(filtration.offset)) if filtration.offset else time)


def _vector(scope: Scope, name: Name, indexes: tuple[Index, ...], args: tuple[Index, ...]) -> Value:
    vocabulary, base = scope.vocabulary, base_of(name)

    def by_coordinates() -> Value:
        def at(coordinate: Term) -> Term:
            return as_number(_single(scope, name, (*indexes, Scalar(coordinate)), args))

        first = at(number(1))
        plain = isinstance(first, Ref) and not args and not scope.definitions(base)
        handle = Ref(first.symbol, first.args[:-1]) if plain and isinstance(first, Ref) else None
        return Vector(at, scope.dimension(vocabulary.kind_of(name)), handle=handle)

    wholes = []
    for definition in scope.definitions(base):
        if vocabulary.is_vector(definition.head):
            wholes.append(definition)
        elif len(definition.head.below) == len(indexes) + 1:
            break
    value = _defined(scope, wholes, indexes, args, by_coordinates)
    if not isinstance(value, Vector):
        raise Meaningless(f"{to_tex(name)} is used as a vector, and not defined as one")
    return value


def _single(scope: Scope, name: Name, indexes: tuple[Index, ...], args: tuple[Index, ...]) -> Value:
    """Anything but a whole vector."""
    vocabulary, base = scope.vocabulary, base_of(name)
    if scope.bound and not args and len(indexes) == 1 and (part := _part_of_bound(scope, name, indexes[0])):
        return part
    if (base, 0) in scope.bound and indexes:
        _refuse_bound_namesake(scope, name)
    definitions = scope.definitions(base)
    wholes = [definition for definition in definitions if vocabulary.is_vector(definition.head)]

    def undefined() -> Value:
        return symbols.meaning(scope, name, indexes, args)

    def coordinate() -> Value:
        if not indexes or not any(d.match(scope, indexes[:-1], args) is not None for d in wholes):
            return undefined()
        return Scalar(
            _whole_of(scope, wholes[0].head, name, indexes[:-1], args).at(scope.number(indexes[-1]))
        )

    singles = [definition for definition in definitions if definition not in wholes]
    if (
        wholes
        and definitions[0] in wholes
        and indexes
        and wholes[0].match(scope, indexes[:-1], args) is not None
    ):
        return coordinate()
    return _defined(scope, singles, indexes, args, coordinate)


def _whole_of(
    scope: Scope, head: Name, name: Name, indexes: tuple[Index, ...], args: tuple[Index, ...]
) -> Vector:
    """The defined vector that a coordinate belongs to."""
    vocabulary = scope.vocabulary

    def undefined() -> Value:
        def at(coordinate: Term) -> Term:
            return as_number(symbols.meaning(scope, name, (*indexes, Scalar(coordinate)), args))

        return Vector(at)

    wholes = [d for d in scope.definitions(base_of(head)) if vocabulary.is_vector(d.head)]
    if not isinstance(value := _defined(scope, wholes, indexes, args, undefined), Vector):
        raise Meaningless(f"{to_tex(head)} is used as a vector, and not defined as one")
    return value


def _part_of_bound(scope: Scope, name: Name, index: Index) -> Value | None:
    """A member of a bound sequence, or a coordinate of a bound vector."""
    base, vocabulary = base_of(name), scope.vocabulary
    if is_bold(name) or vocabulary.is_vector(name):
        return None
    whole = scope.bound.get((base, 1)) or scope.bound.get((base, 0))
    if isinstance(whole, Family):
        return whole.at(scope.number(index))
    if isinstance(whole, Vector) and vocabulary.kind_of(name).shape == "number":
        return Scalar(whole.at(scope.number(index)))
    return None


def _refuse_bound_namesake(scope: Scope, name: Name) -> None:
    """Beside a bound `x`, a free `x_t` may be meant as its coordinate, unless something shows otherwise."""
    vocabulary, base = scope.vocabulary, base_of(name)
    declared = vocabulary.key(name) in vocabulary.symbols and not vocabulary.is_inferred(name)
    known = declared or scope.definitions(base)
    other = vocabulary.kind_of(name).shape != "number" or isinstance(scope.bound.get((base, 0)), Element)
    peer = (Name(name.text), form_of(name)) in vocabulary.peers
    if not (known or (name.below and (other or peer))):
        raise Meaningless(f"the bound variable {base} also stands with subscripts or arguments")


def _defined(
    scope: Scope,
    definitions: Sequence[Definition],
    indexes: tuple[Index, ...],
    args: tuple[Index, ...],
    otherwise: Callable[[], Value],
) -> Value:
    """The value by the latest definition that applies. Outside its range, the earlier ones hold."""
    alike = [d for d in definitions if (len(d.head.below), len(d.args)) == (len(indexes), len(args))]
    if len({bool(definition.parameters) for definition in alike if not definition.ranges}) > 1:
        return _with_exception(scope, alike, indexes, args, otherwise)
    for position, definition in enumerate(alike):
        if (values := definition.match(scope, indexes, args)) is None:
            continue
        value = definition.expand(scope, values)
        if (applies := definition.applies(scope, values)) == TRUE:
            return value
        rest = _defined(scope, alike[position + 1 :], indexes, args, otherwise)
        return pointwise(partial(apply, "if", applies), [value, rest])
    return otherwise()


def _with_exception(
    scope: Scope,
    alike: Sequence[Definition],
    indexes: tuple[Index, ...],
    args: tuple[Index, ...],
    otherwise: Callable[[], Value],
) -> Value:
    """Beside a general definition, `M_0 := 0` is an exception to it."""
    special = next(definition for definition in alike if not definition.parameters)
    if args or len(indexes) != 1 or not isinstance(first := special.head.below[0], Number):
        raise Meaningless(f"{special.base} has a general definition and a special one, which may overlap")
    if special.match(scope, indexes, args) is not None:
        return _defined(scope, [special], indexes, args, otherwise)
    general = _defined(scope, [each for each in alike if each is not special], indexes, args, otherwise)
    is_first = apply("=", scope.number(indexes[0]), scope.number(first))
    return pointwise(partial(apply, "if", is_first), [scope.value(special.head), general])
