"""What the words around a symbol or a sign may say that it is, where the grammar cannot read them.

What is said of a symbol is harmless only if the lexicon shows every word of it to be.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache
from itertools import takewhile
from typing import Literal

from verify.prose import bearing
from verify.prose.bearing import any_of
from verify.prose.lexicon import lexicon

_COPULA = any_of(
    "is|are|be|being|was|were|will|shall|may|might|can|could|needs?|must|should|becomes?|remains?|ranges?",
    "lies?|lives?|belongs?|takes?|comes?|has|have|do|does|represents?|means?|now|no|also|to|as|denotes?",
)
_FUNCTION_WORD = any_of(
    "is|are|be|will|should|must|can|was|were|has|have|been|a|an|the|our|its|their|of|to|in|on|at|for|by|as",
    "and|that|which|this|it|we|later|below|above|next|here|then|often|usually|typically|also|only|well|just",
    "most|called|termed|referred|specified|discussed|explained|determined|important|crucial|key|central",
    "essential|interest|small|large|section|theorem|lemma|advance|hand|role|effect",
)
_ENDS_A_NOUN = any_of(
    "of|on|in|for|with|that|which|such|from|to|at|by|and|if|where|when|since|over|between|each|every|any",
    "all|some|so|then|or|than|outside|inside|onto|into|about|around|within|along|via|let|suppose|assume",
)
_NO_REALS = ("matri", "complex", "operator")
_WITHOUT_FORMAL_MEANING = ("<noun>", "<descriptive>", "<empty>", "<doing>", "<done>", "<proper name>")

_SIGN_NAMES = {
    "norm": "norms?|normed",
    "inner": "(inner|scalar|dot) products?|pairing",
    "log": "logarithms?|logs?",
    "abs": "absolute values?|bars",
    "root": "(square )?roots",
}
_DECLARES_A_SIGN = any_of(
    r"equip\w*|endow\w*|base|by default|understood|unless|means?|arbitrary|general|any|some|throughout",
    "measured|with respect to|induced|taken|always",
)
_USUAL_MEANING = any_of("euclidean|natural|standard|usual")
_EXPLAINS = re.compile(
    r"(?:and \$ )?(?:(denotes?|stands? for|means?|refers? to|is|are)|for|to denote|be|we \w+|(?=the)) ?"
)
_USUAL_SIGN = re.compile(
    r"(the|its) ((usual|standard) )?(euclidean (norm|inner product|length)|absolute value|gradient"
    r"|(inner|dot) product|positive part|floor|ceiling|expectation|probability|natural logarithm"
    r"|cardinality|size|(set of the )?first \$)( of| and| ,| \.| \$| positive| natural|$)"
)


@cache
def _categories(word: str) -> frozenset[Literal["formal", "harmless"]]:
    found: set[Literal["formal", "harmless"]] = set()
    for words, category, value in lexicon().get(word, ()):
        if len(words) > 1:
            continue
        if category in ("<adjective>", "<graded>", "<free>") or getattr(value, "meaning", None):
            found.add("formal")
        elif category in _WITHOUT_FORMAL_MEANING:
            found.add("harmless")
    return frozenset(found)


def has_formal_word(words: Sequence[str]) -> bool:
    """Does one of them name a kind or a property, as "matrix" and "negative" do?"""
    return any("formal" in _categories(word) for word in words)


def sets_a_convention(words: str) -> bool:
    return bearing.reach_of(words) == "paper" and has_formal_word(words.split())


def _past_its_list(after: Sequence[str]) -> Sequence[str]:
    while list(after[:2]) in (["and", "$"], [",", "$"]):
        after = after[2:]
    return after


def says_what_it_is(before: Sequence[str], after: Sequence[str], already: Collection[str]) -> bool:
    """Do the words around a symbol say something of it, beyond what has `already` been said of it?"""
    after = _past_its_list(after)
    if has_formal_word([word for word in before[-2:] if word not in already]):
        return True
    if not after or not (_COPULA.fullmatch(after[0]) or after[0] == ":"):
        return False
    if bearing.ONLY_UNKNOWN.match(" ".join(after)):
        return False
    complement = takewhile(lambda word: word not in (",", ".", ";", "(", "so", "because"), after)
    return not all(
        _FUNCTION_WORD.fullmatch(word) or word in ("-", "@", *already) or _categories(word) == {"harmless"}
        for word in complement
    )


def is_strange(before: Sequence[str], after: Sequence[str]) -> bool:
    """Is a symbol called by a noun that may name something other than a number, a vector or a function?"""
    before, after = _past_its_list(before[::-1]), _past_its_list(after)
    called = [*before[:1]]
    if after and _COPULA.fullmatch(after[0]):
        called += takewhile(lambda word: word.isalpha() and not _ENDS_A_NOUN.fullmatch(word), after[1:])
    return any(word.startswith(_NO_REALS) or (word.isalpha() and not _is_known(word)) for word in called)


def _is_known(word: str) -> bool:
    return word in lexicon() or any(each.fullmatch(word) for each in (_FUNCTION_WORD, _COPULA, _ENDS_A_NOUN))


def widens(words: Sequence[str], at: int) -> bool:
    """Does the sentence let the symbol at this place have values that it may not have had before?"""
    text, before, after = " ".join(words), " ".join(words[:at]), " ".join(words[at + 1 :])
    may_be = re.match(r"(may|can|might|(is|are) allowed to) (\w+ )?(be|take|exceed|range|grow)\b", after)
    is_allowed = re.search(r"\bwe (\w+ )?(allow|permit|admit|drop|relax|remove|no longer)\b[^,;]*$", before)
    says_of_it = says_what_it_is(words[:at], words[at + 1 :], ())
    is_lasting = bearing.reach_of(text) and (says_of_it or bearing.allows(text))
    return bool((may_be and says_of_it) or is_allowed or is_lasting) and not bearing.is_counterfactual(text)


def names_a_usual_meaning(words: Sequence[str], at: int) -> bool | None:
    """Is the formula at this place said to be what it always is? None if nothing is said of what it is."""
    before, after = " ".join(words[max(at - 2, 0) : at]), " ".join(words[at + 1 :])
    if not (found := _EXPLAINS.match(after)) or not (found[1] or re.search(r"\b(write|use|by|let)$", before)):
        return None
    is_usual = _USUAL_SIGN.match(after, found.end()) is not None
    return is_usual if is_usual or found[1] not in ("is", "are") else None


def signs_declared(words: str) -> set[str]:
    """The operators whose meaning the sentence's words may set."""
    found = set()
    for op, names in _SIGN_NAMES.items():
        if not re.search(rf"\b({names})\b(?! (of|\$|at most|bounded by))", words):
            continue
        is_subject = re.search(rf"\b({names}) (here |below )?(is|are|will|may|can|need|has|have)\b", words)
        is_usual = _USUAL_MEANING.search(words) and not bearing.takes_back(words)
        if not is_usual and (is_subject or _DECLARES_A_SIGN.search(words) or bearing.stipulates(words)):
            found.add(op)
    return found


def is_plain_action(words: Sequence[str]) -> bool:
    """Do the words of a line of pseudocode only say that something is done, and name what it is done to?"""
    verbs = {word for word in words if any(entry[1] == "<does>" for entry in lexicon().get(word, ()))}
    joins = ("the", "a", "an", "and", "to", "do", "then", "in", "each", "all")
    return all(word in verbs or word in joins or _categories(word) for word in words) and not any(
        _categories(word) == {"formal"} and word not in ("vector", "function", "point", "set")
        for word in words
    )
