"""The grammar of noun phrases: "a closed convex set $K$ of diameter at most $D$"."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from verify.prose.forms import (
    IT,
    NOTHING,
    ZERO,
    Form,
    atom,
    both,
    conjuncts,
    described,
    has_facts,
    quality,
    relation,
    said_of,
    the,
    trees,
    walk,
)
from verify.prose.formulas import bindable
from verify.prose.lexicon import (
    CHANGES_KIND,
    EXTREMAL,
    INTEGER,
    NOTATIONS,
    OPEN_ROLES,
    PICKING,
    PROPOSITIONS,
    Noun,
)
from verify.prose.meaning import word
from verify.prose.patterns import means, rule, same
from verify.prose.symbols import is_symbol
from verify.syntax.properties import Property
from verify.syntax.properties import said as property_in
from verify.syntax.tree import Name, Node, Number, Op

#: `any` is "every" in a subject or after "for", and "an arbitrary" elsewhere.
Determiner: TypeAlias = Literal["", "the", "this", "a", "any", "every", "some", "no"]


class Phrase(NamedTuple):
    #: The symbols or terms that it names. With none it is a gloss, or says what kind its subject is.
    things: tuple[Node, ...] = ()
    #: The relation that names them, as in "a step size $\eta > 0$".
    said: Form = NOTHING
    #: What its head noun says of them, and what its other words do.
    kind: Form = NOTHING
    quality: Form = NOTHING
    head: Noun | None = None
    #: The words before the head that have no formal meaning.
    modifiers: tuple[str, ...] = ()
    determiner: Determiner = ""
    #: Words after the head that have no formal meaning narrow it.
    narrowed: bool = False
    #: Another noun has come since its head, so what follows may belong to that.
    shielded: bool = False
    #: It ends in a clause, which any further words might limit.
    finished: bool = False
    #: Its subscripts number the members of one thing, as in "a sequence $x_k$".
    is_family: bool = False
    #: It speaks of other cases or inputs than those in hand.
    widens: bool = False
    #: The algorithm that it is, or comes from.
    algorithm: Node | None = None

    @property
    def noun(self) -> str:
        return " ".join((*self.modifiers, self.head.text)) if self.head else ""

    @property
    def is_described(self) -> bool:
        return self.narrowed or bool(self.modifiers)

    @property
    def is_harmless(self) -> bool:
        """It names its thing, or could say nothing that changes what a formula means."""
        if self.things or self.head is None:
            return True
        kinds = (fact for tree in trees(both(self.kind, self.quality)) if (fact := property_in(tree)))
        return self.head.text not in NOTATIONS and not any(fact.property in CHANGES_KIND for fact in kinds)

    @property
    def picks(self) -> bool:
        return not PICKING.isdisjoint(self.modifiers)

    @property
    def referents(self) -> tuple[Node, ...]:
        definite = self.determiner in ("", "the", "this") and not self.narrowed
        prefix = "every " if self.determiner == "every" and not self.narrowed else "" if definite else "some "
        return self.things or (the(prefix + (self.noun or "it")),)

    def having(self, *more: Form | None) -> Phrase:
        return self._replace(quality=both(self.quality, *more))

    def facts(self) -> Form:
        """All that it says of the things that it names."""
        if not self.things:
            parts = (
                x
                for part in conjuncts(self.quality)
                for x in (part.parts if part.op == "beside" else (part,))
            )
            return both(*(part for part in parts if said_of(part, [word("")]) == part))
        naming = Form("name", things=(IT,), text=self.noun) if self.head else None
        fresh = Form("fresh", things=(IT,)) if self.determiner == "any" else None
        return both(
            said_of(both(fresh, naming), self.things),
            self.said,
            said_of(both(self.kind, self.quality, self._extremal()), self.things),
        )

    @property
    def is_valued(self) -> bool:
        return any(isinstance(tree, Op) and tree.op in ("=", ":=") for tree in trees(self.said))

    def _extremal(self) -> Form | None:
        """That "the best constant $C = 2$" is the best is a fact of its own."""
        return described(self.noun) if self.is_valued and not EXTREMAL.isdisjoint(self.modifiers) else None

    def restriction(self) -> Form:
        """The condition on the things, when they are quantified. Words that may narrow them are one."""
        if self.head is None:
            return self.facts()
        ranged = self.said != NOTHING or any(isinstance(x, Op) and x.op == "in" for x in trees(self.quality))
        backed = self.head.text in OPEN_ROLES and (ranged or not self.names())
        role = self.head.meaning is None and not self.head.counts and not backed
        narrows = role or self.narrowed or self.picks or (self.modifiers and not ranged and self.names())
        return both(self.facts(), described(self.noun, self.referents[0]) if narrows else None)

    def names(self) -> tuple[Name, ...]:
        """The symbols that it can quantify."""
        if self.said != NOTHING:
            return bindable(self.said)
        return (
            tuple(x for x in self.things if isinstance(x, Name)) if all(map(is_symbol, self.things)) else ()
        )


means("determiner", "the", "the | its | their | our | his | her | all the | both")
means("determiner", "this", "this | these")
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
def _with_adjective(adjective: Form, rest: Phrase) -> Phrase:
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


@rule("nominal", "{free} <nominal>")
def _arbitrary(rest: Phrase) -> Phrase:
    return rest._replace(determiner="any")


@rule("nominal", "<proper name> [algorithm|method]", "algorithm <label>", "protocol <label>")
def _algorithm(name: str) -> Phrase:
    return Phrase(head=Noun("algorithm"), algorithm=Name(name))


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
            head=Noun(f"number of {members.head.text}s"), kind=both(INTEGER, relation(">=", ZERO))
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


@rule("simple", "<simple> <possessive> <headed>", cost=1)
def _possessed(owner: Phrase, _: object, phrase: Phrase) -> Phrase | None:
    plain = owner.determiner in ("", "the") and not has_facts(owner.facts())
    return phrase._replace(determiner="the", narrowed=True, algorithm=owner.algorithm) if plain else None


means("simple", Phrase(determiner="the"), "it | they")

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
