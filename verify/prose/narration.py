"""The grammar of what someone does: "the learner picks $x_t \\in K$ and suffers a loss".

Such a clause means no more than the relations in its objects. It has no negation, and no "may" or "tries".
"""

from __future__ import annotations

from verify.prose.clauses import is_narrated, predication
from verify.prose.forms import (
    FOLLOWS,
    NOTHING,
    Form,
    both,
    conjuncts,
    described,
    has_facts,
    mood,
    quality,
    relation,
    said_of,
    the,
    walk,
)
from verify.prose.lexicon import INTEGER, METHODS, OPEN_ROLES
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.quantifiers import governed
from verify.prose.relatives import may_limit
from verify.prose.symbols import is_symbol, round_of, subscripts
from verify.syntax.tree import Node, Op

_DRAWS, _CHOOSES = ("draw", "sample"), ("choose", "pick", "select")
_CHANGES = ("set", "update", "tune", "define", "assign", "initialize", "project", "average")
_CHOICES = frozenset(("action", "decision", "value", "bid", "price", "loss", "reward", "outcome", "variable"))

_AT_TIMES = described("occasion", the("deed"))

wording("manner", "arbitrarily | greedily | fully | randomly | simultaneously | repeatedly | first | now")
wording(
    "manner", "iteratively | adversarially | immediately | subsequently | simply | finally | next | online"
)
wording("manner", "multiplicatively | then | also | in advance | only | coordinatewise | in hindsight")


@rule("told", "<phrases>", "<phrase list>")
def _objects(phrases: tuple[Phrase, ...]) -> Form | None:
    if any(p.determiner == "no" or (p.determiner == "every" and p.things) for p in phrases):
        return None
    return both(*(phrase.facts() for phrase in phrases)) if all(p.is_harmless for p in phrases) else None


same("told", "<shown>")
same("shown", ": <relation>", "as (input|inputs) <told>")
means("shown", FOLLOWS, "{more}", cost=1)


@rule("deed", "(set|sets|initialize|initializes) <phrase> (to|at) <value>")
def _set_to(phrase: Phrase, value: tuple[Node, Form]) -> Form | None:
    plain = phrase.things and phrase.determiner in ("", "the")
    return both(phrase.facts(), value[1], said_of(relation("=", value[0]), phrase.things)) if plain else None


same("adjunct", "(with|using|by using|as) [:] <told>", "{doing} <told>", cost=2)
means("adjunct", NOTHING, "{manner} | while satisfying [the] constraints")
rule("background", "following <phrase>")(lambda source: None if has_facts(source.facts()) else NOTHING)
rule("adjunct", "[,] (defined|given) (as|by) [:] <relation>", "[,] called {phrase} : <relation>")(both)


@rule("adjunct", "(to {does}|by {doing}|while ({doing}|satisfying)) <told>", cost=2)
@rule("background", "(before|by) {doing} <told>", "<sequel>", "to {does} <told>")
def _background(form: Form) -> Form | None:
    """An aim or a reason can hold no relation, as it would not be clear that the relation holds."""
    return None if has_facts(form) else form


@rule("sequel", "([after|upon] {doing}|having {done}|knowing) <phrases>")
def _after_doing(phrases: tuple[Phrase, ...]) -> Form | None:
    """ "After making a mistake" may pick some rounds, and "after seeing the loss" does not."""
    return _objects(phrases) if all(p.things or p.determiner == "the" for p in phrases) else None


@rule("deed", "<deed> <preposition> [:] <phrases>", cost=2)
@rule("deed", "<deed> , <preposition> <phrases>", cost=4)
def _with_circumstance(deed: Form, preposition: str, phrases: tuple[Phrase, ...]) -> Form | None:
    told = _objects(phrases)
    if told is None or preposition == "of" or (preposition == "time" and has_facts(told)):
        return None
    limits = any(may_limit(preposition, phrase) and not has_facts(phrase.facts()) for phrase in phrases)
    if limits and has_facts(deed):
        return None
    return both(deed, told, _AT_TIMES if limits and not all(map(_is_no_occasion, phrases)) else None)


def _is_no_occasion(phrase: Phrase) -> bool:
    is_always = phrase.determiner == "every" and not phrase.is_described
    return phrase.head is not None and (phrase.head.text == "direction" or (phrase.head.counts and is_always))


