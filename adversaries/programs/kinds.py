"""Checks that an algorithm is well formed. The interpreter and the compiler rely on it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

from adversaries.programs import listing
from adversaries.programs.expressions import (
    ACTION,
    DUAL,
    GIVEN_VECTORS,
    PARAMETERS,
    Assign,
    Call,
    Entry,
    Expression,
    Name,
    Operator,
    Over,
    Statement,
    expression_of,
    names,
    parts,
    statements,
    walk,
)
from verify.errors import InputError

Kind: TypeAlias = Literal["number", "truth", "action", "vector"]

MAX_SIZE, MAX_DEPTH, MAX_VARIABLES = 3000, 60, 64
#: Reductions and branches inside one another. The time of a round is exponential in the first.
MAX_REDUCTIONS, MAX_BRANCHES = 3, 12

_GIVEN: dict[str, Kind] = {
    **dict.fromkeys(PARAMETERS, "number"),
    **dict.fromkeys(GIVEN_VECTORS, "vector"),
    "True": "truth",
    "False": "truth",
    "void": "action",
}
_ONE: tuple[Kind, ...] = ("number",)
_SIGNATURES: dict[Operator, tuple[tuple[Kind, ...], Kind]] = {
    **dict.fromkeys(("add", "sub", "mul", "div", "pow", "max", "min"), (_ONE * 2, "number")),
    **dict.fromkeys(("neg", "abs", "ln", "exp", "floor", "ceil"), (_ONE, "number")),
    **dict.fromkeys(("<", "<=", "=="), (_ONE * 2, "truth")),
    **dict.fromkeys(("and", "or"), (("truth", "truth"), "truth")),
    "not": (("truth",), "truth"),
    "reward": (("action",), "number"),
    "use": (("action", "number"), "number"),
    "restoring": (_ONE, "action"),
}


class _Malformed(Exception):
    pass


def variables_of(start: Sequence[Statement], body: Sequence[Statement]) -> dict[str, Kind]:
    """The kind of each variable, with the duals first. Raises `InputError` if the algorithm is malformed."""
    every = list(statements((*start, *body)))
    if max(map(_depth, map(expression_of, every)), default=0) > MAX_DEPTH:
        raise InputError(f"the algorithm nests its formulas more than {MAX_DEPTH} deep")
    if sum(1 for statement in every for _ in walk(expression_of(statement))) > MAX_SIZE:
        raise InputError(f"the algorithm has more than {MAX_SIZE:,} operations")
    checker = _Checker([statement for statement in every if isinstance(statement, Assign)])
    for statement in start:
        if not isinstance(statement, Assign) or _looks_at_a_round(statement.value):
            raise _refusal(statement, "a first value must be set from the parameters alone")
    checker.block(start, set(), 0)
    if not any(isinstance(statement, Assign) and statement.name == DUAL for statement in start):
        raise InputError(f"the algorithm must give the vector `{DUAL}` a first value")
    if ACTION not in checker.block(body, set(), 0):
        raise InputError(f"the algorithm must assign `{ACTION}` in every round")
    if len(checker.variables) > MAX_VARIABLES:
        raise InputError(f"the algorithm has more than {MAX_VARIABLES} variables")
    return checker.variables


def _depth(expression: Expression) -> int:
    depth, level = 0, [expression]
    while level:
        depth, level = depth + 1, [part for outer in level for part in parts(outer)]
    return depth


def _looks_at_a_round(value: Expression) -> bool:
    calls = {part.op for part in walk(value) if isinstance(part, Call)}
    domains = {part.domain for part in walk(value) if isinstance(part, Over)}
    return bool(names(value) & {"t", "void"} or calls & {"restoring"} or "actions" in domains)


def _refusal(statement: Statement, cause: str) -> InputError:
    where = "" if statement.place else f"in `{listing.heading(statement)[:80]}`, "
    return InputError(f"the algorithm cannot be run: {where}{cause}", statement.place)


class _Checker:
    def __init__(self, assignments: Sequence[Assign]) -> None:
        self.variables: dict[str, Kind] = {DUAL: "vector", ACTION: "action"}
        #: A number or a vector may be read above its assignment: it then has the value of the last round.
        self.later: dict[str, Kind] = {a.name: "vector" if a.index else "number" for a in assignments}
        self.chosen: set[str] = set()

    def block(self, block: Sequence[Statement], chosen: set[str], depth: int) -> set[str]:
        """Returns the actions that are assigned on every path. An action does not outlive its round."""
        for statement in block:
            self.chosen = chosen
            try:
                if isinstance(statement, Assign):
                    chosen = chosen | self._assignment(statement)
                    continue
                self._require(statement.condition, "truth", {})
                if depth >= MAX_BRANCHES:
                    raise _Malformed(f"branches nest more than {MAX_BRANCHES} deep")
            except _Malformed as error:
                raise _refusal(statement, str(error)) from None
            then, otherwise = (
                self.block(b, chosen, depth + 1) for b in (statement.then, statement.otherwise)
            )
            chosen = then & otherwise
        return chosen

    def _assignment(self, statement: Assign) -> set[str]:
        if statement.name in _GIVEN:
            raise _Malformed(f"`{statement.name}` is given, and cannot be assigned")
        if statement.index is None:
            kind = self._kind(statement.value, {})
        else:
            kind = "vector"
            self._require(statement.value, "number", self._binding({}, statement.index, "number"))
        if kind == "truth" or self.variables.setdefault(statement.name, kind) != kind:
            raise _Malformed(f"`{statement.name}` cannot hold this {kind}")
        return {statement.name} if kind == "action" else set()

    def _binding(self, bound: Mapping[str, Kind], index: str, kind: Kind) -> dict[str, Kind]:
        if index in bound or index in _GIVEN or index in self.later:
            raise _Malformed(f"the index `{index}` is in use already")
        if len(bound) > MAX_REDUCTIONS:
            raise _Malformed(f"sums and the like nest more than {MAX_REDUCTIONS} deep")
        return {**bound, index: kind}

    def _require(self, expression: Expression, kind: Kind, bound: Mapping[str, Kind]) -> None:
        if (found := self._kind(expression, bound)) != kind:
            raise _Malformed(f"`{listing.text(expression)[:60]}` is of the kind {found}, not {kind}")

    def _lookup(self, name: str, bound: Mapping[str, Kind]) -> Kind:
        kind = bound.get(name) or _GIVEN.get(name) or self.variables.get(name)
        if kind is None and name in self.later:
            kind = self.variables[name] = self.later[name]
        if kind is None or (self.variables.get(name) == "action" and name not in self.chosen):
            raise _Malformed(f"`{name}` has no value here")
        return kind

    def _kind(self, expression: Expression, bound: Mapping[str, Kind]) -> Kind:
        match expression:
            case Name(name):
                if (kind := self._lookup(name, bound)) == "vector":
                    raise _Malformed(f"the vector `{name}` needs an index")
                return kind
            case Entry(name, index):
                if self._lookup(name, bound) != "vector":
                    raise _Malformed(f"`{name}` is no vector")
                self._require(index, "number", bound)
            case Over():
                return self._reduction(expression, bound)
            case Call():
                return self._call(expression, bound)
        return "number"

    def _reduction(self, over: Over, bound: Mapping[str, Kind]) -> Kind:
        member: Kind = "action" if over.domain == "actions" else "number"
        if member == "action" and over.op in ("sum", "prod"):
            raise _Malformed("a sum or a product cannot run over the actions")
        inner = self._binding(bound, over.index, member)
        kind: Kind = "truth" if over.op in ("any", "all") else "number"
        self._require(over.guard, "truth", inner)
        self._require(over.body, kind, inner)
        return member if over.op == "argmax" else kind

    def _call(self, expression: Call, bound: Mapping[str, Kind]) -> Kind:
        args = expression.args
        if expression.op == "if":
            result = self._kind(args[1], bound)
            self._require(args[0], "truth", bound)
            self._require(args[2], result, bound)
            return result
        wanted, result = _SIGNATURES[expression.op]
        if len(wanted) != len(args):
            raise _Malformed(f"`{expression.op}` takes {len(wanted)} arguments, not {len(args)}")
        for arg, kind in zip(args, wanted, strict=True):
            self._require(arg, kind, bound)
        return result
