"""A request that something be proved by induction."""

from __future__ import annotations

from dataclasses import dataclass

from verify.logic.terms import Symbol, Term


@dataclass(frozen=True)
class Induction:
    variable: Symbol
    low: Term
    high: Term
