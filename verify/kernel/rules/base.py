"""What a rule and a proof are. Trusted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from verify.kernel.context import Goal
from verify.kernel.facts import Citation, Fact
from verify.kernel.poly import Relation


@dataclass(frozen=True)
class Rule:
    """A rule of proof with its arguments."""

    #: How a reader would name it; "" if it is too plain to mention.
    title: ClassVar[str] = ""

    @property
    def citations(self) -> tuple[Citation, ...]:
        """The facts that it uses."""
        return ()

    def premises(self, goal: Goal, *facts: Fact) -> tuple[Goal, ...]:
        """Goals that together imply this one, given the facts that it cites."""
        raise NotImplementedError

    def applied(self, goal: Goal) -> tuple[Goal, ...]:
        return self.premises(goal, *map(goal.context.fact, self.citations))


@dataclass(frozen=True)
class Citing(Rule):
    """A rule that uses one fact."""

    citation: Citation

    @property
    def citations(self) -> tuple[Citation, ...]:
        return (self.citation,)


@dataclass(frozen=True, eq=False)
class Proof:
    """A rule, and a proof for each of its premises. It is mere data until the kernel has replayed it."""

    rule: Rule
    premises: tuple[Proof, ...] = ()

    def parts(self) -> Iterator[Proof]:
        """This proof and each one inside it, once."""
        seen, stack = set(), [self]
        while stack:
            if (top := stack.pop()) not in seen:
                seen.add(top)
                yield top
                stack.extend(reversed(top.premises))


def weak(relation: Relation) -> Relation:
    return "ge" if relation == "gt" else relation
