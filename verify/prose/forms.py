"""The logical form of a clause: what the grammar's rules build, before it is divided into acts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from verify.prose.meaning import Fact, word
from verify.prose.symbols import family, mentioned
from verify.syntax.properties import Property, is_
from verify.syntax.tree import Name, Node, Number, Op, Operator

#: - `atom`: `fact`, which is about `things`. `text` says what is vague in it, if anything is.
#: - `and`, `or`, `not`, `iff`, `surely`, and `likely` with its probability in `things`.
#: - `every`, `if`: (condition, body). `also` is an `every` that a bare "and" or comma put after another,
#:   and which may be no quantifier at all. `some`: (body). Quantifiers bind `things`.
#: - `beside`: (what is said in passing, body).
#: - `name`: `things` are called `text`; with a part, the name also describes them.
#:   `describe`: words with no formal meaning are said of them.
#:   `idle`: words that have no bearing on the mathematics. `fresh`: `things` are brought in anew;
#:   with the `text` "a", only after "let"; with "fixed", as an index that has one value.
#: - `mood`: the body is of the kind `text`. `follows`: the list after the sentence.
#: - `number`: the subject must be `singular`, `plural` or `indexed`; or the quantifier's word is `any`.
#: - `terminology`: the definition of a standard word; `text` is "usual" if it is the usual one.
Connective: TypeAlias = Literal[
    "atom", "and", "or", "not", "iff", "surely", "likely", "every", "also", "if", "some", "beside", "name",
    "describe", "idle", "fresh", "mood", "follows", "number", "terminology",
]  # fmt: skip
#: `asserted` ("we have") makes a claim of what would be stated, and leaves an assumption one.
#: `narrated` is what someone does.
Mood: TypeAlias = Literal["assume", "define", "claim", "asserted", "narrated"]


class Form(NamedTuple):
    op: Connective
    parts: tuple[Form, ...] = ()
    things: tuple[Node, ...] = ()
    text: str = ""
    fact: Fact | None = None


#: The subject, in a predicate that has not met it yet.
IT = word("it")
ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))
NOTHING, IDLE, FOLLOWS = Form("and"), Form("idle"), Form("follows")
#: The `text` of a condition or quantifier that stands before its clause.
FRONTED = "fronted"
#: The `text` of a `some` that is only an "a", and so in a claim may as well mean "any".
ARTICLE = "article"
#: These are said of a family as a whole, and all else of each member.
_OF_FAMILIES = frozenset(
    map(word, ("independent", "identically distributed", "sequence", "filtration"))
) | frozenset(map(word, ("nondecreasing", "nonincreasing", "increasing", "decreasing")))


def atom(tree: Node, vague: str = "") -> Form:
    """A fact in words. It has no place of its own, and takes its sentence's."""
    return Form("atom", text=vague, fact=Fact(tree, -1, -1))


def relation(op: Operator, right: Node, left: Node = IT) -> Form:
    return atom(Op(op, (left, right)))


def quality(name: Property, *parameters: Node) -> Form:
    return atom(is_(IT, name, *parameters))


def numbers(kind: Literal["reals", "integers"], sign: str = "\\text{any}") -> Op:
    return Op(kind, (ONE, Name(sign)))


def both(*forms: Form | None) -> Form:
    parts = tuple(part for form in forms if form is not None for part in conjuncts(form))
    return parts[0] if len(parts) == 1 else Form("and", parts)


def conjuncts(form: Form) -> tuple[Form, ...]:
    return form.parts if form.op == "and" else (form,)


def beside(aside: Form, body: Form) -> Form:
    return body if aside == NOTHING else Form("beside", (aside, body))


def mood(kind: Mood, body: Form) -> Form:
    return Form("mood", (body,), text=kind)


def negation(form: Form) -> Form:
    return Form("not", (form,))


def described(noun: str, thing: Node = IT) -> Form:
    return Form("describe", things=(thing,), text=noun)


