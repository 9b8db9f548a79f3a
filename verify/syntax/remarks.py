"""Words beside a relation. Those that give a reason are understood; others may change what it says."""

from __future__ import annotations

import re

_SKIPPED = re.compile(r"\$[^$]*\$|\\(?:[a-zA-Z]*ref|cite)[^\s,)]*|\\text\b|\\[^a-zA-Z]|'s\b")
_WORD = re.compile(r"[^\W\d_]+")
_RELATION = re.compile(r"[=<>]|\\(?:[lgn]eq?|leqslant|geqslant|in|to)\b")
_TAG = re.compile(r"[a-h]|[ivx]+|[A-H]")
_OPENS_REASON = re.compile(r"\W*(by|since|because|using|from|due|via|see|as in)\b", re.IGNORECASE)
#: All that a reason is made of, in lower case and without a final s.
_REASON_WORDS = frozenset(
    """by since because using use from due to via see a an the of and in it i are we our thi that above below
    previou last first second third step line term bound rule reference definition def assumption hypothesi
    lemma theorem proposition corollary claim fact equation eq eqn inequality ineq identity property condition
    induction inductive construction choice update algorithm optimality order convexity concavity convex
    strong strongly smooth smoothnes lipschitz lipschitznes continuity linearity monotonicity symmetry
    independence projection gradient subgradient norm dual triangle union telescoping sum tower expectation
    algebra
    rearranging expanding simplifying substituting fundamental calculu optimization law cosine non negativity
    nonnegativity expansive nonexpansive jensen cauchy schwarz schwartz holder hölder young markov chebyshev
    hoeffding chernoff azuma bernstein bernoulli pythagora pythagorean fenchel taylor pinsker am gm""".split()  # noqa: SIM905
)
#: These say what a relation says in any case.
_IDLE = frozenset({"a s", "almost surely", "always", "componentwise", "coordinatewise", "entrywise"})


def opens_reason(words: str) -> bool:
    return bool(_OPENS_REASON.match(words))


def changes_nothing(words: str) -> bool:
    """Are the words a tag, a reason, or a phrase that adds nothing?"""
    found = _WORD.findall(_SKIPPED.sub(lambda match: " " * (match[0] != r"\""), words))
    if " ".join(found).lower() in _IDLE:
        return True
    if "$" in words and not opens_reason(words) and (not found or _RELATION.search(words)):
        return False
    return all(_TAG.fullmatch(word) or word.lower().removesuffix("s") in _REASON_WORDS for word in found)
