"""Writes an algorithm as Python source for numba.

The source is made of this file's own words, of numbers, and of names that are numbered here. No name or other
text of a paper or a witness gets into it. The code runs on raw pointers, so every index in it is a loop's own
or has been checked.

All variables live in one block of floats, `s`: first the flags below, then the duals, then the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

from adversaries.programs.algorithm import Algorithm
from adversaries.programs.expressions import (
    ACTION,
    ALWAYS,
    Assign,
    Call,
    Expression,
    Name,
    Number,
    Over,
    Statement,
    is_forced,
)

#: Whether the latest round was forced, whether any operation has had no value, and where the duals start.
FORCED, FAULT, DUALS = 0, 1, 2
#: The order of the block `p`. The margins follow.
PARAMETERS = ("T", "rho", "beta", "eta")

#: For each index in scope: its name in the source, which counts from 0, and what it runs over.
Indexes = Mapping[str, tuple[str, str]]

_INFIX = {"add": "+", "sub": "-", "mul": "*", "<": "<", "<=": "<=", "==": "=="}
_FORMS = {
    "neg": "-{0}",
    "not": "not {0}",
    "abs": "abs({0})",
    "max": "{0} if {0} > {1} else {1}",
    "min": "{0} if {0} < {1} else {1}",
    "floor": "np.floor({0})",
    "ceil": "np.ceil({0})",
}
_PARTIAL = {"div": "{0} / {1}", "pow": "math.pow({0}, {1})", "ln": "math.log({0})", "exp": "math.exp({0})"}
#: For each reduction, its value over no members, and how the total `{0}` takes in a member's value `{1}`.
_FOLDS = {
    "sum": ("-0.0", "{0} + {1}"),
    "prod": ("1.0", "{0} * {1}"),
    "any": ("False", "{0} | {1}"),
    "all": ("True", "{0} & {1}"),
    "min": ("math.inf", "{1} if {1} < {0} else {0}"),
    "max": ("-math.inf", "{1} if {1} > {0} else {0}"),
}
_CONSTANTS = {"m": "float(m)", "t": "float(t)", "void": "0", "True": "True", "False": "False"}


@dataclass(frozen=True)
class Layout:
    """The block `s` has `DUALS + vectors * m + numbers` entries. The last vector is working space."""

    vectors: tuple[str, ...]
    numbers: tuple[str, ...]

    @classmethod
    def of(cls, algorithm: Algorithm) -> Layout:
        kinds = algorithm.variables.items()
        vectors = (*(name for name, kind in kinds if kind == "vector"), "")
        return cls(vectors, tuple(name for name, kind in kinds if kind == "number"))

    def size(self, resources: int) -> int:
        return DUALS + len(self.vectors) * resources + len(self.numbers)


class Writer:
    """The lines may read `s`, `p`, `budget`, the request's `rewards` and `uses`, and `k`, `m` and `t`.

    With `scores`, an `argmax` over the actions also leaves each one's objective in the block `scores`.
    """

    def __init__(self, algorithm: Algorithm, indent: int, *, scores: bool = False) -> None:
        self.algorithm, self.layout, self.scores = algorithm, Layout.of(algorithm), scores
        self.lines: list[str] = []
        self.indent, self.count = indent, 0
        self.actions = {
            name: f"a{n}" for n, (name, kind) in enumerate(algorithm.variables.items()) if kind == "action"
        }
        #: The variables that have a first value. The others start as NaN, and are checked when read.
        self.started: set[str] = set()

    def start(self) -> str:
        """Lines that set the first values."""
        self.lines = []
        self._line(f"s[{FORCED}] = s[{FAULT}] = 0.0")
        with self._block(f"for i in range({DUALS}, {self._slot('')} + m + {len(self.layout.numbers)}):"):
            self._line("s[i] = math.nan")
        for statement in self.algorithm.start:
            self._statements([statement])
            self.started |= {statement.name} if isinstance(statement, Assign) else set()
        return "\n".join(self.lines)

    def round(self, indent: int) -> str:
        """Lines that play a round, and leave the action's position in `played`. Call `start` first."""
        self.lines, self.indent = [], indent
        for action in self.actions.values():
            self._line(f"{action} = 0")
        self._statements(self.algorithm.body)
        self._line(f"played = {self.actions[ACTION]}")
        return "\n".join(self.lines)

    def _line(self, text: str) -> None:
        self.lines.append("    " * self.indent + text)

    @contextmanager
    def _block(self, heading: str) -> Iterator[None]:
        self._line(heading)
        self.indent += 1
        self._line("pass")
        yield
        self.indent -= 1

    def _new(self, value: str | None = None) -> str:
        self.count += 1
        if value is not None:
            self._line(f"e{self.count} = {value}")
        return f"e{self.count}"

    def _fault_if(self, condition: str) -> None:
        with self._block(f"if {condition}:"):
            self._line(f"s[{FAULT}] = 1.0")

    def _slot(self, name: str) -> str:
        vectors = self.layout.vectors
        if name in vectors:
            return f"{DUALS} + {vectors.index(name)} * m"
        return f"{DUALS + self.layout.numbers.index(name)} + {len(vectors)} * m"

    def _statements(self, block: Sequence[Statement]) -> None:
        for statement in block:
            if isinstance(statement, Assign):
                self._assignment(statement)
                continue
            with self._block(f"if {self._value(statement.condition, {})}:"):
                self._statements(statement.then)
            with self._block("else:"):
                self._statements(statement.otherwise)

    def _assignment(self, statement: Assign) -> None:
        name = statement.name
        if name == ACTION:
            self._line(f"s[{FORCED}] = 1.0 if {self._value(is_forced(statement.value), {})} else 0.0")
        if statement.index is None:
            value = self._value(statement.value, {})
            self._line(
                f"{self.actions[name] if name in self.actions else f's[{self._slot(name)}]'} = {value}"
            )
            return
        index = self._new()
        with self._block(f"for {index} in range(m):"):
            value = self._value(statement.value, {statement.index: (index, "resources")})
            self._line(f"s[{self._slot('')} + {index}] = {value}")
        self._line("for i in range(m):")
        self._line(f"    s[{self._slot(name)} + i] = s[{self._slot('')} + i]")

    def _value(self, expression: Expression, indexes: Indexes) -> str:
        """Writes the lines that compute it, and returns a name or a literal."""
        if isinstance(expression, Number):
            return f"({_float(expression.value)})"
        if isinstance(expression, Name):
            return self._name(expression.name, indexes)
        if isinstance(expression, Over):
            return self._reduction(expression, indexes)
        if isinstance(expression, Call):
            return (
                self._request(expression, indexes)
                or self._lazy(expression, indexes)
                or self._operation(expression, indexes)
            )
        resource = self._resource(expression.index, indexes)
        if expression.name == "budget":
            return self._new(f"budget[{resource}]")
        if expression.name == "margin":
            return self._new(f"p[{len(PARAMETERS)} + {resource}]")
        return self._variable(expression.name, resource)

    def _name(self, name: str, indexes: Indexes) -> str:
        if name in indexes:
            index, domain = indexes[name]
            return index if domain == "actions" else self._new(f"{index} + 1.0")
        if name in PARAMETERS:
            return self._new(f"p[{PARAMETERS.index(name)}]")
        return _CONSTANTS.get(name) or self.actions.get(name) or self._variable(name, "0")

    def _variable(self, name: str, offset: str) -> str:
        value = self._new(f"s[{self._slot(name)} + {offset}]")
        if name not in self.started:
            self._fault_if(f"{value} != {value}")
        return value

    def _resource(self, index: Expression, indexes: Indexes) -> str:
        if isinstance(index, Name) and index.name in indexes:
            return indexes[index.name][0]
        value, position = self._value(index, indexes), self._new("0")
        with self._block(f"if {value} >= 1.0 and {value} <= m and {value} == np.floor({value}):"):
            self._line(f"{position} = int({value}) - 1")
        with self._block("else:"):
            self._line(f"s[{FAULT}] = 1.0")
        return position

    def _request(self, expression: Call, indexes: Indexes) -> str | None:
        op, args = expression.op, expression.args
        if op == "restoring":
            return self._new(f"min({self._resource(args[0], indexes)} + 1, k - 1)")
        if op == "reward":
            return self._new(f"rewards[{self._value(args[0], indexes)}]")
        if op == "use":
            return self._new(self._use(self._value(args[0], indexes), self._resource(args[1], indexes)))
        return None

    def _use(self, action: str, resource: str) -> str:
        return f"uses[{action} * m + {resource}]"

    def _lazy(self, expression: Call, indexes: Indexes) -> str | None:
        """An operand that is not needed may have no value, so it is not computed."""
        first, last = expression.args[0], expression.args[-1]
        branches = {"if": expression.args[1:], "and": (last, Name("False")), "or": (ALWAYS, last)}
        if expression.op not in branches:
            return None
        result = self._new()
        headings = f"if {self._value(first, indexes)}:", "else:"
        for heading, branch in zip(headings, branches[expression.op], strict=True):
            with self._block(heading):
                self._line(f"{result} = {self._value(branch, indexes)}")
        return result

    def _operation(self, expression: Call, indexes: Indexes) -> str:
        op, args = expression.op, [self._value(arg, indexes) for arg in expression.args]
        if op in _INFIX:
            return self._new(f"{args[0]} {_INFIX[op]} {args[1]}")
        if op in _FORMS:
            return self._new(_FORMS[op].format(*args))
        is_root = op == "pow" and expression.args[1] == Number(Fraction(1, 2))
        result = self._new(("math.sqrt({0})" if is_root else _PARTIAL[op]).format(*args))
        self._fault_if(f"not abs({result}) < math.inf")
        return result

    def _reduction(self, over: Over, indexes: Indexes) -> str:
        empty, fold = _FOLDS["max" if over.op == "argmax" else over.op]
        total, best, index = self._new(empty), self._new("0"), self._new()
        inner = {**indexes, over.index: (index, over.domain)}
        with (
            self._block(f"for {index} in range({'k' if over.domain == 'actions' else 'm'}):"),
            self._block(f"if {self._value(over.guard, inner)}:"),
        ):
            value = self._value(over.body, inner)
            if over.op == "argmax":
                self._line(f"{best} = {index} if {value} > {total} else {best}")
            if over.op == "argmax" and over.domain == "actions" and self.scores:
                self._line(f"scores[{index}] = {value}")
            self._line(f"{total} = {fold.format(total, value)}")
        if over.guard != ALWAYS and over.op in ("min", "max", "argmax"):
            self._fault_if(f"{total} == {empty}")
        if over.op != "argmax":
            return total
        return best if over.domain == "actions" else self._new(f"{best} + 1.0")


def _float(value: Fraction) -> str:
    try:
        return repr(float(value))
    except OverflowError:
        return "math.inf" if value > 0 else "-math.inf"
