"""Dividing a logical form into acts, each one fact under a flat list of conditions."""

from __future__ import annotations

from dataclasses import replace

from verify.prose.forms import (
    ARTICLE,
    FRONTED,
    IT,
    NOTHING,
    Form,
    both,
    conjuncts,
    free_in,
    the,
    trees,
    walk,
)
from verify.prose.hypotheses import subjects_of
from verify.prose.lexicon import CHANGES_KIND, NOTATIONS, OPEN_ROLES
from verify.prose.meaning import Act, ActKind, Fact
from verify.prose.singling import (
    PICKED,
    refuse_chance_of_no_event,
    refuse_picked_indexes,
    refuse_stray_aside,
)
from verify.prose.symbols import arguments, is_symbol, mentioned, round_of, subscripts
from verify.prose.translation import SILENT, Conditions, Translator, Unclear, is_size
from verify.syntax import binding
from verify.syntax.printer import to_tex
from verify.syntax.properties import is_, said
from verify.syntax.tree import CONSTANTS, Call, Name, Node, Op

_DEPENDS = 'it is open whether a symbol may change under "for each": bring it in first, or give it an index'
_TRUE = Op("and", ())


class Divider:
    """Divides one sentence. `narrated` is the kind of what someone does, where it would be claimed."""

    def __init__(self, translator: Translator, narrated: ActKind) -> None:
        self.acts: list[Act] = []
        #: How the list that the sentence leads to is to be taken.
        self.leads: tuple[ActKind, Conditions] | None = None
        self.translator, self._narrated = translator, narrated
        self._fresh: list[Node] = []
        #: A property that the sentence says is not assumed.
        self.unneeded = ""
        self._inside: set[Node] = set()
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
                self._divide_pointwise(form, under)
            case "terminology":
                if not form.text or kind != "state":
                    raise Unclear("it defines a standard word, and not by one of the usual formulas")
            case "follows":
                self.leads = kind, under
            case "name" | "fresh" | "number" | "describe" | "idle":
                self._add_remark(form, kind, under)
            case _:
                self._add(form, kind, under)

    def _divide_pointwise(self, form: Form, under: Conditions) -> None:
        if form.text != FRONTED and any(part.op == "some" for part in walk(form)):
            raise Unclear('it is open whether "almost surely" comes before or after "there is"')
        first = len(self.acts)
        self.divide(form.parts[0], "claim", under)
        self.acts[first:] = [replace(act, is_pointwise=True) for act in self.acts[first:]]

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
        return kind == "claim" and form.op not in SILENT and self._kind_of(form, kind) == "claim"

    def _divide_governed(self, form: Form, kind: ActKind, under: Conditions) -> None:
        condition, body = form.parts
        claims = self._claims(body, kind)
        if form.text == "doubtful":
            self._divide_beside(form, kind, under)
            return
        if form.op == "if":
            more = self.translator.conditions(condition, "if", idle=not claims)
        else:
            under = tuple(c for c in under if not (c.binds and set(c.binds) <= set(form.things)))
            if not claims:
                form = self._without_asides(form, kind, under)
                if form.text == FRONTED:
                    _refuse_choice_without_index(body, set(form.things))
            more = self.translator.ranges(form)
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
            more = self.translator.conditions(aside, "where", idle=False)
            if binders := tuple(condition for condition in more if condition.binds):
                more = tuple(replace(c, role="if") for c in more if not c.binds)
                under = under + binders if any(c.binds for c in under) else binders + under
            self.divide(body, kind, under + more)
            return
        if body.op == "mood" and body.text != "asserted":
            kind = self._kind_in(body.text, kind)
        refuse_stray_aside(aside, body, under)
        for part in conjuncts(aside):
            self._note_inside(part, under)
            self.divide(part, kind, _needed(under, part))
        self.divide(body, kind, under)

    def _note_inside(self, form: Form, under: Conditions) -> None:
        """Notes the symbols that come in under a quantifier, with no sign that they depend on it."""
        bound = {name for condition in under for name in condition.binds}
        tree = form.fact.tree if form.fact else None
        if (
            not bound
            or not free_in(form).isdisjoint(bound)
            or (isinstance(tree, Op) and tree.op in ("=", ":="))
        ):
            return
        things = set(filter(is_symbol, subjects_of(tree) if tree else form.things)) - bound
        if form.op == "fresh" and form.text != "a" and things:
            raise Unclear(_DEPENDS)
        self._inside |= things if tree else set()

    def finish(self, *, in_statement: bool) -> None:
        """In "for each $x$, $f(x) = s$ with $s > 0$" each $x$ may have its $s$. An update has one rate."""
        refuse_picked_indexes(self.acts, in_statement=in_statement)
        refuse_chance_of_no_event(self.acts)
        self.acts = [act for act in self.acts if act.noun != PICKED]
        self.acts += self._constants_taken_over()
        if any(map(self._changes_notation, self.acts)):
            raise Unclear("it says in words alone what a notation or an assumption is: give it as a formula")
        loose = self._inside - {
            act.fact.tree for act in self.acts if act.kind == "name" and act.noun in OPEN_ROLES
        }
        for act in (act for act in self.acts if act.kind != "claim" and any(c.binds for c in act.conditions)):
            match act.fact.tree:
                case Op("=", (left, right)) as tree if not round_of(tree) and loose & (
                    mentioned(right) - mentioned(left)
                ):
                    raise Unclear(_DEPENDS)

    def _constants_taken_over(self) -> list[Act]:
        r"""In "let $\pi$ be a policy" the letter is not the constant, and no formula says what it is."""
        named = dict.fromkeys(act.fact.tree for act in self.acts if act.kind == "name")
        formal = (act.fact.tree for act in self.acts if act.kind not in ("name", "describe"))
        given = {subject for tree in formal for subject in subjects_of(tree)}
        letters = (x for x in named if isinstance(x, Name) and x in CONSTANTS and x not in given)
        return [Act("assume", self.translator.fact(is_(letter, "opaque"))) for letter in letters]

    def _changes_notation(self, act: Act) -> bool:
        if act.kind != "describe" or (thing := act.fact.tree) is None:
            return False
        if isinstance(thing, Op) and thing.op == "the" and isinstance(gloss := thing.args[0], Name):
            return gloss.text[:-1].replace("{", " ").split()[-1] in NOTATIONS
        formal = (other for other in self.acts if other.kind not in ("name", "describe"))
        is_given = any(thing in subjects_of(other.fact.tree) for other in formal)
        is_letter = isinstance(thing, Name | Call) and not to_tex(thing).startswith("\\mathbb")
        return not is_given and (
            not is_letter or act.noun.endswith(("projection", "divergence", "conjugate"))
        )

    def _has_witness(self, form: Form, under: Conditions) -> bool:
        """Can "there is an $x$" just name one? Not if it may depend on a quantifier, or is an index."""
        inner = list(trees(form.parts[0]))
        varying = {x for tree in inner for x in subscripts(tree)}
        is_named = any(part.op == "name" for part in conjuncts(form.parts[0]))
        if form.text != FRONTED and not is_named:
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
        if form.op == "idle" and form.text:
            self.unneeded = form.text
        if form.op == "fresh":
            self._note_inside(form, under)
            self._fresh += form.things if form.text != "a" else ()
        if kind == "claim" and (form.op != "name" or form.parts):
            self.acts.append(Act("claim", self.translator.fact(the(form.text or "remark")), under))
        elif form.op != "idle" and form.text != "a":
            act: ActKind = "describe" if form.op == "describe" else "name"
            noun = "" if form.op == "fresh" else form.text
            for thing in form.things:
                if form.parts and isinstance(thing, Name):
                    self._append(Act("describe", Fact(thing, *self.translator.span), noun=noun))
                self._append(
                    Act(act, Fact(the(noun) if thing == IT else thing, *self.translator.span), noun=noun)
                )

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
        if kind == "claim" and form.text == ARTICLE:
            raise Unclear('"for a" may mean "for some" or "for every"')
        if kind == "claim" and form.op == "some" and form.text != FRONTED and any(c.binds for c in under):
            raise Unclear('it is open whether "for some" comes before or after "for all": put it first')
        if form.op == "atom" and form.text and kind == "claim" and not is_size(form):
            raise Unclear(form.text)
        fact = self.translator.fact_of(form)
        if kind != "claim":
            self._note_inside(form, under)
        match fact.tree:
            case Op("=", (left, right)) if fact.math is None and left == right:
                return
            case Op("=", (Op("the", (Name() as noun,)), Name() | Call() as named)) if kind != "claim":
                self._append(Act("name", self.translator.fact(named), noun=noun.text[len("\\text{") : -1]))
                return
        if kind != "claim" and fact.tree and fact.math is None and _glosses(fact.tree):
            said_of_it = said(fact.tree)
            if said_of_it and said_of_it.property in CHANGES_KIND:
                raise Unclear("no symbol has been given that name, so it is open which it speaks of")
            self._append(Act("describe", self.translator.fact(_glosses(fact.tree)[0]), noun="it"))
        else:
            self._append(Act(self._kind_of(form, kind), fact, under))

    def _append(self, act: Act) -> None:
        free = mentioned(act.fact.tree) if act.fact.tree and self._fresh else set()
        new = tuple(dict.fromkeys(x for x in self._fresh if isinstance(x, Name) and x in free))
        self._fresh = [thing for thing in self._fresh if thing not in new]
        self.acts.append(replace(act, introduces=new))
        if owner := _owner(act.fact.tree):
            self.translator.owners.setdefault(owner[0], set()).add(owner[1])


