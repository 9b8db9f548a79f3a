"""How a sentence may bear on the setting, judged from its words where the grammar cannot read it.

A sentence that the grammar does not cover assumes nothing. The question here is whether it may take something
back, or say what a symbol is. What it says of a symbol is harmless only if every word of that is known to be.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache
from itertools import takewhile
from typing import Literal

from verify.prose.lexicon import lexicon

_REACHES: dict[Literal["paper", "section", "paragraph"], re.Pattern[str]] = {
    "paragraph": re.compile(
        r"\b(for (now|a moment|the moment|example|instance|contradiction)|(this|an) (example|paragraph|aside)"
        r"|temporarily|momentarily|just here)\b"
    ),
    "section": re.compile(r"\b(this|the present|the current) (sub)*(section|lecture|chapter|part)\b"),
    "paper": re.compile(
        r"\b(throughout|from (now|here|this point) on(wards?)?|hence ?forth|here ?(in ?)?after"
        r"|in what follows|in the (sequel|rest|remainder)|for the (rest|remainder)|everywhere below)\b"
    ),
}
_SETTING_TITLE = re.compile(
    r"\b(preliminar|setting|set-? ?up|model|notation|assumption|problem|background|definition|framework)"
)
_CASE_TITLE = re.compile(r"\b(case|special|example|variant|extension|warm)")
_STIPULATES = re.compile(
    r"\b(let|suppos\w+|assum(e|ing)|denot\w+|fix|consider|regard\w*|treat\w*|view\w*|interpret\w*|think of"
    r"|identif\w+|redefin\w+|reus\w+|stands? for|refers? to|we (write|use|take|call|work))\b"
)
_TAKES_BACK = re.compile(
    r"\b(drop\w*|relax\w*|remov\w+|lift\w*|waiv\w+|withdraw\w*|abandon\w*|dispens\w+|forget\w*|discard\w*"
    r"|weaken\w*|replac\w+|revers\w+|allow\w*|permit\w*|admit\w*|give up|stop\w*|ceas\w+|any ?(more|longer)"
    r"|no longer|instead|arbitrar\w+|unrestricted|unconstrained|possibly|regardless|need not|nothing|non\w+"
    r"|general (case|situation)|(may|can|might) (also |now )?(be|take|have|vanish)|not?|without|beyond)\b"
)
_ONLY_UNKNOWN = re.compile(r"\b(need|may|does|do|is|are) not (be |need to )?(known?|given|tuned)\b")
_COUNTERFACTUAL = re.compile(r"\b(would|were|cannot|fails?|breaks?|false|open (problem|question)|future)\b")
_ABOUT_ASSUMPTIONS = re.compile(r"\b(assum|hypothes|condition(?!al)|restrict|requirement)\w*")
#: The ways of mentioning an assumption that leave it standing.
_KEEPS_ASSUMPTIONS = re.compile(
    r"\b((under|with|given|by|from|using|of|in) (\w+ ){0,3}|we (\w+ ){1,2}the following (\w+ )?)"
    r"(assumption|hypothes|condition)\w*"
    r"|(assumption|hypothes|condition)\w* (@ )?((is|are) (\w+ly |quite |very |rather )?"
    r"(standard|mild|common|natural|classical|satisfied|met|used|needed|crucial|essential|necessary|typical)"
    r"|holds?|says?|means?|ensures?|captures?|guarantees?|impl(y|ies)|states?|covers?)"
)
_SIGN = re.compile(r"\b((?<!non - )negativ\w*|sign(s|ed)?|(below|less than|equal to|is|be) zero)\b")
_NO_NUMBERS = re.compile(r"\b(matri(x|ces)|(non)?commut\w+|quaternion\w*|linear operators?)\b")
_ALL_SYMBOLS = re.compile(
    r"\b((all|every|each|the|our|capital|case) (\w+ )?(letter|symbol|variable|quantit|number|scalar|product"
    r"|operation|arithmetic|logarithm)\w* (\w+ )?(is|are|will|denote|stand|may|can)"
    r"|we work (in|over|with|modulo)|complex (- )?(number|valued|plane|field))"
)
_SIGN_NAMES = {
    "norm": r"norms?|normed",
    "inner": r"(inner|scalar|dot) products?|pairing",
    "log": r"logarithms?|logs?",
    "abs": r"absolute values?|bars",
    "root": r"(square )?roots",
}
_DECLARES_A_SIGN = re.compile(
    r"\b(equip\w*|endow\w*|base|by default|understood|unless|means?|arbitrary|general|any|some|throughout"
    r"|measured|with respect to|induced|taken|always)\b"
)
_USUAL_MEANING = re.compile(r"\b(euclidean|natural|standard|usual)\b")
_COPULA = re.compile(
    r"is|are|be|being|was|were|will|shall|may|might|can|could|need|needs|must|should|becomes?|remains?|ranges?"
    r"|lies?|lives?|belongs?|takes?|comes?|ha(s|ve)|do|does|represents?|means?|now|no|also|:|to|as"
)
_FUNCTION_WORDS = re.compile(
    r"is|are|be|will|should|must|can|was|were|has|have|been|a|an|the|our|its|their|of|to|in|on|at|for|by|as|and"
    r"|that|which|this|it|we|later|below|above|next|here|then|often|usually|typically|also|only|well|just|most"
    r"|called|termed|referred|specified|discussed|explained|determined|important|crucial|key|central|essential"
    r"|interest|small|large|section|theorem|lemma|advance|hand|role|effect|@"
)
_ENDS_A_NOUN = frozenset(
    {"of", "on", "in", "for", "with", "that", "which", "such", "from", "to", "at", "by", "and", "if", "where"}
    | {"when", "since", "over", "between", "each", "every", "any", "all", "some", "so", "then", "or", "than"}
    | {"outside", "inside", "onto", "into", "about", "around", "within", "along", "via", "i.e", "e.g"}
)
_NO_REALS = ("matri", "complex", "operator")
_WITHOUT_FORMAL_MEANING = ("<descriptive>", "<empty>", "<doing>", "<done>", "<proper name>")
#: Nouns by which the text speaks of a property that it has assumed.
_PROPERTY_STEMS = ("convex", "concav", "smooth", "lipschitz", "differentia", "positiv", "negativ", "bounded")
_PROPERTY_STEMS_TOO = ("independen", "integ", "monoton", "compact", "closed", "continu", "unbias", "zero")


def reach_of(words: str) -> Literal["paper", "section", "paragraph", ""]:
    """How far the sentence says that it reaches."""
    return next((reach for reach, pattern in _REACHES.items() if pattern.search(words)), "")


def titles_a_setting(title: str) -> bool:
    return bool(_SETTING_TITLE.search(title.lower())) and not _CASE_TITLE.search(title.lower())


def starts_afresh(words: str) -> bool:
    return bool(
        re.match(r"((now|next|first|finally|then) ,? ?)?(let|fix|consider|take|choose|pick)\b", words)
    )


def adds_to_what_is_assumed(words: str) -> bool:
    return bool(re.search(r"\b(also|further(more)?|moreover|in addition|additionally|as well|too)\b", words))


def stipulates(words: str) -> bool:
    """It has the form of a convention or a declaration."""
    return bool(_STIPULATES.search(words)) or reach_of(words) in ("paper", "section")


def takes_back(words: str) -> bool:
    """It may withdraw something, and does not merely say what would happen if it did."""
    return bool(_TAKES_BACK.search(_ONLY_UNKNOWN.sub("", words))) and not _COUNTERFACTUAL.search(words)


def speaks_of_signs(words: str) -> bool:
    return bool(_SIGN.search(words)) and not _COUNTERFACTUAL.search(words)


def speaks_of_matrices(words: str) -> bool:
    return bool(_NO_NUMBERS.search(words))


def unsettles_assumptions(words: str) -> bool:
    """It mentions an assumption, and not in one of the ways that are known to leave it standing."""
    others = _KEEPS_ASSUMPTIONS.sub("", words)
    is_named = re.search(
        r"\b(assumption|hypothes[ei]s|restriction|requirement|(this|that) condition)", others
    )
    is_denied = takes_back(words) and _ABOUT_ASSUMPTIONS.search(words)
    return bool(is_named or is_denied) and not _COUNTERFACTUAL.search(words)


def introduces_assumptions(words: str) -> bool:
    return bool(re.search(r"\b(assum|suppos|hypothes|notation|setting|requir|let\b|given\b)", words))


def speaks_of_all_symbols(words: str) -> bool:
    return bool(_ALL_SYMBOLS.search(words)) or (reach_of(words) == "paper" and has_formal_word(words.split()))


def properties_in(words: str) -> list[str]:
    return [stem for stem in (*_PROPERTY_STEMS, *_PROPERTY_STEMS_TOO) if stem in words]


@cache
def _categories(word: str) -> frozenset[Literal["formal", "harmless"]]:
    found: set[Literal["formal", "harmless"]] = set()
    for words, category, value in lexicon().get(word, ()):
        if len(words) > 1:
            continue
        if category in ("<adjective>", "<graded>", "<free>") or getattr(value, "meaning", None):
            found.add("formal")
        elif category in ("<noun>", *_WITHOUT_FORMAL_MEANING):
            found.add("harmless")
    return frozenset(found)


def has_formal_word(words: Sequence[str]) -> bool:
    """Does one of them name a kind or a property, as "matrix" and "negative" do?"""
    return any("formal" in _categories(word) for word in words)


def says_what_it_is(before: Sequence[str], after: Sequence[str], already: Collection[str]) -> bool:
    """Do the words around a symbol say something of it, beyond what has `already` been said of it?"""
    while after[:2] in (["and", "$"], [",", "$"]):
        after = after[2:]
    described = list(before[-2:])
    if has_formal_word([word for word in described if word not in already]):
        return True
    if not after or not _COPULA.fullmatch(after[0]):
        return False
    if _ONLY_UNKNOWN.match(" ".join(after)):
        return False
    stops = (at for at, word in enumerate(after) if at and word in (",", ".", ";", "(", "so", "because"))
    complement = after[: next(stops, len(after))]
    return not all(
        _FUNCTION_WORDS.fullmatch(word) or word in already or _categories(word) == {"harmless"} or word == "-"
        for word in complement
    )


def allows(words: str) -> bool:
    return bool(re.search(r"\b(allow|permit|admit|drop|relax|remov|replac|arbitrar|unrestricted)", words))


def is_plain_action(words: Sequence[str]) -> bool:
    """Do the words of a line of pseudocode only say that something is done, and name what it is done to?"""
    verbs = {word for word in words if any(entry[1] == "<does>" for entry in lexicon().get(word, ()))}
    joins = ("the", "a", "an", "and", "to", "do", "then", "in", "each", "all")
    return all(word in verbs or word in joins or _categories(word) for word in words) and not any(
        _categories(word) == {"formal"} and word not in ("vector", "function", "point", "set")
        for word in words
    )


def is_strange(before: Sequence[str], after: Sequence[str]) -> bool:
    """Is a symbol called by a noun that may name something other than a number, a vector or a function?"""
    while before[-2:] in (["$", "and"], ["$", ","]):
        before = before[:-2]
    while after[:2] in (["and", "$"], [",", "$"]):
        after = after[2:]
    called = [*before[-1:]]
    if after and (_COPULA.fullmatch(after[0]) or _STIPULATES.match(after[0])):
        called += takewhile(lambda word: word.isalpha() and word not in _ENDS_A_NOUN, after[1:])
    return any(
        word.startswith(_NO_REALS) or not (is_known_word(word) or not word.isalpha()) for word in called
    )


def is_known_word(word: str) -> bool:
    plain = _FUNCTION_WORDS.fullmatch(word) or _COPULA.fullmatch(word) or _STIPULATES.fullmatch(word)
    return bool(plain or word in lexicon() or word in _ENDS_A_NOUN)


def widens(words: Sequence[str], at: int) -> bool:
    """Does the sentence let the symbol at this place have values that it may not have had before?"""
    text, before, after = " ".join(words), " ".join(words[:at]), " ".join(words[at + 1 :])
    is_let_be = re.match(
        r"(may|can|might|is allowed to|are allowed to) (\w+ )?(be|take|exceed|range|grow)\b", after
    )
    is_allowed = re.search(r"\bwe (\w+ )?(allow|permit|admit|drop|relax|remove|no longer)\b[^,;]*$", before)
    says_of_it = says_what_it_is(words[:at], words[at + 1 :], ())
    is_changed = (is_let_be and says_of_it) or is_allowed or (reach_of(text) and (says_of_it or allows(text)))
    return bool(is_changed) and not _COUNTERFACTUAL.search(text)


def is_counterfactual(words: str) -> bool:
    return bool(_COUNTERFACTUAL.search(words))


def signs_declared(words: str, shown: Collection[str]) -> set[str]:
    """The operators whose meaning the sentence may set. `shown` are those that it writes with no operand."""
    if _USUAL_MEANING.search(words) and not _TAKES_BACK.search(words) and "non" not in words:
        return set()
    found = set(shown)
    for op, names in _SIGN_NAMES.items():
        is_subject = re.search(
            rf"\b({names}) (here |below |above )?(is|are|will|may|can|need|ha(s|ve)|refers?)\b", words
        )
        is_general = _DECLARES_A_SIGN.search(words) or stipulates(words)
        if is_subject or (is_general and re.search(rf"\b({names})\b(?! (of|\$))", words)):
            found.add(op)
    return found