def _further(deed: Form, more: Form) -> Form | None:
    """No relation follows words such as "on a mistake", as it may hold only then."""
    return None if _AT_TIMES in conjuncts(deed) and has_facts(more) else both(deed, more)


@rule("deed", "<deed> <term> times")
def _so_often(deed: Form, count: Node) -> Form | None:
    return None if has_facts(deed) else both(deed, said_of(INTEGER, [count]))


@rule("deed", "[{manner}] <does> (<phrases>|<phrase list>)")
def _does(verb: str, phrases: tuple[Phrase, ...]) -> Form | None:
    """What is drawn is random. What someone chooses, once and for all, may depend on what has been drawn."""
    told = _objects(phrases)
    if verb in _CHANGES and any(p.said == NOTHING and all(map(is_symbol, p.things)) for p in phrases):
        return None  # It gives a symbol a value that no formula shows.
    open_ = [p for p in phrases if not p.is_valued and not (p.head and p.head.text in OPEN_ROLES - _CHOICES)]
    things = [x for p in open_ for x in p.things if verb in _DRAWS or (verb in _CHOOSES and is_symbol(x))]
    return told and both(told, said_of(quality("random"), things) if things else None)


same("deed", "[{manner}] {does} <shown>")
same("deed", "(is|are) [{manner}] {done} <told>")
means("deed", NOTHING, "[{manner}] {does}", "(is|are) [{manner}] ({done}|attained)", cost=1)
same("deed", "(forces|force) {phrase} to <deed>", "(is|are) forced to <deed>", "must <deed>")
same("deed", "(does|do) without <background object>", "(is|are) clear from <background object>")
rule("background object", "<told>")(_background)
rule("deed", "<deed> <adjunct>")(_further)
rule("deed", "<deed> , <adjunct>", cost=2)(_further)
rule("deed", "<deed> , which <deed>", cost=1)(both)
same("deeds", "<deed>", ", {background} , <deeds>")
rule("deeds", ", in {phrase} , <deeds>")(_background)
rule("deeds", "<deeds> (,|and|, and) <deed>")(both)
rule("deeds", "<deeds> (,|and|, and) (obeys|obey|satisfies|satisfy) [:] <relation>")(both)
rule("deeds", "<deeds> (and|, and) {done} [{manner}] [by|as|via] [:] <relation>")(both)
same("deed", "[only] (has|have) [only] access to <told>")
same("change", "[{manner}] {changes} <told>", "(is|are) [{manner}] {changed} <told>")
means("change", NOTHING, "[{manner}] {changes}", "(is|are) [{manner}] {changed}")
same("change", "<change> (back|{manner})")
rule("change", "<change> <preposition> <phrases>")(_with_circumstance)
rule("change", "<change> by <doing> <told>")(lambda change, _, told: both(change, told))


def _narrated(form: Form) -> Form:
    return mood("narrated", form if has_facts(form) else both(form, described("deed", the("deed"))))


@rule("clause", "<phrases> [,] <deeds>", cost=4)
def _someone_does(subjects: tuple[Phrase, ...], deeds: Form) -> Form | None:
    return predication(subjects, _narrated(deeds)) if all(p.is_harmless for p in subjects) else None


rule("clause", "(we [can|will]|one|you) <deeds>", cost=4)(_narrated)


@rule("stipulation", "<phrases> <deeds>", cost=4)
def _let_do(subjects: tuple[Phrase, ...], deeds: Form) -> Form | None:
    return _someone_does(subjects, deeds)


@rule(
    "command",
    "(initialize|update|play|compute|observe|receive|repeat|iterate|output|predict|suffer|incur) <told>",
    "start (from|at|with) <told>",
    cost=1,
)
def _instruction(told: Form) -> Form:
    return mood("define", _narrated(told))


same("adjunct", "(starting|initialized) (from|at|with) <told>")


@rule("phrase", "<phrase> [,] (that|which|who) <deeds>", "<phrase> [,] {doing} <told>", cost=4)
@rule("phrase", "<phrase> [,] (in which|where|at which) <story>", cost=3)
def _that_does(phrase: Phrase, deeds: Form) -> Phrase | None:
    """Words that tell which thing is meant. A relation in them may be only a test, so they can hold none."""
    if phrase.head is None or has_facts(deeds):
        return None
    return phrase.having(deeds)._replace(narrowed=True, shielded=True)


same("participle", "[,] (made of|consisting of|composed of) <told>")
same("deed", "(is|are) (parameterized|parametrized) by <told>")


