"""Points, functions and sets of the table's entries, in a space of vectors or on the real line."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from verify.kernel.textbook.formulas import (
    Formula,
    Indexes,
    Operand,
    Predicate,
    Real,
    Sequence,
    Size,
    equal,
    operation,
    term_of,
)
from verify.logic import analysis
from verify.logic.terms import TRUE, Bind, Term


@dataclass(frozen=True)
class Space:
    """The vectors of the dimension `d`, or with none the real line."""

    dimension: Term | None = None

    @classmethod
    def of_vectors(cls) -> Space:
        return cls(Size.named("d").term)

    def point(self, coordinate: Callable[[Formula], Operand]) -> Point:
        return Point(self, analysis.vector(self.dimension, lambda i: term_of(coordinate(Formula(i)))))

    def function(self, value: Callable[[Point], Formula]) -> Function:
        return Function(self, value)

    def region(self, has: Callable[[Point], Formula]) -> Region:
        return Region(self, has)

    @property
    def whole(self) -> Region:
        return Region(self, lambda _: Formula(TRUE))

    def each_coordinate(self, holds: Callable[[Formula], Formula]) -> Formula:
        return Indexes(1, Formula(self.dimension)).all(holds) if self.dimension else holds(_ONE)


_ONE = Formula(analysis.ONE)


@dataclass(frozen=True)
class Point:
    """`x[i]` is a coordinate, `x @ y` the inner product, and `x * c` a multiple."""

    space: Space
    term: Term

    @classmethod
    def named(cls, name: str, space: Space) -> Point:
        return space.point(Sequence.named(name) if space.dimension else lambda _: Real.named(name))

    def __getitem__(self, index: Formula) -> Formula:
        return Formula(analysis.coordinate(self.term, index.term))

    def __add__(self, other: Point) -> Point:
        return self.space.point(lambda i: self[i] + other[i])

    def __sub__(self, other: Point) -> Point:
        return self.space.point(lambda i: self[i] - other[i])

    def __mul__(self, factor: Operand) -> Point:
        return self.space.point(lambda i: self[i] * factor)

    def __matmul__(self, other: Point) -> Formula:
        return Formula(analysis.inner(self.term, other.term))

    @property
    def length(self) -> Formula:
        return Formula(analysis.length(self.term))

    def equals(self, other: Point) -> Formula:
        return self.space.each_coordinate(lambda i: equal(self[i], other[i]))


@dataclass(frozen=True)
class Points:
    """A sequence of points."""

    space: Space
    coordinates: Sequence

    @classmethod
    def named(cls, name: str, space: Space) -> Points:
        return cls(space, Sequence.named(name))

    def __call__(self, k: Formula) -> Point:
        return self.space.point(
            lambda i: self.coordinates(k, i) if self.space.dimension else self.coordinates(k)
        )


@dataclass(frozen=True)
class Region:
    """A set of points."""

    space: Space
    has: Callable[[Point], Formula]

    @classmethod
    def named(cls, name: str, space: Space) -> Region:
        return cls(space, lambda x: Predicate.named(name)(Formula(x.term)))

    @property
    def term(self) -> Bind:
        return analysis.set_of(self.space.dimension, lambda x: self.has(Point(self.space, x)).term)

    def all(self, holds: Callable[[Point], Formula]) -> Formula:
        space = self.space
        return Formula(analysis.for_all(space.dimension, lambda x: holds(Point(space, x)).term, self.term))

    @property
    def is_convex(self) -> Formula:
        return operation("convex", Formula(self.term))

    @property
    def is_closed(self) -> Formula:
        return operation("closed", Formula(self.term))

    def projection(self, x: Point) -> Point:
        return Point(self.space, analysis.projection(self.term, x.term))


@dataclass(frozen=True)
class Function:
    """A real function of a point. Its properties are each stated on a region."""

    space: Space
    value: Callable[[Point], Formula]

    @classmethod
    def named(cls, name: str, space: Space) -> Function:
        return cls(space, lambda x: Real.named(name)(Formula(x.term)))

    def __call__(self, x: Point) -> Formula:
        return self.value(x)

    def _on(self, domain: Region) -> Bind:
        return analysis.function(self.space.dimension, lambda x: self(Point(self.space, x)).term, domain.term)

    @property
    def everywhere(self) -> Formula:
        return Formula(self._on(self.space.whole))

    def gradient(self, x: Point) -> Point:
        return Point(self.space, analysis.gradient(self._on(self.space.whole), x.term))

    def bregman(self, y: Point, x: Point) -> Formula:
        """How far the value at y lies above the tangent at x."""
        return self(y) - self(x) - self.gradient(x) @ (y - x)

    def dual(self, x: Point) -> Formula:
        return operation("dual norm", self.everywhere, Formula(x.term))

    @property
    def is_norm(self) -> Formula:
        return operation("is norm", self.everywhere)

    def is_convex(self, domain: Region) -> Formula:
        return operation("convex", Formula(self._on(domain)))

    def is_differentiable(self, domain: Region) -> Formula:
        return operation("differentiable", Formula(self._on(domain)))

    def is_strongly_convex(self, domain: Region, modulus: Formula, norm: Function) -> Formula:
        return operation("strongly convex", Formula(self._on(domain)), modulus, norm.everywhere)

    def is_smooth(self, domain: Region, constant: Formula, norm: Function) -> Formula:
        return operation("smooth", Formula(self._on(domain)), constant, norm.everywhere)

    def is_lipschitz(self, domain: Region, constant: Formula, norm: Function) -> Formula:
        return operation("lipschitz", Formula(self._on(domain)), constant, norm.everywhere)

    def is_least_at(self, x: Point, domain: Region) -> Formula:
        return domain.all(lambda y: self(x) <= self(y))

    def has_subgradient(self, g: Point, x: Point, domain: Region) -> Formula:
        return domain.all(lambda y: self(y) >= self(x) + g @ (y - x))
