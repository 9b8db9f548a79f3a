"""The grammar of clauses, and of how they join and govern each other."""

from __future__ import annotations

from collections.abc import Sequence

from verify.prose.forms import (
    FOLLOWS,
    FRONTED,
    IDLE,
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
    quality,
    said_of,
    the,
    walk,
)
from verify.prose.lexicon import PICKING, PROPOSITIONS
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.predicates import PLURAL, SINGULAR
from verify.prose.quantifiers import governed, quantifier, supposing
from verify.prose.symbols import family, is_symbol, subscripts
from verify.syntax.tree import Name, Node, Op


def is_narrated(form: Form) -> bool:
    """Does it open by telling what someone does, or by defining?"""
    if form.op == "mood":
        return form.text in ("narrated", "define")
    return bool(form.parts) and is_narrated(form.parts[0 if form.op == "and" else -1])


def _agrees(subjects: Sequence[Phrase], predicate: Form) -> bool:
    things = [thing for subject in subjects for thing in subject.referents]
    numbers = conjuncts(predicate)
    if len(subjects) > 1:
        return SINGULAR not in numbers
    return PLURAL not in numbers or len(things) > 1 or not is_symbol(things[0])


@rule("clause", "<phrases> [,] <predicates>", cost=1)
def predication(subjects: tuple[Phrase, ...], predicate: Form) -> Form | None:
    if not _agrees(subjects, predicate):
        return None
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
    letters = tuple(dict.fromkeys(x for thing in phrase.things for x in subscripts(thing)))
    if letters and phrase.determiner == "every" and all(isinstance(thing, Name) for thing in phrase.things):
        each = Form("every", (NOTHING, FOLLOWS), letters)  # As in "each $f_t$".
        return None if phrase.said != NOTHING or phrase.is_described or has_facts(phrase.quality) else each
    picks = phrase.determiner in ("a", "some") or not PICKING.isdisjoint(phrase.modifiers)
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
    numbered = phrase.head is not None and phrase.head.index and not phrase.determiner and phrase.names()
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


@rule("clause", "[the {bound}] <relation> {holds}")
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
def _exists_relation(said: Form, premises: Form) -> Form:
    return _exists_terms(conjuncts(said)[0].things, both(said, premises))


@rule(
    "clause", "<phrase> (is|are|can be) [upper|lower] bounded <governors> [as follows|as|by] [:] <relation>"
)
def _bounded_for(subject: Phrase, governor: Form, form: Form) -> Form | None:
    body = predication((subject,), form)
    return body and governed(governor, body)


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
may_trail("piece")


@rule("aside", "where [:] <side remarks>")
@rule("aside", "with <premises>", "with <phrase> <participle>", cost=2)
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


wording("that is", ", (i.e|that is|namely) [,|:] [that] | i.e [,|:]")


@rule("unit", "<unit> {that is} <premises>", cost=1)
def that_is(body: Form, again: Form) -> Form:
    """A formula spells out what words say. After a formula, another is a consequence."""
    worded = any(part.op in ("describe", "name") or (part.fact and not part.fact.math) for part in walk(body))
    return both(body, again if worded else mood("claim", again))


def joined(first: Form, separator: str, last: Form) -> Form | None:
    """Two clauses. What trails the last governs those before it that it can be meant for."""
    earlier = conjuncts(first)
    if separator == "and" and any(form.op == "or" and not form.text for form in (*earlier[-1:], last)):
        return None
    if last.text == FRONTED or not earlier:
        return both(first, last)
    if last.op in ("if", "iff") and separator == "and" and last.text and earlier[-1].op not in ("if", "iff"):
        return None
    reached = _reached(earlier, last)
    if not reached:
        return both(first, last)
    inner = joined(both(*earlier[-reached:]), separator, last.parts[-1])
    return inner and both(*earlier[:-reached], last._replace(parts=(*last.parts[:-1], inner)))


