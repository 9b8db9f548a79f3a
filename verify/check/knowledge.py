"""What a checked line adds to the theorems that later lines may use.

A line is kept as "for all values of its variables, if these assumptions, then the relation". That holds
wherever the line stands, so a case or a hypothesis can never leak out of its place.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from verify.elaborate.relations import compare
from verify.kernel.facts import Citation, Compare, EntryName
from verify.kernel.poly import ONE, OutOfReach
from verify.kernel.rules.algebra import UseFact
from verify.kernel.rules.base import Proof
from verify.kernel.rules.logic import ByFact, Evident
from verify.kernel.theorems import Derivation, Kernel, Statement, Theorem
from verify.kernel.translate import term_of
from verify.search.api import Model
from verify.structure.script import Line

_DIRECTIONS = {"<": "<", "<=": "<", ">": ">", ">=": ">", "=": "="}


@dataclass(frozen=True)
class Known:
    """A line after it was checked. The theorem of a line that failed is an admitted one."""

    line: Line
    own: Theorem | None = None
    #: The relation between the start of its chain and its own right side.
    chain: Theorem | None = None

    @property
    def theorems(self) -> tuple[Theorem, ...]:
        return tuple(filter(None, (self.own, self.chain)))


def chain_statement(links: Sequence[Known], last_link: Statement) -> Statement | None:
    """The relation between the ends of a chain of two or more links, under the assumptions of all."""
    lines = [link.line for link in links]
    first, last, op = lines[0].sides[0], lines[-1].sides[1], _overall(lines)
    if len(links) < 2 or first is None or last is None or op is None:
        return None
    statements = [*(link.own.statement for link in links if link.own), last_link]
    assumptions = {id(term): term for statement in statements for term in statement.assumptions}
    variables = dict.fromkeys(variable for statement in statements for variable in statement.variables)
    return Statement(compare(op, first, last), tuple(assumptions.values()), tuple(variables))


def joined(kernel: Kernel, source: EntryName, statement: Statement, links: Sequence[Known]) -> Theorem | None:
    """The chain's statement from that of the chain before its last link, and that link."""
    before, last = links[-2].chain if len(links) > 2 else links[0].own, links[-1].own
    op = _overall([link.line for link in links])
    if before is None or last is None or op is None:
        return None
    with suppress(OutOfReach, RecursionError):
        proof = _adding([before, last], rising=op[0] != ">")
        return kernel.prove(source, Derivation(statement, proof), [before, last])
    return None


def _adding(parts: Sequence[Theorem], rising: bool) -> Proof:
    """The gap between a chain's ends is the sum of its links' gaps; an equation's is right minus left."""
    proof = Proof(Evident())
    for theorem in reversed(parts):
        assumed = (Citation(EntryName("assumption", claim=guard), 0) for guard in theorem.guards)
        premises = [Proof(ByFact(citation)) for citation in assumed]
        is_equation = isinstance(theorem.claim, Compare) and theorem.claim.relation == "eq"
        premises += [] if is_equation else [Proof(Evident())]
        weight = -ONE if is_equation and not rising else ONE
        proof = Proof(UseFact(theorem.whole.citation, weight), (*premises, proof))
    return proof


def _overall(links: Sequence[Line]) -> str | None:
    """The relation between a chain's ends. A failed link that points the wrong way is passed over."""
    if any(link.op not in _DIRECTIONS for link in links):
        return None
    ops = [link.op for link in links]
    if {"<", ">"} <= {_DIRECTIONS[op] for op in ops}:
        ops = [link.op for link in links if link.step.verdict == "proved"]
        if len(ops) == len(links):
            return None
    directions = {_DIRECTIONS[op] for op in ops} - {"="}
    if len(directions) != 1:
        return None if directions or len(ops) < len(links) else "="
    (direction,) = directions
    return direction if direction in ops else f"{direction}="


def carried(kernel: Kernel, theorem: Theorem, into: Model) -> Theorem | None:
    """A theorem for use under other axioms: those of its own that are missing become its assumptions."""
    present = set(into.axioms)
    lacking = sorted(theorem.axioms - present, key=lambda axiom: axiom.whole.body)
    if not lacking:
        return theorem
    with suppress(OutOfReach, RecursionError):
        return kernel.discharge(theorem.source, theorem, lacking, theorem.statement.variables)
    return None


def as_sketched(kernel: Kernel, model: Model, lines: Iterable[Known]) -> list[Theorem]:
    """The proofs' lines that a display in the running text may be repeating.

    A line that failed, or rests on one, has all its assumptions. It is admitted here without those on
    constants, so that the one slip is not reported twice; whatever uses it rests on an unproved step.
    """
    found = []
    for theorem in (theorem for line in lines for theorem in line.theorems):
        if theorem.admitted:
            general = (guard for guard in theorem.guards if not guard.free.isdisjoint(theorem.variables))
            statement = theorem.statement._replace(
                assumptions=tuple(term_of(g, total=False) for g in general)
            )
            theorem = kernel.admit(theorem.source, statement, model.axioms)
        found.append(theorem)
    return found
