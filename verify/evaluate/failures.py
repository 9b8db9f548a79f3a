"""The ways in which a term can lack a value. The evaluator reports them and never guesses."""

from __future__ import annotations


class NoValue(ArithmeticError):
    """The term has no value that the evaluator can vouch for."""


class Undefined(NoValue):
    """The term has no value: a division by zero, a root of a negative number, a maximum of nothing."""


class Undecided(NoValue):
    """The term may have a value, but finding it is past the evaluator's limits."""


class Exhausted(Exception):
    """A search has done all the work that it was allowed."""