def _reached(earlier: Sequence[Form], last: Form) -> int:
    """How many of the clauses before it a trailing governor reaches back over."""
    count = 0
    for form in reversed(earlier):
        if last.op in ("every", "also"):
            bound = {thing for part in walk(last) if part.op in ("every", "also") for thing in part.things}
            ranges = form.op == "atom" and not bound.isdisjoint(form.things)
            reaches = not ranges and not free_in(form).isdisjoint(bound)
        else:
            reaches = last.op in ("likely", "surely") or (last.op, last.text) == ("beside", "trailing")
        if not reaches or form.op in ("mood", "likely", "surely") and form.text != "asserted":
            break
        count += 1
    return count


means("and", "and", "and")
means("comma", ",", ",")
means("comma and", ", and", ", and")
wording("we have", "(we|one) [also|always] (have|has) [that] [,|:] | it (holds [true]|is true) [that] [,|:]")
same(
    "premise",
    "<unit>",
    "{we have} <premise>",
    "(also|in addition|moreover|further|additionally) [,] <premise>",
)


@rule("premise", "<governors> [,|:] <premises>")
def fronted(governor: Form, body: Form) -> Form | None:
    """A later clause with a quantifier of its own is outside this one, unless it uses what this binds."""
    parts, bound = conjuncts(body), {x for part in walk(governor) if part.op != "atom" for x in part.things}
    apart = (k for k, part in enumerate(parts) if k and part.text == FRONTED and part.op in ("every", "if"))
    cut = next(
        (k for k in apart if bound and free_in(parts[k]).isdisjoint(bound) and parts[k].op == "every"),
        len(parts),
    )
    if governor.op == "some":
        governor = governor._replace(text=FRONTED)
    whole = governed(governor, both(*parts[:cut]))
    if whole is None or governor == FOLLOWS:
        return whole and body
    return both(whole._replace(text=whole.text or FRONTED), *parts[cut:])


@rule("premise", "if <premises> [,] then <premises>", cost=1)
def _nested_condition(condition: Form, body: Form) -> Form:
    return supposing(condition, body, FRONTED)


same("premises", "<premise>")
rule("premises", "<premises> <and> [that] <premise>", reach="near")(joined)
rule("premises", "<listed> (<and>|<comma and>) [that] <premise>")(joined)
rule("listed", "<premise> <comma> <premise>", "<listed> <comma> <premise>")(joined)
same("side remarks", "<premises>", "<listed>")
rule("side remarks", "<side remarks> <comma and> <premise>")(joined)

wording("if", "if | when | whenever | provided [that] | (as|so) long as | as soon as | once")
wording("if", "assuming [that] | in case")
wording("if", "on condition that | in the case (where|that|when)")
wording("iff", "if and only if | iff | (exactly|precisely) when | is equivalent to")
same("piece", "<unit>")


@rule("piece", "<piece> [,] {if} <premises>")
def conditional(body: Form, condition: Form) -> Form | None:
    if (
        condition.op == "every"
        and condition.text != FRONTED
        and not free_in(body).isdisjoint(condition.things)
    ):
        return None  # In "P if Q for all t", with t in P, the quantifier is of the whole.
    return Form("if", (condition, body), text="trailing")


@rule("piece", "<unit> [,] unless <premise>")
def _unless(body: Form, exception: Form) -> Form | None:
    return conditional(body, negation(exception))


@rule("piece", "<unit> [,] only (if|when) <premises>", "<unit> implies [that] <premises>")
def _only_if(condition: Form, body: Form) -> Form | None:
    if condition.op == "mood":
        condition = condition.parts[0]
    return Form("if", (condition, mood("asserted", body)), text="trailing")


@rule("piece", "<unit> [,] {iff} <premises>")
def _iff(first: Form, second: Form) -> Form | None:
    shared = second.op == "every" and not free_in(first).isdisjoint(second.things)
    return None if shared else Form("iff", (first, second), text="trailing")


@rule("piece", "<piece> , with equality {iff} <premises>")
def _equality_case(body: Form, condition: Form) -> Form | None:
    equation = _equation_of(body)
    return equation and both(body, Form("iff", (equation, condition), text=FRONTED))


