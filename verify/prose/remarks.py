"""The grammar of remarks: sentences that motivate, explain or give credit, and hold no relation.

A remark gives no fact. The question is whether it could take one away, so a phrase's value is its traits.
No rule lets a remark say what a sign or a symbol is: only a topic can be identified with something, or be
the subject of a passive. A `calm` remark cannot limit or withdraw what stands above it either. A `loose`
one might, and is harmless only where nothing has been stipulated.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal

from verify.prose.chart import Chart, TooInvolved
from verify.prose.everyday import (
    AMOUNT,
    ASSUMED,
    DEED,
    DENIES,
    EFFECT,
    HEDGE,
    INHERITED,
    KIND,
    LOOSE,
    NOTATION,
    POINTS,
    PRAISE,
    PREMISE,
    SIZE,
    TELLS,
    TOPIC,
    VARIES,
    everyday_positions,
)
from verify.prose.formulas import ParseFormula
from verify.prose.patterns import Grammar
from verify.prose.words import Word

MAX_WORDS, _MOST_READINGS = 50, 100
REMARKS = Grammar()
rule = REMARKS.rule
#: Of a predicate: it says what its subject is, or what is done to it, so the subject must be a topic.
_IDENTIFIES = 1 << 16
#: Of a noun phrase: its head is a symbol.
_SYMBOL = 1 << 17


def _all(*parts: int | None) -> int:
    """What is loose is so whatever else it has, and with fewer traits there are fewer readings."""
    traits = 0
    for part in parts:
        traits |= part or 0
    return traits & (LOOSE | PREMISE | ASSUMED if traits & LOOSE else INHERITED)


def _adding(traits: int, without: int = 0) -> Callable[..., int]:
    return lambda *parts: _all(*parts) & ~without | traits


def _like_first(first: int, *rest: int | None) -> int:
    return first & ~INHERITED | _all(first, *rest)


def _like_last(*parts: int | None) -> int:
    return (parts[-1] or 0) & ~INHERITED | _all(*parts)


def _like_both(*parts: int) -> int:
    """Of two phrases with "and": what makes either unsafe, and what makes both safe."""
    first, last = parts[0], parts[-1]
    return (
        _all(*parts) | first & last & ~INHERITED | (first | last) & (NOTATION | KIND | _IDENTIFIES | _SYMBOL)
    )


# Nouns.
rule("nominal", "<noun>", "<plural>")(_like_first)
rule("quality", "<adjective>", "<adverb> <quality>")(_like_last)
rule("quality", "<quality> (and|,|yet|but) <quality>")(_like_both)
rule("quality", "<quality> or <quality>")(lambda *parts: _like_both(*parts) | LOOSE)


@rule("nominal", "<quality> [,] <nominal>")
def _qualified(quality: int, head: int) -> int | None:
    if head & NOTATION and not quality & SIZE or (quality & KIND and not head & TOPIC):
        return None
    picks = quality & (SIZE | PREMISE | KIND) and (not head & TOPIC or quality & PREMISE)
    return _like_last(quality, VARIES if picks else 0, head)


@rule("nominal", "(<noun>|<done>|<doing>) <nominal>")
def _compound(first: int, head: int) -> int | None:
    return (
        None if head & NOTATION else _like_last(first, 0 if head & TOPIC else VARIES * (first >= TELLS), head)
    )


@rule("nominal", "(<people>|<symbol>) <nominal>", "<noun> {label}")
def _named_topic(*parts: int) -> int | None:
    return _like_last(*parts) if parts[-1] & TOPIC and not parts[-1] & PREMISE else None


@rule("nominal", "<noun> {symbol}")
def _named_amount(noun: int) -> int | None:
    return noun | _SYMBOL if noun & AMOUNT else None


rule("nominal", "(assumption|assumptions|condition) {label}")(_adding(TOPIC | PREMISE | ASSUMED))
rule("people", "{surname}", "<people> [and|,|, and] {surname}", "<people> et al")(_all)
rule("thing", "<determiner>? <nominal>", "<people> 's <nominal>", "<thing> 's <nominal>")(_like_last)
rule("thing", "{symbol}")(_adding(_SYMBOL))
rule(
    "thing", "it | they | them | this | these | that | those | itself | themselves | us | both | each other"
)(_all)
rule("thing", "what (<predicate>|<clause>)", "{label}", "the (former|latter|above)")(_adding(TOPIC))
rule("thing", "the (first|second|third|last|other)")(_all)
rule("thing", "the following")(_adding(TOPIC | POINTS))
rule("thing", "(something|nothing|many|most|some|all|none|others)")(_adding(LOOSE))
rule("thing", "<gerund>")(_adding(TOPIC, without=DEED))
rule("thing", "(how|why) (<clause>|<quality> <clause>|<adverb> <clause>|to <deed>)")(_adding(TOPIC, DEED))
rule("thing", "(whether|when|where) <clause>")(_adding(TOPIC | VARIES))
rule("phrase", "<thing>", "<phrase> <complement>", "<phrase> [,] <relative> [,]")(_like_first)
rule("phrase", "<phrase> (and|,|, and) <phrase>")(_like_both)
rule("phrase", "<phrase> [,] or <phrase>")(lambda *parts: _like_both(*parts) | VARIES)


@rule("phrase", "one of <phrase>", "<adverb> <thing>")
def _one_of(*parts: int) -> int:
    return _like_last(*parts)


@rule("object", "<phrase>")
def _object(phrase: int) -> int | None:
    """A sign such as the norm can be spoken of only as that of something."""
    return None if phrase & NOTATION else phrase


@rule("object", "[<determiner>] <nominal> (of|to|from|between|onto) <object>")
def _applied_sign(*parts: int) -> int:
    return _all(*parts)


rule("object", "(its|their|a|an|one) <nominal>", "(high|low|small|large) probability")(_all)


@rule("complement", "as <object>")
def _as_topic(thing: int) -> int | None:
    return _all(thing) if thing & TOPIC else None


rule("complement", "<preposition> <object>", "(by|due to|to|of|following|after|in|see) <people>")(_all)
rule("complement", "to <deed>")(_adding(0, without=DEED))
rule("complement", "under [{quality}] (assumptions|conditions)")(_adding(LOOSE))
rule("relative", "(which|that|who) <predicate>", "(which|that) <clause>", "<preposition> which <clause>")(
    lambda *parts: None if parts[-1] & _IDENTIFIES else _all(*parts)
)
rule(
    "relative",
    "whose <nominal> <predicate>",
    "<adverb>? <done> (<complement>|<adverb>)",
    "<quality> <complement>",
)(lambda *parts: None if any((part or 0) & (KIND | _IDENTIFIES) for part in parts) else _all(*parts))
rule("relative", "<gerund>", "<author> <deed>")(_all)


@rule("naming", "[also|often|usually|sometimes|commonly] (called|known as|referred to as|termed) <object>")
def _naming(name: int) -> int | None:
    return None if name & (PREMISE | _SYMBOL) else _all(name)


rule("relative", "<naming>")(_all)


# Verbs.
def _acting(verb: int, *rest: int | None) -> int:
    return _like_first(verb, *rest, 0 if verb & (TELLS | EFFECT) else DEED)


for _category, _verb in (("deed", "<verb>"), ("gerund", "<doing>"), ("undergone", "<done>")):
    rule(_category, _verb, f"{_verb} [us] <object>", f"{_verb} [us] [that] <clause>")(_acting)
    rule(_category, f"<adverb> <{_category}>")(_like_last)
    rule(_category, f"<{_category}> ([,] <complement>|<adverb>|, <gerund>)")(_like_first)
    rule(_category, f"<{_category}> [,] and <{_category}>")(_like_both)


@rule("deed", "<verb> <object>? <state>")
@rule("gerund", "<doing> <object>? <state>")
def _resulting(verb: int, thing: int | None, state: int) -> int | None:
    """As in "keeps the error small"."""
    return _acting(verb, thing, state) if verb & EFFECT and state & (PRAISE | SIZE) else None


rule("deed", "(has|have|had) <object>", "(has|have|had) <undergone>")(_adding(EFFECT))
rule("deed", "(do|does) (well|better|as well as <object>|almost as well as <object>)")(_adding(EFFECT))
rule("deed", "(makes|make) (this|it) <state> (to <deed>|that <clause>)")(_adding(EFFECT, without=DEED))
rule("deed", "(depends|depend) [only] <adverb>? on <object>")(_adding(EFFECT | _IDENTIFIES))
rule("deed", "(grows|grow|scales|scale) only <adverb> <complement>?")(_adding(EFFECT))
rule("deed", "be <attribute>")(_like_first)
rule("gerund", "(being <attribute>|having <object>)")(lambda x: None if x & _IDENTIFIES else _all(x))


@rule("state", "<quality>", "as <quality> as (possible|<object>)")
def _state(quality: int, *rest: int) -> int | None:
    return None if quality & KIND else _like_first(quality, *rest)


rule("state", "<state> (<complement>|<adverb>|<gerund>|that <clause>)")(_like_first)
rule("state", "not (too|very|much|so) <state>", "not (hard|difficult|surprising|obvious) <complement>?")(_all)
rule("attribute", "<state>", "<naming>", "due to <people>")(_all)
rule("attribute", "(that|because|why|how) <clause>", "to <deed>")(_adding(_IDENTIFIES, without=DEED))
rule("attribute", "<complement>", "as follows", "<quality>")(_adding(_IDENTIFIES))
rule("attribute", "<adverb> <attribute>", "<attribute> [,] and <attribute>")(
    lambda first, last: _all(first, last) | (first | last) & _IDENTIFIES
)


@rule("attribute", "<object>")
def _identity(thing: int) -> int:
    return _all(thing) | (0 if thing & TOPIC else _IDENTIFIES)


@rule("attribute", "<undergone>")
def _passive(deed: int) -> int:
    return _all(deed) | (0 if deed & TELLS else _IDENTIFIES)


rule("predicate", "<deed>", "(is|are|was|were|has been|have been) <attribute>")(_like_first)
rule("predicate", "(will|has|have) <predicate>", "<adverb> <predicate>")(_like_last)
rule("predicate", "<predicate> [,] and <predicate>")(_like_both)
rule("predicate", "<predicate> [,] (but|yet|or) <predicate>")(lambda *parts: _like_both(*parts) | LOOSE)
rule("predicate", "(can|cannot|could|may|might|must|should|would|do|does|did|need) <deed>")(
    lambda x: x | LOOSE
)
rule("predicate", "can <adverb>? be (found|shown|proved|bounded|traced|seen|derived|controlled) <sequel>?")(
    _all
)
rule("sequel", "<complement>", "<adverb>", "that <clause>", "<sequel> <complement>")(_all)
rule(
    "predicate",
    "(does not|do not|cannot|never|can only) {changes} <object>? <state>? <sequel>?",
    "(does|do) not (depend on|know) <object> <sequel>?",
    "(is|are) (independent of <object>|not known [in advance])",
)(_adding(DENIES))
REMARKS.wording(
    "changes", "change | changes | grow | grows | increase | increases | decrease | decreases | move"
)
REMARKS.wording("changes", "moves | vary | hurt | hurts | help | bring us | exceed | exceeds | stray | drift")


# Clauses.
@rule("clause", "<phrase> [,] <predicate>", "<object> <predicate>")
def _clause(subject: int, predicate: int) -> int | None:
    if predicate & _IDENTIFIES and (not subject & TOPIC or subject & PREMISE):
        return None
    if subject & NOTATION or (subject & _SYMBOL and predicate & (DEED | PREMISE)):
        return None
    return _all(subject & ~PREMISE if subject & TOPIC and predicate & EFFECT else subject, predicate)


@rule("clause", "(it|this|they|these) (is|are|was|were) <adverb>? <object>")
def _is_a_topic(adverb: int | None, thing: int) -> int | None:
    return _all(adverb, thing) if thing & TOPIC else None


rule("author", "we | one | you | let us | let 's")(_adding(POINTS))
rule(
    "author",
    "<author> (will|shall|can|would|may|must|should|have|<adverb>|are <adverb>? (ready|going|able) to)",
)(_all)
rule("author", "<author> are <adverb>? in a position to")(_all)


@rule("clause", "<author> <deed>")
def _author_does(author: int, deed: int) -> int | None:
    return _all(author, deed) if deed & (TELLS | EFFECT) and not deed & _IDENTIFIES else None


rule("clause", "<people> <deed>")(_adding(0, without=DEED))
rule("clause", "<author> (choose|tune|optimize|minimize|count|design|handle|avoid|do) <object> <sequel>?")(
    _adding(DEED)
)


@rule("clause", "<author> (use|apply|invoke|employ|exploit) <object>")
def _author_uses(author: int, tool: int) -> int | None:
    return _all(author, tool) if tool & TOPIC else None


rule("clause", "<author> (are interested in|care about) <object>")(_adding(VARIES))
rule("clause", "<author> (do not|cannot) <deed>", "there (is|are|was|were|exist|exists) <object>")(
    _adding(LOOSE)
)
rule("clause", "(note|notice|observe|recall|remember) (that|how) <clause>", "(see|cf) (<object>|<people>)")(
    _all
)
rule("clause", "(here is|here are) <object>")(_adding(POINTS))
rule("clause", "(this|it|that|which) means [that] <clause>", "all that (remains|is left) is to <deed>")(_all)
rule(
    "clause", "<opening> [,] <clause>", "<clause> [,] <conjunction> [,] <clause>", "<clause> (:|;) <clause>"
)(_all)
rule("clause", "<clause> , (<relative>|<adverb>|see <object>|<conjunction> <state>)", "<clause> : <object>")(
    _all
)
rule("opening", "<adverb>", "<complement>", "<conjunction> <clause> ,", "<gerund> ,", "<conjunction>")(_all)
rule("opening", "as (usual|expected|promised|before|<undergone>)", "(in order|so as) to <deed>")(
    _adding(0, DEED)
)
rule("opening", "(<conjunction> <state>|<undergone>) ,")(_all)

rule("opening", "to keep [the] (notation|exposition) (light|simple)")(_all)

rule("remark", "<clause>")(_all)
rule("remark", "<adverb> , <phrase> (means|says) [that] <clause>")(
    lambda hedge, subject, rest: _all(hedge, subject & ~PREMISE, rest) if hedge & HEDGE else None
)
rule(
    "remark",
    "[but|so|and] [why|how|what|when|how <quality>|how <adverb>] {asks} (<clause>|<phrase> <attribute>?) ?",
    "[but|so|and] (what|which <nominal>) (<predicate>|if <clause>) ?",
    "why ?",
)(_adding(0, without=DEED))
REMARKS.wording("asks", "do | does | did | can | could | should | is | are | will | would")


def judge_remark(words: Sequence[Word], parse: ParseFormula) -> Literal["calm", "loose", ""]:
    """What sort of remark the words are, if they are one."""
    if len(words) > MAX_WORDS or any(word.token.math and word.token.math.display for word in words):
        return ""
    try:
        readings = Chart(REMARKS, everyday_positions(words, parse), _MOST_READINGS).parses("<remark>", 0)
    except (TooInvolved, RecursionError):
        return ""
    found = [reading.value for reading in readings if reading.end == len(words)]
    if any(map(_is_calm, found)):
        return "calm"
    return "loose" if any(not (traits & ASSUMED and traits & (LOOSE | DENIES)) for traits in found) else ""


def _is_calm(traits: int) -> bool:
    changes_subject = traits & POINTS and traits & VARIES
    acts = traits & DEED and not traits & HEDGE
    return not (traits & LOOSE or changes_subject or acts or (traits & DENIES and traits & PREMISE))
