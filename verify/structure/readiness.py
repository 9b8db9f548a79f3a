"""How late in a run the values are that a line of pseudocode reads."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from verify.logic import terms
from verify.logic.program import rounds_ahead
from verify.logic.terms import Bind, Const, Lambda, Ref, Symbol, Term


@dataclass(frozen=True)
class Clock:
    """The loop's variable, and the sequences that the loop assigns."""

    round: Symbol
    assigned: Collection[Symbol]

    def reads(self, term: Term, latest: Mapping[Symbol, Lambda]) -> Iterator[tuple[Symbol, int | None]]:
        """Each sequence that changes in a run, and at most how many rounds ahead the term reads it.

        That is None if it is not known. `latest` has the upper limit of each bound variable.
        """
        if isinstance(term, Bind) and term.high is not None:
            latest = {**latest, term.variable: Lambda((), terms.substitute(term.high, latest))}
        for part in terms.children(term):
            yield from self.reads(part, latest)
        if not isinstance(term, Ref):
            return
        symbol = term.symbol
        if symbol in self.assigned or symbol.chance != "fixed" or symbol.sort == "bool":
            known = term.args and symbol.chance != "outcome"
            yield symbol, self._ahead(term.args[0], latest) if known else None

    def _ahead(self, index: Term, latest: Mapping[Symbol, Lambda]) -> int | None:
        if isinstance(index, Bind) and index.op == "argmax" and index.high is not None:
            return self._ahead(index.high, latest)
        if isinstance(index, Const):  # The round is at least 1.
            return int(index.value) - 1
        rising = [s for s in terms.free_symbols(index) if rounds_ahead(index, s) is not None]
        return rounds_ahead(terms.substitute(index, latest), self.round) if rising else None

    def is_settled(self, term: Term) -> bool:
        """Whether the draws before this round decide the term."""
        return all(
            symbol.chance == "fixed"
            or (ahead is not None and ahead <= (0 if symbol.chance == "past" else -1))
            for symbol, ahead in self.reads(term, {})
        )
