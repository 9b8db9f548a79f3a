"""The verbs and clauses of remarks."""

from __future__ import annotations

from verify.prose.remarks.traits import (
    AMOUNT,
    ASSUMED,
    DEED,
    DEFINED,
    DENIES,
    EFFECT,
    EXPLAINS,
    HEDGE,
    IDENTIFIES,
    KIND,
    LOOSE,
    NAMES,
    NOTATION,
    OCCASION,
    POINTS,
    PRAISE,
    PREMISE,
    REMARKS,
    REPORT,
    SIZE,
    SORT,
    STATE,
    SYMBOL,
    TELLS,
    TOPIC,
    adding,
    like_both,
    like_first,
    like_last,
    rule,
    union,
)


def _acting(verb: int, *rest: int | None) -> int:
    """A formula in the object of "want" or "achieve" defines nothing."""
    is_aim = union(*rest) & NAMES and not verb & DEFINED
    return like_first(verb, *rest, 0 if verb & (TELLS | EFFECT) else DEED, OCCASION if is_aim else 0)


for _category, _verb in (("deed", "<verb>"), ("gerund", "<doing>"), ("undergone", "<done>")):
    rule(_category, _verb, f"{_verb} [us] <object>")(_acting)
    rule(_category, f"{_verb} [us] [that] <clause>")(lambda verb, clause: _acting(verb, clause & ~REPORT))
    rule(_category, f"{_verb} <adverb> <object>", f"{_verb} <complement> that <clause>")(_acting)
    rule(_category, f"<adverb> <{_category}>")(like_last)
    rule(_category, f"<{_category}> ([,] <complement>|<adverb>|, <gerund>)")(like_first)
    rule(_category, f"<{_category}> [,] and <{_category}>")(like_both)


@rule("deed", "<verb> <object>? <state>")
@rule("gerund", "<doing> <object>? <state>")
def _resulting(verb: int, thing: int | None, state: int) -> int | None:
    """As in "keeps the error small"."""
    return _acting(verb, thing, state) if verb & EFFECT else None


rule("deed", "(arise|appear|abound) <sequel>?", "(has|have|enjoy) [many|several] <merit> properties")(
    adding(EXPLAINS)
)
rule("merit", "<quality>")(lambda quality: quality if quality & PRAISE else None)
rule("deed", "(has|have|had) <object>", "(has|have|had) <undergone>")(adding(EFFECT))
rule("deed", "(do|does) (well|better|as well as <object>|almost as well as <object>)")(adding(EFFECT))
rule("deed", "(makes|make) (this|it) <state> (to <deed>|that <clause>)")(adding(EFFECT, without=DEED))
rule("deed", "(depends|depend) [only] <adverb>? on <object>")(adding(EFFECT | IDENTIFIES))
rule("deed", "(grows|grow|scales|scale) only <adverb> <complement>?")(adding(EFFECT))
rule("deed", "be <attribute>")(like_first)
rule("gerund", "(being <attribute>|having <object>)")(lambda x: None if x & IDENTIFIES else union(x))


@rule("state", "<quality>", "as <quality> as (possible|<object>)")
def _state(quality: int, *rest: int) -> int | None:
    return None if quality & KIND else like_first(quality | STATE, *rest)


rule("state", "<state> (<complement>|<adverb>|<gerund>|that <clause>)")(like_first)
rule("state", "not (too|very|much|so) <state>", "not (hard|difficult|surprising|obvious) <complement>?")(
    union
)
rule("attribute", "<state>")(like_first)
rule("attribute", "<naming>", "due to <people>")(adding(EXPLAINS))
rule("attribute", "(that|because|why|how) <clause>", "to <deed>")(adding(IDENTIFIES, without=DEED | REPORT))
rule("attribute", "<complement>", "as follows", "<quality>")(adding(IDENTIFIES))
rule("attribute", "<adverb> <attribute>")(like_last)
rule("attribute", "<attribute> [,] and <attribute>")(like_both)


@rule("attribute", "<object>")
def _identity(thing: int) -> int:
    return union(thing) | IDENTIFIES


@rule("attribute", "<determiner> <quality> <phrase>", "the (key|heart|basis) (to|of) <object>")
def _praised(*parts: int) -> int | None:
    """As in "is a useful tool"."""
    return union(*parts) | EXPLAINS if len(parts) == 1 or (parts[1] & PRAISE and parts[2] & TOPIC) else None


@rule("attribute", "<undergone>")
def _passive(deed: int) -> int:
    return union(deed) | (EXPLAINS if deed & TELLS else IDENTIFIES)