@rule("piece", "<piece> , with equality (if|when|whenever|for) <premises>")
def _equality_if(body: Form, condition: Form) -> Form | None:
    equation = _equation_of(body)
    return equation and both(body, supposing(condition, equation, FRONTED))


def _equation_of(form: Form) -> Form | None:
    match form.fact.tree if form.fact else None:
        case Op("<=" | ">=", sides):
            return atom(Op("=", sides))
    return None


@rule(
    "pieces", "<pieces> (,|and|, and|;) <piece> [,] otherwise", "<pieces> (,|, and|;) otherwise [,] <piece>"
)
def otherwise(first: Form, body: Form) -> Form | None:
    return both(first, supposing(negation(first.parts[0]), body, FRONTED)) if first.op == "if" else None


@rule("separator", "<and>", "<comma and>", "<comma>")
def _separator(text: str) -> str:
    return text


means("separator", ", and", "[,] (while|whereas|but) | [,] and ,")
same("pieces", "<piece>")


@rule("pieces", "<pieces> <separator> <piece>", cost=2, reach="near")
@rule("assertion", "<pieces> <separator> <opened>", cost=2)
def _more_pieces(first: Form, separator: str, last: Form) -> Form | None:
    """A bare comma before "we have" ends what is assumed."""
    asserted = any(part.op == "mood" and part.text == "asserted" for part in walk(last))
    presented = last.op == "mood" and last.text == "asserted"
    if presented or (asserted and separator == ","):
        return both(first, mood("claim", last))
    return joined(first, separator, last)


same("assertion", "<pieces>", "<opened>")
same("result", "<relation>")
same("result", "<premise>", cost=1)


@rule("result", "<governors> [,|:] <relation>")
def _governed_result(governor: Form, body: Form) -> Form | None:
    return fronted(governor, body)


rule("opened", "<governors> [,|:] <assertion>")(fronted)


@rule("opened", "{if} <premises> , <assertion>", "{if} (<premises>|<listed>) [,] then [,|:] <assertion>")
@rule("opened", "{if} <premises> , and <premise> , then [,|:] <assertion>")
@rule("opened", "{if} <premises> <presented>")
def if_then(*parts: Form) -> Form:
    """A later clause with its own "if" is outside this one."""
    clauses = conjuncts(parts[-1])
    cut = next((k for k, form in enumerate(clauses) if k and form.op == "if" and form.text), len(clauses))
    body = both(*clauses[:cut])
    whole = supposing(both(*parts[:-1]), body if is_narrated(body) else mood("asserted", body), FRONTED)
    return both(whole, *clauses[cut:])


@rule("opened", "{if} <premises> [,] [then] <pieces> (,|, and|;) (otherwise|else) [,] <assertion>")
def _if_else(condition: Form, first: Form, second: Form) -> Form | None:
    return otherwise(if_then(condition, first), mood("asserted", second))


wording("we get", "(we|one) [can] [also] (get|gets|obtain|obtains|have|has|find|see) [that] [,|:]")
wording("we get", "(we|one) can write [that] [,|:]")


@rule(
    "presented",
    "{we have} [the {bound}] [:] <assertion>",
    "{we get} <assertion>",
    "it satisfies that <assertion>",
)
def _presented(body: Form) -> Form:
    return mood("asserted", body)


@rule("presented", "(it holds|we have) [,] <governors> [,] that <assertion>")
def _presented_under(governor: Form, body: Form) -> Form | None:
    whole = fronted(governor, body)
    return whole and mood("asserted", whole)


@rule(
    "opened", "(setting|choosing|taking|letting|picking|using) <premises> {guarantees} [that] [,|:] <result>"
)
def _choice_gives(choice: Form, result: Form) -> Form:
    return supposing(choice, mood("asserted", result), FRONTED)


@rule("clause", "<gradient> is <term> lipschitz [continuous]")
def _lipschitz_gradient(function: tuple[Node, Form], constant: Node) -> Form:
    smooth = both(quality("differentiable"), quality("lipschitz gradient", constant))
    return beside(function[1], said_of(smooth, [function[0]]))


same("gradient", "the gradient of <value>")
means("gradient", (the("its function"), NOTHING), "its gradient")


