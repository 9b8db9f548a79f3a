"""Chooses the instances of textbook facts that may help with a goal. Not trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from verify.kernel.context import Book, Context, Goal
from verify.kernel.facts import Fact
from verify.kernel.poly import Atom
from verify.kernel.rules.base import Proof
from verify.search.suggestions import elementary, functions, sums
from verify.search.suggestions.citing import Cite, within_reach
from verify.search.suggestions.tactics import Tactics

if TYPE_CHECKING:
    from verify.search.backtracking import Search

_ABOUT: dict[str, tuple[Callable[[Cite, Atom], Iterable[Fact]], ...]] = {
    "pick": (sums.maximiser,),
    "sum": (sums.one_term, sums.series, sums.exchanged),
    "norm": (sums.one_term,),
    "ln": (elementary.logarithm,),
    "exp": (elementary.exponential,),
    "power": (elementary.power,),
    "prod": (elementary.finite_product,),
    "pi": (lambda cite, _: cite("pi"),),
}


class Suggestions:
    def __init__(self, book: Book) -> None:
        self.cite = Cite(book)
        self._about: dict[Atom, tuple[Fact, ...]] = {}
        self._constants: WeakKeyDictionary[Context, tuple[Fact, ...]] = WeakKeyDictionary()
        self._tactics: Tactics | None = None

    def about(self, atom: Atom) -> tuple[Fact, ...]:
        """The facts that concern this atom alone."""
        if atom.kind not in _ABOUT:
            return ()
        if atom not in self._about:
            found = (fact for suggest in _ABOUT[atom.kind] for fact in suggest(self.cite, atom))
            self._about[atom] = tuple(within_reach(found))
        return self._about[atom]

    def among(self, atoms: Sequence[Atom]) -> Iterator[Fact]:
        """The facts that relate the logarithms, exponentials, powers and sums among these atoms."""
        return within_reach(chain(elementary.relations(self.cite, atoms), sums.last_terms(self.cite, atoms)))

    def about_vectors(self, atoms: Sequence[Atom]) -> Iterator[Fact]:
        """The inequalities between the norms among these atoms."""
        return within_reach(sums.between_vectors(self.cite, atoms))

    def for_goal(self, context: Context, goal: object) -> tuple[Fact, ...]:
        """What the context's properties of functions say about their constants."""
        if context not in self._constants:
            self._constants[context] = tuple(
                within_reach(functions.about_constants(self.cite, context.known))
            )
        return self._constants[context]

    def tactics(self, search: Search, goal: Goal, fuel: int) -> Proof | None:
        """A proof by convex analysis, by the setting's equations, or by a textbook inequality."""
        if self._tactics is None or self._tactics.search is not search:
            self._tactics = Tactics(self.cite, search)
        return self._tactics.proof(goal, fuel)
