r"""What a sentence means: a list of acts, each about one fact, under the conditions that govern it.

Facts are ordinary syntax trees. Words become relations and connectives where a formula could say the same
("$n$ is a positive integer" is `n \in \mathbb{Z}` and `n > 0`), and otherwise one of these operators:

- `is(subject, \text{property}, parameter...)`, which `verify.syntax.properties` describes.
- `setting(\text{stochastic})`: a named setting is in force.
- `under(label)`: the assumption, equation or claim with this label (or printed name) is in force, or the
  symbols are those of a run of this algorithm. "The algorithm" has the label "".
- `hypotheses(label)`: the hypotheses of the claim with this label hold.
- `the(\text{regret})`: a quantity that words name and no formula gives.
- `surely(fact)`, `likely(fact, p)`: it holds almost surely, or with probability at least `p`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from verify.latex.document import Math, Sentence
from verify.syntax.tree import Chain, Name, Node, Op

#: - `assume`: "let", "suppose", "fix", "we assume".
#: - `define`: an equation after "let", "define", "set", "write" or "where", or one with `:=`.
#: - `claim`: presented as a result: "then", "thus", "we have", "guarantees", "always", "note that".
#: - `state`: said plainly ("The losses are convex"). A setting stipulates it. In a statement it is what
#:   someone does before "Then", and so a hypothesis if its subject is new.
#: - `name`: the tree is a symbol, and `Act.noun` is what the text calls it ("learning rate").
#: - `describe`: the tree is a symbol, and words that have no formal meaning say which thing it is.
ActKind: TypeAlias = Literal["assume", "define", "claim", "state", "name", "describe"]


def word(text: str) -> Name:
    return Name(f"\\text{{{text}}}")


@dataclass(frozen=True, slots=True)
class Fact:
    """One condition, with the offsets of the text that says it."""

    #: None if a formula in it was not read.
    tree: Node | None
    start: int
    end: int
    #: If it is one chain of a formula and nothing else: that formula and chain. `tree` then leaves out the
    #: chain's own conditions, which are the last of its act's.
    math: Math | None = None
    chain: Chain | None = None


@dataclass(frozen=True, slots=True)
class Condition:
    """A fact that governs an act.

    `every` is the range of a quantifier, and `if` is a supposition. `where` is said in passing beside a
    claim ("where $C = 2L$"): it brings in a symbol that is new, and of known ones it is itself claimed.
    """

    role: Literal["every", "if", "where"]
    #: For a quantifier with no range, its tree is the bare name.
    fact: Fact
    #: The symbols that it quantifies. Further conditions on them follow with the role `if`.
    binds: tuple[Name, ...] = ()


@dataclass(frozen=True, slots=True)
class Act:
    kind: ActKind
    fact: Fact
    #: The outermost first.
    conditions: tuple[Condition, ...] = ()
    #: Symbols that it brings in afresh ("let $x$ be any ...", "there is a $C$"), whatever they were before.
    introduces: tuple[Name, ...] = ()
    noun: str = ""
    #: It is claimed almost surely, so its conditions may be about the outcome at hand.
    is_pointwise: bool = False

    @property
    def tree(self) -> Node | None:
        """The fact under all its conditions, as one tree."""
        tree = self.fact.tree
        for condition in reversed(self.conditions):
            if tree is None or condition.fact.tree is None:
                return None
            tree = Op("forall" if condition.role == "every" else "implies", (condition.fact.tree, tree))
        return tree


@dataclass(frozen=True, slots=True)
class Unread:
    """The words at which the grammar stopped, and what to do about it."""

    words: str
    start: int
    end: int
    reason: str


@dataclass(frozen=True, slots=True)
class Meaning:
    """A sentence with no acts that is not unread is a remark with no mathematical content."""

    sentence: Sentence
    acts: tuple[Act, ...] = ()
    unread: Unread | None = None
    #: A `calm` remark changes nothing. A `loose` one is unread, but can only take back what stands above it.
    remark: Literal["calm", "loose", ""] = ""
