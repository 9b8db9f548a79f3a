"""The grammar of single clauses, with the quantifiers and asides that trail them."""

from __future__ import annotations

from collections.abc import Sequence

from verify.prose.forms import (
    ARTICLE,
    FOLLOWS,
    FRONTED,
    IT,
    NOTHING,
    ZERO,
    Form,
    atom,
    beside,
    both,
    conjuncts,
    described,
    free_in,
    has_facts,
    mood,
    negation,
    plugged,
    said_of,
    trees,
    walk,
)
from verify.prose.lexicon import PROPOSITIONS, STEP_SIZES
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.predicates import PLURAL, SINGULAR
from verify.prose.quantifiers import governed, quantifier, supposing
from verify.prose.singling import is_mere_instance
from verify.prose.symbols import family, is_symbol, subscripts
from verify.syntax.tree import Big, Name, Node, Op


def is_narrated(form: Form) -> bool:
    """Does it open by telling what someone does, or by defining?"""
    if form.op == "mood":
        return form.text in ("narrated", "define")
    return bool(form.parts) and is_narrated(form.parts[0 if form.op == "and" else -1])


def _agrees(subjects: Sequence[Phrase], predicate: Form) -> bool:
    things = [thing for subject in subjects for thing in subject.referents]
    numbers = conjuncts(predicate)
    if Form("number", text="indexed") in numbers:
        return all(map(subscripts, things))
    if len(subjects) > 1:
        return SINGULAR not in numbers
    return PLURAL not in numbers or len(things) > 1 or not is_symbol(things[0])


def _averages_it(predicate: Form) -> bool:
    return any(isinstance(tree, Op) and Op("expect", (IT,)) in tree.args for tree in trees(predicate))


@rule("clause", "<phrases> [,] <predicates>", cost=1)
def predication(subjects: tuple[Phrase, ...], predicate: Form) -> Form | None:
    if not _agrees(subjects, predicate) or any(is_mere_instance(subject, predicate) for subject in subjects):
        return None
    if any(subject.head and subject.head.counts for subject in subjects) and _averages_it(predicate):
        return None  # In "arm $i$ has mean $m$", the index is no random variable.
    body = said_of(predicate, [thing for subject in subjects for thing in subject.referents])
    about_it = said_of(predicate, [ZERO]) != predicate
    for subject in reversed(subjects):
        governor = _subject(subject, about_it=about_it, narrated=is_narrated(predicate))
        if (
            governor
            and governor.op == "beside"
            and subject.head
            and predicate.text == "asserted"
            and not about_it
        ):
            governor = supposing(governor.parts[0])  # "The rate $\eta = 1$ gives" speaks of that rate.
        if governor is None or (whole := governed(governor, body)) is None:
            return None
        body = whole
    return body


def _subject(phrase: Phrase, *, about_it: bool, narrated: bool) -> Form | None:
    """How a subject governs what is said of it."""
    members = () if phrase.is_family else phrase.things
    letters = tuple(dict.fromkeys(x for thing in members for x in subscripts(thing)))
    if letters and phrase.determiner == "every" and all(isinstance(thing, Name) for thing in phrase.things):
        each = Form("every", (NOTHING, FOLLOWS), letters)  # As in "each $f_t$".
        return None if phrase.said != NOTHING or phrase.is_described or has_facts(phrase.quality) else each
    picks = phrase.determiner in ("a", "some") or phrase.picks
    if letters and picks and not narrated:  # It speaks of some members of a family, and not of all.
        unsure = phrase.determiner == "some" or any(map(family, phrase.things))
        return (
            None
            if unsure
            else beside(both(Form("fresh", things=letters, text="fixed"), phrase.facts()), FOLLOWS)
        )
    if phrase.determiner == "a" and phrase.names() and not narrated:
        return quantifier(phrase)
    if phrase.determiner == "no":
        every = quantifier(phrase._replace(determiner="every")) if phrase.things else None
        return every and plugged(every, negation(FOLLOWS))
    numbered = phrase.head is not None and phrase.head.counts and not phrase.determiner and phrase.names()
    if phrase.things and (
        phrase.determiner in ("every", "any", "some") or (numbered and phrase.said != NOTHING)
    ):
        return quantifier(phrase)
    if narrated:
        return beside(phrase.facts(), FOLLOWS)
    if not about_it and (phrase.widens or (phrase.head is not None and phrase.head.text in PROPOSITIONS)):
        return None
    if not phrase.things and phrase.determiner in ("every", "any", "some") and not about_it:
        return quantifier(phrase)
    if phrase.algorithm is not None:
        return supposing(both(atom(Op("under", (phrase.algorithm,))), phrase.facts()))
    if phrase.head is not None and phrase.head.text in ("algorithm", "method", "learner"):
        return supposing(phrase.facts())
    return beside(phrase.facts(), FOLLOWS)


