"""What the properties that words state show of kinds."""

from __future__ import annotations

from abc import ABC, abstractmethod

from verify.elaborate.customs import is_placeholder
from verify.elaborate.letters import NOT_REAL, Bound, Letter
from verify.elaborate.memberships import Memberships
from verify.elaborate.unification import Slot, number_slot, unify
from verify.elaborate.vocabulary import Vocabulary
from verify.syntax.binding import free_names, shifted
from verify.syntax.properties import Property, Said
from verify.syntax.runs import as_run
from verify.syntax.tree import ANY, Big, Call, Name, Node, Op

OF_FUNCTIONS: tuple[Property, ...] = (
    "concave", "strictly convex", "strongly convex", "smooth", "lipschitz", "differentiable",
    "twice differentiable", "linear", "affine", "lipschitz gradient", "continuous gradient",
    "continuous hessian",
)  # fmt: skip

#: To take these of more symbols than the text says them of only misses proofs. With the others it is unsound.
_WIDENING: tuple[Property, ...] = ("real", "random", "independent", "identically distributed")

_NARROWING: tuple[Property, ...] = ("integer", "deterministic", "finite")

#: A subscript that stands for all of them.
EVERY_INDEX = Name("#")

_OF_SETS: tuple[Property, ...] = ("space", "closed", "compact", "diameter", "diameter at most")


class Declarations(Memberships, ABC):
    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__(vocabulary)
        #: What is said to be convex. It is a set or a function, as its other uses show.
        self.convex: list[tuple[Letter, Slot | None]] = []
        #: The quantifiers around the fact in hand run over all indexes from the first on.
        self._general = True

    @abstractmethod
    def _equation(self, left: Node, right: Node, sources: set[Letter], bound: Bound) -> None:
        """Records that the left side is given by the symbols in `sources`."""

    def _subject(self, node: Node, bound: Bound) -> Letter | None:
        name = node.head if isinstance(node, Call) else node
        return self.letter(name, bound) if isinstance(name, Name) and not is_placeholder(name) else None

    def _agree(self, subject: Node, slot: Slot, bound: Bound, assumed: bool) -> None:
        """A symbol that is declared to be of two kinds has no meaning."""
        if not unify(self.visit(subject, bound), slot) and assumed and isinstance(subject, Name):
            self.letter(subject, bound).opaque = "is said to be of two different kinds"

    def _mapping(self, function: Name, sets: tuple[Node, ...], bound: Bound, assumed: bool) -> None:
        letter = self.letter(function, bound)
        if sets and not (isinstance(sets[0], Op) and sets[0].op == "mul"):
            unify(self.arguments(function, 1, bound)[0], self.members(sets[0], bound))
            if assumed and free_names(sets[0]).isdisjoint([*bound, *function.below]):
                self.vocabulary.domains[function.text] = sets[0]
        if len(sets) > 1:
            unify(letter.slot, self.members(sets[1], bound))
        if assumed:
            letter.declared.add("function")

    def _property(self, fact: Said, bound: Bound, assumed: bool) -> None:
        subject = fact.subject.head if isinstance(fact.subject, Call) else fact.subject
        if not isinstance(subject, Name) or is_placeholder(subject):
            self._property_of_expression(fact, bound, assumed)
            return
        letter = self.letter(subject, bound)
        indexes = [(shifted(part) or (None,))[0] for part in subject.below]
        of_all = not indexes or (self._general and all(x in bound or x == EVERY_INDEX for x in indexes))
        if fact.property in _WIDENING or (assumed and (of_all or fact.property not in _NARROWING)):
            letter.declared.add(fact.property)
            letter.spoken_of = True
        if assumed and (of_all or fact.property != "measurable"):
            self.evidence.said.append(fact)
        region = self.members(fact.on, bound) if fact.on else None
        if fact.property in ("convex", *OF_FUNCTIONS):
            self.convex.append((letter, region))
        if fact.property in OF_FUNCTIONS:
            self.arguments(subject, 1, bound)
        if fact.property in _OF_SETS:
            self.members(subject, bound).root().spatial = True
        if fact.property in ("matrix", "complex", "opaque"):
            letter.opaque = NOT_REAL
            letter.slot.take("opaque")
        self._shapes(subject, fact, bound, assumed)

    def _property_of_expression(self, fact: Said, bound: Bound, assumed: bool) -> None:
        run = as_run(fact.subject)
        with self.watching() as letters:
            self.visit(Big("sum", (run.binder,), None, run.term) if run else fact.subject, bound)
        for parameter in fact.parameters:
            self.operand(parameter, bound)
        for letter in letters if fact.property in _WIDENING else ():
            letter.declared.update([] if letter.counts or letter.positions else [fact.property])
        if assumed or fact.property in ("norm", "dual norm"):
            self.evidence.said.append(fact)

    def _shapes(self, subject: Name, fact: Said, bound: Bound, assumed: bool) -> None:
        slot, parameters = self.letter(subject, bound).slot, fact.parameters
        match fact.property, parameters:
            case "integer" | "real", _:
                self._agree(fact.subject, number_slot(), bound, assumed)
            case "vector" | "distribution", _:
                known = self.space(parameters[0], bound) if parameters and assumed else None
                self._agree(fact.subject, known or Slot("vector", firm=True), bound, assumed)
            case "function", _:
                self._mapping(subject, parameters, bound, assumed)
            case "values in", (holder,):
                unify(slot, self.members(holder, bound))
            case "set" | "event" | "filtration" | "generated by", _:
                slot.take(
                    "set" if fact.property == "set" else "event" if fact.property == "event" else "field"
                )
                self.apart(Op("and", parameters), bound)
            case "mean", (value,):
                unify(slot, self.visit(value, bound))
                if mean := self._subject(value, bound):
                    mean.declared.update(("deterministic",) if assumed else ())
            case "measurable", (field,):
                self.evidence.conditions.append(field)
            case _:
                self._of_analysis(subject, fact, bound, assumed)

    def _of_analysis(self, subject: Name, fact: Said, bound: Bound, assumed: bool) -> None:
        slot = self.letter(subject, bound).slot
        match fact.property, fact.parameters:
            case "minimiser" | "maximiser" | "infimum" | "supremum", (Name() as f, *rest):
                with self.watching() as sources:
                    (point,) = self.arguments(f, 1, bound)
                unify(slot, point if fact.property.endswith("miser") else number_slot())
                for region in filter(None, (*rest, fact.on)):
                    unify(point, self.members(region, bound))
                if assumed:
                    self._equation(subject, f, sources, bound)
            case "subgradient", (Name() as f, at):
                with self.watching() as sources:
                    unify(slot, self.point_of(f, bound))
                    unify(slot, self.visit(at, bound))
                if assumed:
                    self._equation(subject, Call(f, (at,)), sources, bound)
            case "projection", (onto,):
                unify(slot, self.arguments(subject, 1, bound)[0])
                unify(slot, self.visit(Op("project", (onto, ANY)), bound))
            case "bregman divergence", (Name() as f,):
                for point in self.arguments(subject, 2, bound):
                    unify(point, self.point_of(f, bound))
            case _:
                for parameter in fact.parameters:
                    self.number(parameter, bound)
