"""Tries a question on numbers: with explicit functions and sets, and as much of its scope as can be met."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from verify.evaluate.analysis import elementary
from verify.logic.terms import (
    FALSE,
    Bind,
    Ref,
    Term,
    apply,
    conjuncts,
    free_symbols,
    number,
    substitute,
    walk,
)
from verify.logic.theory import Question
from verify.refute.assignments import Entry, signature
from verify.refute.concrete import Choice, choices
from verify.refute.finite import FIRST_ROUND, LAST_ROUND, cut_off, extends, is_endless, probed
from verify.refute.search import SEARCH_WORK, Found, find
from verify.results import Counterexample

#: The work for a step of which only a warning can come: a long paper has hundreds of those.
QUICK_WORK = 25_000
_MAX_DIMENSION = 3
#: Probing an explicit function is counted at several times what it takes, since most values are rational.
_PROBING = 4


@dataclass(frozen=True)
class Failure:
    """Values at which a claim is false."""

    values: Counterexample
    #: They meet the whole scope, and the whole scope is known. Otherwise they are only a reason to look.
    refutes: bool


def refute(question: Question) -> Counterexample | None:
    """Values that meet every axiom and assumption and make the claim false, if some are found."""
    failure = examine(question) if question.context_known else None
    return failure.values if failure and failure.refutes else None


def examine(question: Question, work: int = SEARCH_WORK) -> Failure | None:
    if question.theory.roles:  # The symbols of an algorithm take their values from its runs.
        return None
    scope = [*(axiom.condition for axiom in question.theory.axioms), *question.assumptions]
    near, apart = _connected(question, [part for condition in scope for part in conjuncts(condition)])
    failure = _falsify(question, question.claim, near, work)
    if failure is None or not (question.context_known and failure.refutes):
        return failure and replace(failure, refutes=False)
    rest = _falsify(question, FALSE, apart, work) if apart else failure
    if rest is None or not rest.refutes:
        return replace(failure, refutes=False)
    return Failure(replace(failure.values, values=failure.values.values | rest.values.values), True)


def _connected(question: Question, conditions: list[Term]) -> tuple[list[Term], list[Term]]:
    """The conditions that shared symbols link to the claim, and the others, which can be met separately."""
    theory = question.theory
    if theory.plans or theory.draws:
        return conditions, []
    symbols = [free_symbols(condition) for condition in conditions]
    reached = free_symbols(question.claim)
    while (wider := reached.union(*(each for each in symbols if each & reached))) != reached:
        reached = wider
    near = [c for c, each in zip(conditions, symbols, strict=True) if each & reached]
    return near, [c for c, each in zip(conditions, symbols, strict=True) if not each & reached]


def _falsify(question: Question, claim: Term, conditions: Sequence[Term], work: int) -> Failure | None:
    for choice in choices([claim, *conditions]):
        explicit = [
            substitute(term, choice.values) if choice.values else term for term in (claim, *conditions)
        ]
        theory = replace(question.theory, axioms=[], vectors=question.theory.vectors | choice.vectors)
        endless = any(map(is_endless, explicit[1:]))
        assumed = (*_small(explicit, endless), *map(cut_off, explicit[1:]))
        finite = Question(theory, explicit[0], assumed, flipped=question.flipped)
        if found := find(finite, _goals(assumed, choice), work * _PROBING if choice.values else work):
            shown = replace(found.counterexample, values=choice.shown | found.counterexample.values)
            if not endless:
                return Failure(shown, True)
            if _is_early(found):
                return Failure(shown, extends(explicit[1:]))
    return None


def _goals(conditions: Sequence[Term], choice: Choice) -> list[Term]:
    return [probed(elementary(condition), choice) for condition in conditions]


def _small(terms: Sequence[Term], endless: bool) -> list[Term]:
    """Few rounds if conditions are cut off, and few coordinates if they are decided over all vectors."""
    if endless:
        whole = (s for s, arity in signature(terms).items() if s.sort in ("int", "size") and not arity)
        return [apply("<", Ref(symbol), number(LAST_ROUND)) for symbol in whole]
    binders = (part for term in terms for part in walk(term) if isinstance(part, Bind))
    dimensions = dict.fromkeys(b.high for b in binders if b.variable.sort == "vector" and b.high)
    return [apply("<=", dimension, number(_MAX_DIMENSION)) for dimension in dimensions]


def _is_early(found: Found) -> bool:
    """Does the claim rest only on rounds for which the conditions that were cut off have been checked?"""

    def is_within(entry: Entry) -> bool:
        return all(FIRST_ROUND <= index <= LAST_ROUND for index in entry.arguments if isinstance(index, int))

    return all(map(is_within, found.needed))