same("clause", "<relation>", "<cited> (holds|hold|is satisfied|are satisfied|is in force|are in force)")
means("clause", FOLLOWS, "{more}", cost=1)
wording("holds", "[also|always] (holds|hold) [true] | (is|are) [also] (true|valid|satisfied)")
wording("following", "[all of] the following [statements|properties|conditions|bounds|{bound}]")
means("clause", mood("asserted", FOLLOWS), "{following} {holds}")


@rule(
    "clause",
    "[the {bound}] <relation> {holds}",
    "(both|the [two] (inequalities|bounds)) <two relations> {holds}",
)
def _holds(form: Form) -> Form:
    return mood("asserted", form)


rule(
    "clause",
    "<relation> (does not hold|is false|fails)",
    "it is (false|not true|not the case) that <relation>",
)(negation)


@rule("clause", "<clause> <display>")
def _two_displays(first: Form, second: Form) -> Form | None:
    last = [part.fact.math for part in walk(first) if part.fact][-1:]
    plain = all(part.op in ("atom", "every") for part in conjuncts(first))
    return both(first, second) if plain and last and last[0] and last[0].display else None


@rule("clause", "<phrases> (are distinct|differ)")
def _distinct(subjects: tuple[Phrase, ...]) -> Form | None:
    things = [thing for subject in subjects for thing in subject.things]
    plain = all(subject.facts() == NOTHING for subject in subjects)
    return atom(Op("!=", tuple(things))) if plain and len(things) == 2 else None


@rule("clause", "there (is|are|exists|exist) <phrases>")
def _there_is(phrases: tuple[Phrase, ...]) -> Form | None:
    if any(phrase.determiner in ("every", "any", "the", "this") for phrase in phrases):
        return None
    if not all(phrase.things for phrase in phrases):
        told = both(*(phrase.facts() for phrase in phrases))
        negated = any(phrase.determiner == "no" for phrase in phrases)
        return None if negated else mood("narrated", told if has_facts(told) else described(phrases[0].noun))
    things = tuple(thing for phrase in phrases for thing in phrase.names() or phrase.things)
    more = [described(p.noun, p.things[0]) for p in phrases if p.is_described]
    form = Form("some", (both(*(phrase.facts() for phrase in phrases), *more),), things, FRONTED)
    if any(phrase.determiner == "no" for phrase in phrases):
        return negation(form) if len(phrases) == 1 else None
    return form


@rule("clause", "<exists terms> {such that} <premises>")
def _exists_terms(things: tuple[Node, ...], premises: Form) -> Form:
    return Form("some", (premises,), things, FRONTED)


@rule("clause", "<exists relation> {such that} <premises>")
def _exists_relation(relation: Form, premises: Form) -> Form:
    return _exists_terms(conjuncts(relation)[0].things, both(relation, premises))


@rule(
    "clause", "<phrase> (is|are|can be) [upper|lower] bounded <governors> [as follows|as|by] [:] <relation>"
)
def _bounded_for(subject: Phrase, governor: Form, form: Form) -> Form | None:
    body = predication((subject,), form)
    return body and governed(governor, body)


rule("two relations", "<relation> and <relation>")(both)
same("unit", "<clause>")


@rule("unit", "either <clause> [,] or <clause>")
def _either(first: Form, second: Form) -> Form:
    return Form("or", (first, second), text=FRONTED)


@rule("unit", "<clause> [,] or <clause>", cost=1)
def _or(first: Form, second: Form) -> Form:
    return Form("or", (first, second))


