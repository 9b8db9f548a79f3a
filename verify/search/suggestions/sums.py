"""Which facts about maximisers, sums and Euclidean norms concern some atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

from verify.kernel import binders, normal
from verify.kernel.binders import Function, Range
from verify.kernel.facts import Fact
from verify.kernel.poly import ONE, Atom, Poly, all_atoms, divide, of, product, remembered, visible, without
from verify.search.suggestions.citing import INDEX, Cite, indexes, is_closed, opened, sequence

MOST_VECTORS = 4


def maximiser(cite: Cite, atom: Atom) -> Iterator[Fact]:
    over, body = binders.opened_poly(atom)
    if not body:
        return
    if over.variable.sort == "element":
        yield from cite("maximiser of elements", guard=sequence(over, over.guard), a=sequence(over, body))
        return
    values = {**indexes(over), "a": sequence(over, body)}
    best, *inside = cite("maximiser", **values)
    yield best
    if over.guard == normal.TRUE:  # The lower limit shows that there is something to choose.
        inside = [
            fact
            for fact in cite("maximiser", **values, k=over.low)
            if fact.citation.part != best.citation.part
        ]
        yield from cite("maximiser and mean", low=over.low, high=over.high, a=sequence(over, body))
    yield from inside


def one_term(cite: Cite, atom: Atom) -> Iterator[Fact]:
    over, body = opened(atom)
    if atom.kind == "norm":
        yield from cite("one coordinate", **indexes(over), a=sequence(over, body))
    elif normal.never_negative(body):
        yield from cite("one term", **indexes(over), a=sequence(over, body))


def series(cite: Cite, atom: Atom) -> Iterator[Fact]:
    """The closed form or the bounds of a sum whose terms are of a known form."""
    over, body = opened(atom)
    if over.guard != normal.TRUE:
        return
    k, limits = normal.app(over.variable), {"low": over.low, "high": over.high}
    known = {k: "arithmetic sum", k * k: "square sum", normal.inverse(k) ** 2: "inverse square sum"}
    if body in known:
        yield from cite(known[body], **limits)
        yield from cite("basel sum", **limits) if known[body] == "inverse square sum" else ()
    elif body == normal.root(k) and over.low == ONE:
        yield from cite("root sum", high=over.high)
    elif (inner := body.as_atom()) and inner.kind == "power" and over.variable not in inner.argument.free:
        base, exponent = inner.arguments
        for name, shift in (("geometric sum", exponent - k), ("geometric sum backwards", exponent + k)):
            yield from cite(name, **limits, q=base, shift=shift) if over.variable not in shift.free else ()
    for monomial in body.terms:
        for divisor in (factor for factor in monomial if factor.kind == "inv"):
            yield from _of_quotients(
                cite, over, product(without(monomial, (divisor,)) or ()), divisor.argument
            )


def of_known_terms(cite: Cite, atom: Atom) -> Iterator[Fact]:
    """The bounds on a sum of roots, and on an entropy."""
    over, body = opened(atom)
    if (inner := body.as_atom()) and inner.kind == "root" and inner.degree == 2:
        yield from cite("sum of roots", **indexes(over), a=sequence(over, inner.argument))
    for logarithm in (factor for factor in body.atoms if factor.kind == "ln"):
        if (w := divide(body, of(logarithm))) and (ratio := divide(logarithm.argument, w)):
            values = {**indexes(over), "w": sequence(over, w)}
            q = sequence(over, normal.inverse(ratio))
            yield from cite("entropy", **values) if ratio == ONE else cite("gibbs", **values, q=q)


def exchanged(cite: Cite, atom: Atom) -> Iterator[Fact]:
    """For a double sum over a square, whose terms are not matched by opening one of its sums."""
    square = (atom.low, atom.high, normal.TRUE)
    inner = [factor for factor in atom.body.atoms if factor.kind == "sum" and factor.parts[:3] == square]
    if len(inner) == 1 and atom.guard == normal.TRUE:
        over, row = binders.opened_poly(atom, binders.unused("int", atom, stem="#row"))
        total = next(factor for factor in row.atoms if factor.kind == "sum" and factor.parts[:3] == square)
        across, term = binders.opened_poly(total, binders.unused("int", atom, stem="#column"))
        term = term * row.by_power(total)[1]
        limits = {"low": over.low, "high": over.high, "first": over.low, "last": over.high}
        yield from cite("sum exchange", **limits, a=Function((over.variable, across.variable), term))


def _of_quotients(cite: Cite, over: Range, term: Poly, divisor: Poly) -> Iterator[Fact]:
    """For the sum of `term / divisor`, where the divisor is a running total of the terms or its root."""
    root = divisor.as_atom()
    rooted = root is not None and root.kind == "root" and root.degree == 2
    running = root.argument if root and rooted else divisor
    k, limits = normal.app(over.variable), {"low": over.low, "high": over.high}
    if term == ONE and over.variable not in (running - k).free:
        yield from cite("inverse root sum" if rooted else "harmonic sum", **limits, c=running - k)
        return
    earlier = binders.unused("int", term, divisor, over.low)
    so_far = binders.total(
        Range(earlier, over.low, k), binders.substitute(term, {over.variable: normal.app(earlier)})
    )
    if over.variable not in (running - so_far).free:
        name = "self normalised root sum" if rooted else "self normalised sum"
        yield from cite(name, **limits, a=sequence(over, term), c=running - so_far)


def last_terms(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    """For two sums that differ by a last term, where one is inside a root or the like."""
    outer = (atom for atom in atoms if atom.kind in ("root", "ln", "inv", "exp"))
    inside = dict.fromkeys(inner for atom in outer for inner in visible(atom) if inner.kind == "sum")
    sums = [atom for atom in atoms if atom.kind == "sum" and atom.guard == normal.TRUE] if inside else []
    for longer, shorter in permutations(sums, 2):
        alike = (longer.low, longer.body) == (shorter.low, shorter.body)
        if alike and (longer in inside or shorter in inside) and longer.high - shorter.high == ONE:
            over, body = opened(longer)
            yield from cite("sum step", low=over.low, high=over.high, a=sequence(over, body))


@remembered
def vector_in(atom: Atom) -> tuple[Range, Poly] | None:
    """The vector whose l2 norm, squared l2 norm or l1 norm the atom is."""
    if atom.kind not in ("norm", "sum") or INDEX in atom.free:
        return None
    over, body = opened(atom)
    if atom.kind == "norm":
        return over, body
    if (inner := body.as_atom()) and inner.kind == "abs":
        return over, inner.argument
    monomial = next(iter(body.terms), ())
    return (over, product(monomial[::2])) if monomial and monomial[::2] == monomial[1::2] else None


def between_vectors(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    vectors = list(dict.fromkeys(filter(None, map(vector_in, atoms))))[:MOST_VECTORS]
    for (over, a), (other, b) in combinations(vectors, 2):
        if over == other:
            yield from cite("cauchy schwarz", **indexes(over), a=sequence(over, a), b=sequence(over, b))
    for over, a in vectors:
        related = (binders.norm(over, a), binders.total(over, normal.absolute(a)), binders.total(over, a))
        is_wanted = any(atom in atoms for each in related for atom in each.atoms)
        for name in ("l2 below l1", "l1 below l2") if is_wanted else ("l2 below l1",):
            yield from cite(name, **indexes(over), a=sequence(over, a))
    for atom in atoms:
        if atom.kind == "abs" and (inner := atom.argument.as_atom()) and inner.kind == "sum":
            over, a = opened(inner)
            yield from cite("absolute sum", **indexes(over), a=sequence(over, a))


def against_largest(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    """The inequalities with a maximum norm."""
    vectors = list(dict.fromkeys(filter(None, map(vector_in, atoms))))[:MOST_VECTORS]
    picks = dict.fromkeys(inner for atom in atoms for inner in all_atoms(atom) if inner.kind == "pick")
    for pick in picks:
        size = pick.body.as_atom()
        if not (pick.limited and size and size.kind == "abs" and is_closed(pick)):
            continue
        over, body = opened(pick)
        largest, a = binders.substitute(body, {over.variable: of(pick)}), body.atoms[0].argument
        values = {**indexes(over), "a": sequence(over, a), "bound": largest}
        for b in (b for other, b in vectors if other == over):
            yield from cite(
                "bounded coordinates" if b in (a, -a) else "bounded factor", **values, b=sequence(over, b)
            )


def triangles(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    """The triangle inequality, for each Euclidean norm of a sum or a difference of two others."""
    vectors = [vector for atom in atoms if atom.kind == "norm" and (vector := vector_in(atom))]
    for (over, a), (other, b) in combinations(vectors[:MOST_VECTORS], 2):
        for signed in (b, -b) if over == other else ():
            if binders.norm(over, a + signed).atoms[0] in atoms:
                yield from cite("triangle", **indexes(over), a=sequence(over, a), b=sequence(over, signed))
