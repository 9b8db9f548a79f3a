"""Algorithms as text, in a small part of Python's syntax. The text is parsed, and is never executed.

>>> start, body = parse(["dual[i] = 1 / 2", "for t in rounds:", "    action = void"])
>>> lines(start, body)
('dual[i] = 1 / 2', 'for t in rounds:', '    action = void')
"""

from __future__ import annotations

import ast
import warnings
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import get_args

from adversaries.programs.expressions import (
    ALWAYS,
    Assign,
    Call,
    Domain,
    Entry,
    Expression,
    If,
    Name,
    Number,
    Operator,
    Over,
    Reduction,
    Statement,
    call,
    number,
)
from verify.errors import InputError

LOOP = "for t in rounds:"
MAX_CHARACTERS = 100_000
_INDENT = "    "
_BINARY: dict[Operator, type[ast.operator]] = {
    "add": ast.Add, "sub": ast.Sub, "mul": ast.Mult, "div": ast.Div, "pow": ast.Pow,
}  # fmt: skip
_COMPARISONS: dict[Operator, type[ast.cmpop]] = {"<": ast.Lt, "<=": ast.LtE, "==": ast.Eq}
_UNARY: dict[Operator, type[ast.unaryop]] = {"neg": ast.USub, "not": ast.Not}
_CONNECTIVES: dict[Operator, type[ast.boolop]] = {"and": ast.And, "or": ast.Or}
_SPELLED = _BINARY | _COMPARISONS | _UNARY | _CONNECTIVES
_OPERATORS: dict[type, Operator] = {kind: op for op, kind in _SPELLED.items()}
_FUNCTIONS: dict[str, Operator] = {op: op for op in get_args(Operator) if op not in _SPELLED}
_REDUCTIONS: dict[str, Reduction] = {op: op for op in get_args(Reduction)}
_DOMAINS: dict[str, Domain] = {domain: domain for domain in get_args(Domain)}

Block = tuple[Statement, ...]


def lines(start: Sequence[Statement], body: Sequence[Statement]) -> tuple[str, ...]:
    return (*_lines(start, ""), LOOP, *_lines(body, _INDENT))


def heading(statement: Statement) -> str:
    """An assignment, or the first line of an `if`."""
    if isinstance(statement, If):
        return f"if {text(statement.condition)}:"
    target = statement.name if statement.index is None else f"{statement.name}[{statement.index}]"
    return f"{target} = {text(statement.value)}"


def text(expression: Expression) -> str:
    return ast.unparse(_node(expression))


def _lines(block: Sequence[Statement], indent: str) -> Iterator[str]:
    for statement in block:
        yield indent + heading(statement)
        if isinstance(statement, If):
            yield from (
                _lines(statement.then, indent + _INDENT) if statement.then else [indent + _INDENT + "pass"]
            )
            if statement.otherwise:
                yield f"{indent}else:"
                yield from _lines(statement.otherwise, indent + _INDENT)


def _node(expression: Expression) -> ast.expr:
    match expression:
        case Number(value) if value.denominator > 1:
            return ast.BinOp(_node(number(value.numerator)), ast.Div(), ast.Constant(value.denominator))
        case Number(value):
            whole = ast.Constant(abs(value.numerator))
            return ast.UnaryOp(ast.USub(), whole) if value < 0 else whole
        case Name(name):
            return ast.Name(name)
        case Entry(name, index):
            return ast.Subscript(ast.Name(name), _node(index))
        case Over(op, index, domain, guard, body):
            condition = "" if guard == ALWAYS else f" if ({text(guard)})"
            return ast.Name(f"{op}({text(body)} for {index} in {domain}{condition})")
    return _call_node(expression)


def _call_node(expression: Call) -> ast.expr:
    op, args = expression.op, [_node(arg) for arg in expression.args]
    if op in _BINARY:
        return ast.BinOp(args[0], _BINARY[op](), args[1])
    if op in _COMPARISONS:
        return ast.Compare(args[0], [_COMPARISONS[op]()], args[1:])
    if op in _UNARY:
        return ast.UnaryOp(_UNARY[op](), args[0])
    if op in _CONNECTIVES:
        return ast.BoolOp(_CONNECTIVES[op](), args)
    return ast.IfExp(*args) if op == "if" else ast.Call(ast.Name(op), args, [])


def parse(listing: Sequence[str]) -> tuple[Block, Block]:
    """The first values, and the body of the loop."""
    if isinstance(listing, str) or not all(isinstance(line, str) for line in listing):
        raise InputError("an algorithm is a list of lines of text")
    if len(source := "\n".join(listing)) > MAX_CHARACTERS:
        raise InputError(f"the algorithm is longer than the limit of {MAX_CHARACTERS:,} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = ast.parse(source).body
        match nodes[-1:]:
            case [ast.For(ast.Name("t"), ast.Name("rounds"), body, [])]:
                return _block(nodes[:-1]), _block(body)
    except SyntaxError as error:
        raise InputError(f"line {error.lineno or 1} of the algorithm: {error.msg}") from None
    except (RecursionError, MemoryError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("the algorithm is nested too deeply, or is no text") from None
    raise InputError(f"an algorithm must end with one loop, `{LOOP}`")


def _refusal(node: ast.stmt | ast.expr) -> InputError:
    shown = ast.unparse(node).partition("\n")[0][:60]
    return InputError(f"line {node.lineno} of the algorithm: `{shown}` is not in the language of algorithms")


def _block(nodes: Sequence[ast.stmt]) -> Block:
    return tuple(_statement(node) for node in nodes if not isinstance(node, ast.Pass))


def _statement(node: ast.stmt) -> Statement:
    match node:
        case ast.Assign([ast.Name(name)], value):
            return Assign(name, None, _expression(value))
        case ast.Assign([ast.Subscript(ast.Name(name), ast.Name(index))], value):
            return Assign(name, index, _expression(value))
        case ast.If(condition, then, otherwise):
            return If(_expression(condition), _block(then), _block(otherwise))
    raise _refusal(node)


def _expression(node: ast.expr) -> Expression:
    match node:
        case ast.Constant(bool(truth)):
            return Name(str(truth))
        case ast.Constant(int(value)):
            return number(value)
        case ast.Name(name):
            return Name(name)
        case ast.Subscript(ast.Name(name), index):
            return Entry(name, _expression(index))
        case ast.IfExp(condition, then, otherwise):
            return call("if", *map(_expression, (condition, then, otherwise)))
        case ast.Call(ast.Name(name), [ast.GeneratorExp(body, [loop])], []) if name in _REDUCTIONS:
            return _reduction(_REDUCTIONS[name], body, loop)
        case ast.Call(ast.Name(name), args, []) if name in _FUNCTIONS:
            return call(_FUNCTIONS[name], *map(_expression, args))
    return _operation(node)


def _operation(node: ast.expr) -> Expression:
    match node:
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if type(op) in _OPERATORS:
            return call(_OPERATORS[type(op)], _expression(left), _expression(right))
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            return call(_OPERATORS[type(sign)], _expression(operand))
        case ast.BoolOp(connective, values):
            return reduce(lambda a, b: call(_OPERATORS[type(connective)], a, b), map(_expression, values))
    raise _refusal(node)


def _reduction(op: Reduction, body: ast.expr, loop: ast.comprehension) -> Expression:
    match loop:
        case ast.comprehension(ast.Name(index), ast.Name(domain), [] | [_] as guards) if domain in _DOMAINS:
            guard = _expression(guards[0]) if guards else ALWAYS
            return Over(op, index, _DOMAINS[domain], guard, _expression(body))
    raise _refusal(loop.iter)
