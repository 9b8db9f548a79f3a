"""The language of algorithms: assignments and `if`, over numbers, vectors and the actions of one request.

It is a paper's program with the paper taken out. Sequences have become variables that are overwritten, and
the model's symbols have fixed names. Resources are numbered from 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from verify.errors import Place

Operator: TypeAlias = Literal[
    "add", "sub", "mul", "div", "pow", "neg", "max", "min", "abs", "ln", "exp", "floor", "ceil",
    "<", "<=", "==", "not", "and", "or", "if",
    "reward", "use", "restoring",
]  # fmt: skip
Reduction: TypeAlias = Literal["sum", "prod", "any", "all", "min", "max", "argmax"]
Domain: TypeAlias = Literal["resources", "actions"]

#: The numbers that a run is given, and the round.
PARAMETERS = ("T", "m", "rho", "beta", "eta", "t")
#: The vectors that it is given: what is truly left as the round starts, and what `restoring(j)` restores.
GIVEN_VECTORS = ("budget", "margin")
#: The variable that holds the action to play, and the one whose norm is reported.
ACTION, DUAL = "action", "dual"


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Name:
    """A parameter, a variable, the index of a reduction, `void`, `True` or `False`."""

    name: str


@dataclass(frozen=True, slots=True)
class Entry:
    """A vector at one resource."""

    name: str
    index: Expression


@dataclass(frozen=True, slots=True)
class Call:
    """`if` takes a condition and two values, `reward` an action, and `use` an action and a resource."""

    op: Operator
    args: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Over:
    """A reduction over the members of `domain` that meet `guard`. `argmax` gives the first best member."""

    op: Reduction
    index: str
    domain: Domain
    guard: Expression
    body: Expression


Expression: TypeAlias = Number | Name | Entry | Call | Over

ALWAYS, NEVER, VOID = Name("True"), Name("False"), Name("void")


@dataclass(frozen=True, slots=True)
class Assign:
    """With an `index`, the variable is a vector, and all its entries are replaced at once."""

    name: str
    index: str | None
    value: Expression
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class If:
    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...] = ()
    place: Place | None = field(default=None, compare=False)


Statement: TypeAlias = Assign | If


def number(value: int | Fraction) -> Number:
    return Number(Fraction(value))


def call(op: Operator, *args: Expression) -> Expression:
    """The operation, with a negated number and a quotient of numbers written as one number."""
    match op, args:
        case "neg", (Number(value),):
            return Number(-value)
        case "div", (Number(top), Number(bottom)) if bottom:
            return Number(top / bottom)
    return Call(op, args)


def parts(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Entry(_, index):
            return (index,)
        case Call(_, args):
            return args
        case Over():
            return expression.guard, expression.body
    return ()


def with_parts(expression: Expression, new: Sequence[Expression]) -> Expression:
    match expression:
        case Entry(name, _):
            return Entry(name, new[0])
        case Call(op, _):
            return call(op, *new)
        case Over():
            return replace(expression, guard=new[0], body=new[1])
    return expression


def walk(expression: Expression) -> Iterator[Expression]:
    yield expression
    for part in parts(expression):
        yield from walk(part)


def names(expression: Expression) -> set[str]:
    """The names that it reads, apart from the indexes that it binds itself."""
    found = set[str]().union(*map(names, parts(expression)))
    if isinstance(expression, Over):
        return found - {expression.index}
    return found | {expression.name} if isinstance(expression, Name | Entry) else found


def statements(block: Sequence[Statement]) -> Iterator[Statement]:
    """The statements of a block and of all its branches, in reading order."""
    for statement in block:
        yield statement
        if isinstance(statement, If):
            yield from statements((*statement.then, *statement.otherwise))


def expression_of(statement: Statement) -> Expression:
    return statement.value if isinstance(statement, Assign) else statement.condition


def filtered(block: Sequence[Statement], keep: Callable[[Assign], bool]) -> tuple[Statement, ...]:
    """The block with only some assignments, and without the branches that this leaves empty."""
    kept: list[Statement] = []
    for statement in block:
        if isinstance(statement, If):
            then, otherwise = filtered(statement.then, keep), filtered(statement.otherwise, keep)
            if then or otherwise:
                kept.append(replace(statement, then=then, otherwise=otherwise))
        elif keep(statement):
            kept.append(statement)
    return tuple(kept)


def is_forced(action: Expression) -> Expression:
    """The condition under which an action is prescribed, and not chosen by an `argmax`."""
    match action:
        case Call("if", (condition, then, otherwise)):
            return Call("if", (condition, is_forced(then), is_forced(otherwise)))
        case Name("void") | Call("restoring", _):
            return ALWAYS
    return NEVER
