"""Turning logical forms into the trees of facts and conditions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

from verify.latex.document import Sentence
from verify.prose.forms import (
    Form,
    has_facts,
    the,
    walk,
)
from verify.prose.formulas import UNREAD
from verify.prose.meaning import Act, Condition, Fact, word
from verify.prose.symbols import COMPARISONS, is_symbol, listed, mentioned
from verify.syntax import binding
from verify.syntax.properties import is_
from verify.syntax.tree import INFINITY, Call, Name, Node, Op

Conditions = tuple[Condition, ...]
#: What "its" may stand for.
Owners = dict[Node, set[Node]]
SILENT = ("name", "fresh", "number")


class Unclear(Exception):
    """The words are known, and their meaning is open, or beyond what acts can say."""


class Translator:
    """For one sentence. `nouns` are the symbols that earlier sentences have named."""

    def __init__(self, sentence: Sentence, nouns: Mapping[Node, Node], earlier: Owners) -> None:
        self.span = sentence.start, sentence.end
        self.owners: Owners = {}
        self._nouns, self._earlier = nouns, earlier

    def fact(self, tree: Node | None) -> Fact:
        unread = tree is None or UNREAD in binding.walk(tree)
        return Fact(None if unread or tree is None else self._resolved(tree), *self.span)

    def _resolved(self, tree: Node) -> Node:
        """The tree with "the losses" replaced by the symbol that the text gave them."""
        if not isinstance(tree, Op):
            return tree
        if tree.op == "=" and isinstance(tree.args[1], Name | Call):
            return tree
        if tree.op in ("<=", ">=") and tree.args[0] in (*self.owners.get(the("its function"), ()), Name("f")):
            return _within(tree)
        if len(owners := self.owners.get(tree) or self._earlier.get(tree) or ()) == 1:
            return next(iter(owners))
        return self._nouns.get(tree) or Op(tree.op, tuple(map(self._resolved, tree.args)))

    def fact_of(self, form: Form) -> Fact:
        if form.fact is not None and form.fact.start >= 0:
            return form.fact
        fact = self.fact(self._tree(form))
        places = [part.fact for part in walk(form) if part.fact]
        if places and all(place.start >= 0 for place in places):
            return replace(fact, start=min(p.start for p in places), end=max(p.end for p in places))
        return fact

    def conditions(self, form: Form, role: Literal["if", "where"], *, idle: bool) -> Conditions:
        """With `idle`, words that have no bearing still count as a condition, which cannot be met."""
        found: list[Condition] = []
        for part in _flattened(form):
            names = () if idle else _released(part, role)
            found += [Condition("every", self.fact(name), (name,)) for name in names]
            if part.op not in SILENT and (part.op != "idle" or idle):
                fact = self.fact_of(part)
                same = isinstance(fact.tree, Op) and fact.tree.op == "=" and len(set(fact.tree.args)) == 1
                found += [] if same and fact.math is None else [Condition(role, fact)]
        return tuple(dict.fromkeys(sorted(found, key=lambda condition: condition.role != "every")))

    def ranges(self, form: Form) -> Conditions:
        """A quantifier's conditions: first one that binds each symbol, and then the rest."""
        rest = [c for c in self.conditions(form.parts[0], "if", idle=False) if c.role == "if"]
        unbound, binders = list(form.things), []
        for condition in sorted(
            rest, key=lambda c: not (isinstance(c.fact.tree, Op) and c.fact.tree.op == "in")
        ):
            tree = condition.fact.tree
            ranges = isinstance(tree, Op) and tree.op in ("in", "and", *COMPARISONS)
            names = binding.bound_names([tree]) if tree and ranges else frozenset()
            if tree and names and names <= set(unbound) and mentioned(tree).isdisjoint(set(unbound) - names):
                binders.append(
                    Condition(
                        "every",
                        condition.fact,
                        tuple(x for x in unbound if x in names and isinstance(x, Name)),
                    )
                )
                unbound = [thing for thing in unbound if thing not in names]
                rest.remove(condition)
        bare = [Condition("every", self.fact(thing), _heads(thing)) for thing in unbound]
        return (*binders, *bare, *rest)

    def _tree(self, form: Form) -> Node | None:
        """The form as one condition."""
        if form.fact is not None:
            if form.text and not is_size(form):
                raise Unclear(form.text)
            return form.fact.tree
        if form.op in ("describe", "idle"):
            return Op("the", (word(form.text or "remark"), *form.things))
        if form.op == "follows" or (form.op == "mood" and form.text in ("claim", "assume", "define")):
            raise Unclear("a list, a command or a conclusion stands inside a condition")
        if form.op in ("every", "also", "if") and form.text != "doubtful":
            more = self.conditions(form.parts[0], "if", idle=True) if form.op == "if" else self.ranges(form)
            return Act("claim", Fact(self._tree(form.parts[1]), 0, 0), more).tree
        if form.op in ("or", "not", "iff") and any(map(_has_aside, form.parts)):
            raise Unclear("it is open whether what is said in passing is part of the condition")
        parts = form.parts if form.op in ("or", "not", "iff") else tuple(_flattened(Form("and", form.parts)))
        inner = tuple(tree for part in parts if part.op not in SILENT and (tree := self._tree(part)))
        if len(inner) < sum(part.op not in SILENT for part in parts):
            return None
        return _combined(form, inner)


