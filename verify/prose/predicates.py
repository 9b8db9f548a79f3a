"""The grammar of what is said of a subject: "is convex", "lies in $K$", "has mean $m$", "satisfies ..."."""

from __future__ import annotations

from verify.prose.forms import (
    FOLLOWS,
    IDLE,
    IT,
    NOTHING,
    ZERO,
    Form,
    atom,
    beside,
    both,
    described,
    mood,
    negation,
    quality,
    relation,
    rewritten,
)
from verify.prose.modifiers import Value, of_functions, qualified
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.symbols import subscripts
from verify.syntax.properties import is_
from verify.syntax.tree import Name, Node, Op

SINGULAR, PLURAL = Form("number", text="singular"), Form("number", text="plural")
_BOUNDED_BY = '"bounded by" may bound the value or its absolute value: write "at most", or a formula'

means("comparison", "<=", "at most | (no|not) (more|larger|greater|bigger) than | upper bounded by")
means("comparison", "<=", "(less|smaller) than or equal to | bounded [from] above by")
means("comparison", ">=", "at least | (no|not) (less|smaller) than | lower bounded by")
means("comparison", ">=", "(greater|larger|bigger) than or equal to | bounded [from] below by")
means("comparison", "<", "[strictly] (less|smaller) than | strictly below")
means("comparison", ">", "[strictly] (greater|larger|bigger|more) than | strictly above")
means("comparison", "=", "equal to | exactly")
means("comparison", "!=", "different from | distinct from")


@rule("postpositive", "<comparison> <value>")
@rule("predicate", "<comparing> <value>")
def _compared(op: str, value: Value) -> Form:
    return beside(value[1], relation(op, value[0]))


means("comparing", ">", "exceed | exceeds")
means("comparing", "<=", "never (exceed|exceeds)")
means("comparing", "=", "equal | equals")
means("comparing", "in", "(lie|lies|fall|falls|stay|stays|remain|remains) in | (belong|belongs) to")
means("comparing", "in", "(range|ranges) over")


@rule("attribute", "bounded by <value>")
def _bounded_by(value: Value) -> Form:
    return beside(value[1], atom(Op("<=", (IT, value[0])), _BOUNDED_BY))


@rule("attribute", "bounded in absolute value by <term>", "bounded by <term> in absolute value")
def _absolutely_bounded(bound: Node) -> Form:
    return relation("<=", bound, Op("abs", (IT,)))


@rule("attribute", "bounded in norm by <term>", "bounded by <term> in norm")
@rule("possession", "norm (at most|bounded by) <term>", "norms (at most|bounded by) <term>")
def _bounded_in_norm(bound: Node) -> Form:
    return relation("<=", bound, Op("norm", (IT,)))


@rule("attribute", "[contained] in <value>")
def _inside(holder: Value) -> Form:
    return beside(holder[1], relation("in", holder[0]))


@rule("postpositive", "between <value> and <value>")
@rule("predicate", "(lie|lies) between <value> and <value>")
def _between(low: Value, high: Value) -> Form:
    return beside(both(low[1], high[1]), relation("in", Op("closed", (low[0], high[0]))))


@rule("attribute", "strictly between <value> and <value>")
def _strictly_between(low: Value, high: Value) -> Form:
    return beside(both(low[1], high[1]), both(relation(">", low[0]), relation("<", high[0])))


same("attribute", "<property>")
means("postpositive", quality("bounded above"), "bounded [from] above")
means("postpositive", quality("bounded below"), "bounded [from] below")
same("attribute", "<postpositive>")
means("attribute", Form("fresh", things=(IT,)), "arbitrary")
means("attribute", IDLE, "fixed | given | (known|unknown) [to the (algorithm|learner|agent)] [in advance]")


@rule("attribute", "<descriptive>", "<done>", cost=2)
def _descriptive(text: str) -> Form:
    return described(text)


@rule("attribute", "measurable with respect to <term>")
def _measurable(field: Node) -> Form:
    return quality("measurable", field)


@rule("attribute", "(smooth|strongly smooth) with (constant|parameter) <value>")
def _smooth(value: Value) -> Form:
    return beside(value[1], quality("smooth", value[0]))


@rule("attribute", "lipschitz [continuous] with [lipschitz] (constant|parameter) <value>")
def _lipschitz(value: Value) -> Form:
    return beside(value[1], quality("lipschitz", value[0]))


@rule("attribute", "strongly convex with (constant|parameter|modulus) <value>")
def _strongly_convex(value: Value) -> Form:
    return beside(value[1], quality("strongly convex", value[0]))


wording("drawn", "drawn | sampled | generated")
wording("i.i.d", "i.i.d | iid | independently [and identically distributed] [at random]")


