"""Parts that are numbered by hand, as in "(i) ... (ii) ...". What one of them supposes stays in it."""

from __future__ import annotations

import re
from collections.abc import Sequence

#: What may stand in the brackets of a label.
LABEL = r"[a-e1-9]|i+|iv|v"
#: After one of these, and before a "then", the parts are hypotheses.
_SUPPOSING = frozenset({"if", "when", "whenever", "provided", "where", "such", "satisfy", "satisfies"})
_SUPPOSING |= {"assume", "suppose", "let"}


def labels_in(keys: Sequence[str]) -> list[int]:
    """The position of each label's opening bracket. A reference to a part, as in "by (i)", is among them."""
    triples = enumerate(zip(keys, keys[1:], keys[2:], strict=False))
    return [at for at, (a, label, b) in triples if (a, b) == ("(", ")") and re.fullmatch(LABEL, label)]


def joints(keys: Sequence[str]) -> list[range]:
    """The commas and "and" that join parts which are claimed. Each stands for a semicolon."""
    first, *later = labels_in(keys) or [0]
    opening = " ".join(keys[:first]).rpartition("then")[2].split()
    found = []
    for at in later if _SUPPOSING.isdisjoint(opening) else ():
        start = at
        while keys[start - 1] in (",", "and"):
            start -= 1
        found += [range(start, at)] if start < at else []
    return found
