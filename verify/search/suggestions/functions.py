"""Which facts about convex, smooth and Lipschitz functions, norms and projections concern some terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, permutations

from verify.kernel import normal
from verify.kernel.binders import Function, Range, norm
from verify.kernel.facts import Fact
from verify.kernel.poly import ONE, Atom, Part, Poly, all_atoms, divide, make, of, product
from verify.search.suggestions.citing import INDEX, Cite, Value, is_closed
from verify.search.suggestions.knowledge import Subject, points_of
from verify.search.suggestions.points import AT_INDEX, Mapping, Point, mapping_of, point_of, variable_point

MAX_PAIRS = 8


class CiteIn:
    """Cites the entries for vectors of one dimension, or for the real line."""

    def __init__(self, cite: Cite, dimension: Poly | None) -> None:
        self.cite, self.dimension = cite, dimension

    def __call__(self, name: str, /, **values: Value | Point) -> list[Fact]:
        plain = {key: x.value if isinstance(x, Point) else x for key, x in values.items()}
        if self.dimension is None:
            return self.cite(f"{name} on the line", **plain)
        return self.cite(name, d=self.dimension, **plain)


def opened_function(argument: Poly) -> Mapping:
    function = mapping_of(argument)
    assert function is not None
    return function


def euclidean(dimension: Poly | None) -> Function:
    variable, x = variable_point(dimension)
    if dimension is None:
        return Function((variable,), normal.absolute(x.coordinate))
    return Function((variable,), norm(Range(INDEX, ONE, dimension), x.coordinate))


def is_euclidean(function: Mapping) -> bool:
    return function.value == euclidean(function.dimension)


def values_of(known: Atom) -> dict[str, Value]:
    """What the table's variables stand for in a property of a function."""
    function = opened_function(known.argument)
    values: dict[str, Value] = {"f": function.value, "domain": function.domain}
    if len(known.arguments) == 3:
        _, constant, measure = known.arguments
        values |= {"c": constant, "mu": constant, "norm": opened_function(measure).value}
    return values


def in_its_norm(name: str, known: Atom) -> str:
    return f"{name} euclidean" if is_euclidean(opened_function(known.poly(2))) else name


def regular_domain(subject: Subject) -> Function | None:
    """Where the function is known to be differentiable."""
    known = subject.having("differentiable", "smooth")
    return opened_function(known[0].argument).domain if known else None


def is_whole(known: Atom) -> bool:
    return opened_function(known.argument).domain.body == normal.TRUE


def about_function(cite: Cite, subject: Subject, others: Sequence[Point]) -> Iterator[Fact]:
    """`others` are points at which the goal does not take the function."""
    cited = CiteIn(cite, subject.function.dimension)
    centres = subject.gradients or subject.values
    targets = [
        *subject.values,
        *(p for p in others if p.dimension == cited.dimension and p not in subject.values),
    ]
    pairs = list(islice(((x, y) for y in targets for x in centres if x != y), MAX_PAIRS))
    for known in subject.having("convex", "strongly convex"):
        yield from _tangents(cited, subject, known, pairs)
    for known in subject.having("smooth"):
        yield from _smooth(cited, subject, known, pairs)
    for known in subject.having("lipschitz"):
        for x, y in combinations(subject.values, 2):
            yield from cited("lipschitz", **values_of(known), x=x, y=y)
        for x in centres if is_whole(known) else ():
            yield from cited(in_its_norm("lipschitz gradient", known), **values_of(known), x=x)


def _tangents(
    cited: CiteIn, subject: Subject, known: Atom, pairs: list[tuple[Point, Point]]
) -> Iterator[Fact]:
    values, regular = values_of(known), regular_domain(subject)
    body = opened_function(known.argument).value.body
    name = "convex tangent" if known.kind == "convex" else "strong tangent"
    if isinstance(body, Poly) and body.as_atom() is None:
        name, values["f"] = "concave tangent", Function(subject.function.value.parameters, -body)
    elif is_whole(known):
        name = f"{name} everywhere"
    if regular is not None:
        values["regular"] = regular
    elif not name.endswith("everywhere"):
        return
    for x, y in pairs:
        yield from cited(name, **values, x=x, y=y)


def _smooth(cited: CiteIn, subject: Subject, known: Atom, pairs: list[tuple[Point, Point]]) -> Iterator[Fact]:
    values, convex = values_of(known), subject.having("convex", "strongly convex")
    for x, y in pairs:
        yield from cited("smooth upper", **values, x=x, y=y)
        yield from cited("smooth lower", **values, x=x, y=y) if not convex else ()
        if convex and is_whole(known) and subject.gradients:
            yield from cited(in_its_norm("cocoercive", known), **values, x=x, y=y)
            yield from cited(in_its_norm("cocoercive", known), **values, x=y, y=x)
    for x, y in combinations(subject.gradients, 2):
        yield from cited(in_its_norm("smooth gradient", known), **values, x=x, y=y)


