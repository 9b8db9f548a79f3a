"""The grammar of noun phrases: "a closed convex set $K$", "two numbers $a$ and $b$", "$T$ rounds"."""

from __future__ import annotations

from fractions import Fraction

from verify.prose.forms import (
    NOTHING,
    ONE,
    ZERO,
    Form,
    atom,
    both,
    conjuncts,
    has_facts,
    property_of,
    quality,
    relation,
    said_of,
    walk,
)
from verify.prose.lexicon import (
    INTEGER,
    LIKELIHOODS,
    METHODS,
    PROPOSITIONS,
    Noun,
)
from verify.prose.meaning import word
from verify.prose.patterns import means, rule, same
from verify.prose.phrases import Determiner, Phrase
from verify.prose.symbols import DOTS, family, is_symbol
from verify.syntax.properties import Property
from verify.syntax.tree import Name, Node, Number, Op

means("determiner", "the", "the | its | their | our | his | her | all the | both")
means("determiner", "this", "this | these")
same("simple", "that <counted noun>")
means("determiner", "a", "a | an")
means("determiner", "any", "any")
means("determiner", "every", "every | each | all [possible]")
means("determiner", "some", "some | at least one")
means("determiner", "no", "no")

same("property", "<adjective>")


@rule("property", "<term> <graded>")
def _graded(constant: Node, name: Property) -> Form:
    return quality(name, constant)


@rule("nominal", "<noun>")
def _noun(noun: Noun) -> Phrase:
    return Phrase(head=noun, kind=noun.meaning or NOTHING, is_family=noun.text in ("sequence", "family"))


@rule("nominal", "<property> [,] [and] <nominal>")
def _with_adjective(adjective: Form, rest: Phrase) -> Phrase | None:
    noun = rest.head.text if rest.head else ""
    if adjective == relation("<", ZERO) and noun in ("entropy", "gradient", "subgradient"):
        return None
    if property_of(adjective) == word("vector") and (
        noun.endswith(("simplex", "space")) or rest.kind == quality("set")
    ):
        return rest._replace(modifiers=("dimensional", *rest.modifiers))
    return rest._replace(quality=both(adjective, rest.quality))


@rule("nominal", "<descriptive> [,] <nominal>")
@rule("nominal", "<proper name> <nominal>", cost=1)
def _with_description(modifier: str, rest: Phrase) -> Phrase:
    return rest._replace(modifiers=(modifier, *rest.modifiers))


@rule("nominal", "<noun> <nominal>", cost=1)
def _compound(first: Noun, rest: Phrase) -> Phrase | None:
    return _with_description(first.text, rest) if first.meaning is None and not first.plural else None


@rule("nominal", "{term} <noun>", cost=3)
def _with_prefix(noun: Noun) -> Phrase | None:
    r"""As in "$\alpha$-regret" and "$\ell_1$-norm"."""
    return (
        Phrase(head=noun, kind=noun.meaning or NOTHING, narrowed=True)
        if noun.text in ("regret", "norm")
        else None
    )


same("nominal", "{empty} [,|but|and] <nominal>")


@rule("nominal", "natural <nominal>", cost=-1)
def _natural(rest: Phrase) -> Phrase | None:
    return rest if rest.head and rest.head.text in METHODS else None


@rule("nominal", "{free} <nominal>")
def _arbitrary(rest: Phrase) -> Phrase:
    return rest._replace(determiner="any")


@rule("nominal", "<proper name> [algorithm|method|forecaster|rule]", "{surname} 's <method>")
@rule("nominal", "algorithm <label>", "protocol <label>")
@rule("nominal", "(update [rule]|iteration|recursion|scheme|method) <reference>")
def _algorithm(name: str) -> Phrase:
    return Phrase(head=Noun("algorithm"), algorithm=Name(name))


means("method", "", "algorithm | method")
same("label", "<reference>", "<numeral>")


@rule("naming", "<terms>")
def _terms(things: tuple[Node, ...]) -> Phrase:
    return Phrase(things)


@rule("naming", "<relation>")
def _relation(said: Form) -> Phrase | None:
    things = tuple(
        thing
        for part in walk(said)
        if part.fact and part.fact.chain and not part.fact.chain.aside
        for thing in part.things
    )
    return Phrase(things, said) if things else None


