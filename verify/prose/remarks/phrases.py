"""The noun phrases of remarks."""

from __future__ import annotations

from verify.prose.remarks.traits import (
    AMOUNT,
    ASSUMED,
    DEED,
    DEFINED,
    EFFECT,
    IDENTIFIES,
    KIND,
    LOOSE,
    NAMES,
    NOTATION,
    OCCASION,
    POINTS,
    PREMISE,
    REPORT,
    SIZE,
    SORT,
    SYMBOL,
    TELLS,
    TOPIC,
    VARIES,
    adding,
    like_both,
    like_first,
    like_last,
    rule,
    union,
)

rule("nominal", "<noun>", "<plural>")(like_first)
rule("quality", "<adjective>", "<adverb> <quality>")(like_last)
rule("quality", "<quality> (and|,|yet|but) <quality>")(like_both)
rule("quality", "<quality> or <quality>")(lambda *parts: like_both(*parts) | LOOSE)


@rule("nominal", "<quality> [,] <nominal>")
def _qualified(quality: int, head: int) -> int | None:
    if (
        head & NOTATION
        and not quality & SIZE
        or (quality & KIND and head & (SORT | AMOUNT) and not head & TOPIC)
    ):
        return None
    picks = quality & (SIZE | PREMISE | KIND) and (not head & TOPIC or quality & PREMISE)
    return like_last(quality, VARIES if picks else 0, head)


@rule("nominal", "(<noun>|<done>|<doing>) <nominal>")
def _compound(first: int, head: int) -> int | None:
    if first & (TELLS | EFFECT) and head & SORT:
        return None
    return (
        None if head & NOTATION else like_last(first, 0 if head & TOPIC else VARIES * (first >= TELLS), head)
    )


@rule("nominal", "(<people>|<symbol>) <nominal>", "<noun> {label}", "<noun> {label} and {label}")
def _named_topic(*parts: int) -> int | None:
    return like_last(*parts) if parts[-1] & TOPIC and not parts[-1] & PREMISE else None


@rule("nominal", "<noun> {symbol}")
def _named_amount(noun: int) -> int | None:
    return noun | SYMBOL if noun & AMOUNT else None


rule("nominal", "(assumption|assumptions|condition) {label}")(adding(TOPIC | PREMISE | ASSUMED))


@rule("nominal", "<nominal> {formulas}")
def _shown(noun: int) -> int | None:
    """A noun such as "the choice" may speak of one case among others."""
    return (
        None
        if noun & (ASSUMED | SYMBOL | NAMES) or not noun & (TOPIC | DEFINED)
        else noun | (NAMES if noun & DEFINED else 0)
    )


rule("people", "{surname}", "<people> [and|,|, and] {surname}", "<people> et al")(union)
rule("thing", "<determiner>? <nominal>", "<people> 's <nominal>", "<thing> 's <nominal>")(like_last)
rule("thing", "{symbol}")(adding(SYMBOL))
rule(
    "thing", "it | they | them | this | these | that | those | itself | themselves | us | both | each other"
)(union)
rule("thing", "what (<predicate>|<clause>)", "{label}", "the (former|latter|above)")(adding(TOPIC))
rule("thing", "the (first|second|third|last|other)")(adding(TOPIC))
rule("thing", "the following")(adding(TOPIC | POINTS))
rule("thing", "(something|nothing|many|most|some|all|none|others)")(adding(LOOSE))
rule("thing", "<gerund>")(adding(TOPIC, without=DEED))
rule("thing", "(how|why) (<clause>|<quality> <clause>|<adverb> <clause>|to <deed>)")(
    adding(TOPIC, DEED | REPORT)
)
rule("thing", "(whether|when|where) <clause>")(adding(TOPIC | VARIES))
rule("phrase", "<thing>", "<phrase> <complement>", "<phrase> [,] <relative> [,]")(like_first)
rule("phrase", "<phrase> (and|,|, and) <phrase>")(like_both)
rule("phrase", "<phrase> [,] or <phrase>")(lambda *parts: like_both(*parts) | VARIES)


@rule("phrase", "one of <phrase>", "<adverb> <thing>")
def _one_of(*parts: int) -> int:
    return like_last(*parts)


@rule("object", "<phrase>")
def _object(phrase: int) -> int | None:
    """A sign such as the norm can be spoken of only as that of something."""
    return None if phrase & NOTATION else phrase


@rule("object", "[<determiner>] <nominal> (of|to|from|between|onto) <object>")
def _applied_sign(*parts: int) -> int:
    return union(*parts)


rule("object", "(its|their|a|an|one) <nominal>", "(high|low|small|large) probability")(union)


@rule("complement", "as <object>")
def _as_topic(thing: int) -> int | None:
    return union(thing) if thing & TOPIC else None


@rule("complement", "<preposition> <object>")
def _circumstance(preposition: int, thing: int) -> int:
    return union(preposition, thing, 0 if thing & (TOPIC | NAMES) else OCCASION)


rule("complement", "(of|between|against) <object>", "(by|due to|back to|of|following|after|see) <people>")(
    union
)
rule("complement", "to <deed>")(adding(0, without=DEED))
rule("complement", "under [{quality}] (assumptions|conditions)")(adding(LOOSE))
rule("relative", "(which|that|who) <predicate>", "(which|that) <clause>", "<preposition> which <clause>")(
    lambda *parts: None if parts[-1] & IDENTIFIES else union(*parts)
)
rule(
    "relative",
    "whose <nominal> <predicate>",
    "<adverb>? <done> (<complement>|<adverb>)",
    "<quality> <complement>",
)(lambda *parts: None if any((part or 0) & (KIND | IDENTIFIES) for part in parts) else union(*parts))
rule("relative", "<gerund>", "<author> <deed>")(union)


@rule("naming", "[also|often|usually|sometimes|commonly] (called|known as|referred to as|termed) <object>")
def _naming(name: int) -> int | None:
    return None if name & (PREMISE | SYMBOL) else union(name)


rule("relative", "<naming>")(union)