@rule(
    "attribute",
    "{drawn} {i.i.d} [across rounds] (from|according to) <phrase>",
    "({i.i.d}|independent) (draws|samples) from <phrase>",
    "(i.i.d|iid) (from|according to|with law|with distribution) <phrase>",
)
@rule("participle", "{drawn} {i.i.d} (from|according to) <phrase>")
def _drawn(law: Phrase) -> Form | None:
    if len(law.things) > 1 or law.determiner not in ("", "the", "a") or (law.head and law.head.plural):
        return None
    if law.modifiers or any(map(subscripts, law.things)):  # It may differ from draw to draw.
        return None
    return beside(law.facts(), both(quality("independent"), quality("identically distributed", *law.things)))


@rule("attributes", "<attribute>", "both <attributes>")
def _attribute(form: Form) -> Form:
    return form


@rule("attributes", "<attributes> (,|and|, and) <attribute>", "<attributes> <property>")
def _more_attributes(first: Form, last: Form) -> Form | None:
    return None if first.op == "or" else both(first, last)


@rule("attributes", "[either] <attribute> or (<attribute>|<equal>)")
def _either(first: Form, last: Form) -> Form:
    return Form("or", (first, last))


@rule("equal", "<number>")
def _equal(value: Node) -> Form:
    return relation("=", value)


@rule("attributes", "<attributes> <qualifier> <value>")
def _qualified(form: Form, tag: str, value: Value) -> Form | None:
    changed = qualified(form, tag, value[0])
    return changed and beside(value[1], changed)


same("attributes", "<attributes> everywhere")
same("complement", "<attributes>")


@rule("complement", "<phrase>", cost=1)
def _complement(phrase: Phrase) -> Form | None:
    """As in "is a convex set", "is $2a$" and "is the step size"."""
    if phrase.determiner in ("every", "no") or len(phrase.things) > 1 and phrase.said == NOTHING:
        return None
    if phrase.things:
        return both(phrase._replace(determiner="").facts(), relation("=", phrase.things[0]))
    if phrase.head is None:
        return None
    form = both(phrase.kind, phrase.quality)
    if phrase.head.text in ("function", "map", "mapping"):
        form = rewritten(form, of_functions)
    indefinite = phrase.determiner in ("any", "a", "")
    role = phrase.head.meaning is None or (phrase.head.meaning == NOTHING and phrase.head.text == "constant")
    return both(
        PLURAL if phrase.head.plural else SINGULAR,
        Form("fresh", things=(IT,), text="" if phrase.determiner == "any" else "a") if indefinite else None,
        Form("name", things=(IT,), text=phrase.noun),
        form,
        described(f"{phrase.determiner} {phrase.noun}".strip())
        if phrase.is_described or form == NOTHING and not role
        else None,
        IDLE if role or phrase.determiner == "the" and phrase.head.text.endswith("izer") else None,
    )


means("complement", IDLE, "the [standard|usual] euclidean norm", cost=-1)


@rule("possession", "[a|an] <nominal>", cost=3)
def _some_feature(feature: Phrase) -> Form | None:
    """As in "have bounded variance"."""
    return described(feature.noun) if feature.head and feature.quality != NOTHING else None


@rule("complement", "<complement> (and|, and) <attributes>", cost=1)
def _more_complements(first: Form, last: Form) -> Form | None:
    return None if first.op == "or" else both(first, last)


@rule("complement", "such that [,|:] <premises>", "chosen (such|so) that [,|:] <premises>")
def _such(premises: Form) -> Form:
    return premises


same(
    "complement",
    "(defined|given|generated|computed|updated|chosen|set) (as|by|via|to) [follows] [:] <equation>",
)


@rule("equation", "<naming>")
def _equation(naming: Phrase) -> Form | None:
    if naming.said == NOTHING:
        return relation("=", naming.things[0]) if len(naming.things) == 1 else None
    return naming.said


@rule("equation", "the [update|iterative update] (rule|update|recursion|recurrence|formula) [:] <relation>")
def _rule(form: Form) -> Form:
    return form


@rule("complement", "(generated|produced|computed|chosen|obtained|given|output|played|updated) by <phrase>")
def _generated(source: Phrase) -> Form | None:
    """As in "generated by Algorithm 1 with $\\eta > 0$"."""
    runs = source.algorithm is not None or (source.head and source.head.text in ("algorithm", "method"))
    if not runs or source.things or source.widens:
        return None
    return both(atom(Op("under", (source.algorithm or Name(""),))), source.facts(), IDLE)


same("complement", "defined (as|to be) <complement>", cost=1)
means("equation", FOLLOWS, "{more}")


@rule("possession", "values <attribute>", "(entries|coordinates|components) <attribute>")
@rule("predicate", "(take|takes) values <attribute>")
@rule("participle", "taking values <attribute>")
def _values(form: Form) -> Form | None:
    match form.fact.tree if form.fact else None:
        case Op("in", (_, holder)):
            return quality("values in", holder)
    return None


