r"""How far a big operator reaches when its variable occurs in a later term, as in `\sum_t a_t - b_t`."""

from __future__ import annotations

from collections.abc import Sequence

from verify.syntax.binding import bound_names, free_names
from verify.syntax.tree import Big, Name, Node, Op


def extended(term: Node, later: Sequence[Node], open_names: frozenset[Name]) -> tuple[Node, int] | None:
    """The term with the later ones that it must cover inside it, and how many they are.

    `open_names` are the variables of the operators whose bodies reach to the term's end. The result is marked
    `extended`: it is the only reading if those variables mean nothing outside. None if a sign is in the way.
    """
    if isinstance(term, Op) and term.op == "mul":
        found = extended(term.args[-1], later, open_names)
        return found and (Op("mul", (*term.args[:-1], found[0])), found[1])
    if not isinstance(term, Big) or term.op in ("prod", "int", "lim"):
        return None
    compared = later[:1] if term.op == "sum" else later
    if any(term.body in (other, *getattr(other, "args", ())[:1]) for other in compared):
        return None  # `\max_i a_i - a_i`
    count = max(place for place, other in enumerate(later, 1) if open_names & free_names(other))
    count = len(later) if term.op.startswith("arg") else count
    own = bound_names(term.below)
    terms: Sequence[Node] = (term.body, *later[:count])
    if any((open_names - own) & free_names(other) for other in later):
        if (inner := extended(term.body, later[:count], open_names - own)) is None:
            return None
        terms = (inner[0], *later[inner[1] : count])
    wide = Big(term.op, term.below, term.above, terms[0] if len(terms) == 1 else Op("add", tuple(terms)))
    return Op("extended", (wide,)) if not term.op.startswith("arg") else wide, count
