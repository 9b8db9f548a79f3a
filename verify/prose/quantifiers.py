"""The grammar of quantifiers, and of how they and `circumstances` govern a clause.

Each is a form with a hole, `FOLLOWS`, for its clause.
"""

from __future__ import annotations

from verify.prose.forms import (
    FOLLOWS,
    FRONTED,
    NOTHING,
    Form,
    atom,
    beside,
    both,
    conjuncts,
    described,
    free_in,
    has_facts,
    plugged,
    trees,
    walk,
)
from verify.prose.meaning import word
from verify.prose.patterns import rule, same
from verify.prose.phrases import Phrase
from verify.prose.symbols import arguments, family, subscripts
from verify.syntax import binding
from verify.syntax.tree import Name, Node, Op

#: The letters that "in every round" and "for each expert" may speak of.
_LETTERS = {"rounds": frozenset(map(Name, "tksn")), "items": frozenset(map(Name, "ija"))}
_ITEMS = ("index", "coordinate", "component", "expert", "arm", "resource")
#: "In the $\ell_1$-norm" says nothing of formulas that name their norms, and has no meaning beside others.
IN_A_NORM = Form("and", (FOLLOWS,), text="norm")
_ANY = Form("number", text="any")
_INPUTS = ("request", "input", "loss", "loss vector", "loss function", "input sequence", "adversary")


def setting(name: str) -> Form:
    return atom(Op("setting", (word(name),)))


def under(label: Node) -> Form:
    return atom(Op("under", (label,)))


def supposing(condition: Form, body: Form = FOLLOWS, text: str = "") -> Form:
    return body if condition == NOTHING else Form("if", (condition, body), text=text)


def quantifier(phrase: Phrase, default: str = "every") -> Form | None:
    """What "for PHRASE" means."""
    determiner = phrase.determiner or default
    if not phrase.things:
        return _unnamed(phrase, phrase.determiner)
    names = phrase.names()
    if determiner == "some":
        return Form("some", (both(phrase.restriction(), FOLLOWS),), names or phrase.things)
    if determiner == "a":
        return beside(both(Form("fresh", things=names), phrase.facts()), FOLLOWS)
    if determiner == "no":
        return None
    unranged = (
        not phrase.determiner and not has_facts(phrase.facts()) and not (phrase.head and phrase.head.plural)
    )
    if (
        determiner in ("the", "this")
        or (unranged and phrase.head is not None)
        or not (names or _ranges_freely(phrase))
        or _is_cap(phrase)
    ):
        picked = phrase.picks or phrase.narrowed
        return supposing(both(phrase.facts(), described(phrase.noun, phrase.things[0]) if picked else None))
    restriction = both(phrase._replace(determiner="").restriction(), _ANY if determiner == "any" else None)
    return Form("every", (restriction, FOLLOWS), names or phrase.things)


def may_mean_some(condition: Form) -> bool:
    """In "if $a_i > 0$ for any $i$", one $i$ may be enough."""
    late = (part for part in walk(condition) if part.op == "every" and part.text != FRONTED)
    return any(_ANY in conjuncts(part.parts[0]) for part in late)


def _is_cap(phrase: Phrase) -> bool:
    r"""In "for $\eta \le 1/L$", with no "all", what else is known of $\eta$ still holds."""
    match phrase.said.fact.tree if phrase.said.fact and not phrase.determiner else None:
        case Op("<" | "<=", (Name() as name, Op())):
            return name not in _LETTERS["rounds"] | _LETTERS["items"]
    return False


def _ranges_freely(phrase: Phrase) -> bool:
    r"""Is it "all $a_1, \dots, a_n$" or "every sequence $g_t$"?"""
    listed = all(isinstance(thing, Name) or family(thing) for thing in phrase.things)
    return phrase.determiner in ("every", "any") and listed and not phrase.is_valued


def _unnamed(phrase: Phrase, determiner: str) -> Form | None:
    if phrase.algorithm is not None and determiner not in ("every", "any", "some") or phrase.head is None:
        return None if phrase.algorithm is None else supposing(both(under(phrase.algorithm), phrase.facts()))
    if has_facts(phrase.quality) or phrase.determiner not in ("every", "any"):
        return None
    if phrase.noun in _INPUTS and not phrase.narrowed:
        return supposing(setting("adversarial"))
    if not phrase.head.counts or phrase.is_described:
        return None
    return Form("every", (NOTHING, FOLLOWS), text="items" if phrase.head.text in _ITEMS else "rounds")


