"""The grammar of what governs a clause: quantifiers, settings, cited assumptions and probabilities.

Each is a form with a hole, `FOLLOWS`, for its clause.
"""

from __future__ import annotations

from verify.prose.forms import (
    FOLLOWS,
    FRONTED,
    NOTHING,
    ONE,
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
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.symbols import arguments, family, subscripts
from verify.syntax import binding
from verify.syntax.tree import Name, Node, Op

#: The letters that "in every round" and "for each expert" may speak of.
_LETTERS = {"rounds": frozenset(map(Name, "tksn")), "items": frozenset(map(Name, "ija"))}
_ITEMS = ("index", "coordinate", "component", "expert", "arm", "resource")
#: "In the $\ell_1$-norm" says nothing of formulas that name their norms, and has no meaning beside others.
_IN_A_NORM = Form("and", (FOLLOWS,), text="norm")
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
    if governor.text == _IN_A_NORM.text:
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


means("setting name", "stochastic", "stochastic | i.i.d | iid")
means("setting name", "adversarial", "adversarial")
wording("setting noun", "setting | settings | case | cases | regime | regimes | model | environment")


@rule("circumstance", "in the <setting name> {setting noun}")
def _in_setting(name: str) -> Form:
    return supposing(setting(name))


@rule(
    "circumstance",
    "in [both|either] the <setting name> [{setting noun}] (and|or) [in] [the] <setting name> {setting noun}",
)
def _in_settings(first: str, second: str) -> Form:
    return supposing(Form("or", (setting(first), setting(second))))


means("circumstance", _in_settings("stochastic", "adversarial"), "in (both|either) {setting noun}")
means(
    "circumstance",
    supposing(setting("stochastic")),
    "(on|for|under) (random|stochastic|i.i.d) (requests|inputs)",
)
means("circumstance", supposing(setting("adversarial")), "against (an|any) adversary")
means("circumstance", supposing(setting("adversarial")), "(on|for|under) adversarial (requests|inputs)")

wording("citable", "assumption | assumptions | condition | conditions | hypothesis | hypotheses")
wording("citable", "equation | equations | inequality | inequalities | eq | eqs")
wording("claim noun", "lemma | theorem | proposition | corollary | claim | fact")


@rule("cited", "<reference>", "{citable} <reference>")
def _cited(label: str) -> Form:
    return atom(Op("under", (Name(label),)))


@rule("cited", "(assumption|assumptions) <numeral>")
def _cited_by_number(number: str) -> Form:
    return _cited(f"Assumption {number}")


@rule("cited", "<cited> [,] [and] [{citable}] <reference>")
def _more_cited(first: Form, label: str) -> Form:
    return both(first, _cited(label))


@rule("cited", "<cited> (,|and|, and) [assumption] <numeral>")
def _more_numbers(first: Form, number: str) -> Form:
    return both(first, _cited_by_number(number))


@rule("cited", "the [same] ({citable}|setting) (of|in|as in) [{claim noun}] <reference>")
def _cited_hypotheses(label: str) -> Form:
    return atom(Op("hypotheses", (Name(label),)))


rule("cited", "{terms} (as|is as|are as) in [{claim noun}] <reference>")(_cited_hypotheses)
rule("stipulation", "{terms} be as in [{claim noun}] <reference>")(_cited_hypotheses)
means("cited", NOTHING, "(the (above|same|standing|stated|preceding)|these|our) {citable}")
means("cited", NOTHING, "the {citable} [stated|made] above | this assumption")
means("circumstance", FOLLOWS, "(in|with) (the above|this) (setting|setup|notation)")
means("circumstance", FOLLOWS, "(in|with) the (setting|setup|notation) [described|introduced] above")
rule("cited", "<cited> and the [additional] (assumption|condition) that <premises>")(both)
same("cited", "the [additional] (assumption|condition) [that] <premises>")
rule("circumstance", "under <cited>")(supposing)


@rule("circumstance", "in the [same] setting (of|as) [{claim noun}] <reference>")
def _in_setting_of(label: str) -> Form:
    return supposing(_cited_hypotheses(label))


wording("inputs", "the (losses|inputs|requests|loss (functions|vectors)|sequence of losses)")
means("circumstance", supposing(setting("adversarial")), "no matter how {inputs} are chosen")
means("circumstance", supposing(setting("adversarial")), "(regardless of|whatever) {inputs}")
means("circumstance", FOLLOWS, "simultaneously")
means("circumstance", _IN_A_NORM, "in the {term} norm")


@rule("circumstance", "after <simple>")
def _after_steps(steps: Phrase) -> Form | None:
    """The count keeps the range that its formula, or custom, gives it."""
    is_step = steps.head is not None and (steps.head.counts or steps.head.text in ("update", "mistake"))
    counted = is_step and steps.head is not None and steps.head.plural and steps.quality != NOTHING
    parts = [part for part in conjuncts(steps.quality) if part.op != "atom" or (part.fact and part.fact.math)]
    return supposing(both(*parts)) if counted else None


means("chance", Form("surely", (FOLLOWS,)), "almost surely | a.s | with probability one")


@rule("chance", "(with probability|w.p) <term>")
def _about_as_likely(probability: Node) -> Form | None:
    r"""By custom, "with probability $1 - \delta$" means at least that. Another value may be exact."""
    is_customary = isinstance(probability, Op) and probability.op == "add" and probability.args[0] == ONE
    return (
        Form("surely", (FOLLOWS,)) if probability == ONE else _likely(probability) if is_customary else None
    )


@rule("chance", "(with probability|w.p) (at least|no less than) <term>")
def _likely(probability: Node) -> Form:
    return Form("likely", (FOLLOWS,), (probability,))


same("governor", "<quantifier>", "<circumstance>", "<chance>")


@rule("governors", "<governor>")
def _one_governor(form: Form) -> Form:
    return form


rule("governors", "<governors> [,] [and] <governor>", cost=1)(plugged)
