"""How a sentence may bear on the setting, judged from its words where the grammar cannot read it.

A sentence that the grammar does not cover assumes nothing. The question here is whether it may take something
back. A mention of an assumption, or a reference to what was just said, is harmless only in the known ways.
Each test takes the sentence's words in lower case, with `$` for a formula and `@` for a reference.
"""

from __future__ import annotations

import re
from typing import Literal


def any_of(*alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(alternatives)})(?!\w)")


_REACHES: dict[Literal["paper", "section", "paragraph"], re.Pattern[str]] = {
    "paragraph": any_of(
        "for (now|a moment|the moment|example|instance|contradiction)|(this|an) (example|paragraph|aside)",
        "temporarily|momentarily|just here",
    ),
    "section": any_of("(this|the present|the current) (sub)*(section|lecture|chapter|part)"),
    "paper": any_of(
        "throughout|from (now|here|this point) on(wards?)?|hence ?forth|here ?(in ?)?after|in what follows",
        "in the (sequel|rest|remainder)|for the (rest|remainder)|everywhere below",
    ),
}
_SETTING_TITLE = any_of(
    r"(preliminar|setting|set-? ?up|model|notation|assumption|problem|background|definition|framework)\w*"
)
_ASIDE_TITLE = any_of(
    r"(case|special|example|variant|extension|warm|experiment|simulation|numerical|empirical|illustrat)\w*",
    r"(related|prior|previous) work|discussion|motivati\w+|toy|exercises?|digression",
)
_STIPULATES = any_of(
    r"let|suppos\w+|assum(e|ing)|denot\w+|fix|consider|regard\w*|treat\w*|view\w*|interpret\w*|think of",
    r"identif\w+|redefin\w+|reus\w+|stands? for|refers? to|we (write|use|take|call|work)",
)
_ALLOWS = any_of(r"(allow|permit|admit|drop|relax|remov|replac|arbitrar)\w*|unrestricted")
_TAKES_BACK = any_of(
    r"(lift|waiv|withdraw|abandon|dispens|forget|discard|weaken|revers|stop|ceas)\w*|give up",
    r"any ?(more|longer)|no longer|instead|unconstrained|possibly|regardless|need not|nothing|non\w+",
    "general (case|situation)|(may|can|might) (also |now )?(be|take|have|vanish)|not?|without|beyond",
    _ALLOWS.pattern,
)
ONLY_UNKNOWN = any_of("(need|may|does|do|is|are) not (be |need to )?(known?|given|tuned)")
_COUNTERFACTUAL = any_of("would|were|cannot|fails?|breaks?|false|open (problem|question)|future")

_AN_ASSUMPTION = r"(assumption|hypothes|condition)\w*"
_ABOUT_ASSUMPTIONS = any_of(r"(assum|hypothes|condition(?!al)|restrict|requirement)\w*")
_NAMES_AN_ASSUMPTION = any_of(r"(assumption|hypothes|restriction|requirement)\w*|(this|that) condition")
_PRAISED = (
    r"(is|are) (\w+ly |quite |very |rather |also |often |well (- )?)?"
    "(standard|mild|common|natural|classical|satisfied|met|used|needed|crucial|essential|necessary|typical"
    "|known|called|due|easy|simple|popular|enough|what|why|worth|convenient|instructive|useful"
    "|the (key|basis|simplest|workhorse)|an? (standard|classical|common|simple|natural))"
)
_EXPLAINS = (
    "(says?|means?|ensures?|captures?|guarantees?|impl(y|ies)|states?|covers?|shows?|gives?|yields?|leads?"
    "|measures?|controls?|models?|motivates?|follows?|remains? to|suffices?|turns? out|appears?|arises?"
    "|plays?|(allows?|lets?|brings?) us|(goes|go|dates?) back|was (introduced|proposed|studied))"
)
#: The ways of mentioning an assumption that leave it standing.
_KEEPS_ASSUMPTIONS = any_of(
    rf"((under|with|given|by|from|using|of|in) (\w+ ){{0,3}}|the following (\w+ )?){_AN_ASSUMPTION}",
    rf"{_AN_ASSUMPTION} (@ )?({_PRAISED}|{_EXPLAINS}|holds? (for (many|most|all)|in practice|when))",
)
_REFERS_BACK = re.compile(
    r"^(\w+ , )?(it|its|they|their|this|these|that|those|such|both|neither|the (above|latter|former|same))\b"
    r"|\b(that|this|it|them) \.$|^the (\w+ )?(update|rule|bound|inequality|recursion) (is|holds|applies)"
)
#: What may be said of something just stipulated, or of the paper itself, with no effect on it.
_COMMENTS_ON_IT = re.compile(
    rf"^(it|they|this|these|such|both)( \w+){{0,2}} ({_PRAISED}|{_EXPLAINS})\b"
    r"|^(this|these) (note|notes|paper|section|lecture|work)\b"
)
_CONTRASTS = any_of(
    r"instead|opposite|however|unlike|rather than|in contrast|except|skip\w*|modif\w+|variant|differs?",
    "only (if|when|with|for|in|on)|actually|in reality|strictly speaking|the same( ,)? (with|but|up to)",
)
_LEAVES_A_CASE = any_of(
    "(general|other|remaining|second|opposite|next|complementary) (cases?|situation|setting|problem)",
    r"(end|conclud|complet|finish)\w* (of )?(the|this|our) (example|case|warm|digression)",
    r"in (full )?general(ity)?|back to the|generali[sz]e",
)
_EXAMPLE = any_of(r"example|illustrat\w+|toy")
_SIGN = any_of(r"(?<!non - )negativ\w*|sign(s|ed)?|(below|less than|equal to|is|be) zero")
_NO_NUMBERS = any_of(r"matri(x|ces)|(non)?commut\w+|quaternion\w*|linear operators?")
_ALL_SYMBOLS = any_of(
    r"(all|every|each|our|capital|case) (\w+ )?(letter|symbol|variable|quantit|number|scalar|product"
    r"|operation|arithmetic|sum)\w* (\w+ )?(is|are|will|denotes?|stands?|may|can)",
    "we work (in|over|modulo)|modulo|complex (- )?(numbers?|valued|plane|field)",
)
#: The stems of the words by which a text speaks of a property that it has assumed.
_PROPERTY = re.compile(
    "convex|concav|smooth|lipschitz|differentia|positiv|negativ|bounded|independen|integer|monoton|compact"
    "|closed|continu|unbias|zero"
)


