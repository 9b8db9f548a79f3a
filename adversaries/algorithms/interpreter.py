"""Plays any algorithm in exact arithmetic, one request at a time. It is the reference for all other players.

Only what `rounding` describes is ever rounded, and a run records whether that happened.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from adversaries.algorithms import rounding
from adversaries.algorithms.rounding import Undefined
from adversaries.programs import listing
from adversaries.programs.algorithm import Algorithm, Parameters
from adversaries.programs.expressions import (
    ACTION,
    ALWAYS,
    DUAL,
    Assign,
    Call,
    Entry,
    Expression,
    Name,
    Number,
    Over,
    Statement,
    is_forced,
)
from verify.errors import InputError

Code: TypeAlias = Callable[[], Any]
#: A place for the value of one name. An index over the resources counts from 1, and one over actions from 0.
Cell: TypeAlias = list[Any]

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "neg": operator.neg,
    "max": max, "min": min, "abs": abs, "floor": math.floor, "ceil": math.ceil,
    "<": operator.lt, "<=": operator.le, "==": operator.eq, "not": operator.not_,
}  # fmt: skip
_ROUNDED: dict[str, Callable[..., tuple[Any, bool]]] = {
    "pow": rounding.power, "ln": rounding.logarithm, "exp": rounding.exponential,
}  # fmt: skip
_REDUCTIONS: dict[str, Callable[[Iterable[Any]], Any]] = {
    "sum": sum, "prod": math.prod, "any": any, "all": all, "min": min, "max": max,
}  # fmt: skip


class Interpreter:
    """A run in progress. Numbers are gmpy2's `mpq`, or with `real=float` floats.

    >>> from fractions import Fraction as F
    >>> from adversaries.programs.builtin import ALGORITHM_1
    >>> run = Interpreter(ALGORITHM_1, Parameters(4, 1, F(1, 2), F(0), F(1, 4)))
    >>> run.step([0, mpq(7, 10)], [[0], [1]]), run.duals, run.budgets
    (1, [mpq(1,8)], [mpq(1,1)])
    """

    def __init__(
        self, algorithm: Algorithm, parameters: Parameters, real: Callable[[Any], Any] = mpq
    ) -> None:
        require_margins(algorithm, parameters)
        self.algorithm, self.resources, self.real = algorithm, parameters.resources, real
        #: Of the latest round.
        self.forced = False
        self.rounded = False
        given = {
            "T": parameters.horizon,
            "m": parameters.resources,
            "t": 0,
            "void": 0,
            "True": True,
            "False": False,
        }
        given |= {name: real(getattr(parameters, name)) for name in ("rho", "beta", "eta")}
        self._cells: dict[str, Cell] = {name: [value] for name, value in given.items()}
        self._cells["budget"] = [[real(parameters.horizon * parameters.rho)] * self.resources]
        self._cells["margin"] = [list(map(real, parameters.margins))]
        self._cells |= {name: [None] for name in algorithm.variables}
        self._rewards: Cell = [()]
        self._uses: Cell = [()]
        self._block(algorithm.start)()
        self._round = self._block(algorithm.body)

    def __getitem__(self, name: str) -> Any:
        """A variable's value, or None if it has none yet. A vector is a list that is never changed."""
        return self._cells[name][0]

    def __setitem__(self, name: str, value: Any) -> None:
        self._cells[name][0] = value

    @property
    def duals(self) -> list[Any]:
        duals: list[Any] = self._cells[DUAL][0]
        return duals

    @property
    def budgets(self) -> list[Any]:
        budgets: list[Any] = self._cells["budget"][0]
        return budgets

    def step(self, rewards: Sequence[Any], consumption: Sequence[Sequence[Any]]) -> int:
        """Plays a request, given each action's reward and consumption. Returns the action's position."""
        cells = self._cells
        self._rewards[0], self._uses[0] = rewards, consumption
        cells["t"][0] += 1
        self._round()
        played: int = cells[ACTION][0]
        cells["budget"][0] = list(map(operator.sub, cells["budget"][0], consumption[played]))
        return played

    def would_force(self, rewards: Sequence[Any], consumption: Sequence[Sequence[Any]]) -> bool:
        """Whether the next round is forced on this request. Nothing is played."""
        before, flags = {name: cell[0] for name, cell in self._cells.items()}, (self.forced, self.rounded)
        self.step(list(map(self.real, rewards)), [list(map(self.real, uses)) for uses in consumption])
        forced, (self.forced, self.rounded) = self.forced, flags
        for name, value in before.items():
            self[name] = value
        return forced

    def _block(self, block: Sequence[Statement]) -> Code:
        steps = [(self._statement(statement), statement) for statement in block]

        def run() -> None:
            for step, statement in steps:
                try:
                    step()
                except (ZeroDivisionError, Undefined) as error:
                    raise self._failure(statement, error) from None

        return run

    def _failure(self, statement: Statement, error: Exception) -> InputError:
        cause = error if isinstance(error, Undefined) else "it divides by zero"
        when = f"in round {self['t']:,}" if self["t"] else "before the first round"
        line = "" if statement.place else f", at `{listing.heading(statement)[:80]}`"
        return InputError(f"the algorithm fails {when}{line}: {cause}", statement.place)

    def _statement(self, statement: Statement) -> Code:
        if isinstance(statement, Assign):
            return self._assignment(statement)
        condition = self._code(statement.condition, {})
        then, otherwise = self._block(statement.then), self._block(statement.otherwise)
        return lambda: then() if condition() else otherwise()

    def _assignment(self, statement: Assign) -> Code:
        cell, index, kept = self._cells[statement.name], [0], self._kept
        value = self._code(statement.value, {statement.index: index} if statement.index else {})
        forced = self._code(is_forced(statement.value), {}) if statement.name == ACTION else None
        resources = range(1, self.resources + 1)

        def assign_vector() -> None:
            cell[0] = [kept(value()) for index[0] in resources]

        def assign_number() -> None:
            cell[0] = kept(value())

        def assign_action() -> None:
            if forced:
                self.forced = forced()
            cell[0] = value()

        kinds = {"vector": assign_vector, "number": assign_number, "action": assign_action}
        return kinds[self.algorithm.variables[statement.name]]

    def _kept(self, value: Any) -> Any:
        if type(value) is not mpq:
            return self.real(value)
        if value.denominator.bit_length() <= rounding.LONGEST >= value.numerator.bit_length():
            return value
        short = rounding.shortened(value)
        self.rounded |= short != value
        return short

    def _code(self, expression: Expression, indexes: dict[str, Cell]) -> Code:
        if isinstance(expression, Number):
            constant = self.real(expression.value)
            return lambda: constant
        if isinstance(expression, Name):
            return self._read(expression.name, indexes)
        if isinstance(expression, Entry):
            return self._entry(self._read(expression.name, indexes), expression.index, indexes)
        if isinstance(expression, Over):
            return self._reduction(expression, indexes)
        return self._request(expression, indexes) or self._operation(expression, indexes)

    def _read(self, name: str, indexes: dict[str, Cell]) -> Code:
        cell = indexes.get(name) or self._cells[name]
        if cell[0] is not None:
            return lambda: cell[0]

        def checked() -> Any:
            if cell[0] is None:
                raise Undefined("it reads a value from before the first round")
            return cell[0]

        return checked

    def _entry(self, vector: Code, index: Expression, indexes: dict[str, Cell]) -> Code:
        if isinstance(index, Name) and index.name in indexes:
            cell = indexes[index.name]
            return lambda: vector()[cell[0] - 1]
        resource = self._resource(index, indexes)
        return lambda: vector()[resource() - 1]

    def _resource(self, index: Expression, indexes: dict[str, Cell]) -> Code:
        code = self._code(index, indexes)

        def checked() -> int:
            if not (1 <= (value := code()) <= self.resources and value == int(value)):
                raise Undefined(f"there is no resource {value}")
            return int(value)

        return checked

    def _request(self, expression: Call, indexes: dict[str, Cell]) -> Code | None:
        if expression.op == "restoring":  # The restoring action of resource j is at position j.
            return self._resource(expression.args[0], indexes)
        if expression.op not in ("reward", "use"):
            return None
        rewards, uses, action = self._rewards, self._uses, self._code(expression.args[0], indexes)
        if expression.op == "reward":
            return lambda: rewards[0][action()]
        return self._entry(lambda: uses[0][action()], expression.args[1], indexes)

    def _operation(self, expression: Call, indexes: dict[str, Cell]) -> Code:
        op, real = expression.op, self.real
        args = [self._code(arg, indexes) for arg in expression.args]
        first, last = args[0], args[-1]
        if op == "if":
            return lambda: args[1]() if first() else last()
        if op == "and":
            return lambda: first() and last()
        if op == "or":
            return lambda: first() or last()
        if op == "div":
            return lambda: real(first()) / last()
        if op in _ROUNDED:
            return lambda: self._note(*_ROUNDED[op](*(arg() for arg in args)))
        operation = _OPERATIONS[op]
        return (lambda: operation(first(), last())) if len(args) == 2 else lambda: operation(first())

    def _note(self, value: Any, exact: bool) -> Any:
        self.rounded |= not exact
        return self.real(value)

    def _reduction(self, over: Over, indexes: dict[str, Cell]) -> Code:
        index, rewards, resources = [0], self._rewards, range(1, self.resources + 1)
        inner = {**indexes, over.index: index}
        guard, body = self._code(over.guard, inner), self._code(over.body, inner)
        needs_a_member = over.op in ("min", "max", "argmax")

        def members() -> Sequence[int]:
            every = resources if over.domain == "resources" else range(len(rewards[0]))
            if unguarded:
                return every
            if not (found := [index[0] for index[0] in every if guard()]) and needs_a_member:
                raise Undefined("it takes the best of an empty set")
            return found

        def score(member: int) -> Any:
            index[0] = member
            return body()

        unguarded = over.guard == ALWAYS
        if over.op == "argmax":
            return lambda: max(members(), key=score)
        reduction = _REDUCTIONS[over.op]
        return lambda: reduction(body() for index[0] in members())


def require_margins(algorithm: Algorithm, parameters: Parameters) -> None:
    if algorithm.needs_margins and not parameters.margins:
        raise InputError(
            "the algorithm needs a restoring action for each resource, and the input has no margins"
        )
