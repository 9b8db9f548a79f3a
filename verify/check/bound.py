"""Tune one bound, given as TeX."""

from __future__ import annotations

from collections.abc import Sequence

from verify.check.single import read_terms
from verify.errors import InputError
from verify.logic.terms import TRUE, Ref, Term, apply, conjuncts, free_symbols, walk
from verify.logic.theory import Question
from verify.search.api import Prover
from verify.tuning.algebra import ZERO, Algebra, Inexpressible
from verify.tuning.minimise import minimise
from verify.tuning.results import Minimum


def tune_bound(
    bound_tex: str,
    over_tex: str,
    assume: Sequence[str] = (),
    *,
    vectors: Sequence[str] = (),
    integers: Sequence[str] = (),
) -> Minimum:
    """The least value of a bound over the positive values of one symbol that the hypotheses allow.

    A plain symbol that no hypothesis speaks of is taken to be positive, and the result lists it.
    """
    (bound, over), given, theory = read_terms(
        [bound_tex, over_tex], assume=tuple(assume), vectors=tuple(vectors), integers=tuple(integers)
    )
    if not isinstance(over, Ref) or over.args or over.symbol.sort != "real":
        raise InputError(f"`{over_tex}` is not one real symbol (write Greek letters as in TeX: \\eta)")
    variable = over.symbol
    if variable not in free_symbols(bound):
        raise InputError(f"`{over_tex}` does not occur in `{bound_tex}`")
    conditions = [part for condition in given for part in conjuncts(condition)]
    limits = [condition for condition in conditions if variable in free_symbols(condition)]
    unsigned = _unsigned(bound, conditions, over)
    hypotheses = [c for c in conditions if c not in limits] + [apply("<", ZERO, each) for each in unsigned]
    # Contradictory hypotheses prove nothing, not even what is plainly true.
    if not Prover().proves(Question(theory, TRUE, (*hypotheses, *limits, apply("<", ZERO, over)))):
        raise InputError(f"the hypotheses leave no positive value for `{over_tex}`")
    algebra = Algebra(theory, hypotheses, variable)
    defaults = tuple(f"{each.symbol.name} > 0" for each in (over, *unsigned))
    try:
        return minimise(algebra, bound, limits).minimum(defaults)
    except Inexpressible as error:
        return Minimum(variable.name, bound_tex, "", "", False, (), str(error), defaults)


def _unsigned(bound: Term, conditions: list[Term], over: Ref) -> list[Ref]:
    """The plain symbols about which nothing is said, except in a limit on the tuned one."""
    spoken = {symbol for c in conditions if over.symbol not in free_symbols(c) for symbol in free_symbols(c)}
    terms = (bound, *conditions)
    free = frozenset().union(*map(free_symbols, terms)) - spoken - {over.symbol}
    plain = (part for term in terms for part in walk(term) if isinstance(part, Ref) and not part.args)
    return list(dict.fromkeys(part for part in plain if part.symbol in free and part.symbol.sort != "size"))