def _quantifying(body: Form, governor: Form) -> Form | None:
    bound = {
        thing for part in walk(governor) if part.op in ("every", "also", "some") for thing in part.things
    }
    idle = bound and bound.isdisjoint(free_in(body)) and FOLLOWS not in walk(body)
    if governor.op == "beside":  # "For a number $c$", after its clause.
        things = conjuncts(governor.parts[0])[0].things
        governor = Form("some", (both(*conjuncts(governor.parts[0])[1:], FOLLOWS),), things, ARTICLE)
    return None if idle else governed(governor, body)


def _trailing(body: Form, governor: Form) -> Form | None:
    return governed(governor, body)


def _with_aside(body: Form, aside: Form) -> Form:
    return Form("beside", (aside, body), text="trailing")


def may_trail(category: str) -> None:
    """What trails belongs to the nearest clause that it can, but a probability to as much as it can."""
    before = f"<{category}> [,] "
    rule(category, before + "<quantifier>", reach="near")(_quantifying)
    rule(category, before + "<quantifier>", cost=3, reach="near")(_trailing)
    rule(category, before + "<circumstance>", reach="near")(_trailing)
    rule(category, before + "<chance>", reach="far")(_trailing)
    rule(category, before + "<aside>", cost=1, reach="near")(_with_aside)


may_trail("unit")


@rule("piece", "<unit> [,] with <phrase>", cost=1)
def _with_setting(body: Form, phrase: Phrase) -> Form | None:
    """A bound "with step size $\\eta = 1$" is claimed for that step size."""
    is_tuned = phrase.head is not None and phrase.head.text in STEP_SIZES and phrase.is_valued
    claims = any(part.text == "asserted" for part in walk(body))
    return supposing(phrase.facts(), body) if is_tuned and claims else None


may_trail("piece")


@rule("aside", "(where|in which) [:] <side remarks>")
@rule("aside", "with <premises>", "with <phrase> <participle>", cost=2)
@rule("aside", "with <gapped>", cost=2)
def _aside(*parts: Form | Phrase) -> Form | None:
    first, last = parts[0], parts[-1]
    if isinstance(first, Phrase) and isinstance(last, Form):
        return predication((first,), last)
    return first if isinstance(first, Form) else None


@rule("aside", "with <phrases>", cost=4)
def _aside_phrases(phrases: tuple[Phrase, ...]) -> Form | None:
    named = all(p.head and p.said != NOTHING and p.determiner in ("", "a", "the") for p in phrases)
    return both(*(phrase.facts() for phrase in phrases)) if named else None


@rule("unit", "<unit> , which <predicates>", cost=2)
def _which(body: Form, predicate: Form) -> Form | None:
    """As in "Let $a = b^2$, which is nonnegative": a consequence, and no further hypothesis."""
    if body.op != "atom" or len(body.things) != 1 or not has_facts(predicate):
        return None
    return both(body, mood("claim", said_of(predicate, body.things)))


@rule("premise", "the <headed>", cost=6)
def _related(phrase: Phrase) -> Form | None:
    r"""As in "if the step size $\eta \le 1$"."""
    return phrase.facts() if phrase.said != NOTHING and not phrase.picks else None


@rule("premise", "<naming> <complement>", cost=8)
def _verbless(subject: Phrase, complement: Form) -> Form | None:
    """As in "where $R$ an arbitrary function"."""
    is_new = any(part.op == "fresh" and not part.text for part in conjuncts(complement))
    return predication((subject,), complement) if is_new and SINGULAR in conjuncts(complement) else None


@rule("clause", "<phrase> (exists|exist)")
def _exists(phrase: Phrase) -> Form | None:
    return _there_is((phrase,)) if phrase.things else None


@rule("simple", "the probability (that|of the event [that]) <relation>")
def _probability(event: Form) -> Phrase | None:
    return Phrase((Op("prob", (event.fact.tree,)),)) if event.fact and event.fact.tree else None


@rule("stipulation", "<naming> be <complement> (summing|that sum|which sum|adding up|that add up) to <value>")
def _summing(things: Phrase, complement: Form, total: tuple[Node, Form]) -> Form | None:
    members = family(things.things[0]) if len(things.things) == 1 else None
    form = predication((things,), complement)
    if members is None or len(members.range) != 1 or form is None:
        return None
    return both(form, total[1], atom(Op("=", (Big("sum", members.range, None, members.member), total[0]))))
