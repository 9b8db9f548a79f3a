"""What a checked line adds to the facts that later lines may use. Trusted.

A line is kept as "for all values of its variables, if these assumptions, then the relation". That holds
wherever the line stands, so a case or a hypothesis can never leak out of its place.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from verify.elaborate.relations import compare
from verify.kernel.binders import Function
from verify.kernel.facts import Compare, Fact, Source, facts_of_term
from verify.kernel.poly import Atom, OutOfReach
from verify.kernel.probability import towered
from verify.kernel.translate import poly_of
from verify.logic.terms import Lambda, Symbol, Term
from verify.structure.script import Line

_DIRECTIONS = {"<": "<", "<=": "<", ">": ">", ">=": ">", "=": "="}


@dataclass(frozen=True)
class Known:
    """A line after it was checked, with the assumptions that it needs: all of them, if it failed."""

    line: Line
    guards: tuple[Atom, ...]
    facts: tuple[Fact, ...]


def known(line: Line, guards: Sequence[Atom], earlier: Sequence[Known], name: str) -> Known:
    """The line's own relation, and the one that its chain has reached with it."""
    step, question = line.step, line.step.question
    guards = tuple(dict.fromkeys(guards))
    if question is None:
        return Known(line, guards, ())
    facts = _facts(question.claim, Source("step", name, (step.index,)), guards, question.variables)
    links = [*(link.line for link in earlier), line]
    first, last = links[0].sides[0], line.sides[1]
    if earlier and first and last and (op := _overall(links)):
        questions = [link.step.question for link in links]
        variables = tuple(dict.fromkeys(v for q in questions if q for v in q.variables))
        every_guard = tuple(dict.fromkeys((*(guard for link in earlier for guard in link.guards), *guards)))
        span = (
            f"lines {links[0].step.place.line}-{step.end_line}"
            if links[0].step.place.line < step.end_line
            else name
        )
        source = Source("step", span, tuple(link.step.index for link in links))
        facts += _facts(compare(op, first, last), source, every_guard, variables)
    return Known(line, guards, facts)


def _overall(links: Sequence[Line]) -> str | None:
    """The relation between a chain's ends. A failed link that points the wrong way is passed over."""
    if any(link.op not in _DIRECTIONS for link in links):
        return None
    ops = [link.op for link in links]
    if {"<", ">"} <= {_DIRECTIONS[op] for op in ops}:
        ops = [link.op for link in links if link.step.verdict == "proved"]
    directions = {_DIRECTIONS[op] for op in ops} - {"="}
    if len(directions) != 1:
        return None if directions or len(ops) < len(links) else "="
    (direction,) = directions
    return direction if direction in ops else f"{direction}="


def _facts(
    claim: Term, source: Source, guards: tuple[Atom, ...], variables: tuple[Symbol, ...]
) -> tuple[Fact, ...]:
    try:
        facts = list(facts_of_term(claim, source, guards, variables))
        for fact in list(facts):
            if isinstance(fact.claim, Compare) and (plainer := towered(fact.claim.gap)) != fact.claim.gap:
                facts.append(replace(fact, claim=fact.claim._replace(gap=plainer)))
    except (OutOfReach, RecursionError):
        return ()
    return tuple(facts)


def with_instances(facts: Iterable[Fact], instances: Sequence[Mapping[Symbol, Lambda]]) -> list[Fact]:
    """The facts, each followed by those of the suggested instances that fit it."""
    found = []
    for fact in facts:
        found.append(fact)
        tried = []
        for instance in instances:
            fitting = {symbol: value for symbol, value in instance.items() if symbol in fact.variables}
            if fitting and fitting not in tried:
                tried.append(fitting)
                try:
                    values = {s: Function(v.parameters, poly_of(v.body)) for s, v in fitting.items()}
                except OutOfReach:
                    continue
                found += filter(None, [fact.specialised(values)])
    return found
