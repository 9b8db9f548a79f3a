"""The grammar of "let", "suppose", "fix" and "define"."""

from __future__ import annotations

from verify.prose.clauses import may_trail, predication
from verify.prose.forms import (
    FOLLOWS,
    NOTHING,
    Form,
    both,
    conjuncts,
    described,
    free_in,
    has_facts,
    mood,
    quality,
    the,
    trees,
    walk,
)
from verify.prose.joining import fronted, joined
from verify.prose.naming import called, named
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.restatements import that_is
from verify.prose.symbols import is_symbol, mentioned
from verify.syntax.tree import Big, Call, Name, Node, Op

_SPACES = ("reals", "integers")


def _anew(form: Form) -> Form:
    """After "let", a symbol that is given a kind or a whole space of numbers is a new one."""
    if form.op == "fresh":
        return form._replace(text="") if form.text == "a" else form
    match form.fact.tree if form.fact and form.fact.math else None:
        case Op("in", (_, Op(space) | Name(space))) if space in _SPACES or space == "\\mathbb{N}":
            return both(Form("fresh", things=tuple(filter(is_symbol, form.things))), form)
    if form.op in ("and", "mood") or (form.op == "beside" and form.text != "trailing"):
        return form._replace(parts=tuple(map(_anew, form.parts)))
    return form._replace(parts=(form.parts[0], _anew(form.parts[1]))) if form.op == "beside" else form


@rule("stipulation", "<phrases> (be|denote) <complement>", "<phrases> satisfy [:] <premises>")
@rule("stipulation", "<phrases> have <possessions>", "<phrases> be <complement> <more predicates>")
@rule("stipulation", "<phrases> <predicates>", cost=3)
def _let_be(subjects: tuple[Phrase, ...], *predicates: Form) -> Form | None:
    if any(subject.determiner in ("some", "no") for subject in subjects):
        return None
    return predication(subjects, both(*predicates))


@rule("stipulation", "<naming> (hold|contain|collect) the <phrase>")
def _let_hold(holder: Phrase, members: Phrase) -> Form | None:
    plural = members.head is not None and members.head.plural and not has_facts(members.facts())
    return predication((holder,), described(f"the {members.noun}s")) if plural else None


same("more predicates", "(and|, and) <predicates>")


@rule("stipulation", "<phrase>", cost=1)
def _let_phrase(phrase: Phrase) -> Form | None:
    is_verb = phrase.noun == "set" and not phrase.determiner
    return (
        phrase.facts()
        if phrase.said != NOTHING and phrase.determiner in ("", "the") and not is_verb
        else None
    )


@rule("gapped", "<naming> <complement>", cost=2)
def _gapped(subject: Phrase, complement: Form) -> Form | None:
    """The second half of "let $a$ be this, and $b$ that"."""
    has_noun = any(part.op in ("number", "idle") for part in conjuncts(complement))
    return predication((subject,), complement) if has_noun else None


may_trail("stipulation")
rule("stipulation", "<stipulation> {that is} <premises>", cost=2)(that_is)
rule("stipulation", "<stipulation> , {such that} <premises>", cost=2)(both)
same("stipulations", "<stipulation>")
rule("stipulations", "<stipulations> <separator> (<stipulation>|<gapped>)")(joined)

wording("we", "(we [will|shall]|let (us|'s)) [also|further|now|additionally|first|always|then|simply]")
wording("we", "it (is|will be) (convenient|useful|helpful) to")


@rule("command", "[we] [also|further|now] let [:] <stipulations>")
def _let(form: Form) -> Form:
    return mood("define", _anew(form))


@rule("command", "[{we}] (fix|consider|take|choose|pick) (<phrases>|<phrase list>)", "we are given <phrases>")
@rule("command", "[{we}] (assume|suppose) (the existence of|[that] we (have|are given)) <phrases>", cost=1)
@rule("command", "[{we}] run <phrases>")
def fix(phrases: tuple[Phrase, ...]) -> Form | None:
    if any(phrase.determiner in ("no", "every") or not phrase.is_harmless for phrase in phrases):
        return None
    forms = []
    for phrase in phrases:
        indefinite = phrase.determiner in ("a", "some") and phrase.things
        forms += [Form("fresh", things=phrase.things)] if indefinite else []
        forms.append(phrase.facts() if phrase.things or phrase.algorithm else _about_gloss(phrase))
    return mood("define", _anew(both(*forms)))


