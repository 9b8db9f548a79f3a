"""How a proof spends its goal's slack on the facts that it subtracts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from verify.kernel import normal
from verify.kernel.facts import Citation
from verify.kernel.poly import Atom, Poly
from verify.kernel.rules.algebra import (
    Cancel,
    DropAbsolute,
    RaiseRoot,
    Rewrite,
    Settle,
    UnderIndicator,
    Unfold,
    UseFact,
)
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import Cases, Cut, Have

#: The gap of the last premise of each of these is the goal's, less the rule's own share.
_CONTINUING = (UseFact, Unfold, Rewrite, Settle, RaiseRoot, DropAbsolute, Cancel, Cut, Have)


class WeightedFact(NamedTuple):
    """Where `condition` holds, the goal's gap contains `weight` times the gap of the cited fact."""

    citation: Citation
    weight: Poly
    condition: Atom


def shares(proof: Proof, condition: Atom = normal.TRUE) -> Iterator[WeightedFact]:
    rule = proof.rule
    if isinstance(rule, UseFact):
        yield WeightedFact(rule.citation, rule.weight, condition)
    if isinstance(rule, _CONTINUING):
        yield from shares(proof.premises[-1], condition)
    elif isinstance(rule, Cases | UnderIndicator):
        for premise, case in zip(
            proof.premises, (rule.condition, normal.negation(rule.condition)), strict=False
        ):
            yield from shares(premise, normal.all_of((condition, case)))
