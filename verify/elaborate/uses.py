"""What an expression shows of the kinds of its symbols: terms of a sum agree, norms hold vectors."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from verify.elaborate.customs import STEP_ARGUMENTS, gradient_of, has_arrow, is_placeholder, may_be_matrix
from verify.elaborate.findings import Position
from verify.elaborate.kinds import LOOKS_LIKE_A_MATRIX, form_of
from verify.elaborate.letters import Bound, Evidence, Letter
from verify.elaborate.linear import matrix_of
from verify.elaborate.unification import Product, Slot, number_slot, unify
from verify.elaborate.vocabulary import Vocabulary, base_of, is_bold
from verify.syntax.binding import children, shifted
from verify.syntax.runs import as_run
from verify.syntax.tree import ANY, Big, Call, Name, Node, Number, Op

ONE = Number(Fraction(1))
INTERVALS = ("closed", "open-closed", "closed-open", "tuple")
_SETS = (*INTERVALS[:3], "such", "cap", "cup", "setminus", "reals", "integers")
_OF_NUMBERS = ("ln", "log", "exp", "root", "floor", "ceil", "reciprocal", "sinh", "cosh", "tanh")


class Uses(ABC):
    """Gathers the evidence of expressions. `visit` gives the slot of a value."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.evidence = vocabulary, Evidence()
        self._watching: list[set[Letter]] = []
        self.rules: dict[str, Callable[[Op, Bound], Slot]] = {
            **dict.fromkeys(
                (
                    "add",
                    "neg",
                    "pos",
                    "max",
                    "min",
                    "range",
                    "set",
                    "transpose",
                    "extended",
                    "times",
                    "outside",
                ),
                self.alike,
            ),
            **dict.fromkeys(_OF_NUMBERS, self._of_numbers),
            **dict.fromkeys(_SETS, lambda node, bound: Slot("set", member=self.members(node, bound))),
            **dict.fromkeys(("norm", "inner", "entry"), self._of_vectors),
            "mul": self._product,
            "image": self._image,
            "div": self._quotient,
            "pow": self._power,
            "abs": self._absolute,
            "project": self._projection,
            "cases": self._cases,
            "point": self._point,
            **dict.fromkeys(("matrix", "otimes", "tensor"), lambda node, bound: Slot("opaque")),
            "gradient": self._gradient,
        }

    def letter(self, name: Name, bound: Bound) -> Letter:
        if (found := bound.get(name)) is not None:
            return found
        if (found := self.evidence.free.get(form_of(name))) is None:
            found = self.evidence.free[form_of(name)] = self._new_letter(name)
        for seen in self._watching:
            seen.add(found)
        for number, part in enumerate(name.below):
            self._index(part, Position(base_of(name), number), bound)
        return found

    def _new_letter(self, name: Name) -> Letter:
        if (sides := self.vocabulary.shorthands.matrices.get(form_of(name))) is None:
            return Letter(name, self._declared_slot(name))
        slots = tuple(Slot("vector", size) for size in sides)
        return Letter(name, Slot("opaque"), sides=slots, opaque=LOOKS_LIKE_A_MATRIX)

    def _declared_slot(self, name: Name) -> Slot:
        vocabulary = self.vocabulary
        symbol, dimension = vocabulary.find(name), vocabulary.theory.dimension
        if vocabulary.is_vector(name):
            known = dimension is not None and not vocabulary.open
            return Slot("vector", Name(dimension.name) if dimension and known else None, firm=known)
        if has_arrow(name):
            return Slot("vector")
        if name == vocabulary.elements:
            return Slot("set", member=Slot("element"))
        return Slot() if symbol is None else Slot("element") if symbol.sort == "element" else number_slot()

    @contextmanager
    def watching(self) -> Iterator[set[Letter]]:
        """Collects the free symbols that are visited meanwhile."""
        self._watching.append(set())
        yield self._watching[-1]
        self._watching.pop()

    def visit(self, node: Node, bound: Bound) -> Slot:
        if isinstance(node, Number):
            return number_slot() if node.value else Slot()  # 0 may be the zero vector.
        if isinstance(node, Name):
            if is_placeholder(node):
                return Slot("vector" if is_bold(node) else None)
            letter = self.letter(node, bound)
            letter.bare = True
            return letter.slot
        if isinstance(node, Call):
            return self._call(node, bound)
        if isinstance(node, Big):
            return self.big(node, bound)
        return self.rules.get(node.op, self.apart)(node, bound)

    def apart(self, node: Node, bound: Bound) -> Slot:
        for child in children(node):
            self.visit(child, bound)
        return Slot()

    def number(self, node: Node, bound: Bound) -> Slot:
        unify(self.visit(node, bound), number_slot())
        return number_slot()

    def alike(self, node: Op, bound: Bound) -> Slot:
        slot = Slot()
        for arg in node.args:
            unify(slot, self.visit(arg, bound))
        return slot

    def _of_numbers(self, node: Op, bound: Bound) -> Slot:
        for arg in node.args:
            self.number(arg, bound)
        return number_slot()

    def _of_vectors(self, node: Op, bound: Bound) -> Slot:
        slot = Slot("vector")
        for arg in node.args[: 2 if node.op == "inner" else 1]:
            unify(slot, self.visit(arg, bound))
        if node.op == "entry":
            self._index(node.args[-1], Position("", 0), bound)
        self.evidence.has_dual_norm |= node.op == "norm" and node.args[-1] == Name("*")
        return number_slot()

    def _product(self, node: Op, bound: Bound) -> Slot:
        product = Product(Slot(), [self.visit(factor, bound) for factor in node.args])
        for factor, slot in zip(node.args[:-1], product.factors, strict=False):
            if isinstance(factor, Op) and factor.op == "transpose":
                slot.take("vector")
            elif isinstance(factor, Op) and factor.op == "pow" and factor.args[1] == Name("T"):
                product.raised_to_t.append(slot)
        for factor, after in zip(node.args, product.factors[1:], strict=False):
            if isinstance(factor, Name) and may_be_matrix(factor) and not is_placeholder(factor):
                self.letter(factor, bound).followed_by.append(after)
        product.capitals = [
            letter.slot
            for factor in node.args
            for name in operands(factor)
            if may_be_matrix(name) and (letter := self.evidence.free.get(form_of(name))) and name not in bound
        ]
        self.evidence.products.append(product)
        return product.result

    def _image(self, node: Op, bound: Bound) -> Slot:
        (name, transposed), vector = matrix_of(node.args[0]), self.visit(node.args[1], bound)
        sides = self.letter(name, bound).sides or (Slot(), Slot())
        gives, takes = sides[::-1] if transposed else sides
        for size in filter(None, self.vocabulary.shorthands.matrices[form_of(name)]):
            self.space(size, bound)
        unify(takes, vector)
        return gives

    def _quotient(self, node: Op, bound: Bound) -> Slot:
        self.number(node.args[1], bound)
        return self.visit(node.args[0], bound)

    def _power(self, node: Op, bound: Bound) -> Slot:
        """`x^T` may be a transpose, which has the shape of `x` as a power has."""
        base, exponent = node.args
        if isinstance(base, Op) and base.op in _SETS:
            return Slot("set", member=self.members(node, bound))
        if exponent != Name("T"):
            self.number(exponent, bound)
        return self.visit(base, bound)

    def _absolute(self, node: Op, bound: Bound) -> Slot:
        self.visit(node.args[0], bound).root().ordered = True
        return number_slot()

    def _projection(self, node: Op, bound: Bound) -> Slot:
        slot = self.members(node.args[0], bound)
        self.evidence.projected.add(node.args[0])
        unify(slot, self.visit(node.args[1], bound))
        slot.root().spatial = True
        return slot

    def _gradient(self, node: Op, bound: Bound) -> Slot:
        variable, body = node.args
        if isinstance(body, Call) and body.args == (variable,):
            return self.point_of(body.head, bound, variable)
        return self.apart(node, bound)

    def _point(self, node: Op, bound: Bound) -> Slot:
        run = as_run(Op("tuple", node.args))
        self.visit(Big("sum", (run.binder,), None, run.term) if run else Op("and", node.args), bound)
        return Slot("vector")

    def _cases(self, node: Op, bound: Bound) -> Slot:
        self.apart(Op("and", node.args[1::2]), bound)
        return self.alike(Op("add", node.args[::2]), bound)

    def arguments(self, name: Name, count: int, bound: Bound) -> list[Slot]:
        """The slots of a function's arguments."""
        letter = self.letter(name, bound)
        if letter.arguments is None:
            letter.arguments = [Slot() for _ in range(count)]
        return letter.arguments if len(letter.arguments) == count else [Slot() for _ in range(count)]

    def point_of(self, function: Name, bound: Bound, at: Node = ANY) -> Slot:
        """The slot of the argument of a real function that has gradients, and so of those."""
        (point,) = self.arguments(function, 1, bound)
        unify(self.letter(function, bound).slot, number_slot())
        unify(point, self.visit(at, bound))
        point.root().spatial = True
        return point

    def _call(self, node: Call, bound: Bound) -> Slot:
        if (function := gradient_of(node.head)) is not None and len(node.args) == 1:
            self.evidence.differentiated.add(function.text)
            return self.point_of(function, bound, node.args[0])
        for slot, arg in zip(self.arguments(node.head, len(node.args), bound), node.args, strict=True):
            unify(slot, self.operand(arg, bound))
        function_letter = self.letter(node.head, bound)
        if len(node.args) == 1 and not function_letter.declared:
            self._step_argument(node.args[0], Position(base_of(node.head), -1), bound)
        return function_letter.slot

    def _step_argument(self, node: Node, position: Position, bound: Bound) -> None:
        letter, shift = shifted(node) or (None, None)
        if letter is None and shift == 0:
            self.evidence.firsts[position] = 0
        elif letter is not None and letter.text in STEP_ARGUMENTS:
            self.letter(letter, bound).positions.add(position)
            self.evidence.discrete.update([position] if shift in (1, -1) else [])

    def operand(self, node: Node, bound: Bound) -> Slot:
        """An argument or a subscript, where a function may stand without arguments of its own."""
        if isinstance(node, Name) and not is_placeholder(node):
            return self.letter(node, bound).slot
        return self.visit(node, bound)

    def _index(self, node: Node, position: Position, bound: Bound) -> None:
        self.operand(node, bound)
        letter, shift = shifted(node) or (None, None)
        if letter is None and shift is not None:
            self.evidence.firsts[position] = min(shift, self.evidence.firsts.get(position, shift))
        if letter is not None and shift:
            self.evidence.discrete.add(position)
        for name in operands(node):
            self.letter(name, bound).positions.add(position)

    @abstractmethod
    def big(self, node: Big, bound: Bound) -> Slot:
        """The slot of a sum, an extremum or an integral."""

    @abstractmethod
    def members(self, node: Node, bound: Bound) -> Slot:
        """The slot of the members of a set."""

    @abstractmethod
    def space(self, size: Node, bound: Bound) -> Slot:
        """The slot of the members of a space."""


def operands(node: Node) -> Sequence[Name]:
    """The names that a tree is built from by sums and products alone."""
    if isinstance(node, Op) and node.op in ("add", "neg", "mul", "pow", "transpose", "range", "times"):
        parts = node.args[:1] if node.op == "pow" else node.args
        return [name for arg in parts for name in operands(arg)]
    return [node] if isinstance(node, Name) and not is_placeholder(node) else []
