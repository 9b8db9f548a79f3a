"""The grammar of what a subject can be: "convex on $K$", "at most $G$", "drawn i.i.d. from $P$"."""

from __future__ import annotations

from verify.prose.forms import (
    IDLE,
    IT,
    Form,
    atom,
    beside,
    both,
    described,
    quality,
    relation,
    trees,
)
from verify.prose.modifiers import Tag, Value, qualified
from verify.prose.patterns import means, rule, same, wording
from verify.prose.phrases import Phrase
from verify.prose.symbols import subscripts
from verify.syntax.tree import Node, Op, Operator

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
def _compared(op: Operator, value: Value) -> Form:
    return beside(value[1], relation(op, value[0]))


means("comparing", ">", "exceed | exceeds")
means("comparing", "<=", "never (exceed|exceeds)")
means("comparing", "=", "equal | equals")
means("comparing", "in", "(lie|lies|fall|falls|stay|stays|remain|remains) in | (belong|belongs) to")
means("comparing", "in", "(range|ranges) over")


@rule("attribute", "[uniformly] bounded by <value>")
def _bounded_by(value: Value) -> Form | None:
    if any(isinstance(t, Op) and t.op in ("<=", "<") and t.args[0] == value[0] for t in trees(value[1])):
        return None  # In "is bounded by $a \\le b$" the formula is the bound.
    return beside(value[1], atom(Op("<=", (IT, value[0])), _BOUNDED_BY))


@rule("attribute", "bounded in absolute value by <term>", "bounded by <term> in absolute value")
def _absolutely_bounded(bound: Node) -> Form:
    return relation("<=", bound, Op("abs", (IT,)))


@rule("attribute", "[uniformly] bounded in norm by <term>", "bounded by <term> in norm")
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
means(
    "attribute",
    IDLE,
    "(fixed|given) [in advance] | (known|unknown) [to the (algorithm|learner|agent)] [in advance]",
)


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


wording("law noun", "law | distribution")
wording("across", "(across|over) (rounds|time) | (in|at) (each|every) round")
same("law", "<phrase>")
same("law", "(one|the same|a common) <phrase>", cost=-1)


@rule(
    "attribute",
    "({drawn} {i.i.d}|{i.i.d} {drawn}) [{across}] (from|according to) <law>",
    "({i.i.d}|independent) (draws|samples) from <law>",
    "(i.i.d|iid|independent and identically distributed) (from|according to|with {law noun}) <law>",
)
@rule("participle", "{drawn} {i.i.d} (from|according to) <law>")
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


means("norm qualifier", "wrt", "with respect to | w.r.t | wrt")


@rule("attributes", "<attributes> <qualifier> <value>", "<attributes> , <norm qualifier> <value>")
def _qualified(form: Form, tag: Tag, value: Value) -> Form | None:
    changed = qualified(form, tag, value[0])
    return changed and beside(value[1], changed)


same("attributes", "<attributes> everywhere")
