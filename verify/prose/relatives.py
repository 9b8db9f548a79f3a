"""The grammar of clauses and prepositions after a noun: "such that ...", "that is ...", "of the learner"."""

from __future__ import annotations

from verify.prose.forms import (
    IT,
    NOTHING,
    ZERO,
    Form,
    beside,
    both,
    has_facts,
    mood,
    property_of,
    quality,
    relation,
    said_of,
    walk,
)
from verify.prose.modifiers import WITH_DOMAIN
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.singling import picked_by
from verify.prose.symbols import mentioned
from verify.syntax.tree import Name, Node, Op

_CASES = ("case", "setting", "model", "assumption", "condition", "instance", "problem", "environment")

wording("such that", "[,] (such that|s.t|for which|with the property that)")
wording("such that", "[,] (satisfying|obeying|(that|which) (satisfy|satisfies|obey|obeys)) [the {bound}]")


@rule("phrase", "<phrase> {such that} [,|:] <premises>")
@rule("phrase", "<phrase> with <premises>", cost=1)
def _such_that(phrase: Phrase, premises: Form) -> Phrase | None:
    return (
        phrase.having(premises, picked_by(premises, phrase))._replace(shielded=True, finished=True)
        if phrase.head or phrase.things
        else None
    )


@rule("phrase", "<phrase> (with|having|of) <possessions>")
@rule("phrase", "<phrase> whose <possession clause>", "<phrase> <postpositive>")
@rule("phrase", "<phrase> (that|which) <predicates>", "<phrase> <participle>")
@rule("object", "<simple> (that|which) <predicates>", cost=1)
def _relative(phrase: Phrase, predicate: Form) -> Phrase | None:
    about_it = said_of(predicate, [ZERO]) != predicate
    if (about_it and phrase.shielded and has_facts(predicate)) or not (phrase.head or phrase.things):
        return None
    if any(part.text == "narrated" for part in walk(predicate)):
        return None
    shielded = phrase.shielded or any(part.op == "name" for part in walk(predicate))
    return phrase.having(predicate, picked_by(predicate, phrase))._replace(shielded=shielded, finished=True)


@rule("phrase", "<phrase> , (that|which) <predicates>")
def _remarked(phrase: Phrase, predicate: Form) -> Phrase | None:
    """Of a thing whose value is given, this can only be a consequence."""
    return _relative(
        phrase, mood("claim", predicate) if phrase.is_valued and has_facts(predicate) else predicate
    )


def _is_parameter(phrase: Phrase) -> bool:
    """Does it only name a symbol, as "step size $\\eta$" does and "variance $\\sigma^2$" does not?"""
    role = phrase.head is not None and phrase.head.text in (*_AMOUNTS, "parameter", "regularizer")
    return role and bool(phrase.things) and all(isinstance(thing, Name) for thing in phrase.things)


@rule(
    "phrase",
    "<phrase> {that is} [using|via|by] <equation>",
    "<phrase> [,] (via|according to) <equation>",
    cost=2,
)
def _by_rule(phrase: Phrase, equation: Form) -> Phrase | None:
    whole = said_of(equation, [ZERO]) == equation
    return phrase.having(equation)._replace(finished=True) if phrase.narrowed and whole else None


@rule("phrase", "<phrase> [run] [,] (with|using) <phrases>", cost=1)
def _with_parameters(phrase: Phrase, parameters: tuple[Phrase, ...]) -> Phrase | None:
    """As in "Algorithm 1 with learning rate $\\eta > 0$"."""
    if phrase.head is None or any(p.head is None or p.determiner in ("every", "no") for p in parameters):
        return None
    unnamed = not all(p.said != NOTHING or _is_parameter(p) for p in parameters)
    widens = phrase.widens or any(p.widens or (p.determiner == "any" and not p.things) for p in parameters)
    facts = [parameter._replace(determiner="").facts() for parameter in parameters]
    having = phrase.having(*facts, picked_by(both(*facts), phrase))
    return having._replace(shielded=True, narrowed=phrase.narrowed or unnamed, widens=widens)