@rule("possession", "[a] [common] (mean|expectation) <value>")
def _mean(value: Value) -> Form:
    return beside(value[1], relation("=", value[0], Op("expect", (IT,))))


means("possession", relation("=", ZERO, Op("expect", (IT,))), "zero mean")


@rule("possession", "[a] [euclidean] diameter <comparison>? <value>")
def _diameter(op: str | None, value: Value) -> Form | None:
    if op not in (None, "=", "<="):
        return None
    return beside(value[1], quality("diameter at most" if op == "<=" else "diameter", value[0]))


@rule("possession", "[a|the] dual [norm] <term>")
def _dual_norm(dual: Node) -> Form:
    return atom(is_(dual, "dual norm", IT))


@rule("possession", "[a|an] [global] minimizer <naming>")
@rule("predicate", "(attain|attains|achieve|achieves) (its|a) [global] minimum at (<simple>)")
@rule("complement", "minimized at <simple>")
def _has_minimiser(point: Phrase) -> Form | None:
    if len(point.things) != 1 or point.determiner not in ("", "a", "the"):
        return None
    return both(point.facts(), atom(is_(point.things[0], "minimiser", IT)))


@rule("possession", "[a|an] <term> lipschitz [continuous] (gradient|gradients)")
def _lipschitz_gradient(constant: Node) -> Form:
    return both(quality("differentiable"), quality("lipschitz gradient", constant))


@rule("possession clause", "infimum <term> is finite")
def _finite_infimum(value: Node) -> Form:
    return atom(is_(value, "infimum", IT))


@rule("possession clause", "diameter is <comparison>? <value>")
def _whose_diameter(op: str | None, value: Value) -> Form | None:
    return _diameter(op, value)


same("possessions", "<possession>")
rule("possessions", "<possessions> (,|and|, and) <possession>")(both)
same("participle", "[,] (defined|given) (as|by) [:] <equation>")

wording("adverb", "also | then | thus | therefore | both | all | each | again | further | deterministically")
means("is", SINGULAR, "is [{adverb}]")
means("is", NOTHING, "are [{adverb}] | (is|are) assumed to be | (remain|remains|stay|stays)")


@rule("predicate", "<is> [:] <complement>")
def _is(number: Form, complement: Form) -> Form:
    return both(number, complement)


@rule("predicate", "<is> always <complement>")
def _always(number: Form, complement: Form) -> Form:
    return mood("asserted", both(number, complement))


@rule("predicate", "<is> (not|never) <attribute>", cost=1)
def _is_not(number: Form, attribute: Form) -> Form:
    return both(number, negation(attribute))


@rule("predicate", "(do|does) not <comparing> <value>")
def _does_not(op: str, value: Value) -> Form:
    return beside(value[1], negation(relation(op, value[0])))


same("predicate", "(has|have) <possessions>", "{adverb} <predicate>")
same("predicate", "(denote|denotes|stands for|stand for) <complement>")
same("participle", "(denoting|being) <complement>")


@rule("predicate", "(minimize|minimizes) <value> <domain>?")
def _minimises(function: Value, holder: Node | None) -> Form:
    return beside(function[1], quality("minimiser", function[0], *([Op("on", (holder,))] if holder else [])))


@rule("predicate", "(maximize|maximizes) <value> <domain>?")
def _maximises(function: Value, holder: Node | None) -> Form:
    return beside(function[1], quality("maximiser", function[0], *([Op("on", (holder,))] if holder else [])))


same("domain", "(over|on) <term>")

wording("satisfies", "(satisfy|satisfies|obey|obeys|verify|verifies|has|have) [the {bound}]")
wording("satisfies", "(is|are|can be) [upper|lower] bounded [[from] (above|below)] [as follows|as|by]")
wording("satisfies", "becomes | reads | (satisfy|satisfies) the {named inequality} (inequality|condition)")
wording("named inequality", "polyak lojasiewicz | polyak łojasiewicz | pl | descent | smoothness | lipschitz")
wording(
    "bound", "[following] (bound|inequality|inequalities|recursion|recurrence|estimate|guarantee|identity)"
)
wording("guarantees", "guarantee | guarantees | ensure | ensures | achieve | achieves | attain | attains")
wording("guarantees", "give | gives | yields | yield | enjoys | always (satisfy|satisfies|has|guarantees)")
same("predicate", "{satisfies} [that] [,|:] <result>")


@rule("predicate", "{guarantees} [the {bound}] [that] [,|:] <result>")
def _guarantees(result: Form) -> Form:
    return mood("asserted", result)


same("predicate", "(evolves|evolve) (as|according to|by) [:] <equation>")
same("predicates", "<predicate>")


@rule("predicates", "<predicates> (,|and|, and) <predicate>")
def _more_predicates(first: Form, last: Form) -> Form:
    return both(first, last)