def _about_gloss(phrase: Phrase) -> Form:
    return both(phrase.facts(), Form("describe", things=(the(phrase.noun),), text=phrase.noun))


@rule(
    "command",
    "{minimize} <phrase>",
    "{minimize} <simple> (over|on) <phrase>",
)
def _consider_problem(*things: Phrase) -> Form | None:
    """A relation that is no declaration may be what is hoped for."""
    return (
        fix(things)
        if all(phrase.things and phrase.head or phrase.facts() == NOTHING for phrase in things)
        else None
    )


wording(
    "minimize", "[{we}] (consider|study) (the (problem|task) of minimizing|the minimization of|minimizing)"
)
wording("minimize", "[suppose [that]] (we (wish|want|would like|aim|seek)|{aim}) (to minimize|minimize)")
wording("minimize", "we are interested in minimizing")
wording("solve", "we (are interested in solving|(wish|want|aim|would like) to solve) | {aim} solve")
wording("solve", "[{we}] (consider|study)")


@rule(
    "command",
    "{solve} [the|a] [[{descriptive}] [optimization|minimization] problem] [of the form] [:] <optimum>",
)
def _solve(_: Node) -> Form:
    return mood("define", described("problem", the("deed")))


@rule("clause", "[the] (learner|algorithm|player) (wants|wishes|aims|tries) to (minimize|maximize) <phrase>")
@rule("clause", "{aim} (minimize|maximize|bound|control) <phrase>")
def _aims_at(quantity: Phrase) -> Form | None:
    is_named = quantity.is_valued and all(isinstance(thing, Name | Call) for thing in quantity.things)
    computed = all(isinstance(t, Op) and isinstance(t.args[-1], Op | Big) for t in trees(quantity.said))
    return mood("narrated", quantity.facts()) if is_named and computed else None


@rule("optimum", "<term>")
def _optimum(term: Node) -> Node | None:
    return term if isinstance(term, Big) and term.op in ("min", "max", "inf", "sup") else None


@rule("command", "{solve} [the problem] {optimum} [,] for <phrases>")
def _solve_for(phrases: tuple[Phrase, ...]) -> Form | None:
    return fix(phrases)


wording(
    "define", "define | set | put | write | denote | abbreviate | introduce | use the (notation|shorthand)"
)


@rule("definition", "<phrase>")
def _defined(phrase: Phrase) -> Form | None:
    return _let_phrase(phrase)


@rule("definition", "<phrase> [,] [recursively|inductively] (as|by|to be|to|via) [follows] [:] <equation>")
@rule("definition", "<phrase> (as|to be|for) <complement>", "<phrase> : <equation>", cost=1)
def _defined_as(subject: Phrase, complement: Form) -> Form | None:
    return predication((subject,), complement) if subject.determiner in ("", "the", "a") else None


@rule("definition", "(by|with) <naming> <complement>")
def _denoted_by(subject: Phrase, complement: Form) -> Form | None:
    return predication((subject,), complement)


@rule("command", "[{we}] refer to <naming> as <role>")
@rule("command", "[{we}] call <naming> <role>", "by <naming> we denote <complement>")
def _use_for(subject: Phrase, complement: Form) -> Form | None:
    form = predication((subject,), complement)
    return form and mood("define", form)


@rule("use", "<naming> (to denote|for) <complement>")
def _use(subject: Phrase, complement: Form) -> Form | None:
    return predication((subject,), complement)


rule("use", "<use> (,|and|, and) <use>")(both)
rule("command", "[{we}] use <use>")(lambda form: mood("define", form))


@rule("role", "<simple>")
def _role(name: Phrase) -> Form | None:
    return called(name)


