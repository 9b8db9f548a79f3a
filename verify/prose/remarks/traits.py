"""The traits by which a remark is judged, and how a phrase comes by them."""

from __future__ import annotations

from collections.abc import Callable

from verify.prose.patterns import Grammar

REMARKS = Grammar()
rule = REMARKS.rule

# Traits that a phrase has from any of its words.
#: It could widen, deny or limit something: "also", "not", "general".
LOOSE = 1
#: It speaks of what the text does next; and of a range of cases. Together they may change the subject.
POINTS, VARIES = 2, 4
#: It names a property that a text may assume; or an assumption as such.
PREMISE, ASSUMED = 8, 16
#: It denies that something changes or depends on another thing.
DENIES = 32
#: It tells what is done, which may be one more step of an algorithm.
DEED = 64
#: It says that it is not meant exactly: "intuitively".
HEDGE = 128
#: It says something of a thing in the setting, or of what was just said.
REPORT = 256
#: It names a thing of the setting as a cause or an occasion, to which a formula after it may be limited.
OCCASION = 512
#: It ends in a formula that it gives a name to, as in "the update $x = y$".
NAMES = 1024
INHERITED = 2047
# Traits of a phrase's head.
#: A noun for a piece of reasoning or a method, which no formula stands for.
TOPIC = 1 << 11
#: A noun for a number, which declares nothing of a symbol after it.
AMOUNT = 1 << 12
#: A noun for a sign that a text could give another meaning.
NOTATION = 1 << 13
#: A noun for a sort of thing that a symbol could be said to be.
SORT = 1 << 20
#: An adjective of merit; of degree; and one that would change what sort of thing a symbol is.
PRAISE, SIZE, KIND = 1 << 14, 1 << 15, 1 << 16
#: A verb for what an author does; for what a thing brings about; and for what it is good for.
TELLS, EFFECT, EXPLAINS = 1 << 17, 1 << 18, 1 << 19
#: Of a predicate: it says what its subject is, or what is done to it, so the subject must be a topic.
IDENTIFIES = 1 << 21
#: Of a noun, or of a verb and its object: the equation after it is its definition.
DEFINED = 1 << 23
#: Of a predicate: it is "is" with an adjective.
STATE = 1 << 24
#: Of a noun phrase: its head is a symbol.
SYMBOL = 1 << 22


def union(*parts: int | None) -> int:
    """What is loose is so whatever else it has, and with fewer traits there are fewer readings."""
    traits = 0
    for part in parts:
        traits |= part or 0
    return traits & (LOOSE | PREMISE | ASSUMED if traits & LOOSE else INHERITED)


def adding(traits: int, without: int = 0) -> Callable[..., int]:
    return lambda *parts: union(*parts) & ~without | traits


def like_first(first: int, *rest: int | None) -> int:
    return first & ~INHERITED | union(first, *rest)


def like_last(*parts: int | None) -> int:
    return (parts[-1] or 0) & ~INHERITED | union(*parts)


def like_both(*parts: int) -> int:
    """Of two phrases with "and": what makes either unsafe, and what makes both safe."""
    first, last = parts[0], parts[-1]
    return (
        union(*parts)
        | first & last & ~INHERITED
        | (first | last) & (NOTATION | KIND | SORT | IDENTIFIES | SYMBOL)
    )
