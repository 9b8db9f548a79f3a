"""What the range of a sum, an extremum or a quantifier shows of its variables and of its ends."""

from __future__ import annotations

from abc import ABC, abstractmethod

from verify.elaborate.binders import Binder, Variable, binder_of
from verify.elaborate.customs import has_arrow
from verify.elaborate.integrals import integral_of
from verify.elaborate.letters import Bound, Letter
from verify.elaborate.unification import Slot, number_slot, unify
from verify.elaborate.uses import INTERVALS, ONE, Uses, operands
from verify.elaborate.vocabulary import is_bold
from verify.syntax.tree import DOTS, Big, Name, Node, Number, Op


class Ranges(Uses, ABC):
    def limit(self, node: Node, bound: Bound, *, horizon: bool = False) -> list[Letter]:
        """Marks the symbols of an end of a range as integers. A `horizon` is also at least 1."""
        letters = self._ends(node, bound)
        for letter in letters:
            letter.counts = True
            letter.horizon |= horizon and isinstance(node, Name) and not node.below
        return letters

    def _ends(self, node: Node, bound: Bound) -> list[Letter]:
        self.number(node, bound)
        return [self.letter(name, bound) for name in operands(node)]

    def big(self, node: Big, bound: Bound) -> Slot:
        if integral := integral_of(node):
            self._of_numbers(Op("add", (integral.low, integral.high)), bound)
            real = Letter(integral.variable, number_slot())
            return self.visit(integral.integrand, {**bound, integral.variable: real})
        if not node.below and node.op in ("max", "min", "sup", "inf"):
            return self.members(node.body, bound)
        if not node.below or (binder := binder_of(node.below, node.above, big=True)) is None:
            return self.visit(node.body, bound)
        inner = self.bind(binder, node.body, bound, counting=node.op in ("sum", "prod"))
        for variable in binder.variables:
            self._note_range(variable, inner, bound, node)
        body = self.visit(node.body, inner)
        if node.op != "sum":
            body.root().ordered = node.op != "prod"
        return inner[binder.variables[0].name].slot if node.op.startswith("arg") else body

    def _note_range(self, variable: Variable, inner: Bound, bound: Bound, node: Big) -> None:
        letter = inner[variable.name]
        for end in filter(None, (variable.low, variable.high)):
            letter.ends += self._ends(end, bound)
        if isinstance(variable.high, Name) and variable.low in (None, ONE) and variable.high not in inner:
            self.letter(variable.high, bound).horizon = not variable.high.below
        match holder := variable.holder:
            case Op("range", (last,)) | Op("set", (Number(1), Name(r"\dots"), last)):
                holder = Op("list", (ONE, DOTS, last))
        if holder is not None and node.op == "sum":
            self.evidence.ranges.setdefault(variable.name, set()).add(holder)
        if isinstance(variable.holder, Op) and variable.holder.op in INTERVALS and letter.counts:
            letter.ends += [end for arg in variable.holder.args for end in self._ends(arg, bound)]

    def bind(self, binder: Binder, body: Node, bound: Bound, *, counting: bool = False) -> Bound:
        inner = dict(bound)
        for variable in binder.variables:
            name = variable.name
            fresh = Letter(name, Slot("vector" if is_bold(name) or has_arrow(name) else None))
            letter = inner[name] = self.evidence.bound.setdefault((body, name), fresh)
            letter.counts |= counting
            if variable.holder is not None:
                unify(letter.slot, self.members(variable.holder, bound))
            if variable.low is not None or variable.high is not None:
                letter.slot.root().ordered = True
            for end in filter(None, (variable.low, variable.high)):
                self.visit(end, bound)
            self.note_variable(letter, variable, bound)
        for condition in binder.conditions:
            self.condition(condition, binder, inner)
        return inner

    @abstractmethod
    def note_variable(self, letter: Letter, variable: Variable, bound: Bound) -> None:
        """Records what its range says of a bound variable."""

    @abstractmethod
    def condition(self, node: Node, binder: Binder, bound: Bound) -> None:
        """Visits a condition on the binder's variables."""