#: A relation in the object of a `source` or a `place` holds. In that of a `time` it is only spoken of.
#: A `place` or a `time` may limit a fact, as "in expectation" and "after the first round" do.
means("preposition", "of", "of")
means("preposition", "source", "from | to | by | onto | into | against | according to | via | relative to")
means("preposition", "place", "at | on | in | over")
means("preposition", "time", "for | during | after | before | preceding | across | between | per | through")
means("preposition", "time", "under | among | within | along | due to | with no | up to")

_AMOUNTS = ("step size", "stepsize", "learning rate", "rate", "horizon", "budget", "radius")


def _says_something(phrase: Phrase) -> bool:
    """Beyond that it is a set, a vector or a function, which no further words can limit."""
    is_holder = phrase.kind in (quality("set"), quality("vector"), quality("function"))
    return bool(phrase.things) or has_facts(
        phrase.quality if is_holder else both(phrase.kind, phrase.quality)
    )


def may_limit(preposition: str, other: Phrase) -> bool:
    """Could these words narrow a fact that they follow?"""
    some_rounds = other.head is not None and other.head.counts and bool(other.modifiers)
    return some_rounds or (preposition in ("place", "time") and not other.things)


@rule("phrase", "<phrase> [[actually|already] {done}] <preposition> <object>", cost=3)
@rule("phrase", "<phrase> , [{done}] <preposition> <object>", cost=5)
def _of_something(phrase: Phrase, preposition: str, other: Phrase) -> Phrase | None:
    quantified = other.determiner in ("every", "any", "some", "no")
    counts = other.narrowed and not other.things and not quantified
    if phrase.head is None or (
        (quantified or preposition == "time") and has_facts(other.facts()) and not counts
    ):
        return None
    if (quantified and other.things) or (phrase.finished and has_facts(phrase.quality)):
        return None
    if other.head is None and other.said != NOTHING and phrase.head.text not in _AMOUNTS:
        return None
    if _says_something(phrase) and may_limit(preposition, other) and not phrase.algorithm:
        return None
    has_domain = any(property_of(part) in WITH_DOMAIN for part in walk(phrase.quality))
    if has_domain and preposition in ("place", "time") and not (other.head and other.head.counts):
        return None
    if preposition == "place" and other.head is not None and other.head.text == "norm":
        return None
    other_case = other.head is not None and other.head.text in _CASES and other.determiner != "this"
    return phrase.having(other.facts())._replace(
        narrowed=True,
        shielded=phrase.shielded or other.head is not None,
        widens=phrase.widens or other.widens or other_case or quantified,
        algorithm=phrase.algorithm or other.algorithm,
    )


@rule("phrase", "<phrase> with respect to <simple>", cost=4)
def _regret_against(phrase: Phrase, comparator: Phrase) -> Phrase | None:
    return (
        _of_something(phrase, "source", comparator) if phrase.head and phrase.head.text == "regret" else None
    )


@rule("phrase", "<phrase> [,] attained at <term>", cost=3)
def _attained(phrase: Phrase, _: Node) -> Phrase | None:
    return phrase._replace(narrowed=True) if phrase.head and not has_facts(phrase.quality) else None


same("phrase", "<phrase> (below|above|so far)", cost=3)
same("phrase", "<phrase> [defined] on (a common|the same|a|some) probability space")
same("participle", ", (each|all) <participle>", ", (each|all) (with|having|of) <possessions>")
means("participle", relation("in", IT, ZERO), "containing the origin")


@rule("participle", "containing <value>")
@rule("predicate", "(contains|contain) <value>")
def _containing(member: tuple[Node, Form]) -> Form | None:
    """A capital may name a subset as well as a member."""
    is_point = not isinstance(member[0], Op) and not any(x.text[0].isupper() for x in mentioned(member[0]))
    return beside(member[1], relation("in", IT, member[0])) if is_point else None
