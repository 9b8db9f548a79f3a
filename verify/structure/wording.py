"""Words that change what the formulas beside them claim. The reader stops at them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from verify.structure.cues import Cue
from verify.structure.passages import Passage

#: Right before a relation, right after one, and anywhere in a statement.
_BEFORE = re.compile(
    r"\b(false|never|not|cannot|impossible|neither|nor)\b[^,;.]{0,24}\b(that|have|case)\W*$|\b(not|never"
    r"|nor|no)\W*$"
    r"|\b(either|otherwise|else|unless|except|iff|only (if|when|for)"
    r"|(exactly|precisely) (if|when)|for (some|no|at least))\b[^,;.]*$"
)
_AFTER = re.compile(
    r"\W*((does|do|need|may|is) not|is (false|impossible)|fails|cannot|never|otherwise|unless|except|or)\b"
)
_ANYWHERE = re.compile(r"\b(converse(ly)?|vice versa|there (is|are|exists?)|if and only if|equivalent)\b")
#: These weaken a claim, so a proof of the plain relation still serves, and a counterexample does not.
_WEAKENS = re.compile(
    r"\b(with (high )?probability (at least|one|\$)|high probability|almost|large enough"
    r"|small enough|sufficiently|eventually"
    r"|contradiction|absurd|suppose not|without loss)\b"
)
_DROPS = re.compile(
    r"\b(instead|in general|without (this|that|the|these|any)|regardless|negative|positive|arbitrary"
    r"|(any|every|all) reals?)\b"
)
_CONDITIONAL = re.compile(r"[\s,(]*(if|when|whenever|provided|unless|as long as|only)\b")
_BEFORE_CONDITION = re.compile(r"\b(if|when|whenever|provided|unless|as long as)( that)?\s*$")
_NOT_ALWAYS = re.compile(
    r"\b(for (some|at least|no|almost|most|all but)|in expectation|on average|with (high )?probability"
    r"|unless|except)\b"
)
_DESCRIBES = re.compile(r"\b((non-?)?(negative|zero)|positive|integers?|unit|even|odd)( \w+)? \$")
_ASSUMES = re.compile(r"\b(let|assum(e|ing)|suppos(e|ing)|if|when(ever)?|provided)\b")
_CONCLUDES = re.compile(
    r"\b(we (have|get|obtain)|holds|then|implies|gives|yields|hence|thus|so|therefore|stress|recall"
    r"|observe|note|notice)( that)?\W*$"
)
_OPENS_SENTENCE = re.compile(
    r"\b(let|assum(e|ing)|suppos(e|ing)|fix|consider|define|set|take|denote|write)\b"
)


def concludes(passage: Passage) -> bool:
    """The words before it plainly present it as a result, so no spec can make it an assumption."""
    return bool(_CONCLUDES.search(passage.math.before.lower()))


def sets_up(sentence: Sequence[Passage]) -> bool:
    """Is this a sentence of the kind "Let ..." or "Assume ..."?"""
    first = re.split(r"[.]\s", sentence[0].before)[-1]
    return any(_OPENS_SENTENCE.search(words) for words in (first, *(p.before for p in sentence[1:])))


def logic_in_words(formulas: Sequence[Passage], prose: str) -> str:
    """The words of a statement that negate, branch or assert existence; "" if it has none."""
    following = [passage.math.before.lower() for passage in formulas[1:]] + [prose.rpartition("$")[2].lower()]
    for passage, after in zip(formulas, following, strict=False):
        if passage.is_relation and (found := _BEFORE.search(passage.before) or _AFTER.match(after)):
            return found[0].strip(" ,.;:")
    found = _ANYWHERE.search(prose.lower())
    return found[0] if found else ""


def change_of_scene(formulas: Sequence[Passage], conclusions: Sequence[Passage]) -> str:
    """Words between two conclusions that drop an earlier hypothesis; "" if there are none."""
    inside = (p for p in formulas if conclusions and conclusions[0].start < p.start <= conclusions[-1].start)
    return next((found[0] for passage in inside if (found := _DROPS.search(passage.before))), "")


def limiting_words(passage: Passage, among: Sequence[Passage], whole_sentence: bool) -> str:
    """Words that keep a formula of the running text from holding outright; "" if there are none."""
    ended = passage.math.text.rstrip().endswith(".")
    following = next((p.before for p in among if p.math.start > passage.math.start and not ended), "")
    found = _CONDITIONAL.match(following)
    if whole_sentence and not found:
        sentence = [p for p in among if p.sentence == passage.sentence]
        ending = next((p.before for p in among if p.start > sentence[-1].start), "")
        leads = [re.split(r"[.]\s", p.before)[-1] for p in sentence]
        conditions = (
            _BEFORE_CONDITION.search(words) for words, p in zip(leads, sentence, strict=True) if p.is_relation
        )
        tail = "" if sentence[-1].math.text.rstrip().endswith(".") else ending.partition(".")[0]
        found = next(filter(None, conditions), None) or _NOT_ALWAYS.search(" ".join((*leads, tail)))
    return found[0].strip(" ,(") if found else ""


def doubts_in(prose: str, cue: Mapping[Passage, Cue]) -> list[str]:
    """Signs that the prose assumes or qualifies something that no formula says."""
    words = prose.lower()
    if found := _WEAKENS.search(words) or _DESCRIBES.search(words):
        return [f'the words "{found[0]}" may qualify it']
    followed = sum(
        bool(cue[passage] and passage.is_relation and _ASSUMES.search(passage.before)) for passage in cue
    )
    if len(_ASSUMES.findall(words)) > followed:
        return ["the prose may assume something in words (if not, give the claim an entry in the spec)"]
    return []
