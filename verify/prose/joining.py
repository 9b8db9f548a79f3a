"""The grammar of clauses that are joined by "and", "if", "unless" and the like."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from verify.prose.forms import (
    FOLLOWS,
    FRONTED,
    NOTHING,
    Form,
    atom,
    both,
    conjuncts,
    free_in,
    mood,
    negation,
    walk,
)
from verify.prose.patterns import means, rule, same, wording
from verify.prose.quantifiers import governed, may_mean_some, supposing
from verify.syntax.tree import Op


def joined(first: Form, separator: str, last: Form) -> Form | None:
    """Two clauses. What trails the last governs those before it that it can be meant for."""
    earlier = conjuncts(first)
    if separator == "and" and any(form.op == "or" and not form.text for form in (*earlier[-1:], last)):
        return None
    if last.text == FRONTED or not earlier:
        return both(first, last)
    if last.op in ("if", "iff") and separator == "and" and last.text and earlier[-1].op not in ("if", "iff"):
        return None
    reached = _reached(earlier, last)
    if not reached:
        return both(first, last)
    inner = joined(both(*earlier[-reached:]), separator, last.parts[-1])
    return inner and both(*earlier[:-reached], last._replace(parts=(*last.parts[:-1], inner)))


def _reached(earlier: Sequence[Form], last: Form) -> int:
    """How many of the clauses before it a trailing governor reaches back over."""
    count = 0
    for form in reversed(earlier):
        if last.op in ("every", "also"):
            bound = {thing for part in walk(last) if part.op in ("every", "also") for thing in part.things}
            ranges = form.op == "atom" and not bound.isdisjoint(form.things)
            reaches = not ranges and not free_in(form).isdisjoint(bound)
        else:
            reaches = last.op in ("likely", "surely") or (last.op, last.text) == ("beside", "trailing")
        if not reaches or form.op in ("mood", "likely", "surely") and form.text != "asserted":
            break
        count += 1
    return count


means("and", "and", "and")
means("comma", ",", ",")
means("comma and", ", and", ", and")
wording("we have", "(we|one) [can|will] [also|always|then] (have|has) [that] [,|:]")
wording(
    "we have", "it [also|always|then] (holds [true]|is true|is the case) [that] [,|:] | there holds [,|:]"
)
same(
    "premise",
    "<unit>",
    "{we have} <premise>",
    "(also|in addition|moreover|further|additionally) [,] <premise>",
)


def peeled(form: Form, is_apart: Callable[[Form], bool]) -> tuple[Form, Form]:
    """The clauses up to the first later one that stands apart, and those from there on."""
    if form.op == "and" and form.parts:
        cut = next((k for k, part in enumerate(form.parts) if k and is_apart(part)), None)
        if cut is not None:
            return both(*form.parts[:cut]), both(*form.parts[cut:])
    elif form.op not in ("mood", "every", "also"):
        return form, NOTHING
    inner, rest = peeled(form.parts[-1], is_apart)
    if rest == NOTHING or not free_in(rest).isdisjoint(form.things):
        return form, NOTHING
    return form._replace(parts=(*form.parts[:-1], inner)), form._replace(
        parts=(rest,)
    ) if form.op == "mood" else rest


@rule("premise", "<governors> [,|:] <premises>")
def fronted(governor: Form, body: Form) -> Form | None:
    """A later clause with a quantifier of its own is outside this one, unless it uses what this binds."""
    bound = {x for part in walk(governor) if part.op in ("every", "also", "some") for x in part.things}

    def is_apart(form: Form) -> bool:
        rivals = form.op == ("every" if bound else "if") and form.text == FRONTED
        return rivals and free_in(form).isdisjoint(bound)

    body, rest = peeled(body, is_apart)
    whole = governed(governor._replace(text=FRONTED) if governor.op == "some" else governor, body)
    if whole is None or governor == FOLLOWS:
        return whole and both(body, rest)
    return both(whole._replace(text=whole.text or FRONTED), rest)


@rule("premise", "if <premises> [,] then <premises>", cost=1)
def _nested_condition(condition: Form, body: Form) -> Form | None:
    return None if may_mean_some(condition) else supposing(condition, body, FRONTED)


same("premises", "<premise>")


@rule("premises", "<premises> <and> [that] <premise>", reach="near")
def _more_premises(first: Form, separator: str, last: Form) -> Form | None:
    r"""In "P for all $x \in K$ and $s \in [0, 1]$", with $s$ in P, the last formula is a range."""
    tree = last.fact.tree if last.fact and last.fact.math else None
    is_range = isinstance(tree, Op) and tree.op == "in" and free_in(first).issuperset(last.things)
    if is_range and first.op == "every" and first.text != FRONTED:
        return None
    return joined(first, separator, last)


rule("premises", "<listed> (<and>|<comma and>) [that] <premise>")(joined)
rule("listed", "<premise> <comma> <premise>", "<listed> <comma> <premise>")(joined)
same("side remarks", "<premises>", "<listed>")
rule("side remarks", "<side remarks> <comma and> <premise>")(joined)

wording("if", "if | when | whenever | provided [that] | (as|so) long as | as soon as | once")
wording("if", "assuming [that] | in case")
wording("if", "on condition that | in the case (where|that|when)")
wording("iff", "if and only if | iff | (exactly|precisely) when | is equivalent to")
same("piece", "<unit>")


@rule("piece", "<piece> [,] {if} <premises>")
def conditional(body: Form, condition: Form) -> Form | None:
    if may_mean_some(condition) or (body.op in ("if", "iff") and body.text == "trailing"):
        return None  # In "P if Q and R if S", R is no part of the first condition.
    if (
        condition.op == "every"
        and condition.text != FRONTED
        and not free_in(body).isdisjoint(condition.things)
    ):
        return None  # In "P if Q for all t", with t in P, the quantifier is of the whole.
    return Form("if", (condition, body), text="trailing")


@rule("piece", "<unit> [,] unless <premise>")
def _unless(body: Form, exception: Form) -> Form | None:
    return conditional(body, negation(exception))


@rule("piece", "<unit> [,] only (if|when) <premises>", "<unit> implies [that] <premises>")
def _only_if(condition: Form, body: Form) -> Form | None:
    if condition.op == "mood":
        condition = condition.parts[0]
    if (condition.op, condition.text) == ("beside", "trailing"):
        return None  # In "P, where Q implies R", P is no condition.
    return Form("if", (condition, mood("asserted", body)), text="trailing")


@rule("piece", "<unit> [,] {iff} <premises>")
def _iff(first: Form, second: Form) -> Form | None:
    shared = second.op == "every" and not free_in(first).isdisjoint(second.things)
    return None if shared else Form("iff", (first, second), text="trailing")


wording("with equality", "[,] with equality [holding] | (,|;) [and] equality (holds|is attained|is achieved)")


@rule("piece", "<piece> {with equality} {iff} <premises>")
def _equality_case(body: Form, condition: Form) -> Form | None:
    return _with_equality(body, lambda equation: Form("iff", (equation, condition), text=FRONTED))


@rule("piece", "<piece> {with equality} (if|when|whenever|for|at) <premises>")
def _equality_if(body: Form, condition: Form) -> Form | None:
    return _with_equality(body, lambda equation: supposing(condition, equation, FRONTED))


def _with_equality(form: Form, case: Callable[[Form], Form]) -> Form | None:
    if form.op in ("every", "also", "mood"):
        inner = _with_equality(form.parts[-1], case)
        return inner and form._replace(parts=(*form.parts[:-1], inner))
    match form.fact.tree if form.fact else None:
        case Op("<=" | ">=", sides):
            return both(form, case(atom(Op("=", sides))))
    return None


@rule(
    "pieces", "<pieces> (,|and|, and|;) <piece> [,] otherwise", "<pieces> (,|, and|;) otherwise [,] <piece>"
)
def otherwise(first: Form, body: Form) -> Form | None:
    return both(first, supposing(negation(first.parts[0]), body, FRONTED)) if first.op == "if" else None


@rule("separator", "<and>", "<comma and>", "<comma>")
def _separator(text: str) -> str:
    return text


means("separator", ", and", "[,] (while|whereas|but) | [,] and , | , as well as")
same("pieces", "<piece>")


@rule("pieces", "<pieces> <separator> <piece>", cost=2, reach="near")
@rule("assertion", "<pieces> <separator> <opened>", cost=2)
def _more_pieces(first: Form, separator: str, last: Form) -> Form | None:
    """A bare comma before "we have" ends what is assumed."""
    asserted = any(part.op == "mood" and part.text == "asserted" for part in walk(last))
    presented = last.op == "mood" and last.text == "asserted"
    if presented or (asserted and separator == ","):
        return both(first, mood("claim", last))
    return joined(first, separator, last)


same("assertion", "<pieces>", "<opened>")
same("result", "<relation>")
same("result", "<premise>", cost=1)


@rule("result", "<governors> [,|:] <relation>")
def _governed_result(governor: Form, body: Form) -> Form | None:
    return fronted(governor, body)
