"""What a set shows of the kinds of its members."""

from __future__ import annotations

from abc import ABC
from fractions import Fraction

from verify.elaborate.binders import Variable, binder_of
from verify.elaborate.customs import is_function_space, is_placeholder, simplex_size
from verify.elaborate.letters import Bound, Letter
from verify.elaborate.ranges import Ranges
from verify.elaborate.unification import Slot, number_slot, unify
from verify.elaborate.uses import INTERVALS, ONE
from verify.syntax.binding import free_names, shifted, walk
from verify.syntax.tree import DOTS, INFINITIES, INFINITY, Big, Call, Name, Node, Number, Op

_REAL_SYSTEMS = tuple(rf"\mathbb{{{letter}}}" for letter in "NZQR")


class Memberships(Ranges, ABC):
    def members(self, node: Node, bound: Bound) -> Slot:
        if (size := simplex_size(node)) is not None:
            return self.space(size, bound)
        if holds_infinity(node) or is_function_space(node):
            return Slot("opaque")
        if isinstance(node, Name):
            return self._named(node, bound)
        if isinstance(node, Call) and not any(map(_is_number_system, walk(node))):
            return self._applied(node, bound)
        if isinstance(node, Big) and node.op.startswith("arg"):
            return self.big(node, bound)
        if isinstance(node, Op) and (slot := self._written(node, bound) or self._built(node, bound)):
            return slot
        self.apart(node, bound)
        is_product = isinstance(node, Op) and node.op == "mul"
        return (
            Slot("opaque")
            if not is_product and any(map(_is_number_system, walk(node)))
            else Slot(abstract=True)
        )

    def space(self, size: Node, bound: Bound) -> Slot:
        """The slot of the members of a space. Those of one with two dimensions are matrices."""
        if has_two_sides(size):
            return Slot("opaque")
        for letter in self.limit(size, bound):
            letter.dimension |= letter.name == size
        return number_slot() if size == ONE else Slot("vector", size, firm=True)

    def _named(self, name: Name, bound: Bound) -> Slot:
        if _is_number_system(name):
            plain = not name.below or name == Name(r"\mathbb{N}", (Number(Fraction(0)),))
            return number_slot() if plain and name.text[:10] in _REAL_SYSTEMS else Slot("opaque")
        if is_placeholder(name):
            return Slot()
        slot = self.letter(name, bound).slot.members()
        slot.root().abstract = True
        return slot

    def _applied(self, node: Call, bound: Bound) -> Slot:
        """A set that depends on arguments, such as a ball or a function's domain."""
        slot = self.visit(node, bound).members()
        slot.root().abstract = True
        if node.head.text == r"\text{dom}" and isinstance(function := node.args[-1], Name):
            unify(slot, self.arguments(function, 1, bound)[0])
        return slot

    def _written(self, node: Op, bound: Bound) -> Slot | None:
        """A set of numbers or of vectors that is written out."""
        match node.op, node.args:
            case "reals" | "integers", (size, _):
                return self.space(size, bound)
            case "pow", (base, size):
                shape = self.members(base, bound).root().shape
                return self.space(size, bound) if shape == "number" else Slot("opaque")
            case "range", (last,):
                self.limit(last, bound, horizon=True)
            case "set" | "list", (first, *_, last) if DOTS in node.args:
                self.limit(first, bound)
                self.limit(last, bound, horizon=first == ONE)
                letter, shift = shifted(last) or (None, 0)
                if letter is not None and shifted(first) == (None, 0) and shift == -1:
                    self.limit(letter, bound, horizon=True)
            case op, ends if op in INTERVALS:
                for end in ends:
                    self.number(end, bound)
            case _:
                return None
        return number_slot()

    def _built(self, node: Op, bound: Bound) -> Slot | None:
        """A set that is made from other sets, points or functions."""
        match node.op, node.args:
            case "set", _:
                return self.alike(node, bound)
            case "such", parts if binder := binder_of(parts):
                return self.bind(binder, node, bound)[binder.variables[0].name].slot
            case "cap" | "cup" | "setminus", (one, other):
                slot = self.members(one, bound)
                unify(slot, self.members(other, bound))
                return slot
            case "partial", (Call(function, (point,)),):
                return self.point_of(function, bound, point)
        return None

    def holds_integers(self, node: Node, bound: Bound) -> bool:
        match node:
            case Name(text):
                return text.startswith(r"\mathbb{N}") or self._is_set_of_integers(node, bound)
            case Op("range") | Op("integers", (Number(), _)) if node.op == "range" or node.args[0] == ONE:
                return True
            case Op("set" | "list", members):
                return DOTS in members or all((shifted(n) or (n, 0))[0] is None for n in members)
            case Op("such", (Op("in", (_, holder)), *_)) | Op("setminus" | "cap", (holder, _)):
                return self.holds_integers(holder, bound)
            case Big("argmax" | "argmin", (Op("in", (_, holder)), *_)):
                return self.holds_integers(holder, bound)
        return False

    def _is_set_of_integers(self, name: Name, bound: Bound) -> bool:
        if name.text.startswith(r"\mathbb") or is_placeholder(name) or simplex_size(name):
            return False
        return name in self.vocabulary.sets or self.letter(name, bound).holds_integers

    def note_variable(self, letter: Letter, variable: Variable, bound: Bound) -> None:
        if variable.holder is None:
            return
        if is_continuum(variable.holder) and not letter.counts:
            letter.continuous = True
        if self.holds_integers(variable.holder, bound):
            letter.integer = True


def _is_number_system(node: Node) -> bool:
    return (
        r"\mathbb" in node.text
        if isinstance(node, Name)
        else getattr(node, "op", "") in ("reals", "integers")
    )


def has_two_sides(size: Node) -> bool:
    r"""Is it the size of a matrix? `2n` is not, and `2 \times n`, `2 \times 2` and `mn` may be."""
    match size:
        case Op("mul", (Number(), Name())):
            return False
    return isinstance(size, Op) and size.op == "mul"


def holds_infinity(holder: Node) -> bool:
    r"""As `[0, \infty]` and `\mathbb{R} \cup \{\infty\}` do. Their members need not be real."""
    match holder:
        case Op("cup", parts):
            return any(map(holds_infinity, parts))
        case Op("set", ends) if DOTS not in ends:
            return any(end in INFINITIES for end in ends)
        case Op("closed" | "open-closed" | "closed-open" as op, (low, high)):
            return (op != "open-closed" and low in INFINITIES) or (op != "closed-open" and high in INFINITIES)
    return False


def is_continuum(holder: Node) -> bool:
    """Is it a set of reals that nobody would write for its integers alone, as they do `[1, T]`?"""
    if not isinstance(holder, Op) or holder.op not in INTERVALS:
        return isinstance(holder, Op) and holder.op == "reals"
    return holder.op == "tuple" or not any(free_names(end) - {INFINITY} for end in holder.args)
