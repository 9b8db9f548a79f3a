r"""Which names are functions. The parser must know: `f(a + b)` is a call, and `\eta(a + b)` a product."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from verify.elaborate.customs import FUNCTION_LETTERS, letter_of
from verify.elaborate.vocabulary import base_of
from verify.syntax.occurrences import occurrences
from verify.syntax.tree import Name


@dataclass(frozen=True)
class Functions:
    """A test for names that are applied to the parentheses after them."""

    #: The names without bold, whatever their subscripts.
    bases: frozenset[str] = frozenset()
    #: Forms of those names that stand alone and are never plainly applied: `n` beside `n_i(t)`.
    factors: frozenset[tuple[str, int]] = frozenset()
    #: Those that only ever stand before parentheses, so that nothing shows them to be numbers.
    never_alone: frozenset[str] = frozenset()

    def __call__(self, name: Name) -> bool:
        base = base_of(name)
        return base in self.bases and (base, len(name.below)) not in self.factors


def functions_in(
    texts: Iterable[str], declared: Iterable[str] = (), numbers: Iterable[str] = ()
) -> Functions:
    r"""The functions of some formulas. `declared` and `numbers` are known to be ones, and not to be.

    Nobody writes a factor as `(x)` or `(x, y)`, so one such use marks a function, as do `f: D \to R` and
    `\nabla f`. A name that is only ever seen before a sum is one if it is a word or a customary letter.
    """
    seen: dict[str, set[tuple[str, int]]] = {"applied": set(), "before parentheses": set(), "alone": set()}
    for text in set(texts):
        for name, use in occurrences(text):
            plain = Name(name.text.removeprefix(r"\nabla "), name.below)
            seen[use if plain == name else "applied"].add((base_of(plain), len(name.below)))
    alone = {base for base, _ in seen["alone"]}
    never_alone = {base for base, _ in seen["before parentheses"]} - alone
    customary = {
        base for base in never_alone if letter_of(Name(base)) in FUNCTION_LETTERS or base.startswith(r"\text")
    }
    known = set(declared)
    customary |= {base for base, _ in seen["before parentheses"] if base == r"\Pi"}
    bases = ({base for base, _ in seen["applied"]} | customary) - set(numbers) | known
    factors = {
        (base, count)
        for base, count in seen["alone"] - seen["applied"]
        if base not in known and letter_of(Name(base)) not in FUNCTION_LETTERS
    }
    return Functions(frozenset(bases), frozenset(factors), frozenset(never_alone - known))
