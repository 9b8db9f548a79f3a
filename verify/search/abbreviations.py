"""Keeps defined constants folded: a step can be plain for any `c > 0`, and too long once `c` is expanded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from verify.kernel import normal
from verify.kernel.context import Goal
from verify.kernel.facts import claim_of
from verify.kernel.poly import Atom, OutOfReach, Poly
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Generalise
from verify.kernel.theorems import Statement, Theorem
from verify.kernel.translate import Translator
from verify.logic.terms import Apply, Bind, Const, Named, Ref, Symbol, Term, conjuncts, walk

if TYPE_CHECKING:
    from verify.search.backtracking import Search

MAX_LINES = 8


class Folding:
    """Puts a new symbol for each defined quantity that is a function of constants alone."""

    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.symbols: dict[Poly, Symbol] = {}
        self.definitions: dict[Symbol, Term] = {}

    def folded(self, term: Term) -> Term:
        match term:
            case Named(_, value) if _is_constant(value) and not _is_plain(self.translator.poly(value)):
                poly = self.translator.poly(value)
                symbol = self.symbols.setdefault(poly, Symbol(f"#d{len(self.symbols)}"))
                self.definitions.setdefault(symbol, value)
                return Ref(symbol)
            case Named(name, value):
                return Named(name, self.folded(value))
            case Apply() | Ref():
                return replace(term, args=tuple(map(self.folded, term.args)))
            case Bind():
                return replace(term, guard=self.folded(term.guard), body=self.folded(term.body))
        return term

    def equations(self) -> Iterator[Atom]:
        """Each definition, with those inside it folded in turn."""
        done = 0
        while done < len(self.definitions):
            symbol, value = list(self.definitions.items())[done]
            yield normal.zero(normal.app(symbol) - self.translator.poly(self.folded(value)))
            done += 1


def _is_constant(term: Term) -> bool:
    return all(
        isinstance(part, Const | Apply | Named) or (isinstance(part, Ref) and _is_number(part))
        for part in walk(term)
    ) and not (isinstance(term, Apply) and term.op in ("<", "<=", "=", "and", "or", "not"))


def _is_number(term: Ref) -> bool:
    symbol = term.symbol
    return (
        not term.args and symbol.sort in ("real", "size") and symbol.chance == "fixed" and not symbol.serial
    )


def _is_plain(value: Poly) -> bool:
    return value.integer or value.as_constant() is not None


def by_folding(
    search: Search, goal: Goal, statement: Statement, theorems: Iterable[Theorem], fuels: Iterable[int]
) -> Proof | None:
    """Proves the goal for any values of the defined constants that have their signs and meet their facts."""
    translator = goal.context.scope.book.translator
    folding = Folding(translator)
    claim = claim_of(folding.folded(statement.conclusion), translator)
    if not folding.symbols:
        return None
    lines = [theorem.statement.conclusion for theorem in theorems if theorem.source.kind == "step"]
    known = [part for term in (*statement.assumptions, *lines[-MAX_LINES:]) for part in conjuncts(term)]
    wished = [translator.condition(folding.folded(term)) for term in known]
    equations = list(folding.equations())
    values = tuple((symbol, value) for value, symbol in folding.symbols.items())
    facts = Generalise(claim, (), values)
    guards = [
        guard
        for guard in wished
        if not guard.free.isdisjoint(folding.definitions) and _holds(search, goal, facts, guard)
    ]
    for symbol in folding.definitions:
        signs = (normal.positive(normal.app(symbol)), normal.nonnegative(normal.app(symbol)))
        guards += next(([sign] for sign in signs if _holds(search, goal, facts, sign)), [])
    for fuel in fuels:
        for more in ((), equations):
            rule = Generalise(claim, tuple(dict.fromkeys((*guards, *more))), values)
            if proof := search.apply(rule, goal, fuel):
                return proof
    return None


def _holds(search: Search, goal: Goal, rule: Generalise, guard: Atom) -> bool:
    with suppress(OutOfReach):
        return search.solve(goal.context, rule.instance(guard), 0) is not None
    return False