def about_constants(cite: Cite, known: Iterable[Atom]) -> Iterator[Fact]:
    properties = [claim for claim in known if claim.kind in ("strongly convex", "smooth")]
    for strong, smooth in permutations(properties, 2):
        if (strong.kind, smooth.kind) == ("strongly convex", "smooth") and strong.argument == smooth.argument:
            cited = CiteIn(cite, opened_function(strong.argument).dimension)
            yield from cited("condition number", **values_of(strong) | {"c": smooth.poly(1)})


def self_bounding(cite: Cite, subject: Subject, least: Poly) -> Iterator[Fact]:
    """For a smooth function that is nowhere below `least`."""
    cited = CiteIn(cite, subject.function.dimension)
    for known in filter(is_whole, subject.having("smooth")):
        for x in subject.gradients:
            yield from cited(in_its_norm("self bounding", known), **values_of(known), least=least, x=x)


def about_norm(cite: Cite, function: Mapping, points: Sequence[Point]) -> Iterator[Fact]:
    """The laws of a norm that is taken at these points."""
    cited, norm = CiteIn(cite, function.dimension), function.value
    for x in points:
        yield from cited("norm sign", norm=norm, x=x)
    for x, y in permutations(points, 2):
        if x.coordinate and (c := divide(y.coordinate, x.coordinate)) and INDEX not in c.free:
            yield from cited("norm of multiple", norm=norm, x=x, c=c)
    for x, y in combinations(points, 2):
        for other in (y, y.with_coordinate(-y.coordinate)):
            total = x.coordinate + other.coordinate
            if any(z.coordinate in (total, -total) for z in points):
                yield from cited("norm of sum", norm=norm, x=x, y=other)
                yield from cited("norm of multiple", norm=norm, x=y, c=-1)
                yield from cited("norm of multiple", norm=norm, x=x.with_coordinate(total), c=-1)


def _common_factor(point: Point) -> Poly:
    """The factor that leaves a point's coordinate with a leading term of 1 times the index's atoms."""
    if not point.coordinate:
        return ONE
    monomial, c = point.coordinate.leading()
    scalars = product(atom for atom in monomial if INDEX not in atom.free and point.dimension is not None)
    return scalars * c if divide(point.coordinate, scalars) is not None else ONE * c


def unscaled(cite: Cite, norm: Function, point: Point) -> list[Fact]:
    """That a factor can be taken out of the norm."""
    c = _common_factor(point)
    if c == ONE or (plain := divide(point.coordinate, c)) is None:
        return []
    return CiteIn(cite, point.dimension)("norm of multiple", norm=norm, x=point.with_coordinate(plain), c=c)


def duals_in(parts: Sequence[Part]) -> dict[Poly, list[Point]]:
    """For each norm, the points at which its dual is taken."""
    found: dict[Poly, list[Point]] = {}
    for atom in dict.fromkeys(a for part in parts for a in all_atoms(part) if a.kind == "dual norm"):
        if is_closed(atom):
            found.setdefault(atom.argument, []).append(point_of(atom.poly(1)))
    return found


def dual_of(measure: Poly) -> Mapping:
    function = opened_function(measure)
    variable, x = variable_point(function.dimension)
    return function._replace(value=Function((variable,), of(make("dual norm", None, measure, x.argument))))


def about_projections(cite: Cite, parts: Sequence[Part]) -> Iterator[Fact]:
    for region, y in _projected(parts):
        cited, inside = CiteIn(cite, opened_function(region).dimension), opened_function(region).domain
        p = projection(region, y)
        for u in islice((u for u in _comparators(parts, p, point_of(y)) if u != p), MAX_PAIRS):
            yield from cited("projection nearer", region=inside, y=point_of(y), p=p, u=u)


def between_projections(cite: Cite, parts: Sequence[Part], members: Sequence[Point]) -> Iterator[Fact]:
    """One of the `members` must show that the set is not empty."""
    for (region, x), (other, y) in combinations(_projected(parts), 2):
        onto = opened_function(region)
        for u in members[:1] if region == other else ():
            cited = CiteIn(cite, onto.dimension)
            yield from cited("projection contracts", region=onto.domain, x=point_of(x), y=point_of(y), u=u)


def _projected(parts: Sequence[Part]) -> list[tuple[Poly, Poly]]:
    """The sets and the points that are projected onto them."""
    atoms = (atom for part in parts for atom in all_atoms(part) if atom.kind == "projection")
    pairs = dict.fromkeys((atom.argument, atom.poly(1)) for atom in atoms)
    return [(region, y) for region, y in pairs if is_closed(region) and is_closed(y)]


def projection(region: Poly, y: Poly) -> Point:
    dimension = opened_function(region).dimension
    return Point(dimension, of(make("projection", None, region, y, ONE if dimension is None else AT_INDEX)))


def _comparators(parts: Sequence[Part], p: Point, y: Point) -> list[Point]:
    """The points that may be in the set: those that the projected point is not made of come first."""
    if p.dimension is None:
        numbers = (a for part in parts for a in all_atoms(part) if a.kind == "app" and not a.integer)
        points = [Point(None, of(atom)) for atom in numbers if is_closed(atom)]
    else:
        points = [point for point in points_of(parts) if point.dimension == p.dimension and point != y]
    return sorted(
        dict.fromkeys(points),
        key=lambda u: u.coordinate.atoms[0] in y.coordinate.atoms if u.coordinate.atoms else False,
    )
