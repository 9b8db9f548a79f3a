"""Turns a formula into something assumed, and gives variables their ranges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from verify.elaborate import sets
from verify.elaborate.scope import Scope
from verify.elaborate.values import Meaningless, Vector
from verify.logic.terms import (
    TRUE,
    Apply,
    Bind,
    Ref,
    Symbol,
    Term,
    apply,
    children,
    conjunction,
    conjuncts,
    free_symbols,
    number,
)
from verify.structure.passages import Passage
from verify.structure.script import Premise, symbols_in
from verify.syntax.printer import to_tex
from verify.syntax.tree import Name, Node, Op


def _variable(scope: Scope, node: Node) -> Symbol | None:
    symbol = scope.vocabulary.find(node) if isinstance(node, Name) and not scope.defines(node) else None
    return symbol if symbol in scope.vocabulary.variables else None


def variable_bound_by(scope: Scope, tree: Node | None) -> Symbol | None:
    r"""The declared variable of `t \in S`."""
    return _variable(scope, tree.args[0]) if isinstance(tree, Op) and tree.op == "in" else None


def _ends(scope: Scope, tree: Node) -> Iterator[tuple[Symbol, str]]:
    """The ends of variables' ranges that the relation sets. The usual range supplies only the others."""
    if not isinstance(tree, Op):
        return
    if tree.op == "and":
        yield from (end for part in tree.args for end in _ends(scope, part))
    elif tree.op in ("in", "="):
        left = tree.args[0]
        members = left.args if isinstance(left, Op) and left.op == "tuple" else (left,)
        yield from ((v, end) for node in members if (v := _variable(scope, node)) for end in ("low", "high"))
    elif tree.op in ("<", "<=", ">", ">="):
        ends = ("high", "low") if tree.op[0] == "<" else ("low", "high")
        variables = [_variable(scope, node) for node in tree.args]
        if not all(variables):
            yield from ((v, end) for v, end in zip(variables, ends, strict=True) if v and v.sort == "int")


def as_range(tree: Node) -> Node:
    r"""`t = 1, \dots, T` is a membership."""
    match tree:
        case Op("=", (Name() as name, Op("tuple", members))) if Name("\\dots") in members:
            return Op("in", (name, Op("set", members)))
    return tree


def _refuse_random_value(scope: Scope, tree: Node) -> None:
    match tree:
        case Op("=" | ":=", (Name() as name, value)) if scope.vocabulary.theory.draws:
            symbol = scope.vocabulary.find(name)
            if symbol and symbol.chance == "fixed" and symbol not in scope.vocabulary.variables:
                given = scope.value(value)
                term = given.at(number(1)) if isinstance(given, Vector) else getattr(given, "term", TRUE)
                if any(part.chance != "fixed" for part in symbols_in(term)):
                    cause = f"{name.text} is given a random value, and is not listed in `chance.random`"
                    scope.vocabulary.misdeclared[name.text] = cause
                    raise Meaningless(cause)


def premise_of(scope: Scope, tree: Node | None, source: str) -> Premise:
    if tree is None:
        return Premise(None, source, f"the assumption {source} was not read")
    tree = as_range(tree)
    ends = frozenset(_ends(scope, tree))
    try:
        _refuse_random_value(scope, tree)
        return Premise(scope.assumption(tree), to_tex(tree), "", variable_bound_by(scope, tree), ends)
    except Meaningless as error:
        return Premise(None, source, f"the assumption {source} cannot be used: {error}", None, ends)


def is_random(term: Term) -> bool:
    """Does its value depend on the outcome?"""
    if isinstance(term, Apply) and term.op in ("expect", "surely", "independent"):
        return False
    return (isinstance(term, Ref) and term.symbol.chance != "fixed") or any(map(is_random, children(term)))


def in_every_outcome(premise: Premise) -> Premise:
    if premise.term is None or not is_random(premise.term):
        return premise
    return replace(premise, term=apply("surely", premise.term))


def qualified(tree: Node | None, conditions: Iterable[Node | None]) -> Node | None:
    """The relation for all values that the conditions allow."""
    for condition in reversed([c and as_range(c) for c in conditions]):
        ranges = isinstance(condition, Name) or (isinstance(condition, Op) and condition.op == "in")
        tree = tree and condition and Op("forall" if ranges else "implies", (condition, tree))
    return tree


def premise_in(scope: Scope, passage: Passage) -> Premise:
    tree = passage.tree
    for side in reversed(passage.chain.conditions):
        is_every = tree and side.tree and side.role == "forall"
        tree = (
            Op("forall", (as_range(side.tree), tree))
            if is_every and tree and side.tree
            else qualified(tree, [side.tree])
        )
    return premise_of(scope, tree, passage.source())


def usual_ranges(scope: Scope, symbols: Iterable[Symbol], premises: Sequence[Premise]) -> list[Premise]:
    """The spec's ranges of the variables, as far as no premise sets them."""
    vocabulary, used = scope.vocabulary, set(symbols)
    ends = {end for premise in premises for end in premise.ends}
    found = []
    for symbol, (name, holder) in vocabulary.variables.items():
        unset = [end for end in ("low", "high") if (symbol, end) not in ends]
        if symbol not in used or holder is None or not unset:
            continue
        if symbol not in vocabulary.ranges:
            vocabulary.ranges[symbol] = scope.home.condition(Op("in", (name, holder)))
        whole, text = vocabulary.ranges[symbol], to_tex(Op("in", (name, holder)))
        if len(unset) == 1:
            side = unset[0] == "low"
            parts = (p for p in conjuncts(whole) if isinstance(p, Apply) and p.op in ("<", "<="))
            whole = conjunction(*(part for part in parts if part.args[side] == Ref(symbol)))
            text += f" \\text{{ ({'lower' if side else 'upper'} end)}}"
        found.append(Premise(whole, text, binds=symbol))
    return found


def is_usual(scope: Scope, premise: Premise) -> bool:
    name, holder = scope.vocabulary.variables[premise.binds] if premise.binds else (None, None)
    return name is not None and holder is not None and premise.text == to_tex(Op("in", (name, holder)))


def closed(scope: Scope, term: Term) -> Term:
    """The condition for all values of its free variables in their usual ranges."""
    for premise in usual_ranges(scope, symbols_in(term), ()):
        if premise.binds is None or premise.binds in scope.vocabulary.theory.vectors:
            raise Meaningless(f"only indexes and elements can be quantified here, not {premise.text}")
        term = _for_all(scope, premise.binds, term)
    if any(symbol in scope.vocabulary.variables for symbol in free_symbols(term)):
        raise Meaningless("it has a variable with no usual range")
    return term


def _for_all(scope: Scope, symbol: Symbol, body: Term) -> Term:
    if symbol.sort == "element":
        return Bind("forall", symbol, None, None, TRUE, body)
    holder = scope.vocabulary.variables[symbol][1]
    if holder is None or symbol.sort != "int" or (numbers := sets.numbers(scope.home, holder)).limits is None:
        raise Meaningless(f"{symbol.name} does not run over a finite set of integers")
    return Bind("forall", symbol, *numbers.limits, numbers.also(Ref(symbol)), body)
