"""The grammar of what opens a clause: "if", "for all", "then", "we have", "given"; and of whole sentences."""

from __future__ import annotations

from verify.prose.clauses import is_narrated
from verify.prose.forms import (
    FOLLOWS,
    FRONTED,
    IT,
    NOTHING,
    Form,
    atom,
    beside,
    both,
    has_facts,
    mood,
    plugged,
    quality,
    said_of,
    the,
    walk,
)
from verify.prose.joining import fronted, otherwise, peeled
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.quantifiers import may_mean_some, supposing
from verify.prose.symbols import is_first_member
from verify.syntax.tree import Name, Node, Op

rule("opened", "<governors> [,|:] <assertion>", "<governors> , and <opened>")(fronted)


@rule("opened", "{if} <premises> , <assertion>", "{if} (<premises>|<listed>) [,] then [,|:] <assertion>")
@rule("opened", "{if} <premises> , and <premise> , then [,|:] <assertion>")
@rule("opened", "{if} <premises> <presented>")
def if_then(*parts: Form) -> Form | None:
    """A later clause with its own "if" is outside this one."""
    if any(map(may_mean_some, parts[:-1])):
        return None
    body, rest = peeled(parts[-1], lambda form: form.op == "if" and bool(form.text))
    whole = supposing(both(*parts[:-1]), body if is_narrated(body) else mood("asserted", body), FRONTED)
    return both(whole, rest)


@rule("opened", "{if} <premises> [,] [then] <pieces> (,|, and|;) (otherwise|else) [,] <assertion>")
def _if_else(condition: Form, first: Form, second: Form) -> Form | None:
    whole = if_then(condition, first)
    return whole and otherwise(whole, mood("asserted", second))


wording("choosing", "setting | choosing | taking | letting | picking | using")
wording("we get", "(we|one) [can] [also] (get|gets|obtain|obtains|have|has|find|see) [that] [,|:]")
wording("we get", "(we|one) can write [that] [,|:] | we (know|are guaranteed) that | we arrive at")
wording("we get", "(we|one) (can|will) [easily] (show|check|verify|prove) that")
wording("we get", "it is (easy|straightforward|not hard|not difficult) to (see|check|verify|show) that")
wording("we get", "it is (clear|immediate|well known|known) that | it can be (shown|checked) that")


@rule(
    "presented",
    "{we have} [the {bound}] [:] <assertion>",
    "{we get} <assertion>",
    "it satisfies that <assertion>",
)
def _presented(body: Form) -> Form:
    return mood("asserted", body)


@rule("presented", "(it holds|we have) [,] <governors> [,] that <assertion>")
def _presented_under(governor: Form, body: Form) -> Form | None:
    whole = fronted(governor, body)
    return whole and mood("asserted", whole)


@rule(
    "opened",
    "{choosing} <premises> {guarantees} [the {bound}] [that] [,|:] <result>",
)
def choice_gives(choice: Form, result: Form) -> Form:
    return supposing(choice, mood("asserted", result), FRONTED)


@rule("clause", "<gradient> is <value> lipschitz [continuous]", cost=-1)
@rule("clause", "<gradient> is lipschitz [continuous] with [lipschitz] (constant|parameter) <value>", cost=-1)
def _lipschitz_gradient(function: tuple[Node, Form], constant: tuple[Node, Form]) -> Form:
    smooth = both(quality("differentiable"), quality("lipschitz gradient", constant[0]))
    return beside(both(function[1], constant[1]), said_of(smooth, [function[0]]))


@rule("clause", "the [global] minimum of <value> <domain>? is (attained|achieved) at <value>")
def _minimum_at(function: tuple[Node, Form], holder: Node | None, point: tuple[Node, Form]) -> Form:
    domain = () if holder is None else (Op("on", (holder,)),)
    return beside(
        both(function[1], point[1]), said_of(quality("minimiser", function[0], *domain), [point[0]])
    )


same("gradient", "the gradient of <value>")


@rule("gradient", "[the|its] [gradient] <term>")
def _nabla(gradient: Node) -> tuple[Node, Form] | None:
    if not isinstance(gradient, Name) or not gradient.text.startswith("\\nabla "):
        return None
    return Name(gradient.text.split(" ", 1)[1], gradient.below), NOTHING


means("gradient", (the("its function"), NOTHING), "its gradient")


same("opened", "<presented>")


@rule("opened", "<piece> [,|:] <assertion>", cost=1)
def _announced(lead: Form, body: Form) -> Form | None:
    """As in "the following holds for all $x$: ..."."""
    return plugged(lead, body) if FOLLOWS in walk(lead) else None