@rule("command", "[{we}] (call <phrase>|denote <phrase> by) <naming>", cost=-1)
def _call_it(phrase: Phrase, naming: Phrase) -> Form | None:
    whole = named(phrase, naming)
    return whole and mood("define", whole.facts())


may_trail("definition")
rule("definition", "<definition> {that is} <premises>", cost=2)(that_is)
same("definitions", "<definition>")
rule("definitions", "<definitions> <separator> <definition>")(joined)


@rule("command", "[{we}] {define} [:] <definitions>")
def _define(form: Form) -> Form:
    return mood("define", form)


same("piece", "<command>")


@rule("clause", "<phrases> (denotes|denote|is|are) <complement> <separator> <gapped>")
def _both_denote(subjects: tuple[Phrase, ...], complement: Form, _: str, second: Form) -> Form | None:
    first = predication(subjects, complement)
    return first and both(first, second)


@rule("opened", "[{we}] (assume|suppose|require) [[,] {moreover} [,]] [throughout] [that] [,|:] <assumed>")
@rule("opened", "(it is assumed|{we} make the [following] [standard|usual] assumption) [that] [:] <assumed>")
@rule("opened", "(our|the) [only|main|standing|key] assumption is [that] [:] <assumed>")
def _assume(form: Form) -> Form:
    return mood("assume", form)


same("assumed", "<assertion>", "<cited>")
means("assumed", NOTHING, "the (setting|setup|notation) above | the above (setting|setup)")
rule("assumed", "<cited> <separator> [that] <assertion>", "<pieces> <separator> that <assumed>", cost=1)(
    joined
)
rule("assumed", "<pieces> : <premises>", cost=2)(that_is)
means("assumed", FOLLOWS, "{following} [:] {more}")


@rule("assumed", "<phrases> to be <complement>")
def _assumed_to_be(subjects: tuple[Phrase, ...], complement: Form) -> Form | None:
    return predication(subjects, complement)


@rule("opened", "<governors> [,] <command> <rest>?", cost=-1)
def _for_each_let(governor: Form, command: Form, rest: Form | None) -> Form | None:
    r"""In "for $x > 0$, let $y = 2x$" one $x$ is fixed. In "for each $t$, let $y_t = 2t$" none is."""
    bound = {thing for part in walk(governor) if part.op in ("every", "also") for thing in part.things}
    commands = (form for form in (command, *conjuncts(both(rest))) if form.text != "claim")
    parts = (part for form in commands for part in walk(form))
    subjects = [thing for part in parts if part.op in ("atom", "name") for thing in part.things]
    indexed = {x for thing in subjects if thing not in bound for x in mentioned(thing)}
    if not bound or not bound.isdisjoint(indexed) or bound.isdisjoint(free_in(both(command, rest))):
        return fronted(governor, both(command, rest))
    if any(part.op in ("likely", "some") for part in walk(governor)):
        return None
    ranges = [part.parts[0] for part in walk(governor) if part.op in ("every", "also", "if")]
    return both(mood("assume", both(Form("fresh", things=tuple(bound)), *ranges)), command, rest)


same("rest", "[{separator}] <concluded>", "{separator} <command>")
rule("rest", "{separator} <command> <rest>")(both)


@rule("outcomes", "<value> with probability <value>")
def _outcome(outcome: tuple[Node, Form], probability: tuple[Node, Form]) -> tuple[tuple[Node, Form], ...]:
    return outcome, probability


@rule("outcomes", "<outcomes> (,|and|, and) <value> with probability <value>")
def _more_outcomes(
    first: tuple[tuple[Node, Form], ...], *last: tuple[Node, Form]
) -> tuple[tuple[Node, Form], ...]:
    return *first, *last


@rule("predicate", "(plays|selects|draws|chooses|picks) <outcomes>")
def _mixture(values: tuple[tuple[Node, Form], ...]) -> Form | None:
    form = both(*(aside for _, aside in values), quality("mixture", *(tree for tree, _ in values)))
    return form if len(values) > 2 else None
