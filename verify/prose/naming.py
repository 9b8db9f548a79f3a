"""The grammar of giving a thing its name or its symbol: "is called", "denoted by"."""

from __future__ import annotations

from verify.prose.forms import (
    IT,
    NOTHING,
    Form,
    both,
    has_facts,
    quality,
)
from verify.prose.patterns import rule, same
from verify.prose.phrases import Phrase
from verify.syntax.tree import Node


@rule("called", "[also|often|usually|sometimes|commonly] (called|known as|referred to as|termed) <simple>")
def called(name: Phrase) -> Form | None:
    """Another name, which can have no formal meaning."""
    plain = name.head and name.head.meaning is None and not name.things and name.is_harmless
    return Form("name", things=(IT,), text=name.noun) if plain and not has_facts(name.quality) else None


same("complement", "<called>")
same("participle", "[,] <called>")


@rule("phrase", "<phrase> [,] (denoted|written) [by] <naming>")
@rule("phrase", "<phrase> , which we (denote by|call) <naming>")
def named(phrase: Phrase, naming: Phrase) -> Phrase | None:
    """The phrase, with the symbol that stands apart from it."""
    is_open = phrase.head is not None and not phrase.things and phrase.determiner in ("", "a", "the")
    return phrase._replace(things=naming.things, said=naming.said) if is_open else None


@rule("clause", "<phrase> is <terms>", cost=-1)
def _is_that(phrase: Phrase, things: tuple[Node, ...]) -> Form | None:
    """As in "the diameter of $K$ is $D$"."""
    is_formal = phrase.determiner == "the" and not phrase.is_described and phrase.kind == NOTHING
    has_meaning = phrase.head is not None and phrase.head.meaning == NOTHING and has_facts(phrase.quality)
    return _denoted(phrase, Phrase(things)) if is_formal and has_meaning and len(things) == 1 else None


@rule("participle", "[,] (equipped|endowed) with <phrase>")
def _equipped(norm: Phrase) -> Form | None:
    return norm.facts() if norm.things and norm.head and norm.head.text == "norm" else None


@rule("predicate", "(may|can) depend [arbitrarily] on <phrases> [in an arbitrary way]")
def _may_depend(sources: tuple[Phrase, ...]) -> Form | None:
    """What may depend on the past may be random. A letter with no index cannot show what it depends on."""
    is_past = all(p.head and not has_facts(p.quality) and not p.head.counts for p in sources)
    return both(quality("random"), Form("number", text="indexed")) if is_past else None


@rule("clause", "<phrase> (is|are|will be) denoted [by] <naming>")
def _denoted(phrase: Phrase, naming: Phrase) -> Form | None:
    whole = named(phrase, naming)
    return whole and whole.facts()