rule("predicate", "<deed>", "(is|are|was|were|has been|have been) <attribute>")(like_first)
rule("predicate", "(will|has|have) <predicate>", "<adverb> <predicate>")(like_last)
rule("predicate", "<predicate> [,] and <predicate>")(like_both)
rule("predicate", "<predicate> [,] (but|yet|or) <predicate>")(lambda *parts: like_both(*parts) | LOOSE)
rule("predicate", "(can|cannot|could|may|might|must|should|would|do|does|did|need) <deed>")(
    lambda x: x | LOOSE
)
rule("predicate", "can <adverb>? be (found|shown|proved|bounded|traced|seen|derived|controlled) <sequel>?")(
    union
)
rule("predicate", "(never|does not|do not) <deed>")(adding(DENIES | REPORT))
rule("predicate", "(is|are) (never|not|no) [much] <adjective> than <object>")(
    lambda degree, other: union(other) | DENIES | SIZE if degree & (SIZE | PRAISE) else None
)
rule("sequel", "too <adverb>", "<complement>", "<adverb>", "that <clause>", "<sequel> <complement>")(union)
rule(
    "predicate",
    "(does not|do not|cannot|never|can only) {changes} <object>? <state>? <sequel>?",
    "(does|do) not (depend on|know) <object> <sequel>?",
    "(is|are) (independent of <object>|not known [in advance])",
)(adding(DENIES))
REMARKS.wording(
    "changes", "change | changes | grow | grows | increase | increases | decrease | decreases | move"
)
REMARKS.wording("changes", "moves | vary | hurt | hurts | help | bring us | exceed | exceeds | stray | drift")


def _leaves_its_sort(subject: int, predicate: int) -> bool:
    """ "Positive numbers include zero" and "sums skip a term" would change what a word or a sign means."""
    if subject & PREMISE:
        return bool(predicate & (PRAISE | EXPLAINS))
    return bool(predicate & (EFFECT | EXPLAINS | PRAISE | SIZE | DENIES | STATE))


@rule("clause", "<phrase> [,] <predicate>", "<object> <predicate>")
def _clause(subject: int, predicate: int) -> int | None:
    if predicate & IDENTIFIES and (not subject & TOPIC or subject & (SORT | ASSUMED)):
        return None
    if subject & (SORT | AMOUNT) and not subject & TOPIC and not _leaves_its_sort(subject, predicate):
        return None
    if subject & NOTATION or (subject & SYMBOL and predicate & (DEED | PREMISE)):
        return None
    comments = predicate & (EXPLAINS | PRAISE | DENIES) or subject & (TOPIC | SORT | ASSUMED) == TOPIC
    explains = subject & TOPIC and predicate & EXPLAINS
    return union(
        subject & ~PREMISE if explains else subject,
        predicate,
        0 if comments else REPORT,
        0 if subject & TOPIC else OCCASION,
    )


@rule("clause", "(it|this|they|these) (is|are|was|were) <adverb>? <object>")
def _is_a_topic(adverb: int | None, thing: int) -> int | None:
    return union(adverb, thing) if thing & TOPIC else None


rule("author", "we | one | you | let us | let 's")(adding(POINTS))
rule(
    "author",
    "<author> (will|shall|can|would|may|must|should|have|<adverb>|are <adverb>? (ready|going|able) to)",
)(union)
rule("author", "<author> are <adverb>? in a position to")(union)


@rule("clause", "<author> <deed>")
def _author_does(author: int, deed: int) -> int | None:
    return union(author, deed) if deed & (TELLS | EFFECT) and not deed & IDENTIFIES else None


rule("clause", "<people> <undergone>")(lambda _, deed: union(deed) if deed & TELLS else None)
rule("clause", "it <adverb>? (remains|suffices|helps) to <deed>")(adding(0, without=DEED))
rule("deed", "(follow|follows) <people>", "(takes|take) [only] a few lines")(adding(TELLS | EXPLAINS))
rule("clause", "<author> (choose|tune|optimize|minimize|count|design|handle|avoid|do) <object> <sequel>?")(
    adding(DEED)
)


@rule("clause", "<author> (use|apply|invoke|employ|exploit) <object> <sequel>?")
def _author_uses(author: int, tool: int, sequel: int | None) -> int | None:
    return union(author, tool, sequel) if tool & TOPIC else None


@rule("clause", "<author> (call <object>|refer to <object> as) <object>")
def _calls(_: int, thing: int, name: int) -> int | None:
    """Only a method or a result can be given a name in a remark."""
    is_plain = thing & name & TOPIC and not (thing | name) & (SORT | ASSUMED | PREMISE)
    return union(thing, name) if is_plain else None


