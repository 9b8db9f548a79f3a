r"""Which names are functions. The parser must know: `f(a + b)` is a call, and `\eta(a + b)` a product."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

from verify.elaborate.customs import FACTOR_LETTERS, FUNCTION_LETTERS, gradient_of, letter_of
from verify.elaborate.vocabulary import base_of
from verify.syntax.occurrences import Use, occurrences
from verify.syntax.tree import Name


@dataclass(frozen=True)
class Functions:
    """A test for names that are applied to the parentheses after them."""

    #: The names without bold, whatever their subscripts.
    bases: frozenset[str] = frozenset()
    #: Those that are declared, have a domain or have a gradient.
    certain: frozenset[str] = frozenset()
    #: Names with their numbers of subscripts: those that stand alone, and those that are plainly applied.
    alone: frozenset[tuple[str, int]] = frozenset()
    applied: frozenset[tuple[str, int]] = frozenset()
    #: The names that only ever stand before parentheses, so that nothing shows them to be numbers.
    never_alone: frozenset[str] = frozenset()

    def __call__(self, name: Name) -> bool:
        """`n` is a factor beside `n_i(t)`, if it stands alone and is never plainly applied."""
        if (base := base_of(name)) not in self.bases:
            return False
        form = (base, len(name.below))
        customary = base in self.certain or letter_of(name) in FUNCTION_LETTERS
        return customary or form in self.applied or form not in self.alone


def functions_in(
    texts: Iterable[str], declared: Iterable[str] = (), numbers: Iterable[str] = ()
) -> Functions:
    r"""The functions of some formulas. `declared` and `numbers` are known to be ones, and not to be.

    Nobody writes a factor as `(x)` or `(x, y)`, so one such use marks a function, as do `f: D \to R` and
    `\nabla f`. A name that is only ever seen before a sum is one if it is a word or a customary letter.
    """
    seen: dict[Use, set[tuple[str, int]]] = {use: set() for use in get_args(Use)}
    for text in set(texts):
        for name, use in occurrences(text):
            function = gradient_of(name)
            seen["mapped" if function else use].add((base_of(function or name), len(name.below)))
    bases = {use: {base for base, _ in forms} for use, forms in seen.items()}
    never_alone = bases["before parentheses"] - bases["alone"]
    customary = {
        base for base in never_alone if letter_of(Name(base)) in FUNCTION_LETTERS or base.startswith(r"\text")
    }
    certain = (bases["mapped"] | bases["before parentheses"] & {r"\Pi"}) - set(numbers) | set(declared)
    return Functions(
        frozenset((bases["applied"] | customary) - set(numbers) | certain),
        frozenset(certain),
        frozenset(seen["alone"]),
        frozenset(seen["applied"]),
        frozenset(never_alone - certain - set(numbers) - FACTOR_LETTERS),
    )