def the(noun: str) -> Op:
    return Op("the", (word(noun),))


def plugged(outer: Form, body: Form) -> Form:
    """The form with the body in place of "what follows"."""
    return body if outer == FOLLOWS else outer._replace(parts=tuple(plugged(p, body) for p in outer.parts))


def walk(form: Form) -> Iterator[Form]:
    yield form
    for part in form.parts:
        yield from walk(part)


def trees(form: Form) -> Iterator[Node]:
    return (part.fact.tree for part in walk(form) if part.fact and part.fact.tree)


def has_facts(form: Form) -> bool:
    return any(part.op in ("atom", "follows") for part in walk(form))


def is_equation(form: Form) -> bool:
    """Is it one formula that gives a value, perhaps for a range of indexes?"""
    while form.op in ("every", "also"):
        form = form.parts[-1]
    tree = form.fact.tree if form.fact and form.fact.math else None
    return isinstance(tree, Op) and tree.op in ("=", ":=", "gets")


def has_formula(form: Form) -> bool:
    """Does it hold a relation that is written as a formula, and is no equation?"""
    written = (part.fact.tree for part in walk(form) if part.fact and part.fact.math)
    return any(not isinstance(tree, Op) or tree.op not in ("=", ":=") for tree in written)


def free_in(form: Form) -> set[Name]:
    found = set[Name]().union(*map(free_in, form.parts))
    if form.fact and form.fact.tree:
        return found | mentioned(form.fact.tree)
    return found.difference(form.things) if form.op in ("every", "also", "some") else found


def property_of(form: Form) -> Node | None:
    """The property that an atom gives to the subject."""
    tree = form.fact.tree if form.fact else None
    return tree.args[1] if isinstance(tree, Op) and tree.op == "is" and tree.args[0] == IT else None


def rewritten(form: Form, change: Callable[[Node], Node]) -> Form:
    """The form with each tree that words made changed."""
    if form.fact is not None:
        if form.fact.math is not None or form.fact.tree is None:
            return form
        return form._replace(fact=replace(form.fact, tree=change(form.fact.tree)))
    parts = tuple(rewritten(part, change) for part in form.parts)
    return Form(form.op, parts, tuple(map(change, form.things)), form.text)


def swapped(tree: Node, old: Node, new: Node) -> Node:
    if tree == old:
        return new
    return Op(tree.op, tuple(swapped(arg, old, new) for arg in tree.args)) if isinstance(tree, Op) else tree


def _mentions_subject(form: Form) -> bool:
    made = (part.fact.tree for part in walk(form) if part.fact and part.fact.math is None)
    return any(IT in part.things for part in walk(form)) or any(
        tree is not None and IT in mentioned(tree) for tree in made
    )


def said_of(predicate: Form, things: Sequence[Node]) -> Form:
    """The predicate for each of the things, or for each member of those that are families."""
    if not _mentions_subject(predicate):
        return predicate
    if predicate.op == "and":
        return both(*(said_of(part, things) for part in predicate.parts))
    if predicate.op == "mood" or (predicate.op == "beside" and not _mentions_subject(predicate.parts[0])):
        return predicate._replace(parts=tuple(said_of(part, things) for part in predicate.parts))
    if property_of(predicate) in (word("independent"), word("identically distributed")) and len(things) > 1:
        things = [Op("tuple", tuple(things))]
    return both(*(_said_of_one(predicate, thing) for thing in things))


def _said_of_one(predicate: Form, thing: Node) -> Form:
    members = family(thing, free_in(predicate))
    if members is None:
        return rewritten(predicate, lambda tree: swapped(tree, IT, thing))
    if property_of(predicate) in _OF_FAMILIES:
        return rewritten(predicate, lambda tree: swapped(tree, IT, members.whole))
    body = rewritten(predicate, lambda tree: swapped(tree, IT, members.member))
    if predicate.op in ("name", "describe", "fresh"):
        return body
    return Form("every", (both(*map(atom, members.range)), body), (members.letter,))