same("opened", "<presented>")


@rule("opened", "<piece> [,|:] <assertion>", cost=1)
def _announced(lead: Form, body: Form) -> Form | None:
    """As in "the following holds for all $x$: ..."."""
    return plugged(lead, body) if FOLLOWS in walk(lead) else None


wording("hence", "then | thus | hence | therefore | so [that] | consequently | as a (result|consequence)")
wording("hence", "in particular | clearly | obviously | trivially | indeed | it follows that | in fact")
wording(
    "hence", "[we] (note|notice|observe|recall) that | we (conclude|deduce|claim) that | which (gives|yields)"
)
wording("hence", "(this|which) (implies|means|shows) [that] | this (gives|yields) | it means that")
wording("moreover", "moreover | furthermore | further | also | in addition | additionally | finally | now")
wording("moreover", "formally | specifically | more (precisely|formally) | precisely | equivalently | next")
wording("moreover", "that is | in other words | in symbols | similarly | likewise | first | second | here")
wording("moreover", "throughout [(the|this) (paper|section|note)] | in what follows | from now on | as usual")
wording("moreover", "conversely | in this (section|paper|note|lecture) | as before")


@rule("concluded", "{hence} [,|:] <assertion>")
def concluded(body: Form) -> Form:
    return mood("claim", body)


same("opened", "<concluded>", "{moreover} [,|:] <assertion>")
rule("assertion", "<pieces> <concluded>", cost=2)(both)


@rule("opened", "(since|because|as) <premises> , <assertion>")
@rule("assertion", "<pieces> [,] (since|because) <premises>", cost=2)
def _since(first: Form, second: Form) -> Form:
    return mood("claim", both(first, second))


@rule(
    "opened",
    "(by|using|from) ([{claim noun}|{citable}] {reference}|definition|construction|convexity) , <assertion>",
)
def _by_reason(body: Form) -> Form:
    return concluded(body)


@rule("opened", "(with|given|taking|choosing|setting|using) (<phrases>|<premises>) [,] <assertion>", cost=1)
@rule(
    "opened", "(starting|initialized) (from|at|with) <phrases> , <assertion>", "from <phrases> , <assertion>"
)
def _given(given: tuple[Phrase, ...] | Form, body: Form) -> Form | None:
    """What someone starts from is stipulated. What a claim starts from is supposed."""
    if isinstance(given, Form):
        condition = given
    elif any(not phrase.things or phrase.determiner in ("no", "some", "every") for phrase in given):
        return None
    else:
        condition = both(*(phrase.facts() for phrase in given))
    if is_narrated(body) and has_facts(body):
        return both(mood("assume" if body.text == "define" else "narrated", condition), body)
    return supposing(condition, body, FRONTED)


@rule("opened", "given <phrases> [,] <aside> , <assertion>", cost=2)
def _given_where(given: tuple[Phrase, ...], aside: Form, body: Form) -> Form | None:
    return _given((*given[:-1], given[-1].having(aside)), body)


wording("bounded", "bounded [[from] (above|below)]")


@rule("gloss", "<phrase> (is|are) {bounded}", "<phrase> (is|are|has <nominal>) {bounded} by <phrase>")
def _gloss(*phrases: Phrase) -> Form | None:
    """Words that announce a bound, and give none."""
    plain = not any(p.widens or has_facts(p.facts()) or p.determiner in ("every", "any") for p in phrases)
    return IDLE if plain and not any(phrase.things for phrase in phrases) else None


same("opened", "{gloss} : <assertion>")
same("sentence", "<assertion>")
rule("sentence", "<sentence> ; [and] <assertion>", cost=1)(both)


@rule("sentence", "<sentence> : <assertion>", cost=6)
def _spelled_out(first: Form, second: Form) -> Form | None:
    if any(part.op in ("if", "every", "likely", "not", "or", "some") for part in walk(first)):
        return None
    commanded = any(part.op == "mood" and part.text in ("assume", "define") for part in walk(first))
    return None if commanded and not is_narrated(first) else both(first, second)
