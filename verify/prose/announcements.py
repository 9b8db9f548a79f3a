"""The grammar of words that only announce a formula: "the error is bounded:", "running it gives"."""

from __future__ import annotations

from verify.prose.clauses import predication
from verify.prose.forms import (
    IDLE,
    Form,
    has_facts,
    mood,
)
from verify.prose.lexicon import PICKING
from verify.prose.openings import choice_gives, concluded
from verify.prose.patterns import rule, same, wording
from verify.prose.phrases import Phrase


@rule("opened", "running <phrase> {guarantees} [the {bound}] [that] [,|:] <result>")
def _running(method: Phrase, result: Form) -> Form | None:
    return predication((method,), mood("asserted", result))


@rule(
    "opened",
    "it suffices to (take|choose|set|have) <premises> to (guarantee|ensure|get|obtain) [that] <result>",
)
def _suffices(choice: Form, result: Form) -> Form:
    return choice_gives(choice, result)


wording(
    "pace", "monotonically | linearly | geometrically | exponentially [fast] | at a (linear|geometric) rate"
)
wording("trend", "(decrease|decreases|converge|converges|contract|contracts|decay|decays|shrinks) [{pace}]")
wording("trend", "(never|does not|cannot) (increase|increases|decrease|decreases) ")
wording("trend", "(is|are|stay|stays|remain|remains) (small|close|stable)")
wording("trend", "(makes|make) progress | (decreases|reduces) the (objective|function value|error|potential)")


@rule("opened", "<phrase> {trend} [,] (:|in the sense that|as follows :) <assertion>")
def _trend(subject: Phrase, body: Form) -> Form | None:
    """The words only announce the formula."""
    plain = (
        not has_facts(subject.facts())
        and not subject.widens
        and set(subject.modifiers) & PICKING <= {"consecutive", "successive"}
    )
    return mood("asserted", body) if plain and subject.determiner not in ("some", "no") else None


wording("bounded", "bounded [[from] (above|below)] | controlled | upper bounded")


@rule("gloss", "<phrase> (is|are) {bounded}", "<phrase> (is|are|has <nominal>) {bounded} by <phrase>")
def _gloss(*phrases: Phrase) -> Form | None:
    """Words that announce a bound, and give none."""
    plain = not any(p.widens or has_facts(p.facts()) or p.determiner in ("every", "any") for p in phrases)
    return IDLE if plain and not any(phrase.things for phrase in phrases) else None


same("opened", "{gloss} : <assertion>")


@rule("opened", "{lemma at hand} the [{praises}] (inequality|identity|bound|estimate) [,|:] <assertion>")
def _known_inequality(body: Form) -> Form:
    return concluded(body)


wording(
    "lemma at hand",
    "our (starting point|main tool) is | we [will|shall] [repeatedly|often] (use|need) | recall",
)
same("unit", "<unit> , [which is] valid", "<unit> , which holds")
