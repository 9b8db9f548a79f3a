"""Find the statements that prescribe a learning rate, and the bound that each one's proof tunes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from verify.logic.terms import Apply, Bind, Named, Ref, Symbol, Term, conjuncts, free_symbols, walk
from verify.results import CheckResult, Step


@dataclass(frozen=True)
class Inequality:
    """A step that compares two sides, with the smaller first."""

    step: Step
    smaller: Term
    larger: Term
    smaller_tex: str
    larger_tex: str
    assumptions: tuple[Term, ...]


@dataclass(frozen=True)
class Prescription:
    """A statement that fixes `variable` at `rate`."""

    statement: Inequality
    variable: Symbol
    rate: Term
    #: Where the statement defines the symbol, so that terms hold this in place of `variable`.
    definition: Named | None = None


@dataclass(frozen=True)
class TunableBound:
    """A bound in `variable`, and the statements that come from it."""

    bound: Inequality
    variable: Symbol
    prescriptions: tuple[Prescription, ...]


def inequality(step: Step) -> Inequality | None:
    question = step.question
    if question is None or not isinstance(claim := question.claim, Apply) or claim.op not in ("<", "<=", "="):
        return None
    smaller_tex, larger_tex = (step.right, step.left) if question.flipped else (step.left, step.right)
    assumptions = tuple(part for assumption in question.assumptions for part in conjuncts(assumption))
    return Inequality(step, claim.args[0], claim.args[1], smaller_tex, larger_tex, assumptions)


def is_scalar(term: Term) -> bool:
    """It is built from plain symbols and numbers alone."""
    return not any(
        isinstance(part, Bind) or (isinstance(part, Ref) and (part.args or part.symbol.chance != "fixed"))
        for part in walk(term)
    )


def prescriptions(step: Step) -> Iterator[Prescription]:
    """The hypotheses `symbol = ...` of a step."""
    if (statement := inequality(step)) is None:
        return
    for condition in statement.assumptions:
        if isinstance(condition, Apply) and condition.op == "=":
            for side, rate in (condition.args, condition.args[::-1]):
                if isinstance(side, Ref) and is_scalar(condition) and side.symbol not in free_symbols(rate):
                    yield Prescription(statement, side.symbol, rate)
                    break


def _definitions(result: CheckResult, step: Step) -> Iterator[Prescription]:
    """The defined symbols that a proof's bound trades off: it both divides and multiplies by them."""
    if any(prescriptions(step)) or (statement := inequality(step)) is None:
        return
    bounds = (inequality(other) for other in result.steps if other.claim == step.claim)
    traded: dict[str, Named] = {}
    for bound in filter(None, bounds):
        uses = list(_named_parts(bound.larger, dividing=False))
        traded |= {named.name: named for named, dividing in uses if (named, not dividing) in uses}
    for named in traded.values():
        variable = Symbol(named.name, serial=-1)
        opened = replace(statement, larger=_undefined(statement.larger, named, variable))
        yield Prescription(opened, variable, named.value, named)


def _named_parts(term: Term, *, dividing: bool) -> Iterator[tuple[Named, bool]]:
    if isinstance(term, Named):
        yield term, dividing
    elif isinstance(term, Apply):
        for index, arg in enumerate(term.args):
            yield from _named_parts(arg, dividing=dividing != (term.op == "div" and index == 1))


def _undefined(term: Term, named: Named, variable: Symbol) -> Term:
    """The term with a free symbol in place of a defined one."""
    if isinstance(term, Named):
        return (
            Ref(variable)
            if term.name == named.name
            else replace(term, value=_undefined(term.value, named, variable))
        )
    if isinstance(term, Bind):
        return replace(term, body=_undefined(term.body, named, variable))
    if isinstance(term, Apply | Ref):
        return replace(term, args=tuple(_undefined(arg, named, variable) for arg in term.args))
    return term


def sources(result: CheckResult) -> list[TunableBound]:
    """One for each claim and tuned symbol, in the paper's order."""
    groups: dict[tuple[str | None, str, Symbol], list[Prescription]] = {}
    for step in result.steps:
        if step.kind != "statement":
            continue
        for found in (*prescriptions(step), *_definitions(result, step)):
            if _is_closed_form(result, found.statement.larger, found.variable):
                groups.setdefault((step.claim, found.statement.smaller_tex, found.variable), []).append(found)
    bounds = ((_tuned_bound(result, group[0]), group) for group in groups.values())
    return [TunableBound(bound, group[0].variable, tuple(group)) for bound, group in bounds if bound]


def _is_closed_form(result: CheckResult, term: Term, variable: Symbol) -> bool:
    """The variable stands outside every sum and function, and no run of an algorithm is in the term."""
    if result.theory.roles:
        return is_scalar(term)
    inner = (part for part in walk(term) if isinstance(part, Bind) or (isinstance(part, Ref) and part.args))
    return not any(variable in free_symbols(part) for part in inner)


def chain(result: CheckResult, step: Step) -> list[Step]:
    """The steps of a chain, up to this one."""
    steps = [step]
    while (previous := steps[-1].previous) is not None:
        steps.append(result.steps[previous])
    return steps[::-1]


def _tuned_bound(result: CheckResult, prescription: Prescription) -> Inequality | None:
    """The last bound on the statement's quantity that still holds the variable.

    The claim's own proof comes before the statements that it cites, and a bound for any rate comes before
    its copy under one rate.
    """
    statement, variable = prescription.statement, prescription.variable
    cited = cited_claims(result, statement.step.claim)
    ranked = []
    for step in result.steps:
        own = step.claim == statement.step.claim
        if not (own or (step.kind == "statement" and step.claim in cited)):
            continue
        bound = inequality(step)
        if bound and prescription.definition:
            bound = replace(bound, larger=_undefined(bound.larger, prescription.definition, variable))
        if bound is None or variable not in free_symbols(bound.larger):
            continue
        links = [inequality(link) for link in chain(result, step)]
        rising = all(link is None or link.step.question is None or _rises(link, bound) for link in links)
        head = links[0]
        if not rising or head is None or not _is_closed_form(result, bound.larger, variable):
            continue
        if head.smaller_tex == statement.smaller_tex or _is_same_quantity(head.smaller, statement.smaller):
            general = not any(found.variable == variable for found in prescriptions(step))
            ranked.append(((own, general, step.index), bound))
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _rises(link: Inequality, last: Inequality) -> bool:
    """The link does not point against the chain's last one."""
    assert link.step.question is not None and last.step.question is not None
    return link.step.relation == "=" or link.step.question.flipped == last.step.question.flipped


def _is_same_quantity(first: Term, second: Term) -> bool:
    return first == second or (
        isinstance(first, Named) and isinstance(second, Named) and first.name == second.name
    )


def cited_claims(result: CheckResult, label: str | None) -> set[str]:
    """The claims that a proof refers to or was found to use."""
    proofs = (theorem.proof for theorem in result.document.theorems if theorem.label == label)
    used = (claim.depends_on for claim in result.claims if claim.label == label)
    return set[str]().union(*(proof.references for proof in proofs if proof), *used)
