"""Reading a few formulas as one claim. A property in words is a tuple: `("f", "smooth", "L")`."""

import pytest

from verify.elaborate.definitions import definition
from verify.elaborate.functions import functions_in
from verify.elaborate.inference import infer
from verify.logic.terms import TRUE, Apply, Bind, Const, Named, Ref
from verify.syntax.parser import parse_expression
from verify.syntax.properties import is_

INFIX = {"add": " + ", "mul": "*", "div": "/", "pow": "^", "=": " = ", "<": " < ", "<=": " <= "}


def spell(term, depth=0, names=None):
    """A term in plain text. Bound variables are i, j, k... by depth, and `vector` binders are short."""
    names = names or {}
    match term:
        case Const(value):
            return str(value)
        case Named(_, value):
            return spell(value, depth, names)
        case Ref(symbol, args):
            inside = ",".join(spell(arg, depth, names) for arg in args)
            return names.get(symbol, symbol.name.lstrip("\\")) + (f"[{inside}]" if args else "")
        case Apply("mul", (Const(-1), rest)):
            return "-" + spell(rest, depth, names)
        case Apply(op, args) if op in INFIX:
            return "(" + INFIX[op].join(spell(arg, depth, names) for arg in args) + ")"
        case Apply(op, args):
            return f"{op}({', '.join(spell(arg, depth, names) for arg in args)})"
        case Bind("vector", variable, _, _, _, body):
            return "<" + spell(body, depth, {**names, variable: "."}) + ">"
    inner = {**names, term.variable: "ijklmn"[depth]}
    sort = f"R^{spell(term.high, depth, names)}" if term.variable.sort == "vector" else term.variable.sort
    counted = term.low is not None and term.variable.sort == "int"
    over = f"{spell(term.low, depth, names)}..{spell(term.high, depth, names)}" if counted else sort
    guard = "" if term.guard == TRUE else " | " + spell(term.guard, depth + 1, inner)
    return f"{term.op}({inner[term.variable]}: {over}{guard}; {spell(term.body, depth + 1, inner)})"


class Claim:
    def __init__(self, given=(), stated=(), used=()):
        written = [*given, *stated, *used]
        texts = [text for each in written for text in ([each] if isinstance(each, str) else each[::2])]
        self.functions = functions_in(texts)
        trees = ([self.tree(each) for each in part] for part in (given, stated, used))
        self.scope = infer(*trees, functions=self.functions)

    def tree(self, written):
        if isinstance(written, str):
            return parse_expression(written, self.functions)
        if not isinstance(written, tuple):
            return written
        subject, property, *parameters = written
        return is_(self.tree(subject), property, *map(self.tree, parameters))

    def define(self, equation, *ranges):
        left, body = self.tree(equation).args
        made = definition(self.scope, left, body, local=True, ranges=[*map(self.tree, ranges)])
        self.scope = self.scope.defining(made)

    def claimed(self, written):
        return spell(self.scope.condition(self.tree(written)))

    def assumed(self, written):
        return spell(self.scope.assumption(self.tree(written)))

    def kind(self, name):
        return self.scope.vocabulary.kind_of(self.tree(name))

    def symbol(self, name):
        return self.scope.symbol(self.tree(name))


@pytest.fixture
def claim():
    return Claim
