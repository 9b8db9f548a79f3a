"""The order in which failing steps are shown: what is most likely a slip comes first."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum, auto
from typing import TYPE_CHECKING

from verify.logic.terms import Apply, free_symbols

if TYPE_CHECKING:
    from verify.results import CheckResult, Step


class Standing(IntEnum):
    """What is known against a step, the most telling first."""

    REFUTED = auto()
    #: It is proved once an index is moved by one.
    OFF_BY_ONE = auto()
    #: It fails on numbers, and its sides have the same symbols or its neighbours are proved.
    LIKELY_SLIP = auto()
    LACKS_A_SIGN = auto()
    #: It fails on numbers, as any step does that rests on something unread.
    FAILS_ON_NUMBERS = auto()
    UNPROVED = auto()
    UNREAD = auto()
    PROVED = auto()


def standings(result: CheckResult) -> dict[int, Standing]:
    """By the index of each step."""
    following = {step.previous: step for step in result.steps if step.previous is not None}

    def neighbours(step: Step) -> list[Step]:
        before = [] if step.previous is None else [result.steps[step.previous]]
        return [*before, following[step.index]] if step.index in following else before

    return {step.index: _standing(step, neighbours(step)) for step in result.steps}


def _standing(step: Step, neighbours: list[Step]) -> Standing:
    if step.verdict != "unproved":
        return Standing[step.verdict.upper()]
    if step.near_miss:
        return Standing.OFF_BY_ONE
    if step.proved_if:
        return Standing.LACKS_A_SIGN
    if step.suspicion is None:
        return Standing.UNPROVED
    isolated = bool(neighbours) and all(other.verdict == "proved" for other in neighbours)
    return Standing.LIKELY_SLIP if isolated or _is_self_contained(step) else Standing.FAILS_ON_NUMBERS


def _is_self_contained(step: Step) -> bool:
    """Both sides speak of the same things, so the step looks like algebra that needs no hypothesis."""
    claim = step.question and step.question.claim
    if not isinstance(claim, Apply) or claim.op not in ("=", "<", "<="):
        return False
    left, right = map(free_symbols, claim.args)
    return left == right


def ranked(steps: Iterable[Step], standing: dict[int, Standing]) -> list[Step]:
    """A slip in the pseudocode may be the cause of all others, so it leads."""
    return sorted(steps, key=lambda step: (step.kind != "pseudocode", standing[step.index]))