@rule("naming", "<relation> (to|up to|through) <term>")
def _from_to(first: Form, last: Node) -> Phrase | None:
    """As in "for $t = 1$ to $T$"."""
    match first.fact.tree if first.fact else None:
        case Op("=", (Name(_, ()) as index, Number() as low)):
            holder = Op("range", (last,)) if low == ONE else Op("set", (low, DOTS, last))
            return Phrase((index,), atom(Op("in", (index, holder)))._replace(things=(index,)))
    return None


@rule("namings", "<naming>")
def _one_naming(naming: Phrase) -> Phrase:
    return naming


@rule("namings", "<namings> (,|and|, and) <naming>")
def _more_namings(first: Phrase, last: Phrase) -> Phrase | None:
    """As in "integers $m$ and $n$". Those with relations must be alike, or the last may be a clause."""
    if _shape(first) != _shape(last):
        return None
    return Phrase(first.things + last.things, both(first.said, last.said))


def _shape(naming: Phrase) -> object:
    fact = conjuncts(naming.said)[0].fact if naming.said != NOTHING else None
    return (fact.tree.op, fact.tree.args[-1]) if fact and isinstance(fact.tree, Op) else naming.said


@rule("headed", "<nominal> <naming>", "<nominal> , <naming> ,")
def _apposition(nominal: Phrase, naming: Phrase) -> Phrase | None:
    if naming.said != NOTHING and nominal.head is not None and nominal.head.text in PROPOSITIONS:
        return None
    if nominal.head is not None and nominal.head.text in LIKELIHOODS and "failure" not in nominal.modifiers:
        return None  # "Probability $p$" says how often its sentence holds, which only <chance> may.
    named = nominal._replace(things=naming.things, said=naming.said)
    return named._replace(kind=NOTHING) if named.is_valued and named.kind == quality("sequence") else named


@rule("simple", "<determiner>? <number> <headed>")
def _so_many(determiner: Determiner | None, count: Node, phrase: Phrase) -> Phrase | None:
    """As in "two numbers $a$ and $b$"."""
    agrees = not phrase.things or count == Number(Fraction(len(phrase.things)))
    plural = phrase.head is not None and phrase.head.plural
    return _determined(determiner or "a", phrase) if agrees and plural and count != ZERO else None


@rule("headed", "<nominal> <namings>")
def _plural_apposition(nominal: Phrase, naming: Phrase) -> Phrase | None:
    return _apposition(nominal, naming) if nominal.head and nominal.head.plural else None


@rule("headed", "<nominal> of <nominal> <namings>?")
def _family(holder: Phrase, members: Phrase, naming: Phrase | None) -> Phrase | None:
    """As in "sequence of positive numbers"."""
    if holder.head is None or members.head is None or not members.head.plural:
        return None
    if holder.head.text == "number" and not has_facts(members.quality):
        count = holder._replace(
            head=Noun(f"number of {members.head.text}s", meaning=INTEGER),
            kind=both(INTEGER, relation(">=", ZERO)),
        )
        return _apposition(count, naming) if naming else count
    if holder.head.text not in ("sequence", "family", "vector") or holder.modifiers:
        return None
    mapping = members.kind == quality("function")
    phrase = holder._replace(kind=NOTHING if mapping or holder.head.text != "vector" else holder.kind)
    if holder.head.text != "vector":
        phrase = phrase.having(members.kind)._replace(head=members.head._replace(plural=holder.head.plural))
    phrase = phrase.having(members.quality)._replace(modifiers=members.modifiers)
    return _apposition(phrase, naming) if naming else phrase


same("headed", "<nominal>")
same("simple", "<headed>", "<naming>")


@rule("simple", "<determiner> (<headed>|<naming>)")
def _determined(determiner: Determiner, phrase: Phrase) -> Phrase:
    keeps = phrase.determiner == "any" and determiner in ("a", "the", "some")
    return phrase if keeps else phrase._replace(determiner=determiner)


@rule("simple", "<determiner> pair of <headed>", cost=-1)
def _pair(determiner: Determiner, phrase: Phrase) -> Phrase | None:
    return _determined(determiner, phrase) if len(phrase.things) == 2 else None


@rule("counted noun", "<noun>")
def _that_round(noun: Noun) -> Phrase | None:
    return Phrase(head=noun, determiner="this") if noun.counts and not noun.plural else None