def reach_of(words: str) -> Literal["paper", "section", "paragraph", ""]:
    """How far the sentence says that it reaches."""
    return next((reach for reach, pattern in _REACHES.items() if pattern.search(words)), "")


def titles_a_setting(title: str) -> bool:
    return bool(_SETTING_TITLE.search(title.lower())) and not titles_an_aside(title)


def titles_an_aside(title: str) -> bool:
    """The section is about a case, an example or an experiment, and sets the scene for no other."""
    return bool(_ASIDE_TITLE.search(title.lower()))


def starts_afresh(words: str) -> bool:
    return bool(re.match(r"((now|next|first|finally|then) ,? ?)?(let|fix|consider|take|choose)\b", words))


def adds_to_what_is_assumed(words: str) -> bool:
    return bool(re.search(r"\b(also|further(more)?|moreover|in addition|additionally|as well|too)\b", words))


def introduces_assumptions(words: str) -> bool:
    """The list after it sets the scene, or tells what happens in each round."""
    is_loop = re.fullmatch(r"(for|at|in|on) ((each|every) )?((round|step|iteration|time) )*(\$ )?:", words)
    return bool(
        is_loop
        or re.search(r"\b(assum|suppos|hypothes|notation|setting|protocol|requir|let\b|given\b)", words)
    )


def stipulates(words: str) -> bool:
    """It has the form of a convention or a declaration."""
    return bool(_STIPULATES.search(words)) or reach_of(words) in ("paper", "section")


def is_counterfactual(words: str) -> bool:
    return bool(_COUNTERFACTUAL.search(words))


def allows(words: str) -> bool:
    return bool(_ALLOWS.search(words))


def takes_back(words: str) -> bool:
    """It may withdraw something, and does not merely say what would happen if it did."""
    return bool(_TAKES_BACK.search(ONLY_UNKNOWN.sub("", words))) and not is_counterfactual(words)


def unsettles_assumptions(words: str) -> bool:
    """It mentions an assumption, and not in one of the ways that are known to leave it standing."""
    is_named = _NAMES_AN_ASSUMPTION.search(_KEEPS_ASSUMPTIONS.sub("", words))
    is_denied = takes_back(words) and _ABOUT_ASSUMPTIONS.search(words)
    return bool(is_named or is_denied) and not is_counterfactual(words)


def qualifies_what_precedes(words: str) -> bool:
    """It refers back to what was just stipulated, or sets something against it, and is no known comment."""
    refers = _REFERS_BACK.search(words) and not _COMMENTS_ON_IT.search(words)
    return bool(refers or _CONTRASTS.search(words)) and not is_counterfactual(words)


def opens_an_example(words: str) -> bool:
    return bool(_EXAMPLE.search(words))


def opens_a_case(words: str) -> bool:
    return opens_an_example(words) or bool(re.search(r"\b(cases?|warm|special|simplicity)\b", words))


def leaves_a_case(words: str) -> bool:
    return bool(_LEAVES_A_CASE.search(words)) and not is_counterfactual(words)


def speaks_of_signs(words: str) -> bool:
    return bool(_SIGN.search(words)) and not is_counterfactual(words)


def speaks_of_matrices(words: str) -> bool:
    return bool(_NO_NUMBERS.search(words))


def speaks_of_all_symbols(words: str) -> bool:
    return bool(_ALL_SYMBOLS.search(words))


def properties_in(words: str) -> list[str]:
    return _PROPERTY.findall(words)