def _refuse_choice_without_index(body: Form, bound: set[Node]) -> None:
    """In "for each $t$, pick $a \\in [0, 1]$" each round has its own $a$, which one letter cannot show."""
    for form in conjuncts(body):
        if form.op == "mood" and form.text != "claim":
            _refuse_choice_without_index(form.parts[0], bound)
        elif form.op == "beside":
            _refuse_choice_without_index(form.parts[1], bound)
        elif form.fact and isinstance(tree := form.fact.tree, Op) and tree.op in ("in", "<", "<=", ">", ">="):
            chosen = (x for x in tree.args[:1] if isinstance(x, Name) and not x.below and x not in bound)
            if any(chosen) and (tree.op == "in" or bound.isdisjoint(mentioned(tree))):
                raise Unclear(_DEPENDS)


def _owner(tree: Node | None) -> tuple[Node, Node] | None:
    """The function, set or norm that a fact speaks of."""
    if isinstance(tree, Op) and tree.op == "maps":
        return the("its function"), tree.args[0]
    fact = said(tree) if tree else None
    if fact and fact.property in ("set", "norm"):
        return the(f"its {fact.property}"), fact.subject
    of_functions = ("function", "convex", "strongly convex", "smooth", "differentiable")
    return (the("its function"), fact.subject) if fact and fact.property in of_functions else None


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


def _glosses(tree: Node) -> list[Node]:
    return [node for node in binding.walk(tree) if isinstance(node, Op) and node.op == "the"]
