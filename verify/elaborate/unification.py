"""Slots: what is known of the shape of an expression's value. Slots that must agree are merged."""

from __future__ import annotations

from dataclasses import dataclass, field

from verify.elaborate.kinds import Shape
from verify.syntax.tree import Node


@dataclass(eq=False, slots=True)
class Slot:
    shape: Shape | None = None
    dimension: Node | None = None
    member: Slot | None = None
    #: It is compared, so it is a number unless it proves to be a vector.
    ordered: bool = False
    #: It is a point of a convex set or function, so it is a vector unless it proves to be a number.
    spatial: bool = False
    #: It belongs to an abstract set, so it is an element unless it proves to be more.
    abstract: bool = False
    #: More shows that it is no matrix than its standing before a vector, or in a norm.
    firm: bool = False
    parent: Slot | None = None

    def root(self) -> Slot:
        slot = self
        while slot.parent is not None:
            slot = slot.parent
        return slot

    def members(self) -> Slot:
        """The slot of this set's members. If it is no set, one that nothing else shares."""
        root = self.root()
        if not root.take("set"):
            return Slot()
        root.member = root.member or Slot()
        return root.member

    def take(self, shape: Shape) -> bool:
        """Gives it the shape, unless it has another. The first evidence wins."""
        root = self.root()
        root.shape = root.shape or shape
        return root.shape == shape


def number_slot() -> Slot:
    return Slot("number", firm=True)


def unify(one: Slot, other: Slot) -> bool:
    """Merges two slots, unless they are known to differ: then the formula that needs it has no meaning."""
    one, other = one.root(), other.root()
    if one is other:
        return True
    if one.shape and other.shape and one.shape != other.shape:
        return False
    if one.dimension and other.dimension and one.dimension != other.dimension:
        return False
    other.parent = one
    one.shape, one.dimension = one.shape or other.shape, one.dimension or other.dimension
    one.ordered, one.spatial = one.ordered or other.ordered, one.spatial or other.spatial
    one.abstract, one.firm = one.abstract or other.abstract, one.firm or other.firm
    if one.member is not None and other.member is not None:
        return unify(one.member, other.member)
    one.member = one.member or other.member
    return True


@dataclass(eq=False)
class Product:
    """A product is a vector if an odd number of its factors are: each pair of them is an inner product."""

    result: Slot
    factors: list[Slot]
    #: The slots of the capitals and words among its factors, which may be matrices.
    capitals: list[Slot] = field(default_factory=list)
    #: The slots of factors such as `g^T`: beside a vector, that is a transpose and no power.
    raised_to_t: list[Slot] = field(default_factory=list)
    settled: bool = False

    def _open(self) -> list[Slot]:
        return [slot for slot in (*self.factors, self.result) if slot.root().shape is None]

    def vectors(self) -> list[Slot]:
        return [slot for slot in (*self.factors, self.result) if slot.root().shape == "vector"]

    def has_matrix(self) -> bool:
        return any(factor.root().shape == "opaque" for factor in self.factors)

    def propagate(self) -> bool:
        """Draws what follows for sure. True if something did."""
        if self.has_matrix():  # What a matrix multiplies is no number, and nothing else follows.
            self.factors[-1].take("vector")
            self.settled = True
        if any(factor.root().shape == "vector" for factor in self.factors):
            for slot in (slot for slot in self.raised_to_t if not slot.root().ordered):
                slot.take("vector")
        unknown = self._open()
        if self.settled or len(unknown) > 1:
            return False
        if unknown:
            unknown[0].take("vector" if len(self.vectors()) % 2 else "number")
        vectors = self.vectors()
        for pair in zip(vectors[::2], vectors[1::2], strict=False):
            unify(*pair)
        self.settled = True
        return True

    def lacks_a_vector(self) -> bool:
        return not self.settled and self.result.root().shape is not None and len(self.vectors()) % 2 == 1

    def has_evidence(self) -> bool:
        return not self.settled and (self.result.root().shape is not None or bool(self.vectors()))

    def assume_custom(self) -> None:
        """Settles one more factor by the custom that numbers are written before the vector."""
        unknown = self._open()
        if self.lacks_a_vector():
            unknown[-1].take("vector")
        else:
            unknown[0].take("number")


def solve(products: list[Product], slots: list[Slot]) -> None:
    """Settles what follows for sure, and then what custom suggests, from the safest custom on."""
    pending = _propagated(products)
    for root in map(Slot.root, slots):
        if root.ordered:
            root.take("number")
    pending = _propagated(pending)
    for root in map(Slot.root, slots):
        if root.spatial:
            root.take("vector")
    while pending := _propagated(pending):
        lacking = (product for product in pending if product.lacks_a_vector())
        evident = (product for product in pending if product.has_evidence())
        if (product := next(lacking, None) or next(evident, None)) is None:
            break
        product.assume_custom()
    _spread_firmness(products)


def _propagated(products: list[Product]) -> list[Product]:
    while sum(product.propagate() for product in products):
        products = [product for product in products if not product.settled]
    return [product for product in products if not product.settled]


def _spread_firmness(products: list[Product]) -> None:
    """The factors of a number are numbers, if no vector is among them."""
    plain = [product for product in products if not product.vectors()]
    while firm := [product for product in plain if product.result.root().firm]:
        plain = [product for product in plain if product not in firm]
        for factor in (factor for product in firm for factor in product.factors):
            factor.root().firm = True
