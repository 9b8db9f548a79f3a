"""What a noun phrase names, and what it says of that."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from verify.prose.forms import (
    IDLE,
    IT,
    NOTHING,
    Form,
    both,
    conjuncts,
    described,
    has_formula,
    quality,
    said_of,
    the,
    trees,
)
from verify.prose.formulas import bindable
from verify.prose.lexicon import (
    CHANGES_KIND,
    EXTREMAL,
    INTEGER,
    NOTATIONS,
    OPEN_ROLES,
    PICKING,
    REAL,
    Noun,
)
from verify.prose.meaning import word
from verify.prose.symbols import is_symbol
from verify.syntax.properties import said as property_in
from verify.syntax.tree import Name, Node, Op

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
    def says_more(self) -> bool:
        """Its words with no formal meaning may assume something, as "a subgradient of the loss" does."""
        if self.head is None or self.is_valued or self.head.counts:
            return False
        return self.narrowed or self.picks or (self.head.meaning is None and self.head.text not in OPEN_ROLES)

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
        naming = Form("name", (IDLE,) if self.says_more else (), (IT,), self.noun) if self.head else None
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
        """That "the best constant $C = 2$" is the best is a fact of its own.

        "The largest integer $m \\le X$" depends on $X$, and so does "the integer $m$ with" some condition.
        """
        is_extremal = not EXTREMAL.isdisjoint(self.modifiers)
        if self.is_valued:
            return described(self.noun) if is_extremal else None
        is_number = self.determiner == "the" and self.kind in (REAL, INTEGER)
        is_picked = (is_extremal or is_number) and has_formula(both(self.said, self.quality))
        return both(quality("random"), described(self.noun)) if is_picked else None

    def restriction(self) -> Form:
        """The condition on the things, when they are quantified. Words that may narrow them are one."""
        if self.head is None:
            return self.facts()
        ranged = self.said != NOTHING or any(isinstance(x, Op) and x.op == "in" for x in trees(self.quality))
        backed = self.head.text in OPEN_ROLES and (ranged or not self.names() or "horizon" in self.head.text)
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
