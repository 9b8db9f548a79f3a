"""Writes the `argmax` over the actions with vector instructions, where its objective is a polynomial.

Each action's objective is rounded just as in the plain source, so the two choose alike.
"""

from __future__ import annotations

from adversaries.algorithms.source import Indexes, Writer
from adversaries.programs.algorithm import Algorithm
from adversaries.programs.expressions import ALWAYS, Call, Expression, Name, Over, names, walk

_FORMS = {
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "max": "maximum({0}, {1})",
    "min": "minimum({0}, {1})",
}


def width_for(actions: int) -> int:
    """How many actions one instruction serves. Menus are filled up to a multiple of it. Two gain nothing."""
    return 1 if actions <= 2 else 4


class VectorWriter(Writer):
    """For a fixed number of actions, with `uses` laid out by resource, and then by action."""

    def __init__(self, algorithm: Algorithm, indent: int, actions: int) -> None:
        super().__init__(algorithm, indent)
        self.width = width_for(actions)
        self.parts = actions // self.width

    def _use(self, action: str, resource: str) -> str:
        return f"uses[{resource} * k + {action}]"

    def _reduction(self, over: Over, indexes: Indexes) -> str:
        chooses = (over.op, over.domain, over.guard) == ("argmax", "actions", ALWAYS)
        if self.width == 1 or not chooses or not _is_polynomial(over.body, over.index):
            return super()._reduction(over, indexes)
        part, top = self._new(), self._new(f"splat(-math.inf, {self.width})")
        with self._block(f"for {part} in range({self.parts}):"):
            scores = self._vector(over.body, over.index, f"{part} * {self.width}", indexes)
            self._line(f"store(scores, {part} * {self.width}, {scores})")
            self._line(f"{top} = maximum({scores}, {top})")
        self._line(f"{top} = splat(largest({top}), {self.width})")
        best, first = self._new("0"), self._new()
        with self._block(f"for {first} in range(k - {self.width}, -1, -{self.width}):"):
            lane = self._new(f"first_at_least(load(scores, {first}, {self.width}), {top})")
            self._line(f"{best} = {first} + {lane} if {lane} < {self.width} else {best}")
        return best

    def _vector(self, expression: Expression, action: str, first: str, indexes: Indexes) -> str:
        """The expression for the actions from `first` on, in a vector."""
        if action not in names(expression):
            return self._new(f"splat({self._value(expression, indexes)}, {self.width})")
        if isinstance(expression, Over):
            total, index = self._new(f"splat(-0.0, {self.width})"), self._new()
            with self._block(f"for {index} in range(m):"):
                inner = {**indexes, expression.index: (index, expression.domain)}
                self._line(f"{total} = {total} + {self._vector(expression.body, action, first, inner)}")
            return total
        assert isinstance(expression, Call)
        if expression.op == "reward":
            return self._new(f"load(rewards, {first}, {self.width})")
        if expression.op == "use":
            resource = self._resource(expression.args[1], indexes)
            return self._new(f"load(uses, {resource} * k + {first}, {self.width})")
        operands = [self._vector(arg, action, first, indexes) for arg in expression.args]
        return self._new(_FORMS[expression.op].format(*operands))


def _is_polynomial(expression: Expression, action: str) -> bool:
    """In the action's reward and consumption, with maxima and minima too. No `argmax` is inside it."""
    if action not in names(expression):
        return not any(isinstance(part, Over) and part.domain == "actions" for part in walk(expression))
    match expression:
        case Call("reward" | "use", (Name(), *resource)):
            return all(isinstance(index, Name) for index in resource)
        case Call(op, args) if op in _FORMS:
            return all(_is_polynomial(arg, action) for arg in args)
        case Over("sum", _, "resources", guard, body):
            return guard == ALWAYS and _is_polynomial(body, action)
    return False