wording("hence", "then | thus | hence | therefore | so [that] | consequently | as a (result|consequence)")
wording(
    "hence",
    "in particular | necessarily | clearly | obviously | trivially | indeed | it follows that | in fact",
)
wording(
    "hence", "[we] (note|notice|observe|recall) that | we (conclude|deduce|claim) that | which (gives|yields)"
)
wording("hence", "(this|which) (implies|means|shows) [that] | this (gives|yields) | it means that")
wording("moreover", "moreover | furthermore | further | also | in addition | additionally | finally | now")
wording(
    "moreover", "for (brevity|simplicity|convenience|short) | here and (below|throughout|in what follows)"
)
wording("moreover", "formally | specifically | more (precisely|formally) | precisely | equivalently | next")
wording("moreover", "that is | in other words | in symbols | similarly | likewise | first | second | here")
wording("moreover", "throughout [(the|this) (paper|section|note)] | in what follows | from now on | as usual")
wording("moreover", "conversely | in (this|these) (section|paper|note|notes|lecture|chapter) | as before")
wording(
    "moreover", "as is (customary|standard|usual|common) | concretely | explicitly | to be (precise|specific)"
)
wording("moreover", "to (begin|start) [with] | to this end | lastly | third | namely | on the other hand")
wording(
    "moreover",
    "(to (simplify|lighten|ease|shorten|fix) [the]|for ease of) (notation|exposition|presentation)",
)
wording("moreover", "(to keep|for keeping) (things|[the] notation|[the] exposition) (simple|light|short)")
wording("moreover", "for (notational (convenience|simplicity)|concreteness|[the] (analysis|proof)|later use)")
wording("moreover", "for the (rest|remainder) of (the|this) (paper|section|note|lecture) | in the sequel")
wording("moreover", "throughout (these notes|this lecture) | henceforth | below | today | as a reminder")
wording(
    "moreover", "to (state|prove|analyze|measure|formalize) (this|it|{cited result}|the (method|algorithm))"
)
wording("moreover", "by convention")
wording("hence", "[we [will|shall] [repeatedly|often|also] use|we [will] need|recall] the {known fact} that")
wording("known fact", "[well known|elementary|standard|basic|simple] fact")
wording("moreover", "following ({surname}|[{surname}] {citation}) ,")


@rule("concluded", "{hence} [,|:] <assertion>")
def concluded(body: Form) -> Form:
    return mood("claim", body)


@rule("assertion", "<pieces> [,] and then <assertion>")
def _and_then(first: Form, second: Form) -> Form | None:
    """Between two things that are done, "then" only tells their order."""
    return both(first, second) if is_narrated(first) and is_narrated(second) else None


@rule(
    "assertion", "<pieces> (, after which|, then|; then|, and afterwards|, and finally) <assertion>", cost=1
)
def _afterwards(first: Form, second: Form) -> Form | None:
    return _and_then(first, second)


@rule("opened", "initially [,] all {noun} (are|equal) [equal [to]] [{number}] (:|{that is}) <relation>")
@rule("opened", "(initially|at the (start|beginning|outset)) [,] <assertion>")
def _initially(body: Form) -> Form | None:
    """It holds of first members alone, and so says nothing of a later round."""
    about = [thing for part in walk(body) if part.op == "atom" for thing in part.things or (IT,)]
    return body if all(map(is_first_member, about)) else None


@rule(
    "clause",
    "the (queue|buffer|backlog) (is initially|starts [out]) empty ({that is}|, so [that]|:|,) <relation>",
)
def _starts_empty(start: Form) -> Form | None:
    return _initially(start)


@rule("sentence", "given <phrases> [[,] and <assertion>]", cost=3)
def _just_given(given: tuple[Phrase, ...], more: Form | None = None) -> Form | None:
    """As in the item "Given $K \\subset V$"."""
    named = all(phrase.things and phrase.determiner in ("", "a", "the") for phrase in given)
    return mood("assume", both(*(phrase.facts() for phrase in given), more)) if named else None


means("clause", atom(the("equality")), "equality (holds|is attained|is achieved)")
same("opened", "<concluded>")
same("opened", "{moreover} [,|:] <assertion>", cost=1)
rule("assertion", "<pieces> <concluded>", cost=2)(both)


@rule("opened", "(since|because|as) <premises> , <assertion>")
@rule("assertion", "<pieces> [,] (since|because) <premises>", cost=2)
def _since(first: Form, second: Form) -> Form:
    return mood("claim", both(first, second))


wording("reason", "[{claim noun}|{citable}] {reference} | definition | construction | induction")
wording("reason", "[strong] convexity | smoothness | linearity | [the] [first order] optimality [condition]")
wording("reason", "the (update [rule]|definition|choice) [of {term}] | {surname} 's (inequality|lemma)")


@rule("opened", "[then] (by|using|from) {reason} , <assertion>")
def _by_reason(body: Form) -> Form:
    return concluded(body)


@rule(
    "opened",
    "(with|given|taking|choosing|setting|using|writing|letting) (<phrases>|<premises>) [,] <assertion>",
    cost=1,
)
@rule(
    "opened",
    "(starting|initialized|beginning) (from|at|with) <phrases> , <assertion>",
    "from <phrases> , <assertion>",
)
def _given(given: tuple[Phrase, ...] | Form, body: Form) -> Form | None:
    """What someone starts from is stipulated. What a claim starts from is supposed."""
    if isinstance(given, Form):
        condition = given
    elif any(not phrase.things or phrase.determiner in ("no", "some", "every") for phrase in given):
        return None
    else:
        condition = both(*(phrase.facts() for phrase in given))
    if is_narrated(body) and has_facts(body):
        return both(mood("assume" if body.text == "define" else "narrated", condition), body)
    return supposing(condition, body, FRONTED)


@rule("opened", "given <phrases> [,] <aside> , <assertion>", cost=2)
def _given_where(given: tuple[Phrase, ...], aside: Form, body: Form) -> Form | None:
    return _given((*given[:-1], given[-1].having(aside)), body)


rule("opened", "(optimizing|minimizing) over {term} {that is} <choice> , {guarantees} <result>")(choice_gives)
same("choice", "[by] {choosing} <premises>")


same("sentence", "<assertion>")
rule("sentence", "<sentence> ; [and] <assertion>", cost=1)(both)


@rule("sentence", "<sentence> : <assertion>", cost=6)
def _spelled_out(first: Form, second: Form) -> Form | None:
    if any(part.op in ("if", "every", "likely", "not", "or", "some") for part in walk(first)):
        return None
    if any(part.op == "describe" and part.text == "occasion" for part in walk(first)):
        return None
    commanded = any(part.op == "mood" and part.text in ("assume", "define") for part in walk(first))
    return None if commanded and not is_narrated(first) else both(first, second)
