"""A term as short TeX, for messages. It is not meant to be read back."""

from __future__ import annotations

from verify.logic.terms import Apply, Bind, Const, Named, Ref, Term

_INFIX = {
    "add": " + ",
    "mul": " ",
    "=": " = ",
    "<": " < ",
    "<=": " \\le ",
    "and": " \\land ",
    "or": " \\lor ",
}


def show(term: Term, nested: bool = False) -> str:
    match term:
        case Const(value):
            return str(value)
        case Named(name):
            return name
        case Ref(symbol, args):
            return f"{symbol.name}_{{{', '.join(map(show, args))}}}" if args else symbol.name
        case Bind(op, variable, _, _, _, body):
            return f"\\operatorname{{{op}}}_{{{variable.name}}} {show(body, True)}"
        case Apply("mul", (Const(value), rest)) if value == -1:
            return f"-{show(rest, True)}"
        case Apply("div", (top, bottom)):
            return f"\\frac{{{show(top)}}}{{{show(bottom)}}}"
        case Apply("pow", (base, power)):
            return f"{show(base, True)}^{{{show(power)}}}"
        case Apply(op, args) if op in _INFIX:
            text = _INFIX[op].join(show(arg, op == "mul") for arg in args).replace("+ -", "- ")
            return f"({text})" if nested and len(args) > 1 else text
    return f"\\operatorname{{{term.op}}}({', '.join(map(show, term.args))})"