@rule("simple", "<number>")
def _number(value: Node) -> Phrase:
    return Phrase((value,))


@rule("simple", "<reference>")
def _cited_algorithm(label: str) -> Phrase:
    return _algorithm(label)


@rule("simple", "[each of] [the] [first] <naming> <nominal>", cost=1)
def _counted(count: Phrase, nominal: Phrase) -> Phrase | None:
    """As in "$T$ rounds"."""
    if (
        nominal.head is None
        or not nominal.head.plural
        or len(count.things) != 1
        or has_facts(nominal.quality)
    ):
        return None
    size = count.things[0]
    naming = Form("name", things=(size,), text=f"number of {nominal.head.text}s")
    counting = both(naming, count.said, said_of(INTEGER, [size])) if is_symbol(size) else count.said
    return nominal._replace(kind=NOTHING, quality=counting, narrowed=True)


@rule("simple", "<term> <headed>", cost=1)
def _counted_family(count: Node, phrase: Phrase) -> Phrase | None:
    r"""As in "$n$ samples $X_1, \dots, X_n$"."""
    members = family(phrase.things[0]) if len(phrase.things) == 1 else None
    agrees = members and members.range == (Op("in", (members.letter, Op("range", (count,)))),)
    return phrase._replace(determiner="a") if agrees and phrase.head and phrase.head.plural else None


@rule("simple", "<simple> <possessive> <headed>", cost=1)
def _possessed(owner: Phrase, _: object, phrase: Phrase) -> Phrase | None:
    plain = owner.determiner in ("", "the") and not has_facts(owner.facts())
    return phrase._replace(determiner="the", narrowed=True, algorithm=owner.algorithm) if plain else None


@rule("simple", "<determiner> (choice|value) of (<naming>|[the] <headed>)", cost=-1)
def _choice_of(determiner: Determiner, phrase: Phrase) -> Phrase | None:
    return (
        phrase._replace(determiner=determiner) if phrase.things and determiner in ("any", "every") else None
    )


means("simple", Phrase(determiner="the"), "it | they | each | he | she")

same("phrase", "<simple>")
same("object", "<simple>")


@rule("value", "<simple>")
def _value(phrase: Phrase) -> tuple[Node, Form] | None:
    """A phrase that names one thing: the thing, and what is said of it in passing."""
    shown = any(part.fact and part.fact.math and part.fact.math.display for part in walk(phrase.said))
    one = len(phrase.things) == 1 and phrase.determiner in ("", "the", "this", "a") and not shown
    return (phrase.things[0], phrase.facts()) if one else None


@rule("phrases", "<phrase>")
def _one_phrase(phrase: Phrase) -> tuple[Phrase, ...]:
    return (phrase,)


@rule("phrases", "<phrase list> [,] and <phrase>", "<phrases> and <phrase>", cost=1)
@rule("phrases", "<phrases> [,] (together with|along with|as well as) <phrase>", cost=1)
@rule("phrase list", "<phrase list> , <phrase>", cost=1)
def _more_phrases(first: tuple[Phrase, ...], last: Phrase) -> tuple[Phrase, ...]:
    return (*first, last)


@rule("phrase list", "<phrase> , <phrase>", cost=1)
def _two_phrases(first: Phrase, last: Phrase) -> tuple[Phrase, ...]:
    return first, last


@rule("phrase", "<phrase> up to <naming>")
def _up_to(phrase: Phrase, limit: Phrase) -> Phrase | None:
    r"""In "any rate up to $\eta := c$" the rate is called $\eta$, and is at most $c$."""
    if phrase.shielded or phrase.head is None or phrase.determiner != "any":
        return None
    match limit.said.fact.tree if limit.said.fact else None:
        case Op("=" | ":=", (Name() as name, value)) if not phrase.things:
            return phrase._replace(
                things=(name,), said=atom(Op("<=", (name, value)))._replace(things=(name,))
            )
        case None if limit.said == NOTHING and len(limit.things) == 1:
            return phrase.having(relation("<=", limit.things[0]))
    return None


@rule("phrase", "<phrase> , whether <descriptive> or <descriptive> [,]")
def _whether(phrase: Phrase, *_: str) -> Phrase | None:
    return phrase if phrase.determiner in ("every", "any") else None
