"""Which facts about logarithms, exponentials, powers, products and floors concern some atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations

from verify.kernel import normal, textbook
from verify.kernel.facts import Fact
from verify.kernel.poly import ONE, ZERO, Atom, Poly, constant, divide, of, product, without
from verify.search.suggestions.citing import Cite, indexes, opened, sequence

#: How many atoms of one kind are related to each other.
MOST = 5
LARGEST_NUMBER = 10**300


def _of_number(cite: Cite, atom: Atom) -> list[Fact]:
    value = Fraction(atom.argument.offset)
    if max(abs(value.numerator), value.denominator) > LARGEST_NUMBER:
        return []
    return cite(name) if textbook.lookup(name := f"{atom.kind} {value}") else []


def logarithm(cite: Cite, atom: Atom) -> Iterator[Fact]:
    u = atom.argument
    if u.as_constant() is not None:
        yield from _of_number(cite, atom)
        return
    for name in ("ln bounds", "ln above one", "ln below one", "ln above half"):
        yield from cite(name, u=u)
    yield from logarithm_laws(cite, u)


def logarithm_laws(cite: Cite, u: Poly) -> Iterator[Fact]:
    """The equations that take the logarithm of a monomial apart."""
    if len(u.terms) != 1:
        return
    ((monomial, c),) = u.terms.items()
    if divisor := next((atom for atom in monomial if atom.kind == "inv"), None):
        rest = product(without(monomial, (divisor,)) or (), c)
        yield from cite("ln of quotient", u=rest, v=divisor.argument)
        yield from logarithm_laws(cite, rest)
        yield from logarithm_laws(cite, divisor.argument)
    elif len(set(monomial)) + (c != 1) > 1 and c > 0:
        first = constant(c) if c != 1 else product(atom for atom in monomial if atom == monomial[0])
        rest = product(atom for atom in monomial if c != 1 or atom != monomial[0])
        yield from cite("ln of product", u=first, v=rest, w=u)
        yield from logarithm_laws(cite, first)
        yield from logarithm_laws(cite, rest)
    elif len(monomial) > 1 and c == 1:
        yield from cite("ln of power", u=of(monomial[0]), k=len(monomial))
        yield from logarithm_laws(cite, of(monomial[0]))
    elif (inner := u.as_atom()) and inner.kind in ("root", "power"):
        k = inner.poly(1) if inner.kind == "power" else Fraction(1, inner.degree)
        yield from cite("ln of power", u=inner.argument, k=k)
        yield from logarithm_laws(cite, inner.argument)


def exponential(cite: Cite, atom: Atom) -> Iterator[Fact]:
    x = atom.argument
    if x.as_constant() is not None:
        yield from _of_number(cite, atom)
        return
    for name in ("exp bounds", "exp below one", "exp below zero", "exp above zero"):
        yield from cite(name, x=x)
    for monomial, c in x.terms.items():
        if len(monomial) == 1 and monomial[0].kind == "ln":
            yield from cite("exp of ln", u=monomial[0].argument, k=c)
            yield from cite("exp of sum", x=product(monomial, c), y=x - product(monomial, c))


def power(cite: Cite, atom: Atom) -> Iterator[Fact]:
    b, x = atom.arguments
    if x.integer:
        for name in ("power sign", "power zero", "power below exp", "bernoulli"):
            yield from cite(name, b=b, n=x)
    else:
        for name in ("bernoulli above one", "bernoulli below one"):
            yield from cite(name, b=b, x=x)
    yield from cite("power of positive", b=b, x=x)
    if (inner := b.as_atom()) and inner.kind == "prod":
        over, body = opened(inner)
        yield from cite("means", low=over.low, high=over.high, a=sequence(over, body))


def finite_product(cite: Cite, atom: Atom) -> Iterator[Fact]:
    over, body = opened(atom)
    values = {**indexes(over), "a": sequence(over, body)}
    for name in ("product empty", "product of positive", "product below exp"):
        yield from cite(name, **values)
    if (inner := body.as_atom()) and inner.kind == "exp":
        yield from cite("product of exponentials", **indexes(over), a=sequence(over, inner.argument))


def relations(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    def of_kind(kind: str) -> list[Atom]:
        return [atom for atom in atoms if atom.kind == kind][:MOST]

    logs, exponents = ([atom.argument for atom in of_kind(kind)] for kind in ("ln", "exp"))
    yield from _between_logarithms(cite, logs)
    yield from _between_exponentials(cite, exponents)
    for x in exponents:
        for u in logs:
            for k in _likely_powers(x, u):
                yield from cite("exp against power", x=x, u=u, k=k)
    for first, second in permutations(of_kind("power"), 2):
        yield from _between_powers(cite, first, second)
    yield from between_products(cite, atoms)
    for floor in of_kind("floor"):
        for other in [atom for atom in atoms if atom.integer and atom != floor][:MOST]:
            yield from cite("floor is largest", n=of(other), x=floor.argument)
            yield from cite("floor is largest", n=-of(other), x=floor.argument)


def _likely_powers(x: Poly, u: Poly) -> set[int]:
    """The k for which the exponent may be compared with `k ln u`."""
    signs = {1 if c > 0 else -1 for c in x.terms.values()}
    return signs if len(signs) == 1 and normal.logarithm(u).atoms[0] in x.atoms else {1, -1}


def _between_logarithms(cite: Cite, logs: list[Poly]) -> Iterator[Fact]:
    for u, v in permutations(logs, 2):
        if u.atoms or v.atoms:
            yield from cite("ln tangent", u=u, v=v)
            yield from cite("ln increases", u=u, v=v)
    for u, v in combinations_with_replacement(logs, 2):
        for w in (*logs, ONE):
            # With no inverse to cancel, the product is seen from the form.
            if w not in (u, v) and (u * v == w or any(atom.kind == "inv" for atom in (u * v * w).atoms)):
                yield from cite("ln of product", u=u, v=v, w=w)


def _between_exponentials(cite: Cite, exponents: list[Poly]) -> Iterator[Fact]:
    for x, y in permutations(exponents, 2):
        if x.atoms or y.atoms:
            yield from cite("exp tangent", x=x, y=y)
            yield from cite("exp increases", x=x, y=y)
        if len(y.terms) == 1 and (share := _quotient(x, y)) is not None and share.atoms:
            yield from cite("exp chord", s=y, x=share)
    for x, y in (*combinations(exponents, 2), *((x, x) for x in exponents)):
        if x + y in (*exponents, ZERO):
            yield from cite("exp of sum", x=x, y=y)
        if not x + y:
            yield from cite("exp both ways", x=x)


def _quotient(dividend: Poly, divisor: Poly) -> Poly | None:
    return divide(dividend, divisor) if len(dividend.terms) == 1 else None


def _between_powers(cite: Cite, first: Atom, second: Atom) -> Iterator[Fact]:
    (a, m), (b, n) = first.arguments, second.arguments
    if a != b:
        yield from cite("power increases", a=a, b=b, n=n) if m == n else ()
    elif n - m == ONE and m.integer:
        yield from cite("power step", b=b, n=m)
    else:
        yield from cite("power decays", b=b, m=m, n=n)
        yield from cite("power step of positive", b=b, x=m, y=n - m) if not (n - m).atoms else ()


def between_products(cite: Cite, atoms: Sequence[Atom]) -> Iterator[Fact]:
    products = [opened(atom) for atom in atoms if atom.kind == "prod"][:MOST]
    for (over, a), (other, b) in permutations(products, 2):
        if over == other:
            yield from cite("product increases", **indexes(over), a=sequence(over, a), b=sequence(over, b))
        elif a == b and over.high - other.high == ONE:
            yield from cite("product step", **indexes(over), a=sequence(over, a))