rule("clause", "<phrase> is all we need")(union)
rule("clause", "<author> are <gerund>")(lambda author, deed: union(author, deed) if deed & TELLS else None)
rule("clause", "<author> (are interested in|care about) <object>")(union)
rule("clause", "<author> (do not|cannot) <deed>", "there (is|are|was|were|exist|exists) <object>")(
    adding(LOOSE)
)
rule("clause", "(note|notice|observe|recall|remember) (that|how) <clause>", "(see|cf) (<object>|<people>)")(
    union
)
rule("clause", "(here is|here are) <object>")(adding(POINTS))
rule("clause", "(this|it|that|which) means [that] <clause>", "all that (remains|is left) is to <deed>")(union)
rule(
    "clause", "<opening> [,] <clause>", "<clause> [,] <conjunction> [,] <clause>", "<clause> (:|;) <clause>"
)(union)
rule("clause", "<clause> , (<relative>|<adverb>|see <object>|<conjunction> <state>)", "<clause> : <object>")(
    union
)
rule("opening", "<adverb>", "<complement>", "<conjunction> <clause> ,", "<gerund> ,", "<conjunction>")(union)
rule("opening", "as (usual|expected|promised|before|<undergone>)", "(in order|so as) to <deed>")(
    adding(0, DEED)
)
rule("opening", "(<conjunction> <state>|<undergone>) ,")(union)

rule("opening", "to keep [the] (notation|exposition) (light|simple)")(union)

rule("clause", "[we (assume|hope) that] the reader is (familiar|comfortable) with <object>")(union)
rule("clause", "<phrase> cannot be improved <sequel>?")(adding(0))
rule("clause", "<phrase> (is|are) (satisfied|met) (by <object>|in practice) [, for (example|instance)]")(
    adding(0)
)
rule("clause", "<clause> , (yet|but) it is <state>")(lambda first, state: first if state & PRAISE else None)
rule("remark", "(thus|hence|therefore|consequently|as a result|so) [,] <clause>")(adding(0, without=REPORT))
rule("clause", "<clause> : {formulas}")(union)
rule("attribute", "that {formulas}")(adding(IDENTIFIES))
rule("deed", "<verb> that {formulas}")(lambda verb: verb if verb & (TELLS | EXPLAINS) else None)
rule("deed", "(gives|give|yields|yield|implies|imply|shows) {formulas}")(adding(EFFECT | EXPLAINS))
rule("clause", "(this|it) <deed>")(lambda deed: union(deed) if deed & EXPLAINS else None)
rule(
    "clause", "let us fix (some|the|our) notation", "we (first|now) (fix|introduce) (some|the|our) notation"
)(union)
rule("remark", "<clause>")(union)


# Words that name no sign, no sort of thing and no assumption can redefine nothing, however they are joined.
@rule(
    "chat", "(<noun>|<plural>|<adjective>|<verb>|<doing>|<adverb>|<preposition>|<conjunction>|<determiner>)"
)
def _plain_word(word: int) -> int | None:
    return None if word & (NOTATION | SORT | AMOUNT | KIND | PREMISE | ASSUMED) else LOOSE


@rule("chat", "<phrase>")
def _plain_phrase(phrase: int) -> int | None:
    return LOOSE if phrase & TOPIC and not phrase & (ASSUMED | SORT | SYMBOL) else None


rule(
    "chat",
    "(can|cannot|could|may|might|must|should|will|would) [not] be | needs | need | constraint | constraints",
    "is | are | was | were | been | being | has | have | had | do | does | did | will | would",
    "can | cannot | which | what | someone | others | none",
    "could | may | might | must | should | we | you | it | they | them | us | itself | there | who",
    "how | why | whether | as | to | 's | , | : | ; | ? | nothing | something | anything",
    "({preposition}|{plain verb}) {plain object} | non | whose | not | to be {state}",
    "{plain subject} ({effect} {chat}|(is|are) {state})",
    "(by|due to|of) {people} | {label} | at least one | one of | suppose you | imagine",
)(adding(LOOSE))
rule("plain object", "<object>")(lambda thing: None if thing & (ASSUMED | SYMBOL) else 0)
rule("plain subject", "<object>")(lambda thing: None if thing & (ASSUMED | SYMBOL | PREMISE) else 0)
rule("effect", "<verb>")(lambda verb: 0 if verb & EFFECT else None)
rule("plain verb", "<verb>", "<doing>")(lambda verb: 0 if verb & (TELLS | EFFECT) else None)
rule("chatter", "<chat>", "<chatter> <chat>")(union)
rule("remark", "<chatter>", "<clause> (,|:|;|<conjunction>) <chatter>")(union)
rule("remark", "<chatter> (,|:|;|that|<conjunction>) <clause>")(union)
rule("remark", "<adverb> , <phrase> (means|says) [that] <clause>")(
    lambda hedge, subject, rest: union(hedge, subject & ~PREMISE, rest) if hedge & HEDGE else None
)
rule(
    "remark",
    "[but|so|and] [why|how|what|when|how <quality>|how <adverb>] {asks} (<clause>|<phrase> <attribute>?) ?",
    "[but|so|and] (what|which <nominal>) (<predicate>|if <clause>) ?",
    "why ?",
)(adding(0, without=DEED | REPORT))
REMARKS.wording("asks", "do | does | did | can | could | should | is | are | will | would")