@rule("phrase", "<phrase> [,] whose <nominal> (is|are) <naming> <quantifier>?", cost=2)
def _whose(phrase: Phrase, role: Phrase, naming: Phrase, governor: Form | None) -> Phrase | None:
    """As in "a vector, whose entries are $b_i \\ge 0$"."""
    said = naming.said if governor is None else governed(governor, naming.said)
    is_plain = role.head and role.head.text in ("entry", "coordinate", "component") and not role.is_described
    return (
        phrase.having(said)._replace(shielded=True) if is_plain and naming.said != NOTHING and said else None
    )


@rule("command", "[{we}] consider <simple> who <deeds>")
def _consider_someone(agent: Phrase, deeds: Form) -> Form | None:
    form = _someone_does((agent,), deeds) if agent.head and not agent.things else None
    return form and mood("define", form)


@rule("story", "<phrases> <deeds>")
def _story(subjects: tuple[Phrase, ...], deeds: Form) -> Form | None:
    told = _objects(subjects)
    return told and both(told, deeds)


same("adjunct", "[,] (before|without) {doing} <background object>", cost=2)
same("background", "as <background object>")


@rule("opened", "as <background object> <assertion>", cost=3)
@rule("opened", "<background> , <assertion>", cost=3)
def _in_passing(background: Form, body: Form) -> Form | None:
    return both(background, body) if is_narrated(body) else None


@rule("piece", "<piece> , as <story>", cost=3)
def _for_a_reason(body: Form, reason: Form) -> Form | None:
    return (
        body if is_narrated(body) and not any(part.fact and part.fact.math for part in walk(reason)) else None
    )


@rule("deed", "<deed> (:|{that is}) <relation>")
@rule(
    "deed", "<change> (:|,|{that is}|as [follows] [:]|via|according to|by setting|to (get|obtain)) <relation>"
)
@rule("deed", "<deed> [,] (according to|via|by|using) <recurrence>")
def _spelled_out(deed: Form, formula: Form) -> Form | None:
    """As in "takes a step: $x_{t+1} = x_t - g_t$"."""
    equations = (isinstance(tree, Op) and tree.op in ("=", ":=", "gets") for tree in _shown(formula))
    return _further(deed, formula) if all(equations) else None


@rule("deed", "<change> {that is} <premises>", cost=1)
def _changes_so(change: Form, premises: Form) -> Form | None:
    """As in "shrinks the error, meaning that ..."."""
    return _further(change, premises)


@rule("deed", "<deed> , so that <relation>")
def _so_that(deed: Form, update: Form) -> Form | None:
    """A recurrence tells what the deed does. Any other formula is a consequence."""
    return _further(deed, update) if all(map(round_of, _shown(update))) else None


def _shown(form: Form) -> list[Node | None]:
    return [part.fact.tree for part in walk(form) if part.fact and part.fact.chain]


@rule("deed", "(has|have) <phrases>", cost=3)
def _has(phrases: tuple[Phrase, ...]) -> Form | None:
    """As in "each expert has a weight $w_i > 0$"."""
    named = all(p.head and p.things and all(map(subscripts, p.things)) for p in phrases)
    return _objects(phrases) if named else None


@rule("deed", "can <does> up to <simple>")
def _at_most(_: str, amount: Phrase) -> Form | None:
    return None if has_facts(amount.facts()) else amount.facts()


@rule("clause", "<phrase> [, {credit} ,] (is|consists in) to <deeds>", cost=4)
def _method_is(method: Phrase, deeds: Form) -> Form | None:
    return _someone_does((method,), deeds) if method.head and method.head.text in METHODS else None


wording("credit", "(due to|(introduced|proposed) by) ({surname} [and {surname}|et al]|{citation})")
same("phrase", "<phrase> , {credit}", "<phrase> {credit}")
same(
    "deed",
    "(start|starts|begin|begins) (from|at|with) <told>",
    "(lasts|last|runs|proceeds) [for|in|over] <told>",
)
same("deed", "has (a single|one|two) (parameter|parameters) (,|:) <told>")
same("deed", "(leave|leaves) <told> unspecified [for now]", "(predict|predicts|play|plays) with <told>")
same("deed", "(alternates|alternate) (between) a gradient step and a projection <shown>")
same("deed", "(is|are) given <told>", "(consists|consist) of <told>")
rule("deeds", "<deeds> (,|and|, and) <predicate>", cost=2)(both)