def _within(bound: Op) -> Node:
    """A function is bounded by a number if its values are."""
    function, limit = bound.args
    if bound.op == ">=":
        return is_(function, "values in", Op("closed-open", (limit, INFINITY)))
    return is_(function, "values in", Op("open-closed", (Op("neg", (INFINITY,)), limit)))


def _released(form: Form, role: str) -> tuple[Name, ...]:
    """The symbols that a condition frees of all that was said of them: "any $x$", "if $x$ is real"."""
    things = form.things if form.op == "fresh" and not form.text else ()
    match form.fact.tree if form.fact and role == "if" else None:
        case Op("in", (members, Op("reals", (_, Name("\\text{any}"))))):
            things = listed(members)
    return tuple(x for x in things if isinstance(x, Name) and is_symbol(x))


def _combined(form: Form, inner: tuple[Node, ...]) -> Node:
    if form.op in ("or", "not", "iff"):
        return Op(form.op, inner) if len(inner) == len(form.parts) else the("remark")
    whole = inner[0] if len(inner) == 1 else Op("and", inner)
    if form.op in ("surely", "likely"):
        return Op(form.op, (whole, *form.things))
    return _exists(form.things, inner) if form.op == "some" else whole


def _exists(things: tuple[Node, ...], conditions: tuple[Node, ...]) -> Node:
    if not things:
        return conditions[0] if len(conditions) == 1 else Op("and", conditions)
    if not all(map(is_symbol, things)):
        return the("existence of a family")
    for tree in sorted(conditions, key=lambda tree: not (isinstance(tree, Op) and tree.op == "in")):
        names = binding.bound_names([tree])
        ranges = isinstance(tree, Op) and tree.op == "in" and things[0] in names and names <= set(things)
        if ranges and mentioned(tree).isdisjoint(set(things) - names):
            rest = tuple(other for other in conditions if other is not tree)
            return Op("exists", (tree, _exists(tuple(x for x in things if x not in names), rest)))
    return Op("exists", (things[0], _exists(things[1:], conditions)))


def _flattened(form: Form) -> Iterable[Form]:
    """The parts of a condition that must all hold."""
    transparent = form.op in ("and", "beside") or form.text == "doubtful"
    if transparent or (form.op == "mood" and form.text in ("asserted", "narrated")):
        return [inner for part in form.parts for inner in _flattened(part)]
    return [form]


def _has_aside(form: Form) -> bool:
    return any(part.op == "beside" and has_facts(part.parts[0]) for part in walk(form))


def _heads(thing: Node) -> tuple[Name, ...]:
    """The symbol of a thing, or the members that a family lists."""
    if isinstance(thing, Name):
        return (thing,)
    return (
        tuple(arg for arg in thing.args if isinstance(arg, Name) and arg.below)
        if isinstance(thing, Op)
        else ()
    )


def is_size(form: Form) -> bool:
    """Is the subject of the atom never negative, or no formula at all?"""
    tree = form.fact.tree if form.fact else None
    subject = tree.args[0] if isinstance(tree, Op) else None
    return isinstance(subject, Op) and subject.op in ("abs", "norm", "the")