def governed(governor: Form, body: Form) -> Form | None:
    """The clause under its governor. None if the words after "and" were no quantifier after all."""
    if governor == FOLLOWS:
        return body
    if not governor.parts or FOLLOWS not in walk(governor):
        return governor
    inner = governed(governor.parts[-1], body)
    if inner is None:
        return None
    whole = governor._replace(parts=(*governor.parts[:-1], inner))
    if governor.text == IN_A_NORM.text:
        return inner if _names_its_norms(body) else None
    if governor.text in _LETTERS and FOLLOWS not in walk(inner):
        indexes = {x for tree in trees(inner) for x in subscripts(tree)} & free_in(inner)
        letters = indexes & _LETTERS[governor.text]
        return (
            whole._replace(things=tuple(letters), text="")
            if len(letters) == 1
            else None
            if indexes
            else inner
        )
    return _settled(whole) if governor.op == "also" and FOLLOWS not in walk(body) else whole


def _names_its_norms(form: Form) -> bool:
    norms = [x for tree in trees(form) for x in binding.walk(tree) if isinstance(x, Op) and x.op == "norm"]
    written = all(part.fact.math for part in walk(form) if part.fact)
    return written and bool(norms) and all(len(norm.args) > 1 for norm in norms)


def _settled(form: Form) -> Form | None:
    """In "$|a_i| \\le G$ for all $i$ and $G > 0$", nothing says that $G$ is quantified."""
    condition, body = form.parts
    if free_in(body).isdisjoint(form.things) and not any(map(_is_membership, trees(condition))):
        return None
    varying = {x for tree in trees(body) for x in subscripts(tree) | arguments(tree)}
    ranges = any(map(_is_membership, trees(condition))) or not has_facts(condition)
    return form if ranges or varying.issuperset(form.things) else form._replace(text="doubtful")


def _is_membership(tree: Node) -> bool:
    return isinstance(tree, Op) and tree.op in ("in", "subset")


@rule("range", "<phrase>")
def _range(phrase: Phrase) -> Form | None:
    return quantifier(phrase)


@rule("range", "<forall relation>")
def _forall_relation(said: Form) -> Form | None:
    return quantifier(Phrase(conjuncts(said)[0].things, said, determiner="every"))


@rule("range", "<forall terms>")
def _forall_terms(things: tuple[Node, ...]) -> Form | None:
    return quantifier(Phrase(things, determiner="every"))


@rule("ranges", "<range>")
def _one_range(form: Form) -> Form:
    return form


@rule("ranges", "<ranges> (,|and|, and) <phrase>", cost=1)
def _more_ranges(first: Form, phrase: Phrase) -> Form | None:
    carried = phrase.head is not None and not phrase.determiner and first.op == "every" and phrase.names()
    last = quantifier(
        phrase._replace(determiner="every") if carried else phrase, "some" if first.op == "some" else "every"
    )
    if last is None:
        return None
    if not phrase.determiner and phrase.head is None:
        if last.op == "every":
            last = last._replace(op="also")
        elif last.op != "some":
            return None
    if last.op == "some" and first.op != "some":
        return plugged(last._replace(text="either order"), first)
    return plugged(first, last)


same("quantifier", "for <ranges>")
rule("quantifier", "<forall relation>")(_forall_relation)
rule("quantifier", "<forall terms>")(_forall_terms)
rule("quantifier", "<quantifier> and <phrase>", cost=1)(_more_ranges)


@rule("quantifier", "(at|in|on|during) <phrase>", "at the (beginning|start|end) of <phrase>")
def _in_each_round(phrase: Phrase) -> Form | None:
    if phrase.head is None or phrase.determiner not in ("", "every", "any"):
        return None
    return quantifier(phrase) if phrase.head.counts or not phrase.things else None


@rule("quantifier", "after <phrase>")
def _after_each_round(phrase: Phrase) -> Form | None:
    return _in_each_round(phrase) if phrase.determiner == "every" else None


same("governor", "<quantifier>", "<circumstance>", "<chance>")


@rule("governors", "<governor>")
def _one_governor(form: Form) -> Form:
    return form


rule("governors", "<governors> [,] [and] <governor>", cost=1)(plugged)
