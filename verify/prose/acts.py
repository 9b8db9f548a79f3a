"""Dividing a logical form into acts, each one fact under a flat list of conditions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

from verify.latex.document import Sentence
from verify.prose.forms import (
    FRONTED,
    IT,
    NOTHING,
    Form,
    both,
    conjuncts,
    free_in,
    has_facts,
    the,
    trees,
    walk,
)
from verify.prose.formulas import UNREAD
from verify.prose.meaning import Act, ActKind, Condition, Fact, word
from verify.prose.symbols import COMPARISONS, arguments, is_symbol, listed, mentioned, subscripts
from verify.syntax import binding
from verify.syntax.properties import said
from verify.syntax.tree import Call, Name, Node, Op

Conditions = tuple[Condition, ...]
Owners = dict[Node, set[Node]]
_SILENT = ("name", "fresh", "number")
_TRUE = Op("and", ())


class Unclear(Exception):
    """The words are known, and their meaning is open, or beyond what acts can say."""


class Divider:
    """Divides one sentence. `nouns` are the symbols that earlier sentences have named."""

    def __init__(
        self, sentence: Sentence, nouns: Mapping[Node, Node], narrated: ActKind, earlier: Owners
    ) -> None:
        #: What "its" may stand for, in this sentence and in the one before.
        self.owners: Owners = {}
        self._earlier = earlier
        self.acts: list[Act] = []
        #: How the list that the sentence leads to is to be taken.
        self.leads: tuple[ActKind, Conditions] | None = None
        self._span = sentence.start, sentence.end
        self._nouns, self._narrated = nouns, narrated
        self._fresh: list[Node] = []
        self._witnesses: set[Node] = set()

    def divide(self, form: Form, kind: ActKind, under: Conditions) -> None:
        match form.op:
            case "and":
                for part in form.parts:
                    self.divide(part, kind, under)
            case "mood":
                self._divide_in_mood(form, kind, under)
            case "every" | "also" | "if":
                self._divide_governed(form, kind, under)
            case "beside":
                self._divide_beside(form, kind, under)
            case "some" if kind != "claim" and self._has_witness(form, under):
                self._fresh += form.things
                self.divide(form.parts[0], kind, _needed(under, form))
            case "surely" if kind == "claim":
                self.divide(form.parts[0], kind, under)
            case "follows":
                self.leads = kind, under
            case "name" | "fresh" | "number" | "describe" | "idle":
                self._add_remark(form, kind, under)
            case _:
                self._add(form, kind, under)

    def _kind_in(self, mood: str, kind: ActKind) -> ActKind:
        kinds: dict[str, ActKind] = {"assume": "assume", "define": "define", "claim": "claim"}
        if mood == "narrated" and kind == "claim":
            return self._narrated
        return kinds.get(mood, "claim" if (mood, kind) == ("asserted", "state") else kind)

    def _divide_in_mood(self, form: Form, kind: ActKind, under: Conditions) -> None:
        inner = self._kind_in(form.text, kind)
        if form.text == "claim" and self._narrated == "state":
            self._narrated = "claim"
        self.divide(form.parts[0], inner, under)

    def _claims(self, form: Form, kind: ActKind) -> bool:
        if form.op == "mood":
            return self._claims(form.parts[0], self._kind_in(form.text, kind))
        if form.op in ("and", "every", "also", "if", "beside"):
            return any(
                self._claims(part, kind) for part in (form.parts if form.op == "and" else form.parts[1:])
            )
        return kind == "claim" and form.op not in _SILENT and self._kind_of(form, kind) == "claim"

    def _divide_governed(self, form: Form, kind: ActKind, under: Conditions) -> None:
        condition, body = form.parts
        claims = self._claims(body, kind)
        if form.text == "doubtful":
            self._divide_beside(form, kind, under)
            return
        if form.op == "if":
            more = self.conditions(condition, "if", idle=not claims)
        else:
            under = tuple(c for c in under if not (c.binds and set(c.binds) <= set(form.things)))
            if not claims:
                form = self._without_asides(form, kind, under)
            more = self._ranges(form)
        self._add_names(condition)
        self.divide(body, kind, under + more)

    def _without_asides(self, form: Form, kind: ActKind, under: Conditions) -> Form:
        """In "for each $x$ in a finite set $X$", that $X$ is finite is said outright."""
        kept = []
        for part in conjuncts(form.parts[0]):
            if part.op == "beside" and free_in(part.parts[0]).isdisjoint(form.things):
                self.divide(part.parts[0], kind, under)
                kept.append(part.parts[1])
            else:
                kept.append(part)
        return form._replace(parts=(both(*kept), form.parts[1]))

    def _divide_beside(self, form: Form, kind: ActKind, under: Conditions) -> None:
        aside, body = form.parts
        if self._claims(body, kind):
            self._add_names(aside)
            more = self.conditions(aside, "where", idle=False)
            if binders := tuple(condition for condition in more if condition.binds):
                more = tuple(replace(c, role="if") for c in more if not c.binds)
                under = under + binders if any(c.binds for c in under) else binders + under
            self.divide(body, kind, under + more)
            return
        if body.op == "mood" and body.text != "asserted":
            kind = self._kind_in(body.text, kind)
        for part in conjuncts(aside):
            self.divide(part, kind, _needed(under, part))
        self.divide(body, kind, under)

    def _has_witness(self, form: Form, under: Conditions) -> bool:
        """Can "there is an $x$" just name one? Not if it may depend on a quantifier, or is an index."""
        inner = list(trees(form.parts[0]))
        varying = {x for tree in inner for x in subscripts(tree)}
        if form.text != FRONTED:
            varying |= {x for tree in inner for x in arguments(tree)}
            varying |= {node.head for tree in inner for node in binding.walk(tree) if isinstance(node, Call)}
        bound = {name for condition in under for name in condition.binds}
        if any(not bound <= mentioned(thing) for thing in form.things) or not varying.isdisjoint(form.things):
            return False
        if not self._witnesses.isdisjoint(form.things):
            raise Unclear("one letter stands for two things that are said to exist")
        self._witnesses.update(form.things)
        return True

    def _add_names(self, form: Form) -> None:
        for part in conjuncts(form):
            if part.op == "name":
                self._add_remark(part, "state", ())

    def _add_remark(self, form: Form, kind: ActKind, under: Conditions) -> None:
        if form.op == "number" or (form.op == "fresh" and kind == "claim"):
            return
        if form.op == "fresh":
            self._fresh += form.things if form.text != "a" else ()
        if kind == "claim" and form.op != "name":
            self.acts.append(Act("claim", self._fact(the(form.text or "remark")), under))
        elif form.op != "idle" and form.text != "a":
            act: ActKind = "describe" if form.op == "describe" else "name"
            noun = "" if form.op == "fresh" else form.text
            for thing in form.things:
                self._append(Act(act, Fact(the(noun) if thing == IT else thing, *self._span), noun=noun))

    def _kind_of(self, form: Form, kind: ActKind) -> ActKind:
        chain = form.fact.chain if form.fact else None
        tree = form.fact.tree if form.fact else None
        op = chain.links[0].op if chain and chain.links else tree.op if isinstance(tree, Op) else ""
        if op in (":=", "=:") and chain:
            return "define"
        left = chain.sides[0].tree if chain else tree.args[0] if isinstance(tree, Op) and tree.args else None
        named = isinstance(left, Name | Call)
        return "assume" if kind == "define" and not (op == "=" and (named or tree is None)) else kind

    def _add(self, form: Form, kind: ActKind, under: Conditions) -> None:
        if kind == "claim" and form.op == "some" and form.text != FRONTED and any(c.binds for c in under):
            raise Unclear('it is open whether "for some" comes before or after "for all": put it first')
        if form.op == "atom" and form.text and kind == "claim" and not _is_size(form):
            raise Unclear(form.text)
        fact = self._fact_of(form)
        match fact.tree:
            case Op("=", (left, right)) if fact.math is None and left == right:
                return
            case Op("=", (Op("the", (Name() as noun,)), Name() | Call() as named)) if kind != "claim":
                self._append(Act("name", self._fact(named), noun=noun.text[len("\\text{") : -1]))
                return
        if kind != "claim" and fact.tree and fact.math is None and _glosses(fact.tree):
            self._append(Act("describe", self._fact(_glosses(fact.tree)[0]), noun="it"))
        else:
            self._append(Act(self._kind_of(form, kind), fact, under))

    def _append(self, act: Act) -> None:
        free = mentioned(act.fact.tree) if act.fact.tree and self._fresh else set()
        new = tuple(dict.fromkeys(x for x in self._fresh if isinstance(x, Name) and x in free))
        self._fresh = [thing for thing in self._fresh if thing not in new]
        self.acts.append(replace(act, introduces=new))
        if owner := _owner(act.fact.tree):
            self.owners.setdefault(owner[0], set()).add(owner[1])

    def _fact(self, tree: Node | None) -> Fact:
        unread = tree is None or UNREAD in binding.walk(tree)
        return Fact(None if unread or tree is None else self._resolved(tree), *self._span)

    def _resolved(self, tree: Node) -> Node:
        """The tree with "the losses" replaced by the symbol that the text gave them."""
        if not isinstance(tree, Op):
            return tree
        if tree.op == "=" and isinstance(tree.args[1], Name | Call):
            return tree
        if len(owners := self.owners.get(tree) or self._earlier.get(tree) or ()) == 1:
            return next(iter(owners))
        return self._nouns.get(tree) or Op(tree.op, tuple(map(self._resolved, tree.args)))

    def _fact_of(self, form: Form) -> Fact:
        if form.fact is not None and form.fact.start >= 0:
            return form.fact
        fact = self._fact(self._tree(form))
        places = [part.fact for part in walk(form) if part.fact]
        if places and all(place.start >= 0 for place in places):
            return replace(fact, start=min(p.start for p in places), end=max(p.end for p in places))
        return fact

    def conditions(self, form: Form, role: Literal["if", "where"], *, idle: bool) -> Conditions:
        """With `idle`, words that have no bearing still count as a condition, which cannot be met."""
        found: list[Condition] = []
        for part in _flattened(form):
            names = () if idle else _released(part, role)
            found += [Condition("every", self._fact(name), (name,)) for name in names]
            if part.op not in _SILENT and (part.op != "idle" or idle):
                fact = self._fact_of(part)
                same = isinstance(fact.tree, Op) and fact.tree.op == "=" and len(set(fact.tree.args)) == 1
                found += [] if same and fact.math is None else [Condition(role, fact)]
        return tuple(dict.fromkeys(sorted(found, key=lambda condition: condition.role != "every")))

    def _ranges(self, form: Form) -> Conditions:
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
        bare = [Condition("every", self._fact(thing), _heads(thing)) for thing in unbound]
        return (*binders, *bare, *rest)

    def _tree(self, form: Form) -> Node | None:
        """The form as one condition."""
        if form.fact is not None:
            if form.text and not _is_size(form):
                raise Unclear(form.text)
            return form.fact.tree
        if form.op in ("describe", "idle"):
            return Op("the", (word(form.text or "remark"), *form.things))
        if form.op == "follows" or (form.op == "mood" and form.text in ("claim", "assume", "define")):
            raise Unclear("a list, a command or a conclusion stands inside a condition")
        if form.op in ("every", "also", "if") and form.text != "doubtful":
            more = self.conditions(form.parts[0], "if", idle=True) if form.op == "if" else self._ranges(form)
            return Act("claim", Fact(self._tree(form.parts[1]), 0, 0), more).tree
        if form.op in ("or", "not", "iff") and any(map(_has_aside, form.parts)):
            raise Unclear("it is open whether what is said in passing is part of the condition")
        parts = form.parts if form.op in ("or", "not", "iff") else tuple(_flattened(Form("and", form.parts)))
        inner = tuple(tree for part in parts if part.op not in _SILENT and (tree := self._tree(part)))
        if len(inner) < sum(part.op not in _SILENT for part in parts):
            return None
        return _combined(form, inner)


def _owner(tree: Node | None) -> tuple[Node, Node] | None:
    """The function, set or norm that a fact speaks of."""
    if isinstance(tree, Op) and tree.op == "maps":
        return the("its function"), tree.args[0]
    fact = said(tree) if tree else None
    if fact and fact.property in ("set", "norm"):
        return the(f"its {fact.property}"), fact.subject
    of_functions = ("function", "convex", "strongly convex", "smooth", "differentiable")
    return (the("its function"), fact.subject) if fact and fact.property in of_functions else None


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


def _needed(under: Conditions, form: Form) -> Conditions:
    """The conditions, without the quantifiers of symbols that the form does not have."""
    free, dropped, kept = free_in(form), set[Name](), []
    for condition in under:
        about = mentioned(condition.fact.tree) if condition.fact.tree else set()
        if condition.binds and free.isdisjoint(condition.binds) and form != NOTHING:
            dropped.update(condition.binds)
        elif condition.binds or dropped.isdisjoint(about):
            kept.append(condition)
    return tuple(kept) if all(dropped.isdisjoint(mentioned(c.fact.tree or _TRUE)) for c in kept) else under


def _heads(thing: Node) -> tuple[Name, ...]:
    """The symbol of a thing, or the members that a family lists."""
    if isinstance(thing, Name):
        return (thing,)
    return (
        tuple(arg for arg in thing.args if isinstance(arg, Name) and arg.below)
        if isinstance(thing, Op)
        else ()
    )


def _glosses(tree: Node) -> list[Node]:
    return [node for node in binding.walk(tree) if isinstance(node, Op) and node.op == "the"]


def _is_size(form: Form) -> bool:
    """Is the subject of the atom never negative, or no formula at all?"""
    tree = form.fact.tree if form.fact else None
    subject = tree.args[0] if isinstance(tree, Op) else None
    return isinstance(subject, Op) and subject.op in ("abs", "norm", "the")
