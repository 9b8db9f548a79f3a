"""The grammar of a formula that says again what words have said: "that is", "say"."""

from __future__ import annotations

from verify.prose.forms import (
    Form,
    both,
    mood,
    trees,
    walk,
)
from verify.prose.patterns import rule, wording
from verify.syntax.properties import said
from verify.syntax.tree import Op

wording("that is", ", (i.e|that is|namely|in other words|that is to say) [,|:] [that] | i.e [,|:]")
wording("that is", "; (that is|i.e) [,]")
wording("that is", "[,] (in the sense that|in the following sense|meaning [that]) [,|:]")


@rule("unit", "<unit> : <premises>", cost=1)
def spells_out(body: Form, again: Form) -> Form | None:
    """As in "the regret is at most $B$: $R \\le B$"."""
    facts = [part for part in walk(body) if part.op not in ("and", "number", "beside", "name")]
    if facts and all(
        part.op == "describe" and part.text in ("unbiased", "accurate", "stable") for part in facts
    ):
        return again if isinstance(facts[0].things[0], Op) else None
    match [form.fact.tree if form.fact else None for form in (*facts, again)]:
        case [Op(op, (Op("the"), bound)), Op(same_op, (_, same_bound))] if (op, bound) == (
            same_op,
            same_bound,
        ):
            return again
    return None


@rule("unit", "<unit> , say [,] <premises>", cost=1)
def _say(body: Form, bound: Form) -> Form | None:
    """After "is bounded" the formula names the bound. After other words it may be only an example."""
    facts = [said(tree) for tree in trees(body)]
    return both(body, bound) if facts and all(fact and "bounded" in fact.property for fact in facts) else None


@rule("unit", "<unit> {that is} <premises>", cost=1)
def that_is(body: Form, again: Form) -> Form:
    """A formula spells out what words say. After a formula, another is a consequence."""
    if spells_out(body, again):
        return again
    worded = any(part.op in ("describe", "name") or (part.fact and not part.fact.math) for part in walk(body))
    return both(body, again if worded else mood("claim", again))
